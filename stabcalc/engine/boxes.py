"""A file's design in each of its phases, with the bands of its `tolerances` about it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from msgspec import Struct, structs

from stabcalc.engine import design as designs
from stabcalc.engine import spans
from stabcalc.engine.design import Design
from stabcalc.errors import FROM_OPTION, InputError, StabcalcError
from stabcalc.inputs import phases, selectors
from stabcalc.inputs.fields import join
from stabcalc.inputs.overrides import Override
from stabcalc.inputs.ranges import NoNominal, Range
from stabcalc.inputs.selectors import NoSuchPart, steps_of
from stabcalc.inputs.shapes import children
from stabcalc.inputs.spelling import UnknownKey
from stabcalc.inputs.tree import Document, Node

MOST_KEYS = 30
_FORM = "Write it like {rate: +-5%, hub.mass: +-2 kg, hub.inertia.izz: 150:170}."


class Band(Struct, frozen=True):
    """One tolerance as it is stated. A Python caller gives a function in place of the text, to read a pair of ends."""

    key: str
    text: str | spans.Reader
    line: int = FROM_OPTION
    in_file: bool = False  # whether it stands under `tolerances`, even if `--set` or a phase put it there


class Box(Struct, frozen=True):
    """The design in one phase. Its varied keys are those of the bands, of which there may be none."""

    design: Design
    bands: Sequence[Range] = ()
    notes: Sequence[str] = ()

    @property
    def phase(self) -> str | None:
        return self.design.phase.name if self.design.phase else None

    @property
    def nominal(self) -> Design:
        """The design with its own values. A key that has none takes the middle of its band."""
        unset = (band for band in self.bands if math.isnan(self.design.fields.number(self.design.path(band.key))))
        return self.design.at({band.key: (band.low + band.high) / 2 for band in unset}) if self.bands else self.design


class Refusal(Struct, frozen=True):
    """A phase, or a whole file, that has no answer."""

    phase: str | None
    error: StabcalcError
    name: str | None = None  # of the design, where one of its phases is refused


def _flattened(node: Node, path: str = "") -> Iterator[Band]:
    """Yield the bands under `tolerances`, whose keys may be dotted or nested."""
    if not isinstance(node.value, dict):
        raise InputError("must be a mapping from keys to their bands", "tolerances", node.line, _FORM)
    for name, child in node.value.items():
        key, value = join(path, name), child.value
        if isinstance(value, dict):
            yield from _flattened(child, key)
        elif isinstance(value, str):
            yield Band(key, value, child.line, in_file=True)
        elif value and len(value) == 2 and all(isinstance(end.value, str) for end in value):
            yield Band(key, f"{value[0].value}:{value[1].value}", child.line, in_file=True)
        elif value is not None or child.is_blank:
            raise InputError("needs a band", f"tolerances.{key[:60]}", child.line, _FORM)


def stated(root: Node) -> list[Band]:
    """List the bands under a tree's `tolerances`."""
    node = children(root, "").get("tolerances")
    bands = [] if node is None or node.value is None else list(_flattened(node))
    if node and len(bands) > MOST_KEYS:
        raise InputError(f"has {len(bands):,} bands, more than the limit of {MOST_KEYS}", "tolerances", node.line)
    return bands


def _boxed(document: Document, problem: str, bands: Sequence[Band]) -> Box:
    design, ranges = designs.read(document, problem, None, [band.key for band in bands]), []
    for key, band in zip(design.varied, bands, strict=True):
        if isinstance(band.text, str):
            design, span = spans.band(design, key, band.text)
        else:
            span = band.text(design, key)
        if band.in_file and math.isnan(design.fields.number(design.path(key))):
            raise NoNominal("has no value in the design", hint="Give it one, to be the nominal value.")
        ranges.append(structs.replace(span, written=band.key))
    return Box(design, ranges, [span.note for span in ranges if span.note])


def _attempt(document: Document, problem: str, bands: Sequence[Band]) -> Box | InputError:
    try:
        return _boxed(document, problem, bands)
    except InputError as error:
        return error


def _is_same(first: object, second: object) -> bool:
    if not (isinstance(first, InputError) and isinstance(second, InputError)):
        return False
    return (first.key, first.cause) == (second.key, second.cause)


def _is_absent(error: InputError) -> bool:
    """Whether a band was refused because the design lacks its part, its key or a value to put it about."""
    return isinstance(error, NoSuchPart | UnknownKey | NoNominal) or error.cause == "is missing"


def _parts_by_position(root: Node, key: str) -> int | None:
    """Count the entries of the first list that this key enters by a position, if they are parts."""
    for step in steps_of(key):
        if isinstance(root.value, list):
            return len(root.value) if step.isdigit() and all(isinstance(n.value, dict) for n in root.value) else None
        root = root.value.get(step, Node(None)) if isinstance(root.value, dict) else Node(None)
    return None


