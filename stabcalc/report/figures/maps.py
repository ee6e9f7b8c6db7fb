"""A sweep: a curve along one key, a map of two, or slices of three. It shows the first quantity, or the verdict."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from msgspec import Struct

from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import figure
from stabcalc.report.amounts import familiar
from stabcalc.report.figures import canvas
from stabcalc.report.sweep_table import drawable, labelled, own_units, shown_unit, wants_log
from stabcalc.report.text_plots import slices
from stabcalc.studies.grid import Axis
from stabcalc.studies.sweep import Tally

MOST_PANELS = 6
_MOST_EDGES = 200  # marked along a curve
_WIDE_MARGIN = 20  # past which a linear scale would hide the zero
_FEW_DECADES = 1e3  # a logarithmic scale that spans less is marked 10, 20, 50, in plain numbers
_OUTLIERS = 2  # percent of the cells at each end, left out of the colours' range: a time constant has poles
_COLOURS = {
    codes.ASYMPTOTICALLY_STABLE: canvas.GREEN,
    codes.STABLE: canvas.BLUE,
    codes.LINEARLY_STABLE: canvas.SKY,
    codes.MARGINAL: canvas.YELLOW,
    codes.UNSTABLE: canvas.ORANGE,
    codes.NO_EQUILIBRIUM: "#999999",
    codes.UNDECIDED: canvas.PURPLE,
    codes.INVALID: "#F2F2F2",
    codes.FAILED: "#000000",
}
_NO_VALUE, _HATCH = "#E0E0E0", "///"
_PALE = 0.3  # the opacity of the verdicts behind a quantity's curve


class _DrawnAxis(Struct, frozen=True, kw_only=True):
    """An axis as it is drawn: rising, and in the user's unit."""

    key: str
    unit: str
    values: Array
    log: bool

    @property
    def edges(self) -> Array:
        """The edges of the cells, which lie halfway between the values."""
        x = self.values
        if len(x) == 1:
            return np.asarray(x[0] + np.array([-1, 1]) * (abs(x[0]) / 100 or 0.5))
        middles = np.sign(x[1:]) * np.sqrt(x[:-1] * x[1:]) if self.log else (x[:-1] + x[1:]) / 2
        return np.concatenate([x[:1], middles, x[-1:]])

    def covers(self, value: float) -> bool:
        return bool(self.edges[0] <= value <= self.edges[-1])

    def nearest(self, value: float) -> int:
        return int(np.abs(self.values - value).argmin())


class _Marker(Struct, frozen=True, kw_only=True):
    label: str
    shape: str  # in matplotlib's code
    at: tuple[float, ...]  # on each ruler

    def line(self, x: list[float], y: list[float]) -> Line2D:
        size = 15 if self.shape == "*" else 9
        line = Line2D(x, y, marker=self.shape, markersize=size, color="white", markeredgecolor="black", linestyle="")
        line.set(label=self.label, clip_on=False, zorder=5)
        return line


