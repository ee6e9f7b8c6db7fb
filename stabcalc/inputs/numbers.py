"""Numbers as people write them, with or without a unit."""

import re
from functools import lru_cache

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import units

# Squares and ratios of numbers in this range are well within that of a float.
SMALLEST, LARGEST = 1e-50, 1e50

_DECIMAL = r"(?:[1-9]\d{0,2}(?: \d{3})+(?!\d)|\d+(?:_\d+)*)(?:\.\d*)?|\.\d+"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?:10\^(?P<power>[-+]?\d+)|(?P<digits>{_DECIMAL})"
    r"(?:[eEdD](?P<exponent>[-+]?\d+)| ?[x×*·] ?10(?:\^|\*\*)(?P<times>[-+]?\d+))?)"
    r"(?: ?/ ?(?P<divisor>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))? *(?P<unit>.*)",
    re.ASCII | re.DOTALL,
)
COMMA_HINT = "Write decimals with a point (1.5), no thousands separator, and a space after each comma of a list."


@lru_cache(maxsize=256)  # a list's items are split twice, and designs share most of their numbers
def split(text: str) -> tuple[float, str]:
    """The number, and the unit's text after it."""
    spelt = units.plain(text).strip().strip("“”‘’")
    match = _NUMBER.fullmatch(spelt) if len(spelt) <= 200 else None
    if re.search(r"\d,\d", spelt[:200]):
        raise InputError(f"{excerpt(text)} is ambiguous: a decimal comma, or a separator?", hint=COMMA_HINT)
    if spelt.lower().lstrip("+-.") in ("nan", "inf", "infinity"):
        raise InputError(f"must be a finite number, not {excerpt(text)}")
    if not match or re.match(r"[:.+\-*^\d]", match["unit"].removeprefix("1/")):
        hint = "Write a number, with a unit if you like: 1.5e-3, 1/82.3, 30 rpm, 90 min."
        raise InputError(f"{excerpt(text)} is not a number", hint=hint)
    digits = (match["digits"] or "1").replace(" ", "")
    number = float(f"{match['sign']}{digits}e{match['power'] or match['exponent'] or match['times'] or 0}")
    divisor = float(match["divisor"] or 1)
    if divisor == 0:
        raise InputError(f"{excerpt(text)} divides by zero")
    if number / divisor == 0 and float(digits):
        raise _out_of_range(text)
    return number / divisor, match["unit"]


def read(text: str, wanted: str, default_unit: str = "") -> float:
    """The value in the SI unit `wanted`. A bare number is in `default_unit`, or else is SI already."""
    number, unit = split(text)
    unit = unit or default_unit
    if wanted == units.FACTOR and units.is_decibels(unit):  # of an amplitude
        number, unit = 10 ** max(min(number / 20, 100), -100), ""
    value = number * units.to_si(unit, wanted) if unit else number
    if number and not SMALLEST <= abs(value) <= LARGEST:
        raise _out_of_range(text)
    return value + 0.0


def _out_of_range(text: str) -> InputError:
    hint = f"A number must be zero, or between {SMALLEST:g} and {LARGEST:g} in size."
    return InputError(f"{excerpt(text)} is out of range", hint=hint)
