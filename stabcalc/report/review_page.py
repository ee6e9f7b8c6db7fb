"""A design review as a document: the finding first, then the evidence, the assumptions and the inputs."""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from pkgutil import resolve_name
from typing import BinaryIO

from msgspec import structs
from rich.table import Table as TerminalTable

from stabcalc.engine import registry
from stabcalc.phrases import count, figure
from stabcalc.report import clauses
from stabcalc.report.document import (
    Banner,
    Block,
    Bullets,
    Cell,
    Document,
    Heading,
    Paragraph,
    Picture,
    Row,
    Table,
    Verbatim,
)
from stabcalc.report.result_table import short_parts
from stabcalc.result import Level, Result, Verdict
from stabcalc.studies import gate, inventory
from stabcalc.studies.gate import Gate
from stabcalc.studies.review import Clause, PhaseReview, Reviewed
from stabcalc.studies.tolerance import NOT_A_PROOF

MOST_DRAWN = 12  # phases that have figures of their own
_MEANINGS = {
    Verdict.ASYMPTOTICALLY_STABLE: "every mode decays",
    Verdict.STABLE: "small disturbances are proved to stay small",
    Verdict.LINEARLY_STABLE: "no mode of the linearised motion grows, which proves nothing of the full motion",
    Verdict.MARGINAL: "the design lies on a stability boundary",
    Verdict.UNSTABLE: "some small disturbance grows",
    Verdict.NO_EQUILIBRIUM: "the steady motion does not exist",
    Verdict.UNDECIDED: "no test that is available decides it",
}
_MARGINS = (
    "A limit's margin is the distance from the worst value to the limit, as a share of the limit. The stability margin "
    "is the model's own dimensionless distance from instability, and its margin is the excess over what is required."
)
_Judged = Sequence[tuple[PhaseReview, Gate]]


def _picture(drawer: str, caption: str, *arguments: object) -> Picture:
    """The module that draws, and matplotlib with it, loads only if the picture is written out."""

    def draw(file: BinaryIO, format: str) -> None:
        resolve_name(drawer)(*arguments, file, format)

    return Picture(draw, caption)


def _status(holds: bool) -> Cell:
    return Cell("Pass", "good") if holds else Cell("FAIL", "bad")


def _in(phase: PhaseReview) -> str:
    return "" if phase.phase is None else f" in {phase.phase}"


def _failure(phase: PhaseReview) -> str:
    cause = str(phase.shortfall)
    return f"The design fails{_in(phase)}: {'it ' * cause.startswith('requires')}{cause}."


def _named(phase: PhaseReview, rows: Sequence[Row]) -> list[Row]:
    """Put a phase's name before the first of its rows. A file with no phases needs no such column."""
    if phase.phase is None:
        return list(rows)
    return [[Cell(phase.phase if i == 0 else "", "strong"), *row] for i, row in enumerate(rows)]


def _by_phase(
    phases: Sequence[PhaseReview], headings: Sequence[str], rows: Sequence[Sequence[Row]], right: range
) -> Table:
    named = phases[0].phase is not None
    groups = [_named(phase, each) for phase, each in zip(phases, rows, strict=True)]
    return Table(["Phase"] * named + list(headings), groups, [column + named for column in right])


def _tightest(judged: _Judged) -> Iterator[str]:
    """Name the least stability margin, and the limit that is nearest to being broken."""
    every = [(clause, phase, each.nominal.result) for phase, each in judged for clause in phase.clauses]
    known = [entry for entry in every if entry[0].margin is not None]
    if margins := [entry for entry in known if entry[0].name == "margin"]:
        clause, phase, _ = min(margins, key=lambda entry: entry[0].worst or 0.0)
        yield f"The least stability margin is {figure(clause.worst or 0.0)}{_in(phase)}."
    if limits := [entry for entry in known if clauses.is_relative(entry[0])]:
        clause, phase, result = min(limits, key=lambda entry: entry[0].margin or 0.0)
        unit = clauses.unit(clause, result)
        yield (
            f"The tightest limit is on {clause.quantity}{_in(phase)}: {clauses.value(clause, 'worst', unit)} against "
            f"{clauses.needs(clause, unit)}, a margin of {clauses.margin(clause, clause.margin)}."
        )


