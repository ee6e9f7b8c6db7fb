"""The non-uniform rotation of a body with three moments on a circular orbit.

The angle ψ of its axis of lesser moment from the vertical is a pendulum that goes over the top:
ψ̈ = −(α/2) n² sin 2ψ, so ψ is Jacobi's amplitude function (DLMF 22.16).
With Ω its mean rate, τ = 2Ωt and the nome q = e^−L,

    ψ = τ/2 + Σ sin jτ / (j cosh jL),  where θ₂(q)² = n√α/|Ω|.

When the body barely gets over the top that series is slow, and Poisson's formula turns it into a quick one: a sum of
the single flips gd π(τ − 2πj)/2L.
"""

import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.problems.satellite_spin.periodic.libration import peak, sine_series

SLOWEST = 1e-4  # the least Ω/n that is followed: half a turn then takes 5,000 orbits
_CHANGEOVER = 2.0  # the L at which the two forms converge alike
_TERMS, _FLIPS = 19, 8  # enough for every digit there
_ITERATIONS = 20  # each gains a factor of seven or more


def log_nome(alpha: Array, mean: Array) -> Array:
    """L for the `mean` rate Ω/n, from θ₂² = 4√q (1 + q² + q⁶ + …)² = (π/L)(1 − 2q′ + 2q′⁴ − …)², q′ = e^(−π²/L)."""
    depth = np.sqrt(np.abs(alpha)) / np.abs(mean)

    def direct(L: Array | float) -> Array:
        return np.asarray(4 * sum(np.exp(-j * (j + 1) * L) for j in range(5)) ** 2)

    quick = depth < direct(_CHANGEOVER) * np.exp(-_CHANGEOVER / 2)
    L = np.full(np.shape(depth), _CHANGEOVER)
    for _ in range(_ITERATIONS):
        dual = 1 + 2 * sum((-1) ** j * np.exp(-((np.pi * j) ** 2) / L) for j in range(1, 4))
        L = np.where(quick, 2 * np.log(direct(L) / depth), np.pi * dual**2 / depth)
    return L


def angle(phase: Array, L: Array) -> tuple[Array, Array]:
    """ψ, and its rate over its mean rate, at phases τ between −π and π. L is a column."""
    j = np.arange(1, _TERMS + 1)
    periodic_part, derivative = sine_series(1 / (j * np.cosh(j * L)), phase)
    flips = np.pi * (phase[..., None] - 2 * np.pi * np.arange(-_FLIPS, _FLIPS + 1)) / (2 * L[..., None])
    return (
        np.where(L > _CHANGEOVER, phase / 2 + periodic_part, 2 * np.arctan(np.tanh(flips / 2)).sum(axis=-1)),
        np.where(L > _CHANGEOVER, 1 + 2 * derivative, np.pi / L * (1 / np.cosh(flips)).sum(axis=-1)),
    )


def amplitude(L: Array) -> Array:
    """The greatest departure from uniform rotation."""
    return peak(lambda phase: angle(phase, np.asarray(L)[..., None])[0] - phase / 2, np.shape(L))
