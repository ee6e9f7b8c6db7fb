"""Spectra of conservative systems: closed forms for two degrees of freedom, and the distance to flutter."""

from typing import Any

import numpy as np

from stabcalc.mechanics.arrays import Array, outer, ratio, stack


def pair(stiffness: Array) -> Array:
    """The roots of λ² + stiffness = 0."""
    size = np.sqrt(np.abs(stiffness))
    root = size * np.where(stiffness > 0, 1j, 1)
    return stack(root, -root)


def biquadratic(p: Array, q: Array, discriminant: Any = None) -> Array:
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


def least_coupling(first: Array, second: Array) -> Array:
    """The |g| above which that system is stable although both of its stiffnesses are negative."""
    least: Array = np.sqrt(np.maximum(-first, 0)) + np.sqrt(np.maximum(-second, 0))
    return least


def symmetric_pair(a: Array, b: Array, c: Array, determinant: Any = None) -> tuple[Array, Array]:
    """The lesser and the greater eigenvalue of [[a, b], [b, c]], each to its own relative precision."""
    mean = (a + c) / 2
    large = mean + np.copysign(np.hypot((a - c) / 2, b), mean)
    small = ratio(a * c - b * b if determinant is None else determinant, large)
    return np.minimum(small, large), np.maximum(small, large)


def collision_margin(roots: Array, energy: Array, coupled: Array) -> Array:
    """How far a conservative spectrum is from the meeting of two modes that would start a flutter.

    Only modes whose energies have opposite signs leave the imaginary axis when they meet (Krein's theorem).
    `energy` is each mode's, on a scale of -1 to 1, and `coupled` is false for one that nothing else can touch.
    The margin is ((x₁ − x₂)/(x₁ + x₂))² for the closest such pair, with x = −λ². It passes smoothly through zero
    to −(Im x/|x|)² once they have left, and is −1 for a real root.
    """
    x = -(roots**2)
    departed = np.where(x.real < 0, 1.0, ratio(x.imag, np.abs(x)) ** 2).max(axis=-1)
    mode = coupled & (roots.imag > 0)
    unsure = np.abs(energy) < 1e-5  # the sign is lost in rounding as two modes merge
    rivals = (outer(energy, energy) < 0) | outer(unsure, unsure)
    rivals &= outer(mode, mode) & ~np.eye(roots.shape[-1], dtype=bool)
    a, b = x.real[..., :, None], x.real[..., None, :]
    closest = np.where(rivals, ratio(a - b, a + b) ** 2, 1.0).min(axis=(-2, -1))
    margin: Array = np.where(departed > 0, -departed, closest)
    return margin
