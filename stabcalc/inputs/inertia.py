"""Every form of an inertia, brought to the three that the reader takes: moments, rows, or `{transverse, axial}`."""

import re

from msgspec import Struct, structs

from stabcalc.errors import InputError, about
from stabcalc.inputs import keys as k
from stabcalc.inputs import numbers, units
from stabcalc.inputs.pasted.terms import (
    DIAGONAL,
    FORMS,
    LABEL,
    MAX_LENGTH,
    Entry,
    Remarks,
    check_complete,
    entry_of,
    name_of,
)
from stabcalc.inputs.shapes import VARIED, children, elements, spelt_out, with_unit
from stabcalc.inputs.spelling import UnknownKey
from stabcalc.inputs.tree import Node

_AS_PASTED = "\0pasted"  # keeps the text of an inertia whose entries have since been set
_SPACED = re.compile(r"[\d.]\s+[-+.\d]")
# `900 100 200` is a row, although it could be one number. With a group such as 000 it cannot be a row.
_THREE_GROUPS = re.compile(r"[1-9]\d{0,2} [1-9]\d\d [1-9]\d\d")
_SIX = ("ixx", "iyy", "izz", "ixy", "ixz", "iyz")


class GivenInertia(Struct, frozen=True):
    node: Node
    remarks: Remarks | None = None  # None if it was written in one of the three forms


def entry_named(name: str) -> Entry | None:
    """The row and column of `Ixy`, `i_xy`, `xy` and the like."""
    label = LABEL.fullmatch(name if name[:1].isalpha() and name[:1] not in "xyzXYZ" else f"I{name}")
    return entry_of(label) if label and not label["at"] and not name.isdigit() else None


def _from_terms(terms: dict[Entry, Node], line: int) -> Node:
    if set(terms) == set(DIAGONAL):
        return Node([terms[entry] for entry in DIAGONAL], line)
    zero = Node("0", line)
    return Node([Node([terms.get((i, j)) or terms.get((j, i), zero) for j in range(3)], line) for i in range(3)], line)


def _from_text(text: str, line: int, unit: str) -> GivenInertia:
    if len(text) > MAX_LENGTH:
        raise InputError(f"is longer than the limit of {MAX_LENGTH:,} characters", hint="Paste only the inertia.")
    text = units.plain(text).replace("“", '"').replace("”", '"')
    # Each reader is imported only if it is needed, for its patterns take some milliseconds to compile.
    if re.search(r"(?i)\A\W*<[!?a-z]|<\s*(?:inertial?|ixx|i11)\b", text):
        from stabcalc.inputs.pasted.markup import read
    elif len({entry_of(label) for label in LABEL.finditer(re.sub(r"(?m)[#%].*", "", text))}) > 1:
        from stabcalc.inputs.pasted.named import read
    else:
        from stabcalc.inputs.pasted.rows import read
    pasted = read(text, unit)
    words = re.findall(r"""(?m)^[ \t]*(?:- +)?["']?([A-Za-z][\w -]{0,30}?)["']? *:(?!\S*=|//)""", text)
    keys = tuple(word for word in words if not entry_named(word) and not re.fullmatch("[xyz]|units?|inertia", word))
    node = _from_terms({at: Node(term, line) for at, term in pasted.terms.items()}, line)
    return GivenInertia(node, structs.replace(pasted.remarks, keys=keys))


def _as_text(node: Node) -> str:
    """What was pasted, where YAML has happened to take it for a list or a mapping."""
    if node.source or not isinstance(node.value, list | dict):
        return node.source or str(node.value or "")
    if isinstance(node.value, list):
        return "\n".join(map(_as_text, node.value))
    return "\n".join(f"{name}: {_as_text(child)}" for name, child in node.value.items())


def _from_names(found: dict[str, Node], line: int, unit: str) -> GivenInertia:
    terms: dict[Entry, Node] = {}
    for name, child in found.items():
        if (entry := entry_named(name)) is None:
            raise UnknownKey.among([*_SIX, "unit"], name[:60], child.line)
        if entry in terms:
            raise InputError(f"gives {name_of(entry)} twice", line=child.line)
        if not isinstance(child.value, str):
            raise InputError(f"{name_of(entry)} must be one number", line=child.line)
        with about("", child.line):
            terms[entry] = with_unit(child, unit)
            numbers.read(str(terms[entry].value), k.MOMENT.unit)
    check_complete({entry: str(term.value) for entry, term in terms.items()})
    return GivenInertia(_from_terms(terms, line), Remarks())


