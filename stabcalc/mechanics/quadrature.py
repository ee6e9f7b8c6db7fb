"""Gauss-Legendre rules."""

from functools import cache

import numpy as np

from stabcalc.mechanics.arrays import Array


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights on (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def panels(edges: Array, count: int) -> tuple[Array, Array]:
    """Nodes and weights for each interval between these edges, a row an interval."""
    nodes, weights = gauss(count)
    widths = np.diff(edges)[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights
