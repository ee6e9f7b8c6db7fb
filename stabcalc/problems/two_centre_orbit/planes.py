"""Every plane that holds a circular orbit of a given radius: Φ_z = 0 with Φ_r > 0, Degtyarev (1.4).

Heights come in tables, with a row for each design, rising, and padded with NaN.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, Numbers, take
from stabcalc.numerics.roots import bracketed
from stabcalc.numerics.tolerances import (
    CONVERGED,
    DOUBLE_ROOT_TOLERANCE,
    EPSILON,
    MARGIN_TOLERANCE,
    REPORTED_PRECISION,
    TRUNCATION_TOLERANCE,
)
from stabcalc.problems.two_centre_orbit.fields import Field, FieldAt, FormulaField
from stabcalc.problems.two_centre_orbit.parameters import Orbit

MOST_PLANES = 500  # a field with more may have no end of them
_MOST_SAMPLES = 30_000  # of one design
_MOST_ROUNDS = 8
_QUARTERS = np.array([0.25, 0.5, 0.75])
_MISFIT = 0.25  # of Φ_z over an interval, beyond which its samples do not show its shape
_JUMP = 1e-6  # the share of its size nearby that Φ_z may keep at a change of sign. With more, it jumps there


class Planes(Struct, frozen=True):
    heights: Array
    unconverged: Array  # finer sampling was still finding more
    uniform: Array  # there is no axial force at any height, so the plane at `near` represents them all
    kinked: Array  # the force points towards a plane on which it has no second derivative
    undefined: Array  # the field is not a number at any height


def _table(count: int, rows: Array, heights: Array) -> Array:
    """Arrange heights, which are already in order of row, in a table that is padded with NaN."""
    columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
    table = np.full((count, columns.max(initial=0) + 1), np.nan)
    table[rows, columns] = heights
    return table


def _merged(z: Array, rows: Array, heights: Array) -> Array:
    table = np.sort(np.concatenate([z, _table(len(z), rows, heights)], axis=-1), axis=-1)
    return table[:, : max(np.isfinite(table).sum(axis=-1).max(), z.shape[-1])]


def _sample(orbit: Orbit, z: Array) -> FieldAt:
    return orbit.field.at(orbit.radius[:, None], z)


def _changes_sign(samples: Array) -> Array:
    left, right = samples[:, :-1], samples[:, 1:]
    return np.asarray(((left < 0) != (right < 0)) & np.isfinite(left) & np.isfinite(right))


def _unresolved(z: Array, field: FieldAt) -> Array:
    """Mark the intervals over which Φ_zz at either end does not predict the change of Φ_z, and their neighbours.

    An interval that spans many waves can pass that test by chance, but its neighbours will not pass it too.
    """
    change, width = np.diff(field.z), np.diff(z)
    misfit = np.maximum(np.abs(change - width * field.zz[:, :-1]), np.abs(change - width * field.zz[:, 1:]))
    inaccurate = np.pad(misfit > _MISFIT * (np.abs(field.z[:, :-1]) + np.abs(field.z[:, 1:])), ((0, 0), (1, 1)))
    return np.asarray((inaccurate[:, :-2] | inaccurate[:, 1:-1] | inaccurate[:, 2:]) & (width > 0))


def _refined(orbit: Orbit, z: Array) -> tuple[Array, FieldAt, Array]:
    """Return a formula's refined heights, the field there, and whether each count of planes has not converged.

    Unresolved intervals are quartered until there are none, or until two rounds running show no further plane.
    """
    field = _sample(orbit, z)
    count, unchanged = _changes_sign(field.z).sum(axis=-1), np.zeros(len(z), dtype=int)
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        coarse = _unresolved(z, field) & (unchanged < 2)[:, None]
        affordable = np.isfinite(z).sum(axis=-1) + len(_QUARTERS) * coarse.sum(axis=-1) <= _MOST_SAMPLES
        rows, columns = np.nonzero(coarse & (affordable & (count <= MOST_PLANES))[:, None])
        if not len(rows) or not rounds_left:
            break
        between = z[rows, columns, None] + np.diff(z)[rows, columns, None] * _QUARTERS
        z = _merged(z, np.repeat(rows, len(_QUARTERS)), between.ravel())
        field = _sample(orbit, z)
        before, count = count, _changes_sign(field.z).sum(axis=-1)
        unchanged[rows] = np.where(count == before, unchanged + 1, 0)[rows]
    return z, field, np.asarray(coarse.any(axis=-1))


def _zeros(
    orbit: Orbit, z: Array, samples: Array, part: Callable[[FieldAt], tuple[Array, Numbers]], precision: float
) -> tuple[Array, Array, Array]:
    """Return the row, interval and height of each change of sign. `part` picks the function and its derivative."""
    rows, columns = np.nonzero(_changes_sign(samples))
    field: Field = take(orbit.field, rows)
    radius, low, high = orbit.radius[rows], z[rows, columns], z[rows, columns + 1]
    floor = precision * np.minimum(high - low, radius)
    return rows, columns, bracketed(lambda height: part(field.at(radius, height)), low, high, floor)


def _double_roots(orbit: Orbit, rows: Array, extrema: Array, widths: Array) -> tuple[Array, Array]:
    """Return the rows and heights of the extrema at which Φ_z touches zero without changing sign.

    There its value is less than it gains over a step too short for two roots to be told apart.
    """
    field: Field = take(orbit.field, rows)
    radius = orbit.radius[rows]
    step = TRUNCATION_TOLERANCE * np.minimum(widths, radius)
    at, below, above = (field.at(radius, extrema + side * step).z for side in (0, -1, 1))
    touches = (np.sign(below) * np.sign(above) > 0) & (np.sign(at) * np.sign(above) >= 0)
    touches &= 2 * np.abs(at) < np.minimum(np.abs(below), np.abs(above))
    rows, low, high = rows[touches], (extrema - step)[touches], (extrema + step)[touches]
    field, radius = take(field, touches), radius[touches]
    heights = bracketed(lambda z: (field.at(radius, z).zz, np.nan), low, high, EPSILON * (high - low))
    there = field.at(radius, heights)
    smooth = np.abs(there.zz) <= REPORTED_PRECISION * np.abs(field.at(radius, high).zz)  # at a kink Φ_zz jumps
    holds = smooth & (there.r > 0)
    return rows[holds], heights[holds]


def _search_heights(orbit: Orbit) -> tuple[Array, Array, tuple[Array, Array]]:
    """Return heights with at most one plane between neighbours, where that is uncertain, and the double roots."""
    z, unconverged = orbit.field.heights(orbit.radius, orbit.near), np.zeros(len(orbit.radius), dtype=bool)
    if orbit.model == "two-centres":
        return z, unconverged, (np.zeros(0, dtype=int), np.zeros(0))
    if isinstance(orbit.field, FormulaField):
        z, field, unconverged = _refined(orbit, z)
    else:
        field = _sample(orbit, z)
    # Two planes can hide between samples, on either side of an extremum of Φ_z.
    rows, columns, extrema = _zeros(orbit, z, field.zz, lambda at: (at.zz, np.nan), DOUBLE_ROOT_TOLERANCE)
    return _merged(z, rows, extrema), unconverged, _double_roots(orbit, rows, extrema, np.diff(z)[rows, columns])


def _without_underflow(axial: Array) -> Array:
    """Far away the axial force can underflow to zero, which is not a plane of equilibrium."""
    seen = np.abs(axial) > 0
    inside = np.maximum.accumulate(seen, axis=-1) & np.maximum.accumulate(seen[:, ::-1], axis=-1)[:, ::-1]
    return np.where(inside, axial, np.nan)


def _distinct(orbit: Orbit, rows: Array, heights: Array) -> Array:
    order = np.lexsort((heights, rows))
    rows, heights = rows[order], heights[order]
    distinct = (np.diff(rows, prepend=-1) > 0) | (
        np.diff(heights, prepend=-np.inf) > MARGIN_TOLERANCE * orbit.radius[rows]
    )
    return _table(len(orbit.radius), rows[distinct], heights[distinct])


def _nearest(orbit: Orbit, table: Array) -> Array:
    order = np.argsort(np.abs(table - orbit.near[:, None]), axis=-1)[:, :MOST_PLANES]
    return np.sort(np.take_along_axis(table, order, axis=-1), axis=-1)


def find(orbit: Orbit) -> Planes:
    z, unconverged, (double_rows, double_heights) = _search_heights(orbit)
    sampled = np.where(np.isnan(z), np.nan, _sample(orbit, z).z)
    axial = _without_underflow(sampled)
    rows, columns, heights = _zeros(orbit, z, axial, lambda at: (at.z, at.zz), EPSILON / 100)
    field: Field = take(orbit.field, rows)
    there, before, after = field.at(orbit.radius[rows], heights), axial[rows, columns], axial[rows, columns + 1]

    allowed = _JUMP * np.maximum(np.abs(before), np.abs(after)) + CONVERGED * np.abs(there.r)
    smooth = (np.abs(there.z) <= allowed) & np.isfinite(there.zz)
    kinked = np.asarray(((axial[:, :-2] < 0) & np.isnan(axial[:, 1:-1]) & (axial[:, 2:] > 0)).any(axis=-1))
    kinked[rows[~smooth & (before < 0)]] = True

    holds = smooth & (there.r > 0)
    table = _distinct(orbit, np.append(rows[holds], double_rows), np.append(heights[holds], double_heights))
    if table.shape[-1] > MOST_PLANES:
        table, unconverged = _nearest(orbit, table), unconverged | np.isfinite(table[:, MOST_PLANES])
    uniform = ~(np.abs(sampled) > 0).any(axis=-1) & (orbit.field.at(orbit.radius, orbit.near).r > 0)
    table[:, 0] = np.where(uniform, orbit.near, table[:, 0])
    return Planes(table, unconverged, uniform, kinked, undefined=np.asarray(~np.isfinite(sampled).any(axis=-1)))
