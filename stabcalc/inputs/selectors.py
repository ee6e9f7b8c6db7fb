"""Parts that a dotted key names by their own names, or all together by `*`."""

import re
from collections.abc import Sequence

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import keys as k
from stabcalc.inputs.fields import join
from stabcalc.inputs.spelling import guess, nearest
from stabcalc.inputs.tree import Node

EVERY = "*"
Steps = list[str]


class NoSuchPart(InputError):
    """A key names a part that this design does not have."""


def steps_of(key: str) -> Steps:
    return re.sub(r"\.?\[([^\[\]]*)\]", r".\1", key).split(".")


def _entries(node: Node) -> dict[str, Node]:
    """Return a mapping's entries by their standard spellings. What is malformed is left for the reader to refuse."""
    return {k.spelling(name[:100]): child for name, child in node.value.items()} if isinstance(node.value, dict) else {}


def _declared(node: Node, key: k.Key) -> dict[str, k.Key]:
    """Return the keys that this mapping may have. Without a valid tag, they are those of every variant."""
    if not isinstance(key, k.Variants):
        return key.keys if isinstance(key, k.Group) else {}
    tag = k.spelling(str(_entries(node).get(key.tag_name, Node("")).value)[:100])
    chosen = [group for option, group in key.options.items() if k.spelling(option) == tag] or key.options.values()
    return {key.tag_name: key.tag} | {name: child for group in chosen for name, child in group.keys.items()}


def name_of(part: Node) -> str:
    name = _entries(part).get("name")
    return " ".join(name.value.split()) if name and isinstance(name.value, str) else ""


def _having(parts: dict[str, tuple[Node, k.Key]], steps: Steps, path: str) -> list[str]:
    """Select the parts that have the key `steps[0]`, written or by default. If none has, select those that may."""
    if not parts:
        raise NoSuchPart(f"the design has no {path}")
    if not steps:
        return list(parts)
    name, declared = k.spelling(steps[0][:100]), {place: _declared(*part) for place, part in parts.items()}
    allowed = [place for place in parts if name in declared[place]]
    if not allowed:
        known = dict.fromkeys(each for keys in declared.values() for each in keys)
        raise NoSuchPart(f"none of the {path} has the key {excerpt(steps[0])}", hint=nearest(name, known, "keys"))
    valued = [place for place in allowed if name in _entries(parts[place][0]) or not declared[place][name].optional]
    return valued or allowed


def _named(parts: Sequence[Node], steps: Steps, path: str) -> tuple[int, int]:
    """Return the position of the part that the first steps name, and how many steps its name takes."""
    names = [name_of(part) for part in parts]
    for form in str, k.spelling:  # an exact match comes first
        for length in range(len(steps), 0, -1):  # a name may hold dots
            wanted = form(" ".join(".".join(steps[:length])[:200].split()))
            places = [i for i, name in enumerate(names) if name and form(name[:200]) == wanted]
            if len(places) > 1:
                hint = f"Give each its own name, or use a position: {', '.join(join(path, i) for i in places[:4])}."
                raise InputError(f"{len(places)} of the {path} are named {excerpt(wanted)}", hint=hint)
            if places:
                return places[0], length
    known = [name[:40] for name in names if name]
    hint = f"An entry goes by its position, counted from 0: the first is {path}.0."
    if known:
        near = guess(steps[0], known)
        hint = f"Did you mean {near}?" if near else f"Their names are {', '.join(known)}. {hint}"
    raise NoSuchPart(f"none of the {path} is named {excerpt(steps[0])}", hint=hint)


def expand(node: Node, key: k.Key, steps: Steps, path: str = "") -> list[Steps]:
    """Return the steps to each value that these steps name, with a position in place of a part's name or a `*`."""
    if not steps:
        return [steps]
    first, rest = steps[0].strip(), steps[1:]
    if isinstance(key, k.Items) and not (first.isascii() and first.isdigit()):
        items = node.value if isinstance(node.value, list) else []
        if first == EVERY:
            places = _having({str(i): (item, key.item) for i, item in enumerate(items)}, rest, path)
            return [[place, *rest] for place in places]
        position, length = _named(items, steps, path)
        return [[str(position), *steps[length:]]]
    declared, entries = _declared(node, key), _entries(node)
    if first == EVERY and path and declared and all(isinstance(each, k.Group) for each in declared.values()):
        groups = {name: (child, declared[name]) for name, child in entries.items() if name in declared and child.value}
        return [[name, *rest] for name in _having(groups, rest, path)]
    name = k.spelling(first[:100])
    if name not in declared or not rest:
        return [steps]
    inner = expand(entries.get(name, Node(None)), declared[name], rest, join(path, name))
    return [[steps[0], *each] for each in inner]
