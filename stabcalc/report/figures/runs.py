"""A simulated run: what the model watches, in degrees and real time, with the predicted envelope over it."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from msgspec import Struct

from stabcalc.dynamics.motion import Series
from stabcalc.numerics.arrays import Array
from stabcalc.phrases import figure
from stabcalc.report.figures import canvas
from stabcalc.report.sweep_table import clock, labelled
from stabcalc.result import Result, ShownUnit, Verdict
from stabcalc.studies.integrate import Trajectory
from stabcalc.studies.runs import LARGE, slowest_rate, turn
from stabcalc.studies.simulate import Simulation

_CYCLE = (canvas.BLUE, canvas.ORANGE, canvas.GREEN, canvas.PURPLE, canvas.SKY, canvas.VERMILION)
_MOST_PANELS = 3  # of what is watched
_ANGULAR = {"rad": ShownUnit("deg", math.pi / 180), "rad/s": ShownUnit("deg/s", math.pi / 180)}
_KINDS = {"rad": "Angle", "rad/s": "Rate", "m": "Position", "m/s": "Velocity", "": "Position"}
_SWAMPED = 3  # times a curve's range: a steady value above this would flatten it, and is subtracted
_PERCEPTIBLE = 0.3  # e-folds over the run, below which an envelope is all but level
_SMOOTH = 6  # samples in the fastest period, below which a line between them would mislead


class _Curve(Struct, frozen=True, kw_only=True):
    """One watched series, in the units that are shown."""

    name: str
    label: str
    unit: str
    values: Array
    rest: float  # where the steady motion would draw it


class Portrait:
    """A run, ready to draw."""

    def __init__(self, run: Simulation, result: Result, path: Trajectory) -> None:
        self.run, self.result, self.path = run, result, path
        unit = self._clock()
        self.times, self.time_label = path.times / unit.size, labelled("Time", unit.name)
        self.panels: dict[str, list[_Curve]] = {}
        watch = path.motion.watch
        with np.errstate(all="ignore"):
            steady = watch(np.zeros(1), path.motion.steady[None]) if watch else []
        for series, rest in zip(path.watched(), steady, strict=True):
            self.panels.setdefault(series.unit, []).append(self._curve(series, float(np.nan_to_num(rest.values[0]))))
        named = {curve.name: curve for curves in self.panels.values() for curve in curves}
        self.plane = [named[name] for name in path.motion.path or ()]

    def _clock(self) -> ShownUnit:
        """The unit for the time axis, with its size in the model's unit of time."""
        if not (seconds := self.result.time_unit):
            return ShownUnit("radians of the orbit", 1.0)
        unit = clock(self.path.duration * seconds)
        return ShownUnit(unit.name, unit.size / seconds)

    def _curve(self, series: Series, rest: float) -> _Curve:
        unit = (self.result.display.units | _ANGULAR).get(series.unit, ShownUnit(series.unit, 1.0))
        values, rest, label = series.values / unit.size, rest / unit.size, series.title
        if abs(rest) > _SWAMPED * np.ptp(values):
            values, rest, label = values - rest, 0.0, f"{label} {'−' if rest > 0 else '+'} {figure(abs(rest), 6)}"
        return _Curve(name=series.name, label=canvas.literal(label), unit=unit.name, values=values, rest=rest)

    @property
    def rate(self) -> float | None:
        """The predicted growth rate, where the linear prediction is about this run."""
        run = self.run
        decided = run.verdict.strength or run.verdict is Verdict.UNSTABLE
        small = run.kick is not None and run.kick < LARGE
        return run.predicted_growth_rate if decided and small and not self.path.motion.omitted else None

    def envelope(self, size: Array) -> Array | None:
        """The predicted rate, at the height that just covers a size where the slowest-decaying mode leads.

        That is the last half of the linear stretch; or for a level envelope, the first periods of the slowest mode.
        """
        if self.rate is None or len(size) < 2:
            return None
        times, deviation = self.path.times, self.path.deviation
        if abs(self.rate) * times[-1] > _PERCEPTIBLE:
            end = max(int(np.searchsorted(np.maximum.accumulate(deviation), max(LARGE / 10, 10 * deviation[0]))), 2)
            window = slice(end // 2, end)
        elif self.run.resonance:
            window = slice(int(np.searchsorted(times, 6 * math.pi / slowest_rate(self.result, self.path.motion))))
        else:
            window = slice(None)
        growth = np.exp(np.clip(self.rate * (times - times[window][-1]), -200, 200))
        envelope: Array = growth * (size[window] / growth[window]).max()
        return envelope

    @property
    def is_smooth(self) -> bool:
        return _SMOOTH * self.path.step <= turn(self.path.motion)

    @property
    def title(self) -> str:
        return canvas.title(self.result.name, self.result.problem, self.result.model)

    @property
    def rows(self) -> int:
        return min(len(self.panels), _MOST_PANELS) + 1

    @property
    def size(self) -> canvas.Size:
        return (11.5 if self.plane else 8.0, max(2.2 * self.rows + 0.8, 4.5))


def _curves(plot: Axes, portrait: Portrait, unit: str) -> None:
    curves = portrait.panels[unit]
    for index, curve in enumerate(curves):
        plot.plot(portrait.times, curve.values, color=_CYCLE[index % len(_CYCLE)], linewidth=0.9, label=curve.label)
    plot.set_ylabel(labelled(curves[0].label if len(curves) == 1 else _KINDS.get(unit, "Value"), curves[0].unit))


def _predicted(plot: Axes, times: Array, *lines: Array) -> None:
    """Draw the envelope. It may run off the panel, which keeps the limits that suit the motion."""
    limits = plot.get_ylim()
    for index, line in enumerate(lines):
        plot.plot(
            times, line, color="black", linewidth=1, linestyle="--", label=None if index else "predicted envelope"
        )
    plot.set_ylim(limits)


def _disturbance(plot: Axes, portrait: Portrait) -> None:
    """Draw the first unit's curves, and the envelope of the widest unless a forced motion is mixed in."""
    unit, curves = next(iter(portrait.panels.items()))
    _curves(plot, portrait, unit)
    widest = max(curves, key=lambda curve: float(np.abs(curve.values - curve.rest).max()))
    excursion = widest.values - widest.rest
    # Include the steady value, or a constant nutation would be magnified until its ripple filled the panel.
    plot.update_datalim([(0, widest.rest)])
    plot.autoscale_view()
    if not portrait.path.motion.period and (envelope := portrait.envelope(np.abs(excursion))) is not None:
        sides = [side for side in (1, -1) if (side * excursion).max() > np.abs(excursion).max() / 10]
        _predicted(plot, portrait.times, *(widest.rest + side * envelope for side in sides))


def _deviation(plot: Axes, portrait: Portrait) -> None:
    deviation = portrait.path.deviation
    plot.plot(portrait.times, deviation, color=canvas.BLUE, linewidth=0.9, label="full nonlinear motion")
    plot.set(ylabel="Norm of the deviation", yscale="log")
    plot.set_ylim(deviation[deviation > 0].min(initial=deviation.max()) / 2, deviation.max() * 2)
    if (envelope := portrait.envelope(deviation)) is not None:
        _predicted(plot, portrait.times, envelope)


def _plane(plot: Axes, portrait: Portrait) -> None:
    across, up = portrait.plane
    plot.plot(
        across.values, up.values, "-" if portrait.is_smooth else ".", color=canvas.BLUE, linewidth=0.6, markersize=1.5
    )
    plot.plot(across.values[0], up.values[0], "o", color=canvas.ORANGE, label="start")
    if not portrait.path.motion.period:
        plot.plot(across.rest, up.rest, "+", color="black", markersize=11, label="steady motion")
    plot.set(xlabel=labelled(across.label, across.unit), ylabel=labelled(up.label, up.unit))
    if across.unit == up.unit:
        plot.set_aspect("equal", adjustable="datalim")


def _finish(plot: Axes) -> None:
    plot.grid(alpha=0.3)
    if len(plot.get_legend_handles_labels()[0]) > 1:
        plot.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, frameon=False, fontsize="small", borderaxespad=0)


