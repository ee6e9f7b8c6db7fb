"""Gauss-Legendre rules."""

from functools import cache

import numpy as np

from stabcalc.numerics.arrays import Array


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights on (0, 1), after Golub and Welsch."""
    order = np.arange(1, count)
    x, vectors = np.linalg.eigh(np.diag(order / np.sqrt(4 * order**2 - 1), -1))
    return (x + 1) / 2, vectors[0] ** 2


def panels(edges: Array, count: int) -> tuple[Array, Array]:
    """Nodes and weights for each interval between these edges, a row an interval."""
    nodes, weights = gauss(count)
    widths = np.diff(edges)[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights


@cache
def running_integral(count: int) -> Array:
    """The matrix that takes values at the nodes to their polynomial's integral from 0 to each node."""
    nodes, weights = gauss(count)
    others = np.array([np.delete(nodes, j) for j in range(count)])
    lagrange = ((np.outer(nodes, nodes)[..., None, None] - others) / (nodes[:, None] - others)).prod(axis=-1)
    return np.asarray(nodes[:, None] * (weights @ lagrange))
