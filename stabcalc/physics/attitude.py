"""The attitude of a rigid body on a Kepler orbit, as Systems.

The orbit's frame has x along track, y on the orbit normal and z up. Near a nominal attitude the coordinates are twice
the Rodrigues parameters of the turn from it, which are roll, pitch and yaw to first order, and are singular only at a
half turn (Hughes, Spacecraft Attitude Dynamics, 1986, ch. 2). A free motion uses direction cosines instead.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from stabcalc.dynamics.lagrangian import TIME, Lagrangian, rate_of
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import along, gradient
from stabcalc.expr.elementary import cos, sqrt
from stabcalc.expr.graph import ONE, ZERO, Node, substituted, symbols
from stabcalc.physics import rigid, torques
from stabcalc.physics.rigid import UP, W
from stabcalc.physics.torques import Load
from stabcalc.physics.vectors import AXES, NULL, Frame, InertiaTensor, Vector

ANGLES, NORMAL = Vector(*symbols("roll pitch yaw")), Vector.named("normal")
ANOMALY, ORBIT_RATE, ECCENTRICITY = symbols("anomaly orbit_rate eccentricity")  # the true anomaly, and the mean rate


@dataclass(frozen=True)
class Situation:
    """Everything that a torque may depend on."""

    frame: Frame  # the orbit's axes, in the body's
    w: Vector  # the inertial angular velocity, in the body's axes
    eccentricity: Node

    @property
    def nearness(self) -> Node:
        """The semi-major axis over the distance."""
        e = self.eccentricity
        return (1 + e * cos(ANOMALY)) / (1 - e * e)

    @property
    def anomaly_rate(self) -> Node:
        return ORBIT_RATE * sqrt(1 - self.eccentricity**2) * self.nearness**2

    @property
    def relative_rate(self) -> Vector:
        """The angular velocity relative to the orbit's frame."""
        return self.w - self.frame.y * self.anomaly_rate

    def rate_in_body(self, vector: Vector) -> Vector:
        """The rate at which the body sees a vector change, given in the orbit's frame as a function of ANOMALY."""
        in_orbit = Vector(*along(vector, {ANOMALY: self.anomaly_rate}))
        return self.frame.carry(in_orbit) + self.frame.carry(vector).cross(self.relative_rate)

    def gravity(self, inertia: InertiaTensor) -> Load:
        strength = 3 * ORBIT_RATE**2 * self.nearness * self.nearness**2
        return torques.gravity_gradient(inertia, self.frame.z, strength)


