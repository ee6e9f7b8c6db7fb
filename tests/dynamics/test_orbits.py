"""Limit cycles and conservative orbits of a user's own equations."""

import numpy as np
import pytest
from scipy.special import ellipk

import stabcalc
from stabcalc.numerics.product_eigenvalues import logarithms
from tests.examples import EXAMPLES

RADIAL = {"x'": "x*growth - y", "y'": "y*growth + x"}  # a circle of period 2π wherever `growth` is zero


def equations(rates, state, period, **keys):
    return {
        "problem": "custom",
        "model": "equations",
        "equations": rates,
        "orbit": {"state": state, "period": period},
        **keys,
    }


def van_der_pol(mu, x, period):
    return stabcalc.analyse(equations({"x''": f"{mu}*(1 - x^2)*x' - x"}, {"x": x}, period))


def exponents(result):
    return sorted(root.re for root in result.eigenvalues)


@pytest.mark.parametrize(("x", "period"), [(2, 6.5), (0.1, 6), (5, 3), (2, 13.3)])
def test_van_der_pols_cycle_is_found_from_near_or_far_and_taken_once(x, period):
    result = van_der_pol(1, x, period)
    assert (result.verdict, result.quantities["stability_index"]) == ("asymptotically-stable", None)
    assert (result.quantities["period"], result.quantities["amplitudes"][0]) == pytest.approx((6.66328686, 2.00861986))
    assert result.growth_rate == pytest.approx(-1.05937699484)


def test_a_relaxation_oscillation_keeps_a_multiplier_of_1e_minus_135_and_repels_in_reverse():
    forwards, backwards = van_der_pol(10, 2, 19), van_der_pol(-10, 2, 19)
    assert forwards.quantities["period"] == pytest.approx(19.07836957)
    assert np.log10(forwards.quantities["floquet_moduli"]) == pytest.approx([-135.43], abs=0.01)
    assert (backwards.verdict, backwards.growth_rate) == ("unstable", pytest.approx(-forwards.growth_rate))


def test_a_weak_oscillator_decays_at_the_rate_of_averaging():
    assert van_der_pol(1e-6, 2, 6.3).growth_rate == pytest.approx(-1e-6, rel=1e-5)


def test_exponents_far_apart_are_each_exact():
    rates = RADIAL | {"z'": "x - 30*z", "w'": "z - w/10"}
    result = stabcalc.analyse(equations(rates, {"x": 1}, 6, define={"growth": "1 - x^2 - y^2"}))
    assert exponents(result) == pytest.approx([-30, -2, -0.1], rel=1e-8)


def test_the_units_do_not_matter():
    result = stabcalc.analyse(equations({"x''": "1e6*(1 - (x/1e-9)^2)*x' - 1e12*x"}, {"x": 2e-9}, 6.5e-6))
    assert result.growth_rate == pytest.approx(-1.05937699484e6)


def test_the_shortest_unstable_orbit_of_lorenzs_equations():
    """Viswanath, Nonlinearity 16, 2003, p. 1035, gives its period as 1.558652210 and its exponent as 0.99465."""
    rates = {"x'": "10*(y - x)", "y'": "x*(28 - z) - y", "z'": "x*y - 8/3*z"}
    result = stabcalc.analyse(equations(rates, {"x": -13.76, "y": -19.58, "z": 27}, 1.56))
    assert result.quantities["period"] == pytest.approx(1.558652210)
    assert exponents(result) == pytest.approx([-41 / 3 - 0.99465, 0.99465], abs=1e-5)


@pytest.mark.parametrize(
    "design",
    [
        {
            "problem": "custom",
            "coordinates": ["x"],
            "lagrangian": "x'^2/2 + cos(x)",
            "orbit": {"state": {"x": 1}, "period": 7},
        },
        {
            "problem": "custom",
            "coordinates": ["x"],
            "lagrangian": "x'^2/2 + cos(x)",
            "orbit": {"state": {"x": 1}, "period": 12},
        },
        equations({"x''": "-sin(x)"}, {"x": 1}, 7),
        equations({"x''": "-sin(x)"}, {"x": 1}, 7, integrals=["x'^2/2 - cos(x)"]),
    ],
)
def test_a_pendulum_has_the_amplitude_of_the_stated_period(design):
    result = stabcalc.analyse(design)
    assert (result.verdict, result.quantities["stability_index"]) == ("linearly-stable", 1)
    assert 4 * ellipk(np.sin(result.quantities["amplitudes"][0] / 2) ** 2) == pytest.approx(design["orbit"]["period"])


