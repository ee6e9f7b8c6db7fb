"""Moments of inertia: which ones a body can have, and the principal ones of a tensor."""

from itertools import permutations

import numpy as np

from stabcalc.mechanics.arrays import Array, defined, finite, unstack

ROUNDING = 1e-9  # moments this close, relatively, count as equal
_ORDERS = np.array(list(permutations(range(3))))


def impossible(moments: Array) -> Array:
    """Where one moment exceeds the sum of the others. A flat plate, on the limit, is possible."""
    a, b, c = unstack(moments * (1 + ROUNDING))
    x, y, z = unstack(moments)
    bad: Array = (x > b + c) | (y > a + c) | (z > a + b) | (x <= 0) | (y <= 0) | (z <= 0)
    return bad


def differ(a: Array, b: Array) -> Array:
    apart: Array = np.abs(a - b) > ROUNDING * np.abs(a)
    return apart


def principal(tensor: Array) -> tuple[Array, Array, Array]:
    """The principal moments in the order of the nearest body axes, the axes as columns, and their angles from those."""
    moments, axes = np.linalg.eigh(finite(tensor))
    # Equal moments share a plane of principal axes, and a body axis is as near as it is to that plane.
    apart = differ(moments[..., :, None], moments[..., None, :])
    off = axes**2 @ apart
    best = _ORDERS[off[..., np.arange(3), _ORDERS].sum(axis=-1).argmin(axis=-1)]
    angles = np.arcsin(np.sqrt(np.minimum(np.take_along_axis(off, best[..., None], axis=-1)[..., 0], 1)))
    known = defined(tensor)[..., None]
    axes = np.take_along_axis(axes, best[..., None, :], axis=-1)
    axes = axes * np.where(np.diagonal(axes, axis1=-2, axis2=-1) < 0, -1, 1)[..., None, :]
    return np.where(known, np.take_along_axis(moments, best, axis=-1), np.nan), axes, angles
