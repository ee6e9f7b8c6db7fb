"""The rates of a steady motion's modes, from differences of its nonlinear equations: the last resort, for a change
that neither a run nor a fit can show."""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.motion import Motion
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import (
    DOUBLE_ROOT_TOLERANCE,
    REPORTED_PRECISION,
    ROUNDING,
    SIGNIFICANCE_RATIO,
    TRUNCATION_TOLERANCE,
)

# Near the fifth root of a rounding, which is best for differences of fourth order. The spread over three is the error.
STEPS = (2e-4, 1.3e-4, 3.1e-4)
_SHARES = (1, 1e-2, 1e-4, 1e-6, 1e-8, 1e-10)


class Rates(Struct, frozen=True):
    roots: Array
    error_bound: Array  # of each real part


def _derivative(motion: Motion, direction: Array, step: float) -> Array:
    def change(shift: Array) -> Array:
        ahead, behind = (motion.rates(0.0, (motion.steady + sign * motion.scale * shift).tolist()) for sign in (1, -1))
        return np.asarray(np.subtract(ahead, behind) / motion.scale)

    return np.asarray((8 * change(step * direction) - change(2 * step * direction)) / (12 * step))


def _derivatives(motion: Motion, direction: Array) -> Array:
    """A directional derivative for each of the STEPS, which shrink where the equations are strongly curved.

    Estimates that converge at no size of step are only rounding, and the largest steps have the least of it.
    """
    tries = []
    for share in _SHARES:
        derivatives = np.array([_derivative(motion, direction, share * step) for step in STEPS])
        size, spread = np.abs(derivatives).max(), np.ptp(derivatives, axis=0).max()
        if spread < DOUBLE_ROOT_TOLERANCE * size:
            return derivatives
        tries.append((spread / size if spread < REPORTED_PRECISION * size else REPORTED_PRECISION, derivatives))
    return min(tries, key=lambda each: each[0])[1]


def jacobians(motion: Motion) -> Array:
    """A Jacobian for each of the STEPS, in the scaled variables."""
    return np.stack([_derivatives(motion, direction) for direction in np.eye(len(motion.steady))], axis=-1)


def rates(motion: Motion) -> Rates | None:
    """The eigenvalues, less the zeros of conserved quantities, which a kick does not excite. They may be undefined.

    A kick hardly excites the creep of a stiff damper either, but its rate is clear of zero.
    """
    try:
        first, *others = jacobians(motion)
        (roots, shapes), again = np.linalg.eig(first), [np.linalg.eigvals(other) for other in others]
    except (ArithmeticError, ValueError, TypeError):
        return None
    nearest = [each[np.abs(roots[:, None] - each).argmin(axis=1)] for each in again]
    error_bound = np.max([np.abs(each.real - roots.real) for each in nearest], axis=0)
    error_bound = error_bound + ROUNDING * np.maximum(np.abs(roots), motion.fastest)
    kick = (motion.disturb(TRUNCATION_TOLERANCE) - motion.disturb(-TRUNCATION_TOLERANCE)) / motion.scale
    excited = np.abs(np.linalg.lstsq(shapes, kick + 0j, rcond=None)[0]) > TRUNCATION_TOLERANCE * np.linalg.norm(kick)
    kept = (
        excited
        | (np.abs(roots) > TRUNCATION_TOLERANCE * motion.fastest)
        | (np.abs(roots.real) > SIGNIFICANCE_RATIO * error_bound)
    )
    return Rates(roots[kept] + 0j, error_bound[kept]) if kept.any() else None
