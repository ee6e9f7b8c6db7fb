"""Changes to a file's tree from outside it: `--set`, and the keys that a study varies."""

from msgspec import Struct, structs

from stabcalc.errors import FROM_OPTION, InputError, excerpt
from stabcalc.inputs import inertia, numbers, reader, selectors, text
from stabcalc.inputs import keys as k
from stabcalc.inputs.fields import join
from stabcalc.inputs.shapes import VARIED, children, elements, spelt_out
from stabcalc.inputs.spelling import UnknownKey
from stabcalc.inputs.tree import MAX_DEPTH, Node, parse
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE

_EMPTY = Node(None, FROM_OPTION)


class Override(Struct, frozen=True):
    key: str
    node: Node  # None removes the key; VARIED keeps the file's value where it has one


def split_option(option: str, flag: str, form: str) -> tuple[str, str]:
    key, equals, value = text.clean(option).partition("=")
    if not equals or not key.strip():
        raise InputError(f"{excerpt(option)} is not of the form {form}", flag)
    return key.strip(), value.strip()


def from_option(option: str) -> Override:
    """Read `KEY=VALUE`. A value is YAML when it is a list, a mapping or quoted, and is otherwise plain text."""
    key, value = split_option(option, "--set", "KEY=VALUE")
    if not value:
        raise InputError("has no value", key[:60], FROM_OPTION, f"Write {key[:60]}=null to remove the key.")
    if value in ("null", "~"):
        return Override(key, _EMPTY)
    if value.startswith(("[", "{", "'", '"')) and k.spelling(key) != "name":
        try:
            entry = parse(f"value: {value}", FROM_OPTION).value
        except InputError as error:
            if k.spelling(key[-100:]).endswith("inertia"):  # pasted, and not meant for YAML
                return Override(key, Node(value, FROM_OPTION))
            raise error.locate(key=key[:60]) from None
        if isinstance(entry, dict) and len(entry) == 1:
            return Override(key, entry["value"])
    return Override(key, Node(value, FROM_OPTION))


def apply(root: Node, keys: k.Key, override: Override) -> tuple[Node, list[str]]:
    """Return the changed tree, and each key that was changed, in its standard spelling. A `*` may change several."""
    steps, paths = selectors.steps_of(override.key), []
    try:
        if len(steps) > MAX_DEPTH:
            raise InputError(f"is nested deeper than the limit of {MAX_DEPTH} levels")
        for each in reversed(selectors.expand(root, keys, steps)):  # so that a removal moves no part still to come
            root, path = _assign(root, keys, each, override.node, "")
            paths.append(path)
        return root, paths[::-1]
    except InputError as error:
        if isinstance(error, UnknownKey):
            error.look_within(keys)
        raise error.locate(line=FROM_OPTION, key=override.key[:60]) from None


def _assign(node: Node, key: k.Key, steps: list[str], new: Node, path: str) -> tuple[Node, str]:
    if not steps:
        return (node if new.value == VARIED and node.value is not None else new), path
    match key:
        case k.Inertia():
            return _assign_inertia(node, key, steps, new, path)
        case k.Matrix():
            return _assign_matrix(node, key, steps, new, path)
        case k.Vector():
            if key.or_number and isinstance(node.value, str) and not elements(node):
                hint = f"Name {path} itself, or give it as a list of {key.size} numbers."
                raise InputError(f"{path} is one number here, with no part {excerpt(steps[0])}", hint=hint)
            if key.uniform and node.value is not None and elements(node) is None:
                node = Node([node] * key.size, node.line)
            return _assign_item(spelt_out(_or_default(node, key)), key.item, key.size, steps, new, path)
        case k.Direction():
            return _assign_item(spelt_out(reader.named_axis(_or_default(node, key))), k.COMPONENT, 3, steps, new, path)
        case k.Deferred() if key.dotted_from is not None:
            entries = dict(node.value) if isinstance(node.value, dict) else {}
            if not key.dotted_from:
                return _assign_entry(node, entries, key, [".".join(steps)], new, path)
            inner = structs.replace(key, dotted_from=key.dotted_from - 1)
            return _assign_entry(node, entries, inner, steps, new, path)
        case k.Deferred() if path == "limits" and isinstance(node.value, dict):
            return _assign_entry(node, _respelt(node.value, steps[0][:100]), key, steps, new, path)
        case k.Deferred():
            entries = {} if node.value is None else children(node, path)
            name = steps[0] if path == "limits" else k.spelling(steps[0][:100])
            return _assign_entry(node, entries, key, [name, *steps[1:]], new, path)
        case k.Items():
            if new.value is None and len(steps) == 1:
                return _without_item(node, steps[0], path)
            return _assign_item(node, key.item, key.most, steps, new, path)
        case k.Table():
            entries = dict(node.value) if isinstance(node.value, dict) else {}
            if key.capitals:
                entries, steps = (
                    {name.upper(): child for name, child in entries.items()},
                    [steps[0].upper(), *steps[1:]],
                )
            return _assign_entry(node, entries, key.item, steps, new, path)
        case k.Group() | k.Variants():
            return _assign_key(node, key, steps, new, path)
    raise InputError(f"{path} is one value, with no part {excerpt(steps[0])}")


