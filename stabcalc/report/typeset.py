"""A document as plain text, Markdown or LaTeX."""

import re
import textwrap
from collections.abc import Callable

from stabcalc.report.explanation import Document, Math
from stabcalc.report.terminal import WIDTH, printable

_GREEK = "alpha gamma delta varepsilon lambda mu nu sigma omega Lambda Phi Omega"
_MATH = dict(zip("αγδελμνσωΛΦΩ", (f"\\{name}" for name in _GREEK.split()), strict=True))
_MATH |= {"²": "^2", "¹": "^1", "⁻": "^-", "ᵀ": "^T", "₂": "_2", "′": "'", "±": r"\pm", "√": r"\surd"}
_MATH |= {mark: mark for mark in "<>|"}
_LATEX = {
    **{mark: f"\\ensuremath{{{form}}}" for mark, form in _MATH.items()},
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "[": "{[}",
    "]": "{]}",
    "–": "--",
    "—": "---",
    "’": "'",
}
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage{amsmath}
\usepackage[margin=25mm]{geometry}
\begin{document}
\raggedright"""


def _line(parts: list[str | Math], escape: Callable[[str], str], math: str) -> str:
    return "".join(math.format(part.source) if isinstance(part, Math) else escape(printable(part)) for part in parts)


def text(document: Document) -> str:
    lines = textwrap.wrap(printable(document.title), WIDTH)
    for name, items in document.sections.items():
        lines += ["", name, "-" * len(name)]
        for index, item in enumerate(items):
            lines += [""] * (index > 0 and len(item.lines) > 1)
            for row, parts in enumerate(item.lines):
                indent = "    " if row else "  "
                lines += textwrap.wrap(
                    _line(parts, str, "{}"),
                    WIDTH,
                    initial_indent=indent,
                    subsequent_indent=indent + "  ",
                    break_on_hyphens=False,
                )
    return "\n".join(lines) + "\n"


def _markdown(words: str) -> str:
    entities = words.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]#$|~!]", r"\\\g<0>", entities)


def markdown(document: Document) -> str:
    lines = [f"# {_line([document.title], _markdown, '')}"]
    for name, items in document.sections.items():
        lines += ["", f"## {name}", ""]
        lines += [
            f"{'  ' * bool(row)}- {_line(parts, _markdown, '${}$')}"
            for item in items
            for row, parts in enumerate(item.lines)
        ]
    return "\n".join(lines) + "\n"


def _latex(words: str) -> str:
    """A letter that pdfLaTeX's standard fonts lack is given by its code, so that the note always compiles."""
    return "".join(
        _LATEX.get(c) or (c if c.isascii() or "À" <= c <= "ÿ" else f"{{[}}U+{ord(c):04X}{{]}}") for c in words
    )


def latex(document: Document) -> str:
    lines = [_PREAMBLE, rf"\section*{{{_line([document.title], _latex, '')}}}"]
    for name, items in document.sections.items():
        lines += [rf"\subsection*{{{name}}}", r"\begin{itemize}"]
        for item in items:
            lines.append(r"\item " + "\n\n".join(_line(parts, _latex, r"$\displaystyle {}$") for parts in item.lines))
        lines.append(r"\end{itemize}")
    return "\n".join([*lines, r"\end{document}"]) + "\n"


FORMATS = {"text": text, "markdown": markdown, "latex": latex}
