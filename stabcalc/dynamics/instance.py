"""A System with numbers for its parameters, over a batch of designs."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.lagrangian import TIME
from stabcalc.dynamics.system import System
from stabcalc.expr.evaluation import Evaluator, Tensor
from stabcalc.expr.graph import ZERO, Node, Operand, as_node
from stabcalc.numerics.arrays import Array, Numbers

evaluator: Callable[..., Evaluator] = lru_cache(maxsize=256)(Evaluator)  # takes tuples, and compiles each once


class Instance(Struct, frozen=True):
    """Its arrays have one batch axis, or none for a single design."""

    system: System
    parameters: dict[str, Array]
    near: Array  # the state from which the search for a steady motion starts

    @classmethod
    def of(cls, system: System, parameters: dict[str, Array], batch: tuple[int, ...]) -> "Instance":
        """Start from the system's own first guess."""
        [near] = evaluator((), system.guess)(np.empty((*batch, 0)), parameters)
        return cls(system, parameters, near)

    def at(self, variables: tuple[Node, ...], point: Array, *tensors: Tensor) -> list[Array]:
        """The values of some tuples of expressions. `point` has the batch axis first, and the variables last."""
        return evaluator(variables, *tensors)(point, self.parameters)

    def with_terms(
        self, variables: tuple[Node, ...], point: Array, *tensors: Tensor
    ) -> tuple[list[Array], list[Array]]:
        """Those values, and the sum of the magnitudes of the terms of each entry."""
        return evaluator(variables, *tensors).with_terms(point, self.parameters)

    def constants(self, expressions: Sequence[Operand]) -> Array:
        """The values of expressions in the parameters alone, on a last axis."""
        return self.at((), self.near[..., :0], tuple(map(as_node, expressions)))[0]

    @property
    def scales(self) -> Array:
        """The stated size of each state, and zero where there is none."""
        return np.abs(self.constants([self.system.scales.get(state, ZERO) for state in self.system.states]))


def right_hand_side(system: System, parameters: dict[str, Numbers]) -> Callable[[float, list[float]], list[float]]:
    """f(t, x) of one design on plain floats, in the form that an integrator calls."""
    function = evaluator((TIME, *system.states), system.rates).bound(parameters)
    return lambda time, state: function(time, *state)