def _respelt(limits: dict[str, Node], name: str) -> dict[str, Node]:
    """Rename the file's limit on a quantity as an option spells it. Short names, such as r and R, differ by case."""
    if name in limits or len(name) <= 2:
        return dict(limits)
    return {name if k.spelling(each[:100]) == k.spelling(name) else each: node for each, node in limits.items()}


def _assign_matrix(node: Node, key: k.Matrix, steps: list[str], new: Node, path: str) -> tuple[Node, str]:
    """Set an entry by its row and column, after its factor if the matrix is a sum: stiffness.v^2.0.1."""
    if isinstance(node.value, dict):
        length = next((n for n in range(len(steps), 0, -1) if ".".join(steps[:n]) in node.value), len(steps))
        if ".".join(steps[:length]) not in node.value and isinstance(new.value, str):
            hint = f"Name a factor first, as in {path}.{next(iter(node.value), 'g')}.0.0."
            raise InputError(f"{path} is a sum, with no factor {excerpt(steps[0])}", hint=hint)
        return _assign_entry(node, dict(node.value), key, [".".join(steps[:length]), *steps[length:]], new, path)
    if node.value is None:
        raise InputError(f"the file has no {path}", hint="Give the whole matrix.")
    from stabcalc.inputs import matrices

    rows = matrices.rows_of(node)
    row = k.Items("a row", item=matrices.ENTRY, fewest=len(rows), most=len(rows))
    return _assign_item(Node([Node(each, node.line) for each in rows], node.line), row, len(rows), steps, new, path)


def _or_default(node: Node, key: k.Vector | k.Direction) -> Node:
    if node.value is not None or key.default is None:
        return node
    return Node([Node(repr(number), FROM_OPTION) for number in key.default], FROM_OPTION)


def _assign_entry(
    node: Node, entries: dict[str, Node], key: k.Key, steps: list[str], new: Node, path: str
) -> tuple[Node, str]:
    name = steps[0]
    entries[name], full = _assign(entries.get(name, _EMPTY), key, steps[1:], new, join(path, name))
    if entries[name].value is None or (new.value is None and entries[name].value == {}):
        del entries[name]
    return Node(entries, node.line), full


def _assign_key(node: Node, key: k.Group | k.Variants, steps: list[str], new: Node, path: str) -> tuple[Node, str]:
    # The tag may yet be set by a later option, so any variant's keys are let through to the reader.
    groups = [key] if isinstance(key, k.Group) else list(key.options.values())
    known: dict[str, k.Key] = {key.tag_name: key.tag} if isinstance(key, k.Variants) else {}
    entries = {} if node.value is None else children(node, path)
    if isinstance(key, k.Variants):
        chosen = k.spelling(str(entries.get(key.tag_name, Node(key.tag.default)).value)[:100])
        groups += [group for option, group in key.options.items() if k.spelling(option) == chosen]
    for group in groups:
        known |= {name: _widest(known.get(name), child) for name, child in group.keys.items()}
    name = k.spelling(steps[0][:100])
    if name not in known:
        raise UnknownKey.among(known, join(path, name))
    if new.value is not None:
        for choice in (choice for group in groups for choice in group.choices):
            if option := choice.chosen_by(name):
                amended = [each for each in choice.amendments if each in entries and entries[each].line == FROM_OPTION]
                dropped = set(choice.rivals(option)) - set(amended)
                entries = {entry: child for entry, child in entries.items() if entry not in dropped}
    return _assign_entry(node, entries, known[name], [name, *steps[1:]], new, path)


def _widest(old: k.Key | None, new: k.Key) -> k.Key:
    """Return one declaration that can reach every part of two that share a name."""
    if isinstance(old, k.Group) and isinstance(new, k.Group):
        return structs.replace(new, keys=old.keys | new.keys)
    return old if isinstance(old, k.Vector) and isinstance(new, k.Vector) and old.size > new.size else new


