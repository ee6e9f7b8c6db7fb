"""The `critical` study, which locates the values of one key at which the verdict changes."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Generic, Literal, TypeVar

import numpy as np
from msgspec import Struct, structs

from stabcalc.engine import evaluate, surveys
from stabcalc.engine.design import Design
from stabcalc.inputs.ranges import Range
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array, norm
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, EPSILON, MARGIN_TOLERANCE
from stabcalc.phrases import count, figure
from stabcalc.result import SCHEMA, Verdict
from stabcalc.studies import bifurcations, line
from stabcalc.studies.proof import NonlinearStability

if TYPE_CHECKING:
    from stabcalc.engine.following import Follower

Side = TypeVar("Side")

# The widest segment of `marginal` or `failed` that is taken for one place: relative to its position, or near
# zero to the range. A margin that only touches zero is marginal over the square root of MARGIN_TOLERANCE.
_POINT_WIDTH, _POINT_WIDTH_AT_ZERO = 1e-4, 1e-6
_UNRESOLVED = 10 * DOUBLE_ROOT_TOLERANCE  # the relative width of a segment that rounding at a double root can produce
_JUMP = 1e-2  # between two headline motions this far apart, one has not turned into the other
_LISTED = 5  # places in a note
_NO_MEANING, _NO_VERDICT = -1, -2  # states of survival, beside 0 and 1


class Boundary(Struct, Generic[Side], frozen=True):
    at: float
    below: Side
    above: Side
    # `crossing`: one steady motion changes its stability. `existence`: it appears or vanishes.
    # `jump`: another steady motion becomes the headline, and neither need have changed.
    kind: Literal["crossing", "existence", "jump"]


class VerdictBoundary(Boundary[Verdict], frozen=True):
    bifurcation: bifurcations.Name | None = None  # None where it cannot be told
    frequency: float | None = None  # of the mode that is on the imaginary axis, unless that is zero
    lyapunov_coefficient: float | None = None  # at a Hopf point; negative where the cycle that is born is stable


class LimitBoundary(Struct, frozen=True):
    """A place where one of the file's limits is crossed."""

    at: float
    name: str  # of the quantity
    below: bool  # whether the limit is met on that side
    above: bool


class Stretch(Struct, frozen=True):
    start: float
    end: float
    verdict: str  # or invalid, or failed


