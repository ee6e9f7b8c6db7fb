"""Rows of numbers, from MATLAB, numpy, LaTeX or a spreadsheet. A space always separates two numbers."""

import re

from stabcalc.errors import InputError
from stabcalc.inputs import numbers
from stabcalc.inputs.pasted import signs
from stabcalc.inputs.pasted.moment_units import refuse_unread_unit, sole_unit, unit_in, without_comments, without_units
from stabcalc.inputs.pasted.terms import BARE_NUMBER, DIAGONAL, FORMS, NUMBER, PastedInertia, Remarks, blank, unreadable

_TITLE = re.compile(r"""\A[\s"']*(?:>>>? *)?(?:[^\W\d][\w .]{0,80}(?:[(\[] *[)\]] *)?[=:]|[^\W\d][^\d\[{\n]{0,80}\n)""")
_SHAPE = re.compile(r"\A\s*[13][x×][13](?: double| single)? *\n")  # as MATLAB's live editor prints it
_FACTOR = rf"(?:10\^[-+]?[0-9]+|{NUMBER})"
_SCALES = (
    re.compile(rf"\A\s*(?P<by>{_FACTOR}) *(?P<how>\.?\*)"),
    re.compile(rf"(?<=[\])]) *(?P<how>\.?[*/]) *(?P<by>{_FACTOR})(?=[\s;\])(\[]*\Z)"),
)
_TOKEN = re.compile(
    rf"""(?P<number>{NUMBER})(?![-+*/^.\w]|'[0-9])
    | (?P<axis>\b[xyzXYZ]\b:?)
    | (?P<passed> \.\.\.[ ]*\n | [ \t,&|"'] | -{{3,}} | \\(?:begin|end)\{{[bp]?matrix\}} | dtype=[\w.]+
        | (?:\w+\.){{0,2}}(?:array|asarray|[mM]atrix|mat|tensor|diag|diagm|Diagonal)(?=\() )
    | (?P<end> [\][(){{}};\n] | \\\\ )""",
    re.VERBOSE,
)
_ROW_MARK = re.compile(r";|\].*\[", re.DOTALL)  # without one, a line may end anywhere among nine numbers
_TIGHT_COMMA = re.compile(r"[0-9],[0-9]")


def _one_mark_a_row(body: str) -> str:
    """numpy wraps a long row inside its brackets, and some spreadsheets part their cells with semicolons."""
    if re.search(r"\][\s,]*\[", body):
        return body.replace("\n", " ")
    lines = [line for line in body.split("\n") if re.search("[0-9]", line)]
    return body.replace(";", " ") if [len(re.findall(";.*?[0-9]", line)) > 1 for line in lines] == [True] * 3 else body


def _rows(body: str, text: str) -> tuple[list[list[str]], list[tuple[int, int]]]:
    """The rows of numbers, and each axis label with the count of the numbers before it."""
    rows: list[list[str]] = [[]]
    labels = []
    at = 0
    while at < len(body):
        if not (token := _TOKEN.match(body, at)):
            raise unreadable("cannot read", text, at)
        if token["number"]:
            if re.match(r"0[0-9]{2}", token["number"]):
                raise unreadable("is ambiguous: a thousands separator may stand before", text, at)
            rows[-1].append(token["number"])
        elif token["axis"]:
            labels.append(("xyz".index(token["axis"][0].lower()), sum(map(len, rows))))
        elif token["end"] and rows[-1]:
            rows.append([])
        at = token.end()
    if _TIGHT_COMMA.search(body) and re.search(r"[0-9.],?[ \t]+[-+.0-9]", body):
        raise InputError("is ambiguous: it may hold decimal commas", hint=numbers.COMMA_HINT)
    if sum(map(body.count, "[({")) != sum(map(body.count, "])}")):
        raise InputError("has a bracket that is not closed, or never opened", hint=FORMS)
    return [row for row in rows if row], labels


def _order(labels: list[tuple[int, int]], count: int) -> list[int]:
    """The order of the axes. Labels may head the columns, or lead the rows, or both in the same order."""
    axes, places, leading = (
        [axis for axis, _ in labels],
        [place for _, place in labels],
        [0, count // 3, 2 * count // 3],
    )
    if not labels:
        return [0, 1, 2]
    if (
        sorted(axes[:3]) != [0, 1, 2]
        or axes[3:] not in ([], axes[:3])
        or places not in ([0] * 3, leading, [0] * 3 + leading)
    ):
        raise InputError("has axis labels that do not match its rows or its columns", hint=FORMS)
    return axes[:3]


def _scale(body: str) -> tuple[float, str]:
    """A common factor, as in MATLAB's `1.0e+03 *`, and the text without it."""
    scale = 1.0
    for pattern in _SCALES:
        if found := pattern.search(body):
            by = numbers.read(found["by"], "")
            if not by:
                raise InputError("is scaled by zero")
            scale, body = scale / by if "/" in found["how"] else scale * by, pattern.sub(blank, body, 1)
    return scale, body


def _without_title(body: str, text: str, has_unit: bool) -> str:
    title = _TITLE.match(body)
    if not title or re.fullmatch(r"(?i)[\Wxyz]+", title[0]):
        return body
    if re.search(BARE_NUMBER, title[0]) or len(re.findall(r"\w *[,;|\t] *(?=\w)", title[0])) > 1:
        raise unreadable("cannot read the heading", text, len(title[0]) - len(title[0].lstrip()))
    if re.search(r"(?i)\borigin\b", title[0]):
        raise InputError("is taken at an origin, and not at the centre of mass")
    unit_in(text[: title.end()])  # refuses a factor
    if not has_unit:
        refuse_unread_unit(title[0])
    return _TITLE.sub(blank, body)


def read(text: str, outer_unit: str) -> PastedInertia:
    body = re.sub(rf"\b(?:np|numpy)\.(?:float|int)\d*\(({NUMBER})\)", lambda cast: cast[1].center(len(cast[0])), text)
    body = without_comments(body)
    if all(re.match(r" *- ", line) for line in body.split("\n") if line.strip()):  # the items of a YAML list
        body = re.sub(r"(?m)^ *- ", blank, body)
    unit = sole_unit(body) or outer_unit
    body = _without_title(without_units(body), text, bool(unit))
    scale, body = _scale(_SHAPE.sub(blank, body))
    rows, labels = _rows(_one_mark_a_row(body), text)
    flat = [number if scale == 1 else repr(numbers.read(number, "") * scale) for row in rows for number in row]
    shape = [len(row) for row in rows]
    if shape in ([3], [1, 1, 1]):
        entries = list(DIAGONAL)
    elif len(flat) == 9 and "diag" not in body.lower() and (shape == [3, 3, 3] or not _ROW_MARK.search(body)):
        entries = [(i, j) for i in range(3) for j in range(3)]
    else:
        found = f"rows of {', '.join(map(str, shape[:9]))} numbers" if len(rows) > 1 else f"{len(flat)} numbers"
        first = "Programs list six terms in different orders, so name them. " if len(flat) == 6 else ""
        first = f"{numbers.COMMA_HINT} " if _TIGHT_COMMA.search(body) and ";" in body else first
        raise InputError(f"has {found}, where three moments or three rows of three are needed", hint=first + FORMS)
    axes = _order(labels, len(flat))
    terms = {(axes[i], axes[j]): f"{number} {unit}".strip() for (i, j), number in zip(entries, flat, strict=True)}
    return PastedInertia(terms, Remarks(signs.in_words(text)))
