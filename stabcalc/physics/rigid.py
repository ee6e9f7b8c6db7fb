"""The equations of a rigid body's rotation, as Systems: Euler's and Poisson's, Beletskii (1.2), and Kane's damper.

The damper is a ball in viscous fluid at the body's centre (Kane and Barba, AIAA Journal 4, 1966). Its
inertia is part of the body's moments, and its angular velocity follows the body's in the state.
"""

from collections.abc import Callable, Mapping

import numpy as np

from stabcalc.dynamics.instance import Instance, evaluator, right_hand_side
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.system import System
from stabcalc.expr.graph import Node, symbols
from stabcalc.numerics.arrays import Array, Numbers, dot, norm, unstack
from stabcalc.physics.torques import Load
from stabcalc.physics.vectors import NULL, InertiaTensor, Vector

# The states, in body axes: the angular velocities of the body and of the damper, and the upward vertical.
W, DAMPER, UP = map(Vector.named, ("w", "damper", "up"))
# The parameters: the principal moments, the damper's moment, and the rate at which the fluid drags it along.
MOMENTS = Vector.named("moment")
PRINCIPAL = InertiaTensor(MOMENTS)
_DAMPER_MOMENT, _DAMPER_RATE = symbols("damper_moment damper_rate")

DAMPER_SHARE = 0.4  # of the least moment of inertia
DAMPER_NOTE = (
    "The damper is a ball in viscous fluid at the body's centre, with "
    f"{DAMPER_SHARE:.0%} of the least moment of inertia. It is far stronger than a real one, so as to act quickly."
)


def values_of(vector: Vector, array: Array) -> dict[str, Array]:
    """The parameters that give a vector of symbols the components on the last axis of this array."""
    return {each.name: part for each, part in zip(vector, unstack(array), strict=True)}


def body_parameters(moments: Array, damper_rate: Numbers = 0.0) -> dict[str, Array]:
    """The values of MOMENTS, and of the damper's parameters."""
    damper = {_DAMPER_MOMENT.name: DAMPER_SHARE * moments.min(axis=-1), _DAMPER_RATE.name: np.asarray(damper_rate)}
    return values_of(MOMENTS, moments) | damper


def euler_equations(
    torque: Vector, inertia: InertiaTensor = PRINCIPAL, wheel: Vector = NULL, damped: bool = False
) -> dict[Node, Node]:
    """The rates of W, and of DAMPER if there is one, from I ω′ + ω × (I ω + h) = T.

    A motor holds the wheel's momentum h constant relative to the body.
    """
    torque = torque - inertia.cross_times(W) - W.cross(wheel)
    if not damped:
        return dict(zip(W, inertia.solve(torque), strict=True))
    drag = (DAMPER - W) * _DAMPER_RATE
    shell = InertiaTensor(Vector(*(moment - _DAMPER_MOMENT for moment in inertia.moments)), inertia.products)
    rates = *shell.solve(torque + drag * _DAMPER_MOMENT), *(DAMPER.cross(W) - drag)
    return dict(zip((*W, *DAMPER), rates, strict=True))


def poisson_equations(direction: Vector, rate: Vector = W) -> dict[Node, Node]:
    """The rates of a vector of symbols that is fixed in a frame, relative to which the body turns at `rate`."""
    return dict(zip(direction, direction.cross(rate), strict=True))


def angular_momentum(inertia: InertiaTensor = PRINCIPAL, wheel: Vector = NULL, damped: bool = False) -> Vector:
    return inertia.times(W) + wheel + ((DAMPER - W) * _DAMPER_MOMENT if damped else NULL)


def pivoted_system(load: Load, damped: bool = False, **further: Node) -> System:
    """A body that turns about a fixed point, under a load that depends on UP. The states are W, DAMPER and UP.

    `further` names more integrals of the undamped body.
    """
    momentum = angular_momentum(damped=damped)
    integrals = {"vertical_momentum": momentum.dot(UP), "unit_vertical": UP.dot(UP)}
    if not damped:
        integrals |= {"energy": momentum.dot(W) / 2 + load.potential, **further}
    return System(euler_equations(load.torque, damped=damped) | poisson_equations(UP), integrals=integrals)


def permanent_rotation(
    system: System, parameters: dict[str, Array], moments: Array, axis: Array, spin: Array
) -> Instance:
    """An undamped `pivoted_system` that turns at `spin` about the vertical, which is `axis` in the body.

    `parameters` are those of its load. All may have a batch axis.
    """
    axis = np.broadcast_to(axis, moments.shape)
    return Instance(
        system, parameters | values_of(MOMENTS, moments), np.concatenate([spin[..., None] * axis, axis], -1)
    )


