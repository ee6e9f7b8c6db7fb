"""Resonances of third and fourth order, which can defeat a spectrum on the imaginary axis (Markeev)."""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array

NEAR = 0.01  # the detuning up to which a resonance is listed


class Oscillations(Struct, frozen=True):
    """The modes of one conservative motion."""

    frequencies: Array  # one for each mode, with the sign of its energy
    # Each symmetry of the equations, as the positions of the modes whose sign it flips. Those enter the energy only
    # in even powers, counted together.
    odd: tuple[tuple[int, ...], ...] = ()


@cache
def _multiples(count: int) -> Array:
    """Return every choice of whole kᵢ ≥ 0 that add up to 3 or 4."""
    choices = (modes for order in (3, 4) for modes in combinations_with_replacement(range(count), order))
    return np.array([np.bincount(modes, minlength=count) for modes in choices])


def resonances(modes: Oscillations) -> list[tuple[list[int], float]]:
    """List each Σ kᵢωᵢ near zero, lowest order first, as its non-zero kᵢ (slowest mode first) and its detuning."""
    frequencies = modes.frequencies
    if not frequencies.min(initial=0) < 0 < frequencies.max(initial=0):
        return []
    k = _multiples(len(frequencies))
    detuning = np.abs(k @ frequencies) / np.where(k > 0, np.abs(frequencies), 0).max(axis=-1)
    near = detuning <= NEAR
    for flipped in modes.odd:
        near &= k[:, list(flipped)].sum(axis=-1) % 2 == 0
    slowest_first = k[near][:, np.argsort(np.abs(frequencies))].tolist()
    listed = [([n for n in row if n], off) for row, off in zip(slowest_first, detuning[near].tolist(), strict=True)]
    return sorted(listed, key=lambda each: (sum(each[0]), each[1]))
