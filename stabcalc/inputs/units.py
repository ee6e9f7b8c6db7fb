"""A unit as it is written, such as `kg-m2` or `degrees per second`, to its size in SI."""

import re
from collections.abc import Callable
from functools import cache

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs.unit_names import STANDARD_GRAVITY as STANDARD_GRAVITY
from stabcalc.inputs.unit_names import Unit, ambiguous, meaning

ANY = "any"  # the unit of a key that takes whatever it is given, and turns it to SI
FACTOR = "factor"  # the unit of a gain, which is a plain number that may also be written in decibels
_LONGEST = 80  # characters

# Each is a way of writing that people use, and the plain form of it.
_REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"^\[([^][]*)\]$", r"\1"),
    (r"(?i)\b(solar|earth|jupiter|astronomical|light)[ -](mass|unit|year)", r"\1_\2"),
    (r"(?i)\b(nautical|metric|short|long|sidereal) (mile|ton|day|month|year)", r"\1_\2"),
    (r"(?i)\b(?:square|sq\.?) +([^\W\d]+)", r"\1^2"),
    (r"(?i)\bcubic +([^\W\d]+)", r"\1^3"),
    (r"(?i)(?<=\w) +squared\b", "^2"),
    (r"\b(KG|G)([ *.-]*)(M|CM|MM)(?=[\^*]*2)", lambda run: run[0].lower()),
    (r"(?i)\b(kg|g|lbm?|oz|slug)(?: ?x ?|(?=[cm]m|m[\^*\d]|in|ft))(m|cm|mm|in|ft)(?![^\W\d])", r"\1 \2"),
    (r"\b(kg|[mkµμu]?N)(m|mm|cm)(s)?(?![^\W\d])", lambda run: " ".join(filter(None, run.groups()))),
    (r"\bNs\b", "N s"),
    (r"\b(m?A|T)(m)(?![^\W\d])", r"\1 \2"),
    (r" +\)", ")"),
    (r"\b(m|km|cm|mm|rad|deg|rev)s(?=(?:\^|\*\*)?[({]?-\d)", r"\1 s"),
)
_PLAIN = re.compile(r"(?:(?:kg|k?m|s|rad|deg|rpm|N|1)(?:\^\d)?(?:[ /]|$))*")  # needs none of them
# A formula's constant has no dimension to say which of these is meant.
_AMBIGUOUS_ALONE = {
    "g": "g0 for standard gravity, or gram",
    "mg": "milligram, or m/s^2",
    **dict.fromkeys(("ug", "µg", "μg"), "microgram, or m/s^2"),
    "a": "yr",
    "r": "rev",
    "u": "amu",
    "kt": "knot or kilotonne",
    "kms": "km or km/s",
    "cms": "cm or cm/s",
    "mms": "mm or mm/s",
}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_DASHES = str.maketrans("−–‐‑‒﹣－", "-------")
_FACTOR = re.compile(r"\s*(/|per\b)?[\s*.·⋅×∙•-]*(\(|g_?0|M_?[☉⊙⊕♃]|[^\W\d]+|[%°]|1)")
_POWER = re.compile(r"\s*(?:\^|\*\*)\s*[({]?([-+]?\d{1,2}(?:\.\d+)?)(?:(?<=[({]\d)[)}]|(?<=[({]-\d)[)}])?|(-?[1-9])")


def plain(text: str) -> str:
    """Undo typesetting: minus signs, and superscripts as powers."""
    if text.isascii():
        return text
    text = text.translate(_DASHES)
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)


def _product(text: str, at: int, depth: int) -> tuple[Unit, int]:
    unit = Unit(1.0)
    while depth < 3 and (factor := _FACTOR.match(text, at)):
        name, at = factor[2], factor.end()
        if name == "(":
            part, at = _product(text, at, depth + 1)
            if text[at : at + 1] != ")":
                return unit, factor.start()
            at += 1
        else:
            part = Unit(1.0) if name in ("1", FACTOR) else meaning(name)
        power = 1.0
        if name != "1" and (raised := _POWER.match(text, at)):
            power, at = float(raised[1] or raised[2]), raised.end()
        unit = unit.times(part, -power if factor[1] else power)
    return unit, at


def _respelt(text: str) -> str:
    if _PLAIN.fullmatch(text):
        return text
    for pattern, form in _REWRITES:
        text = re.sub(pattern, form, text).strip()
    return text


