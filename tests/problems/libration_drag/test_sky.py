"""Real units, sunlight, ellipses and resonances."""

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import stabcalc
from benchmarks.checks import roots
from stabcalc import analyse
from stabcalc.physics.bodies import GRAVITATION, PAIRS
from tests.examples import EXAMPLES


def point(**keys):
    return stabcalc.analyse(keys, "libration-drag")


def test_the_published_distances_of_the_suns_and_the_moons_points():
    assert point(system="sun-earth", point="L2").quantities["distance_from_m2"] == pytest.approx(1.5077e9, rel=1e-4)
    assert point(system="earth-moon", point="L1").quantities["distance_from_m2"] == pytest.approx(58019e3, rel=1e-4)


def test_masses_and_a_distance_in_astronomers_units_give_the_year():
    result = point(masses=["1 Msun", "1.0123 Mearth"], distance="1 au", point="L2")
    assert 2 * np.pi * result.time_unit / 86400 == pytest.approx(365.25636, rel=1e-6)
    assert result.quantities["mass_ratio"] == pytest.approx(PAIRS["sun-earth"].mass_ratio, rel=1e-5)


# The primary's mass in kg, to three figures.
@pytest.mark.parametrize(
    ("primary", "mass"),
    [("sun", 1.989e30), ("mars", 6.417e23), ("jupiter", 1.898e27), ("saturn", 5.683e26), ("pluto", 1.303e22)],
)
def test_each_named_system_obeys_keplers_third_law(primary, mass):
    for pair in (pair for name, pair in PAIRS.items() if name.startswith(primary)):
        whole = (2 * np.pi / pair.period) ** 2 * pair.distance**3 / GRAVITATION
        assert whole * (1 - pair.mass_ratio) == pytest.approx(mass, rel=3e-3)


def test_charon_is_too_heavy_for_trojans():
    assert [point(system=name).verdict for name in ("pluto-charon", "saturn-tethys")] == ["unstable", "linearly-stable"]


def test_an_inverted_mass_ratio_is_refused_with_the_one_that_was_meant(cli):
    assert cli("libration-drag", "-", stdin={"mass_ratio": 81.3}).refuses("mass_ratio", "0.0121507")


def test_pressure_alone_moves_l4_inwards_and_a_note_says_what_is_left_out():
    result = point(mass_ratio=0.001, radiation={"beta": 0.3})
    x, y, _ = result.quantities["equilibrium"]
    assert (np.hypot(x + 0.001, y), np.hypot(x - 0.999, y)) == pytest.approx((0.7 ** (1 / 3), 1))
    assert result.verdict == "linearly-stable"
    assert "would change the verdict" in result.notes[0]
    assert point(mass_ratio=0.001, radiation={"beta": 1}).verdict == "no-equilibrium"


@pytest.mark.parametrize("name", ["L1", "L2", "L3", "L4", "L5"])
@pytest.mark.parametrize("light_speed", [2e4, 1e13])
def test_the_spectrum_in_sunlight_matches_fifty_digits(name, light_speed):
    mu, beta = 0.01, 0.2
    result = point(mass_ratio=mu, point=name, radiation={"beta": beta, "light_speed": light_speed})

    def force(x, y, u, v):
        first, second = mpmath.mpc(x + mu, y), mpmath.mpc(x + mu - 1, y)
        velocity, out = mpmath.mpc(u, v) + 1j * first, first / abs(first)
        light = (1 - (velocity / out).real / light_speed) * out - velocity / light_speed
        whole = (1 - mpmath.mpf(mu)) * (beta * light - out) / abs(first) ** 2 - mu * second / abs(second) ** 3
        whole += mpmath.mpc(x, y) - 2j * mpmath.mpc(u, v)
        return whole.real, whole.imag

    with mpmath.workdps(50):
        place = mpmath.findroot(lambda x, y: force(x, y, 0, 0), result.quantities["equilibrium"][:2])
        rows = mpmath.jacobian(lambda x, y, u, v: (u, v, *force(x, y, u, v)), [*place, 0, 0])
        exact = np.array(mpmath.eig(rows, right=False), dtype=complex)
    assert result.verdict == "unstable"
    for root in exact:
        ours = min(roots(result), key=lambda each: abs(each - root))
        assert (ours.real, ours.imag) == pytest.approx((root.real, root.imag), rel=1e-6, abs=1e-30)