class Critical(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    key: str
    boundaries: list[VerdictBoundary]
    damping_boundaries: list[Boundary[bool]]
    limit_boundaries: list[LimitBoundary]
    ranges: list[Stretch]
    notes: list[str]
    nonlinear: NonlinearStability | None = None  # only with `--prove`


class _Segment(Struct, frozen=True):
    state: int
    first: int
    last: int


def _segments(x: Array, states: Array, transitional: Sequence[int]) -> tuple[list[_Segment], list[_Segment]]:
    """Split the samples into segments of one state, and return those and the thin segments that are left out.

    A segment is left out if it is narrow and of a `transitional` state, or is a single odd point. An unstable one is
    always kept.
    """
    starts = [0, *(np.flatnonzero(np.diff(states)) + 1).tolist(), len(x)]
    segments: list[_Segment] = []
    thin_segments: list[_Segment] = []
    for first, end in pairwise(starts):
        state, width = int(states[first]), x[end - 1] - x[first]
        size = max(abs(x[first]), abs(x[end - 1]))
        if state in transitional:
            thin = width <= _POINT_WIDTH * size or (
                width <= _POINT_WIDTH_AT_ZERO * (x[-1] - x[0]) and x[0] * x[-1] <= 0
            )
        else:
            enclosed = first > 0 and end < len(x) and states[first - 1] == states[end]
            thin = enclosed and width <= 4 * MARGIN_TOLERANCE * size and state != codes.UNSTABLE
        if thin and len(starts) > 2:
            thin_segments.append(_Segment(state, first, end - 1))
        else:
            merged = segments and segments[-1].state == state
            segments.append(_Segment(state, segments.pop().first if merged else first, end - 1))
    return segments or [_Segment(int(states[0]), 0, len(x) - 1)], thin_segments


def _without_neutral_points(x: Array, segments: list[_Segment]) -> list[_Segment]:
    """Leave out the thin neutral segment at a Hopf point, in which rounding hides the sign of the real part."""
    kept = segments[:1]
    for before, segment, after in zip(segments, segments[1:], segments[2:], strict=False):
        size = max(abs(x[segment.first]), 1e-2 * (x[-1] - x[0]) if x[0] * x[-1] <= 0 else 0.0)
        crossed = {before.state, after.state} == {codes.ASYMPTOTICALLY_STABLE, codes.UNSTABLE}
        thin = x[segment.last] - x[segment.first] <= _POINT_WIDTH * size
        kept += [] if crossed and thin and codes.is_on_axis(segment.state) else [segment]
    return kept + segments[1:][-1:]


def _merged(x: Array, segments: list[_Segment]) -> tuple[list[_Segment], list[_Segment]]:
    """Merge clusters of thin segments that alternate because of rounding. Return the segments and the clusters.

    Between two stable segments, a cluster that is unstable anywhere is kept as one unstable segment.
    """
    kept: list[_Segment] = []
    clusters: list[_Segment] = []
    for thin, group in groupby(
        segments, lambda segment: x[segment.last] - x[segment.first] <= _UNRESOLVED * abs(x[segment.first])
    ):
        members = list(group)
        states = [segment.state for segment in members]
        if thin and len(set(states)) < len(states) < len(segments):
            clusters.append(_Segment(states[0], members[0].first, members[-1].last))
            around = [segment.state for segment in segments if segment.last < members[0].first][-1:]
            around += [segment.state for segment in segments if segment.first > members[-1].last][:1]
            hidden = codes.UNSTABLE in states and codes.is_stable(np.array(around)).all()
            members = [_Segment(codes.UNSTABLE, members[0].first, members[-1].last)] if hidden else []
        for segment in members:
            kept.append(
                _Segment(
                    segment.state,
                    kept.pop().first if kept and kept[-1].state == segment.state else segment.first,
                    segment.last,
                )
            )
    return kept, clusters


def _boundary_between(x: Array, margins: Sequence[Array], before: _Segment, after: _Segment) -> float:
    """Return the zero of the deciding margin between two segments, or else the midpoint between them."""
    low, high = x[before.last], x[after.first]
    at, slack = (low + high) / 2, DOUBLE_ROOT_TOLERANCE * max(abs(low), abs(high))
    near = np.flatnonzero((x >= max(low - slack, x[before.first])) & (x <= min(high + slack, x[after.last])))
    for margin in margins:
        size = np.nan_to_num(np.abs(margin[near]), nan=np.inf)
        if size.min() < MARGIN_TOLERANCE / 10:
            at = np.median(x[near][size == size.min()])
            break
    resolution = CONVERGED / 10 if codes.NO_EQUILIBRIUM in (before.state, after.state) else 4 * EPSILON
    return 0.0 if x[0] * x[-1] <= 0 and abs(at) < resolution * (x[-1] - x[0]) else float(at)


def _boundaries(
    x: Array, survey: surveys.Survey, segments: list[_Segment], margins: Sequence[Array], sides: dict[int, Side]
) -> list[Boundary[Side]]:
    boundaries = []
    for before, after in pairwise(segments):
        if before.state in sides and after.state in sides:
            ends = [before.last, after.first]
            jumped = norm(np.diff(survey.position[ends], axis=0))[0] > _JUMP
            vanishes = codes.NO_EQUILIBRIUM in survey.outcome[ends]
            boundaries.append(
                Boundary(
                    _boundary_between(x, margins, before, after),
                    sides[before.state],
                    sides[after.state],
                    "existence" if vanishes else "jump" if jumped else "crossing",
                )
            )
    return boundaries


def _limit_boundaries(design: Design, x: Array, survey: surveys.Survey) -> list[LimitBoundary]:
    """Find where each limit changes between met and broken. A quantity that is null breaks its limit."""
    boundaries = []
    for name, limit in design.limits.items():
        margin = np.asarray(limit.room(survey.quantities[name]))
        on_an_edge = (survey.outcome == codes.MARGINAL) & np.isnan(margin)
        states = np.select([~codes.is_verdict(survey.outcome), on_an_edge], [_NO_VERDICT, _NO_MEANING], margin >= 0)
        for before, after in pairwise(_segments(x, states, (_NO_MEANING, _NO_VERDICT))[0]):
            below, above = before.state == 1, after.state == 1
            if below != above and _NO_VERDICT not in (before.state, after.state):
                (low, high), (first, second) = x[[before.last, after.first]], margin[[before.last, after.first]]
                at = low + (high - low) * np.nan_to_num(first / (first - second), nan=0.5)
                boundaries.append(LimitBoundary(float(at), name, below, above))
    return sorted(boundaries, key=lambda boundary: boundary.at)


def _surveyed(design: Design, key: str, follower: "Follower | None", x: Array) -> surveys.Survey:
    """Survey the designs at these values of a key. Each limit's margin is traced, so that its zeros are found."""
    survey = surveys.survey(design, {key: x}, traced=True, quantities=design.limits, follower=follower)
    for name, limit in design.limits.items():
        margin = np.nan_to_num(limit.room(survey.quantities[name]), nan=-1.0)
        survey.traces[f"limits.{name}"] = np.where(margin == 0, EPSILON, margin)  # an end meets its limit
    return survey


def _classified(
    design: Design,
    span: Range,
    follower: "Follower | None",
    boundaries: list[Boundary[Verdict]],
    edges: Sequence[float],
) -> list[VerdictBoundary]:
    """Add its bifurcation to each boundary. `edges` are the ends of all the ranges of one verdict."""

    def placed(values: Array) -> Sequence[Design | None]:
        return (
            follower.designs(design, values[:, None])
            if follower
            else [design.at({span.key: x}) for x in values.tolist()]
        )

    plain = [VerdictBoundary(*structs.astuple(boundary)) for boundary in boundaries]
    if not plain:
        return plain
    at = np.array([boundary.at for boundary in boundaries])
    width = np.sort(np.abs(at[:, None] - np.array(edges)), axis=-1)[:, 1]  # the nearest edge is its own
    size = np.maximum(np.abs(at), 0.0 if edges[0] * edges[-1] > 0 else 1e-2 * (edges[-1] - edges[0]))
    return [
        structs.replace(boundary, **structs.asdict(kind)) if boundary.kind != "jump" else boundary
        for boundary, kind in zip(plain, bifurcations.classify(placed, at, size, width), strict=True)
    ]


def _places(places: Sequence[float], span: Range) -> str:
    listed = ", ".join(figure(place / span.factor, 6) for place in places[:_LISTED])
    more = f" and {len(places) - _LISTED:,} more" if len(places) > _LISTED else ""
    return f"{listed} {span.unit}".rstrip() + more


def _notes(
    samples: line.Samples,
    segments: list[_Segment],
    thin_segments: list[_Segment],
    clusters: list[_Segment],
    span: Range,
) -> list[str]:
    """Write a note on whatever was seen but is not among the ranges, or could not be resolved."""
    x, notes = samples.x, []
    between = [(before.last, after.first) for before, after in pairwise(segments)]
    for state in sorted({each.state for each in thin_segments}):
        # A thin marginal segment between two verdicts is their boundary, which is listed already.
        places = [
            float(x[each.first] + x[each.last]) / 2
            for each in thin_segments
            if each.state == state and not (state == codes.MARGINAL and any(a < each.first < b for a, b in between))
        ]
        if places:
            notes.append(f"Too thin to list as a range: {codes.OUTCOMES[state]} at {_places(places, span)}.")
    if clusters:
        places = [float(x[each.first] + x[each.last]) / 2 for each in clusters]
        notes.append(f"The verdict alternates too finely to resolve at {_places(places, span)}, so that is one place.")
    if any(segment.state == codes.FAILED for segment in segments):
        notes.append("Part of the range could not be solved, and a boundary may lie in it.")
    if samples.thin:
        notes.append(f"No band was found at the resonance at {_places(samples.thin, span)}. {line.TOO_THIN}")
    if samples.skipped:
        left_out = count(samples.skipped, "resonance")
        notes.append(f"The search for bands left out the {left_out} of highest order. A narrower range searches more.")
    if not samples.finished:
        notes.append("The search ran out of steps, so a boundary may be rough or missing. Try a narrower range.")
    return notes


@np.errstate(all="ignore")
def critical(design: Design, span: Range) -> Critical:
    low, high = sorted((span.low, span.high))
    effort = line.EXACT_BUT_COSTLY if surveys.check_fixed_keys(design) else line.EXACT
    follower = surveys.follower_for(design, [span])
    samples = line.sample(
        lambda x: _surveyed(design, span.key, follower, x), low, high, effort, [design.nominal(span.key)]
    )
    x, survey = samples.x, samples.survey
    answered = codes.is_verdict(survey.outcome)
    if not answered.any():  # say why, as a query would
        evaluate.solve(design.at({span.key: float(x[np.argmax(survey.outcome == codes.FAILED)])}))
    segments, thin_segments = _segments(x, survey.outcome, (codes.MARGINAL, codes.FAILED))
    segments, clusters = _merged(x, segments)
    segments = _without_neutral_points(x, segments)
    damping, _ = _segments(x, np.where(answered, line.survival(survey), _NO_VERDICT), (_NO_MEANING, _NO_VERDICT))
    damping, _ = _merged(x, damping)
    margins = survey.margin, survey.damping_margin
    edges = [low, *(_boundary_between(x, margins, *pair) for pair in pairwise(segments)), high]
    boundaries = _boundaries(x, survey, segments, margins, codes.VERDICTS)
    notes = _notes(samples, segments, thin_segments, clusters, span)
    return Critical(
        key=span.key,
        boundaries=_classified(design, span, follower, boundaries, edges),
        damping_boundaries=_boundaries(x, survey, damping, margins[1:], {0: False, 1: True}),
        limit_boundaries=_limit_boundaries(design, x, survey),
        ranges=[
            Stretch(*ends, codes.OUTCOMES[segment.state])
            for ends, segment in zip(pairwise(edges), segments, strict=True)
        ],
        notes=[*(follower.notes(codes.NO_EQUILIBRIUM in survey.outcome) if follower else ()), *notes],
    )


def with_proofs(design: Design, span: Range, result: Critical) -> Critical:
    """Add what the nonlinear terms do within the ranges that are only linearly stable."""
    from stabcalc.studies.special_points import nonlinear_stability

    neutral = [(each.start, each.end) for each in result.ranges if each.verdict == Verdict.LINEARLY_STABLE]
    return structs.replace(result, nonlinear=nonlinear_stability(design, span, neutral))
