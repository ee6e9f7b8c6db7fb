"""The linear equations of a two-point boundary value problem, reduced to one block between its two ends.

Step k contributes Lₖ xₖ + Rₖ xₖ₊₁ + Pₖ p = 0, where p holds any further unknowns and a 1 for the constant term.
Every other xₖ is eliminated at each level by an orthogonal factorisation. That is stable even where the product of
the steps' maps would overflow (Wright, SIAM J. Sci. Stat. Comput. 13, 1992, p. 742).
"""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array


class Reduction(Struct, frozen=True):
    ends: Array  # (batch, n, 2n + len(p)): the equations that remain in the first x, the last x and p
    middles: list[Array]  # for each level, the map from two neighbours and p to the x between them

    def expanded(self, solutions: Array) -> Array:
        """Every xₖ (batch, steps + 1, n, columns), from columns of the first x, the last x and p."""
        size, n, _ = self.ends.shape
        x, p = solutions[:, : 2 * n].reshape(size, 2, n, -1), solutions[:, None, 2 * n :]
        for middle in reversed(self.middles):
            both = np.empty((size, 2 * x.shape[1] - 1, *x.shape[2:]))
            both[:, ::2] = x
            both[:, 1::2] = middle[..., : 2 * n] @ np.concatenate([x[:, :-1], x[:, 1:]], -2) + middle[..., 2 * n :] @ p
            x = both
        return x


def reduced(blocks: Array) -> Reduction:
    """`blocks` is [L, R, P] of each step, (batch, steps, n, 2n + len(p)). The steps number a power of two."""
    n, middles = blocks.shape[-2], []
    while blocks.shape[1] > 1:
        pairs = blocks.reshape(len(blocks), -1, 2 * n, blocks.shape[-1]).copy()
        Q, R = np.linalg.qr(np.concatenate([pairs[..., :n, n : 2 * n], pairs[..., n:, :n]], axis=-2), mode="complete")
        pairs[..., :n, n : 2 * n] = pairs[..., n:, :n] = 0.0
        rotated = Q.mT @ pairs
        middles.append(-np.linalg.solve(R[..., :n, :], rotated[..., :n, :]))
        blocks = rotated[..., n:, :]
    return Reduction(blocks[:, 0], middles)
