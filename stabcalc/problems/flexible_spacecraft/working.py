"""The flexible spacecraft's working."""

import numpy as np
import sympy as sp

from stabcalc.problems.analysis import Assessment
from stabcalc.problems.flexible_spacecraft import AXES, energy
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.working import LAMBDA, Expr, Sheet

_MOTIONS = {
    "orbit": "At rest in the frame of a circular orbit, with the booms straight: Rubanovskii (3.1).",
    "spin": "Free spin about x3, with the booms straight: Rubanovskii (8.1).",
}


def working(sheet: Sheet, craft: Craft, found: Assessment) -> None:
    detail: Detail = found.detail
    structure, S = detail.structure, [int(value) for value in craft.field]
    sheet.assumptions = ["The hub is rigid."]
    if structure.pairs:
        sheet.assumptions.append(
            "The booms are uniform, clamped and inextensible, bend alike both ways, and do not twist."
        )
    if structure.liquid.mass:
        sheet.assumptions.append("The liquid is incompressible, has no surface tension, and settles symmetrically.")
    sheet.steady_motion = _MOTIONS[craft.model]
    W = sheet.given("Omega", craft.rate, "rad/s", "rate of the frame")
    M = sheet.given("M", structure.mass, "kg", "whole mass")
    theta = [
        sheet.given(f"theta_{i + 1}", value, "kg m^2", f"whole moment about {AXES[i]}")
        for i, value in enumerate(structure.moments)
    ]
    J, m, nu = _booms(sheet, craft, detail, W)
    for name, i, j in energy.TILTS[craft.model].values():
        row, tag = detail.sharp.rows[name], name.removeprefix("tilt-")
        liquid = sheet.given(f"L_{tag}", row.liquid, "kg m^2", "added moment of the free surface") if row.liquid else 0
        booms = [2 * (S[i] - S[j]) * J[a] * W**2 / (nu[a] + S[b] * W**2) for a, b in ((i, j), (j, i)) if a in J]
        _both(sheet, detail, name, theta[i], theta[j] + liquid, sum(booms), "kg m^2")
    if row_of_drift := detail.sharp.rows.get("drift"):
        added = row_of_drift.liquid and sheet.given("M_s", row_of_drift.liquid, "kg", "added mass of the free surface")
        _both(
            sheet, detail, "drift", M, added or 0, sum(2 * m[a] * W**2 / (nu[a] + W**2) for a in (0, 2) if a in m), "kg"
        )
    for test in found.criteria:
        if test.id == "spectrum":
            sheet.criterion(test.id, sheet.given("Delta", test.gap.value, "", "room before a mode leaves the axis"), 0)
        elif test.id == "meirovitch":
            _meirovitch(sheet, craft, found, theta, m[1], W)
    _polynomial(sheet, found)
    sheet.reasoning = (
        "If every criterion of the energy group holds, the second variation is positive, and Rumyantsev's theorem "
        "proves stability. The paper group bounds the same terms with Schwarz's inequality, so it passes fewer "
        "designs. If the energy test fails, the spectrum decides; with liquid there is none, and it is undecided."
    )
    if structure.pairs or structure.liquid.mass:
        _corrections(sheet, craft, W)


def _booms(sheet: Sheet, craft: Craft, detail: Detail, W: Expr) -> tuple[dict[int, Expr], ...]:
    J, m, nu = {}, {}, {}
    for axis, pair in detail.structure.pairs.items():
        n, label = axis + 1, f"one {AXES[axis]} boom"
        J[axis] = sheet.given(f"J_{n}", pair.boom.moment, "kg m^2", f"moment of {label} about the centre")
        m[axis] = sheet.given(f"m_{n}", pair.boom.mass, "kg", f"mass of {label}")
        name, source = ("nu", "(3.11)") if craft.model == "orbit" else ("kappa", "(8.8)")
        nu[axis] = sheet.given(f"{name}_{n}", pair.norm_bound * craft.rate**2, "1/s^2", f"least value of {source}")
        if needed := energy.BUCKLING[craft.model].get(axis):
            own = sheet.given(
                f"Lambda_{n}", pair.squares[0] * craft.rate**2, "1/s^2", f"first frequency of {label}, squared"
            )
            for prefix, square in (("", own), ("paper-", nu[axis])):
                root = sp.sqrt(square) if sheet.evaluate(square) >= 0 else -sp.sqrt(-square)
                sheet.criterion(f"{prefix}buckling-{AXES[axis]}", root, sp.sqrt(int(needed)) * W)
    return J, m, nu


