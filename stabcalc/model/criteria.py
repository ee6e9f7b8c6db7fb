"""Criteria: each is declared once as a Rule, and tested on a batch by an inequality between arrays."""

from functools import reduce

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array, Mask, Numbers, Shared, ratio
from stabcalc.result import Kind, Scope


class Inequality(Struct, frozen=True, kw_only=True):
    """An inequality between two arrays. Where it was chosen from several, it remembers which."""

    value: Numbers
    limit: Numbers
    margin: Array
    sense: Numbers  # +1 for value > limit, and -1 for value < limit
    branches: tuple[str, ...] = ("",)
    taken: Array | int = 0  # a position in `branches`

    @property
    def branch(self) -> str:
        """For a single design, the name of the inequality that was chosen."""
        return self.branches[int(self.taken)]


def exceeds(value: Numbers, limit: Numbers, scale: Numbers | None = None, *, branch: str = "") -> Inequality:
    """value > limit. Where the limit can be zero, give the physical `scale` to divide by."""
    margin = ratio(value - limit, np.abs(limit if scale is None else scale))
    return Inequality(value=value, limit=limit, margin=margin, sense=1, branches=(branch,))


def reverse(inequality: Inequality) -> Inequality:
    return Inequality(
        value=inequality.value,
        limit=inequality.limit,
        margin=-inequality.margin,
        sense=-inequality.sense,
        branches=inequality.branches,
        taken=inequality.taken,
    )


def under(value: Numbers, limit: Numbers, scale: Numbers | None = None, *, branch: str = "") -> Inequality:
    return reverse(exceeds(value, limit, scale, branch=branch))


def either(first: Mask, a: Inequality, b: Inequality) -> Inequality:
    return Inequality(
        value=np.where(first, a.value, b.value),
        limit=np.where(first, a.limit, b.limit),
        margin=np.where(first, a.margin, b.margin),
        sense=np.where(first, a.sense, b.sense),
        branches=a.branches + b.branches,
        taken=np.where(first, a.taken, len(a.branches) + b.taken),
    )


def tightest(*inequalities: Inequality) -> Inequality:
    """The inequality with the smallest margin, among several that must all hold."""
    return reduce(lambda a, b: either(a.margin <= b.margin, a, b), inequalities)


def loosest(*inequalities: Inequality) -> Inequality:
    """The inequality with the largest margin, among alternatives."""
    return reduce(lambda a, b: either(a.margin >= b.margin, a, b), inequalities)


class Rule(Shared, frozen=True, kw_only=True):
    """A criterion. Its kind holds wherever it applies: alone, or with the rest of its group."""

    id: str
    title: str  # what holds when it is met: "the spin holds the top upright"
    source: str
    kind: Kind
    unit: str = ""
    scope: Scope = "stability"
    group: str | None = None
    measure: str = ""  # what its value is, where that is a computed number with no formula for `explain` to show

    def on(self, inequality: Inequality, *, applies: Mask = True) -> "Test":
        return Test(rule=self, inequality=inequality, applies=applies)


class Test(Struct, frozen=True, kw_only=True):
    """A rule, tried on a batch."""

    rule: Rule
    inequality: Inequality
    applies: Mask
