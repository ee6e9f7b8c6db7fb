"""The full equations of motion of a spinner."""

import math

import numpy as np
from msgspec import structs

from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.numerics.arrays import Array, dot
from stabcalc.physics import rigid
from stabcalc.problems.satellite_spin.nadir.motion import attitude_motion
from stabcalc.problems.satellite_spin.periodic import libration, modes, rotation
from stabcalc.problems.satellite_spin.periodic.locked import Locked
from stabcalc.problems.satellite_spin.spinner.analysis import SpinnerCase
from stabcalc.problems.satellite_spin.spinner.parameters import Regime, Spinner, as_nadir

Y = np.eye(3)[1]


def _pointing(axis: Array) -> list[Series]:
    """From the spin axis in the orbit's frame: along track, normal and radial."""
    along, normal, radial = axis.T
    return [
        Series("tilt", "Tilt from the orbit normal", "rad", rigid.angle_between(axis, Y)),
        Series("roll", "Roll", "rad", np.arctan2(radial, np.hypot(along, normal))),
        Series("yaw", "Yaw", "rad", np.arctan2(-along, normal)),
    ]


def _axisymmetric(spinner: Spinner) -> Motion:
    """The state is the body's axis and its angular momentum, in the orbit's frame, and on an ellipse the anomaly."""
    transverse, _, axial = spinner.moments.tolist()
    n, e, momentum = float(spinner.rate), float(spinner.eccentricity), axial * float(spinner.spin)
    mean_gravity_gradient, size, tail = (
        3 * n * n * (axial - transverse),
        abs(momentum) + n * transverse,
        [0.0] if e else [],
    )
    steady, scale = np.concatenate([Y, momentum * Y, tail]), np.array([1.0] * 3 + [size] * 3 + [1.0] * len(tail))

    def rates(t: float, state: list[float]) -> list[float]:
        x, y, z, u, v, w = state[:6]
        near = (1 + e * math.cos(state[-1])) / (1 - e * e) if e else 1.0  # semi-major axis over distance
        gravity_gradient, rate = mean_gravity_gradient * near**3, n * near**2 * math.sqrt(1 - e * e)
        p, q, r = u / transverse, v / transverse - rate, w / transverse
        turning = [
            q * z - r * y,
            r * x - p * z,
            p * y - q * x,
            -rate * w - gravity_gradient * z * y,
            gravity_gradient * z * x,
            rate * u,
        ]
        return [*turning, rate] if e else turning

    def disturb(kick: float) -> Array:
        axis = rigid.tipped(Y, kick)
        return np.concatenate([axis, momentum * axis + kick * size * np.cross(axis, uneven(3)), tail])

    def invariants(states: Array) -> dict[str, Array]:
        axis, H = states[:, :3], states[:, 3:6]
        jacobi = dot(H, H) / (2 * transverse) - n * H[:, 1] + mean_gravity_gradient / 2 * axis[:, 2] ** 2
        always = {"spin": dot(H, axis) / size, "unit_axis": dot(axis, axis)}
        return always if e else {"jacobi": jacobi * transverse / size**2, **always}

    def watch(times: Array, states: Array) -> list[Series]:
        axis = states[:, :3]
        nutation = rigid.angle_between(math.copysign(1, momentum) * axis, states[:, 3:6])
        return [*_pointing(axis), *([Series("nutation", "Nutation", "rad", nutation)] if momentum else [])]

    columns = tuple(f"{name}_{axis}" for name in ("axis", "momentum") for axis in "xyz")
    return Motion(
        rates=rates,
        steady=steady,
        scale=scale,
        columns=(*columns, "anomaly") if e else columns,
        disturb=disturb,
        invariants=invariants,
        watch=watch,
        path=("yaw", "roll"),
        fastest=size / transverse + n * (1 + 12 * e),
        offset=(lambda states: ((states - steady) / scale)[:, :6]) if e else None,
        period=2 * math.pi / n if e else None,
    )


def _pitch_slope(case: SpinnerCase) -> float:
    """The rate at which x leaves the vertical at the start, over the orbit's rate there."""
    spinner, detail = case.parameters, case.assessment.detail
    if isinstance(detail, Locked):
        return libration.pitch_slope(detail.libration, float(spinner.eccentricity), float(spinner.turns))
    alpha, mean = modes.pitch_ratio(spinner.moments), spinner.turns - 1
    phase = np.array([0.0 if alpha > 0 else np.pi])  # it is zero where the axis of lesser moment is vertical
    return float(mean * rotation.angle(phase, rotation.log_nome(alpha, mean)[None])[1][0])


def _turning(case: SpinnerCase) -> Motion:
    """The nadir-pointing body's equations, about a motion that goes right round."""
    spinner = case.parameters
    n, e, turns = float(spinner.rate), float(spinner.eccentricity), float(spinner.turns)
    whole = attitude_motion(as_nadir(spinner), damped=False, pitch_slope=_pitch_slope(case))
    (x, y, z), (x_sign, y_sign, z_sign) = spinner.axes.order, spinner.axes.signs
    pace = max(abs(turns), 1.0)
    scale = np.concatenate([[pace * n] * 3, whole.scale[3:]])

    def tilts(states: Array) -> Array:
        """On a circle the phase drifts harmlessly, so only what lies across the spin axis counts."""
        return np.asarray((states / scale)[:, [x, y, 6 + x, 6 + y]])

    def invariants(states: Array) -> dict[str, Array]:
        found = whole.invariants(states)
        return found if e else found | {"jacobi": found["jacobi"] / pace**2}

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
        invariants=invariants,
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
            return attitude_motion(as_nadir(spinner), damped=False)
    return _turning(case)
