"""A batch of designs as SI arrays, and the constraints that they break."""

from collections.abc import Mapping

import numpy as np

from stabcalc.errors import InputError
from stabcalc.inputs.fields import Value, beside
from stabcalc.inputs.formula import Formula
from stabcalc.inputs.function import Function as Function
from stabcalc.inputs.function import jet_of
from stabcalc.numerics.arrays import Array, stack


class Values:
    """A mapping from dotted keys to arrays of one length. A query is a batch of one."""

    def __init__(self, fields: "Mapping[str, Value | Array]", size: int) -> None:
        self.fields, self.size = fields, size
        self.invalid = np.zeros(size, dtype=bool)
        self.refusals: list[tuple[Array, str, str, str]] = []

    def __contains__(self, key: str) -> bool:
        return key in self.fields or any(name.startswith(key + ".") for name in self.fields)

    def __getitem__(self, key: str) -> Array:
        value = self.fields[key]
        if isinstance(value, Formula):  # a number that the file gives as a formula in its constants
            return jet_of(value, 0)(np.empty((self.size, 0)), self.function(key).parameters)[0]
        return value if isinstance(value, np.ndarray) else np.full(self.size, value)

    def get(self, key: str, default: float | Array) -> Array:
        return self[key] if key in self.fields else self.constant(default)

    def constant(self, value: float | Array) -> Array:
        return np.full(self.size, value, dtype=float)

    def text(self, key: str, default: str = "") -> str:
        return str(self.fields.get(key, default))

    def flag(self, key: str, default: bool = False) -> bool:
        return bool(self.fields.get(key, default))

    def names(self, key: str) -> list[str]:
        """Return the keys, or list positions, directly under `key`."""
        under = (name.removeprefix(key + ".") for name in self.fields if name.startswith(key + "."))
        return list(dict.fromkeys(name.partition(".")[0] for name in under))

    def is_vector(self, key: str) -> bool:
        """Return whether the file gives a vector for a key that may be a vector or a number."""
        return f"{key}.0" in self.fields

    def vector(self, key: str) -> Array:
        return stack(*(self[f"{key}.{i}"] for i in self.names(key)))

    def direction(self, key: str) -> Array:
        """Return the unit vector of a Direction."""
        vector = self.vector(key)
        length = np.linalg.norm(vector, axis=-1, keepdims=True)
        self.refuse(length[..., 0] == 0, key, "is zero, so it points nowhere", "Write x1, -x3 or a vector.")
        unit: Array = vector / np.where(length == 0, 1.0, length)
        return unit

    def products(self, key: str) -> str:
        """Return the convention of an inertia's products, from `products` beside it or a pasted report.

        Empty if unstated.
        """
        return self.text(beside(key, "products"))

    def tensor(self, key: str) -> Array:
        """Return an Inertia of any form as a 3 x 3 tensor, whose products are the tensor's own entries."""
        if f"{key}.0.0" in self.fields:
            sign = -1.0 if self.products(key) == "integral" else 1.0
            xx, yy, zz = (self[f"{key}.{i}.{i}"] for i in range(3))
            xy, xz, yz = (sign * self[f"{key}.{pair}"] + 0.0 for pair in ("0.1", "0.2", "1.2"))
        else:
            parts = ("transverse", "transverse", "axial") if f"{key}.axial" in self.fields else ("0", "1", "2")
            xx, yy, zz = (self[f"{key}.{part}"] for part in parts)
            xy = xz = yz = self.constant(0.0)
        return np.stack([stack(xx, xy, xz), stack(xy, yy, yz), stack(xz, yz, zz)], axis=-2)

    def function(self, key: str) -> Function:
        if not isinstance(formula := self.fields[key], Formula):
            raise TypeError(f"{key} is not a formula")
        return Function(formula, tuple(self[f"constants.{name}"] for name in formula.constants))

    def refuse(self, bad: Array | bool, key: str, cause: str, hint: str = "") -> None:
        """State a constraint. A query turns it into an error, and a sweep into an `invalid` cell.

        `bad` must be false for NaN: a study passes NaN for its varied keys to find what is wrong whatever they are.
        """
        if np.any(bad):
            self.invalid |= bad
            self.refusals.append((np.broadcast_to(bad, self.size), key, cause, hint))

    def error(self, index: int) -> InputError:
        """Return the first constraint that one design breaks."""
        _, key, cause, hint = next(refusal for refusal in self.refusals if refusal[0][index])
        return InputError(cause, key, hint=hint)
