"""The motion near an equilibrium, B q̈ + (G + D) q̇ + (N − U₂) q = 0, and its spectrum."""

from itertools import combinations

import numpy as np
from msgspec import Struct, structs

from stabcalc.numerics.arrays import Array, defined, finite, ratio
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, EPSILON, ROUNDING
from stabcalc.problems.libration_drag.drags import Resistance
from stabcalc.problems.libration_drag.place import TURN, Place, transposed

_MOST_SWEEPS = 8  # of Jacobi's method, which doubles its digits in each


class Conservative(Struct, frozen=True, kw_only=True):
    """The drag-free terms, on axes that make the mass matrix the identity and the stiffness diagonal."""

    basis: Array  # from those axes to q
    stiffness: Array  # along each. A separable z keeps the last place
    gyroscopic: Array
    unit: Array  # a rate that scales them to order one
    separable: Array  # whether z, where it is free, moves on its own

    def congruent(self, matrix: Array) -> Array:
        return np.asarray(transposed(self.basis) @ matrix @ self.basis)

    def without(self, flat: Array) -> "Conservative":
        """With no stiffness at all along these axes."""
        return structs.replace(self, stiffness=np.where(flat, 0.0, self.stiffness))


def _unit_mass(tangent: Array) -> Array:
    """Axes of unit mass, by Gram and Schmidt. Only a surface has tangents that are not at right angles."""
    mass = finite(transposed(tangent) @ tangent)
    free, lengths = mass.shape[-1], np.sqrt(np.diagonal(mass, axis1=-2, axis2=-1))
    basis = np.eye(free) / lengths[..., None]
    if free == 2:
        rest = np.sqrt(1 + (tangent[..., 2, 1] / lengths[..., 0]) ** 2)
        basis[..., 0, 1], basis[..., 1, 1] = -mass[..., 0, 1] / mass[..., 0, 0] / rest, 1 / rest
    return np.asarray(basis)


def _principal(K: Array) -> tuple[Array, Array]:
    """The eigenvalues and eigenvectors of K by Jacobi's rotations, which keep a small one's digits beside a large."""
    free = K.shape[-1]
    axes = np.broadcast_to(np.eye(free), K.shape)
    for i, j in list(combinations(range(free), 2)) * _MOST_SWEEPS:
        a, b, c = K[..., i, i], K[..., i, j], K[..., j, j]
        coupled = np.abs(b) > EPSILON * np.sqrt(np.abs(a * c))
        if not coupled.any():
            continue
        half = (c - a) / 2
        tan = np.where(coupled, b / (half + np.copysign(np.hypot(half, b), half)), 0.0)
        cos, turn = 1 / np.hypot(1, tan), np.zeros_like(K) + np.eye(free)
        turn[..., i, i], turn[..., i, j], turn[..., j, i], turn[..., j, j] = cos, tan * cos, -tan * cos, cos
        K, axes = transposed(turn) @ K @ turn, axes @ turn
        K[..., i, i], K[..., i, j], K[..., j, i], K[..., j, j] = a - tan * b, 0.0, 0.0, c + tan * b
    return np.diagonal(K, axis1=-2, axis2=-1), axes


def conservative(place: Place, rate: Array) -> Conservative:
    basis = _unit_mass(place.tangent)
    K = -transposed(basis) @ place.hessian @ basis
    size, own = np.abs(K).max(axis=(-2, -1)) + rate**2, np.abs(np.diagonal(K, axis1=-2, axis2=-1))
    separable = np.ones_like(size, dtype=bool)
    if K.shape[-1] == 3:
        noise = ROUNDING * np.sqrt(own[..., 2:] * (own[..., :2] + rate[..., None] ** 2))
        separable = np.asarray((np.abs(K[..., 2, :2]) <= noise).all(axis=-1))
        K[..., 2, :2] = K[..., :2, 2] = np.where(separable[..., None], 0.0, K[..., 2, :2])
    stiffness, axes = _principal(K)
    basis = basis @ axes
    turned = transposed(place.tangent @ basis) @ TURN @ (place.tangent @ basis)
    return Conservative(
        basis=basis,
        stiffness=stiffness,
        gyroscopic=rate[..., None, None] * (turned - transposed(turned)),
        unit=np.where(size > 0, np.sqrt(size), 1.0),
        separable=separable,
    )


def _form(shapes: Array, matrix: Array) -> Array:
    """v*Mv for each column v."""
    return np.asarray((shapes.conj() * (matrix @ shapes)).sum(axis=-2))


class ParticleModes(Struct, frozen=True):
    roots: Array
    shapes: Array  # unit columns
    pivot: Array  # 2 Im λ + Im v*Gv, which has the sign of the mode's energy times its frequency

    @property
    def energy(self) -> Array:
        """On a scale of -1 to 1."""
        frequency = self.roots.imag
        return ratio(self.pivot * np.sign(frequency), 2 * np.abs(frequency) + np.abs(self.pivot - 2 * frequency))

    @property
    def along_last(self) -> Array:
        """Whether each is mostly along a third axis, which is z where that is separable."""
        return np.asarray((np.abs(self.shapes[..., 2:, :]) ** 2).sum(axis=-2) > 0.5)

    def real_parts(self, damping: Array, positional: Array) -> Array:
        """From the imaginary part of v*(λ² + (G + D)λ + K + N)v = 0.

        This is exact, and every term above the line is of the order of the drag. So it keeps its digits when the
        drag is far below the rounding of the eigenvalues. With drag-free modes it is Ivanov's lemma, (3.4).
        """
        skew = (positional - transposed(positional)) / 2
        loss = _form(self.shapes, damping).real * self.roots.imag + _form(self.shapes, skew).imag
        return np.asarray(-loss / self.pivot)


def modes(terms: Conservative, drag: Resistance | None = None) -> ParticleModes:
    free, unit = terms.stiffness.shape[-1], terms.unit[..., None, None]
    D = terms.congruent(drag.damping) if drag else np.zeros_like(terms.gyroscopic)
    N = terms.congruent(drag.positional) if drag else D
    state = np.zeros((*terms.unit.shape, 2 * free, 2 * free))
    state[..., :free, free:] = np.eye(free)
    state[..., free:, :free] = -(terms.stiffness[..., None] * np.eye(free) + N) / unit**2
    state[..., free:, free:] = -(terms.gyroscopic + D) / unit
    # With z and its rate last, a separable z is a block of its own, and LAPACK never mixes it with the plane.
    order = np.array([0, 1, 3, 4, 2, 5] if free == 3 else range(2 * free))
    roots, vectors = np.linalg.eig(finite(state)[..., order[:, None], order])
    roots = np.where(defined(state)[..., None], roots * terms.unit[..., None], np.nan) + 0j
    shapes = vectors[..., np.argsort(order)[:free], :] + 0j
    shapes /= np.linalg.norm(shapes, axis=-2, keepdims=True)
    rough = ParticleModes(roots, shapes, 2 * roots.imag + _form(shapes, terms.gyroscopic).imag)
    # The pivot vanishes for a mode that is off the axis in its own right, and its real part is then large enough.
    oscillating = (np.abs(rough.pivot) > 3 * np.abs(roots.real)) & (np.abs(rough.energy) > DOUBLE_ROOT_TOLERANCE)
    real = np.where(oscillating, rough.real_parts(D, N) if drag else 0.0, roots.real)
    return structs.replace(rough, roots=real + 1j * roots.imag)
