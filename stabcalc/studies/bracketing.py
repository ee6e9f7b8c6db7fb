"""Where, between samples along a line, a verdict may change unseen. Each function marks the intervals."""

import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE


def crosses(margin: Array) -> Array:
    return np.asarray(np.sign(margin[:-1]) * np.sign(margin[1:]) < 0)


def dips(x: Array, margin: Array) -> Array:
    """Where a margin turns back, and is steep enough to have reached zero on the way."""
    suspect = np.zeros(len(x) - 1, dtype=bool)
    size, width = np.abs(margin), np.diff(x)
    nonzero, derivative = size > 0, np.diff(size) / width
    reach = 2 * np.maximum(-derivative[:-1], derivative[1:]) * np.maximum(width[:-1], width[1:])
    turns = (derivative[:-1] < 0) & (derivative[1:] >= 0) & (size[1:-1] < reach) & nonzero[1:-1]
    suspect[:-1] |= turns
    suspect[1:] |= turns
    # A dip in the first or the last interval shows only as a margin that runs down towards that end.
    if len(x) > 2:
        suspect[0] |= nonzero[0] and size[0] < 2 * derivative[1] * width[0]
        suspect[-1] |= nonzero[-1] and size[-1] < -2 * derivative[-2] * width[-1]
    return suspect


def zero(x: Array, margin: Array, interval: Array, level: Array) -> tuple[Array, Array]:
    """Where the margin reaches `level` in each of these intervals, and about how far that may be out.

    The chord is set beside the parabola through a third sample, the nearer of the interval's two neighbours.
    """
    last = len(x) - 1
    before, after = np.maximum(interval - 1, 0), np.minimum(interval + 2, last)
    nearer_before = x[interval] - x[before] < x[after] - x[interval + 1]
    third = np.where((interval > 0) & (nearer_before | (interval + 1 == last)), before, after)
    (x0, x1, x2), (f0, f1, f2) = (
        (x[i] for i in (interval, interval + 1, third)),
        margin[[interval, interval + 1, third]] - level,
    )
    derivative = (x1 - x0) / (f1 - f0)
    correction = f0 * f1 * ((x2 - x1) / (f2 - f1) - derivative) / (f2 - f0)
    return x0 - f0 * derivative + correction, np.abs(correction)


def whole_numbers(winding: Array, highest: float) -> tuple[Array, Array]:
    """The first and the last whole number, of size `highest` at most, that a winding passes in each interval.

    Where the last is below the first it passes none. One that a sample is locked on is not passed.
    """
    low, high = np.minimum(winding[:-1], winding[1:]), np.maximum(winding[:-1], winding[1:])
    return np.maximum(np.ceil(low + DOUBLE_ROOT_TOLERANCE / 10), -highest), np.minimum(
        np.floor(high - DOUBLE_ROOT_TOLERANCE / 10), highest
    )


def grazes(x: Array, winding: Array) -> Array:
    """Where a winding turns back so near a whole number that it may have touched it."""
    whole = np.round(winding)
    off = np.where(np.abs(winding - whole) < DOUBLE_ROOT_TOLERANCE, 0.0, winding - whole)
    one_side = (whole[:-1] == whole[1:]) & (off[:-1] * off[1:] > 0)
    beside = np.concatenate([[True], one_side, [True]])
    return np.asarray(dips(x, off) & one_side & (beside[:-2] | beside[2:]) & _near_a_turn(winding))


def _near_a_turn(values: Array) -> Array:
    turns = np.diff(np.sign(np.diff(values))) != 0
    return np.asarray(np.concatenate([[True], turns]) | np.concatenate([turns, [True]]))
