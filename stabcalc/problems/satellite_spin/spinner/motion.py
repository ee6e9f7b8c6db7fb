"""The full equations of motion of a spinner."""

import dataclasses
import math

import numpy as np
from msgspec import structs

from stabcalc.dynamics.instance import Instance, right_hand_side
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.system import System
from stabcalc.expr.elementary import atan2, cos, sin, sqrt
from stabcalc.expr.graph import ZERO, Node, symbols
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, stack
from stabcalc.physics import rigid
from stabcalc.physics.attitude import ANOMALY, ECCENTRICITY, ORBIT_RATE, Body, Situation
from stabcalc.physics.vectors import AXES, NULL, Frame, InertiaTensor, Vector
from stabcalc.problems.satellite_spin.nadir import motion as nadir
from stabcalc.problems.satellite_spin.periodic import libration, modes, rotation
from stabcalc.problems.satellite_spin.periodic.locked import Locked
from stabcalc.problems.satellite_spin.spinner.analysis import SpinnerCase, SpinnerDetail
from stabcalc.problems.satellite_spin.spinner.parameters import Regime, Spinner, as_nadir

Y = np.eye(3)[1]
_SPIN, _TURNS = symbols("spin turns")
_AXIS, _MOMENTUM = Vector.named("axis"), Vector.named("momentum")


def _parameters(spinner: Spinner) -> dict[str, Array]:
    """The moments are in the order of the nadir-pointing model, so the axial one is the second."""
    return nadir.parameters_of(as_nadir(spinner)) | {_SPIN.name: spinner.spin, _TURNS.name: spinner.turns}


def _periapsis_spin(spinner: Spinner, detail: SpinnerDetail) -> Array:
    """The inertial rate of a body with three moments at the start, when its x is vertical."""
    if isinstance(detail, Locked):
        return spinner.rate * libration.periapsis_rate(detail.libration, spinner.eccentricity, spinner.turns)
    alpha, mean = modes.pitch_ratio(spinner.moments), spinner.turns - 1
    phase = np.where(alpha > 0, 0.0, np.pi)[..., None]  # it is zero where the axis of lesser moment is vertical
    return np.asarray(
        spinner.rate * (1 + mean * rotation.angle(phase, rotation.log_nome(alpha, mean)[..., None])[1][..., 0])
    )


def _uniform_rotation(e: Node) -> Frame:
    """The orbit's axes, seen from axes that turn uniformly about its normal."""
    root = sqrt(1 - e * e)
    eccentric_anomaly = ANOMALY - 2 * atan2(e * sin(ANOMALY), 1 + root + e * cos(ANOMALY))
    lead = _TURNS * (eccentric_anomaly - e * sin(eccentric_anomaly)) - ANOMALY
    return Frame(Vector.of(cos(lead), 0, sin(lead)), AXES.y, Vector.of(-sin(lead), 0, cos(lead)))


def at_steady_motion(spinner: Spinner, assessment: Assessment[SpinnerDetail]) -> Instance:
    regime, parameters = spinner.regime, _parameters(spinner)
    e = ECCENTRICITY if np.any(spinner.eccentricity) else ZERO
    if regime is Regime.RESTING:
        return nadir.at_steady_motion(as_nadir(spinner), assessment)
    if regime in (Regime.STEADY, Regime.PULSED):
        body = Body(wheel=AXES.y * (rigid.MOMENTS.y * _SPIN), eccentricity=e, omitted=1, symmetric=True)
        return Instance.of(body.steady if e is ZERO else body.periodic, parameters, spinner.rate.shape)
    system = Body(eccentricity=e, nominal=_uniform_rotation(e)).periodic
    if regime is Regime.UNEVEN:
        system = dataclasses.replace(system, period=math.pi / abs(_SPIN - ORBIT_RATE))
    return Instance(system, parameters, stack(0.0, 0.0, 0.0, 0.0, _periapsis_spin(spinner, assessment.detail), 0.0))


def _pointing(axis: Array) -> list[Series]:
    """From the spin axis in the orbit's frame: along track, normal and radial."""
    along, normal, radial = axis.T
    return [
        Series("tilt", "Tilt from the orbit normal", "rad", rigid.angle_between(axis, Y)),
        Series("roll", "Roll", "rad", np.arctan2(radial, np.hypot(along, normal))),
        Series("yaw", "Yaw", "rad", np.arctan2(-along, normal)),
    ]


