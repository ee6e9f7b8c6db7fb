"""One result, for a person: in short, or with everything that the JSON has."""

import math
import shlex
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from rich.text import Text

from stabcalc.caveats import labelled
from stabcalc.phrases import count, digits_apart, figure
from stabcalc.report import highlights
from stabcalc.report.amounts import Units, duration, familiar, fate, in_full, margin, rate_unit, unit_for
from stabcalc.report.highlights import ModeRow
from stabcalc.report.terminal import WIDTH, Parts, bullets, colour, label, styled, table
from stabcalc.result import Criterion, Limit, LimitCheck, Remedy, Result, ShownUnit

if TYPE_CHECKING:
    from rich.table import Table

_KINDS = {"necessary": "necessary", "sufficient": "sufficient", "necessary-and-sufficient": "decides"}
_MOST_MOTIONS = 4  # that the short table lists
Fact = tuple[str, Text]


def heading(name: str | None, problem: str, model: str) -> Text:
    return styled(f"{label(name)} ({problem}, {model})" if name else f"{problem}, {model}", "dim")


def _title(result: Result, name: str) -> str:
    return result.display.titles.get(name) or name.replace("_", " ").capitalize()


def _yes_or_no(holds: bool) -> Text:
    return styled("yes", "green") if holds else styled("NO", "red")


def _filled(grid: "Table", rows: Iterable[Sequence[Text | str]]) -> Parts:
    """The table after a blank line, or nothing if it has no rows."""
    for row in rows:
        grid.add_row(*(styled(cell) if isinstance(cell, str) else cell for cell in row))
    return ["", grid] if grid.rows else []


def _answer(result: Result) -> Parts:
    lead = Text.assemble(styled(result.verdict.upper(), f"bold {colour(result.verdict)}"))
    if result.margin is not None:
        lead += styled(f"  margin {margin(result.margin)}")
    if broken := sum(not limit.holds for limit in result.limits):
        lead += styled(f"  breaks {count(broken, 'limit')}", "bold red")
    about = heading(result.name, result.problem, result.model)
    if lead.cell_len + 2 + about.cell_len <= WIDTH:
        return [lead + "  " + about, styled(result.summary)]
    return [lead, styled(result.summary), about]


def _standing(result: Result) -> list[Fact]:
    facts = []
    if result.survives_damping is not None:
        answer, its_margin = "yes" if result.survives_damping else "no", margin(result.damping_margin)
        facts.append(
            (
                "Survives damping",
                styled(answer if its_margin == margin(result.margin) else f"{answer} (margin {its_margin})"),
            )
        )
    if result.published:
        says = styled(result.published.verdict)
        if own := highlights.papers_criterion(result):
            says += styled(f" (margin {margin(own.margin)}, {own.source})")
        if not result.published.agrees:
            says += styled(", which DIFFERS from this verdict", "yellow")
        facts.append(("The paper says", says))
    return facts


def _sides(criterion: Criterion, units: Units) -> tuple[str, str, str]:
    """What it has, what it needs, and their unit."""
    unit = unit_for((criterion.value, criterion.limit), criterion.unit, units)
    value, limit = (None if side is None else unit.of(side) for side in (criterion.value, criterion.limit))
    digits = 4 if value is None or limit is None else digits_apart(value, limit, 4)
    has, needs = ("infinite" if side is None else figure(side, digits) for side in (value, limit))
    return has, f"{criterion.relation} {needs}", unit.name


def _role(criterion: Criterion, result: Result) -> str:
    """What a reader must know of a criterion, so as not to take it for the verdict."""
    if highlights.is_the_papers(criterion):
        return "the paper's"
    if criterion.scope == "release":
        return "for this release"
    if not criterion.holds and result.verdict.strength and criterion.kind == "sufficient":
        return "only for damping" if criterion.scope == "damping" else "not required"
    return "to first order" if criterion.scope == "first-order" else ""


