"""A sentence, a note or a piece of advice is as true as the verdict."""

import math

import numpy as np
import pytest

from stabcalc import analyse
from tests.examples import EXAMPLES

NADIR = {"problem": "satellite-spin", "model": "nadir-pointing"}
PARTICLE = {"problem": "libration-drag", "model": "potential"}
TOP = {"problem": "vertical-top", "mass": 1, "centre_of_mass": [0, 0, 1]}


def changed(result):
    return {key for remedy in result.remedies for key in remedy.set}


def said(result):
    return " ".join([result.summary, *result.notes])


def test_neither_a_rounder_orbit_nor_a_wheel_is_offered_where_pitch_diverges():
    result = analyse(NADIR | {"inertia": [80, 120, 100], "orbit": {"period": 6000, "eccentricity": 0.01}})
    assert "Ix must exceed Iz" in result.summary
    assert result.remedies
    assert not changed(result) & {"wheel", "orbit.eccentricity"}


def test_no_rate_is_offered_where_none_helps():
    design = PARTICLE | {"rate": 1, "potential": "(z^2 - x^2 - y^2)/2"}
    assert {analyse(design | {"rate": rate}).verdict for rate in (0.1, 1, 10, 1000)} == {"unstable"}
    assert "rate" not in changed(analyse(design))


def test_a_rate_is_offered_on_either_side_of_the_band():
    result = analyse(PARTICLE | {"rate": 1.5, "potential": "(x^2 + 4*y^2 + z^2)/2"})
    rates = [remedy.set["rate"] for remedy in result.remedies if "rate" in remedy.set]
    assert min(rates) < 1 < 2 < max(rates)


def test_no_spin_is_offered_about_the_middle_axis():
    result = analyse(TOP | {"inertia": [5, 2, 4], "spin": 1})
    assert "middle" in result.summary
    assert all(set(remedy.set) != {"spin"} for remedy in result.remedies)


def test_a_top_with_the_greatest_moment_is_told_the_spin_that_survives_damping():
    design = TOP | {"inertia": [6, 5, 7], "spin": 2.15}
    assert "3.13" in said(analyse(design))
    assert [analyse(design | {"spin": spin}).survives_damping for spin in (3.12, 3.14)] == [False, True]


def test_on_a_boundary_higher_terms_decide_and_nothing_is_called_free():
    top = {"problem": "lagrange-top", "inertia": [2, 2, 1], "mass": 1, "centre_of_mass": 0.5, "gravity": 1, "spin": 2}
    for design in (top, PARTICLE | {"rate": 0, "potential": "-x^4 + y^2 + z^2"}):
        result = analyse(design)
        assert result.verdict == "marginal"
        assert "higher terms" in said(result).lower()
        assert "free to drift" not in said(result).lower()


def test_where_the_small_swing_ends_the_wide_one_is_listed():
    result = analyse(NADIR | {"inertia": [114, 150, 59], "orbit": {"period": 6000, "eccentricity": 0.01}})
    [wide] = result.equilibria
    assert (result.verdict, wide.verdict) == ("no-equilibrium", "linearly-stable")
    assert np.degrees(wide.quantities["pitch_amplitude"]) == pytest.approx(29.3, abs=0.05)
    assert "small" in result.summary


def test_explorer_1_as_a_spinner_is_warned_of_its_tumble():
    design = {"model": "spinner", "inertia": [4.9, 4.9, 0.0652], "spin": "750 rpm", "orbit": {"altitude": "1400 km"}}
    assert "tumble" in analyse(design, "satellite-spin").summary


def test_axes_between_nearly_equal_moments_are_no_misalignment():
    tensor = [[28.35, 0.0002, 0.001], [0.0002, 28.3501, 0], [0.001, 0, 0.105]]
    result = analyse({"inertia": tensor, "spin": 19}, "satellite-spin")
    assert np.degrees(result.quantities["misalignment"]) == pytest.approx(0.002, abs=1e-4)


def test_with_no_yaw_stiffness_roll_keeps_its_period():
    result = analyse(NADIR | {"inertia": [12250, 12250, 500], "orbit": {"period": 5526.56}})
    assert result.quantities["roll_yaw_periods"] == [None, pytest.approx(2806.57, abs=0.01)]


@pytest.mark.parametrize(
    "design",
    [
        NADIR | {"inertia": [100, 120, 40]},
        {"problem": "satellite-spin", "inertia": [100, 120, 180], "spin": 1},
        {"problem": "satellite-spin", "model": "spinner", "inertia": [100, 100, 180], "spin": 1},
        {"problem": "flexible-spacecraft", "hub": {"mass": 100, "inertia": [100, 120, 40]}},
    ],
)
def test_a_low_orbit_gets_a_note_on_the_air_and_a_high_one_does_not(design):
    warned = [" air " in said(analyse(design | {"orbit": {"altitude": km * 1e3}})) for km in (200, 2000)]
    assert warned == [True, False]


@pytest.mark.parametrize("ratio", [1 - 3e-16, 1, 1 + 3e-16])
def test_rounding_does_not_put_a_spin_between_equal_moments_on_the_safe_side(ratio):
    design = {"inertia": [4, 2.5, 2.5 * ratio], "spin": 0.001, "orbit": {"rate": 0.001}}
    result = analyse(design, "satellite-spin")
    assert (result.verdict, "damping-spin" in [each.id for each in result.criteria]) == ("marginal", False)


def test_a_sentence_speaks_in_the_files_units_and_so_does_a_remedy():
    spinner = analyse({"inertia": "[100, 120, 110] slug ft^2", "spin": 2}, "satellite-spin")
    assert "its moment, 110 slug ft^2, is between 100 and 120" in spinner.summary
    slow = analyse(EXAMPLES["lecture-gyroscope"], overrides={"spin": "500 rpm"})
    assert slow.remedies[0].set["spin"] == pytest.approx(764 * math.pi / 30, rel=2e-3)
    assert f"set spin to {slow.remedies[0].set['spin'] * 30 / math.pi:.0f} rpm" in slow.summary
    assert slow.remedies[0].options == [f"spin={slow.remedies[0].set['spin'] * 30 / math.pi:.0f} rpm"]
