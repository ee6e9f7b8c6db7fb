"""A nadir-pointing body on an ellipse: the forced pitch motion, and Floquet multipliers about it."""

import numpy as np
from msgspec import structs

from stabcalc.model.assessment import Assessment, capped
from stabcalc.model.case import Case
from stabcalc.model.criteria import Rule
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.common.eccentric import CIRCULAR_MARGIN, held_to_steady
from stabcalc.problems.satellite_spin.nadir import analysis as on_circle
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail, librations
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir
from stabcalc.problems.satellite_spin.periodic import libration, modes
from stabcalc.problems.satellite_spin.periodic.locked import (
    PITCH_MULTIPLIERS,
    Locked,
    locked,
    on_unit_circle,
    too_fast,
    without_free_tilt,
)

FORCED_PITCH = Rule(
    id="forced-pitch",
    title="the small once-per-orbit pitch libration exists",
    source="pitch equation",
    kind="necessary",
)
BELOW_RESONANCE = Rule(
    id="pitch-resonance",
    title="the pitch frequency is clear of the orbit rate, just above which the small libration folds",
    source="pitch equation",
    kind="necessary",
    measure="one less the square of the pitch frequency over the orbit rate",
)
ROLL_YAW_MULTIPLIERS = Rule(
    id="roll-yaw-multipliers",
    title="the roll-yaw multipliers stay on the unit circle",
    source="Floquet theory",
    kind="necessary",
)


class Forced(NadirDetail, frozen=True, kw_only=True):
    motion: Locked
    # Where that libration has folded, the wider one that is left. It is sought once the assessment is complete.
    wide: "Assessment[Forced] | None" = None


EllipseCase = Case[Nadir, Forced]


def _moments(satellite: Nadir) -> Array:
    """The moments in the order radial, along track and normal."""
    return modes.tied(satellite.moments[..., [2, 0, 1]])


def pitch_ratio(satellite: Nadir) -> Array:
    return modes.pitch_ratio(_moments(satellite))


def free_axes(satellite: Nadir) -> dict[str, Array]:
    """Whether a symmetry leaves each turn with no stiffness."""
    radial, along, normal = np.moveaxis(_moments(satellite), -1, 0)
    no_wheel = np.abs(satellite.bias) <= MARGIN_TOLERANCE * normal
    return {"pitch": along == radial, "roll": no_wheel & (normal == radial), "yaw": no_wheel & (normal == along)}


def _about(satellite: Nadir, forced: libration.PeriodicLibration) -> Assessment[Forced]:
    e, n = satellite.eccentricity, satellite.rate
    motion = locked(_moments(satellite), forced, e, 1.0, satellite.bias)
    if satellite.free_yaw:
        motion = without_free_tilt(motion, free_axes(satellite)["yaw"])
    unresolved = motion.exists & motion.tilts.failed
    return Assessment(
        verdict=motion.verdict,
        margin=motion.margin,
        eigenvalues=motion.eigenvalues(n),
        error_bound=motion.error_bound(n),
        criteria=(
            motion.fold(FORCED_PITCH, e),
            PITCH_MULTIPLIERS.on(on_unit_circle(motion.pitch.margin), applies=motion.exists),
            ROLL_YAW_MULTIPLIERS.on(on_unit_circle(motion.tilts.margin), applies=motion.exists),
        ),
        windings=motion.windings,
        traces=(pitch_ratio(satellite) - 1,),  # just above this resonance the small libration folds
        unsolved=(
            motion.lost(),
            too_fast(unresolved & (satellite.wheel != 0), "wheel"),
            too_fast(unresolved, "inertia"),
        ),
        detail=Forced(librations(satellite), motion=motion),
    )


def assess(satellite: Nadir) -> Assessment[Forced]:
    alpha, e = pitch_ratio(satellite), satellite.eccentricity
    assessment = _about(satellite, libration.from_circular_orbit(alpha, e))
    assessment = held_to_steady(assessment, CIRCULAR_MARGIN, on_circle.assess(satellite).margin, e)
    return capped(assessment, BELOW_RESONANCE, np.where(alpha < 1, 1 - alpha, np.inf))


def complete(satellite: Nadir, assessment: Assessment[Forced]) -> Assessment[Forced]:
    """Add the wide libration. The one above the resonance at α = 1 folds, and the one from below continues."""
    motion = assessment.detail.motion
    if not motion.folded.any():
        return assessment
    alpha = np.where(motion.folded, pitch_ratio(satellite), np.nan)
    wide = _about(satellite, libration.from_symmetric_body(alpha, satellite.eccentricity, 1.0))
    return structs.replace(assessment, detail=structs.replace(assessment.detail, wide=wide))
