"""The search behind `optimise`: it evolves candidates, rounds the best, and learns from the gate's verdict on it."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.ranges import Range
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.evolution import Effort, Evolution, ranked
from stabcalc.phrases import figure
from stabcalc.studies.gate import Gate
from stabcalc.studies.robust import PhaseScores, worst_scores

_GEOMETRIC = 20  # a range whose ends differ by a greater factor is searched in its logarithm
_NEARBY = 0.05  # the search resumes within the share of each range by which it missed, and at least this
_CHALLENGE_EVERY = 8  # generations
_AGREEMENT = 1e-3  # the relative difference in the objective at which the gate confirms the search
_NEGLIGIBLE = 1e-6  # a relative change in the objective
_NUDGE, _SHARP = 0.01, 0.05  # an optimum is sharp if this relative change in a key causes that one in the objective
Progress = Callable[[float, str], None]


class Key(Struct, frozen=True):
    """One of the keys that are varied."""

    span: Range  # with its ends in rising order
    own: float  # the file's value, or NaN
    unit: str  # to write after its value in an option

    def value(self, share: Array) -> Array:
        low, high = self.span.low, self.span.high
        return np.asarray(low * (high / low) ** share if self.is_geometric else low + (high - low) * share)

    def share(self, value: float) -> float:
        low, high = self.span.low, self.span.high
        value = min(max(value, low), high)
        return math.log(value / low) / math.log(high / low) if self.is_geometric else (value - low) / (high - low)

    @property
    def is_geometric(self) -> bool:
        ends = sorted(map(abs, (self.span.low, self.span.high)))
        return self.span.low * self.span.high > 0 and ends[1] > _GEOMETRIC * ends[0]

    def option(self, value: float) -> str:
        return f"{self.span.name}={figure(value / self.span.factor, 12)} {self.unit}".rstrip()

    def roundings(self, value: float, digits: int) -> list[float]:
        """Return the values of so many digits on either side of this one, in the range's unit. An end stays put."""
        shown = value / self.span.factor
        if value in (0, self.span.low, self.span.high, self.own):
            return [value]
        step = 10.0 ** (math.floor(math.log10(abs(shown))) + 1 - digits)
        near = (float(f"{side(shown / step) * step:.{digits}g}") * self.span.factor for side in (math.floor, math.ceil))
        return [min(max(each, self.span.low), self.span.high) for each in near]


