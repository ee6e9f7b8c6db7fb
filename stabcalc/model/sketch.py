"""A design's shape, so that a misplaced part is seen."""

from typing import Literal

from msgspec import Struct

Point = tuple[float, float, float]  # in metres, in the body's axes


class Shape(Struct, frozen=True, kw_only=True):
    label: str
    form: Literal["point", "rod", "sphere", "arrow"]  # an arrow shows an axis, and its length means nothing
    at: Point
    to: Point | None = None  # the far end of a rod, or an arrow's direction
    radius: float = 0.0


class Sketch(Struct, frozen=True, kw_only=True):
    axes: tuple[str, str, str]  # their names
    shapes: tuple[Shape, ...]
