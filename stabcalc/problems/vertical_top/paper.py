"""Koshlyakov's own quantities, from which he concludes that the rotation is unstable."""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, unstack
from stabcalc.physics import inertia
from stabcalc.problems.vertical_top.parameters import HeavyBody

DISPUTE = (
    "Koshlyakov finds a circulatory force, f12, only after dropping a traceless symmetric matrix that cancels it. "
    "A heavy top is conservative and has no such force, so its eigenvalues come in ± pairs."
)


class Koshlyakov(Struct, frozen=True):
    u1: Array
    u2: Array
    h12: Array
    f12: Array


def koshlyakov(body: HeavyBody, vertical: Array) -> Koshlyakov:
    A, B, C = unstack(body.moments)
    Px, Py, Pz = unstack(body.lever)
    x, y, n2 = unstack(vertical)
    w = body.spin
    u0 = np.sqrt((1 + n2) / 2)  # (6)
    h12 = C * (A + B) * np.where(inertia.differ(C, A + B), A + B - C, 0.0) * w  # (27)
    k1, k2 = n2 / ((C - A) * n2 * w**2 - Pz), n2 / ((C - B) * n2 * w**2 - Pz)
    bracket = A * B / u0 * (k2 - k1) + C * (B * k1 - A * k2) + 2 * (B - A) * (C - B) * (A - C) * w**2 * k1 * k2
    f12 = np.where((Px * Py == 0) | (A == B), 0.0, Px * Py / 2 * bracket)  # (29)
    return Koshlyakov(-y / (2 * u0), -x / (2 * u0), h12, f12)
