"""What the Python functions take, read as the command line would read it."""

import inspect
import os
import traceback
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import takewhile
from numbers import Integral

from stabcalc.caveats import texts
from stabcalc.engine import design
from stabcalc.engine.design import Design
from stabcalc.engine.spans import Reader, declaration, interval
from stabcalc.errors import FROM_OPTION, InputError, StabcalcError, about
from stabcalc.inputs import numbers, ranges, tree, units
from stabcalc.inputs.keys import Number
from stabcalc.inputs.overrides import Override
from stabcalc.inputs.ranges import Range
from stabcalc.inputs.spelling import choose
from stabcalc.result import Level, ShownUnit

Source = str | os.PathLike[str] | Mapping[str, object]
Overrides = Mapping[str, object] | None
Amount = object  # a number in SI, text with a unit, or a pint or astropy quantity
_ARGUMENTS = {"--quantity": "quantities"}  # any other has its option's name


@contextmanager
def called(source: Source) -> Iterator[None]:
    """Make any error name the file and the function's argument, in place of a command-line option."""
    try:
        yield
    except StabcalcError as error:
        if error.key.startswith("--"):
            error.key = _ARGUMENTS.get(error.key, error.key.removeprefix("--").replace("-", "_"))
        error.line = 0 if error.line == FROM_OPTION else error.line
        error.locate("" if isinstance(source, Mapping) else str(source))
        raise


def warn(messages: Sequence[str], kind: type[Warning] = UserWarning) -> None:
    """Issue warnings at the user's own line, which is the first on the stack that is not in this package."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    depth = sum(1 for _ in takewhile(lambda frame: frame.f_globals.get("__package__") == __package__, frames))
    for message in filter(None, messages):
        warnings.warn(message, kind, stacklevel=depth + 1)


def _override(key: str, value: object) -> Override:
    with about(key):
        return Override(key, tree.from_python(value))


def read(source: Source, overrides: Overrides) -> tuple[tree.Document, list[Override]]:
    is_mapping = isinstance(source, Mapping)
    document = tree.Document("<mapping>", tree.from_python(source)) if is_mapping else tree.read_one(str(source))
    return document, [_override(key, value) for key, value in (overrides or {}).items()]


def load(
    source: Source, problem: str | None, overrides: Overrides, phase: str | None = None, varied: Sequence[str] = ()
) -> Design:
    document, changes = read(source, overrides)
    loaded = design.load(document, problem, changes, varied, phase)
    warn([loaded.warning], UnicodeWarning)
    warn(texts(loaded.notes) if varied else ())  # a study's answer has no place for them
    return loaded


def text(value: Amount, name: str) -> str:
    """Return one amount as the text that a user would type."""
    with about(name):
        typed = tree.from_python(value).value
        if not isinstance(typed, str):
            raise InputError(f"must be one number, with a unit if you like, and not {type(value).__name__}")
    return typed


def whole(value: int, name: str, least: int = 0) -> int:
    if not isinstance(value, Integral) or value < least:
        raise InputError(f"must be a whole number from {least}, not {value!r}", name)
    return int(value)


def varied_keys(vary: Mapping[str, object], name: str) -> list[str]:
    if not isinstance(vary, Mapping) or not vary:
        raise InputError("must be a mapping with at least one key", name)
    return [str(key) for key in vary]


def shown_in(typed: Sequence[str], key: Number) -> ShownUnit:
    """Return the last unit that these amounts name, or else the key's own."""
    unit = next(filter(None, (numbers.split(each)[1] for each in reversed(typed))), "")
    if unit:
        return ShownUnit(unit, units.to_si(unit, key.unit) / ranges.unit_size(key, unit))
    return ShownUnit("" if key.unit == units.ANY or key.own_unit is not None else key.unit, 1.0)


def span_of(design: Design, key: str, low: Amount, high: Amount) -> Range:
    """Read a range. A bare number is SI, whatever unit the other end has, and the last unit named is shown."""
    declared, ends = declaration(design, key), [text(end, key) for end in (low, high)]
    with about(key):
        first, last = (ranges.amount(end, declared) for end in ends)
        if first == last:
            raise InputError("the two ends of the range are the same")
    unit = shown_in(ends, declared)
    return Range(key, first, last, unit.name, unit.size)


def range_reader(key: str, ends: object, noun: str, form: str) -> Reader:
    """Return the reader of a pair (low, high), or of the text `LO:HI`. `form` shows a user what may be written."""
    if isinstance(ends, str):
        return interval(ends)
    pair = tree.from_python(ends).value
    if not isinstance(pair, list) or len(pair) != 2:
        raise InputError(f"needs a {noun}", key, hint=f"Write it like {form}.")
    return lambda design, path: span_of(design, path, pair[0].value, pair[1].value)


def demands(require: str | None, min_margin: float | None) -> tuple[Level | None, float | None]:
    with about("require"):
        level = None if require is None else Level(choose(require, list(map(str, Level))))
    with about("min_margin"):
        return level, None if min_margin is None else numbers.read(text(min_margin, "min_margin"), "")
