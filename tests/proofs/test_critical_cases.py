"""The higher terms of the energy, the centre manifold and the first Lyapunov coefficient."""

import numpy as np
import pytest

import stabcalc
from stabcalc import analyse, prove
from tests.proofs.systems import TOP, equations, in_random_coordinates, lagrangian

KINETIC = "(x'^2 + y'^2)/2"
LORENZ = {"x'": "10*(y - x)", "y'": "x*(rho - z) - y", "z'": "x*y - 8/3*z"}
BRUSSELATOR = {"x'": "A + x^2*y - (B + 1)*x", "y'": "B*x - x^2*y"}
POTENTIALS = [
    ("x^4 + y^2", "stable", 4),
    ("-x^4 + y^2", "unstable", 4),
    ("x^3 + y^2", "unstable", 3),
    ("x^5 + x^6 + y^2", "unstable", 5),
    ("x^6 + y^2", "stable", 6),
    ("(y - x^2)*(y - 2*x^2)", "unstable", 4),
    ("(y - x^2)^2 + x^6", "stable", 6),
    ("(y - x^2)^2", "marginal", None),
    ("x^8 + y^2", "marginal", None),
    ("x^4 + y^4", "marginal", None),
]


def leading(design):
    proof = prove(design)
    return proof.verdict, proof.quantities.get("leading_order")


@pytest.mark.parametrize(("potential", "verdict", "order"), POTENTIALS)
def test_the_first_term_that_is_left_decides_in_any_coordinates(potential, verdict, order):
    text = f"{KINETIC} - ({potential})"
    assert leading(lagrangian(text)) == leading(in_random_coordinates(text, (0, 0), 1)) == (verdict, order)


@pytest.mark.parametrize("near", [0, 0.3, -0.7])
@pytest.mark.parametrize(
    ("potential", "verdict", "order"),
    [
        ("cos(x) + x^2/2", "stable", 4),
        ("-cos(x) - x^2/2", "unstable", 4),
        ("-cos(x) - x^2/2 + x^4/24", "stable", 6),
        ("-cos(x) - x^2/2 + x^4/24 - x^6/720", "marginal", None),
        ("(x - 0.1)^4", "stable", 4),
        ("x^4 - 4*x^3 + 6*x^2 - 4*x", "stable", 4),
    ],
)
def test_the_error_of_a_multiple_root_is_not_taken_for_a_lower_term(potential, verdict, order, near):
    assert leading(lagrangian(f"x'^2/2 - ({potential})", "x", near={"x": near})) == (verdict, order)


@pytest.mark.parametrize(
    ("potential", "verdict", "order"),
    [
        ("x^4 + 1e-12*x^3", "unstable", 3),
        ("-cos(x) - x^2/2 + x^4/24 - 1e-6*x^4", "unstable", 4),
        ("(a*3 - 0.3)*x^4 - x^6", "unstable", 6),
        ("abs(x)^5", "marginal", None),
    ],
)
def test_a_small_term_counts_unless_it_is_what_is_left_of_a_cancellation(potential, verdict, order):
    assert leading(lagrangian(f"x'^2/2 - ({potential}) + 0*a", "x", constants={"a": 0.1})) == (verdict, order)


@pytest.mark.parametrize(
    ("coupling", "sign", "verdict"),
    [
        ("x*y' - y*x'", "+", "stable"),
        ("x*y' - y*x'", "-", "marginal"),
        ("x^2*y'", "-", "marginal"),
        ("x*y' + y*x'", "-", "unstable"),
    ],
)
def test_gyroscopic_forces_leave_a_minimum_stable_and_a_saddle_open(coupling, sign, verdict):
    assert prove(lagrangian(f"{KINETIC} + {coupling} - (y^2 {sign} x^4)")).verdict == verdict


@pytest.mark.parametrize(
    ("dissipation", "potential", "verdict", "theorem"),
    [
        ("x'^2 + y'^2", "x^4 + y^2", "asymptotically-stable", "centre-manifold"),
        ("x'^2 + y'^2", "x^3 + y^2", "unstable", "centre-manifold"),
        ("y'^2", "x^4 + y^2", "stable", "higher-order-energy"),
        ("y'^2", "-x^4 + y^2", "marginal", None),
        ("y'^2 - x'^4", "x^4 + y^2", "marginal", None),
        ("y'^2 + x'^4", "x^2 + y^2", "asymptotically-stable", "lyapunov-coefficient"),
        ("y'^2 - x'^4", "x^2 + y^2", "unstable", "lyapunov-coefficient"),
        ("y'^2", "x^2 + y^2", "stable", "energy"),
    ],
)
def test_damping_changes_which_theorem_applies(dissipation, potential, verdict, theorem):
    proof = prove(lagrangian(f"{KINETIC} - ({potential})", dissipation=dissipation))
    assert (proof.verdict, proof.theorem) == (verdict, theorem)


@pytest.mark.parametrize(
    ("potential", "verdict"),
    [
        ("log(r) + z^4", "stable"),
        ("log(r) + (z - 0.3)^6", "stable"),
        ("log(r) + (z - 0.3)^3", "unstable"),
        ("-1/(2*r^2) + (r - 1)^2 + (r - 1)*z^2 + 0.2*z^4", "unstable"),
        ("-1/(2*r^2) + (r - 1)^2 + (r - 1)*z^2 + 0.3*z^4", "stable"),
        ("-1/(2*r^2) + z^2", "marginal"),
    ],
)
def test_a_marginal_orbit_is_judged_at_its_angular_momentum(potential, verdict):
    orbit = {"problem": "two-centre-orbit", "model": "potential", "potential": potential, "radius": 1}
    assert (analyse(orbit).verdict, prove(orbit).verdict) == ("marginal", verdict)