def _without_item(node: Node, position: str, path: str) -> tuple[Node, str]:
    items = node.value if isinstance(node.value, list) else []
    kept = [item for i, item in enumerate(items) if str(i) != position]
    if len(kept) == len(items):
        raise InputError(f"{path} has {len(items)} entries, counted from 0, and no {excerpt(position)}")
    return Node(kept, node.line), join(path, position)


def _assign_item(node: Node, item: k.Key, most: int, steps: list[str], new: Node, path: str) -> tuple[Node, str]:
    if not (steps[0].isascii() and steps[0].isdigit() and len(steps[0]) < 6 and int(steps[0]) < most):
        raise InputError(
            f"{path} has positions 0 to {most - 1}, and no {excerpt(steps[0])}",
            hint=f"An entry goes by its position, counted from 0: the first is {path}.0.",
        )
    index = int(steps[0])
    items = list(node.value) if isinstance(node.value, list) else []
    items += [_EMPTY] * (index + 1 - len(items))
    items[index], full = _assign(items[index], item, steps[1:], new, join(path, index))
    return Node(items, node.line, node.source), full


def _assign_inertia(node: Node, key: k.Inertia, steps: list[str], new: Node, path: str) -> tuple[Node, str]:
    """Set one term of an inertia, whichever form the file and the option each use."""
    given = inertia.understand(node)
    listed, entry = given.node, inertia.entry_named(steps[0])
    if not key.tensor or steps[0].lower() in k.AXISYMMETRIC.keys:
        listed = inertia.moments_of(listed) or listed
    if (
        given.remarks
        and not entry
        and len(steps) <= 2
        and set(steps) <= {"0", "1", "2"}
        and not isinstance(new.value, list)
    ):
        entry, steps = (int(steps[0]), int(steps[-1])), steps[:1]
    if entry:
        listed = _by_position(listed, path)
        if entry[0] != entry[1] and not inertia.is_tensor(listed):
            listed = inertia.tensor_of(listed)
        steps = [*map(str, entry if inertia.is_tensor(listed) else entry[:1]), *steps[1:]]
    if steps[0].isdigit():
        listed = _by_position(listed, path)
        changed, full = (_assign_tensor if inertia.is_tensor(listed) else _assign_moment)(listed, steps, new, path)
    else:
        named = listed if listed.value is None or _is_axisymmetric(listed) else _by_name(listed)
        changed, full = _assign_key(named, k.AXISYMMETRIC, steps, new, path)
    return inertia.with_entries(node, changed) if given.remarks else changed, full


def _assign_moment(node: Node, steps: list[str], new: Node, path: str) -> tuple[Node, str]:
    if len(steps) == 1:
        return _assign_item(node, k.MOMENT, 3, steps, new, path)
    if node.value:
        raise InputError(f"{path} is three moments, not a tensor", hint=f"Name one, such as {path}.2 or {path}.ixy.")
    return _assign_tensor(node, steps, new, path)


def _assign_tensor(node: Node, steps: list[str], new: Node, path: str) -> tuple[Node, str]:
    row = k.Vector("row", item=k.PRODUCT, size=3)
    if len(steps) == 1:
        if not isinstance(new.value, list):
            raise InputError("is a whole row of the tensor", hint=f"Name one entry, such as {path}.2.2.")
        return _assign_item(node, row, 3, steps, new, path)
    for entry in sorted(steps[:2], reverse=True), sorted(steps[:2]):
        node, full = _assign_item(node, row, 3, [*entry, *steps[2:]], new, path)
    return node, full


def _is_axisymmetric(node: Node) -> bool:
    return isinstance(node.value, dict) and elements(node) is None


def _by_position(node: Node, path: str) -> Node:
    if _is_axisymmetric(node):
        parts = children(node, path)
        node = Node([parts.get(name, _EMPTY) for name in ("transverse", "transverse", "axial")], node.line)
    return spelt_out(node)


def _by_name(node: Node) -> Node:
    items = spelt_out(node).value
    if isinstance(items, list) and len(items) == 3 and all(isinstance(item.value, str) for item in items):
        if VARIED in (items[0].value, items[1].value):
            raise InputError("cannot be varied by name and by position at once")
        first, second = (numbers.read(str(item.value), k.MOMENT.unit) for item in items[:2])
        if abs(first - second) <= MARGIN_TOLERANCE * abs(first):
            return Node({"transverse": items[0], "axial": items[2]}, node.line)
    raise InputError(
        "applies only to an axisymmetric body, with its first two moments equal",
        hint="Name a position instead, such as inertia.2.",
    )
