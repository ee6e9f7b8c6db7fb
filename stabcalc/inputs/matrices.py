"""A square matrix of numbers and formulas, written as rows, pasted from another program, or given as a sum."""

import re
from array import array
from collections.abc import Callable, Collection
from dataclasses import dataclass

from stabcalc.errors import InputError, about, excerpt
from stabcalc.expr import graph
from stabcalc.inputs import keys as k
from stabcalc.inputs import numbers, units
from stabcalc.inputs.formula import QUOTE_HINT, Formula, is_bare
from stabcalc.inputs.tree import Node

ENTRY = k.Number("an entry of the matrix", unit=units.ANY)
MOST_TERMS = 20

_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)
_WRAPPER = re.compile(r"\A\s*(?:\w+\s*=\s*)?(?:(?:np\.|numpy\.)?(?:array|matrix)\((.*)\)|(.*?));?\s*\Z", re.DOTALL)


@dataclass(frozen=True)
class Term:
    """A factor times a matrix. The matrix is its numbers plus a few formulas, so that a large one stays cheap."""

    factor: graph.Node
    numbers: bytes  # doubles, row by row, with zero in the place of a formula
    formulas: tuple[tuple[int, int, graph.Node], ...]  # each with its row and column


@dataclass(frozen=True)
class MatrixSum:
    size: int
    terms: tuple[Term, ...]
    constants: tuple[str, ...]  # those that it uses

    @property
    def expressions(self) -> tuple[graph.Node, ...]:
        """Return each term's factor, followed by its formulas."""
        return tuple(node for term in self.terms for node in (term.factor, *(each[2] for each in term.formulas)))

    def as_graph(self) -> tuple[tuple[graph.Node, ...], ...]:
        """Return the whole matrix, as rows of expressions."""
        entries = [graph.ZERO] * self.size**2
        for term in self.terms:
            own: list[graph.Operand] = list(array("d", term.numbers))
            for i, j, node in term.formulas:
                own[i * self.size + j] = node
            entries = [before + term.factor * entry for before, entry in zip(entries, own, strict=True)]
        return tuple(tuple(entries[i : i + self.size]) for i in range(0, len(entries), self.size))


def _split(line: str) -> list[str]:
    """Return the entries of one pasted row. Commas or tabs separate them if it has any, and otherwise spaces do."""
    if re.search(r"\d,\d", line) and re.search(r"\d\s+[-+]?\d", line):
        raise InputError(f"{excerpt(line)} is ambiguous: it may hold decimal commas", hint=numbers.COMMA_HINT)
    entries, depth = [""], 0
    separator = "," if "," in re.sub(r"\([^()]*\)", "", line) else "\t" if "\t" in line.strip() else " "
    for piece in re.split(f"([(){separator}])", line.strip().rstrip(",")):
        depth += (piece == "(") - (piece == ")")
        if piece == separator and not depth:
            entries.append("")
        else:
            entries[-1] += piece
    return [each.strip() for each in entries if each.strip() or separator != " "]


def _pasted(text: str, line: int) -> list[list[Node]]:
    """Split the text of a matrix into rows, as MATLAB, numpy or a spreadsheet prints them."""
    wrapped = _WRAPPER.match(text)
    text = (wrapped[1] or wrapped[2] or "") if wrapped else text
    if nested := text.count("[") > 1:  # each row has its own brackets, and may run over several lines
        text = text.replace("\n", " ")
    rows = re.split(r"\][\s,]*\[" if nested else r"[;\n]", text.strip().strip("[] \n"))
    return [[Node(entry, line) for entry in _split(row)] for row in rows if row.strip()]


