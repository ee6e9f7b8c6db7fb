"""The steady motion: the stationary point of the potential that lies next to the craft as it is drawn.

A balanced craft is at one already. For any other, the loads that would hold it as drawn are released by degrees, and
the stationary point is followed by continuation. That path can fold although the steady motion exists, because the
undeflected craft may have almost no stiffness about some axis. Newton's method is then started from several attitudes,
with the parts already deflected, and the root that leans least is taken.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.motion import uneven
from stabcalc.numerics import continuation, newton
from stabcalc.numerics.arrays import Array, Numbers, diagonal, norm, outer, take, times
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, REPORTED_PRECISION, ROUNDING
from stabcalc.physics import inertia, rotations
from stabcalc.problems.flexible_spacecraft import potential
from stabcalc.problems.flexible_spacecraft.assembly import Assembly, body, mass_and_damping, slow_rate
from stabcalc.problems.flexible_spacecraft.parameters import TURNING_AXES

MOST_LEAN = np.pi / 4
_EYE = np.eye(3)
_REACH = 0.5  # in the unknowns: about a radian of attitude
_TRIAL_TURN = 0.2  # the Gibbs vector of a trial attitude, which is a turn of 23 degrees
_NEWTON_STEPS = 20
_DESCENT_STEPS, _LONGEST_STEP = 60, 0.1


class Steady(Struct, frozen=True, kw_only=True):
    frame: Array  # the turning frame's axes, as rows in hub axes
    q: Array
    lean: Array  # of the spin axis; on orbit the greater of the vertical's and the normal's
    arrived: Array  # false where the path folded back; the other fields then describe the fold

    @property
    def exists(self) -> Array:
        return np.asarray(self.arrived & (self.lean <= MOST_LEAN + DOUBLE_ROOT_TOLERANCE))


def angle_count(model: str) -> int:
    """Return how many angles set the attitude. A turn about the spin axis changes nothing."""
    return 2 if model == "spin" else 3


def lean(model: str, frame: Array) -> Array:
    angles = np.arctan2(norm(frame * (1 - _EYE)), diagonal(frame))
    return np.asarray(np.maximum(angles[..., 2], angles[..., TURNING_AXES[model]]))


def _unpacked(assembly: Assembly, x: Array) -> tuple[Array, Array]:
    """Split the unknowns, which are the attitude's Gibbs vector and then each coordinate over its size."""
    count = angle_count(assembly.model)
    return x[..., :count] @ _EYE[:count], x[..., count:] * assembly.sizes


def _at(assembly: Assembly, x: Array, arrived: Array) -> Steady:
    gibbs, q = _unpacked(assembly, x.reshape(*arrived.shape, x.shape[-1]))
    frame = rotations.from_gibbs(gibbs)
    return Steady(frame=frame, q=q, lean=lean(assembly.model, frame), arrived=arrived)


def _unbalanced_loads(assembly: Assembly, x: Array) -> tuple[Array, Array]:
    """Return the torque over Ω and the generalised forces, with their Jacobian by the unknowns."""
    count, (gibbs, q) = angle_count(assembly.model), _unpacked(assembly, x)
    frame, at = rotations.from_gibbs(gibbs), body(assembly, q)
    turning = rotations.gibbs_rates(gibbs)[..., :count]
    torque, by_attitude = potential.attitude_derivatives(assembly, frame, at.inertia)
    force, coordinate_derivatives = potential.coordinate_derivatives(assembly, frame, at, q)
    mixed, sizes = potential.mixed(assembly, frame, at.inertia_derivatives()), assembly.sizes[..., None, :]
    jacobian = np.block(
        [
            [(by_attitude @ turning)[..., :count, :], mixed[..., :count, :] * sizes],
            [
                assembly.rate[..., None, None] * mixed.mT @ turning,
                (assembly.stiffness + coordinate_derivatives) * sizes,
            ],
        ]
    )
    return np.concatenate([torque[..., :count], force], axis=-1), jacobian


class _Balance(Struct, frozen=True):
    """The equations of equilibrium, scaled to order one. Its arrays have the shape (designs, unknowns)."""

    assembly: Assembly
    scales: Array  # about the size of the terms of each load
    held: Array  # from 0 for an unknown that its load decides, to 1 for one that is held at zero

    @classmethod
    def of(cls, assembly: Assembly, hold: Numbers) -> "_Balance":
        drawn, count = body(assembly, np.zeros_like(assembly.sizes)), angle_count(assembly.model)
        torque = np.abs(assembly.rate) * np.trace(drawn.inertia, axis1=-2, axis2=-1) + norm(assembly.momentum)
        masses = mass_and_damping(assembly, drawn)[0].diagonal(0, -2, -1)[..., 3 : 3 + assembly.count]
        force = slow_rate(assembly, drawn.inertia)[..., None] ** 2 * masses * assembly.sizes
        stiffness = np.where(hold == 0, 0.0, 2 * hold / np.abs(assembly.rate * torque)[..., None]) * np.ones(count)
        scales = np.concatenate([np.repeat(torque[..., None], count, axis=-1), force], axis=-1)
        held = np.concatenate([1 / (1 + 1 / stiffness), 0 * force], axis=-1)
        return cls(assembly, np.atleast_2d(scales), np.atleast_2d(held))

    def designs(self, rows: Array) -> Assembly:
        return take(self.assembly, rows) if self.assembly.rate.ndim else self.assembly

    def equations(self, rows: Array, x: Array) -> tuple[Array, Array]:
        load, jacobian = _unbalanced_loads(self.designs(rows), x)
        held, weight = self.held[rows], (1 - self.held[rows]) / self.scales[rows]
        # Where the potential is flat and there is no load, a trace of stiffness keeps the craft as it is drawn.
        springs = (held + MARGIN_TOLERANCE)[..., None] * np.eye(x.shape[-1])
        return weight * load + held * x, weight[..., None] * jacobian + springs


