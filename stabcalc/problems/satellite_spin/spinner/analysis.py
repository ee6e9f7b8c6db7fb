"""A body that spins about the orbit normal: in closed form where that is steady, and otherwise by Floquet's method."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.floquet import Floquet
from stabcalc.dynamics.resonances import Oscillations
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.case import Case
from stabcalc.model.criteria import Rule, exceeds
from stabcalc.model.outcomes import LINEARLY_STABLE, decide, proved
from stabcalc.numerics.arrays import Array, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.common.eccentric import CIRCULAR_MARGIN, ROUND_MARGIN, held_to_steady
from stabcalc.problems.satellite_spin.nadir.analysis import PITCH, Librations, librations
from stabcalc.problems.satellite_spin.periodic import libration, modes
from stabcalc.problems.satellite_spin.periodic.locked import (
    PITCH_MULTIPLIERS,
    Locked,
    locked,
    on_unit_circle,
    per_second,
    too_fast,
)
from stabcalc.problems.satellite_spin.roll_yaw import RollYaw, roll_yaw
from stabcalc.problems.satellite_spin.spinner.parameters import Regime, Spinner, as_nadir

STIFF_SPIN = Rule(
    id="stiff-spin",
    title="the spin makes roll and yaw both stiff",
    source="Jacobi integral, at a fixed spin",
    kind="sufficient",
    unit="rad/s",
)
TILT_MULTIPLIERS = Rule(
    id="tilt-multipliers",
    title="the multipliers of the tilts stay on the unit circle",
    source="Floquet theory",
    kind="necessary",
)
RESONANT_MOTION = Rule(
    id="resonant-motion",
    title="the resonant motion exists at this asymmetry",
    source="pitch equation",
    kind="necessary",
)


class Tilting(Struct, frozen=True, kw_only=True):
    """The two tilts about a rotation whose phase does not matter."""

    tilts: Floquet
    orbits: Array  # in the period that those are taken over


SpinnerDetail = RollYaw | Tilting | Locked | Librations
SpinnerCase = Case[Spinner, SpinnerDetail]


def tilts(transverse: Array, axial: Array, spin: Array, n: Array) -> RollYaw:
    return roll_yaw(transverse, axial, transverse, axial * (spin / n - 1), n)


def axisymmetric_tilts(spinner: Spinner) -> RollYaw:
    """The tilts on a circular orbit, with the two transverse moments replaced by their mean."""
    A, B, C = unstack(spinner.moments)
    return tilts((A + B) / 2, C, spinner.spin, spinner.rate)


def critical_spin(spinner: Spinner) -> Array:
    """The spin above which roll and yaw are both stiff."""
    transverse, _, axial = unstack(spinner.moments)
    return np.asarray(spinner.rate * np.maximum(transverse, 4 * transverse - 3 * axial) / axial)


def _steady(spinner: Spinner) -> Assessment[SpinnerDetail]:
    transverse, _, axial = unstack(spinner.moments)
    lateral = tilts(transverse, axial, spinner.spin, spinner.rate)
    return Assessment(
        verdict=decide(lateral.margin, proved(lateral.energy_margin)),
        margin=lateral.margin,
        eigenvalues=lateral.eigenvalues,
        error_bound=lateral.error_bound,
        criteria=(*lateral.criteria(), STIFF_SPIN.on(exceeds(spinner.spin, critical_spin(spinner)))),
        traces=(lateral.roll.margin, lateral.yaw.margin),
        detail=lateral,
    )


def _by_tilts(spinner: Spinner, solution: Tilting, unsolved: Unsolved) -> Assessment[SpinnerDetail]:
    """The margin is in turns an orbit, whatever the period. In turns a period it would shrink as the spin rose."""
    margin, period = solution.tilts.margin / solution.orbits, 2 * np.pi * solution.orbits / spinner.rate
    return Assessment(
        verdict=decide(margin, LINEARLY_STABLE),
        margin=margin,
        eigenvalues=per_second(solution.tilts.exponents, period),
        error_bound=np.maximum(
            per_second(solution.tilts.error_bound, period), MARGIN_TOLERANCE * spinner.rate[..., None] / 2
        ),
        criteria=(TILT_MULTIPLIERS.on(on_unit_circle(margin)),),
        windings=solution.tilts.windings,
        unsolved=(unsolved,),
        detail=solution,
    )


def _pulsed(spinner: Spinner) -> Assessment[SpinnerDetail]:
    solution = modes.symmetric_tilts(modes.tied(spinner.moments), spinner.turns, spinner.eccentricity)
    pulsed = _by_tilts(
        spinner, Tilting(tilts=solution, orbits=np.ones_like(spinner.turns)), too_fast(solution.failed, "spin")
    )
    return held_to_steady(pulsed, CIRCULAR_MARGIN, axisymmetric_tilts(spinner).margin, spinner.eccentricity)


def _uneven(spinner: Spinner) -> Assessment[SpinnerDetail]:
    solution, relative = modes.uneven_tilts(modes.tied(spinner.moments), spinner.turns), spinner.turns - 1
    too_slow = Unsolved(
        solution.failed,
        "is so near the orbit rate that one turn in the orbit's frame takes too long to follow",
        "spin",
        'For one turn an orbit, give `resonance: "1:1"`.',
    )
    # The windings grow without bound on both sides of the orbit rate. With the sense of the rotation as their sign,
    # a search sees that resonances lie between a sample on one side and a sample on the other.
    solution = structs.replace(solution, windings=solution.windings * np.sign(relative)[..., None])
    uneven = _by_tilts(spinner, Tilting(tilts=solution, orbits=0.5 / np.abs(relative)), too_slow)
    A, B, _ = unstack(spinner.moments)
    return held_to_steady(uneven, ROUND_MARGIN, axisymmetric_tilts(spinner).margin, np.abs(A - B) / np.minimum(A, B))


def _locked(spinner: Spinner) -> Assessment[SpinnerDetail]:
    moments, e, n = modes.tied(spinner.moments), spinner.eccentricity, spinner.rate
    alpha = modes.pitch_ratio(moments)
    motion = locked(moments, libration.from_symmetric_body(alpha, e, spinner.turns), e, spinner.turns)
    assessment: Assessment[SpinnerDetail] = Assessment(
        verdict=motion.verdict,
        margin=motion.margin,
        eigenvalues=motion.eigenvalues(n),
        error_bound=motion.error_bound(n),
        criteria=(
            motion.fold(RESONANT_MOTION, np.abs(alpha)),
            PITCH_MULTIPLIERS.on(on_unit_circle(motion.pitch.margin), applies=motion.exists),
            TILT_MULTIPLIERS.on(on_unit_circle(motion.tilts.margin), applies=motion.exists),
        ),
        windings=motion.windings,
        unsolved=(motion.lost(), too_fast(motion.exists & motion.tilts.failed, "inertia")),
        detail=motion,
    )
    # Only the 1:1 resonance is at rest in the frame of a circular orbit.
    return held_to_steady(assessment, CIRCULAR_MARGIN, _resting(spinner).margin, np.where(spinner.turns == 1, e, 0.0))


def _resting(spinner: Spinner) -> Assessment[SpinnerDetail]:
    """The coefficients are constant, so no band can open where multipliers meet, and the closed form applies."""
    solution = librations(as_nadir(spinner))
    margin = np.minimum(solution.pitch.margin, solution.lateral.margin)
    return Assessment(
        verdict=decide(margin, LINEARLY_STABLE),
        margin=margin,
        eigenvalues=solution.eigenvalues,
        error_bound=solution.error_bound,
        criteria=(PITCH.on(solution.pitch), *solution.lateral.criteria()),
        traces=(solution.lateral.roll.margin, solution.lateral.yaw.margin),
        detail=solution,
    )


_BY_REGIME = {
    Regime.STEADY: _steady,
    Regime.PULSED: _pulsed,
    Regime.UNEVEN: _uneven,
    Regime.LOCKED: _locked,
    Regime.RESTING: _resting,
}


def assess(spinner: Spinner) -> Assessment[SpinnerDetail]:
    return _BY_REGIME[spinner.regime](spinner)


def oscillations(case: SpinnerCase) -> Oscillations | None:
    """With both stiffnesses negative, the slower tilt has negative energy. A mirror in the orbit plane flips both."""
    detail, frequencies = case.assessment.detail, np.abs(case.assessment.eigenvalues[::2].imag)
    if isinstance(detail, RollYaw):
        return Oscillations(frequencies * [-1, 1], odd=((0, 1),))
    if isinstance(detail, Librations) and detail.lateral.energy_margin < 0:
        return Oscillations(frequencies * [1, -1, 1], odd=((1, 2),))
    return None