def _short_criterion(criterion: Criterion, result: Result) -> list[Text | str]:
    has, needs, unit = _sides(criterion, result.display.units)
    tag = ", ".join(filter(None, (criterion.id, _role(criterion, result))))
    title = styled(label(criterion.meaning)) + styled(f" ({label(tag)})", "dim")
    return [title, has, f"{needs} {unit}".rstrip(), margin(criterion.margin), _yes_or_no(criterion.holds)]


def _full_criterion(criterion: Criterion) -> list[Text | str]:
    has, needs, unit = _sides(criterion, {})
    bearing = [
        f"group {criterion.group}" if criterion.group else "",
        "" if criterion.scope == "stability" else criterion.scope,
    ]
    return [
        styled(f"{criterion.id}: {criterion.meaning}\n") + styled(criterion.source, "dim"),
        has,
        styled(needs) + styled(f"\n{unit}".rstrip(), "dim"),
        margin(criterion.margin),
        _yes_or_no(criterion.holds),
        styled(_KINDS[criterion.kind]) + styled("".join(f"\n{word}" for word in bearing if word), "dim"),
    ]


def limit_cells(limit: Limit, values: Sequence[float | None], units: Units) -> tuple[list[str], str]:
    """These values and the limit's ends in one unit, with the digits that tell them apart."""
    unit = limit.written_in or unit_for((limit.min, limit.max), limit.unit, units)
    ends = {sign: unit.of(end) for sign, end in ((">=", limit.min), ("<=", limit.max)) if end is not None}
    shown = [None if value is None else unit.of(value) for value in values]
    digits = max(
        (digits_apart(end, value, 4) for end in ends.values() for value in shown if value is not None), default=4
    )
    needs = ", ".join(f"{sign} {figure(end, digits)}" for sign, end in ends.items())
    cells = ["none" if value is None else "no bound" if value == math.inf else figure(value, digits) for value in shown]
    return cells, f"{needs} {unit.name}".rstrip()


def _limit(limit: LimitCheck, result: Result) -> list[Text | str]:
    value = math.inf if limit.name in result.unbounded else limit.value
    [has], needs = limit_cells(limit, [value], result.display.units)
    its_margin = None if limit.value is None else float(limit.room(limit.value))
    title = styled(_title(result, limit.name)) + styled(f" ({limit.name}, your limit)", "dim")
    return [title, has, needs, margin(its_margin), _yes_or_no(limit.holds)]


def _tests(title: str, rows: Iterable[Sequence[Text | str]]) -> Parts:
    return _filled(table(title, "Has", "Needs", "Margin", "Holds", right=(1, 3), ruled=False), rows)


def _mode(mode: ModeRow, result: Result, unit: ShownUnit) -> list[str]:
    root, clock = mode.root, (result.time_unit, result.display.units)
    frequency = abs(root.im) if root.frequency is None else root.frequency
    return [
        duration(2 * math.pi / frequency, *clock) if frequency else "none",
        fate(root, *clock),
        mode.written(5, unit.size),
    ]


def _modes(modes: Sequence[ModeRow], result: Result, units: Units) -> Parts:
    unit = rate_unit(result, units)
    named = any(mode.root.mode for mode in modes)
    headings = ["Period", "Amplitude", f"Eigenvalue ({unit.name})" if unit.name else "Eigenvalue"]
    rows = (
        [
            styled(cell, "red" if mode.root.re > 0 else "")
            for cell in (label(mode.root.mode), *_mode(mode, result, unit))
        ]
        for mode in modes
    )
    if named:
        return _filled(table("Mode", *headings, ruled=False), rows)
    return _filled(table(*headings, ruled=False), (row[1:] for row in rows))


