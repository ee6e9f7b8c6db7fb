"""Global minimisation in the unit cube by differential evolution, which needs no gradient and works on batches.

The method is that of Storn and Price, J. Global Optimization 11 (1997), 341. It first explores with their mutation
rand/1, and then converges with the mutation current-to-pbest/1 and the adaptive step sizes of Zhang and Sanderson,
IEEE Trans. Evolutionary Computation 13 (2009), 945. Constraints are handled as by Deb, Computer Methods in Applied
Mechanics and Engineering 186 (2000), 311: of two points the one with the smaller violation wins, and the cost decides
between equals. Only comparisons are used, so a kink or a cusp in the cost does no harm.
"""

import math
from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array

# From points (n, dimensions) to their violations and costs, (n, 2), with no NaN. It may also be given the scores that
# they must beat, and may then stop work on a point as soon as it knows that the point loses.
Score = Callable[[Array, Array | None], Array]
_ELITE = 0.2  # the share of the population that the others move towards
_LEARNING = 0.1  # the weight of one generation in the mean step size and crossover rate
_SAME_POINT = 1e-10


class Effort(Struct, frozen=True, kw_only=True):
    sample: int  # points from which the first population is chosen
    population: int
    exploring: int  # generations
    generations: int  # the most in all
    precision: float  # the relative spread of the scores at which the population has converged


def ranked(scores: Array) -> Array:
    """Return the indices of the scores (n, 2) from best to worst."""
    return np.lexsort(scores.T[::-1])


def no_worse(scores: Array, others: Array) -> Array:
    violation, other = scores[..., 0], others[..., 0]
    return np.asarray((violation < other) | ((violation == other) & (scores[..., 1] <= others[..., 1])))


class Evolution:
    """A population that the caller advances a generation at a time, and may score afresh if the problem changes."""

    def __init__(self, score: Score, known: Array, effort: Effort, seed: int = 0) -> None:
        """`known` (m, dimensions) holds points to try beside a Latin hypercube sample. It may be empty."""
        self.score, self.effort, self.generator = score, effort, np.random.default_rng(seed)
        self.generation, self.step_size, self.crossover = 0, 0.6, 0.9
        shape = (effort.sample, known.shape[-1])
        sample = (np.argsort(self.generator.random(shape), axis=0) + self.generator.random(shape)) / effort.sample
        sample = np.vstack([known, sample])
        scores = score(sample, None)
        order, half = ranked(scores), effort.population // 2
        # The second half is spread over the better quarter of the sample, so that other basins are not lost at once.
        others = np.linspace(half, max(len(order) // 4, effort.population), effort.population - half).astype(int)
        chosen = order[np.concatenate([np.arange(half), others])]
        self.points, self.scores = sample[chosen], scores[chosen]

    @property
    def leaders(self) -> Array:
        """The population from best to worst."""
        return np.asarray(self.points[ranked(self.scores)])

    @property
    def converged(self) -> bool:
        """Whether the better half of the population has one score, or lies at one point."""
        better = ranked(self.scores)[: len(self.scores) // 2]
        first, last = self.scores[better[0]], self.scores[better[-1]]
        level = np.isclose(first, last, rtol=self.effort.precision, atol=0)
        settled = level[0] and (level[1] or first[0] > 0)
        gathered = np.ptp(self.points[better], axis=0).max() < _SAME_POINT
        return self.generation > self.effort.exploring and bool(settled or gathered)

    @property
    def progress(self) -> float:
        """An estimate of the share of the run that is done, from how far the population has drawn together."""
        spread = max(float(np.ptp(self.leaders[: len(self.points) // 2], axis=0).max()), _SAME_POINT)
        expected = (self.generation + 1) / (self.generation + 1 + self.effort.generations / 5)
        return min(max(expected, math.log(spread) / math.log(self.effort.precision)), 0.99)

    def rescore(self) -> None:
        self.scores = self.score(self.points, None)

    def _trials(self, step: Array, crossover: Array) -> Array:
        points, generator, size = self.points, self.generator, len(self.points)
        first, offset = generator.integers(size, size=size), generator.integers(1, size, size)
        difference = points[first] - points[(first + offset) % size]
        if self.generation < self.effort.exploring:
            mutants = points[generator.permutation(size)] + step * difference
        else:
            elite = self.leaders[generator.integers(max(round(_ELITE * size), 2), size=size)]
            mutants = points + step * (elite - points + difference)
        crossed = generator.random(points.shape) < crossover
        crossed[np.arange(size), generator.integers(points.shape[-1], size=size)] = True
        trials = np.where(crossed, mutants, points)
        # A step out of the cube stops halfway to its face, so that the population never collapses on to that face.
        inside = np.clip(trials, 0, 1)
        return np.asarray(np.where(trials == inside, trials, (inside + points) / 2))

    def advance(self) -> None:
        shape = (len(self.points), 1)
        step = np.clip(np.abs(self.step_size + 0.1 * self.generator.standard_cauchy(shape)), 0.05, 1)
        crossover = np.clip(self.generator.normal(self.crossover, 0.1, shape), 0, 1)
        trials = self._trials(step, crossover)
        scores = self.score(trials, self.scores)
        improved, kept = ~no_worse(self.scores, scores), no_worse(scores, self.scores)
        self.points[kept], self.scores[kept] = trials[kept], scores[kept]
        if improved.any() and self.generation >= self.effort.exploring:
            self.step_size += _LEARNING * ((step[improved] ** 2).sum() / step[improved].sum() - self.step_size)
            self.crossover += _LEARNING * (crossover[improved].mean() - self.crossover)
        self.generation += 1
