"""What becomes of a motion that has no stiffness in one direction."""

from typing import Literal

import numpy as np

from stabcalc.numerics.arrays import Array, Numbers

Fate = Literal["held", "leaves", "free", "unknown"]

_CLEAR = 30  # how many times a force must exceed what rounding and the left-over stiffness could make


def fate_from(force: Array, noise: Numbers) -> Fate:
    """The nearest force that is clear of the noise decides. The motion is held if that turns it back on every side.

    `force` is positive where it restores. It has a row for each of a set of growing steps, and a column for each side.
    """
    sides = force.shape[1]
    telling = ~(np.abs(force) <= _CLEAR * noise)
    nearest = force[telling.argmax(axis=0), np.arange(sides)][telling.any(axis=0)]
    if not len(nearest):
        return "free"
    if (nearest < 0).any():
        return "leaves"
    return "held" if (nearest > 0).sum() == sides else "unknown"
