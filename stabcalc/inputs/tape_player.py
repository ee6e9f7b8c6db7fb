"""Working through a tape, in the arithmetic of arrays, of single floats, or of any other kind of number."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Generic, TypeVar

import numpy as np

from stabcalc.inputs.derivatives import NUMBER, Tape, needed
from stabcalc.inputs.formula import ARITHMETIC, FUNCTIONS
from stabcalc.numerics.arrays import Array

N = TypeVar("N")

ON_ARRAYS: dict[str, Callable[..., Array]] = {name: getattr(np, name) for name in FUNCTIONS}
ON_ARRAYS |= {symbol: getattr(operator, name) for symbol, name in (ARITHMETIC | {"^": "pow"}).items()}


class TapePlayer(Generic[N]):
    """From a tape's inputs to its steps at `ends`. A result's register is used again once no step needs it."""

    def __init__(
        self, tape: Tape, ends: Sequence[int], operations: Mapping[str, Callable[..., N]], number: Callable[[float], N]
    ) -> None:
        wanted = needed(tape.steps, ends)
        last_use = {operand: at for at in wanted for operand in tape.steps[at].operands}
        numbers = [at for at in wanted if tape.steps[at].operation == NUMBER]
        register = {at: i for i, at in enumerate((*range(tape.inputs), *numbers))}
        self.start = [number(tape.steps[at].number) for at in numbers]
        self.program: list[tuple[int, Callable[..., N], int, int | None]] = []
        free: list[int] = []
        for at in (at for at in wanted if at not in register):
            step = tape.steps[at]
            free += [register[each] for each in set(step.operands) if last_use[each] == at and each not in ends]
            if not free:
                free.append(tape.inputs + len(self.start))
                self.start.append(number(0.0))
            register[at] = free.pop()
            a, *b = (register[each] for each in step.operands)
            self.program.append((register[at], operations[step.operation], a, b[0] if b else None))
        self.ends = [register[at] for at in ends]

    def __call__(self, *inputs: N) -> list[N]:
        held = [*inputs, *self.start]
        for into, operation, a, b in self.program:
            held[into] = operation(held[a]) if b is None else operation(held[a], held[b])
        return [held[at] for at in self.ends]
