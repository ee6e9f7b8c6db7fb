"""The full equations of motion of a nadir-pointing satellite, on any orbit."""

import math

import numpy as np

from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array, dot
from stabcalc.physics import rigid
from stabcalc.problems.satellite_spin.motion import in_users_axes
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir, TipOff
from stabcalc.problems.satellite_spin.periodic import libration

X, Y, Z = np.eye(3)


def _released(release: TipOff, n: float, spins: int) -> Array:
    """The state with that many angular velocities: the body's, and a damper's that starts at rest in it."""
    (cr, cp, cy), (sr, sp, sy) = np.cos(release.angles), np.sin(release.angles)
    vertical = np.array([-sp, cp * sr, cp * cr])
    normal = np.array([sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr])
    return np.concatenate([*[release.rates + n * normal] * spins, vertical, normal])


def attitude_motion(satellite: Nadir, *, damped: bool, pitch_slope: float = 0.0) -> Motion:
    """The state is the angular velocity, the vertical and the orbit normal, all in body axes.

    On an ellipse the true anomaly follows them, and then the pitch and pitch rate of the undisturbed motion.
    `pitch_slope` is that pitch's derivative by the anomaly at periapsis.
    """
    moments, n, e, h = satellite.moments, float(satellite.rate), float(satellite.eccentricity), float(satellite.wheel)
    A, B, C = moments.tolist()
    air = n * n * float(satellite.aero_stiffness)
    turn, count = rigid.euler(moments, n if damped else None), 6 if damped else 3
    spin = n * math.sqrt(1 + e) / (1 - e) ** 1.5 * (1 + pitch_slope)
    tail = [0.0, 0.0, spin] if e else []
    drifts = not satellite.keeps_heading

    def rates(t: float, state: list[float]) -> list[float]:
        p, q, r = state[:3]
        x, y, z, u, v, w = state[count : count + 6]
        near = (1 + e * math.cos(state[-3])) / (1 - e * e) if e else 1.0  # semi-major axis over distance
        gravity_gradient, rate = 3 * n * n * near**3, n * near**2 * math.sqrt(1 - e * e)
        torque = (  # the air's is D d times body x crossed with the velocity's direction, normal × vertical
            gravity_gradient * (C - B) * y * z + h * r,
            gravity_gradient * (A - C) * z * x - air * (u * y - v * x),
            gravity_gradient * (B - A) * x * y - h * p + air * (w * x - u * z),
        )
        a, b, c = p - rate * u, q - rate * v, r - rate * w
        frame = [y * c - z * b, z * a - x * c, x * b - y * a, v * r - w * q, w * p - u * r, u * q - v * p]
        planar = [rate, state[-1] - rate, gravity_gradient * (C - A) / (2 * B) * math.sin(2 * state[-2])] if e else []
        return turn(state[:count], torque) + frame + planar

    def frame_of(states: Array) -> tuple[Array, Array]:
        return states[:, count : count + 3], states[:, count + 3 : count + 6]

    def disturb(kick: float) -> Array:
        vertical, normal = rigid.tipped_orbit_frame(kick)
        return np.concatenate([*[spin * normal + kick * n * uneven(3)] * (count // 3), vertical, normal, tail])

    def invariants(states: Array) -> dict[str, Array]:
        vertical, normal = frame_of(states)
        found = {"unit_vertical": dot(vertical, vertical), "unit_normal": dot(normal, normal)}
        found["right_angle"] = dot(vertical, normal)
        if not (e or damped):
            relative = (states[:, :3] - n * normal) / n
            gravity = dot(moments, relative**2 + 3 * vertical**2 - normal**2) / 2
            jacobi = gravity - h / n * normal[:, 1] - air / n**2 * np.cross(normal, vertical)[:, 0]
            found["jacobi"] = jacobi / (moments.max() + abs(h) / n + abs(air) / n**2)
        return found

    def offset(states: Array) -> Array:
        """From the forced pitch motion. Where the heading is free, the rates and the vertical are taken as they are
        in the body turned back to its first heading."""
        vertical, normal = frame_of(states)
        pitch, rate = (states[:, -2:-1], states[:, -1:]) if e else (np.zeros((1, 1)), np.full((1, 1), n))
        heading = np.arctan2(normal[:, :1], normal[:, 1:2]) if drifts else np.zeros((1, 1))
        ahead, side = np.cos(heading) * X - np.sin(heading) * Y, np.sin(heading) * X + np.cos(heading) * Y
        forced = np.cos(pitch) * Z - np.sin(pitch) * ahead
        return np.hstack([(states[:, :3] - rate * side) / n, vertical - forced, normal - side])

    def watch(times: Array, states: Array) -> list[Series]:
        vertical, normal = frame_of(states)
        tilt = [Series("tilt", "Tilt", "rad", rigid.angle_between(vertical, Z))] if satellite.release else []
        return [*rigid.orbit_angles(vertical, normal), *tilt, *rigid.body_rates(states)]

    columns = [f"{name}_{axis}" for name in ("up", "normal") for axis in "xyz"]
    motion = Motion(
        rates=rates,
        steady=np.concatenate([*[spin * Y] * (count // 3), Z, Y, tail]),
        scale=np.array([n] * count + [1.0] * 6 + ([1.0, 1.0, n] if e else [])),
        columns=(*rigid.spin_columns(damped), *columns, *(("anomaly", "forced_pitch", "forced_w_y") if e else ())),
        disturb=disturb,
        release=_released(satellite.release, n, count // 3) if satellite.release else None,
        invariants=invariants,
        watch=watch,
        path=("roll", "pitch"),
        fastest=2 * n * (1 + 6 * e) + abs(h) / math.sqrt(A * C) + math.sqrt(abs(air) / min(B, C)),
        offset=offset if e or drifts else None,
        period=2 * math.pi / n if e else None,
        effort=3.0 if e else 1.5,
        notes=(rigid.DAMPER_NOTE,) if damped else (),
    )
    return in_users_axes(motion, satellite.judged_axes, count // 3 + 2)


def motion(case: Case[Nadir, NadirDetail], damped: bool) -> Motion:
    forced, e = case.assessment.detail.forced, float(case.parameters.eccentricity)
    slope = libration.pitch_slope(forced.motion.libration, e, 1.0) if forced else 0.0
    return attitude_motion(case.parameters, damped=damped, pitch_slope=slope)
