"""This module reads YAML into a tree of text that remembers its lines.

The tree is built from PyYAML's events, so that every scalar stays text until a key says what it should be.
That avoids YAML 1.1's guesses (`010`, `1:30`, `no`), and lets the limits act before anything is expanded.
"""

import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice, pairwise
from typing import Any, Protocol, runtime_checkable

import yaml
from msgspec import Struct

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import text, units

MAX_DEPTH = 20
MAX_VALUES = 250_000  # in one design, with its aliases expanded

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = {"", "~", "null", "Null", "NULL"}
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "seq", "map"))}
_DOCUMENT_MARK = re.compile(r"^(?:---(?=\s|$)|\.\.\. *(?:#.*)?\n)", re.MULTILINE)
_VERSION = re.compile(r"^%YAML +1\.\d.*", re.MULTILINE)
_FILLER = re.compile(r"\s*(?:#.*|%.*|---\s*(?:#.*)?|\.\.\.\s*)?")


class Node(Struct, frozen=True):
    value: "str | list[Node] | dict[str, Node] | None"
    line: int = 0
    source: str = ""  # the text of a [...], a {...}, a null, or a scalar whose lines YAML has folded
    size: int = 1

    @property
    def is_blank(self) -> bool:
        """Return whether nothing at all follows its key, not even `null`."""
        return self.value is None and not self.source


class Document(Struct, frozen=True):
    file: str
    root: Node
    assumed_code_page: bool = False


class _Builder:
    """A builder that turns one YAML document's events into a Node."""

    def __init__(self, events: Iterator[Any], source: str, first_line: int) -> None:
        self.events, self.lines, self.first_line = events, source.split("\n"), first_line
        self.anchors: dict[str, Node] = {}
        self.count = 0

    def node(self, event: Any, depth: int = 0) -> Node:
        line = self.line(event)
        alias = isinstance(event, yaml.AliasEvent)
        if alias and event.anchor not in self.anchors:
            raise InputError(f"the alias {excerpt('*' + event.anchor)} has no finished anchor before it", line=line)
        before = self.count
        self.count += self.anchors[event.anchor].size if alias else 1
        _check_limits(depth, self.count, line)
        if alias:
            return self.anchors[event.anchor]
        if event.tag not in _PLAIN_TAGS:
            raise InputError(f"the YAML tag {excerpt(event.tag, 60)} is not allowed: a file holds data only", line=line)
        if isinstance(event, yaml.ScalarEvent):
            start, end = event.start_mark, event.end_mark
            folded = not event.style and start and end and end.line > start.line and " " in event.value
            source = self.between(start, end) if folded else ""
            if event.style == ">" and start and end:
                source = self.between(start, end).partition("\n")[2]
            is_null = not event.style and event.value in _NULLS
            node = Node(None, line, event.value) if is_null else Node(event.value, line, source)
        else:
            build = self.sequence if isinstance(event, yaml.SequenceStartEvent) else self.mapping
            value, last = build(depth + 1)
            source = self.between(event.start_mark, last.end_mark) if event.flow_style else ""
            node = Node(value, line, source, self.count - before)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def between(self, start: Any, end: Any) -> str:
        lines = [
            line[start.column if row == start.line else 0 : end.column if row == end.line else None]
            for row, line in enumerate(self.lines[start.line : end.line + 1], start.line)
        ]
        return "\n".join(re.split(r"(?:^|\s)#", line)[0].strip() for line in lines)

    def line(self, event: Any) -> int:
        return int(event.start_mark.line) + self.first_line if self.first_line > 0 else self.first_line

    def sequence(self, depth: int) -> tuple[list[Node], Any]:
        items = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.node(event, depth))
        return items, event

    def mapping(self, depth: int) -> tuple[dict[str, Node], Any]:
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key, node = self.node(event, depth), self.node(next(self.events), depth)
            if not isinstance(key.value, str):
                raise InputError("a key must be a plain word", line=key.line)
            if key.value in own:
                cause = f"is given twice (first on line {own[key.value].line})"
                raise InputError(cause, key.value[:60], key.line, "Keep one of them.")
            if key.value == "<<":
                for parent in node.value if isinstance(node.value, list) else [node]:
                    if not isinstance(parent.value, dict):
                        raise InputError("can merge only mappings", "<<", key.line)
                    merged = parent.value | merged
            else:
                own[key.value] = Node(node.value, key.line, node.source, node.size)
        return merged | own, event


