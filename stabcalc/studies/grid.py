"""The points of a sweep."""

import math

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.ranges import Range
from stabcalc.numerics.arrays import Array


class Axis(Struct, frozen=True):
    """The values of one key: the steps of a range, or any that were listed."""

    span: Range
    listed: Array | None = None  # SI

    def at(self, index: Array) -> Array:
        """The values at these positions, in SI."""
        span, intervals = self.span, max(self.span.count - 1, 1)
        if self.listed is not None:
            return np.asarray(self.listed[index])
        if span.log:
            values = span.low * (span.high / span.low) ** (index / intervals)
        else:
            values = span.low + index * ((span.high - span.low) / intervals)
        return np.where(index == intervals, span.high, values)

    @property
    def values(self) -> Array:
        return self.at(np.arange(self.span.count))

    @property
    def extent(self) -> Range:
        """The range from the least value to the greatest."""
        ends = self.at(np.array([0, self.span.count - 1])) if self.listed is None else self.listed
        return structs.replace(self.span, low=float(ends.min()), high=float(ends.max()))

    @property
    def shown(self) -> Array:
        """Every value, in the unit that the range was given in."""
        return self.values / self.span.factor


class Grid(Struct, frozen=True):
    """The Cartesian product of some axes, in which the last key changes fastest."""

    axes: tuple[Axis, ...]

    @property
    def keys(self) -> list[str]:
        return [axis.span.key for axis in self.axes]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.span.count for axis in self.axes)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def columns(self, start: int, stop: int) -> dict[str, Array]:
        indices = np.unravel_index(np.arange(start, stop), self.shape)
        return {axis.span.key: axis.at(index) for axis, index in zip(self.axes, indices, strict=True)}

    def point(self, index: int) -> dict[str, float]:
        return {key: float(column[0]) for key, column in self.columns(index, index + 1).items()}
