"""Spectra of conservative systems: closed forms for two degrees of freedom, and the distance to flutter."""

import numpy as np

from stabcalc.numerics.arrays import Array, Mask, Numbers, outer, ratio, stack
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE

# The error of a stiffness, relative to its terms. It exceeds MARGIN_TOLERANCE because each margin has its own scale.
STIFFNESS_TOLERANCE = 4 * MARGIN_TOLERANCE
# An energy, on a scale of one, whose sign is lost in rounding as two modes merge.
ENERGY_SIGN_TOLERANCE = 1e-5


def pair(stiffness: Array) -> Array:
    """The roots of λ² + stiffness = 0."""
    size = np.sqrt(np.abs(stiffness))
    root = size * np.where(stiffness > 0, 1j, 1)
    return stack(root, -root)


def biquadratic(p: Array, q: Array, discriminant: Array | None = None) -> Array:
    """The roots of λ⁴ + pλ² + q = 0. Pass p² − 4q in a factored form where its terms can cancel."""
    discriminant = p * p - 4 * q if discriminant is None else discriminant
    large = (p + np.copysign(np.sqrt(np.abs(discriminant)), p)) / 2
    roots = np.concatenate([pair(ratio(q, large)), pair(large)], axis=-1)
    quartet = discriminant < 0
    if np.any(quartet):
        root = np.sqrt((-p[quartet] + 1j * np.sqrt(-discriminant[quartet])) / 2)
        roots[quartet] = stack(root, root.conj(), -root.conj(), -root)
    return roots


def gyroscopic(first: Array, second: Array, coupling: Array) -> Array:
    """The roots for ẍ + g ẏ + k₁x = 0, ÿ − g ẋ + k₂y = 0."""
    square = coupling**2
    discriminant = (first - second) ** 2 + square * (square + 2 * (first + second))
    return biquadratic(first + second + square, first * second, discriminant)


def margin_scale(stiffness: Array, usual: Numbers, own: Numbers) -> Array:
    """What to divide a stiffness by for its margin: the `usual` scale, unless that would make it count as zero.

    The usual scale may be that of a far stiffer mode, which must not hide this one. So a stiffness counts as zero
    only if it is also small beside its `own` terms.
    """
    return np.where(np.abs(stiffness) > MARGIN_TOLERANCE * usual, usual, np.fmin(usual, own))


def pair_error_bound(terms: Numbers) -> Array:
    """The error bound of the real parts of `pair`, where `terms` is the magnitude of the stiffness's terms."""
    size = np.sqrt(STIFFNESS_TOLERANCE * np.abs(terms))
    return stack(size, size)


def biquadratic_error_bound(roots: Array, p_terms: Numbers, q_terms: Numbers) -> Array:
    """The error bound of the real parts of `biquadratic`'s roots, from the magnitudes of the terms of p and of q."""
    return _root_shift(roots, STIFFNESS_TOLERANCE * (_each(p_terms) * np.abs(roots) ** 2 + _each(q_terms)))


def gyroscopic_error_bound(
    roots: Array, first: Numbers, second: Numbers, coupling: Numbers, terms: tuple[Numbers, Numbers]
) -> Array:
    """The error bound of the real parts of `gyroscopic`'s roots. `terms` has the size of each k's terms.

    The polynomial is (λ² + k₁)(λ² + k₂) + g²λ², so a stiffness disturbs a root only as far as it takes part in it.
    """
    square = roots**2
    first_error, second_error = STIFFNESS_TOLERANCE * _each(terms[0]), STIFFNESS_TOLERANCE * _each(terms[1])
    residual = first_error * np.abs(square + _each(second)) + second_error * np.abs(square + _each(first))
    return _root_shift(
        roots, residual + first_error * second_error + STIFFNESS_TOLERANCE * _each(coupling) ** 2 * np.abs(square)
    )


def _each(value: Numbers) -> Array:
    """One value for all of a design's roots."""
    return np.asarray(value)[..., None]


def _root_shift(roots: Array, residual: Array) -> Array:
    """How far each root of a biquadratic can move if the polynomial's value there is off by `residual`.

    A simple root moves by the residual over the derivative, and a double one by the residual's square root. That is
    applied twice: to x = λ² as a root of the quadratic, and then to λ as a root of λ² − x.
    """
    x = roots**2
    separation = np.abs(x - x[..., ::-1])  # each root is paired with one of the other x
    separation = np.maximum(separation, 2 * np.abs(x.imag))
    shift = ratio(2 * residual, np.maximum(separation, np.sqrt(residual)))
    return ratio(shift, np.maximum(np.abs(roots), np.sqrt(shift)))


def least_coupling(first: Array, second: Array) -> Array:
    """The |g| above which that system is stable although both of its stiffnesses are negative."""
    least: Array = np.sqrt(np.maximum(-first, 0)) + np.sqrt(np.maximum(-second, 0))
    return least


def symmetric_pair(a: Array, b: Array, c: Array, determinant: Array | None = None) -> tuple[Array, Array]:
    """The lesser and the greater eigenvalue of [[a, b], [b, c]], each to its own relative precision."""
    mean = (a + c) / 2
    large = mean + np.copysign(np.hypot((a - c) / 2, b), mean)
    small = ratio(a * c - b * b if determinant is None else determinant, large)
    return np.minimum(small, large), np.maximum(small, large)


def collision_margin(roots: Array, energy: Array, coupled: Mask, same_symmetry: Mask = True) -> Array:
    """How far a conservative spectrum is from the meeting of two modes that would start a flutter.

    Only modes whose energies have opposite signs leave the imaginary axis when they meet (Krein's theorem).
    `energy` is each mode's, on a scale of -1 to 1, and `coupled` is false for one that nothing else can touch.
    `same_symmetry` is false for a pair of modes that a symmetry keeps apart.
    The margin is ((x₁ − x₂)/(x₁ + x₂))² for the closest such pair, with x = −λ². It passes smoothly through zero
    to −(Im x/|x|)² once they have left, and is −1 for a real root.
    """
    x = -(roots**2)
    departed = np.where(x.real < 0, 1.0, ratio(x.imag, np.abs(x)) ** 2).max(axis=-1)
    mode = coupled & (roots.imag > 0)
    signless = np.abs(energy) < ENERGY_SIGN_TOLERANCE
    can_collide = (outer(energy, energy) < 0) | outer(signless, signless)
    can_collide &= same_symmetry & outer(mode, mode) & ~np.eye(roots.shape[-1], dtype=bool)
    a, b = x.real[..., :, None], x.real[..., None, :]
    closest = np.where(can_collide, ratio(a - b, a + b) ** 2, 1.0).min(axis=(-2, -1))
    margin: Array = np.where(departed > 0, -departed, closest)
    return margin


def axis_margin(roots: Array, energy: Array, same_symmetry: Mask = True) -> Array:
    """How far a conservative spectrum is from leaving the imaginary axis, by a collision or through zero.

    The second way is measured by −λ² of the slowest mode, or of the fastest real one down to −1. Scale the roots to
    order one, and give NaN for those that do not count.
    """
    size = np.abs(roots)
    divergence = np.where(roots.imag == 0, size**2, 0.0).max(axis=-1, initial=0)
    through_zero = np.where(
        divergence > 0, -np.minimum(divergence, 1), np.fmin.reduce(size**2, axis=-1, initial=np.inf)
    )
    oscillating = np.where((roots.imag != 0) & (size >= DOUBLE_ROOT_TOLERANCE), roots, 0)
    return np.asarray(np.minimum(through_zero, collision_margin(oscillating, energy, True, same_symmetry)))
