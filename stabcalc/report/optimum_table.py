"""The answer of `optimise`, for a person."""

import math

from rich.text import Text

from stabcalc.caveats import labelled
from stabcalc.phrases import count, figure
from stabcalc.report.amounts import familiar, margin
from stabcalc.report.check_output import limited
from stabcalc.report.terminal import Parts, bullets, colour, label, styled, table
from stabcalc.studies.optimise import Candidate, Optimised
from stabcalc.studies.robust import MARGINS


def _objective(answer: Optimised, value: float | None, absent: str = "none") -> str:
    name = answer.optimum.quantity
    if value is None:
        return absent
    if span := next((key.span for key in answer.keys if key.span.name == name), None):
        return f"{figure(value / span.factor, 6)} {span.unit}".rstrip()
    units = answer.gates[0].nominal.result.display.units
    return margin(value) if name in MARGINS else familiar(value, answer.optimum.unit, units)


def _headline(answer: Optimised) -> Parts:
    optimum, gates = answer.optimum, answer.gates
    over = [count(len(gates), "phase")] * (len(gates) > 1) + ["the tolerances"] * any(g.box.bands for g in gates)
    scope = f" Each design is judged at its worst over {' and '.join(over)}." if over else ""
    tried = f"{count(optimum.points, 'point')} were tried.{scope}"
    if not optimum.passed:
        lead = Text.assemble(styled("NOT FOUND", "bold red"), "  no design that was tried meets the requirement")
        return [lead, styled(f"{tried} This one comes closest.")]
    value = _objective(answer, optimum.objective, "has no bound")
    before = "" if optimum.objective_before is None else f", from {_objective(answer, optimum.objective_before)}"
    return [Text.assemble(styled("BEST", "bold green"), styled(f"  {optimum.quantity} {value}{before}")), styled(tried)]


def _keys(answer: Optimised, design: Candidate) -> Parts:
    grid = table("Key", "Best" if answer.optimum.passed else "Closest", "The file", "From", "To", right=(1, 2, 3, 4))
    for key in answer.keys:
        span = key.span
        values = (design.values[span.name], key.own, span.low, span.high)
        grid.add_row(styled(span.label), *("none" if math.isnan(v) else figure(v / span.factor, 6) for v in values))
    return ["", grid]


def _phases(answer: Optimised, design: Candidate) -> Parts:
    name, banded = answer.optimum.quantity, any(each.box.bands for each in answer.gates)
    is_shown = name != "margin" and name not in design.values
    figures = [] if not is_shown else ["Nominal", "Worst"] if banded else [name]
    grid = table("Phase" if design.phases[0].phase else "", "Verdict", "Margin", *figures, right=(2, 3, 4))
    grid.columns[1].no_wrap = True
    for each in design.phases:
        details = [each.shortfall, *(limited(limit) for limit in each.limits if limit.holds and limit.name != name)]
        title = styled(label(each.phase or "The design")) + styled("".join(f"\n{d}" for d in details if d), "dim")
        values = [each.nominal_objective, each.objective][2 - len(figures) :]
        absent = "no bound" if name in design.unbounded else "none"
        verdict = styled(each.verdict, colour(each.verdict))
        grid.add_row(title, verdict, margin(each.margin), *(_objective(answer, value, absent) for value in values))
    return ["", grid]


def optimum_parts(answer: Optimised) -> Parts:
    optimum = answer.optimum
    design = optimum.best or optimum.closest
    assert design is not None
    notes = bullets(labelled(optimum.notes, optimum.warnings))
    return [*_headline(answer), *_keys(answer, design), *_phases(answer, design), *notes]
