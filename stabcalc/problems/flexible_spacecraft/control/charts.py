"""Bode, Nichols and sensitivity charts of each axis's loop, with the other two closed and the margins marked."""

import math

import numpy as np

from stabcalc.dynamics.loop_margins import Response
from stabcalc.model.case import Case
from stabcalc.model.charts import Curve, Label, Panel
from stabcalc.numerics.arrays import Array
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.control import plant
from stabcalc.problems.flexible_spacecraft.control import quantities as qs
from stabcalc.problems.flexible_spacecraft.control.summary import amount, by_axis, worst_axis
from stabcalc.problems.flexible_spacecraft.parameters import Craft

_Case = Case[Craft, Detail]
_DECIBELS = -60.0, 60.0
_BETWEEN = 8  # points drawn for each interval of the analysis's own grid
_MARKED = {qs.GAIN_MARGIN: "GM", qs.GAIN_REDUCTION_MARGIN: "GRM", qs.PHASE_MARGIN: "PM"}


def _polar(gain: Array) -> tuple[Array, Array]:
    """Return the gain in decibels, and the phase in degrees from −360 to 0."""
    return 20 * np.log10(np.abs(gain)), np.degrees(np.angle(-gain)) - 180


def _unjoined(phase: Array) -> Array:
    """Break a curve where its phase wraps round."""
    return np.where(np.abs(np.diff(phase, prepend=phase[0])) > 180, np.nan, phase)


@np.errstate(all="ignore")
def charts(case: _Case) -> list[Panel]:
    solution, closed = case.assessment.detail.solution, case.assessment.detail.closed
    if not (solution and closed and solution.steady.exists and np.any(closed.response.numerator)):
        return []
    loop, grid, order = (
        plant.loop_of(solution),
        closed.response.frequencies.ravel(),
        np.argsort(case.parameters.axes.order),
    )
    frequencies = np.exp(np.interp(np.arange(_BETWEEN * len(grid)) / _BETWEEN, np.arange(len(grid)), np.log(grid)))
    gains = Response.of(loop, frequencies[None]).gain[0, order]
    decibels, phases = _polar(gains)
    shown = np.flatnonzero(((decibels > _DECIBELS[0]) & (decibels < _DECIBELS[1])).any(axis=0))
    window = slice(shown[0], shown[-1] + 1) if len(shown) > 1 else slice(None)
    hertz, decibels, phases = frequencies[window] / math.tau, decibels[:, window], phases[:, window]
    ends = [hertz[0], hertz[-1]]
    bode, bode_phase = [Curve(ends, [0, 0], style="guide")], [Curve(ends, [-180, -180], style="guide")]
    nichols = [Curve([-180, -180], _DECIBELS, style="guide"), Curve([-360, 0], [0, 0], style="guide")]
    sensitivity = [Curve(ends, [0, 0], style="guide")]
    for i in (i for i in range(3) if np.isfinite(decibels[i]).any()):
        phase = _unjoined(np.where(decibels[i] > _DECIBELS[0], phases[i], np.nan))
        bode.append(Curve(hertz, decibels[i], AXES[i], colour=i))
        bode_phase.append(Curve(hertz, phase, colour=i))
        nichols.append(Curve(phase, decibels[i], colour=i))
        sensitivity.append(Curve(hertz, -_polar(1 + gains[i, window])[0], colour=i))
    labels: tuple[list[Label], ...] = [], [], []
    for quantity, short in _MARKED.items():
        if math.isfinite(value := float(case.readings[quantity])):
            each = by_axis(case, quantity)
            i = worst_axis(case, quantity)
            frequency, text = max(each[i][1], math.tau * hertz[0]), f"{short} {amount(quantity, value)}"
            size, angle = (
                float(part) for part in _polar(Response.of(loop, np.array([[frequency]])).gain[0, order[i], 0])
            )
            on_phase, at = quantity is qs.PHASE_MARGIN, frequency / math.tau
            curves, start, end = (bode_phase, -180.0, angle) if on_phase else (bode, 0.0, size)
            curves += [
                Curve([at, at], [start, end], style="dashed", colour=3),
                Curve([at], [end], style="points", colour=3),
            ]
            nichols += [
                Curve([-180, angle], [0, size], style="dashed", colour=3),
                Curve([angle], [size], style="points", colour=3),
            ]
            labels[on_phase].append(Label(at, end, text))
            labels[2].append(Label(angle, size, text))
    nichols.append(Curve([-180], [0], "critical point", "crosses", colour=4))
    gain, phase_label, frequency_label = "Loop gain (dB)", "Phase (deg)", "Frequency (Hz)"
    return [
        Panel(
            title="Bode chart: gain",
            x_label=frequency_label,
            y_label=gain,
            curves=bode,
            labels=labels[0],
            log_x=True,
            y_range=_DECIBELS,
        ),
        Panel(
            title="Bode chart: phase",
            x_label=frequency_label,
            y_label=phase_label,
            curves=bode_phase,
            labels=labels[1],
            log_x=True,
            y_range=(-360, 0),
        ),
        Panel(
            title="Nichols chart",
            x_label=phase_label,
            y_label=gain,
            curves=nichols,
            labels=labels[2],
            x_range=(-360, 0),
            y_range=(-45, 45),
        ),
        Panel(
            title="Sensitivity",
            x_label=frequency_label,
            y_label="1 / |1 + L| (dB)",
            curves=sensitivity,
            log_x=True,
            y_range=(-30, 30),
        ),
    ]
