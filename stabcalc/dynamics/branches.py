"""Every branch of a System's equilibria in a box, as one key varies.

Seeds come from Newton's method, started all over the box and the key's range. A branch is traced through each seed
that none has yet passed, by pseudo-arclength continuation. At each branch point the other branch is seeded along the
second null direction of the Jacobian (Keller, in Applications of Bifurcation Theory, 1977; Seydel, Practical
Bifurcation and Stability Analysis, 2010, ch. 5). This is a search, and cannot prove that it found every branch.

A point u has the unknowns and then the key, each scaled so that its range is from 0 to 1.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import equilibria
from stabcalc.dynamics.following import Family, direct, with_unknowns
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.search import spread_points
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import Matrix, derivative, jacobian
from stabcalc.expr.graph import Node, symbol, total
from stabcalc.numerics import arclength, newton
from stabcalc.numerics.arclength import Curve
from stabcalc.numerics.arrays import Array, defined, dot, norm, stack, take, times
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, TRUNCATION_TOLERANCE

KEY_VALUES, STARTS = 9, 96  # the values of the key that are searched, and the starts at each
FREE_STARTS = 256  # further starts from which the key may move too, so that a small closed branch is found
MOST_BRANCHES = 100
SAME_POINT = 1e-4  # bifurcations nearer than this are one
_SEARCH_STEPS = 40
_AT_ONCE = 8  # seeds that are traced together
_MAX_STEP = 0.025
_SWITCH = 2e-3  # the distance from a branch point at which the other branch is sought
_FAR = 30  # the limit on an unknown that has no bounds, in its own units
_DECADES = 100  # the ratio of a range's ends past which the key is scaled by its logarithm
_PARTS, _ROUNDS = 16, 9  # into which an interval is cut to locate a change, and how often


@cache
def _residual(system: System) -> tuple[tuple[Node, ...], Matrix]:
    """Return the equations of an equilibrium at which each integral I has a given level, and their Jacobian.

    They are f + Σ (I − level) ∇I = 0. Since f is normal to every ∇I, both parts vanish.
    """
    unknowns, residual, matrix = equilibria.balance(Instance(system, {}, np.empty(0)))
    if system.mechanics or not system.integrals:
        return residual, matrix
    excess = [(each, each - symbol(f"level {name}")) for name, each in system.integrals.items()]
    held = tuple(
        f + total(off * derivative(each, x) for each, off in excess) for f, x in zip(residual, unknowns, strict=True)
    )
    return held, jacobian(held, unknowns)


class Space(Struct, frozen=True):
    """The unknowns and the key, with their scaling."""

    family: Family
    ends: tuple[float, float]  # of the key's range
    origin: Array  # of each unknown
    unit: Array
    bounded: Array  # whether the box bounds each unknown

    def key(self, u: Array) -> Array:
        (low, high), s = self.ends, u[..., -1]
        logarithmic = low * high > 0 and not 1 / _DECADES < high / low < _DECADES
        inner = low * (high / low) ** s if logarithmic else (1 - s) * low + s * high
        return np.where(s == 1, high, inner)

    def unknowns(self, u: Array) -> Array:
        x = self.origin + self.unit * u[..., :-1]
        return np.where(np.abs(x) < MARGIN_TOLERANCE * self.unit / 1000, 0.0, x)

    def instance(self, u: Array) -> Instance:
        """Return the System at each point, with its equilibrium as `near`."""
        instance = self.family(self.key(u)[:, None])
        return structs.replace(instance, near=with_unknowns(instance, self.unknowns(u)))

    @property
    def bounds(self) -> tuple[Array, Array]:
        bounded = np.append(self.bounded, True)
        return np.where(bounded, 0.0, -_FAR), np.where(bounded, 1.0, _FAR)

    def inside(self, u: Array) -> Array:
        low, high = self.bounds
        slack = np.append(np.full(len(self.unit), MARGIN_TOLERANCE), 0.0)  # a branch may run along a side of the box
        return np.asarray(((u >= low - slack) & (u <= high + slack)).all(axis=-1))

    def equations(self, rows: Array, u: Array) -> tuple[Array, Array, Array]:
        """Return F, ∂F/∂u and the size of F's terms. Only the parameters' rates along the key are differences."""
        shift = np.where(u[:, -1] < 0.5, DOUBLE_ROOT_TOLERANCE, -DOUBLE_ROOT_TOLERANCE)
        both = self.family(self.key(np.concatenate([u[:, -1], u[:, -1] + shift])[:, None])[:, None])
        system, parameters = both.system, both.parameters
        if system.integrals and not system.mechanics:
            [levels] = both.at(system.states, both.near, tuple(system.integrals.values()))
            parameters = parameters | {f"level {name}": levels[:, i] for i, name in enumerate(system.integrals)}
        halves = {name: np.broadcast_to(value, 2 * len(u)).reshape(2, -1) for name, value in parameters.items()}
        rates = {name: (second - first) / shift for name, (first, second) in halves.items() if (first != second).any()}
        instance = Instance(system, {name: first for name, (first, _) in halves.items()}, both.near[: len(u)])
        residual, matrix = _residual(system)
        by_parameter = jacobian(residual, [symbol(name) for name in rates])
        x = self.origin + self.unit * u[:, :-1]
        values, terms = instance.with_terms(equilibria.balance(instance)[0], x, residual, matrix, by_parameter)
        drive = times(values[2], stack(*rates.values()) if rates else np.empty((len(u), 0)))
        return values[0], np.concatenate([values[1] * self.unit, drive[..., None]], axis=-1), terms[0]

    def jacobian(self, u: Array) -> Array:
        return self.equations(np.arange(len(u)), u)[1]

    def corrected(self, guess: Array, normal: Array) -> Array:
        return arclength.corrected(self.equations, np.arange(len(guess)), guess, normal)

    def null_directions(self, u: Array) -> tuple[Array, Array]:
        """Return the least singular value of each row-scaled Jacobian, and its last two right singular vectors."""
        matrix = self.jacobian(u)
        size = np.abs(matrix).max(axis=-1, keepdims=True)
        size = np.maximum(size, DOUBLE_ROOT_TOLERANCE * size.max(axis=-2, keepdims=True))
        _, singular, right = np.linalg.svd(np.nan_to_num(matrix / size, posinf=0.0, neginf=0.0))
        return np.where(defined(matrix), singular[:, -1], np.nan), right[:, -2:]


def scaled(family: Family, ends: tuple[float, float], low: Array, high: Array) -> Space:
    """Scale each unknown by its bounds. One whose bounds are NaN is scaled by its size in the equilibria near by."""
    family, bounded, count = direct(family, np.array(ends)[:, None]), np.asarray(high > low), len(low)
    space = Space(family, ends, np.where(bounded, low, 0.0), np.where(bounded, high - low, 1.0), bounded)
    if bounded.all():
        return space
    instance = family(space.key(np.linspace(0, 1, KEY_VALUES)[:, None])[:, None])
    sizes = np.vstack([equilibria.find(instance).x, instance.near, instance.scales])[:, :count]
    size = np.fmax.reduce(np.abs(sizes))
    size = np.where(size > 0, size, np.fmax.reduce(np.where(bounded, space.unit, size)) or 1.0)
    return structs.replace(space, unit=np.where(bounded, space.unit, 4 * np.nan_to_num(size, nan=1.0)))


def _seeds(space: Space, also: Array) -> Array:
    """Return points on branches: from the first guess and a spread of starts at several keys, and with the key free."""
    count = len(space.unit)
    keys = np.concatenate([also, (np.arange(KEY_VALUES) + 0.382) / KEY_VALUES])
    starts = spread_points(STARTS * len(keys) + FREE_STARTS, count + 1)
    fixed = STARTS * len(keys)
    starts[:fixed, -1] = np.tile(keys, STARTS)
    near = (space.family(space.key(starts)[:, None]).near[:, :count] - space.origin) / space.unit
    starts[:, :-1] = np.where(space.bounded, starts[:, :-1], np.nan_to_num(near) + (starts[:, :-1] - 0.5))
    starts[: len(keys), :-1] = near[: len(keys)]

    def equations(rows: Array, u: Array) -> tuple[Array, Array, Array]:
        residual, matrix, terms = space.equations(rows, u)
        # One more equation keeps a coordinate at its start: the key, or for a free start each unknown in turn.
        held = np.eye(count + 1)[np.where(rows < fixed, count, rows % count)]
        offset = dot(u - starts[rows], held)[:, None]
        lost = (np.abs(u - 0.5) > 3 * _FAR).any(axis=-1) | (np.abs(u[:, -1] - 0.5) > 1)
        residual = np.where(lost[:, None], np.nan, np.hstack([residual, offset]))
        return residual, np.concatenate([matrix, held[:, None]], axis=1), np.hstack([terms, np.ones_like(offset)])

    root = newton.solve(equations, starts, 1.0, _SEARCH_STEPS)
    root = take(root, space.inside(root.x))
    # A root on a bifurcation is poorly determined, and so is the direction of its branch.
    uncertainty = root.uncertainty.max(axis=-1)
    u = root.x[uncertainty <= max(CONVERGED, np.median(uncertainty))] if len(root.x) else root.x
    return np.asarray(u[np.sort(np.unique(np.round(u / TRUNCATION_TOLERANCE), axis=0, return_index=True)[1])])


def _lies_on(space: Space, curve: Curve, u: Array) -> Array:
    """Mark the points that are on the curve, and not merely near it."""
    start, chord = curve.points[:-1], np.diff(curve.points, axis=0)
    if not len(u) or not len(chord):
        return np.zeros(len(u), dtype=bool)
    along = np.clip((u @ chord.T - dot(start, chord)) / np.maximum(dot(chord, chord), np.finfo(float).tiny), 0, 1)
    square = dot(u, u)[:, None] - 2 * u @ start.T + dot(start, start)
    nearest = (square - along * (2 * (u @ chord.T - dot(start, chord)) - along * dot(chord, chord))).argmin(axis=-1)
    foot = start[nearest] + along[np.arange(len(u)), nearest, None] * chord[nearest]
    distance, length = norm(foot - u), norm(chord[nearest])
    on = distance < TRUNCATION_TOLERANCE
    if len(rows := np.flatnonzero(~on & (distance < 0.1 * length))):
        normal = chord[nearest[rows]] / length[rows, None]
        foot = foot[rows] + dot(u[rows] - foot[rows], normal)[:, None] * normal
        on[rows] = norm(space.corrected(foot, normal) - u[rows]) < TRUNCATION_TOLERANCE
    return np.asarray(on)


def _cut_at_the_edge(space: Space, curves: Sequence[Curve]) -> None:
    """Move the last point of each curve that left the region back to the region's edge."""
    left = [curve for curve in curves if curve.ending == arclength.LEFT]
    if not left:
        return
    inner, outer = (np.array([curve.points[i] for curve in left]) for i in (-2, -1))
    edge = np.clip(outer, *space.bounds)
    shares = np.where(np.abs(edge - outer) > MARGIN_TOLERANCE / 10, (edge - inner) / (outer - inner), np.inf)
    side = np.eye(edge.shape[-1])[shares.argmin(axis=-1)]
    guess = np.where(side > 0, edge, inner + np.clip(shares.min(axis=-1), 0, 1)[:, None] * (outer - inner))
    point = np.where(side > 0, edge, space.corrected(guess, side))
    for curve, u, chord, before in zip(left, point, guess, inner, strict=True):
        curve.points[-1] = u if norm(u - chord) <= norm(chord - before) else before


