"""The bending modes of an inextensible cantilever whose tension comes from a field along it.

Lengths are in units of the beam's own, masses of its own, and stiffnesses of EI/l³. A taut beam bends only in a
thin layer at its root, so the elements shrink geometrically towards the root, and each has a high degree.
"""

from functools import cache, lru_cache

import numpy as np
from msgspec import Struct

from stabcalc.mechanics.arrays import Array
from stabcalc.mechanics.quadrature import gauss, panels


class Mesh(Struct, frozen=True):
    """Shape functions at quadrature points. The last point is the tip, with a weight of zero."""

    points: Array
    weights: Array
    values: Array
    slopes: Array


@cache
def _element(degree: int) -> tuple[Array, Array, Array]:
    """Curvatures that are Legendre polynomials on (0, 1), with their slopes and values at the nodes and the end."""
    nodes = np.append(gauss(degree + 3)[0], 1.0)
    curvature = np.diag(np.sqrt(2 * np.arange(degree) + 1.0))
    slope, value = (
        np.polynomial.legendre.legval(2 * nodes - 1, np.polynomial.legendre.legint(curvature, m, lbnd=-1, scl=0.5)).T
        for m in (1, 2)
    )
    return nodes, slope, value


@cache
def _mesh(levels: int, degree: int) -> Mesh:
    """Each shape bends one element and carries the rest of the beam along straight. Their bending is orthonormal."""
    edges = np.concatenate([[0.0], 0.2 ** np.arange(levels, 0, -1), [0.9] * (levels > 0), [1.0]])
    # A long element carries the waves of the higher modes, and needs more terms than a short one.
    degrees = [degree + int(1.6 * degree * width) for width in np.diff(edges)]
    rules = [panels(edges[i : i + 2], terms + 3) for i, terms in enumerate(degrees)]
    points = np.concatenate([*(rule[0][0] for rule in rules), [1.0]])
    values, slopes = [], []
    for start, end, terms in zip(edges, edges[1:], degrees, strict=False):
        (_, slope, value), width = _element(terms), end - start
        inside, past = (points > start) & (points < end), (points >= end)[:, None]
        slopes.append(past * slope[-1] * width**0.5)
        values.append(past * value[-1] * width**1.5 + slopes[-1] * (points - end)[:, None])
        slopes[-1][inside], values[-1][inside] = slope[:-1] * width**0.5, value[:-1] * width**1.5
    weights = np.concatenate([*(rule[1][0] for rule in rules), [0.0]])
    return Mesh(points, weights, np.hstack(values), np.hstack(slopes))


class Modes(Struct, frozen=True):
    """Mass-normalised modes, lowest first. The last two stand in for all the higher ones under a steady load."""

    squares: Array  # of the frequencies; negative where compression has buckled the beam
    force: Array  # ∫ φ dm
    moment: Array  # ∫ (root + s) φ dm
    points: Array
    masses: Array  # at those points
    shapes: Array
    shortening: Array  # ∫ w φ′φ′ ds, with w(s) the moment about the centre of what lies beyond s
    slope_norm: Array  # ∫ φ′φ′ ds


def _modal(stiffness: Array, mass: Array, shift: float) -> tuple[Array, Array]:
    """The eigenvalues and mass-normalised vectors of K v = κ M v, through the flexibility: the low ones are exact."""
    size = np.sqrt(np.diag(stiffness + shift * mass))
    inverse = np.linalg.inv(np.linalg.cholesky((stiffness + shift * mass) / size / size[:, None])) / size
    compliance, vectors = np.linalg.eigh(inverse @ mass @ inverse.T)
    resolved = np.flatnonzero(compliance > 1e-15 * compliance[-1])[::-1]
    return 1 / compliance[resolved] - shift, inverse.T @ vectors[:, resolved] / np.sqrt(compliance[resolved])


@lru_cache(maxsize=512)
def cantilever(field: float, root: float, tip: float, count: int, degree: int) -> Modes:
    """`field` times the distance from the centre is the outward force on a unit mass; it is negative to compress."""
    tension = field * (root + 0.5 + tip * (root + 1))  # at the root
    mesh = _mesh(int(np.clip(np.ceil(np.log(max(abs(tension), 1) / 30) / np.log(25)), 0, 12)), degree)
    s, masses = mesh.points, np.append(mesh.weights[:-1], tip)
    beyond = root * (1 - s) + (1 - s**2) / 2 + tip * (root + 1)
    shortening = mesh.slopes.T * (mesh.weights * beyond) @ mesh.slopes
    stiffness, mass = np.eye(len(shortening)) + field * shortening, mesh.values.T * masses @ mesh.values
    # Past buckling, a shift above the most negative eigenvalue keeps the stiffness definite.
    shift = 0.0 if tension > -1.5 else 4 * tension**2 + 10
    squares, vectors = _modal(stiffness, mass, shift)
    loads = vectors.T @ (mesh.values.T * masses @ np.stack([1 + 0 * s, root + s], axis=-1))
    count = min(count + int((squares < 0).sum()), len(squares) - 3)
    # The static deflections that the two loads leave in the higher modes, as two more modes.
    basis = np.linalg.qr(loads[count:] / (squares[count:, None] + shift))[0]
    lumped, mix = np.linalg.eigh(basis.T * squares[count:] @ basis)
    squares = np.concatenate([squares[:count], lumped])
    vectors = np.hstack([vectors[:, :count], vectors[:, count:] @ basis @ mix])
    loads = np.vstack([loads[:count], (basis @ mix).T @ loads[count:]])
    slopes = mesh.slopes @ vectors
    return Modes(
        squares=squares,
        force=loads[:, 0],
        moment=loads[:, 1],
        points=s,
        masses=masses,
        shapes=mesh.values @ vectors,
        shortening=slopes.T * (mesh.weights * beyond) @ slopes,
        slope_norm=slopes.T * mesh.weights @ slopes,
    )
