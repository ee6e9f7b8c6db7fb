"""The eigenvalues of a product of matrices, each to its own relative precision, however small it is.

Orthogonal iteration through the factors brings them all to block triangular form, with a block for each cluster of
moduli: a periodic Schur form (Bojanczyk, Golub and Van Dooren, Proc. SPIE 1770, 1992; Lust, Int. J. Bifurcation and
Chaos 11, 2001, p. 2389). Only the diagonal blocks are ever multiplied together.
"""

from itertools import pairwise

import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import ROUNDING

_SWEEPS = 6  # two moduli that these do not separate are within a factor of about 150


def scaled_product(factors: Array) -> tuple[Array, Array]:
    """The product of (batch, 2ᵏ, n, n), the first acting first, with a largest entry of one; and its scale's log."""
    exponent = np.zeros(len(factors))
    while True:
        size = np.maximum(np.abs(factors).max(axis=(-2, -1), initial=0.0), np.finfo(float).tiny)
        factors, exponent = factors / size[..., None, None], exponent + np.log(size).sum(axis=-1)
        if factors.shape[1] == 1:
            return factors[:, 0], exponent
        factors = factors[:, 1::2] @ factors[:, ::2]


def logarithms(factors: Array) -> Array:
    """The complex logarithms (batch, n) of that product's eigenvalues, largest first."""
    size, _, n, _ = factors.shape
    # A start with no zeros cannot lie in an invariant subspace, so the blocks emerge in the order of their moduli.
    basis = np.broadcast_to(np.linalg.qr(np.sin(np.arange(1, n * n + 1) ** 2.0).reshape(n, n))[0], (size, n, n))
    triangles = np.empty_like(factors)
    for _ in range(_SWEEPS):
        first = basis
        for k in range(factors.shape[1]):
            basis, triangles[:, k] = np.linalg.qr(factors[:, k] @ basis)
    closing, result = first.mT @ basis, np.empty((size, n), dtype=complex)
    splits = np.array([np.abs(closing[:, i:, :i]).max(axis=(1, 2), initial=0.0) < ROUNDING for i in range(n + 1)]).T
    for pattern in np.unique(splits, axis=0):
        rows = (splits == pattern).all(axis=-1)
        for a, b in pairwise(np.flatnonzero(pattern)):
            block, exponent = scaled_product(triangles[rows, :, a:b, a:b])
            result[rows, a:b] = np.log(np.linalg.eigvals(closing[rows, a:b, a:b] @ block) + 0j) + exponent[:, None]
    return np.take_along_axis(result, np.argsort(-result.real, axis=-1, kind="stable"), axis=-1)
