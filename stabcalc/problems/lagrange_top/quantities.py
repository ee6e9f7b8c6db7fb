"""What the top reports besides its verdict."""

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import stack, unstack
from stabcalc.problems.lagrange_top.analysis import Upright
from stabcalc.problems.lagrange_top.parameters import Top

CRITICAL_SPIN = Quantity("critical_spin", "Least spin that sleeps", "rad/s")
SLOW_PRECESSION = Quantity("slow_precession", "Slow precession", "rad/s")
FAST_PRECESSION = Quantity("fast_precession", "Fast precession", "rad/s")
FIELD_SLOPE = Quantity("field_slope", "Righting torque per radian", "N m")
INERTIA = Quantity("inertia", "Moments about the pivot", "kg m^2", "vector")
MASS = Quantity("mass", "Mass", "kg")
CENTRE_OF_MASS = Quantity("centre_of_mass", "Height of the centre of mass", "m")
TILT_MIN = Quantity("tilt_min", "Least tilt once released", "rad")
TILT_MAX = Quantity("tilt_max", "Greatest tilt once released", "rad")
NUTATION_PERIOD = Quantity("nutation_period", "Nutation period", "s")
MEAN_PRECESSION = Quantity("mean_precession", "Mean precession", "rad/s")


def _sleeping(top: Top, assessment: Assessment[Upright]) -> Readings:
    sleeper = assessment.detail.sleeper
    rates = sleeper.precession
    slow, fast = unstack(np.where(rates.imag == 0, rates.real, np.nan))
    return {
        CRITICAL_SPIN: sleeper.critical_spin,
        SLOW_PRECESSION: slow,
        FAST_PRECESSION: fast,
        FIELD_SLOPE: sleeper.field_slope,
    }


def _body(top: Top, assessment: Assessment[Upright]) -> Readings:
    summed = {MASS: top.mass, CENTRE_OF_MASS: top.height} if top.parts else {}
    return {INERTIA: stack(top.transverse, top.transverse, top.axial)} | summed


def _nutation(top: Top, assessment: Assessment[Upright]) -> Readings:
    if top.release is None:
        return {}
    from stabcalc.problems.lagrange_top.nutation import nutation  # it sets up its quadrature as it loads

    motion = nutation(top, assessment.detail.potential, top.release)
    return {
        TILT_MIN: motion.tilt_min,
        TILT_MAX: motion.tilt_max,
        NUTATION_PERIOD: motion.period,
        MEAN_PRECESSION: motion.mean_precession,
    }


MEASURES = (
    Measure((CRITICAL_SPIN, SLOW_PRECESSION, FAST_PRECESSION, FIELD_SLOPE), _sleeping),
    Measure((INERTIA, MASS, CENTRE_OF_MASS), _body),
    Measure((TILT_MIN, TILT_MAX, NUTATION_PERIOD, MEAN_PRECESSION), _nutation),
)
