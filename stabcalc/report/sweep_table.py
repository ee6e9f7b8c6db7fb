"""The answer of `sweep`, for a person."""

import numpy as np

from stabcalc.engine import evaluate
from stabcalc.engine.evaluate import Solved
from stabcalc.model import outcomes as codes
from stabcalc.model.quantities import Quantity
from stabcalc.numerics.arrays import Array
from stabcalc.phrases import figure
from stabcalc.report import text_plots
from stabcalc.report.amounts import Units, familiar, unit_for
from stabcalc.report.result_table import heading
from stabcalc.report.terminal import Parts, bullets, colour, styled, table
from stabcalc.result import ShownUnit
from stabcalc.studies.sweep import Best, Counts, Sweep, Tally

_DECADES = 30  # the ratio of the greatest value to the least, past which a log scale shows more
# From the least time that each suits.
_CLOCKS = (
    (6e13, ShownUnit("Myr", 3.15576e13)),
    (6e7, ShownUnit("years", 31_557_600)),
    (4e5, ShownUnit("days", 86400)),
    (2e4, ShownUnit("h", 3600)),
    (2e3, ShownUnit("min", 60)),
)


def clock(seconds: float) -> ShownUnit:
    """The unit for an axis that spans about this time."""
    return next((unit for least, unit in _CLOCKS if seconds >= least), ShownUnit("s", 1.0))


def drawable(values: Array) -> Array:
    """Return the values with NaN in place of any that has no bound."""
    return np.where(np.isinf(values), np.nan, values)


def wants_log(values: Array) -> bool:
    least, most = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    return bool(least > 0 and most > _DECADES * least)


def own_units(tally: Tally) -> Units:
    """Return the units to display: those of the ranges, and then those of a query at the best point."""
    design, spans = tally.sweep.design, [axis.span for axis in tally.sweep.grid.axes]
    points = [tally.sweep.design_at(best.least.values) for best in tally.counts().best.values() if best]
    queried = [each.result.display.units for each in evaluate.solve_all(points[:1]) if isinstance(each, Solved)]
    ranges = {design.fields.si_unit(design.path(s.key)): ShownUnit(s.unit, s.factor) for s in spans if s.factor != 1}
    return {**(queried[0] if queried else {}), **{si: unit for si, unit in ranges.items() if si}}


def shown_unit(quantity: Quantity, values: Array, units: Units) -> ShownUnit:
    """Choose one unit for all these values, to suit their median."""
    sizes = np.abs(values[np.isfinite(values)])
    typical = float(np.median(sizes)) if len(sizes) else 0.0
    unit = unit_for([typical], quantity.unit, units)
    return clock(typical) if unit.name == "s" else unit


def labelled(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def _shares(counts: Counts, marks: dict[int, str]) -> Parts:
    grid = table("Mark" if marks else "", "Verdict", "Points", "Share", right=(2, 3))
    for name, number in counts.counts.items():
        mark = marks.get(codes.OUTCOMES.index(name), "").replace(" ", "blank")
        grid.add_row(styled(mark, colour(name)), name, f"{number:,}", f"{number / counts.points:.1%}")
    grid.add_row("", "all", f"{counts.points:,}", "")
    if counts.passed is not None:
        grid.add_row("", "meet the requirement", f"{counts.passed:,}", f"{counts.passed / counts.points:.1%}")
    return [grid]


def _best(sweep: Sweep, quantity: Quantity, best: Best, units: Units) -> Parts:
    points = best.least, best.greatest
    grid = table("", "Least", "Greatest")
    grid.add_row(quantity.name, *(familiar(point.value, quantity.unit, units) for point in points))
    for span in (axis.span for axis in sweep.grid.axes):
        grid.add_row(styled(span.label), *(figure(point.values[span.key] / span.factor, 5) for point in points))
    grid.add_row("verdict", *(styled(point.verdict, colour(point.verdict)) for point in points))
    among = "over the stable points" if best.among == "stable" else "which no stable point has"
    return ["", styled(f"{quantity.title}, {among}", "bold"), grid]


def _bests(sweep: Sweep, counts: Counts, units: Units) -> Parts:
    pairs = ((quantity, counts.best[quantity.name]) for quantity in sweep.quantities)
    return [part for quantity, best in pairs if best for part in _best(sweep, quantity, best, units)]


def _curve(tally: Tally, units: Units) -> Parts:
    """Draw the first quantity along a single key, if its column was kept."""
    sweep = tally.sweep
    if len(sweep.grid.axes) > 1 or not sweep.quantities or sweep.quantities[0].name not in tally.kept:
        return []
    [axis], quantity = sweep.grid.axes, sweep.quantities[0]
    unit = shown_unit(quantity, tally.kept[quantity.name], units)
    values = drawable(tally.kept[quantity.name]) / unit.size
    draw = text_plots.log_curve if wants_log(values) else text_plots.curve
    drawn = draw(values, labelled(quantity.title, unit.name), text_plots.ends(axis), text_plots.caption(axis))
    return [*drawn, ""] if drawn else []


def grid_parts(sweep: Sweep) -> Parts:
    grid = table("Key", "From", "To", "Steps", right=(1, 2, 3))
    for axis in sweep.grid.axes:
        grid.add_row(styled(text_plots.caption(axis)), *text_plots.ends(axis), f"{axis.span.count:,}")
    return [heading(sweep.design.name, sweep.design.problem, sweep.design.model), grid]


def count_parts(tally: Tally) -> Parts:
    counts = tally.counts()
    return [*_shares(counts, {}), *_bests(tally.sweep, counts, own_units(tally))]


def map_parts(tally: Tally) -> Parts:
    """Lay out the map in characters, with the counts. The tally must have kept the verdicts."""
    counts, grid, units = tally.counts(), tally.sweep.grid, own_units(tally)
    follower, ended = tally.sweep.follower, codes.OUTCOMES[codes.NO_EQUILIBRIUM] in counts.counts
    return [
        *_curve(tally, units),
        *text_plots.verdict_map(grid, tally.kept["verdict"]),
        *_shares(counts, text_plots.MARKS),
        *_bests(tally.sweep, counts, units),
        *bullets([*text_plots.map_notes(grid), *([follower.ENDED] if follower and ended else [])]),
    ]
