"""The `report` study: every phase of a design against every requirement, and against an earlier design."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from msgspec import Struct, structs

from stabcalc.engine import evaluate, surveys
from stabcalc.engine.boxes import Box, Refusal, Request
from stabcalc.engine.results import number
from stabcalc.errors import StabcalcError
from stabcalc.inputs.phases import listed as phase_names
from stabcalc.numerics.arrays import Array
from stabcalc.result import SCHEMA, Level, Limit, Result, Verdict
from stabcalc.studies import check, gate, inventory
from stabcalc.studies.gate import Demands, Gate
from stabcalc.studies.inventory import Change
from stabcalc.studies.tolerance import Tolerance


class Clause(Struct, frozen=True, kw_only=True):
    """One figure that the requirement tests. A value is null where there is none, or where it has no bound."""

    name: str  # margin, damping_margin, or limits.NAME
    limit: Limit  # which has no ends for a margin that is only reported
    nominal: float | None
    worst: float | None
    margin: float | None  # at the worst: as a share of a limit's nearer end, or a margin's excess over its minimum
    holds: bool
    unbounded: list[str] = []  # which of `nominal` and `worst` are infinite
    worst_at: dict[str, float] = {}
    effects: dict[str, tuple[float | None, float | None]] = {}  # its value as each key alone goes to each end

    @property
    def quantity(self) -> str:
        return self.name.removeprefix("limits.")

    @property
    def is_margin(self) -> bool:
        return self.name == self.quantity


class Compared(Struct, frozen=True, kw_only=True):
    """A clause of the earlier design, and how its margin has changed since."""

    before: Clause
    gained: float | None  # negative where margin was lost


class PhaseReview(Struct, frozen=True, kw_only=True):
    phase: str | None
    passed: bool
    shortfall: str | None = None
    error: str | None = None  # why it could not be judged. The fields below are then empty
    verdict: Verdict | None = None  # the weakest within the tolerances
    clauses: list[Clause] = []
    nominal: Result | None = None
    tolerance: Tolerance | None = None
    # With an earlier design that has this phase, or that has no phases:
    passed_before: bool | None = None
    verdict_before: Verdict | None = None
    compared: dict[str, Compared] = {}


class Review(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    version: str  # of stabcalc
    file: str
    name: str | None
    passed: bool
    phases: list[PhaseReview]
    against: str | None = None  # the earlier design's file
    changes: list[Change] = []
    phases_removed: list[str] = []


class Reviewed(Struct, frozen=True):
    """The answer, with what a page needs beside it. `gates` has an entry for each of the review's phases."""

    review: Review
    gates: Sequence[Gate | Refusal]
    nominal_only: bool

    @property
    def errors(self) -> list[StabcalcError]:
        return [each.error for each in self.gates if isinstance(each, Refusal)]

    def outcomes(self) -> list[check.Outcome]:
        """Return the rows that `check` would give."""
        return [
            check.box_outcome(each.box, each.search, each.shortfall)
            if isinstance(each, Gate)
            else check.refused(each).outcome
            for each in self.gates
        ]


def _judged(box: Box | Refusal, demands: Demands) -> Gate | Refusal:
    if isinstance(box, Refusal):
        return box
    try:
        return gate.judge(box, evaluate.solve(box.nominal), demands).settled()
    except StabcalcError as error:
        return Refusal(box.phase, error, box.design.name)


def _at_the_ends(each: Gate) -> dict[str, Array]:
    """Return each figure as one key after another goes to the two ends of its band, with shape (keys, 2)."""
    design, bands, search = each.box.design, each.box.bands, each.search
    points = np.tile(list(search.nominal.values.values()), (len(bands), 2, 1))
    for i, band in enumerate(bands):
        points[i, :, i] = sorted((band.low, band.high))
    columns = {band.key: points[..., i].ravel() for i, band in enumerate(bands)}
    survey = surveys.survey(design, columns, False, search.requirement.limits, surveys.follower_for(design, bands))
    figures = {f"limits.{name}": values for name, values in survey.quantities.items()}
    figures |= {"margin": survey.margin, "damping_margin": survey.damping_margin}
    return {name: values.reshape(-1, 2) for name, values in figures.items()}


