"""Markeev's resonances of L4, whose mass ratios are known in closed form."""

import numpy as np
import pytest

from stabcalc.dynamics.resonances import NEAR, Oscillations, resonances


def l4(mass_ratio):
    """The short mode has positive energy and the long one negative. The vertical one enters only as its square."""
    long, short = np.sqrt(np.sort(np.roots([1, -1, 27 / 4 * mass_ratio * (1 - mass_ratio)])))
    return Oscillations(np.array([short, -long, 1.0]), odd=((2,),))


@pytest.mark.parametrize(("mass_ratio", "ratio"), [((45 - 1833**0.5) / 90, [2, 1]), ((15 - 213**0.5) / 30, [3, 1])])
def test_l4_is_resonant_at_markeevs_two_mass_ratios(mass_ratio, ratio):
    assert resonances(l4(mass_ratio)) == [(ratio, pytest.approx(0, abs=1e-12))]


def test_the_earth_and_moon_are_at_no_resonance():
    assert resonances(l4(0.01215)) == []


def test_modes_of_one_sign_of_energy_cannot_feed_each_other():
    assert resonances(Oscillations(np.array([1.0, 2.0]))) == []
    assert resonances(Oscillations(np.array([-1.0, -2.0]))) == []
    assert resonances(Oscillations(np.array([]))) == []


def test_a_symmetry_forbids_an_odd_power_of_the_modes_that_it_flips():
    frequencies = np.array([2.0, -1.0])
    assert resonances(Oscillations(frequencies, odd=((0,),))) == []
    assert resonances(Oscillations(frequencies, odd=((1,),))) == [([2, 1], 0)]


def test_three_modes_can_resonate_together():
    assert resonances(Oscillations(np.array([1.7, -1.0, -0.7]))) == [([1, 1, 1], pytest.approx(0, abs=1e-12))]


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_the_detuning_is_a_share_of_the_largest_frequency_involved(scale):
    near, far = (np.array([2, -1 - off, 50]) * scale for off in (0.9 * NEAR, 1.1 * NEAR))
    assert resonances(Oscillations(near)) == [([2, 1], pytest.approx(0.9 * NEAR))]
    assert resonances(Oscillations(far)) == []