def test_dust_leaves_where_linear_drag_would_hold_it():
    dust = stabcalc.analyse(EXAMPLES["trojan-dust"])
    assert dust.quantities["e_folding_time"] == pytest.approx(dust.time_unit / dust.growth_rate)
    assert (dust.verdict, point(system="sun-jupiter", drag={"strength": 1e-6}).verdict) == (
        "unstable",
        "asymptotically-stable",
    )


def monodromy(mu, e, x, y):
    def curvature(share, offset):
        return share * (3 * np.outer(offset, offset) / (offset @ offset) - np.eye(2)) / (offset @ offset) ** 1.5

    hessian = np.eye(2) + curvature(1 - mu, np.array([x + mu, y])) + curvature(mu, np.array([x + mu - 1, y]))

    def rates(nu, state):
        place, speed = np.split(state.reshape(4, 4), 2)
        return np.vstack([speed, hessian @ place / (1 + e * np.cos(nu)) + np.array([[0, 2], [-2, 0]]) @ speed]).ravel()

    return solve_ivp(rates, (0, 2 * np.pi), np.eye(4).ravel(), "DOP853", rtol=1e-11, atol=1e-12).y[:, -1].reshape(4, 4)


@pytest.mark.parametrize(
    ("mu", "e", "name", "verdict"),
    [
        (0.01215, 0.0549, "L4", "linearly-stable"),
        (0.0286, 0.05, "L4", "unstable"),
        (0.0435, 0.25, "L5", "linearly-stable"),  # in Danby's spike, past Routh's limit
        (0.05, 0.1, "L4", "unstable"),
        (0.005, 0.7, "L4", "unstable"),
        *((0.01215, 0.2, name, "unstable") for name in ("L1", "L2", "L3")),
    ],
)
def test_on_an_ellipse_the_growth_is_that_of_the_monodromy_matrix(mu, e, name, verdict):
    result = point(mass_ratio=mu, eccentricity=e, point=name)
    largest = np.abs(np.linalg.eigvals(monodromy(mu, e, *result.quantities["equilibrium"][:2]))).max()
    assert (result.verdict, result.growth_rate) == (verdict, pytest.approx(np.log(largest) / (2 * np.pi), abs=1e-8))


@pytest.mark.parametrize("span", [(0.001, 0.038), (1e-9, 0.5)])
def test_critical_finds_both_edges_of_danbys_wedge_at_a_slight_eccentricity(span):
    found = stabcalc.critical(
        {"problem": "libration-drag", "mass_ratio": 0.01, "eccentricity": 1e-4}, "mass_ratio", *span
    )
    tip, half_width = (1 - (8 / 9) ** 0.5) / 2, 1e-4 * (11 / 3456) ** 0.5
    assert [(each.at - tip) / half_width for each in found.boundaries[:2]] == pytest.approx([-1, 1], rel=1e-3)


@pytest.mark.parametrize("drag", [{"drag": {"strength": 1e-4}}, {"radiation": {"beta": 0.1, "light_speed": 1e4}}])
def test_an_ellipse_with_a_drag_is_refused_with_the_reason(cli, drag):
    assert cli("libration-drag", "-", stdin={"mass_ratio": 0.01, "eccentricity": 0.1} | drag).refuses(
        "eccentricity", "no model"
    )


@pytest.mark.parametrize(("mu", "ratios"), [(0.0242939, [[2, 1]]), (0.0135160, [[3, 1]]), (0.02, []), (0.001, [])])
def test_markeevs_two_mass_ratios_are_listed_and_keep_their_verdict(mu, ratios):
    result = point(mass_ratio=mu)
    assert (result.verdict, [each.ratio for each in result.resonances]) == ("linearly-stable", ratios)


def test_a_run_shows_the_growth_at_two_to_one():
    run = stabcalc.simulate(EXAMPLES["resonant-l4"])
    assert (run.agrees, run.resonance.ratio) == (True, [2, 1])
    assert run.columns["deviation"].max() > 30 * run.columns["deviation"][0]


@pytest.mark.parametrize(("distance", "doubted"), [(384400, True), ("384400 km", False), ("8200 km", False)])
def test_a_distance_that_no_solid_primaries_could_fit_in_gets_a_note(distance, doubted):
    notes = point(masses=[5.972e24, 7.35e22], distance=distance).notes
    assert any("bare distance" in note for note in notes) == doubted


def test_jupiters_mass_includes_its_moons():
    result = analyse({"problem": "libration-drag", "system": "sun-jupiter"})
    assert result.quantities["mass_ratio"] == pytest.approx(9.53881e-4, rel=1e-6)
