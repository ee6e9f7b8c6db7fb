"""Every axis about which a heavy body can turn steadily at a given rate.

They are γᵢ = P rᵢ / (ω² Iᵢ − σ) with |γ| = 1. Each pole ω² Iᵢ has at most one root on either side of it, short of
the next pole, which makes six candidates. Between poles 1/|γ| is concave in σ, so Newton's method, started
beside a pole, climbs to that root or shows that there is none.
"""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics.arrays import Array, dot, norm
from stabcalc.problems.vertical_top.parameters import Body

_POLE, _SIDE = np.repeat(np.arange(3), 2), np.tile([-1.0, 1.0], 3)


class Rotations(Struct, frozen=True):
    """Six candidates for each design, on the axis after the batch."""

    exists: Array
    vertical: Array  # in principal axes
    excess: Array  # σ − ω² Iᵢ
    cone: Array  # whether it stands for a whole cone of steady axes


def _climb(lever: Array, gaps: Array, side: Array, start: Array, room: Array) -> Array:
    """The distance of σ from its pole at each root, or NaN."""
    distance, found = start.copy(), np.full(len(start), np.nan)
    live = np.flatnonzero(distance < room)
    for _ in range(200):
        if not len(live):
            break
        away = gaps[live] + (side[live] * distance[live])[:, None]
        squares = (lever[live] / away) ** 2
        size = np.sqrt(squares.sum(axis=-1))
        slope = side[live] * (squares / away).sum(axis=-1)
        arrived = size - 1 < 1e-15
        found[live[arrived]] = distance[live[arrived]]
        distance[live] += (size - 1) * size**2 / slope
        live = live[~arrived & (slope > 0) & (distance[live] < room[live])]
    return found


def steady_rotations(body: Body) -> Rotations:
    count = len(body.spin)
    spin_squared = body.spin[:, None] ** 2
    unit = spin_squared * body.moments.max(axis=-1, keepdims=True) + norm(body.lever)[:, None]
    unit = np.where(unit > 0, unit, 1.0)
    # A lever arm of zero becomes a trace, so that the roots σ = ω² Iᵢ appear as limits of the others. The trace
    # leans towards body z, and so picks the nearest axis of a cone.
    absent = body.lever == 0
    lean = body.axes[:, 2, :] + np.array([1e-20, 1e-40, 1e-60])
    size = np.where(absent.all(axis=-1), 1.0, norm(body.lever / unit))[:, None]
    lever = np.where(absent, 1e-40 * size * lean, body.lever / unit)

    gaps = (body.moments[:, _POLE, None] - body.moments[:, None, :]) * (spin_squared / unit)[..., None]
    beyond = -gaps * _SIDE[:, None]
    room = np.where(beyond > 0, beyond, np.inf).min(axis=-1)
    flat = (np.repeat(lever, 6, axis=0), gaps.reshape(-1, 3), np.tile(_SIDE, count))
    distance = _climb(*flat, np.abs(lever[:, _POLE]).ravel(), room.ravel()).reshape(count, 6)
    excess = gaps + (_SIDE * distance)[..., None]
    vertical = -lever[:, None, :] / excess
    vertical = np.where(absent[:, None, :] & (np.abs(vertical) < 1e-7), 0.0, vertical)
    vertical /= norm(vertical)[..., None]

    # Poles that coincide give the same root twice, and the two sides of a cone's pole give two of its axes.
    tied = gaps == 0
    cone = (tied.sum(axis=-1) > 1) & (absent[:, None, :] | ~tied).all(axis=-1) & (vertical * tied != 0).any(axis=-1)
    exists = np.isfinite(distance) & ~(cone & (dot(vertical * tied, lean[:, None, :]) < 0))
    for later in range(1, 6):
        same = norm(vertical[:, :later] - vertical[:, later, None]) < 1e-7
        exists[:, later] &= ~(same & exists[:, :later]).any(axis=-1)
    return Rotations(exists, vertical, np.where(np.abs(excess) > 1e-25, excess, 0.0) * unit[..., None], cone)
