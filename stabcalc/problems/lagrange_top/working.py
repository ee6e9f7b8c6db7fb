"""The top's working."""

import sympy as sp

from stabcalc.model.working import LAMBDA, Expr, Sheet
from stabcalc.problems.common.sleeping import HANGING
from stabcalc.problems.lagrange_top import boundary, rules
from stabcalc.problems.lagrange_top.analysis import TopCase
from stabcalc.result import Verdict

_FIELDS = {
    "uniform": "Gravity is uniform.",
    "newtonian": "The field is that of a distant centre, to second order in the body's size: Beletskii (1.3).",
    "exact": "The field is the whole integral of Beletskii (1.1), summed in Legendre polynomials.",
    "formula": "The potential energy is the file's formula.",
}


def working(sheet: Sheet, case: TopCase) -> None:
    top, sleeper = case.parameters, case.found.detail.sleeper
    sheet.assumptions = ["The top is rigid and symmetric, on a fixed pivot with no friction.", _FIELDS[top.field]]
    sheet.steady_motion = "Spin about the axis of symmetry, which points straight up: Beletskii (5.1)."
    A = sheet.given("A", top.transverse, "kg m^2", "transverse moment about the pivot")
    C = sheet.given("C", top.axial, "kg m^2", "axial moment")
    r = sheet.given("r_0", abs(top.spin), "rad/s", "size of the spin")
    meaning = "slope U'(1) of the force function"
    if top.field in ("uniform", "newtonian"):
        M, g = sheet.given("M", top.mass, "kg", "mass"), sheet.given("g", top.gravity, "m/s^2", "gravity")
        slope = -M * g * sheet.given("z_0", top.height, "m", "height of the centre of mass")
        if top.field == "newtonian":
            R = sheet.given("R", top.distance, "m", "distance to the centre")
            slope -= 3 * g / R * (C - A)
            sheet.correct(
                "Last formula of section 5",
                r**2 > 12 * g / R * A * (C - A) / C,
                r**2 > 12 * g / R * A * (C - A) / C**2,
                "It is (5.4) with z_0 = 0, divided by C squared.",
            )
        U = sheet.derive("U_1", slope, "N m", meaning, sleeper.field_slope)
    else:
        U = sheet.given("U_1", sleeper.field_slope, "N m", meaning)
    sheet.criterion(rules.SLEEPING_SPIN[top.field], r, 2 * sp.sqrt(-A * U) / C if sleeper.field_slope < 0 else 0)
    sheet.criterion(HANGING, U, 0)
    sheet.criterion(rules.DAMPING, U, (A - C) * r**2)
    k = sheet.derive("k", (C - A) * r**2 + U, "N m", "stiffness in the body's frame")
    if case.found.outcome is Verdict.MARGINAL:
        _fourth_order(sheet, case, A, C, r)
    sheet.polynomial = (A * LAMBDA**2 + k) ** 2 + ((2 * A - C) * r * LAMBDA) ** 2
    sheet.spectrum = "Its roots are i times the two precession rates less the spin, and their conjugates."
    sheet.reasoning = (
        "Where (5.2) holds, by spin or by hanging, Chetaev's sum of the integrals is definite, which proves "
        "stability. Where it fails, the precession rates are complex and the tilt grows."
    )


def _fourth_order(sheet: Sheet, case: TopCase, A: Expr, C: Expr, r: Expr) -> None:
    upright = case.found.detail
    bend = sheet.given("U_2", -upright.potential.bend(), "N m", "curvature U''(1) of the force function")
    meaning = "the next term of the amended potential is Q (1 - u)^2 / 2, which holds the top if Q is positive"
    sheet.derive("Q", (C * r) ** 2 / (4 * A) - bend, "N m", meaning, boundary.quartic(upright))
