"""The equilibria of a search in one or two coordinates, drawn over the potential or the direction field."""

from collections.abc import Sequence

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import rate_of
from stabcalc.dynamics.system import System
from stabcalc.expr.graph import ZERO, Node, substituted
from stabcalc.model import outcomes as codes
from stabcalc.model.charts import Contours, Curve, Panel
from stabcalc.numerics.arrays import Array, norm, stack

_SIDE = 241  # points along each side of the box
_ARROWS = 19


def _background(system: System, coordinates: tuple[Node, ...]) -> tuple[Node, ...]:
    """The effective potential −L(q, 0) of a mechanical system, and otherwise each variable's highest derivative."""
    if mechanics := system.mechanics:
        steady = {rate_of(q): rate for q, rate in mechanics.cyclic.items()}
        return substituted([-mechanics.lagrangian], {v: steady.get(v, ZERO) for v in mechanics.velocities})
    rates = dict(zip(system.states, system.rates, strict=True))
    highest = [rates.get(rate_of(q), rates[q]) for q in coordinates]
    return substituted(highest, dict.fromkeys(system.states[len(coordinates) :], ZERO))


def _markers(x: Array, y: Array, verdicts: Array) -> list[Curve]:
    stable, unstable = codes.is_stable(verdicts), verdicts == codes.UNSTABLE
    other = ~(stable | unstable)
    curves = (
        Curve(x[stable], y[stable], "stable", "points", 0),
        Curve(x[unstable], y[unstable], "unstable", "hollow", 1),
        Curve(x[other], y[other], "marginal", "crosses", 2),
    )
    return [each for each in curves if len(each.x)]


def _directions(instance: Instance, coordinates: tuple[Node, ...], field: tuple[Node, ...], ends: Array) -> Curve:
    """Short arrows of one length, as one line with breaks."""
    share, width = (np.arange(_ARROWS) + 0.5) / _ARROWS, ends[1] - ends[0]
    tail = stack(*np.meshgrid(share, share)).reshape(-1, 2)
    step = instance.at(coordinates, ends[0] + width * tail, field)[0] / width
    step *= 0.6 / _ARROWS / norm(step)[:, None]
    across, head = 0.15 * step[:, ::-1] * [1, -1], tail + step / 2
    strokes = [head - step, head, head - 0.3 * step + across, head * np.nan, head, head - 0.3 * step - across]
    path = ends[0] + width * np.stack([*strokes, head * np.nan], axis=1).reshape(-1, 2)
    return Curve(path[:, 0], path[:, 1], style="guide")


def panels(
    instance: Instance,
    coordinates: tuple[Node, ...],
    labels: Sequence[str],
    ends: Array,
    points: Array,
    verdicts: Array,
) -> list[Panel]:
    """The chart of one design. `ends` has the box's low and high corners as rows, and `points` the equilibria."""
    system = instance.system
    background, axes = _background(system, coordinates), np.linspace(ends[0], ends[1], _SIDE).T
    heights = instance.at(coordinates, points, background)[0][:, 0]
    if len(coordinates) == 1:
        values = instance.at(coordinates, axes.T, background)[0][:, 0]
        name = "effective potential" if system.mechanics else coordinates[0].name + "'" * len(system.states)
        curves = [Curve(axes[0], values, style="guide"), *_markers(points[:, 0], heights, verdicts)]
        return [Panel(title="Equilibria", x_label=labels[0], y_label=name, curves=curves)]
    curves, contours = _markers(points[:, 0], points[:, 1], verdicts), None
    if system.mechanics:
        values = instance.at(coordinates, stack(*np.meshgrid(*axes)), background)[0][..., 0]
        contours = Contours(axes[0], axes[1], values, np.unique(heights[verdicts == codes.UNSTABLE]).tolist())
    else:
        curves.insert(0, _directions(instance, coordinates, background, ends))
    width = ends[1] - ends[0]
    return [
        Panel(
            title="Equilibria and the effective potential" if contours else "Equilibria and the direction field",
            x_label=labels[0],
            y_label=labels[1],
            curves=curves,
            contours=contours,
            equal=bool(width.max() < 2 * width.min()),
            x_range=(ends[0, 0], ends[1, 0]),
            y_range=(ends[0, 1], ends[1, 1]),
        )
    ]
