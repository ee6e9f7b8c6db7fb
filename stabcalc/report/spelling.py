"""Symbols in plain letters, for a stream whose encoding is not Unicode."""

import codecs
import re
import unicodedata

_MARKS = {"±": "+-", "°": " deg", "√": "sqrt ", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!="}
_MARKS |= {"−": "-", "–": "-", "—": "--", "‘": "'", "’": "'", "′": "'", "″": "''", "“": '"', "”": '"', "…": "..."}
_MARKS |= {"½": "1/2", "∞": "infinity", "→": "->", "∂": "d", "∫": "integral ", "∇": "grad "}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀ", "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙ"
SCRIPTS = re.compile(f"([{_RAISED}]+)|([{_LOWERED}]+)")


def is_unicode(encoding: str | None) -> bool:
    return encoding is None or codecs.lookup(encoding).name.startswith("utf")


def greek(letter: str) -> str | None:
    """Return the name of a Greek letter, such as `omega` or `Omega`, or None for any other character."""
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not match:
        return None
    name = match[2].lower().replace("lamda", "lambda")
    return name if match[1] == "SMALL" else name.title()


def level(script: str) -> str:
    """A superscript or a subscript, brought to the line."""
    return unicodedata.normalize("NFKC", script).replace("−", "-")


def _letter(letter: str, encoding: str) -> str:
    if letter in _MARKS:
        return _MARKS[letter]
    if letter.encode(encoding, "ignore"):
        return letter
    return greek(letter) or letter.encode("ascii", "backslashreplace").decode()


def spelt(text: str, encoding: str | None) -> str:
    """Symbols become ASCII, which reads alike in every code page. Any other letter that is lacking gives its code."""
    if text.isascii() or encoding is None or is_unicode(encoding):
        return text
    text = SCRIPTS.sub(lambda script: f"^{level(script[1])}" if script[1] else level(script[2]), text)
    return "".join(_letter(letter, encoding) for letter in text)
