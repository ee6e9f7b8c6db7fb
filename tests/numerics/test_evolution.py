"""Differential evolution, on standard test functions whose minima are known."""

import numpy as np
import pytest

from stabcalc.numerics.evolution import Effort, Evolution


def minimum(cost, dimensions, violation=lambda x: np.zeros(len(x)), seed=0):
    effort = Effort(
        sample=2048,
        population=48 + 16 * dimensions,
        exploring=8 + 4 * dimensions,
        generations=150 * dimensions,
        precision=1e-9,
    )
    evolution = Evolution(
        lambda x, rivals: np.column_stack([violation(x), cost(x)]), np.empty((0, dimensions)), effort, seed
    )
    while evolution.generation < effort.generations and not evolution.converged:
        evolution.advance()
    return evolution.leaders[0]


def test_it_follows_rosenbrocks_valley_in_eight_dimensions():
    def rosenbrock(shares):
        x = 4 * shares - 2
        return 1 + (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1)

    assert 4 * minimum(rosenbrock, 8) - 2 == pytest.approx(np.ones(8), abs=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_it_finds_the_deepest_of_rastrigins_hundred_minima(seed):
    def rastrigin(shares):
        x = 10 * shares - 3.3
        return 21 + (x**2 - 10 * np.cos(2 * np.pi * x)).sum(axis=1)

    assert minimum(rastrigin, 2, seed=seed) == pytest.approx([0.33, 0.33], abs=1e-4)


def test_it_reaches_a_small_feasible_disc_and_the_best_point_on_its_edge():
    def outside(x):
        return np.maximum(np.hypot(x[:, 0] - 0.7, x[:, 1] - 0.2) - 1e-3, 0)

    assert minimum(lambda x: x[:, 0], 2, outside) == pytest.approx([0.699, 0.2], abs=1e-5)
