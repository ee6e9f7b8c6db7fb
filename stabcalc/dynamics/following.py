"""Continuation of a System's equilibrium or periodic motion along straight lines in some keys."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import equilibria, periodic
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.dynamics.search import spread_points
from stabcalc.expr.derivatives import jacobian
from stabcalc.expr.graph import symbol
from stabcalc.numerics import newton, tracking
from stabcalc.numerics.arrays import Array, defined, finite, solve, stack, take, times
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, ROUNDING
from stabcalc.numerics.tracking import Point

# From the values of the keys (rows, keys), to the System with the parameters and the first guess that they give.
Family = Callable[[Array], Instance]

_MOST_CORRECTIONS = 6
_PROBES = 9
_PHASES = (np.arange(1, 8) * 0.5 * (np.sqrt(5) - 1)) % 1  # of a period, at which a state of rest is tested


class Anchor(Struct, frozen=True):
    """The motion from which every path starts."""

    keys: Array
    x: Array  # its unknowns
    # Where the equilibrium is one of a family, the equations gain the term pin · (x − near − offset). That holds the
    # member's place along the family, relative to the first guess, and is zero on it.
    pin: Array | None = None
    offset: Array | None = None


def direct(family: Family, corners: Array) -> Family:
    """Return the same family without the cost of reading a design, if each parameter is a constant or one of the keys.

    That is tested at some points of the box that holds the `corners` (rows, keys).
    """
    low, high = corners.min(axis=0), corners.max(axis=0)
    keys = low + (high - low) * spread_points(_PROBES, len(low))
    probe = family(keys)
    varying = {name: (value == keys.T).all(axis=-1) for name, value in probe.parameters.items() if np.ptp(value) != 0}
    if np.ptp(probe.near, axis=0).any() or not all(matches.sum() == 1 for matches in varying.values()):
        return family

    def substituted(values: Array) -> Instance:
        instance = take(probe, np.zeros(len(values), dtype=int))
        moved = {name: values[:, matches.argmax()] for name, matches in varying.items()}
        return structs.replace(instance, parameters=instance.parameters | moved)

    return substituted


def unknowns(instance: Instance) -> int:
    """Count the leading states that a continuation solves for."""
    return len(equilibria.balance(instance)[0]) if instance.system.period is None else len(instance.system.states)


def with_unknowns(instance: Instance, x: Array) -> Array:
    """Return the whole states in which the unknowns are `x` (rows, n), and a mechanical system's positions rest."""
    rest = instance.near[:, x.shape[-1] :].copy()
    rest[:, : x.shape[-1]] = 0.0
    return np.hstack([x, rest])


def is_linear(instance: Instance) -> bool:
    """Whether the equations for the motion are linear, so that it has no other branch to be confused with."""
    system = instance.system
    variables, _, matrix = (
        equilibria.balance(instance) if system.period is None else (system.states, 0, system.jacobian)
    )
    names = {each.name for each in variables}
    return all(names.isdisjoint(entry.symbols) for row in matrix for entry in row)


def is_at_rest(instance: Instance, x: Array) -> Array:
    """Mark the rows in which these unknowns are an equilibrium, to within rounding."""
    system = instance.system
    if system.period is None:
        variables, residual, _ = equilibria.balance(instance)
        [value], [terms] = instance.with_terms(variables, x, residual)
    else:
        time = periodic.period_of(instance)[:, None] * _PHASES
        point = np.concatenate([time[..., None], np.repeat(x[:, None], len(_PHASES), axis=1)], axis=-1)
        [value], [terms] = instance.with_terms((TIME, *system.states), point, system.rates)
    return np.asarray((np.abs(value) <= ROUNDING * terms).reshape(len(x), -1).all(axis=-1))


def null_pin(instance: Instance, x: Array) -> Array | None:
    """Return the matrix that makes one equilibrium's Jacobian regular, or None if it is regular already."""
    variables, _, matrix = equilibria.balance(instance)
    [value], [terms] = instance.with_terms(variables, x[None], matrix)
    if not defined(value)[0]:
        return np.zeros(value.shape[1:])
    unit = newton.pseudo_inverse(terms)[1][0]
    weight = (terms[0] * unit).max(axis=-1, keepdims=True)
    weight = np.where(weight > 0, weight, weight.max() or 1.0)
    left, singular, right = np.linalg.svd(value[0] * unit / weight)
    null = singular < 100 * ROUNDING
    return np.asarray(weight * (left[:, null] @ right[null]) / unit) if null.any() else None


def _solutions(matrix: Array, first: Array, second: Array) -> tuple[Array, Array]:
    """Solve each system for two right-hand sides, with one factorisation unless some matrix is singular."""
    try:
        both = np.linalg.solve(matrix, stack(first, second))
    except np.linalg.LinAlgError:
        return solve(matrix, first), solve(matrix, second)
    return both[..., 0], both[..., 1]


