"""The derivation that `explain` shows for a flexible spacecraft."""

import numpy as np
import sympy as sp

from stabcalc.model.case import Case
from stabcalc.model.criteria import Test
from stabcalc.model.derivation import LAMBDA, Derivation, Expr
from stabcalc.numerics.arrays import Array
from stabcalc.phrases import degrees, figure
from stabcalc.problems.common.axes import Axes
from stabcalc.problems.flexible_spacecraft import AXES, energy
from stabcalc.problems.flexible_spacecraft import quantities as qs
from stabcalc.problems.flexible_spacecraft.analysis import SPECTRUM, Detail, Solution
from stabcalc.problems.flexible_spacecraft.assembly import Member
from stabcalc.problems.flexible_spacecraft.axes import renamed, to_file
from stabcalc.problems.flexible_spacecraft.control import derivation as control_derivation
from stabcalc.problems.flexible_spacecraft.paired import derivation as paper_derivation
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts.arm import Arm
from stabcalc.problems.flexible_spacecraft.parts.part import Part

_Case = Case[Craft, Detail]
_FACTORS = 4  # of the characteristic polynomial that are shown
_MODELS = {
    "mass": "a rigid load",
    "rotor": "a rotor, held at its momentum relative to the hub",
    "ring-damper": "a ring that a viscous torque drags towards the hub's own rate",
    "sphere-damper": "a sphere at the centre, which a viscous torque drags towards the hub's own rate",
    "mode": "a mass-normalised mode of a clamped appendage, coupled by its participation factors",
    "spring-damper": "a point mass on a line, with a spring and a dashpot",
    "arm": "a stiff uniform rod with a point at its tip, which does not twist",
    "boom": "a uniform, clamped, inextensible beam in its own modes, which does not twist",
    "tank": "a sphere whose first slosh mode is a pendulum, with the rest of its liquid at the centre",
}


def _triple(vector: Array, axes: Axes) -> str:
    return f"[{', '.join(figure(part, 4) for part in np.round(to_file(axes, vector), 12).tolist())}]"


def _entry(part: Part, member: Member | None, axes: Axes) -> str:
    where = "" if part.kind in ("rotor", "ring-damper", "sphere-damper") else f" at {_triple(part.at, axes)} m"
    along = "" if part.axis is None else f" along {_triple(part.axis, axes)}"
    count = member.span.stop - member.span.start if member else 0
    moves = f" Its coordinates: {count}." if count else ""
    if member and part.kind == "tank" and isinstance(arm := member.moving, Arm):
        moves += f" The pendulum has {figure(arm.mass[0], 4)} kg on {figure(arm.distances[0], 4)} m."
    return f"{part.key} ({part.label}){where}{along}: {_MODELS[part.kind]}.{moves}"


def _assembly(derivation: Derivation, case: _Case, solution: Solution) -> None:
    axes = case.parameters.axes
    members = {member.part.key: member for member in solution.assembly.members}
    derivation.assumptions = [
        "The hub is rigid.",
        *(_entry(part, members.get(part.key), axes) for part in case.parameters.parts),
    ]
    if case.assessment.detail.liquid:
        derivation.assumptions.append("The centred liquid is incompressible, and has no surface tension.")
    frame, lean = solution.steady.frame, degrees(round(float(solution.steady.lean), 12))
    if not solution.steady.exists:
        derivation.steady_motion = "None lies next to the craft as it is drawn."
    elif case.parameters.model == "inertial":
        derivation.steady_motion = "At rest in inertial space, with nothing deflected."
    elif case.parameters.model == "spin":
        derivation.steady_motion = (
            f"Free spin about {_triple(frame[2], axes)} in hub axes, {lean} from {renamed(axes, 'x3')}, "
            "with each part at rest."
        )
    else:
        attitude = f"the vertical along {_triple(frame[2], axes)} and the normal along {_triple(frame[1], axes)}"
        derivation.steady_motion = f"At rest in the frame of a circular orbit, with {attitude} in hub axes."


