"""A document as data, and its two forms: one self-contained HTML page, and Markdown.

Every string in a document is plain text. Each form escapes it as it is written out, so no user's text becomes markup.
"""

import re
from base64 import b64encode
from collections.abc import Callable, Sequence
from html import escape
from io import BytesIO
from typing import BinaryIO, Literal, TypeAlias

from msgspec import Struct

from stabcalc.report.terminal import printable

Tone = Literal["", "good", "bad", "caution", "strong"]


class Cell(Struct, frozen=True):
    text: str
    tone: Tone = ""
    detail: str = ""  # in smaller letters, under the text


Row: TypeAlias = Sequence[Cell | str]


class Heading(Struct, frozen=True):
    text: str
    level: int = 2
    badge: Cell | None = None


class Paragraph(Struct, frozen=True):
    text: str
    is_aside: bool = False


class Banner(Struct, frozen=True):
    """The finding, which stands out at the top of the page."""

    word: Cell
    sentences: Sequence[str]


class Bullets(Struct, frozen=True):
    items: Sequence[str]


class Table(Struct, frozen=True):
    headings: Sequence[str]  # none for a bare list of names and values
    groups: Sequence[Sequence[Row]]  # of rows that belong together, and stay on one printed page
    right: Sequence[int] = ()  # the columns of numbers


class Verbatim(Struct, frozen=True):
    text: str


class Picture(Struct, frozen=True):
    draw: Callable[[BinaryIO, str], None]  # writes it to a file, in the format `svg` or `png`
    caption: str

    def uri(self, format: str) -> str:
        self.draw(file := BytesIO(), format)
        return f"data:image/{'svg+xml' if format == 'svg' else format};base64,{b64encode(file.getvalue()).decode()}"


Block: TypeAlias = Heading | Paragraph | Banner | Bullets | Table | Verbatim | Picture


class Document(Struct, frozen=True):
    title: str
    blocks: Sequence[Block]


def _cell(cell: Cell | str) -> Cell:
    return cell if isinstance(cell, Cell) else Cell(cell)


def _lines(text: str) -> str:
    return "\n".join(map(printable, text.expandtabs().splitlines()))


# A tone is never shown by colour alone, so the page reads the same in black and white.
_STYLE = """
html { background: #fff; color: #1b1f24; font: 15px/1.45 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
body { max-width: 62rem; margin: 0 auto; padding: 2rem 1.25rem 4rem; overflow-wrap: break-word; }
h1 { font-size: 1.75rem; line-height: 1.2; margin: 0 0 .3rem; }
h2 { font-size: 1.25rem; margin: 2.2rem 0 .7rem; padding-bottom: .25rem; border-bottom: 1px solid #b8bfc7; }
h3 { font-size: 1rem; margin: 1.4rem 0 .4rem; }
h2 .badge { float: right; font-size: .95rem; margin-top: .25rem; }
p, ul { margin: .55rem 0; }
li { margin: .2rem 0; }
.aside, figcaption, small { color: #535c66; }
.aside, figcaption { font-size: .88rem; }
small { display: block; font-size: .8rem; font-weight: normal; }
.good { color: #00664b; } .bad { color: #b3261e; } .caution { color: #8a5a00; }
.good, .bad, .caution, .strong { font-weight: 600; }
.banner { margin: 1.2rem 0; padding: .7rem 1rem; border: 1px solid; border-left-width: .45rem; border-radius: .2rem; }
.banner b { font-size: 1.2rem; letter-spacing: .03em; }
.banner p { margin: .25rem 0 0; color: #1b1f24; font-weight: normal; }
.scroll { overflow-x: auto; margin: .7rem 0 1rem; }
table { width: 100%; border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .8rem .25rem 0; text-align: left; vertical-align: top; }
th:last-child, td:last-child { padding-right: 0; }
td { max-width: 36rem; }
thead th { border-bottom: 1.5px solid #1b1f24; vertical-align: bottom; }
tbody { border-bottom: 1px solid #d5dae0; }
table.bare td:first-child { width: 34%; color: #535c66; }
.right { text-align: right; } .whole { white-space: nowrap; } .whole small { white-space: normal; }
.right + :not(.right) { padding-left: .8rem; }
pre { padding: .6rem .8rem; background: #f3f5f7; font-size: .8rem; white-space: pre-wrap; }
figure { margin: 1rem 0; text-align: center; }
figcaption { text-align: left; }
img { max-width: 100%; }
@page { margin: 16mm 15mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
@media print {
  html { font-size: 9.5pt; }
  th, td { padding-top: .15rem; padding-bottom: .15rem; }
  body { max-width: none; padding: 0; }
  .scroll { overflow: visible; }
  h1, h2, h3, thead { break-after: avoid; }
  tbody, figure, .banner, li { break-inside: avoid; }
  img { max-height: 19cm; }
}
"""
_UNBROKEN = 18  # a number or a name of up to so many characters stays on one line
# The browser itself then refuses to fetch or to run anything.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _text(text: str) -> str:
    return escape(printable(text))


