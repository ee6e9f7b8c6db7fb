"""Linear systems with periodic coefficients."""

from collections.abc import Callable

import numpy as np

from stabcalc.mechanics.arrays import Array

MOST_STEPS = 1 << 17


def _exponential(matrices: Array) -> Array:
    """Of a long stack of small matrices, which scipy's `expm` would loop over in Python."""
    squarings = max(0, int(np.ceil(np.log2(np.abs(matrices).sum(axis=-1).max() * 8 + 1e-300))))
    small, identity = matrices / 2**squarings, np.eye(matrices.shape[-1])
    total: Array = identity + small / 9
    for order in range(8, 0, -1):
        total = identity + small @ total / order
    for _ in range(squarings):
        total = total @ total
    return total


def _magnus(matrix: Callable[[Array], Array], span: float, steps: int) -> Array:
    """The Magnus method of order six (Blanes, Casas and Ros), which keeps a Hamiltonian flow symplectic."""

    def bracket(a: Array, b: Array) -> Array:
        commutator: Array = a @ b - b @ a
        return commutator

    h = span / steps
    first, middle, last = (h * matrix(h * (np.arange(steps) + 0.5 + side * 0.15**0.5)) for side in (-1, 0, 1))
    slope, bend = (5 / 3) ** 0.5 * (last - first), 10 / 3 * (last - 2 * middle + first)
    inner = bracket(middle, slope)
    nested = bracket(inner - 20 * middle - bend, slope - bracket(middle, 2 * bend + inner) / 60)
    factors = _exponential(middle + bend / 12 + nested / 240)
    while len(factors) > 1:
        factors = factors[1::2] @ factors[::2]
    product: Array = factors[0]
    return product


def transition(matrix: Callable[[Array], Array], span: float, fastest: float) -> tuple[Array, float]:
    """The map from 0 to `span` of y′ = matrix(t) y, and a bound on its error. That is infinite if it is unknown."""
    steps = 1 << max(6, int(np.ceil(np.log2(fastest * span / 2 + 1))))
    if 2 * steps > MOST_STEPS:
        return matrix(np.zeros(1))[0], np.inf
    fine, error = _magnus(matrix, span, steps), np.inf
    while steps < MOST_STEPS and not error < 1e-11 * np.abs(fine).max():
        steps *= 2
        coarse, fine = fine, _magnus(matrix, span, steps)
        error = np.abs(fine - coarse).max() / 10 + 2e-16 * steps * np.abs(fine).max()
        if error < 4e-16 * steps * np.abs(fine).max():
            break
    return fine, float(error)


def circle_margin(monodromy: Array, poisson: Array, error: float) -> tuple[Array, float]:
    """The multipliers of a Hamiltonian system, and their distance from instability in half turns.

    On the unit circle that is half the angle between the nearest two of opposite Krein sign. Off it, it is
    −ln|ρ|. It is zero where the error of the monodromy matrix could account for either.
    """
    multipliers, vectors = np.linalg.eig(monodromy.astype(complex))
    doubt = np.minimum(
        error * np.linalg.norm(np.linalg.pinv(vectors), axis=1), np.sqrt(error * np.abs(monodromy).max())
    )
    outside = np.abs(multipliers) - 1 > doubt
    if outside.any():
        # The small multipliers drown in the rounding of the large ones, and are their reciprocals.
        large = multipliers[outside]
        rest = multipliers[np.argsort(np.abs(multipliers))][len(large) : -len(large)]
        return np.concatenate([large, 1 / large, rest / np.abs(rest)]), -float(np.log(np.abs(large).max()) / np.pi)
    sign = np.sign(np.einsum("ik,ij,jk->k", vectors.conj(), np.linalg.inv(poisson), vectors).imag)
    apart = np.abs(np.angle(multipliers[:, None] / multipliers))
    distinct = ~np.eye(len(sign), dtype=bool)
    merged = distinct & (apart <= 2 * (doubt[:, None] + doubt))
    rivals = distinct & (sign[:, None] * sign <= 0)
    defective = merged & (rivals | (doubt > 1e3 * error))
    return multipliers / np.abs(multipliers), 0.0 if defective.any() else float(apart[rivals].min() / (2 * np.pi))
