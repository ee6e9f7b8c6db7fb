"""The quantities of a three-body orbit. They are in the model's units, and again in SI where that is known."""

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.generic import orbits as generic
from stabcalc.model.generic.orbits import INITIAL_STATE, PERIOD, OrbitDetail
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import Array
from stabcalc.problems.libration_drag.orbits import families
from stabcalc.problems.libration_drag.orbits.analysis import OrbitQuery
from stabcalc.problems.libration_drag.quantities import JACOBI, MASS_RATIO

PERIAPSIS = Quantity("periapsis", "Periapsis")
APOAPSIS = Quantity("apoapsis", "Apoapsis")
HEIGHT = Quantity("height", "Height above the plane")
IN_SI = {
    PERIOD: Quantity("period_seconds", "Period", "s"),
    PERIAPSIS: Quantity("periapsis_metres", "Periapsis, from m2's centre", "m"),
    APOAPSIS: Quantity("apoapsis_metres", "Apoapsis", "m"),
    HEIGHT: Quantity("height_metres", "Greatest distance from the plane", "m"),
}
DOUBLING_TIME = Quantity("doubling_time", "Time in which an error doubles", "s", unbounded=True)


def barycentric(states: Array, mass_ratio: Array) -> Array:
    """States with x measured from the barycentre. The mass ratio has their batch axes."""
    return np.asarray(states + np.multiply.outer(1 - mass_ratio, np.eye(6)[0]))


def _in_time(query: OrbitQuery, assessment: Assessment[OrbitDetail]) -> Readings:
    orbits, mu = assessment.detail.orbits, query.mass_ratio
    readings = dict(generic.readings(assessment.detail))
    readings |= {
        INITIAL_STATE: barycentric(np.asarray(readings[INITIAL_STATE]), mu),
        JACOBI: families.jacobi_excess(query.instance, orbits.arc) + families.jacobi_at_m2(mu),
        MASS_RATIO: mu,
    }
    if query.time_unit is None:
        return readings
    period, growth = orbits.arc.duration * query.time_unit, generic.log_moduli(orbits)[:, 0]
    return readings | {IN_SI[PERIOD]: period, DOUBLING_TIME: np.log(2) * period / np.abs(np.maximum(growth, 0.0))}


def _in_space(query: OrbitQuery, assessment: Assessment[OrbitDetail]) -> Readings:
    arc = assessment.detail.orbits.arc
    lengths = {
        PERIAPSIS: families.least_distance(arc),
        APOAPSIS: np.sqrt(arc.greatest(families.squared_distance)),
        HEIGHT: families.height(arc),
    }
    return lengths | {
        IN_SI[name]: value * query.distance for name, value in lengths.items() if query.distance is not None
    }


MEASURES = (
    Measure((*generic.QUANTITIES, JACOBI, MASS_RATIO, IN_SI[PERIOD], DOUBLING_TIME), _in_time),
    Measure((PERIAPSIS, APOAPSIS, HEIGHT, IN_SI[PERIAPSIS], IN_SI[APOAPSIS], IN_SI[HEIGHT]), _in_space),
)
