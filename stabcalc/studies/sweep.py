"""The `sweep` study, which maps the verdict over a grid. It works a chunk at a time, so memory stays flat."""

import time
from collections.abc import Collection, Generator, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np
from msgspec import Struct

from stabcalc.engine import batches, evaluate, surveys
from stabcalc.engine.design import Design
from stabcalc.errors import InputError, about
from stabcalc.model import outcomes as codes
from stabcalc.model.quantities import Quantity
from stabcalc.numerics.arrays import Array
from stabcalc.result import SCHEMA, Requirement
from stabcalc.studies import cores
from stabcalc.studies.grid import Axis, Grid

if TYPE_CHECKING:
    from stabcalc.engine.following import Follower

MOST_KEYS = 3
MOST_POINTS = 100_000_000
MOST_SOLVED_POINTS = 1_000_000  # where each needs a solver
_WORTH_SHARING = 1.0  # seconds of work left that pay for starting processes
# The points in a chunk, so that it takes a fraction of a second: where they go one by one, and where each is costly.
_POINTWISE_STEP, _COSTLY_STEP = 16, 1024
_TYPES = {"verdict": np.int8, "passed": bool}
_MARGINS = {
    "margin": Quantity("margin", "Margin"),
    "damping_margin": Quantity("damping_margin", "Damping margin"),
}


class GridPoint(Struct, frozen=True, kw_only=True):
    value: float  # of the quantity
    values: dict[str, float]  # of the keys
    verdict: str


class Best(Struct, frozen=True, kw_only=True):
    """Where a quantity is least and greatest. Only stable points count, if any of them has a value."""

    among: Literal["stable", "all"]
    least: GridPoint
    greatest: GridPoint


