"""The density of the Earth's upper air: the U.S. Standard Atmosphere, 1976, for a moderately active Sun."""

import numpy as np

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


def density(altitude: Numbers) -> Array:
    """The density, interpolated exponentially, which is good to about 5%. It is NaN outside the table."""
    return np.asarray(np.exp(np.interp(altitude, _ALTITUDES, _LOGARITHMS, left=np.nan, right=np.nan)))