def _finding(reviewed: Reviewed, judged: _Judged) -> Banner:
    phases = reviewed.review.phases
    banded = any(each.box.bands for _, each in judged)
    where = "at the worst point found within the tolerances" if banded else "at its nominal values"
    failed = [phase for phase, _ in judged if not phase.passed]
    if reviewed.review.passed:
        scope = f" in all {len(phases)} phases," if len(phases) > 1 else f"{_in(phases[0])}"
        sentences = [f"The design meets every requirement{scope} {where}.", " ".join(_tightest(judged))]
    else:
        sentences = list(map(_failure, failed[:5]))
        sentences += [f"The design fails in {count(len(failed) - 5, 'more phase')}."] * (len(failed) > 5)
        sentences += [f"Phase {phase.phase} could not be judged." for phase in phases if phase.error]
        sentences += [f"Each figure is taken {where}."] * bool(failed and banded)
    sentences += ["The file's tolerances were left out."] * reviewed.nominal_only
    if codes := {w.code for _, each in judged for w in each.search.warnings if not w.accepted}:
        sentences.append(f"See the warnings, which put this finding in doubt: {', '.join(sorted(codes))}.")
    word = Cell("PASSED", "caution" if codes else "good") if reviewed.review.passed else Cell("NOT PASSED", "bad")
    return Banner(
        structs.replace(word, text=word.text + ", WITH WARNINGS" * bool(codes)), list(filter(None, sentences))
    )


def _title(clause: Clause, result: Result) -> Cell:
    """The file's own name for a quantity stands under its title, unless the two read alike."""
    title = clauses.title(clause, result)
    is_plain = clause.is_margin or clause.quantity.replace("_", " ").lower() in title.lower()
    return Cell(title, detail="" if is_plain else clause.quantity)


def _compliance_rows(phase: PhaseReview, each: Gate) -> Iterator[Row]:
    search, result = each.search, each.nominal.result
    requirement = search.requirement
    met = requirement.clauses(gate.worst_standing(search))
    level = {Level.NONE: "any", Level.DAMPING_PROOF: "linearly-stable"}.get(requirement.level, requirement.level)
    yield ["Verdict", level, result.verdict, str(phase.verdict), "", _status(bool(met["level"]))]
    for clause in phase.clauses:
        unit = clauses.unit(clause, result)
        values = (clauses.value(clause, side, unit) for side in ("nominal", "worst"))
        status = _status(clause.holds) if clauses.ends(clause) else ""
        yield [
            _title(clause, result),
            clauses.needs(clause, unit),
            *values,
            clauses.margin(clause, clause.margin),
            status,
        ]
    if requirement.strict:
        open_warnings = str(sum(not warning.accepted for warning in search.warnings))
        yield ["Warnings not accepted", "0", "", open_warnings, "", _status(open_warnings == "0")]
    if not phase.passed and all(met.values()) and not requirement.objection(search.warnings):
        yield [Cell("The whole box", detail=str(phase.shortfall)), "", "", "", "", _status(False)]


def _compliance(reviewed: Reviewed, judged: _Judged) -> Iterator[Block]:
    phases, banded = reviewed.review.phases, any(each.box.bands for _, each in judged)
    rows: list[list[Row]] = [
        list(_compliance_rows(phase, each))
        if isinstance(each, Gate)
        else [[Cell("Not judged", detail=str(phase.error)), "", "", "", "", Cell("ERROR", "caution")]]
        for phase, each in zip(phases, reviewed.gates, strict=True)
    ]
    headings = ["Requirement", "Needs", "Nominal", "Worst" if banded else "Has", "Margin", "Result"]
    if not banded:
        headings, rows = headings[:2] + headings[3:], [[[*row[:2], *row[3:]] for row in each] for each in rows]
    yield Heading("Requirements")
    yield _by_phase(phases, headings, rows, range(1, len(headings)))
    yield Paragraph(_MARGINS, is_aside=True)
    caption = f"Each required figure against its limit{', in each phase' * (len(phases) > 1)}."
    yield _picture("stabcalc.report.figures.reviews:compliance_figure", caption, phases)