def _tilt(derivation: Derivation, case: _Case, test: Test, moments: tuple[Expr, Expr], W: Expr, h: Expr) -> None:
    """Show the rigid craft's inequality, less the stiffness that the parts and the products of inertia take."""
    (greater, lesser), name = moments, test.rule.id
    if test.rule.unit == "N m s":
        value, per_moment = sp.Abs(W * greater + h), W * sp.sign(derivation.evaluate(W * greater + h))
    else:
        value, per_moment = greater + h / W * {"roll": sp.Rational(1, 4), "yaw": 1}.get(name, 0), sp.S.One
    lost = float(test.inequality.limit) - derivation.evaluate(per_moment * lesser)
    given = derivation.given(
        f"S_{name.removeprefix('tilt-')}", lost, test.rule.unit, "softening by the parts, a Schur complement"
    )
    derivation.criterion(test.rule, value, per_moment * lesser + given)


def _criteria(derivation: Derivation, case: _Case, solution: Solution) -> None:
    craft, linearised = case.parameters, solution.linearised
    W = derivation.given("Omega", craft.rate, "rad/s", "rate of the frame")
    derivation.given("M", case.readings[qs.MASS], "kg", "whole mass")
    if not solution.steady.exists:
        return
    J = [
        derivation.given(
            f"J_{i + 1}",
            linearised.inertia[i, i],
            "kg m^2",
            f"whole moment about the steady axis nearest {renamed(craft.axes, axis)}",
        )
        for i, axis in enumerate(AXES)
    ]
    along = linearised.momentum[craft.turning_axis]
    h = derivation.given("h", along, "N m s", "the rotors' momentum along the turning axis") if craft.has_rotors else 0
    tilts = {name: (J[greater], J[lesser]) for name, greater, lesser in energy.tilts(craft.model, craft.axes).values()}
    for i, test in enumerate(each for each in case.assessment.criteria if each.applies and each.rule.group == "energy"):
        rule, inequality = test.rule, test.inequality
        if rule.id in tilts:
            _tilt(derivation, case, test, tilts[rule.id], W, h)
        elif rule is energy.TOGETHER:
            derivation.criterion(
                rule, derivation.given("kappa", inequality.value, "", "their least stiffness, over each one's own"), 0
            )
        else:
            meaning = f"least {'squared ' * (rule.unit == '1/s^2')}frequency for {rule.id}, with the attitude held"
            needed = sp.sqrt(round(float(inequality.limit / craft.rate) ** 2)) * sp.Abs(W) if inequality.limit else 0
            derivation.criterion(rule, derivation.given(f"k_{i}", inequality.value, rule.unit, meaning), needed)


def _polynomial(derivation: Derivation, case: _Case) -> None:
    every = case.assessment.eigenvalues
    roots = sorted(every[np.isfinite(every) & (every.imag >= 0)].tolist(), key=abs)
    if case.assessment.detail.liquid:
        derivation.spectrum = "With a centred liquid the spectrum is not computed."
    elif case.assessment.detail.solution and not case.assessment.detail.solution.steady.exists:
        return
    else:
        factors = []
        for i, root in enumerate(roots[:_FACTORS], 1):
            real = derivation.given(f"sigma_{i}", root.real, "1/s", "a mode's rate of growth") if root.real else 0
            swing = derivation.given(f"omega_{i}", root.imag, "rad/s", "a mode's frequency") if root.imag else 0
            factors.append((LAMBDA - real) ** 2 + swing**2 if root.imag else LAMBDA - real)
        derivation.polynomial = sp.prod(factors)
        derivation.spectrum = "These are the slowest factors of det(Mλ² + (G + D)λ + K), which has one for every mode."


def derive(derivation: Derivation, case: _Case) -> None:
    paper, solution = case.assessment.detail.paper, case.assessment.detail.solution
    if solution and solution.controller:
        _assembly(derivation, case, solution)
        control_derivation.derive(derivation, case, solution.controller)
        return
    if paper:
        paper_derivation.derive(derivation, case, paper)
    elif solution:
        _assembly(derivation, case, solution)
        _criteria(derivation, case, solution)
    for test in case.assessment.criteria:
        if test.rule is SPECTRUM and test.applies:
            derivation.criterion(
                test.rule,
                derivation.given("Delta", test.inequality.value, "", "margin before a mode leaves the axis"),
                0,
            )
    _polynomial(derivation, case)
    derivation.reasoning = (
        "If every criterion of the energy group holds, the second variation is positive, and Rumyantsev's theorem "
        "proves stability. It is asymptotic if the dampers reach every mode. If the energy test fails, the spectrum "
        "decides. With a centred liquid there is none, and only a viscous liquid and a failed tilt decide."
    ) + " The paper group bounds the same terms with Schwarz's inequality, so it passes fewer designs." * bool(paper)
