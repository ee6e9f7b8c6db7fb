"""A query's figure: the spectrum, with any charts and any sketch of the design that its model gives."""

import math
import textwrap
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
from matplotlib.axes import Axes

from stabcalc.model.charts import Panel
from stabcalc.model.sketch import Sketch
from stabcalc.report.amounts import duration, fate, margin
from stabcalc.report.figures import canvas, sketches
from stabcalc.report.figures.canvas import BLUE, GREEN, VERMILION
from stabcalc.report.figures.panels import draw_panel
from stabcalc.report.highlights import modes
from stabcalc.report.terminal import printable
from stabcalc.result import Eigenvalue, Result

_SPREAD = 50  # values further apart than this go on a log scale
_MOST_DECADES = 12
_SIZE = (7.0, 5.0)
_LABEL = (0.6, 0.05)  # the space that one takes, as shares of the axes
_MARKS = {1: ("grows", VERMILION, "^"), 0: ("steady", BLUE, "o"), -1: ("decays", GREEN, "v")}


def _linear_reach(values: Sequence[float]) -> float | None:
    """The power of ten at which a scale should turn logarithmic, or None if it need not."""
    sizes = [abs(value) for value in values if value]
    if not sizes or max(sizes) < _SPREAD * min(sizes):
        return None
    return float(10.0 ** max(math.floor(math.log10(min(sizes))), math.ceil(math.log10(max(sizes))) - _MOST_DECADES))


def _frame(axes: Axes, roots: Sequence[Eigenvalue]) -> None:
    rates, frequencies = [root.re for root in roots], [abs(root.im) for root in roots]
    top = max(frequencies) or max(map(abs, rates)) or 1.0
    side = max(map(abs, rates)) or top / 2
    if reach := _linear_reach(rates):
        axes.set_xscale("symlog", linthresh=reach)
        decades = range(math.floor(math.log10(3 * side)), round(math.log10(reach)) - 1, -1)
        ticks = [10.0**power for power in decades[:: math.ceil(len(decades) / 4)]]
        axes.set_xticks([0, *ticks, *(-tick for tick in ticks)])
    axes.set_xlim(np.array([-side, side]) * (3 if reach else 1.3))
    if reach := _linear_reach(frequencies):
        axes.set_yscale("symlog", linthresh=reach)
    axes.set_ylim(-0.15 * reach if reach else -0.05 * top, top * (2 if reach else 1.15))
    axes.axvspan(0, axes.get_xlim()[1], color=VERMILION, alpha=0.07, linewidth=0)
    axes.axvline(0, color="black", linewidth=0.6)
    axes.axhline(0, color="black", linewidth=0.6)


def _caption(root: Eigenvalue, result: Result) -> str:
    clock = (result.time_unit, result.display.units)
    frequency = abs(root.im) if root.frequency is None else root.frequency
    period = f"period {duration(2 * math.pi / frequency, *clock)}" if frequency else ""
    facts = ", ".join(filter(None, (period, fate(root, *clock) if root.re or not root.im else "")))
    return f"{textwrap.shorten(printable(root.mode), 30)}: {facts}" if root.mode else facts


def _annotate(axes: Axes, roots: Sequence[Eigenvalue], result: Result) -> None:
    """Label the growing modes first, and then the slowest, for as long as the labels fit."""
    taken: list[tuple[float, float]] = []
    for root in sorted(roots, key=lambda root: root.re <= 0):
        x, y = (axes.transScale + axes.transLimits).transform((root.re, abs(root.im)))
        side = -1 if x > 0.55 else 1
        middle = x + side * _LABEL[0] / 2
        if all(abs(middle - across) > _LABEL[0] or abs(y - up) > _LABEL[1] for across, up in taken):
            taken.append((middle, y))
            axes.annotate(
                _caption(root, result),
                (root.re, abs(root.im)),
                xytext=(14 * side, 7),
                arrowprops={"arrowstyle": "-", "linewidth": 0.5, "relpos": (side < 0, 0.5), "shrinkB": 3},
                bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                size=8,
                parse_math=False,
            ).set_in_layout(False)


def draw_spectrum(result: Result, axes: Axes) -> Axes:
    """The upper half of the complex plane, in which a mode stands for its conjugate too."""
    lead = result.verdict if result.margin is None else f"{result.verdict}, margin {margin(result.margin)}"
    axes.set_title(lead, size=10, loc="left")
    roots = [mode.root for mode in modes(result.eigenvalues)]
    if not roots:
        axes.text(0.5, 0.5, "This design has no spectrum.", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return axes
    _frame(axes, roots)
    for sign, (name, colour, marker) in _MARKS.items():
        if alike := [root for root in roots if np.sign(root.re) == sign]:
            places = [root.re for root in alike], [abs(root.im) for root in alike]
            axes.plot(
                *places, linestyle="", marker=marker, color=colour, markeredgecolor="white", markersize=8, label=name
            )
    _annotate(axes, roots, result)
    rate, frequency = ("1/s", "rad/s") if result.time_unit == 1 else ("the model's units", "the model's units")
    axes.set(xlabel=f"growth rate, Re λ ({rate})", ylabel=f"frequency, |Im λ| ({frequency})")
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        frameon=False,
        borderaxespad=0,
        fontsize=9,
        columnspacing=0.8,
        handletextpad=0,
    )
    return axes


def plot(result: Result, axes: Axes | None) -> Axes:
    """Draw the spectrum on the user's axes, or in a new figure of pyplot's."""
    title = canvas.title(result.name, result.problem, result.model)
    return draw_spectrum(result, axes or canvas.shown(title, _SIZE).add_subplot())


def query_figure(
    result: Result, sketch: Sketch | None, file: BinaryIO, format: str, charts: Sequence[Panel] = ()
) -> None:
    """The model's charts come first, two to a row, then the spectrum, and then the views of the sketch."""
    title, reaches = canvas.title(result.name, result.problem, result.model), sketches.reaches(sketch) if sketch else []
    if not charts and sketch is None:
        with canvas.saved(title, _SIZE, file, format) as page:
            draw_spectrum(result, page.add_subplot())
        return
    rows = (len(charts) + 1) // 2 + 1 if sketch else len(charts) // 2 + 1
    with canvas.saved(title, (11.0, 0.4 + 4.2 * rows + 3.4 * len(reaches)), file, format) as page:
        grid = page.add_gridspec(rows + len(reaches), 6, height_ratios=[1.25] * rows + [1] * len(reaches))
        for place, panel in enumerate(charts):
            draw_panel(panel, page.add_subplot(grid[place // 2, 3 * (place % 2) : 3 * (place % 2) + 3]))
        if sketch is None:
            draw_spectrum(result, page.add_subplot(grid[-1, 3 * (len(charts) % 2) :]))
            return
        draw_spectrum(result, page.add_subplot(grid[rows - 1, :4]))
        sketches.draw_key(sketch, page.add_subplot(grid[rows - 1, 4:]))
        for row, reach in enumerate(reaches, rows):
            for column, view in enumerate(sketches.VIEWS):
                sketches.draw_view(sketch, view, reach, page.add_subplot(grid[row, 2 * column : 2 * column + 2]))
