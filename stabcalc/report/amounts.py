"""Numbers in the units that a person thinks in."""

import math
from collections.abc import Mapping, Sequence

from stabcalc.phrases import figure, span
from stabcalc.result import DECIBELS, Eigenvalue, Reading, Result, ShownUnit

Units = Mapping[str, ShownUnit]  # the user's own, by the SI unit that each stands for

_DEGREE = ShownUnit("deg", math.pi / 180)
_RPM = ShownUnit("rpm", math.pi / 30)
_MOST_RESTATED = 3  # numbers of a list that are given again in a second unit


def margin(value: float | None) -> str:
    if value is None:
        return "none"
    return f"+{figure(value)}" if value > 0 else figure(value)


def unit_for(values: Sequence[float | None], unit: str, units: Units) -> ShownUnit:
    """The user's unit, unless SI or degrees suit these values better."""
    if unit == "factor":
        return DECIBELS
    plain = _DEGREE if unit == "rad" else ShownUnit(unit, 1.0)
    return units.get(unit, plain).or_else(plain, *filter(None, values))


def _listed(values: Sequence[float | None], unit: ShownUnit, digits: int) -> str:
    numbers = ("none" if value is None else figure(unit.of(value), digits) for value in values)
    return f"{', '.join(numbers)} {unit.name}".rstrip()


def _values(reading: Reading) -> list[float | None]:
    return reading if isinstance(reading, list) else [reading]


def familiar(reading: Reading, unit: str, units: Units, digits: int = 4) -> str:
    """A reading in the user's unit. Failing that, an angle is in degrees, a time in what suits it, and the rest SI."""
    values = _values(reading)
    if all(value is None for value in values):
        return "none"
    shown = unit_for(values, unit, units)
    if shown.name == "s":
        return ", ".join("none" if value is None else span(value, digits) for value in values)
    return _listed(values, shown, digits)


def in_full(reading: Reading, unit: str, units: Units) -> str:
    """A reading as the JSON has it, and again in a familiar unit where that differs."""
    values = _values(reading)
    if all(value is None for value in values):
        return "none"
    text, other = _listed(values, ShownUnit(unit, 1.0), 6), familiar(reading, unit, {"rad/s": _RPM, **units})
    if not any(values) or len(values) > _MOST_RESTATED or other.endswith(f" {unit}") or not unit:
        return text
    return f"{text} ({other})"


def duration(value: float, time_unit: float | None, units: Units | None = None) -> str:
    """A time of the model's own, as a real time where its unit is known."""
    return familiar(value * time_unit, "s", units or {}, 3) if time_unit else figure(value)


def rate_unit(result: Result, units: Units) -> ShownUnit:
    """The unit of the eigenvalues. It has no name where they are in the model's own unit of time."""
    sizes = [math.hypot(root.re, root.im) for root in result.eigenvalues]
    return unit_for(sizes, "1/s", units) if result.time_unit == 1 else ShownUnit("", 1.0)


def fate(root: Eigenvalue, time_unit: float | None, units: Units) -> str:
    """What becomes of a mode's amplitude."""
    if not root.re:
        return "steady" if root.im else "neutral"
    return f"{'doubles' if root.re > 0 else 'halves'} in {duration(math.log(2) / abs(root.re), time_unit, units)}"
