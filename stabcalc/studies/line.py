"""Adaptive sampling along a line of designs, refined wherever the verdict changes or a margin nears zero."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np
from msgspec import Struct

from stabcalc.engine.surveys import Survey, denoised
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, TRUNCATION_TOLERANCE
from stabcalc.studies import bracketing

Name = TypeVar("Name")

# Near zero a width cannot be measured relative to its position, so it is relative to this fraction of the range.
_ABOUT_ZERO = 1e-4
# Samples on either side of such a resonance are within 4 DOUBLE_ROOT_TOLERANCE of a turn, so its growth is under
# 2π times that.
TOO_THIN = "A band there is too thin to resolve, and would grow by less than 3e-6 a period."


class Effort(Struct, frozen=True, kw_only=True):
    first: int  # evenly spaced samples to start from
    parts: int  # into which a suspect interval is cut
    edges: float  # the relative width to which a change of verdict is narrowed
    hints: float  # and that to which a mere hint of one is
    budget: int  # of samples
    resonances: int  # the most that are searched for a band; those of lowest order go first


EXACT = Effort(first=1025, parts=8, edges=1e-14, hints=CONVERGED, budget=40_000, resonances=1000)
EXACT_BUT_COSTLY = Effort(
    first=49, parts=2, edges=MARGIN_TOLERANCE / 10, hints=TRUNCATION_TOLERANCE, budget=4000, resonances=160
)
# These two detect the bands without locating their edges.
ROUGH = Effort(first=257, parts=8, edges=MARGIN_TOLERANCE, hints=MARGIN_TOLERANCE, budget=4000, resonances=200)
ROUGH_AND_COSTLY = Effort(
    first=13, parts=2, edges=10 * TRUNCATION_TOLERANCE, hints=10 * TRUNCATION_TOLERANCE, budget=1500, resonances=100
)


class Samples(Struct, frozen=True, kw_only=True):
    x: Array
    survey: Survey
    finished: bool  # whether the search ran to its end
    thin: list[float]  # resonances that were narrowed down, with no band wide enough to find
    skipped: int  # resonances of too high an order to search


def survival(survey: Survey) -> Array:
    """Return 1 where the motion survives damping, 0 where it does not, and -1 where that has no meaning."""
    return np.where(np.isnan(survey.damping_margin), -1, survey.damping_margin > MARGIN_TOLERANCE)


def _first_samples(low: float, high: float, count: int, also: Sequence[float]) -> Array:
    """Return evenly spaced samples, with geometric ones towards zero where the range spans decades."""
    samples, size = [np.linspace(low, high, count), np.array(also)], max(abs(low), abs(high))
    least = min(abs(low), abs(high)) if low * high > 0 else MARGIN_TOLERANCE * size
    if size > 10 * least:
        steps = np.geomspace(least, size, max(count // 2, int(2 * np.log10(size / least))))[1:-1]
        samples += [steps, -steps]
    merged = np.unique(np.concatenate(samples))
    return merged[(merged >= low) & (merged <= high)]


def _joined(a: Survey, b: Survey) -> Survey:
    def both(first: Mapping[Name, Array], second: Mapping[Name, Array]) -> dict[Name, Array]:
        nan_a, nan_b = np.full(len(a.margin), np.nan), np.full(len(b.margin), np.nan)
        return {name: np.concatenate([first.get(name, nan_a), second.get(name, nan_b)]) for name in {**first, **second}}

    return Survey(
        outcome=np.concatenate([a.outcome, b.outcome]),
        margin=np.concatenate([a.margin, b.margin]),
        damping_margin=np.concatenate([a.damping_margin, b.damping_margin]),
        growth_rate=np.concatenate([a.growth_rate, b.growth_rate]),
        position=np.concatenate([a.position, b.position]),
        quantities=both(a.quantities, b.quantities),
        traces=both(a.traces, b.traces),
        windings=both(a.windings, b.windings),
    )


def _cut(x: Array, intervals: Array, parts: int) -> Array:
    return np.ravel(x[:-1][intervals, None] + np.diff(x)[intervals, None] * np.arange(1, parts) / parts)


def _straddle(x: Array, intervals: Array, guess: Array, error: Array) -> Array:
    """Bracket each guess with two points, and add the interval's midpoint unless they are sure to shrink it."""
    low, high = x[intervals], x[intervals + 1]
    points = np.stack([guess - error, guess + error])
    inside = (points > low) & (points < high)
    sure = inside.all(axis=0) & (error < (high - low) / 8)
    return np.concatenate([points[inside & (error < (high - low) / 3)], _cut(x, intervals[~sure], 2)])


def _at_edges(x: Array, survey: Survey, intervals: Array, least: Array) -> Array:
    """Choose samples by inverse interpolation, which converges faster than bisection where points are costly."""
    ends = survey.outcome[[intervals, intervals + 1]]
    # Beside a marginal stretch the verdict changes at the edge of the marginal band, not at zero.
    level = np.where(
        (ends == codes.MARGINAL).any(axis=0),
        np.where((ends == codes.UNSTABLE).any(axis=0), -MARGIN_TOLERANCE, MARGIN_TOLERANCE),
        0,
    )
    plain = bracketing.zero(x, survey.margin, intervals, level)
    # Where two modes merge, the margin may go as the square root of the distance.
    squared = bracketing.zero(x, survey.margin * np.abs(survey.margin), intervals, level * MARGIN_TOLERANCE)
    guess, error = np.where(squared[1] < plain[1], squared, plain)
    return _straddle(x, intervals, guess, np.maximum(error, least[intervals] / 3))


