"""The derivation of Rubanovskii's own conditions, beside the sharp ones."""

import numpy as np
import sympy as sp

from stabcalc.model.case import Case
from stabcalc.model.criteria import Rule
from stabcalc.model.derivation import Derivation, Expr
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.analysis import Detail, Paper
from stabcalc.problems.flexible_spacecraft.axes import renamed
from stabcalc.problems.flexible_spacecraft.energy import BUCKLING, TILTS
from stabcalc.problems.flexible_spacecraft.paired import energy
from stabcalc.problems.flexible_spacecraft.parameters import Craft

_Case = Case[Craft, Detail]
_MOTIONS = {
    "orbit": "At rest in the frame of a circular orbit, with the booms straight: Rubanovskii (3.1).",
    "spin": "Free spin about x3, with the booms straight: Rubanovskii (8.1).",
}


def _rule(case: _Case, id: str) -> Rule:
    return next(test.rule for test in case.assessment.criteria if test.rule.id == renamed(case.parameters.axes, id))


def _booms(derivation: Derivation, case: _Case, paper: Paper, W: Expr) -> tuple[dict[int, Expr], ...]:
    """Show the buckling criterion of each pair, and return its J, m and ν."""
    craft, J, m, nu = case.parameters, {}, {}, {}
    for axis, pair_modes in paper.structure.pairs.items():
        n, label = axis + 1, f"one {pair_modes.pair.name} boom"
        J[axis] = derivation.given(f"J_{n}", pair_modes.pair.moment, "kg m^2", f"moment of {label} about the centre")
        m[axis] = derivation.given(f"m_{n}", pair_modes.pair.boom.mass, "kg", f"mass of {label}")
        name, source = ("nu", "(3.11)") if craft.model == "orbit" else ("kappa", "(8.8)")
        nu[axis] = derivation.given(
            f"{name}_{n}", pair_modes.norm_bound * craft.rate**2, "1/s^2", f"least value of {source}"
        )
        if needed := BUCKLING[craft.model].get(axis):
            meaning = f"first frequency of {label}, squared"
            own = derivation.given(f"Lambda_{n}", pair_modes.squares[0] * craft.rate**2, "1/s^2", meaning)
            for prefix, square in (("", own), ("paper-", nu[axis])):
                root = sp.sqrt(square) if derivation.evaluate(square) >= 0 else -sp.sqrt(-square)
                derivation.criterion(_rule(case, f"{prefix}buckling-{AXES[axis]}"), root, sp.sqrt(int(needed)) * W)
    return J, m, nu


def _both(derivation: Derivation, case: _Case, paper: Paper, name: str, value: Expr, fixed: Expr, bound: Expr) -> None:
    """Show one row of the second variation, with the modes summed and with the paper's bound on that sum."""
    rule, booms = _rule(case, name), paper.sharp.rows[name].booms
    symbol = f"B_{name.removeprefix('tilt-')}"
    summed = derivation.given(symbol, booms, rule.unit, "softening, summed over the boom modes") if booms else 0
    derivation.criterion(rule, value, fixed + summed)
    buckled = np.isinf(paper.bounded.rows[name].booms)
    derivation.criterion(_rule(case, f"paper-{name}"), value, fixed + (sp.oo if buckled else bound))


def _meirovitch(derivation: Derivation, case: _Case, theta: list[Expr], m: Expr, W: Expr) -> None:
    pair, (B, C, A) = case.parameters.pairs[1], theta
    tips = 2 * m * derivation.given("d", pair.root + pair.boom.length, "m", "distance of a tip from the centre") ** 2
    square = derivation.given(
        "Lambda", energy.bare_square(pair.boom), "1/s^2", "first frequency with no tension, squared"
    )
    branches = {
        "yaw": (C, B + tips * W**2 / square),
        "pitch": (B, A),
        "tips": (A, tips),
        "roll": (C, A + 4 * tips * W**2 / (square - 3 * W**2)),
        "buckled": (C, sp.oo),
    }
    derivation.deciding(case.assessment.test(energy.MEIROVITCH), branches)
    derivation.correct(
        "Rubanovskii (6.1)", "Λ = (3 + ...) Ω²", "Λ > (3 + ...) Ω²", "It is a condition, as (6.2) shows."
    )


