"""Expressions as a directed acyclic graph. Arithmetic on nodes builds it, so a Python function can be traced.

Equal expressions are the same object (hash consing), so a common subexpression is differentiated and evaluated once.
This module loads no numpy, so a problem's declaration may import it.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from weakref import WeakValueDictionary

_CIRCULAR = ("sqrt", "exp", "log", "log2", "log10", "sin", "cos", "tan", "asin", "acos", "atan")
_HYPERBOLIC = ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh")
FUNCTIONS: dict[str, Callable[..., float]] = {name: getattr(math, name) for name in (*_CIRCULAR, *_HYPERBOLIC)}
FUNCTIONS |= {"abs": abs, "atan2": math.atan2, "hypot": math.hypot}
ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "truediv", "negate": "neg"}  # as `operator` names them
ON_FLOATS: dict[str, Callable[..., float]] = {symbol: getattr(operator, name) for symbol, name in ARITHMETIC.items()}
ON_FLOATS |= FUNCTIONS | {"^": math.pow, "where": lambda test, a, b: a if test > 0 else b}
SYMBOL, NUMBER = "symbol", "number"


class Node:
    """A number, a symbol, or an operation on other nodes. Make one with `number`, `symbol`, `apply` or an operator."""

    __slots__ = ("__weakref__", "derivatives", "name", "operands", "operation", "symbols", "value")

    def __init__(self, operation: str, operands: tuple["Node", ...] = (), name: str = "", value: float = 0.0) -> None:
        self.operation, self.operands, self.name, self.value = operation, operands, name, value
        self.derivatives: dict[str, Node] = {}  # those found so far, by the name of the variable
        self.symbols: frozenset[str] = frozenset([name] if name else [])  # the names of those that it depends on
        for operand in operands:
            if not operand.symbols <= self.symbols:
                self.symbols = operand.symbols if self.symbols <= operand.symbols else self.symbols | operand.symbols

    def __add__(self, other: "Operand") -> "Node":
        return apply("+", self, other)

    def __radd__(self, other: float) -> "Node":
        return apply("+", other, self)

    def __sub__(self, other: "Operand") -> "Node":
        return apply("-", self, other)

    def __rsub__(self, other: float) -> "Node":
        return apply("-", other, self)

    def __mul__(self, other: "Operand") -> "Node":
        return apply("*", self, other)

    def __rmul__(self, other: float) -> "Node":
        return apply("*", other, self)

    def __truediv__(self, other: "Operand") -> "Node":
        return apply("/", self, other)

    def __rtruediv__(self, other: float) -> "Node":
        return apply("/", other, self)

    def __pow__(self, other: "Operand") -> "Node":
        return apply("^", self, other)

    def __rpow__(self, other: float) -> "Node":
        return apply("^", other, self)

    def __neg__(self) -> "Node":
        return apply("negate", self)

    def __abs__(self) -> "Node":
        return apply("abs", self)

    def __bool__(self) -> bool:
        raise TypeError("a traced expression has no truth value; choose between expressions with `where`")

    def __repr__(self) -> str:
        return self.name or (f"<{self.operation} of {sorted(self.symbols)}>" if self.operands else repr(self.value))

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle the graph as a flat list, since it may be deeper than Python's recursion limit."""
        place = {node: i for i, node in enumerate(ordered([self]))}
        return _unpickled, ([(n.operation, n.name, n.value, [place[each] for each in n.operands]) for n in place],)


Operand = Node | float
_KNOWN: WeakValueDictionary[tuple[object, ...], Node] = WeakValueDictionary()


def _unpickled(steps: Sequence[tuple[str, str, float, list[int]]]) -> Node:
    nodes: list[Node] = []
    for operation, name, value, places in steps:
        leaf = symbol(name) if name else number(value)
        nodes.append(apply(operation, *(nodes[i] for i in places)) if places else leaf)
    return nodes[-1]


def symbol(name: str) -> Node:
    return _KNOWN.setdefault((SYMBOL, name), Node(SYMBOL, name=name))


