"""A ball in a tube, on a spring and a dashpot: r = at + q · axis."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, norm, times
from stabcalc.problems.flexible_spacecraft.parts.part import Elements, Part, matrix


class Sliders(Struct, frozen=True, kw_only=True):
    """Point masses whose places are linear in the coordinates."""

    mass: Array
    slack: Array  # their places at q = 0
    motion: Array
    stiffness: Array
    damping: Array
    sizes: Array

    def elements(self, q: Array) -> Elements:
        place = self.slack + times(self.motion, q[..., None, :])
        return Elements(mass=self.mass, place=place, motion=self.motion, damping=self.damping)


def read(values: Values, part: Part) -> Part:
    axis = values.direction(f"{part.key}.axis")
    hub_radius = np.sqrt(np.trace(values.tensor("hub.inertia"), axis1=-2, axis2=-1) / (2 * values["hub.mass"]))
    ball = Sliders(
        mass=values[f"{part.key}.mass"][..., None],
        slack=part.at[..., None, :],
        motion=axis[..., None, :, None],
        stiffness=matrix(values[f"{part.key}.stiffness"]),
        damping=matrix(values[f"{part.key}.damping"]),
        sizes=np.maximum(norm(part.at), hub_radius)[..., None],
    )
    return structs.replace(part, axis=axis, moving=ball)
