"""The theorems of Arnold and Moser and of Markeev."""

import numpy as np
import pytest
from scipy.optimize import brentq

import stabcalc
from stabcalc import prove
from tests.proofs.systems import (
    AT_THREE,
    AT_TWO,
    DEGENERATE,
    DETUNED,
    THREE_BODY,
    THREE_TO_ONE,
    TOP,
    TWO_TO_ONE,
    deprit,
    equations,
    in_random_coordinates,
    l4,
    lagrangian,
    planar_l4,
)


def outcome(design):
    proof = prove(design)
    return proof.verdict, proof.theorem, proof.in_plane


@pytest.mark.parametrize(
    ("design", "key", "least"), [(l4(0.01), "mass_ratio", 1e-13), (planar_l4(0.01), "constants.mu", 1e-4)]
)
def test_the_determinant_at_l4_is_deprits_at_every_mass_ratio(design, key, least):
    mu = np.geomspace(least, 0.0385, 200)
    mapped = stabcalc.sweep(design, {key: mu}, quantities=["arnold_determinant"])
    assert mapped.quantities["arnold_determinant"] == pytest.approx(deprit(mu), rel=1e-7)


def test_each_coefficient_at_l4_is_deprits():
    quantities = prove(l4(0.005)).quantities
    a, b = quantities["omega_1"] ** 2, quantities["omega_2"] ** 2
    c20, c02 = (q * (81 - 696 * p + 124 * p**2) / (144 * (1 - 2 * p) ** 2 * (1 - 5 * p)) for p, q in ((a, b), (b, a)))
    c11 = -((a * b) ** 0.5) * (43 + 64 * a * b) / (6 * (1 - 2 * a) * (1 - 2 * b) * (1 - 5 * a) * (1 - 5 * b))
    assert [quantities[name] for name in ("c20", "c11", "c02")] == pytest.approx([c20, c11, c02], rel=1e-10)


@pytest.mark.parametrize(
    ("mu", "in_space", "planar"),
    [
        (0.0121505856, ("linearly-stable", "arnold-moser", "stable"), ("stable", "arnold-moser", None)),
        (0.0242939, ("unstable", "markeev", None), ("unstable", "markeev", None)),
        (0.0135160, ("unstable", "markeev", None), ("unstable", "markeev", None)),
        (DEGENERATE, ("linearly-stable", None, None), ("linearly-stable", None, None)),
        (0.04, ("unstable", "first-approximation", None), ("unstable", "first-approximation", None)),
    ],
)
def test_a_result_in_the_plane_is_one_in_space_only_if_it_is_instability(mu, in_space, planar):
    assert (outcome(l4(mu)), outcome(planar_l4(mu))) == (in_space, planar)


def test_a_users_own_system_has_an_invariant_plane_only_where_nothing_couples_it():
    spatial = f"{DETUNED} + z'^2/2 - z^2*(1 + x) - x^4 + c*x^2*z"
    assert outcome(lagrangian(spatial, "zxy", constants={"c": 0})) == ("linearly-stable", "arnold-moser", "stable")
    assert outcome(lagrangian(spatial, "zxy", constants={"c": 1e-15})) == ("linearly-stable", None, None)


def test_radiation_pressure_gives_the_determinant_of_the_users_own_potential():
    own = planar_l4(0.01) | {
        "lagrangian": THREE_BODY.replace("(1 - mu)/", "0.9*(1 - mu)/"),
        "near": {"x": 0.46, "y": 0.85},
    }
    built_in = prove(l4(0.01, radiation={"beta": 0.1}))
    assert built_in.quantities == pytest.approx(prove(own).quantities)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("mu", [0.004, 0.03, THREE_TO_ONE, TWO_TO_ONE, DEGENERATE])
def test_no_result_depends_on_the_coordinates(mu, seed):
    plain = prove(planar_l4(mu))
    changed = prove(in_random_coordinates(THREE_BODY, (0.5 - mu, 0.75**0.5), seed, constants={"mu": mu}))
    assert (changed.verdict, changed.theorem) == (plain.verdict, plain.theorem)
    assert changed.quantities == pytest.approx(plain.quantities, rel=1e-7, abs=1e-8)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("quadratic", [DETUNED, AT_TWO, AT_THREE])
