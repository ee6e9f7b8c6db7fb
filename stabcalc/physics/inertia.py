"""Moments of inertia: which ones a body can have, and the principal ones of a tensor."""

from collections.abc import Callable
from itertools import permutations

import numpy as np

from stabcalc.numerics.arrays import Array, defined, finite, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, REPORTED_PRECISION

_ORDERS = np.array(list(permutations(range(3))))


def impossible(moments: Array) -> Array:
    """Tell where one moment exceeds the sum of the others. A flat plate, on the limit, is possible."""
    a, b, c = unstack(moments * (1 + MARGIN_TOLERANCE))
    x, y, z = unstack(moments)
    bad: Array = (x > b + c) | (y > a + c) | (z > a + b) | (x <= 0) | (y <= 0) | (z <= 0)
    return bad


def differ(a: Array, b: Array, band: float = MARGIN_TOLERANCE) -> Array:
    apart: Array = np.abs(a - b) > band * np.abs(a)
    return apart


def principal(tensor: Array, merit: Callable[[Array], Array] | None = None) -> tuple[Array, Array, Array]:
    """The principal moments in the order of the nearest body axes, the axes as columns, and their angles from those.

    Where several orders are as near, `merit` chooses. It scores the six orders of the moments, on the axis before last.
    """
    moments, axes = np.linalg.eigh(finite(tensor))

    def off(band: float) -> Array:
        """sin² of the angle from each body axis to each principal one. Moments within the band share a plane of
        principal axes, and a body axis is as near as it is to that plane."""
        return np.asarray(axes**2 @ differ(moments[..., :, None], moments[..., None, :], band))

    distances = off(MARGIN_TOLERANCE)[..., np.arange(3), _ORDERS].sum(axis=-1)
    tied = distances <= distances.min(axis=-1, keepdims=True) + MARGIN_TOLERANCE
    if merit and np.any(tied.sum(axis=-1) > 1):
        distances = np.where(tied, -np.nan_to_num(merit(moments[..., _ORDERS])), np.inf)
    best = _ORDERS[distances.argmin(axis=-1)]
    # No tensor is known so well that the direction of an axis between two nearly equal moments means anything.
    angles = np.arcsin(
        np.sqrt(np.minimum(np.take_along_axis(off(REPORTED_PRECISION), best[..., None], axis=-1)[..., 0], 1))
    )
    axes = np.take_along_axis(axes, best[..., None, :], axis=-1)
    axes = axes * np.where(np.diagonal(axes, axis1=-2, axis2=-1) < 0, -1, 1)[..., None, :]
    return np.where(defined(tensor)[..., None], np.take_along_axis(moments, best, axis=-1), np.nan), axes, angles
