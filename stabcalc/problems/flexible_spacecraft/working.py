"""The flexible spacecraft's working."""

import numpy as np
import sympy as sp

from stabcalc.model.case import Case
from stabcalc.model.criteria import Test
from stabcalc.model.working import LAMBDA, Expr, Sheet
from stabcalc.numerics.arrays import Array
from stabcalc.phrases import degrees, figure
from stabcalc.problems.flexible_spacecraft import AXES, rules
from stabcalc.problems.flexible_spacecraft import quantities as qs
from stabcalc.problems.flexible_spacecraft.analysis import Findings, Solution
from stabcalc.problems.flexible_spacecraft.assembly import Member
from stabcalc.problems.flexible_spacecraft.paired import working as paper_working
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts.arm import Arm
from stabcalc.problems.flexible_spacecraft.parts.part import Part

_Case = Case[Craft, Findings]
_FACTORS = 4  # of the characteristic polynomial that are shown
_MODELS = {
    "mass": "a rigid load",
    "rotor": "a rotor, held at its momentum relative to the hub",
    "ring-damper": "a ring that a viscous torque drags towards the hub's own rate",
    "spring-damper": "a point mass on a line, with a spring and a dashpot",
    "arm": "a stiff uniform rod with a point at its tip, which does not twist",
    "boom": "a uniform, clamped, inextensible beam in its own modes, which does not twist",
    "tank": "a sphere whose first slosh mode is a pendulum, with the rest of its liquid at the centre",
}


def _triple(vector: Array) -> str:
    return f"[{', '.join(figure(part, 4) for part in np.round(vector, 12).tolist())}]"


def _entry(part: Part, member: Member | None) -> str:
    where = "" if part.kind in ("rotor", "ring-damper") else f" at {_triple(part.at)} m"
    along = "" if part.axis is None else f" along {_triple(part.axis)}"
    count = member.span.stop - member.span.start if member else 0
    moves = f" Its coordinates: {count}." if count else ""
    if member and part.kind == "tank" and isinstance(arm := member.mover, Arm):
        moves += f" The pendulum has {figure(arm.mass[0], 4)} kg on {figure(arm.distances[0], 4)} m."
    return f"{part.key} ({part.label}){where}{along}: {_MODELS[part.kind]}.{moves}"


def _assembly(sheet: Sheet, case: _Case, solution: Solution) -> None:
    members = {member.part.key: member for member in solution.assembly.members}
    sheet.assumptions = ["The hub is rigid.", *(_entry(part, members.get(part.key)) for part in case.parameters.parts)]
    if case.found.detail.liquid:
        sheet.assumptions.append("The centred liquid is incompressible, and has no surface tension.")
    frame, lean = solution.steady.frame, degrees(round(float(solution.steady.lean), 12))
    if not solution.steady.found:
        sheet.steady_motion = "None lies next to the craft as it is drawn."
    elif case.parameters.model == "spin":
        sheet.steady_motion = (
            f"Free spin about {_triple(frame[2])} in hub axes, {lean} from x3, with each part at rest."
        )
    else:
        axes = f"the vertical along {_triple(frame[2])} and the normal along {_triple(frame[1])}"
        sheet.steady_motion = f"At rest in the frame of a circular orbit, with {axes} in hub axes."


def _tilt(sheet: Sheet, case: _Case, test: Test, moments: tuple[Expr, Expr], W: Expr, h: Expr) -> None:
    """The rigid craft's inequality, with what the parts and the products of inertia give away."""
    (greater, lesser), name = moments, test.rule.id
    if test.rule.unit == "N m s":
        value, per_moment = sp.Abs(W * greater + h), W * sp.sign(sheet.evaluate(W * greater + h))
    else:
        value, per_moment = greater + h / W * {"roll": sp.Rational(1, 4), "yaw": 1}.get(name, 0), sp.S.One
    lost = float(test.gap.limit) - sheet.evaluate(per_moment * lesser)
    given = sheet.given(f"S_{name.removeprefix('tilt-')}", lost, test.rule.unit, "what gives way, the Schur complement")
    sheet.criterion(test.rule, value, per_moment * lesser + given)


def _criteria(sheet: Sheet, case: _Case, solution: Solution) -> None:
    craft, small = case.parameters, solution.small
    W = sheet.given("Omega", craft.rate, "rad/s", "rate of the frame")
    sheet.given("M", case.readings[qs.MASS], "kg", "whole mass")
    if not solution.steady.found:
        return
    J = [
        sheet.given(f"J_{i + 1}", small.inertia[i, i], "kg m^2", f"whole moment about the steady axis nearest {axis}")
        for i, axis in enumerate(AXES)
    ]
    along = small.momentum[craft.turning_axis]
    h = sheet.given("h", along, "N m s", "the rotors' momentum along the turning axis") if craft.has_rotors else 0
    tilts = {name: (J[greater], J[lesser]) for name, greater, lesser in rules.TILTS[craft.model].values()}
    for i, test in enumerate(each for each in case.found.criteria if each.applies and each.rule.group == "energy"):
        rule, gap = test.rule, test.gap
        if rule.id in tilts:
            _tilt(sheet, case, test, tilts[rule.id], W, h)
        elif rule is rules.TOGETHER:
            sheet.criterion(rule, sheet.given("kappa", gap.value, "", "their least stiffness, over each one's own"), 0)
        else:
            meaning = f"least {'squared ' * (rule.unit == '1/s^2')}frequency for {rule.id}, with the attitude held"
            needed = sp.sqrt(round(float(gap.limit / craft.rate) ** 2)) * sp.Abs(W) if gap.limit else 0
            sheet.criterion(rule, sheet.given(f"k_{i}", gap.value, rule.unit, meaning), needed)


def _polynomial(sheet: Sheet, case: _Case) -> None:
    every = case.found.eigenvalues
    roots = sorted(every[np.isfinite(every) & (every.imag >= 0)].tolist(), key=abs)
    if case.found.detail.liquid:
        sheet.spectrum = "With a centred liquid the spectrum is not computed."
    elif case.found.detail.solution and not case.found.detail.solution.steady.found:
        return
    else:
        factors = []
        for i, root in enumerate(roots[:_FACTORS], 1):
            real = sheet.given(f"sigma_{i}", root.real, "1/s", "a mode's rate of growth") if root.real else 0
            swing = sheet.given(f"omega_{i}", root.imag, "rad/s", "a mode's frequency") if root.imag else 0
            factors.append((LAMBDA - real) ** 2 + swing**2 if root.imag else LAMBDA - real)
        sheet.polynomial = sp.prod(factors)
        sheet.spectrum = "These are the slowest factors of det(Mλ² + (G + D)λ + K), which has one for every mode."


def working(sheet: Sheet, case: _Case) -> None:
    paper, solution = case.found.detail.paper, case.found.detail.solution
    if paper:
        paper_working.working(sheet, case, paper)
    elif solution:
        _assembly(sheet, case, solution)
        _criteria(sheet, case, solution)
    for test in case.found.criteria:
        if test.rule is rules.SPECTRUM and test.applies:
            sheet.criterion(
                test.rule, sheet.given("Delta", test.gap.value, "", "room before a mode leaves the axis"), 0
            )
    _polynomial(sheet, case)
    sheet.reasoning = (
        "If every criterion of the energy group holds, the second variation is positive, and Rumyantsev's theorem "
        "proves stability. It is asymptotic if the dampers reach every mode. If the energy test fails, the spectrum "
        "decides. With a centred liquid there is none, and only a viscous liquid and a failed tilt decide."
    ) + " The paper group bounds the same terms with Schwarz's inequality, so it passes fewer designs." * bool(paper)