def _comparison_rows(phase: PhaseReview, result: Result) -> Iterator[Row]:
    if phase.passed_before is None:
        yield ["The earlier design has no such phase", "", "", "", "", ""]
        return
    yield ["Result", _status(phase.passed_before), _status(phase.passed), "", "", ""]
    if phase.verdict is not phase.verdict_before:
        yield ["Verdict", str(phase.verdict_before), str(phase.verdict), "", "", ""]
    for clause in phase.clauses:
        unit, earlier = clauses.unit(clause, result), phase.compared.get(clause.name)
        now, margin = clauses.value(clause, "worst", unit), clauses.margin(clause, clause.margin)
        if earlier is None:
            yield [_title(clause, result), "not required", now, "", margin, ""]
            continue
        before, gained = earlier.before, earlier.gained or 0.0
        moved = "" if clauses.ends(before) == clauses.ends(clause) else f"needed {clauses.needs(before, unit)}"
        size = f"{figure(100 * abs(gained))} points" if clauses.is_relative(clause) else figure(abs(gained))
        change = Cell(f"gained {size}", "good") if gained > 0 else Cell(f"lost {size}", "bad")
        change = change if abs(gained) > 1e-6 else Cell("" if earlier.gained is None else "no change")
        then = Cell(clauses.value(before, "worst", unit), detail=moved)
        yield [_title(clause, result), then, now, clauses.margin(before, before.margin), margin, change]


def _comparison(reviewed: Reviewed, judged: _Judged) -> Iterator[Block]:
    review = reviewed.review
    yield Heading(f"Changes since {review.against}")
    if review.changes:
        partly = any(change.phases for change in review.changes)
        rows = [
            [
                change.key,
                change.before or "absent",
                change.after or "absent",
                *[", ".join(change.phases) or "all"] * partly,
            ]
            for change in review.changes
        ]
        yield Table(["Input", "Before", "Now", *["Phases"] * partly], [[row] for row in rows])
    elif any(phase.passed_before is not None for phase in review.phases):
        yield Paragraph("No input has changed in any phase that the two designs share.")
    if review.phases_removed:
        yield Paragraph(f"These phases are no longer in the design: {', '.join(review.phases_removed)}.")
    headings = ["Requirement", "Before", "Now", "Margin before", "Margin now", "Change"]
    groups = [list(_comparison_rows(phase, each.nominal.result)) for phase, each in judged]
    yield _by_phase([phase for phase, _ in judged], headings, groups, range(1, 6))
    how = "Each design is judged at its worst, by its own file's tolerances and requirements. A point is 1% of a limit."
    yield Paragraph(how, is_aside=True)


def _shared(judged: _Judged, texts: Sequence[Sequence[str]]) -> list[str]:
    """Merge the phases' sentences. One that not every phase has says which phases it is of."""
    names: dict[str, list[str]] = defaultdict(list)
    for (phase, _), each in zip(judged, texts, strict=True):
        for text in dict.fromkeys(each):
            names[text].append(str(phase.phase))
    return [text if len(its) == len(judged) else f"In {', '.join(its)}: {text}" for text, its in names.items()]


def _warnings(judged: _Judged) -> Iterator[Block]:
    yield Heading("Warnings")
    texts = _shared(judged, [list(map(str, each.search.warnings)) for _, each in judged])
    yield Bullets(texts) if texts else Paragraph("There are none.")


