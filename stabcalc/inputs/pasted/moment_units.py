"""Units of inertia in running text, in the languages that CAD programs print. One that is not known is never SI."""

import re

from stabcalc.errors import InputError
from stabcalc.inputs import units
from stabcalc.inputs.pasted.terms import LABEL, blank, unreadable

_GRAM = r"gram(?:m?[aeiosy]{0,2}|men)|грамм\w{0,2}|グラム|그램"
_METRE = r"m[eè]t(?:er|r[eioyů])s?|метр\w{0,2}|メートル|미터"
_MASSES = {
    "kg": rf"kg|кг|千克|公斤|(?:kilo|chilo|quilo|кило|キロ|킬로)(?:{_GRAM})",
    "g": rf"{_GRAM}|g|г|公?克",
    "t": r"tonnes?|t|吨",
    "slinch": "slinch",
    "slug": "slugs?",
    "lbf": "lbf",
    "lbm": "lbm(?:ass)?",
    "lb": "lbs?|pounds?",
    "ozf": "ozf",
    "oz": "oz|ounces?",
    "N": "N",
}
_LENGTHS = {
    "mm": rf"(?:mil?l[ií]|милли|ミリ|밀리)(?:{_METRE})|mm|мм|毫米|公釐",
    "cm": rf"(?:[czs][ea]nt[ií]|санти|センチ|센티)(?:{_METRE})|cm|см|厘米|公分",
    "m": rf"{_METRE}|m|м|米|公尺",
    "in": "inch(?:es)?|in",
    "ft": "feet|foot|ft",
}
_MASS, _LENGTH = ("|".join(table.values()) for table in (_MASSES, _LENGTHS))
_BY = r" {0,2}[-*.·⋅×x_]? {0,2}"
_SQUARE = r"(?:square |sq\.? |quadrat ?|квадратн\w{2} |кв\. ?|čtvereční |平方 ?|제곱 ?|평방 ?)"
_SQUARED = r"(?: ?(?:\^|\*\*) ?2|2| squared| carrés?| [cq]uadra[dt][io]s?| kwadratowe| ?kare)(?![0-9]|\.[0-9])"
_AREA = rf"(?:{_SQUARE}({_LENGTH})|({_LENGTH}){_SQUARED})"
_TIME = rf"{_BY}s(?:ec)?{_SQUARED}"
# kg m^2 or in² lb; and a torque over an angular acceleration, as lb-in-s^2 or in-lb-s^2.
UNIT = re.compile(
    rf"(?<![^\W\d])(?:({_MASS}){_BY}{_AREA}|{_AREA}{_BY}({_MASS})"
    rf"|({_MASS}){_BY}({_LENGTH}){_TIME}|(in|ft){_BY}(lbf?|ozf?){_TIME})(?![^\W\d])",
    re.IGNORECASE,
)
_SYSTEM = rf"(?i)\bunits?\W{{1,40}}({_MASS}) ?[-,] ?({_LENGTH})\b(?![\^*])"
_UNIT_LIKE = (
    r"(?i)\^|\*|m2\b|squar|[cq]uadra|[^\W\x00-\x7f]|[(\[] *[^\W\d]+[- ]+\w"
    r"|\b(?:[cm]m|inch|ft|feet|lb|oz|slug|gram|milli|centi|pound|ounce|tonne)|\bg\b|\bunits?\b"
)
_FACTOR = r"[0-9][^\w\n]*x?[^\w\n]*\0|\0[^\w\n]*x?[^\w\n]*[0-9]|\b(?:thousand|million)s?\b"
_COMMENT = re.compile(r"(?m)(?:(?<![0-9])%|#|//|^ *COMMENT\b).*")
HINT = "Write it like kg m^2, g mm^2 or slug ft^2, or give {values: TEXT, unit: UNIT}."


def _symbols(match: re.Match[str]) -> list[str]:
    """The symbol of the mass, and then that of the length, that a match has captured."""
    words = [word for word in match.groups() if word]
    tables = (_MASSES | _LENGTHS).items()
    return [symbol for symbol, spellings in tables for word in words if re.fullmatch(spellings, word, re.IGNORECASE)]


def spelt(match: re.Match[str]) -> str:
    """The unit that UNIT has matched, as a file would give it."""
    mass, length = _symbols(match)
    if any(match.groups()[6:]):  # in a torque, a pound is a force
        return f"{mass}f {length} s^2" if mass in ("lb", "oz") else f"{mass} {length} s^2"
    return f"{mass} {length}^2"


def unit_in(heading: str) -> str:
    """The last unit of inertia that a heading names, or the one that follows from its system of units."""
    if not (found := list(UNIT.finditer(heading))):
        system = re.search(_SYSTEM, heading) if "nit" in heading.lower() else None
        return "{} {}^2".format(*_symbols(system)) if system else ""
    last = found[-1]
    around = f"{heading[: last.start()]}\0{heading[last.end() :]}"
    if re.search(_FACTOR, around):
        raise InputError("has a factor on its unit", hint="Multiply it into the numbers.")
    for word in "".join(re.findall(r"\w* ?[-*·/]? ?\0 ?[-*·/]? ?\w*", around)).replace("\0", " ").split():
        if word != "in" and (word in "*·/" or re.fullmatch(f"{_MASS}|{_LENGTH}", word)):
            raise unreadable("cannot tell the unit of the moments from", heading, max(last.start() - 10, 0), HINT)
    return spelt(last)


def sole_unit(text: str) -> str:
    """The unit of numbers that have no names, which must be one for all of them."""
    named = {units.to_si(unit, "kg m^2"): unit for unit in map(spelt, UNIT.finditer(text))}
    if len(named) > 1:
        raise InputError(f"is ambiguous: it names {' and '.join(list(named.values())[:2])}", hint="Keep one unit.")
    return next(iter(named.values()), "")


def without_units(text: str) -> str:
    return UNIT.sub(blank, text)


def without_comments(text: str) -> str:
    """Blank out each comment, but for a unit that it states. A term that is commented out states none."""

    def kept(comment: re.Match[str]) -> str:
        words, unit = comment[0], UNIT.search(comment[0])
        if re.search(rf"(?i){LABEL.pattern}[\s=:]*[-+.0-9]", words):
            return blank(comment)
        if not unit:
            if re.search(r"\^2|\b[cm]m\b", words) and not UNIT.search(text):
                refuse_unread_unit(words)
            return blank(comment)
        if re.search(r"(?i)\b(?:from|was|were|not|convert)|[0-9]", without_units(words)):
            if units.to_si(spelt(unit), "kg m^2") != 1 or re.search(r"10\^|1e", words):
                raise InputError(f"is ambiguous: its numbers may or may not be in {spelt(unit)}", hint=HINT)
            return blank(comment)
        return unit[0].rjust(unit.end()).ljust(len(words))

    return _COMMENT.sub(kept, text)


def refuse_unread_unit(words: str) -> None:
    """Refuse words that may name a unit, where no unit has been recognised."""
    if found := re.search(_UNIT_LIKE, words):
        start = max(words.rfind(mark, 0, found.start()) + 1 for mark in "\n([%#")
        raise unreadable("cannot tell the unit of the moments from", words, max(start, found.start() - 15), HINT)
