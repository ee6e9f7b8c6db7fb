"""Options that several commands share, and the design that they describe."""

import os
from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from msgspec import structs

from stabcalc.cli.streams import warn
from stabcalc.errors import FROM_OPTION, InputError, about
from stabcalc.result import Level

if TYPE_CHECKING:
    from stabcalc.engine.design import Design
    from stabcalc.inputs.overrides import Override
    from stabcalc.inputs.ranges import Range
    from stabcalc.inputs.tree import Document

RangeForm = Literal["interval", "axis"]


def completing(words: Collection[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


File = Annotated[
    str | None,
    typer.Argument(metavar="FILE", help="A YAML file, or - for standard input.", show_default=False),
]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, such as inertia.2=40. Repeat it for more."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Require = Annotated[
    str | None,
    typer.Option(
        metavar="LEVEL", help=f"Exit 1 below this: {', '.join(Level)}.", autocompletion=completing(list(Level))
    ),
]
MinMargin = Annotated[str | None, typer.Option(metavar="X", help="Exit 1 if the margin is below this.")]
Strict = Annotated[bool, typer.Option("--strict", help="Exit 1 on any warning that the file does not accept.")]
Phase = Annotated[str | None, typer.Option(metavar="NAME", help="Take the design in this one of the file's phases.")]
Nominal = Annotated[bool, typer.Option("--nominal", help="Leave out the file's tolerances.")]
Junit = Annotated[str | None, typer.Option(metavar="OUT", help="Write JUnit XML to this file.")]


def chosen(flag: str, word: str, words: Collection[str]) -> str:
    from stabcalc.inputs import reader

    with about(flag):
        return reader.choose(word, words)


def number(flag: str, text: str | None, unit: str = "", positive: bool = False) -> float | None:
    from stabcalc.inputs import numbers

    with about(flag):
        value = None if text is None else numbers.read(text, unit)
        if positive and value is not None and value <= 0:
            raise InputError("must be above 0")
    return value


def demands(require: str | None, min_margin: str | None) -> tuple[Level | None, float | None]:
    level = None if require is None else Level(chosen("--require", require, list(map(str, Level))))
    return level, number("--min-margin", min_margin)


def changes(sets: Sequence[str] | None) -> list["Override"]:
    from stabcalc.inputs import overrides

    return [overrides.from_option(option) for option in sets or ()]


def expanded(pattern: str) -> list[str]:
    """The files that `*` and `?` stand for, which Windows's shells leave to the program. With no match, itself."""
    if os.path.lexists(pattern) or not {"*", "?"} & set(pattern):
        return [pattern]
    import glob

    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True)) or [pattern]


def _only(pattern: str) -> str:
    first, *others = expanded(pattern)
    if others:
        hint = "`stabcalc check` takes many."
        raise InputError(f"matches {len(others) + 1} files, and this command takes one", file=pattern, hint=hint)
    return first


def read(
    file: str | None, sets: Sequence[str] | None, problem: str | None = None
) -> tuple["Document", list["Override"]]:
    """Read the file, and the changes that the options make to it."""
    from stabcalc.inputs import tree

    if file is None and not sets:
        hint = f"`stabcalc init {problem or 'PROBLEM'}` prints a file to start from."
        raise InputError("give a FILE, - for standard input, or the keys with --set", hint=hint)
    try:
        edits = changes(sets)
    except InputError as error:
        raise error.locate(file or "") from None
    return tree.Document("", tree.Node(None, FROM_OPTION)) if file is None else tree.read_one(_only(file)), edits


def load(
    file: str | None,
    sets: Sequence[str] | None,
    phase: str | None = None,
    problem: str | None = None,
    varied: Sequence[str] = (),
) -> "Design":
    from stabcalc.engine import design

    document, edits = read(file, sets, problem)
    loaded = design.load(document, problem, edits, varied, phase)
    if loaded.warning:
        warn(loaded.warning)
    return loaded


def pairs(vary: Sequence[str] | None) -> list[tuple[str, str]]:
    """Split each `--vary` into its key and its range."""
    from stabcalc.inputs import overrides

    return [overrides.split_option(option, "--vary", "KEY=RANGE") for option in vary or ()]


def load_varied(
    file: str | None, sets: Sequence[str] | None, phase: str | None, vary: Sequence[str], form: RangeForm
) -> tuple["Design", list["Range"]]:
    """The design, and the range of each `--vary`."""
    from stabcalc.engine.spans import declaration
    from stabcalc.inputs import ranges

    options, read_range = pairs(vary), ranges.axis if form == "axis" else ranges.interval
    design = load(file, sets, phase, None, [key for key, _ in options])
    try:
        spans = [
            structs.replace(read_range(path, declaration(design, path), text), written=key)
            for path, (key, text) in zip(design.varied, options, strict=True)
        ]
    except InputError as error:
        raise error.locate(design.file) from None
    for note in (*design.notes, *(each.note for each in spans if each.note)):
        warn(f"{design.file}: {note}")
    return design, spans


TEXT_FORMATS = ("text", "markdown", "latex")
TextFormat = Annotated[str, typer.Option(help=", ".join(TEXT_FORMATS), autocompletion=completing(TEXT_FORMATS))]
