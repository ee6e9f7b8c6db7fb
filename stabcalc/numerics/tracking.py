"""Track one solution branch x(t) from t = 0 to t = 1 without changing branches, for many paths at once.

This is natural-parameter continuation with a tangent predictor (Allgower and Georg, Numerical Continuation Methods,
1990, ch. 1 and 6). A step counts only if the tangents at both of its ends account for it, and if the Jacobian's
determinant changes sign across it only when it is very short. So a path crosses another branch at a branch point,
but never steps on to it. It ends where the branch turns back: at a fold, or where it merges into another. Near such a
point x varies as the square root of the distance, and the predictor uses that law.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, dot, norm, put, take
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, TRUNCATION_TOLERANCE

ARRIVED, ENDED, STALLED = range(3)
_MOST_STEPS = 1000
_MOST_MISFIT = 0.03  # between a step and the mean of its tangents, relative to the step
_MOST_TURN = 0.6  # the error of the predicted tangent, relative to the step
_NOISE = 10 * CONVERGED
_LEAST_STEP = 1e-12
_STEEP = 1e3  # a slope that a branch reaches only near a singular point


class Point(Struct, frozen=True):
    """A point of each path. It is NaN where the corrector failed."""

    x: Array  # (rows, n)
    tangent: Array  # dx/dt
    determinant: Array  # (rows,), of the Jacobian, to within a smooth positive factor
    uncertainty: Array  # of x


# From rows of the batch, their t, the steps that led there, guesses at x and tolerances on x, to the points there.
Corrector = Callable[[Array, Array, Array, Array, Array], Point]


class _Trial(Struct, frozen=True):
    """One step of some paths, with each component of x measured in its own unit."""

    step: Array
    change: Array
    before: Array  # the tangent at the start, times the step
    after: Array
    gain: Array  # by which the square-root law expects the tangent to grow
    noise: Array  # the part of the change that the corrector's own error may account for


def _error(trial: _Trial, share: Array) -> Array:
    """Return a step's error over its tolerance. `share` is the step relative to a large change of t."""
    weight = (trial.gain / (1 + trial.gain))[:, None]  # this mean is exact for the square-root law
    misfit = norm(trial.change - weight * trial.before - (1 - weight) * trial.after)
    turn, length = norm(trial.after / trial.gain[:, None] - trial.before), norm(trial.change)
    return np.asarray(
        np.maximum(
            np.sqrt(misfit / (_MOST_MISFIT * (length + 1e-3 * share) + trial.noise)),
            turn / (_MOST_TURN * (length + 0.05 * share) + trial.noise),
        )
    )


def _crosses_a_kink(trial: _Trial, share: Array, fold: Array) -> Array:
    """Mark the very short steps across a jump in the tangent, as piecewise equations have."""
    longest = np.maximum(norm(trial.before), norm(trial.after))
    smooth_so_far = (fold > _STEEP * trial.step) & (longest < _STEEP * share)
    return np.asarray(
        (share < DOUBLE_ROOT_TOLERANCE) & smooth_so_far & (norm(trial.change) <= 2 * longest + trial.noise)
    )


def _passes_a_vertical_tangent(trial: _Trial) -> Array:
    """Mark the steps past an apparent fold that find the same steep branch going on, as x³ = t does at 0."""
    square = dot(trial.before, trial.before)
    return np.asarray((dot(trial.after, trial.before) > 0.05 * square) & (norm(trial.change) < 6 * np.sqrt(square)))