def _query_tables(result: Result) -> Iterator[Table]:
    """Yield the tables of a query, less its limits and its notes, which have places of their own."""
    with redirect_stdout(io.StringIO()):  # so that no symbol is respelt for the terminal's code page
        parts = short_parts(structs.replace(result, limits=[], notes=[], warnings=[]))
    for grid in (part for part in parts if isinstance(part, TerminalTable)):
        rows = zip(*([" ".join(str(cell).split()) for cell in column.cells] for column in grid.columns), strict=True)
        headings = [str(column.header) for column in grid.columns] if grid.show_header else []
        right = [i for i, column in enumerate(grid.columns) if column.justify == "right"]
        yield Table(headings, [list(rows)], right)


def _box(phase: PhaseReview, each: Gate, drawn: bool) -> Iterator[Block]:
    bands, search, result = each.box.bands, each.search, each.nominal.result
    shown = [clause for clause in phase.clauses if clauses.ends(clause)][:3] or phase.clauses[:1]
    rows = []
    for band in bands:
        low, high = sorted((band.low, band.high))
        values = [low, search.nominal.values[band.key], high, *(clause.worst_at[band.key] for clause in shown)]
        rows.append([band.name, band.unit, *(figure(value / band.factor, 5) for value in values)])
    worst = [
        f"Worst for {clauses.title(clause, result)[0].lower()}{clauses.title(clause, result)[1:]}" for clause in shown
    ]
    yield Heading("Within the tolerances", 3)
    yield Table(
        ["Key", "Unit", "From", "Nominal" if search.nominal_is_the_files else "Middle", "To", *worst],
        [rows],
        range(2, 8),
    )
    if drawn and any(clause.nominal is not None for clause in phase.clauses):
        caption = f"What each tolerance does alone{_in(phase)}, with the other keys at their nominal values."
        yield _picture("stabcalc.report.figures.reviews:effects_figure", caption, phase, bands)


def _phases(judged: _Judged) -> Iterator[Block]:
    by_need = sorted(judged, key=lambda pair: (pair[0].passed, gate.tightest(pair[1].search)))
    drawn, sketches = {phase.phase for phase, _ in by_need[:MOST_DRAWN]}, list[list[str]]()
    for phase, each in judged:
        result = each.nominal.result
        yield Heading("The design" if phase.phase is None else f"Phase {phase.phase}", badge=_status(phase.passed))
        if phase.shortfall:
            yield Paragraph(_failure(phase))
        yield Paragraph(f"At its nominal values it is {result.verdict}. {result.summary}")
        yield from _query_tables(result)
        if phase.phase in drawn:
            sketch = each.nominal.sketch()
            sketches.append([shape.label for shape in sketch.shapes] if sketch else [])
            is_new = sketch is not None and sketches[-1] not in sketches[:-1]  # the same parts are drawn only once
            what = "The spectrum of the nominal design" + _in(phase) + (", and its parts to scale." if is_new else ".")
            yield _picture("stabcalc.report.figures.reviews:nominal_figure", what, each.nominal, is_new)
        if each.box.bands:
            yield from _box(phase, each, phase.phase in drawn)
    if len(judged) > MOST_DRAWN:
        yield Paragraph(f"Only the {MOST_DRAWN} phases with the least margin have figures.", is_aside=True)


def _assumptions_of(each: Gate, listed: inventory.Inputs) -> Iterator[str]:
    design, result, search = each.box.design, each.nominal.result, each.search
    meaning = registry.load(design.problem).models[design.model].keys.meaning
    yield f"The equations are those of {design.problem}, {design.model}: {meaning}."
    warned = {warning.text for warning in (*result.warnings, *search.warnings)}
    notes = (note for note in (*result.notes, *search.notes) if note not in warned and note != NOT_A_PROOF)
    yield from (note for note in notes if not result.summary.startswith(note))
    if defaults := [f"{key} = {value.text}" for key, value in listed.items() if value.is_default]:
        yield f"The file leaves these to their defaults: {'; '.join(defaults)}."


