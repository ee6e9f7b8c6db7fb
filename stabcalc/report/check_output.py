"""The rows of `check`: as a table and as JSON Lines."""

import math
from collections import Counter
from collections.abc import Sequence

from msgspec import Struct, structs

from stabcalc.phrases import count
from stabcalc.report.amounts import margin
from stabcalc.report.terminal import colour, label, printable, render, styled, table
from stabcalc.result import SCHEMA, LimitCheck, Result
from stabcalc.studies.check import Entry, Outcome
from stabcalc.studies.tolerance import Tolerance


class Checked(Result, frozen=True, kw_only=True):
    file: str
    line: int
    phase: str | None
    passed: bool
    shortfall: str | None
    tolerance: Tolerance | None  # the search of its tolerances, if the other fields are those of their worst point


class Refused(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    file: str
    line: int | None
    phase: str | None
    passed: bool = False
    error: str


def as_json(entry: Entry) -> Checked | Refused:
    row = entry.outcome
    file = row.file.encode(errors="replace").decode()  # a file's name need not be valid text
    if entry.result is None:
        line = row.line if row.line > 0 else None
        return Refused(file=file, line=line, phase=row.phase, error=printable(str(row.error)))
    return Checked(
        file=file,
        line=row.line,
        phase=row.phase,
        passed=row.passed,
        shortfall=row.shortfall,
        tolerance=entry.search,
        **structs.asdict(entry.result),
    )


def _designs(rows: Sequence[Outcome]) -> set[tuple[str, int]]:
    """Identify the designs, each of which has one row or one for each phase."""
    return {(row.file, row.line) for row in rows}


def limited(limit: LimitCheck) -> str:
    """Give a limited value beside what it needs, in the limit's own unit."""
    absent = math.inf if limit.holds else math.nan  # a value with no bound is null too, and only that can hold
    needs, has = limit.against(absent if limit.value is None else limit.value)
    return f"{limit.name} {has} ({needs})"


def places(rows: Sequence[Outcome]) -> list[str]:
    """A design's line is given only where its file holds several."""
    designs = Counter(file for file, _ in _designs(rows))
    return [printable(f"{row.file}:{row.line}" if designs[row.file] > 1 and row.line > 0 else row.file) for row in rows]


def _tally(rows: Sequence[Outcome]) -> str:
    failed, errors = sum(row.shortfall is not None for row in rows), sum(row.error is not None for row in rows)
    warned = sum(any(not warning.accepted for warning in row.warnings) for row in rows)
    counts = f"{len(rows) - failed - errors} passed, {failed} failed, {count(errors, 'error')}"
    phased = [row for row in rows if row.phase is not None]
    plain = [count(len(rows) - len(phased), "design")] if len(phased) < len(rows) or not rows else []
    subject = " and ".join(plain + [count(len(phased), "phase")] * bool(phased))
    return f"{subject}: {counts}" + (f"; {warned} with warnings" if warned else "")


def _details(row: Outcome) -> list[str]:
    """A design with neither phases nor tolerances takes one line unless it fails, so that a long list stays short."""
    held = [limited(limit) for limit in row.limits if limit.holds] if row.bands or row.phase is not None else []
    return [*filter(None, [row.shortfall, *held, row.summary if row.bands and row.shortfall else ""]), *row.notes]


def check_table(rows: Sequence[Outcome]) -> str:
    grid = table("Result", "Design", "Verdict", "Margin", right=(3,))
    grid.columns[2].no_wrap = True
    for row, place in zip(rows, places(rows), strict=True):
        phase = "" if row.phase is None else f" [{label(row.phase)}]"
        if row.error:
            grid.add_row(styled("ERROR", "yellow"), styled(place + phase), "", "")
            continue
        design = styled((place if place == printable(row.file) else f"{place} {label(row.name)}") + phase)
        design += styled("".join(f"\n{printable(line)}" for line in _details(row)), "dim")
        for warning in row.warnings:
            design += styled(f"\n{printable(str(warning))}", "dim" if warning.accepted else "yellow")
        status = styled("pass", "green") if row.passed else styled("FAIL", "red")
        grid.add_row(status, design, styled(row.verdict, colour(row.verdict)), margin(row.margin))
    worst = ["With tolerances, each figure is the worst within them."] * any(row.bands for row in rows)
    return render(grid, "", *worst, _tally(rows))