def _from_mapping(node: Node, written: dict[str, Node]) -> GivenInertia:
    if any(re.search(r"[ =:]", name.strip()) for name in written):
        return _from_text(_as_text(node), node.line, "")
    found = children(node, "")
    unit = str((found.pop("unit", None) or found.pop("units", Node(None))).value or "")
    if len(found) == 1 and (inner := found.get("values") or found.get("value")) and isinstance(inner.value, str | list):
        return GivenInertia(node) if isinstance(inner.value, list) and _is_plain(node) else _from_other(inner, unit)
    if any(map(entry_named, found)):
        return _from_names(found, node.line, unit)
    return GivenInertia(node)


def _is_number(node: Node) -> bool:
    """Whether it is one number, with at most a unit after it."""
    try:
        return isinstance(node.value, str) and not re.match(r"[;\])=/]", numbers.split(node.value)[1])
    except InputError:
        return False


def _is_plain(node: Node) -> bool:
    """Whether it is a list in which commas part the numbers, so that `35 786` is one of them."""
    typed = node.value if isinstance(node.value, str) else node.source  # none for a list that options built
    if ";" in typed:
        return False
    try:
        items, unit = elements(node) or ([], "")
    except InputError:
        return isinstance(node.value, list)
    if unit.startswith(("*", "/", ".", ")", "'", "%", "#")):
        return False
    if grid := [item.value for item in items if isinstance(item.value, list)]:
        return not (typed and (len(items) == 1 or any(len(row) == 1 for row in grid)))
    if isinstance(node.value, str):
        return len(items) == 3 and all(map(_is_number, items))
    if len(items) == 3 and all(_THREE_GROUPS.fullmatch(str(item.value)) for item in items):
        return False
    spaced = any(_SPACED.search(str(item.value)) and not _is_number(item) for item in items)
    return len(items) != 9 and not spaced and not (len(items) == 1 and typed)


def _from_other(node: Node, unit: str) -> GivenInertia:
    if isinstance(node.value, list) and len(node.value) == 9 and all(map(_is_number, node.value)):
        elements(node)  # refuses decimal commas
        terms = {divmod(i, 3): with_unit(item, unit) for i, item in enumerate(node.value)}
        check_complete({entry: str(term.value) for entry, term in terms.items()})
        return GivenInertia(_from_terms(terms, node.line), Remarks())
    if isinstance(node.value, list) and all(_THREE_GROUPS.fullmatch(str(item.value)) for item in node.value):
        return _from_text(_as_text(Node(node.value)), node.line, unit)
    return _from_text(_as_text(node), node.line, unit)


def understand(node: Node) -> GivenInertia:
    if isinstance(node.value, dict):
        if _AS_PASTED in node.value:
            return structs.replace(understand(node.value[_AS_PASTED]), node=node.value["values"])
        return _from_mapping(node, node.value)
    if node.value is None or _is_plain(node):
        return GivenInertia(node)
    if (
        isinstance(node.value, str)
        and _is_number(node)
        and not _SPACED.search(node.value)
        and "\n" not in node.value.strip()
    ):
        raise InputError("must be three moments, and is one number", hint=FORMS)
    return _from_other(node, "")


def with_entries(node: Node, entries: Node) -> Node:
    """A pasted inertia with other numbers, which keeps what its text says about them."""
    pasted = node.value.get(_AS_PASTED, node) if isinstance(node.value, dict) else node
    return Node({_AS_PASTED: pasted, "values": entries}, node.line)


def is_tensor(node: Node) -> bool:
    return isinstance(node.value, list) and any(isinstance(row.value, list) for row in node.value)


def moments_of(node: Node) -> Node | None:
    """The diagonal of a tensor whose products are all zero."""
    found = elements(node)
    listed = spelt_out(node).value if found and is_tensor(Node(found[0])) else None
    grid = [row.value for row in listed if isinstance(row.value, list)] if isinstance(listed, list) else []
    if [len(row) for row in grid] != [3, 3, 3]:
        return None
    products = [grid[i][j] for i in range(3) for j in range(3) if i != j]
    if any(
        not isinstance(each.value, str) or each.value == VARIED or numbers.split(each.value)[0] for each in products
    ):
        return None
    return Node([grid[i][i] for i in range(3)], node.line)


def tensor_of(moments: Node) -> Node:
    listed = moments.value if isinstance(moments.value, list) else []
    terms: dict[Entry, Node] = dict(zip(DIAGONAL, [*listed, *[Node(None)] * 3], strict=False))
    return _from_terms(terms | {(0, 1): Node("0", moments.line)}, moments.line)