class _Paths(Struct, frozen=True):
    """Straight lines from an anchor to some targets (rows, keys)."""

    family: Family
    anchor: Anchor
    targets: Array

    def keys(self, rows: Array, t: Array) -> Array:
        start, end = self.anchor.keys, self.targets[rows]
        return np.where(start == end, end, (1 - t[:, None]) * start + t[:, None] * end)

    def large(self, rows: Array, t: Array) -> Array:
        """Return the change of t in which some key changes by its own size, or near zero by a part of its range."""
        start, end = self.anchor.keys, self.targets[rows]
        width = np.abs(end - start)
        size = np.maximum(np.abs(self.keys(rows, t)), np.where(start * end > 0, 0.0, 1e-2 * width))
        return np.asarray(np.fmin.reduce(size / width, axis=-1, initial=1 / ROUNDING))

    def equilibrium(self, rows: Array, t: Array, step: Array, guess: Array, tolerance: Array) -> Point:
        """Correct by undamped Newton steps. The parameters' rates come from differences, and the rest is exact."""
        shift = np.where(t > 0, -DOUBLE_ROOT_TOLERANCE, DOUBLE_ROOT_TOLERANCE) * self.large(rows, t)
        instance, beside = self.family(self.keys(rows, t)), self.family(self.keys(rows, t + shift))
        rates = {name: (beside.parameters[name] - value) / shift for name, value in instance.parameters.items()}
        rates = {name: rate for name, rate in rates.items() if np.any(rate != 0)}
        variables, residual, matrix = equilibria.balance(instance)
        by_parameter = tuple(tuple(row) for row in jacobian(residual, [symbol(name) for name in rates]))
        drift = stack(*rates.values()) if rates else np.empty((len(rows), 0))
        count, pin = len(variables), self.anchor.pin
        tangent, last = np.full_like(guess, np.nan), np.full((len(rows), count, count), np.nan)

        def linearise(live: Array, x: Array, extent: Array) -> newton.Step:
            some = instance if len(live) == len(rows) else take(instance, live)
            value, derivative, partials = some.at(variables, x, residual, matrix, by_parameter)
            drive = times(partials, drift[live])
            if pin is not None:
                near, derivative = some.near[:, :count], derivative + pin
                value = value + (x - near - self.anchor.offset) @ pin.T
                drive = drive - ((beside.near[live, :count] - near) / shift[live, None]) @ pin.T
            change, tangent[live] = _solutions(derivative, -value, -drive)
            last[live] = derivative
            noise = np.minimum(np.abs(change), tolerance[live])
            return newton.Step(change=change, noise=noise, unit=tolerance[live], consistent=True)

        root = newton.iterate(linearise, guess, most_steps=_MOST_CORRECTIONS)
        sign, logarithm = np.linalg.slogdet(finite(last))
        determinant = sign * np.exp(np.clip(logarithm, -300, 300))
        return Point(root.x, np.where(np.isnan(root.x), np.nan, tangent), determinant, root.uncertainty)

    def periodic_motion(self, rows: Array, t: Array, step: Array, guess: Array, tolerance: Array) -> Point:
        """Correct by collocation. The tangent is the difference from a second motion just behind the first."""
        shift = np.where(t > 0, -1e-3 * step, 1e-6 * np.minimum(self.large(rows, t), 1.0))
        instance = self.family(self.keys(np.tile(rows, 2), np.concatenate([t, t + shift])))
        motion = periodic.find(structs.replace(instance, near=np.tile(guess, (2, 1))))
        x, beside = np.split(motion.start, 2)
        monodromy = (motion.monodromy.value * np.exp(motion.excess)[:, None, None])[: len(rows)]
        factors = 1 - np.linalg.eigvals(finite(monodromy))
        factors = np.where(np.abs(factors) > MARGIN_TOLERANCE, factors / (1 + np.abs(factors)), 1.0)
        return Point(
            x, (beside - x) / shift[:, None], factors.prod(axis=-1).real, CONVERGED * motion.extent[: len(rows)]
        )


def follow(
    family: Family,
    anchor: Anchor,
    targets: Array,
    *,
    max_step: float,
    precision: float,
    visit: Callable[[Array, Array, Point], None] | None = None,
) -> tuple[Array, Array]:
    """Return the unknowns at the end of each path, and its status. See `tracking.track` for the other arguments."""
    family = direct(family, np.vstack([anchor.keys, targets]))
    paths, instance = _Paths(family, anchor, targets), family(anchor.keys[None])
    steady = instance.system.period is None
    correct = paths.equilibrium if steady else paths.periodic_motion
    rows, zero, x = np.arange(len(targets)), np.zeros(len(targets)), np.tile(anchor.x, (len(targets), 1))
    first = correct(rows, zero, zero, x, np.full_like(x, np.inf))
    start = Point(x, first.tangent, first.determinant, np.zeros_like(x))
    if visit:
        visit(rows, zero, start)
    scale, precision = instance.scales[0, : len(anchor.x)], precision if steady else max(precision, MARGIN_TOLERANCE)
    end, status = tracking.track(
        correct, start, scale, paths.large, max_step=max_step, precision=precision, visit=visit
    )
    return end.x, status
