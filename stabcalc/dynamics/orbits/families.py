"""One-parameter families of periodic orbits, by Keller's pseudo-arclength continuation.

Each step predicts along the tangent, corrects in the plane normal to it, and then adapts the mesh. The family is kept
as cubic pieces, so that any number of its members cost one pass along it and one correction each.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.orbits.arcs import Arc
from stabcalc.dynamics.orbits.corrector import Conditions, Problem, Solution, correct, problem_for
from stabcalc.numerics.arrays import Array

_FIRST_STEP, _LONGEST_STEP, _SHORTEST_STEP = 0.2, 0.4, 1e-5  # relative to the size of the orbit
_TURN, _MOST_TURN = 0.07, 0.16  # the correction over the step: what is aimed at, and what is accepted
_TOLERANCE, _MOST_CORRECTIONS = 3e-5, 7
_FLAT = 3e-3
_MOST_TRIALS, _MOST_MESH_STEPS = 500, 4096
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 17))) / 2  # along a piece, and closest near its ends
_NEAR_TURN, _MOST_SPLITS = 0.02, 6

Measure = Callable[[Arc], Array]  # a number for each orbit of a batch


def no_conditions(rows: Array, arc: Arc) -> Array:
    return np.empty((len(rows), 0))


class Piece(Struct, frozen=True):
    """Hermite's cubic between two members, on the mesh of the first. Its arrays are batches of one."""

    problem: Problem
    held: Conditions  # what stays the same along the family
    first: Arc
    last: Solution
    tangents: tuple[Array, Array]  # at the two ends, each as long as the piece

    def at(self, share: Array) -> Arc:
        s, start = share[:, None], self.first.flat
        chord = self.last.arc.flat - start
        bow = (1 - s) * (self.tangents[0] - chord) - s * (self.tangents[1] - chord)
        return self.first.like(start + s * chord + s * (1 - s) * bow)

    def member(self, share: float, tolerance: float = _TOLERANCE) -> Solution:
        """The orbit in the plane through a point of the cubic that is normal to its chord."""
        chord = self.last.arc.flat - self.first.flat
        return _in_plane(self.problem, self.held, self.at(np.array([share])), chord, tolerance)

    def split(self, share: float) -> "tuple[Piece, ...]":
        """The two pieces on either side of a further member, or this one alone if that cannot be found."""
        if not (middle := self.member(share, _TOLERANCE**2)).converged[0]:
            return (self,)
        before = _piece(self.problem, self.held, self.first, self.tangents[0], middle)
        return before, _piece(self.problem, self.held, middle.arc, middle.tangent, self.last, self.tangents[1])


def _length(problem: Problem, arc: Arc, change: Array) -> float:
    return float(np.sqrt(problem.inner(arc, change, change))[0])


def _in_plane(problem: Problem, held: Conditions, guess: Arc, normal: Array, tolerance: float) -> Solution:
    def conditions(rows: Array, arc: Arc) -> Array:
        return np.column_stack([held(rows, arc), problem.inner(guess, arc.flat - guess.flat, normal)])

    return correct(problem, guess, conditions, tolerance, _MOST_CORRECTIONS)


def _piece(
    problem: Problem, held: Conditions, first: Arc, tangent: Array, last: Solution, onward: Array | None = None
) -> Piece:
    length = _length(problem, first, last.arc.flat - first.flat)
    a, b = (
        each * length / _length(problem, first, each) for each in (tangent, last.tangent if onward is None else onward)
    )
    return Piece(problem, held, first, last, (a, b))


