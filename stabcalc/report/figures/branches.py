"""A bifurcation diagram: solid where the equilibrium is stable, dashed where it is unstable, with labelled points."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from msgspec import Struct

from stabcalc.inputs.ranges import Range
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE
from stabcalc.phrases import figure
from stabcalc.report.figures import canvas
from stabcalc.studies.branches import Branches

_MOST_PANELS, _MOST_LABELS = 3, 16
_STYLES = {
    codes.ASYMPTOTICALLY_STABLE: (canvas.GREEN, "-"),
    codes.STABLE: (canvas.BLUE, "-"),
    codes.LINEARLY_STABLE: (canvas.SKY, "-"),
    codes.UNSTABLE: (canvas.VERMILION, "--"),
}
_NEITHER = ("#777777", ":")
_MARKERS = {"fold": "o", "branch": "s", "hopf": "D", "flutter": "^"}


class Diagram(Struct, frozen=True):
    answer: Branches
    columns: Mapping[str, Array]
    span: Range
    title: str

    @property
    def shown(self) -> list[str]:
        """The first few coordinates that vary, or else the first."""
        names = self.answer.coordinates
        spread = np.array(
            [np.ptp(np.nan_to_num(self.columns[name])) if len(self.columns[name]) else 0 for name in names]
        )
        return [name for name, each in zip(names, spread, strict=True) if each > DOUBLE_ROOT_TOLERANCE * spread.max()][
            :_MOST_PANELS
        ] or names[:1]

    @property
    def size(self) -> canvas.Size:
        return 7.0, 2.6 + 2.2 * len(self.shown)


def _branches(plot: Axes, diagram: Diagram, name: str) -> dict[str, Line2D]:
    columns, legend = diagram.columns, {}
    key, outcome, branch = columns[diagram.answer.key] / diagram.span.factor, columns["verdict"], columns["branch"]
    between = np.where(outcome[:-1] == codes.MARGINAL, outcome[1:], outcome[:-1])
    for code, group in groupby(range(len(between)), lambda i: between[i] if branch[i] == branch[i + 1] else -1):
        steps = list(group)
        rows, (colour, dashes) = slice(steps[0], steps[-1] + 2), _STYLES.get(code, _NEITHER)
        if code >= 0 and np.isfinite(columns[name][rows]).any():
            [line] = plot.plot(key[rows], columns[name][rows], color=colour, linestyle=dashes, linewidth=1.8)
            line.set_zorder(2.5 if dashes == "-" else 2)
            legend[codes.OUTCOMES[code]] = line
    return legend


def _panel(plot: Axes, diagram: Diagram, name: str) -> dict[str, Line2D]:
    """Draw one coordinate against the key, and return the entries of its legend."""
    answer, span, legend = diagram.answer, diagram.span, _branches(plot, diagram, name)
    low, high = sorted((span.low / span.factor, span.high / span.factor))
    logarithmic = low > 0 and high > 1000 * low
    plot.set(xscale="log" if logarithmic else "linear", xlim=(low, high), ylabel=canvas.literal(name))
    plot.set_xlabel(canvas.literal(span.label))
    plot.margins(y=0.1)
    plot.grid(alpha=0.25)
    for point in answer.points:
        x, y, kind = point.at / span.factor, point.equilibrium[answer.coordinates.index(name)], point.bifurcation
        if y is None:
            continue
        marker = _MARKERS.get(kind or "", "X")
        [legend[kind or "unknown"]] = plot.plot(x, y, marker, color="white", markeredgecolor="black", zorder=5)
        if len(answer.points) <= _MOST_LABELS:
            late = x > (np.sqrt(low * high) * (high / low) ** 0.3 if logarithmic else 0.2 * low + 0.8 * high)
            label, offset = f"{kind or 'change'} {figure(x, 4)}", (-6 if late else 6, 7)
            text = plot.annotate(
                label, (x, y), offset, textcoords="offset points", size=8, ha="right" if late else "left"
            )
            text.set_bbox({"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 1})
    return legend


def draw(page: Figure, diagram: Diagram) -> Axes:
    """Draw the whole figure, and return its first panel."""
    names = diagram.shown
    plots, legend = [page.add_subplot(len(names), 1, i + 1) for i in range(len(names))], dict[str, Line2D]()
    for plot, name in zip(plots, names, strict=True):
        legend |= _panel(plot, diagram, name)
        plot.label_outer()
    if legend:
        page.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=4, frameon=False)
    return plots[0]


def plot(diagram: Diagram, axes: Axes | None, name: str | None) -> Axes:
    """Draw one coordinate on the user's axes, or the whole diagram in a new figure of pyplot's."""
    if axes is None and name is None:
        return draw(canvas.shown(diagram.title, diagram.size), diagram)
    axes = axes or canvas.shown(diagram.title, (7.0, 4.8)).add_subplot()
    if legend := _panel(axes, diagram, name or diagram.shown[0]):
        axes.legend(legend.values(), legend.keys(), fontsize="small", framealpha=0.85)
    return axes