def _traced(space: Space, seeds: Array) -> Iterator[tuple[Curve, list[Array]]]:
    """Yield the whole curve through each seed, with any ends at which it stalled."""
    direction = space.null_directions(seeds)[1][:, -1]
    direction *= np.where(direction[:, -1:] < 0, -1, 1)
    starts, directions = np.vstack([seeds, seeds]), np.vstack([direction, -direction])
    halves = arclength.trace(space.equations, starts, directions, space.inside, _MAX_STEP, crossing_step=SAME_POINT)
    _cut_at_the_edge(space, halves)
    for ahead, behind in zip(halves, halves[len(seeds) :], strict=False):
        if ahead.ending == arclength.CLOSED:
            ahead.points[-1], ahead.tangents[-1] = ahead.points[0], ahead.tangents[0]
            yield ahead, []
            continue
        points = np.vstack([behind.points[:0:-1], ahead.points])
        tangents = np.vstack([-behind.tangents[:0:-1], ahead.tangents])
        orientation = np.concatenate([-behind.orientation[:0:-1], ahead.orientation])
        stalls = [half.points[-1] for half in (behind, ahead) if half.ending == arclength.STALLED]
        yield Curve(points, tangents, orientation, arclength.LEFT), stalls


class Changes(Struct, frozen=True):
    """The places on some curves at which a label changes."""

    curve: Array  # the index of each one's curve
    interval: Array  # and of the point before it
    u: Array
    tangent: Array


