"""The ranges and bands of `--vary`."""

import math
import re
from typing import Literal

from msgspec import Struct

from stabcalc.errors import FROM_OPTION, InputError, about, excerpt
from stabcalc.inputs import keys as k
from stabcalc.inputs import numbers, units
from stabcalc.phrases import figure


class NoNominal(InputError):
    """The design has no value that a band could be put about."""


class Range(Struct, frozen=True):
    key: str
    low: float  # SI
    high: float
    unit: str  # to show values in: the one that the range was given in
    factor: float  # from that unit to SI
    count: int = 0
    log: bool = False
    note: str = ""
    written: str = ""  # the key as the user spelt it, such as inertia.ixx for inertia.0.0
    # Of a band about a nominal value: whether its half-width is a share of that value, or an amount of its own.
    about: Literal["", "share", "amount"] = ""

    @property
    def name(self) -> str:
        return self.written or self.key

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def setting(self, value: float) -> str:
        """Return one SI value of this key, as the user would write it."""
        return f"{self.name} = {figure(value / self.factor, 5)} {self.unit}".rstrip()


def unit_size(key: k.Number, typed: str) -> float:
    """Return the divisor of a value that was typed with a unit, for a key held in the model's own unit."""
    if not typed or key.own_unit is None:
        return 1.0
    if math.isnan(key.own_unit):
        raise InputError("cannot have a unit, for the file does not fix the model's own", hint="Give bare numbers.")
    return key.own_unit


def amount(text: str, key: k.Number) -> float:
    """One value of a key, in the unit in which a design holds it."""
    return numbers.read(text, key.unit) / unit_size(key, numbers.split(text)[1])


def _shown(key: k.Number, typed: str) -> tuple[str, float]:
    """Return the unit to show a range in, and its size in SI: the one that was typed, or else the key's own."""
    if typed:
        return typed, units.to_si(typed, key.unit) / unit_size(key, typed)
    return "" if key.unit == units.ANY or key.own_unit is not None else key.unit, 1.0


def _ends(path: str, key: k.Number, low: str, high: str, count: int = 0, log: bool = False) -> Range:
    """Read the two ends of a range. A unit on one end alone is the unit of both, as in `300:800 km`."""
    unit = numbers.split(high)[1] or numbers.split(low)[1]
    ends = [numbers.read(end, key.unit, unit) / unit_size(key, unit) for end in (low, high)]
    if ends[0] == ends[1] and count != 1:
        raise InputError("the two ends of the range are the same")
    if log and not ends[0] * ends[1] > 0:
        raise InputError("a log range cannot reach or cross zero")
    shown, factor = _shown(key, unit)
    shared = factor != 1 and any(number and not own for number, own in map(numbers.split, (low, high)))
    note = f"Both ends of {path} are in {unit}." if shared else ""
    return Range(path, ends[0], ends[1], shown, factor, count, log, note)


def interval(path: str, key: k.Number, text: str) -> Range:
    """Read a range of the form `LO:HI`."""
    with about(path, FROM_OPTION):
        if len(parts := text.split(":")) != 2:
            raise InputError(f"{excerpt(text)} is not a range LO:HI", hint='Write it like "spin=100 rpm:900 rpm".')
        return _ends(path, key, parts[0], parts[1])


def axis(path: str, key: k.Number, text: str) -> Range:
    """Read a range of the form `LO:HI:N`, which may have `:log` after it for geometric steps."""
    with about(path, FROM_OPTION):
        parts = [part.strip() for part in text.split(":")]
        spacing = parts.pop().lower() if len(parts) == 4 else "linear"
        if len(parts) != 3 or spacing not in ("linear", "lin", "log"):
            hint = "Write it like spin=0:100:50, or mass_ratio=1e-6:0.1:50:log."
            raise InputError(f"{excerpt(text)} is not a range LO:HI:N", hint=hint)
        count, unit = numbers.split(parts[2])
        if unit or not 1 <= count < 1e18 or not count.is_integer():
            cause = f"the number of steps must be a whole number from 1, not {excerpt(parts[2])}"
            raise InputError(cause, hint='A unit goes with the ends, like "spin=100 rpm:900 rpm:50".' if unit else "")
        return _ends(path, key, parts[0], parts[1], int(count), spacing == "log")


def band(path: str, key: k.Number, text: str, nominal: float, file_unit: str = "") -> Range:
    """Read a band: `+-5%` or `+-2 kg` about the file's value, or `LO:HI`. One in percent keeps the file's unit."""
    if ":" in text:
        return interval(path, key, text)
    with about(path, FROM_OPTION):
        if not (match := re.fullmatch(r"(?:\+/?-|±) *([\d.].*)", units.plain(text))):
            raise InputError(f"{excerpt(text)} is not a band", hint="Write it like +-5%, '+-2 kg' or 90:110.")
        if nominal != nominal:
            raise NoNominal("has no value in the file to put a band about", hint="Give it one, or a range LO:HI.")
        number, unit = numbers.split(match[1])
        width = abs(nominal) * numbers.read(match[1], "") if unit == "%" else amount(match[1], key)
        if number and not width:
            raise NoNominal("is zero, so a band in percent has no width", hint="Give an absolute band.")
        shown = _shown(key, file_unit if unit == "%" else unit)
        return Range(path, nominal - width, nominal + width, *shown, about="share" if unit == "%" else "amount")
