"""The `check` study, which holds many designs to their requirements."""

import os
from collections.abc import Iterator, Sequence
from itertools import islice

from msgspec import Struct, structs

from stabcalc.caveats import Caveat
from stabcalc.engine import evaluate
from stabcalc.engine.boxes import Box, Refusal, Request
from stabcalc.engine.design import Design
from stabcalc.errors import InputError, SolverError, StabcalcError, unexpected
from stabcalc.inputs import tree
from stabcalc.result import LimitCheck, Result
from stabcalc.studies import gate
from stabcalc.studies.gate import Demands
from stabcalc.studies.tolerance import Tolerance

SUFFIXES = (".yaml", ".yml", ".json", ".jsonl")
_BATCH = 2000


class Outcome(Struct, frozen=True, kw_only=True):
    """What a gate's table and its JUnit file need of one design. It has a verdict or an error, never both."""

    file: str
    line: int = 0
    name: str | None = None
    phase: str | None = None
    verdict: str = ""
    margin: float | None = None
    limits: Sequence[LimitCheck] = ()
    bands: int = 0  # the tolerances over which those figures are the worst
    summary: str = ""
    notes: Sequence[str] = ()  # on how the phase and its tolerances were read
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
    search: Tolerance | None = None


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


def _load(paths: Sequence[str], request: Request) -> Iterator[tuple[int, Box | Refusal]]:
    for file in (file for path in paths for file in _files(path)):
        for document in tree.read_all(file) if isinstance(file, str) else [file]:
            if isinstance(document, InputError):
                yield document.line, Refusal(None, document)
            else:
                yield from ((document.root.line, box) for box in structs.replace(request, document=document).boxes())


def _solve(batch: list[Design]) -> list[evaluate.Solved | StabcalcError]:
    try:
        return evaluate.solve_all(batch)
    except Exception as error:  # a fault in one design must not hide the others
        if len(batch) == 1:
            return [SolverError(unexpected(error), file=batch[0].file)]
        return _solve(batch[: len(batch) // 2]) + _solve(batch[len(batch) // 2 :])


def _outcome(box: Box, line: int, result: Result, shortfall: str | None) -> Outcome:
    return Outcome(
        file=box.design.file,
        line=line,
        name=result.name,
        phase=box.phase,
        verdict=result.verdict,
        margin=result.margin,
        limits=result.limits,
        summary=result.summary if shortfall else "",
        notes=box.notes,
        warnings=tuple(result.warnings),
        shortfall=shortfall,
    )


def box_outcome(box: Box, search: Tolerance, shortfall: str | None, line: int = 0) -> Outcome:
    """Return a tolerance box as one outcome, in which each figure is the worst in the box."""
    worst = search.worst_for
    return Outcome(
        file=box.design.file,
        line=line,
        name=box.design.name,
        phase=box.phase,
        verdict=worst["verdict"].verdict,
        margin=worst["margin"].margin,
        limits=gate.worst_limits(search),
        bands=len(box.bands),
        summary=f"The worst point is at {gate.place(search.worst, box.bands)}." if box.bands else "",
        notes=box.notes,
        warnings=search.warnings,
        shortfall=shortfall,
    )


def _entry(box: Box, nominal: evaluate.Solved, line: int, demands: Demands) -> Entry:
    if not box.bands:
        shortfall = demands.on(box.design).shortfall(nominal.result)
        return Entry(_outcome(box, line, nominal.result, shortfall), nominal.result, box.design.warning)
    try:
        judged = gate.judge(box, nominal, demands).settled()
        outcome = box_outcome(box, judged.search, judged.shortfall, line)
        return Entry(outcome, judged.worst(), box.design.warning, judged.search)
    except Exception as fault:  # a fault in one design must not hide the others
        error = fault if isinstance(fault, StabcalcError) else SolverError(unexpected(fault))
        return refused(Refusal(box.phase, error.locate(box.design.file)), line, box.design.name)


def refused(refusal: Refusal, line: int = 0, name: str | None = None) -> Entry:
    error = refusal.error
    return Entry(Outcome(file=error.file, line=line, name=name or refusal.name, phase=refusal.phase, error=error))


def check(paths: Sequence[str], request: Request, demands: Demands) -> Iterator[Entry]:
    """Yield an entry for each phase of each design in these files and folders, in order.

    `request` says how to read them all. Its own document is not used.
    """
    loaded = _load(paths, request)
    while batch := list(islice(loaded, _BATCH)):
        answers = iter(_solve([box.nominal for _, box in batch if isinstance(box, Box)]))
        for line, box in batch:
            if isinstance(box, Refusal):
                yield refused(box, line)
            elif isinstance(answer := next(answers), StabcalcError):
                yield refused(Refusal(box.phase, answer), line, box.design.name if box.phase else None)
            else:
                yield _entry(box, answer, line, demands)
