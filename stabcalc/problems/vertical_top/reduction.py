"""Small motions about a steady rotation, as two oscillators with a gyroscopic coupling.

The turn about the vertical is ignorable. Routh's reduction at the vertical momentum p = ωJ, where J = γ·Iγ, leaves
a point γ that moves on the unit sphere, with

    the amended potential    V = p²/(2 γ·Iγ) + P r·γ,
    the kinetic energy       T = ½ γ̇·M γ̇,   with M = (det I/J) I⁻¹,
    a gyroscopic force of strength   ω (tr I − 2 |Iγ|²/J)   times the velocity, and across it.

V has the gradient P r − ω² Iγ = −σγ at a steady rotation. Its second variation on the sphere is therefore

    H = σE − ω² I + (4ω²/J) (Iγ)(Iγ)ᵀ = diag(d) + (4ω²/J) (Iγ)(Iγ)ᵀ.

M and H act on the plane normal to γ, where det M = det I/J. In coordinates that make M the identity and H diagonal,

    ẍ + g ẏ + k₁ x = 0,   ÿ − g ẋ + k₂ y = 0,   with g the force's strength over √det M.
"""

from typing import NamedTuple

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.spectra import symmetric_pair
from stabcalc.numerics.arrays import Array, dot, norm, stack, unstack
from stabcalc.problems.vertical_top.rotations import Rotations


class Reduced(Struct, frozen=True):
    moment: Array  # J
    hessian: Array  # the two eigenvalues of H, the lesser first
    stiffness: Array  # k₁ and k₂
    coupling: Array  # g


class _PlaneForm(NamedTuple):
    """A quadratic form on the plane normal to γ, in the basis e, f."""

    ee: Array
    ef: Array
    ff: Array
    determinant: Array  # from a formula of its own, since ee·ff − ef² can cancel


def tangents(vertical: Array) -> tuple[Array, Array]:
    """Return unit vectors e and f, which are normal to γ and to each other."""
    e = np.cross(vertical, np.eye(3)[np.abs(vertical).argmin(axis=-1)])
    e = e / norm(e)[..., None]
    return e, np.cross(vertical, e)


def _hessian(I: Array, spin: Array, J: Array, rotation: Rotations, e: Array, f: Array) -> _PlaneForm:
    """The determinant on the plane is γ·adj(H)γ. On a cone every term of it is zero, as the symmetry demands."""
    gamma, d, weight = rotation.vertical, rotation.excess, 4 * spin**2 / J
    along_e, along_f = dot(I * gamma, e), dot(I * gamma, f)
    (x, y, z), (A, B, C), (d1, d2, d3) = unstack(gamma), unstack(I), unstack(d)
    cross_terms = d1 * ((C - B) * y * z) ** 2 + d2 * ((A - C) * z * x) ** 2 + d3 * ((B - A) * x * y) ** 2  # of γ × Iγ
    return _PlaneForm(
        ee=dot(d * e, e) + weight * along_e**2,
        ef=dot(d * e, f) + weight * along_e * along_f,
        ff=dot(d * f, f) + weight * along_f**2,
        determinant=x**2 * d2 * d3 + y**2 * d3 * d1 + z**2 * d1 * d2 + weight * cross_terms,
    )


def _mass(I: Array, J: Array, e: Array, f: Array) -> _PlaneForm:
    A, B, C = unstack(I)
    determinant = A * (B / J) * C
    ee, ef, ff = (determinant * dot(a / I, b) for a, b in ((e, e), (e, f), (f, f)))
    return _PlaneForm(ee, ef, ff, determinant)


def _per_unit_mass(H: _PlaneForm, M: _PlaneForm) -> _PlaneForm:
    """Express H in the basis e and f − shear·e, which the Gram-Schmidt process makes orthonormal under M."""
    shear = M.ef / M.ee
    first, second = M.ee, M.determinant / M.ee  # the squared lengths
    return _PlaneForm(
        ee=H.ee / first,
        ef=(H.ef - shear * H.ee) / np.sqrt(M.determinant),
        ff=(H.ff - 2 * shear * H.ef + shear**2 * H.ee) / second,
        determinant=H.determinant / M.determinant,
    )


def reduced(I: Array, spin: Array, rotation: Rotations) -> Reduced:
    """`I` holds the principal moments. It and `spin` broadcast against the rotations."""
    momentum = I * rotation.vertical
    J, (e, f) = dot(rotation.vertical, momentum), tangents(rotation.vertical)
    H, M = _hessian(I, spin, J, rotation, e, f), _mass(I, J, e, f)
    return Reduced(
        moment=J,
        hessian=stack(*symmetric_pair(*H)),
        stiffness=stack(*symmetric_pair(*_per_unit_mass(H, M))),
        coupling=spin * (I.sum(axis=-1) - 2 * dot(momentum, momentum) / J) / np.sqrt(M.determinant),
    )