def test_orbits_that_all_have_one_period_keep_it():
    result = stabcalc.analyse(equations({"x''": "-x"}, {"x": 1}, 6.3, integrals=["x^2 + x'^2"]))
    assert (result.quantities["period"], result.quantities["amplitudes"][0]) == pytest.approx((2 * np.pi, 1))


@pytest.mark.slow
def test_a_study_follows_a_cycle_to_its_fold_and_never_lands_on_the_other():
    """The cycles have r² = (1 ± √(1 + 4a))/2. The outer attracts, and the inner shrinks to the origin at a = 0."""
    keys = {"define": {"s": "x^2 + y^2", "growth": "a + s - s^2"}, "constants": {"a": -0.1}}
    outer, inner = (equations(RADIAL, {"x": x}, 6.3, **keys) for x in (0.95, 0.33))
    [fold] = stabcalc.critical(outer, "constants.a", -0.5, 0.5).boundaries
    assert (fold.at, fold.below, fold.bifurcation) == (pytest.approx(-0.25, abs=1e-6), "no-equilibrium", "fold")
    swept = stabcalc.sweep(inner, {"constants.a": [-0.3, -0.24, -0.01, 0.2]}, quantities=["amplitudes.0"])
    assert swept.verdict.tolist() == ["no-equilibrium", "unstable", "unstable", "no-equilibrium"]
    assert swept.quantities["amplitudes.0"][1] == pytest.approx(0.4**0.5)


@pytest.mark.slow
def test_rosslers_cycle_doubles_its_period():
    rates = {"x'": "-y - z", "y'": "x + 0.2*y", "z'": "0.2 + z*(x - c)"}
    [boundary] = stabcalc.critical(
        equations(rates, {"x": 4}, 5.7, constants={"c": 2.5}), "constants.c", 2, 4
    ).boundaries
    assert (boundary.at, boundary.bifurcation) == (pytest.approx(2.83, abs=0.01), "period-doubling")


def test_a_disturbed_cycle_returns_at_its_rate():
    run = stabcalc.simulate(EXAMPLES["van-der-pol"], overrides={"constants.mu": 0.3})
    assert (run.agrees, run.growth_rate) == (True, pytest.approx(run.predicted_growth_rate, rel=1e-2))


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (equations({"x''": "-x - x'"}, {"x": 1}, 6.3), ("orbit", "no periodic orbit")),
        (equations({"x'": "1 + x^2", "y'": "-y"}, {"x": 1}, 6.3), ("orbit", "no periodic orbit")),
        (equations({"x''": "-x"}, {"x": 0}, 6.3), ("orbit", "equilibrium")),
        (equations({"x''": "-sin(x)"}, {"x": 1}, 5, integrals=["x'^2/2 - cos(x)"]), ("orbit", "6.28318")),
        (equations({"x''": "-x"}, {"y": 1}, 6.3), ("orbit.state.y",)),
        (equations({"x''": "-x"}, {"x": 1}, -1), ("orbit.period", "above 0")),
        (equations({"x''": "-x"}, {"x": 1}, 6, near={"x": 1}), ("near", "orbit")),
        (equations({"x''": "cos(t) - x"}, {"x": 1}, 6) | {"period": "2*pi"}, ("orbit", "time")),
        (equations({"x'": "1 - x"}, {"x": 2}, 6), ("orbit", "two states")),
    ],
)
def test_a_guess_that_leads_to_no_orbit_is_an_error(cli, design, words):
    assert cli("custom", "-", stdin=design).refuses(*words)


def test_the_eigenvalues_of_a_product_keep_their_digits_over_hundreds_of_decades():
    random, angle = np.random.default_rng(1), 0.01
    bases = np.linalg.qr(random.normal(size=(64, 4, 4)))[0]
    triangle = np.triu(random.normal(size=(64, 4, 4)), 1) + np.diag([20, 0, 0, 1e-3])
    triangle[:, 1:3, 1:3] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    [result] = logarithms((np.roll(bases, -1, axis=0) @ triangle @ bases.mT)[None])
    assert result.real == pytest.approx(64 * np.log([20, 1, 1, 1e-3]), abs=1e-9)
    assert np.abs(result.imag) == pytest.approx([0, 0.64, 0.64, 0], abs=1e-9)