def _assumptions(judged: _Judged, inputs: Sequence[inventory.Inputs]) -> Iterator[Block]:
    verdicts = {verdict for phase, each in judged for verdict in (phase.verdict, each.nominal.result.verdict)}
    meanings = [f"{verdict} means that {meaning}" for verdict, meaning in _MEANINGS.items() if verdict in verdicts]
    items = [f"A verdict is about small disturbances of a steady motion: {'; '.join(meanings)}."]
    if points := sum(each.search.points for _, each in judged if each.box.bands):
        items.append(
            f"The tolerances vary independently, and the worst is the worst of {points:,} points that were tried: the "
            f"corners, points within, and lines and descents from them. {NOT_A_PROOF}"
        )
    else:
        items.append("No tolerances were applied, so every input is taken to be exact.")
    items += ["Each phase is judged as a steady state. The passage from one to the next is not."] * (len(judged) > 1)
    own = [list(_assumptions_of(each, listed)) for (_, each), listed in zip(judged, inputs, strict=True)]
    yield Heading("Assumptions")
    yield Bullets([*items, *_shared(judged, own)])


def _grouped(listed: inventory.Inputs) -> list[list[Row]]:
    """Give each part one row. Any other key has its own, and those of one mapping stay together."""
    groups: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for key, value in listed.items():
        groups[key.rpartition(".")[0] if key.startswith("parts.") else key.partition(".")[0] * ("." in key)].append(
            (key, value.text)
        )
    return [
        [[name, "; ".join(f"{key.rpartition('.')[2]} {text}" for key, text in rows)]]
        if name.startswith("parts.")
        else list(rows)
        for name, rows in groups.items()
    ]


def _inputs(judged: _Judged, inputs: Sequence[inventory.Inputs]) -> Iterator[Block]:
    common = {
        key: value
        for key, value in inputs[0].items()
        if all(key in others and value.same_as(others[key]) for others in inputs[1:])
    }
    yield Heading("Inputs")
    yield Paragraph("These are the values as they were read" + (", for all phases." if len(judged) > 1 else "."), True)
    yield Table((), _grouped({key: value for key, value in common.items() if not value.is_default}))
    own = [{key: value for key, value in listed.items() if key not in common} for listed in inputs]
    if any(own):
        rows = [[row for group in _grouped(listed) for row in group] or [["", ""]] for listed in own]
        yield Heading("By phase", 3)
        yield _by_phase([phase for phase, _ in judged], ["Key", "Value"], rows, range(0))
    designs = [each.box.design for _, each in judged]
    pasted = dict.fromkeys((key, inventory.written(each.root, key)) for each in designs for key in each.fields.pasted)
    for key, text in pasted:
        yield Heading(f"{key}, as it was pasted", 3)
        yield Verbatim(text)


def review_document(reviewed: Reviewed, command: str = "") -> Document:
    """`command` is what a reader would run to make the page again."""
    review = reviewed.review
    judged = [
        (phase, each) for phase, each in zip(review.phases, reviewed.gates, strict=True) if isinstance(each, Gate)
    ]
    inputs = [inventory.inputs(each.box, each.search.requirement) for _, each in judged]
    design = judged[0][1].box.design
    blocks: list[Block] = [
        Paragraph(", ".join(filter(None, (review.file, design.problem, f"stabcalc {review.version}"))), is_aside=True),
        _finding(reviewed, judged),
        *_compliance(reviewed, judged),
        *(_comparison(reviewed, judged) if review.against is not None else ()),
        *_warnings(judged),
        *_phases(judged),
        *_assumptions(judged, inputs),
        *_inputs(judged, inputs),
    ]
    if command:
        blocks += [Heading("To make this page again", 3), Verbatim(command)]
    return Document(f"Stability review: {review.name or review.file or design.problem}", blocks)
