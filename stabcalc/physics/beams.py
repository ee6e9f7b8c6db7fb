"""The bending modes of an inextensible cantilever whose tension comes from a field along it.

Lengths are in units of the beam's own, masses of its own, and stiffnesses of EI/l³. A taut beam bends only in a
thin layer at its root, so the elements shrink geometrically towards the root, and each has a high degree.
"""

from functools import cache, lru_cache

import numpy as np
from msgspec import Struct
from numpy.polynomial import legendre

from stabcalc.numerics import modal
from stabcalc.numerics.arrays import Array, Shared
from stabcalc.numerics.quadrature import gauss, panels, running_integral
from stabcalc.numerics.tolerances import EPSILON

RESIDUAL_VECTORS = 2  # modes that carry the static load of all the higher ones
_GRADING = 0.2  # each element's length over the next one's. The layer is 1/√tension long
_SLACK, _MOST_LAYERS = 30, 12  # up to this tension one element serves
_SAFE_THRUST = 1.5  # at the root: no beam buckles under less


class Mesh(Struct, frozen=True):
    """Shape functions at quadrature points. The last point is the tip, with a weight of zero."""

    points: Array
    weights: Array
    values: Array
    slopes: Array
    counts: tuple[int, ...]  # of the points in each element


@cache
def _element(degree: int, limp: bool) -> tuple[Array, Array]:
    """Return the slopes and values of the shape functions at the nodes and the end of (0, 1).

    The curvatures are Legendre polynomials. In a limp wire, which may kink at its root, the slopes are.
    """
    x = 2 * np.append(gauss(degree + 3)[0], 1.0) - 1
    series = np.diag(np.sqrt(2 * np.arange(degree) + 1.0))
    slope, value = (legendre.legval(x, legendre.legint(series, m, lbnd=-1, scl=0.5)).T for m in (1 - limp, 2 - limp))
    return slope, value


@cache
def _mesh(layers: int, degree: int, limp: bool) -> Mesh:
    """Each shape bends one element and carries the rest of the beam along straight. Their bending is orthonormal."""
    edges = np.concatenate([[0.0], _GRADING ** np.arange(layers, 0, -1), [0.9] * (layers > 0), [1.0]])
    # A long element carries the waves of the higher modes, and needs more terms than a short one.
    degrees = [degree + int(1.6 * degree * width) for width in np.diff(edges)]
    rules = [panels(edges[i : i + 2], terms + 3) for i, terms in enumerate(degrees)]
    points = np.concatenate([*(rule[0][0] for rule in rules), [1.0]])
    values, slopes = [], []
    for start, end, terms in zip(edges, edges[1:], degrees, strict=False):
        (slope, value), width = _element(terms, limp), end - start
        inside, past = (points > start) & (points < end), (points >= end)[:, None]
        slopes.append(np.where(past & (not limp), slope[-1] * width**0.5, 0.0))
        values.append(np.where(past, value[-1] * width**1.5, 0.0) + slopes[-1] * (points - end)[:, None])
        slopes[-1][inside], values[-1][inside] = slope[:-1] * width**0.5, value[:-1] * width**1.5
    weights = np.concatenate([*(rule[1][0] for rule in rules), [0.0]])
    return Mesh(points, weights, np.hstack(values), np.hstack(slopes), tuple(terms + 3 for terms in degrees))


class Modes(Shared, frozen=True, kw_only=True):
    """Mass-normalised modes φ, lowest first. The last are the RESIDUAL_VECTORS."""

    squares: Array  # of the frequencies; negative where compression has buckled the beam
    force: Array  # ∫ φ dm
    moment: Array  # ∫ s φ dm
    slope_norm: Array  # ∫ φ′φ′ ds
    mesh: Mesh
    masses: Array  # at its points
    vectors: Array  # each mode, in its shape functions

    def bending(self) -> Array:
        """Return the bending stiffness matrix ∫ φ″φ″ ds."""
        return np.asarray(self.vectors.T @ self.vectors)

    def critical_damping(self) -> Array:
        """Return 2 M (M⁻¹K)^½, which damps each mode at rest critically. In the shape functions it is 2√M."""
        _, roots, directions = np.linalg.svd(np.sqrt(self.masses)[:, None] * self.mesh.values, full_matrices=False)
        parts = directions @ self.vectors
        return np.asarray(2 * parts.T * roots @ parts)

    def running(self) -> Array:
        """Return the matrix that takes values at the points to their integral from the root to each point."""
        weights, start = self.mesh.weights, 0
        matrix = np.tril(np.tile(weights, (len(weights), 1)))
        for count in self.mesh.counts:
            inside = slice(start, start := start + count)
            matrix[inside, inside] = weights[inside].sum() * running_integral(count)
        return matrix


def _with_residual_vectors(squares: Array, loads: Array, count: int, shift: float) -> tuple[Array, Array]:
    """Return the squared frequencies and shapes of the first `count` modes and of the residual vectors.

    These are the static deflections that the loads leave in the higher modes: modal truncation augmentation (Dickens,
    Nakagawa and Wittbrodt, Computers & Structures 62, 1997). Beside a tip mass, a nearly massless beam has none.
    """
    if len(squares) <= RESIDUAL_VECTORS + 1:
        return squares, np.eye(len(squares))
    count = min(count, len(squares) - RESIDUAL_VECTORS - 1)
    basis = np.linalg.qr(loads[count:] / (squares[count:, None] + shift))[0]
    lumped, mix = np.linalg.eigh(basis.T * squares[count:] @ basis)
    kept = np.eye(len(squares), count + RESIDUAL_VECTORS)
    kept[count:, count:] = basis @ mix
    return np.concatenate([squares[:count], lumped]), kept


@lru_cache(maxsize=512)
def cantilever(pull: float, gradient: float, tip: float, count: int, degree: int, limp: bool = False) -> Modes:
    """The outward force on a unit mass is `pull` + `gradient` · s. A `limp` wire has no stiffness but its tension."""
    at_root = pull * (1 + tip) + gradient * (0.5 + tip)
    layers = np.ceil(np.log(max(abs(at_root), 1) / _SLACK) / np.log(_GRADING**-2))
    mesh = _mesh(1 if limp else int(np.clip(layers, 0, _MOST_LAYERS)), degree, limp)
    s, masses = mesh.points, np.append(mesh.weights[:-1], tip)
    tension = pull * (1 - s + tip) + gradient * ((1 - s**2) / 2 + tip)
    stiffness = mesh.slopes.T * (mesh.weights * tension) @ mesh.slopes + (0 if limp else np.eye(mesh.slopes.shape[1]))
    # Past buckling, a shift above the most negative eigenvalue keeps the stiffness definite.
    thrust = max(-at_root, -tension.min())
    shift = 0.0 if thrust < _SAFE_THRUST else 4 * thrust**2 + 10
    soft, vectors = modal.compliances(stiffness, mesh.values.T * masses @ mesh.values, shift)
    resolved = soft > 4 * EPSILON * soft[0]
    squares, vectors = 1 / soft[resolved] - shift, vectors[:, resolved] / np.sqrt(soft[resolved])
    loads = vectors.T @ (mesh.values.T * masses @ np.stack([np.ones_like(s), s], axis=-1))
    count += int((squares < 0).sum())
    squares, kept = _with_residual_vectors(squares, loads, count, shift)
    vectors, (force, moment) = vectors @ kept, loads.T @ kept
    slopes = mesh.slopes @ vectors
    return Modes(
        squares=squares,
        force=force,
        moment=moment,
        slope_norm=slopes.T * mesh.weights @ slopes,
        mesh=mesh,
        masses=masses,
        vectors=vectors,
    )
