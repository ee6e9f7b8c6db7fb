"""The full equations of motion of each satellite model."""

import math

import numpy as np

from stabcalc.mechanics import rigid
from stabcalc.mechanics.arrays import Array, dot
from stabcalc.mechanics.motion import Motion, uneven
from stabcalc.problems.analysis import Assessment
from stabcalc.problems.satellite_spin.parameters import Satellite

X, Y, Z = np.eye(3)


def fixed_centre(satellite: Satellite, found: Assessment, damped: bool) -> Motion:
    moments, tide = satellite.moments, 3 * float(satellite.rate) ** 2
    a, b, c = (tide * moments).tolist()
    size = (satellite.spin**2 + tide or 1.0) * moments.max() ** 2

    def de_brun(w: Array, vertical: Array) -> dict[str, Array]:
        """Beletskii (2.6)."""
        return {"de_brun": (dot(moments * w, moments * w) - tide * dot(moments.prod() / moments, vertical**2)) / size}

    return rigid.pivoted(
        moments,
        Z,
        float(satellite.spin),
        slope=lambda x, y, z: (a * x, b * y, c * z),
        energy=lambda vertical: tide / 2 * dot(moments, vertical**2),
        stiffness=tide * float(moments.max()),
        damped=damped,
        further=de_brun,
    )


def nadir(satellite: Satellite, found: Assessment, damped: bool) -> Motion:
    """The state is the angular velocity, the vertical and the orbit normal, all in body axes.

    On an ellipse the true anomaly follows them, and then the pitch and pitch rate of the undisturbed motion.
    """
    moments, n, e, h = satellite.moments, float(satellite.rate), float(satellite.eccentricity), float(satellite.wheel)
    A, B, C = moments.tolist()
    coupling = n if damped else None
    turn, count = rigid.euler(moments, coupling), 6 if damped else 3

    def rates(t: float, state: list[float]) -> list[float]:
        p, q, r = state[:3]
        x, y, z, u, v, w = state[count : count + 6]
        near = (1 + e * math.cos(state[-3])) / (1 - e * e) if e else 1.0  # semi-major axis over distance
        tide, rate = 3 * n * n * near**3, n * near**2 * math.sqrt(1 - e * e)
        torque = (tide * (C - B) * y * z + h * r, tide * (A - C) * z * x, tide * (B - A) * x * y - h * p)
        a, b, c = p - rate * u, q - rate * v, r - rate * w
        frame = [y * c - z * b, z * a - x * c, x * b - y * a, v * r - w * q, w * p - u * r, u * q - v * p]
        planar = [rate, state[-1] - rate, tide * (C - A) / (2 * B) * math.sin(2 * state[-2])] if e else []
        return turn(state[:count], torque) + frame + planar

    spin = n * math.sqrt(1 + e) / (1 - e) ** 1.5 * (1 + found.detail.pitch(np.zeros(1))[1][0]) if e else n
    tail = [0.0, 0.0, spin] if e else []

    def disturb(kick: float) -> Array:
        vertical, normal = rigid.tipped_orbit_frame(kick)
        return np.concatenate([*[spin * normal + kick * n * uneven(3)] * (count // 3), vertical, normal, tail])

    def invariants(states: Array) -> dict[str, Array]:
        vertical, normal = states[:, count : count + 3], states[:, count + 3 : count + 6]
        found = {"unit_vertical": dot(vertical, vertical), "unit_normal": dot(normal, normal)}
        found["right_angle"] = dot(vertical, normal)
        if not (e or damped):
            relative = (states[:, :3] - n * normal) / n
            jacobi = dot(moments, relative**2 + 3 * vertical**2 - normal**2) / 2 - h / n * normal[:, 1]
            found["jacobi"] = jacobi / (moments.max() + abs(h) / n)
        return found

    def offset(states: Array) -> Array:
        pitch, rate = states[:, -2:-1], states[:, -1:]
        vertical = np.cos(pitch) * Z - np.sin(pitch) * X
        return np.hstack([(states[:, :3] - rate * Y) / n, states[:, 3:6] - vertical, states[:, 6:9] - Y])

    frame = [f"{name}_{axis}" for name in ("up", "normal") for axis in "xyz"]
    return Motion(
        rates=rates,
        steady=np.concatenate([*[spin * Y] * (count // 3), Z, Y, tail]),
        scale=np.array([n] * count + [1.0] * 6 + ([1.0, 1.0, n] if e else [])),
        columns=(*rigid.spin_columns(damped), *frame, *(("anomaly", "forced_pitch", "forced_w_y") if e else ())),
        disturb=disturb,
        invariants=invariants,
        fastest=2 * n * (1 + 6 * e) + abs(h) / math.sqrt(A * C),
        offset=offset if e else None,
        period=2 * math.pi / n if e else None,
        effort=3.0 if e else 1.5,
        notes=(rigid.DAMPER_NOTE,) if damped else (),
    )


def spinner(satellite: Satellite, found: Assessment, damped: bool) -> Motion:
    """The state is the body's axis and its angular momentum, in the orbit's frame."""
    transverse, _, axial = satellite.moments.tolist()
    n, momentum = float(satellite.rate), axial * float(satellite.spin)
    tide, size = 3 * n * n * (axial - transverse), abs(momentum) + n * transverse

    def rates(t: float, state: list[float]) -> list[float]:
        x, y, z, u, v, w = state
        p, q, r = u / transverse, v / transverse - n, w / transverse
        return [q * z - r * y, r * x - p * z, p * y - q * x, -n * w - tide * z * y, tide * z * x, n * u]

    def disturb(kick: float) -> Array:
        axis = rigid.tipped(Y, kick)
        return np.concatenate([axis, momentum * axis + kick * size * np.cross(axis, uneven(3))])

    def invariants(states: Array) -> dict[str, Array]:
        axis, H = states[:, :3], states[:, 3:]
        jacobi = dot(H, H) / (2 * transverse) - n * H[:, 1] + tide / 2 * axis[:, 2] ** 2
        return {"jacobi": jacobi * transverse / size**2, "spin": dot(H, axis) / size, "unit_axis": dot(axis, axis)}

    return Motion(
        rates=rates,
        steady=np.concatenate([Y, momentum * Y]),
        scale=np.array([1.0] * 3 + [size] * 3),
        columns=tuple(f"{name}_{axis}" for name in ("axis", "momentum") for axis in "xyz"),
        disturb=disturb,
        invariants=invariants,
        fastest=size / transverse + n,
    )
