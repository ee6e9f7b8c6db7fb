"""Matrices that carry, entry by entry, the size of their terms and a bound on their error."""

from collections.abc import Callable, Sequence

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, defined, diagonal, outer
from stabcalc.numerics.tolerances import ROUNDING

_MOST_SWEEPS = 30


class Inexact(Struct, frozen=True):
    value: Array
    terms: Array  # the sum of the magnitudes of the terms of each entry, which exceeds its own where they cancel
    error: Array

    @classmethod
    def exact(cls, value: Array) -> "Inexact":
        """Numbers that have only their own rounding error."""
        return cls(value, np.abs(value), ROUNDING * np.abs(value))

    @classmethod
    def block(cls, rows: Sequence[Sequence["Inexact"]]) -> "Inexact":
        return cls(
            *(np.block([[getattr(each, name) for each in row] for row in rows]) for name in cls.__struct_fields__)
        )

    def map(self, function: Callable[[Array], Array]) -> "Inexact":
        """Apply a rearrangement of the entries, or a scaling by positive numbers."""
        return Inexact(function(self.value), function(self.terms), function(self.error))

    @property
    def transposed(self) -> "Inexact":
        return self.map(lambda matrix: matrix.mT)

    def __add__(self, other: "Inexact") -> "Inexact":
        return Inexact(self.value + other.value, self.terms + other.terms, self.error + other.error)

    def __matmul__(self, other: "Inexact") -> "Inexact":
        error = self.error @ np.abs(other.value) + np.abs(self.value) @ other.error
        return Inexact(self.value @ other.value, self.terms @ other.terms, error)


def balancing(matrix: Array) -> Array:
    """Scales d that give |Aᵢⱼ| dⱼ/dᵢ equal row and column sums, after Osborne (J. ACM 7, 1960, p. 338).

    They are the natural relative sizes of the variables of x′ = A x. Each is a power of two, so scaling is exact.
    """
    size = np.where(defined(matrix)[..., None, None], np.abs(matrix), 0.0) * (1 - np.eye(matrix.shape[-1]))
    scales = np.ones(matrix.shape[:-1])
    for _ in range(_MOST_SWEEPS):
        scaled = size * outer(1 / scales, scales)
        rows, columns = scaled.sum(axis=-1), scaled.sum(axis=-2)
        coupled = (rows > 0) & (columns > 0)
        exponent = np.round(np.log2(np.where(coupled, rows, 1.0) / np.where(coupled, columns, 1.0)) / 4)
        if not exponent.any():
            break
        scales *= 2.0**exponent
    return scales


def definiteness(form: Inexact, active: Array | None = None) -> Array:
    """The least eigenvalue of a symmetric matrix, once each diagonal entry is scaled by its own terms.

    It lies from −1 to 1, does not depend on the units of the variables, and is zero where the error could account
    for it. Only the `active` variables count.
    """
    size, identity = diagonal(form.terms), np.eye(form.value.shape[-1])
    weight = np.where(size > 0, size, 1.0) ** -0.5
    scaled = form.map(lambda matrix: matrix * outer(weight, weight))
    known = defined(scaled.value)
    counted = known[..., None, None] & (True if active is None else outer(active, active))
    least = np.linalg.eigvalsh(np.where(counted, scaled.value, identity))[..., 0]
    error = np.where(counted, scaled.error, 0.0).sum(axis=-1).max(axis=-1)
    return np.where(known, np.where(np.abs(least) > error, np.clip(least, -1, 1), 0.0), np.nan)
