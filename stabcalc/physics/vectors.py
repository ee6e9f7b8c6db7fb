"""Vectors and inertia tensors of expressions, in which a rigid body's equations are written."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from stabcalc.expr.graph import ZERO, Node, Operand, as_node, symbol


@dataclass(frozen=True)
class Vector:
    """A vector's components in one frame. To scale it, write the number after it: `v * 2`."""

    x: Node
    y: Node
    z: Node

    @classmethod
    def of(cls, x: Operand, y: Operand, z: Operand) -> "Vector":
        return cls(as_node(x), as_node(y), as_node(z))

    @classmethod
    def named(cls, name: str) -> "Vector":
        """The vector of the symbols name_x, name_y and name_z."""
        return cls(*(symbol(f"{name}_{axis}") for axis in "xyz"))

    def __iter__(self) -> Iterator[Node]:
        return iter((self.x, self.y, self.z))

    def __add__(self, other: "Vector") -> "Vector":
        return Vector(self.x + other.x, self.y + other.y, self.z + other.z)

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector(self.x - other.x, self.y - other.y, self.z - other.z)

    def __neg__(self) -> "Vector":
        return Vector(-self.x, -self.y, -self.z)

    def __mul__(self, factor: Operand) -> "Vector":
        return Vector(self.x * factor, self.y * factor, self.z * factor)

    def dot(self, other: "Vector") -> Node:
        return self.x * other.x + self.y * other.y + self.z * other.z

    def cross(self, other: "Vector") -> "Vector":
        (a, b, c), (x, y, z) = self, other
        return Vector(b * z - c * y, c * x - a * z, a * y - b * x)

    def times_each(self, other: "Vector") -> "Vector":
        """The product of a diagonal matrix, given by its entries, and another vector."""
        return Vector(self.x * other.x, self.y * other.y, self.z * other.z)

    def without(self, axis: int | None) -> "Vector":
        """The same vector with this component set to zero."""
        return Vector(*(ZERO if i == axis else each for i, each in enumerate(self)))


class Frame(NamedTuple):
    """The unit vectors of one frame, in the components of another."""

    x: Vector
    y: Vector
    z: Vector

    def carry(self, v: Vector) -> Vector:
        """From a vector's components in the first frame to those in the second."""
        return self.x * v.x + self.y * v.y + self.z * v.z

    @property
    def transposed(self) -> "Frame":
        return Frame(*(Vector(*column) for column in zip(*self, strict=True)))


NULL = Vector(ZERO, ZERO, ZERO)
X, Y, Z = Vector.of(1, 0, 0), Vector.of(0, 1, 0), Vector.of(0, 0, 1)
AXES = Frame(X, Y, Z)


@dataclass(frozen=True)
class InertiaTensor:
    moments: Vector  # the diagonal
    products: Vector = NULL  # the tensor's own entries yz, zx and xy

    @classmethod
    def axisymmetric(cls, transverse: Node, axial: Node, axis: Vector) -> "InertiaTensor":
        """The tensor of a body that is symmetric about this unit vector."""
        (x, y, z), excess = axis, axis * (axial - transverse)
        moments = Vector(transverse, transverse, transverse) + excess.times_each(axis)
        return cls(moments, Vector(excess.y * z, excess.z * x, excess.x * y))

    def times(self, v: Vector) -> Vector:
        (x, y, z), (yz, zx, xy) = v, self.products
        return self.moments.times_each(v) + Vector(xy * y + zx * z, xy * x + yz * z, zx * x + yz * y)

    def cross_times(self, v: Vector) -> Vector:
        """The vector v × I v. It is written in differences of the moments, so that equal ones cancel exactly."""
        (a, b, c), (x, y, z) = self.moments, v
        principal = Vector((c - b) * y * z, (a - c) * z * x, (b - a) * x * y)
        return principal + v.cross(InertiaTensor(NULL, self.products).times(v))

    def solve(self, momentum: Vector) -> Vector:
        """The vector v for which I v is this momentum, by Cramer's rule."""
        (a, b, c), (yz, zx, xy) = self.moments, self.products
        if self.products == NULL:
            return Vector(momentum.x / a, momentum.y / b, momentum.z / c)
        diagonal = Vector(b * c - yz * yz, c * a - zx * zx, a * b - xy * xy)
        cofactors = Vector(zx * xy - a * yz, xy * yz - b * zx, yz * zx - c * xy)
        inverse_determinant = 1 / (a * diagonal.x + xy * cofactors.z + zx * cofactors.y)
        return InertiaTensor(diagonal * inverse_determinant, cofactors * inverse_determinant).times(momentum)
