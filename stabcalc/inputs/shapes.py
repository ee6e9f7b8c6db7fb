"""The mappings and lists of a tree, in each of the ways that they can be written."""

import re

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import keys as k
from stabcalc.inputs import numbers
from stabcalc.inputs.fields import join
from stabcalc.inputs.tree import Node, parse

VARIED = "\0varied"  # stands in for a value that a study will supply; no file can hold a NUL


def children(node: Node, path: str) -> dict[str, Node]:
    """Return a mapping's entries under their standard spellings."""
    if not isinstance(node.value, dict):
        hint = "Write `key: value`, with a space after the colon, and indent the keys that belong to another."
        raise InputError("must be a mapping of keys to values", path, node.line, hint)
    entries: dict[str, Node] = {}
    for written, child in node.value.items():
        name = k.spelling(written[:100])
        if name in entries:
            cause = f"is given twice (also on line {entries[name].line})"
            raise InputError(cause, join(path, name), child.line, "Keep one of them.")
        entries[name] = child
    return entries


def elements(node: Node) -> tuple[list[Node], str] | None:
    """Return a list's items and the unit that stands after it, in any form that gives one unit for the whole list."""
    value, unit = node.value, ""
    if isinstance(value, dict):
        parts = children(node, "")
        items = parts.get("values") or parts.get("value")
        if items is None or len(parts) != 2 or "unit" not in parts or not isinstance(items.value, list):
            return None
        node, unit = items, str(parts["unit"].value or "")
    elif isinstance(value, str):
        if bracketed := re.fullmatch(r"\s*(?:\[(.*)\]|\(([^()]*)\))(.*)", value[:1000]):
            inside, unit = f"[{bracketed[1] or bracketed[2] or ''}]", bracketed[3].strip()
        elif ", " in value and len(value) < 1000:
            *first, last = value.split(", ")
            number, unit = numbers.split(last)
            inside = f"[{', '.join(first)}, {number!r}]"
        else:
            return None
        node = parse(inside, node.line or 1)
    if not isinstance(node.value, list):
        return None
    flat = not any(isinstance(item.value, list | dict) for item in node.value)
    if flat and re.search(r"\d,\d", node.source) and re.search(r",\s|;", node.source):
        raise InputError(f"{excerpt(node.source)} is ambiguous: it may hold decimal commas", hint=numbers.COMMA_HINT)
    return node.value, unit


def spelt_out(node: Node, outer_unit: str = "") -> Node:
    """Return a list in which each number carries its own unit, so that a new one does not inherit the list's."""
    items, unit = elements(node) or ([] if node.value is None else [node], "")
    unit = unit or outer_unit
    return Node(
        [spelt_out(item, unit) if isinstance(item.value, list) else with_unit(item, unit) for item in items], node.line
    )


def with_unit(node: Node, unit: str) -> Node:
    if unit and isinstance(node.value, str) and node.value != VARIED and not numbers.split(node.value)[1]:
        return Node(f"{node.value} {unit}", node.line)
    return node
