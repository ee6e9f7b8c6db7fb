"""A formula with its constants, and its first two derivatives at any points."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from msgspec import Struct

from stabcalc.expr.derivatives import gradient, hessian
from stabcalc.expr.evaluation import Evaluator
from stabcalc.expr.graph import symbol
from stabcalc.inputs.formula import Formula, constant
from stabcalc.numerics.arrays import Array, Numbers, stack


@lru_cache(maxsize=256)
def jet_of(formula: Formula, order: int) -> Evaluator:
    """Return the formula's value, gradient and Hessian, up to this order."""
    variables, value = [symbol(name) for name in formula.variables], formula.node
    return Evaluator(variables, *(value, gradient(value, variables), hessian(value, variables))[: order + 1])


class Function(Struct, frozen=True):
    formula: Formula
    constants: tuple[Array, ...]  # over the batch

    @property
    def parameters(self) -> dict[str, Array]:
        """Return the constants, by the names of their symbols in the formula's graph."""
        return {constant(name).name: value for name, value in zip(self.formula.constants, self.constants, strict=True)}

    def bound(self, order: int) -> Callable[..., list[float]]:
        """Return one design's function from a point to the value, gradient and Hessian's rows, up to `order`."""
        return jet_of(self.formula, order).bound(self.parameters)

    def jet(self, *point: Numbers) -> tuple[Array, Array, Array]:
        """Return the value, gradient and Hessian. The coordinates have the batch axes first, and may have more."""
        value, first, second = jet_of(self.formula, 2)(stack(*point).astype(np.float64, copy=False), self.parameters)
        return value, first, second
