"""Legendre polynomials, for floats and arrays alike."""

from collections.abc import Iterator
from typing import TypeVar

from stabcalc.numerics.arrays import Array

Argument = TypeVar("Argument", float, Array)


def polynomials(x: Argument, count: int) -> Iterator[tuple[Argument | float, Argument | float]]:
    """Pₙ(x) and Pₙ′(x), for n from 0 to count - 1, by Bonnet's recursion."""
    before: Argument | float = 0.0
    value: Argument | float = 1.0
    derivative: Argument | float = 0.0
    for n in range(1, count + 1):
        yield value, derivative
        before, value, derivative = value, ((2 * n - 1) * x * value - (n - 1) * before) / n, x * derivative + n * value
