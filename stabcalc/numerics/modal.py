"""Natural modes, K v = κ M v, when the κ span many decades.

An eigenproblem is accurate only beside its largest eigenvalue. So slow modes come from the flexibility, whose largest
eigenvalues they are, and fast ones from the stiffness.
"""

import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import EPSILON

_MILD = 1e4  # up to this κ, the stiffness alone leaves a κ of order one twelve digits
_MOST_SHIFT = 1e30


def eigenpairs(matrix: Array, weight: Array) -> tuple[Array, Array]:
    """Solve `matrix` v = c `weight` v by Cholesky reduction (Golub and Van Loan, Matrix Computations, sec. 8.7).

    Both are (..., n, n), and the weight is definite. The least c comes first, and vᵀ `weight` v = 1.
    """
    size = np.sqrt(np.diagonal(weight, axis1=-2, axis2=-1))[..., None, :]
    inverse = np.linalg.inv(np.linalg.cholesky(weight / size / size.mT)) / size
    values, vectors = np.linalg.eigh(inverse @ matrix @ inverse.mT)
    return values, inverse.mT @ vectors


def compliances(stiffness: Array, mass: Array, shift: Array | float) -> tuple[Array, Array]:
    """Return each 1 / (κ + shift), slowest mode first, and its shape. The shift must be above every −κ."""
    values, shapes = eigenpairs(mass, stiffness + np.asarray(shift)[..., None, None] * mass)
    return np.abs(values[..., ::-1]), shapes[..., ::-1]


def is_definite(matrix: Array) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True


def natural_modes(stiffness: Array, mass: Array) -> tuple[Array, Array]:
    """Return every κ and mass-normalised v of one system, in units where the slow κ are of order one."""
    fast, fast_shapes = eigenpairs(stiffness, mass)
    if fast[-1] < _MILD or len(fast) == 1:
        return fast, fast_shapes
    shift = 1.0
    while shift < _MOST_SHIFT and not is_definite(stiffness + shift * mass):
        shift *= 10
    soft, slow_shapes = compliances(stiffness, mass, shift)
    # Join the two lists where the worse of their errors is least beside the gap between neighbouring modes.
    error = np.maximum(soft[0] / soft[:-1], fast[-1] / np.abs(fast[1:] + shift))
    gap = np.maximum(1 - soft[1:] / soft[:-1], EPSILON)
    cut = 1 + int(np.fmin(error / gap, np.inf).argmin())
    squares = np.concatenate([1 / soft[:cut] - shift, fast[cut:]])
    return squares, np.hstack([slow_shapes[:, :cut] / np.sqrt(soft[:cut]), fast_shapes[:, cut:]])
