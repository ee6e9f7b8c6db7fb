"""The doubt of closed-form roots covers a tie, and no more."""

import numpy as np

from stabcalc.dynamics.spectra import (
    biquadratic,
    biquadratic_error_bound,
    gyroscopic,
    gyroscopic_error_bound,
    pair,
    pair_error_bound,
)
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE


def grows(first, second, coupling, terms=(1.0, 1.0)):
    numbers = [np.array(value, dtype=float) for value in (first, second, coupling)]
    roots = gyroscopic(*numbers)
    return bool(np.any(roots.real > gyroscopic_error_bound(roots, *numbers, terms)))


def test_a_stiffness_within_a_tie_of_zero_leaves_its_growth_in_doubt():
    assert np.all(pair(np.array(-MARGIN_TOLERANCE)).real < pair_error_bound(1.0))
    assert not grows(-MARGIN_TOLERANCE, 1, 0.5)
    assert not grows(-MARGIN_TOLERANCE, -MARGIN_TOLERANCE, 0)
    assert not grows(-1, -1, 2 * (1 - MARGIN_TOLERANCE))


def test_growth_past_a_tie_is_beyond_doubt():
    assert np.any(pair(np.array(-100 * MARGIN_TOLERANCE)).real > pair_error_bound(1.0))
    assert grows(-100 * MARGIN_TOLERANCE, 1, 0.5)
    assert grows(-1, -1, 2 * (1 - 100 * MARGIN_TOLERANCE))


def test_neither_a_stiff_mode_nor_a_free_one_hides_a_soft_one_that_grows():
    assert grows(-1, 1e12, 1, terms=(1, 1e12))
    assert grows(-1, 0, 0)
    roots = biquadratic(np.array(1e12), np.array(-1e12))
    assert np.any(roots.real > biquadratic_error_bound(roots, 1e12, 1e12))
