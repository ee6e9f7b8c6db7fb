"""Exact derivatives of a graph, as further nodes of it.

This is the forward mode of algorithmic differentiation (Griewank and Walther, Evaluating Derivatives, 2008, ch. 3).
The chain rule is applied to one node at a time, so the work grows only with the size of the graph. Computer algebra,
which expands the whole expression, can take minutes, and loading it takes longer than a query.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from stabcalc.expr.graph import ONE, ZERO, Node, Operand, apply, ordered, total

Matrix = tuple[tuple[Node, ...], ...]

# The derivative of f = operation(a, b) by each of its operands.
_PARTIALS: dict[str, tuple[Callable[[Node, Node, Node], Operand], ...]] = {
    "+": (lambda f, a, b: 1, lambda f, a, b: 1),
    "-": (lambda f, a, b: 1, lambda f, a, b: -1),
    "*": (lambda f, a, b: b, lambda f, a, b: a),
    "/": (lambda f, a, b: 1 / b, lambda f, a, b: -f / b),
    "^": (lambda f, a, b: b * a ** (b - 1), lambda f, a, b: f * apply("log", a)),
    "negate": (lambda f, a, b: -1,),
    "abs": (lambda f, a, b: a / f,),  # 0/0 at the kink, where there is indeed no derivative
    "hypot": (lambda f, a, b: a / f, lambda f, a, b: b / f),
    "sqrt": (lambda f, a, b: 0.5 / f,),
    "exp": (lambda f, a, b: f,),
    "log": (lambda f, a, b: 1 / a,),
    "log2": (lambda f, a, b: 1 / (a * math.log(2)),),
    "log10": (lambda f, a, b: 1 / (a * math.log(10)),),
    "sin": (lambda f, a, b: apply("cos", a),),
    "cos": (lambda f, a, b: -apply("sin", a),),
    "tan": (lambda f, a, b: 1 + f * f,),
    "asin": (lambda f, a, b: 1 / apply("sqrt", (1 - a) * (1 + a)),),
    "acos": (lambda f, a, b: -1 / apply("sqrt", (1 - a) * (1 + a)),),
    "atan": (lambda f, a, b: 1 / (1 + a * a),),
    "atan2": (lambda f, a, b: b / (a * a + b * b), lambda f, a, b: -a / (a * a + b * b)),
    "sinh": (lambda f, a, b: apply("cosh", a),),
    "cosh": (lambda f, a, b: apply("sinh", a),),
    "tanh": (lambda f, a, b: 1 - f * f,),
    "asinh": (lambda f, a, b: 1 / apply("hypot", a, 1),),
    "acosh": (lambda f, a, b: 1 / apply("sqrt", (a - 1) * (a + 1)),),
    "atanh": (lambda f, a, b: 1 / ((1 - a) * (1 + a)),),
}


def _chain_rule(node: Node, inner: Sequence[Node]) -> Node:
    """df = Σ (∂f/∂a) da over the operands a, given each da."""
    if node.operation == "where":
        return apply("where", node.operands[0], *inner[1:])
    if node.operation in ("+", "-", "negate"):
        return apply(node.operation, *inner)
    a, b = node.operands[0], node.operands[-1]
    partials = zip(_PARTIALS[node.operation], inner, strict=True)
    return total(partial(node, a, b) * change for partial, change in partials if change is not ZERO)


def derivative(expression: Node, variable: Node) -> Node:
    """The partial derivative by a symbol. Every node remembers its own, so none is found twice."""
    name = variable.name
    for node in ordered([expression], lambda node: name in node.symbols and name not in node.derivatives):
        inner = [operand.derivatives.get(name, ZERO) for operand in node.operands]
        node.derivatives[name] = _chain_rule(node, inner) if inner else ONE
    return expression.derivatives.get(name, ZERO)


def along(expressions: Iterable[Node], rates: Mapping[Node, Node]) -> tuple[Node, ...]:
    """The rate of change of each expression when the symbols change at these `rates`: the Lie derivative."""
    expressions, names, changes = list(expressions), {each.name for each in rates}, dict(rates)
    for node in ordered(expressions, lambda node: bool(node.operands) and not names.isdisjoint(node.symbols)):
        changes[node] = _chain_rule(node, [changes.get(operand, ZERO) for operand in node.operands])
    return tuple(changes.get(expression, ZERO) for expression in expressions)


def gradient(expression: Node, variables: Iterable[Node]) -> tuple[Node, ...]:
    return tuple(derivative(expression, variable) for variable in variables)


def jacobian(expressions: Iterable[Node], variables: Sequence[Node]) -> Matrix:
    """A row for each expression, and a column for each variable."""
    return tuple(gradient(expression, variables) for expression in expressions)


def hessian(expression: Node, variables: Sequence[Node]) -> Matrix:
    """The second derivatives. Each pair across the diagonal is one node, so the matrix is exactly symmetric."""
    first, span = gradient(expression, variables), range(len(variables))
    return tuple(tuple(derivative(first[min(i, j)], variables[max(i, j)]) for j in span) for i in span)
