"""The force on a marginal orbit in the direction in which it has no stiffness, sampled at finite displacements."""

import numpy as np

from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, stack
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, ROUNDING, TRUNCATION_TOLERANCE
from stabcalc.problems.common.higher_terms import HigherTerms, effect_of
from stabcalc.problems.two_centre_orbit.analysis import Plane
from stabcalc.problems.two_centre_orbit.parameters import Orbit

_STEPS = np.geomspace(DOUBLE_ROOT_TOLERANCE, 0.3, 40)[:, None] * np.array([-1.0, 1.0])  # in radii, to either side


def _restoring_force(orbit: Orbit, plane: Plane, along: Array, across: Array, stiffness: float) -> Array:
    """Return the force at each step along the soft direction, where the force in the stiff direction is zero."""
    radius, momentum = float(orbit.radius), float(plane.rate * orbit.radius**2)
    starts = np.array([radius, plane.height]) + radius * _STEPS.reshape(-1, 1) * along

    def gradient(points: Array) -> Array:
        field = orbit.field.at(points[:, 0], points[:, 1])
        return stack(field.r - momentum**2 / points[:, 0] ** 3, field.z)

    def equations(rows: Array, offset: Array) -> tuple[Array, Array, float]:
        residual = gradient(starts[rows] + offset * across) @ across
        return residual[:, None], np.full((len(rows), 1, 1), stiffness), 4 * momentum**2 / radius**3

    offsets = newton.solve(equations, np.zeros((len(starts), 1)), radius, most_steps=60).x
    return np.asarray(np.sign(_STEPS) * (gradient(starts + offsets * across) @ along).reshape(_STEPS.shape))


def higher_terms(orbit: Orbit, plane: Plane) -> HigherTerms:
    """Tell what the higher terms do. That is unknown where both stiffnesses are zero."""
    field, rate_squared = plane.field, float(plane.rate**2)
    (soft, stiff), axes = np.linalg.eigh([[field.rr + 3 * rate_squared, field.rz], [field.rz, field.zz]])
    if not stiff > TRUNCATION_TOLERANCE * rate_squared:
        return "unknown"
    force = _restoring_force(orbit, plane, axes[:, 0], axes[:, 1], stiff)
    return effect_of(force, orbit.radius * (ROUNDING * rate_squared + abs(soft) * np.abs(_STEPS)))
