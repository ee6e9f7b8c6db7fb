"""A document, with its overrides, read against the keys of its problem."""

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING, TypeVar

from msgspec import Struct, structs

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.engine import limits, registry
from stabcalc.errors import FROM_OPTION, InputError, StabcalcError
from stabcalc.inputs import keys as k
from stabcalc.inputs import overrides, phases, reader, selectors
from stabcalc.inputs.phases import Phase
from stabcalc.inputs.spelling import UnknownKey
from stabcalc.inputs.tree import Document, Node, from_python
from stabcalc.model.declaration import COMMON_KEYS, Model
from stabcalc.result import Level, Limit, Requirement, Setting, ShownUnit

if TYPE_CHECKING:
    from stabcalc.model.analysis import Analysis
    from stabcalc.model.quantities import Quantity
    from stabcalc.numerics.arrays import Array

_Value = TypeVar("_Value", float, "Array")
_CODE_PAGE = "the file is not all UTF-8, so Windows-1252 was assumed. If the name looks wrong, save it as UTF-8."


class Tie(Struct, frozen=True):
    """One of the numbers that a varied key moves. Its value is `scale` times the key's, plus `offset`."""

    path: str
    scale: float = 1.0
    offset: float = 0.0


class Design(Struct, frozen=True, kw_only=True):
    file: str
    problem: str
    model: str
    question: str = ""  # the one of the model's `questions` that the file asks
    name: str | None
    fields: reader.Fields
    varied: tuple[str, ...]  # the keys that a study supplies, in their standard spelling unless they have ties
    ties: dict[str, tuple[Tie, ...]] = {}  # of each varied key that names a part by its name, or several by `*`
    phase: Phase | None = None
    level: Level | None
    min_margin: float | None
    limits: dict[str, Limit] = {}
    accepted: tuple[Code, ...] = ()  # the warnings that a strict gate lets pass
    notes: tuple[Note, ...]
    warning: str  # about how the file was read, not about the design
    root: Node  # the file's tree, with the options' changes
    structure: Hashable = None  # of a model whose equations the file states
    moved: tuple[str, ...] = ()  # the keys that `at` has set since
    start: tuple[float, ...] = ()  # the state that a study has followed to this design, which takes the place of `near`

    @property
    def analysis(self) -> "Analysis[object, object]":
        return registry.analysis(self.problem, self.model, self.question, self.structure)

    @property
    def units(self) -> dict[str, ShownUnit]:
        """Return the file's own units, by the SI unit that each stands for."""
        return {si: ShownUnit(typed.text, typed.factor) for si, typed in self.fields.typed_units().items()}

    def scalar(self, name: str) -> "Quantity":
        """Return the model's quantity of this name, or its `growth_rate`. It must be one number."""
        from stabcalc.engine import elements
        from stabcalc.model import nonlinear
        from stabcalc.model.quantities import Quantity

        growth = Quantity("growth_rate", "Growth rate", self.analysis.rate_unit)
        further = nonlinear.QUANTITIES if self.analysis.at_steady_motion else ()
        declared = [growth, *further, *(each for measure in self.analysis.measures for each in measure.quantities)]
        if "." in name:
            return elements.element(name, declared)
        scalars = {each.name: each for each in declared if each.shape in ("scalar", "count")}
        if name not in scalars and any(each.name == name for each in declared):
            hint = f"Its first element is {name}.0. The scalars are {', '.join(scalars)}."
            raise InputError(f"{name} is a list of numbers, not one", hint=hint)
        return scalars.get(name) or scalars[reader.choose(name, scalars, "quantities")]

    def changed(self, settings: Mapping[str, Setting]) -> "Design":
        """Return the design with these settings, as `--set` would leave it."""
        plain = {
            key: float(v) for key, v in settings.items() if key in self.fields.numbers and isinstance(v, float | int)
        }
        if len(plain) == len(settings):
            return self.at(plain)
        changes = [overrides.Override(key, from_python(value)) for key, value in (self.placed | dict(settings)).items()]
        return load(Document(self.file, self.root), self.problem, changes)

    @property
    def placed(self) -> dict[str, Setting]:
        """Return the values that a study gave this design, which its tree lacks."""
        return {key: self.nominal(key) for key in self.moved}

    def at(self, values: Mapping[str, float]) -> "Design":
        """Return the single design with these values for the varied keys."""
        values = self.untied(values)
        return structs.replace(
            self,
            fields=structs.replace(self.fields, values={**self.fields.values, **values}),
            varied=(),
            moved=(*self.moved, *values),
        )

    def nominal(self, key: str) -> float:
        """Return the file's own value of a varied key. It is NaN if there is none, or if its parts have several."""
        value = float(self.fields.number(self.path(key)))
        tied = self.untied({key: value}).items()
        return value if all(math.isclose(self.fields.number(path), each) for path, each in tied) else math.nan

    def path(self, key: str) -> str:
        """Return the field that gives a varied key its declaration and its unit."""
        return self.ties[key][0].path if key in self.ties else key

    def untied(self, values: Mapping[str, _Value]) -> dict[str, _Value]:
        """Return the value of each field that these values of the varied keys set."""
        fields = {key: value for key, value in values.items() if key not in self.ties}
        for key in values.keys() & self.ties.keys():
            fields |= {tie.path: tie.scale * values[key] + tie.offset for tie in self.ties[key]}
        return fields

    def locate(self, error: StabcalcError) -> StabcalcError:
        error.locate(self.file, self.fields.line(error.key))
        return self.phase.locate(error) if self.phase else error

    def requirement(
        self, level: Level | None = None, min_margin: float | None = None, strict: bool = False
    ) -> Requirement | None:
        """Return the requirement that the options or else the file state, or None if neither states one."""
        level, min_margin = level or self.level, self.min_margin if min_margin is None else min_margin
        if level is None and min_margin is None and not self.limits and not strict:
            return None
        return Requirement(level or Level.LINEARLY_STABLE, min_margin, self.limits, strict)


