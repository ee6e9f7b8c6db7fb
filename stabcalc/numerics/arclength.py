"""Pseudo-arclength continuation of the curve F(x) = 0, with n equations in n + 1 unknowns, for many curves at once.

Each step predicts along the tangent and corrects in the plane normal to it, so the curve is followed round its folds
(Keller, in Applications of Bifurcation Theory, 1977; Allgower and Georg, Numerical Continuation Methods, 1990). The
parameter is the last unknown. Scale the unknowns to order one, since steps are measured in their plain norm.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, defined, dot, finite, norm, solve
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE

LEFT, CLOSED, STALLED = range(3)
_MOST_CORRECTIONS = 8
_MOST_TURN = 0.2  # radians, between successive tangents
_MOST_BISECTIONS = 60


class Curve(Struct, frozen=True):
    """Successive points of one curve, and how it ended: it LEFT the region, CLOSED on itself or STALLED."""

    points: Array  # (count, n + 1)
    tangents: Array  # of unit length. The last component changes sign at a fold
    orientation: Array  # the sign of det [∂F/∂x; tangent], which changes at a simple branch point
    ending: int


def _bordered(jacobian: Array, row: Array) -> Array:
    return np.concatenate([jacobian, row[:, None, :]], axis=-2)


def tangent(jacobian: Array, previous: Array) -> tuple[Array, Array]:
    """The unit tangent that continues the `previous` one, and the orientation. They are NaN at a singular point."""
    matrix = _bordered(jacobian, previous)
    direction = solve(matrix, np.broadcast_to(np.eye(previous.shape[-1])[-1], previous.shape))
    return direction / norm(direction)[:, None], np.where(defined(matrix), np.linalg.slogdet(finite(matrix))[0], np.nan)


def _corrected(equations: newton.Equations, rows: Array, guess: Array, normal: Array) -> tuple[Array, Array]:
    """Correct by undamped Newton steps, and also return the last Jacobian, which is that of a point very near by."""
    jacobians = np.full((len(guess), guess.shape[-1] - 1, guess.shape[-1]), np.nan)

    def linearise(some: Array, x: Array, extent: Array) -> newton.Step:
        residual, jacobians[some], _ = equations(rows[some], x)
        offset = dot(x - guess[some], normal[some])[:, None]
        change = solve(_bordered(jacobians[some], normal[some]), -np.hstack([residual, offset]))
        change[norm(change) > 1] = np.nan
        return newton.Step(change=change, noise=np.full_like(x, MARGIN_TOLERANCE), unit=extent, consistent=True)

    point = newton.iterate(linearise, guess, 1.0, _MOST_CORRECTIONS).x
    return point, np.where(np.isnan(point)[:, None], np.nan, jacobians)


def corrected(equations: newton.Equations, rows: Array, guess: Array, normal: Array) -> Array:
    """Return the point of each curve in the plane through `guess` (rows, n + 1) with this `normal`, or NaN."""
    return _corrected(equations, rows, guess, normal)[0]


def trace(
    equations: newton.Equations,
    start: Array,
    direction: Array,
    inside: Callable[[Array], Array],
    max_step: float = 0.02,
    most_points: int = 2000,
    crossing_step: float = np.inf,
) -> list[Curve]:
    """Follow the curve from each row of `start`, which lies on it, in about its `direction`, while it is `inside`.

    The last point of a curve that LEFT is the first one outside. To leave a branch point along another branch, give
    that branch's tangent as the direction. A step across which the orientation changes must be shorter than
    `crossing_step`, so that two branches which only pass close to each other are not taken to cross.
    """
    count = len(start)
    live, x, step = np.arange(count), start.astype(float), np.full(count, max_step / 4)
    heading, sign = tangent(equations(live, x)[1], direction)
    regular = dot(heading, direction) > DOUBLE_ROOT_TOLERANCE * norm(direction)
    heading = np.where(regular[:, None], heading, direction / norm(direction)[:, None])
    paths = [[(x[i].copy(), heading[i].copy(), sign[i])] for i in live]
    first, ending, orientation = heading.copy(), np.full(count, STALLED), sign.copy()
    for _ in range(most_points):
        if not len(live):
            break
        guess = x[live] + step[live, None] * heading[live]
        point, jacobian = _corrected(equations, live, guess, heading[live])
        onward, sign = tangent(jacobian, heading[live])
        kept = (dot(onward, heading[live]) > np.cos(_MOST_TURN)) & (norm(point - guess) < _MOST_TURN * step[live])
        kept &= ~(sign * orientation[live] < 0) | (step[live] < crossing_step)
        moved, point, onward = live[kept], point[kept], onward[kept]
        passes_start = (dot(x[moved] - start[moved], first[moved]) < 0) & (dot(point - start[moved], first[moved]) >= 0)
        ending[moved[passes_start & (norm(point - start[moved]) < 1.1 * step[moved])]] = CLOSED
        ending[moved[~inside(point)]] = LEFT
        x[moved], heading[moved], orientation[moved] = point, onward, sign[kept]
        for i, *entry in zip(moved, point, onward, sign[kept], strict=True):
            paths[i].append(tuple(entry))
        step[live] = np.minimum(step[live] * np.where(kept, 2.0, 0.3), max_step)
        live = live[(ending[live] == STALLED) & (step[live] > DOUBLE_ROOT_TOLERANCE * max_step)]
    columns = ([np.array(column) for column in zip(*path, strict=True)] for path in paths)
    return [Curve(a, b, c, int(end)) for (a, b, c), end in zip(columns, ending, strict=True)]


def locate(
    equations: newton.Equations, rows: Array, before: Array, after: Array, is_past: Callable[[Array], Array]
) -> Array:
    """The point of each curve, between two neighbouring ones, at which `is_past` becomes true, by bisection."""
    normal = (after - before) / norm(after - before)[:, None]
    for _ in range(_MOST_BISECTIONS):
        if not (norm(after - before) > CONVERGED / 100).any():
            break
        chord = (before + after) / 2
        middle = corrected(equations, rows, chord, normal)
        # Next to a branch point the corrector may fail or reach the other branch. The chord is then as good.
        middle = np.where((norm(middle - chord) <= _MOST_TURN * norm(after - before))[:, None], middle, chord)
        past = is_past(middle)[:, None]
        before, after = np.where(past, before, middle), np.where(past, middle, after)
    return np.asarray((before + after) / 2)
