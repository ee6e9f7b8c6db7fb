"""Arrays with their batch axes first, and structs of them."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numpy as np
from msgspec import Struct, structs

Array = np.ndarray[Any, Any]
Numbers = Array | float  # a float stands for the whole batch
Mask = Array | np.bool_ | bool
Index = int | np.integer | slice | Array | tuple[Array | slice | int, ...]
K = TypeVar("K")
T = TypeVar("T")


class Shared(Struct, frozen=True, cache_hash=True):
    """A declaration: the same for every design of a batch."""


def take(data: T, index: Index) -> T:
    """Index every array in a nest of structs, tuples and dicts. Everything else is shared by the whole batch."""
    part: object = data
    if isinstance(data, np.ndarray):
        part = data[index] if data.ndim else data
    elif isinstance(data, Struct) and not isinstance(data, Shared):
        part = structs.replace(data, **_taken(structs.asdict(data), index))
    elif isinstance(data, tuple):
        part = tuple([take(item, index) if _is_nest(type(item)) else item for item in data])
    elif isinstance(data, dict):
        part = data | _taken(data, index)
    return part  # type: ignore[return-value]


def _holds_arrays(kind: type) -> bool:
    return issubclass(kind, (np.ndarray, Struct, tuple, dict)) and not issubclass(kind, Shared)


_is_nest: Callable[[type], bool] = cache(_holds_arrays)


def _taken(items: dict[K, object], index: Index) -> dict[K, object]:
    """The items that change. A sweep may do this for each of its points, so an array is spared the call."""
    changed: dict[K, object] = {}
    for name, item in items.items():
        if type(item) is np.ndarray and item.ndim:
            changed[name] = item[index]
        elif _is_nest(type(item)):
            changed[name] = take(item, index)
    return changed


def put(into: T, index: Index, data: T) -> None:
    """Write every array of a nest of structs into the same array of another, at `index`."""
    if isinstance(into, np.ndarray):
        into[index] = data
    elif isinstance(into, Struct):
        for name in into.__struct_fields__:
            put(getattr(into, name), index, getattr(data, name))


def stack(*parts: Numbers | complex) -> Array:
    """Components side by side on a new last axis. In memory each stays whole, which is quicker to fill and reduce."""
    planes = np.array(np.broadcast_arrays(*parts))
    return planes.transpose(*range(1, planes.ndim), 0)


def unstack(vector: Array) -> tuple[Array, ...]:
    return tuple(vector[..., i] for i in range(vector.shape[-1]))


def spread(value: Numbers, like: Numbers) -> Array:
    """A value over the batch, with axes added so that it broadcasts against an array that has more."""
    extra = np.ndim(like) - np.ndim(value)
    return np.asarray(value)[(..., *[None] * extra)] if extra > 0 and np.ndim(value) else np.asarray(value)


def dot(a: Array, b: Array) -> Array:
    product: Array = np.einsum("...i,...i->...", a, b)
    return product


def norm(vector: Array) -> Array:
    size: Array = np.sqrt(dot(vector, vector))
    return size


def times(matrix: Array, vector: Array) -> Array:
    product: Array = np.einsum("...ij,...j->...i", matrix, vector)
    return product


def outer(a: Array, b: Array) -> Array:
    product: Array = a[..., :, None] * b[..., None, :]
    return product


def diagonal(matrix: Array) -> Array:
    return np.asarray(np.diagonal(matrix, axis1=-2, axis2=-1))


def ratio(top: Numbers, bottom: Numbers) -> Array:
    """top / bottom, with 0 / 0 = 0."""
    quotient: Array = top / np.where(top == 0, 1.0, bottom)
    return quotient


def defined(matrix: Array) -> Array:
    """Whether each matrix is free of NaN and infinity."""
    return np.asarray(np.isfinite(matrix).all(axis=(-2, -1)))


def finite(matrix: Array) -> Array:
    """Matrices fit for LAPACK, where one NaN aborts the whole batch: the bad ones become the identity."""
    return np.where(defined(matrix)[..., None, None], matrix, np.eye(matrix.shape[-1]))


def solve(matrix: Array, vector: Array) -> Array:
    """Solve each system of a batch. A singular one gives NaN, and leaves the others alone."""
    good = defined(matrix) & (np.linalg.slogdet(finite(matrix))[0] != 0)
    safe = np.where(good[..., None, None], matrix, np.eye(matrix.shape[-1]))
    return np.where(good[..., None], np.linalg.solve(safe, vector[..., None])[..., 0], np.nan)
