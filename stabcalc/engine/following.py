"""A study's way to the file's own equilibrium or periodic motion at other values of its keys.

The motion is continued along the straight line from the file's design to each point. So the answer at a point does
not depend on which other points are asked for, or in what order.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import ClassVar

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import equilibria, following, periodic
from stabcalc.dynamics.following import Anchor
from stabcalc.dynamics.instance import Instance
from stabcalc.engine import batches, steady
from stabcalc.engine.design import Design
from stabcalc.inputs.ranges import Range
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array, take
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, TRUNCATION_TOLERANCE
from stabcalc.numerics.tracking import ARRIVED, ENDED, Point

_GUESS_KEYS = ("near", "search")  # a study of one of these asks where each guess leads, so nothing is followed
_SPARE_ANCHORS = 17  # points along the study's diagonal, which are tried if the file's own design has no motion
_ON_THE_WAY = 0.618  # a share of a path that no round value of a key falls on
_CURVE_STEP, _PATH_STEP = 1 / 24, 1 / 3  # the longest steps: along the one key of a study, and to a point of several
_CURVE_PRECISION, _PATH_PRECISION = 1e-12, 1e-6


class _Curve(Struct, frozen=True):
    """The branch along one key, at rising values of it."""

    key: Array
    x: Array
    tangent: Array  # dx/dkey
    beyond: tuple[int, int]  # the status of a point below the first value, and above the last

    def at(self, values: Array) -> tuple[Array, Array]:
        """Interpolate by Hermite's cubic, which is near enough for the model's own Newton iteration."""
        i = np.clip(np.searchsorted(self.key, values) - 1, 0, max(len(self.key) - 2, 0))
        j = np.minimum(i + 1, len(self.key) - 1)
        width = (self.key[j] - self.key[i])[:, None]
        s = np.clip(np.nan_to_num((values - self.key[i])[:, None] / width), 0, 1)
        chord = self.x[j] - self.x[i]
        bow = (1 - s) * (width * self.tangent[i] - chord) - s * (width * self.tangent[j] - chord)
        status = np.select([values < self.key[0], values > self.key[-1]], self.beyond, ARRIVED)
        return self.x[i] + s * chord + s * (1 - s) * np.nan_to_num(bow), status


class Follower(Struct, frozen=True, kw_only=True):
    """It holds only numbers, so that it can be sent to other processes."""

    ENDED: ClassVar[str] = (
        "The file's own steady motion is followed, and no-equilibrium means that it has ended. Others may exist there, "
        "which `stabcalc branches` shows."
    )

    keys: tuple[str, ...]
    anchor: Anchor
    linear: bool = False  # whether the motion is unique, so that any first guess leads to it
    stated: bool = False  # whether the file's first guess is exact at the anchor
    curve: _Curve | None = None
    start: tuple[float, ...] = ()  # a first guess for a file that has none, and would search a box for one
    note: str = ""  # where the motion was taken from, if not from the file's own design

    def notes(self, ended: bool) -> list[str]:
        """Say what a reader must know of the following. `ended` is whether some design lay beyond the branch's end."""
        return [note for note in (self.note, self.ENDED if ended else "") if note]

    def at_rest(self, design: Design, targets: Array) -> tuple[Array, Array]:
        """Return the unknowns that need no continuation, and their rows. They stay put, or `near` states them."""
        rows, x = np.arange(len(targets)), np.tile(self.anchor.x, (len(targets), 1))
        for share in _ON_THE_WAY, 1.0:
            if len(rows):
                instance = steady.instance_at(design, self.keys, share * targets[rows] + (1 - share) * self.anchor.keys)
                x[rows] = instance.near[:, : x.shape[-1]] if self.stated else x[rows]
                rows = rows[following.is_at_rest(instance, x[rows])]
        return x, rows

    def unknowns(self, design: Design, targets: Array) -> tuple[Array, Array]:
        """Return the unknowns of the motion at each row of `targets`, and the status of the path to it."""
        status = np.full(len(targets), ARRIVED)
        if self.linear:
            return steady.instance_at(design, self.keys, targets).near[:, : len(self.anchor.x)], status
        x, known = self.at_rest(design, targets)
        rows = np.setdiff1d(np.arange(len(targets)), known)
        x[rows] = self.anchor.x
        rows = rows[(targets[rows] != self.anchor.keys).any(axis=-1)]
        if len(rows) and self.curve:
            x[rows], status[rows] = self.curve.at(targets[rows, 0])
        elif len(rows):
            family = partial(steady.instance_at, design, self.keys)
            x[rows], status[rows] = following.follow(
                family, self.anchor, targets[rows], max_step=_PATH_STEP, precision=_PATH_PRECISION
            )
        return x, status

    def states(self, design: Design, columns: Mapping[str, Array], valid: Array) -> tuple[Array, Array]:
        """Return each design's whole state, and its outcome if the motion does not reach it, or else -1."""
        design = structs.replace(design, start=self.start)
        targets = np.stack([columns[key] for key in self.keys], axis=-1)
        x, status = np.tile(self.anchor.x, (len(targets), 1)), np.full(len(targets), ARRIVED)
        if valid.any():
            x[valid], status[valid] = self.unknowns(design, targets[valid])
        outcome = np.select([status == ARRIVED, status == ENDED], [-1, codes.NO_EQUILIBRIUM], codes.FAILED)
        return following.with_unknowns(steady.instance_at(design, self.keys, targets), x), outcome

    @np.errstate(all="ignore")
    def designs(self, design: Design, points: Array) -> list[Design | None]:
        """Return the design at each row of `points`, started on the followed motion, or None beyond its end."""
        states, outcome = self.states(design, dict(zip(self.keys, points.T, strict=True)), np.ones(len(points), bool))
        return [
            structs.replace(design.at(dict(zip(self.keys, point, strict=True))), start=tuple(state))
            if code < 0
            else None
            for point, state, code in zip(points.tolist(), states.tolist(), outcome, strict=True)
        ]