def symbols(names: str) -> tuple[Node, ...]:
    """A symbol for each of these names, which are separated by spaces."""
    return tuple(map(symbol, names.split()))


def number(value: float) -> Node:
    value = float(value) + 0.0
    node = _KNOWN.get((NUMBER, value))
    return _KNOWN.setdefault((NUMBER, value), Node(NUMBER, value=value)) if node is None else node


def as_node(operand: Operand) -> Node:
    return operand if isinstance(operand, Node) else number(operand)


ZERO, ONE, _MINUS_ONE, _TWO = map(number, (0, 1, -1, 2))


def _simplified(operation: str, a: Node, b: Node) -> Node | None:
    """The result of an operation where an identity gives it, such as x + 0 = x."""
    match operation:
        case "+" if a is ZERO or b is ZERO:
            return a if b is ZERO else b
        case "-" if a is ZERO or b is ZERO or a is b:
            return a if b is ZERO else ZERO if a is b else -b
        case "*" if a is ZERO or b is ZERO:
            return ZERO
        case "*" if a is ONE or b is ONE:
            return a if b is ONE else b
        case "*" if a is _MINUS_ONE or b is _MINUS_ONE:
            return -a if b is _MINUS_ONE else -b
        case "/" if a is ZERO or b is ONE:
            return a
        case "^" if b is ZERO or b is ONE or b is _TWO:
            return ONE if b is ZERO else a if b is ONE else a * a
        case "negate" if a.operation == "negate":
            return a.operands[0]
    return None


def apply(operation: str, *arguments: Operand) -> Node:
    """An operation of ON_FLOATS. One on numbers alone is worked out, and gives NaN outside its domain."""
    operands = tuple(map(as_node, arguments))
    first, last = operands[0], operands[-1]
    if first.operation == NUMBER and operation == "where":
        return operands[1] if first.value > 0 else last
    if first.operation == last.operation == NUMBER:
        try:
            return number(ON_FLOATS[operation](*(operand.value for operand in operands)))
        except (ArithmeticError, ValueError):
            return number(math.nan)
    if operation == "where" and operands[1] is last:
        return last
    if (node := _simplified(operation, first, last)) is not None:
        return node
    key = (operation, *map(id, operands))  # the node keeps its operands alive, so their ids stay theirs
    if (node := _KNOWN.get(key)) is None:
        node = _KNOWN[key] = Node(operation, operands)
    return node


def total(terms: Iterable[Operand]) -> Node:
    """The sum of any number of terms."""
    return as_node(sum(terms, ZERO))


def ordered(ends: Iterable[Node], wanted: Callable[[Node], bool] | None = None) -> list[Node]:
    """These nodes and all that they depend on, each after its operands. The walk does not enter an unwanted node."""
    order: list[Node] = []
    seen: set[Node] = set()
    stack = [(node, False) for node in reversed(list(ends))]
    while stack:
        node, ready = stack.pop()
        if ready:
            order.append(node)
        elif node not in seen and (wanted is None or wanted(node)):
            seen.add(node)
            stack.append((node, True))
            stack += [(operand, False) for operand in reversed(node.operands)]
    return order


def other_symbols(nodes: Iterable[Node], known: Iterable[Node]) -> tuple[Node, ...]:
    """The symbols in these expressions, apart from the `known` ones, in alphabetical order."""
    names = frozenset[str]().union(*{node.symbols for node in nodes})
    return tuple(map(symbol, sorted(names - {each.name for each in known})))


def substituted(nodes: Iterable[Node], replacements: Mapping[Node, Operand]) -> tuple[Node, ...]:
    """These expressions with some symbols, or larger parts, replaced all at once."""
    nodes, names = list(nodes), {name for old in replacements for name in old.symbols}
    new = {old: as_node(value) for old, value in replacements.items()}
    for node in ordered(nodes, lambda n: bool(n.operands) and n not in new and not names.isdisjoint(n.symbols)):
        new[node] = apply(node.operation, *(new.get(operand, operand) for operand in node.operands))
    return tuple(new.get(node, node) for node in nodes)
