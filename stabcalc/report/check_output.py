"""The rows of `check`: as a table and as JSON Lines."""

from collections import Counter
from collections.abc import Sequence

from msgspec import Struct, structs

from stabcalc.phrases import count
from stabcalc.report.amounts import margin
from stabcalc.report.terminal import colour, label, printable, render, styled, table
from stabcalc.result import SCHEMA, Result
from stabcalc.studies.check import Entry, Outcome


class Checked(Result, frozen=True, kw_only=True):
    file: str
    line: int
    passed: bool
    shortfall: str | None


class Refused(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    file: str
    line: int | None
    passed: bool = False
    error: str


def as_json(entry: Entry) -> Checked | Refused:
    row = entry.outcome
    file = row.file.encode(errors="replace").decode()  # a file's name need not be valid text
    if entry.result is None:
        return Refused(file=file, line=row.line if row.line > 0 else None, error=printable(str(row.error)))
    return Checked(file=file, line=row.line, passed=row.passed, shortfall=row.shortfall, **structs.asdict(entry.result))


def places(rows: Sequence[Outcome]) -> list[str]:
    """A design's line is given only where its file holds several."""
    designs = Counter(row.file for row in rows)
    return [printable(f"{row.file}:{row.line}" if designs[row.file] > 1 and row.line > 0 else row.file) for row in rows]


def _tally(rows: Sequence[Outcome]) -> str:
    failed, errors = sum(row.shortfall is not None for row in rows), sum(row.error is not None for row in rows)
    warned = sum(any(not warning.accepted for warning in row.warnings) for row in rows)
    counts = f"{len(rows) - failed - errors} passed, {failed} failed, {count(errors, 'error')}"
    return f"{count(len(rows), 'design')}: {counts}" + (f"; {warned} with warnings" if warned else "")


def check_table(rows: Sequence[Outcome]) -> str:
    grid = table("Result", "Design", "Verdict", "Margin", right=(3,))
    grid.columns[2].no_wrap = True
    for row, place in zip(rows, places(rows), strict=True):
        if row.error:
            grid.add_row(styled("ERROR", "yellow"), styled(place), "", "")
            continue
        design = styled(place if place == printable(row.file) else f"{place} {label(row.name)}")
        design += styled(f"\n{row.shortfall}" if row.shortfall else "", "dim")
        for warning in row.warnings:
            design += styled(f"\n{printable(str(warning))}", "dim" if warning.accepted else "yellow")
        status = styled("pass", "green") if row.passed else styled("FAIL", "red")
        grid.add_row(status, design, styled(row.verdict, colour(row.verdict)), margin(row.margin))
    return render(grid, "", _tally(rows))
