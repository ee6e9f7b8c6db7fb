"""The particle's working."""

import numpy as np
import sympy as sp

from stabcalc.problems.analysis import Assessment
from stabcalc.problems.libration_drag.analysis import Detail
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.systems import ThreeBody
from stabcalc.problems.working import LAMBDA, Expr, Sheet

_MODELS = {
    "three-body": "Two primaries circle each other at unit distance and rate, and the particle does not disturb them.",
    "potential": "A free particle moves in the file's potential, which turns with the frame.",
    "surface": "A particle slides without friction on the file's surface, which turns with the frame.",
    "curve": "A bead slides without friction on the file's wire, which turns with the frame.",
}
_DRAG = "The medium is at rest in space, and its drag per unit mass is -ε (V/V0)^(2γ) times the inertial velocity V."


def working(sheet: Sheet, particle: Particle, found: Assessment) -> None:
    detail: Detail = found.detail
    still, system = detail.vacuum, particle.system
    per_s2 = "" if isinstance(system, ThreeBody) else "1/s^2"
    sheet.assumptions = [_MODELS[particle.model], _DRAG if particle.strength else "There is no drag."]
    sheet.steady_motion = "At rest in the turning frame, where the forces balance: Ivanov (1.4)."
    w = sheet.given("omega", particle.rate, per_s2 and "rad/s", "rate of the frame")
    a = [
        sheet.given(f"a_{i}", -value, per_s2, "a curvature of the force function per unit mass, with no drag")
        for i, value in enumerate(still.terms.stiffnesses, 1)
    ]
    softest = sp.Min(*map(abs, a))
    sheet.criterion("potential-well", -a[0], 0)
    sheet.criterion("even-hills", -softest if still.hills % 2 else softest, 0)
    if isinstance(system, ThreeBody):
        mu = sheet.given("mu", system.lighter, "", "the lighter primary's share of the mass")
        sheet.criterion("routh", mu, (1 - sp.sqrt(sp.Rational(23, 27))) / 2)
        if system.triangular:
            sheet.correct(
                "Hessian at L4, section 4",
                "3/4 twice on the diagonal",
                "3/4 and 9/4",
                "Only these give Routh's limit, which the paper goes on to quote.",
            )
    if still.hills == 2:
        spread = sheet.given(
            "Delta", still.collision, "", "((x1 - x2)/(x1 + x2))^2 for the closest rival modes, x = -λ²"
        )
        sheet.criterion("gyroscopic", spread, 0)
    if particle.strength:
        _first_order(sheet, particle, found, w, per_s2)
    _polynomial(sheet, particle, found)
    sheet.reasoning = (
        "The criteria hold to first order in the drag. The verdict comes from the eigenvalues at the given strength, "
        "about the equilibrium followed from no drag; the margin is the slowest decay rate over the strength."
        if particle.strength
        else "In a well, Jacobi's integral proves stability. On a hill, the roots are imaginary while the Coriolis "
        "force keeps the modes apart, which is linear stability. On a saddle a root is real and positive."
    )


def _polynomial(sheet: Sheet, particle: Particle, found: Assessment) -> None:
    if found.outcome in ("no-equilibrium", "undecided"):
        return
    degree = len(found.eigenvalues)
    product = np.ones(1)
    for root in found.eigenvalues[found.eigenvalues.imag >= 0]:  # real factors, so that small odd terms survive
        product = np.convolve(product, [1, -2 * root.real, abs(root) ** 2] if root.imag else [1, -root.real])
    sheet.polynomial = LAMBDA**degree + sum(
        sheet.given(f"c_{i}", value, "", "a coefficient of the characteristic polynomial") * LAMBDA ** (degree - i)
        for i, value in enumerate(product[1:], 1)
        if i % 2 == 0 or particle.strength  # with no drag it is even
    )
    sheet.spectrum = "The determinant of Ivanov (3.5), at the given strength, over that of the mass matrix."


def _first_order(sheet: Sheet, particle: Particle, found: Assessment, w: Expr, per_s2: str) -> None:
    detail: Detail = found.detail
    sheet.given("epsilon", particle.strength, per_s2 and "1/s", "strength of the drag")
    gamma = sheet.given("gamma", particle.gamma, "", "drag law")
    third, half = sp.Rational(1, 3), sp.Rational(1, 2)
    sheet.deciding("theorem-2", found.test("theorem-2").gap, (gamma, -third), (gamma, sp.S.One))
    sheet.criterion("curve", gamma, -half)
    sheet.criterion("corollary", gamma, -1)
    for id, name, meaning in (("theorem-1", "m_0", "margin with no drag"), ("lemma", "delta", "slowest decay over ε")):
        if found.test(id).applies:
            sheet.criterion(id, sheet.given(name, found.test(id).gap.value, "", meaning), 0)
    planar = detail.theory.planar
    if planar is None:
        x, y, dy, U, e = sp.symbols("x_0 y_0 y_x U_2 epsilon")
        sheet.correct(
            "Shift on a curve",
            e * w * (y * dy - x) / U,
            e * w * (x * dy - y) / U,
            "The wind is ω(-y, x), and its part along the wire is ω(x y_x - y).",
        )
        return
    if not found.test("theorem-3").applies:
        return
    B = sheet.given("Delta_B", planar.determinant, "", "determinant of the mass matrix B")
    q = sheet.given("q", planar.radial_mass, "", "radial part of B over its determinant")
    T = sheet.given("T", planar.trace, per_s2, "sum of the two curvatures in the plane")
    P = sheet.given("P", planar.product, per_s2 and "1/s^4", "their product")
    R = sheet.given("U_rr", planar.radial, per_s2, "curvature of the force function along the radius")
    h = sheet.derive("h", 2 * w**2 / B - T / 2, per_s2, "mean of the squared frequencies")
    D = sheet.derive("D", h**2 - P, per_s2 and "1/s^4", "discriminant, (3.6)")
    right = (1 + gamma * q) * sp.sqrt(D), abs(gamma) * abs(q * h + (R - 2 * w**2) / B)
    sheet.criterion("theorem-3", *right)
    if found.test("corollary").applies:
        sheet.correct(
            "Corollary of Theorem 3",
            gamma > -1,
            gamma > -half,
            "Below -1/2 the drag falls as the speed rises, and drives a swing along the wind.",
        )
    if particle.model == "three-body":
        where, skew = "Ivanov (4.2)", half - (216 - 17 * (4 * D - 1)) / (108 + 4 * (4 * D - 1))
        why = "Putting the Hessian at L4 into (3.6) gives 3(2 - 5m)/(4(1 - m)) beside |γ|, with m = μ(1 - μ)."
    elif particle.model == "surface":
        where = "Ivanov (5.7)"
        skew = T / 2 - sheet.given("W_rr", planar.radial_printed, per_s2, "radial part of B⁻¹U₂")
        why = "The printed form holds only where the surface slopes radially: it leaves B out of the drag law."
    else:
        return
    printed = (1 + gamma) * sp.sqrt(D), abs(gamma) * abs(skew)
    sheet.criterion("theorem-3-printed", *printed)
    sheet.correct(where, sp.Gt(*printed, evaluate=False), sp.Gt(*right, evaluate=False), why)
