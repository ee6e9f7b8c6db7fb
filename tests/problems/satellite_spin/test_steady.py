import numpy as np
import pytest
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

from benchmarks.checks import roots
from tests.problems.satellite_spin.satellites import N, nadir, satellite


def test_explorer_1_is_stable_if_rigid_and_destabilised_by_damping():
    result = satellite(inertia=[4.9, 4.9, 0.065], spin="750 rpm")
    assert (result.verdict, result.survives_damping) == ("stable", False)
    assert result.eigenvalues[0].im == pytest.approx(25 * np.pi * (1 - 0.065 / 4.9))


def test_a_flat_plate_at_the_earths_surface_needs_beletskiis_spin():
    result = satellite(inertia=[0.1, 0.7, 0.8], spin=1, orbit={"rate": (9.81 / 6.371e6) ** 0.5})
    assert result.quantities["critical_spin"] == pytest.approx(0.00215, abs=5e-6)


@pytest.mark.parametrize(
    ("inertia", "spin", "verdict", "survives"),
    [
        ([100, 120, 40], 0, "stable", True),
        ([100, 120, 40], 0.5, "stable", False),
        ([100, 140, 120], 0.01, "unstable", False),
        ([100, 140, 120], 3**0.5 * N, "marginal", False),
        ([100, 120, 180], 0.001, "unstable", False),
        ([100, 120, 180], 0.00188, "stable", False),
        ([100, 120, 180], 3**0.5 * N, "stable", False),
        ([100, 120, 180], -0.5, "stable", True),
        ([100, 120, 120], 0.5, "marginal", False),
        ([100, 120, 120], 0, "unstable", False),
        ([100, 100, 100], 0.5, "marginal", False),
    ],
)
def test_each_spin_axis_on_orbit(inertia, spin, verdict, survives):
    result = satellite(inertia=inertia, spin=spin, orbit={"rate": N})
    assert (result.verdict, result.survives_damping) == (verdict, survives)


def test_a_body_at_rest_in_free_space_is_marginal_and_a_note_says_why():
    result = satellite(inertia=[2, 3, 4], spin=0)
    assert result.verdict == "marginal"
    assert "free to drift" in result.notes[0]


@pytest.mark.parametrize("amplitude", [0.0, 0.5, 1.5])
def test_the_swing_period_is_the_quadrature_of_the_pendulum(amplitude):
    result = satellite(inertia=[100, 120, 40], spin=0, orbit={"rate": N}, swing_amplitude=amplitude)
    quarter = quad(lambda phi: (1 - (np.sin(amplitude) * np.sin(phi)) ** 2) ** -0.5, 0, np.pi / 2)[0]
    assert result.quantities["swing_period"] == pytest.approx(4 * quarter / (N * (3 * 60 / 120) ** 0.5), rel=1e-9)


def test_the_lagrange_region_is_stable_and_the_debra_delp_region_only_linearly():
    assert (nadir([100, 120, 40]).verdict, nadir([100, 120, 40]).survives_damping) == ("stable", True)
    assert (nadir([100, 49, 54]).verdict, nadir([100, 49, 54]).survives_damping) == ("linearly-stable", False)


def test_a_slender_dumbbell_librates_at_root_three_and_twice_the_orbit_rate():
    frequencies = roots(nadir([100, 100.0001, 0.001])).imag / N
    assert sorted(frequencies)[-2:] == pytest.approx([3**0.5, 2], rel=1e-4)


@pytest.mark.parametrize("inertia", [[120, 100, 40], [100, 49, 54], [110, 60, 90]])
def test_the_least_wheel_is_just_enough(inertia):
    least = nadir(inertia).quantities["least_wheel"]
    assert nadir(inertia, wheel=least * (1 + 1e-6)).verdict == "stable"
    assert nadir(inertia, wheel=least * (1 - 1e-6)).verdict != "stable"


@pytest.mark.parametrize("products", ["tensor", "integral"])
def test_a_turned_tensor_gives_back_its_moments_and_its_angle(products):
    turn = Rotation.from_rotvec([0, 0, 0.1]).as_matrix() @ Rotation.from_rotvec([0.05, 0, 0]).as_matrix()
    tensor = turn @ np.diag([100.0, 120, 40]) @ turn.T
    result = nadir(tensor if products == "tensor" else 2 * np.diag(np.diag(tensor)) - tensor, products=products)
    assert result.quantities["principal_moments"] == pytest.approx([100, 120, 40])
    assert result.quantities["axis_misalignment"] == pytest.approx(np.arccos(np.diag(turn)))


def test_a_tilted_axisymmetric_tensor_reports_the_tilt_of_its_axis():
    turn = Rotation.from_rotvec([0.06, 0.08, 0]).as_matrix()
    result = satellite(inertia=turn @ np.diag([5.0, 5, 8]) @ turn.T, spin=1)
    assert result.quantities["misalignment"] == pytest.approx(0.1)


def test_geostationary_altitude_gives_the_sidereal_day():
    result = satellite(model="nadir-pointing", inertia=[100, 120, 40], orbit={"altitude": "35786 km"})
    assert result.quantities["orbit_period"] == pytest.approx(86164.1, abs=0.2)
