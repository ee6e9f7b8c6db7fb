"""Gauss–Legendre quadrature, and polynomial interpolation."""

from functools import cache

import numpy as np

from stabcalc.numerics.arrays import Array


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights on (0, 1), after Golub and Welsch (Math. Comp. 23, 1969, p. 221)."""
    order = np.arange(1, count)
    x, vectors = np.linalg.eigh(np.diag(order / np.sqrt(4 * order**2 - 1), -1))
    return (x + 1) / 2, vectors[0] ** 2


def panels(edges: Array, count: int) -> tuple[Array, Array]:
    """Nodes and weights for each interval between these edges, a row an interval."""
    nodes, weights = gauss(count)
    widths = np.diff(edges)[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights


def interpolation(nodes: Array, points: Array) -> Array:
    """Lagrange's basis polynomials of the `nodes` at any `points`, on a new last axis."""
    others = np.array([np.delete(nodes, j) for j in range(len(nodes))])
    return np.asarray(((points[..., None, None] - others) / (nodes[:, None] - others)).prod(axis=-1))


@cache
def running_integral(count: int) -> Array:
    """The matrix that takes values at the nodes to their polynomial's integral from 0 to each node."""
    nodes, weights = gauss(count)
    return np.asarray(nodes[:, None] * (weights @ interpolation(nodes, np.outer(nodes, nodes))))
