"""The answers of `critical` and `tolerance`, for a person."""

from collections.abc import Sequence
from itertools import pairwise

from rich.text import Text

from stabcalc.caveats import labelled
from stabcalc.engine.boxes import Box
from stabcalc.inputs.ranges import Range
from stabcalc.phrases import count, digits_apart, figure
from stabcalc.report.amounts import Units, familiar, margin
from stabcalc.report.proofs import nonlinear_parts
from stabcalc.report.result_table import limit_cells
from stabcalc.report.terminal import Parts, bullets, colour, label, styled, table
from stabcalc.result import Level, Limit, Requirement, Verdict
from stabcalc.studies.bifurcations import Bifurcation
from stabcalc.studies.critical import Boundary, Critical, VerdictBoundary
from stabcalc.studies.tolerance import Point, Spread, Tolerance

_JUMP = "At a jump another steady motion becomes the headline. It is not a boundary of either one's stability."
_BIFURCATIONS = {
    "fold": "a fold, where the steady motion meets another and both vanish",
    "branch": "a branch point, where a real eigenvalue or Floquet exponent is zero",
    "hopf": "a Hopf bifurcation, where a damped pair of modes crosses the imaginary axis{}",
    "flutter": "flutter, where two neutral modes meet{} and leave the imaginary axis",
    "period-doubling": "a period doubling, where a Floquet multiplier passes -1",
}
_MOST_DESCRIBED = 6  # boundaries that get a sentence each


def _side(side: Verdict | bool) -> Text:
    return (
        styled(side, colour(side)) if isinstance(side, Verdict) else styled("survives" if side else "does not survive")
    )


def _digits(places: Sequence[float], span: Range) -> int:
    """Six digits, or as many more as it takes to tell neighbouring places apart."""
    return max((digits_apart(a / span.factor, b / span.factor, 6) for a, b in pairwise(places)), default=6)


def _boundaries(title: str, boundaries: Sequence[Boundary[Verdict] | Boundary[bool]], span: Range) -> Parts:
    grid = table(f"{title}: {span.label}", "Below", "Above", "Kind")
    for column in grid.columns[1:]:
        column.no_wrap = True
    digits = _digits([each.at for each in boundaries], span)
    for each in boundaries:
        kind = (each.bifurcation if isinstance(each, VerdictBoundary) else None) or each.kind
        grid.add_row(figure(each.at / span.factor, digits), _side(each.below), _side(each.above), kind)
    return ["", grid] if boundaries else []


def angular(rate_unit: str) -> str:
    """Return the unit of a frequency, from that of the eigenvalues."""
    return "rad/s" if rate_unit == "1/s" else ""


def described(point: VerdictBoundary | Bifurcation, unit: str = "") -> str:
    """Say what happens at a bifurcation, as a clause. `unit` is that of its frequency."""
    frequency = f" at a frequency of {figure(point.frequency or 0.0, 6)} {unit}".rstrip()
    if point.bifurcation == "fold" and isinstance(point, Boundary) and point.kind == "crossing":
        return "a fold of the family of orbits, where its energy turns back and a Floquet multiplier passes 1"
    if point.bifurcation == "branch" and isinstance(point, Boundary) and point.kind == "existence":
        return "a branch point, where the steady motion merges into another"
    if point.bifurcation != "hopf":
        return _BIFURCATIONS[point.bifurcation or ""].format(frequency)
    clause, coefficient = _BIFURCATIONS["hopf"].format(frequency), point.lyapunov_coefficient
    if coefficient is None:
        return clause
    if coefficient == 0:
        return f"{clause}. Its first Lyapunov coefficient is zero, so cubic terms do not decide what follows"
    outcome = "subcritical: no small stable cycle is born, and the motion departs suddenly"
    if coefficient < 0:
        outcome = "supercritical: if the other modes decay, a small stable cycle grows from the equilibrium"
    return f"{clause}. Its first Lyapunov coefficient is {figure(coefficient, 4)}, so it is {outcome}"


def _limit_boundaries(result: Critical, span: Range) -> Parts:
    grid = table(f"Limit: {span.label}", "Below", "Above", "Quantity")
    sides = {True: styled("met", "green"), False: styled("broken", "red")}
    for each in result.limit_boundaries:
        grid.add_row(figure(each.at / span.factor, 6), sides[each.below], sides[each.above], each.name)
    return ["", grid] if result.limit_boundaries else []


