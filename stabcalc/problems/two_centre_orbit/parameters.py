"""A field and an orbit's radius from a file's values."""

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics.bodies import BODIES
from stabcalc.problems.two_centre_orbit.fields import Centres, Field, FormulaField, Zonal


class Orbit(Struct, frozen=True):
    model: str
    field: Field
    radius: Array
    near: Array
    body_radius: Array  # zero where there is no body


def _planet(values: Values) -> Zonal:
    """The file's harmonics take the place of a built-in body's own, one by one."""
    given = {int(name[1:]): values[f"harmonics.{name}"] for name in values.names("harmonics")}
    if "body" not in values:
        return Zonal(values["gm"], values["body_radius"], given)
    body = BODIES[values.text("body")]
    built_in = {n: values.constant(J) for n, J in enumerate(body.harmonics, 2)}
    return Zonal(values.constant(body.gm), values.constant(body.radius), built_in | given)


def _vinti(values: Values, planet: Zonal) -> Centres:
    """Return the two centres whose moments Σ m zⁿ are 0, −J₂R² and −J₃R³."""
    for name in values.names("harmonics"):
        unused = name not in ("J2", "J3")
        values.refuse(unused, f"harmonics.{name}", "is not used by model vinti", "Remove it, or choose model: zonal.")
    J2, J3 = (planet.harmonics.get(n, values.constant(0.0)) for n in (2, 3))
    shift = J3 / (2 * J2)
    values.refuse(
        (J2 == 0) | (np.abs(shift**2 - J2) < MARGIN_TOLERANCE * J2),
        "harmonics",
        "no two centres have these: J2 must not be 0, nor J3^2 equal to 4 J2^3",
    )
    half = np.sqrt(shift**2 - J2 + 0j)
    masses = planet.gm * (half - shift) / (2 * half), planet.gm * (half + shift) / (2 * half)
    return Centres(masses, (planet.radius * (shift + half), planet.radius * (shift - half)))


def read(values: Values) -> Orbit:
    model, centre, body_radius = values.text("model"), values.constant(0.0), values.constant(0.0)
    field: Field
    if model == "two-centres":
        (m1, m2), (z1, z2) = ((values[f"centres.0.{key}"], values[f"centres.1.{key}"]) for key in ("gm", "z"))
        field = Centres((m1, m2), (z1, z2))
        centre = np.where(m1 + m2 == 0, (z1 + z2) / 2, (m1 * z1 + m2 * z2) / (m1 + m2))
    elif model == "potential":
        field = FormulaField(values.function("potential"))
    else:
        planet = _planet(values)
        field, body_radius = planet if model == "zonal" else _vinti(values, planet), planet.radius
    radius = body_radius + values["altitude"] if "altitude" in values else values["radius"]
    return Orbit(model, field, radius, values.get("near", centre), body_radius)
