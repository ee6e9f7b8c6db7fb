"""The Euler-Poisson equations of a body that turns about a fixed point: Beletskii (1.2)."""

from collections.abc import Callable

import numpy as np

from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.numerics.arrays import Array, dot, norm

Triple = tuple[float, float, float]
DAMPER_SHARE = 0.4  # of the least moment of inertia
DAMPER_NOTE = (
    "The damper is a ball in viscous fluid at the body's centre, with "
    f"{DAMPER_SHARE:.0%} of the least moment of inertia. It is far stronger than a real one, so as to act quickly."
)


def euler(moments: Array, coupling: float | None) -> Callable[[list[float], Triple], list[float]]:
    """Euler's equations: the rates of the angular velocity, given the torque.

    With a `coupling` rate the body holds a Kane damper, a ball that viscous fluid drags towards the body's own
    angular velocity. The ball's angular velocity then follows the body's in the state, and its inertia is part
    of `moments`.
    """
    a, b, c = (moments - damper_inertia(moments, coupling)).tolist()
    rate, drag = coupling or 0.0, (coupling or 0.0) * damper_inertia(moments, coupling)

    def rigid(w: list[float], torque: Triple) -> list[float]:
        p, q, r = w[:3]
        x, y, z = torque
        return [((b - c) * q * r + x) / a, ((c - a) * r * p + y) / b, ((a - b) * p * q + z) / c]

    def damped(w: list[float], torque: Triple) -> list[float]:
        p, q, r, u, v, s = w
        x, y, z = u - p, v - q, s - r
        ball = [v * r - s * q - rate * x, s * p - u * r - rate * y, u * q - v * p - rate * z]
        return rigid(w, (torque[0] + drag * x, torque[1] + drag * y, torque[2] + drag * z)) + ball

    return rigid if coupling is None else damped


def damper_inertia(moments: Array, coupling: float | None) -> float:
    return 0.0 if coupling is None else DAMPER_SHARE * float(moments.min())


def spin_columns(damped: bool) -> tuple[str, ...]:
    return ("w_x", "w_y", "w_z", *(("damper_x", "damper_y", "damper_z") if damped else ()))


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
    """In radians, and good to the last digit near 0 and π, where an arc cosine is not."""
    angle: Array = np.arctan2(norm(np.cross(a, b)), dot(a, b))
    return angle


def body_rates(w: Array) -> list[Series]:
    """The angular velocity over a run, under the names of `spin_columns`."""
    return [Series(f"w_{name}", f"Rate about {name}", "rad/s", w[:, index]) for index, name in enumerate("xyz")]


def orbit_angles(vertical: Array, normal: Array) -> list[Series]:
    """Of a body that is turned by yaw, then pitch, then roll."""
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


def pivoted(
    moments: Array,
    axis: Array,
    spin: float,
    slope: Callable[[float, float, float], Triple],
    energy: Callable[[Array], Array],
    stiffness: float,
    damped: bool,
    further: Callable[[Array, Array], dict[str, Array]] | None = None,
) -> Motion:
    """A body that turns at `spin` about the vertical, which is `axis` in the body.

    `energy` is the potential energy as a function of the vertical, `slope` its gradient, and `stiffness` the size
    of its torque for a tilt of one radian. `further` gives more invariants of the undamped body, from its angular
    velocity and the vertical.
    """
    swing = float(np.sqrt(stiffness / moments.max()))
    rate = max(abs(spin), swing) or 1.0
    moment = float(dot(axis, moments * axis))
    coupling = (abs(spin) * moment / float(moments.max()) + swing or 1.0) if damped else None
    turn, ball, count = euler(moments, coupling), damper_inertia(moments, coupling), 6 if damped else 3

    def rates(t: float, state: list[float]) -> list[float]:
        p, q, r = state[:3]
        x, y, z = state[count:]
        u, v, w = slope(x, y, z)
        spins = turn(state[:count], (y * w - z * v, z * u - x * w, x * v - y * u))
        return [*spins, y * r - z * q, z * p - x * r, x * q - y * p]

    def disturb(kick: float) -> Array:
        w = spin * axis + kick * rate * uneven(3) * np.minimum(moment / moments, 1)
        # With no torque any direction serves as the vertical, and the body settles about its angular momentum.
        free = stiffness == 0 and spin != 0
        vertical = np.sign(spin) * moments * w / norm(moments * w) if free else tipped(axis, kick)
        w = w + axis * (spin * moment - dot(moments * w, vertical)) / moment
        return np.concatenate([*[w] * (count // 3), vertical])

    def invariants(states: Array) -> dict[str, Array]:
        w, vertical = states[:, :3], states[:, count:]
        momentum = moments * w + ball * (states[:, count - 3 : count] - w)
        found = {
            "vertical_momentum": dot(momentum, vertical) / (moment * rate),
            "unit_vertical": dot(vertical, vertical),
        }
        if not damped:
            found["energy"] = (dot(momentum, w) / 2 + energy(vertical)) / (moment * rate**2 + stiffness)
            found |= further(w, vertical) if further else {}
        return found

    def watch(times: Array, states: Array) -> list[Series]:
        # With no torque the vertical is the angular momentum's direction, and the tilt from it is the nutation.
        name = "nutation" if stiffness == 0 and spin != 0 else "tilt"
        angle = Series(name, name.capitalize(), "rad", angle_between(states[:, count:], axis))
        return [angle, *body_rates(states)]

    def ending(state: Array) -> str:
        return spin_axis_sentence(state[:3], np.sign(spin) * axis) if spin else ""

    return Motion(
        rates=rates,
        steady=np.concatenate([*[spin * axis] * (count // 3), axis]),
        scale=np.array([rate] * count + [1.0] * 3),
        columns=(*spin_columns(damped), "up_x", "up_y", "up_z"),
        disturb=disturb,
        invariants=invariants,
        watch=watch,
        fastest=max(rate, float(np.sqrt(stiffness / np.median(moments)))),
        notes=(DAMPER_NOTE,) if damped else (),
        ending=ending,
    )
