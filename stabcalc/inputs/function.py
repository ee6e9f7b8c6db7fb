"""A formula with its constants, and its derivatives at any points."""

from collections.abc import Callable
from functools import cache

import numpy as np
from msgspec import Struct

from stabcalc.inputs import removable
from stabcalc.inputs.derivatives import Tape, tape_of
from stabcalc.inputs.formula import OPERATIONS, Formula
from stabcalc.inputs.tape_player import ON_ARRAYS, TapePlayer
from stabcalc.numerics.arrays import Array, Numbers, spread, stack


def _ends(tape: Tape, order: int) -> list[int]:
    return [at for ends in tape.orders[: order + 1] for at in ends]


@cache
def _on_arrays(tape: Tape) -> TapePlayer[Array]:
    return TapePlayer(tape, _ends(tape, 2), ON_ARRAYS, np.asarray)


class Function(Struct, frozen=True):
    formula: Formula
    constants: tuple[Array, ...]  # over the batch

    def bound(self, order: int) -> Callable[..., list[float]]:
        """For one design: from a point to the value, the gradient and the upper Hessian, up to `order`."""
        tape, constants = tape_of(self.formula), [float(c) for c in self.constants]
        player = TapePlayer(tape, _ends(tape, order), OPERATIONS, float)

        def at(*point: float) -> list[float]:
            try:
                return player(*map(float, point), *constants)
            except (ArithmeticError, ValueError):
                return [float(part) for part in self._flat(*point)[: len(player.ends)]]

        return at

    def jet(self, *point: Numbers) -> tuple[Array, Array, Array]:
        """The value, gradient and Hessian. The coordinates have the batch axes first, and may have more."""
        count, parts = len(point), self._flat(*point)
        rows, columns = np.triu_indices(count)
        hessian = np.empty((*parts.shape[:-1], count, count))
        hessian[..., rows, columns] = hessian[..., columns, rows] = parts[..., count + 1 :]
        return parts[..., 0], parts[..., 1 : count + 1], hessian

    def _flat(self, *point: Numbers) -> Array:
        tape = tape_of(self.formula)
        place = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in point))
        inputs = [*place, *(spread(c, place[0]) for c in self.constants)]
        with np.errstate(all="ignore"):
            parts = stack(*_on_arrays(tape)(*inputs), place[0])[..., :-1]
            if (lost := np.isnan(parts).any(axis=-1)).any():
                rows = np.stack([np.broadcast_to(each, lost.shape)[lost] for each in inputs], axis=-1)
                parts[lost] = removable.mended(tape, rows, parts[lost])
        return parts
