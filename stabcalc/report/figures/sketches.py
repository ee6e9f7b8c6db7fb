"""A design's parts, to scale, seen along each body axis."""

from collections import defaultdict
from string import ascii_uppercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from stabcalc.model.sketch import Shape, Sketch
from stabcalc.numerics.arrays import Array
from stabcalc.report.figures.canvas import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION
from stabcalc.report.terminal import printable

VIEWS = ((0, 1), (0, 2), (1, 2))  # the axes across and up
_COLOURS = ("black", BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY)
_CLOSE_UP = 6  # rods so many times longer than the body would hide its parts
_ARROW = 0.3  # its length, as a share of the view's reach
_KEY_ROWS, _KEY_LETTERS = 22, 36


def _labels(sketch: Sketch) -> list[str]:
    """A shape's number is the place of its label here, from 1."""
    return list(dict.fromkeys(shape.label for shape in sketch.shapes))


def _mark(number: int) -> str:
    """Return the letter that marks a shape. A number would be mistaken for a position in `parts`."""
    return ascii_uppercase[(number - 1) % 26] + "'" * ((number - 1) // 26)


def _colour(number: int) -> str:
    return _COLOURS[(number - 1) % len(_COLOURS)]


def reaches(sketch: Sketch) -> list[float]:
    """Return the half-width of each view: of the whole craft, and of the body alone if it would be too small."""
    body = max((max(map(abs, shape.at)) + shape.radius for shape in sketch.shapes), default=0.0)
    whole = max([body, *(max(map(abs, shape.to)) for shape in sketch.shapes if shape.form == "rod" and shape.to)])
    return [1.25 * whole, 1.5 * body] if 0 < _CLOSE_UP * body < whole else [1.25 * whole or 1.0]


def _far_end(shape: Shape, half_width: float) -> Array:
    at, to = np.array(shape.at), np.array(shape.to or shape.at)
    if shape.form == "arrow":
        return np.asarray(at + _ARROW * half_width * to / (np.linalg.norm(to) or 1.0))
    return to


def _draw_shape(axes: Axes, shape: Shape, start: Array, end: Array, colour: str) -> None:
    if shape.form == "sphere":
        axes.add_patch(Circle((start[0], start[1]), shape.radius, facecolor=colour, edgecolor=colour, alpha=0.3))
    if shape.form == "rod":
        axes.plot([start[0], end[0]], [start[1], end[1]], color=colour, linewidth=1.6)
    if shape.form == "arrow" and np.any(start != end):
        style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (end[0], end[1]), (start[0], start[1]), arrowprops=style, annotation_clip=False)
    axes.plot(*start, marker="o", markersize=6 if shape.form == "point" else 3, color=colour)


def _last_seen(start: Array, end: Array, half_width: float) -> Array:
    """Return the end of a rod, or the point at which it leaves the view."""
    step, edge = end - start, 0.85 * half_width
    shares = [(np.copysign(edge, along) - at) / along for at, along in zip(start, step, strict=True) if along]
    return np.asarray(start + step * np.clip(min(shares, default=0.0), 0, 1))


def draw_view(sketch: Sketch, view: tuple[int, int], half_width: float, axes: Axes) -> None:
    labels, plane = _labels(sketch), list(view)
    clusters: dict[tuple[int, ...], list[tuple[int, Array]]] = defaultdict(list)  # numbers that would overprint
    for shape in sketch.shapes:
        number, start, end = (
            labels.index(shape.label) + 1,
            np.array(shape.at)[plane],
            _far_end(shape, half_width)[plane],
        )
        _draw_shape(axes, shape, start, end, _colour(number))
        place = _last_seen(start, end, half_width)
        clusters[tuple(np.round(7 * place / half_width).astype(int))].append((number, place))
    for cluster in clusters.values():
        numbers, place = list(dict.fromkeys(number for number, _ in cluster)), cluster[0][1]
        text = ",".join(map(_mark, numbers[:5])) + (",..." if len(numbers) > 5 else "")
        axes.annotate(text, (place[0], place[1]), (3, 4), textcoords="offset points", size=8).set_in_layout(False)
    across, up = (f"{sketch.axes[axis]} (m)" for axis in view)
    axes.set(xlim=(-half_width, half_width), ylim=(-half_width, half_width), aspect="equal", xlabel=across, ylabel=up)
    axes.grid(alpha=0.25)


def draw_key(sketch: Sketch, axes: Axes) -> None:
    labels = _labels(sketch)
    columns = -(-len(labels) // _KEY_ROWS)
    rows, letters = max(-(-len(labels) // max(columns, 1)), 14), _KEY_LETTERS // max(columns, 1)
    for index, label in enumerate(labels):
        words = f"{_mark(index + 1)}  {printable(label)}"
        axes.text(
            index // rows / columns,
            1 - index % rows / rows,
            words if len(words) <= letters else words[: letters - 3] + "...",
            color=_colour(index + 1),
            size=9,
            va="top",
            parse_math=False,
        )
    axes.set_axis_off()
