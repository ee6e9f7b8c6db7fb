"""The size of the terms that make up a number taken from a user's formula.

A number that is zero because its terms cancel moves a long way when a constant changes a little. One that is
merely small does not.
"""

from collections.abc import Callable

import numpy as np
from msgspec import structs

from stabcalc.inputs.values import Function
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, ROUNDING

NUDGE = DOUBLE_ROOT_TOLERANCE  # the relative step of a one-sided difference, which balances rounding against truncation
# Terms that cancel among a formula's plain numbers show in no constant. A scale of this share of the formula's
# size is enough to make their rounding error count as zero.
UNSEEN = ROUNDING / MARGIN_TOLERANCE


def terms_of(number: Callable[[Function], Array], function: Function) -> Array:
    """Return |f| + Σ |c ∂f/∂c| over the formula's constants c."""
    value = number(function)
    total: Array = np.abs(value)
    for index in range(len(function.constants)):
        nudged = tuple(c * (1 + NUDGE) if i == index else c for i, c in enumerate(function.constants))
        total = total + np.abs(number(structs.replace(function, constants=nudged)) - value) / NUDGE
    return total
