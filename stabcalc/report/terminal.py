"""Text for a terminal: 80 columns, readable with no colour, and with users' text kept as text."""

import os
import re
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.table import Table
    from rich.text import Text

WIDTH = 80
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_COLOURS = {"asymptotically-stable": "green", "stable": "green", "linearly-stable": "cyan", "unstable": "red"}


def printable(text: str) -> str:
    """With escapes and other control characters spelt out."""
    return _CONTROLS.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def label(name: str | None) -> str:
    """A design's name, cut to what a table can show."""
    return printable((name or "")[:200]) + "..." * (len(name or "") > 200)


def styled(text: str, style: str = "") -> "Text":
    from rich.text import Text

    return Text("\n".join(map(printable, text.split("\n"))), style)


def colour(verdict: str) -> str:
    return _COLOURS.get(verdict, "yellow")


def table(*headings: str, right: tuple[int, ...] = ()) -> "Table":
    """With no headings it is a bare list of two columns."""
    from rich import box
    from rich.table import Table

    lines = box.SIMPLE_HEAD if headings else None
    grid = Table(
        box=lines, show_header=bool(headings), show_edge=False, pad_edge=False, collapse_padding=bool(headings)
    )
    for i, heading in enumerate(headings or ("", "")):
        grid.add_column(styled(heading), justify="right" if i in right else "left", overflow="fold")
    return grid


def bullets(notes: list[str]) -> list[Any]:
    from rich.table import Table

    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for note in notes:
        grid.add_row("*", styled(printable(note)))
    return ["", grid] if notes else []


def render(*parts: Any) -> str:
    """The text, coloured only if standard output is a terminal and NO_COLOR is not set."""
    from rich.console import Console

    plain = bool(os.environ.get("NO_COLOR"))
    console = Console(
        file=sys.stdout, markup=False, emoji=False, highlight=False, color_system=None if plain else "auto"
    )
    console.width = min(max(console.width, 60), WIDTH) if console.is_terminal else WIDTH
    with console.capture() as captured:
        for part in parts:
            console.print(part)
    return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())