def _equilibria(result: Result) -> Parts:
    if len(result.equilibria) < 2:
        return []
    name = next(iter(result.equilibria[0].quantities))
    rows = (
        [
            styled(familiar(motion.quantities.get(name), result.units[name], result.display.units)),
            styled(motion.verdict, colour(motion.verdict)),
            styled(margin(motion.margin)),
        ]
        for motion in result.equilibria
    )
    return _filled(table(f"Steady motions, by {name}", "Verdict", "Margin", right=(2,), ruled=False), rows)


def _models_own(result: Result) -> Parts:
    tables = (
        _filled(table(*map(label, each.headings), right=tuple(range(1, len(each.headings))), ruled=False), each.rows)
        for each in result.display.tables
    )
    return [part for each in tables for part in each]


def _option(remedy: Remedy) -> str:
    return " ".join(f"--set {shlex.quote(option)}" for option in remedy.options)


def _notes(result: Result) -> Parts:
    notes = (note for note in result.notes if not result.summary.startswith(note))
    return bullets(labelled(notes, result.warnings))


def short_parts(result: Result) -> Parts:
    facts, units = _standing(result), result.display.units
    for name, reading in highlights.telling_quantities(result).items():
        facts.append(
            (
                _title(result, name),
                styled("no bound" if name in result.unbounded else familiar(reading, result.units[name], units)),
            )
        )
    crowded = len(result.equilibria) > _MOST_MOTIONS
    if crowded:
        stable = sum(motion.verdict.strength > 0 for motion in result.equilibria)
        facts.append(("Steady motions", styled(f"{len(result.equilibria)}, of which {stable} stable")))
    criteria = [_short_criterion(criterion, result) for criterion in highlights.telling_criteria(result)]
    return [
        *_answer(result),
        *_filled(table(), facts),
        *_models_own(result),
        *_tests("Criterion", [*criteria, *(_limit(limit, result) for limit in result.limits)]),
        *_modes(highlights.telling_modes(highlights.modes(result.eigenvalues)), result, units),
        *([] if crowded else _equilibria(result)),
        *_notes(result),
    ]


def full_parts(result: Result) -> Parts:
    criteria = table("Criterion", "Has", "Needs", "Margin", "Holds", "Kind", right=(1, 3), ruled=False)
    quantities = (
        [
            styled(name) + styled(f": {_title(result, name)}", "dim"),
            styled(
                "no bound" if name in result.unbounded else in_full(value, result.units[name], result.display.units)
            ),
        ]
        for name, value in result.quantities.items()
    )
    remedies = (
        [styled(_option(each)), styled(each.verdict, colour(each.verdict)), styled(margin(each.margin))]
        for each in result.remedies
    )
    resonances = ([":".join(map(str, each.ratio)), figure(each.detuning)] for each in result.resonances)
    return [
        *_answer(result),
        *_filled(table(), _standing(result)),
        *_models_own(result),
        *_filled(criteria, map(_full_criterion, result.criteria)),
        *_tests("Limit", (_limit(limit, result) for limit in result.limits)),
        *_modes(highlights.modes(result.eigenvalues), result, {}),
        *_filled(table("Resonance", "Detuning", ruled=False), resonances),
        *_equilibria(result),
        *_filled(table("Quantity", "Value", ruled=False), quantities),
        *_filled(table("Remedy", "Verdict", "Margin", right=(2,), ruled=False), remedies),
        *_notes(result),
    ]


def left_out(result: Result) -> Parts:
    """A line that says what the short table lacks, so that a few modes are not taken for all."""
    every = highlights.modes(result.eigenvalues)
    totals = {
        "criteria": (len(result.criteria), len(highlights.telling_criteria(result))),
        "modes": (len(every), len(highlights.telling_modes(every))),
        "quantities": (len(result.quantities), len(highlights.telling_quantities(result))),
    }
    partial = [f"{shown} of {total} {noun}" for noun, (total, shown) in totals.items() if shown < total]
    return ["", styled(f"Shown: {', '.join(partial)}. See --all.", "dim")] if partial else []
