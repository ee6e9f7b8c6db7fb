"""The quantities of a spin about a principal axis."""

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.outcomes import STABLE
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics import elliptic
from stabcalc.numerics.arrays import Array, unstack
from stabcalc.problems.satellite_spin import quantities as shared
from stabcalc.problems.satellite_spin.fixed_centre.analysis import critical_spin
from stabcalc.problems.satellite_spin.fixed_centre.coning import coning, released_rates
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre

CRITICAL_SPIN = Quantity("critical_spin", "Least spin that is stable", "rad/s")
SWING_PERIOD = Quantity("swing_period", "Swing with no spin, about the second cross axis", "s")
SWING_PERIOD_X = Quantity("swing_period_x", "Swing with no spin, about the first cross axis", "s")
LEAST_WHEEL = Quantity("least_wheel", "Least wheel that holds it", "N m s")
LEAST_WHEEL_DAMPED = Quantity("least_wheel_damped", "Least wheel that survives damping", "N m s")
UNSTABLE_WHEEL_FROM = Quantity("unstable_wheel_from", "Unstable wheels start at", "N m s")
UNSTABLE_WHEEL_TO = Quantity("unstable_wheel_to", "Unstable wheels end at", "N m s")
NUTATION_MIN = Quantity("nutation_min", "Least nutation", "rad")
NUTATION_MAX = Quantity("nutation_max", "Greatest nutation", "rad")
NUTATION_PERIOD = Quantity("nutation_period", "Period of the body rates", "s")
PRECESSION_RATE = Quantity("precession_rate", "Mean precession about the momentum", "rad/s")
FLIP_TIME = Quantity("flip_time", "Time between flips", "s")


def _critical_spin(satellite: FixedCentre, assessment: Assessment[None]) -> Readings:
    A, B, C = unstack(satellite.moments)
    has_none = ((C - A) * (C - B) < 0) | (satellite.wheel != 0)
    return {CRITICAL_SPIN: np.where(has_none, np.nan, critical_spin(satellite))}


def _small_nutation(satellite: FixedCentre, assessment: Assessment[None]) -> Readings:
    """In free space. A release has its own period."""
    if np.any(satellite.rate) or satellite.cross_rates is not None:
        return {}
    return {
        NUTATION_PERIOD: np.where(assessment.verdict == STABLE, 2 * np.pi / assessment.eigenvalues[..., 0].imag, np.nan)
    }


def _swings(satellite: FixedCentre, assessment: Assessment[None]) -> Readings:
    """The periods of planar swing with no spin: the quadrature of Beletskii (3.7)."""
    if not np.any(satellite.rate):
        return {}
    A, B, C = unstack(satellite.moments)
    turn = 4 * elliptic.complete(np.cos(satellite.swing_amplitude)) / satellite.rate

    def period(about: Array, other: Array) -> Array:
        return np.where(other > C, turn / np.sqrt(3 * (other - C) / about), np.nan)

    return {SWING_PERIOD: period(B, A), SWING_PERIOD_X: period(A, B)}


def _wheels(satellite: FixedCentre, assessment: Assessment[None]) -> Readings:
    """k₁ and k₂ are zero at h = (B − C)r and (A − C)r. The least wheels are sizes, in the sense of the spin."""
    if not satellite.dual:
        return {}
    A, B, C = unstack(satellite.moments)
    r = satellite.spin
    major = np.maximum(np.maximum(A, B) - C, 0) * np.abs(r)
    return {
        LEAST_WHEEL: np.where(np.minimum(A, B) > C, 0.0, major),
        LEAST_WHEEL_DAMPED: major,
        UNSTABLE_WHEEL_FROM: np.minimum((A - C) * r, (B - C) * r),
        UNSTABLE_WHEEL_TO: np.maximum((A - C) * r, (B - C) * r),
    }


def _release(satellite: FixedCentre, assessment: Assessment[None]) -> Readings:
    if satellite.cross_rates is None:
        return {}
    motion = coning(satellite.moments, released_rates(satellite.cross_rates, satellite.spin))
    return {
        NUTATION_MIN: motion.least_nutation,
        NUTATION_MAX: motion.greatest_nutation,
        NUTATION_PERIOD: motion.period,
        PRECESSION_RATE: motion.precession_rate,
        FLIP_TIME: motion.flip_time,
    }


MEASURES: tuple[Measure[FixedCentre, None], ...] = (
    Measure((CRITICAL_SPIN,), _critical_spin),
    Measure((NUTATION_PERIOD,), _small_nutation),
    Measure(shared.OF_ORBIT, shared.of_orbit),
    Measure(shared.OF_TENSOR, shared.of_tensor),
    Measure((SWING_PERIOD, SWING_PERIOD_X), _swings),
    Measure((LEAST_WHEEL, LEAST_WHEEL_DAMPED, UNSTABLE_WHEEL_FROM, UNSTABLE_WHEEL_TO), _wheels),
    Measure((NUTATION_MIN, NUTATION_MAX, NUTATION_PERIOD, PRECESSION_RATE, FLIP_TIME), _release),
)