def track(
    correct: Corrector,
    start: Point,
    scale: Array,
    large: Callable[[Array, Array], Array],
    *,
    max_step: float,
    precision: float,
    visit: Callable[[Array, Array, Point], None] | None = None,
) -> tuple[Point, Array]:
    """Return the last point of each path, and whether it ARRIVED, ENDED or STALLED for want of steps.

    `scale` (n,) is the size of each unknown, or zero where that is unknown. `large` gives, from rows and their t, the
    change of t over which the equations change by their own size. A path that ends well short of t = 1 is followed
    to within `precision` times that. `visit` is told the rows, the t and the points of every step that counts.
    """
    count, point = len(start.x), take(start, np.arange(len(start.x)))
    t, limit, fold = np.zeros(count), np.full(count, max_step), np.full(count, np.inf)
    extent, status = np.maximum(np.abs(point.x), scale), np.full(count, STALLED)
    sized, live = extent > 0, np.flatnonzero(np.isfinite(point.tangent).all(axis=-1))

    def unit_at(x: Array) -> Array:
        own = np.fmax(extent[live], np.abs(x))
        return np.asarray(np.where(sized[live], own, own.max(axis=-1, keepdims=True)) + np.finfo(float).tiny)

    for _ in range(_MOST_STEPS):
        if not len(live):
            break
        here, left, size, ahead = take(point, live), 1 - t[live], large(live, t[live]), fold[live]
        at_fold = (ahead < _LEAST_STEP * size) | ((ahead < precision * size) & (3 * ahead < left))
        step = np.minimum(left, np.where(at_fold, 3 * ahead, np.minimum(limit[live], 0.9 * ahead)))
        gain = np.where(at_fold, 1.0, (1 - step / ahead) ** -0.5)
        move = (step * np.where(at_fold, 3.0, 2 * gain / (1 + gain)))[:, None] * here.tangent
        target, unit = np.where(step == left, 1.0, t[live] + step), unit_at(here.x + move)
        tolerance = unit * (1e-4 * norm(move / unit) + CONVERGED / 10)[:, None]
        there = correct(live, target, step, here.x + move, tolerance)

        unit, share = unit_at(there.x), np.minimum(step / size, 1.0)
        scaled = step[:, None] / unit
        noise = _NOISE + norm(here.uncertainty / unit)
        trial = _Trial(step, (there.x - here.x) / unit, scaled * here.tangent, scaled * there.tangent, gain, noise)
        error, flips = _error(trial, share), here.determinant * there.determinant < 0
        hidden = flips & (share > TRUNCATION_TOLERANCE) & (norm(trial.change) + norm(trial.before) > _NOISE)
        smooth = (error <= 1) & ~hidden & ~at_fold
        singular = np.where(at_fold, _passes_a_vertical_tangent(trial) & ~flips, _crosses_a_kink(trial, share, ahead))
        kept = smooth | singular

        factor = np.nan_to_num(np.clip(0.8 / error, 0.2, 10.0), nan=0.4)
        to_zero = 0.9 * here.determinant / (here.determinant - there.determinant)
        factor = np.where(hidden, np.fmin(factor, np.fmax(to_zero, 0.05)), np.where(singular, 1.0, factor))
        limit[live] = np.minimum(step * factor, max_step)
        # Towards a fold, 1/|dx/dt|² falls to zero along a straight line.
        growth = dot(trial.after, trial.after) / dot(trial.before, trial.before)
        steepens = smooth & (growth > 1.02) & (dot(trial.after, trial.before) > 0) & (norm(trial.after) > 0.05 * share)
        moved = live[kept]
        fold[moved], t[moved] = np.where(steepens, step / (growth - 1), np.inf)[kept], target[kept]
        put(point, moved, take(there, kept))
        extent[moved] = np.maximum(extent[moved], np.abs(there.x[kept]))
        if visit:
            visit(moved, target[kept], take(there, kept))

        ended = ~kept & (at_fold | (step < _LEAST_STEP * size))
        # A path whose end is its target, to within rounding, has arrived.
        reached = (left < MARGIN_TOLERANCE * size) & (norm(trial.before) * left < 1e-3 * step)
        status[live[ended]] = np.where(reached[ended], ARRIVED, ENDED)
        status[live[t[live] == 1]] = ARRIVED
        live = live[status[live] == STALLED]
    return point, status
