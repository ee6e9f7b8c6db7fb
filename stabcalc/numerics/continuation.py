"""Follow a root of F(x, t) = 0 from t = 0 to t = 1, for many systems at once."""

from collections.abc import Callable

import numpy as np

from stabcalc.numerics.arrays import Array, dot, norm, solve, stack
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, EPSILON

ARRIVED, FOLDED, STALLED = range(3)
MOST_STEPS = 160
MOST_SETBACKS = 40  # rejected steps on one path
MOST_CORRECTIONS = 12
# At a fold the root is double, so rounding alone moves it by about this share of the reach.
_FOLD_NOISE = DOUBLE_ROOT_TOLERANCE / 10
_LEAST_STRIDE = 50 * EPSILON  # as a share of t: a shorter step hardly changes it
_AT_THE_FOLD = 1e-12  # as a share of t: so near that even the end of the path could not lie before it

# From the rows of the batch, their x and their t, to F, ∂F/∂x and ∂F/∂t.
System = Callable[[Array, Array, Array], tuple[Array, Array, Array]]


def _newton(residual: Array, jacobian: Array, drive: Array) -> tuple[Array, Array]:
    """Newton's step and dx/dt, from one factorisation. They are NaN where the Jacobian is singular."""
    try:
        both = np.linalg.solve(jacobian, -stack(residual, drive))
    except np.linalg.LinAlgError:
        return solve(jacobian, -residual), solve(jacobian, -drive)
    return both[..., 0], both[..., 1]


def correct(system: System, rows: Array, x: Array, t: Array, reach: Array) -> tuple[Array, Array]:
    """Newton's method at fixed t: the root and dx/dt there, or NaN where it does not converge briskly."""
    x, tangent = x.copy(), np.full_like(x, np.nan)
    live, last = np.arange(len(rows)), np.full(len(rows), np.inf)
    for _ in range(MOST_CORRECTIONS):
        step, slope = _newton(*system(rows[live], x[live], t[live]))
        x[live] += step
        size = norm(step) / reach[live]
        settled = (size <= CONVERGED) | ((size <= _FOLD_NOISE) & (size > last / 2))
        tangent[live[settled]] = slope[settled]
        going = ~settled & (size < last)
        live, last = live[going], size[going]
        if not len(live):
            break
    return np.where(np.isnan(tangent), np.nan, x), tangent


def follow(
    system: System, start: Array, reach: Array, near_fold: float = DOUBLE_ROOT_TOLERANCE
) -> tuple[Array, Array, Array]:
    """The last root, the t at which it stands, and whether each row ARRIVED, FOLDED back or STALLED.

    `reach` is the distance in x over which F may change its character. A step is kept only when it stays near
    its prediction and keeps its direction, so the path does not hop to another branch. A fold is known
    to `near_fold`, as a share of t.
    """
    count = len(start)
    x, t, stride, setbacks = start.copy(), np.zeros(count), np.ones(count), np.zeros(count)
    live, status, fold = np.arange(count), np.full(count, STALLED), np.full(count, np.inf)
    _, tangent = _newton(*system(live, x, t))
    live = live[np.isfinite(tangent).all(axis=-1)]
    for _ in range(MOST_STEPS):
        if not len(live):
            break
        speed, left = norm(tangent[live]), 1 - t[live]
        max_step = 0.25 * np.maximum(reach[live], norm(x[live] - start[live]) / 4)
        step = np.minimum.reduce([stride[live], left, max_step / speed, 0.85 * fold[live]])
        target = np.where(step == left, 1.0, t[live] + step)
        guess = x[live] + step[:, None] * tangent[live]
        root, onward = correct(system, live, guess, target, reach[live])
        near = norm(root - guess) <= 0.55 * step * speed + DOUBLE_ROOT_TOLERANCE * reach[live]
        at_rest = norm(onward - tangent[live]) <= 10 * DOUBLE_ROOT_TOLERANCE * reach[live]
        kept = near & ((dot(onward, tangent[live]) >= 0) | at_rest)
        moved = live[kept]
        x[moved], t[moved], tangent[moved] = root[kept], target[kept], onward[kept]
        stride[live] = step * np.where(kept, 3.0, 0.3)
        # Towards a fold, 1/|dx/dt|² falls to zero along a straight line.
        quickening = (norm(onward[kept]) / speed[kept]) ** 2
        fold[moved] = np.where(quickening > 1.001, step[kept] / (quickening - 1), np.inf)
        ahead = fold[live] / t[live]
        folded = (ahead < _AT_THE_FOLD) | ((ahead < near_fold) & (fold[live] < (1 - t[live]) / 3))
        status[live[folded]] = FOLDED
        status[live[t[live] == 1]] = ARRIVED
        setbacks[live] += ~kept
        hopeful = (stride[live] > _LEAST_STRIDE * t[live]) & (setbacks[live] < MOST_SETBACKS)
        live = live[(status[live] == STALLED) & hopeful]
    status[(status == STALLED) & (fold < DOUBLE_ROOT_TOLERANCE * t)] = FOLDED
    return x, t, status
