"""A user's formula, parsed into an expression graph. The text is never evaluated as code."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from stabcalc.errors import InputError, excerpt
from stabcalc.expr.graph import FUNCTIONS, ONE, Node, apply, number, ordered, symbol
from stabcalc.inputs import numbers
from stabcalc.inputs.units import plain

MAX_LENGTH = 20_000
MAX_OPERATIONS = 5000  # different ones, with those of the definitions that it uses
MAX_EXPANDED = 1_000_000  # operations, if each definition were written out wherever it is used
MAX_NESTING = 40
QUOTE_HINT = "Between [] or {}, put a formula that has a comma in quotes."

_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan", "sech": "cosh", "csch": "sinh", "coth": "tanh"}
_SYNONYMS = {"ln": "log", **{"arc" + name[1:]: name for name in FUNCTIONS if name[0] == "a" and name != "abs"}}
_OF_TWO = ("atan2", "hypot", "min", "max", "pow")
_PRIMES = str.maketrans({"′": "'", "’": "'", "″": "''"})
_CONSTANT = "constants."
_TOKEN = re.compile(r"\s*(?:((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)|([^\W\d]\w*)|(\*\*|\S))")


@dataclass(frozen=True)
class Formula:
    text: str
    variables: tuple[str, ...]
    constants: tuple[str, ...]  # those that it uses
    node: Node


def constant(name: str) -> Node:
    """Return the symbol of one of a file's constants. It has the name of its key, so no variable can clash with it."""
    return symbol(_CONSTANT + name)


def is_number(text: str) -> bool:
    """Return whether a text that might be a formula is a number, with or without something that could be a unit."""
    try:
        numbers.split(text)
    except InputError:
        return False
    return True


def is_bare(text: str) -> bool:
    """Return whether the text is a number and nothing more."""
    return is_number(text) and not numbers.split(text)[1]


def variables_in(node: Node) -> list[str]:
    """Return the names of an expression's symbols, apart from the constants."""
    return sorted(name for name in node.symbols if not name.startswith(_CONSTANT))


def primed(name: str) -> str:
    """Return the name of a rate with primes: x_dot becomes x', and x_ddot becomes x''."""
    name = name.translate(_PRIMES).replace(" ", "")
    return re.sub(r"(?<=.)(?:_dot_dot|_ddot|_dot)(?='*$)", lambda end: "'" if end[0] == "_dot" else "''", name)


def _rate(node: Node) -> Node:
    """Return the total derivative by the time, in terms of the rates of the variables."""
    from stabcalc.dynamics.lagrangian import TIME, rate_of  # few files have rates, and each import slows a query
    from stabcalc.expr.derivatives import along

    variables = map(symbol, variables_in(node))
    return along([node], {each: ONE if each is TIME else rate_of(each) for each in variables})[0]


def _sign(node: Node) -> Node:
    """Return the sign function. That of a state is x/|x|, which rightly has no derivative at zero."""
    if not (variables := variables_in(node)):
        return apply("where", node, 1, apply("where", -node, -1, 0))
    return apply("where", node, 1, -1) if variables == ["t"] else node / abs(node)


# Functions that the graph does not have, in terms of those that it has.
_COMPOSED: dict[str, Callable[..., Node]] = {
    "sign": _sign,
    "min": lambda a, b: (a + b - abs(a - b)) / 2,
    "max": lambda a, b: (a + b + abs(a - b)) / 2,
}


def _check_size(node: Node) -> None:
    sizes: dict[Node, int] = {}
    for each in ordered([node]):
        sizes[each] = min(bool(each.operands) + sum(sizes[operand] for operand in each.operands), MAX_EXPANDED + 1)
    if sum(size > 0 for size in sizes.values()) > MAX_OPERATIONS:
        raise InputError(f"the formula has more than the limit of {MAX_OPERATIONS:,} operations")
    if sizes[node] > MAX_EXPANDED:
        raise InputError(f"with its definitions written out, it would pass the limit of {MAX_EXPANDED:,} operations")


