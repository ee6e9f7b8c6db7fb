"""The spectrum of M q̈ + G q̇ + K q = 0, when its frequencies span many decades."""

import numpy as np

from stabcalc.mechanics.arrays import Array

_STIFF = 1e12  # above this squared frequency, in units of the frame's rate, a mode no longer moves the slow ones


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
    while True:
        try:
            inverse = np.linalg.inv(np.linalg.cholesky(stiffness + shift * mass))
            break
        except np.linalg.LinAlgError:
            shift *= 10
            if shift > 1e30:
                raise
    compliance, shapes = np.linalg.eigh(inverse @ mass @ inverse.T)
    compliance, shapes = np.abs(compliance[::-1]), inverse.T @ shapes[:, ::-1]
    # Cut at a gap, where both are still good.
    error = np.maximum(compliance[0] / compliance[:-1], fast[-1] / np.abs(fast[1:] + shift))
    cut = 1 + int(np.nan_to_num(error / np.maximum(1 - compliance[1:] / compliance[:-1], 1e-16), nan=np.inf).argmin())
    slow = 1 / compliance[:cut] - shift
    return np.concatenate([slow, fast[cut:]]), np.hstack(
        [shapes[:, :cut] / np.sqrt(compliance[:cut]), vectors[:, cut:]]
    )


def _group(squares: Array, gyroscopic: Array) -> tuple[Array, Array]:
    size, sign = np.sqrt(np.abs(squares)), np.where(squares < 0, -1.0, 1.0)
    count = len(squares)
    state = np.zeros((2 * count, 2 * count))
    state[:count, count:], state[count:, :count], state[count:, count:] = (
        np.diag(size),
        np.diag(-sign * size),
        -gyroscopic,
    )
    if (sign > 0).all():  # the matrix is then skew, and its eigenvalues are imaginary by construction
        return 1j * np.linalg.eigvalsh(1j * state), np.ones(2 * count)
    roots, vectors = np.linalg.eig(state)
    energy = np.concatenate([sign, np.ones(count)]) @ np.abs(vectors) ** 2
    # A mode off the imaginary axis has no energy, so one that has some is on it.
    return np.where(np.abs(energy) > 1e-6, 1j * roots.imag, roots), energy


def spectrum(squares: Array, gyroscopic: Array) -> tuple[Array, Array]:
    """The roots of ξ̈ + G ξ̇ + diag(squares) ξ = 0, and each mode's energy on a scale of -1 to 1."""
    groups = [np.flatnonzero((squares > _STIFF) == stiff) for stiff in (False, True)]
    parts = [_group(squares[group], gyroscopic[np.ix_(group, group)]) for group in groups if len(group)]
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])
