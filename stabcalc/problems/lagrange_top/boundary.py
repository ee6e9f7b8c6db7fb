"""The effect of the higher terms on a top at the boundary, where (5.2) is an equality.

At the upright top's angular momentum the tilt moves in the amended potential

    W(s) = (C²r₀²/2A) s/(2 − s) + Π(1 − s),   with s = 1 − u.

W′(0) = C²r₀²/4A − Π′(1) is (5.2). Where that is zero, the top is stable if W rises from the vertical.
"""

import numpy as np

from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, ROUNDING
from stabcalc.problems.common.higher_terms import HigherTerms, effect_of
from stabcalc.problems.lagrange_top.analysis import Upright

_STEPS = np.geomspace(DOUBLE_ROOT_TOLERANCE, 1, 40)


def _gyroscopic(upright: Upright) -> Array:
    """The spin's term in W′(0), which is C²r₀²/4A."""
    top = upright.sleeper
    return np.asarray((top.axial * top.spin) ** 2 / (4 * top.transverse))


def quartic(upright: Upright) -> Array:
    """W″(0), which is of the fourth order in the tilt."""
    return np.asarray(_gyroscopic(upright) + upright.potential.curvature())


def higher_terms(upright: Upright) -> HigherTerms:
    spin_term, s = _gyroscopic(upright), _STEPS
    force = spin_term * 4 / (2 - s) ** 2 - upright.potential(1 - s)[1]
    residual = np.abs(spin_term + upright.sleeper.field_slope)
    return effect_of(force[:, None], residual + ROUNDING * (spin_term + upright.field_size))
