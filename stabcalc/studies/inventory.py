"""The inputs of a design as they were read, listed for a reviewer, and what differs between two designs."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct

from stabcalc.engine import boxes
from stabcalc.engine.boxes import Box
from stabcalc.engine.design import Design
from stabcalc.inputs import keys as k
from stabcalc.inputs import units
from stabcalc.inputs.tree import Node
from stabcalc.phrases import figure
from stabcalc.result import Requirement

_DIGITS = 8
_TENSOR_ENTRY = re.compile(r"(.*inertia)\.([012])\.([012])")
_PASTED = "\0pasted"  # under which `inputs.inertia` keeps a pasted report beside its changed entries
_FROM_A_PASTE = ("products", "inertia_about")  # which a pasted report may state, though the file has no line for them


class Input(Struct, frozen=True):
    text: str  # in the file's own unit
    value: tuple[object, ...]  # in SI, to tell whether two inputs are the same however they are written
    is_default: bool = False

    def same_as(self, other: "Input") -> bool:
        return len(self.value) == len(other.value) and all(
            math.isclose(a, b, rel_tol=1e-9) if isinstance(a, float) and isinstance(b, float) else a == b
            for a, b in zip(self.value, other.value, strict=True)
        )


class Change(Struct, frozen=True):
    key: str
    before: str | None  # null where the key is new
    after: str | None  # null where it has gone
    phases: list[str]  # in which it changed so; empty if in all


Inputs = dict[str, Input]


def written(root: Node, path: str) -> str:
    """Return what the file has at a key, as text."""

    def text(node: Node) -> str:
        if isinstance(node.value, list):
            return f"[{', '.join(map(text, node.value))}]"
        if isinstance(node.value, dict) and _PASTED in node.value:  # an entry of it has been set or varied
            return text(node.value[_PASTED])
        if isinstance(node.value, dict):
            return f"{{{', '.join(f'{name}: {text(child)}' for name, child in node.value.items())}}}"
        return node.source or str(node.value)

    for step in path.split("."):
        entries = root.value if isinstance(root.value, dict) else dict(enumerate(root.value or ()))
        matches = [node for name, node in entries.items() if k.spelling(str(name)) == k.spelling(step)]
        found = entries.get(step) or next(iter(matches), None)  # type: ignore[call-overload]
        if not isinstance(found, Node):
            break
        root = found
    return text(root)


def _labels(design: Design) -> dict[str, str]:
    """Return the label of each part that has a name of its own, by its position: `parts.ball` for `parts.0`."""
    values = design.fields.values
    parts = {path.removesuffix(".name"): values[path] for path in values if re.fullmatch(r"\w+\.\d+\.name", path)}
    labels = {path: f"{path.partition('.')[0]}.{name}" for path, name in parts.items()}
    uses = Counter(labels.values())
    return {path: label for path, label in labels.items() if uses[label] == 1}


def _number(design: Design, path: str) -> tuple[str, str]:
    """Return a number in the unit that the file gives it, and that unit."""
    fields = design.fields
    value, declared = fields.number(path), fields.numbers[path]
    if declared.own_unit is not None:
        return figure(value, _DIGITS), ""
    is_pasted = path.startswith(tuple(fields.pasted))  # the pasted text is shown too, in its own units
    if (typed := fields.typed_unit(path)) and not is_pasted:
        return figure(value / typed.factor, _DIGITS), typed.text
    return figure(value, _DIGITS), "" if declared.unit in (units.ANY, units.FACTOR) else declared.unit


def _listed(design: Design, paths: Sequence[str], is_list: bool) -> str:
    values = design.fields.values
    pairs = [
        _number(design, path)
        if path in design.fields.numbers
        else (str(values[path]).lower() if isinstance(values[path], bool) else str(values[path]), "")
        if isinstance(values[path], str | bool)
        else (written(design.root, path), "")
        for path in paths
    ]
    if len({unit for _, unit in pairs}) > 1:
        return f"[{', '.join(' '.join(pair).rstrip() for pair in pairs)}]"
    text = ", ".join(number for number, _ in pairs)
    return f"{f'[{text}]' if is_list else text} {pairs[0][1]}".rstrip()


def _of_design(design: Design) -> Iterator[tuple[str, Input]]:
    fields, labels = design.fields, _labels(design)
    groups: dict[str, list[str]] = defaultdict(list)  # the entries of a vector go together
    for path in fields.values:
        parent, _, last = path.rpartition(".")
        if entry := _TENSOR_ENTRY.fullmatch(path):
            groups[f"{entry[1]}.i{'xyz'[int(entry[2])]}{'xyz'[int(entry[3])]}"].append(path)
        elif not (last == "name" and parent in labels):
            groups[parent if last.isdigit() else path].append(path)
    for key, paths in groups.items():
        text = _listed(design, paths, paths != [key] and not _TENSOR_ENTRY.fullmatch(paths[0]))
        value = tuple(fields.values[path] if path in fields.numbers else text for path in paths)
        part = ".".join(key.split(".")[:2])
        is_default = not fields.lines.keys() & {key, *paths} and not key.endswith(_FROM_A_PASTE)
        yield labels.get(part, part) + key.removeprefix(part), Input(text, value, is_default)


def inputs(box: Box, requirement: Requirement) -> Inputs:
    """List a phase's keys, its requirement and its tolerances. A part goes by its name, if it has one."""
    design = box.nominal
    listed = dict(_of_design(design))
    listed["require"] = Input(requirement.level, (requirement.level,))
    if requirement.min_margin is not None:
        listed["min_margin"] = Input(figure(requirement.min_margin, _DIGITS), (requirement.min_margin,))
    for name, limit in requirement.limits.items():
        listed[f"limits.{name}"] = Input(limit.against(math.nan)[0], (limit.min, limit.max))
    if design.accepted:
        listed["accept"] = Input(", ".join(design.accepted), tuple(sorted(design.accepted)))
    used = {band.name for band in box.bands}
    for band in boxes.stated(design.root) if used else ():
        if band.key in used:
            text = re.sub(r"^(?:\+/?-|±) *", "±", str(band.text).strip())
            listed[f"tolerances.{band.key}"] = Input(text, (text.replace(" ", ""),))
    return listed


def changes(pairs: Mapping[str | None, tuple[Inputs, Inputs]]) -> list[Change]:
    """Compare the inputs before and after in each phase. A change that several phases share is listed once."""
    phases: dict[tuple[str, str | None, str | None], list[str | None]] = defaultdict(list)
    for phase, (before, after) in pairs.items():
        for key in after | before:
            old, new = before.get(key), after.get(key)
            if not (old.same_as(new) if old and new else (old or new or Input("", ())).is_default):
                phases[key, old.text if old else None, new.text if new else None].append(phase)
    return [
        Change(*change, [] if len(names) == len(pairs) else list(map(str, names))) for change, names in phases.items()
    ]