class Counts(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    points: int
    counts: dict[str, int]
    keys: list[str]
    shape: list[int]
    best: dict[str, Best | None] = {}  # for each quantity; None where no point has it
    passed: int | None = None  # the points that meet the file's requirement, if it has one


class Chunk(Struct, frozen=True):
    start: int
    answers: dict[str, Array]  # `verdict`, in the codes of `outcomes`; `margin`, `growth_rate`, each quantity, `passed`

    @property
    def stop(self) -> int:
        return self.start + len(self.answers["verdict"])


class Sweep(Struct, frozen=True, kw_only=True):
    design: Design
    grid: Grid
    quantities: tuple[Quantity, ...]
    step: int  # the points in a chunk
    catalogue: tuple[str, ...] = ()  # further columns of the rows, which the model always gives
    requirement: Requirement | None  # the file's
    follower: "Follower | None" = None

    @property
    def measured(self) -> list[str]:
        """The names of the columns that hold quantities."""
        return [*(quantity.name for quantity in self.quantities), *self.catalogue]

    def design_at(self, values: Mapping[str, float]) -> Design:
        """Return the single design at one point, on the motion that the sweep follows."""
        followed = self.follower and self.follower.designs(self.design, np.array([list(values.values())]))[0]
        return followed or self.design.at(values)

    def assess(self, start: int) -> Chunk:
        names = self.measured
        columns = self.grid.columns(start, min(start + self.step, self.grid.size))
        measured = {*names, *self.design.limits} - set(_MARGINS)
        survey = surveys.survey(self.design, columns, quantities=measured, follower=self.follower)
        answers = {"verdict": survey.outcome, "margin": survey.margin, "growth_rate": survey.growth_rate}
        known = {"margin": survey.margin, "damping_margin": survey.damping_margin, **survey.quantities}
        answers |= {name: known[name] for name in names}
        if self.requirement:
            answers["passed"] = np.asarray(self.requirement.passes(survey.standing()))
        return Chunk(start, answers)

    def rows(self, chunk: Chunk) -> dict[str, Array]:
        """Return a chunk's columns. A quantity with the name of a varied key does not replace that key's column."""
        keys = self.grid.columns(chunk.start, chunk.stop)
        return keys | {name: column for name, column in chunk.answers.items() if name not in keys}

    def chunks(self, jobs: int | None = None) -> Generator[Chunk, None, None]:
        """Yield the chunks in order. The work moves to other processes once it is seen to be long enough.

        With no `jobs` it takes every core.
        """
        count = jobs or cores.usable()
        # Once it has freed a large block, glibc keeps that much in hand. Otherwise it returns each chunk's arrays
        # to the system and faults them in again, which takes a third of the run.
        np.empty(24 << 20, dtype=np.uint8)
        starts = iter(range(0, self.grid.size, self.step))
        for start in starts:
            began = time.perf_counter()
            chunk = self.assess(start)
            left = (time.perf_counter() - began) * (self.grid.size - chunk.stop) / self.step
            yield chunk
            if count > 1 and left > _WORTH_SHARING:
                from stabcalc.studies import workers

                if workers.can_start():
                    yield from workers.shared(self.assess, starts, count)


class _Extrema:
    """The least and the greatest value of a quantity so far, each with its place in the grid and its verdict."""

    def __init__(self) -> None:
        self._ends: list[tuple[float, int, int]] = []

    def add(self, chunk: Chunk, name: str, counted: Array) -> None:
        rows = np.flatnonzero(counted & np.isfinite(chunk.answers[name]))
        if len(rows):
            values, verdicts = chunk.answers[name][rows], chunk.answers["verdict"]
            ends = (values.argmin(), values.argmax())
            both = self._ends + [(float(values[i]), chunk.start + int(rows[i]), int(verdicts[rows[i]])) for i in ends]
            self._ends = [min(both, key=lambda each: each[0]), max(both, key=lambda each: each[0])]

    def __bool__(self) -> bool:
        return bool(self._ends)

    def best(self, grid: Grid, among: Literal["stable", "all"]) -> Best | None:
        ends = [GridPoint(value=v, values=grid.point(i), verdict=codes.OUTCOMES[code]) for v, i, code in self._ends]
        return Best(among=among, least=ends[0], greatest=ends[1]) if ends else None


class Tally:
    """What is kept of the chunks as they pass: the counts, the best points, and whole columns only if asked for."""

    def __init__(self, sweep: Sweep, keep: Collection[str] = ()) -> None:
        self.sweep, self._counts = sweep, np.zeros(len(codes.OUTCOMES), dtype=int)
        self._kept = {name: np.empty(sweep.grid.size, _TYPES.get(name, float)) for name in keep}
        self._passed = 0
        self._extremes = {quantity.name: (_Extrema(), _Extrema()) for quantity in sweep.quantities}

    def add(self, chunk: Chunk) -> None:
        verdicts = chunk.answers["verdict"]
        self._counts += np.bincount(verdicts, minlength=len(codes.OUTCOMES))
        self._passed += int(np.sum(chunk.answers.get("passed", 0)))
        for name, column in self._kept.items():
            column[chunk.start : chunk.stop] = chunk.answers[name]
        for name, (stable, every) in self._extremes.items():
            stable.add(chunk, name, codes.is_stable(verdicts))
            if not stable:
                every.add(chunk, name, codes.is_verdict(verdicts))

    @property
    def kept(self) -> Mapping[str, Array]:
        """The columns that were kept, each in the shape of the grid."""
        return {name: column.reshape(self.sweep.grid.shape) for name, column in self._kept.items()}

    def counts(self) -> Counts:
        grid = self.sweep.grid
        counts = {name: int(number) for name, number in zip(codes.OUTCOMES, self._counts, strict=True) if number}
        best = {
            name: stable.best(grid, "stable") or every.best(grid, "all")
            for name, (stable, every) in self._extremes.items()
        }
        passed = self._passed if self.sweep.requirement else None
        return Counts(points=grid.size, counts=counts, keys=grid.keys, shape=list(grid.shape), best=best, passed=passed)

    def warnings(self) -> list[str]:
        """Return warnings about the points that have no answer."""
        design, grid, failed = self.sweep.design, self.sweep.grid, self._counts[codes.FAILED]
        if self._counts[codes.INVALID] == grid.size:
            return [f"Every point is invalid. The first: {evaluate.solve_all([design.at(grid.point(0))])[0]}"]
        failures = [f"{failed:,} of {grid.size:,} points could not be solved, and count as failed."] if failed else []
        if self.sweep.follower and self.sweep.follower.note:
            failures.append(self.sweep.follower.note)
        return failures + [f"No point has a value of {name}." for name, best in self.counts().best.items() if not best]


@np.errstate(all="ignore")
def _step(design: Design, costly: bool) -> int:
    analysis = design.analysis
    _, parameters = batches.read(design, dict.fromkeys(design.varied, np.array([np.nan])), 1)
    if analysis.pointwise and analysis.pointwise(parameters):
        return _POINTWISE_STEP
    return min(analysis.chunk, _COSTLY_STEP) if costly else analysis.chunk


def plan(design: Design, axes: Sequence[Axis], quantities: Sequence[str] = ()) -> Sweep:
    """Prepare a sweep, and refuse at once one that is past the limits or invalid in every cell."""
    if not 1 <= len(axes) <= MOST_KEYS:
        raise InputError(f"a sweep varies at least 1 and at most {MOST_KEYS} keys", "--vary")
    with about("--quantity"):
        wanted = tuple(dict.fromkeys(_MARGINS.get(name) or design.scalar(name) for name in quantities))
    grid, costly = Grid(tuple(axes)), surveys.check_fixed_keys(design, on_a_grid=True)
    if grid.size > (most := MOST_SOLVED_POINTS if costly else MOST_POINTS):
        cause = f"{grid.size:,} points is past the limit of {most:,} for this model"
        raise InputError(cause, "--vary", hint="Use fewer steps, or `stabcalc critical` for an exact boundary.")
    return Sweep(
        design=design,
        grid=grid,
        quantities=wanted,
        catalogue=tuple(design.analysis.catalogue),
        step=_step(design, costly),
        requirement=design.requirement(),
        follower=surveys.follower_for(design, [axis.extent for axis in axes]),
    )
