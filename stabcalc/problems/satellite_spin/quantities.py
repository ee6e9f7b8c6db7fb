"""The quantities of the orbit and of the tensor, which every model gives."""

import numpy as np

from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import INERTIA_TENSOR, Quantity, Readings
from stabcalc.problems.satellite_spin.parameters import Satellite

ORBIT_RATE = Quantity("orbit_rate", "Orbit rate", "rad/s")
ORBIT_PERIOD = Quantity("orbit_period", "Orbit period", "s")
PRINCIPAL_MOMENTS = Quantity("principal_moments", "Principal moments, nearest x, y, z", "kg m^2", "vector")
MISALIGNMENT = Quantity("misalignment", "Largest misalignment", "rad")
AXIS_MISALIGNMENT = Quantity("axis_misalignment", "Misalignment of x, y, z", "rad", "vector")

OF_ORBIT = (ORBIT_RATE, ORBIT_PERIOD)
OF_TENSOR = (INERTIA_TENSOR, PRINCIPAL_MOMENTS, MISALIGNMENT, AXIS_MISALIGNMENT)


def of_orbit(satellite: Satellite, assessment: Assessment[object]) -> Readings:
    return {ORBIT_RATE: satellite.rate, ORBIT_PERIOD: 2 * np.pi / satellite.rate} if np.any(satellite.rate) else {}


def of_tensor(satellite: Satellite, assessment: Assessment[object]) -> Readings:
    tensor = satellite.tensor
    if tensor is None:
        return {}
    return {
        INERTIA_TENSOR: tensor.entries[..., [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]],
        PRINCIPAL_MOMENTS: tensor.moments,
        MISALIGNMENT: tensor.misalignment.max(axis=-1),
        AXIS_MISALIGNMENT: tensor.misalignment,
    }
