"""Elementary functions of nodes, arrays and floats alike, so that one formula can be both traced and evaluated."""

from collections.abc import Callable
from typing import TypeVar, cast

from stabcalc.expr.graph import Node, apply

N = TypeVar("N")  # a Node, an array or a float


def _call(name: str, *operands: N | float) -> N:
    if any(isinstance(operand, Node) for operand in operands):
        return cast("N", apply(name, *cast("tuple[Node, ...]", operands)))
    from stabcalc.expr.program import ON_ARRAYS  # loads numpy

    return cast("N", ON_ARRAYS[name](*operands))


def _unary(name: str) -> Callable[[N], N]:
    return lambda x: _call(name, x)


sqrt, exp, log = _unary("sqrt"), _unary("exp"), _unary("log")
sin, cos, tan = _unary("sin"), _unary("cos"), _unary("tan")
asin, acos, tanh = _unary("asin"), _unary("acos"), _unary("tanh")


def atan2(y: N, x: N) -> N:
    return _call("atan2", y, x)


def where(test: N, if_positive: N | float, otherwise: N | float) -> N:
    """A choice by the sign of `test`. Its derivatives are those of the expression that is chosen."""
    return _call("where", test, if_positive, otherwise)
