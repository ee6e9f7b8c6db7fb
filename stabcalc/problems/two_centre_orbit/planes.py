"""Every plane that holds a circular orbit of a given radius: Φ_z = 0 with Φ_r > 0, Degtyarev (1.4)."""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics.arrays import Array, take
from stabcalc.mechanics.roots import bracketed
from stabcalc.problems.two_centre_orbit.fields import Local
from stabcalc.problems.two_centre_orbit.parameters import Orbit


class Planes(Struct, frozen=True):
    heights: Array  # rising, and padded with NaN
    kinked: Array  # the field pulls towards a plane on which it has no second derivative
    undefined: Array  # the field is not a number at any height


def _sample(orbit: Orbit, z: Array) -> Local:
    return orbit.field.at(orbit.radius[:, None], z)


def _crossings(orbit: Orbit, z: Array, samples: Array, turning: bool) -> tuple[Array, Array, Array, Local]:
    """The row, the interval, the height and the field at each change of sign of Φ_z, or of Φ_zz if `turning`."""
    left, right = samples[:, :-1], samples[:, 1:]
    rows, columns = np.nonzero(((left < 0) != (right < 0)) & np.isfinite(left) & np.isfinite(right))
    field, radius = take(orbit.field, rows), orbit.radius[rows]

    def function(height: Array) -> tuple[Array, Array | float]:
        local = field.at(radius, height)
        return (local.zz, np.nan) if turning else (local.z, local.zz)

    low, high = z[rows, columns], z[rows, columns + 1]
    found = bracketed(function, low, high, 1e-7 * (high - low) if turning else 1e-18 * radius)
    return rows, columns, found, field.at(radius, found)


def _table(count: int, rows: Array, heights: Array) -> Array:
    """Heights, already in order of row, as a table padded with NaN."""
    columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
    table = np.full((count, columns.max(initial=0) + 1), np.nan)
    table[rows, columns] = heights
    return table


def find(orbit: Orbit) -> Planes:
    count = len(orbit.radius)
    z = orbit.field.heights(orbit.radius, orbit.near)
    if orbit.model != "two-centres":
        # Two planes can hide between samples, on either side of a turning point of Φ_z.
        rows, _, turns, _ = _crossings(orbit, z, _sample(orbit, z).zz, turning=True)
        z = np.sort(np.concatenate([z, _table(count, rows, turns)], axis=-1), axis=-1)
    lift = _sample(orbit, z).z
    undefined, level = ~np.isfinite(lift).any(axis=-1), ~(np.abs(lift) > 0).any(axis=-1)
    # Far out a pull can underflow to zero, which is no plane.
    seen = np.abs(lift) > 0
    lift = np.where(
        np.maximum.accumulate(seen, axis=-1) & np.maximum.accumulate(seen[:, ::-1], axis=-1)[:, ::-1], lift, np.nan
    )
    rows, columns, heights, local = _crossings(orbit, z, lift, turning=False)

    before, after = lift[rows, columns], lift[rows, columns + 1]
    smooth = np.abs(local.z) <= 1e-6 * np.maximum(np.abs(before), np.abs(after)) + 1e-11 * np.abs(local.r)
    smooth &= np.isfinite(local.zz)
    kinked = ((lift[:, :-2] < 0) & np.isnan(lift[:, 1:-1]) & (lift[:, 2:] > 0)).sum(axis=-1) > 0
    kinked[rows[~smooth & (before < 0)]] = True

    rows, heights = rows[smooth & (local.r > 0)], heights[smooth & (local.r > 0)]
    fresh = (np.diff(rows, prepend=-1) > 0) | (np.diff(heights, prepend=-np.inf) > 1e-9 * orbit.radius[rows])
    table = _table(count, rows[fresh], heights[fresh])
    # Where nothing pulls along the axis every plane will do, and the one at `near` stands for them all.
    table[:, 0] = np.where(level & (orbit.field.at(orbit.radius, orbit.near).r > 0), orbit.near, table[:, 0])
    return Planes(table, kinked, undefined)
