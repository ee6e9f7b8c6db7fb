"""The verdicts, margins and chosen quantities of many designs, as the studies need them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from msgspec import Struct

from stabcalc.engine import batches, checks, elements
from stabcalc.engine.batches import Abandoned, Assessed
from stabcalc.engine.design import Design
from stabcalc.errors import InputError
from stabcalc.inputs.ranges import Range
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, Numbers
from stabcalc.numerics.tolerances import ROUNDING
from stabcalc.result import Standing

if TYPE_CHECKING:
    from stabcalc.engine.following import Follower


class Survey(Struct, frozen=True, kw_only=True):
    """The figures that a study needs from each of many designs. NaN stands where a design has none."""

    outcome: Array  # codes from `outcomes`
    margin: Array
    damping_margin: Array
    growth_rate: Array
    quantities: dict[str, Array]  # those that were asked for, by name
    # Only where it is traced:
    traces: dict[str, Array]  # smooth margins whose zeros may be boundaries
    windings: dict[int, Array]  # a band of resonance can lie only where one of these is a whole number
    position: Array  # of the headline steady motion, in at most three coordinates

    def standing(self) -> Standing:
        strength = np.select(
            [self.outcome == code for code in codes.VERDICTS],
            [each.strength for each in codes.VERDICTS.values()],
            np.nan,
        )
        return Standing(
            strength=strength, margin=self.margin, damping_margin=self.damping_margin, quantities=self.quantities
        )


def denoised(margin: Numbers) -> Array:
    """Replace a margin by zero where it is so small that rounding error decides its sign."""
    return np.where(np.abs(margin) < ROUNDING, 0.0, margin)


def _record(survey: Survey, rows: Array | int, part: Assessed) -> None:
    growth = checks.growth_rate(part.assessment)
    survey.outcome[rows] = outcome = part.outcome_given(growth)
    decided = codes.has_margin(outcome)
    survey.margin[rows] = np.where(decided, part.assessment.margin, np.nan)
    survey.damping_margin[rows] = np.where(
        decided | (outcome == codes.UNDECIDED), part.assessment.damping_margin, np.nan
    )
    survey.growth_rate[rows] = np.where(decided, growth, np.nan)
    for name, quantity, value in elements.scalars(part.readings, survey.quantities):
        known = np.isfinite(value) | (quantity.unbounded & (value == np.inf))
        survey.quantities[name][rows] = np.where(known & (outcome != codes.FAILED), value, np.nan)


def _trace(survey: Survey, rows: Array | int, assessment: Assessment[object]) -> None:
    traces = {str(i): denoised(trace) for i, trace in enumerate(assessment.traces)}
    for test in assessment.criteria:
        if test.rule is not checks.NO_GROWTH:
            inequality, margin = test.inequality, denoised(test.inequality.margin)
            # The bare difference runs smoothly to zero even where the margin's own scale shrinks with it.
            excess = np.sign(margin) * np.abs(inequality.value - inequality.limit)
            traces |= {test.rule.id: margin, f"{test.rule.id} excess": excess}
    for name, trace in traces.items():
        survey.traces.setdefault(name, np.full(len(survey.margin), np.nan))[rows] = trace
    for i, winding in enumerate(() if assessment.windings is None else np.moveaxis(assessment.windings, -1, 0)):
        survey.windings.setdefault(i, np.full(len(survey.margin), np.nan))[rows] = winding
    if assessment.position is not None:
        survey.position[rows, : assessment.position.shape[-1]] = assessment.position


def _blank(size: int, quantities: Collection[str]) -> Survey:
    growth_rate = np.full(size, np.nan)
    return Survey(
        outcome=np.full(size, codes.INVALID, dtype=np.int8),
        margin=np.full(size, np.nan),
        damping_margin=np.full(size, np.nan),
        growth_rate=growth_rate,
        quantities={name: growth_rate if name == "growth_rate" else np.full(size, np.nan) for name in quantities},
        traces={},
        windings={},
        position=np.zeros((size, 3)),
    )


def _fill(survey: Survey, rows: Array, parts: Iterable[Assessed | Abandoned], traced: bool) -> None:
    """Record the assessments of one batch, whose designs have these `rows` of the survey."""
    for part in parts:
        if isinstance(part, Abandoned):
            survey.outcome[rows[part.row]] = codes.FAILED
            continue
        _record(survey, rows[part.rows], part)
        if traced:
            _trace(survey, rows[part.rows], part.assessment)


@np.errstate(all="ignore")
def survey(
    design: Design,
    columns: Mapping[str, Array],
    traced: bool = False,
    quantities: Collection[str] = (),
    follower: "Follower | None" = None,
) -> Survey:
    """Assess the design with its varied keys replaced by these columns. Name `quantities` as `design.scalar` does.

    With a `follower`, each design is judged on the continuation of the file's own motion.
    """
    size, chunk = len(next(iter(columns.values()))), design.analysis.chunk
    result, measured = _blank(size, quantities), elements.wholes(quantities) - {"growth_rate"}
    for start in range(0, size, chunk):
        piece = {key: column[start : start + chunk] for key, column in columns.items()}
        rows = np.arange(start, min(start + chunk, size))
        values, parameters = batches.read(design, piece, len(rows))
        if follower:
            states, outcome = follower.states(design, piece, ~values.invalid)
            values, parameters = batches.read(design, piece, len(rows), states)
            result.outcome[rows[outcome >= 0]] = outcome[outcome >= 0]
            values.invalid |= outcome >= 0
        _fill(result, rows, batches.assess(design, values, parameters, measured), traced)
    return result


@np.errstate(all="ignore")
def survey_each(designs: Sequence[Design], quantities: Collection[str] = ()) -> Survey:
    """Assess and trace designs of any shapes. A quantity that a design's model does not have is NaN."""
    result, measured = _blank(len(designs), quantities), elements.wholes(quantities) - {"growth_rate"}
    for members, values, parameters in batches.alike(designs):
        _fill(result, np.array(members), batches.assess(designs[members[0]], values, parameters, measured), True)
    return result


def follower_for(design: Design, spans: Sequence[Range]) -> "Follower | None":
    """Prepare to follow the file's own motion over these ranges, if its model finds that from a first guess."""
    if design.analysis.started_from is None:
        return None
    from stabcalc.engine import following  # which a model with closed forms need not load

    return following.follower(design, spans)


@np.errstate(all="ignore")
def spectrum_size(design: Design, values: Mapping[str, float]) -> int:
    """Count the eigenvalues of the design at these values. The cost of a point grows at least as their square."""
    read, parameters = batches.read(design, {key: np.array([value]) for key, value in values.items()}, 1)
    part = next(batches.assess(design, read, parameters, ()), None)
    return int(np.isfinite(part.assessment.eigenvalues).sum()) if isinstance(part, Assessed) else 0


@np.errstate(all="ignore")
def check_fixed_keys(design: Design, *, on_a_grid: bool = False) -> bool:
    """Raise for what is wrong with a study's design whatever values its varied keys take.

    Returns whether its points are costly. A study that chooses its own points, not `on_a_grid`, may take thousands.
    """
    if not on_a_grid and (key := next((each for each in design.varied if each.startswith("search.")), None)):
        hint = "Use `sweep` to see what boxes of a few sizes find."
        raise design.locate(
            InputError("bounds the search for equilibria, and is no part of the design", key, hint=hint)
        )
    values, parameters = batches.read(design, dict.fromkeys(design.varied, np.array([np.nan])), 1)
    if values.invalid[0]:
        raise design.locate(values.error(0))
    return any(test(parameters) for test in (design.analysis.pointwise, design.analysis.costly) if test)
