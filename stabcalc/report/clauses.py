"""The clauses of a review, in the words and the units that its tables and its figures share."""

import math

from stabcalc.phrases import digits_apart, figure
from stabcalc.report import amounts
from stabcalc.result import Result, ShownUnit
from stabcalc.studies.review import Clause

_TITLES = {"margin": "Stability margin", "damping_margin": "Damping margin", "growth_rate": "Growth rate"}


def title(clause: Clause, result: Result) -> str:
    whole, _, index = clause.quantity.partition(".")
    name = _TITLES.get(whole) or result.display.titles.get(whole) or whole
    return f"{name} [{index}]" if index else name


def unit(clause: Clause, result: Result) -> ShownUnit:
    limit = clause.limit
    return limit.written_in or amounts.unit_for((limit.min, limit.max), limit.unit, result.display.units)


def ends(clause: Clause) -> dict[str, float]:
    return {sign: end for sign, end in (("≥", clause.limit.min), ("≤", clause.limit.max)) if end is not None}


def _digits(clause: Clause, shown: ShownUnit) -> int:
    """Return enough digits to tell each value from the ends of its limit."""
    values = [value for value in (clause.nominal, clause.worst) if value is not None]
    return max((digits_apart(shown.of(a), shown.of(b)) for a in values for b in ends(clause).values()), default=3)


def needs(clause: Clause, shown: ShownUnit) -> str:
    if clause.is_margin and not clause.limit.min:
        return "any" if clause.limit.min is None else "> 0"
    sides = (f"{sign} {figure(shown.of(end), max(_digits(clause, shown), 6))}" for sign, end in ends(clause).items())
    return f"{', '.join(sides)} {shown.name}".rstrip()


def value(clause: Clause, side: str, shown: ShownUnit) -> str:
    """Give the clause's `nominal` or its `worst` value."""
    if (number := getattr(clause, side)) is None:
        return "no bound" if side in clause.unbounded else "none"
    return f"{figure(shown.of(number), _digits(clause, shown))} {shown.name}".rstrip()


def is_relative(clause: Clause) -> bool:
    """Whether its margin is a share of a limit. It is not for a margin itself, or for a limit of zero."""
    return not clause.is_margin and all(ends(clause).values())


def margin(clause: Clause, amount: float | None, percent: str = "%") -> str:
    if amount is None or not ends(clause) or not math.isfinite(amount):
        return ""
    return amounts.margin(100 * amount) + percent if is_relative(clause) else amounts.margin(amount)