def rows_of(node: Node) -> list[list[Node]]:
    """Return the entries of a matrix, in whichever form it is written. One entry alone is a matrix of one row."""
    value = node.value
    if isinstance(value, str):
        text = node.source or value
        return _pasted(text, node.line) if re.search(r"[\[;\n]", text.strip()) else [[node]]
    if not isinstance(value, list) or not value:
        raise InputError("must be a list of rows, such as [[2, 0], [0, 1]]")
    if ";" in node.source:  # MATLAB's rows, which YAML has taken for one list
        return _pasted(node.source, node.line)
    if len(value) == 1 and isinstance(value[0].value, str):
        return _pasted(node.source, node.line) if "\n" in node.source else [value]
    return [
        row.value if isinstance(row.value, list) else [Node(each, row.line) for each in _split(str(row.value))]
        for row in value
    ]


class _Reader:
    def __init__(self, key: k.Matrix, parse: Callable[[str], Formula | None], varied: Collection[str]) -> None:
        self.key, self.parse, self.varied = key, parse, varied
        self.size = 0
        self.constants: set[str] = set()
        self.nominal: dict[str, float] = {}
        self.typed: dict[str, str] = {}

    def entry(self, node: Node, path: str) -> float | graph.Node:
        text = node.value
        if not isinstance(text, str) or not text:
            raise InputError("must be a number or a formula")
        if text[0] == "\0":  # a study supplies it
            return float("nan")
        if not is_bare(text) and (formula := self.parse(text)):
            self.constants.update(formula.constants)
            return formula.node if formula.node.symbols else formula.node.value
        value = numbers.read(text, ENTRY.unit)
        if unit := numbers.split(text)[1]:
            self.typed[path] = unit
        return value

    def check_shape(self, rows: list[list[Node]]) -> None:
        if not rows:
            raise InputError("has no entries")
        if len(rows) > self.key.most:
            raise InputError(f"has {len(rows):,} rows, more than the limit of {self.key.most}")
        for i, row in enumerate(rows):
            if len(row) != len(rows):
                broken = any(str(each.value).count("(") != str(each.value).count(")") for each in row)
                cause = f"must be square, but has {len(rows)} rows, and row {i} (counted from 0) has {len(row)} entries"
                raise InputError(cause, hint=QUOTE_HINT if broken else "Write it like [[2, 0], [0, 1]].")
        if self.size not in (0, len(rows)):
            raise InputError(f"has {len(rows)} rows, and the term before it has {self.size}")
        self.size = len(rows)

    def term(self, factor: graph.Node, node: Node, path: str) -> Term:
        self.check_shape(rows := rows_of(node))
        values, formulas = array("d"), []
        for i, row in enumerate(rows):
            for j, each in enumerate(row):
                place, text = f"{path}.{i}.{j}", each.value
                value: float | graph.Node
                if isinstance(text, str) and len(text) < 40 and _PLAIN.fullmatch(text):
                    value = float(text)
                else:
                    with about(place, each.line):
                        value = self.entry(each, place)
                if place in self.varied:
                    self.nominal[place] = value if isinstance(value, float) else float("nan")
                    value = graph.symbol(place)
                if isinstance(value, graph.Node):
                    formulas.append((i, j, value))
                values.append(value if isinstance(value, float) else 0.0)
        return Term(factor, values.tobytes(), tuple(formulas))


def read(
    node: Node, key: k.Matrix, path: str, parse: Callable[[str], Formula | None], varied: Collection[str]
) -> tuple[MatrixSum, dict[str, float], dict[str, str]]:
    """Return the matrix, the file's values of the entries that a study varies, and the units of those that have one."""
    reader = _Reader(key, parse, varied)
    if not isinstance(node.value, dict):
        terms = [reader.term(graph.ONE, node, path)]
    elif not 0 < len(node.value) <= MOST_TERMS:
        raise InputError(f"is a sum, and must have 1 to {MOST_TERMS} terms")
    else:
        terms = []
        for factor, rows in node.value.items():
            with about(f"{path}.{factor[:60]}", rows.line):
                place = f"{path}.{factor}"
                terms.append(reader.term(graph.as_node(reader.entry(Node(factor), place)), rows, place))
    return MatrixSum(reader.size, tuple(terms), tuple(sorted(reader.constants))), reader.nominal, reader.typed
