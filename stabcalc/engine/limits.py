"""A file's `limits` and `accept`. Limits are read last, for their names and units are the model's quantities'."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from stabcalc.caveats import Code
from stabcalc.errors import InputError, about
from stabcalc.inputs import keys as k
from stabcalc.inputs import reader
from stabcalc.inputs.tree import Node
from stabcalc.result import Limit, ShownUnit

if TYPE_CHECKING:
    from stabcalc.model.quantities import Quantity

_FORM = "Write it like {min: 1, max: 60 s}; either end may be left out."


def refuse_blank(node: Node, names: Iterable[str], path: str = "") -> None:
    """Refuse any of these keys that has nothing after its colon, because that would switch a gate off in silence."""
    for name, child in reader.children(node, path).items():
        if name in names and child.is_blank:
            raise InputError("has no value", reader.join(path, name), child.line, "Give it one, or remove the key.")


def accepted(node: Node) -> tuple[Code, ...]:
    """Read the warning codes under `accept`, which is a list of them or a single one."""
    with about("accept", node.line):
        listed = node.value if isinstance(node.value, list) else [node]
        return tuple(Code(reader.choose(each.value, list(map(str, Code)), "codes")) for each in listed)


def _limit(node: Node, quantity: "Quantity") -> Limit:
    path = f"limits.{quantity.name}"
    if not isinstance(node.value, dict):
        raise InputError("must give a `min` or a `max`", path, node.line, _FORM)
    end = k.Number("an end of the range", optional=True, unit=quantity.unit)
    fields = reader.read(node, k.Group(quantity.title, keys={"min": end, "max": end}), path=path)
    refuse_blank(node, ("min", "max"), path)
    low, high = (fields.number(key) if key in fields.values else None for key in (f"{path}.min", f"{path}.max"))
    if low is None and high is None:
        raise InputError("must give a `min` or a `max`", path, node.line, _FORM)
    if low is not None and high is not None and low > high:
        raise InputError(f"has its min, {low:g}, above its max, {high:g}", path, node.line)
    typed = next(filter(None, map(fields.typed_unit, fields.typed)), None)
    unit = ShownUnit(typed.text, typed.factor) if typed and typed.factor != 1 else None
    return Limit(min=low, max=high, unit=quantity.unit, written_in=unit)


def _entries(node: Node) -> dict[str, Node]:
    """Return each limit under the name as it is written, since a user's own r and R are different quantities.

    `--set limits.frequencies.0.min=1` nests the element under its list, and that amends the file's `frequencies.0`.
    """
    entries = dict(node.value if isinstance(node.value, dict) else reader.children(node, "limits"))
    for name, child in list(entries.items()):
        if isinstance(child.value, dict) and child.value and all(map(str.isdecimal, child.value)):
            del entries[name]
            for index, ends in child.value.items():
                stated = entries.get(f"{name}.{index}", ends).value
                if isinstance(stated, dict) and isinstance(ends.value, dict):
                    entries[f"{name}.{index}"] = Node(stated | ends.value, ends.line)
                else:
                    entries[f"{name}.{index}"] = ends
    return entries


def read(node: Node, scalar: Callable[[str], "Quantity"]) -> dict[str, Limit]:
    limits = {}
    for name, child in _entries(node).items():
        with about(f"limits.{name[:60]}", child.line):
            quantity = scalar(name)
            if quantity.name in limits:
                raise InputError("is given twice", hint="Keep one of them.")
            limits[quantity.name] = _limit(child, quantity)
    return limits
