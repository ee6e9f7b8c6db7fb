"""A commented file, from an example and the declarations of its keys."""

import textwrap

from stabcalc.inputs import keys as k

_WIDTH = 78


def _comment(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}#   ")


def _parts(key: k.Key | None) -> dict[str, k.Key]:
    if isinstance(key, k.Variants):
        return {key.tag_name: key.tag} | {
            name: part for group in key.options.values() for name, part in group.keys.items()
        }
    return k.AXISYMMETRIC.keys if isinstance(key, k.Inertia) else key.keys if isinstance(key, k.Group) else {}


def _default(key: k.Key) -> str:
    default = k.default_of(key)
    if isinstance(default, tuple):
        return f" (default [{', '.join(f'{number:g}' for number in default)}])"
    return "" if default is None else f" (default {str(default).lower()})"


def _kinds(item: k.Variants) -> list[str]:
    """Return a line on each kind of entry in a list, with its optional keys in brackets."""
    lines = []
    for kind, group in item.options.items():
        names = (name if k.is_required(key) else f"({name})" for name, key in group.keys.items())
        entry = f"- {{{item.tag_name}: {kind}, {', '.join(names)}}}"
        lines += textwrap.wrap(entry, _WIDTH, initial_indent="#   ", subsequent_indent="#       ")
    return lines


def _unused(group: k.Key, used: set[str], path: str) -> list[str]:
    """Return a line on each key that the example leaves out."""
    lines = []
    for name, key in _parts(group).items():
        if isinstance(key, k.Items) and isinstance(key.item, k.Variants) and path + name not in used:
            lines += [*_comment(f"{path}{name}: {key.meaning}"), *_kinds(key.item)]
        elif path + name not in used:
            inner = _parts(key.item if isinstance(key, k.Items) else key)
            with_parts = f" {{{', '.join(inner)}}}" if inner else ""
            lines += _comment(f"{path}{name}: {k.describe(key)}{with_parts}{_default(key)}")
        elif isinstance(key, k.Group):
            lines += _unused(key, used, f"{path}{name}.")
    return lines


def commented(example: str, keys: k.Group, head: dict[str, str]) -> str:
    """Add comments to `example`, which has a key a line and two spaces of indent a level. `head` goes first."""
    lines = [*_comment(f"{keys.meaning[0].upper()}{keys.meaning[1:]}."), "# The numbers are illustrative."]
    lines += ["# A bare number is SI (radians for angles), or give a unit: 30 rpm, 500 km."]
    lines += [f"{name}: {value}" for name, value in head.items()]
    trail: list[tuple[str, k.Key | None]] = []
    used = set(head)
    for line in example.splitlines():
        name, depth = line.strip().partition(":")[0], (len(line) - len(line.lstrip())) // 2
        key = _parts(trail[depth - 1][1] if depth else keys).get(name)
        trail[depth:] = [(name, key)]
        used.add(".".join(step for step, _ in trail))
        beside = f"{line:<26}  # {k.describe(key)}" if key else line
        lines += [beside] if len(beside) <= _WIDTH or not key else [*_comment(k.describe(key), "  " * depth), line]
    return "\n".join([*lines, "", "# Other keys:", *_unused(keys, used, "")]) + "\n"
