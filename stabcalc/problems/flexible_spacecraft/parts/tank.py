"""A sphere of liquid off the spin axis. Its first slosh mode is a pendulum at its centre, and the rest is a point."""

import numpy as np
from msgspec import structs

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, norm
from stabcalc.problems.flexible_spacecraft.parts.arm import Arm
from stabcalc.problems.flexible_spacecraft.parts.part import Part, across, matrix

FROZEN = 0.99  # above this fill the surface is too small to slosh
NEAR_THE_AXIS = 2  # radii: nearer than this, the spin's field is far from uniform across the tank
# The fill, and the first mode's ω² a / g in a uniform field g, from a Ritz solution for the potential flow.
_SLOSH = np.array(
    [
        *((0, 1), (0.02, 1.0600), (0.05, 1.1009), (0.1, 1.1543), (0.2, 1.2479), (0.3, 1.3411), (0.4, 1.4426)),
        *((0.5, 1.5602), (0.6, 1.7043), (0.7, 1.8950), (0.8, 2.1786), (0.85, 2.394), (0.9, 2.7191)),
        *((0.95, 3.3487), (0.965, 3.714), (0.98, 4.354), (0.99, 5.28)),
    ]
)


def depth(fill: Array) -> Array:
    """Return the depth y in radii, which is the root of fill = y² (3 − y) / 4."""
    return np.asarray(1 + 2 * np.sin(np.arcsin(2 * fill - 1) / 3))


def slosh_number(fill: Array) -> Array:
    """Return K = ω² a / g. It grows like 1 / w as the tank fills, with w = √(2 − y), so K w is fitted in w."""
    known, wanted = np.sqrt(2 - depth(_SLOSH[:, 0])), np.sqrt(2 - depth(np.minimum(fill, FROZEN)))
    return np.asarray(np.polyval(np.polyfit(known, _SLOSH[:, 1] * known, 5), wanted) / wanted)


def read(values: Values, part: Part) -> Part:
    key = part.key
    on_orbit = "an off-centre tank needs a spin to settle its liquid"
    values.refuse(values.text("model") != "spin", f"{key}.kind", on_orbit, "Use a `mass`, or the centred `tank`.")
    radius, fill, outward = values[f"{key}.radius"], values[f"{key}.fill"], part.at * [1, 1, 0]
    distance, y = norm(outward), depth(fill)
    values.refuse(distance == 0, f"{key}.at", "is on the spin axis", "Use the centred `tank`, outside `parts`.")
    liquid = values[f"{key}.density"] * fill * 4 / 3 * np.pi * radius**3
    length = radius / slosh_number(fill)
    # The pendulum puts the whole liquid's centre where it is: this far from the tank's.
    sloshing = np.where(fill > FROZEN, 0.0, liquid * 3 * radius * (2 - y) ** 2 / (4 * (3 - y)) / length)
    frequency = np.abs(values.get("rate", 0.0)) * np.sqrt(distance / length)
    direction = outward / distance[..., None]
    pendulum = Arm(
        joint=part.at,
        direction=direction,
        swings=across(direction),
        distances=length[..., None],
        mass=sloshing[..., None],
        stiffness=matrix(values.constant(0.0), 2),
        friction=2 * values[f"{key}.damping_ratio"] * sloshing * length**2 * frequency,
    )
    return structs.replace(part, axis=direction, extent=radius, mass=liquid - sloshing, moving=pendulum)
