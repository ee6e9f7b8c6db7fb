import numpy as np
import pytest

from tests.examples import EXAMPLES


def critical(cli, example, vary, *sets):
    return cli("critical", EXAMPLES[example], "--json", "--vary", vary, *(f"--set={option}" for option in sets)).json


def places(boundaries):
    return [boundary["at"] for boundary in boundaries]


@pytest.mark.parametrize("span", ["0.001:0.5", "1e-12:0.1", "0.5:0", "0.03852:0.03853"])
def test_it_recovers_rouths_mass_ratio(cli, span):
    [boundary] = critical(cli, "earth-moon-l4", f"mass_ratio={span}")["boundaries"]
    assert boundary["at"] == pytest.approx((1 - (23 / 27) ** 0.5) / 2, rel=1e-11)
    assert (boundary["below"], boundary["above"], boundary["kind"]) == ("linearly-stable", "unstable", "crossing")


def test_it_recovers_the_sleeping_tops_critical_spin_in_either_sense(cli):
    spin = 2 * (12e-4 * 0.5 * 9.807 * 0.05) ** 0.5 / 4.5e-4
    assert places(critical(cli, "lecture-gyroscope", "spin=-1e6:1e6 rpm")["boundaries"]) == pytest.approx(
        [-spin, spin], rel=1e-11
    )


def test_it_recovers_beletskii_4_11_and_the_edge_of_damping(cli):
    outcome, a, b, n = critical(cli, "beletskii-earth", "spin=0:100"), 0.6**0.5, (2 / 3) ** 0.5, 0.00124088
    assert places(outcome["boundaries"]) == pytest.approx([3**0.5 * n * (a + b) / (1 + a * b)], rel=1e-11)
    assert outcome["damping_boundaries"] == [
        {"at": pytest.approx(3**0.5 * n, rel=1e-11), "below": False, "above": True, "kind": "crossing"}
    ]


def test_it_recovers_both_ends_of_l4s_range_of_gamma(cli):
    outcome = critical(cli, "l4-with-drag", "drag.gamma=-1:1", "mass_ratio=0.01215", "drag.strength=1e-14")
    assert places(outcome["boundaries"]) == pytest.approx([-0.218223, 0.387227], abs=1e-6)


@pytest.mark.parametrize("width", [1e-3, 1e-7])
def test_a_narrow_band_is_not_stepped_over(cli, width):
    outcome = critical(cli, "explorer-1", "inertia.2=0.1:9", f"inertia.1={4.9 * (1 + width)}")
    assert places(outcome["boundaries"]) == pytest.approx([4.9, 4.9 * (1 + width)], rel=1e-11)
    assert [boundary["above"] for boundary in outcome["boundaries"]] == ["unstable", "stable"]


def test_a_narrow_band_where_a_margin_only_dips_is_found(cli):
    sets = ("potential=(1e-8 - (weight - 0.31234)^2)*u", "spin=0", "release=null")
    assert places(critical(cli, "magnetic-top", "constants.weight=0:1", *sets)["boundaries"]) == pytest.approx(
        [0.31224, 0.31244]
    )


def test_a_narrow_parametric_resonance_is_found(cli):
    outcome = critical(cli, "gravity-gradient", "inertia.2=80.1:97", "orbit.eccentricity=1e-3")
    assert np.array(places(outcome["boundaries"]))[-2:] == pytest.approx([90 - 0.015, 90 + 0.015], abs=1e-3)


def test_a_jump_of_the_headline_is_told_from_a_boundary(cli):
    assert [boundary["kind"] for boundary in critical(cli, "twin-stars", "near=-2:2")["boundaries"]] == ["jump", "jump"]
    [fork] = critical(cli, "twin-stars", "radius=0.1:3")["boundaries"]
    assert (fork["at"], fork["kind"]) == (pytest.approx(2**0.5, rel=1e-10), "crossing")


def test_it_finds_where_the_point_vanishes(cli):
    [end] = critical(cli, "l4-with-drag", "drag.strength=1e-6:1e-2", "mass_ratio=1e-4")["boundaries"]
    assert (end["at"], end["above"], end["kind"]) == (pytest.approx(0.7265e-4, rel=1e-4), "no-equilibrium", "existence")


def test_impossible_values_are_a_range_and_not_a_boundary(cli):
    outcome = critical(cli, "gravity-gradient", "inertia.1=10:200")
    assert [stretch["verdict"] for stretch in outcome["ranges"]] == ["invalid", "unstable", "stable", "invalid"]
    assert places(outcome["boundaries"]) == pytest.approx([100])
    assert cli("critical", EXAMPLES["gravity-gradient"], "--vary", "inertia.1=1:2").refuses("inertia")


def test_a_margin_that_only_touches_zero_is_no_boundary(cli):
    assert critical(cli, "explorer-1", "inertia.axial=1:9")["boundaries"] == []


def test_it_finds_the_buckling_of_a_boom(cli):
    sets = (
        "booms={x3: {length: 1, root: 0, line_density: 1, stiffness: 1}}",
        "hub={mass: 1e9, inertia: [1e9, 1e9, 1.5e9]}",
    )
    assert places(critical(cli, "themis", "rate=1:3.6", *sets)["damping_boundaries"]) == pytest.approx([3.5160153])


def test_the_table_speaks_in_the_unit_of_the_range(cli):
    assert "727.97" in cli("critical", EXAMPLES["lecture-gyroscope"], "--vary", "spin=100:2000 rpm").out
