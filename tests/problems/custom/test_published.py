"""Each example against a published value, and further textbook problems against their closed forms."""

import math

import numpy as np
import pytest
from scipy.special import mathieu_a, mathieu_b

import stabcalc
from tests.examples import EXAMPLES
from tests.problems.custom.systems import analysed, stated


def example(name, **constants):
    return stabcalc.analyse(EXAMPLES[name], overrides={f"constants.{key}": value for key, value in constants.items()})


def boundaries(source, key, low, high, **overrides):
    changes = {f"constants.{name}": value for name, value in overrides.items()}
    search = stabcalc.critical(
        EXAMPLES[source] if isinstance(source, str) else source, key, low, high, overrides=changes
    )
    return [each.at for each in search.boundaries]


def test_the_double_pendulum_has_the_frequencies_of_landau_and_lifshitz():
    result = example("double-pendulum")
    assert result.quantities["frequencies"] == pytest.approx(np.sqrt((2 + np.array([-1, 1]) * 2**0.5) * 9.81 / 0.5))
    assert [each.verdict for each in result.equilibria] == ["stable", "unstable", "unstable", "unstable"]
    places = np.array([each.quantities["equilibrium"] for each in result.equilibria])
    assert places == pytest.approx(np.pi * np.array([[0, 0], [0, 1], [1, 0], [1, 1]]))


def test_kapitzas_pendulum_stands_when_the_pivots_speed_passes_that_of_a_fall_through_its_length():
    [rate] = boundaries("kapitza", "constants.w", 300, 2000, h=0.002)
    assert 0.002 * rate == pytest.approx(math.sqrt(2 * 9.81 * 0.2), rel=1e-4)


def test_the_ince_strutt_chart_has_mathieus_characteristic_values():
    assert boundaries("mathieu", "constants.q", 0.1, 2) == pytest.approx([0.908046], abs=1e-6)
    expected = [mathieu_a(0, 1), mathieu_b(1, 1), mathieu_a(1, 1), mathieu_b(2, 1), mathieu_a(2, 1)]
    assert boundaries("mathieu", "constants.a", -1, 5, q=1) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("damping", "load"), [(0, 7 / 2 - 2**0.5), (1e-7, 41 / 28), (0.4, 41 / 28 + 0.08)])
def test_zieglers_column_flutters_at_his_loads(damping, load):
    assert boundaries("ziegler", "constants.P", 0.1, 3, c=damping) == pytest.approx([load], rel=1e-6)


def test_the_bicycle_balances_between_the_benchmarks_speeds():
    assert boundaries("bicycle", "constants.v", 1, 10) == pytest.approx([4.29238253634111, 6.02426201538837], rel=1e-8)


def test_watts_governor_hunts_below_vyshnegradskiis_damping():
    speed = example("watt-governor").quantities["w"]
    assert boundaries("watt-governor", "constants.b", 0.5, 3) == pytest.approx([2 * 3 / (2 * speed)])


def test_lorenzs_rolls_lose_stability_at_470_over_19():
    assert boundaries("lorenz", "constants.rho", 2, 40) == pytest.approx([470 / 19])


def test_the_levitron_floats_in_the_range_of_the_linear_theory():
    """The published range takes the top to float at z = 0, which fixes the field's gradient."""
    spins = boundaries("levitron", "cyclic.psi", 50, 300, S=-0.02135 * 9.81 / 0.65)
    assert spins == pytest.approx([97.8, 235.3], rel=2e-3)


def test_a_disc_stays_upright_above_rouths_speed():
    critical = math.sqrt(9.81 * 0.3 / 3)
    assert example("rolling-disc", v=0.999 * critical).verdict == "unstable"
    assert example("rolling-disc", v=1.001 * critical).growth_rate == 0
    [wobble] = example("rolling-disc").quantities["frequencies"]
    assert wobble**2 == pytest.approx(12 / 5 * (2**2 - critical**2) / 0.3**2)


