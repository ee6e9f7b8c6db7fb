"""The torques on a rigid body, one function each. Every vector is in the body's axes."""

from dataclasses import dataclass

from stabcalc.expr.derivatives import gradient
from stabcalc.expr.graph import ZERO, Node, Operand
from stabcalc.physics.vectors import NULL, InertiaTensor, Vector


@dataclass(frozen=True)
class Load:
    """A torque, and the potential energy from which all but its nonconservative part derives. Loads add."""

    torque: Vector = NULL
    potential: Node = ZERO
    nonconservative: Vector = NULL

    def __add__(self, other: "Load") -> "Load":
        return Load(
            self.torque + other.torque, self.potential + other.potential, self.nonconservative + other.nonconservative
        )


def potential_field(potential: Node, vertical: Vector) -> Load:
    """A field whose potential energy depends only on the vertical, which is a vector of symbols: Beletskii (1.2)."""
    return Load(vertical.cross(Vector(*gradient(potential, vertical))), potential)


def gravity_gradient(inertia: InertiaTensor, vertical: Vector, strength: Operand) -> Load:
    """The torque of a distant point mass about the centre of mass. `strength` is 3 GM/r³."""
    return Load(inertia.cross_times(vertical) * strength, strength / 2 * vertical.dot(inertia.times(vertical)))


def point_force(point: Vector, force: Vector) -> Load:
    """A force that does not turn with the body, and acts at a point of it."""
    return Load(point.cross(force), -point.dot(force))


def weight(lever: Vector, vertical: Vector) -> Load:
    """Uniform gravity. `lever` is the weight times the vector from the pivot to the centre of mass."""
    return point_force(lever, -vertical)