def _clauses(each: Gate) -> Iterator[Clause]:
    search, requirement = each.search, each.search.requirement
    nominal, worst = each.nominal.result.standing(), gate.worst_standing(search)
    met, ends = requirement.clauses(worst), _at_the_ends(each) if each.box.bands else {}

    def clause(name: str, limit: Limit, values: tuple[float, float], margin: float, holds: bool) -> Clause:
        return Clause(
            name=name,
            limit=limit,
            nominal=number(values[0]),
            worst=number(values[1]),
            margin=number(margin),
            holds=holds,
            unbounded=[side for side, value in zip(("nominal", "worst"), values, strict=True) if value == math.inf],
            worst_at=search.worst_for[name].values,
            effects={
                band.key: (number(low), number(high))
                for band, (low, high) in zip(each.box.bands, ends.get(name, ()), strict=True)
            },
        )

    for name in ("margin", "damping_margin") if requirement.on_damping else ("margin",):
        is_tested = name == "damping_margin" or not requirement.on_damping
        floor = requirement.min_margin if is_tested else None
        least = 0.0 if floor is None and requirement.level is not Level.NONE else floor
        values = float(getattr(nominal, name)), float(getattr(worst, name))
        holds = met.get("min_margin", True) and met.get("damping", True) if is_tested else True
        holds = bool(holds and (floor is not None or least is None or values[1] > 0))
        yield clause(name, Limit(min=least, max=None, unit=""), values, values[1] - (least or 0.0), holds)
    for name, limit in requirement.limits.items():
        values = float(nominal.quantities[name]), float(worst.quantities[name])
        yield clause(f"limits.{name}", limit, values, float(limit.room(values[1])), bool(met[f"limits.{name}"]))


def _phase(each: Gate | Refusal) -> PhaseReview:
    if isinstance(each, Refusal):
        return PhaseReview(phase=each.phase, passed=False, error=str(each.error))
    return PhaseReview(
        phase=each.box.phase,
        passed=each.shortfall is None,
        shortfall=each.shortfall,
        verdict=Verdict(each.search.worst_for["verdict"].verdict),
        clauses=list(_clauses(each)),
        nominal=each.nominal.result,
        tolerance=each.search if each.box.bands else None,
    )


def _compared(now: PhaseReview, before: PhaseReview) -> PhaseReview:
    earlier = {clause.name: clause for clause in before.clauses}

    def compared(clause: Clause) -> Compared:
        old = earlier[clause.name]
        return Compared(
            before=old, gained=None if clause.margin is None or old.margin is None else clause.margin - old.margin
        )

    pairs = {clause.name: compared(clause) for clause in now.clauses if clause.name in earlier}
    return structs.replace(now, passed_before=before.passed, verdict_before=before.verdict, compared=pairs)


def _against(review: Review, gates: Sequence[Gate | Refusal], request: Request, demands: Demands) -> Review:
    """Judge the earlier design by its own file. One that has no phases stands in for every phase of the other."""
    if request.phase is not None and not phase_names(request.document.root):
        request = structs.replace(request, phase=None)
    earlier = {box.phase: gate.judge(box, evaluate.solve(box.nominal), demands) for box in request.every_box()}
    reviewed = {name: _phase(each) for name, each in earlier.items()}
    phases, pairs = [], {}
    for now, each in zip(review.phases, gates, strict=True):
        name = now.phase if now.phase in earlier else None
        if isinstance(each, Gate) and name in earlier:
            now = _compared(now, reviewed[name])
            old, new = (inventory.inputs(one.box, one.search.requirement) for one in (earlier[name], each))
            pairs[now.phase] = old, new
        phases.append(now)
    names = {each.phase for each in phases}
    return structs.replace(
        review,
        phases=phases,
        against=request.document.file,
        changes=inventory.changes(pairs),
        phases_removed=[name for name in earlier if name is not None and name not in names],
    )


@np.errstate(all="ignore")
def review(request: Request, demands: Demands, version: str, against: Request | None = None) -> Reviewed:
    """Gate every phase. One that cannot be judged is reported as such, unless none can, which raises its error."""
    gates = [_judged(box, demands) for box in request.boxes()]
    judged = [each for each in gates if isinstance(each, Gate)]
    if not judged:
        raise next(each.error for each in gates if isinstance(each, Refusal))
    phases = list(map(_phase, gates))
    answer = Review(
        version=version,
        file=request.document.file,
        name=judged[0].box.design.name,
        passed=all(each.passed for each in phases),
        phases=phases,
    )
    return Reviewed(answer if against is None else _against(answer, gates, against, demands), gates, request.nominal)