def _draw_on(plot: Axes, portrait: Portrait) -> Axes:
    """Draw the most informative panel alone."""
    (_disturbance if portrait.panels else _deviation)(plot, portrait)
    plot.set_xlabel(portrait.time_label)
    _finish(plot)
    return plot


def draw(page: Figure, portrait: Portrait) -> Axes:
    """A panel for each unit, the deviation on a log scale, and any path beside them. Returns the first panel."""
    cells = page.add_gridspec(portrait.rows, 2 if portrait.plane else 1, width_ratios=[4, 3] if portrait.plane else [1])
    first = page.add_subplot(cells[0, 0])
    plots = [first, *(page.add_subplot(cells[row, 0], sharex=first) for row in range(1, portrait.rows))]
    if portrait.panels:
        _disturbance(first, portrait)
    for plot, unit in zip(plots[1:-1], list(portrait.panels)[1:], strict=False):
        _curves(plot, portrait, unit)
    _deviation(plots[-1], portrait)
    for plot in plots[:-1]:
        plot.tick_params(labelbottom=False)
    plots[-1].set_xlabel(portrait.time_label)
    if portrait.plane:
        plots.append(page.add_subplot(cells[:, 1]))
        _plane(plots[-1], portrait)
    for plot in plots:
        _finish(plot)
    return first


def plot(portrait: Portrait, axes: Axes | None) -> Axes:
    """Draw the run on the user's axes, or in a new figure of pyplot's."""
    return _draw_on(axes, portrait) if axes else draw(canvas.shown(portrait.title, portrait.size), portrait)