def _check_limits(depth: int, count: int, line: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"is nested deeper than the limit of {MAX_DEPTH} levels", line=line)
    if count > MAX_VALUES:
        raise InputError(f"holds more than the limit of {MAX_VALUES:,} values, counting aliases in full", line=line)


def _build(source: str, first_line: int) -> Node:
    events = yaml.parse(source, Loader=_LOADER)
    root = Node(None)
    for event in events:
        if isinstance(event, yaml.DocumentStartEvent):
            if root.value is not None:
                raise InputError("holds more than one design", hint="`stabcalc check` takes several.")
            root = _Builder(events, source, first_line).node(next(events))
    return root


def _is_one_entry(source: str) -> bool:
    try:
        entries = _build(text.repair(source), 1).value
    except (yaml.YAMLError, InputError):
        return False
    return isinstance(entries, dict) and len(entries) == 1


def _repair(source: str) -> str:
    from stabcalc.inputs.pasted import bare

    return text.repair(bare.quoted(source, _is_one_entry))


def parse(source: str, first_line: int = 1) -> Node:
    """Parse one YAML document. Only text that is not valid YAML is repaired and tried again."""
    try:
        try:
            return _build(source, first_line)
        except (yaml.YAMLError, InputError):
            if (repaired := _repair(source)) == source:
                raise
            return _build(repaired, first_line)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = min(mark.line, source.rstrip().count("\n")) + first_line if mark and first_line > 0 else first_line
        if "nesting" in str(error):  # some builds of libyaml stop first
            _check_limits(MAX_DEPTH + 1, 0, line)
        cause = f"is not valid YAML: {getattr(error, 'problem', None) or 'it holds a character that YAML forbids'}"
        hint = "Check the indentation, the brackets and the space after each colon; quote text with : or #."
        if re.search(r"^ *\t", source, re.MULTILINE) and re.search(r"^ +\S", source, re.MULTILINE):
            cause, hint = f"{cause}; it is indented with both tabs and spaces", "Indent with one or the other."
        raise InputError(cause, line=line, hint=hint) from None


def _is_json_lines(source: str) -> bool:
    head = [line[0].rstrip() for line in islice(re.finditer(r"^[^#\n].*", source, re.MULTILINE), 20) if line[0].strip()]
    objects = sum(line.startswith("{") and line.endswith("}") for line in head)
    if not 1 < len(head) <= 2 * objects or any(line.startswith("---") for line in head):
        return False
    try:  # one object may be laid out so that its lines look like objects
        _build(source[: text.MAX_DESIGN_BYTES], 1)
    except (yaml.YAMLError, InputError):
        return True
    return False


def _document_starts(source: str) -> Iterator[int]:
    """Yield where each document starts: at its directives, at `---`, or after the `...` that ends another."""
    last = 0
    for mark in _DOCUMENT_MARK.finditer(source):
        start = mark.start() if mark[0] == "---" else mark.end()
        if mark[0] == "---" and source.find("%", last, start) >= 0:
            at = start
            for line in reversed(source[last:start].splitlines(keepends=True)):
                at -= len(line)
                if line.startswith("%"):
                    start = at
                elif line.strip()[:1] not in ("", "#"):
                    break
        yield start
        last = mark.end()


