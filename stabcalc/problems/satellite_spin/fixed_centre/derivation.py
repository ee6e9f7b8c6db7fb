"""The derivation for a spin about a principal axis."""

import sympy as sp

from stabcalc.model.case import Case
from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.numerics.arrays import Array
from stabcalc.problems.satellite_spin.derivation import RIGID
from stabcalc.problems.satellite_spin.fixed_centre import analysis
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre

_Case = Case[FixedCentre, None]


def _dual_spin(derivation: Derivation, case: _Case, A: Expr, B: Expr, C: Expr) -> None:
    derivation.assumptions = [
        "The body is rigid, and no torque acts. The papers do not treat a rotor.",
        "The rotor is on the spin axis and keeps its momentum relative to the body. The moments include it.",
    ]
    r = derivation.given("r_0", case.parameters.spin, "rad/s", "spin of the body")
    h = derivation.given("h", case.parameters.wheel, "N m s", "momentum of the rotor")
    H = derivation.derive("H", C * r + h, "N m s", "whole momentum")
    for rule, also in ((analysis.DUAL_SPIN, ()), (analysis.DUAL_SPIN_DAMPING, (0,))):
        branches = {"above": (H, sp.Max(A * r, B * r, *also)), "below": (H, sp.Min(A * r, B * r, *also))}
        derivation.deciding(case.assessment.test(rule), branches)
    k1 = derivation.derive("k_1", H - B * r, "N m s", "coefficient of Euler's first equation")
    k2 = derivation.derive("k_2", H - A * r, "N m s", "coefficient of Euler's second equation")
    derivation.polynomial = A * B * LAMBDA**2 + k1 * k2
    derivation.spectrum = "Euler's equations for the two cross rates."
    derivation.reasoning = (
        "Where the two coefficients have one sign, the body's energy is least or greatest for its momentum, which "
        "proves stability. It is least, so that damping on the body does no harm, where that sign is the whole "
        "momentum's. With opposite signs a root is positive."
    )


def _on_orbit(derivation: Derivation, case: _Case, r: Expr, a: Expr, b: Expr) -> None:
    n = derivation.given("n", case.parameters.rate, "rad/s", "orbit rate, the paper's omega")
    if min(analysis.inertia_ratios(case.parameters.moments)) < 0:
        shape = (sp.sqrt(abs(a)) + sp.sqrt(abs(b))) / (1 + sp.sqrt(abs(a * b)))
    else:
        shape = (sp.sqrt(a) + sp.sqrt(b)) / (1 + sp.sqrt(a * b))
    derivation.criterion(analysis.FAST_ENOUGH, r, sp.sqrt(3) * n * shape)
    derivation.criterion(analysis.DAMPING_SPIN, r, sp.sqrt(3) * n)
    m = derivation.derive("m", r**2 * (1 + a * b) - 3 * n**2 * (a + b), "1/s^2", "coefficient, (4.6)")
    k = derivation.derive("k", (3 * n**2 - r**2) ** 2 * a * b, "1/s^4", "coefficient, the paper's n in (4.6)")
    derivation.polynomial = LAMBDA**4 + m * LAMBDA**2 + k
    derivation.correct(
        "Critical spin, after (4.11)",
        sp.sqrt(3 * n, evaluate=False) * shape,
        sp.sqrt(3) * n * shape,
        "The root covers the 3 alone: the printed form does not have the unit of a rate.",
    )


def _release(
    derivation: Derivation, case: _Case, cross_rates: Array, moments: tuple[Expr, Expr, Expr], r: Expr
) -> None:
    (A, B, C), (x, y, _) = moments, case.parameters.axes.names
    p = derivation.given("p_0", abs(cross_rates[0]), "rad/s", f"size of the rate about {x} at release")
    q = derivation.given("q_0", abs(cross_rates[1]), "rad/s", f"size of the rate about {y} at release")
    H = derivation.derive("H", sp.sqrt((A * p) ** 2 + (B * q) ** 2 + (C * r) ** 2), "N m s", "angular momentum")
    T = derivation.derive("T", (A * p**2 + B * q**2 + C * r**2) / 2, "J", "kinetic energy")
    mean = H**2 / (2 * T)
    derivation.deciding(
        case.assessment.test(analysis.NO_FLIP), {"least": (mean, sp.Min(A, B)), "greatest": (mean, sp.Max(A, B))}
    )
    derivation.reasoning += (
        " After the release the momentum and the energy are constant, so the rates are Jacobi's elliptic functions."
    )


def _one_body(derivation: Derivation, case: _Case, A: Expr, B: Expr, C: Expr) -> None:
    satellite = case.parameters
    r = derivation.given("r_0", abs(satellite.spin), "rad/s", "size of the spin")
    ratios = analysis.inertia_ratios(satellite.moments)
    a = derivation.derive("a", (C - B) / A, "", "inertia ratio, (4.6)", ratios[0])
    b = derivation.derive("b", (C - A) / B, "", "inertia ratio, (4.6)", ratios[1])
    extremes = {"least": (C, sp.Min(A, B)), "greatest": (C, sp.Max(A, B))}
    derivation.deciding(case.assessment.test(analysis.NOT_MIDDLE_AXIS), extremes)
    derivation.criterion(analysis.LEAST_MOMENT, *extremes["least"])
    derivation.criterion(analysis.MAJOR_AXIS, *extremes["greatest"])
    if satellite.rate:
        derivation.assumptions = [RIGID, "Its centre of mass is held still in the field."]
        _on_orbit(derivation, case, r, a, b)
    else:
        derivation.assumptions = ["The body is rigid.", "No torque acts."]
        derivation.polynomial = LAMBDA**2 + r**2 * a * b
    derivation.spectrum = "Beletskii (4.7), less the roots that come from conserved quantities."
    derivation.reasoning = (
        "About the least moment the integral (4.10) is definite, which proves stability. About the greatest, a sum "
        "of the four integrals is definite exactly when (4.11) holds. Otherwise a root has a positive real part."
    )
    p, q, g1, g2, g3 = sp.symbols("p q gamma_1 gamma_2 gamma_3")
    derivation.correct(
        "Momentum integral (2.2)",
        A * p * g1 + A * q * g2 + C * r * g3,
        A * p * g1 + B * q * g2 + C * r * g3,
        "Each rate goes with its own moment, as in the paper's (4.2).",
    )
    if satellite.cross_rates is not None:
        _release(derivation, case, satellite.cross_rates, (A, B, C), r)


def derive(derivation: Derivation, case: _Case) -> None:
    satellite = case.parameters
    names, pointing = satellite.axes.names, ", which points at the planet: Beletskii (4.5)" if satellite.rate else ""
    derivation.steady_motion = f"Spin about body {names[2]}{pointing}."
    A, B, C = (
        derivation.given(symbol, moment, "kg m^2", f"principal moment about {name}")
        for symbol, moment, name in zip("ABC", satellite.moments, names, strict=True)
    )
    (_dual_spin if satellite.wheel else _one_body)(derivation, case, A, B, C)