def is_a_guess(key: str) -> bool:
    return key.partition(".")[0] in _GUESS_KEYS


def fixed_start(design: Design, state: Array) -> tuple[float, ...]:
    """Return this state as the design's `start` if its file has no first guess, so that no step searches a box."""
    given = {key.partition(".")[0] for key in design.fields.lines}
    return tuple(state.tolist()) if "search" in given and "near" not in given else ()


def _traced(design: Design, follower: Follower, ends: Array) -> _Curve:
    """Follow the branch once to each end of the range of a single key."""
    anchor, visits = follower.anchor, []
    width = ends - anchor.keys[0]
    sides = np.flatnonzero(width)

    def visit(rows: Array, t: Array, point: Point) -> None:
        side = sides[rows]
        visits.append(((1 - t) * anchor.keys[0] + t * ends[side], point.x.copy(), point.tangent / width[side, None]))

    family, beyond = partial(steady.instance_at, design, follower.keys), np.full(2, ARRIVED)
    _, beyond[sides] = following.follow(
        family, anchor, ends[sides, None], max_step=_CURVE_STEP, precision=_CURVE_PRECISION, visit=visit
    )
    key, x, tangent = (np.concatenate(column) for column in zip(*visits, strict=True))
    key, first = np.unique(key, return_index=True)
    return _Curve(key, x[first], tangent[first], (int(beyond[0]), int(beyond[1])))


def _regular(design: Design, keys: Sequence[str], anchor: Anchor, instance: Instance, across: Array) -> Anchor:
    """Move an anchor that lies on a bifurcation just off it, and pin one that belongs to a family of equilibria."""
    if instance.system.period is not None or (pin := following.null_pin(instance, anchor.x)) is None:
        return anchor
    shift = TRUNCATION_TOLERANCE * across * np.linspace(1, _ON_THE_WAY, len(keys))
    # At a fold Newton's method cannot start from the anchor itself, so it also starts a little to each side.
    size = np.maximum(np.abs(anchor.x), instance.scales[0, : len(anchor.x)])
    starts = anchor.x + np.array([[0.0], [1e-3], [-1e-3]]) * np.where(size > 0, size, size.max() or 1.0)
    for start, moved in product(starts, (anchor.keys + shift, anchor.keys - shift)):
        beside = steady.instance_at(design, keys, moved[None])
        near = following.with_unknowns(beside, start[None])
        x = equilibria.find(structs.replace(beside, near=near)).x[0, : len(start)]
        if np.isfinite(x).all():
            if following.null_pin(beside, x) is None:
                return Anchor(moved, x)
            break
    return Anchor(anchor.keys, anchor.x, pin, anchor.x - instance.near[0, : len(anchor.x)])


