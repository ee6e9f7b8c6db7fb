"""The spectrum of two sets of oscillators that the Coriolis force joins, when their frequencies span many decades.

    ξ̈ + C η̇ + K₁ ξ = 0,    η̈ − Cᵀ ξ̇ + K₂ η = 0,    with K₁ and K₂ diagonal.

Put ξ = a e^λt, η̇ = b e^λt and x = −λ². Differentiate the second equation, and take x a from the first:

    x a = K₁ a + C b,    x b = Cᵀ K₁ a + (K₂ + CᵀC) b.

That is an ordinary eigenproblem for x, of half the usual size.
"""

import numpy as np

from stabcalc.dynamics.spectra import ENERGY_SIGN_TOLERANCE, pair
from stabcalc.numerics.arrays import Array, ratio

_STIFF = 1e10  # above this squared frequency, in units of the frame's rate, a mode no longer moves the slow ones


def _slowest_first(K1: Array, K2: Array, C: Array) -> tuple[Array, Array]:
    """Return each x and its (a, b), by shift and invert, which makes the slow modes the accurate ones."""
    K = np.concatenate([K1, K2])
    matrix = np.block([[np.diag(K1), C], [C.T * K1, np.diag(K2) + C.T @ C]])
    shift = 1 + 2 * abs(min(K.min(), 0))
    size = np.sqrt(np.outer(np.abs(K) + shift, np.abs(K) + shift))
    compliance, vectors = np.linalg.eig(np.linalg.inv((matrix + shift * np.eye(len(K))) / size) / size)
    return 1 / compliance - shift + 0j, vectors


def _energies(K1: Array, K2: Array, x: Array, vectors: Array) -> Array:
    """Return each mode's kinetic plus potential energy, over the sum of the magnitudes of their terms."""
    a2, b2 = np.split(np.abs(vectors) ** 2, [len(K1)])
    amplitudes, K = np.vstack([np.abs(x) * a2, b2]), np.concatenate([K1, K2])  # |x| |ξ|² and |x| |η|²
    kinetic = np.abs(x) * amplitudes.sum(axis=0)
    return ratio(kinetic + K @ amplitudes, kinetic + np.abs(K) @ amplitudes)


def _indefinite(K1: Array, K2: Array, C: Array) -> tuple[Array, Array]:
    if not C.any():
        K = np.concatenate([K1, K2])
        return pair(K).ravel(), np.repeat(np.where(K > 0, 1.0, 0.0), 2)
    x, vectors = _slowest_first(K1, K2, C)
    energy = _energies(K1, K2, x, vectors)
    # A mode off the imaginary axis has no energy, so a complex pair that has some was split by rounding alone.
    real = (x.imag == 0) | (np.abs(energy) > ENERGY_SIGN_TOLERANCE / 10)
    roots = np.where(real[:, None], pair(x.real), np.sqrt(-x)[:, None] * [1, -1])
    return roots.ravel(), np.repeat(energy, 2)


def _definite(K1: Array, K2: Array, C: Array) -> tuple[Array, Array]:
    """In (√K₁ a, b) the eigenproblem's matrix is RᵀR. So the frequencies are R's singular values, and surely real."""
    R = np.diag(np.sqrt(np.concatenate([K1, K2])))
    R[: len(K1), len(K1) :] = C
    frequencies = np.linalg.svd(R, compute_uv=False) if R.size else np.empty(0)
    return pair(frequencies**2).ravel(), np.ones(2 * len(frequencies))


def spectrum(K1: Array, K2: Array, C: Array) -> tuple[Array, Array]:
    """Return the roots, and their energies on a scale of -1 to 1. K1 is (n,), K2 is (m,) and C is (n, m)."""
    parts = []
    for one, two in ((K1 <= _STIFF, K2 <= _STIFF), (K1 > _STIFF, K2 > _STIFF)):
        positive = (K1[one] > 0).all() and (K2[two] > 0).all()
        parts.append((_definite if positive else _indefinite)(K1[one], K2[two], C[one][:, two]))
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
