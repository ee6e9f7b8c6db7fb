"""Smaller mechanical systems that have the same motions: Routh's reduction, and the restriction to an invariant plane.

Each function takes an autonomous Instance whose `near` (batch, states) is its steady motion.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import Lagrangian, rate_of, solved
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import derivative, gradient, jacobian
from stabcalc.expr.graph import ZERO, Node, Operand, substituted, symbol, total
from stabcalc.numerics.arrays import Array, unstack
from stabcalc.numerics.tolerances import ROUNDING

_SAMPLE_SIZES = np.array([0.4, 0.05, 1e-3, 1e-6, 1e-9])[:, None]  # of the displacements, in each state's own scale


def vanishes(
    instance: Instance, expressions: Iterable[Node], moving: Sequence[Node] = (), tolerance: float = ROUNDING
) -> Array:
    """Tell for each design whether these expressions are identically zero as the `moving` states vary, or all do.

    Where the graph does not show it, they are sampled. An analytic function that is zero at arbitrary points of every
    size is zero throughout.
    """
    states, nodes = instance.system.states, tuple(each for each in expressions if each is not ZERO)
    if not nodes:
        return np.ones(len(instance.near), dtype=bool)
    pattern = np.sin(1 + 2.4 * np.arange(1, len(_SAMPLE_SIZES) + 1)[:, None] * np.arange(1, len(states) + 1) ** 1.5)
    steps = _SAMPLE_SIZES * pattern * [not moving or state in moving for state in states]
    scales = instance.scales
    size = np.where(scales > 0, scales, np.maximum(np.abs(instance.near), 1.0))
    [values], [terms] = instance.with_terms(states, instance.near[:, None] + size[:, None] * steps, nodes)
    return np.asarray(~(np.abs(values) > tolerance * terms).any(axis=(1, 2)) & np.isfinite(values).any(axis=1).all(-1))


def is_conservative(instance: Instance, mechanics: Lagrangian) -> Array:
    """Tell for each design whether no force acts but those of a Lagrangian that is quadratic in the rates."""
    third = (each for row in mechanics.mass for entry in row for each in gradient(entry, mechanics.velocities))
    return vanishes(instance, (*mechanics.applied, *third))


def at_rest(mechanics: Lagrangian, expressions: Iterable[Node]) -> tuple[Node, ...]:
    return substituted(expressions, dict.fromkeys(mechanics.velocities, ZERO))


def is_natural(instance: Instance, mechanics: Lagrangian) -> Array:
    """Tell for each design whether its terms linear in the rates are a total derivative, and so exert no force."""
    curl = jacobian(at_rest(mechanics, mechanics.momenta), mechanics.positions)
    return vanishes(instance, (curl[i][j] - curl[j][i] for i, j in combinations(range(len(curl)), 2)))


@lru_cache(maxsize=64)
def _routhian(mechanics: Lagrangian) -> tuple[System, tuple[Node, ...]]:
    count = len(mechanics.positions)
    rates, constants = mechanics.velocities[count:], tuple(symbol(f"momentum of {q.name}") for q in mechanics.cyclic)
    offsets = substituted(mechanics.momenta[count:], dict.fromkeys(rates, ZERO))
    mass = tuple(row[count:] for row in mechanics.mass[count:])
    eliminated = solved(mass, [p - offset for p, offset in zip(constants, offsets, strict=True)])
    function = mechanics.lagrangian - total(p * rate for p, rate in zip(constants, rates, strict=True))
    routhian, *forces = substituted([function, *mechanics.applied], dict(zip(rates, eliminated, strict=True)))
    applied = dict(zip(mechanics.positions, forces, strict=True))
    return System(Lagrangian(mechanics.positions, routhian, forces=applied)), constants


def without_cyclic(instance: Instance) -> Instance:
    """Eliminate the cyclic coordinates at the momenta of the steady motion (Routh, 1877, ch. 4)."""
    mechanics = instance.system.mechanics
    if mechanics is None or not mechanics.cyclic:
        return instance
    (system, constants), count = _routhian(mechanics), len(mechanics.positions)
    momenta = instance.at(instance.system.states, instance.near, *mechanics.momenta[count:])
    values = {each.name: value for each, value in zip(constants, momenta, strict=True)}
    return Instance(system, instance.parameters | values, instance.near[:, : 2 * count])


@lru_cache(maxsize=64)
def _restricted(mechanics: Lagrangian, plane: tuple[Node, ...]) -> tuple[System, tuple[Node, ...]]:
    """Return the System in the plane, and the expressions that must vanish there if the plane is invariant."""
    normal, states = [q for q in mechanics.positions if q not in plane], (*plane, *map(rate_of, plane))
    rest: dict[Node, Operand] = {rate_of(q): ZERO for q in normal}
    lagrangian, *momenta = substituted(
        [mechanics.lagrangian, *gradient(mechanics.lagrangian, map(rate_of, normal))], rest
    )
    changes = [each for momentum in momenta for each in gradient(momentum, states)]
    return System(Lagrangian(plane, lagrangian)), (*(derivative(lagrangian, q) for q in normal), *changes)


def invariant_planes(instance: Instance, mechanics: Lagrangian) -> Iterator[tuple[Instance, Array]]:
    """Yield the conservative system in each plane of two coordinates, and the designs in which that is invariant.

    The system has no cyclic coordinates. The other coordinates become parameters, at their steady values. With two
    degrees of freedom the one plane is the whole system.
    """
    count = len(mechanics.positions)
    steady = dict(zip((q.name for q in mechanics.positions), unstack(instance.near), strict=False))
    for i, j in combinations(range(count), 2):
        system, conditions = _restricted(mechanics, (mechanics.positions[i], mechanics.positions[j]))
        if (invariant := vanishes(instance, conditions, system.states)).any():
            near = instance.near[:, [i, j, count + i, count + j]]
            yield Instance(system, instance.parameters | steady, near), invariant
