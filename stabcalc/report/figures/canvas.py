"""Pages to draw on: one that is saved as PNG, SVG or PDF, and one of pyplot's."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import matplotlib
from matplotlib.figure import Figure

from stabcalc.report.terminal import printable

# Okabe and Ito's palette, which stays distinct with every common kind of colour blindness.
GREEN, BLUE, SKY, PURPLE = "#009E73", "#0072B2", "#56B4E9", "#CC79A7"
YELLOW, ORANGE, VERMILION = "#F0E442", "#E69F00", "#D55E00"
Size = tuple[float, float]  # inches


def title(name: str | None, problem: str, model: str) -> str:
    return textwrap.fill(printable(name or f"{problem}, {model}"), 70, max_lines=2)


def literal(text: str) -> str:
    """A user's words for a label, so that dollar signs do not start a formula."""
    return printable(text).replace("$", r"\$")


@contextmanager
def saved(title: str, size: Size, file: BinaryIO, format: str) -> Iterator[Figure]:
    """Yield a figure and then save it to the file. This needs no backend, and does not touch pyplot."""
    # With a fixed salt, the same figure gives the same SVG file.
    settings = matplotlib.rc_context({"text.usetex": False, "svg.fonttype": "none", "svg.hashsalt": "stabcalc"})
    with settings, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a name may hold letters that the font lacks
        page = Figure(figsize=size, layout="constrained")
        page.suptitle(title, parse_math=False)
        yield page
        page.savefig(file, format=format, dpi=150, metadata={"png": {}, "svg": {"Date": None}}.get(format))


def shown(title: str, size: Size) -> Figure:
    """Make a figure that a notebook, or `pyplot.show`, will display."""
    from matplotlib import pyplot

    page = pyplot.figure(figsize=size, layout="constrained")
    page.suptitle(title, parse_math=False, usetex=False)
    return page
