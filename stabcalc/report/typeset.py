"""A document as plain text, Markdown or LaTeX."""

import re
import textwrap
from collections.abc import Callable

from stabcalc.engine.evaluate import Solved
from stabcalc.report.explanation import Math, Writeup, writeup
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


def text(document: Writeup, encoding: str | None = None) -> str:
    """Wrapped to 80 columns, as it will be spelt in that encoding."""
    lines = _wrapped(printable(document.title), "", encoding)
    for name, paragraphs in document.sections.items():
        lines += ["", name, "-" * len(name)]
        for index, paragraph in enumerate(paragraphs):
            if index > 0 and len(paragraph.lines) > 1:
                lines.append("")
            for row, parts in enumerate(paragraph.lines):
                lines += _wrapped(_line(parts, str, "{}"), "    " if row else "  ", encoding)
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
            for row, parts in enumerate(item.lines)
        ]
    return "\n".join(lines) + "\n"


def latex(document: Writeup) -> str:
    lines = [_PREAMBLE, rf"\section*{{{_line([document.title], escaped, '')}}}"]
    for name, items in document.sections.items():
        lines += [rf"\subsection*{{{name}}}", r"\begin{itemize}"]
        for item in items:
            lines.append(r"\item " + "\n\n".join(_line(parts, escaped, r"$\displaystyle {}$") for parts in item.lines))
        lines.append(r"\end{itemize}")
    return "\n".join([*lines, r"\end{document}"]) + "\n"


FORMATS: dict[str, Callable[[Writeup], str]] = {"text": text, "markdown": markdown, "latex": latex}


def explained(solved: Solved, format: str) -> str:
    """The working behind a design's verdict, in one of FORMATS."""
    return FORMATS[format](writeup(solved.derivation(), solved.result, latex=format != "text"))
