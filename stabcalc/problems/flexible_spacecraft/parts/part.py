"""What every part is made of. Vectors are in hub axes, and places are from the hub's own centre of mass."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, Numbers, dot, norm

_GAUSS = (1 - 3**-0.5) / 2  # two points this far from its ends have a uniform rod's mass, centre and moments


class Elements(Struct, frozen=True, kw_only=True):
    """A part's point masses at one value of its coordinates q. The axes are (point, x, coordinate)."""

    mass: Array
    place: Array  # r
    motion: Array  # ∂r/∂q
    damping: Array  # D: the dampers take q̇ᵀD q̇ of power
    # From a force f on each point to Σ f · ∂²r/∂q∂q. None where r is linear in q.
    geometric_stiffness: Callable[[Array], Array] | None = None


class MovingPart(Protocol):
    """Masses that move in the hub."""

    @property
    def stiffness(self) -> Array:
        """The matrix K, for which the springs hold the energy ½ qᵀK q."""

    @property
    def sizes(self) -> Array:
        """The size of each coordinate in a large motion, such as a swing of one radian."""

    def elements(self, q: Array) -> Elements: ...


class Ring(Struct, frozen=True):
    """A ring or a sphere that turns in the hub. Its symmetry leaves it rates, but no coordinates."""

    axes: Array  # about which it turns, as one row or as three
    inertia: Array
    damping: Array

    @property
    def count(self) -> int:
        return int(self.axes.shape[-2])

    @property
    def tensor(self) -> Array:
        """The inertia that can turn apart from the hub."""
        return np.asarray(self.inertia[..., None, None] * self.axes.mT @ self.axes)


class Modal(Struct, frozen=True, kw_only=True):
    """A mode from a finite-element model. Its point mass carries the translation, but not the other two terms."""

    translation: Array
    rotation: Array
    own_mass: Array
    frequency: Array


class Part(Struct, frozen=True, kw_only=True):
    key: str  # in the file: `parts.2`, or `booms.x1` for both of a pair
    kind: str
    label: str
    at: Array
    axis: Array | None = None  # that it lies, slides or turns along
    extent: Numbers = 0.0  # its length, or its radius
    # What is fixed in the hub:
    mass: Numbers = 0.0  # at `at`
    inertia: Numbers = 0.0  # about there
    momentum: Numbers = 0.0
    # What moves:
    moving: MovingPart | None = None
    ring: Ring | None = None
    modal: Modal | None = None


def matrix(value: Array, count: int = 1) -> Array:
    """Return that value times the identity."""
    return np.asarray(value[..., None, None] * np.eye(count))


def rod(length: Array, mass: Array, tip_mass: Array) -> tuple[Array, Array]:
    """Return the distances and the masses of three points that make a uniform rod with a point at its tip."""
    return length[..., None] * np.array([_GAUSS, 1 - _GAUSS, 1]), np.stack([mass / 2, mass / 2, tip_mass], axis=-1)


def across(direction: Array) -> Array:
    """Return two orthonormal columns at right angles to a direction. For a hub axis they are the other two."""
    nearest = np.abs(direction).argmax(axis=-1)
    basis = [direction]
    for axis in (np.eye(3)[np.where(nearest == 0, 1, 0)], np.eye(3)[np.where(nearest == 2, 1, 2)]):
        rest = axis - sum(dot(axis, each)[..., None] * each for each in basis)
        basis.append(rest / norm(rest)[..., None])
    return np.stack(basis[1:], axis=-1)
