"""The periodic solution of a linear recurrence, xₖ₊₁ = Mₖ xₖ + pₖ with the last state equal to the first.

Marching round the period loses as many digits as the fastest mode grows. Cyclic reduction by orthogonal
transformations loses none (Wright, SIAM J. Sci. Stat. Comput. 13, 1992, p. 742).
"""

import numpy as np

from stabcalc.numerics.arrays import Array, defined
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING


def _reduced(equations: Array, n: int) -> tuple[Array, Array]:
    """Solve [L | R | p], which stands for Lₖ xₖ + Rₖ xₖ₊₁ = pₖ, by eliminating every other state."""
    batch, steps, _, width = equations.shape
    if steps == 1:
        closing, source = equations[..., :n] + equations[..., n : 2 * n], equations[..., 2 * n :]
        left, singular, right = np.linalg.svd(closing)
        regular = singular > MARGIN_TOLERANCE + ROUNDING * singular[..., :1]
        start = right.mT / np.where(regular, singular, np.inf)[..., None, :] @ left.mT @ source
        return start, (closing @ start - source)[:, 0]
    first, second = equations[:, : steps - 1 : 2], equations[:, 1::2]
    pair = np.zeros((batch, steps // 2, 2 * n, n + width))  # the columns of the middle, first and last states, and p
    pair[..., :n, :n], pair[..., :n, n : 2 * n] = first[..., n : 2 * n], first[..., :n]
    pair[..., n:, :n], pair[..., n:, 2 * n : 3 * n] = second[..., :n], second[..., n : 2 * n]
    pair[..., 3 * n :] = np.concatenate([first, second], axis=-2)[..., 2 * n :]
    pair = np.linalg.qr(pair[..., :n], mode="complete")[0].mT @ pair
    kept, unmet = _reduced(np.concatenate([pair[..., n:, n:], equations[:, 2 * (steps // 2) :]], axis=1), n)
    ends = np.concatenate([kept, np.roll(kept, -1, axis=1)], axis=-2)[:, : steps // 2]
    states = np.empty((batch, steps, n, width - 2 * n))
    states[:, ::2] = kept
    states[:, 1::2] = np.linalg.solve(pair[..., :n, :n], pair[..., :n, 3 * n :] - pair[..., :n, n : 3 * n] @ ends)
    return states, unmet


def solve(maps: Array, pushes: Array) -> tuple[Array, Array]:
    """The states and the residual (batch, n, k), for maps (batch, steps, n, n) and pushes (batch, steps, n, k).

    Where a multiplier is 1, the solution is that of least squares, and the residual is what resonates.
    """
    known, identity = np.asarray(defined(maps).all(axis=-1))[:, None, None, None], np.eye(maps.shape[-1])
    equations = np.concatenate([np.where(known, -maps, 0.0), np.broadcast_to(identity, maps.shape), pushes], axis=-1)
    states, unmet = _reduced(equations, maps.shape[-1])
    return np.where(known, states, np.nan), unmet
