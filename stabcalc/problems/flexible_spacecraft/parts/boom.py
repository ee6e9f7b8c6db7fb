"""A clamped, inextensible beam. It bends by u(s) in its own modes, and draws in by ½ ∫ |u′|² ds as it does."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, Numbers, Shared, dot, outer
from stabcalc.physics import beams
from stabcalc.problems.flexible_spacecraft.parts.part import Elements, Part, across, rod


class Bending(Shared, frozen=True, kw_only=True):
    """One design's boom in its modes. The coordinates are those of one bending plane, then those of the other."""

    root: Array
    direction: Array
    planes: Array
    distances: Array
    mass: Array
    shapes: Array  # u, at each point and for each mode
    slopes: Array  # u′
    running: Array  # integrates from the root to each point
    stiffness: Array
    damping: Array
    sizes: Array

    def elements(self, q: Array) -> Elements:
        batch, count = q.shape[:-1], self.shapes.shape[1]
        amounts = q.reshape(*batch, 2, count).mT
        slope = self.slopes @ amounts
        along = self.distances - dot(slope, slope) @ self.running.T / 2
        drawing_in = self.running @ outer(slope, self.slopes).reshape(*batch, -1, 2 * count)
        sideways = (self.planes[:, :, None] * self.shapes[:, None, None, :]).reshape(-1, 3, 2 * count)

        def geometric_stiffness(force: Array) -> Array:
            tension = force @ self.direction @ self.running
            each_way = -(self.slopes.T * tension[..., None, :]) @ self.slopes
            both = np.zeros((*batch, 2 * count, 2 * count))
            both[..., :count, :count] = both[..., count:, count:] = each_way
            return both

        return Elements(
            mass=self.mass,
            place=self.root + along[..., None] * self.direction + self.shapes @ amounts @ self.planes.T,
            motion=sideways - self.direction[:, None] * drawing_in[..., None, :],
            damping=self.damping,
            geometric_stiffness=geometric_stiffness,
        )


class Boom(Struct, frozen=True, kw_only=True):
    """A boom as it is drawn. Until it is `expanded` it is a rigid rod, with no coordinates."""

    root: Array
    direction: Array
    length: Array
    line_density: Array
    rigidity: Array  # EI
    tip_mass: Array
    damping_ratio: Array
    # The field's outward force on a unit mass is pull + gradient · s, in units of the length and the frame's rate.
    pull: Numbers = 0.0
    gradient: Numbers = 0.0

    @property
    def stiffness(self) -> Array:
        return np.zeros((0, 0))

    @property
    def sizes(self) -> Array:
        return np.zeros(0)

    @property
    def own_mass(self) -> Array:
        mass: Array = self.line_density * self.length
        return mass

    @property
    def mass(self) -> Array:
        mass: Array = self.own_mass + self.tip_mass
        return mass

    def elements(self, q: Array) -> Elements:
        distances, mass = rod(self.length, self.own_mass, self.tip_mass)
        place = self.root[..., None, :] + outer(distances, self.direction)
        return Elements(mass=mass, place=place, motion=np.zeros((*place.shape, 0)), damping=self.stiffness)

    def in_field(self, field: Array, centre: Array) -> "Boom":
        """A unit mass at r from the `centre` has the energy ½ Ω² Σ field[i] r[i]²."""
        outward = -field * self.direction
        pull = dot(outward, self.root - centre) / self.length
        return structs.replace(self, pull=pull, gradient=dot(outward, self.direction))

    def is_slack(self) -> Array:
        """Tell whether some of it is not in tension. The force is linear in s, so the root and the tip decide."""
        tip = self.tip_mass / self.own_mass
        at_root = self.pull * (1 + tip) + self.gradient * (0.5 + tip)
        return np.asarray((at_root <= 0) | (self.pull + self.gradient <= 0))

    def modes(self, rate: float, count: int, degree: int) -> tuple[beams.Modes, float]:
        """Return one design's modes, and the unit of their squared frequencies."""
        limp = bool(self.rigidity == 0)
        unit = float(rate**2 if limp else self.rigidity / (self.own_mass * self.length**3))
        pull, gradient = float(self.pull) * rate**2 / unit, float(self.gradient) * rate**2 / unit
        return beams.cantilever(pull, gradient, float(self.tip_mass / self.own_mass), count, degree, limp), unit

    def expanded(self, rate: float, count: int, degree: int) -> Bending:
        modes, unit = self.modes(rate, count, degree)
        shapes = modes.vectors / np.sqrt(self.own_mass)
        damping = self.damping_ratio * np.sqrt(unit) * modes.critical_damping() if self.damping_ratio else None
        bending = np.kron(np.eye(2), unit * modes.bending() if self.rigidity else 0 * modes.slope_norm)
        return Bending(
            root=self.root,
            direction=self.direction,
            planes=across(self.direction),
            distances=self.length * modes.mesh.points,
            mass=self.own_mass * modes.masses,
            shapes=modes.mesh.values @ shapes,
            slopes=modes.mesh.slopes @ shapes / self.length,
            running=self.length * modes.running(),
            stiffness=bending,
            damping=0 * bending if damping is None else np.kron(np.eye(2), damping),
            sizes=np.full(len(bending), self.length * np.sqrt(self.mass)),
        )


def drawn(values: Values, part: Part, direction: Array) -> Boom:
    key = part.key
    boom = Boom(
        root=part.at,
        direction=direction,
        length=values[f"{key}.length"],
        line_density=values[f"{key}.line_density"],
        rigidity=values[f"{key}.stiffness"],
        tip_mass=values[f"{key}.tip_mass"],
        damping_ratio=values[f"{key}.damping_ratio"],
    )
    damped_wire = (boom.rigidity == 0) & (boom.damping_ratio > 0)
    cause = "a limp wire has no bending modes to damp"
    values.refuse(damped_wire, f"{key}.damping_ratio", cause, "Use an `arm` with `damping` for a damped wire.")
    return boom


def read(values: Values, part: Part) -> Part:
    boom = drawn(values, part, values.direction(f"{part.key}.direction"))
    return structs.replace(part, axis=boom.direction, extent=boom.length, moving=boom)
