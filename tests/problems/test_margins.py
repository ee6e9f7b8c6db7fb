"""A margin vanishes at a boundary, and belongs to the design and not to the way that it is written."""

import numpy as np
import pytest

import stabcalc
from benchmarks import designs
from stabcalc import analyse
from tests.examples import EXAMPLES

SPINNER = {"problem": "flexible-spacecraft", "model": "spin", "rate": 1}
CUBE = {
    "problem": "satellite-spin",
    "model": "nadir-pointing",
    "inertia": [0.0419, 0.0425, 0.0067],
    "orbit": {"altitude": "500 km"},
}


def test_an_odd_number_of_negative_stiffnesses_is_unstable_however_slow_the_growth():
    result = analyse(EXAMPLES["nutation-damper"], overrides={"parts.0.stiffness": 0.6906662})
    assert (result.verdict, result.growth_rate > 0, result.margin < 0) == ("unstable", True, True)
    assert len(stabcalc.critical(EXAMPLES["nutation-damper"], "parts.0.stiffness", 0.01, 20).boundaries) == 1


def test_a_damper_that_misses_the_nutation_leaves_the_rigid_bodys_margin():
    ring = {"kind": "ring-damper", "axis": "x3", "inertia": 2, "damping": 1}
    craft = SPINNER | {"hub": {"mass": 200, "inertia": [100, 110, 99.999]}, "parts": [ring]}
    assert analyse(craft).margin == pytest.approx((100 - 99.999) * (110 - 99.999) / (100 * 110))


@pytest.mark.parametrize("seed", range(8))
def test_a_pair_of_booms_has_the_margin_of_the_same_two_booms_as_parts(seed):
    dice = np.random.default_rng(seed)
    second, axis = dice.uniform(10, 100, 3), np.eye(3)[seed % 3]
    hub = SPINNER | {"model": ("spin", "orbit")[seed % 2], "hub": {"mass": 200, "inertia": second.sum() - second}}
    boom = {"length": 5, "line_density": 0.1, "stiffness": 50, "tip_mass": 0.2}
    if seed == 2:
        hub["hub"]["inertia"] = [100, 110, 40]  # held only gyroscopically
    paired = analyse(hub | {"booms": {f"x{seed % 3 + 1}": boom | {"root": 0.5}}})
    apart = analyse(
        hub | {"parts": [boom | {"kind": "boom", "at": s * axis / 2, "direction": s * axis} for s in (1, -1)]}
    )
    assert (apart.verdict, apart.margin) == (paired.verdict, pytest.approx(paired.margin, rel=1e-3))


@pytest.mark.parametrize(
    ("design", "key"),
    [
        (CUBE, "orbit.eccentricity"),
        ({**CUBE, "model": "spinner", "inertia": [100, 100, 101], "spin": 0.0012}, "orbit.eccentricity"),
        ({**CUBE, "model": "spinner", "inertia": [100, 119, 120], "resonance": "1:1"}, "orbit.eccentricity"),
        ({"problem": "libration-drag", "mass_ratio": 0.038}, "eccentricity"),
    ],
)
def test_a_tiny_eccentricity_never_raises_the_margin(design, key):
    circle = analyse(design).margin
    assert circle > 0
    assert all(0 < analyse(design, overrides={key: e}).margin <= circle for e in (1e-9, 1e-6, 1e-3))


def test_on_a_slight_ellipse_the_weakest_axis_and_the_periods_are_those_of_the_circle():
    circle, ellipse = analyse(CUBE), analyse(CUBE, overrides={"orbit.eccentricity": 1e-6})
    assert "yaw has" in ellipse.summary
    own = sorted(root.frequency for root in ellipse.eigenvalues)
    assert own == pytest.approx(sorted(abs(root.im) for root in circle.eigenvalues), rel=1e-4)


def test_a_formulas_margin_belongs_to_the_equilibrium_and_not_to_the_guess():
    well = {
        "problem": "libration-drag",
        "model": "curve",
        "rate": 0.5,
        "potential": "x^2/2 + x^4",
        "curve": {"y": 0, "z": 0},
    }
    margins = [analyse(well | {"near": [guess]}).margin for guess in (0, 0.1, 100)]
    assert margins == pytest.approx([0.75] * 3)


def test_with_no_rate_a_lone_stiffness_is_measured_against_its_terms():
    wire = {"problem": "libration-drag", "model": "curve", "rate": 0, "curve": {"y": 0, "z": 0}}
    assert analyse(wire | {"potential": "(a - b)*x^2", "constants": {"a": 1, "b": 0.999}}).margin < 2e-3


@pytest.mark.parametrize("label", [label for label, model in designs.MODELS.items() if model[0] == "libration-drag"])
def test_a_particles_margin_is_one_of_its_criterias(label):
    for result in (analyse(designs.draw(label, seed).mapping) for seed in range(8)):
        assert result.margin is None or pytest.approx(result.margin) in [each.margin for each in result.criteria]


def test_crossings_that_rounding_cannot_separate_are_one_place():
    found = stabcalc.critical(EXAMPLES["centrifuge"], "rate", 0.5, 3)
    assert sum(abs(each.at - 2**0.5) < 1e-5 for each in found.boundaries) <= 1
