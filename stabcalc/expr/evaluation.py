"""Vectors and matrices of expressions, evaluated over a batch."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np

from stabcalc.expr import removable
from stabcalc.expr.graph import Node, other_symbols, substituted
from stabcalc.expr.program import ON_ARRAYS, Program, on_floats
from stabcalc.numerics.arrays import Array, Numbers, spread

Tensor = Node | Sequence["Tensor"]
_Sized = tuple[Array, Array]  # a value, and the sum of the magnitudes of its terms
_WITH_ZEROS = ("sin", "cos", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "log", "log2", "log10")
_ARGUMENT_SHARE = 0.01  # ROUNDING times this share of an argument is a few of its own roundings


def _sized(operation: str) -> Callable[..., _Sized]:
    """An operation that also adds up the terms that its result would have if every product were multiplied out."""
    plain = ON_ARRAYS[operation]

    def function(*operands: _Sized) -> _Sized:
        value = plain(*[operand[0] for operand in operands])
        # Near a zero of the function, as in sin(π), what is left is the rounding error of its argument.
        floor = _ARGUMENT_SHARE * np.minimum(operands[0][1], 100.0) if operation in _WITH_ZEROS else 0.0
        return value, np.maximum(np.abs(value), floor / np.abs(operands[0][0]) if "log" in operation else floor)

    def power(a: _Sized, b: _Sized) -> _Sized:
        return a[0] ** b[0], np.where(b[0] >= 1, a[1], np.abs(a[0])) ** b[0]

    special: dict[str, Callable[..., _Sized]] = {
        "+": lambda a, b: (a[0] + b[0], a[1] + b[1]),
        "-": lambda a, b: (a[0] - b[0], a[1] + b[1]),
        "*": lambda a, b: (a[0] * b[0], a[1] * b[1]),
        "/": lambda a, b: (a[0] / b[0], a[1] / np.abs(b[0])),
        "^": power,
        "abs": lambda a: (np.abs(a[0]), a[1]),
        "negate": lambda a: (-a[0], a[1]),
        "where": lambda test, a, b: (plain(test[0], a[0], b[0]), plain(test[0], a[1], b[1])),
    }
    return special.get(operation, function)


_WITH_TERMS = {operation: _sized(operation) for operation in ON_ARRAYS}


class Evaluator:
    """Some tensors of expressions, as functions of `variables` and of parameters, which are all the other symbols.

    Each tensor's own axes come last in its value. Where the graph meets 0/0, the limit in the variables is taken. A
    tensor gets a limit only where all before it are finite, so list a function before its derivatives.
    """

    def __init__(self, variables: Sequence[Node], *tensors: Tensor) -> None:
        arrays = [np.array(tensor, dtype=object) for tensor in tensors]
        self.variables, self.shapes = tuple(variables), [array.shape for array in arrays]
        self.groups: list[list[Node]] = [array.ravel().tolist() for array in arrays]
        self.outputs = [node for group in self.groups for node in group]
        self.parameters = other_symbols(self.outputs, variables)
        self.program = Program((*variables, *self.parameters), self.outputs)

    def _inputs(self, point: Array, parameters: Mapping[str, Numbers]) -> list[Array]:
        like = np.empty(point.shape[:-1], dtype=bool)
        return [*np.moveaxis(point, -1, 0), *(spread(parameters[each.name], like) for each in self.parameters)]

    def _packed(self, values: Sequence[Array], inputs: Sequence[Array], point: Array) -> Array:
        packed = np.empty((len(values), *np.broadcast_shapes(point.shape[:-1], *{np.shape(each) for each in inputs})))
        for i, value in enumerate(values):
            packed[i] = value
        return np.moveaxis(packed, 0, -1)

    def _mended(self, flat: Array, inputs: Sequence[Array]) -> Array:
        if (lost := np.isnan(flat).any(axis=-1)).any() and self.variables:
            rows = np.stack([np.broadcast_to(each, lost.shape)[lost] for each in inputs], axis=-1)
            flat[lost] = self._limits.mended(rows, flat[lost])
        return flat

    @cached_property
    def _limits(self) -> removable.Limits:
        return removable.Limits(self.variables, self.parameters, self.groups)

    def _split(self, flat: Array) -> list[Array]:
        parts = np.split(flat, np.cumsum([math.prod(shape) for shape in self.shapes])[:-1], axis=-1)
        return [part.reshape((*flat.shape[:-1], *shape)) for part, shape in zip(parts, self.shapes, strict=True)]

    @np.errstate(all="ignore")
    def __call__(self, point: Array, parameters: Mapping[str, Numbers]) -> list[Array]:
        """`point` has the variables on its last axis. It has the parameters' batch axes first, and may have more."""
        inputs = self._inputs(point, parameters)
        values = self.program.run(inputs, ON_ARRAYS, np.asarray)
        return self._split(self._mended(self._packed(values, inputs, point), inputs))

    @np.errstate(all="ignore")
    def with_terms(self, point: Array, parameters: Mapping[str, Numbers]) -> tuple[list[Array], list[Array]]:
        """The values, and for each entry the sum of the magnitudes of its terms, which sets its rounding error."""
        inputs = self._inputs(point, parameters)
        sized = [(each, np.abs(each)) for each in inputs]
        pairs = self.program.run(sized, _WITH_TERMS, lambda value: (np.asarray(value), np.asarray(abs(value))))
        values, terms = (self._packed([pair[i] for pair in pairs], inputs, point) for i in range(2))
        values = self._mended(values, inputs)
        return self._split(values), self._split(np.where(np.isfinite(terms), terms, np.abs(values)))

    def bound(self, parameters: Mapping[str, Numbers]) -> Callable[..., list[float]]:
        """For one design, a fast function from the variables as floats to all the entries in one list."""
        fixed = {each: float(parameters[each.name]) for each in self.parameters}
        program = on_floats(self.variables, substituted(self.outputs, fixed))

        def function(*point: float) -> list[float]:
            try:
                return program(*point)
            except (ArithmeticError, ValueError):
                return [float(entry) for part in self(np.array(point), parameters) for entry in part.ravel()]

        return function
