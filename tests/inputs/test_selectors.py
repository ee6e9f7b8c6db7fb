"""A part is named by its name, or all by `*`, wherever a key is named. Each is held to the same key by position."""

import numpy as np
import pytest

import stabcalc

TANK = {"kind": "tank", "radius": 0.15, "density": 1000, "damping_ratio": 0.02}
BALL = {"kind": "spring-damper", "mass": 4, "at": [0.8, 0, 0], "axis": "x3", "stiffness": 20, "damping": 2}
CRAFT = {
    "problem": "flexible-spacecraft",
    "model": "spin",
    "rate": "20 rpm",
    "hub": {"mass": 200, "inertia": [100, 110, 160]},
    "parts": [
        BALL | {"name": "Ball v1.2"},
        TANK | {"name": "fuel", "at": [0, 0.5, 0], "fill": 0.6},
        TANK | {"name": "reserve", "at": [0, -0.5, 0], "fill": 0.3},
        {"kind": "ring-damper", "name": "ring", "axis": "x1", "inertia": 1, "damping": 0.5},
    ],
}


def roots(overrides, craft=CRAFT):
    return [complex(root) for root in stabcalc.analyse(craft, overrides=overrides).eigenvalues]


@pytest.mark.parametrize(
    ("named", "by_position"),
    [
        ({"parts.fuel.fill": 0.2}, {"parts.1.fill": 0.2}),
        ({"parts[reserve].at.1": -0.4}, {"parts.2.at.1": -0.4}),
        ({"parts.ball-v1.2.mass": 3}, {"parts.0.mass": 3}),
        ({"parts.*.fill": 0.1}, {"parts.1.fill": 0.1, "parts.2.fill": 0.1}),
        ({"parts.*.damping": 1}, {"parts.0.damping": 1, "parts.3.damping": 1}),
        ({"parts.ring": None}, {"parts.3": None}),
        ({"parts.*": None}, {"parts": []}),
    ],
)
def test_a_change_by_name_is_the_change_by_position(named, by_position):
    assert roots(named) == roots(by_position) != roots({})


def test_a_star_reaches_every_pair_of_booms():
    boom = {"length": 3, "root": 0.5, "line_density": 0.1, "stiffness": 400}
    craft = CRAFT | {"parts": [], "booms": {"x1": boom, "x3": boom}}
    assert roots({"booms.*.length": 4}, craft) == roots({"booms.x1.length": 4, "booms.x3.length": 4}, craft)


def test_a_sweep_moves_all_the_parts_together():
    swept = stabcalc.sweep(CRAFT, {"parts.*.fill": [0.2, 0.7]})
    queries = [stabcalc.analyse(CRAFT, overrides={"parts.1.fill": f, "parts.2.fill": f}) for f in (0.2, 0.7)]
    assert swept.growth_rate == pytest.approx([each.growth_rate for each in queries], rel=1e-6)
    assert not np.isclose(*swept.growth_rate)


def test_critical_follows_a_named_part(cli):
    named, placed = (
        cli(
            "critical",
            "-",
            "--vary",
            f"parts.{part}.stiffness=0.01:20",
            "--json",
            "--set",
            "parts.1=null",
            "--set",
            "parts.1=null",
            stdin=CRAFT,
        ).json
        for part in ("Ball v1.2", "0")
    )
    assert named["boundaries"] == placed["boundaries"] != []


@pytest.mark.parametrize(("band", "fills"), [("+-50%", (0.3, 0.15)), ("+-0.1", (0.5, 0.2)), ("0.1:0.2", (0.1, 0.1))])
def test_a_band_moves_each_part_about_its_own_value(band, fills):
    craft = CRAFT | {"limits": {"mass": {"min": 1}}}
    liquid = 1000 * 4 / 3 * np.pi * 0.15**3
    [mass] = stabcalc.tolerance(craft, {"parts.*.fill": band}).limits
    assert mass.least == pytest.approx(204 + liquid * sum(fills))


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("--set parts.fule.fill=0.1", ["none of the parts is named 'fule'", "Did you mean fuel?"]),
        ("--set parts.*.fil=0.1", ["none of the parts has the key 'fil'", "Did you mean fill?"]),
        ("--set parts.1.name=ring --set parts.ring.fill=0.1", ["2 of the parts are named 'ring'", "parts.1, parts.3"]),
        ("--set parts=null --set parts.*.fill=0.1", ["the design has no parts"]),
        ("--vary parts.*.damping=1:2:3", ["different kinds", "N s/m", "N m s"]),
        ("--vary parts.*.fill=0:1:3 --vary parts.fuel.fill=0:1:3", ["parts.1.fill: is varied twice"]),
    ],
)
def test_a_part_that_cannot_be_told_is_refused(cli, option, words):
    assert cli("sweep", "-", "--vary", "rate=1:2:2", *option.split(), stdin=CRAFT).refuses(*words)
