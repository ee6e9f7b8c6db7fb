"""Dual spin, air and release."""

import numpy as np
import pytest

from benchmarks.checks import roots
from stabcalc import InputError
from stabcalc.physics import atmosphere
from tests.problems.satellite_spin.satellites import N, free_run, greatest_lean, nadir, satellite


@pytest.mark.parametrize("inertia", [[400, 420, 150], [100, 160, 110], [100, 110, 160]])
@pytest.mark.parametrize("spin", [2, -2])
def test_the_least_wheels_are_just_enough(inertia, spin):
    def with_wheel(size):
        return satellite(inertia=inertia, spin=spin, wheel=np.sign(spin) * size)

    least, damped = (with_wheel(1).quantities[name] for name in ("least_wheel", "least_wheel_damped"))
    assert with_wheel(least + 1e-3).verdict == "stable"
    assert with_wheel(damped + 1e-3).survives_damping
    assert least == 0 or with_wheel(least - 1e-3).verdict == "unstable"
    assert damped == 0 or not with_wheel(damped - 1e-3).survives_damping


def test_a_despun_body_nutates_at_the_wheels_momentum_over_its_cross_moments():
    result = satellite(inertia=[400, 420, 150], spin=0, wheel=600)
    assert (result.verdict, result.survives_damping) == ("stable", True)
    assert roots(result)[0].imag == pytest.approx(600 / (400 * 420) ** 0.5)


def cubesat(altitude=350e3, **air):
    keys = {"inertia": [0.0067, 0.042, 0.0405], "orbit": {"altitude": altitude}}
    return satellite(model="nadir-pointing", **keys, air={"area": 0.03, "pressure_centre": 0.08} | air)


def test_the_air_adds_its_drag_times_its_arm_to_pitch():
    values = cubesat(density=1e-11).quantities
    drag = 1e-11 * 398600.435507e9 / 6728136.6 * 2.2 * 0.03 / 2
    assert values["drag"] == pytest.approx(drag)
    assert values["pitch_stiffness"] == pytest.approx(drag * 0.08 + 3 * values["orbit_rate"] ** 2 * (0.0067 - 0.0405))


def test_the_weathervane_holds_exactly_over_its_range_of_density_and_of_altitude():
    values = cubesat().quantities
    assert (values["density_max"], values["altitude_min"]) == (None, None)
    assert [cubesat(density=values["density_min"] * step).verdict for step in (0.999, 1.001)] == ["unstable", "stable"]
    assert [cubesat(values["altitude_max"] + step).verdict for step in (-50, 50)] == ["stable", "unstable"]


def test_air_ahead_of_the_centre_of_mass_sets_a_least_altitude():
    keys = {"inertia": [100, 120, 40], "orbit": {"altitude": 6e5}, "air": {"area": 2, "pressure_centre": -0.2}}
    result = satellite(model="nadir-pointing", **keys)
    assert (result.verdict, result.quantities["altitude_max"]) == ("stable", None)
    lower = keys | {"orbit": {"altitude": result.quantities["altitude_min"] - 50}}
    assert satellite(model="nadir-pointing", **lower).verdict == "unstable"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"orbit": {"rate": N}}, "air: needs an orbit that is given by its altitude"),
        ({"orbit": {"altitude": 3e5, "body": "mars"}}, "air.density: .*only for the Earth"),
        ({"orbit": {"altitude": 2e6}}, "air.density: .*100 to 1000 km"),
    ],
)
def test_air_with_no_model_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        satellite(model="nadir-pointing", inertia=[100, 120, 40], air={"area": 1, "pressure_centre": 1}, **keys)


@pytest.mark.parametrize(
    ("moments", "rates"),
    [
        ([2, 3, 4], [0.2, -0.1, 1]),
        ([4, 3, 2], [0.2, 0.3, -1]),
        ([2, 4, 3], [0.02, 0.01, 1]),
        ([2, 4, 3], [0.001, 0.05, 1]),
        ([2, 3, 4], [2, 0.5, 1]),
        ([3, 3, 1], [0.1, 0, 1]),
    ],
)
def test_a_free_release_cones_as_eulers_equations_do(moments, rates):
    values = satellite(inertia=moments, spin=rates[2], release={"rates": rates[:2]}).quantities
    moments, times = np.array(moments, dtype=float), np.linspace(0, values["nutation_period"], 2001)
    w, frames = free_run(moments, rates, times)
    momentum = moments * rates / np.linalg.norm(moments * rates)
    axis = np.sign(rates[2]) * frames[:, :, 2]
    nutation = np.arccos(axis @ momentum)
    assert w[-1] == pytest.approx(rates, abs=1e-6)
    assert [values["nutation_min"], values["nutation_max"]] == pytest.approx([nutation.min(), nutation.max()], abs=2e-4)
    flips = np.count_nonzero(np.diff(np.sign(w[:, 2])))
    assert values["flip_time"] == (pytest.approx(times[-1] / flips) if flips else None)
    first = np.cross(momentum, axis[0])
    azimuth = np.unwrap(np.arctan2(axis @ np.cross(momentum, first), axis @ first))
    if nutation.min() > 0.02:  # nearer the momentum than this, the samples lose count of the turns
        assert values["precession_rate"] == pytest.approx((azimuth[-1] - azimuth[0]) / times[-1], rel=1e-5)


def test_a_release_in_pitch_has_the_bound_of_a_pendulum():
    moments, rate = [100, 103, 4], 0.8
    bound = nadir(moments, release={"rates": [0, rate * N, 0]}).quantities["tilt_bound"]
    assert bound == pytest.approx(np.arcsin(rate * (103 / (3 * 96)) ** 0.5), rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_no_run_leans_past_the_bound(seed):
    dice, moments = np.random.default_rng(seed), np.array([100.0, 120, 40])
    angles, rates = dice.uniform(-0.3, 0.3, 3), dice.uniform(-0.4, 0.4, 3)
    result = nadir(moments, release={"angles": angles, "rates": rates * N})
    assert (
        0.3 * result.quantities["tilt_bound"] < greatest_lean(moments, angles, rates) <= result.quantities["tilt_bound"]
    )


def test_just_below_the_capture_rate_it_is_captured_about_any_axis_and_just_above_it_may_not_be():
    most = nadir([100, 120, 40], release={}).quantities["capture_rate"]

    def bounds(share):
        return [
            nadir([100, 120, 40], release={"rates": share * most * axis}).quantities["tilt_bound"] for axis in np.eye(3)
        ]

    assert None not in bounds(0.999)
    assert None in bounds(1.001)


def test_a_release_proves_nothing_without_a_minimum_of_energy_and_leaves_the_verdict():
    result = nadir([100, 49, 54], release={"rates": [1e-6, 0, 0]})
    assert (result.verdict, result.quantities["tilt_bound"]) == ("linearly-stable", None)


def test_the_density_at_115_km_is_the_standard_atmospheres():
    assert atmosphere.density(115e3) == pytest.approx(4.289e-8, rel=0.01)
