"""Definitions, periods, planar particles, and lists of equilibria."""

import numpy as np
import pytest

import stabcalc
from benchmarks.checks import roots
from tests.examples import EXAMPLES

PRIMARIES = {
    "model": "potential",
    "rate": 1,
    "define": {"r1": "sqrt((x + m)^2 + y^2 + z^2)", "r2": "sqrt((x - 1 + m)^2 + y^2 + z^2)"},
    "potential": "-(1 - m)/r1 - m/r2",
    "constants": {"m": 0.003},
}
BOX = {"x": [-1.5, 1.5], "y": [-1.5, 1.5]}
HOOP = {
    "model": "curve",
    "potential": "g*z",
    "curve": {"y": 0, "z": "-sqrt(R^2-x^2)"},
    "constants": {"g": 9.81, "R": 0.2},
}


def particle(**keys):
    return stabcalc.analyse(keys, "libration-drag")


def positions(result):
    return sorted((*np.round(each.quantities["equilibrium"], 8), each.verdict) for each in result.equilibria)


def test_a_search_finds_the_five_libration_points():
    searched = particle(**PRIMARIES, planar=True, search=BOX)
    assert positions(searched) == positions(particle(mass_ratio=0.003, point="all"))
    assert len(searched.equilibria) == 5
    assert searched.quantities["equilibrium"] == pytest.approx(
        particle(mass_ratio=0.003, point="L1").quantities["equilibrium"]
    )


def test_the_jacobi_constants_of_the_earth_moon_points_are_the_published_ones():
    result = stabcalc.analyse(EXAMPLES["five-points"])
    constants = [each.quantities["jacobi"] for each in result.equilibria]
    assert constants == pytest.approx([3.188341, 3.172160, 3.012147, 2.987997, 2.987997], abs=1e-6)
    assert [each.quantities["point"] for each in result.equilibria] == [1, 2, 3, 4, 5]


def test_light_that_outweighs_gravity_leaves_only_l2():
    result = particle(mass_ratio=0.01, point="all", radiation={"beta": 1.5})
    assert ([each.quantities["point"] for each in result.equilibria], result.verdict) == ([2], "no-equilibrium")


def test_a_jacobi_constant_says_which_points_can_be_reached():
    assert particle(system="earth-moon", jacobi=3.1).notes[0].endswith("at L1 and L2.")


def test_a_planar_particle_has_the_modes_of_the_plane():
    drag = {"strength": 1e-4, "gamma": 0.2}
    plane, space = (particle(**PRIMARIES, near=[0.5, 0.87, 0], planar=planar, drag=drag) for planar in (True, False))
    assert roots(plane) == pytest.approx(roots(space)[:4], rel=1e-9)
    assert roots(particle(**PRIMARIES, near=[0.5, 0.87], planar=True, drag=drag)) == pytest.approx(roots(plane))


@pytest.mark.parametrize(
    "turning", [{"rate": "2*sqrt(g/R)"}, {"period": "pi*sqrt(R/g)"}, {"period": "448.570146546 ms"}]
)
def test_the_rate_may_be_a_formula_or_a_period(turning):
    result = particle(**HOOP, **turning, near=["0.9*R"])
    assert result.quantities["equilibrium"][0] == pytest.approx(0.2 * (15 / 16) ** 0.5)


def test_a_remedy_changes_the_period_that_the_file_gives():
    [remedy] = particle(**HOOP, period=0.8).remedies
    assert remedy.set["period"] > 2 * np.pi * (0.2 / 9.81) ** 0.5


def test_a_search_on_a_wire_lists_the_bottom_and_both_sides():
    result = particle(**HOOP, rate=10, search={"x": [-0.199, 0.199]})
    assert [each.verdict for each in result.equilibria] == ["stable", "unstable", "stable"]
    assert result.verdict == "unstable"


def test_a_box_with_no_equilibrium_has_that_verdict(cli):
    design = HOOP | {"problem": "libration-drag", "rate": 1, "search": {"x": [0.05, 0.1]}}
    assert cli("libration-drag", "-", "--json", stdin=design).json["verdict"] == "no-equilibrium"
    assert cli("explain", "-", stdin=design).code == 0


def test_a_ring_of_equilibria_is_listed_once():
    result = particle(model="potential", potential="-1/sqrt(x^2 + y^2)", rate=1, planar=True, search=BOX)
    assert [each.verdict for each in result.equilibria] == ["marginal"]


def test_a_study_follows_the_bead_through_a_formula_for_the_rate():
    design = HOOP | {"problem": "libration-drag", "rate": "w", "near": [0.15]}
    design["constants"] = design["constants"] | {"w": 10}
    [boundary] = stabcalc.critical(design, "constants.w", 1, 15).boundaries
    assert boundary.at == pytest.approx((9.81 / 0.2) ** 0.5, rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"rate": 1, "period": 2}, ("rate", "period")),
        ({"period": "-m"}, ("period", "above 0")),
        ({"rate": "sqrt(-m)"}, ("rate", "finite")),
        ({"rate": 1, "near": [1, 1]}, ("near", "planar")),
        ({"rate": 1, "near": [1, 1, 1], "planar": True}, ("near", "z = 0")),
        ({"rate": 1, "search": {"x": [2, 1]}}, ("search.x", "low end")),
        ({"rate": 1, "search": {"z": [1, 2]}, "planar": True}, ("search.z", "planar")),
    ],
)
def test_bad_input_is_refused_with_its_key(cli, keys, words):
    design = {key: value for key, value in PRIMARIES.items() if key != "rate"} | keys
    assert cli("libration-drag", "-", stdin=design).refuses(*words)


@pytest.mark.parametrize("turning", [{"rate": 1, "near": [0.9]}, {"rate": 1, "near": [1.3]}])
def test_a_double_root_is_marginal_from_either_side(turning):
    wire = {"model": "curve", "curve": {"y": 0, "z": 0}, "potential": "x^2/2 + (x - 1)^3/7"}
    assert particle(**wire, **turning).verdict == "marginal"


def test_multiple_roots_of_different_orders_are_found_together():
    result = particle(model="potential", potential="(x - 1)^6 + (y - 2)^4 + z^2", rate=0, near=[0.8, 0.1, 0.1])
    assert (result.verdict, result.quantities["equilibrium"]) == ("marginal", pytest.approx([1, 2, 0], abs=1e-2))
