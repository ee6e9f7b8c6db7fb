"""The steady motion: the stationary point of the potential that lies next to the craft as it is drawn.

A balanced craft is at one already. For any other, the loads that would hold it as drawn are let go by degrees, and
the stationary point is followed all the way.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.motion import uneven
from stabcalc.numerics import continuation
from stabcalc.numerics.arrays import Array, norm, outer, take, times
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, REPORTED_PRECISION, ROUNDING
from stabcalc.physics import inertia, rotations
from stabcalc.physics.rigid import angle_between
from stabcalc.problems.flexible_spacecraft import potential
from stabcalc.problems.flexible_spacecraft.assembly import Assembly, body, pace
from stabcalc.problems.flexible_spacecraft.parameters import TURNING_AXES

MOST_LEAN = np.pi / 4
_EYE = np.eye(3)
_REACH = 0.5  # in the unknowns: about a radian of attitude
_ASKEW = 0.02  # of a Gibbs vector, beyond which the principal axes are another place to start from
_DESCENT_STEPS, _LONGEST_STEP = 60, 0.1


class Steady(Struct, frozen=True, kw_only=True):
    frame: Array  # the turning frame's axes, as rows in hub axes
    q: Array
    lean: Array  # of the spin axis; on orbit the greater of the vertical's and the normal's
    arrived: Array  # false where the path turned back; the rest is then where it did

    @property
    def found(self) -> Array:
        return np.asarray(self.arrived & (self.lean <= MOST_LEAN + DOUBLE_ROOT_TOLERANCE))


def turns(model: str) -> int:
    """How many angles set the attitude. A turn about the spin axis changes nothing."""
    return 2 if model == "spin" else 3


def lean(model: str, frame: Array) -> Array:
    return np.asarray(np.max([angle_between(frame[..., i, :], _EYE[i]) for i in {2, TURNING_AXES[model]}], axis=0))


def _unpacked(assembly: Assembly, x: Array) -> tuple[Array, Array]:
    """The unknowns are the attitude's Gibbs vector, then each coordinate over its size."""
    count = turns(assembly.model)
    return x[..., :count] @ _EYE[:count], x[..., count:] * assembly.sizes


def _balance(assembly: Assembly, x: Array) -> tuple[Array, Array]:
    """The unbalanced loads, and their Jacobian."""
    count, (gibbs, q) = turns(assembly.model), _unpacked(assembly, x)
    frame, at = rotations.from_gibbs(gibbs), body(assembly, q)
    turning = rotations.gibbs_rates(gibbs)[..., :count]
    torque, torque_slope = potential.by_turn(assembly, frame, at.inertia)
    force, force_slope = potential.by_parts(assembly, frame, at, q)
    cross_slope, sizes = potential.mixed(assembly, frame, at.inertia_slopes()), assembly.sizes[..., None, :]
    jacobian = np.block(
        [
            [(torque_slope @ turning)[..., :count, :], cross_slope[..., :count, :] * sizes],
            [assembly.rate[..., None, None] * cross_slope.mT @ turning, (assembly.stiffness + force_slope) * sizes],
        ]
    )
    return np.concatenate([torque[..., :count], force], axis=-1), jacobian


def _terms(assembly: Assembly) -> Array:
    """About the size of each load's terms."""
    drawn = body(assembly, np.zeros_like(assembly.sizes))
    torque = np.abs(assembly.rate) * np.trace(drawn.inertia, axis1=-2, axis2=-1) + norm(assembly.momentum)
    masses = np.einsum("...p,...pik,...pik->...k", drawn.mass, drawn.motion, drawn.motion)
    force = pace(assembly, drawn.inertia)[..., None] ** 2 * masses * assembly.sizes
    return np.concatenate([np.repeat(torque[..., None], turns(assembly.model), axis=-1), force], axis=-1)


