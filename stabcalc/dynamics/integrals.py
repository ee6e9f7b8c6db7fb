"""What conserved quantities say about a steady motion: which disturbances keep them, and whether they prove it stable.

A combination of integrals that is stationary at the steady motion, and definite on the tangent space of the others,
is a Lyapunov function (Chetaev, The Stability of Motion, 1961, sec. 10).
"""

from functools import partial
from itertools import combinations_with_replacement

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, dot, norm, outer, ratio
from stabcalc.numerics.inexact import Inexact, definiteness

_MOST_STEPS = 200  # of the search among three or more stationary combinations


class LevelSet(Struct, frozen=True):
    """The tangent space of the integrals' level set. Each independent integral fixes one state in terms of the rest."""

    basis: Inexact  # (batch, n, n): from the free states to all of them
    free: Array  # (batch, n)
    independent: Array  # (batch, m): the integrals that fixed a state
    stationary: Array  # (batch, m, m): for each other integral, the weights of a combination with no gradient

    def restricted(self, matrix: Inexact) -> Inexact:
        """A linear map that preserves the tangent space, on its free states."""
        return matrix @ self.basis


def level_set(gradients: Inexact, scales: Array) -> LevelSet:
    """By Gaussian elimination on the gradients (batch, m, n), with pivots chosen in the states' `scales`."""
    size, count, states = gradients.value.shape
    rows, weights = np.arange(size), np.tile(np.eye(count), (size, 1, 1))
    basis, free = Inexact.exact(np.tile(np.eye(states), (size, 1, 1))), np.ones((size, states), dtype=bool)
    independent = np.zeros((size, count), dtype=bool)
    for i in range(count):
        left = gradients @ basis
        row, error = left.value[:, i], left.error[:, i]
        row = np.where(np.abs(row) > error, row, 0.0)
        pivot = (np.abs(row) * scales).argmax(axis=-1)
        independent[:, i] = fixes = row[rows, pivot] != 0
        inverse = np.where(fixes, 1 / np.where(fixes, row[rows, pivot], 1.0), 0.0)[:, None]
        later = np.where(np.arange(count) > i, left.value[rows, :, pivot] * inverse, 0.0)
        weights -= outer(later, weights[:, i])
        chosen = (np.arange(states) == pivot[:, None]) & fixes[:, None]
        free &= ~chosen
        step = Inexact.exact(np.eye(states) - outer(chosen, row * inverse))
        relative = (error + np.abs(row * inverse) * error[rows, pivot, None]) * np.abs(inverse)
        basis = basis @ Inexact(step.value, step.terms, step.error + outer(chosen, relative))
        basis = basis.map(partial(np.multiply, free[:, None, :]))
    return LevelSet(basis, free, independent, np.where(independent[..., None], 0.0, weights))


def _most_definite(energies: Array) -> Array:
    """Weights (batch, m) that make every mode's energy positive, if any do. `energies` is (batch, modes, m).

    They are the point nearest the origin in the convex hull of the modes' unit vectors. With two combinations it lies
    midway between two of them. With more, Gilbert's iteration (SIAM J. Control 4, 1966, p. 61) goes on from there.
    """
    units, rows = ratio(energies, norm(energies)[..., None]), np.arange(len(energies))
    counted = units.any(axis=-1)

    def agreement(weights: Array) -> Array:
        return np.where(counted, dot(units, weights[:, None]), np.inf)

    pairs = (
        np.array([units[:, i] + units[:, j] for i, j in combinations_with_replacement(range(units.shape[1]), 2)]) / 2
    )
    scores = np.array(
        [np.where(each.any(axis=-1), agreement(each).min(axis=-1) / norm(each), -np.inf) for each in pairs]
    )
    weights = pairs[scores.argmax(axis=0), rows]
    for _ in range(_MOST_STEPS if (energies.any(axis=1).sum(axis=-1) > 2).any() else 0):
        towards = units[rows, agreement(weights).argmin(axis=-1)] - weights
        weights = weights + np.clip(-ratio(dot(weights, towards), dot(towards, towards)), 0, 1)[:, None] * towards
    return np.asarray(weights)


def chetaev_margin(level: LevelSet, hessians: Inexact, shapes: Array) -> Array:
    """The definiteness of the best stationary combination, or NaN where there is none.

    `hessians` (batch, m, n, n) are the integrals', and `shapes` the modes on the free states, with zeros for the rest.
    The modes only suggest the weights, since a conserved quadratic form is diagonal in them.
    """

    def combined(weights: Array) -> Inexact:
        signed, size = weights[..., None, None], np.abs(weights)[..., None, None]
        form = Inexact(
            *(
                (w * part).sum(axis=1)
                for w, part in ((signed, hessians.value), (size, hessians.terms), (size, hessians.error))
            )
        )
        return level.basis.transposed @ form @ level.basis

    each = [level.stationary[:, i] for i in range(level.stationary.shape[1]) if not level.independent[:, i].all()]
    if not each:
        return np.full(len(shapes), np.nan)
    energies = np.stack([(shapes.conj() * (combined(row).value @ shapes)).real.sum(axis=-2) for row in each], axis=-1)
    size = np.abs(energies).max(axis=-2, keepdims=True)
    weights = ratio(_most_definite(ratio(energies, size)), size[:, 0])
    candidates = [dot(np.stack(each, axis=-1), weights[:, None]), *each, *(-row for row in each)]
    margins = [np.where(row.any(axis=-1), definiteness(combined(row), level.free), np.nan) for row in candidates]
    return np.asarray(np.fmax.reduce(margins))