@dataclass(frozen=True, eq=False, kw_only=True)
class Body:
    """A body with a wheel, and the torques on it besides the gravity gradient."""

    inertia: InertiaTensor = rigid.PRINCIPAL
    wheel: Vector = NULL
    loads: Callable[[Situation], Load] = lambda situation: Load()
    eccentricity: Node = ZERO
    nominal: Frame = AXES  # the orbit's axes as the body sees them in its nominal attitude, which may depend on ANOMALY
    # An axis whose angle is no coordinate. Either an ideal controller holds that angle at zero and does no work, or
    # the body and its loads are `symmetric` about the axis, and are described in axes that do not spin with it.
    omitted: int | None = None
    symmetric: bool = False
    spins: bool = False  # whether the rate about the axis of symmetry is a state. If not, it is zero

    def load(self, situation: Situation) -> Load:
        return situation.gravity(self.inertia) + self.loads(situation)

    @cached_property
    def angles(self) -> Vector:
        return ANGLES.without(self.omitted)

    @cached_property
    def coordinates(self) -> tuple[Node, ...]:
        return tuple(angle for angle in self.angles if angle is not ZERO)

    @cached_property
    def _turn(self) -> Frame:
        """The nominal axes in the body's, by the Euler-Rodrigues formula."""
        a = self.angles
        weight = 1 / (1 + a.dot(a) / 4)
        return Frame(*(v + a.cross(a.cross(v) * 0.5 - v) * weight for v in AXES))

    @cached_property
    def frame(self) -> Frame:
        return Frame(*map(self._turn.carry, self.nominal))

    @cached_property
    def nominal_rate(self) -> Vector:
        """The inertial angular velocity of the nominal attitude, in the body's axes."""
        turning = sum((Vector(*along(axis, {ANOMALY: ONE})).cross(axis) for axis in self.nominal), NULL) * 0.5
        return self._turn.carry(self.nominal.y + turning) * Situation(AXES, NULL, self.eccentricity).anomaly_rate

    @cached_property
    def _rate_from_angles(self) -> Vector:
        """The angular velocity of the axes, from the coordinates and their rates."""
        a, rates = self.angles, Vector(*map(rate_of, ANGLES)).without(self.omitted)
        return (rates - a.cross(rates) * 0.5) * (1 / (1 + a.dot(a) / 4)) + self.nominal_rate

    def _generalised(self, vector: Vector) -> tuple[Node, ...]:
        """The generalised forces of a torque, or the generalised momenta of an angular momentum."""
        return gradient(vector.dot(self._rate_from_angles), map(rate_of, self.coordinates))

    @cached_property
    def steady(self) -> System:
        """Lagrange's equations, for a circular orbit and loads that depend on neither the anomaly nor the rates."""
        w = self._rate_from_angles
        load, turning = self.load(Situation(self.frame, w, ZERO)), w.without(self.omitted) if self.symmetric else w
        [potential] = substituted([load.potential], {ANOMALY: ZERO})
        lagrangian = turning.dot(self.inertia.times(turning)) / 2 + self.wheel.dot(w) - potential
        forces = dict(zip(self.coordinates, self._generalised(load.nonconservative), strict=True))
        return System(Lagrangian(self.coordinates, lagrangian, forces=forces), scales=dict.fromkeys(forces, 1.0))

    @cached_property
    def _axes_rate(self) -> Vector:
        """The angular velocity of the axes, from the states. About an omitted axis it keeps that angle at zero."""
        if self.omitted is None:
            return W
        axis, across = AXES[self.omitted], W.without(self.omitted)
        return across + axis * axis.dot(self.nominal_rate - self.angles.cross(across - self.nominal_rate) * 0.5)

    @cached_property
    def w(self) -> Vector:
        """The body's angular velocity, from the states of `periodic`."""
        return self._axes_rate if not self.symmetric else W if self.spins else W.without(self.omitted)

    @cached_property
    def momenta(self) -> tuple[Node, ...]:
        """The momenta that are conjugate to the coordinates, from the states of `periodic`."""
        return self._generalised(self.inertia.times(self.w) + self.wheel)

    def _held(self, accelerations: Vector, kinematics: dict[Node, Node], axis: Vector) -> Vector:
        """Add the acceleration by the torque of constraint, which keeps the omitted angle's rate at zero."""
        direction = axis + axis.cross(self.angles) * 0.5
        [drift] = along([direction.dot(W - self.nominal_rate)], kinematics | dict(zip(W, accelerations, strict=True)))
        response = self.inertia.solve(direction)
        return accelerations - response * (drift / direction.dot(response))

    @cached_property
    def periodic(self) -> System:
        """Euler's equations on any orbit. The states are the coordinates and the body's angular velocity.

        The independent variable is the true anomaly over the mean orbit rate, which is the time on a circle. It has
        the period of the orbit, so the Floquet exponents are those in time.
        """
        a, situation = self.angles, Situation(self.frame, self.w, self.eccentricity)
        relative, torque = self._axes_rate - self.nominal_rate, self.load(situation).torque
        angle_rates = relative + a.cross(relative) * 0.5 + a * (a.dot(relative) / 4)
        rates = {angle: rate for angle, rate in zip(a, angle_rates, strict=True) if angle is not ZERO}
        if self.symmetric:
            torque += (self.w - self._axes_rate).cross(self.inertia.times(self.w) + self.wheel)
        accelerations = Vector(*rigid.euler_equations(torque, self.inertia, self.wheel).values())
        if self.omitted is not None and not self.symmetric:
            accelerations = self._held(accelerations, rates | {ANOMALY: situation.anomaly_rate}, AXES[self.omitted])
        known = dict(zip(W, self.w, strict=True))
        rates |= {w: rate for w, rate in zip(W, substituted(accelerations, known), strict=True) if known[w] is w}
        clock = ORBIT_RATE / situation.anomaly_rate if self.eccentricity is not ZERO else ONE
        return System(
            dict(zip(rates, in_time(*(clock * rate for rate in rates.values())), strict=True)),
            period=2 * math.pi / ORBIT_RATE,
            scales={state: ORBIT_RATE if state in W else 1.0 for state in rates},
        )

    def free_motion(self, damped: bool = False) -> System:
        """The motion in any attitude, with the states W, DAMPER if there is one, UP, NORMAL, and ANOMALY if needed."""
        situation = anywhere(self.eccentricity)
        load, relative = self.load(situation), situation.relative_rate
        rates = rigid.euler_equations(load.torque, self.inertia, self.wheel, damped)
        rates |= rigid.poisson_equations(UP, relative) | rigid.poisson_equations(NORMAL)
        integrals = {"unit_vertical": UP.dot(UP), "unit_normal": NORMAL.dot(NORMAL), "right_angle": UP.dot(NORMAL)}
        if any(ANOMALY.name in rate.symbols for rate in rates.values()):
            rates[ANOMALY] = situation.anomaly_rate
        elif not damped and load.nonconservative == NULL:
            turning = NORMAL * ORBIT_RATE
            centrifugal = turning.dot(self.inertia.times(turning) * 0.5 + self.wheel)
            integrals["jacobi"] = relative.dot(self.inertia.times(relative)) / 2 + load.potential - centrifugal
        return System(rates, integrals=integrals)


def anywhere(eccentricity: Node) -> Situation:
    """The situation in terms of the states of a free motion."""
    return Situation(Frame(NORMAL.cross(UP), NORMAL, UP), W, eccentricity)


def in_time(*expressions: Node) -> tuple[Node, ...]:
    """Functions of ANOMALY as functions of the independent variable of a periodic System."""
    return substituted(expressions, {ANOMALY: ORBIT_RATE * TIME})
