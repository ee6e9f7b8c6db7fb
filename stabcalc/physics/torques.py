"""The torques on a rigid body, one function each. Every vector is in the body's axes."""

import math
from dataclasses import dataclass

from stabcalc.expr.derivatives import gradient
from stabcalc.expr.elementary import atan2, sqrt, where
from stabcalc.expr.graph import ONE, ZERO, Node, Operand
from stabcalc.physics.bodies import LIGHT_SPEED, VACUUM_PERMEABILITY
from stabcalc.physics.vectors import NULL, Frame, InertiaTensor, Vector

# A rod's approach to its major loop is exponential, which is stiff. Within this distance it is made algebraic instead,
# which lets an explicit method take longer steps, and changes the area of a loop by under 1%.
_SOFTENING = 0.02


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


def drag(pressure_centre: Vector, frame: Frame, velocity: Vector, density: Operand, drag_area: Operand) -> Load:
    """Air at rest, with the velocity given in `frame`. `drag_area` is the drag coefficient times a constant area."""
    force = velocity * (-density * drag_area / 2 * sqrt(velocity.dot(velocity)))
    return point_force(pressure_centre, frame.carry(force))


def sunlight(pressure_centre: Vector, sun: Vector, flux: Operand, area: Operand, reflectivity: Operand) -> Load:
    """Radiation pressure on a surface that faces the Sun, which lies along the unit vector `sun`."""
    return point_force(pressure_centre, sun * (-flux / LIGHT_SPEED * (1 + reflectivity) * area))


def dipole(moment: Vector, field: Vector) -> Load:
    """A magnetic dipole that is fixed in the body."""
    return point_force(moment, field)


def applied(torque: Vector) -> Load:
    """A torque that has no potential, such as one that is constant in the body."""
    return Load(torque, ZERO, torque)


def b_dot(gains: Vector, field: Vector, field_rate: Vector, most: Node | None = None) -> Load:
    """Coils or eddy currents whose dipole opposes the change of the field. Each coil saturates at `most`."""
    moment = -gains.times_each(field_rate)
    if most is not None:
        moment = Vector(*(where(each - most, most, where(-most - each, -most, each)) for each in moment))
    return applied(moment.cross(field))


def pitch_loop(
    inertia: InertiaTensor, axes: Frame, vertical: Vector, relative_rate: Vector, bandwidth: Operand
) -> Load:
    """A critically damped controller that turns the body about the y of these axes, to bring their z upright."""
    pitch, pitch_rate = atan2(-vertical.dot(axes.x), vertical.dot(axes.z)), relative_rate.dot(axes.y)
    return applied(axes.y * (-axes.y.dot(inertia.times(axes.y)) * bandwidth * (bandwidth * pitch + 2 * pitch_rate)))


def hysteresis_rod(
    axis: Vector, field: Vector, field_rate: Vector, lag: Node, volume: float, loop: tuple[float, float, float]
) -> tuple[Load, Node]:
    """A rod's torque, and the rate of its state, by Flatley and Henretty (NASA Flight Mechanics Symposium, 1995).

    `loop` is the coercivity Hc, the remanence Br and the saturation Bs. The flux density in the rod is
    (2 Bs/π) atan k(H − Hc · lag), with k = tan(π Br/2 Bs)/Hc. The lag is +1 on the rising side of the major loop and
    −1 on the falling side. Inside the loop the derivative by H is that on the side that is being approached, times the
    square of the share of the way there, which is their model with q₀ = 0 and p = 2.
    """
    coercivity, remanence, saturation = loop
    strength, rate = (axis.dot(each) / (VACUUM_PERMEABILITY * coercivity) for each in (field, field_rate))
    flux = 2 * saturation / math.pi * atan2(math.tan(math.pi / 2 * remanence / saturation) * (strength - lag), ONE)
    covered = 1 + where(rate, lag, -lag)
    remaining = 1 - where(covered, covered, ZERO) ** 2 / 4
    remaining *= abs(remaining) / (abs(remaining) + _SOFTENING)
    return applied((axis * (volume / VACUUM_PERMEABILITY * flux)).cross(field)), rate * remaining
