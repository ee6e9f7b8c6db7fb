"""The resonances and the zeros of Arnold's determinant along one key, and what a theorem says at and between them."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import get_args

import numpy as np

from stabcalc.dynamics.normal_form import RESONANCE_TOLERANCE
from stabcalc.engine import surveys
from stabcalc.engine.design import Design
from stabcalc.inputs.ranges import Range
from stabcalc.model.nonlinear import ARNOLD_DETERMINANT, FREQUENCY_RATIO
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.roots import bracketed
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, REPORTED_PRECISION, ROUNDING
from stabcalc.studies.proof import Kind, NonlinearStability, Proof, ProvedRange, SpecialPoint
from stabcalc.studies.prove import prove

# The shares of a range at which it is sampled. They crowd towards its ends, where a frequency changes fastest.
_ENDS = np.geomspace(1e-8, 1e-2, 48)
_SHARES = np.unique(np.concatenate([_ENDS, np.linspace(0, 1, 402)[1:-1], 1 - _ENDS]))
_Signals = Callable[[Array], tuple[Array, Array]]  # from values of the key to the frequency ratio and the determinant


def _residuals(ratio: Array, determinant: Array) -> Array:
    """Return a row for each Kind, which changes sign there. The last is multiplied so as to cancel its pole at 2:1."""
    return np.array([ratio - 2, ratio - 3, determinant * (ratio - 2)])


def _zeros(signals: _Signals, x: Array, ratio: Array, determinant: Array) -> list[tuple[float, Kind]]:
    """Refine each change of sign between the samples, and keep those that are not jumps."""
    residuals = _residuals(ratio, determinant)
    changes = (np.diff(residuals < 0) != 0) & np.isfinite(np.diff(residuals))
    resonant = np.abs(residuals[:2]) <= RESONANCE_TOLERANCE * ratio
    changes[:2] &= ~resonant.all(axis=-1, keepdims=True)
    kinds, i = np.nonzero(changes)
    if not len(i):
        return []
    low, high, columns = x[i], x[i + 1], np.arange(len(i))

    def residual(at: Array) -> tuple[Array, Array]:
        step = 1e2 * DOUBLE_ROOT_TOLERANCE * (high - low)
        here, ahead = _residuals(*signals(np.concatenate([at, at + step]))).reshape(3, 2, -1)[kinds, :, columns].T
        return here, (ahead - here) / step

    roots = bracketed(residual, low, high, ROUNDING * np.maximum(np.abs(low), np.abs(high)))
    ratio_there, determinant_there = signals(roots)
    size = np.maximum(np.abs(determinant[i]), np.abs(determinant[i + 1]))
    is_degenerate = np.abs(determinant_there) <= REPORTED_PRECISION * size
    is_root = np.where(kinds == 2, is_degenerate, np.abs(ratio_there - 2 - kinds) <= RESONANCE_TOLERANCE)
    return sorted(
        (float(root), get_args(Kind)[kind]) for root, kind in zip(roots[is_root], kinds[is_root], strict=True)
    )


@np.errstate(all="ignore")
def nonlinear_stability(design: Design, span: Range, neutral: Sequence[tuple[float, float]]) -> NonlinearStability:
    """Search the `neutral` ranges of the key, which are those in which the motion is linearly stable."""
    follower, names = surveys.follower_for(design, [span]), (FREQUENCY_RATIO.name, ARNOLD_DETERMINANT.name)

    def signals(x: Array) -> tuple[Array, Array]:
        measured = surveys.survey(design, {span.key: x}, quantities=names, follower=follower).quantities
        return measured[names[0]], measured[names[1]]

    def proof_at(value: float) -> Proof:
        followed = follower.designs(design, np.array([[value]]))[0] if follower else None
        return prove(followed or design.at({span.key: value})).proof

    result = NonlinearStability([], [], [])
    for start, end in neutral:
        ratio, determinant = signals(x := start + (end - start) * _SHARES)
        zeros = _zeros(signals, x, ratio, determinant)
        for at, kind in zeros:
            proof = proof_at(at)
            result.points.append(SpecialPoint(at, kind, proof.verdict, proof.theorem, proof.in_plane, proof.summary))
        regular = np.isfinite(determinant) & (np.abs(ratio - 3) > 3 * RESONANCE_TOLERANCE)
        lacking, gap = x[~regular], REPORTED_PRECISION * (end - start)  # a sample beside a known point may be within it
        for low, high in pairwise([start, *(at for at, _ in zeros), end]):
            proof = proof_at((low + high) / 2)
            if proof.theorem == "arnold-moser" and not ((lacking > low + gap) & (lacking < high - gap)).any():
                result.ranges.append(ProvedRange(low, high, proof.verdict, proof.in_plane))
            else:
                reason = proof.summary if proof.theorem is None else "Run `stabcalc prove` at each value of interest."
                result.notes.append(f"No one theorem covers {span.setting(low)} to {span.setting(high)}. {reason}")
    if result.ranges:
        result.notes.append(
            f"Each linearly stable range was sampled at {len(_SHARES)} points, so two zeros very close together may "
            "be missed. Near a resonance the theorem may hold only for very small disturbances."
        )
    if not neutral:
        result.notes.append("No range is only linearly stable, so there is no resonance to test.")
    return result