@cache
def _keys(problem: str) -> k.Variants:
    return registry.load(problem).keys()


def _problem_of(root: Node, expected: str | None, changes: Sequence[overrides.Override]) -> str:
    stated = {} if root.value is None else reader.children(root, "")
    node = (stated | {k.spelling(change.key[:100]): change.node for change in changes}).get("problem")
    try:
        if node is None or node.value is None:
            if expected is None:
                raise InputError("is missing", hint=f"Add `problem:` with one of {', '.join(registry.PROBLEMS)}.")
            return reader.choose(expected, registry.PROBLEMS, "problems")
        name = reader.choose(node.value, registry.PROBLEMS, "problems")
        if expected and name != reader.choose(expected, registry.PROBLEMS, "problems"):
            raise InputError(f"this file is for {name}, not {expected}", hint=f"Run `stabcalc {name}` on it.")
    except InputError as error:
        raise error.locate(line=(node or root).line, key="problem") from None
    return name


def _slips(fields: reader.Fields) -> list[Caveat]:
    return [
        Caveat(Code.UNIT_SLIP, f"{path} is {value:g} {key.unit}".rstrip() + f". Check the unit: {slip.advice}.")
        for path, key in fields.numbers.items()
        for slip in key.slips
        if isinstance(value := fields.values[path], float) and slip.low < abs(value) < slip.high
        if not (slip.bare and path in fields.typed)
    ]


def _unused_constants(fields: reader.Fields, varied: Sequence[str]) -> list[str]:
    """Return a note on unused constants. Refuse one that an option names, since the option would change nothing."""
    formulas = (value for value in fields.values.values() if not isinstance(value, float | int | str))
    used = {name for formula in formulas for name in formula.constants}
    unused = [path for path in fields.numbers if path.startswith("constants.") and path.partition(".")[2] not in used]
    for path in unused:
        if path in varied or fields.line(path) == FROM_OPTION != fields.line("constants"):
            raise InputError("is not used by any formula", path, FROM_OPTION, f"They use: {', '.join(sorted(used))}.")
    return [f"No formula uses {', '.join(unused)}."] if unused else []


def _changed(
    root: Node, keys: k.Variants, changes: Sequence[overrides.Override], wanted: str | None
) -> tuple[Node, Phase | None]:
    """Return the tree in the wanted phase, with the options' changes. An option has the last word over the phase."""
    for change in filter(phases.is_about_phases, changes):
        root, _ = overrides.apply(root, keys, change)
    root, phase = (root, None) if wanted is None else phases.applied(root, keys, wanted)
    for change in changes:
        if not phases.is_about_phases(change):
            root, paths = overrides.apply(root, keys, change)
            phase = phase and phase.without(paths)
    return Node(root.value or {}, root.line), phase