def changes(
    space: Space, curves: Sequence[Curve], labels: Sequence[Array], label: Callable[[Array, Array], Array]
) -> Changes:
    """Locate the changes in each curve's `labels` by repeated subdivision. A label that is NaN is ignored.

    `label` gives it from points and the directions of their curves.
    """
    brackets = []
    for which, (curve, values) in enumerate(zip(curves, labels, strict=True)):
        known = np.flatnonzero(np.isfinite(values))
        for i, j in pairwise(known):
            if values[i] != values[j]:
                brackets.append((which, i, curve.points[i], curve.points[j], values[i], values[j]))
    if not brackets:
        return Changes(np.empty(0, int), np.empty(0, int), *np.empty((2, 0, len(space.unit) + 1)))
    index, interval, before, after, first, last = (np.array(column) for column in zip(*brackets, strict=True))
    normal, shares = (after - before) / norm(after - before)[:, None], np.linspace(0, 1, _PARTS + 1)[:, None]
    for _ in range(_ROUNDS):
        width = norm(after - before)
        if not (width > MARGIN_TOLERANCE / 100).any():
            break
        grid = before[:, None] + shares * (after - before)[:, None]
        chord, normals = grid[:, 1:-1].reshape(-1, grid.shape[-1]), np.repeat(normal, _PARTS - 1, axis=0)
        # A short chord is as near the curve as the corrector, which may fail next to a branch point.
        if (long := np.repeat(width, _PARTS - 1) > TRUNCATION_TOLERANCE / 10).any():
            point = space.corrected(chord[long], normals[long])
            near = norm(point - chord[long]) <= 0.1 * np.repeat(width, _PARTS - 1)[long]
            chord[np.flatnonzero(long)[near]] = point[near]
        grid[:, 1:-1] = chord.reshape(len(grid), _PARTS - 1, -1)
        values = np.column_stack([first, label(chord, normals).reshape(len(grid), -1), last])
        for part in range(1, _PARTS):
            values[:, part] = np.where(np.isnan(values[:, part]), values[:, part - 1], values[:, part])
        differs = np.diff(values, axis=-1) != 0
        # Within a short interval, further changes are the same bifurcation, or rounding.
        row, k = np.nonzero(differs & ((width > SAME_POINT)[:, None] | (differs.cumsum(axis=-1) == 1)))
        before, after, first, last = grid[row, k], grid[row, k + 1], values[row, k], values[row, k + 1]
        index, interval, normal = index[row], interval[row], normal[row]
    return Changes(index, interval, (before + after) / 2, normal)


