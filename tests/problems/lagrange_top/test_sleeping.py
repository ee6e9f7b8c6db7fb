import pytest

from benchmarks import designs
from stabcalc import analyse
from tests.problems.lagrange_top.tops import CURTIS, lagrange


def test_the_textbook_top_sleeps_above_its_critical_spin():
    slow, fast = lagrange(**CURTIS, spin=50), lagrange(**CURTIS, spin=-104.72)
    assert (slow.verdict, fast.verdict) == ("unstable", "stable")
    assert "needs 76.2 rad/s (728 rpm); has 50" in slow.summary
    assert (fast.margin, fast.damping_margin) == pytest.approx((0.374, -1.03), abs=5e-4)
    assert "centre-of-mass" in fast.notes[0]


@pytest.mark.parametrize(
    ("height", "spin", "verdict"),
    [(-0.03, 0, "stable"), (0, 0, "marginal"), (0, 1e-3, "stable"), (1e-6, 0, "unstable")],
)
def test_a_top_with_little_or_no_spin(height, spin, verdict):
    assert lagrange(**CURTIS | {"centre_of_mass": height}, spin=spin).verdict == verdict


def written(potential, spin, inertia=(2, 2, 1)):
    return lagrange(field="formula", inertia=list(inertia), potential=potential, spin=spin)


def test_at_its_critical_spin_a_top_is_stabilised_by_higher_terms():
    result = lagrange(inertia=[2, 2, 1], mass=1, centre_of_mass=0.5, gravity=1, spin=2)
    assert result.verdict == "marginal"
    assert "higher terms decide: they stabilise the top" in result.summary
    assert "drift" not in result.summary


@pytest.mark.parametrize(
    ("potential", "spin", "held"),
    [
        ("u", 8**0.5, True),
        ("u - 2*(1 - u)^2", 8**0.5, False),
        ("u - (1 - u)^2/2", 8**0.5, True),  # the fourth order cancels, and the spin's sixth holds it
        ("u - (1 - u)^2/2 - (1 - u)^3", 8**0.5, False),
        ("(1 - u)^2", 0, True),
        ("-(1 - u)^2", 0, False),
        ("(1 - u)^3", 0, True),
        ("-(1 - u)^3", 0, False),
        ("-(1 - u)^20", 0, False),
    ],
)
def test_on_the_boundary_the_sentence_says_what_a_nudged_top_does(potential, spin, held):
    result = written(potential, spin)
    assert result.verdict == "marginal"
    assert ("they stabilise the top" if held else "it falls, slowly") in result.summary
    nudge = {"tilt": 0, "tilt_rate": 1e-4}
    nudged = lagrange(field="formula", inertia=[2, 2, 1], potential=potential, spin=spin, release=nudge)
    assert (nudged.quantities["tilt_max"] < 0.2) == held


@pytest.mark.parametrize("field", [{"mass": 1, "centre_of_mass": 0}, {"field": "formula", "potential": "3 + 0*u"}])
def test_a_top_is_free_to_drift_only_where_nothing_acts(field):
    assert "free to drift" in lagrange(inertia=[2, 2, 1], spin=0, **field).summary


@pytest.mark.parametrize("spin", [1e-6, 1, 1e6])
def test_any_spin_stabilises_a_top_that_the_field_does_not_topple_to_first_order(spin):
    result = written("-(1 - u)^2", spin)
    assert result.verdict == "stable"
    assert "any spin stabilises it" in result.summary


def test_a_field_that_is_steep_elsewhere_does_not_hide_its_derivative_at_the_vertical():
    result = written("u + 1e12*(1 - u)^8", 0)
    assert (result.verdict, result.growth_rate) == ("unstable", pytest.approx(0.5**0.5))


@pytest.mark.parametrize(
    ("axial", "height", "spin", "words", "survivors"),
    [
        (3, 1, 0.97, "must exceed 1 rad/s", [1.01, 100]),
        (1, -1, 2, "must stay under 1 rad/s", [0, 0.99]),
        (1, 1, 5, "at any spin", []),
        (2, 1, 5, "at any spin", []),
        (2, 0, 5, "neither stabilises nor destabilises it", []),
    ],
)
def test_the_note_on_damping_names_the_spins_that_survive_it(axial, height, spin, words, survivors):
    top = {"inertia": [2, 2, axial], "mass": 1, "gravity": 1, "centre_of_mass": height}
    assert words in lagrange(**top, spin=spin).notes[-1]
    assert [w for w in (0, 0.99, 1.01, 100) if lagrange(**top, spin=w).survives_damping] == survivors


@pytest.mark.parametrize("label", ["top-uniform", "top-newtonian", "top-exact", "top-formula"])
def test_every_top_that_falls_gets_remedies_that_work(label):
    tops = [designs.draw(label, seed, awkward).mapping for seed in range(12) for awkward in (False, True)]
    failing = [(top, result) for top in tops if not (result := analyse(top)).verdict.strength]
    assert failing
    for top, result in failing:
        assert result.remedies
        assert all(analyse(top, overrides=remedy.set).verdict == "stable" for remedy in result.remedies)


def test_a_spin_offered_against_higher_terms_is_of_the_fields_own_size():
    assert 1 < written("-(1 - u)^3", 0).remedies[0].set["spin"] < 10


def test_the_modes_are_the_precessions_less_the_spin():
    result = lagrange(**CURTIS, spin=157)
    rates = {root.mode: abs(root.im) for root in result.eigenvalues}
    assert rates == pytest.approx(
        {
            "precession, in body axes": 157 - result.quantities["slow_precession"],
            "nutation, in body axes": 157 - result.quantities["fast_precession"],
        }
    )
