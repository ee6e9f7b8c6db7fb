"""A search for all the equilibria in a box, by Newton's method from many starts.

It cannot prove that it found them all.
"""

import numpy as np
from msgspec import structs

from stabcalc.dynamics import equilibria
from stabcalc.dynamics.instance import Instance
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, solve, take
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE

STARTS = 1024
_WHOLE_STEPS = 16
_LONGEST_STEP = 0.1  # of the box


def spread_points(count: int, dimensions: int) -> Array:
    """Points of low discrepancy in the unit cube, the centre first: Kronecker's sequence of the roots of primes."""
    primes = [n for n in range(2, 30 * dimensions) if all(n % k for k in range(2, int(n**0.5) + 1))][:dimensions]
    return np.asarray((0.5 + np.arange(count)[:, None] * np.sqrt(primes)) % 1)


def _distinct(x: Array, tolerance: Array) -> list[int]:
    """One row of each cluster, the best known first."""
    waiting, kept = np.argsort(tolerance.sum(axis=-1), kind="stable"), []
    while len(waiting):
        kept.append(int(first := waiting[0]))
        waiting = waiting[(np.abs(x[waiting] - x[first]) > tolerance[waiting] + tolerance[first]).any(axis=-1)]
    return kept


def _approached(instance: Instance, x: Array, width: Array) -> Array:
    """Move the starts by whole Newton steps of limited length.

    Those follow a curved valley, such as a corotation circle, along which the damped iteration would only creep.
    """
    unknowns, residual, jacobian = equilibria.balance(instance)
    for _ in range(_WHOLE_STEPS):
        value, derivative = instance.at(unknowns, x, residual, jacobian)
        step = -solve(derivative, value)
        length = np.fmax.reduce(np.abs(step) / (_LONGEST_STEP * width), axis=-1, initial=1.0, keepdims=True)
        x = np.where(np.isfinite(step).all(axis=-1, keepdims=True), x + step / length, x)
    return x


def _found_from(instance: Instance, starts: Array, low: Array, high: Array) -> newton.Root:
    many, count = take(instance, np.zeros(len(starts), dtype=int)), len(low)
    near = many.near.copy()
    near[:, :count] = np.where(np.isnan(starts), near[:, :count], starts)
    moved = np.arange(len(near)) % 8 > 0  # the others keep their places, for roots that whole steps would jump over
    near[moved, :count] = _approached(take(many, moved), near[moved, :count], high - low)
    root = equilibria.find(structs.replace(many, near=near))
    x, slack = root.x[:, :count], MARGIN_TOLERANCE * (high - low)
    return take(root, root.converged & ~((x < low - slack) | (x > high + slack)).any(axis=-1))


def _merged(width: Array, *roots: newton.Root) -> newton.Root:
    root = newton.Root(np.vstack([each.x for each in roots]), np.vstack([each.uncertainty for each in roots]))
    x, uncertainty = root.x[:, : len(width)], root.uncertainty[:, : len(width)]
    tolerance = DOUBLE_ROOT_TOLERANCE * np.where(np.isnan(width), np.abs(x), width) + 16 * uncertainty
    return take(root, np.array(_distinct(x, tolerance), dtype=int))


def search(instance: Instance, low: Array, high: Array, starts: int = STARTS) -> newton.Root:
    """The equilibria of a batch of one design that lie in the box, a row each, in ascending order.

    `low` and `high` bound each unknown of `equilibria.balance`. One whose bounds are NaN starts from `near`, and may
    end anywhere. The `starts` are spread over the box. Half as many again then lie around the equilibria found, at
    distances over four decades, since a close neighbour has a small basin.
    """
    count, width = len(low), high - low
    root = _merged(width, _found_from(instance, low + width * spread_points(starts, count), low, high))
    if len(root.x):
        points = spread_points(starts // 2, count + 1)
        centres = root.x[np.arange(len(points)) % len(root.x), :count]
        around = centres + width * (points[:, 1:] - 0.5) * 10 ** (-4 * points[:, :1])
        root = _merged(width, root, _found_from(instance, around, low, high))
    rounded = np.round(root.x[:, :count] / (DOUBLE_ROOT_TOLERANCE * np.where(width > 0, width, 1.0)))
    return take(root, np.lexsort(rounded.T[::-1]))