class _Parser:
    def __init__(self, text: str, names: Mapping[str, Node], rates: bool, later: Collection[str]) -> None:
        self.names, self.rates, self.later = names, rates, later
        self.tokens = [(m.lastindex, m[m.lastindex or 0], m.start(m.lastindex or 0)) for m in _TOKEN.finditer(text)]
        self.tokens.append((None, "", len(text)))
        self.at = 0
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

    def with_primes(self, node: Node, count: int = 0) -> Node:
        """Return the rate of an expression, once for each prime that follows it."""
        token = self.at - 1
        while self.rates and self.take("'"):
            count += 1
        if count > 2:
            raise self.error("there is a derivative above the second", token)
        if count and not variables_in(node):
            raise self.error("a constant has no rate,", token)
        for _ in range(count):
            _check_size(node)
            node = _rate(node)
        return node

    def atom(self, depth: int) -> Node:
        token = self.at
        kind, word, _ = self.tokens[token]
        if self.take("("):
            return self.with_primes(self.bracketed(depth, 1)[0])
        if kind not in (1, 2):
            raise self.unexpected()
        self.at += 1
        if kind == 1:
            if not math.isfinite(value := float(word.lower().replace("d", "e"))):
                raise self.error(f"{excerpt(word)} is too large", token)
            return number(value)
        function = _SYNONYMS.get(word, word)
        if function in FUNCTIONS and self.take("("):
            return self.step(function, self.bracketed(depth, 1 + (function in _OF_TWO)), token)
        if word in _COMPOSED and self.take("("):
            return _COMPOSED[word](*self.bracketed(depth, 1 + (word in _OF_TWO)))
        if word in _RECIPROCALS and self.take("("):
            return self.step("/", (ONE, self.step(_RECIPROCALS[word], self.bracketed(depth, 1), token)), token)
        if word == "pow" and self.take("("):
            return self.step("^", self.bracketed(depth, 2), token)
        if word in self.names:
            self.used.add(word)
            return self.with_primes(self.names[word])
        if self.rates and (stem := primed(word).rstrip("'")) in self.names:
            return self.with_primes(self.names[stem], primed(word).count("'"))
        if word in ("pi", "π"):
            return number(math.pi)
        if self.take("("):
            raise self.error(
                f"unknown function {excerpt(word)}", token, f"The functions are {', '.join([*FUNCTIONS, *_COMPOSED])}."
            )
        if word in self.later:
            hint = "A definition may use only those that stand before it."
            raise self.error(f"{excerpt(word)} is used before it is defined,", token, hint)
        near = get_close_matches(word, self.names, 1)
        hint = (
            f"Did you mean {near[0]}?"
            if near
            else f"Add it to `constants`, or use {', '.join(list(self.names)[:30]) or 'a number'}."
        )
        raise self.error(f"unknown name {excerpt(word)}", token, hint)


def parse(
    text: str,
    variables: tuple[str, ...],
    constants: Collection[str],
    definitions: Mapping[str, Node] | None = None,
    *,
    rates: bool = False,
    later: Collection[str] = (),
) -> Formula:
    """Parse a formula by recursive descent.

    With `rates`, x' and x_dot stand for the rate of x. `later` names the definitions that may not be used yet.
    """
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula is longer than the limit of {MAX_LENGTH:,} characters")
    names = {name: symbol(name) for name in variables} | {name: constant(name) for name in constants}
    spelt = re.sub("[×·⋅]", "*", plain(text)).translate(_PRIMES)
    parser = _Parser(spelt, names | dict(definitions or {}), rates, later)
    node = parser.sum(0)
    if parser.tokens[parser.at][0] is not None:
        raise parser.unexpected()
    _check_size(node)
    inherited = {name.removeprefix(_CONSTANT) for name in node.symbols if name.startswith(_CONSTANT)}
    return Formula(text, variables, tuple(sorted(inherited | parser.used.intersection(constants))), node)


def pure_number(text: str) -> float:
    """Evaluate a constant that is written as a formula with no names, such as 2*pi or sqrt(3)/2."""
    try:
        return numbers.read(repr(parse(text, (), ()).node.value), "")
    except InputError:
        try:
            return numbers.read(text, "")  # which explains what a number may be
        except InputError as error:
            if re.search(r"[^\W\d]\w* ?[-+*/^]|[*/^] ?[^\W\d]", text[:200]):
                error.hint = "A constant cannot use other names. Put such a formula under `define`."
            raise
