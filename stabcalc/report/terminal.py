"""Text for a terminal: 80 columns, readable with no colour, and with users' text kept as text."""

import io
import os
import re
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

from stabcalc.report.spelling import spelt

if TYPE_CHECKING:
    from rich.table import Table
    from rich.text import Text

Part: TypeAlias = "Text | Table | str"  # an empty string is a blank line
Parts: TypeAlias = list[Part]

WIDTH = 80
_LONGEST_NAME = 200
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_COLOURS = {"asymptotically-stable": "green", "stable": "green", "linearly-stable": "cyan", "unstable": "red"}


def printable(text: str) -> str:
    """Return the text with escapes and other control characters spelt out."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def label(name: str | None) -> str:
    """A design's name, cut to what a table can show."""
    name = name or ""
    return printable(name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "...")


def output_encoding() -> str | None:
    return getattr(sys.stdout, "encoding", None)


def styled(text: str, style: str = "") -> "Text":
    from rich.text import Text

    return Text(spelt("\n".join(map(printable, text.split("\n"))), output_encoding()), style)


def colour(verdict: str) -> str:
    return _COLOURS.get(verdict, "yellow")


def table(*headings: str, right: tuple[int, ...] = (), ruled: bool = True) -> "Table":
    """Make a table. With no headings it is a bare list of two columns."""
    from rich import box
    from rich.table import Table

    lines = box.SIMPLE_HEAD if headings and ruled else None
    grid = Table(box=lines, show_header=bool(headings), show_edge=False, pad_edge=False, collapse_padding=bool(lines))
    for i, heading in enumerate(headings or ("", "")):
        grid.add_column(styled(heading), justify="right" if i in right else "left", overflow="fold")
    return grid


def bullets(notes: Sequence[str]) -> Parts:
    from rich.table import Table

    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for note in notes:
        grid.add_row("*", styled(printable(note)))
    return ["", grid] if notes else []


def render(*parts: Part) -> str:
    """The text, coloured only if standard output is a terminal that takes escapes and NO_COLOR is not set."""
    from rich.console import Console, detect_legacy_windows

    # An old Windows console is coloured by calls to the system, and would print an escape as it is.
    plain = bool(os.environ.get("NO_COLOR")) or detect_legacy_windows()
    screen = Console(file=sys.stdout, force_jupyter=False)
    console = Console(
        file=io.TextIOWrapper(io.BytesIO(), screen.encoding),  # rich writes to its file even as it captures
        width=min(max(screen.width, 60), WIDTH) if screen.is_terminal else WIDTH,
        force_terminal=screen.is_terminal,
        color_system=None if plain else "auto",
        legacy_windows=False,
        force_jupyter=False,
        markup=False,
        emoji=False,
        highlight=False,
    )
    with console.capture() as captured:
        for part in parts:
            console.print(part)
    return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())
