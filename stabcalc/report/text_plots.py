"""A stability map and a curve, drawn in characters."""

import numpy as np
from rich.text import Text

from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array
from stabcalc.phrases import figure
from stabcalc.report.terminal import Parts, colour, styled
from stabcalc.studies.grid import Axis, Grid

COLUMNS, ROWS, SLICES = 64, 20, 3
_CURVE_ROWS = 12
_WIDEST_CELL = 8  # characters
# From the least alarming to the most. A character that covers several cells shows the last of them, so that a thin
# unstable band stays visible.
MARKS = {
    codes.INVALID: " ",
    codes.ASYMPTOTICALLY_STABLE: "@",
    codes.STABLE: "#",
    codes.LINEARLY_STABLE: "+",
    codes.MARGINAL: "=",
    codes.UNDECIDED: "?",
    codes.NO_EQUILIBRIUM: "-",
    codes.UNSTABLE: ".",
    codes.FAILED: "!",
}
_BY_ALARM = np.array(list(MARKS), dtype=np.int8)
_ALARM = np.argsort(_BY_ALARM).astype(np.int8)  # of each code


def slices(count: int, most: int) -> list[int]:
    return sorted(set(np.linspace(0, count - 1, most).round().astype(int).tolist()))


def shown(axis: Axis, index: int) -> str:
    return figure(axis.at(np.array(index)) / axis.span.factor, 4)


def ends(axis: Axis) -> tuple[str, str]:
    return shown(axis, 0), shown(axis, axis.span.count - 1)


def caption(axis: Axis) -> str:
    return f"{axis.span.label}, log" if axis.span.log else axis.span.label


def _shrunk(values: Array, most: int, choose: np.ufunc, axis: int = 0) -> Array:
    """Reduce an axis to at most `most` entries, each chosen from those that it covers."""
    count = values.shape[axis]
    return choose.reduceat(values, np.arange(most) * count // most, axis=axis) if count > most else values


def _across(values: Array, choose: np.ufunc) -> Array:
    """Shrink or stretch the first axis to fit the width of the page."""
    return np.repeat(_shrunk(values, COLUMNS, choose), np.clip(COLUMNS // len(values), 1, _WIDEST_CELL), axis=0)


def _frame(rows: list[Text], heights: tuple[str, str], widths: tuple[str, str], below: str) -> Parts:
    """Rows of characters from the top down, with the first and the last value of each axis."""
    width = len(rows[0])
    margins = [heights[1], *[""] * (len(rows) - 2), heights[0]][: len(rows)]
    lines = [styled(f"{label:>11} |") + row for label, row in zip(margins, rows, strict=True)]
    scale = f"{widths[0]} {widths[1]:>{max(width - len(widths[0]) - 1, 0)}}"
    return [*lines, " " * 12 + "+" + "-" * width, " " * 13 + scale, styled(" " * 13 + below.center(width))]


def _panel(outcomes: Array, across: Axis, up: Axis | None) -> Parts:
    cells = _BY_ALARM[_shrunk(_across(_ALARM[outcomes], np.maximum), ROWS, np.maximum, axis=1)]
    rows = [Text.assemble(*((MARKS[code], colour(codes.OUTCOMES[code])) for code in row)) for row in cells.T[::-1]]
    above: Parts = [styled(caption(up))] if up else []
    return [*above, *_frame(rows, ends(up) if up else ("", ""), ends(across), caption(across)), ""]


def verdict_map(grid: Grid, outcomes: Array) -> Parts:
    across, *others = grid.axes
    cube, parts = outcomes.reshape((*grid.shape, 1, 1)[:3]), Parts()
    for index in slices(cube.shape[2], SLICES):
        parts += [
            styled(f"{depth.span.name} = {shown(depth, index)} {depth.span.unit}", "bold") for depth in others[1:]
        ]
        parts += _panel(cube[..., index], across, others[0] if others else None)
    return parts


def map_notes(grid: Grid) -> list[str]:
    columns, rows, layers = (*grid.shape, 1, 1)[:3]
    notes = {
        "Where a character covers several points, it shows the worst.": columns > COLUMNS or rows > ROWS,
        f"{SLICES} of the {layers} slices are drawn; the counts cover all.": layers > SLICES,
    }
    return [note for note, applies in notes.items() if applies]


def _stars(values: Array, bottom: float, top: float) -> list[Text]:
    """Draw a curve as rows of stars, in which each column covers the range of the values in it."""
    low, high = (
        np.clip(np.floor((_across(values, choose) - bottom) / (top - bottom) * _CURVE_ROWS), 0, _CURVE_ROWS - 1)
        for choose in (np.fmin, np.fmax)
    )
    return [Text("".join(np.where((low <= row) & (row <= high), "*", " "))) for row in reversed(range(_CURVE_ROWS))]


def curve(values: Array, above: str, widths: tuple[str, str], below: str) -> Parts:
    """Draw a curve in characters, or nothing if it is constant. NaN leaves a blank."""
    bottom, top = np.fmin.reduce(values), np.fmax.reduce(values)
    if not bottom < top:
        return []
    return [styled(above), *_frame(_stars(values, bottom, top), (figure(bottom), figure(top)), widths, below)]


def log_curve(values: Array, above: str, widths: tuple[str, str], below: str) -> Parts:
    """Draw a curve on a logarithmic scale between whole decades, leaving out dips that fall within a column."""
    logs = np.log10(np.where(values > 0, values, np.nan))
    peaks = _across(logs, np.fmax)
    top = np.ceil(np.fmax.reduce(peaks))
    if len(logs) < 2 or not np.isfinite(top):
        return []
    bottom = min(np.floor(np.fmin.reduce(peaks)), top - 1)
    heights = (f"1e{bottom + 0.0:.0f}", f"1e{top + 0.0:.0f}")
    return [styled(f"{above}, log"), *_frame(_stars(logs, bottom, top), heights, widths, below)]