def _pieces(source: str) -> Iterator[tuple[str, int]]:
    """Yield each design's text and first line. They are split before parsing, so that a bad one hides no other."""
    lines = (match.start() for match in re.finditer(r"^(?=.)", source, re.MULTILINE))
    line = 1
    for start, end in pairwise(
        chain([0], lines if _is_json_lines(source) else _document_starts(source), [len(source)])
    ):
        piece = source[start:end]
        if len(piece) > text.MAX_DESIGN_BYTES or not all(map(_FILLER.fullmatch, piece.split("\n"))):
            # Every scalar stays text, so the version of YAML makes no difference; some parsers refuse 1.2.
            yield (_VERSION.sub("", piece, 1) if piece.startswith("%") else piece), line
        line += piece.count("\n")


def read_all(path: str, most: int = text.MAX_BATCH_BYTES) -> Iterator[Document | InputError]:
    """Yield every design in a YAML stream or in JSON Lines, or what is wrong with it."""
    file = text.STDIN if path == "-" else path
    try:
        source, assumed = text.decode(text.read(path, most))
    except InputError as error:
        error.locate(file)
        yield error
        return
    line = 0
    for piece, line in _pieces(source):
        try:
            if len(piece) > text.MAX_DESIGN_BYTES:
                raise InputError(f"one design is larger than the limit of {text.MAX_DESIGN_BYTES >> 20} MiB", line=line)
            yield Document(file, parse(piece, line), assumed)
        except InputError as error:
            error.locate(file)
            yield error
    if not line:
        yield InputError("is empty: it holds no design", file=file, hint="`stabcalc init PROBLEM` prints one.")


def read_one(path: str) -> Document:
    file = text.STDIN if path == "-" else path
    documents = list(islice(read_all(path, text.MAX_DESIGN_BYTES), 2))
    if isinstance(documents[0], InputError):
        raise documents[0]
    if len(documents) > 1:
        raise InputError("holds more than one design", file=file, hint="`stabcalc check` takes several.")
    return documents[0]


@runtime_checkable
class _PintQuantity(Protocol):
    magnitude: object

    def unit_items(self) -> Iterable[tuple[str, float]]: ...
    def to_root_units(self) -> "_PintQuantity": ...


def _measured(node: Node, unit: str) -> Node:
    if isinstance(node.value, list):
        return Node([_measured(item, unit) for item in node.value])
    return Node(f"{node.value} {unit}".rstrip())


def _from_quantity(quantity: _PintQuantity, depth: int) -> Node:
    """Convert a pint quantity. Its unit is kept where stabcalc knows it, so that the tables can show it."""

    def unit(quantity: _PintQuantity) -> str:
        return " ".join(name if power == 1 else f"{name}^{float(power):g}" for name, power in quantity.unit_items())

    if "hertz" in unit(quantity):
        cause = "is a pint quantity in hertz, which pint converts as a radian a second, and people mean as a turn"
        raise InputError(cause, hint="Give it in rpm or rad/s.")
    try:
        units.parse(unit(quantity))
    except InputError:
        quantity = quantity.to_root_units()
    return _measured(from_python(quantity.magnitude, depth), unit(quantity))


def _entry(key: str, value: object, depth: int) -> Node:
    """Return the tree of one entry of a mapping. An error in it names its dotted key."""
    try:
        return from_python(value, depth)
    except InputError as error:
        error.key = f"{key[:60]}.{error.key}".rstrip(".") if depth < MAX_DEPTH // 2 else ""
        raise


def from_python(value: object, depth: int = 0) -> Node:
    """Return the tree of a Python mapping, list, array, number or quantity."""
    _check_limits(depth, 0, 0)
    if hasattr(value, "magnitude") and isinstance(value, _PintQuantity):
        return _from_quantity(value, depth)
    if hasattr(value, "unit") and hasattr(value, "value"):  # astropy's
        return _measured(from_python(value.value, depth), str(value.unit))
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return Node({str(key): _entry(str(key), item, depth + 1) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return Node([from_python(item, depth + 1) for item in value])
    if isinstance(value, numbers.Real) and not isinstance(value, int):
        return Node(repr(float(value)))
    return Node(None, source="null") if value is None else Node(str(value))