def _axis_system(e: Node) -> System:
    """An axisymmetric body's axis and angular momentum in the orbit's frame, and on an ellipse the anomaly."""
    (transverse, axial, _), situation = rigid.MOMENTS, Situation(AXES, NULL, e)
    # The part of the tensor that is the same about every axis feels no torque.
    load = situation.gravity(InertiaTensor.axisymmetric(ZERO, axial - transverse, _AXIS))
    turning = AXES.y * situation.anomaly_rate
    rates = rigid.poisson_equations(_AXIS, turning - _MOMENTUM * (1 / transverse))
    rates |= dict(zip(_MOMENTUM, load.torque + _MOMENTUM.cross(turning), strict=True))
    integrals = {"spin": _MOMENTUM.dot(_AXIS), "unit_axis": _AXIS.dot(_AXIS)}
    if e is not ZERO:
        return System(rates | {ANOMALY: situation.anomaly_rate}, integrals=integrals)
    jacobi = _MOMENTUM.dot(_MOMENTUM) / (2 * transverse) - _MOMENTUM.dot(turning) + load.potential
    return System(rates, integrals={"jacobi": jacobi, **integrals})


def _axisymmetric(spinner: Spinner) -> Motion:
    transverse, _, axial = spinner.moments.tolist()
    n, e, momentum = float(spinner.rate), float(spinner.eccentricity), axial * float(spinner.spin)
    system, parameters = _axis_system(ECCENTRICITY if e else ZERO), _parameters(spinner)
    size, tail = abs(momentum) + n * transverse, [0.0] if e else []
    steady, scale = np.concatenate([Y, momentum * Y, tail]), np.array([1.0] * 3 + [size] * 3 + [1.0] * len(tail))

    def disturb(kick: float) -> Array:
        axis = rigid.tipped(Y, kick)
        return np.concatenate([axis, momentum * axis + kick * size * np.cross(axis, uneven(3)), tail])

    def watch(times: Array, states: Array) -> list[Series]:
        axis = states[:, :3]
        nutation = rigid.angle_between(math.copysign(1, momentum) * axis, states[:, 3:6])
        return [*_pointing(axis), *([Series("nutation", "Nutation", "rad", nutation)] if momentum else [])]

    return Motion(
        rates=right_hand_side(system, {**parameters}),
        steady=steady,
        scale=scale,
        columns=tuple(state.name for state in system.states),
        disturb=disturb,
        invariants=rigid.scaled_integrals(system, parameters, {"spin": size, "jacobi": size**2 / transverse}),
        watch=watch,
        path=("yaw", "roll"),
        fastest=size / transverse + n * (1 + 12 * e),
        offset=(lambda states: ((states - steady) / scale)[:, :6]) if e else None,
        period=2 * math.pi / n if e else None,
    )


def _turning(case: SpinnerCase) -> Motion:
    """The nadir-pointing body's equations, about a motion that goes right round."""
    spinner = case.parameters
    n, e, turns = float(spinner.rate), float(spinner.eccentricity), float(spinner.turns)
    whole = nadir.attitude_motion(as_nadir(spinner), float(_periapsis_spin(spinner, case.assessment.detail)))
    (x, y, z), (x_sign, y_sign, z_sign) = spinner.axes.order, spinner.axes.signs
    pace = max(abs(turns), 1.0)
    scale = np.concatenate([[pace * n] * 3, whole.scale[3:]])

    def tilts(states: Array) -> Array:
        """On a circle the phase drifts harmlessly, so only what lies across the spin axis counts."""
        return np.asarray((states / scale)[:, [x, y, 6 + x, 6 + y]])

    def watch(times: Array, states: Array) -> list[Series]:
        vertical, normal = states[:, 3:6], states[:, 6:9]
        series = _pointing(z_sign * np.stack([np.cross(normal, vertical), normal, vertical], axis=1)[:, :, z])
        if e:
            theta = states[:, 9] + np.arctan2(-y_sign * vertical[:, y], x_sign * vertical[:, x])
            series.append(Series("libration", "Libration", "rad", np.angle(np.exp(1j * (theta - turns * n * times)))))
        return [*series, *rigid.body_rates(states)]

    return structs.replace(
        whole,
        scale=scale,
        watch=watch,
        path=("yaw", "roll"),
        fastest=whole.fastest + n * abs(turns - 1),
        offset=whole.offset if e else tilts,
        period=whole.period or math.pi / (n * abs(turns - 1)),
    )


def motion(case: SpinnerCase, damped: bool) -> Motion:
    spinner = case.parameters
    match spinner.regime:
        case Regime.STEADY | Regime.PULSED:
            return _axisymmetric(spinner)
        case Regime.RESTING:
            return nadir.attitude_motion(as_nadir(spinner), float(spinner.rate))
    return _turning(case)
