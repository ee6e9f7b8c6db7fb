"""A file's constant matrices, and their values over a batch of designs."""

from dataclasses import dataclass, field

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.instance import evaluator
from stabcalc.dynamics.lagrangian import rate_of
from stabcalc.dynamics.stability import Stability
from stabcalc.expr.graph import Node, other_symbols, symbol
from stabcalc.inputs.matrices import MatrixSum
from stabcalc.inputs.values import Values
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.inexact import Inexact
from stabcalc.numerics.tolerances import ROUNDING


@dataclass(frozen=True)
class ConstantMatrices:
    signature: tuple[object, ...]
    matrices: dict[str, MatrixSum] = field(compare=False)
    in_seconds: bool

    @property
    def states(self) -> tuple[Node, ...]:
        return states_of(self.matrices)


class Coefficients(Struct, frozen=True):
    """The values of the constants and of the varied entries, from which the matrices follow."""

    parameters: dict[str, Array]
    batch: Array  # has the batch's shape, even where there are no constants


LinearCase = Case[Coefficients, Stability]


def states_of(matrices: dict[str, MatrixSum]) -> tuple[Node, ...]:
    """Name the states: x1, x2 and so on for a state matrix, or else q1, q2 and so on and then their rates."""
    size = next(iter(matrices.values())).size
    names = tuple(symbol(f"{'x' if 'state' in matrices else 'q'}{i + 1}") for i in range(size))
    return names if "state" in matrices else (*names, *map(rate_of, names))


def _evaluated(matrix: MatrixSum, coefficients: Coefficients) -> Inexact:
    """Return a matrix over the batch, with the sizes of the terms of each entry."""
    batch, size = coefficients.batch.shape, matrix.size
    [values], [sizes] = evaluator((), matrix.expressions).with_terms(np.empty((*batch, 0)), coefficients.parameters)
    total, start = np.zeros((2, *batch, size, size)), 0
    for term in matrix.terms:
        numbers, end = np.frombuffer(term.numbers).reshape(size, size), start + 1 + len(term.formulas)
        rows, columns = ([each[axis] for each in term.formulas] for axis in range(2))
        for into, fixed, computed in zip(total, (numbers, np.abs(numbers)), (values, sizes), strict=True):
            into += computed[..., start, None, None] * fixed
            into[..., rows, columns] += computed[..., start, None] * computed[..., start + 1 : end]
        start = end
    return Inexact(total[0], total[1], ROUNDING * total[1])


def evaluated(stated: ConstantMatrices, coefficients: Coefficients) -> dict[str, Inexact]:
    matrices = {key: _evaluated(matrix, coefficients) for key, matrix in stated.matrices.items()}
    return matrices if "state" in matrices else {"damping": matrices["mass"].map(np.zeros_like)} | matrices


def read(stated: ConstantMatrices, values: Values) -> Coefficients:
    used = other_symbols([node for each in stated.matrices.values() for node in each.expressions], ())
    return Coefficients({each.name: values[each.name] for each in used}, np.zeros(values.size))
