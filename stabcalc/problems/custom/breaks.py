"""The times in a period at which a user's formulas jump or have a kink, so that the mesh can have a point at each."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from msgspec import structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.dynamics.periodic import period_of
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import derivative
from stabcalc.expr.elementary import cos
from stabcalc.expr.graph import Node, ordered, symbol
from stabcalc.numerics.arrays import Array, take

_SAMPLES = 256  # in a period, between the turning points of a switching function
_BISECTIONS = 46
MOST_BREAKS = 64


@lru_cache(maxsize=256)
def switches(system: System) -> tuple[Node, ...]:
    """Return the functions of the time alone whose zeros may be breaks."""
    states = {state.name for state in system.states}
    functions: list[Node] = []
    for node in ordered(system.rates, lambda node: TIME.name in node.symbols):
        if node.operands and TIME.name in (argument := node.operands[0]).symbols and not states & argument.symbols:
            if node.operation in ("abs", "where", "atan2"):
                functions.append(argument)
            elif node.operation == "tan":  # a sawtooth is atan(tan(t))
                functions.append(cos(argument))
            elif node.operation in ("asin", "acos", "sqrt"):  # a triangular wave is asin(sin(t))
                functions.append(derivative(argument, TIME))
    return tuple(each for each in dict.fromkeys(functions) if -each not in functions or each.operation != "negate")


@lru_cache(maxsize=256)
def _with_breaks(system: System, count: int) -> System:
    return replace(system, breaks=[symbol(f"breaks.{i}") for i in range(count)])


def _zeros(instance: Instance, function: Node, grid: Array) -> Array:
    """Return the times (batch, most) at which a function changes sign within `grid`, padded with zeros."""
    positive = instance.at((TIME,), grid[..., None], function)[0] > 0
    rows, steps = np.nonzero(positive[:, :-1] != positive[:, 1:])
    low, high, some = grid[rows, steps], grid[rows, steps + 1], take(instance, rows)
    for _ in range(_BISECTIONS if len(rows) else 0):
        middle = (low + high) / 2
        same = (some.at((TIME,), middle[:, None], function)[0] > 0) == positive[rows, steps]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    place = np.arange(len(rows)) - np.searchsorted(rows, rows)
    zeros = np.zeros((len(grid), place.max(initial=-1) + 1))
    zeros[rows, place] = (low + high) / 2
    return zeros


def located(instance: Instance) -> Instance:
    """Return the same designs, with the breaks that bisection finds in each. Those at t = 0 are on the mesh already."""
    if instance.system.period is None or not (functions := switches(instance.system)):
        return instance
    period = period_of(instance)[:, None]
    grid, zeros = period * np.linspace(0, 1, _SAMPLES + 1), []
    for function in functions:
        # A pulse that is narrower than a step still holds a turning point, so those join the grid.
        turning = _zeros(instance, derivative(function, TIME), grid)
        zeros.append(_zeros(instance, function, np.sort(np.hstack([grid, turning]))))
    times = np.sort(np.hstack(zeros))
    repeated = (np.diff(times, prepend=0.0) < 1e-13 * period) | (times > (1 - 1e-13) * period)
    times = -np.sort(-np.where(repeated, 0.0, times))
    count = min(int((times > 0).sum(axis=-1).max(initial=0)), MOST_BREAKS)
    parameters = instance.parameters | {f"breaks.{i}": times[:, i] for i in range(count)}
    return structs.replace(instance, system=_with_breaks(instance.system, count), parameters=parameters)
