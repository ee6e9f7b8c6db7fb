"""A heavy body from a file's values, in its principal axes at the pivot."""

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.mechanics import inertia
from stabcalc.mechanics.arrays import Array, norm, times
from stabcalc.problems.common import readers


class Body(Struct, frozen=True):
    moments: Array
    axes: Array  # the principal axes as columns, in the file's body axes
    offset: Array  # of the centre of mass
    mass: Array
    gravity: Array
    spin: Array

    @property
    def lever(self) -> Array:
        """The weight times the offset."""
        lever: Array = (self.mass * self.gravity)[..., None] * self.offset
        return lever


def read(values: Values) -> Body:
    moments, mass, offset = readers.moments(values), values["mass"], values.vector("centre_of_mass")
    axes = np.broadcast_to(np.eye(3), (values.size, 3, 3))
    if values.text("inertia_about") == "centre-of-mass":
        moments, axes, _ = inertia.principal(moments[..., None] * np.eye(3) + readers.steiner(mass, offset))
        offset = times(axes.swapaxes(-1, -2), offset)
        offset = np.where(np.abs(offset) > 1e-13 * norm(offset)[..., None], offset, 0.0)
    # Moments that differ by rounding alone are made equal, so that a symmetric body is seen to be one.
    moments = moments.copy()
    for i, j in ((0, 1), (0, 2), (1, 2)):
        moments[..., j] = np.where(inertia.differ(moments[..., i], moments[..., j]), moments[..., j], moments[..., i])
    return Body(moments, axes, offset, mass, values["gravity"], values["spin"])