@cache
def parse(text: str) -> Unit:
    spelt = _respelt(plain(text[: _LONGEST + 1]).strip())
    try:
        unit, end = _product(spelt, 0, 0) if len(text) <= _LONGEST else (Unit(1.0), -1)
    except (OverflowError, ZeroDivisionError):
        end = -1
    if end != len(spelt):
        raise InputError(f"cannot read {excerpt(text)} as a unit", hint="Write it like `kg m^2` or `deg/s`.")
    return unit


def _of_constant(text: str) -> float:
    given, alone = parse(text), text.strip("[]() ")
    if alone in _AMBIGUOUS_ALONE:
        raise ambiguous(text, _AMBIGUOUS_ALONE[alone])
    if given.hertz:
        raise ambiguous(text, "rev/s for a rotation, or 1/s")
    mass_inertia_or_density = given.kg == 1 and given.m in (0, 2, -3) and not given.s
    if re.search(r"(?i)\b(?:lbs?|pounds?|oz|ounces?)\b", text) and not mass_inertia_or_density:
        raise ambiguous(text, "lbm or ozm for a mass, and lbf or ozf for a force")
    if re.search(r"/ *[^\W\d]+[-^*\d]* +(?!per\b)[^\W\d]", _respelt(plain(text))):
        raise ambiguous(text, "brackets around all that is divided by, as in m^3/(kg s^2)")
    return given.factor


def _is_speed_over_length(text: str) -> bool:
    """Whether a rate is written like a galaxy's pattern speed, km/s/kpc. A speed over a radius counts radians."""
    first = _FACTOR.match(_respelt(plain(text)).lstrip("( "))
    return first is not None and first[2] != "1" and meaning(first[2]).m == 1


def is_decibels(text: str) -> bool:
    return text.lower() in ("db", "decibel", "decibels")


@cache
def to_si(text: str, wanted: str) -> float:
    """The factor from the unit `text` to the SI unit `wanted`."""
    if wanted == ANY:
        return _of_constant(text)
    if text in ("g", "G") and wanted == "m/s^2":
        return STANDARD_GRAVITY
    if text == "G" and wanted == "T":
        return parse("gauss").factor
    if wanted == "Hz":  # a count of events a second, such as samples, in which there is no turn of 2π
        return to_si(text, "rad/s") / parse("Hz").factor if parse(text).hertz else to_si(text, "1/s")
    given, target = parse(text), parse(wanted)
    # The radian is often left out of a momentum, a torque, and an inertia that is a torque over an acceleration.
    rotary = target.kg == 1 and target.m == 2
    fits = (given.kg, given.m, given.s, given.ampere) == (target.kg, target.m, target.s, target.ampere)
    if fits and given.hertz and not (target.angle or rotary):
        raise InputError("is not a rotation, and a hertz is one turn a second", hint=f"Give it in {wanted}.")
    if not fits or not (given.angle in (0, target.angle) or (rotary and abs(given.angle) == 1)):
        expected = f"a unit like {wanted}" if wanted else "a plain number, with no unit"
        pounds = " lb and oz are masses: the forces are lbf and ozf." if re.search(r"\b(lb|oz)\b.", text) else ""
        raise InputError(
            f"has the wrong unit: {excerpt(text)} cannot be turned into {wanted or 'a plain number'}",
            hint=f"Give {expected}.{pounds}",
        )
    if target.angle and not given.angle and not rotary and given.factor != 1 and not _is_speed_over_length(text):
        raise InputError(f"{excerpt(text)} does not say turns or radians", hint="Name the angle: rev, deg or rad.")
    return given.factor


def si_name(text: str) -> str:
    """The SI unit of whatever `text` measures, such as `m^3/s^2`."""
    unit = parse(text)
    if unit == meaning("T").times(Unit(unit.factor), 1):
        return "T"
    powers = {"kg": unit.kg, "m": unit.m, "rad": unit.angle, "s": unit.s, "A": unit.ampere}

    def product(sign: int) -> list[str]:
        return [name if n * sign == 1 else f"{name}^{n * sign:g}" for name, n in powers.items() if n * sign > 0]

    above, below = " ".join(product(1)), product(-1)
    if not below:
        return above
    return f"{above or 1}/{below[0]}" if len(below) == 1 else f"{above or 1}/({' '.join(below)})"
