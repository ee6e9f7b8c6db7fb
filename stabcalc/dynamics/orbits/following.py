"""An orbit, followed along a straight line in the parameters and the stated period.

The distance along the line becomes one more state, which never changes. The orbits along the line are then a family
of that larger system, and the continuation that serves any family follows them up to a fold.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache, partial

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.orbits import families, guesses
from stabcalc.dynamics.orbits.arcs import Arc
from stabcalc.dynamics.orbits.corrector import correct, problem_for
from stabcalc.dynamics.orbits.families import Family, Piece
from stabcalc.dynamics.orbits.guesses import Corrected, Definition
from stabcalc.dynamics.orbits.multipliers import Orbits, gathered
from stabcalc.dynamics.system import System
from stabcalc.expr.graph import Node, substituted, symbol
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE

_DISTANCE = symbol("the distance along the line")
_SHRUNK = 1e-4  # of its first size: an orbit that shrinks to this has met an equilibrium

Point = tuple[tuple[str, float], ...]  # the parameters of one design, by name


class Followed(Struct, frozen=True):
    orbits: Orbits
    in_family: Array
    ended: Array  # whether the orbit meets a fold or shrinks to an equilibrium on the way to this design
    causes: list[tuple[Array, str]]  # the rows that have no orbit for some other known reason


def _instance(system: System, point: Point) -> Instance:
    return Instance.of(system, {name: np.array([value]) for name, value in point}, (1,))


@lru_cache(maxsize=64)
def _corrected(system: System, point: Point, mirror: tuple[float, ...]) -> Corrected:
    return guesses.corrected(_instance(system, point), mirror)


@lru_cache(maxsize=16)
def _extended(system: System, held: tuple[Node, ...], names: tuple[str, ...]) -> tuple[System, tuple[Node, ...]]:
    """The system and the conditions, with each of these parameters moved in proportion to the distance."""
    moved = {symbol(name): symbol(name) + _DISTANCE * symbol(f"change of {name}") for name in names}
    rates = dict(zip(system.states, substituted(system.rates, moved), strict=True))
    return System({**rates, _DISTANCE: 0.0}), substituted(held, moved)


def _size(arc: Arc, scales: Array) -> float:
    return float((arc.amplitude[:, :-1] / scales).max())


def _pieces(system: System, point: Point, mirror: tuple[float, ...], direction: Point) -> Iterator[Piece]:
    anchor = _corrected(system, point, mirror)
    extended, held = _extended(system, anchor.definition.held, tuple(name for name, _ in direction))
    instance = _instance(extended, (*point, *((f"change of {name}", value) for name, value in direction)))
    symmetry = anchor.definition.mirror and (*anchor.definition.mirror, 1.0)
    arc = guesses.first_part(anchor.orbits, anchor.definition)
    arc = structs.replace(arc, values=np.pad(arc.values, [(0, 0)] * 3 + [(0, 1)]))
    at_start = partial(Definition((*held, _DISTANCE), (), symmetry).residuals, instance)
    tangent = correct(problem_for(instance, arc, symmetry), arc, at_start, DOUBLE_ROOT_TOLERANCE, 4).tangent
    conditions = partial(Definition(held, (), symmetry).residuals, instance)
    for piece in families.trace(instance, arc, tangent, symmetry, conditions):
        yield piece
        if _size(piece.last.arc, anchor.orbits.scales) < _SHRUNK:
            return


@lru_cache(maxsize=8)
def _family(system: System, point: Point, mirror: tuple[float, ...], direction: Point) -> Family:
    return Family(_pieces(system, point, mirror, direction))


def _groups(table: Array) -> Iterator[tuple[Array, Array]]:
    """Each distinct row of a table, and where it stands."""
    distinct, which = np.unique(table, axis=0, return_inverse=True)
    return ((row, np.flatnonzero(which.ravel() == i)) for i, row in enumerate(distinct))


def follow(instance: Instance, anchors: Mapping[str, Array], mirror: tuple[float, ...] = ()) -> Followed:
    """Correct each design's guess with its parameters at their `anchors`, and follow that orbit to the design's own.

    Where no orbit is found at the anchors, the guess is corrected at the design's own values.
    """
    system, names, (size, n) = instance.system, sorted(instance.parameters), instance.near.shape
    own = np.column_stack([instance.parameters[name] for name in names])
    start = np.column_stack([anchors.get(name, instance.parameters[name]) for name in names])
    for values, rows in _groups(start):
        if not _corrected(system, tuple(zip(names, values.tolist(), strict=True)), mirror).orbits.exists[0]:
            start[rows] = own[rows]
    unit = np.where(start == 0, 1.0, np.abs(start))
    distance = np.abs((own - start) / unit).max(axis=-1, keepdims=True)
    directions = np.round((own - start) / unit / np.where(distance > 0, distance, 1.0), 9) * unit
    parts, causes, (in_family, ended) = [], [], np.zeros((2, size), dtype=bool)
    for line, rows in _groups(np.hstack([start, directions])):
        point, direction = (tuple(zip(names, half.tolist(), strict=True)) for half in np.split(line, 2))
        anchor, direction = _corrected(system, point, mirror), tuple(each for each in direction if each[1])
        in_family[rows] = anchor.definition.in_family
        if not direction or not anchor.orbits.exists[0]:
            parts.append((rows, take(anchor.orbits, 0 * rows)))
            causes += [(np.isin(np.arange(size), rows), anchor.cause)] if anchor.cause else []
            continue
        family = _family(system, point, mirror, direction)
        located = families.locate(family, lambda arc: arc.start[:, -1], distance[rows, 0], only_rising=True)
        for some, arc in families.by_mesh(located.guesses):
            guess = structs.replace(arc, values=arc.values[..., :-1])
            parts.append((rows[some], anchor.definition.solved(take(instance, rows[some]), guess)))
        if (beyond := distance[rows, 0] > located.high).any():
            sizes = (_size(piece.last.arc, anchor.orbits.scales) for piece in family)
            ended[rows[beyond]] = located.turned or any(each < _SHRUNK for each in sizes)
    return Followed(gathered(parts, size, n), in_family, ended, causes)
