"""Legendre polynomials, for floats and arrays alike."""

from collections.abc import Iterator
from typing import Any


def polynomials(x: Any, count: int) -> Iterator[tuple[Any, Any]]:
    """Pₙ(x) and Pₙ′(x), for n from 0 to count - 1."""
    before, value, slope = 0.0, 1.0, 0.0
    for n in range(1, count + 1):
        yield value, slope
        before, value, slope = value, ((2 * n - 1) * x * value - (n - 1) * before) / n, x * slope + n * value
