"""The flow of linear systems y′ = A(t) y by Gauss–Legendre collocation, for many systems at once.

The method is symplectic, and its order is twice its number of stages (Hairer, Lubich and Wanner, Geometric Numerical
Integration, 2006, sec. II.1.3). `steps` and `product` serve any system. `flow` takes a Hamiltonian one from t = 0 to
π, and gives each system the steps that it needs itself, so that its answer does not depend on the rest of the batch.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, defined
from stabcalc.numerics.quadrature import gauss, running_integral
from stabcalc.numerics.tolerances import CONVERGED, EPSILON

STAGES = 10
FIRST_STEP = 6.3  # radians of the fastest mode in a step of the first, coarse pass
MOST_STEPS = 1 << 15
GAIN = 8192  # halving the steps gains 2²⁰ in the limit, and over twice this once two passes agree to seven digits
STEP_ROUNDING = 16 * EPSILON  # what one step's linear solve adds
HUGE = 1e30  # a map is scaled to within this factor of one, so that products of eight of its entries stay finite
AT_ONCE = 256  # steps in memory at a time

# From rows of the batch and a list of times to A, with the shape (rows, times, size, size).
Coefficients = Callable[[Array, Array], Array]


class Flow(Struct, frozen=True):
    matrix: Array  # y(π) = e^excess · matrix · y(0)
    excess: Array  # zero, unless the map is HUGE
    turns: Array  # its `twist`, followed from t = 0 and not reduced
    error: Array  # of each entry of the matrix; NaN where the steps ran out


@cache
def tableau() -> tuple[Array, Array, Array]:
    """The nodes c, the matrix a, and the weights b a⁻¹ that give the end of a step from its stages."""
    (c, b), a = gauss(STAGES), running_integral(STAGES)
    return c, a, np.linalg.solve(a.T, b)


def determinant(matrix: Array) -> Array:
    """The determinants of matrices of size one or two."""
    if matrix.shape[-1] == 1:
        return matrix[..., 0, 0]
    return np.asarray(matrix[..., 0, 0] * matrix[..., 1, 1] - matrix[..., 0, 1] * matrix[..., 1, 0])


def blocks(matrix: Array) -> tuple[Array, Array, Array, Array]:
    """A, B, C and D of [[A, B], [C, D]]."""
    d = matrix.shape[-1] // 2
    return matrix[..., :d, :d], matrix[..., :d, d:], matrix[..., d:, :d], matrix[..., d:, d:]


def twist(matrix: Array, near: Array) -> Array:
    """How far a symplectic map turns phase space: arg det(A + D + i(B − C)), in turns, on the branch `near` a guess.

    For one or two degrees of freedom the twist of a product is within half a turn of the sum of its factors' twists.
    """
    A, B, C, D = blocks(matrix)
    reduced = np.angle(determinant(A + D + 1j * (B - C))) / (2 * np.pi)
    return np.asarray(reduced + np.round(near - reduced))


def integrating(A: Array, h: float) -> Array:
    """The matrix that takes all the stages Yⱼ, stacked, to every h Σ aᵢⱼ Aⱼ Yⱼ."""
    *batch, _, size, _ = A.shape
    side_by_side = A.swapaxes(-3, -2).reshape(*batch, 1, size, -1)
    matrix = np.repeat(h * tableau()[1], size, axis=1)[:, None, :] * side_by_side
    return np.asarray(matrix.reshape(*batch, STAGES * size, -1))


def fixed_point(feedback: Array, start: Array) -> Array:
    """Solve Y = start + feedback · Y. It overwrites `feedback`, which is large."""
    feedback.reshape(*feedback.shape[:-2], -1)[..., :: feedback.shape[-1] + 1] -= 1
    return np.asarray(np.linalg.solve(feedback, -start))


def _stages(A: Array, h: float) -> Array:
    """Yᵢ = 1 + h Σ aᵢⱼ Aⱼ Yⱼ. If q′ depends only on p, and p′ on q, then p is eliminated, for a third of the work."""
    one, (qq, qp, pq, pp) = np.eye(A.shape[-1]), blocks(A)
    if A.shape[-1] % 2 or qq.any() or pp.any():
        return fixed_point(integrating(A, h), np.tile(one, (STAGES, 1))).reshape(A.shape)
    q0, p0 = (np.tile(half, (STAGES, 1)) for half in np.split(one, 2))
    from_p, from_q = integrating(qp, h), integrating(pq, h)
    q = fixed_point(from_p @ from_q, q0 + from_p @ p0)
    return np.concatenate([half.reshape(*qq.shape[:-1], -1) for half in (q, p0 + from_q @ q)], axis=-2)


def step_map(stages: Array) -> Array:
    """The map over a whole step, from the maps (..., STAGES, n, n) to its stages."""
    one = np.eye(stages.shape[-1])
    return np.asarray(one + np.einsum("i,...ijk->...jk", tableau()[2], stages - one))


def steps(A: Array, h: float) -> tuple[Array, Array]:
    """The maps to the stages of each step, and over the whole of it, from A at the stages: (..., STAGES, n, n)."""
    known = np.asarray(defined(A).all(axis=-1))[..., None, None]
    stages = _stages(A if known.all() else np.where(known[..., None], A, 0.0), h)
    return stages, np.where(known, step_map(stages), np.nan)


def _twisted_steps(coefficients: Coefficients, rows: Array, starts: Array, h: float) -> tuple[Array, Array]:
    """The map and the twist of each step."""
    A = coefficients(rows, (starts[:, None] + h * tableau()[0]).ravel())
    stages, step = steps(A.reshape(len(rows), len(starts), STAGES, *A.shape[-2:]), h)
    turns = np.zeros(())
    for on_the_way in (stages[:, :, 3], stages[:, :, 5], stages[:, :, 7], step):  # under a third of a step apart
        turns = twist(on_the_way, turns)
    return step, turns


def _pairwise(values: Array) -> Array:
    """The sums of successive pairs along the second axis."""
    return np.add.reduceat(values, np.arange(0, values.shape[1], 2), axis=1)


def _composed(maps: Array, excess: Array) -> tuple[Array, Array]:
    """Compose successive pairs of maps, which lie along the second axis."""
    if maps.shape[1] % 2:  # the odd one out is paired with the identity
        maps = np.concatenate([maps, np.broadcast_to(np.eye(maps.shape[-1]), maps[:, :1].shape)], axis=1)
    maps = maps[:, 1::2] @ maps[:, ::2]
    size = np.maximum(np.abs(maps).max(axis=(-2, -1)), np.finfo(float).tiny)
    over = size / np.clip(size, 1 / HUGE, HUGE)
    return maps / over[..., None, None], _pairwise(excess) + np.log(over)


def product(maps: Array) -> tuple[Array, Array]:
    """The composition of successive maps (batch, steps, n, n), as a matrix and the logarithm of a further factor."""
    excess = np.zeros(maps.shape[:2])
    while maps.shape[1] > 1:
        maps, excess = _composed(maps, excess)
    return maps[:, 0], excess[:, 0]


def _twisted_product(maps: Array, turns: Array) -> tuple[Array, Array, Array]:
    """That composition, and its twist."""
    excess = np.zeros_like(turns)
    while maps.shape[1] > 1:
        maps, excess = _composed(maps, excess)
        turns = twist(maps, _pairwise(turns))
    return maps[:, 0], excess[:, 0], turns[:, 0]


def _one_pass(coefficients: Coefficients, rows: Array, count: int) -> tuple[Array, ...]:
    """The matrix, excess and turns of these rows, from `count` equal steps."""
    h = np.pi / count
    stretches = np.array_split(h * np.arange(count), max(count // AT_ONCE, 1))
    done = []
    for some in np.array_split(rows, min(len(rows), -(-len(rows) * count // AT_ONCE))):
        pieces = [_twisted_steps(coefficients, some, starts, h) for starts in stretches]
        maps, turns = (np.concatenate(part, axis=1) for part in zip(*pieces, strict=True))
        done.append(_twisted_product(maps, turns))
    return tuple(np.concatenate(part) for part in zip(*done, strict=True))


def flow(coefficients: Coefficients, fastest: Array, size: int) -> Flow:
    """Halve each system's steps until two passes agree. `fastest` is about its highest frequency, and may be NaN."""
    matrix = np.full((len(fastest), size, size), np.nan)
    excess, turns, error = np.full((3, len(fastest)), np.nan)
    # The steps of each one's next pass. There are four sizes to an octave, so that like systems share a pass.
    needed = np.maximum(np.pi * fastest / FIRST_STEP, 1.0)
    grain = 2 ** np.maximum(np.floor(np.log2(needed)) - 2, 0)
    due = grain * np.ceil(needed / grain)
    due = np.where(due < MOST_STEPS, due, np.inf)
    while (count := due.min(initial=np.inf)) <= MOST_STEPS:
        rows = np.flatnonzero(due == count)
        fine, fine_excess, turns[rows] = _one_pass(coefficients, rows, int(count))
        coarse = matrix[rows] * np.exp(excess[rows] - fine_excess)[:, None, None]
        largest, truncation = np.abs(fine).max(axis=(1, 2)), np.abs(fine - coarse).max(axis=(1, 2)) / GAIN
        converged = truncation <= CONVERGED * largest
        matrix[rows], excess[rows] = fine, fine_excess
        error[rows] = np.where(converged, truncation + STEP_ROUNDING * count * largest, np.nan)
        due[rows] = np.where(converged | np.isnan(largest), np.inf, 2 * count)
    return Flow(np.where(np.isnan(error)[:, None, None], np.nan, matrix), excess, turns, error)
