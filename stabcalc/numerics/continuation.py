"""Follow a root of F(x, t) = 0 from t = 0 to t = 1, for many systems at once.

This is natural-parameter continuation with a tangent predictor (Allgower and Georg, Numerical Continuation Methods,
1990, ch. 1). It answers whether one root survives to t = 1, and so it stops at a fold. `arclength` goes round folds.
"""

from collections.abc import Callable

import numpy as np

from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, dot, norm, solve, stack
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, EPSILON

ARRIVED, FOLDED, STALLED = range(3)
MOST_STEPS = 160
MOST_REJECTIONS = 40  # rejected steps on one path
MOST_CORRECTIONS = 12
# At a fold the root is double, so rounding alone moves it by about this share of the reach.
_FOLD_NOISE = DOUBLE_ROOT_TOLERANCE / 10
_LEAST_STEP = 50 * EPSILON  # as a share of t: a shorter step hardly changes it
_AT_THE_FOLD = 1e-12  # as a share of t: so near that even the end of the path could not lie before it

# From the rows of the batch, their x and their t, to F, ∂F/∂x and ∂F/∂t. One that solves its own linear equations,
# such as sparse ones, gives None for the Jacobian, and has multiplied the other two by its inverse.
Homotopy = Callable[[Array, Array, Array], tuple[Array, Array | None, Array]]


def _step_and_tangent(residual: Array, jacobian: Array | None, drive: Array) -> tuple[Array, Array]:
    """Newton's step and dx/dt, from one factorisation. They are NaN where the Jacobian is singular."""
    if jacobian is None:
        return -residual, -drive
    try:
        both = np.linalg.solve(jacobian, -stack(residual, drive))
    except np.linalg.LinAlgError:
        return solve(jacobian, -residual), solve(jacobian, -drive)
    return both[..., 0], both[..., 1]


def correct(
    system: Homotopy, rows: Array, x: Array, t: Array, reach: Array, tolerance: float = CONVERGED
) -> tuple[Array, Array]:
    """The root at fixed t and dx/dt there, by undamped Newton steps. They are NaN unless each step is shorter."""
    tangent, last = np.full_like(x, np.nan), np.full(len(rows), np.inf)

    def linearise(live: Array, point: Array, extent: Array) -> newton.Step:
        change, tangent[live] = _step_and_tangent(*system(rows[live], point, t[live]))
        size, before = norm(change) / reach[live], last[live]
        last[live] = size
        converged = (size <= tolerance) | ((size <= _FOLD_NOISE) & (size > before / 2))
        change[~converged & (size >= before)] = np.nan
        noise = np.where(converged[:, None], np.abs(change), 0.0)
        return newton.Step(change=change, noise=noise, unit=reach[live, None], consistent=True)

    root = newton.iterate(linearise, x, most_steps=MOST_CORRECTIONS).x
    return root, np.where(np.isnan(root), np.nan, tangent)


def follow(
    system: Homotopy, start: Array, reach: Array, near_fold: float = DOUBLE_ROOT_TOLERANCE, tolerance: float = CONVERGED
) -> tuple[Array, Array, Array]:
    """The last root, the t at which it stands, and whether each row ARRIVED, FOLDED back or STALLED.

    `reach` is the distance in x over which F may change its character. A step is kept only when it stays near
    its prediction and keeps its direction, so the path does not hop to another branch. A fold is known
    to `near_fold`, as a share of t. Newton's method stops after a step of `tolerance` times the reach.
    """
    count = len(start)
    x, t, step_limit, rejections = start.copy(), np.zeros(count), np.ones(count), np.zeros(count)
    live, status, fold = np.arange(count), np.full(count, STALLED), np.full(count, np.inf)
    _, tangent = _step_and_tangent(*system(live, x, t))
    live = live[np.isfinite(tangent).all(axis=-1)]
    for _ in range(MOST_STEPS):
        if not len(live):
            break
        speed, left = norm(tangent[live]), 1 - t[live]
        max_step = 0.25 * np.maximum(reach[live], norm(x[live] - start[live]) / 4)
        step = np.minimum.reduce([step_limit[live], left, max_step / speed, 0.85 * fold[live]])
        target = np.where(step == left, 1.0, t[live] + step)
        guess = x[live] + step[:, None] * tangent[live]
        root, onward = correct(system, live, guess, target, reach[live], tolerance)
        near = norm(root - guess) <= 0.55 * step * speed + DOUBLE_ROOT_TOLERANCE * reach[live]
        at_rest = norm(onward - tangent[live]) <= 10 * DOUBLE_ROOT_TOLERANCE * reach[live]
        kept = near & ((dot(onward, tangent[live]) >= 0) | at_rest)
        moved = live[kept]
        x[moved], t[moved], tangent[moved] = root[kept], target[kept], onward[kept]
        step_limit[live] = step * np.where(kept, 3.0, 0.3)
        # Towards a fold, 1/|dx/dt|² falls to zero along a straight line.
        speed_ratio = (norm(onward[kept]) / speed[kept]) ** 2
        fold[moved] = np.where(speed_ratio > 1.001, step[kept] / (speed_ratio - 1), np.inf)
        ahead = fold[live] / t[live]
        folded = (ahead < _AT_THE_FOLD) | ((ahead < near_fold) & (fold[live] < (1 - t[live]) / 3))
        status[live[folded]] = FOLDED
        status[live[t[live] == 1]] = ARRIVED
        rejections[live] += ~kept
        promising = (step_limit[live] > _LEAST_STEP * t[live]) & (rejections[live] < MOST_REJECTIONS)
        live = live[(status[live] == STALLED) & promising]
    status[(status == STALLED) & (fold < DOUBLE_ROOT_TOLERANCE * t)] = FOLDED
    return x, t, status
