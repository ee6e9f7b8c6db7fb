"""What the satellites' motions share: the state at a release, and the user's own body axes."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec import structs

from stabcalc.dynamics.motion import Motion, Series
from stabcalc.numerics.arrays import Array
from stabcalc.physics import rigid
from stabcalc.problems.common.axes import Axes
from stabcalc.problems.satellite_spin.environment.parameters import TipOff

LOOP_BANDWIDTH = 20  # orbit rates
LOOP_NOTE = f"In this run a critically damped loop holds pitch, with a bandwidth of {LOOP_BANDWIDTH} orbit rates."


def released_state(release: TipOff, n: float, e: float, spins: int) -> Array:
    """That many angular velocities, the body's and a damper's, then the vertical and the orbit normal, at periapsis."""
    (cr, cp, cy), (sr, sp, sy) = np.cos(release.angles), np.sin(release.angles)
    vertical = np.array([-sp, cp * sr, cp * cr])
    normal = np.array([sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr])
    frame_rate = n * math.sqrt(1 + e) / (1 - e) ** 1.5
    return np.concatenate([*[release.rates + frame_rate * normal] * spins, vertical, normal])


def in_users_axes(motion: Motion, axes: Axes, vectors: int) -> Motion:
    """Relabel a motion whose state starts with this many vectors in the model's axes, the angular velocity first."""
    if axes == Axes():
        return motion
    rest = range(3 * vectors, len(motion.steady))
    order = np.array([3 * vector + axis for vector in range(vectors) for axis in axes.order] + list(rest))
    signs, back = np.array(list(axes.signs) * vectors + [1] * len(rest)), np.argsort(order)
    watch, offset, ending = motion.watch, motion.offset, motion.ending

    def model(states: Array) -> Array:
        return np.asarray(states[..., order] * signs)

    def user(states: Array | Sequence[float]) -> Array:
        return np.asarray((signs * states)[..., back])

    def watched(times: Array, states: Array) -> list[Series]:
        angles = [series for series in watch(times, model(states)) if series.unit == "rad"] if watch else []
        return [*angles, *rigid.body_rates(states)]

    return structs.replace(
        motion,
        rates=lambda t, state: user(motion.rates(t, model(np.array(state)).tolist())),
        steady=user(motion.steady),
        scale=motion.scale[back],
        disturb=lambda kick: user(motion.disturb(kick)),
        release=None if motion.release is None else user(motion.release),
        invariants=lambda states: motion.invariants(model(states)),
        watch=watched,
        offset=(lambda states: offset(model(states))) if offset else None,
        ending=(lambda state: ending(model(state))) if ending else None,
    )