def _anchored(design: Design, keys: Sequence[str], at: Array, across: Array) -> Follower | None:
    """Start from the motion that a query finds at these values of the keys, if it finds one."""
    values, _ = batches.read(design, dict(zip(keys, at[:, None], strict=True)), 1)
    if values.invalid[0]:
        return None
    guess = steady.instance_at(design, keys, at[None])
    state = equilibria.find(guess).x[0] if guess.system.period is None else periodic.find(guess).start[0]
    if np.isnan(state).any():
        return None
    start = fixed_start(design, state)
    design, x = structs.replace(design, start=start), state[: following.unknowns(guess)]
    linear, stated = following.is_linear(guess), bool(np.allclose(x, guess.near[0, : len(x)], 1e-12, 0.0))
    anchor = Anchor(at, x) if linear else _regular(design, keys, Anchor(at, x), guess, across)
    return Follower(keys=tuple(keys), anchor=anchor, linear=linear, stated=stated, start=start)


def can_follow(design: Design, keys: Sequence[str]) -> bool:
    """Whether the model finds its motion from a first guess that a study can replace."""
    analysis = design.analysis
    if not (analysis.started_from and analysis.instance):
        return False
    if any(map(is_a_guess, keys)):
        return False
    _, parameters = batches.read(design, {key: np.ones(1) for key in design.varied if np.isnan(design.nominal(key))}, 1)
    instance = analysis.instance(parameters)
    return instance is not None and analysis.started_from(parameters, instance.near) is not parameters


@np.errstate(all="ignore")
def follower(design: Design, spans: Sequence[Range]) -> Follower | None:
    """Prepare to follow the file's motion over these ranges. None means that each point is judged on its own."""
    keys = [span.key for span in spans]
    if not can_follow(design, keys):
        return None
    low, high = np.sort([[span.low, span.high] for span in spans], axis=1).T
    stated = np.array([design.nominal(key) for key in keys])
    own = np.where(np.isnan(stated), (low + high) / 2, stated)
    spare = low + (high - low) * (np.arange(_SPARE_ANCHORS)[:, None] + _ON_THE_WAY) / _SPARE_ANCHORS
    spare = spare[np.argsort(np.nansum(np.abs(spare - own) / (high - low), axis=-1), kind="stable")]
    across = np.where(own != 0, np.fmin(np.abs(own), high - low), high - low)
    for at in own, *spare:
        if result := _anchored(design, keys, at, across):
            break
    else:
        return None
    if (at != stated).any():
        place = ", ".join(span.setting(value) for span, value in zip(spans, at, strict=True))
        reason = "gives no value to start from" if at is own else "leads to no steady motion at its own values"
        result = structs.replace(result, note=f"The file {reason}, so the motion found at {place} is followed.")
    if len(keys) > 1 or result.linear:
        return result
    design = structs.replace(design, start=result.start)
    ends = np.array([min(low[0], result.anchor.keys[0]), max(high[0], result.anchor.keys[0])])
    if len(result.at_rest(design, ends[:, None])[1]) == len(ends) or ends[0] == ends[1]:
        return result
    return structs.replace(result, curve=_traced(design, result, ends))


@np.errstate(all="ignore")
def keeps_its_branch(design: Design, changed: Design) -> bool:
    """Whether a query of the changed design finds the continuation of this design's motion, where that can be told."""
    numbers = design.fields.numbers
    keys = [key for key in numbers if changed.fields.values.get(key) != design.fields.values[key]]
    if not keys or numbers.keys() != changed.fields.numbers.keys() or not can_follow(design, keys):
        return True
    start, end = (np.array([each.nominal(key) for key in keys]) for each in (design, changed))
    path, motion = _anchored(design, keys, start, end - start), steady.assessed_at(changed, {})
    if path is None or path.linear or motion is None or motion.instance is None:
        return True
    if path.anchor.pin is not None:  # a query may find any member of a family
        return True
    [followed] = path.designs(design, end[None])
    other = steady.assessed_at(followed, {}) if followed else None
    if other is None or other.instance is None:
        return False
    first, second = take(motion.instance, 0), take(other.instance, 0)
    size = np.abs(first.near) + np.abs(second.near) + motion.instance.scales[0]
    return bool((np.abs(first.near - second.near) <= DOUBLE_ROOT_TOLERANCE * (size + 1e-3 * size.max())).all())
