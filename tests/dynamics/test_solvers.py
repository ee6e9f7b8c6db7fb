import numpy as np
import pytest

from stabcalc.dynamics import spectra
from stabcalc.numerics import continuation, modal
from stabcalc.numerics.roots import bracketed


def test_the_closed_form_quartic_is_the_spectrum_of_its_system():
    first, second, g = np.random.default_rng(0).normal(size=(3, 200))
    for k1, k2, coupling, ours in zip(first, second, g, spectra.gyroscopic(first, second, g), strict=True):
        theirs = np.linalg.eigvals([[0, 0, 1, 0], [0, 0, 0, 1], [-k1, 0, 0, -coupling], [0, -k2, coupling, 0]])
        assert np.abs(ours[:, None] - theirs).min(axis=0).max() < 1e-10


@pytest.mark.parametrize("with_slope", [True, False])
def test_roots_keep_their_relative_precision_over_forty_decades(with_slope):
    squares = np.geomspace(1e-40, 1, 30)
    found = bracketed(lambda x: (x * x - squares, 2 * x if with_slope else np.nan), 0 * squares, 2 + 0 * squares)
    assert found == pytest.approx(np.sqrt(squares), rel=2e-15, abs=0)


@np.errstate(all="ignore")
def test_a_branch_is_followed_to_its_fold_and_does_not_hop_to_the_next():
    loads = np.array([0.5, 1 - 1e-8, 1 + 1e-8, 1.5, 50]) * 2

    def system(rows, x, t):  # 3x − x³ = load: folds at x = 1, and has another branch beyond x = −2
        return 3 * x - x**3 - (t * loads[rows])[:, None], (3 - 3 * x**2)[..., None], -loads[rows][:, None]

    x, t, status = continuation.follow(system, np.zeros((5, 1)), np.ones(5))
    assert status.tolist() == [continuation.ARRIVED] * 2 + [continuation.FOLDED] * 3
    assert x[:2, 0] == pytest.approx(2 * np.sin(np.arcsin(loads[:2] / 2) / 3))
    assert t[2:] * loads[2:] == pytest.approx([2, 2, 2], rel=1e-6)


def test_a_slow_mode_keeps_its_digits_beside_a_very_fast_one():
    squares, _ = modal.natural_modes(np.diag([-2.0, 1e24]), np.array([[1, 0.6], [0.6, 1]]))
    assert squares == pytest.approx([-2, 1e24 / 0.64], rel=1e-12)
