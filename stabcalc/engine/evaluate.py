"""Whole answers for some designs."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
from msgspec import Struct, structs

from stabcalc.engine import batches, conventions, remedies, results
from stabcalc.engine.batches import Abandoned, Assessed
from stabcalc.engine.design import Design
from stabcalc.errors import StabcalcError
from stabcalc.model.case import Case
from stabcalc.result import Result

if TYPE_CHECKING:
    from stabcalc.dynamics.motion import Motion
    from stabcalc.model.charts import Panel
    from stabcalc.model.derivation import Derivation
    from stabcalc.model.sketch import Sketch


class Solved(Struct, frozen=True):
    """One design's answer, with the numbers behind it."""

    design: Design
    case: Case[object, object]
    result: Result

    @np.errstate(all="ignore")
    def motion(self, damped: bool = False) -> "Motion":
        return self.design.analysis.motion(self.case, damped)

    @np.errstate(all="ignore")
    def released(self, damped: bool = False) -> "Motion | None":
        """The equations for a run from the file's `release`, if they are not those of `motion`."""
        own = self.design.analysis.released
        return own(self.case, damped) if own else None

    @np.errstate(all="ignore")
    def derivation(self) -> "Derivation":
        from stabcalc.model.derivation import Derivation  # loads sympy

        derivation, assessment = Derivation(), self.case.assessment
        self.design.analysis.derive(derivation, self.case)
        for i, test in enumerate(test for test in assessment.criteria if test.rule.measure and test.applies):
            rule, inequality = test.rule, test.inequality
            derivation.criterion(
                rule,
                derivation.given(f"m_{i + 1}", inequality.value, rule.unit, rule.measure),
                float(inequality.limit) or 0,
            )
        return derivation

    def sketch(self) -> "Sketch | None":
        draw = self.design.analysis.sketch
        return draw(self.case) if draw else None

    @np.errstate(all="ignore")
    def charts(self) -> "Sequence[Panel]":
        draw = self.design.analysis.charts
        return draw(self.case) if draw else ()


def _answer(design: Design, one: Assessed) -> Solved | StabcalcError:
    if error := batches.why_unsolved(one.assessment):
        return error
    case = Case(
        parameters=one.parameters,
        assessment=one.assessment,
        readings=one.readings,
        given=design.fields.values,
        units=design.units,
    )
    try:
        return Solved(design, case, results.make_result(design, case))
    except StabcalcError as refusal:
        return refusal
    except (np.linalg.LinAlgError, ArithmeticError):
        return batches.too_far_apart()


def _answers(designs: Sequence[Design]) -> Iterator[tuple[int, Solved | StabcalcError]]:
    for members, values, parameters in batches.alike(designs):
        for row in np.flatnonzero(values.invalid):
            yield members[row], conventions.with_hint(designs[members[row]], values.error(int(row)))
        for part in batches.assess(designs[members[0]], values, parameters, None):
            if isinstance(part, Abandoned):
                yield members[part.row], part.error
            else:
                yield from ((members[i], _answer(designs[members[i]], one)) for i, one in part.singly())


def _failing(solved: Solved) -> remedies.Failing:
    """A design needs no remedy if it is stable, or if its file asks for less than that and gets it."""
    design, result = solved.design, solved.result
    tolerated = (requirement := design.requirement()) and requirement.passes(result.standing())
    proposals = () if result.verdict.strength or tolerated else design.analysis.propose(solved.case)
    return remedies.Failing(design, solved.case.assessment, proposals)


@np.errstate(all="ignore")
def solve_all(designs: Sequence[Design], *, advise: bool = True) -> list[Solved | StabcalcError]:
    """The answer for each design, or why there is none. Designs of one shape are assessed together.

    Without `advise`, no remedies are sought.
    """
    answers = dict(_answers(designs))
    solved = {i: answer for i, answer in answers.items() if isinstance(answer, Solved)}
    verified = remedies.verify([_failing(each) for each in solved.values()]) if advise else [[]] * len(solved)
    warnings = conventions.warnings([(each.design, each.result) for each in solved.values()])
    for (i, each), its_remedies, warning in zip(solved.items(), verified, warnings, strict=True):
        answers[i] = structs.replace(each, result=results.amended(each.design, each.result, its_remedies, warning))
    ordered = ((design, answers[i]) for i, design in enumerate(designs))
    return [design.locate(answer) if isinstance(answer, StabcalcError) else answer for design, answer in ordered]


def solve(design: Design) -> Solved:
    [answer] = solve_all([design])
    if isinstance(answer, StabcalcError):
        raise answer
    return answer
