import numpy as np
import pytest

from stabcalc.numerics import cyclic


@pytest.mark.parametrize("steps", [1, 2, 3, 7, 64])
def test_a_recurrence_closes_however_fast_its_modes_grow(steps):
    rng = np.random.default_rng(steps)
    maps = np.diag([30, 1.3, 0.02]) + 0.1 * rng.normal(size=(4, steps, 3, 3))
    states = rng.normal(size=(4, steps, 3, 2))
    solution, unmet = cyclic.solve(maps, np.roll(states, -1, axis=1) - maps @ states)
    assert solution == pytest.approx(states, abs=1e-11)
    assert np.abs(unmet).max() < 1e-11


def test_a_resonant_push_is_left_in_the_residual():
    solution, unmet = cyclic.solve(np.ones((1, 4, 1, 1)), np.ones((1, 4, 1, 1)))
    assert np.isfinite(solution).all()
    assert abs(unmet.item()) > 1
