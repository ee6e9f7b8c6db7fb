"""Each sentence about a heavy body is a claim, and is tried here."""

import numpy as np
import pytest

import stabcalc
from benchmarks import designs
from stabcalc import analyse

G = 9.80665
SPINS = np.geomspace(1e-2, 1e3, 4000)


def upright(inertia, spin, height=1):
    return {"problem": "vertical-top", "inertia": inertia, "mass": 1, "centre_of_mass": [0, 0, height], "spin": spin}


def test_no_spin_is_offered_where_the_intermediate_axis_is_always_unstable():
    result = analyse(upright([5, 2, 4], 1))
    assert "middle moment of inertia, and is unstable at every spin" in result.summary
    assert [list(remedy.set) for remedy in result.remedies] == [["centre_of_mass.2"]]


@pytest.mark.parametrize("inertia", [[5, 2, 4], [5, 4, 4.5], [5, 2.5, 3], [5, 2.5, 4.9], [5, 1, 4.5], [5, 3.2, 4.9]])
def test_an_intermediate_axis_is_called_unstable_at_every_spin_exactly_when_it_is(inertia):
    top = upright(inertia, 0.1)
    some_spin = (stabcalc.sweep(top, {"spin": SPINS}).margin > 0).any()
    assert ("unstable at every spin" in analyse(top).summary) != some_spin


def test_on_its_greatest_moment_a_top_survives_damping_above_the_spin_that_is_named():
    result = analyse(upright([6, 5, 7], 2.15))
    assert (result.verdict, result.survives_damping) == ("linearly-stable", False)
    assert "the spin must exceed 3.13 rad/s" in result.summary
    assert [analyse(upright([6, 5, 7], spin)).survives_damping for spin in (3.12, 3.14)] == [False, True]


def test_a_hanging_rod_survives_damping_below_the_spin_that_is_named():
    assert "must stay under 1.57 rad/s" in analyse(upright([6, 5, 2], 5, -1)).summary
    assert [analyse(upright([6, 5, 2], spin, -1)).survives_damping for spin in (1.56, 1.58)] == [True, False]


def test_a_standing_rod_survives_damping_at_no_spin():
    top = upright([6, 5, 2], 20)
    assert "at any spin" in analyse(top).summary
    assert not any(analyse(upright([6, 5, 2], spin)).survives_damping for spin in SPINS[::200])


@pytest.mark.parametrize(
    ("spin", "words", "signs"), [(1, "at a maximum", [-1, -1]), (2.5, "a saddle", [-1, 1]), (4, "least energy", [1, 1])]
)
def test_the_sentence_names_the_shape_of_the_energy(spin, words, signs):
    result = analyse(upright([6, 5, 7], spin))
    assert words in result.summary
    # A saddle has one real pair, and only a minimum of the energy survives damping.
    assert sum(root.re > 0 and not root.im for root in result.eigenvalues) % 2 == signs.count(-1) % 2
    assert result.survives_damping is (signs == [1, 1])


@pytest.mark.parametrize(
    ("top", "words"),
    [
        (upright([2, 2, 1], (8 * G) ** 0.5), "they stabilise it"),
        (upright([6, 5, 7], G**0.5), "zero stiffness in one direction, so higher terms decide"),
        (upright([2, 3, 3], 3, 0), "free to drift round it"),
        (upright([2, 3, 4], 0, 0), "free to drift through the body"),
    ],
)
def test_a_marginal_rotation_says_what_is_left_to_decide_it(top, words):
    result = analyse(top)
    assert result.verdict == "marginal"
    assert words in result.summary


def test_where_the_two_frequencies_meet_the_sentence_says_so():
    # The discriminant of the characteristic equation, for A, B, C = 6, 5, 7, as a polynomial in ω²/g.
    x = np.polynomial.Polynomial([0, 1])
    square = ((32 * x - 11) ** 2 - 120 * (x - 1) * (2 * x - 1)).roots().max()
    result = analyse(upright([6, 5, 7], (G * square) ** 0.5))
    assert result.verdict == "marginal"
    assert "two frequencies to meet" in result.summary


def test_a_free_direction_does_not_hide_an_unstable_one():
    # One stiffness is (C − B) ω² − Mg = 0, and the other is too negative for the gyroscopic term.
    result = analyse(upright([5, 2, 4], (G / 2) ** 0.5))
    assert (result.verdict, result.growth_rate) == ("unstable", pytest.approx((G / 2 * (3 / 2 - 9 / 10)) ** 0.5))


@pytest.mark.parametrize(
    ("top", "words"),
    [
        (upright([2, 3, 4], 0, 0), "Every axis of this body is steady"),
        (upright([2, 2, 1], 3, 0), "one of the 3 rotations"),
    ],
)
def test_a_family_of_steady_axes_is_noted(top, words):
    assert words in analyse(top).notes[-1]


def test_a_remedy_works_and_keeps_the_axis_of_the_rotation():
    tops = [designs.draw("vertical-top", seed).mapping for seed in range(60)]
    failing = [(top, result) for top in tops if (result := analyse(top)).verdict == "unstable"]
    assert sum(bool(result.remedies) for _, result in failing) > len(failing) / 2 > 10
    for top, result in failing:
        for remedy in result.remedies:
            mended = analyse(top, overrides=remedy.set)
            assert mended.verdict == remedy.verdict
            assert np.dot(mended.quantities["axis"], result.quantities["axis"]) > np.cos(0.26)
