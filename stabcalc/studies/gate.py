"""One phase of a design, held to its requirement at the worst point within its tolerances."""

import math
from collections.abc import Sequence
from typing import cast

import numpy as np
from msgspec import Struct, structs

from stabcalc.engine import evaluate, surveys
from stabcalc.engine.boxes import Box, Refusal
from stabcalc.engine.design import Design
from stabcalc.engine.evaluate import Solved
from stabcalc.errors import InputError, SolverError, StabcalcError
from stabcalc.inputs.ranges import Range
from stabcalc.result import Level, Limit, LimitCheck, Requirement, Result, Standing, Verdict, survives
from stabcalc.studies.tolerance import Point, Tolerance, Watched, tolerance

UNSOLVED = "part of the box could not be solved"


class Demands(Struct, frozen=True):
    """What the options ask for, in place of the file's own `require` and `min_margin`."""

    level: Level | None = None
    min_margin: float | None = None
    strict: bool = False

    def on(self, design: Design) -> Requirement:
        return design.requirement(self.level, self.min_margin, self.strict) or Requirement()


def _known(value: float | None) -> float:
    return math.nan if value is None else value


def reading(point: Point, name: str) -> float:
    """Return a quantity at a point: NaN if it has no value there, and infinity if it has no bound."""
    return math.inf if name in point.unbounded else _known(point.quantities.get(name))


def place(point: Point, bands: Sequence[Range]) -> str:
    return ", ".join(band.setting(point.values[band.key]) for band in bands)


def worst_standing(search: Tolerance) -> Standing:
    """Gather the worst of each figure, wherever in the box it lies."""
    worst = search.worst_for
    return Standing(
        strength=Verdict(worst["verdict"].verdict).strength,
        margin=_known(worst["margin"].margin),
        damping_margin=_known(worst["damping_margin"].damping_margin),
        quantities={name: reading(worst[f"limits.{name}"], name) for name in search.requirement.limits},
    )


def shortfall(search: Tolerance) -> str | None:
    """Say why a box does not pass. Each clause of the requirement is given at its own worst point."""
    if search.passed:
        return None
    broken = search.requirement.complaint(search.worst_for["verdict"].verdict, worst_standing(search), search.warnings)
    return broken or (UNSOLVED if search.worst.verdict == "failed" else "its bands reach values that no body can have")


def worst_limits(search: Tolerance) -> list[LimitCheck]:
    def checked(name: str, limit: Limit) -> LimitCheck:
        point = search.worst_for[f"limits.{name}"]
        holds = bool(limit.room(reading(point, name)) >= 0)
        return LimitCheck(**structs.asdict(limit), name=name, value=point.quantities[name], holds=holds)

    return [checked(name, limit) for name, limit in search.requirement.limits.items()]


def clause_margins(search: Tolerance) -> dict[str, float]:
    """Return the least margin on each clause of the requirement. It is minus infinity where a figure has no value."""
    standing, requirement = worst_standing(search), search.requirement
    margins = {f"limits.{name}": limit.room(standing.quantities[name]) for name, limit in requirement.limits.items()}
    if requirement.level is not Level.NONE or requirement.min_margin is not None or not margins:
        tested = requirement.tested(standing) - (requirement.min_margin or 0.0)
        margins = {"damping_margin" if requirement.on_damping else "margin": tested} | margins
    return {clause: -math.inf if math.isnan(margin) else float(margin) for clause, margin in margins.items()}


def tightest(search: Tolerance) -> float:
    return min(clause_margins(search).values())


def searched(box: Box, demands: Demands, samples: int = 0, seed: int = 0, watched: Watched | None = None) -> Tolerance:
    search = tolerance(box.design, box.bands, demands.on(box.design), samples, seed, watched)
    return structs.replace(search, notes=[*box.notes, *search.notes])


def search_each(
    boxes: Sequence[Box | Refusal], demands: Demands, samples: int, seed: int
) -> list[tuple[Box, Tolerance] | Refusal]:
    """Search the box of each phase. One that cannot be searched hides no other."""

    def attempt(box: Box) -> tuple[Box, Tolerance] | Refusal:
        try:
            return box, searched(box, demands, samples, seed)
        except StabcalcError as error:
            return Refusal(box.phase, error.locate(box.design.file), box.design.name)

    if all(isinstance(box, Box) and not box.bands for box in boxes):
        hint = "Give the file `tolerances: {KEY: +-5%}`, or name a band with --vary KEY=+-5%."
        raise InputError("has no tolerances to search", file=cast(Box, boxes[0]).design.file, hint=hint)
    return [attempt(box) if isinstance(box, Box) else box for box in boxes]


def overall(searches: Sequence[Tolerance], complete: bool = True) -> Tolerance:
    """Return the answer for a whole file: that of its worst phase, with each phase's own beside it.

    It has not passed unless it is `complete`, with an answer for every phase.
    """
    if searches[0].phase is None:
        return searches[0]
    worst = min(searches, key=lambda each: (each.passed, tightest(each)))
    return structs.replace(worst, passed=worst.passed and complete, phases=list(searches))


class Gate(Struct, frozen=True):
    box: Box
    nominal: Solved
    search: Tolerance
    shortfall: str | None

    def settled(self) -> "Gate":
        """Return this gate, or raise if it has no answer: nothing fails, but some points could not be solved."""
        if self.shortfall == UNSOLVED:
            raise self.box.design.locate(SolverError(UNSOLVED, hint="`stabcalc tolerance` shows where."))
        return self

    def at(self, point: Point) -> Result | None:
        """Return the whole answer at a point of the box, or None if the file's own motion does not reach it."""
        design, bands = self.box.design, self.box.bands
        if not bands:
            return self.nominal.result
        follower, values = surveys.follower_for(design, bands), np.array([list(point.values.values())])
        [placed] = follower.designs(design, values) if follower else [design.at(point.values)]
        [answer] = evaluate.solve_all([placed], advise=False) if placed else [None]
        return answer.result if isinstance(answer, Solved) else None

    def worst(self) -> Result:
        """Return the answer at the worst point. Its verdict, margins and limits are each the worst in the whole box."""
        if not self.box.bands:
            return self.nominal.result
        search, worst = self.search, self.search.worst_for
        result = self.at(search.worst) or self.at(worst["verdict"])
        if result is None:
            summary = "Within the tolerances the file's own steady motion ceases to exist."
            result = structs.replace(
                self.nominal.result, summary=summary, eigenvalues=[], criteria=[], growth_rate=None
            )
        warned = {warning.text for warning in result.warnings}
        return structs.replace(
            result,
            verdict=Verdict(worst["verdict"].verdict),
            margin=worst["margin"].margin,
            damping_margin=worst["damping_margin"].damping_margin,
            survives_damping=survives(worst["damping_margin"].damping_margin),
            limits=worst_limits(search),
            notes=list(dict.fromkeys([*(note for note in result.notes if note not in warned), *search.notes])),
            warnings=search.warnings,
        )


def judge(box: Box, nominal: Solved, demands: Demands, watched: Watched | None = None) -> Gate:
    """Search the box. The nominal design must pass too, although a band `LO:HI` may leave it outside the box."""
    search = searched(box, demands, watched=watched)
    cause = shortfall(search)
    if cause is None and (own := search.requirement.shortfall(nominal.result)):
        cause = f"the nominal design {own}"
    return Gate(box, nominal, search, cause)
