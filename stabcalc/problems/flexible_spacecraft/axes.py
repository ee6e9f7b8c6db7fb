"""Between the file's hub axes and the model's, in which x3 is the spin axis or the vertical.

Vectors are turned into the model's axes as they are read, and back as they are reported.
"""

import re

import numpy as np

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array
from stabcalc.problems.common.axes import ORBIT_FRAME, Axes, read_axes
from stabcalc.problems.flexible_spacecraft import AXES


def _rotation(axes: Axes) -> Array:
    """Return the matrix whose rows are the model's axes in the file's."""
    return np.asarray(np.eye(3)[list(axes.order)] * np.array(axes.signs)[:, None])


def to_file(axes: Axes, vector: Array) -> Array:
    return np.asarray(vector @ _rotation(axes) + 0.0)


def in_file_order(axes: Axes, by_axis: Array) -> Array:
    """Reorder values that have no sense of direction, such as moments of inertia."""
    return by_axis[..., np.argsort(axes.order)]


def renamed(axes: Axes, text: str) -> str:
    """Replace the model's x1, x2 and x3 in a name by the file's."""
    return re.sub("x([123])", lambda match: AXES[axes.order[int(match[1]) - 1]], text)


class TurnedValues(Values):
    """The same values and refusals, whose vectors and tensors are given in the model's axes."""

    def __init__(self, values: Values) -> None:
        vars(self).update(vars(values))
        spinning = values.text("model") == "spin"
        self.axes = read_axes(values, {"spin": (2, 1)} if spinning else ORBIT_FRAME, z_suffices=spinning)

    def turned(self, vector: Array) -> Array:
        return vector if self.axes == Axes() else self.axes.arranged(vector) * self.axes.signs

    def vector(self, key: str) -> Array:
        return self.turned(super().vector(key))

    def by_axis(self, key: str) -> Array:
        """Read values that have no sense of direction: one for each axis, one for all three, or none for zeros."""
        if key in self.fields or key not in self:
            return np.repeat(self.get(key, 0.0)[:, None], 3, axis=-1)
        return self.axes.arranged(super().vector(key))

    def tensor(self, key: str) -> Array:
        return self.turned(self.turned(super().tensor(key)).mT)
