"""A heavy body from a file's values, in its principal axes at the pivot."""

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, norm, times
from stabcalc.numerics.tolerances import EPSILON, REPORTED_PRECISION, ROUNDING
from stabcalc.physics import inertia
from stabcalc.problems.common import readers


class HeavyBody(Struct, frozen=True):
    moments: Array
    axes: Array  # the principal axes as columns, in the file's body axes
    offset: Array  # of the centre of mass
    mass: Array
    gravity: Array
    spin: Array
    about_centre: bool  # whether the file gives the inertia about the centre of mass

    @property
    def lever(self) -> Array:
        """Return P r, the weight times the offset of the centre of mass."""
        lever: Array = (self.mass * self.gravity)[..., None] * self.offset
        return lever


def _equalised(moments: Array) -> Array:
    """Make nearly equal moments exactly equal, so that a symmetric body is recognised.

    Two moments differ by no more than the third. So a rod's two large ones are equal only if their difference is
    also small beside the third.
    """
    moments = moments.copy()
    for i, j, k in ((0, 1, 2), (0, 2, 1), (1, 2, 0)):
        a, b, third = moments[..., i], moments[..., j], moments[..., k]
        apart = inertia.differ(a, b) | (np.abs(a - b) > REPORTED_PRECISION * third + 8 * EPSILON * a)
        moments[..., j] = np.where(apart, b, a)
    return moments


def _given_inertia(values: Values) -> Array:
    if readers.is_tensor(values):
        readers.possible(values, "inertia", inertia.principal(values.tensor("inertia"))[0])
    else:
        readers.moments(values)
    return values.tensor("inertia")


def read(values: Values) -> HeavyBody:
    mass, offset = values["mass"], values.vector("centre_of_mass")
    about_centre = values.text("inertia_about") == "centre-of-mass"
    if about_centre or readers.is_tensor(values):
        moments, axes, _ = inertia.principal(
            _given_inertia(values) + (readers.steiner(mass, offset) if about_centre else 0)
        )
        offset = times(axes.swapaxes(-1, -2), offset)
        offset = np.where(np.abs(offset) > ROUNDING * norm(offset)[..., None], offset, 0.0)
    else:
        moments, axes = readers.moments(values), np.broadcast_to(np.eye(3), (values.size, 3, 3))
    return HeavyBody(_equalised(moments), axes, offset, mass, values["gravity"], values["spin"], about_centre)