def test_a_top_on_a_cone_of_steady_axes_has_no_higher_term():
    assert leading(TOP | {"inertia": [2, 3, 3], "centre_of_mass": [0, 0, 0]}) == ("marginal", None)


@pytest.mark.parametrize(
    ("rates", "verdict", "order"),
    [
        ({"x'": "-x^3"}, "asymptotically-stable", 3),
        ({"x'": "-x^2"}, "unstable", 2),
        ({"x'": "x^5"}, "unstable", 5),
        ({"x'": "-x^7"}, "marginal", None),
        ({"x'": "x*y", "y'": "-y - x^2"}, "asymptotically-stable", 3),
        ({"x'": "x*y - x^3/2", "y'": "-y + x^2"}, "unstable", 3),
        ({"x'": "x*y - x^3", "y'": "-y + x^2 - x^4"}, "asymptotically-stable", 5),
        ({"x'": "x*y - x^3", "y'": "-y + x^2"}, "marginal", None),
        ({"x'": "y", "y'": "-x^3 + y^3"}, "marginal", None),
    ],
)
def test_the_centre_manifold_includes_the_modes_that_decay(rates, verdict, order):
    assert leading(equations(rates)) == (verdict, order)


def test_lorenzs_pitchfork_has_its_known_coefficient():
    proof = prove(equations(LORENZ, constants={"rho": 1}))
    assert proof.quantities == {"leading_order": 3, "leading_coefficient": pytest.approx(-10 / 11 * 3 / 8)}


def test_the_centre_manifold_lies_in_the_level_set_of_an_integral():
    # On the level z = −x² of the integral, the first equation is x′ = (k − 1) x³.
    rates = {"x'": "x*z + k*x^3", "z'": "-2*x*(x*z + k*x^3)"}
    designs = [equations(rates, integrals=["z + x^2"], constants={"k": k}) for k in (0.5, 1.5)]
    assert [leading(each) for each in designs] == [("asymptotically-stable", 3), ("unstable", 3)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("first", "second", "verdict", "theorem"),
    [
        ("x*y", "-y - x^2", "asymptotically-stable", "centre-manifold"),
        ("x*y - x^3/2", "-y + x^2", "unstable", "centre-manifold"),
        ("x*y - x^3", "-y + x^2", "marginal", None),
        ("-y - x^3", "x + x^2", "asymptotically-stable", "lyapunov-coefficient"),
        ("-y + x^3", "x + y^2", "unstable", "lyapunov-coefficient"),
        ("-y", "x + x^2", "linearly-stable", None),
    ],
)
def test_no_verdict_on_first_order_equations_depends_on_the_variables(first, second, verdict, theorem, seed):
    a, b, c, d = np.random.default_rng(seed).uniform(-1, 1, 4)
    define = {"x": f"u + ({a})*v + ({b})*v^2", "y": f"v + ({c})*x + ({d})*x^2", "f": first, "g": second}
    define["h"] = f"g - (({c}) + 2*({d})*x)*f"
    proof = prove(equations({"u'": f"f - (({a}) + 2*({b})*v)*h", "v'": "h"}, define=define))
    assert (proof.verdict, proof.theorem) == (verdict, theorem)


@pytest.mark.parametrize("rho", [470 / 19, 24.73684210526, 24.73684210527])
def test_lorenzs_hopf_point_is_subcritical_even_if_it_is_typed_with_thirteen_digits(rho):
    proof = prove(equations(LORENZ, constants={"rho": rho}, near={"x": 8, "y": 8, "z": 24}))
    assert (proof.verdict, proof.theorem) == ("unstable", "lyapunov-coefficient")


@pytest.mark.parametrize(
    ("excess", "verdict", "theorem"),
    [
        (-1e-7, "stable", "energy"),
        (-2e-10, "stable", "higher-order-energy"),
        (2e-10, "stable", "higher-order-energy"),
        (1e-7, "unstable", "first-approximation"),
    ],
)
def test_a_stiffness_within_the_tolerance_of_its_terms_counts_as_zero(excess, verdict, theorem):
    proof = prove(lagrangian("x'^2/2 + k*sin(x)^2/2 + cos(x)", "x", constants={"k": 1 + excess}))
    assert (proof.verdict, proof.theorem) == (verdict, theorem)


@pytest.mark.parametrize(("damping", "verdict"), [(1e-14, "asymptotically-stable"), (-1e-14, "unstable")])
def test_a_faint_linear_term_is_not_overruled_by_a_nonlinear_one(damping, verdict):
    proof = prove(equations({"x''": f"-x - ({damping})*(x' - 1e14*x'^3)"}))
    assert (proof.verdict, proof.theorem) == (verdict, "first-approximation")


def test_a_lyapunov_coefficient_that_is_left_by_a_cancellation_proves_nothing():
    assert prove(equations({"x'": "-y + (3*a - 0.3)*x^3", "y'": "x"}, constants={"a": 0.1})).theorem is None


def test_a_sweep_gives_the_lyapunov_coefficient_only_at_a_hopf_point():
    design = equations(BRUSSELATOR, constants={"A": 1.5, "B": 3}, near={"x": "A", "y": "B/A"})
    mapped = stabcalc.sweep(design, {"constants.B": [3, 3.25, 3.5]}, quantities=["lyapunov_coefficient"])
    A = 1.5  # the coefficient is −(2 + A²)/(2(1 + 2A²)) for a unit eigenvector
    wanted = [np.nan, -(2 + A**2) / (2 * (1 + 2 * A**2)), np.nan]
    assert mapped.quantities["lyapunov_coefficient"] == pytest.approx(wanted, nan_ok=True)
