"""The density of the Earth's upper air: the U.S. Standard Atmosphere, 1976, for a moderately active Sun."""

from typing import cast

import numpy as np

from stabcalc.expr.elementary import N, exp
from stabcalc.numerics.arrays import Array, Numbers

NAME = "U.S. Standard Atmosphere, 1976"
# Geometric altitude in km, and density in kg/m³.
_TABLE = {
    100: 5.604e-7,
    110: 9.708e-8,
    115: 4.289e-8,
    120: 2.222e-8,
    130: 8.152e-9,
    140: 3.831e-9,
    150: 2.076e-9,
    160: 1.233e-9,
    180: 5.194e-10,
    200: 2.541e-10,
    250: 6.073e-11,
    300: 1.916e-11,
    350: 7.014e-12,
    400: 2.803e-12,
    450: 1.184e-12,
    500: 5.215e-13,
    600: 1.137e-13,
    700: 3.070e-14,
    800: 1.136e-14,
    900: 5.759e-15,
    1000: 3.561e-15,
}
_ALTITUDES, _LOGARITHMS = 1e3 * np.array(list(_TABLE)), np.log(list(_TABLE.values()))
LOWEST, HIGHEST = 1e3 * min(_TABLE), 1e3 * max(_TABLE)
# The density at 100 km and the scale height of five exponentials, whose sum is within 2.2% of every row.
_FIT = ((5.108e-7, 5006.0), (4.76e-8, 13310.0), (4.088e-9, 30980.0), (3.267e-10, 61530.0), (1.271e-13, 248500.0))


def density(altitude: Numbers) -> Array:
    """The density, interpolated exponentially, which is good to about 5%. It is NaN outside the table."""
    return np.asarray(np.exp(np.interp(altitude, _ALTITUDES, _LOGARITHMS, left=np.nan, right=np.nan)))


def smooth_density(altitude: N) -> N:
    """A smooth fit to the table, for a float, an array or an expression. Above the table it goes on falling."""
    height = cast("float", altitude) - LOWEST
    return cast("N", sum(base * exp(height * (-1 / scale_height)) for base, scale_height in _FIT))