def _at_changes(x: Array, survey: Survey, effort: Effort, size: Array) -> Array:
    """Choose further samples where the verdict changes, or where a margin suggests that it may."""
    width = np.diff(x) / size
    changes = (np.diff(survey.outcome) != 0) | (np.diff(survival(survey)) != 0)
    # Where a solver gives up is no boundary, and each point there is costly.
    failed = survey.outcome == codes.FAILED
    changes &= ~(failed[:-1] | failed[1:]) | (width > TRUNCATION_TOLERANCE)
    # On the unit circle a margin dips at every resonance, and those are found by counting instead.
    counted = np.any([np.zeros(len(x), dtype=bool), *map(np.isfinite, survey.windings.values())], axis=0)

    def suspect(margin: Array) -> Array:
        explained = counted & (margin > 0)
        return np.asarray(bracketing.crosses(margin) | (bracketing.dips(x, margin) & ~(explained[:-1] | explained[1:])))

    edges = changes & (width > effort.edges)
    dips = (suspect(denoised(survey.margin)) | suspect(denoised(survey.damping_margin))) & (width > effort.edges)
    hints = np.any([np.zeros_like(edges), *map(suspect, survey.traces.values())], axis=0) & (width > effort.hints)
    if effort.parts > 2:
        return _cut(x, edges | dips | hints, effort.parts)
    closer = _at_edges(x, survey, np.flatnonzero(edges), effort.edges * size)
    return np.concatenate([closer, _cut(x, (dips | hints) & ~edges, effort.parts)])


def _count(survey: Survey, highest: float) -> int:
    """Count the resonances, up to this order, that lie between the samples."""
    ranges = (bracketing.whole_numbers(winding, highest) for winding in survey.windings.values())
    return int(sum(np.nansum(np.maximum(last - first + 1, 0)) for first, last in ranges))


def _highest_order(survey: Survey, most: int) -> float:
    if _count(survey, np.inf) <= most:
        return np.inf
    return float(next((order for order in range(most, 0, -1) if _count(survey, order) <= most), 1))


def _between_bands(x: Array, survey: Survey, size: Array) -> Array:
    """Choose further samples between two that are unstable in different bands, where a stable range may lie.

    Throughout one band, one winding stays locked on one whole number.
    """
    if not survey.windings:
        return np.empty(0)
    windings, grows = np.array(list(survey.windings.values())), survey.outcome == codes.UNSTABLE
    locks = np.where(np.abs(windings - np.round(windings)) < DOUBLE_ROOT_TOLERANCE, np.round(windings), np.nan)
    in_a_band = grows & np.isfinite(locks).any(axis=0)
    apart = in_a_band[:-1] & in_a_band[1:] & ~(locks[:, :-1] == locks[:, 1:]).any(axis=0)
    return _cut(x, apart & (np.diff(x) > TRUNCATION_TOLERANCE * size), 2)


def _at_resonances(x: Array, survey: Survey, highest: float, size: Array) -> tuple[Array, Array]:
    """Choose samples where a winding number passes or grazes an integer. Also return the unresolved resonances."""
    added, thin, width = [np.empty(0)], [np.empty(0)], np.diff(x)
    grows, holds = survey.outcome == codes.UNSTABLE, codes.is_stable(survey.outcome)
    for winding in survey.windings.values():
        first, last = bracketing.whole_numbers(winding, highest)
        increment = np.abs(np.diff(winding))
        resolved = (increment < 4 * DOUBLE_ROOT_TOLERANCE) | (width < CONVERGED * size)
        # Within one band, this winding's own bands could leave a gap only if it climbs by about a whole turn.
        sought = np.where(grows[:-1] & grows[1:], increment > 0.75, last >= first) & ~resolved
        sought &= np.minimum(np.abs(winding[:-1]), np.abs(winding[1:])) <= highest
        single = sought & (last == first) & (increment < 0.75)
        alone = np.flatnonzero(single)
        guess, error = bracketing.zero(x, winding, alone, first[alone])
        added.append(
            _straddle(x, alone, guess, np.maximum(error, DOUBLE_ROOT_TOLERANCE * width[alone] / increment[alone]))
        )
        near = (
            bracketing.grazes(x, winding)
            & (np.abs(winding[1:]) <= highest + 0.5)
            & (width > TRUNCATION_TOLERANCE * size)
        )
        added.append(_cut(x, (sought & ~single) | (near & holds[:-1] & holds[1:]), 2))
        thin.append(x[:-1][(last >= first) & resolved & holds[:-1] & holds[1:]])
    return np.concatenate(added), np.concatenate(thin)


@np.errstate(all="ignore")
def sample(
    evaluate: Callable[[Array], Survey], low: float, high: float, effort: Effort, also: Sequence[float] = ()
) -> Samples:
    """Sample the line adaptively. `evaluate` surveys the designs at given places, which always include `also`."""
    x = _first_samples(low, high, effort.first, also)
    survey = evaluate(x)
    highest = _highest_order(survey, effort.resonances)
    while True:
        size = np.maximum(
            np.maximum(np.abs(x[:-1]), np.abs(x[1:])), 0 if low * high > 0 else _ABOUT_ZERO * (high - low)
        )
        resonant, thin = _at_resonances(x, survey, highest, size)
        added = np.setdiff1d(
            np.concatenate([_at_changes(x, survey, effort, size), resonant, _between_bands(x, survey, size)]), x
        )
        if not len(added) or len(x) + len(added) > effort.budget:
            skipped = _count(survey, np.inf) - _count(survey, highest)
            return Samples(x=x, survey=survey, finished=not len(added), thin=np.unique(thin).tolist(), skipped=skipped)
        order = np.argsort(np.concatenate([x, added]))
        x, survey = np.concatenate([x, added])[order], take(_joined(survey, evaluate(added)), order)
