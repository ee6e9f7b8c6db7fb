"""Roots of many scalar equations at once, with numpy alone: importing scipy would double a query's time.

The method is Newton's, safeguarded by bisection (Press and others, Numerical Recipes, 3rd ed., 2007, sec. 9.4).
"""

from collections.abc import Callable

import numpy as np

from stabcalc.numerics.arrays import Array, Numbers
from stabcalc.numerics.tolerances import EPSILON

_MOST_STEPS = 300  # enough to bisect across ninety decades


def bracketed(
    function: Callable[[Array], tuple[Array, Numbers]], low: Array, high: Array, floor: Numbers = 0.0
) -> Array:
    """Where each function changes sign between `low` and `high`, to rounding or to within `floor`.

    `function` gives its value and derivative. Newton's step is taken while it stays in the bracket and keeps halving,
    and bisection otherwise, so a derivative of NaN is allowed. Zero counts as positive.
    """
    at_low = function(low)[0]
    rising = at_low < 0
    x, last = (low + high) / 2, np.abs(high - low)
    done = (at_low == 0) | (function(high)[0] == 0)
    x = np.where(done, np.where(at_low == 0, low, high), x)
    for _ in range(_MOST_STEPS):
        if done.all():
            break
        value, derivative = function(x)
        before = (value < 0) == rising
        low, high = np.where(before, x, low), np.where(before, high, x)
        newton = x - value / derivative
        trusted = ((newton - low) * (newton - high) <= 0) & (np.abs(newton - x) <= last / 2)
        moved = np.where(done | (value == 0), x, np.where(trusted, newton, (low + high) / 2))
        last, x = np.abs(moved - x), moved
        done |= ~(last > 2 * EPSILON * np.abs(x) + floor)
    return x
