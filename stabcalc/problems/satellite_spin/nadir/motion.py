"""The full equations of motion of a nadir-pointing satellite, on any orbit."""

import dataclasses
import math
from functools import cache

import numpy as np

from stabcalc.dynamics.instance import Instance, right_hand_side
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.system import System
from stabcalc.expr.elementary import cos, sin
from stabcalc.expr.graph import ZERO, symbols
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array
from stabcalc.physics import rigid, torques
from stabcalc.physics.attitude import ECCENTRICITY, ORBIT_RATE, Body, Situation
from stabcalc.physics.vectors import AXES, NULL, Frame, Vector
from stabcalc.problems.satellite_spin.motion import LOOP_BANDWIDTH, LOOP_NOTE, in_users_axes, released_state
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir

X, Y, Z = np.eye(3)
_WHEEL, _AERO_STIFFNESS, _FORCED_PITCH, _FORCED_RATE = symbols("wheel aero_stiffness forced_pitch forced_w_y")


def _drag(situation: Situation) -> torques.Load:
    """The torque depends only on the product of the drag and its arm, so the arm is taken as one."""
    return torques.point_force(-AXES.x, situation.frame.x * -_AERO_STIFFNESS)


@cache
def _body(elliptic: bool, controlled: bool) -> Body:
    eccentricity = ECCENTRICITY if elliptic else ZERO
    return Body(wheel=AXES.y * _WHEEL, loads=_drag, eccentricity=eccentricity, omitted=1 if controlled else None)


def body_of(satellite: Nadir) -> Body:
    """The body in its principal axes, at the heading that is judged."""
    return _body(bool(np.any(satellite.eccentricity)), satellite.controlled)


def _with_loop(situation: Situation) -> torques.Load:
    bandwidth = LOOP_BANDWIDTH * ORBIT_RATE
    return _drag(situation) + torques.pitch_loop(rigid.PRINCIPAL, AXES, rigid.UP, situation.relative_rate, bandwidth)


def parameters_of(satellite: Nadir) -> dict[str, Array]:
    return rigid.body_parameters(satellite.moments, satellite.rate) | {
        ORBIT_RATE.name: satellite.rate,
        ECCENTRICITY.name: satellite.eccentricity,
        _WHEEL.name: satellite.wheel,
        _AERO_STIFFNESS.name: satellite.rate**2 * satellite.aero_stiffness,
    }


def at_steady_motion(satellite: Nadir, assessment: Assessment[object]) -> Instance:
    return Instance.of(body_of(satellite).steady, parameters_of(satellite), satellite.rate.shape)


def _with_forced_pitch(body: Body, system: System) -> System:
    """Append the pitch and the pitch rate of the undisturbed motion, which stays in the orbit's plane."""
    c, s = cos(_FORCED_PITCH), sin(_FORCED_PITCH)
    situation = Situation(Frame(Vector.of(c, 0, s), AXES.y, Vector.of(-s, 0, c)), NULL, ECCENTRICITY)
    acceleration = body.inertia.solve(body.load(situation).torque).y
    forced = {_FORCED_PITCH: _FORCED_RATE - situation.anomaly_rate, _FORCED_RATE: acceleration}
    return System(dict(zip(system.states, system.rates, strict=True)) | forced, integrals=system.integrals)


def attitude_motion(satellite: Nadir, spin: float, damped: bool = False) -> Motion:
    """The motion about one that has the pitch rate `spin`, and no pitch, at periapsis.

    The state is the angular velocity, the vertical and the orbit normal, all in body axes. On an ellipse the true
    anomaly follows them, and then the pitch and pitch rate of the undisturbed motion.
    """
    moments, n, e, h = satellite.moments, float(satellite.rate), float(satellite.eccentricity), float(satellite.wheel)
    (A, B, C), air = moments.tolist(), n * n * float(satellite.aero_stiffness)
    body, parameters, count = body_of(satellite), parameters_of(satellite), 6 if damped else 3
    if satellite.controlled:
        body = dataclasses.replace(body, loads=_with_loop)
    system = _with_forced_pitch(body, body.free_motion(damped)) if e else body.free_motion(damped)
    tail, drifts = [0.0, 0.0, spin] if e else [], not satellite.keeps_heading

    def frame_of(states: Array) -> tuple[Array, Array]:
        return states[:, count : count + 3], states[:, count + 3 : count + 6]

    def disturb(kick: float) -> Array:
        vertical, normal = rigid.tipped_orbit_frame(kick)
        return np.concatenate([*[spin * normal + kick * n * uneven(3)] * (count // 3), vertical, normal, tail])

    def offset(states: Array) -> Array:
        """The departure from the forced pitch motion. A free heading is first turned back to its initial value."""
        vertical, normal = frame_of(states)
        if satellite.free_roll:
            return np.column_stack([states[:, :3] / n - normal, vertical[:, 0], normal[:, 0]])
        pitch, rate = (states[:, -2:-1], states[:, -1:]) if e else (np.zeros((1, 1)), np.full((1, 1), n))
        heading = np.arctan2(normal[:, :1], normal[:, 1:2]) if drifts else np.zeros((1, 1))
        ahead, side = np.cos(heading) * X - np.sin(heading) * Y, np.sin(heading) * X + np.cos(heading) * Y
        forced = np.cos(pitch) * Z - np.sin(pitch) * ahead
        return np.hstack([(states[:, :3] - rate * side) / n, vertical - forced, normal - side])

    def watch(times: Array, states: Array) -> list[Series]:
        vertical, normal = frame_of(states)
        tilt = [Series("tilt", "Tilt", "rad", rigid.angle_between(vertical, Z))] if satellite.release else []
        return [*rigid.orbit_angles(vertical, normal), *tilt, *rigid.body_rates(states)]

    release = np.concatenate([released_state(satellite.release, n, e, count // 3), tail]) if satellite.release else None
    energy = max(n, abs(spin)) ** 2 * (moments.max() + abs(h) / n + abs(air) / n**2)
    motion = Motion(
        rates=right_hand_side(system, {**parameters}),
        steady=np.concatenate([*[spin * Y] * (count // 3), Z, Y, tail]),
        scale=np.array([n] * count + [1.0] * 6 + ([1.0, 1.0, n] if e else [])),
        columns=tuple(state.name for state in system.states),
        disturb=disturb,
        release=release,
        invariants=rigid.scaled_integrals(system, parameters, {"jacobi": energy}),
        watch=watch,
        path=("roll", "pitch"),
        fastest=n * (LOOP_BANDWIDTH / 4 if satellite.controlled else 2) * (1 + 6 * e)
        + abs(h) / math.sqrt(A * C)
        + math.sqrt(abs(air) / min(B, C)),
        offset=offset if e or drifts or satellite.free_roll else None,
        period=2 * math.pi / n if e else None,
        effort=3.0 if e else 1.5,
        notes=(*[rigid.DAMPER_NOTE] * damped, *[LOOP_NOTE] * satellite.controlled),
    )
    return in_users_axes(motion, satellite.judged_axes, count // 3 + 2)


def motion(case: Case[Nadir, NadirDetail], damped: bool) -> Motion:
    return attitude_motion(case.parameters, float(case.parameters.rate), damped)