def test_a_linear_system_in_curved_coordinates_proves_nothing(quadratic, seed):
    assert outcome(in_random_coordinates(quadratic, (0, 0), seed)) == ("linearly-stable", None, None)


@pytest.mark.parametrize(("mass", "length", "time"), [(1e-15, 1e-6, 1e-3), (1e24, 1e11, 1e7)])
def test_no_verdict_depends_on_the_units(mass, length, time):
    text = THREE_BODY.replace("x'", f"{time}*x'").replace("y'", f"{time}*y'")
    for mu in 0.004, THREE_TO_ONE, DEGENERATE:
        define = {"x": f"0.5 - mu + u/{length}", "y": f"sqrt(0.75) + v/{length * 1e3}"}
        scaled = lagrangian(f"{mass}*({text})", "uv", define=define, constants={"mu": mu})
        assert outcome(scaled) == outcome(planar_l4(mu))


@pytest.mark.parametrize(
    ("text", "verdict", "theorem"),
    [
        (f"{AT_TWO} - x^3 - x^4", "unstable", "markeev"),
        (f"{AT_TWO} - 1e-12*x^3 - x^4", "unstable", "markeev"),
        (f"{AT_TWO} - x^4", "stable", "arnold-moser"),
        (f"{AT_TWO} - (x^3 - 3*x*y^2) - (x^2 + y^2)^2", "stable", "arnold-moser"),
        (f"{AT_THREE} - (x^2 + y^2)^2", "stable", "arnold-moser"),
        (f"{AT_THREE} - (x^2 + y^2)^2 - x^4/5", "stable", "markeev"),
        (f"{AT_THREE} - x^4 + y^4", "unstable", "markeev"),
        (f"{AT_THREE} - x^4 + 6*x^2*y^2 - y^4", "linearly-stable", None),
        (f"{DETUNED} - x^4 - abs(y)^3", "linearly-stable", None),
        (f"{DETUNED} - x^4 - (y^2)^2.2", "linearly-stable", None),
        ("(x'^2 + y'^2)/2 + x*y' - y*x' + (x^2 + y^2)/2 - x^4", "marginal", None),
    ],
)
def test_each_resonance_is_judged_by_its_own_term(text, verdict, theorem):
    assert outcome(lagrangian(text))[:2] == (verdict, theorem)


def test_a_markeev_ratio_of_one_proves_nothing():
    def design(k):
        return lagrangian(f"{AT_THREE} - k*(x^2 + y^2)^2 - x^4 + y^4", constants={"k": k})

    boundary = 1 / prove(design(1)).quantities["markeev_ratio"]
    verdicts = [prove(design(boundary * factor)).verdict for factor in (0.999, 1, 1.001)]
    assert verdicts == ["unstable", "linearly-stable", "stable"]


@pytest.mark.parametrize(("mu", "warned"), [(0.0243, True), (0.0135, True), (0.0385208, True), (0.02, False)])
def test_a_proof_near_a_resonance_carries_a_warning(mu, warned):
    proof = prove(planar_l4(mu))
    assert (proof.verdict, [each.code for each in proof.warnings]) == ("stable", ["resonance"] * warned)


def test_equations_with_an_energy_integral_have_the_normal_form_of_their_lagrangian():
    rates = {"x''": "3.4*y' + 2*x - 3*x^2", "y''": "-3.4*x' + 2.8*y - 4*y^3"}
    energy = ["(x'^2 + y'^2)/2 - x^2 - 1.4*y^2 + x^3 + y^4"]
    wanted = prove(lagrangian(f"{DETUNED} - x^3 - y^4")).quantities
    assert prove(equations(rates, integrals=energy)).quantities == pytest.approx(wanted)
    # This gyroscopic force keeps the energy too, but its bracket is not constant.
    varying = {"x''": "(3.4 + x)*y' + 2*x - 3*x^2", "y''": "-(3.4 + x)*x' + 2.8*y - 4*y^3"}
    assert outcome(equations(varying, integrals=energy)) == outcome(equations(rates)) == ("linearly-stable", None, None)


