"""Orbits with a zero or a very stiff direction, fields with many planes, and what is said of them."""

import numpy as np
import pytest

from benchmarks import designs
from stabcalc import analyse


def orbit(potential, radius=1, **keys):
    return analyse({"model": "potential", "potential": potential, "radius": radius, **keys}, "two-centre-orbit")


@pytest.mark.parametrize(
    ("potential", "growth", "direction"),
    [
        ("-1/(2*r^2) - z^2/2", 1, "vertical"),
        ("-1/r^3 + 0*z", 3**0.5, "radial"),
        ("-1/r^3 + 1e12*z^2", 3**0.5, "radial"),
        ("-1/r - 1e-12*z^2/2", 1e-6, "vertical"),
        ("-1/(2*r^2) - 1e-12*z^2/2", 1e-6, "vertical"),
        ("-1/r - 1e12*z^2/2", 1e6, "vertical"),
    ],
)
def test_a_zero_or_a_stiff_direction_hides_nothing_in_the_other(potential, growth, direction):
    result = orbit(potential)
    assert (result.verdict, result.growth_rate) == ("unstable", pytest.approx(growth))
    assert f"has a negative {direction} stiffness" in result.summary
    assert "no-growth" not in [criterion.id for criterion in result.criteria]


@pytest.mark.parametrize(
    ("potential", "words"),
    [
        ("log(r) + z^4", "no vertical stiffness, so higher terms decide: they stabilise it"),
        ("log(r) + (z - 0.3)^6", "they stabilise it"),
        ("log(r) - z^4", "they destabilise it"),
        ("log(r) + z^3", "they destabilise it"),
        ("-1/(2*r^2) + (r - 1)^4 + z^2", "no radial stiffness, so higher terms decide: they stabilise it"),
        ("-1/(2*r^2) + (r - 1)^3 + z^2", "they destabilise it"),
        # Along the curved valley r = 1 − z²/2 the energy is (k − 1/4) z⁴, although it rises along the axis.
        ("-1/(2*r^2) + (r - 1)^2 + (r - 1)*z^2 + 0.2*z^4", "they destabilise it"),
        ("-1/(2*r^2) + (r - 1)^2 + (r - 1)*z^2 + 0.3*z^4", "they stabilise it"),
        ("-1/(2*r^2) + z^2", "free to drift"),
        ("log(r)", "free to drift"),
        ("-1/(2*r^2) - z^4", "no radial or vertical stiffness"),
    ],
)
def test_higher_terms_decide_a_marginal_orbit(potential, words):
    result = orbit(potential)
    assert result.verdict == "marginal"
    assert words in result.summary


@pytest.mark.parametrize("near", [0, 0.3])
@pytest.mark.parametrize("axial", ["(z - 0.3)^3", "-(z - 0.3)^3", "(z - 0.3)^5", "(z - 0.3)^3*exp(z/1e7)"])
def test_a_plane_where_the_axial_force_touches_zero_is_found(axial, near):
    result = orbit(f"log(r) + {axial}", near=near)
    assert (result.verdict, result.quantities["plane_count"]) == ("marginal", 1)
    assert result.quantities["height"] == pytest.approx(0.3)


@pytest.mark.parametrize(("shift", "count"), [(1e-9, 0), (-1e-9, 2)])
def test_just_off_that_there_are_two_planes_or_none(shift, count):
    assert orbit("log(r) + (z - 0.3)^3 + e*z", constants={"e": shift}).quantities["plane_count"] == count


def test_a_force_that_fades_between_two_sheets_makes_no_plane():
    assert orbit("log(r) + tanh(z - 8) + tanh(z + 8)").quantities["plane_count"] == 0


@pytest.mark.parametrize("k", [3, 10, 17, 21, 25, 27])
def test_every_plane_of_a_corrugated_field_is_counted(k):
    z = np.linspace(-k - 1, k + 1, 400_000)
    lift = z + k * np.sin(k * z)
    result = orbit(f"(r^2 + z^2)/2 - cos({k}*z)")
    assert result.quantities["plane_count"] == (lift[1:] * lift[:-1] < 0).sum()


def test_sixty_five_planes_converge_without_a_note():
    result = orbit("(r^2 + z^2)/2 - cos(10*z)")
    assert (result.quantities["plane_count"], result.notes) == (65, [])


def test_a_count_of_planes_that_has_no_end_says_that_it_has_not_converged():
    assert "has not converged" in orbit("r^2/2 - cos(z)").notes[0]


def test_a_field_that_ignores_z_says_that_every_height_holds_an_orbit():
    result = orbit("log(r)", near=3)
    assert result.quantities["height"] == 3
    assert "every height holds an orbit" in result.notes[-1]


def test_a_cubed_size_is_smooth_enough():
    result = orbit("log(r) + abs(z)^3 + z^2")
    assert (result.verdict, result.quantities["vertical_frequency"]) == ("stable", pytest.approx(2**0.5))


def test_a_repelling_formula_is_told_to_check_its_sign():
    assert "Check the sign" in orbit("1/hypot(r, z)").notes[0]


@pytest.mark.parametrize("radius", [0.3, 1, 7.7, 1e5])
def test_neither_mode_of_a_kepler_orbit_is_the_softer(radius):
    assert "both modes oscillate at 1 times the orbit rate" in orbit("-1/hypot(r, z)", radius).summary


def test_the_softer_mode_is_named_with_its_rate():
    assert "softer mode is vertical, at 0.5 times the orbit rate" in orbit("log(r) + z^2/8").summary
    assert "softer mode is radial, at 1.414 times the orbit rate" in orbit("log(r) + 8*z^2").summary


def test_no_plane_is_said_to_be_stable_only_when_none_is():
    assert "no plane at this radius is stable" in orbit("log(r) - z^2").summary
    result = orbit("log(r) - z^2 + z^4")
    assert "no plane" not in result.summary
    assert [each.verdict for each in result.equilibria] == ["stable", "unstable", "stable"]
    assert result.remedies == []  # another plane is another motion


def test_the_radius_offered_for_an_orbit_inside_the_body_is_outside_it():
    result = analyse({"model": "zonal", "body": "earth", "radius": "400 km"}, "two-centre-orbit")
    assert [remedy.set["radius"] > 6.3782e6 for remedy in result.remedies] == [True]


@pytest.mark.parametrize("label", ["two-centres", "zonal", "orbit-potential", "galaxy"])
def test_a_remedy_for_an_orbit_changes_only_its_radius_and_works(label):
    drawn = [designs.draw(label, seed).mapping for seed in range(30)]
    failing = [(each, result) for each in drawn if (result := analyse(each)).verdict != "stable"]
    assert {key for _, result in failing for remedy in result.remedies for key in remedy.set} == {"radius"}
    for each, result in failing:
        assert all(analyse(each, overrides=remedy.set).verdict == "stable" for remedy in result.remedies)