def _both(sheet: Sheet, detail: Detail, name: str, value: Expr, fixed: Expr, bound: Expr, unit: str) -> None:
    """One row of the second variation: with the modes summed, and with the paper's bound on that sum."""
    booms = detail.sharp.rows[name].booms
    summed = booms and sheet.given(
        f"B_{name.removeprefix('tilt-')}", booms, unit, "softening, summed over the boom modes"
    )
    sheet.criterion(name, value, fixed + (summed or 0))
    sheet.criterion(f"paper-{name}", value, fixed + (bound if np.isfinite(detail.paper.rows[name].booms) else sp.oo))


def _meirovitch(sheet: Sheet, craft: Craft, found: Assessment, theta: list[Expr], m: Expr, W: Expr) -> None:
    boom, (B, C, A), gap = craft.booms[1], theta, found.test("meirovitch").gap
    tips = 2 * m * sheet.given("d", boom.root + boom.length, "m", "distance of a tip from the centre") ** 2
    square = sheet.given("Lambda", energy.bare_square(boom), "1/s^2", "first frequency with no tension, squared")
    pairs = (C, B + tips * W**2 / square), (B, A), (A, tips), (C, A + 4 * tips * W**2 / (square - 3 * W**2))
    sheet.deciding("meirovitch", gap, *(pairs if np.isfinite(gap.limit) else [(C, sp.oo)]))
    sheet.correct("Rubanovskii (6.1)", "Λ = (3 + ...) Ω²", "Λ > (3 + ...) Ω²", "It is a condition, as (6.2) shows.")


def _polynomial(sheet: Sheet, found: Assessment) -> None:
    roots = sorted((root for root in found.eigenvalues if root.imag > 0 or (root.imag == 0 < root.real)), key=abs)
    if not roots:
        sheet.spectrum = "With liquid the spectrum is not computed."
        return
    factors = []
    for i, root in enumerate([root for root in roots if root.real >= 0][:4], 1):
        if root.real and root.imag:
            p = sheet.given(f"p_{i}", -2 * (root**2).real, "1/s^2", "coefficient of a fluttering pair of modes")
            factors.append(LAMBDA**4 + p * LAMBDA**2 + sheet.given(f"q_{i}", abs(root) ** 4, "1/s^4", "and the other"))
        else:
            factors.append(LAMBDA**2 + sheet.given(f"s_{i}", -(root**2).real, "1/s^2", "a mode's squared frequency"))
    sheet.polynomial = sp.prod(factors)
    sheet.spectrum = "These are the slowest factors of det(Mλ² + Gλ + K), which has one for every mode."


def _corrections(sheet: Sheet, craft: Craft, W: Expr) -> None:
    if craft.model == "spin":
        sheet.correct("Rubanovskii (8.8)", "- α Ω²", "+ α Ω²", "Spin stiffens a radial boom, as (8.7) has it.")
        sheet.correct("Rubanovskii (8.4)", "x1² x2²", "x1² x3²", "A tilt moves the surface in proportion to x1 x3.")
        return
    J, n2, n3 = sp.symbols("J nu_2 nu_3")
    sheet.correct(
        "Rubanovskii (3.13), fourth line",
        8 * J * W**2 / (n2 + W**2),
        8 * J * W**2 / (n3 + W**2),
        "It is the x3 booms that bend along x2. The line also needs ν2 > 3Ω².",
    )
    sheet.correct(
        "Rubanovskii (3.13), last line", (n3 + W**2) / W**3, (n3 + W**2) / W**2, "Both sides are pure numbers."
    )
    if tuple(craft.booms) == (0, 1):
        sheet.correct("Rubanovskii (5.5), first line", "<", ">", "It is the limit of (3.13).")
    if tuple(craft.booms) == (1, 2):
        sheet.correct("Rubanovskii (5.6)", 6 * W**2 / n3, 6 * J * W**2 / n3, "Both sides are moments of inertia.")
