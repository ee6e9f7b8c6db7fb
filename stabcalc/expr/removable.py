"""Removable singularities, where a smooth formula's graph meets 0/0: `abs(z)^3` and `sin(r)/r` at 0, and so on.

Such a node takes its limit, if it has the same one from every side on which it is defined. The limit is found in
high precision, from the node's own inputs alone, so a sweep of the other constants needs it only once.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import SupportsFloat

import numpy as np

from stabcalc.expr.graph import ARITHMETIC, FUNCTIONS, ON_FLOATS, Node, ordered
from stabcalc.expr.program import ON_ARRAYS, Program
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import REPORTED_PRECISION, ROUNDING

# The limit is taken from 2^-128 and 2^-256 away, with the bits to survive a cancellation of the eighth order.
_FAR, _NEAR, _BITS = -128, -256, 2200
_MOST_SIDES = 32  # from which a limit is approached. Up to five variables, that is every orthant
_STEEPEST = 1e4  # the largest operand of a function that is followed. Beyond it mpmath may never return


@cache
def _precise() -> tuple[dict[str, Callable[..., SupportsFloat]], Callable[[float], SupportsFloat]]:
    import mpmath

    context = mpmath.MPContext()
    context.prec = _BITS

    def real(name: str, function: Callable[..., SupportsFloat]) -> Callable[..., SupportsFloat]:
        def checked(*operands: SupportsFloat) -> SupportsFloat:
            if name in ("exp", "sinh", "cosh", "sin", "cos", "tan", "^") and abs(float(operands[-1])) > _STEEPEST:
                raise OverflowError
            if not isinstance(value := function(*operands), context.mpf):
                raise ValueError
            result: SupportsFloat = value
            return result

        return checked

    others = {"abs": abs, "log2": lambda a: context.log(a, 2), "^": context.power}
    functions = {name: getattr(context, name) for name in FUNCTIONS if name not in others} | others
    exact = {symbol: getattr(operator, name) for symbol, name in ARITHMETIC.items()}
    exact["where"] = ON_FLOATS["where"]
    return exact | {name: real(name, function) for name, function in functions.items()}, context.mpf


def _approach(program: Program, inputs: Sequence[float], moving: int, exponent: int) -> list[float]:
    """A node's values on each side where it is defined, when its first `moving` inputs move by about 2^exponent."""
    (operations, number), values = _precise(), []
    for side in range(min(2**moving, _MOST_SIDES)):
        point = [number(value) for value in inputs]
        for i in range(moving):
            # The direction is along no axis or diagonal, and differs with the distance, since a limit may depend on it.
            slant, sign = (
                1 + math.sin(2.4 * i + exponent) / 2,
                (-1) ** (side & (i % 31 + 1 if moving > 5 else 1 << i)).bit_count(),
            )
            point[i] = operations["+"](point[i], math.ldexp(sign * slant, exponent))
        try:
            values.append(float(program.run(point, operations, number)[0]))
        except ValueError:
            continue
        except ArithmeticError:
            return [math.nan]
    return values


@lru_cache(maxsize=4096)
def _limit(node: Node, symbols: tuple[Node, ...], inputs: tuple[float, ...], moving: int) -> float:
    program = Program(symbols, [node])
    far, near = (np.array(_approach(program, inputs, moving, exponent)) for exponent in (_FAR, _NEAR))
    if not (far.size and near.size and np.isfinite([*far, *near]).all()):
        return math.nan
    if np.abs(near).max() <= REPORTED_PRECISION * np.abs(far).max():
        return 0.0
    return float(near[0]) if np.ptp([*far, *near]) <= ROUNDING * abs(near[0]) else math.nan


def _may_have_limit(operation: str, operands: Sequence[Array]) -> Array:
    """An operand that has no limit gives none to a sum or a product with an ordinary number."""
    ordinary = np.isfinite(operands)
    if operation in ("*", "/"):
        ordinary &= np.not_equal(operands, 0)
    return np.asarray(~ordinary.any(axis=0) if operation in ARITHMETIC else ~ordinary.all(axis=0))


def _value(node: Node, held: dict[Node, Array], count: int) -> Array:
    if not node.operands:
        return np.full(count, node.value)
    return ON_ARRAYS[node.operation](*(held[each] for each in node.operands))


class Limits:
    """The limits of some groups of expressions, as the variables approach a point. Inputs have a point in each row."""

    def __init__(self, variables: Sequence[Node], parameters: Sequence[Node], groups: Sequence[Sequence[Node]]) -> None:
        self.symbols, self.moving, self.groups = (*variables, *parameters), len(variables), groups
        self.nodes = [node for node in ordered(node for group in groups for node in group) if not node.name]

    def _of(self, node: Node, inputs: Array) -> Array:
        own = [i for i, each in enumerate(self.symbols) if each.name in node.symbols]
        symbols, moving = tuple(self.symbols[i] for i in own), sum(i < self.moving for i in own)
        points, which = np.unique(inputs[:, own], axis=0, return_inverse=True)
        return np.asarray(
            np.array([_limit(node, symbols, tuple(point), moving) for point in points.tolist()])[which.ravel()]
        )

    def _is_singular(self, inputs: Array) -> Array:
        """Whether a node meets an exact zero that it cannot take. Leaving the domain or overflowing does not count."""
        held = dict(zip(self.symbols, inputs.T, strict=True))
        singular, overflow = np.zeros((2, len(inputs)), dtype=bool)
        for node in self.nodes:
            held[node] = value = _value(node, held, len(inputs))
            if node.operation in ("/", "^", "log", "log2", "log10"):
                singular |= ~np.isfinite(value) & (held[node.operands[-1 if node.operation == "/" else 0]] == 0)
            elif node.operation in ("exp", "cosh"):
                overflow |= np.isfinite(held[node.operands[0]]) & (np.isinf(value) | (value == 0))
        return np.asarray(singular & ~overflow & np.isfinite(inputs).all(axis=-1))

    def _taken(self, inputs: Array) -> Array:
        """A group is sought only where those before are finite, since at a kink the second derivatives have a limit."""
        held = dict(zip(self.symbols, inputs.T, strict=True))
        smooth, values = np.ones(len(inputs), dtype=bool), []
        for group in self.groups:
            for node in ordered(group, lambda node: node not in held):
                held[node] = _value(node, held, len(inputs))
                if node.operands and node.symbols and (lost := smooth & np.isnan(held[node])).any():
                    lost &= _may_have_limit(node.operation, [held[each] for each in node.operands])
                    held[node][lost] = self._of(node, inputs[lost]) if lost.any() else np.nan
            values += [np.where(smooth, held[node], np.nan) for node in group]
            smooth &= np.isfinite([held[node] for node in group]).all(axis=0)
        return np.stack(values, axis=-1)

    def mended(self, inputs: Array, values: Array) -> Array:
        """The `values` of all the groups' expressions, with limits in place of NaN."""
        singular, values = self._is_singular(inputs), values.copy()
        if singular.any():
            values[singular] = np.where(np.isnan(values[singular]), self._taken(inputs[singular]), values[singular])
        return values