def scaled_integrals(
    system: System, parameters: Mapping[str, Numbers], sizes: Mapping[str, float]
) -> Callable[[Array], dict[str, Array]]:
    """A function from states to each of the system's integrals over its natural size, which is 1 by default."""

    def invariants(states: Array) -> dict[str, Array]:
        [values] = evaluator(system.states, tuple(system.integrals.values()))(states, parameters)
        return {name: values[..., i] / sizes.get(name, 1.0) for i, name in enumerate(system.integrals)}

    return invariants


def tipped(axis: Array, kick: float) -> Array:
    """A unit vector `kick` radians from `axis`."""
    side = np.cross(axis, uneven(3) + 0.1 * np.roll(axis, 1))
    tilted: Array = np.cos(kick) * axis + np.sin(kick) * side / norm(side)
    return tilted


def tipped_orbit_frame(kick: float) -> tuple[Array, Array]:
    """The vertical and the orbit normal in body axes, each about `kick` radians from z and from y."""
    vertical = tipped(np.array([0.0, 0.0, 1.0]), kick)
    normal = np.cross(vertical, np.cross([kick, 1.0, 0.0], vertical))
    return vertical, normal / norm(normal)


def angle_between(a: Array, b: Array) -> Array:
    """The angle between two vectors, which keeps its digits near 0 and π, where an arc cosine does not."""
    angle: Array = np.arctan2(norm(np.cross(a, b)), dot(a, b))
    return angle


def body_rates(w: Array) -> list[Series]:
    """The angular velocity over a run, under the names of its states."""
    return [Series(f"w_{name}", f"Rate about {name}", "rad/s", w[:, index]) for index, name in enumerate("xyz")]


def orbit_angles(vertical: Array, normal: Array) -> list[Series]:
    """The angles of a body that is turned from the orbit's frame by yaw, then pitch, then roll."""
    x, y, z = vertical.T
    return [
        Series("roll", "Roll", "rad", np.arctan2(y, z)),
        Series("pitch", "Pitch", "rad", np.arctan2(-x, np.hypot(y, z))),
        Series("yaw", "Yaw", "rad", np.arctan2(normal[:, 0], np.cross(normal, vertical)[:, 0])),
    ]


def spin_axis_sentence(w: Array, axis: Array) -> str:
    angle = np.degrees(angle_between(w, axis))
    flat = ": a flat spin" if abs(angle - 90) < 10 else ""
    return f"It ends turning at {norm(w):.3g} rad/s about an axis {angle:.1f} deg from the first{flat}."


def pivoted_motion(
    system: System,
    parameters: Mapping[str, Numbers],
    moments: Array,
    axis: Array,
    spin: float,
    stiffness: float,
    sizes: Mapping[str, float] | None = None,
) -> Motion:
    """The motion of a `pivoted_system` that turns at `spin` about the vertical, which is `axis` in the body.

    `parameters` are those of its load, `stiffness` is the size of the load's torque for a tilt of one radian, and
    `sizes` are the natural sizes of its further integrals.
    """
    damped, torque_free = DAMPER.x in system.states, stiffness == 0 and spin != 0
    pendulum_rate = float(np.sqrt(stiffness / moments.max()))
    rate = max(abs(spin), pendulum_rate) or 1.0
    moment, spins = float(dot(axis, moments * axis)), 2 if damped else 1
    damper_rate = abs(spin) * moment / float(moments.max()) + pendulum_rate or 1.0
    values = {**parameters, **body_parameters(moments, damper_rate)}
    sizes = {"vertical_momentum": moment * rate, "energy": moment * rate**2 + stiffness, **(sizes or {})}

    def disturb(kick: float) -> Array:
        w = spin * axis + kick * rate * uneven(3) * np.minimum(moment / moments, 1)
        # With no torque any direction serves as the vertical, and the body settles about its angular momentum.
        vertical = np.sign(spin) * moments * w / norm(moments * w) if torque_free else tipped(axis, kick)
        w = w + axis * (spin * moment - dot(moments * w, vertical)) / moment
        return np.concatenate([*[w] * spins, vertical])

    def watch(times: Array, states: Array) -> list[Series]:
        # With no torque the vertical is the angular momentum's direction, and the tilt from it is the nutation.
        name = "nutation" if torque_free else "tilt"
        return [Series(name, name.capitalize(), "rad", angle_between(states[:, -3:], axis)), *body_rates(states)]

    return Motion(
        rates=right_hand_side(system, values),
        steady=np.concatenate([*[spin * axis] * spins, axis]),
        scale=np.array([rate] * 3 * spins + [1.0] * 3),
        columns=tuple(state.name for state in system.states),
        disturb=disturb,
        invariants=scaled_integrals(system, values, sizes),
        watch=watch,
        fastest=max(rate, float(np.sqrt(stiffness / np.median(moments)))),
        notes=(DAMPER_NOTE,) if damped else (),
        ending=lambda state: spin_axis_sentence(state[:3], np.sign(spin) * axis) if spin else "",
    )
