"""A nadir-pointing body on an ellipse: the forced pitch motion, and Floquet multipliers about it."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.model.assessment import Assessment, capped
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.common.eccentric import CIRCULAR_MARGIN, held_to_steady
from stabcalc.problems.satellite_spin.ellipse.rules import (
    BELOW_RESONANCE,
    FORCED_PITCH,
    PITCH_MULTIPLIERS,
    ROLL_YAW_MULTIPLIERS,
)
from stabcalc.problems.satellite_spin.nadir import analysis as on_circle
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail, librations
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir
from stabcalc.problems.satellite_spin.periodic import libration, modes
from stabcalc.problems.satellite_spin.periodic.locked import Locked, locked, room, too_fast, without_free_tilt


class Forced(Struct, frozen=True):
    motion: Locked
    # Where that one has folded, the wider one that is left. It is sought once the assessment is complete.
    wide: "Assessment[NadirDetail] | None" = None


def _moments(satellite: Nadir) -> Array:
    """Radial, along track and normal."""
    return modes.tied(satellite.moments[..., [2, 0, 1]])


def pitch_ratio(satellite: Nadir) -> Array:
    return modes.pitch_ratio(_moments(satellite))


def free_axes(satellite: Nadir) -> dict[str, Array]:
    """Whether a symmetry leaves each turn with nothing to hold it."""
    radial, along, normal = np.moveaxis(_moments(satellite), -1, 0)
    no_wheel = np.abs(satellite.bias) <= MARGIN_TOLERANCE * normal
    return {"pitch": along == radial, "roll": no_wheel & (normal == radial), "yaw": no_wheel & (normal == along)}


def _about(satellite: Nadir, swing: libration.PeriodicLibration) -> Assessment[NadirDetail]:
    e, n = satellite.eccentricity, satellite.rate
    motion = locked(_moments(satellite), swing, e, 1.0, satellite.bias)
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
            PITCH_MULTIPLIERS.on(room(motion.pitch.margin), applies=motion.exists),
            ROLL_YAW_MULTIPLIERS.on(room(motion.tilts.margin), applies=motion.exists),
        ),
        windings=motion.windings,
        traces=(pitch_ratio(satellite) - 1,),  # just above this resonance the small swing ends, whatever else grows
        unsolved=(
            motion.lost(),
            too_fast(unresolved & (satellite.wheel != 0), "wheel"),
            too_fast(unresolved, "inertia"),
        ),
        detail=NadirDetail(librations(satellite), forced=Forced(motion)),
    )


def assess(satellite: Nadir) -> Assessment[NadirDetail]:
    alpha, e = pitch_ratio(satellite), satellite.eccentricity
    found = _about(satellite, libration.from_circular_orbit(alpha, e))
    found = held_to_steady(found, CIRCULAR_MARGIN, on_circle.assess(satellite).margin, e)
    return capped(found, BELOW_RESONANCE, np.where(alpha < 1, 1 - alpha, np.inf))


def forced_of(assessment: Assessment[NadirDetail]) -> Forced:
    assert assessment.detail.forced is not None
    return assessment.detail.forced


def complete(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Assessment[NadirDetail]:
    """The swing that folds is the one above the resonance at α = 1. The one from below carries on past it."""
    motion = forced_of(assessment).motion
    if not motion.folded.any():
        return assessment
    alpha = np.where(motion.folded, pitch_ratio(satellite), np.nan)
    wide = _about(satellite, libration.from_symmetric_body(alpha, satellite.eccentricity, 1.0))
    return structs.replace(assessment, detail=structs.replace(assessment.detail, forced=Forced(motion, wide)))
