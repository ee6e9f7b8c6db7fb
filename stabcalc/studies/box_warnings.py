"""The warnings of a tolerance box: those that queries give at points spread through it."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from stabcalc.caveats import Caveat, Code
from stabcalc.engine import evaluate
from stabcalc.engine.design import Design
from stabcalc.inputs.ranges import Range
from stabcalc.numerics.arrays import Array

if TYPE_CHECKING:
    from stabcalc.engine.following import Follower

_STEPS, _COSTLY_STEPS = 48, 2  # shared among the keys. Each key gets at least its two ends
_CORNERS = 16  # where points are cheap


def _outside_bands(design: Design, bands: Sequence[Range]) -> Iterator[Caveat]:
    for band in bands:
        stated, (low, high) = design.nominal(band.key), sorted((band.low, band.high))
        if stated < low or stated > high:
            text = f"The file's own design, with {band.setting(stated)}, is outside that band, and was not tested."
            yield Caveat(Code.OUTSIDE_BAND, text)


def _spread(bands: Sequence[Range], centre: Array, costly: bool) -> Array:
    """Return points along each key through the centre, and at some corners, with a row for each point."""
    low, high = np.array([[band.low, band.high] for band in bands]).T
    shares = np.linspace(0, 1, max((_COSTLY_STEPS if costly else _STEPS) // len(bands), 2))[:, None]
    lines = [np.where(varied, low + shares * (high - low), centre) for varied in np.eye(len(bands), dtype=bool)]
    corners = np.random.default_rng(0).random((0 if costly else _CORNERS, len(bands))) < 0.5
    corners = np.unique(np.vstack([corners, np.eye(2, 1, dtype=bool).repeat(len(bands), axis=1)]), axis=0)
    return np.vstack([*lines, *([np.where(corners, low, high)] if len(bands) > 1 else [])])


def _designs(
    design: Design, keys: Sequence[str], points: list[list[float]], follower: "Follower | None"
) -> Sequence[Design | None]:
    """Return the design at each point, or None where the followed motion has ended."""
    plain = [design.at(dict(zip(keys, point, strict=True))) for point in points]
    if follower is None:
        return plain
    # Only the first point lists the other equilibria in a `search` box, which takes far longer than its verdict.
    bare = plain[0].changed({"search": None}) if "search" in design.fields.lines else design
    return [*follower.designs(design, np.array(points[:1])), *follower.designs(bare, np.array(points[1:]))]


def gather(
    design: Design, bands: Sequence[Range], centre: Array, worst: Array, follower: "Follower | None", *, costly: bool
) -> list[Caveat]:
    """Return the first warning of each code. One that the centre does not have says where it arose."""
    points = np.vstack([centre, worst, _spread(bands, centre, costly)]).tolist() if bands else [[]]
    placed = _designs(design, [band.key for band in bands], points, follower)
    designs = {i: each for i, each in enumerate(placed) if each}
    warnings = list(_outside_bands(design, bands))
    for i, answer in zip(designs, evaluate.solve_all(list(designs.values()), advise=False), strict=True):
        known = {warning.code for warning in warnings}
        for warning in answer.result.warnings if isinstance(answer, evaluate.Solved) else ():
            if warning.code not in known:
                place = ", ".join(band.setting(value) for band, value in zip(bands, points[i], strict=True))
                warnings.append(Caveat(warning.code, f"At {place}: {warning.text}" if i else warning.text))
    return warnings