def trace(
    instance: Instance,
    start: Arc,
    tangent: Array,
    mirror: tuple[float, ...] = (),
    held: Conditions = no_conditions,
    least_size: float = 0.0,
) -> Iterator[Piece]:
    """Follow a family of one design from a member, until the steps become too short or too many.

    The start may be an equilibrium, if `least_size` gives the scale of the first state, or a branch point.
    """
    step, problem = _FIRST_STEP, problem_for(instance, start, mirror, least_size)
    for _ in range(_MOST_TRIALS):
        tangent = tangent / _length(problem, start, tangent)
        guess = start.like(start.flat + step * tangent)
        # Where the period hardly changes, its change is known only if the orbits are found more closely.
        tolerance = _TOLERANCE if abs(tangent[0, -1]) > _FLAT * start.duration[0] else _TOLERANCE**2
        solution = _in_plane(problem, held, guess, tangent, tolerance)
        turn = _length(problem, start, solution.arc.flat - guess.flat) / step
        if not turn <= _MOST_TURN:
            if (step := step * 0.4) < _SHORTEST_STEP:
                return
            continue
        yield _piece(problem, held, start, tangent, solution)
        if (widths := solution.mesh(problem.scales)).shape[-1] > _MOST_MESH_STEPS:
            return
        start, tangent = solution.arc.on(widths), start.like(solution.tangent).on(widths).flat
        step = min(step * min(_TURN / (turn + 1e-9), 2.0), _LONGEST_STEP)
        problem = problem_for(instance, start, mirror, least_size)


class Family:
    """The pieces of a family, each traced when it is first needed and then kept."""

    def __init__(self, pieces: Iterator[Piece]) -> None:
        self._source, self._pieces = pieces, list[Piece]()

    def __iter__(self) -> Iterator[Piece]:
        for index in count():
            if index == len(self._pieces):
                if (piece := next(self._source, None)) is None:
                    return
                self._pieces.append(piece)
            yield self._pieces[index]


class Located(Struct, frozen=True):
    """First guesses at the members of a family that have some values of a measure."""

    guesses: list[tuple[Array, Arc]]  # the positions of some of the values, and their arcs
    low: float  # the range of the measure over the part of the family that was searched
    high: float
    turned: bool  # whether the search stopped at a turning point


def _sampled(
    piece: Piece, measure: Measure, targets: Array, splits: int = _MOST_SPLITS
) -> Iterator[tuple[Piece, Array]]:
    """The measure along a piece, which is split at a turning point that lies close to a target."""
    values = measure(piece.at(_SAMPLES))
    turns = 1 + np.flatnonzero(np.diff(np.sign(np.diff(values))))
    close = [i for i in turns if (np.abs(targets - values[i]) < _NEAR_TURN * np.ptp(values)).any()]
    if not (close and splits):
        yield piece, values
        return
    for part in piece.split(float(_SAMPLES[close[0]])):
        yield from _sampled(part, measure, targets, splits // 2)


def locate(family: Family, measure: Measure, targets: Array, only_rising: bool = False) -> Located:
    """Find the first member that has each target. With `only_rising`, stop where the measure turns back."""
    waiting, low, high, guesses = np.arange(len(targets)), np.inf, -np.inf, list[tuple[Array, Arc]]()
    for piece, values in (part for whole in family for part in _sampled(whole, measure, targets)):
        turned = only_rising and values[-1] < values.max() - 1e-3 * np.ptp(values)
        values = values[: max(int(values.argmax()), 1) + 1] if turned else values
        low, high, offsets = min(low, values.min()), max(high, values.max()), values - targets[waiting, None]
        crossed = offsets[:, :-1] * offsets[:, 1:] <= 0
        if (hit := crossed.any(axis=-1)).any():
            i = crossed[hit].argmax(axis=-1)
            share = _SAMPLES[i] + np.diff(_SAMPLES)[i] * np.nan_to_num(-offsets[hit, i] / np.diff(values)[i])
            guesses.append((waiting[hit], piece.at(share)))
        if turned or not len(waiting := waiting[~hit]):
            return Located(guesses, low, high, bool(turned))
    return Located(guesses, low, high, False)


def by_mesh(guesses: Sequence[tuple[Array, Arc]]) -> Iterator[tuple[Array, Arc]]:
    """Arcs with their rows, regrouped into batches of equally many steps."""
    for steps in sorted({arc.steps for _, arc in guesses}):
        parts = [(rows, arc.values, arc.widths, arc.duration) for rows, arc in guesses if arc.steps == steps]
        rows, *fields = map(np.concatenate, zip(*parts, strict=True))
        yield rows, Arc(*fields)
