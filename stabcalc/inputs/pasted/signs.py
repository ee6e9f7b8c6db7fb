"""Which sign a report gives its products of inertia: the tensor's own entries, or the integrals of xy dm."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence

from stabcalc.errors import InputError
from stabcalc.inputs import numbers
from stabcalc.inputs.pasted.terms import DIAGONAL, NUMBER, Entry, Signs

# SolidWorks and Inventor name the conventions after the sign before the integral, so "positive" is not the tensor's.
_TENSOR = r"(?:tenso|tenseur|integral|[张張]量|テンソル|텐서|тензор)"
_STATEMENTS = {
    "integral": r"positi[vf]\w*|正的?の?|양의|положительн\w*",
    "tensor": r"n[eé]gati[vf]\w*|[负負]的?の?|음의|отрицательн\w*",
}
CCSDS = Signs("integral", "as annex F of CCSDS 504.0-B-2 defines them")
_FORMATS = (
    (r"INERTIA\s+TENSOR:|\bIxyG\b", Signs("tensor", "as the format has it")),  # Creo, and CATIA with its Ixy = −Pxy
    (r"\bP_?[xyz]{2}c?\b", Signs("integral", "as the letter P says")),
    (r"\bLxy\s*=", Signs("integral", "as SolidWorks prints them by default")),
    (r"\bINERTIA_(?:START|REF_FRAME)\b[^\0]*\bIXY\b|\bIXY\b[^\n]{1,40}kg\*m\*\*2", CCSDS),
)
PRINCIPAL_AXIS = rf"\bI[xyz] *= *\( *({NUMBER}), *({NUMBER}), *({NUMBER}) *\)\s*P[xyz] *= *({NUMBER})"
_CENTRE = (
    rf"\bX\s*[=:]\s*({NUMBER})[^\0]{{1,80}}?\bY\s*[=:]\s*({NUMBER})[^\0]{{1,80}}?\bZ\s*[=:]\s*({NUMBER})"
    rf"|(?i:of mass|Zcbar)[\s=:]*({NUMBER})[a-z ]*, +({NUMBER})[a-z ]*, +({NUMBER})"
)
_PRODUCTS = ((0, 1), (0, 2), (1, 2))
_CLEARLY = 5  # how many times better one convention must fit than the other, and than the printed digits could


def _last_place(texts: Iterable[str]) -> float:
    """The greatest value of the last printed digit of any of these numbers."""
    printed = (re.match(r"[-+]?\d*\.?(\d*)(?:[eEdD]([-+]?\d{1,2})\b)?", text) for text in texts)
    return max(10.0 ** (int(each[2] or 0) - len(each[1])) if each else math.inf for each in printed)


def _products(terms: Mapping[Entry, str]) -> list[str]:
    return [terms.get((i, j)) or terms.get((j, i), "0") for i, j in _PRODUCTS]


def _values(texts: Iterable[str]) -> list[float]:
    return [max(-numbers.LARGEST, min(numbers.split(text)[0], numbers.LARGEST)) for text in texts]


def _fitting(found: Sequence[float], of_a_tensor: Sequence[float], rounding: float) -> str:
    """The convention that these numbers clearly fit, given what they would be if the products were a tensor's."""
    same, opposite = (math.dist(found, [sign * each for each in of_a_tensor]) for sign in (1, -1))
    if _CLEARLY * max(min(same, opposite), rounding) >= max(same, opposite):
        return ""
    return "tensor" if same < opposite else "integral"


def _by_origin(text: str, terms: Mapping[Entry, str], at_origin: Mapping[Entry, str]) -> str:
    """By the parallel-axis theorem, the tensor at the origin has a further −m x y, and its trace a further 2 m r²."""
    if not set(DIAGONAL) <= set(at_origin) or not (centre := re.search(_CENTRE, text)):
        return ""
    r = _values(filter(None, centre.groups()))
    here, there = ([*(block[entry] for entry in DIAGONAL), *_products(block)] for block in (terms, at_origin))
    added = [far - near for near, far in zip(_values(here), _values(there), strict=True)]
    mass = sum(added[:3]) / (2 * math.hypot(*r) ** 2 or math.inf)
    return _fitting(added[3:], [-mass * r[i] * r[j] for i, j in _PRODUCTS], _last_place(terms.values()))


def _by_principal_axes(text: str, terms: Mapping[Entry, str]) -> str:
    """The tensor is Σ P v vᵀ over its principal moments P and axes v. Taking out their mean spares digits."""
    if len(printed := re.findall(PRINCIPAL_AXIS, text)) != 3:
        return ""
    axes = [_values(row) for row in printed]
    excess = [axis[3] - sum(each[3] for each in axes) / 3 for axis in axes]
    entries = [sum(more * v[i] * v[j] for more, v in zip(excess, axes, strict=True)) for i, j in _PRODUCTS]
    rounding = _last_place(row[0] for row in printed) * max(map(abs, excess)) + _last_place(terms.values())
    return _fitting(_values(_products(terms)), entries, rounding)


def _by_principal_moments(terms: Mapping[Entry, str], principal: Sequence[str]) -> str:
    """Their product is Ixx Iyy Izz − Ixx Iyz² − Iyy Ixz² − Izz Ixy² ± 2 Ixy Ixz Iyz, with + for a tensor's entries."""
    if len(principal) != 3:
        return ""
    printed = [*(terms[entry] for entry in DIAGONAL), *_products(terms), *principal]
    xx, yy, zz, xy, xz, yz, a, b, c = _values(printed)
    rest = a * b * c - (xx * yy * zz - xx * yz**2 - yy * xz**2 - zz * xy**2)
    return _fitting([rest], [2 * xy * xz * yz], 2 * _last_place(printed) * max(a, b, c) ** 2)


def in_words(text: str) -> Signs:
    """The convention that the text states, if it states one."""
    if not re.search(_TENSOR, text, re.IGNORECASE):
        return Signs()
    patterns = {name: rf"(?i)(?:{sign}) ?{_TENSOR}|{_TENSOR}\w* (?:{sign})" for name, sign in _STATEMENTS.items()}
    stated = [name for name, pattern in patterns.items() if re.search(pattern, text)]
    if len(stated) > 1:
        raise InputError("states both sign conventions for its products", hint="Paste one report.")
    return Signs(stated[0], "as the report states", binding=True) if stated else Signs()


def of_report(text: str, terms: Mapping[Entry, str], at_origin: Mapping[Entry, str], principal: Sequence[str]) -> Signs:
    """The convention from a report's words, or else from its other numbers, or else from its format."""
    if (stated := in_words(text)).products:
        return stated
    proofs = {
        "as its terms at the origin show": _by_origin(text, terms, at_origin),
        "as its principal axes show": _by_principal_axes(text, terms),
        "as its principal moments show": _by_principal_moments(
            terms, re.findall(rf"\bP[xyz] *= *({NUMBER})", text) or principal
        ),
    }
    proved = (Signs(convention, reason) for reason, convention in proofs.items() if convention)
    return next(proved, None) or next((signs for mark, signs in _FORMATS if re.search(mark, text)), Signs())
