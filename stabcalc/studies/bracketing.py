"""Tests for the intervals between samples along a line in which the verdict may change unseen."""

import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE


def crosses(margin: Array) -> Array:
    return np.asarray(np.sign(margin[:-1]) * np.sign(margin[1:]) < 0)


def dips(x: Array, margin: Array) -> Array:
    """Mark the intervals in which a margin has a local minimum, and is steep enough to have reached zero."""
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
    """Estimate where the margin reaches `level` in each of these intervals, and the error of that estimate.

    The method is inverse quadratic interpolation (Brent, Algorithms for Minimization without Derivatives, 1973, ch. 4)
    through the interval's ends and its nearer neighbour. The error is the difference from the secant's estimate.
    `x` and `margin` have an entry for each sample, and `interval` and `level` one for each estimate.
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
    """Return the first and last integers, at most `highest` in size, that a winding passes in each interval.

    Where the last is below the first it passes none. One that a sample is locked on is not passed.
    """
    low, high = np.minimum(winding[:-1], winding[1:]), np.maximum(winding[:-1], winding[1:])
    return np.maximum(np.ceil(low + DOUBLE_ROOT_TOLERANCE / 10), -highest), np.minimum(
        np.floor(high - DOUBLE_ROOT_TOLERANCE / 10), highest
    )


def grazes(x: Array, winding: Array) -> Array:
    """Mark the intervals in which a winding number has an extremum so near an integer that it may touch it."""
    whole = np.round(winding)
    off = np.where(np.abs(winding - whole) < DOUBLE_ROOT_TOLERANCE, 0.0, winding - whole)
    one_side = (whole[:-1] == whole[1:]) & (off[:-1] * off[1:] > 0)
    beside = np.concatenate([[True], one_side, [True]])
    return np.asarray(dips(x, off) & one_side & (beside[:-2] | beside[2:]) & _near_a_turn(winding))


def _near_a_turn(values: Array) -> Array:
    turns = np.diff(np.sign(np.diff(values))) != 0
    return np.asarray(np.concatenate([[True], turns]) | np.concatenate([turns, [True]]))
