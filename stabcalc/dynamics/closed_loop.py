"""Close a feedback loop: find its rightmost roots, and raise the order of their first guesses until none is missing."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import loop_margins, loop_roots
from stabcalc.dynamics.feedback import Loop
from stabcalc.dynamics.loop_margins import Response
from stabcalc.dynamics.loop_roots import Roots
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.tolerances import TRUNCATION_TOLERANCE

_ORDERS = (2, 6, 14, 30)  # of the Padé approximants
_NAN = complex(np.nan, np.nan)
_LISTING_ORDER = 20
_FEWEST_LISTED = 16  # roots, which is eight even if all are in pairs


class ClosedLoop(Struct, frozen=True):
    loop: Loop
    roots: Roots
    response: Response
    complete: Array  # whether the argument principle confirms that the roots include every unstable one


def _replaced(roots: Roots, rows: Array, others: Roots) -> Roots:
    """Return the roots with those of some designs replaced."""
    merged = []
    for old, new in zip(structs.astuple(roots), structs.astuple(others), strict=True):
        whole = np.full((len(old), max(old.shape[-1], new.shape[-1])), _NAN if np.iscomplexobj(old) else 0.0)
        blank = whole[0].copy()
        whole[:, : old.shape[-1]], whole[rows] = old, blank
        whole[rows, : new.shape[-1]] = new
        merged.append(whole)
    return Roots(*merged)


def _counted(loop: Loop, roots: Roots) -> ClosedLoop:
    response, resolved = loop_margins.sampled(loop, roots)
    determinant = response.denominator[:, 0] + response.numerator[:, 0]
    return ClosedLoop(
        loop, roots, response, resolved & loop_roots.is_complete(loop, roots, response.frequencies, determinant)
    )


def close(loop: Loop) -> ClosedLoop:
    """Either every design of the batch has a delay, or none has."""
    first, *higher = _ORDERS if loop.controller.delay.any() else (0,)
    closed = _counted(loop, loop_roots.rightmost(loop, first))
    if not first:  # the eigenvalues are then all the roots that there are
        count = 6 + loop.poles().shape[-1]
        return ClosedLoop(loop, closed.roots, closed.response, np.isfinite(closed.roots.values).sum(axis=-1) == count)
    roots, rows = closed.roots, np.flatnonzero(~closed.complete)
    for order in higher:
        if order == _ORDERS[-1]:  # this is slow, and a root that is known to grow has decided already
            rows = rows[~(roots.values.real > roots.error_bound)[rows].any(axis=-1)]
        if len(rows):
            some = take(loop, rows)
            better = _counted(some, loop_roots.rightmost(some, order))
            roots, rows = _replaced(roots, rows, better.roots), rows[~better.complete]
    return closed if roots is closed.roots else _counted(loop, roots)


def listed_roots(closed: ClosedLoop) -> Roots:
    """Return the loop's roots with some further left: as many as it would have with no delay, and at least sixteen."""
    loop, known = closed.loop, closed.roots
    if not loop.controller.delay.any():
        return known
    far = loop_roots.rightmost(loop, _LISTING_ORDER, far=True)
    further = ~(
        np.abs(far.values[..., None] - known.values[:, None]) <= TRUNCATION_TOLERANCE * np.abs(far.values[..., None])
    ).any(axis=-1)
    values = np.hstack([known.values, np.where(further, far.values, _NAN)])
    order = np.argsort(-values.real, axis=-1, kind="stable")
    values, error_bound = (
        np.take_along_axis(each, order, axis=-1) for each in (values, np.hstack([known.error_bound, far.error_bound]))
    )
    count = min(max(6 + loop.poles().shape[-1], _FEWEST_LISTED), values.shape[-1])
    beyond = values.real < np.fmin(
        values.real[:, count - 1 : count], np.nanmin(known.values.real, axis=-1, keepdims=True)
    )
    cut = beyond & np.isfinite(values[:, count - 1 : count])
    return Roots(np.where(cut, _NAN, values), error_bound, known.resonances)