class Chart:
    """The data of a sweep's figure. Its arrays have three axes, however many keys were varied."""

    def __init__(self, tally: Tally) -> None:
        """The tally must have kept the verdicts, the margins and the first quantity."""
        sweep = self._sweep = tally.sweep
        self.quantity = sweep.quantities[0] if sweep.quantities else None
        self._units = own_units(tally)
        self.drawn_axes = [_drawn_axis(axis) for axis in sweep.grid.axes]
        rising, shape = np.ix_(*(np.argsort(axis.values) for axis in sweep.grid.axes)), (*sweep.grid.shape, 1, 1)[:3]
        kept = {name: column[rising].reshape(shape) for name, column in tally.kept.items()}
        self.outcomes, self.margin = kept["verdict"], kept["margin"]
        self.values, self.label = self.margin, "margin"
        if self.quantity:
            unit = shown_unit(self.quantity, kept[self.quantity.name], self._units)
            self.values, self.label = (
                drawable(kept[self.quantity.name]) / unit.size,
                labelled(self.quantity.title, unit.name),
            )
        self.markers = self._best(tally) + self._own()
        self.layers = self._layers()

    def _marker(self, label: str, shape: str, values: dict[str, float]) -> _Marker:
        at = tuple(values[axis.span.key] / axis.span.factor for axis in self._sweep.grid.axes)
        return _Marker(label=label, shape=shape, at=at)

    def _own(self) -> list[_Marker]:
        label = "this design (nearest slice)" if len(self.drawn_axes) == 3 else "this design"
        own = self._marker(label, "*", {key: self._sweep.design.nominal(key) for key in self._sweep.grid.keys})
        return [own] if all(axis.covers(x) for axis, x in zip(self.drawn_axes, own.at, strict=True)) else []

    def _best(self, tally: Tally) -> list[_Marker]:
        if not self.quantity or not (best := tally.counts().best[self.quantity.name]):
            return []
        among, unit = " among stable" if best.among == "stable" else "", self.quantity.unit
        ends = (("greatest", "^", best.greatest), ("least", "v", best.least))
        return [
            self._marker(f"{end}{among}: {familiar(p.value, unit, self._units, 3)}", shape, p.values)
            for end, shape, p in ends
        ]

    def layer_of(self, marker: _Marker) -> int:
        return self.drawn_axes[2].nearest(marker.at[2]) if len(self.drawn_axes) == 3 else 0

    def _layers(self) -> list[int]:
        """Evenly spaced slices, moved so that each marker's own is among them."""
        marked = {self.layer_of(marker) for marker in self.markers}
        spare = set(slices(self.outcomes.shape[2], MOST_PANELS)) - marked
        while len(spare | marked) > MOST_PANELS:
            spare.remove(min(spare, key=lambda layer: min(abs(layer - other) for other in marked)))
        return sorted(spare | marked)

    @property
    def title(self) -> str:
        design = self._sweep.design
        return canvas.title(design.name, design.problem, design.model)

    @property
    def layout(self) -> tuple[int, int]:
        columns = 2 if len(self.layers) == 4 else min(len(self.layers), 3)
        return -(-len(self.layers) // columns), columns

    @property
    def size(self) -> canvas.Size:
        rows, columns = self.layout
        return (7.0, 5.8) if len(self.layers) == 1 else (3.6 * columns + 0.6, 3.2 * rows + 1)

    @property
    def is_coloured_by_quantity(self) -> bool:
        return self.quantity is not None and len(self.drawn_axes) > 1


def _drawn_axis(axis: Axis) -> _DrawnAxis:
    return _DrawnAxis(key=axis.span.name, unit=axis.span.unit, values=np.sort(axis.shown), log=axis.span.log)


def _format_axis(plot: Axes, side: str, axis: _DrawnAxis) -> None:
    scale = plot.set_xscale if side == "x" else plot.set_yscale
    if axis.log and axis.values[0] > 0:
        scale("log")
    elif axis.log:
        scale("symlog", linthresh=np.abs(axis.values).min())
    plot.set(**{f"{side}label": canvas.literal(labelled(axis.key, axis.unit)), f"{side}lim": axis.edges[[0, -1]]})


def _verdicts(plot: Axes, across: Array, up: Array, outcomes: Array, opacity: float = 1.0) -> None:
    colours = ListedColormap([_COLOURS[code] for code in range(len(_COLOURS))])
    steps = Normalize(-0.5, len(_COLOURS) - 0.5)
    plot.pcolormesh(across, up, outcomes.T, cmap=colours, norm=steps, rasterized=True, alpha=opacity, zorder=0)


def _curve(plot: Axes, chart: Chart) -> None:
    [axis], outcomes, values = chart.drawn_axes, chart.outcomes[:, 0, 0], chart.values[:, 0, 0]
    plot.plot(axis.values, values, color="black")
    if chart.quantity is None:
        plot.axhline(0, color="black", linewidth=0.6)
        if np.fmax.reduce(np.abs(values)) > _WIDE_MARGIN:
            plot.set_yscale("symlog", linthresh=1)
    elif wants_log(values):
        plot.set_yscale("log")
    limits = plot.get_ylim()
    _verdicts(plot, axis.edges, np.array(limits), outcomes[:, None], _PALE if chart.quantity else 1.0)
    for edge in axis.edges[1:-1][np.diff(codes.is_stable(outcomes))][:_MOST_EDGES]:
        plot.axvline(edge, color="black", linewidth=0.8)
    plot.set(ylabel=chart.label, ylim=limits)
    for marker in chart.markers:
        if np.isfinite(height := values[axis.nearest(marker.at[0])]):
            plot.add_line(marker.line([marker.at[0]], [height]))


def _colour_scale(values: Array) -> ScalarMappable:
    finite = values[np.isfinite(values)]
    low, high = np.percentile(finite, [_OUTLIERS, 100 - _OUTLIERS]) if len(finite) else (0.0, 1.0)
    if (len(finite) and (high - low) > np.ptp(finite) / 2) or (low == high and len(finite)):  # there is no pole to hide
        low, high = finite.min(), finite.max()
    if low < 0 < high:
        return ScalarMappable(TwoSlopeNorm(0, low, high), "RdBu_r")
    return ScalarMappable(
        (LogNorm if wants_log(finite if len(finite) else np.ones(1)) else Normalize)(low, high), "viridis"
    )


def _side(outcomes: Array, margin: Array) -> Array:
    """Return a field that is positive where the design is stable, and whose zero contour is the boundary."""
    size = np.clip(np.nan_to_num(np.abs(margin), nan=1.0), MARGIN_TOLERANCE, 1)
    return np.ma.masked_where(~codes.is_verdict(outcomes), np.where(codes.is_stable(outcomes), size, -size))


def _map(plot: Axes, chart: Chart, layer: int, scale: ScalarMappable) -> None:
    (across, up), outcomes = chart.drawn_axes[:2], chart.outcomes[..., layer]
    side = _side(outcomes, chart.margin[..., layer]).T
    if chart.quantity:
        plot.set_facecolor(_NO_VALUE)
        values = chart.values[..., layer].T
        plot.pcolormesh(across.edges, up.edges, values, cmap=scale.cmap, rasterized=True).set_norm(scale.norm)
    else:
        _verdicts(plot, across.edges, up.edges, outcomes)
    if min(side.shape) > 1 and np.ma.any(side < 0):
        if chart.quantity:
            hatched = plot.contourf(across.values, up.values, side, levels=[-2, 0], colors="none", hatches=[_HATCH])
            hatched.set(edgecolor="#888888", linewidth=0)
        if np.ma.any(side > 0):
            for colour, width in (("white", 2.6), ("black", 1.2)) if chart.quantity else (("black", 1),):
                plot.contour(across.values, up.values, side, levels=[0], colors=colour, linewidths=width)
    for marker in chart.markers:
        if chart.layer_of(marker) == layer:
            plot.add_line(marker.line([marker.at[0]], [marker.at[1]]))
    _format_axis(plot, "y", up)


def _panel(plot: Axes, chart: Chart, layer: int, scale: ScalarMappable) -> None:
    if len(chart.drawn_axes) == 1:
        _curve(plot, chart)
    else:
        _map(plot, chart, layer, scale)
    _format_axis(plot, "x", chart.drawn_axes[0])
    for depth in chart.drawn_axes[2:]:
        plot.set_title(canvas.literal(f"{depth.key} = {figure(depth.values[layer], 4)} {depth.unit}"), size=10)


def _legend(chart: Chart, layers: list[int]) -> list[Artist]:
    outcomes = chart.outcomes[..., layers]
    stable = codes.is_stable(outcomes)
    failing = codes.is_verdict(outcomes) & ~stable
    keys: list[Artist] = []
    if not chart.is_coloured_by_quantity:
        opacity = _PALE if chart.quantity else 1.0
        for code in np.unique(outcomes):
            keys.append(Patch(facecolor=(_COLOURS[code], opacity), edgecolor="grey", label=codes.OUTCOMES[code]))
    else:
        if failing.any():
            keys.append(Patch(facecolor="white", edgecolor="#888888", hatch=_HATCH, label="not stable"))
        if np.isnan(chart.values[..., layers]).any():
            keys.append(Patch(facecolor=_NO_VALUE, edgecolor="grey", label="no value"))
    if stable.any() and failing.any():
        keys.append(Line2D([], [], color="black", linewidth=1, label="stability boundary"))
    return keys + [marker.line([], []) for marker in chart.markers if chart.layer_of(marker) in layers]


def _colour_bar(plots: list[Axes], chart: Chart, scale: ScalarMappable) -> None:
    if chart.is_coloured_by_quantity and np.isfinite(chart.values).any():
        low, high = scale.get_clim()
        beyond = bool(np.nanmin(chart.values) < low), bool(np.nanmax(chart.values) > high)
        extend = {(False, False): "neither", (True, False): "min", (False, True): "max", (True, True): "both"}[beyond]
        bar = plots[0].figure.colorbar(scale, ax=plots, label=chart.label, extend=extend)
        if isinstance(scale.norm, LogNorm) and 10 < high / low < _FEW_DECADES:
            bar.locator, bar.formatter = LogLocator(subs=(1, 2, 5)), StrMethodFormatter("{x:g}")
            bar.ax.yaxis.set_minor_formatter(NullFormatter())


def draw(page: Figure, chart: Chart) -> Axes:
    """Draw the whole figure, and return its first panel."""
    plots = [page.add_subplot(*chart.layout, place + 1) for place in range(len(chart.layers))]
    scale = _colour_scale(chart.values)
    for plot, layer in zip(plots, chart.layers, strict=True):
        _panel(plot, chart, layer, scale)
    _colour_bar(plots, chart, scale)
    page.legend(handles=_legend(chart, chart.layers), loc="outside lower center", ncols=3, frameon=False)
    return plots[0]


def _draw_on(plot: Axes, chart: Chart) -> Axes:
    """Draw one panel. Of three keys it shows the slice of the file's design, or of the least value, or the first."""
    layer, scale = chart.layer_of(chart.markers[-1]) if chart.markers else 0, _colour_scale(chart.values)
    _panel(plot, chart, layer, scale)
    _colour_bar([plot], chart, scale)
    plot.legend(handles=_legend(chart, [layer]), loc="best", fontsize="small", framealpha=0.85)
    return plot


def plot(chart: Chart, axes: Axes | None) -> Axes:
    """Draw the chart on the user's axes, or in a new figure of pyplot's."""
    return _draw_on(axes, chart) if axes else draw(canvas.shown(chart.title, chart.size), chart)
