"""What a file claims of its formulas, checked at sample states: its integrals, its period and its cyclic coordinates.

An analytic function that vanishes at a few irregular points vanishes everywhere, barring a coincidence. The samples
span many sizes, so that a small term is the largest at one of them.
"""

from collections.abc import Sequence

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.dynamics.periodic import period_of
from stabcalc.expr.graph import Node, symbol
from stabcalc.inputs.formula import Formula
from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.inexact import Inexact, definiteness
from stabcalc.numerics.tolerances import CONVERGED, ROUNDING
from stabcalc.problems.custom.statement import PERIOD_TOLERANCE, Identity, Statement

_SIZES = np.array([1.0, 0.6, 0.2, 0.03, 1e-3, 1e-6, 1e-10, 4.0, 50.0, 1e4])
_TIMES = 7


def _irregular(rows: int, columns: int) -> Array:
    """Return numbers with no pattern, of either sign, and from 0.3 to 1 in size."""
    wave = np.sin(1 + 2.4 * np.arange(1, rows + 1)[:, None] * np.arange(1, columns + 1) ** 1.5)
    return np.asarray(np.sign(wave) * 0.3 + 0.7 * wave)


def _samples(instance: Instance, count: int, sizes: Array = _SIZES) -> Array:
    """Return points (batch, samples, count) about the first guess. The states come before other variables."""
    near = np.nan_to_num(instance.near)
    near = np.pad(near, ((0, 0), (0, count - near.shape[-1])))[:, None]
    return np.asarray(
        near + np.where(near == 0, 1.0, np.abs(near) / 2) * sizes[:, None] * _irregular(len(sizes), count)
    )


def _depends_on_the_batch(instance: Instance, nodes: Sequence[Node]) -> Instance:
    """Return the first design alone, if all of them give these expressions the same parameters."""
    names = set[str]().union(*(node.symbols for node in nodes))
    same = all((value == value[0]).all() for name, value in instance.parameters.items() if name in names)
    return take(instance, slice(1)) if same else instance


def _fails(instance: Instance, identity: Identity) -> Array:
    instance, states = _depends_on_the_batch(instance, identity.expressions), instance.system.states
    names = set[str]().union(*(node.symbols for node in identity.expressions))
    variables = (*states, *map(symbol, sorted(names - set(instance.parameters) - {x.name for x in states})))
    [value], [terms] = instance.with_terms(variables, _samples(instance, len(variables)), identity.expressions)
    return np.asarray((np.abs(value) > identity.tolerance * terms).any(axis=(-2, -1)))


def _over_a_period(instance: Instance) -> Array:
    """Return points (batch, states, times, 1 + n) in the time and the states."""
    states = _samples(instance, len(instance.system.states), _SIZES[[1, 4]])[:, :, None]
    times = period_of(instance)[:, None, None, None] * (np.arange(1, _TIMES + 1)[:, None] * 0.6180339887 % 1)
    shape = (*states.shape[:2], _TIMES)
    return np.concatenate(
        [np.broadcast_to(times, (*shape, 1)), np.broadcast_to(states, (*shape, states.shape[-1]))], -1
    )


def _does_not_repeat(instance: Instance) -> Array:
    system, now = instance.system, _over_a_period(instance)
    variables, later = (TIME, *system.states), now.copy()
    later[..., 0] += period_of(instance)[:, None, None]
    [first], [terms] = instance.with_terms(variables, now, system.rates)
    [second] = instance.at(variables, later, system.rates)
    allowed = PERIOD_TOLERANCE * np.ptp(first, axis=2, keepdims=True) + CONVERGED * terms
    return np.asarray((np.abs(second - first) > allowed).any(axis=(1, 2, 3)))


def singular_mass(instance: Instance, point: Array) -> Array:
    """Return whether the mass matrix fails to be positive definite at each point in the time and the states."""
    system = instance.system
    if system.mechanics is None:
        return np.zeros(point.shape[:-1], dtype=bool)
    [value], [terms] = instance.with_terms((TIME, *system.states), point, system.mechanics.mass)
    return np.asarray(definiteness(Inexact(value, terms, ROUNDING * terms)) <= 0)


def check_period(instance: Instance, values: Values) -> None:
    values.refuse(np.asarray(period_of(instance) <= 0), "period", "must be above 0")
    hint = "Give the time after which every formula repeats: 2*pi/w for cos(w*t)."
    values.refuse(_does_not_repeat(instance), "period", "is not a period of the equations", hint)


def _check_numbers(statement: Statement, instance: Instance, values: Values) -> None:
    """Refuse a formula for a number that has no value, and a range that runs backwards."""
    for key, value in values.fields.items():
        if isinstance(value, Formula) and key.partition(".")[0] in ("period", "near", "cyclic", "search"):
            given = ~np.isnan(values.function(key).constants).any(axis=0)
            values.refuse(given & ~np.isfinite(values[key]), key, "is not a finite number with these constants")
    for state, (low, high) in statement.box.items():
        width = instance.constants([high - low])[:, 0]
        values.refuse(width <= 0, f"search.{state.name}", "must give its low end first, and then a higher one")


def check(statement: Statement, instance: Instance, values: Values) -> None:
    """Refuse each design of which the file says something false."""
    _check_numbers(statement, instance, values)
    for identity in statement.identities:
        fails = np.broadcast_to(_fails(instance, identity), values.size)
        values.refuse(fails, identity.key, identity.cause, identity.hint)
    if instance.system.period is not None:
        singular = singular_mass(instance, _over_a_period(instance)[:, 1]).any(axis=-1)
        values.refuse(
            np.asarray(singular), statement.key, "the mass matrix is singular, or not positive definite, at `near`"
        )
        check_period(instance, values)
