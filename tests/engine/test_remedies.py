"""Advice keeps the same motion, changes only what a designer chooses, and can be followed."""

import pytest

from benchmarks import designs
from stabcalc import analyse
from tests.examples import EXAMPLES

NOT_CHOSEN = ("point", "near", "constants", "mass_ratio", "masses", "radiation", "eccentricity", "system")
CUBE = {"problem": "satellite-spin", "model": "nadir-pointing", "orbit": {"altitude": "500 km"}}


@pytest.mark.parametrize("example", ["sun-earth-l2", "trojan-dust", "hyperion", "upper-stage", "explorer-1-whips"])
def test_nobody_is_told_to_move_a_point_change_a_moon_or_double_a_moment(example):
    result = analyse(EXAMPLES[example])
    assert (result.verdict, result.remedies) == ("unstable", [])


def test_a_three_body_potential_as_a_formula_gets_no_negative_mass():
    potential = "-(1 - mu)/sqrt((x + mu)^2 + y^2 + z^2) - mu/sqrt((x - 1 + mu)^2 + y^2 + z^2)"
    l1 = {"model": "potential", "rate": 1, "potential": potential, "constants": {"mu": 0.01}, "near": [0.8, 0, 0]}
    assert analyse(l1, "libration-drag").remedies == []


def test_an_axisymmetric_cubesat_is_not_offered_a_wheel_that_nobody_makes():
    keys = [set(remedy.set) for remedy in analyse(CUBE | {"inertia": [0.042, 0.042, 0.0067]}).remedies]
    assert {"yaw"} in keys
    assert {"wheel"} not in keys


def test_a_remedy_meets_the_files_requirement():
    box = {"problem": "satellite-spin", "inertia": [2, 4, 3], "spin": 1, "require": "damping-proof", "min_margin": 0.2}
    remedies = analyse(box).remedies
    assert remedies
    assert all(analyse(box, overrides=remedy.set).damping_margin >= 0.2 for remedy in remedies)


@pytest.mark.parametrize("label", ["fixed-centre", "nadir-pointing", "drag-surface", "parts-spin", "parts-orbit"])
def test_every_remedy_leaves_a_useful_margin_and_a_small_lean(label):
    tried = 0
    for mapping in (designs.draw(label, seed).mapping for seed in range(16)):
        for remedy in analyse(mapping).remedies:
            mended = analyse(mapping, overrides=remedy.set)
            assert mended.margin == pytest.approx(remedy.margin)
            assert remedy.margin >= 0.005
            assert max(mended.quantities.get(name, 0) for name in ("lean", "wobble", "misalignment")) < 0.27
            assert not any(key.startswith(NOT_CHOSEN) for key in remedy.set)
            tried += 1
    assert tried
