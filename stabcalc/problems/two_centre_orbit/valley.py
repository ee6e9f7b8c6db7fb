"""What becomes of a marginal orbit: the force along the valley in which it has no stiffness."""

import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, ROUNDING, TRUNCATION_TOLERANCE
from stabcalc.problems.common.higher_terms import Fate, fate_from
from stabcalc.problems.two_centre_orbit.analysis import Plane
from stabcalc.problems.two_centre_orbit.parameters import Orbit

_STEPS = np.geomspace(DOUBLE_ROOT_TOLERANCE, 0.3, 40)[:, None] * np.array([-1.0, 1.0])  # in radii, to either side


def _restoring_force(orbit: Orbit, plane: Plane, along: Array, across: Array, stiffness: float) -> Array:
    """At each step along the valley, once Newton's method has found its floor."""
    radius, momentum = float(orbit.radius), float(plane.rate * orbit.radius**2)
    aside = np.zeros_like(_STEPS)
    for _ in range(60):  # the stiffness is kept from the orbit, so the far steps converge slowly
        r, z = (
            start + radius * _STEPS * t + aside * n
            for start, t, n in zip((radius, plane.height), along, across, strict=True)
        )
        field = orbit.field.at(r, z)
        outward, upward = field.r - momentum**2 / r**3, field.z
        step = (outward * across[0] + upward * across[1]) / stiffness
        aside = aside - step
    on_the_floor = np.abs(step) <= ROUNDING * radius
    return np.where(on_the_floor, np.sign(_STEPS) * (outward * along[0] + upward * along[1]), np.nan)


def fate(orbit: Orbit, plane: Plane) -> Fate:
    """Unknown where neither direction is stiff, for then there is no one valley."""
    field, rate_squared = plane.field, float(plane.rate**2)
    (soft, stiff), axes = np.linalg.eigh([[field.rr + 3 * rate_squared, field.rz], [field.rz, field.zz]])
    if not stiff > TRUNCATION_TOLERANCE * rate_squared:
        return "unknown"
    force = _restoring_force(orbit, plane, axes[:, 0], axes[:, 1], stiff)
    return fate_from(force, orbit.radius * (ROUNDING * rate_squared + abs(soft) * np.abs(_STEPS)))