class Search:
    """The search over the varied keys. A candidate is a row of their values, or of their shares of their ranges."""

    def __init__(self, keys: Sequence[Key], scorers: Sequence[PhaseScores], progress: Progress | None) -> None:
        self.keys, self.scorers, self.progress, self.converged = keys, scorers, progress, True
        self.reach = 1.0  # the share of each range that is searched about the known values
        size, banded = len(keys), any(each.box.bands for each in scorers)
        self.is_dear = any(each.costly or each.is_large for each in scorers)
        if self.is_dear:
            sizes = {"sample": 48 * size, "population": 8 + 6 * size, "exploring": 2 * size, "generations": 50 * size}
            self.effort = Effort(**sizes, precision=5e-4 if banded else 1e-4)
        else:
            sample, population = (512, 24 + 8 * size) if banded else (2048, 48 + 16 * size)
            sizes = {"sample": sample, "population": population, "exploring": 8 + 4 * size, "generations": 150 * size}
            self.effort = Effort(**sizes, precision=1e-5 if banded else 1e-7)

    def values(self, shares: Array) -> Array:
        return np.stack([key.value(share) for key, share in zip(self.keys, shares.T, strict=True)], axis=-1)

    def shares(self, values: Sequence[float]) -> Array:
        return np.nan_to_num([[key.share(value) for key, value in zip(self.keys, values, strict=True)]], nan=0.5)

    def scores(self, values: Array, rivals: Array | None = None) -> Array:
        return worst_scores(self.scorers, values, rivals)

    def challenge(self, values: Array, renew: bool = False) -> bool:
        """Try candidates all over each tolerance box, and say whether that found a scenario that matters."""
        scorers = [each for each in self.scorers if each.box.bands]
        bars = self.scores(values) if scorers else values
        return sum(each.challenge(values, each.pool, bars, renew) for each in scorers) > 0

    def best(self, known: Sequence[float]) -> Array:
        """Evolve a population about the known values, and return its best member's."""
        effort, centre, reach = self.effort, self.shares(known), self.reach
        low, high = np.maximum(centre - reach, 0), np.minimum(centre + reach, 1)
        if reach < 1:
            effort = structs.replace(effort, sample=2 * effort.population, exploring=0)

        def values(points: Array) -> Array:
            return self.values(low + points * (high - low))

        self.challenge(self.values(centre), renew=True)
        evolution = Evolution(
            lambda points, rivals: self.scores(values(points), rivals), (centre - low) / (high - low), effort
        )
        half = effort.population // 2
        while evolution.generation < effort.generations:
            converged = evolution.converged
            if converged or evolution.generation % _CHALLENGE_EVERY == 0:
                leaders = evolution.leaders[[0, half] if self.is_dear else [0, half // 2, half]]
                if self.challenge(values(leaders[:1] if converged else leaders), renew=not converged):
                    evolution.rescore()
                elif converged:
                    break
            evolution.advance()
            if self.progress and reach >= 1:
                self.progress(0.9 * evolution.progress, f"generation {evolution.generation}")
        better = evolution.scores[ranked(evolution.scores)[[0, half // 2]]]
        self.converged = evolution.converged or bool(np.allclose(better[0], better[1], rtol=_AGREEMENT, atol=0))
        return np.asarray(values(evolution.leaders[:1])[0])

    def as_good(self, values: Array, score: Array, loss: float) -> int | None:
        """Return the row of the best candidate that is within a relative loss of this score, if there is one."""
        scores = self.scores(values)
        close = (scores <= score) | np.isclose(scores, score, rtol=loss, atol=0)
        return next((int(row) for row in ranked(scores) if close[row, 0] and (close[row, 1] or score[0] > 0)), None)

    def tidied(self, values: Array) -> Array:
        """Prefer the file's own value or an end of the range where that loses nothing, and then the fewest digits."""
        [score], values = self.scores(values[None]), values.copy()
        for place, key in enumerate(self.keys):
            ends = sorted((key.span.low, key.span.high), key=lambda end: abs(end - values[place]))
            for value in (
                (key.own, ends[0]) if ends[0] <= key.own <= ends[1] or ends[1] <= key.own <= ends[0] else ends[:1]
            ):
                trial = np.where(np.arange(len(values)) == place, value, values)
                if self.as_good(trial[None], score, _NEGLIGIBLE) is not None and not self.challenge(trial[None]):
                    values = trial
                    break
        costly = any(each.costly for each in self.scorers)
        for digits in range(3, 12):
            sides = [dict.fromkeys(key.roundings(value, digits)) for key, value in zip(self.keys, values, strict=True)]
            trials = np.array(list(product(*sides)))
            trials = trials[:: len(trials) // 16 + 1] if costly else trials
            # At a cusp each digit that is dropped costs far more than at a smooth optimum.
            if (row := self.as_good(trials, score, 1e-5 if digits < 6 else 1e-4 * (digits - 5) ** 2)) is not None:
                return np.asarray(trials[row])
        return values

    def learn(self, values: Array, gates: Sequence[Gate]) -> bool:
        """Adopt the gate's worst points, and say whether they make the design fail, or notably worse."""
        before = self.scores(values[None])
        for scorer, each in zip(self.scorers, gates, strict=True):
            points = scorer.as_scenarios([each.search.worst, *each.search.worst_for.values()], each.box.bands)
            scorer.pool = np.vstack([scorer.pool, points])
            scorer.challenge(values[None], points, before)
        after = self.scores(values[None])
        for scorer in self.scorers if 0 == before[0, 0] < after[0, 0] < _NEARBY else ():
            # A worst point that moves with the design would otherwise be chased in ever smaller steps.
            scorer.reserve = 2 * scorer.reserve + after[0, 0] / 10
        miss = np.nan_to_num(max(after[0, 0], abs(after[0, 1] / before[0, 1] - 1)), nan=1.0)
        self.reach = float(np.clip(miss, _NEARBY, 1))
        return bool(before[0, 0] == 0 and not np.allclose(after, before, rtol=_AGREEMENT, atol=0))

    def neighbours(self, values: Array) -> Iterator[str]:
        """Say which keys make no difference, and whether the optimum is too sharp to build."""
        [[_, cost]], unit = self.scores(values[None]), np.eye(len(values), dtype=bool)
        if not math.isfinite(cost):
            return
        spread = [
            np.where(row, key.value(np.linspace(0, 1, 5))[:, None], values)
            for row, key in zip(unit, self.keys, strict=True)
        ]
        costs = self.scores(np.vstack(spread))[:, 1].reshape(len(values), -1)
        goal = self.scorers[0].goal
        for key, row in zip(self.keys, costs, strict=True):
            if goal.key is None and np.allclose(row, cost, rtol=_NEGLIGIBLE, atol=0):
                yield f"Near this design {key.span.name} makes no difference to {goal.name}."
        if goal.key is None and cost and not any(each.box.bands for each in self.scorers):
            nudged = self.scores(np.vstack([values * (1 + _NUDGE * unit), values * (1 - _NUDGE * unit)]))[:, 1]
            loss = np.nan_to_num((nudged - cost) / abs(cost), posinf=0.0)
            if loss.max() > _SHARP:
                name = self.keys[int(loss.argmax()) % len(values)].span.name
                yield (
                    f"This optimum is sharp: an error of {_NUDGE:.0%} in {name} makes {goal.name} {loss.max():.0%} "
                    "worse. Give the file `tolerances` to find a design that can be built."
                )
