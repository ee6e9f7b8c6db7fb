"""The charts that a model adds to a query's figure, as data. The report draws them, so a model loads no matplotlib."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from stabcalc.numerics.arrays import Array


class Curve(Struct, frozen=True):
    """A line or a set of points. NaN breaks a line."""

    x: Array | Sequence[float]
    y: Array | Sequence[float]
    label: str = ""  # for the legend, which leaves out a curve with none
    # A guide is a thin grey line, such as the unit circle. Hollow points suit what is unstable.
    style: Literal["solid", "dashed", "guide", "points", "hollow", "crosses"] = "solid"
    colour: int | None = None  # a place in the palette. By default each curve of a panel takes the next


class Label(Struct, frozen=True):
    x: float
    y: float
    text: str


class Contours(Struct, frozen=True):
    x: Array
    y: Array
    z: Array  # (len(y), len(x)). The levels are its quantiles, so a pole does not take them all
    levels: Sequence[float] = ()  # further ones, such as those through the saddles


class Panel(Struct, frozen=True, kw_only=True):
    """One pair of axes. Its numbers are in the units that its axis labels name."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    labels: Sequence[Label] = ()
    contours: Contours | None = None
    shaded: Sequence[tuple[float, float]] = ()  # ranges of x, such as an eclipse
    log_x: bool = False
    log_y: bool = False
    equal: bool = False  # whether both axes have one scale
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
