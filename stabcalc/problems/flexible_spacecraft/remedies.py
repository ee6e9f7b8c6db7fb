"""Changes that a designer could make: a stiffer part, more momentum, a slower spin, or mass in the right place."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from stabcalc.model.case import Case
from stabcalc.model.remedies import Change, Proposal, among, rounded
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics import inertia
from stabcalc.problems.flexible_spacecraft import energy
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.assembly import body
from stabcalc.problems.flexible_spacecraft.axes import in_file_order
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts.part import Part
from stabcalc.result import Verdict

_Case = Case[Craft, Detail]
_OVERSHOOTS = (0.05, 0.02, 0.3)  # past the boundary, as shares of the limit
_STIFFER = (2, 4, 10, 30, 100, 1000, 1e4, 1e6)
_SLOWER = (0.7, 0.5, 0.25, 0.1)
_MANY_BOOMS = 16
_HELD = 10  # a ball's spring over the field's push, which keeps its travel near a tenth of its distance from the centre


def _stiffness(case: _Case, part: Part) -> float:
    """Return a part's stiffness or, if it has none, about as much as would balance the field."""
    mass = case.number(f"{part.key}.mass") + case.number(f"{part.key}.tip_mass")
    slow_rate = (
        case.assessment.detail.solution.linearised.slow_rate
        if case.assessment.detail.solution
        else case.parameters.rate
    )
    own = case.number(f"{part.key}.stiffness")
    return own or (0.0 if part.kind == "boom" else float(mass * ((part.extent or 1.0) * slow_rate) ** 2))


def _spring_deficit(case: _Case, part: Part) -> float:
    """Return the factor by which a ball's spring is too weak to keep the ball inside the craft."""
    if part.kind != "spring-damper" or not (stiffness := _stiffness(case, part)):
        return 1.0
    push = case.number(f"{part.key}.mass") * float(np.abs(case.parameters.field).max() * case.parameters.rate**2)
    return max(1.0, _HELD * push / stiffness)


def _stiffer(case: _Case, parts: list[Part], slack: dict[str, float]) -> Proposal:
    bases = {
        f"{part.key}.stiffness": base * max(1.0, slack.get(part.key, 1.0) / _STIFFER[0])
        for part in parts
        if (base := _stiffness(case, part))
    }
    return [Change({key: rounded(base * factor) for key, base in bases.items()}) for factor in _STIFFER if bases]


def _shortfalls(case: _Case, overshoot: float) -> Array:
    """Return, by the axis of the turn, the inertia that each greater moment lacks to pass its limit by `overshoot`."""
    craft, lacking = case.parameters, np.zeros(3)
    tests = {test.rule.id: test for test in case.assessment.criteria}
    for axis, (name, _, _) in energy.tilts(craft.model, craft.axes).items():
        inequality = tests[name].inequality
        per_moment = abs(craft.rate) if tests[name].rule.unit == "N m s" else 1.0
        lacking[axis] = (
            (inequality.limit + overshoot * np.abs(inequality.limit) - inequality.value) / per_moment
            if inequality.margin <= MARGIN_TOLERANCE
            else 0.0
        )
    return lacking


def _hub_with(case: _Case, added: Array) -> list[Change]:
    """Add these moments to the hub's, in the form that the file has them."""
    craft, given = case.parameters, case.given
    moments, added = (in_file_order(craft.axes, each) for each in (craft.hub_inertia.diagonal() + added, added))
    if not np.isfinite(added).all() or not added.any():
        return []
    if "hub.inertia.axial" in given and added[0] != added[1]:
        return [Change({"hub.inertia": [rounded(moment, 4) for moment in moments.tolist()]})]
    keys = ["transverse", "transverse", "axial"] if "hub.inertia.axial" in given else ["0", "1", "2"]
    keys = [f"{i}.{i}" for i in range(3)] if "hub.inertia.0.0" in given else keys
    return [Change({f"hub.inertia.{keys[i]}": rounded(float(moments[i]), 4) for i in np.flatnonzero(added)})]


