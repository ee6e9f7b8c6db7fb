"""The effect of the higher terms on a motion that has no stiffness in one direction."""

from typing import Literal

import numpy as np

from stabcalc.numerics.arrays import Array, Numbers

HigherTerms = Literal["held", "leaves", "free", "unknown"]

_SIGNIFICANCE = 30  # the factor by which a force must exceed that of rounding and of the residual stiffness


def effect_of(force: Array, noise: Numbers) -> HigherTerms:
    """Judge by the nearest force that exceeds the noise. The motion is stable if that restores it on every side.

    `force` is positive where it restores. It has a row for each of a set of growing steps, and a column for each side.
    """
    sides = force.shape[1]
    significant = ~(np.abs(force) <= _SIGNIFICANCE * noise)
    nearest = force[significant.argmax(axis=0), np.arange(sides)][significant.any(axis=0)]
    if not len(nearest):
        return "free"
    if (nearest < 0).any():
        return "leaves"
    return "held" if (nearest > 0).sum() == sides else "unknown"
