"""Where the particle is, and the force function there, in a model's own coordinates q."""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, times

IN_PLANE = np.array([1.0, 1.0, 0.0])
TURN = np.array([[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 0.0]])  # Ω over ω, the matrix of ẑ×: Ivanov (2.1)


def transposed(matrix: Array) -> Array:
    return matrix.swapaxes(-1, -2)


class Place(Struct, frozen=True):
    position: Array  # x, y, z
    tangent: Array  # ∂position/∂q
    bend: Array  # ∂²position/∂q²
    gradient: Array  # of U′, the force function with its centrifugal part: Ivanov (1.2)
    hessian: Array


def generalised(tangent: Array, bend: Array, force: Array, slope: Array) -> tuple[Array, Array]:
    """A force in space and its derivative by position, as a force on q and its derivative by q."""
    along = transposed(tangent)
    return times(along, force), along @ slope @ tangent + np.einsum("...a,...aij->...ij", force, bend)