def _more_inertia(case: _Case) -> Iterator[Change]:
    """First raise the moments that fall short. In case no body could have those, then add mass along the axes."""
    spinning = case.parameters.model == "spin"
    lacking = [_shortfalls(case, overshoot) for overshoot in _OVERSHOOTS]
    for a, b, c in lacking:
        yield from _hub_with(case, np.array([0, 0, max(a, b)] if spinning else [b, max(a, b + c), 0]))
    for a, b, c in lacking:
        second = np.array([a, b, 0] if spinning else [c, 0, max(a, b + c)])
        yield from _hub_with(case, second.sum() - second)


def _more_momentum(case: _Case, rotor: Part) -> Proposal:
    craft, key = case.parameters, f"{rotor.key}.momentum"
    along = 0.0 if rotor.axis is None else float(rotor.axis[craft.turning_axis])
    weights = np.array([1, 1, 0] if craft.model == "spin" else [4, 0, 1])
    needed = [float((weights * _shortfalls(case, overshoot)).max() * craft.rate) for overshoot in _OVERSHOOTS]
    return among(key, [case.number(key) + more / along for more in needed if more and along], 4)


def _holds_when_rigid(case: _Case) -> bool:
    """Return false if the craft would fail the energy test even with rigid parts, so that no stiffness can mend it."""
    craft, paper, solution = case.parameters, case.assessment.detail.paper, case.assessment.detail.solution
    if paper:
        return all(row.greater > row.lesser + row.liquid for row in paper.sharp.rows.values())
    if not solution or craft.has_rotors or not craft.booms:
        return True
    moments = inertia.principal(body(solution.assembly, 0 * solution.steady.q).inertia)[0]
    return all(moments[greater] > moments[lesser] for _, greater, lesser in energy.TILTS[craft.model].values())


def _proposals(case: _Case) -> Iterator[Proposal]:
    craft, assessment = case.parameters, case.assessment
    springy = [part for part in craft.parts if f"{part.key}.stiffness" in case.given]
    rotors = [part for part in craft.listed if part.kind == "rotor"]
    failed = {test.rule.id for test in assessment.criteria if test.inequality.margin <= MARGIN_TOLERANCE}
    given_way = [part for part in springy if energy.part_rule(part.key, "").id in failed]
    if any(id.startswith("buckling-") for id in failed) and not given_way:  # a pair that is written as two parts
        given_way = [part for part in springy if part.kind == "boom"]
    slack = {part.key: _spring_deficit(case, part) for part in given_way}
    if rigid_holds := _holds_when_rigid(case):
        sprung = [part for part in springy if case.given[f"{part.key}.stiffness"]]
        yield _stiffer(case, given_way or sprung or springy, slack)
    if assessment.outcome is Verdict.NO_EQUILIBRIUM:
        for key in (f"{rotor.key}.momentum" for rotor in rotors):
            yield among(key, [case.number(key) * factor for factor in (0.5, 2, 0.1, 10)])
        if case.parameters.hub_inertia.diagonal().any():
            size = float(np.trace(assessment.detail.solution.linearised.inertia)) if assessment.detail.solution else 0.0
            spread = np.array([1, 1, 0] if craft.model == "spin" else [1, 0, 2]) * size
            yield [c for share in (0.1, 0.3, 1) for c in _hub_with(case, share * (spread.sum() - spread))]
        return
    yield from (_more_momentum(case, rotor) for rotor in rotors[:2])
    if craft.model == "spin" and rigid_holds and (springy or rotors):
        first = min(1.0, max(slack.values(), default=1.0) ** -0.5 / _SLOWER[0])
        yield among("rate", [float(craft.rate) * first * factor for factor in _SLOWER])
    yield _more_inertia(case)
    if assessment.detail.liquid and assessment.detail.liquid.crossed and craft.tank:
        yield among("tank.fill", [float(craft.tank.fill) * factor for factor in (0.98, 1.02)])


def propose(case: _Case) -> Iterable[Proposal]:
    """Each trial costs a whole spectrum, so a craft with many booms gets only the first variant of two proposals."""
    if len(case.parameters.booms) <= _MANY_BOOMS:
        return _proposals(case)
    firsts = (list(islice(proposal, 1)) for proposal in _proposals(case))
    return islice(filter(None, firsts), 2)
