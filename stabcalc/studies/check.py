"""The `check` study, which holds many designs to their requirements."""

import os
from collections.abc import Iterator, Sequence

from msgspec import Struct

from stabcalc.caveats import Caveat
from stabcalc.engine import design as designs
from stabcalc.engine import evaluate
from stabcalc.errors import InputError, SolverError, StabcalcError, unexpected
from stabcalc.inputs import tree
from stabcalc.inputs.overrides import Override
from stabcalc.result import Level, Requirement, Result

SUFFIXES = (".yaml", ".yml", ".json", ".jsonl")
_BATCH = 2000


class Outcome(Struct, frozen=True, kw_only=True):
    """What a gate's table and its JUnit file need of one design. It has a verdict or an error, never both."""

    file: str
    line: int = 0
    name: str | None = None
    verdict: str = ""
    margin: float | None = None
    summary: str = ""
    warnings: Sequence[Caveat] = ()
    shortfall: str | None = None
    error: StabcalcError | None = None

    @property
    def passed(self) -> bool:
        return self.error is None and self.shortfall is None


class Entry(Struct, frozen=True):
    """One design as it is checked. Only its outcome is kept afterwards, so that a long list takes little memory."""

    outcome: Outcome
    result: Result | None = None
    encoding_note: str = ""


def _files(path: str) -> Iterator[str | InputError]:
    if not os.path.isdir(path):
        yield path
        return
    entries: list[str | InputError] = []

    def unreadable(error: OSError) -> None:
        entries.append(InputError(f"cannot be read: {error.strerror}", file=error.filename))

    visited = set()  # a symbolic link may lead back to a folder that has been read
    for folder, inner, names in os.walk(path, onerror=unreadable, followlinks=True):
        if (real := os.path.realpath(folder)) in visited:
            inner.clear()
            continue
        visited.add(real)
        inner[:] = sorted(name for name in inner if not name.startswith("."))
        entries += [os.path.join(folder, n) for n in sorted(names) if n.lower().endswith(SUFFIXES) and n[0] != "."]
    yield from entries or [InputError("holds no designs", file=path, hint=f"Files must end in {', '.join(SUFFIXES)}.")]


def _load(paths: Sequence[str], changes: Sequence[Override]) -> Iterator[tuple[int, designs.Design | StabcalcError]]:
    for file in (file for path in paths for file in _files(path)):
        for document in tree.read_all(file) if isinstance(file, str) else [file]:
            if isinstance(document, InputError):
                yield document.line, document
                continue
            try:
                yield document.root.line, designs.load(document, None, changes)
            except InputError as error:
                yield document.root.line, error


def _solve(batch: list[designs.Design]) -> list[evaluate.Solved | StabcalcError]:
    try:
        return evaluate.solve_all(batch)
    except Exception as error:  # a fault in one design must not hide the others
        if len(batch) == 1:
            return [SolverError(unexpected(error), file=batch[0].file)]
        return _solve(batch[: len(batch) // 2]) + _solve(batch[len(batch) // 2 :])


def _entry(solved: evaluate.Solved, line: int, requirement: Requirement) -> Entry:
    result, shortfall = solved.result, requirement.shortfall(solved.result)
    outcome = Outcome(
        file=solved.design.file,
        line=line,
        name=result.name,
        verdict=result.verdict,
        margin=result.margin,
        summary=result.summary if shortfall else "",
        warnings=tuple(result.warnings),
        shortfall=shortfall,
    )
    return Entry(outcome, result, solved.design.warning)


def check(
    paths: Sequence[str], changes: Sequence[Override], level: Level | None, least: float | None, strict: bool = False
) -> Iterator[Entry]:
    """Yield an entry for each design in these files and folders, in order."""
    loaded = _load(paths, changes)
    while batch := [entry for _, entry in zip(range(_BATCH), loaded, strict=False)]:
        answers = iter(_solve([design for _, design in batch if isinstance(design, designs.Design)]))
        for line, design in batch:
            answer = next(answers) if isinstance(design, designs.Design) else design
            if isinstance(answer, StabcalcError):
                yield Entry(Outcome(file=answer.file, line=line, error=answer))
            else:
                yield _entry(answer, line, answer.design.requirement(level, least, strict) or Requirement())
