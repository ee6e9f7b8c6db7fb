"""Complete elliptic integrals, with numpy alone: importing scipy would double a query's time."""

import numpy as np

from stabcalc.numerics.arrays import Array, Numbers

_STEPS = 14  # of the arithmetic-geometric mean: enough for any modulus that a float can tell from 1


def complete(kc: Numbers, p: Numbers = 1.0, a: Numbers = 1.0, b: Numbers = 1.0) -> Array:
    """Bulirsch's general integral (Numer. Math. 13, 1969, p. 305), for p > 0 and a complementary modulus kc > 0.

    It is ∫ (a cos²φ + b sin²φ) / ((cos²φ + p sin²φ) √(cos²φ + kc² sin²φ)) dφ from 0 to π/2. Each of Gauss's
    transformations keeps that form and draws the two means under the root together, until it is elementary.
    The defaults give K.
    """
    mean, geometric, root = np.ones_like(kc), np.asarray(kc), np.sqrt(p)
    b = b / root
    for _ in range(_STEPS):
        product = mean * geometric
        a, b = (a + b / root) / 2, (b + a * product / root) / 2
        mean, geometric, root = (mean + geometric) / 2, np.sqrt(product), (root + product / root) / 2
    return np.asarray(np.pi / 2 * (a * mean + b) / (mean * (mean + root)))
