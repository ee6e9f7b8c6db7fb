"""Inertia and orbits from a file's values, with the constraints on them."""

import numpy as np
from msgspec import Struct

from stabcalc.caveats import Caveat, Code
from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, defined, dot, finite, outer, stack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics import inertia
from stabcalc.physics.bodies import BODIES

OFFSET_NOTE = Caveat(
    Code.INERTIA_POINT,
    "No real body has so little inertia about its pivot, given its mass and the offset of its centre of mass. "
    "If the moments are about the centre of mass, add `inertia_about: centre-of-mass`.",
)


def is_tensor(values: Values, key: str = "inertia") -> bool:
    return f"{key}.0.0" in values.fields


def moments(values: Values, key: str = "inertia") -> Array:
    """The principal moments about x, y and z, from a list or from `{transverse, axial}`."""
    if f"{key}.axial" in values.fields:
        return possible(values, key, stack(*[values[f"{key}.transverse"]] * 2, values[f"{key}.axial"]))
    return possible(values, key, values.vector(key))


def tensor(values: Values, key: str = "inertia") -> Array:
    """The inertia tensor, from any form in which a file can give it."""
    entries = values.tensor(key)
    possible(values, key, np.where(defined(entries)[..., None], np.linalg.eigvalsh(finite(entries)), np.nan))
    return entries


def possible(values: Values, key: str, principal: Array) -> Array:
    cause = "no body has these moments: each must be positive, and none can exceed the sum of the other two"
    values.refuse(inertia.impossible(principal), key, cause, "Check the values and their units.")
    return principal


def require_axisymmetric(values: Values, principal: Array, hint: str) -> None:
    cause = "this model needs an axisymmetric body, with equal moments about x and y"
    values.refuse(inertia.differ(principal[..., 0], principal[..., 1]), "inertia", cause, hint)


def steiner(mass: Array, offset: Array) -> Array:
    """The inertia tensor of a point mass at `offset`."""
    tensor: Array = mass[..., None, None] * (dot(offset, offset)[..., None, None] * np.eye(3) - outer(offset, offset))
    return tensor


def too_little_inertia(about_pivot: Array, mass: Array, offset: Array) -> bool:
    """Whether one body's inertia tensor about its own centre of mass would be impossible."""
    own = np.linalg.eigvalsh(about_pivot - steiner(mass, offset))
    return bool(own[0] + own[1] - own[2] < -MARGIN_TOLERANCE * np.trace(about_pivot))


class KeplerOrbit(Struct, frozen=True, kw_only=True):
    rate: Array  # the mean; zero where the file has no orbit
    eccentricity: Array
    periapsis: Array  # height above the surface; NaN where the orbit is given by its rate or its period


def orbit(values: Values) -> KeplerOrbit:
    eccentricity = values.get("orbit.eccentricity", 0.0)
    if "orbit.body" not in values.fields:
        rate = 2 * np.pi / values["orbit.period"] if "orbit.period" in values.fields else values.get("orbit.rate", 0.0)
        return KeplerOrbit(rate=rate, eccentricity=eccentricity, periapsis=values.constant(np.nan))
    body = BODIES[values.text("orbit.body")]
    if "orbit.perigee" in values.fields:
        periapsis, apoapsis = values["orbit.perigee"], values["orbit.apogee"]
        values.refuse(apoapsis < periapsis, "orbit.apogee", "is below the perigee", "Exchange them.")
        axis = body.radius + (periapsis + apoapsis) / 2
        eccentricity = (apoapsis - periapsis) / (2 * axis)
    else:
        axis = body.radius + values["orbit.altitude"]
        periapsis = values["orbit.altitude"] - axis * eccentricity
    return KeplerOrbit(rate=np.sqrt(body.gm / axis) / axis, eccentricity=eccentricity, periapsis=periapsis)


def orbit_rate(values: Values) -> Array:
    """The mean rate of the file's orbit, and zero where there is none."""
    return orbit(values).rate