def _nonzero(sign: Array) -> Array:
    return np.where(sign == 0, np.nan, sign)


def folds(space: Space, curves: Sequence[Curve]) -> Changes:
    """Locate where the key turns back. That is a fold, unless it is also a branch point."""

    def sense(tangents: Array) -> Array:
        return _nonzero(np.sign(tangents[:, -1]))

    # A branch on which the key is constant has a sense that is only rounding.
    labels = [np.where(np.abs(c.tangents[:, -1]) > MARGIN_TOLERANCE / 100, sense(c.tangents), np.nan) for c in curves]
    return changes(space, curves, labels, lambda u, normal: sense(arclength.tangent(space.jacobian(u), normal)[0]))


def _crossings(space: Space, curves: Sequence[Curve]) -> Changes:
    labels = [_nonzero(curve.orientation) for curve in curves]
    return changes(space, curves, labels, lambda u, normal: _nonzero(arclength.tangent(space.jacobian(u), normal)[1]))


def _switches(space: Space, crossings: Changes) -> Array:
    """Return points on the other branch through each branch point, on both sides of it."""
    plane = space.null_directions(crossings.u)[1]
    a, b = times(plane, crossings.tangent).T
    across = (b[:, None] * plane[:, 0] - a[:, None] * plane[:, 1]) / np.hypot(a, b)[:, None]
    normal = np.vstack([across, -across])
    u = space.corrected(np.vstack([crossings.u] * 2) + _SWITCH * normal, normal)
    return np.asarray(u[space.inside(u)])


