"""The derivation that `explain` prints for the heavy body."""

import sympy as sp

from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.numerics.arrays import Array
from stabcalc.problems.common.sleeping import HANGING, SLEEPING_SPIN
from stabcalc.problems.vertical_top import analysis, paper
from stabcalc.problems.vertical_top.analysis import BodyCase


def derive(derivation: Derivation, case: BodyCase) -> None:
    body, assessment, steady = case.parameters, case.assessment, case.assessment.detail.steady
    reduced = steady.linear
    derivation.assumptions = [
        "The body is rigid, on a fixed pivot with no friction, in uniform gravity.",
        "Every vector is in the principal axes at the pivot.",
    ]
    derivation.steady_motion = (
        "Rotation about the vertical γ, whose components are P r / (ω² I - σ), with σ chosen to make γ a unit "
        "vector. Of all such axes this is the one nearest body z."
    )

    def triple(names: str, values: Array, unit: str, meaning: str) -> list[Expr]:
        parts = zip(names.split(), values, "xyz", strict=True)
        return [derivation.given(name, value, unit, f"{meaning} {axis}") for name, value, axis in parts]

    I = triple("A B C", body.moments, "kg m^2", "moment about")
    r = triple("x_c y_c z_c", body.offset, "m", "centre of mass along")
    P = derivation.given("P", body.mass * body.gravity, "N", "weight")
    w = derivation.given("omega", body.spin, "rad/s", "spin")
    g = triple("gamma_1 gamma_2 gamma_3", steady.rotation.vertical, "", "vertical along")
    J = derivation.derive("J", sum(i * c**2 for i, c in zip(I, g, strict=True)), "kg m^2", "moment about the vertical")
    U = derivation.derive("U_1", -P * sum(a * c for a, c in zip(r, g, strict=True)), "N m", "weight times depth")
    derivation.derive("sigma", w**2 * J + U, "N m", "the multiplier")
    form = "σE - ω²I + 4ω²(Iγ)(Iγ)ᵀ/J on the plane normal to γ"
    low = derivation.given("H_1", reduced.hessian[0], "N m", f"lesser eigenvalue of H = {form}")
    high = derivation.given("H_2", reduced.hessian[1], "N m", "greater eigenvalue of H")
    k1, k2 = (
        derivation.given(f"k_{i + 1}", value, "1/s^2", "an eigenvalue of H over the reduced mass matrix")
        for i, value in enumerate(reduced.stiffness)
    )
    gyroscopic_moment = sum(I) - 2 * sum((i * c) ** 2 for i, c in zip(I, g, strict=True)) / J
    G = derivation.derive(
        "G", w * gyroscopic_moment * sp.sqrt(J / sp.prod(I)), "rad/s", "gyroscopic coupling", reduced.coupling
    )
    derivation.criterion(analysis.ENERGY_MINIMUM, low, 0)
    derivation.deciding(assessment.test(analysis.NOT_A_SADDLE), {"minimum": (low, 0), "maximum": (high, 0)})
    derivation.criterion(analysis.GYROSCOPIC, abs(G), sp.sqrt(-k1) + sp.sqrt(-k2))
    derivation.criterion(
        SLEEPING_SPIN, abs(w), sp.sqrt(-2 * (sum(I) - J) * U) / J if steady.sleeper.field_slope < 0 else 0
    )
    derivation.criterion(HANGING, U, 0)
    derivation.polynomial = LAMBDA**4 + (k1 + k2 + G**2) * LAMBDA**2 + k1 * k2
    derivation.spectrum = "The Euler-Poisson equations, less the two zeros of their conserved quantities."
    derivation.reasoning = (
        "Where H is positive, energy and momentum prove stability. On a saddle a root is real and positive. On a "
        "maximum the roots are imaginary exactly when the coupling is strong enough, which is linear stability; "
        "a symmetric or weightless body has a further integral that makes it stability."
    )
    if assessment.test(analysis.NO_CIRCULATION).applies:
        _paper(derivation, assessment.detail.paper, I, r, P, w, g[2])


def _paper(
    derivation: Derivation, own: paper.Koshlyakov, I: list[Expr], r: list[Expr], P: Expr, w: Expr, n: Expr
) -> None:
    (A, B, C), (x, y, z) = I, r
    u0 = derivation.derive("u_0", sp.sqrt((1 + n) / 2), "", "Koshlyakov (6)")
    k1 = derivation.derive("kappa_1", n / ((C - A) * n * w**2 - P * z), "1/(N m)", "after Koshlyakov (28)")
    k2 = derivation.derive("kappa_2", n / ((C - B) * n * w**2 - P * z), "1/(N m)", "after Koshlyakov (28)")
    h = derivation.derive("h_12", C * (A + B) * (A + B - C) * w, "kg^3 m^6/s", "Koshlyakov (27)", own.h12)
    bracket = A * B / u0 * (k2 - k1) + C * (B * k1 - A * k2) + 2 * (B - A) * (C - B) * (A - C) * w**2 * k1 * k2
    f = derivation.derive("f_12", P**2 * x * y * bracket / 2, "kg^3 m^6/s^2", "Koshlyakov (29)", own.f12)
    derivation.criterion(analysis.NO_CIRCULATION, abs(h * f), 0)
    a0, a2, a4 = sp.symbols("alpha_0 alpha_2 alpha_4")
    even = a0 * LAMBDA**4 + a2 * LAMBDA**2 + a4
    derivation.correct("Characteristic equation (32)", even + h * f * LAMBDA, even, paper.DISPUTE)
    derivation.correct(
        "Approximate u_1, after (7)",
        P * y / ((C - B) * w**2 - P * x) / 2,
        P * y / ((C - B) * w**2 - P * z) / 2,
        "The denominator of (7) holds the height of the centre of mass; u_2 likewise.",
    )