def test_the_asteroid_with_the_earths_coefficients_has_the_geostationary_libration():
    """A satellite near a stable longitude librates in about 815 days, if J22 = 1.8155e-6 is the only harmonic."""
    assert [each.verdict for each in example("asteroid").equilibria] == [
        "unstable",
        *["linearly-stable"] * 2,
        "unstable",
    ]
    area = (6378.137 / 42164.17) ** 2
    slow, _ = example("asteroid", C20=-1.08263e-3 * area, C22=1.8155e-6 * area).quantities["frequencies"]
    assert 0.99727 / slow == pytest.approx(815, abs=1)


def test_a_top_precesses_steadily_with_the_textbook_nutation():
    """Goldstein, Classical Mechanics, 1980, sec. 5.7: the nutation of a steady precession at the rate p."""
    result = analysed(
        "coordinates: [theta, phi, psi], kinetic: A/2*(theta'^2 + phi'^2*sin(theta)^2)"
        " + C/2*(psi' + phi'*cos(theta))^2,"
        "potential: W*cos(theta), constants: {A: 2, C: 1, W: 3}, cyclic: {phi: 1, psi: 3.5}, near: {theta: 1}"
    )
    assert (result.verdict, result.quantities["theta"]) == ("stable", pytest.approx(math.pi / 3))
    assert result.quantities["frequencies"] == pytest.approx([math.sqrt(1 - 2 * 1.5 * 0.5 + 1.5**2)])


def test_a_rotor_with_internal_damping_whirls_above_smiths_speed():
    rotor = stated(
        "mass: [[1, 0], [0, 1]], damping: [[e + i, 0], [0, e + i]], stiffness: [[k, i*W], [-i*W, k]],"
        "constants: {k: 4, e: 0.03, i: 0.02, W: 1}"
    )
    assert boundaries(rotor, "constants.W", 1, 10) == pytest.approx([2 * (1 + 0.03 / 0.02)])


def test_enriching_the_prey_destabilises_the_model_of_rosenzweig_and_macarthur():
    model = stated(
        "equations: {N': N*(1 - N/K) - N*P/(1 + N), P': P*(2*N/(1 + N) - 1)}, constants: {K: 2}, near: {N: 1, P: 1}"
    )
    assert boundaries(model, "constants.K", 1.5, 6) == pytest.approx([3])


@pytest.mark.parametrize("wave", ["sign(cos(2*t + 1))", "abs(cos(2*t + 1))/cos(2*t + 1)"])
def test_meissners_equation_has_its_exact_multipliers(wave):
    result = analysed(equations={"x''": f"-(1 + 0.5*{wave})*x"}, period="pi")
    fast, slow = np.sqrt([1.5, 0.5])
    (c1, c2), (s1, s2) = np.cos(np.pi / 2 * np.array([fast, slow])), np.sin(np.pi / 2 * np.array([fast, slow]))
    trace = 2 * c1 * c2 - (fast / slow + slow / fast) * s1 * s2
    assert sum(result.quantities["floquet_moduli"]) == pytest.approx(abs(trace), rel=1e-10)


def test_a_pulse_narrower_than_any_mesh_is_not_missed():
    result = analysed(equations={"x'": "(-1 + 1e4*(1 + sign(cos(t - 1) - cos(1e-3)))/2)*x"}, period="2*pi")
    assert result.growth_rate == pytest.approx(-1 + 1e4 * 2e-3 / (2 * np.pi))


def test_the_matrix_of_markus_and_yamabe_is_unstable_although_it_is_stable_at_every_instant():
    rows = [["-1 + 1.5*cos(t)^2", "1 - 1.5*cos(t)*sin(t)"], ["-1 - 1.5*sin(t)*cos(t)", "-1 + 1.5*sin(t)^2"]]
    assert analysed(state=rows, period="pi").growth_rate == pytest.approx(0.5)