class Diagram(Struct, frozen=True):
    curves: list[Curve]
    crossings: Changes  # the branch points, once for each curve through them
    stalls: list[Array]  # the points inside the region at which a curve could not be continued
    has_families: bool  # whether equilibria that are not isolated were found, and left out
    starts: int  # of the search
    finished: bool  # false if there were too many branches to trace


@np.errstate(all="ignore")
def diagram(space: Space, also: Array) -> Diagram:
    """Find and trace the branches. `also` holds further scaled values of the key at which to search."""
    seeds, curves, stalls = _seeds(space, also), list[Curve](), list[Array]()
    regular = space.null_directions(seeds)[0] > DOUBLE_ROOT_TOLERANCE if len(seeds) else np.empty(0, bool)
    seeds, singular, crossings = seeds[regular], seeds[~regular], [changes(space, [], [], dot)]
    while len(seeds) and len(curves) < MOST_BRANCHES:
        chosen = np.unique(np.linspace(0, len(seeds) - 1, _AT_ONCE).astype(int))
        batch, seeds, known = seeds[chosen], np.delete(seeds, chosen, axis=0), len(curves)
        fresh = np.ones(len(batch), dtype=bool)
        for i, (curve, ends) in enumerate(_traced(space, batch)):
            if fresh[i] and len(curve.points) > 1:
                curves.append(curve)
                stalls += ends
                on = _lies_on(space, curve, np.vstack([batch, seeds]))
                fresh, seeds = fresh & ~on[: len(batch)], seeds[~on[len(batch) :]]
        new = _crossings(space, curves[known:])
        crossings.append(structs.replace(new, curve=new.curve + known))
        if len(new.u):
            others = _switches(space, new)
            for curve in curves:
                others = others[~_lies_on(space, curve, others)]
            seeds = np.vstack([others, seeds])
    for curve in curves:
        singular = singular[~_lies_on(space, curve, singular)]
    starts = STARTS * (KEY_VALUES + len(also)) + FREE_STARTS
    merged = Changes(*(np.concatenate(column) for column in zip(*map(structs.astuple, crossings), strict=True)))
    return Diagram(curves, merged, stalls, len(singular) > 2, starts, not len(seeds))