class _File:
    """One document with its options, which is read phase by phase."""

    def __init__(
        self, document: Document, problem: str | None, changes: Sequence[Override], added: Sequence[Band] | None
    ) -> None:
        self.added = added  # None leaves out the file's own bands too
        self.problem, self.document, _ = designs.amended(document, problem, changes)
        self.elsewhere: dict[str, bool] = {}

    def versions(self) -> Iterator[Document]:
        """Yield the file as it is written, and in each of its phases that can be entered."""
        yield self.document
        for name in phases.listed(self.document.root):
            try:
                yield designs.amended(self.document, self.problem, (), name)[1]
            except InputError:
                continue

    def applies_somewhere(self, band: Band) -> bool:
        if band.key not in self.elsewhere:
            attempts = (_attempt(document, self.problem, [band]) for document in self.versions())
            self.elsewhere[band.key] = any(isinstance(each, Box) for each in attempts)
        return self.elsewhere[band.key]

    def refused(self, band: Band, error: InputError) -> InputError:
        if band.in_file:
            error.key, error.line = f"tolerances.{band.key[:60]}", band.line
            error.cause = error.cause.replace("is varied twice", "names a number that another band names too")
        return error

    def sifted(self, document: Document, bands: Sequence[Band]) -> Box:
        """Add the bands one by one, to find the one at fault, or those that this phase has no place for.

        The band of an option or a phase comes first, and replaces the file's own band on the same numbers.
        """
        plain = _attempt(document, self.problem, ())
        kept: list[Band] = []
        notes: list[str] = []
        replaced: list[tuple[list[str], tuple[bool, bool]]] = []
        for band in sorted(bands, key=lambda band: (band.in_file, band.line > 0)):
            alone, rank = _attempt(document, self.problem, [band]), (band.in_file, band.line > 0)
            if isinstance(alone, Box):
                fields = spans.fields_of(alone.design, alone.design.varied[0])
                if any(fields == theirs and their_rank < rank for theirs, their_rank in replaced):
                    continue
                replaced.append((fields, rank))
            outcome = _attempt(document, self.problem, [*kept, band]) if isinstance(alone, Box) else alone
            if isinstance(outcome, Box) or _is_same(outcome, plain):
                kept.append(band)
            elif _is_absent(outcome) and self.applies_somewhere(band):
                notes.append(f"The tolerance on {band.key} does not apply in this phase, which has no such value.")
            else:
                raise self.refused(band, outcome)
        box = _boxed(document, self.problem, kept)
        return structs.replace(box, notes=[*box.notes, *notes])

    def box(self, document: Document, bands: Sequence[Band]) -> Box:
        for band in bands:
            counts = [_parts_by_position(each.root, band.key) for each in (self.document, document)]
            if counts[0] is not None and counts[1] is not None and counts[1] < counts[0]:
                cause = "names a part by its position, and this phase removes a part, which moves the positions"
                raise self.refused(
                    band, InputError(cause, band.key, FROM_OPTION, "Give the part a `name`, and use that.")
                )
        box = _attempt(document, self.problem, bands)
        if isinstance(box, InputError) and not bands:
            raise box
        return box if isinstance(box, Box) else self.sifted(document, bands)

    def read(self, document: Document) -> Box:
        return self.box(document, [] if self.added is None else [*stated(document.root), *self.added])

    @cached_property
    def fault(self) -> InputError | None:
        """What is wrong with the file as it is written, if anything is."""
        try:
            self.read(self.document)
        except InputError as error:
            return error
        return None

    def entered(self, document: Document, phase: phases.Phase | None, notes: Iterable[str] = ()) -> Box:
        try:
            box = self.read(document)
        except InputError as error:
            error.locate(document.file)
            raise error if phase is None or _is_same(error, self.fault) else phase.locate(error) from None
        return Box(structs.replace(box.design, phase=phase), box.bands, [*box.notes, *notes]) if phase else box


def _occurrences(wanted: Node, node: Node) -> int:
    inner = node.value.values() if isinstance(node.value, dict) else node.value if isinstance(node.value, list) else ()
    return (node is wanted) + sum(_occurrences(wanted, child) for child in inner)


def _overruled(changes: Sequence[Override], before: Document, after: Document) -> Iterator[str]:
    """Say where a phase has the last word over an option."""
    for change in changes:
        if _occurrences(change.node, after.root) < _occurrences(change.node, before.root):
            yield f"This phase makes its own change to {change.key}, which takes the place of the option's."


class Request(Struct, frozen=True):
    """A file and the options that say how to read it.

    The `changes` amend the file, and each phase then makes its own. If `phase` names one, the changes come after it.
    """

    document: Document = Document("", Node(None, FROM_OPTION))
    changes: Sequence[Override] = ()
    problem: str | None = None
    phase: str | None = None
    added: Sequence[Band] = ()  # which join the file's tolerances
    nominal: bool = False  # whether to leave out all tolerances

    def changed(self, more: Sequence[Override]) -> "Request":
        return structs.replace(self, changes=[*self.changes, *more])

    def boxes(self) -> list[Box | Refusal]:
        """Read every phase, or the file as it is written if it has none. A bad phase hides no other."""
        document, changes, bands = self.document, self.changes, None if self.nominal else self.added
        try:
            if self.phase is not None:
                problem, amended, phase = designs.amended(document, self.problem, changes, self.phase)
                file = _File(document, problem, list(filter(phases.is_about_phases, changes)), bands)
                return [file.entered(amended, phase)]
            file = _File(document, self.problem, changes, bands)
            if not (names := phases.listed(file.document.root)):
                return [file.entered(file.document, None)]
        except InputError as error:
            return [Refusal(self.phase, error.locate(document.file))]
        boxes: list[Box | Refusal] = []
        for name in names:
            try:
                _, amended, phase = designs.amended(file.document, file.problem, (), name)
                boxes.append(file.entered(amended, phase, _overruled(changes, file.document, amended)))
            except InputError as error:
                boxes.append(Refusal(name, error, selectors.name_of(file.document.root) or None))
        return boxes

    def every_box(self) -> list[Box]:
        """Return the boxes, or raise the first refusal, for a caller that cannot do without any phase."""
        boxes = self.boxes()
        for each in boxes:
            if isinstance(each, Refusal):
                raise each.error
        return [each for each in boxes if isinstance(each, Box)]
