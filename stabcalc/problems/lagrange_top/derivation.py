"""The top's derivation."""

import sympy as sp

from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.problems.common.sleeping import HANGING
from stabcalc.problems.lagrange_top import boundary
from stabcalc.problems.lagrange_top.analysis import DAMPING, SLEEPING_SPIN, TopCase
from stabcalc.result import Verdict

_FIELDS = {
    "uniform": "Gravity is uniform.",
    "newtonian": "The field is that of a distant centre, to second order in the body's size: Beletskii (1.3).",
    "exact": "The field is the whole integral of Beletskii (1.1), summed in Legendre polynomials.",
    "formula": "The potential energy is the file's formula.",
}


def derive(derivation: Derivation, case: TopCase) -> None:
    top, sleeper = case.parameters, case.assessment.detail.sleeper
    derivation.assumptions = ["The top is rigid and symmetric, on a fixed pivot with no friction.", _FIELDS[top.field]]
    derivation.steady_motion = "Spin about the axis of symmetry, which points straight up: Beletskii (5.1)."
    A = derivation.given("A", top.transverse, "kg m^2", "transverse moment about the pivot")
    C = derivation.given("C", top.axial, "kg m^2", "axial moment")
    r = derivation.given("r_0", abs(top.spin), "rad/s", "size of the spin")
    meaning = "derivative U'(1) of the force function"
    if top.field in ("uniform", "newtonian"):
        M, g = derivation.given("M", top.mass, "kg", "mass"), derivation.given("g", top.gravity, "m/s^2", "gravity")
        derivative = -M * g * derivation.given("z_0", top.height, "m", "height of the centre of mass")
        if top.field == "newtonian":
            R = derivation.given("R", top.distance, "m", "distance to the centre")
            derivative -= 3 * g / R * (C - A)
            derivation.correct(
                "Last formula of section 5",
                r**2 > 12 * g / R * A * (C - A) / C,
                r**2 > 12 * g / R * A * (C - A) / C**2,
                "It is (5.4) with z_0 = 0, divided by C squared.",
            )
        U = derivation.derive("U_1", derivative, "N m", meaning, sleeper.field_slope)
    else:
        U = derivation.given("U_1", sleeper.field_slope, "N m", meaning)
    derivation.criterion(SLEEPING_SPIN[top.field], r, 2 * sp.sqrt(-A * U) / C if sleeper.field_slope < 0 else 0)
    derivation.criterion(HANGING, U, 0)
    derivation.criterion(DAMPING, U, (A - C) * r**2)
    k = derivation.derive("k", (C - A) * r**2 + U, "N m", "stiffness in the body's frame")
    if case.assessment.outcome is Verdict.MARGINAL:
        _fourth_order(derivation, case, A, C, r)
    derivation.polynomial = (A * LAMBDA**2 + k) ** 2 + ((2 * A - C) * r * LAMBDA) ** 2
    derivation.spectrum = "Its roots are i times the two precession rates less the spin, and their conjugates."
    derivation.reasoning = (
        "Where (5.2) holds, by spin or by hanging, Chetaev's sum of the integrals is definite, which proves "
        "stability. Where it fails, the precession rates are complex and the tilt grows."
    )


def _fourth_order(derivation: Derivation, case: TopCase, A: Expr, C: Expr, r: Expr) -> None:
    upright = case.assessment.detail
    curvature = derivation.given("U_2", -upright.potential.curvature(), "N m", "curvature U''(1) of the force function")
    meaning = "the next term of the amended potential is Q (1 - u)^2 / 2, which stabilises the top if Q is positive"
    derivation.derive("Q", (C * r) ** 2 / (4 * A) - curvature, "N m", meaning, boundary.quartic(upright))
