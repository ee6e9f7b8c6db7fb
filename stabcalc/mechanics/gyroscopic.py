"""The spectrum of M q̈ + G q̇ + K q = 0, when its frequencies span many decades."""

import numpy as np

from stabcalc.mechanics.arrays import Array, ratio
from stabcalc.mechanics.spectra import pair

_STIFF = 1e10  # above this squared frequency, in units of the frame's rate, a mode no longer moves the slow ones


def natural_modes(stiffness: Array, mass: Array) -> tuple[Array, Array]:
    """The eigenvalues and mass-normalised vectors of K v = κ M v, in units where the slow κ are of order one.

    One eigenproblem is accurate only beside its largest eigenvalue. So the fast modes come from the stiffness,
    and the slow ones from the flexibility.
    """
    inverse = np.linalg.inv(np.linalg.cholesky(mass))
    fast, vectors = np.linalg.eigh(inverse @ stiffness @ inverse.T)
    vectors = inverse.T @ vectors
    if fast[-1] < 1e4 or len(fast) == 1:
        return fast, vectors
    shift = 1.0
    while shift < 1e30 and not is_definite(stiffness + shift * mass):
        shift *= 10
    inverse = np.linalg.inv(np.linalg.cholesky(stiffness + shift * mass))
    compliance, shapes = np.linalg.eigh(inverse @ mass @ inverse.T)
    compliance, shapes = np.abs(compliance[::-1]), inverse.T @ shapes[:, ::-1]
    # Cut at a gap, where both are still good.
    error = np.maximum(compliance[0] / compliance[:-1], fast[-1] / np.abs(fast[1:] + shift))
    cut = 1 + int(np.fmin(error / np.maximum(1 - compliance[1:] / compliance[:-1], 1e-16), np.inf).argmin())
    slow = 1 / compliance[:cut] - shift
    return np.concatenate([slow, fast[cut:]]), np.hstack(
        [shapes[:, :cut] / np.sqrt(compliance[:cut]), vectors[:, cut:]]
    )


def is_definite(matrix: Array) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True


def _indefinite(first: Array, second: Array, coupling: Array) -> tuple[Array, Array]:
    squares, count = np.concatenate([first, second]), len(first)
    if not coupling.any():
        return pair(squares).ravel(), np.repeat(squares > 0, 2) * 1.0
    # In ξ and the rate of η the problem is linear in x = −λ², and half the size. No x is below the least stiffness,
    # so the shift is safe, and inverting makes the slow modes the accurate ones.
    matrix, shift = np.diag(squares), 1 + 2 * abs(min(squares.min(), 0))
    matrix[:count, count:], matrix[count:, :count] = coupling, coupling.T * first
    matrix[count:, count:] += coupling.T @ coupling
    size = np.sqrt(np.abs(squares) + shift)
    scaled = (matrix + shift * np.eye(len(size))) / size / size[:, None]
    compliance, vectors = np.linalg.eig(np.linalg.inv(scaled) / size / size[:, None])
    x = 1 / compliance - shift + 0j
    weights = np.abs(vectors) ** 2
    weights[:count] *= np.abs(x)
    kinetic = np.abs(x) * weights.sum(axis=0)
    energy = ratio(kinetic + squares @ weights, kinetic + np.abs(squares) @ weights)
    # A mode off the imaginary axis has no energy, so a complex pair that has some was split by rounding alone.
    real = (x.imag == 0) | (np.abs(energy) > 1e-6)
    roots = np.where(real[:, None], pair(x.real), np.sqrt(-x)[:, None] * [1, -1])
    return roots.ravel(), np.repeat(energy, 2)


def _definite(first: Array, second: Array, coupling: Array) -> tuple[Array, Array]:
    """With every stiffness positive the frequencies are singular values, and so real by construction."""
    matrix = np.diag(np.sqrt(np.concatenate([first, second])))
    matrix[: len(first), len(first) :] = coupling
    frequencies = np.linalg.svd(matrix, compute_uv=False) if matrix.size else np.empty(0)
    return pair(frequencies**2).ravel(), np.ones(2 * len(frequencies))


def spectrum(first: Array, second: Array, coupling: Array) -> tuple[Array, Array]:
    """The roots of ξ̈ + C η̇ + diag(first) ξ = 0, η̈ − Cᵀξ̇ + diag(second) η = 0, and their energies from -1 to 1."""
    parts = []
    for a, b in ((first <= _STIFF, second <= _STIFF), (first > _STIFF, second > _STIFF)):
        positive = (first[a] > 0).all() and (second[b] > 0).all()
        parts.append((_definite if positive else _indefinite)(first[a], second[b], coupling[a][:, b]))
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
