"""A spacecraft from a file's values."""

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.mechanics.arrays import Array, stack
from stabcalc.problems.common import readers
from stabcalc.problems.flexible_spacecraft import AXES

# A unit mass at r has the energy ½ Ω² Σ field[i] r[i]².
FIELDS = {"orbit": (0.0, 1.0, -3.0), "spin": (-1.0, -1.0, 0.0)}
TURNING_AXES = {"orbit": 1, "spin": 2}


class Boom(Struct, frozen=True):
    """One of an opposed pair."""

    length: Array
    root: Array
    line_density: Array
    stiffness: Array
    area: Array
    tip_mass: Array

    @property
    def mass(self) -> Array:
        mass: Array = self.line_density * self.length + self.tip_mass
        return mass

    @property
    def moment(self) -> Array:
        """About the centre: Rubanovskii's J."""
        a, l = self.root, self.length
        moment: Array = self.line_density * l * (a * a + a * l + l * l / 3) + self.tip_mass * (a + l) ** 2
        return moment


class Tank(Struct, frozen=True):
    half_size: Array  # along x1, x2, x3
    round_axes: tuple[int, ...]  # those across which it is round: none for a box, all three for a sphere
    density: Array
    fill: Array


class Craft(Struct, frozen=True):
    model: str
    rate: Array
    hub_mass: Array
    hub_moments: Array
    booms: dict[int, Boom]  # by axis
    tank: Tank | None

    @property
    def field(self) -> tuple[float, float, float]:
        return FIELDS[self.model]

    @property
    def turning_axis(self) -> int:
        return TURNING_AXES[self.model]


def _tank(values: Values) -> Tank:
    shape = values.text("tank.shape")
    if shape == "box":
        return Tank(values.vector("tank.size") / 2, (), values["tank.density"], values["tank.fill"])
    round_axes = tuple(i for i, axis in enumerate(AXES) if axis != values.text("tank.axis"))
    halves = (values["tank.radius"] if i in round_axes else values["tank.length"] / 2 for i in range(3))
    return Tank(stack(*halves), round_axes, values["tank.density"], values["tank.fill"])


def read(values: Values) -> Craft:
    rate = np.abs(values["rate"]) if "rate" in values else readers.orbit_rate(values)
    values.refuse(rate == 0, "rate", "must not be zero: with no spin there is no steady rotation to test")
    booms = {
        i: Boom(*(values[f"booms.{axis}.{name}"] for name in Boom.__struct_fields__))
        for i, axis in enumerate(AXES)
        if f"booms.{axis}" in values
    }
    tank = _tank(values) if "tank" in values else None
    return Craft(values.text("model"), rate, values["hub.mass"], readers.moments(values, "hub.inertia"), booms, tank)
