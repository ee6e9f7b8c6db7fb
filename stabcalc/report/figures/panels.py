"""Drawing the charts that a model describes."""

import numpy as np
from matplotlib.axes import Axes

from stabcalc.model.charts import Contours, Curve, Panel
from stabcalc.report.figures.canvas import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION, literal

PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "black")
_LEVELS = 24
_MARKERS = {"points": "o", "hollow": "o", "crosses": "x"}


def _contours(contours: Contours, axes: Axes) -> None:
    z = np.ma.masked_invalid(contours.z)
    if z.count() and np.ptp(z.compressed()) > 0:
        quantiles = np.quantile(z.compressed(), np.linspace(0, 1, _LEVELS + 2)[1:-1])
        levels = np.unique([*quantiles, *contours.levels])
        axes.contour(contours.x, contours.y, z, levels, colors="0.7", linewidths=0.6, linestyles="solid")


def _curve(curve: Curve, place: int, axes: Axes) -> None:
    colour = (
        "0.5" if curve.style == "guide" else PALETTE[(place if curve.colour is None else curve.colour) % len(PALETTE)]
    )
    axes.plot(
        curve.x,
        curve.y,
        color=colour,
        label=literal(curve.label).lstrip("_") or None,
        linestyle="" if curve.style in _MARKERS else "--" if curve.style == "dashed" else "-",
        linewidth=0.7 if curve.style == "guide" else 1.4,
        marker=_MARKERS.get(curve.style, ""),
        markerfacecolor="white" if curve.style == "hollow" else colour,
    )


def draw_panel(panel: Panel, axes: Axes) -> None:
    axes.set_title(literal(panel.title), size=10, loc="left")
    axes.set(xlabel=literal(panel.x_label), ylabel=literal(panel.y_label))
    axes.set(xscale="log" if panel.log_x else "linear", yscale="log" if panel.log_y else "linear")
    if panel.contours is None:
        axes.grid(color="0.92")
    else:
        _contours(panel.contours, axes)
    for low, high in panel.shaded:
        axes.axvspan(low, high, color="black", alpha=0.07, linewidth=0)
    for place, curve in enumerate(sorted(panel.curves, key=lambda curve: curve.style == "guide")):
        _curve(curve, place, axes)
    if panel.x_range:
        axes.set_xlim(panel.x_range)
    if panel.y_range:
        axes.set_ylim(panel.y_range)
    if panel.equal:
        axes.set_aspect("equal", adjustable="box" if panel.x_range or panel.contours else "datalim")
    axes.autoscale_view()
    for label in panel.labels:
        side = -1 if (axes.transScale + axes.transLimits).transform((label.x, label.y))[0] > 0.7 else 1
        box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
        axes.annotate(
            literal(label.text),
            (label.x, label.y),
            xytext=(6 * side, 6),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            size=8,
            bbox=box,
        ).set_in_layout(False)
    if any(curve.label for curve in panel.curves):
        axes.legend(fontsize=8, framealpha=0.8)