def _followed(assembly: Assembly, start: Array, terms: Array) -> tuple[Array, Array]:
    """The end of the path from each start, and whether it arrived. These arrays have a batch axis."""

    def loads(rows: Array, x: Array) -> tuple[Array, Array]:
        load, jacobian = _balance(take(assembly, rows) if assembly.rate.ndim else assembly, x)
        return load / terms[rows], jacobian / terms[rows, :, None]

    def audible(load: Array) -> Array:
        return np.where(np.abs(load) > ROUNDING, load, 0.0)

    def system(rows: Array, x: Array, t: Array) -> tuple[Array, Array, Array]:
        load, jacobian = loads(rows, x)
        # Where the potential is flat and there is no load, the trace of stiffness keeps the craft as it is drawn.
        return (
            audible(load - (1 - t[:, None]) * held[rows]),
            jacobian + MARGIN_TOLERANCE * np.eye(x.shape[-1]),
            held[rows],
        )

    held = audible(loads(np.arange(len(start)), start)[0])
    if not held.any():
        return start, np.ones(len(start), dtype=bool)
    x, _, status = continuation.follow(system, start, np.full(len(start), _REACH), near_fold=REPORTED_PRECISION)
    return x, status == continuation.ARRIVED


def _merit(model: str) -> Callable[[Array], Array]:
    if model == "spin":
        return lambda moments: moments[..., 2]
    return lambda moments: np.minimum(moments[..., 1] - moments[..., 0], moments[..., 0] - moments[..., 2])


def _principal_start(assembly: Assembly) -> Array:
    """The nearest principal axes of the craft as drawn, with the rotors' momentum counted as more inertia."""
    axis, rate = _EYE[TURNING_AXES[assembly.model]], assembly.rate[..., None, None]
    tensor = body(assembly, np.zeros_like(assembly.sizes)).inertia * np.abs(rate)
    tensor = tensor + np.sign(rate) * outer(assembly.momentum * axis, axis)
    frame = inertia.principal(tensor, _merit(assembly.model))[1].mT
    if assembly.model == "spin":
        gibbs = rotations.cross(frame[..., 2, :], _EYE[2]) / (1 + frame[..., 2, 2:])
    else:
        gibbs = rotations.to_gibbs(frame)
    return np.concatenate([gibbs[..., : turns(assembly.model)], np.zeros_like(assembly.sizes)], axis=-1)


def _at(assembly: Assembly, x: Array, arrived: Array) -> Steady:
    gibbs, q = _unpacked(assembly, x.reshape(*assembly.rate.shape, -1))
    frame = rotations.from_gibbs(gibbs)
    return Steady(frame=frame, q=q, lean=lean(assembly.model, frame), arrived=arrived.reshape(assembly.rate.shape))


def find(assembly: Assembly) -> Steady:
    terms = np.atleast_2d(_terms(assembly))
    x, arrived = _followed(assembly, np.zeros_like(terms), terms)
    # With two moments nearly equal the attitude as drawn has no stiffness, and no path may start from it.
    failed = np.atleast_1d(~_at(assembly, x, arrived).found)
    start = np.atleast_2d(_principal_start(assembly)) if failed.any() else x
    if len(rows := np.flatnonzero(failed & (norm(start) > _ASKEW))):
        lost = take(assembly, rows) if assembly.rate.ndim else assembly
        other, there = _followed(lost, start[rows], terms[rows])
        better = np.atleast_1d(_at(lost, other, there).found)
        x[rows[better]], arrived[rows[better]] = other[better], True
    return _at(assembly, x, arrived)


def least_energy(assembly: Assembly) -> Array:
    """The frame in which one craft, held rigid, has least potential: downhill from the attitude as drawn."""
    tensor, count = body(assembly, np.zeros_like(assembly.sizes)).inertia, turns(assembly.model)
    frame, sign = rotations.from_gibbs(_LONGEST_STEP * uneven(3)), np.sign(assembly.rate) or 1.0
    for _ in range(_DESCENT_STEPS):
        torque, slope = potential.by_turn(assembly, frame, tensor)
        axes = frame[:count]
        stiffness, ways = np.linalg.eigh(axes @ (slope + slope.T) @ axes.T / 2)
        # Newton's step, but away from a maximum.
        step = (
            -axes.T
            @ ways
            @ (ways.T @ times(axes, sign * torque) / (np.abs(stiffness) + MARGIN_TOLERANCE * np.abs(slope).max()))
        )
        frame = frame @ rotations.from_gibbs(step / 2 / max(1.0, float(norm(step)) / (4 * _LONGEST_STEP)))
    return frame
