"""The verdict, the margin and the criteria that follow from a System's modes and energy."""

import numpy as np
from msgspec import structs

from stabcalc.dynamics import stability
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.stability import Stability
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.criteria import Rule, Test, exceeds
from stabcalc.numerics.arrays import Array, Mask, defined
from stabcalc.numerics.inexact import definiteness
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, REPORTED_PRECISION

ENERGY = Rule(
    id="energy",
    title="the energy has a strict minimum",
    source="Lagrange and Routh",
    kind="sufficient",
    measure="the least eigenvalue of the energy's Hessian, relative to the terms of that Hessian",
)
INTEGRALS = structs.replace(
    ENERGY,
    title="a combination of the integrals has a strict minimum",
    source="Chetaev",
    measure="the least eigenvalue of the combination's Hessian, relative to the terms of that Hessian",
)
DECAY = Rule(
    id="decay",
    title="every mode decays",
    source="Lyapunov's first approximation",
    kind="sufficient",
    measure="the slowest decay rate, relative to the size of its mode",
)
NO_GROWTH = Rule(
    id="no-growing-mode",
    title="no mode grows",
    source="Lyapunov's first approximation",
    kind="necessary",
    measure="the negative of the fastest growth rate, relative to the size of its mode",
)
NO_DIVERGENCE = Rule(
    id="no-divergence",
    title="no eigenvalue is zero",
    source="the spectrum",
    kind="necessary",
    measure="the modulus of the slowest mode, relative to the next mode and to the terms that cancel in it",
)
NO_PARAMETRIC_RESONANCE = structs.replace(
    NO_DIVERGENCE,
    title="no Floquet multiplier is at 1 or -1",
    measure="the angle between the real axis and the nearest multiplier, divided by pi",
)
NO_FLUTTER = Rule(
    id="no-flutter",
    title="no two modes that could flutter have the same frequency",
    source="the spectrum",
    kind="necessary",
    measure="the relative difference between the frequencies of the nearest two modes",
)


def _test(rule: Rule, margin: Array, applies: Mask) -> Test:
    return rule.on(exceeds(margin, 0.0, 1.0), applies=applies)


def _unsolved(result: Stability, guess_key: str, mass_key: str) -> tuple[Unsolved, ...]:
    missing = np.isnan(result.state).any(axis=-1)
    sought = "equilibrium" if result.motion is None else "motion with this period"
    hint = f"Give `{guess_key}` closer to one." if guess_key else ""
    failures = [Unsolved(missing, f"no {sought} was found from the first guess", guess_key, hint)]
    if result.matrices:
        singular = definiteness(result.matrices.mass) <= 0
        cause = "the mass matrix is singular, or not positive definite, at the equilibrium"
        hint = "Every motion must have kinetic energy there. Near a pole of the coordinates, choose others."
        failures.append(Unsolved(singular, cause, mass_key or guess_key, hint))
    rough = ~defined(result.matrix) if result.motion is None else np.zeros_like(missing)
    return *failures, Unsolved(rough, "the equations have no derivative at the equilibrium", guess_key)


def unresolved(result: Stability) -> Array:
    """Return the modes that count as neutral only because the error bounds of their real parts are large."""
    roots = result.modes.roots
    size = np.abs(roots) if result.motion is None else 1 / result.motion.period[..., None]
    nonzero = np.abs(roots) > REPORTED_PRECISION * np.fmax.reduce(np.abs(roots), axis=-1, initial=0.0)[..., None]
    return np.asarray((result.decay == 0) & nonzero & (result.modes.error_bound > REPORTED_PRECISION * size))


def judge(result: Stability, guess_key: str = "", mass_key: str = "") -> Assessment[Stability]:
    """Turn modes and energies into verdicts.

    An error names `guess_key` for the first guess, and `mass_key` for the mass matrix.
    """
    decay = np.fmin.reduce(result.decay, axis=-1, initial=1.0)
    has_modes = ~np.isnan(result.decay).all(axis=-1)
    grows, decays, neutral = decay < 0, (decay > 0) & has_modes, ~(np.abs(result.decay) > 0).any(axis=-1)
    proved = (result.energy > MARGIN_TOLERANCE) & ~grows
    separation = np.minimum(result.from_zero, result.from_collision)
    flat = (np.abs(result.energy) <= MARGIN_TOLERANCE) & ((result.energy > 0) | (result.matrices is not None))
    apart = neutral & (separation > MARGIN_TOLERANCE) & ~flat & ~unresolved(result).any(axis=-1)
    # A proof stands however slow a mode is, so its margin stays above the tolerance.
    from_zero = np.where(proved, np.maximum(result.from_zero, 2 * MARGIN_TOLERANCE), result.from_zero)
    energy, open_question = np.fmin(result.energy, from_zero), ~(grows | decays | proved)
    no_zero = NO_DIVERGENCE if result.motion is None else NO_PARAMETRIC_RESONANCE
    verdicts = [codes.UNSTABLE, codes.ASYMPTOTICALLY_STABLE, codes.STABLE, codes.LINEARLY_STABLE]
    return Assessment(
        verdict=np.select([grows, decays, proved, apart], verdicts, codes.MARGINAL),
        margin=np.select([proved, grows | decays, apart], [energy, decay, separation], 0.0),
        damping_margin=np.where(proved, energy, result.energy) if result.matrices else np.nan,
        eigenvalues=result.modes.roots,
        error_bound=result.modes.error_bound,
        criteria=(
            _test(ENERGY if result.matrices else INTEGRALS, result.energy, np.isfinite(result.energy)),
            _test(DECAY, decay, decays | (open_question & ~neutral)),
            _test(NO_GROWTH, decay, grows),
            _test(no_zero, from_zero, (open_question & neutral) | (proved & (from_zero < result.energy))),
            _test(NO_FLUTTER, result.from_collision, open_question & neutral & (result.from_collision < 1)),
        ),
        detail=result,
        unsolved=_unsolved(result, guess_key, mass_key),
    )


def assess(instance: Instance) -> Assessment[Stability]:
    return judge(stability.solve(instance))
