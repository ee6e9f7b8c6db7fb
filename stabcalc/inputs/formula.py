"""A user's formula, parsed into an expression graph. The text is never evaluated as code."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

from stabcalc.errors import InputError, excerpt
from stabcalc.expr.graph import FUNCTIONS, NUMBER, ONE, Node, apply, number, symbol
from stabcalc.inputs.units import plain

MAX_LENGTH = 2000
MAX_OPERATIONS = 300
MAX_NESTING = 40

_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_SYNONYMS = {"ln": "log", **{"arc" + name[1:]: name for name in FUNCTIONS if name[0] == "a" and name != "abs"}}
_TOKEN = re.compile(r"\s*(?:((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)|([^\W\d]\w*)|(\*\*|\S))")


@dataclass(frozen=True)
class Formula:
    text: str
    variables: tuple[str, ...]
    constants: tuple[str, ...]  # those that it uses
    node: Node = field(compare=False)


def constant(name: str) -> Node:
    """The symbol of one of a file's constants. It has the name of its key, so no variable can clash with it."""
    return symbol(f"constants.{name}")


class _Parser:
    def __init__(self, text: str, names: Mapping[str, Node]) -> None:
        self.names = names
        self.tokens = [(m.lastindex, m[m.lastindex or 0], m.start(m.lastindex or 0)) for m in _TOKEN.finditer(text)]
        self.tokens.append((None, "", len(text)))
        self.at = 0
        self.operations = 0
        self.used: set[str] = set()

    def error(self, cause: str, token: int, hint: str = "") -> InputError:
        return InputError(f"{cause} at character {self.tokens[token][2] + 1}", hint=hint)

    def unexpected(self) -> InputError:
        word = self.tokens[self.at][1]
        hint = "A formula holds numbers, names, + - * / ^ and brackets. Write every product with *."
        return self.error(f"unexpected {excerpt(word)}" if word else "the formula ends too soon", self.at, hint)

    def take(self, *symbols: str) -> str:
        kind, word, _ = self.tokens[self.at]
        if kind == 3 and word in symbols:
            self.at += 1
            return word
        return ""

    def step(self, operation: str, operands: tuple[Node, ...], token: int) -> Node:
        node = apply(operation, *operands)
        self.operations += node.operation != NUMBER
        if self.operations > MAX_OPERATIONS:
            raise InputError(f"the formula has more than the limit of {MAX_OPERATIONS} operations")
        if not math.isfinite(node.value):
            raise self.error(f"no finite real number comes from {excerpt(operation)}", token)
        return node

    def chain(self, symbols: tuple[str, ...], operand: Callable[[], Node]) -> Node:
        left = operand()
        while sign := self.take(*symbols):
            token = self.at - 1
            left = self.step(sign, (left, operand()), token)
        return left

    def sum(self, depth: int) -> Node:
        return self.chain(("+", "-"), lambda: self.chain(("*", "/"), lambda: self.power(depth)))

    def power(self, depth: int) -> Node:
        token = self.at
        if depth > MAX_NESTING:
            raise self.error(f"the formula is nested deeper than the limit of {MAX_NESTING}", token)
        if sign := self.take("+", "-"):
            operand = self.power(depth + 1)
            return operand if sign == "+" else self.step("negate", (operand,), token)
        base = self.atom(depth)
        token = self.at
        return self.step("^", (base, self.power(depth + 1)), token) if self.take("^", "**") else base

    def bracketed(self, depth: int, count: int) -> tuple[Node, ...]:
        operands = [self.sum(depth + 1)]
        while len(operands) < count and self.take(","):
            operands.append(self.sum(depth + 1))
        if len(operands) < count or not self.take(")"):
            raise self.unexpected()
        return tuple(operands)

    def atom(self, depth: int) -> Node:
        token = self.at
        kind, word, _ = self.tokens[token]
        if self.take("("):
            return self.bracketed(depth, 1)[0]
        if kind not in (1, 2):
            raise self.unexpected()
        self.at += 1
        if kind == 1:
            if not math.isfinite(value := float(word.lower().replace("d", "e"))):
                raise self.error(f"{excerpt(word)} is too large", token)
            return number(value)
        function = _SYNONYMS.get(word, word)
        if function in FUNCTIONS and self.take("("):
            return self.step(function, self.bracketed(depth, 2 if function in ("atan2", "hypot") else 1), token)
        if word in _RECIPROCALS and self.take("("):
            return self.step("/", (ONE, self.step(_RECIPROCALS[word], self.bracketed(depth, 1), token)), token)
        if word == "pow" and self.take("("):
            return self.step("^", self.bracketed(depth, 2), token)
        if word in self.names:
            self.used.add(word)
            return self.names[word]
        if word in ("pi", "π"):
            return number(math.pi)
        if self.take("("):
            raise self.error(f"unknown function {excerpt(word)}", token, f"The functions are {', '.join(FUNCTIONS)}.")
        near = get_close_matches(word, self.names, 1)
        hint = f"Did you mean {near[0]}?" if near else f"Add it to `constants`, or use {', '.join(self.names)}."
        raise self.error(f"unknown name {excerpt(word)}", token, hint)


def parse(text: str, variables: tuple[str, ...], constants: Collection[str]) -> Formula:
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula is longer than the limit of {MAX_LENGTH} characters")
    names = {name: symbol(name) for name in variables} | {name: constant(name) for name in constants}
    parser = _Parser(re.sub("[×·⋅]", "*", plain(text)), names)
    result = parser.sum(0)
    if parser.tokens[parser.at][0] is not None:
        raise parser.unexpected()
    return Formula(text, variables, tuple(sorted(parser.used - set(variables))), result)
