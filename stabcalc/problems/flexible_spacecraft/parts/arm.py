"""A stiff rod on a ball joint or a hinge: a taut wire, a panel, a pendulum.

Its coordinates are the parts of its swing u, a vector across the slack direction d whose length is the angle θ.
The rod points along e = cos θ d + j₀(θ) u. With the spherical Bessel functions, j₀ = sin θ / θ, no term is singular
at θ = 0, and each derivative brings in the next of them.
"""

from math import factorial, prod

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, dot, norm, outer, times
from stabcalc.numerics.tolerances import REPORTED_PRECISION
from stabcalc.physics.rotations import cross
from stabcalc.problems.flexible_spacecraft.parts.part import Elements, Part, across, matrix, rod

_POWERS = np.arange(9)
# The series of jₙ(θ) / θⁿ in θ², for θ < 1, where the closed forms cancel.
_SERIES = np.array(
    [[(-0.5) ** k / factorial(k) / prod(range(2 * (n + k) + 1, 0, -2)) for n in range(3)] for k in range(len(_POWERS))]
)


def _bessel(square: Array) -> Array:
    """Return j₀, j₁/θ and j₂/θ² from θ². Each is −2 times the derivative of the one before by θ²."""
    near = square[..., None] ** _POWERS @ _SERIES
    if np.all(square < 1):
        return np.asarray(near)
    large = np.maximum(square, 1)
    j0 = np.sin(np.sqrt(large)) / np.sqrt(large)
    j1 = (j0 - np.cos(np.sqrt(large))) / large
    return np.where(square[..., None] < 1, near, np.stack([j0, j1, (3 * j1 - j0) / large], axis=-1))


class Arm(Struct, frozen=True, kw_only=True):
    joint: Array
    direction: Array
    swings: Array  # the one or two directions in which it can swing, as columns
    distances: Array  # of its points from the joint
    mass: Array
    stiffness: Array
    friction: Array  # the torque for each unit of its turning rate

    @property
    def sizes(self) -> Array:
        return np.ones(self.swings.shape[-1])

    def elements(self, q: Array) -> Elements:
        d, u, square = self.direction, times(self.swings, q), dot(q, q)
        j0, j1, j2 = np.moveaxis(_bessel(square)[..., None], -2, 0)
        e = np.cos(np.sqrt(square))[..., None] * d + j0 * u
        derivative = j0[..., None] * self.swings - outer(j0 * d + j1 * u, q)

        def geometric_stiffness(force: Array) -> Array:
            pull = (self.distances[..., None] * force).sum(axis=-2)
            mixed = outer(j1 * q, times(self.swings.mT, pull))
            along, aside = dot(pull, d)[..., None], dot(pull, u)[..., None]
            steady = (j0 * along + j1 * aside)[..., None] * np.eye(q.shape[-1])
            return np.asarray(outer((j1 * along + j2 * aside) * q, q) - steady - mixed - mixed.mT)

        return Elements(
            mass=self.mass,
            place=self.joint[..., None, :] + outer(self.distances, e),
            motion=self.distances[..., None, None] * derivative[..., None, :, :],
            damping=self.friction[..., None, None] * (derivative.mT @ derivative),
            geometric_stiffness=geometric_stiffness,
        )


def _swings(values: Values, key: str, direction: Array) -> Array:
    if f"{key}.hinge" not in values:
        return across(direction)
    hinge = values.direction(f"{key}.hinge")
    values.refuse(
        np.abs(dot(hinge, direction)) > REPORTED_PRECISION, f"{key}.hinge", "must be at right angles to `direction`"
    )
    swing = cross(hinge, direction)
    return np.asarray(swing / norm(swing)[..., None])[..., None]


def read(values: Values, part: Part) -> Part:
    key = part.key
    direction, length = values.direction(f"{key}.direction"), values[f"{key}.length"]
    distances, mass = rod(length, values[f"{key}.mass"], values[f"{key}.tip_mass"])
    values.refuse(mass.sum(axis=-1) == 0, f"{key}.mass", "this arm has no mass", "Give it a `mass` or a `tip_mass`.")
    swings = _swings(values, key, direction)
    arm = Arm(
        joint=part.at,
        direction=direction,
        swings=swings,
        distances=distances,
        mass=mass,
        stiffness=matrix(values[f"{key}.stiffness"], swings.shape[-1]),
        friction=values[f"{key}.damping"],
    )
    return structs.replace(part, axis=direction, extent=length, moving=arm)
