"""A motion in the user's own body axes."""

from collections.abc import Sequence

import numpy as np
from msgspec import structs

from stabcalc.dynamics.motion import Motion, Series
from stabcalc.numerics.arrays import Array
from stabcalc.physics import rigid
from stabcalc.problems.common.axes import Axes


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