def _opened(root: Node, keys: k.Variants, varied: Sequence[str]) -> tuple[Node, dict[str, list[str]]]:
    """Return the tree with a place for each varied key, and the fields that each one moves."""
    fields: dict[str, list[str]] = {}
    for key in varied if len(varied) > 1 else ():  # one key can change another's spelling, as a product does a moment's
        root, _ = overrides.apply(root, keys, overrides.Override(key, Node(reader.VARIED, FROM_OPTION)))
    for key in varied:
        root, paths = overrides.apply(root, keys, overrides.Override(key, Node(reader.VARIED, FROM_OPTION)))
        if twice := [path for others in fields.values() for path in others if path in paths]:
            raise InputError("is varied twice", twice[0], FROM_OPTION)
        steps = selectors.steps_of(key)
        fields[paths[0] if selectors.expand(root, keys, steps) == [steps] else key] = paths
    return root, fields


def _structure(model: Model, fields: reader.Fields) -> Hashable:
    try:
        return resolve_name(model.structure)(fields) if model.structure else None
    except InputError as error:
        raise error.locate(line=fields.line(error.key)) from None


def _load(document: Document, problem: str, phase: Phase | None, varied: Sequence[str]) -> Design:
    keys = _keys(problem)
    root, moved = _opened(document.root, keys, varied)
    paths = [path for each in moved.values() for path in each]
    fields = reader.read(root, keys, paths)
    limits.refuse_blank(root, ("min_margin", "limits", "tolerances", "phases"))
    if "phases" in fields.deferred:
        phases.listed(root)
    for path in paths:
        if path not in fields.numbers or path in COMMON_KEYS:
            raise InputError("cannot be varied here, or along with the other varied keys", path, FROM_OPTION)
    model = str(fields.values[keys.tag_name])
    declared, stated_keys = registry.load(problem).models[model], {path.partition(".")[0] for path in fields.values}
    structure = _structure(declared, fields)
    notes = (*fields.notes, *_slips(fields), *_unused_constants(fields, paths))
    _, name, level, min_margin = (fields.values.pop(key, None) for key in ("problem", "name", "require", "min_margin"))
    fields.numbers.pop("min_margin", None)
    misread = document.assumed_code_page and not str(name).isascii()
    design = Design(
        file=document.file,
        problem=problem,
        model=model,
        question=next((key for key in declared.questions if key in stated_keys), ""),
        name=None if name is None else str(name),
        fields=fields,
        varied=tuple(moved),
        ties={key: tuple(map(Tie, each)) for key, each in moved.items() if each != [key]},
        phase=phase and phase.without(paths),
        level=None if level is None else Level(str(level)),
        min_margin=min_margin if isinstance(min_margin, float) else None,
        accepted=limits.accepted(fields.deferred["accept"]) if "accept" in fields.deferred else (),
        notes=notes,
        warning=f"{document.file}:{fields.line('name')}: name: {_CODE_PAGE}" if misread else "",
        root=root,
        structure=structure,
    )
    stated = fields.deferred.get("limits")
    return design if stated is None else structs.replace(design, limits=limits.read(stated, design.scalar))


def load(
    document: Document,
    problem: str | None = None,
    changes: Sequence[overrides.Override] = (),
    varied: Sequence[str] = (),
    phase: str | None = None,
) -> Design:
    """Read the design as it is written, or in the named phase."""
    problem, document, entered = amended(document, problem, changes, phase)
    return read(document, problem, entered, varied)


def amended(
    document: Document, problem: str | None, changes: Sequence[overrides.Override], phase: str | None = None
) -> tuple[str, Document, Phase | None]:
    """Return the document's problem, and the document in the named phase with the options' changes."""
    try:
        problem = _problem_of(document.root, problem, changes)
        root, entered = _changed(document.root, _keys(problem), changes, phase)
    except InputError as error:
        raise _located(error, document, None) from None
    return problem, structs.replace(document, root=root), entered


def read(document: Document, problem: str, phase: Phase | None, varied: Sequence[str] = ()) -> Design:
    """Read a document that `amended` has returned."""
    try:
        return _load(document, problem, phase, varied)
    except InputError as error:
        raise _located(error, document, phase) from None


def _located(error: InputError, document: Document, phase: Phase | None) -> StabcalcError:
    if isinstance(error, UnknownKey):
        error.look_elsewhere({name: _keys(name) for name in registry.PROBLEMS})
    error.locate(document.file)
    return phase.locate(error) if phase else error