def critical_parts(result: Critical, span: Range, rate_unit: str = "") -> Parts:
    """`rate_unit` is that of the eigenvalues."""
    digits = _digits([each.start for each in result.ranges], span)

    def between(start: float, end: float) -> str:
        return f"{figure(start / span.factor, digits)} to {figure(end / span.factor, digits)} {span.unit}".strip()

    changes = f"changes {count(len(result.boundaries), 'time')}" if result.boundaries else "does not change"
    ranges = table("Range", "Verdict")
    for stretch in result.ranges:
        ranges.add_row(styled(between(stretch.start, stretch.end)), styled(stretch.verdict, colour(stretch.verdict)))
    jumps = "jump" in [each.kind for each in result.boundaries] + [each.kind for each in result.damping_boundaries]
    named = [each for each in result.boundaries if each.bifurcation]
    notes = [
        f"At {figure(each.at / span.factor, digits)} {span.unit}".rstrip()
        + f" there is {described(each, angular(rate_unit))}."
        for each in (named if len(named) <= _MOST_DESCRIBED else [])
    ]
    notes += result.notes
    return [
        styled(f"The verdict {changes} for {span.name} from {between(*sorted((span.low, span.high)))}.", "bold"),
        *_boundaries("Verdict", result.boundaries, span),
        *_boundaries("Damping", result.damping_boundaries, span),
        *_limit_boundaries(result, span),
        "",
        ranges,
        *bullets([*notes, _JUMP] if jumps else notes),
        *(nonlinear_parts(result.nonlinear, span) if result.nonlinear else []),
    ]


def _margin_name(requirement: Requirement) -> str:
    return "damping margin" if requirement.on_damping else "margin"


def _wanted(requirement: Requirement) -> str:
    clauses = [] if requirement.level is Level.NONE else [str(requirement.level)]
    if requirement.min_margin is not None:
        clauses.append(f"a {_margin_name(requirement)} of {requirement.min_margin}")
    if requirement.limits:
        clauses.append(count(len(requirement.limits), "limit"))
    if requirement.strict:
        clauses.append("no warnings")
    return " and ".join(clauses) or "nothing"


def _limited(value: float, limit: Limit, units: Units) -> str:
    return familiar(value, limit.unit, {limit.unit: limit.written_in} if limit.written_in else units, 3)


def _point(point: Point, requirement: Requirement, units: Units) -> Text:
    tested = margin(point.damping_margin if requirement.on_damping else point.margin)
    figures = [f"{_margin_name(requirement)} {tested}"] + [
        f"{name} {_limited(value, requirement.limits[name], units)}"
        for name, value in point.quantities.items()
        if value is not None
    ]
    return Text.assemble(styled(point.verdict, colour(point.verdict)), styled(f", {', '.join(figures)}"))


def _findings(result: Tolerance, bands: Sequence[Range], units: Units) -> Parts:
    facts = table()
    facts.add_row(
        "Nominal" if result.nominal_is_the_files else "Middle of the bands",
        _point(result.nominal, result.requirement, units),
    )
    facts.add_row("Worst", _point(result.worst, result.requirement, units))
    if result.sensitivity and result.sensitivity[0].swing:
        facts.add_row(
            "Matters most", styled(next(band.name for band in bands if band.key == result.sensitivity[0].key))
        )
    if trial := result.monte_carlo:
        share = f"{trial.passed:,} of {trial.samples:,} pass ({trial.share:.2%}), seed {trial.seed}"
        facts.add_row("Monte Carlo", share)
    return ["", facts]


def _spreads(limits: Sequence[Spread], units: Units) -> Parts:
    grid = table("Limit", "Least", "Most", "Needs", "Holds", right=(1, 2))
    for each in limits:
        reached, needs = limit_cells(each, [each.least, each.most], units)
        grid.add_row(each.name, *reached, styled(needs), styled("yes", "green") if each.holds else styled("NO", "red"))
    return ["", grid] if limits else []


def _keys(result: Tolerance, bands: Sequence[Range]) -> Parts:
    grid, by_key = table("Key", "From", "To", "Worst at", "Swing", right=(1, 2, 3, 4)), {b.key: b for b in bands}
    for each in result.sensitivity:
        band = by_key[each.key]
        values = (figure(value / band.factor, 6) for value in (each.low, each.high, result.worst.values[each.key]))
        grid.add_row(styled(band.label), *values, "none" if each.swing is None else figure(each.swing))
    return ["", grid] if bands else []


def tolerance_parts(result: Tolerance, bands: Sequence[Range], units: Units) -> Parts:
    lead = styled("PASSED", "bold green") if result.passed else styled("NOT PASSED", "bold red")
    moved = "tightest margin, the limits' included," if result.limits else _margin_name(result.requirement)
    swing = f"Swing is how far the {moved} moves as that key alone crosses its band."
    return [
        Text.assemble(lead, f"  requires {_wanted(result.requirement)}; {count(result.points, 'point')} tried"),
        *_findings(result, bands, units),
        *_spreads(result.limits, units),
        *_keys(result, bands),
        *bullets(labelled([*[swing] * bool(bands), *result.notes], result.warnings)),
    ]


def phases_parts(searches: Sequence[Tolerance], boxes: Sequence[Box]) -> Parts:
    """Give the answer for each phase under its name, or the one answer of a file that has no phases."""
    parts: Parts = []
    for search, box in zip(searches, boxes, strict=True):
        heading = [] if box.phase is None else [styled(f"Phase {label(box.phase)}", "bold")]
        parts += ["", *heading, *tolerance_parts(search, box.bands, box.design.units)]
    if len(searches) > 1:
        failed = [label(each.phase) for each in searches if not each.passed]
        tally = f"{len(searches) - len(failed)} of {len(searches)} phases passed."
        parts += ["", styled(f"{tally} Not passed: {', '.join(failed)}." if failed else tally, "bold")]
    return parts[1:]
