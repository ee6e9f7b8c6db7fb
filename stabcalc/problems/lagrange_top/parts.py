"""Simple shapes on the top's axis: their inertia, and their moments of every order."""

from itertools import pairwise

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, Numbers, stack
from stabcalc.numerics.legendre import polynomials
from stabcalc.numerics.quadrature import gauss

# About the part's own centre of mass, over its mass: transverse per radius², transverse per length², axial per radius².
_GYRATION = {
    "point": (0, 0, 0),
    "ring": (1 / 2, 0, 1),
    "disc": (1 / 4, 0, 1 / 2),
    "sphere": (2 / 5, 0, 2 / 5),
    "cylinder": (1 / 4, 1 / 12, 1 / 2),
    "cone": (3 / 20, 3 / 80, 3 / 10),
}


class Solid(Struct, frozen=True):
    shape: str
    mass: Array
    radius: Array
    length: Array
    height: Array  # of its centre of mass

    @property
    def transverse(self) -> Array:
        """The moment about the pivot."""
        across, along, _ = _GYRATION[self.shape]
        moment: Array = self.mass * (across * self.radius**2 + along * self.length**2 + self.height**2)
        return moment

    @property
    def axial(self) -> Array:
        moment: Array = self.mass * _GYRATION[self.shape][2] * self.radius**2
        return moment

    def slices(self, along: Array) -> tuple[Array, Array, Numbers]:
        """The radius, height and relative mass of the discs at these fractions of the length, from the bottom."""
        radius, length, height = self.radius[..., None], self.length[..., None], self.height[..., None]
        if self.shape == "cone":
            return radius * along, height + length * (along - 3 / 4), 3 * along**2
        return radius + 0 * along, height + length * (along - 1 / 2), 1.0

    @property
    def extent(self) -> Array:
        """The distance of its farthest point from the pivot."""
        if self.shape == "sphere":
            reach: Array = np.abs(self.height) + self.radius
        else:
            reach = np.hypot(*self.slices(np.array([0.0, 1.0]))[:2]).max(axis=-1)
        return reach

    def multipoles(self, unit: Array, count: int) -> Array:
        """∫ (|x|/unit)ⁿ Pₙ(z/|x|) dm, for n from 0 to count - 1."""
        solid = self.shape in ("cylinder", "cone")
        # Exact for the low orders, whose integrands are polynomials. The high ones are too small to need more.
        along, weights = gauss(min(count // 2 + 2, 48) if solid else 1)
        radius, height, density = self.slices(along)
        radius = radius * (self.shape != "sphere")  # from outside, a sphere is a point
        distance = np.hypot(radius, height)
        masses, near = self.mass[..., None] * density * weights, distance / unit[..., None]
        moments, orders = [], pairwise(polynomials(np.where(distance > 0, height / distance, 1.0), count + 1))
        for n, ((ring, _), (_, next_derivative)) in enumerate(orders):
            shape = 2 * next_derivative / ((n + 1) * (n + 2)) if solid or self.shape == "disc" else ring
            moments.append((masses * shape).sum(axis=-1))
            masses = masses * near
        return stack(*moments)
