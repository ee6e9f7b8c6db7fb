"""Named terms, such as `Lxx = 1` or `Ixx Ixy Ixz  1 2 3`: alone, or in a CAD report or a CCSDS message.

The text is cut into runs, each some names and then as many numbers, and the prose between them. The prose says where
the next run is taken and in what unit. Only in a report may it hold other numbers, each after the name of a property.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto

from msgspec import Struct

from stabcalc.errors import InputError
from stabcalc.inputs import numbers
from stabcalc.inputs.pasted import signs
from stabcalc.inputs.pasted.moment_units import UNIT, refuse_unread_unit, spelt, unit_in, without_comments
from stabcalc.inputs.pasted.terms import (
    BARE_NUMBER,
    FORMS,
    LABEL,
    NUMBER,
    Entry,
    PastedInertia,
    Remarks,
    blank,
    check_complete,
    entry_of,
    name_of,
    unreadable,
)

_SEPARATORS = re.compile(r"""(?:[\s=:,;"'|]|-{3,})*""")
_BEFORE_UNIT = re.compile(r"""[ \t]*[;,|]?[ \t]*[\[(]?[ \t]*""")
_END_OF_LINE = re.compile(r"""[ \t,;"'|{}]*(?:\band\b *|\.)?(?:\n|\Z)""")
_REPORT = (
    r"(?i)\bmass\s+prop|cent(?:er|re)\s+of|\btaken\s+at|inertia\s+(?:at|with|matrix)|centroid|principal"
    r"|INERTIA_|CCSDS_|\bLxx"
)
_PROPERTY = r"(?i)\s*(?:total )?(?:mass|density|volume|area)\b[^\d\n]*[\d.eE+-]+[^\d\n]*3?\s*$"
_SUBJECT = re.compile(r"inertia|moments|products|taken", re.IGNORECASE)
_PHRASES = re.compile(
    r"(?P<CENTRE>cent(?:er|re) +of +(?:mass|gravity)|centroid|mass +cent|\b(?:c\.?g|c\.?o\.?[gm])\b|/ ?G\b)"
    r"|(?P<ELSEWHERE>origin|(?:at|about|respect to) (?:the )?(?:output|global|\S+ coordinate)|\bWCS\b|/ ?[OP]\b)",
    re.IGNORECASE,
)
_OUTPUT_FRAME = r"(?i)[输輸]出|出力|출력|Ausgabe|de sortie|de salida|de saída|di output|выходн"


class Reference(Enum):
    """Where a block of terms is taken, with the most useful first."""

    CENTRE = auto()
    UNSAID = auto()
    PRINCIPAL = auto()
    ELSEWHERE = auto()


class Run(Struct, frozen=True):
    """Some names and their numbers, and where they lie in the text."""

    labels: list[re.Match[str]]
    values: list[tuple[str, str]]  # each number, and its unit if it has its own
    start: int
    end: int


Block = list[tuple[re.Match[str], str]]  # each label, and its number with its unit


def _skip(pattern: re.Pattern[str], text: str, at: int) -> int:
    return match.end() if (match := pattern.match(text, at)) else at


def _unit_at(text: str, at: int) -> tuple[str, int]:
    """The unit that comes next on this line, bare or in brackets, and where it ends."""
    unit = UNIT.match(text, _skip(_BEFORE_UNIT, text, at))
    return (spelt(unit), _skip(re.compile(r" {0,2}[\])]"), text, unit.end())) if unit else ("", at)


def _runs(text: str) -> Iterator[Run]:
    at = 0
    while first := LABEL.search(text, at):
        labels, label_units, at = list[re.Match[str]](), list[str](), first.start()
        while label := LABEL.match(text, at):
            unit, at = _unit_at(text, label.end())
            labels, label_units, at = [*labels, label], [*label_units, unit], _skip(_SEPARATORS, text, at)
        values, end = list[tuple[str, str]](), at
        while len(values) < len(labels) and (number := re.compile(NUMBER).match(text, at)):
            unit, end = _unit_at(text, number.end())
            values.append((number[0], unit or label_units[len(values)] or label_units[-1]))
            at = _skip(_SEPARATORS, text, end)
        if re.compile(",[0-9]").match(text, end):
            raise InputError(f"{first[0]} is ambiguous: a decimal comma, or a separator?", hint=numbers.COMMA_HINT)
        if len(values) == len(labels):
            yield Run(labels, values, first.start(), at := end)
        elif values or any(re.match("(?i)[xyz]{2}", label["axes"]) for label in labels):
            raise unreadable("cannot read" if values else "has no number in", text, first.start())


def _check_prose(text: str, before: Run | None, end: int, is_report: bool) -> None:
    """Refuse whatever lies between a run and the position `end` that could bear on the terms, and is not understood."""
    at = before.end if before else 0
    if before and not _END_OF_LINE.match(text, at):
        rest = re.sub(r"""\A[\s,;"'|]*(?:and\b)?""", "", text[at:end]).partition("\n")[0].strip()
        if rest and not (is_report and re.match(r"[A-Z][A-Za-z]{2}", rest)):  # a heading, on a folded line
            raise unreadable("cannot read", text, before.start)
    heading = ""
    stray: object
    for line in UNIT.sub(blank, text[at:end]).split("\n"):
        has_number, worded = re.search(BARE_NUMBER, line), re.match(r"""[\s"'|,;]*[^\W\d]""", line)
        if not is_report:
            stray = not re.match(_PROPERTY, line) and (has_number or re.search(r"[+=]|/\*|^\s*[-*/!] *\w", line))
        elif worded:
            stray, heading = re.match(r"\s*(?![xyz]\b)[a-z_]+ *=", line), line
        else:  # it may be the part's name, or a row of a rotation matrix under its own heading
            apart = not _SUBJECT.search(heading) or re.search("(?i)axes|rotation", heading) if heading else not before
            stray = re.match(r"\s*[+*/=]\s*[a-z0-9]", line) or (has_number and not apart)
        if stray:
            raise unreadable("cannot read", text, at + len(line) - len(line.lstrip()))
        at += len(line) + 1


def _reference(prose: str) -> Reference | None:
    """What the heading at the end of some prose says of the terms under it, or None if there is no heading."""
    heading = re.sub(r"(?s).*(?:[0-9]\.[0-9]|= *[-+]?[0-9])", "", prose)
    if not (subject := _SUBJECT.search(heading)):
        return Reference.ELSEWHERE if re.search(_OUTPUT_FRAME, heading) else None
    if re.search(r"principal", heading[max(subject.start() - 20, 0) :], re.IGNORECASE):
        return Reference.PRINCIPAL
    phrase = _PHRASES.search(heading, subject.start()) or _PHRASES.search(heading, max(subject.start() - 20, 0))
    return Reference[str(phrase.lastgroup)] if phrase else Reference.UNSAID


def _blocks(text: str, unit: str) -> dict[Reference, Block]:
    """Each term with its number and its unit, under where it is taken."""
    runs, is_report = list(_runs(text)), bool(re.search(_REPORT, text))
    starts, before = [*(run.start for run in runs), len(text)], [None, *runs]
    prose = [text[run.end if run else 0 : start] for run, start in zip(before, starts, strict=True)]
    unit = unit or ("" if any(map(unit_in, prose[:-1])) else unit_in(prose[-1]))
    for run, start in zip(before, starts, strict=True):
        _check_prose(text, run, start, is_report)
    blocks: dict[Reference, Block] = {}
    # In any language, SolidWorks writes L for the terms at the centre of mass, and I for those at the origin.
    headed, has_l = Reference.UNSAID, any(label["letter"] == "L" for run in runs for label in run.labels)
    for run, words in zip(runs, prose, strict=False):
        headed, stated = _reference(words) or headed, unit_in(words)
        if not stated and not all(own for _, own in run.values):
            # An earlier unit carries over, unless this heading has one of its own that is not known.
            refuse_unread_unit("".join(re.findall(r"\([^()]*[*^][^()]*\)", words)) if unit else "\n".join(prose))
        unit = stated or unit
        for label, (number, own) in zip(run.labels, run.values, strict=True):
            suffix, reference = (label["at"] or "").lower(), headed
            if suffix or (has_l and not label["axes"].isdigit()):
                reference = (
                    Reference.CENTRE if label["letter"] == "L" or suffix[:1] in ("c", "g") else Reference.ELSEWHERE
                )
            blocks.setdefault(reference, []).append((label, f"{number} {own or unit}".strip()))
    return blocks


def _terms(block: Block) -> dict[Entry, str]:
    terms: dict[Entry, str] = {}
    for label, value in block:
        if terms.setdefault(entry_of(label), value) != value:
            raise InputError(f"holds more than one {name_of(entry_of(label))}", hint="Paste the terms of one body.")
    return terms


def read(text: str, outer_unit: str) -> PastedInertia:
    plain = without_comments(re.sub(r"(?i)\(Relative Error[^)\n]{0,40}\)", blank, text))
    plain = re.sub(rf"(?im)^ *[-*] +(?={LABEL.pattern})|\A\s*\{{|\}}\s*\Z", blank, plain)  # bullets, and braces
    blocks = _blocks(re.sub(signs.PRINCIPAL_AXIS, blank, plain), outer_unit)
    reference = next((each for each in Reference if each in blocks), None)
    if reference is None:
        raise InputError("names terms, but gives them no numbers", hint=FORMS)
    # Numbered principal moments are sorted by size, which loses the body's axes.
    if reference is Reference.PRINCIPAL and any(label["axes"].isdigit() for label, _ in blocks[reference]):
        raise InputError("holds only principal moments, which do not say which axis is which", hint=FORMS)
    if reference is Reference.ELSEWHERE:
        hint = "Paste the block that is taken at the centre of mass."
        raise InputError("is taken at an origin, and not at the centre of mass", hint=hint)
    terms = _terms(blocks[reference])
    check_complete(terms)
    at_origin = {entry_of(label): value for label, value in blocks.get(Reference.ELSEWHERE, [])}
    principal = [value for label, value in blocks.get(Reference.PRINCIPAL, []) if label["axes"].isdigit()]
    convention = signs.of_report(text, terms, at_origin, principal)
    return PastedInertia(terms, Remarks(convention, reference is Reference.CENTRE))
