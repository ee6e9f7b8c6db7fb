"""The modes of a linear system B ż = A z that has an energy, and dampers that may be very faint.

Its energy ½ zᵀQz falls at the rate zᵀDz. So every mode obeys

    Re λ · z*Qz = −z*Dz.

An eigenvalue solver knows Re λ only to a rounding of |λ|. The identity gives it to its own relative precision, and
gives its sign outright: damping takes a mode of positive energy down, and one of negative energy up.
"""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, ratio
from stabcalc.numerics.tolerances import REPORTED_PRECISION, ROUNDING

_SHIFT = 0.7390851  # of the slow rate: any number that no design's growth rate is likely to be
_FAINT = 1e6  # times its rounding error: a smaller real part comes from the identity
_POLISHED = 1e6  # times the slow rate: a faster mode's shape would lose more than it gained by one more iteration
_RESOLVED = 1e12  # times the slow rate: a faster eigenvalue is left with under four digits


class Pencil(Struct, frozen=True, kw_only=True):
    B: Array
    A: Array
    Q: Array
    D: Array
    size: Array  # of each variable, where it holds about one unit of energy
    rate: Array  # of the slow modes, roughly


class Spectrum(Struct, frozen=True, kw_only=True):
    roots: Array  # the real part is exactly zero where the dampers do not reach a mode on the imaginary axis
    error_bound: Array  # of each real part
    shapes: Array  # a column a mode, in units of `size` and of length one
    energy: Array  # of each, of order one unless it is near to meeting another mode
    resolved: Array  # false for a mode that is so fast that only the sign of its real part is known


def _solutions(pencil: Pencil) -> tuple[Array, Array, Array]:
    """Return the roots (..., n), their shapes (..., n, n) and the roots' rounding errors, by shift and invert.

    The eigenvalues of T = (A − σB)⁻¹B are 1 / (λ − σ), so the slow modes are the large ones and a stiff part costs
    them no digits (Saad, Numerical Methods for Large Eigenvalue Problems, 2011, ch. 8).
    """
    shift = _SHIFT * np.asarray(pencil.rate)[..., None]
    scale = pencil.size[..., None, :] / (np.diagonal(pencil.B, axis1=-2, axis2=-1) * pencil.size)[..., None]
    T = np.linalg.solve(scale * (pencil.A - shift[..., None] * pencil.B), scale * pencil.B)
    inverses, shapes = np.linalg.eig(T)
    largest = np.abs(inverses).max(axis=-1, keepdims=True)
    inverses = np.where(inverses == 0, -(ROUNDING**2) * largest, inverses) + 0j
    # One more iteration gives a slow mode's tiny share in a stiff part its own digits.
    shapes = np.where((np.abs(inverses) * shift * _POLISHED > 1)[..., None, :], T @ shapes, shapes) + 0j
    error = ROUNDING * largest / np.abs(inverses) ** 2
    return shift + 1 / inverses, shapes / np.linalg.norm(shapes, axis=-2, keepdims=True), error


def _each(form: Array, shapes: Array) -> Array:
    """Return z* `form` z for each mode."""
    return np.asarray((shapes.conj() * (form @ shapes)).real.sum(axis=-2))


def dissipation_identity(energy_form: Array, loss_form: Array, states: Array) -> tuple[Array, Array, Array]:
    """Return Re λ = −z*Dz / z*Qz for each column z of `states`, with z*Qz and z*Dz. The forms are Q and D."""
    energy, loss = _each(energy_form, states), _each(loss_form, states)
    return -ratio(loss, energy), energy, loss


def _reached(roots: Array, error: Array, loss: Array) -> Array:
    """Tell whether a mode moves a damper by more than rounding would, as it mixes in a little of each other mode."""
    mixed = np.minimum(error[..., :, None] / np.abs(roots[..., :, None] - roots[..., None, :]), REPORTED_PRECISION)
    return np.asarray(loss > (mixed**2 * loss[..., None, :]).max(axis=-1))


def spectrum(pencil: Pencil, definite: Array) -> Spectrum:
    """Solve for the modes. Where the energy is known to be `definite` none grows, whatever the rounding error."""
    roots, shapes, error = _solutions(pencil)
    states = pencil.size[..., None] * shapes
    rate, energy, loss = dissipation_identity(pencil.Q, pencil.D, states)
    energy = np.where(np.asarray(definite)[..., None], np.abs(energy), energy)
    rate = np.where(_reached(roots, error, np.abs(loss)), -np.copysign(rate, energy), 0.0)
    distance = np.abs(roots - _SHIFT * np.asarray(pencil.rate)[..., None])
    resolved, noise = distance < _RESOLVED * np.asarray(pencil.rate)[..., None], error / distance
    signed = (np.abs(energy) > noise) | np.asarray(definite)[..., None]
    by_identity = ~resolved | (signed & (np.abs(roots.real) < _FAINT * error))
    real = np.where(by_identity, rate, roots.real)
    return Spectrum(
        roots=real + 1j * np.where(resolved & (np.abs(roots.imag) <= error), 0.0, roots.imag),
        # Two modes that are about to meet have no energy, and rounding moves them by up to its square root.
        error_bound=np.where(by_identity, 0.0, error / np.maximum(np.abs(energy), np.sqrt(noise))),
        shapes=shapes,
        energy=energy,
        resolved=resolved,
    )