def _corrections(derivation: Derivation, craft: Craft, W: Expr) -> None:
    if craft.model == "spin":
        derivation.correct("Rubanovskii (8.8)", "- α Ω²", "+ α Ω²", "Spin stiffens a radial boom, as (8.7) has it.")
        derivation.correct(
            "Rubanovskii (8.4)", "x1² x2²", "x1² x3²", "A tilt moves the surface in proportion to x1 x3."
        )
        return
    J, n2, n3 = sp.symbols("J nu_2 nu_3")
    derivation.correct(
        "Rubanovskii (3.13), fourth line",
        8 * J * W**2 / (n2 + W**2),
        8 * J * W**2 / (n3 + W**2),
        "It is the x3 booms that bend along x2. The line also needs ν2 > 3Ω².",
    )
    derivation.correct(
        "Rubanovskii (3.13), last line", (n3 + W**2) / W**3, (n3 + W**2) / W**2, "Both sides are pure numbers."
    )
    if tuple(craft.pairs) == (0, 1):
        derivation.correct("Rubanovskii (5.5), first line", "<", ">", "It is the limit of (3.13).")
    if tuple(craft.pairs) == (1, 2):
        derivation.correct("Rubanovskii (5.6)", 6 * W**2 / n3, 6 * J * W**2 / n3, "Both sides are moments of inertia.")


def derive(derivation: Derivation, case: _Case, paper: Paper) -> None:
    craft, structure, S = case.parameters, paper.structure, [int(value) for value in case.parameters.field]
    derivation.assumptions = ["The hub is rigid."]
    if structure.pairs:
        derivation.assumptions += [
            "The booms are uniform, clamped and inextensible, bend alike both ways, and do not twist."
        ]
    if structure.liquid.mass:
        derivation.assumptions += ["The liquid is incompressible, has no surface tension, and settles symmetrically."]
    derivation.steady_motion = renamed(craft.axes, _MOTIONS[craft.model])
    W = derivation.given("Omega", craft.rate, "rad/s", "rate of the frame")
    M = derivation.given("M", structure.mass, "kg", "whole mass")
    theta = [
        derivation.given(f"theta_{i + 1}", value, "kg m^2", f"whole moment about {renamed(craft.axes, AXES[i])}")
        for i, value in enumerate(structure.moments)
    ]
    J, m, nu = _booms(derivation, case, paper, W)
    for name, i, j in TILTS[craft.model].values():
        row, tag = paper.sharp.rows[name], name.removeprefix("tilt-")
        liquid = (
            derivation.given(f"L_{tag}", row.liquid, "kg m^2", "added moment of the free surface") if row.liquid else 0
        )
        booms = [2 * (S[i] - S[j]) * J[a] * W**2 / (nu[a] + S[b] * W**2) for a, b in ((i, j), (j, i)) if a in J]
        _both(derivation, case, paper, name, theta[i], theta[j] + liquid, sum(booms))
    if drift := paper.sharp.rows.get("drift"):
        added = derivation.given("M_s", drift.liquid, "kg", "added mass of the free surface") if drift.liquid else 0
        _both(
            derivation, case, paper, "drift", M, added, sum(2 * m[a] * W**2 / (nu[a] + W**2) for a in (0, 2) if a in m)
        )
    if any(test.rule is energy.MEIROVITCH for test in case.assessment.criteria):
        _meirovitch(derivation, case, theta, m[1], W)
    if structure.pairs or structure.liquid.mass:
        _corrections(derivation, craft, W)
