"""The rounding error of a calculation on an Instance, measured by repeating it with random errors.

The calculation runs on one batch that holds each design several times, and passes `jitter` to `taylor.expand`. Unlike
a bound that adds magnitudes, this sees the errors that cancel, as they do in a change to normal coordinates.
"""

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING

COPIES = 9  # of each design. The first is exact


def copies(instance: Instance) -> tuple[Instance, Array]:
    """Return each design COPIES times in a row, and the relative error that each copy's operations should have."""
    index = np.arange(len(instance.near) * COPIES)
    return take(instance, index // COPIES), np.where(index % COPIES, ROUNDING, 0.0)


def value_and_error(results: Array) -> tuple[Array, Array]:
    """Return the exact copy's result for each design, and the largest departure of another copy from it."""
    grouped = results.reshape(-1, COPIES, *results.shape[1:])
    return grouped[:, 0], np.asarray(np.abs(grouped - grouped[:, :1]).max(axis=1))


def zero_tolerance(error: Array) -> Array:
    """A number counts as zero within MARGIN_TOLERANCE of the terms that cancel in it, which its error shows."""
    return error * (MARGIN_TOLERANCE / ROUNDING)