def _denoised(load: Array) -> Array:
    return np.where(np.abs(load) > ROUNDING, load, 0.0)


def _by_continuation(balance: _Balance, rows: Array) -> tuple[Array, Array]:
    """Return the end of the path from the craft as drawn for some designs, and whether each path arrived."""
    start = np.zeros_like(balance.scales[rows])
    if not (holding := _denoised(balance.equations(rows, start)[0])).any():
        return start, np.ones(len(rows), dtype=bool)

    def homotopy(some: Array, x: Array, t: Array) -> tuple[Array, Array, Array]:
        load, jacobian = balance.equations(rows[some], x)
        return _denoised(load - (1 - t[:, None]) * holding[some]), jacobian, holding[some]

    x, _, status = continuation.follow(homotopy, start, np.full(len(rows), _REACH), near_fold=REPORTED_PRECISION)
    return x, status == continuation.ARRIVED


def _merit(model: str) -> Callable[[Array], Array]:
    if model == "spin":
        return lambda moments: moments[..., 2]
    return lambda moments: np.minimum(moments[..., 1] - moments[..., 0], moments[..., 0] - moments[..., 2])


def _principal_attitude(assembly: Assembly, q: Array) -> Array:
    """Return the Gibbs vector of the nearest principal axes, with the rotors' momentum counted as more inertia."""
    axis, rate = _EYE[TURNING_AXES[assembly.model]], assembly.rate[..., None, None]
    tensor = body(assembly, q).inertia * np.abs(rate) + np.sign(rate) * outer(assembly.momentum * axis, axis)
    frame = inertia.principal(tensor, _merit(assembly.model))[1].mT
    if assembly.model == "spin":
        return np.asarray(rotations.cross(frame[..., 2, :], _EYE[2]) / (1 + frame[..., 2, 2:]))[..., :2]
    return rotations.to_gibbs(frame)


def _by_newton(balance: _Balance, rows: Array, deflected: Array) -> Array:
    """Return the root that leans least, or NaN, from several attitudes of the craft with its parts `deflected`."""
    assembly, count = balance.designs(rows), angle_count(balance.assembly.model)
    turns = _TRIAL_TURN * np.vstack([np.zeros(count), np.eye(count), -np.eye(count)])
    starts = np.repeat(deflected[None], len(turns) + 1, axis=0)  # (attitude, design, unknown)
    starts[:-1, :, :count] = turns[:, None]
    starts[-1, :, :count] = _principal_attitude(assembly, _unpacked(assembly, deflected)[1])
    owners = np.tile(rows, len(starts))

    def equations(some: Array, x: Array) -> tuple[Array, Array, float]:
        load, jacobian = balance.equations(owners[some], x)
        return np.where(np.abs(load) <= ROUNDING, 0.0, load), jacobian, 1.0

    roots = newton.solve(equations, starts.reshape(len(owners), -1), 1.0, _NEWTON_STEPS).x.reshape(starts.shape)
    nearby = (np.abs(roots) - np.abs(deflected))[..., count:].max(axis=-1, initial=0) < 2 * _REACH
    trials = _at(assembly, roots, nearby)
    leans = np.where(trials.exists, trials.lean, np.inf)
    least = roots[leans.argmin(axis=0), np.arange(len(rows))]
    return np.where(np.isfinite(leans.min(axis=0))[:, None], least, np.nan)


def find(assembly: Assembly, hold: Numbers = 0.0) -> Steady:
    """Find the steady motion. `hold` is a controller's stiffness about each axis, infinite with an integrator."""
    batch, unknowns = assembly.rate.shape, angle_count(assembly.model) + assembly.count
    if assembly.model == "inertial":
        return _at(assembly, np.zeros((*batch, unknowns)), np.ones(batch, dtype=bool))
    balance = _Balance.of(assembly, hold)
    x, arrived = _by_continuation(balance, np.arange(len(balance.scales)))
    if len(rows := np.flatnonzero(~_at(assembly, x, arrived.reshape(batch)).exists)):
        deflected, holds = _by_continuation(_Balance.of(assembly, np.inf), rows)
        if len(rows := rows[holds]):
            roots = _by_newton(balance, rows, deflected[holds])
            solved = np.flatnonzero(np.isfinite(roots[:, 0]))
            x[rows[solved]], arrived[rows[solved]] = roots[solved], True
    return _at(assembly, x, arrived.reshape(batch))


def least_energy(assembly: Assembly) -> Array:
    """Return the frame in which one craft, held rigid, has least potential, by descent from the attitude as drawn."""
    tensor, count = body(assembly, np.zeros_like(assembly.sizes)).inertia, angle_count(assembly.model)
    frame, sign = rotations.from_gibbs(_LONGEST_STEP * uneven(3)), np.sign(assembly.rate) or 1.0
    for _ in range(_DESCENT_STEPS):
        torque, hessian = potential.attitude_derivatives(assembly, frame, tensor)
        axes = frame[:count]
        stiffness, directions = np.linalg.eigh(axes @ (hessian + hessian.T) @ axes.T / 2)
        # This is Newton's step with the Hessian's eigenvalues made positive, so that it leaves a maximum.
        step = (
            -axes.T
            @ directions
            @ (
                directions.T
                @ times(axes, sign * torque)
                / (np.abs(stiffness) + MARGIN_TOLERANCE * np.abs(hessian).max())
            )
        )
        frame = frame @ rotations.from_gibbs(step / 2 / max(1.0, float(norm(step)) / (4 * _LONGEST_STEP)))
    return frame
