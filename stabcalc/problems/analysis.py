"""The contract between a model's physics and everything that calls it.

`read` turns a batch of values into a struct of SI arrays and states the constraints. `assess` gives the verdicts
of the valid ones. `describe` then makes the sentences and the further quantities, for one design at a time.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.mechanics.arrays import Array, ratio
from stabcalc.result import MARGINAL_BAND, Kind, Scope, Verdict

# In arrays a verdict is its position in Verdict. The last two codes are statuses, not verdicts.
ASYMPTOTICALLY_STABLE, STABLE, LINEARLY_STABLE, MARGINAL, UNSTABLE, NO_EQUILIBRIUM, UNDECIDED, INVALID, FAILED = range(
    9
)
VERDICTS = list(Verdict)
OUTCOMES = [*map(str, Verdict), "invalid", "failed"]


class Gap(Struct, frozen=True):
    """An inequality between two arrays. `sense` is +1 for value > limit and -1 for value < limit."""

    value: Any
    limit: Any
    margin: Any
    sense: Any


def exceeds(value: Any, limit: Any, scale: Any = None) -> Gap:
    """value > limit. Where the limit can be zero, give the physical `scale` to divide by."""
    return Gap(value, limit, ratio(value - limit, np.abs(limit if scale is None else scale)), 1)


def reverse(gap: Gap) -> Gap:
    return Gap(gap.value, gap.limit, -gap.margin, -gap.sense)


def under(value: Any, limit: Any, scale: Any = None) -> Gap:
    return reverse(exceeds(value, limit, scale))


def either(first: Array, a: Gap, b: Gap) -> Gap:
    return Gap(*(np.where(first, getattr(a, name), getattr(b, name)) for name in Gap.__struct_fields__))


def tightest(*gaps: Gap) -> Gap:
    """Of inequalities that must all hold, the one with the least room."""
    return reduce(lambda a, b: either(a.margin <= b.margin, a, b), gaps)


def loosest(*gaps: Gap) -> Gap:
    """Of alternatives, the one with the most room."""
    return reduce(lambda a, b: either(a.margin >= b.margin, a, b), gaps)


class Test(Struct, frozen=True):
    """A criterion over a batch. Its kind holds wherever it applies: alone, or with the rest of its group."""

    id: str
    source: str
    kind: Kind
    meaning: str
    gap: Gap
    unit: str = ""
    applies: Any = True
    scope: Scope = "stability"
    group: str | None = None


class Unsolved(Struct, frozen=True):
    """The designs on which a solver gave up. With a `key`, the user can do something about it."""

    where: Any
    cause: str
    key: str = ""
    hint: str = ""


class Assessment(Struct, frozen=True, kw_only=True):
    verdict: Any
    margin: Any
    damping_margin: Any = np.nan  # NaN where damping has no meaning
    eigenvalues: Array  # on the last axis, padded with NaN
    criteria: tuple[Test, ...]
    traces: tuple[Any, ...] = ()  # further smooth margins whose zeros may be boundaries
    position: Array | None = None  # of the headline among several steady motions, in units of order one
    unsolved: tuple[Unsolved, ...] = ()
    detail: Any = None  # whatever else `describe`, the motion and the working need

    @property
    def outcome(self) -> Verdict:
        """The verdict of a single design."""
        return VERDICTS[int(self.verdict)]

    def test(self, id: str) -> Test:
        return next(test for test in self.criteria if test.id == id)


def decide(margin: Any, stable: Any = STABLE) -> Array:
    """The verdict that a margin gives. `stable` is the one to give where it is positive."""
    return np.where(margin > MARGINAL_BAND, stable, np.where(margin < -MARGINAL_BAND, UNSTABLE, MARGINAL))


def proved(energy_margin: Any) -> Array:
    """How stable a spectrum on the imaginary axis is: Lyapunov stable where the energy is a strict minimum."""
    return np.where(energy_margin > MARGINAL_BAND, STABLE, LINEARLY_STABLE)


class Account(Struct, frozen=True):
    """One design in words. For a marginal one, `summary` says which motion is free."""

    summary: str
    quantities: dict[str, Any]
    notes: list[str]
    published: Verdict | None = None
    dispute: str = ""  # why the paper differs, for when it does
    equilibria: tuple[tuple[Assessment, dict[str, Any]], ...] = ()
    time_unit: float | None = 1.0
    eigenvalues: Array | None = None  # the whole spectrum, where the verdict needed only a part of it
    units: dict[str, str] | None = None  # where they are not the problem's declared ones


def _never(parameters: Any) -> bool:
    return False


class Analysis(Struct, frozen=True):
    read: Callable[[Values], Any]  # sees invalid values and NaN too, and must not raise on them
    assess: Callable[[Any], Assessment]
    describe: Callable[[Any, Assessment], Account]
    # Whether this batch needs a solver. `assess` then gets one design at a time, with no batch axis.
    pointwise: Callable[[Any], bool] = _never
    chunk: int = 1 << 13  # the most designs to assess at once
