"""The score of candidate designs at their worst over a file's phases and tolerances, for `optimise`.

Each phase keeps a few scenarios, which are points of its tolerance box, and a candidate is scored on those alone.
Whenever a leading candidate is found to be worse at some other point, that point joins them. This is the cutting-set
method of Mutapcic and Boyd, Optimization Methods and Software 24 (2009), 381.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np
from msgspec import Struct, structs

from stabcalc.engine import spans, surveys
from stabcalc.engine.boxes import Box
from stabcalc.engine.design import Design
from stabcalc.engine.surveys import Survey
from stabcalc.inputs.ranges import Range
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.evolution import no_worse
from stabcalc.result import Level, Requirement
from stabcalc.studies.tolerance import FEW_EIGENVALUES, Point, Watched

MARGINS = ("margin", "damping_margin")
_NO_VERDICT = 1e3  # the violation of a design that is impossible or unsolved, which exceeds any other
_ANY_FAILURE = 1e-9
_NEAR = 0.1  # a clause with less margin than this keeps its worst scenario, even while it holds


class Goal(Struct, frozen=True, kw_only=True):
    """What is minimised or maximised."""

    name: str
    maximise: bool
    unit: str = ""
    key: int | None = None  # its place among the varied keys, if it is one of them

    @property
    def quantities(self) -> tuple[str, ...]:
        return () if self.key is not None or self.name in MARGINS else (self.name,)

    def cost(self, values: Array) -> Array:
        """Return what is to be minimised. To have no value is worst of all."""
        return np.where(np.isnan(values), np.inf, -values if self.maximise else values)

    def of(self, survey: Survey) -> Array:
        return np.asarray(getattr(survey, self.name) if self.name in MARGINS else survey.quantities[self.name])

    @property
    def watched(self) -> Watched | None:
        sign = 1 if self.maximise else -1
        return Watched(lambda survey: sign * self.of(survey), self.quantities) if self.key is None else None


def shortfalls(survey: Survey, requirement: Requirement, reserve: float) -> Array:
    """Return the violation of each design, and then minus its margin on each clause, as (designs, 1 + clauses).

    The violation is zero where every clause is met with this margin in reserve, and falls as the failing margins rise.
    """
    standing = survey.standing()
    met = requirement.clauses(standing)
    # A stable design that needs a stronger verdict gets one by surviving damping.
    is_too_weak = codes.is_stable(survey.outcome) & ~np.asarray(met["level"])
    margins = {"level": np.where(is_too_weak, survey.damping_margin, survey.margin), "damping": survey.damping_margin}
    margins["level"] = np.ones(len(survey.margin)) if requirement.level is Level.NONE else margins["level"]
    margins["min_margin"] = np.asarray(requirement.tested(standing)) - (requirement.min_margin or 0.0)
    for name, limit in requirement.limits.items():
        margins[f"limits.{name}"] = np.asarray(limit.room(survey.quantities[name]))
    total = np.zeros(len(survey.margin))
    for clause, holds in met.items():
        deficit = np.maximum(reserve - margins[clause], 0)
        total += np.where(holds & ~(deficit > 0), 0, _ANY_FAILURE + np.nan_to_num(deficit / (1 + deficit), nan=1.0))
    violation = np.where(codes.is_verdict(survey.outcome), total, _NO_VERDICT)
    return np.column_stack([violation, *(np.nan_to_num(-margins[clause], nan=np.inf) for clause in met)])


def _centre_and_reach(band: Range) -> tuple[float, float]:
    """Return the middle of a band, and its half-width. That of a band in percent has the sign of the middle."""
    centre, reach = (band.low + band.high) / 2, (band.high - band.low) / 2
    return centre, math.copysign(reach, centre) if band.about == "share" else reach


class PhaseScores:
    """One phase. A scenario has a coordinate from -1 to 1 for each band, so that it moves with the candidate."""

    def __init__(self, box: Box, tuned: Mapping[str, tuple[int, Range, float]], requirement: Requirement, goal: Goal):
        """`tuned` gives, for each field that a varied key sets, that key's place, its range and the file's value."""
        self.box, self.requirement, self.goal, self.points = box, requirement, goal, 0
        self.tuned = {path: place for path, (place, _, _) in tuned.items()}
        self.moved = [spans.fields_of(box.design, band.key) for band in box.bands]
        paths = tuple(dict.fromkeys([*tuned, *(path for fields in self.moved for path in fields)]))
        own = box.design.at({path: value for path, (_, _, value) in tuned.items()})
        self.design = structs.replace(own, varied=paths, ties={}, moved=())
        self.costly = surveys.check_fixed_keys(self.design)
        self.is_large = not self.costly and surveys.spectrum_size(box.nominal, {}) > FEW_EIGENVALUES
        self.follower = surveys.follower_for(self.design, self._extents(tuned)) if paths else None
        self.scenarios = np.zeros((1, len(box.bands)))
        self.dropped, self.kept = set[tuple[float, ...]](), set[tuple[float, ...]]()
        self.reserve = 0.0  # the margin that the search keeps on each limit, beyond what the gate asks
        self.pool = self._pool(len(box.bands), 16 if self.costly else 64 if self.is_large else 128)

    def _extents(self, tuned: Mapping[str, tuple[int, Range, float]]) -> list[Range]:
        """Return the range that each field may take."""
        ends = np.zeros((2, max(self.tuned.values(), default=0) + 1))
        for place, span, _ in tuned.values():
            ends[:, place] = span.low, span.high
        columns = self._columns(ends, np.outer([-1, 1], np.ones(len(self.moved))))
        return [Range(path, column.min(), column.max(), "", 1.0) for path, column in columns.items()]

    @staticmethod
    def _pool(bands: int, size: int) -> Array:
        """Return the points at which the leading candidates are tried: corners, centres of faces, and inner points."""
        generator = np.random.default_rng(0)
        corners = list(product((-1, 1), repeat=bands)) if 2**bands <= size else generator.choice((-1, 1), (size, bands))
        inner = generator.uniform(-1, 1, (size // 8 if bands else 0, bands))
        return np.vstack([np.reshape(corners, (len(corners), bands)), np.eye(bands), -np.eye(bands), inner])

    def _columns(self, candidates: Array, scenarios: Array) -> dict[str, Array]:
        """Return each field's values for every candidate in every scenario, with the scenarios running fastest."""
        shape = (len(candidates), len(scenarios))
        columns = {path: candidates[:, place, None] for path, place in self.tuned.items()}
        for band, fields, coordinate in zip(self.box.bands, self.moved, scenarios.T, strict=True):
            centre, reach = _centre_and_reach(band)
            for path in fields:
                nominal = columns.get(path, self.design.fields.number(path)) if band.about else centre
                columns[path] = nominal + coordinate * (reach * nominal / centre if band.about == "share" else reach)
        return {path: np.broadcast_to(column, shape).flatten() for path, column in columns.items()}

    def in_each(self, candidates: Array, scenarios: Array) -> Array:
        """Score candidates (n, keys) in scenarios (m, bands), as (n, m, 2 + clauses).

        The last axis holds the violation, the cost, and minus the margin on each clause.
        """
        wanted, shape = [*self.requirement.limits, *self.goal.quantities], (len(candidates), len(scenarios))
        if columns := self._columns(candidates, scenarios):
            survey = surveys.survey(self.design, columns, quantities=wanted, follower=self.follower)
        else:
            survey = surveys.survey_each([self.design], wanted)
        self.points += len(survey.margin)
        seen = shape if columns else (1, 1)
        values = self.goal.of(survey).reshape(seen) if self.goal.key is None else candidates[:, self.goal.key, None]
        violation, *margins = (each.reshape(seen) for each in shortfalls(survey, self.requirement, self.reserve).T)
        return np.stack([np.broadcast_to(each, shape) for each in (violation, self.goal.cost(values), *margins)], -1)

    def scores(self, candidates: Array) -> Array:
        return np.asarray(self.in_each(candidates, self.scenarios)[..., :2].max(axis=1))

    def challenge(self, candidates: Array, points: Array, bars: Array, renew: bool = False) -> bool:
        """Adopt the points at which these candidates are worst, and say if any scores worse than its `bars` (n, 2).

        With `renew` the other scenarios are dropped. One that has been dropped before stays, so the set cannot cycle.
        It then also says if any scenario is new, since the scores of other candidates may be out of date.
        """
        if not self.box.bands:
            return False
        # Moving one key of each scenario to each end climbs to the worst corner, where the pool cannot hold them all.
        one = np.eye(len(self.moved), dtype=bool)
        beside = [np.where(one, end, scenario) for scenario in self.scenarios for end in (-1.0, 1.0)]
        points = np.unique(np.vstack([self.scenarios, points, *beside]), axis=0)
        scores = self.in_each(candidates, points)
        worst = scores.max(axis=1)
        worse = (worst[:, :2] > bars) & ~np.isclose(worst[:, :2], bars, rtol=1e-9, atol=0)
        decides = np.column_stack([worst[:, 0] > 0, np.full(len(worst), self.goal.key is None), worst[:, 2:] > -_NEAR])
        chosen, present = set(map(tuple, points[scores.argmax(axis=1)[decides]])), set(map(tuple, self.scenarios))
        self.kept |= (chosen - present) & self.dropped
        chosen |= self.kept if renew and chosen else present
        self.dropped |= present - chosen
        self.scenarios = np.array(sorted(chosen))
        return bool(worse.any() or (renew and chosen - present))

    def leads_to(self, tuned: Design) -> bool:
        """Whether a query of the tuned design finds the motion that was followed, as far as that can be told."""
        from stabcalc.engine.following import keeps_its_branch  # which a model with closed forms need not load

        is_complete = not any(math.isnan(self.design.nominal(path)) for path in self.tuned)
        return not is_complete or keeps_its_branch(self.design.at({}), tuned)

    def as_scenarios(self, points: Iterable[Point], bands: Sequence[Range]) -> Array:
        """Convert points of a box about one candidate, whose bands are these, to scenarios."""
        middles = {band.key: _centre_and_reach(band) for band in bands if band.low != band.high}
        keys = [band.key for band in self.box.bands]
        rows = [
            [(point.values[key] - middles[key][0]) / middles[key][1] if key in middles else 0.0 for key in keys]
            for point in points
        ]
        return np.asarray(np.clip(np.round(rows, 12), -1, 1))


def worst_scores(phases: Sequence[PhaseScores], candidates: Array, rivals: Array | None = None) -> Array:
    """Return each candidate's greatest violation and greatest cost over the scenarios of every phase, as (n, 2).

    A candidate that already scores worse than its row of `rivals` is not tried in the phases that remain.
    """
    goal, scores = phases[0].goal, np.tile([0.0, -np.inf], (len(candidates), 1))
    if goal.key is not None:
        scores[:, 1] = goal.cost(candidates[:, goal.key])
    for phase in phases:
        alive = np.ones(len(candidates), dtype=bool) if rivals is None else no_worse(scores, rivals)
        if alive.any():
            scores[alive] = np.maximum(scores[alive], phase.scores(candidates[alive]))
    return scores
