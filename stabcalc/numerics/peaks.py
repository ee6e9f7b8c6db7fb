"""The greatest value of a smooth function, from its samples."""

import numpy as np

from stabcalc.numerics.arrays import Array, ratio


def greatest(samples: Array) -> Array:
    """The maximum over the last axis of equally spaced samples, with a parabola through each interior peak."""
    before, here, after = samples[..., :-2], samples[..., 1:-1], samples[..., 2:]
    is_peak = (here >= before) & (here >= after)
    rise = np.where(is_peak, ratio((after - before) ** 2, 8 * (2 * here - before - after)), 0.0)
    return np.asarray(np.maximum((here + rise).max(axis=-1), samples.max(axis=-1)))
