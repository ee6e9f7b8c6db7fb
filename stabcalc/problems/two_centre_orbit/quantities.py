"""The quantities that are reported for a circular orbit."""

from collections.abc import Iterator

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.case import SteadyMotion
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import take
from stabcalc.problems.two_centre_orbit.analysis import NearestPlane, OrbitCase, Plane
from stabcalc.problems.two_centre_orbit.parameters import Orbit

HEIGHT = Quantity("height", "Height of the plane", "m")
ORBIT_RATE = Quantity("orbit_rate", "Orbit rate", "rad/s")
ORBIT_PERIOD = Quantity("orbit_period", "Orbit period", "s")
ORBIT_SPEED = Quantity("orbit_speed", "Circular speed", "m/s")
EPICYCLIC_FREQUENCY = Quantity("epicyclic_frequency", "Epicyclic frequency", "rad/s")
VERTICAL_FREQUENCY = Quantity("vertical_frequency", "Vertical frequency", "rad/s")
APSIDAL_RATE = Quantity("apsidal_rate", "Apsidal precession rate", "rad/s")
NODAL_RATE = Quantity("nodal_rate", "Nodal precession rate", "rad/s")
PLANE_COUNT = Quantity("plane_count", "Planes at this radius", shape="count")


def _of_plane(orbit: Orbit, plane: Plane) -> Readings:
    radial, vertical = np.sqrt(plane.radial), np.sqrt(plane.vertical)
    readings = {
        HEIGHT: plane.height,
        ORBIT_RATE: plane.rate,
        ORBIT_PERIOD: 2 * np.pi / plane.rate,
        ORBIT_SPEED: plane.rate * orbit.radius,
        EPICYCLIC_FREQUENCY: radial,
        VERTICAL_FREQUENCY: vertical,
        APSIDAL_RATE: plane.rate - radial,
        NODAL_RATE: plane.rate - vertical,
    }
    # A formula that leaves out z has values even where there is no plane.
    return {quantity: np.where(np.isnan(plane.height), np.nan, value) for quantity, value in readings.items()}


def _headline(orbit: Orbit, assessment: Assessment[NearestPlane]) -> Readings:
    count = np.isfinite(assessment.detail.every.detail.height).sum(axis=-1)
    return {**_of_plane(orbit, assessment.detail.plane), PLANE_COUNT: count}


_FREQUENCIES = (EPICYCLIC_FREQUENCY, VERTICAL_FREQUENCY, APSIDAL_RATE, NODAL_RATE)
MEASURES = (Measure((HEIGHT, ORBIT_RATE, ORBIT_PERIOD, ORBIT_SPEED, *_FREQUENCIES, PLANE_COUNT), _headline),)


def steady_motions(case: OrbitCase) -> Iterator[SteadyMotion]:
    """List the orbits, from the lowest plane upwards."""
    every = case.assessment.detail.every
    readings = _of_plane(case.parameters, every.detail)
    for index in np.flatnonzero(np.isfinite(every.detail.height)):
        yield SteadyMotion(take(every, index), take(readings, index))
