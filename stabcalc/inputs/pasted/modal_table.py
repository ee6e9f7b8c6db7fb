"""A table of modes as it is pasted from a finite-element program or a spreadsheet: a header, and then a row a mode.

Every column and every cell is either understood or the cause of a refusal.
"""

import re
from functools import lru_cache

from msgspec import Struct

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import numbers, units

TRANSLATION_UNIT, ROTATION_UNIT = "kg^0.5", "kg^0.5 m"
_FORM = "Head the columns like `mode  frequency (Hz)  damping (%)  T1  T2  T3  R1  R2  R3`, with a row for each mode."
_SPELLINGS = {
    "mode": "mode|no|number|name|id",
    "frequency": "frequency|freq|f|omega",
    "damping": "damping|damping_ratio|zeta",
    **{f"T{i}": f"[tu]{i}|[tu]?{letter}" for i, letter in enumerate("xyz", 1)},
    **{f"R{i}": f"r{i}|(?:r|rot){letter}" for i, letter in enumerate("xyz", 1)},
}
_UNITS = {"frequency": "rad/s", "damping": "", "T": TRANSLATION_UNIT, "R": ROTATION_UNIT}
_HEADING = re.compile(r"\s*((?i:damping ratio)|[^\s(\[]+)(?:\s*(?:\(([^()]*)\)|\[([^][]*)\]))?")
_RULE = re.compile(r"[-=+|:\s]*")


class ModalRow(Struct, frozen=True, kw_only=True):
    """One mode, in SI."""

    name: str
    frequency: float
    damping_ratio: float | None  # None where the table has no such column
    translation: tuple[float, ...]
    rotation: tuple[float, ...]


def _headings(line: str, separator: str | None) -> list[tuple[str, str]]:
    """Return the name and the unit of each column, as they are written."""
    if separator is None:
        matches = list(_HEADING.finditer(line))
        unread = _HEADING.sub("", line).strip()
    else:
        cells = _cells(line, separator)
        matches = [match for cell in cells if (match := _HEADING.fullmatch(cell))]
        unread = next((cell or line for cell in cells if not _HEADING.fullmatch(cell)), "")
    if unread:
        raise InputError(f"cannot read {excerpt(unread)} in the header", hint=_FORM)
    return [(match[1], (match[2] or match[3] or "").strip()) for match in matches]


def _cells(line: str, separator: str | None) -> list[str]:
    line = line.strip(" ").removeprefix("|").removesuffix("|") if separator == "|" else line
    return [cell.strip() for cell in line.split(separator)]


def _columns(headings: list[tuple[str, str]]) -> dict[str, str]:
    """Return the unit of each column, by its standard name and in the table's order."""
    columns: dict[str, str] = {}
    for written, unit in headings:
        plain = written.lower().replace(" ", "_").rstrip(".")
        name = next((name for name, pattern in _SPELLINGS.items() if re.fullmatch(pattern, plain)), None)
        if name is None or (name == "mode" and unit):
            raise InputError(f"{excerpt(f'{written} {unit}'.strip())} is not a column that stabcalc knows", hint=_FORM)
        if name in columns:
            raise InputError(f"has two columns for {name}")
        columns[name] = unit
    if not columns.get("frequency"):
        raise InputError("needs a column `frequency (Hz)` or `frequency (rad/s)`, with its unit", hint=_FORM)
    if not any(name[0] in "TR" for name in columns):
        raise InputError("has no column of participation factors", hint=_FORM)
    return columns


def _row(cells: list[str], columns: dict[str, str], position: int) -> ModalRow:
    if len(cells) != len(columns):
        raise InputError(f"has {len(cells)} cells, and the header has {len(columns)}")
    written, values = dict(zip(columns, cells, strict=True)), {}
    for name, cell in written.items():
        if name != "mode":
            if numbers.split(cell)[1] not in ("", columns[name]):
                raise InputError(f"{excerpt(cell)} is not a plain number", hint="Put units in the header.")
            values[name] = numbers.read(cell, _UNITS[name.rstrip("123")], columns[name])
    if values["frequency"] <= 0:
        raise InputError("has a frequency that is not above zero", hint="Give the modes of the clamped appendage.")
    if not 0 <= values.get("damping", 0) < 0.5:
        raise InputError("has a damping ratio outside 0 to 0.5", hint="For percentages write `damping (%)`.")
    return ModalRow(
        name=written.get("mode") or str(position),
        frequency=values["frequency"],
        damping_ratio=values.get("damping"),
        translation=tuple(values.get(f"T{i}", 0.0) for i in (1, 2, 3)),
        rotation=tuple(values.get(f"R{i}", 0.0) for i in (1, 2, 3)),
    )


@lru_cache(maxsize=32)
def read(text: str) -> tuple[ModalRow, ...]:
    """Read a table whose columns are parted by spaces, or by the tabs, commas, semicolons or bars of its header."""
    lines = [line for line in units.plain(text).splitlines() if not _RULE.fullmatch(line)]
    if len(lines) < 2:
        raise InputError("needs a header and at least one row", hint=f"Start it with `table: |`. {_FORM}")
    separator = next((each for each in "|;,\t" if each in lines[0].strip()), None)
    columns, rows = _columns(_headings(lines[0], separator)), []
    for position, line in enumerate(lines[1:], 1):
        try:
            rows.append(_row(_cells(line, separator), columns, position))
        except InputError as error:
            raise InputError(f"row {position}: {error.cause}", hint=error.hint) from None
    names = [row.name for row in rows]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"has two rows for mode {excerpt(twice)}")
    return tuple(rows)