@pytest.mark.parametrize("keys", [{"forces": {"x": "x^2*y"}}, {"dissipation": "x'^4"}])
def test_a_force_that_vanishes_to_first_order_still_rules_out_the_theorem(keys):
    assert outcome(lagrangian(f"{DETUNED} - x^4", **keys)) == ("linearly-stable", None, None)


def test_the_top_has_the_normal_form_of_its_lagrangian_in_other_angles():
    rates = "psi'*-sin(b) + a'", "psi'*sin(a)*cos(b) + b'*cos(a)", "psi'*cos(a)*cos(b) - b'*sin(a)"
    kinetic = " + ".join(f"{moment}/2*({rate})^2" for moment, rate in zip((5, 4, 2), rates, strict=True))
    potential = "9.80665*(-0.1*sin(b) + 0.2*sin(a)*cos(b) + 0.5*cos(a)*cos(b))"
    own = prove(lagrangian(f"{kinetic} - {potential}", ["a", "b", "psi"], cyclic={"psi": 6}))
    built_in = prove(TOP | {"centre_of_mass": [0.1, 0.2, 0.5]})
    assert (built_in.verdict, built_in.theorem) == (own.verdict, own.theorem) == ("stable", "arnold-moser")
    assert built_in.quantities == pytest.approx(own.quantities)


@pytest.mark.parametrize(("offset", "verdict"), [([0, 0, 1], "stable"), ([0.6, 0.5, 1], "unstable")])
def test_a_top_at_two_to_one_is_unstable_unless_its_symmetry_removes_the_cubic_term(offset, verdict):
    top = TOP | {"inertia": [1, 0.95, 0.9], "gravity": 1, "centre_of_mass": offset}
    spin = brentq(lambda w: prove(top | {"spin": w}).quantities.get("frequency_ratio", 1) - 2, 2.3, 4, xtol=1e-9)
    assert prove(top | {"spin": spin}).verdict == verdict


@pytest.mark.parametrize(("design", "key"), [(l4(0.01), "mass_ratio"), (planar_l4(0.01), "constants.mu")])
def test_critical_finds_markeevs_two_mass_ratios_and_the_degenerate_one(design, key):
    nonlinear = stabcalc.critical(design, key, 0.001, 0.05, prove=True).nonlinear
    assert [each.at for each in nonlinear.points] == pytest.approx([DEGENERATE, THREE_TO_ONE, TWO_TO_ONE], rel=1e-9)
    assert [(each.kind, each.verdict, each.theorem) for each in nonlinear.points] == [
        ("degenerate", "linearly-stable", None),
        ("3:1 resonance", "unstable", "markeev"),
        ("2:1 resonance", "unstable", "markeev"),
    ]
    assert [each.in_plane or each.verdict for each in nonlinear.ranges] == ["stable"] * 4
    assert nonlinear.ranges[-1].end == pytest.approx((1 - (23 / 27) ** 0.5) / 2)


def test_a_harmless_resonance_is_listed_and_is_not_taken_for_a_zero_of_the_determinant():
    design = lagrangian("(x'^2 + y'^2)/2 + g*(x*y' - y*x') + x^2 + y^2 - x^4", constants={"g": 1.5})
    points = stabcalc.critical(design, "constants.g", 1.45, 1.7, prove=True).nonlinear.points
    assert [(each.kind, each.verdict) for each in points] == [("2:1 resonance", "stable"), ("3:1 resonance", "stable")]
    assert [each.at for each in points] == pytest.approx([1.5, (8 / 3) ** 0.5])


def test_no_range_is_proved_where_the_system_is_resonant_throughout_or_is_not_hamiltonian():
    resonant = lagrangian(f"{AT_TWO} - k*x^3 - x^4", constants={"k": 1})
    circulatory = lagrangian(f"{DETUNED} - x^4", forces={"x": "k*x^2*y"}, constants={"k": 1})
    for design in resonant, circulatory:
        nonlinear = stabcalc.critical(design, "constants.k", -1, 1, prove=True).nonlinear
        assert (nonlinear.points, nonlinear.ranges, len(nonlinear.notes)) == ([], [], 1)
