"""Points where a formula is smooth, though its steps meet 0/0: `abs(z)^3` and `sin(r)/r` at 0, `acos(u)^2` at 1.

Such a step takes its limit, if it has one from every side on which it is defined. Each step is tried with only its
own inputs, so a sweep of the constants around it needs the limit once.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import product
from typing import SupportsFloat

import numpy as np

from stabcalc.inputs.derivatives import NUMBER, Tape, needed
from stabcalc.inputs.formula import ARITHMETIC, FUNCTIONS
from stabcalc.inputs.tape_player import ON_ARRAYS, TapePlayer
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import REPORTED_PRECISION, ROUNDING

# The limit is taken from 2^-128 and 2^-256 away, with the bits to survive a cancellation of the eighth order.
_FAR, _NEAR, _BITS = -128, -256, 2200
# Along no axis or diagonal, and not the same at the two distances: a limit may depend on the direction.
_FAR_SLANT, _NEAR_SLANT = (1.0, 0.618, 0.414), (0.577, 0.866, 1.0)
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
    return exact | {name: real(name, function) for name, function in functions.items()}, context.mpf


def _approach(
    tape: Tape, at: int, inputs: Sequence[float], moving: Sequence[int], exponent: int, slant: Sequence[float]
) -> list[float]:
    """A step's values a little way off in each orthant, where it is defined."""
    operations, number = _precise()
    player, found = TapePlayer(tape, [at], operations, number), []
    for signs in product((1, -1), repeat=len(moving)):
        point = [number(value) for value in inputs]
        for i, sign in zip(moving, signs, strict=True):
            point[i] = operations["+"](point[i], math.ldexp(sign * slant[i], exponent))
        try:
            found.append(float(player(*point)[0]))
        except ValueError:
            continue
        except ArithmeticError:
            return [math.nan]
    return found


@lru_cache(maxsize=4096)
def _limit(tape: Tape, at: int, inputs: tuple[float, ...], moving: tuple[int, ...]) -> float:
    far = np.array(_approach(tape, at, inputs, moving, _FAR, _FAR_SLANT))
    near = np.array(_approach(tape, at, inputs, moving, _NEAR, _NEAR_SLANT))
    if not (far.size and near.size and np.isfinite([*far, *near]).all()):
        return math.nan
    if np.abs(near).max() <= REPORTED_PRECISION * np.abs(far).max():
        return 0.0
    return float(near[0]) if np.ptp([*far, *near]) <= ROUNDING * abs(near[0]) else math.nan


def _limits(tape: Tape, at: int, inputs: Array) -> Array:
    own = [each for each in needed(tape.steps, [at]) if each < tape.inputs]
    moving = tuple(each for each in own if each < tape.variables)
    points, which = np.unique(np.where(np.isin(range(tape.inputs), own), inputs, 0.0), axis=0, return_inverse=True)
    found = np.array([_limit(tape, at, tuple(point), moving) for point in points.tolist()])
    return np.asarray(found[which.ravel()])


def _step(tape: Tape, at: int, held: dict[int, Array], inputs: Array) -> Array:
    step = tape.steps[at]
    if at < tape.inputs:
        return inputs[:, at]
    if step.operation == NUMBER:
        return np.full(len(inputs), step.number)
    return ON_ARRAYS[step.operation](*(held[each] for each in step.operands))


def _on_an_edge(tape: Tape, inputs: Array) -> Array:
    """Where a step meets an exact zero that it cannot take. A point outside the domain, or an overflow, is no edge."""
    held: dict[int, Array] = {}
    edge, overflow = np.zeros((2, len(inputs)), dtype=bool)
    for at, step in enumerate(tape.steps):
        held[at] = value = _step(tape, at, held, inputs)
        if step.operation in ("/", "^", "log", "log2", "log10"):
            edge |= ~np.isfinite(value) & (held[step.operands[-1 if step.operation == "/" else 0]] == 0)
        elif step.operation in ("exp", "cosh"):
            overflow |= np.isfinite(held[step.operands[0]]) & (np.isinf(value) | (value == 0))
    return np.asarray(edge & ~overflow & np.isfinite(inputs).all(axis=-1))


def _may_heal(operation: str, operands: Sequence[Array]) -> Array:
    """What has no limit gets none from an ordinary term or factor."""
    ordinary = np.isfinite(operands)
    if operation in ("*", "/"):
        ordinary &= np.not_equal(operands, 0)
    return np.asarray(~ordinary.any(axis=0) if operation in ARITHMETIC else ~ordinary.all(axis=0))


def _healed(tape: Tape, inputs: Array) -> Array:
    """An order is sought only where the one below is finite, for at a kink the second derivatives tend to a limit."""
    held: dict[int, Array] = {}
    smooth, found = np.ones(len(inputs), dtype=bool), []
    for ends in tape.orders:
        for at in (at for at in needed(tape.steps, ends) if at not in held):
            held[at], step = _step(tape, at, held, inputs), tape.steps[at]
            if step.operands and (lost := smooth & np.isnan(held[at])).any():
                lost &= _may_heal(step.operation, [held[each] for each in step.operands])
                held[at][lost] = _limits(tape, at, inputs[lost]) if lost.any() else np.nan
        found += [np.where(smooth, held[at], np.nan) for at in ends]
        smooth &= np.isfinite([held[at] for at in ends]).all(axis=0)
    return np.stack(found, axis=-1)


def mended(tape: Tape, inputs: Array, jets: Array) -> Array:
    """For a point a row: the value, the gradient and the upper Hessian, with limits in place of NaN."""
    edge, jets = _on_an_edge(tape, inputs), jets.copy()
    if edge.any():
        jets[edge] = np.where(np.isnan(jets[edge]), _healed(tape, inputs[edge]), jets[edge])
    return jets
