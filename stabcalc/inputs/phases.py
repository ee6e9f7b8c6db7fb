"""A file's `phases`: named sets of changes to the design, each made as `--set` would make it."""

from collections.abc import Iterator, Sequence

from msgspec import Struct, structs

from stabcalc.errors import FROM_OPTION, InputError, StabcalcError, about, excerpt
from stabcalc.inputs import keys as k
from stabcalc.inputs import overrides
from stabcalc.inputs.overrides import Override
from stabcalc.inputs.selectors import steps_of
from stabcalc.inputs.shapes import children
from stabcalc.inputs.spelling import nearest
from stabcalc.inputs.tree import Node

_LONGEST_NAME = 100
_FORM = "Write it like {stowed: {rate: 40 rpm}, deployed: {}}."


class Phase(Struct, frozen=True):
    """The phase that a design is in, and where the file states each of its changes."""

    name: str
    line: int
    origins: dict[str, tuple[str, int]] = {}  # the key as it is written and its line, by the standard key that it sets

    def without(self, paths: Sequence[str]) -> "Phase":
        """Forget the changes that an option has since replaced."""
        kept = {own: origin for own, origin in self.origins.items() if own not in paths}
        return structs.replace(self, origins=kept)

    def locate(self, error: StabcalcError) -> StabcalcError:
        """Point an error at the change that caused it, or failing that, say which phase it arose in."""
        prefix, suffix, key = f"phases.{self.name}.", f" (in phase {self.name})", f"{error.key}."
        if key.startswith(prefix) or error.cause.endswith(suffix):
            return error
        above = [own for own in self.origins if key.startswith(f"{own}.")]
        below = [own for own in self.origins if own.startswith(key)]
        if above:
            written, line = self.origins[above[-1]]
            error.key, error.line = prefix + written + error.key.removeprefix(above[-1]), line
        else:
            error.cause += suffix
            error.line = self.origins[below[-1]][1] if below else error.line
        return error


def is_about_phases(change: Override) -> bool:
    return k.spelling(steps_of(change.key)[0][:100]) == "phases"


def listed(root: Node) -> dict[str, Node]:
    """Return each phase's changes under its name. They are not yet checked, so that a bad one hides no other."""
    node = {} if root.value is None else children(root, "")
    if "phases" not in node or node["phases"].value is None:
        return {}
    phases = node["phases"]
    with about("phases", phases.line):
        if not isinstance(phases.value, dict):
            raise InputError("must be a mapping from each phase's name to its changes", hint=_FORM)
        if len(phases.value) > k.MOST_PHASES:
            raise InputError(f"has {len(phases.value):,} entries, more than the limit of {k.MOST_PHASES}")
        for name, changes in phases.value.items():
            if not name.strip() or len(name) > _LONGEST_NAME:
                cause = f"a phase needs a name of 1 to {_LONGEST_NAME} characters, not {excerpt(name)}"
                raise InputError(cause, line=changes.line)
    return phases.value


def chosen(root: Node, wanted: str) -> str:
    """Return the name of the phase that the user asks for, as the file spells it."""
    names = listed(root)
    if not names:
        raise InputError(f"is {excerpt(wanted)}, but the file has no `phases`", "--phase")
    matches = [wanted] if wanted in names else [name for name in names if k.spelling(name) == k.spelling(wanted[:200])]
    if len(matches) != 1:
        raise InputError(
            f"{excerpt(wanted)} is not one of the phases", "--phase", hint=nearest(wanted, names, "phases")
        )
    return matches[0]


def _changes(entries: dict[str, Node]) -> Iterator[tuple[str, Node]]:
    """A mapping under `limits` or `tolerances` amends the file's, since to replace it would drop a gate in silence."""
    for written, value in entries.items():
        if k.spelling(written[:100]) in ("limits", "tolerances") and isinstance(value.value, dict) and value.value:
            yield from ((f"{written}.{name}", child) for name, child in value.value.items())
        else:
            yield written, value


def applied(root: Node, keys: k.Key, wanted: str) -> tuple[Node, Phase]:
    """Return the tree with one phase's changes made, in the order in which they are written."""
    name = chosen(root, wanted)
    node = listed(root)[name]
    origins: dict[str, tuple[str, int]] = {}
    if node.value is not None and not isinstance(node.value, dict):
        raise InputError("must be a mapping of keys to their new values", f"phases.{name}", node.line, _FORM)
    for written, value in _changes(node.value or {}):
        try:
            if k.spelling(steps_of(written)[0][:100]) in ("phases", "problem"):
                raise InputError("cannot be changed by a phase")
            if value.is_blank:
                raise InputError("has no value", hint="Give it one, or write null to remove the key.")
            root, paths = overrides.apply(root, keys, Override(written, structs.replace(value, line=FROM_OPTION)))
        except InputError as error:
            error.key, error.line = f"phases.{name}.{written[:60]}", value.line
            raise
        origins |= dict.fromkeys(paths, (written[:60], value.line))
    return root, Phase(name, node.line, origins)
