"""The axes about which a heavy body can rotate steadily at a given rate.

With ω along the vertical γ, Euler's equations ask that ω² γ × Iγ = γ × P r. So ω² Iγ − P r = σγ for some σ:

    γᵢ = −P rᵢ / dᵢ,   with dᵢ = σ − ω² Iᵢ,   and σ such that |γ| = 1.

|γ| has a pole in σ at each ω² Iᵢ, and between poles 1/|γ| is concave. So each pole has at most one nearest root
on either side, short of the next pole, which makes six candidates. σ is gyroscopic as its distance from that pole, so
that a root very close to one keeps its digits.
"""

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, dot, norm
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, EPSILON
from stabcalc.problems.vertical_top.parameters import HeavyBody

_POLE, _SIDE = np.repeat(np.arange(3), 2), np.tile([-1.0, 1.0], 3)  # of each candidate
_MOST_STEPS = 200
# Where rᵢ = 0, dᵢ = 0 is a solution too, with γᵢ whatever makes up the unit length. A minute lever arm in place of
# the zero turns those into ordinary roots, which lie within _ON_POLE of their pole.
_PERTURBATION, _ON_POLE = 1e-40, 1e-25
_TIE_BREAK = np.array([1e-20, 1e-40, 1e-60])  # prefers x to y, and y to z, and leaves no component at zero


class Rotations(Struct, frozen=True):
    """Each design has six candidate rotations, on the axis after the batch."""

    exists: Array
    vertical: Array  # γ, in principal axes
    excess: Array  # d
    cone: Array  # whether it stands for a whole cone of steady axes


def _perturbation_direction(body: HeavyBody) -> Array:
    """The perturbation points towards body z, so that it picks the nearest to z from a cone of axes."""
    direction: Array = body.axes[:, 2, :] + _TIE_BREAK
    return direction


def _perturbed(lever: Array, direction: Array) -> Array:
    size = norm(lever)[:, None]
    return np.where(lever == 0, _PERTURBATION * np.where(size > 0, size, 1.0) * direction, lever)


def _secular_root(lever: Array, at_pole: Array, side: Array, start: Array) -> Array:
    """Return the distance of σ from its pole at the root, or NaN if there is none. Vectors have the shape (rows, 3).

    `at_pole` is d at the pole. Newton's method is applied to the secular equation 1/|γ| = 1 (Moré and Sorensen,
    SIAM J. Sci. Stat. Comput. 4, 1983), from where one component alone is 1. On a concave curve it converges from
    below, so a negative derivative or a step past the next pole shows that there is no root.
    """
    beyond = -at_pole * side[:, None]
    next_pole = np.where(beyond > 0, beyond, np.inf).min(axis=-1)
    distance, roots = start.copy(), np.full(len(start), np.nan)
    live = np.flatnonzero(distance < next_pole)
    for _ in range(_MOST_STEPS):
        if not len(live):
            break
        d = at_pole[live] + (side[live] * distance[live])[:, None]
        squares = (lever[live] / d) ** 2
        length = np.sqrt(squares.sum(axis=-1))
        derivative = side[live] * (squares / d).sum(axis=-1) / length**3  # of 1/|γ|
        arrived = length - 1 < 5 * EPSILON
        roots[live[arrived]] = distance[live[arrived]]
        distance[live] += (1 - 1 / length) / derivative
        live = live[~arrived & (derivative > 0) & (distance[live] < next_pole[live])]
    return roots


def _on_a_cone(shared: Array, absent: Array, vertical: Array) -> Array:
    """Where two equal moments share the pole and have no lever arm, γ can turn freely in their plane."""
    in_their_plane = (shared & (vertical != 0)).any(axis=-1)
    return np.asarray((shared.sum(axis=-1) > 1) & (absent | ~shared).all(axis=-1) & in_their_plane)


def _distinct(exists: Array, vertical: Array) -> Array:
    """Poles that coincide give the same root twice, and so do neighbours with a double root between them."""
    first = exists.copy()
    for later in range(1, len(_POLE)):
        same = norm(vertical[:, :later] - vertical[:, later, None]) < DOUBLE_ROOT_TOLERANCE
        first[:, later] &= ~(same & first[:, :later]).any(axis=-1)
    return first


def steady_rotations(body: HeavyBody) -> Rotations:
    count, spin_squared = len(body.spin), body.spin[:, None] ** 2
    torque = spin_squared * body.moments.max(axis=-1, keepdims=True) + norm(body.lever)[:, None]
    torque = np.where(torque > 0, torque, 1.0)  # the unit of everything below
    direction, absent = _perturbation_direction(body), (body.lever == 0)[:, None, :]
    lever = _perturbed(body.lever / torque, direction)
    at_pole = (body.moments[:, _POLE, None] - body.moments[:, None, :]) * (spin_squared / torque)[..., None]

    start = np.abs(lever[:, _POLE]).ravel()
    distance = _secular_root(np.repeat(lever, 6, axis=0), at_pole.reshape(-1, 3), np.tile(_SIDE, count), start).reshape(
        count, 6
    )
    d = at_pole + (_SIDE * distance)[..., None]
    vertical = -lever[:, None, :] / d
    vertical = np.where(absent & (np.abs(vertical) < DOUBLE_ROOT_TOLERANCE), 0.0, vertical)
    vertical /= norm(vertical)[..., None]

    cone = _on_a_cone(at_pole == 0, absent, vertical)
    opposite = cone & (dot(np.where(at_pole == 0, vertical, 0.0), direction[:, None, :]) < 0)
    return Rotations(
        exists=_distinct(np.isfinite(distance) & ~opposite, vertical),
        vertical=vertical,
        excess=np.where(np.abs(d) > _ON_POLE, d, 0.0) * torque[..., None],
        cone=cone,
    )
