"""A document as plain text, Markdown or LaTeX."""

import re
import textwrap
from collections.abc import Callable

from stabcalc.engine.evaluate import Solved
from stabcalc.report.explanation import Math, Paragraph, Writeup, writeup
from stabcalc.report.latex_text import escaped
from stabcalc.report.spelling import spelt
from stabcalc.report.terminal import WIDTH, printable

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{amsmath}
\usepackage[margin=25mm]{geometry}
\begin{document}
\raggedright"""


def _line(parts: list[str | Math], escape: Callable[[str], str], math: str) -> str:
    return "".join(math.format(part.source) if isinstance(part, Math) else escape(printable(part)) for part in parts)


def _wrapped(line: str, indent: str, encoding: str | None) -> list[str]:
    return textwrap.wrap(
        spelt(line, encoding), WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _grid(name: Math, rows: list[list[str]]) -> list[str]:
    """Return a matrix in aligned columns, with its name before the first row."""
    widths, lead = [max(map(len, column)) for column in zip(*rows, strict=True)], f"{name.source} = "
    lines = ("  ".join(entry.rjust(width) for entry, width in zip(row, widths, strict=True)) for row in rows)
    return [f"    {lead if i == 0 else ' ' * len(lead)}[ {line} ]" for i, line in enumerate(lines)]


def _lines(paragraph: Paragraph) -> list[list[str | Math]]:
    """Return the lines of a paragraph whose formulas are LaTeX, with one more for each matrix."""
    bodies = ((name, r" \\ ".join(" & ".join(row) for row in rows)) for name, rows in paragraph.grids)
    matrices = (Math(rf"{name.source} = \begin{{bmatrix}} {body} \end{{bmatrix}}") for name, body in bodies)
    return paragraph.lines + [[each] for each in matrices]


def text(document: Writeup, encoding: str | None = None) -> str:
    """Set a document as plain text, wrapped to 80 columns as it will be spelt in that encoding."""
    lines = _wrapped(printable(document.title), "", encoding)
    for name, paragraphs in document.sections.items():
        lines += ["", name, "-" * len(name)]
        for index, paragraph in enumerate(paragraphs):
            if index > 0 and (len(paragraph.lines) > 1 or paragraph.grids):
                lines.append("")
            for row, parts in enumerate(paragraph.lines):
                lines += _wrapped(_line(parts, str, "{}"), "    " if row else "  ", encoding)
            lines += [spelt(line, encoding) for grid in paragraph.grids for line in _grid(*grid)]
    return "\n".join(lines) + "\n"


def _markdown(words: str) -> str:
    entities = words.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]#$|~!]", r"\\\g<0>", entities)


def markdown(document: Writeup) -> str:
    lines = [f"# {_line([document.title], _markdown, '')}"]
    for name, items in document.sections.items():
        lines += ["", f"## {name}", ""]
        lines += [
            f"{'  ' if row else ''}- {_line(parts, _markdown, '${}$')}"
            for item in items
            for row, parts in enumerate(_lines(item))
        ]
    return "\n".join(lines) + "\n"


def latex(document: Writeup) -> str:
    lines = [_PREAMBLE, rf"\section*{{{_line([document.title], escaped, '')}}}"]
    for name, items in document.sections.items():
        lines += [rf"\subsection*{{{name}}}", r"\begin{itemize}"]
        for item in items:
            lines.append(
                r"\item " + "\n\n".join(_line(parts, escaped, r"$\displaystyle {}$") for parts in _lines(item))
            )
        lines.append(r"\end{itemize}")
    return "\n".join([*lines, r"\end{document}"]) + "\n"


FORMATS: dict[str, Callable[[Writeup], str]] = {"text": text, "markdown": markdown, "latex": latex}


def explained(solved: Solved, format: str) -> str:
    """Return the derivation of a design's verdict, in one of FORMATS."""
    return FORMATS[format](writeup(solved.derivation(), solved.result, latex=format != "text"))
