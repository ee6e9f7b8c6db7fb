"""The motion near an equilibrium, B q̈ + (G + D) q̇ + (N − U₂) q = 0, and its spectrum."""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics import spectra
from stabcalc.mechanics.arrays import Array, defined, finite, norm, outer, ratio, stack
from stabcalc.problems.libration_drag.systems import Place, carried

_TURN = np.array([[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 0.0]])  # Ω over ω: Ivanov (2.1)


def _transposed(matrix: Array) -> Array:
    return matrix.swapaxes(-1, -2)


def drag_matrices(place: Place, rate: Array, gamma: Array) -> tuple[Array, Array]:
    """D and N for a drag of unit strength: Ivanov (3.1). The last term of N comes from curved coordinates."""
    velocity = carried(place, rate)
    heading = ratio(velocity, norm(velocity)[..., None])
    law = _transposed(place.tangent) @ (np.eye(3) + 2 * gamma[..., None, None] * outer(heading, heading))
    positional = rate[..., None, None] * law @ _TURN @ place.tangent
    return law @ place.tangent, positional + np.einsum("...a,...aij->...ij", velocity, place.bend)


class Conservative(Struct, frozen=True):
    """The drag-free terms, in coordinates that make the mass matrix the identity."""

    basis: Array  # from those coordinates to q
    stiffness: Array
    gyroscopic: Array
    unit: Array  # a rate that scales them to order one
    separable: Array  # whether z, where it is free, moves on its own

    def congruent(self, matrix: Array) -> Array:
        result: Array = _transposed(self.basis) @ matrix @ self.basis
        return result

    @property
    def stiffnesses(self) -> Array:
        """The eigenvalues of the stiffness, rising. A tiny one keeps its digits where z is separable."""
        K = self.stiffness
        if K.shape[-1] == 1:
            return K[..., 0]
        planar = spectra.symmetric_pair(K[..., 0, 0], K[..., 0, 1], K[..., 1, 1])
        if K.shape[-1] == 2:
            return stack(*planar)
        apart = np.sort(stack(*planar, K[..., 2, 2]), axis=-1)
        return (
            apart if self.separable.all() else np.where(self.separable[..., None], apart, np.linalg.eigvalsh(finite(K)))
        )


def conservative(place: Place, rate: Array) -> Conservative:
    mass = finite(_transposed(place.tangent) @ place.tangent)
    free = mass.shape[-1]
    # The tangents of polar coordinates are at right angles, and rounding must not mix a stiff one into a soft one.
    lengths = np.sqrt(np.diagonal(mass, axis1=-2, axis2=-1))
    basis = np.eye(free) / lengths[..., None]
    if free == 2:
        across = mass[..., 0, 1] / mass[..., 0, 0]
        rest = np.sqrt(1 + (place.tangent[..., 2, 1] / lengths[..., 0]) ** 2)
        basis[..., 0, 1], basis[..., 1, 1] = -across / rest, 1 / rest
    stiffness = -_transposed(basis) @ place.hessian @ basis
    size = np.abs(stiffness).max(axis=(-2, -1)) + rate**2
    separable = np.abs(stiffness[..., 2:, :2]).sum(axis=(-2, -1)) <= 1e-13 * size
    if free == 3:
        stiffness[..., 2, :2] = stiffness[..., :2, 2] = stiffness[..., 2, :2] * ~separable[..., None]
    turned = _transposed(place.tangent @ basis) @ _TURN @ (place.tangent @ basis)
    gyroscopic = rate[..., None, None] * (turned - _transposed(turned))
    return Conservative(basis, stiffness, gyroscopic, np.where(size > 0, np.sqrt(size), 1.0), separable)


class Modes(Struct, frozen=True):
    roots: Array
    shapes: Array  # unit columns
    pivot: Array  # 2 Im λ + Im v*Gv, which has the sign of the mode's energy times its frequency

    @property
    def energy(self) -> Array:
        """On a scale of -1 to 1."""
        frequency = self.roots.imag
        return ratio(self.pivot * np.sign(frequency), 2 * np.abs(frequency) + np.abs(self.pivot - 2 * frequency))

    def form(self, matrix: Array) -> Array:
        product: Array = (self.shapes.conj() * (matrix @ self.shapes)).sum(axis=-2)
        return product

    def real_parts(self, damping: Array, positional: Array) -> Array:
        """From the imaginary part of v*(λ² + (G + D)λ + K + N)v = 0.

        This is exact, and every term above the line is of the order of the drag. So it keeps its digits when the
        drag is far below the rounding of the eigenvalues. With drag-free modes it is Ivanov's lemma, (3.4).
        """
        skew = (positional - _transposed(positional)) / 2
        parts: Array = -(self.form(damping).real * self.roots.imag + self.form(skew).imag) / self.pivot
        return parts


def modes(terms: Conservative, damping: Array, positional: Array) -> Modes:
    free, unit = terms.stiffness.shape[-1], terms.unit[..., None, None]
    state = np.zeros((*terms.unit.shape, 2 * free, 2 * free))
    state[..., :free, free:] = np.eye(free)
    state[..., free:, :free] = -(terms.stiffness + positional) / unit**2
    state[..., free:, free:] = -(terms.gyroscopic + damping) / unit
    # With z and its rate last, a separable z is a block of its own, and LAPACK never mixes it with the plane.
    order = np.array([0, 1, 3, 4, 2, 5] if free == 3 else range(2 * free))
    roots, vectors = np.linalg.eig(finite(state)[..., order[:, None], order])
    roots = np.where(defined(state)[..., None], roots * terms.unit[..., None], np.nan) + 0j
    shapes = vectors[..., np.argsort(order)[:free], :] + 0j
    shapes /= np.linalg.norm(shapes, axis=-2, keepdims=True)
    pivot = 2 * roots.imag + Modes(roots, shapes, roots).form(terms.gyroscopic).imag
    rough = Modes(roots, shapes, pivot)
    # The pivot vanishes for a mode that is off the axis in its own right, and its real part is then large enough.
    oscillating = (np.abs(pivot) > 3 * np.abs(roots.real)) & (np.abs(rough.energy) > 1e-7)
    return Modes(
        np.where(oscillating, rough.real_parts(damping, positional), roots.real) + 1j * roots.imag, shapes, pivot
    )
