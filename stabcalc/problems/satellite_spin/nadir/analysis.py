"""Small librations on a circular orbit. Pitch is uncoupled, and roll is coupled to yaw."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import spectra
from stabcalc.dynamics.resonances import Oscillations
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case
from stabcalc.model.criteria import Inequality, Rule, either, exceeds, tightest, under
from stabcalc.model.outcomes import STABLE, decide, proved
from stabcalc.numerics.arrays import Array, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.satellite_spin.nadir.capture import Capture, capture
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir
from stabcalc.problems.satellite_spin.roll_yaw import RollYaw, roll_yaw

PITCH = Rule(
    id="pitch", title="the pitch stiffness is positive", source="pitch equation", kind="necessary", unit="kg m^2"
)
LAGRANGE_REGION = Rule(
    id="lagrange-region",
    title="pitch, roll and yaw stiffness are all positive",
    source="energy minimum",
    kind="sufficient",
    unit="kg m^2",
    scope="damping",
)
CAPTURED = Rule(
    id="captured",
    title="the release has too little energy to turn it over",
    source="Jacobi integral",
    kind="sufficient",
    unit="J",
    scope="release",
)


class Librations(Struct, frozen=True, kw_only=True):
    pitch: Inequality  # its stiffness is positive
    lateral: RollYaw
    eigenvalues: Array  # two of pitch, and then roll and yaw's
    error_bound: Array


class NadirDetail(Struct, frozen=True):
    librations: Librations  # on the circular orbit, whatever the eccentricity
    capture: Capture | None = None  # with a release, once the assessment is complete


def pitch_stiffness(satellite: Nadir) -> Array:
    """The pitch stiffness, divided by the square of the orbit rate."""
    Ix, _, Iz = unstack(satellite.moments)
    return np.asarray(3 * (Ix - Iz) + satellite.aero_stiffness)


def librations(satellite: Nadir) -> Librations:
    Ix, Iy, Iz = unstack(satellite.moments)
    n = satellite.rate
    lateral = roll_yaw(Ix, Iy, Iz, satellite.bias, n, satellite.aero_stiffness)
    square = n**2 * pitch_stiffness(satellite) / Iy  # of the pitch frequency
    return Librations(
        pitch=exceeds(Ix + satellite.aero_stiffness / 3, Iz, branch="pitch"),
        lateral=lateral,
        eigenvalues=np.concatenate([spectra.pair(square), lateral.eigenvalues], axis=-1),
        error_bound=np.concatenate(
            [spectra.pair_error_bound(3 * n**2 * Iz / Iy + np.abs(square)), lateral.error_bound], axis=-1
        ),
    )


def _without_free_axis(modes: Librations, free: str) -> tuple[RollYaw, Array]:
    """The stiffness of a free axis may be zero. The other's margin then stands for it, and its roots drop out."""
    lateral = modes.lateral
    own, other = (lateral.yaw, lateral.roll) if free == "yaw" else (lateral.roll, lateral.yaw)
    excused = (own.margin >= -MARGIN_TOLERANCE) & (other.margin > 0)
    drifts = np.asarray(excused & (own.margin <= MARGIN_TOLERANCE))[..., None] & np.isin(np.arange(6), (2, 3))
    return structs.replace(lateral, **{free: either(excused, other, own)}), np.where(drifts, np.nan, modes.eigenvalues)


def assess(satellite: Nadir) -> Assessment[NadirDetail]:
    modes = librations(satellite)
    free = "yaw" if satellite.free_yaw else "roll" if satellite.free_roll else ""
    lateral, eigenvalues = _without_free_axis(modes, free) if free else (modes.lateral, modes.eigenvalues)
    if satellite.controlled:
        lagrange, margin = tightest(lateral.roll, lateral.yaw), lateral.margin
        eigenvalues = np.where(np.arange(6) < 2, np.nan, eigenvalues)
    else:
        lagrange, margin = (
            tightest(modes.pitch, lateral.roll, lateral.yaw),
            np.minimum(modes.pitch.margin, lateral.margin),
        )
    return Assessment(
        verdict=decide(margin, proved(lagrange.margin)),
        margin=margin,
        damping_margin=lagrange.margin,
        eigenvalues=eigenvalues,
        error_bound=modes.error_bound,
        criteria=(
            PITCH.on(modes.pitch, applies=not satellite.controlled),
            *lateral.criteria(),
            LAGRANGE_REGION.on(lagrange),
        ),
        traces=(lateral.roll.margin, lateral.yaw.margin),
        detail=NadirDetail(modes),
    )


def complete(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Assessment[NadirDetail]:
    """Add the outcome of a release, on which the verdict does not depend. The bound needs every axis to be passive."""
    if satellite.release is None or satellite.controlled or satellite.free_roll:
        return assessment
    bounds = capture(satellite, satellite.release, np.asarray(assessment.verdict == STABLE))
    test = CAPTURED.on(under(bounds.energy, bounds.barrier), applies=np.isfinite(bounds.barrier))
    return structs.replace(
        assessment, criteria=(*assessment.criteria, test), detail=structs.replace(assessment.detail, capture=bounds)
    )


def oscillations(case: Case[Nadir, NadirDetail]) -> Oscillations:
    """With both stiffnesses negative, the slower of roll and yaw's modes has negative energy.

    Mirroring the body in the orbit's plane reverses roll and yaw together.
    """
    signed = np.abs(case.assessment.eigenvalues[::2].imag) * [1, -1, 1]
    return (
        Oscillations(signed[1:], odd=((0, 1),)) if case.parameters.controlled else Oscillations(signed, odd=((1, 2),))
    )