def _html_row(row: Row, tag: str, right: Sequence[int]) -> str:
    cells = []
    for column, cell in enumerate(map(_cell, row)):
        is_whole = tag == "td" and 0 < len(cell.text) <= _UNBROKEN and (column in right or bool(cell.tone))
        classes = " ".join(filter(None, ("right" * (column in right), "whole" * is_whole, cell.tone)))
        attribute = f' class="{classes}"' if classes else ""
        detail = f"<small>{_text(cell.detail)}</small>" if cell.detail else ""
        cells.append(f"<{tag}{attribute}>{_text(cell.text)}{detail}</{tag}>")
    return f"<tr>{''.join(cells)}</tr>"


def _html(block: Block) -> str:
    match block:
        case Heading(text, level, badge):
            mark = f' <span class="badge {badge.tone}">{_text(badge.text)}</span>' if badge else ""
            return f"<h{level}>{_text(text)}{mark}</h{level}>"
        case Paragraph(text, is_aside):
            return f'<p class="aside">{_text(text)}</p>' if is_aside else f"<p>{_text(text)}</p>"
        case Banner(word, sentences):
            lines = "".join(f"<p>{_text(sentence)}</p>" for sentence in sentences)
            return f'<div class="banner {word.tone}"><b>{_text(word.text)}</b>{lines}</div>'
        case Bullets(items):
            return "<ul>\n" + "".join(f"<li>{_text(item)}</li>\n" for item in items) + "</ul>"
        case Table(headings, groups, right):
            head = f"<table><thead>{_html_row(headings, 'th', right)}</thead>" if headings else '<table class="bare">'
            bodies = ("\n".join(_html_row(row, "td", right) for row in rows) for rows in groups)
            return f'<div class="scroll">{head}\n' + "".join(f"<tbody>{b}</tbody>\n" for b in bodies) + "</table></div>"
        case Verbatim(text):
            return f"<pre>{escape(_lines(text))}</pre>"
    caption = _text(block.caption)
    return f'<figure><img alt="{caption}" src="{block.uri("svg")}"><figcaption>{caption}</figcaption></figure>'


def as_html(document: Document) -> str:
    head = [
        '<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(document.title)}</title>",
        f"<style>{_STYLE}</style>",
    ]
    body = [f"<h1>{_text(document.title)}</h1>", *map(_html, document.blocks)]
    lines = ["<!DOCTYPE html>", '<html lang="en">', "<head>", *head, "</head>", "<body>", *body, "</body>", "</html>"]
    return "\n".join(lines) + "\n"


def _marked(text: str) -> str:
    """Escape whatever Markdown, or GitHub's links and emoji, would act on. An underscore within a word is harmless."""
    text = escape(printable(text), quote=False).strip()
    text = re.sub(r"[\\`*\[\]#$|~]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.|@", r"\\\g<0>", text)
    return re.sub(r"^(?:[-+=](?!\d)|\d+[.)](?=\s|$))", lambda mark: f"{mark[0][:-1]}\\{mark[0][-1]}", text)


def _markdown_cell(cell: Cell) -> str:
    text = (
        f"**{_marked(cell.text)}**" if cell.tone in ("bad", "caution", "strong") and cell.text else _marked(cell.text)
    )
    return f"{text} ({_marked(cell.detail)})" if cell.detail else text


def _markdown(block: Heading | Paragraph | Banner | Bullets | Table | Verbatim) -> str:
    match block:
        case Heading(text, level, badge):
            return f"{'#' * level} {_marked(text)}" + (f": {_marked(badge.text)}" if badge else "")
        case Paragraph(text):
            return _marked(text)
        case Banner(word, sentences):
            return f"> **{_marked(word.text)}.** {_marked(' '.join(sentences))}"
        case Bullets(items):
            return "\n".join(f"- {_marked(item)}" for item in items)
        case Table(headings, groups, right):
            rows = [headings or ("", ""), *(row for rows in groups for row in rows)]
            lines = [f"| {' | '.join(_markdown_cell(_cell(cell)) for cell in row)} |" for row in rows]
            rule = "".join("|--:" if column in right else "|---" for column in range(len(rows[0]))) + "|"
            return "\n".join([lines[0], rule, *lines[1:]])
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", block.text))])
    return f"{fence}\n{_lines(block.text)}\n{fence}"


def as_markdown(document: Document, pictures: bool = True) -> str:
    """The pictures are embedded at the foot of the text, where they do not get in the way of reading its source."""
    blocks, sources = [f"# {_marked(document.title)}"], list[str]()
    for block in document.blocks:
        if not isinstance(block, Picture):
            blocks.append(_markdown(block))
        elif pictures:
            sources.append(f"[figure-{len(sources) + 1}]: {block.uri('png')}")
            blocks += [f"![Figure {len(sources)}][figure-{len(sources)}]", _marked(block.caption)]
    return "\n\n".join([*blocks, *sources]) + "\n"
