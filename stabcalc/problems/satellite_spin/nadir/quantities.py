"""The quantities of a circular orbit: librations, the air and the release."""

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.satellite_spin import quantities as shared
from stabcalc.problems.satellite_spin.nadir.air import altitude_range, density_range
from stabcalc.problems.satellite_spin.nadir.analysis import Librations, NadirDetail, librations, pitch_stiffness
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir, Regime
from stabcalc.problems.satellite_spin.roll_yaw import stiffnesses

PITCH_PERIOD = Quantity("pitch_period", "Pitch period", "s")
ROLL_YAW_PERIODS = Quantity("roll_yaw_periods", "Roll and yaw periods", "s", "vector")
PITCH_STIFFNESS = Quantity("pitch_stiffness", "Pitch stiffness", "N m/rad")
ROLL_STIFFNESS = Quantity("roll_stiffness", "Roll stiffness", "N m/rad")
YAW_STIFFNESS = Quantity("yaw_stiffness", "Yaw stiffness", "N m/rad")
LEAST_WHEEL = Quantity("least_wheel", "Least wheel that is stable", "N m s")
AIR_DENSITY = Quantity("air_density", "Density of the air", "kg/m^3")
DRAG = Quantity("drag", "Drag", "N")
DENSITY_MIN = Quantity("density_min", "Verdict holds down to a density of", "kg/m^3")
DENSITY_MAX = Quantity("density_max", "Verdict holds up to a density of", "kg/m^3")
ALTITUDE_MIN = Quantity("altitude_min", "Verdict holds down to an altitude of", "m")
ALTITUDE_MAX = Quantity("altitude_max", "Verdict holds up to an altitude of", "m")
TILT_BOUND = Quantity("tilt_bound", "Most that it can lean", "rad")
CAPTURE_RATE = Quantity("capture_rate", "Largest tip-off sure of capture", "rad/s")


def _librations(satellite: Nadir, assessment: Assessment[object]) -> Librations:
    """The librations on a circular orbit with no disturbance, whatever the regime."""
    return assessment.detail.librations if isinstance(assessment.detail, NadirDetail) else librations(satellite)


def _periods(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Readings:
    modes = _librations(satellite, assessment)
    roots, lateral = modes.eigenvalues[..., ::2], modes.lateral
    periods = np.where((roots.real == 0) & (roots.imag != 0), 2 * np.pi / np.abs(roots), np.nan)
    drifts = (
        np.minimum(np.abs(lateral.roll.margin), np.abs(lateral.yaw.margin)) <= MARGIN_TOLERANCE
    )  # the slower mode is a drift
    return {
        PITCH_PERIOD: np.where(
            (modes.pitch.margin > MARGIN_TOLERANCE) & (not satellite.controlled), periods[..., 0], np.nan
        ),
        ROLL_YAW_PERIODS: np.where(np.asarray(drifts)[..., None] & [True, False], np.nan, periods[..., 1:]),
    }


def _stiffnesses(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Readings:
    Ix, Iy, Iz = unstack(satellite.moments)
    n = satellite.rate
    kx, kz = stiffnesses(Ix, Iy, Iz, satellite.bias, satellite.aero_stiffness)
    # A wheel makes roll and yaw stiff, and does nothing for pitch.
    least = n * np.maximum(-np.minimum(*stiffnesses(Ix, Iy, Iz, 0.0, satellite.aero_stiffness)), 0.0)
    # Nor can a wheel help at a heading that only a body with none would take.
    holds_pitch = satellite.controlled | (_librations(satellite, assessment).pitch.margin > MARGIN_TOLERANCE)
    helps = holds_pitch & ((satellite.turns % 2 == 0) | (least == 0))
    return {
        PITCH_STIFFNESS: n**2 * pitch_stiffness(satellite),
        ROLL_STIFFNESS: n**2 * kx,
        YAW_STIFFNESS: n**2 * kz,
        LEAST_WHEEL: np.where(helps, least, np.nan),
    }


def _densities(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Readings:
    air = satellite.air
    if air is None:
        return {}
    drag = air.density * (satellite.rate * air.radius) ** 2 * air.drag_coefficient * air.area / 2
    if satellite.regime is Regime.DISTURBED:
        return {AIR_DENSITY: air.density, DRAG: drag}
    low, high = density_range(satellite, np.asarray(assessment.verdict))
    return {AIR_DENSITY: air.density, DRAG: drag, DENSITY_MIN: low, DENSITY_MAX: high}


def _altitudes(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Readings:
    if satellite.air is None or not satellite.air.standard or satellite.regime is Regime.DISTURBED:
        return {}
    low, high = altitude_range(satellite, np.asarray(assessment.verdict))
    return {ALTITUDE_MIN: low, ALTITUDE_MAX: high}


def _release(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Readings:
    capture = assessment.detail.capture if isinstance(assessment.detail, NadirDetail) else None
    if capture is None:
        return {TILT_BOUND: np.nan, CAPTURE_RATE: np.nan} if satellite.release else {}
    spare = np.where(capture.barrier > capture.potential, capture.barrier - capture.potential, np.nan)
    return {TILT_BOUND: capture.tilt_bound, CAPTURE_RATE: np.sqrt(2 * spare / satellite.moments.max(axis=-1))}


MEASURES: tuple[Measure[Nadir, NadirDetail], ...] = (
    Measure((PITCH_PERIOD, ROLL_YAW_PERIODS), _periods),
    Measure((PITCH_STIFFNESS, ROLL_STIFFNESS, YAW_STIFFNESS, LEAST_WHEEL), _stiffnesses),
    Measure((AIR_DENSITY, DRAG, DENSITY_MIN, DENSITY_MAX), _densities),
    Measure((ALTITUDE_MIN, ALTITUDE_MAX), _altitudes),
    Measure((TILT_BOUND, CAPTURE_RATE), _release),
    Measure(shared.OF_ORBIT, shared.of_orbit),
    Measure(shared.OF_TENSOR, shared.of_tensor),
)
