"""A graph as a straight-line program, which runs in the arithmetic of arrays, floats or any other kind of number."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar, cast

import numpy as np

from stabcalc.expr.graph import ARITHMETIC, FUNCTIONS, NUMBER, ON_FLOATS, Node, ordered
from stabcalc.numerics.arrays import Array

N = TypeVar("N")

ON_ARRAYS: dict[str, Callable[..., Array]] = {name: getattr(np, name) for name in FUNCTIONS}
ON_ARRAYS |= {symbol: getattr(operator, name) for symbol, name in (ARITHMETIC | {"^": "pow"}).items()}
ON_ARRAYS["where"] = lambda test, a, b: np.asarray(np.where(test > 0, a, b))


class Program:
    """From the values of `inputs` to those of `outputs`. A register is reused once no later step needs it."""

    def __init__(self, inputs: Sequence[Node], outputs: Sequence[Node]) -> None:
        nodes, kept = ordered(outputs), set(outputs)
        numbers = [node for node in nodes if node.operation == NUMBER]
        register = {node: i for i, node in enumerate((*inputs, *numbers))}
        last_use = {operand: node for node in nodes for operand in node.operands}
        self.numbers, self.size = [node.value for node in numbers], len(inputs) + len(numbers)
        self.steps: list[tuple[int, str, list[int]]] = []
        free: list[int] = []
        for node in (node for node in nodes if node not in register):
            if not node.operands:
                raise KeyError(f"the symbol {node.name} is not an input")
            free += {register[each] for each in node.operands if last_use[each] is node and each not in kept}
            if not free:
                free, self.size = [self.size], self.size + 1
            register[node] = free.pop()
            self.steps.append((register[node], node.operation, [register[each] for each in node.operands]))
        self.outputs = [register[node] for node in outputs]

    def run(
        self, inputs: Sequence[N], operations: Mapping[str, Callable[..., N]], number: Callable[[float], N]
    ) -> list[N]:
        """`number` makes a constant of the arithmetic that `operations` defines."""
        held = [*inputs, *map(number, self.numbers)]
        held += [number(0.0)] * (self.size - len(held))
        for into, operation, operands in self.steps:
            held[into] = operations[operation](*[held[each] for each in operands])
        return [held[each] for each in self.outputs]


def on_floats(inputs: Sequence[Node], outputs: Sequence[Node]) -> Callable[..., list[float]]:
    """A Python function of floats, as fast as one written by hand. It raises outside the domain, as `math` does.

    Its source holds only numbered variables and the operations of ON_FLOATS. No name or text of a user's is in it.
    """
    names = {node: f"v{i}" for i, node in enumerate(dict.fromkeys((*inputs, *ordered(outputs))))}
    scope: dict[str, object] = {names[node]: node.value for node in names if node.operation == NUMBER}
    functions = {operation: f"f{i}" for i, operation in enumerate(ON_FLOATS)}
    scope |= {name: ON_FLOATS[operation] for operation, name in functions.items()} | {"__builtins__": {}}
    lines = [f"def program({', '.join(names[node] for node in inputs)}):"]
    for node in (node for node in names if node.operands):
        operands = [names[each] for each in node.operands]
        if node.operation in ARITHMETIC:
            value = f"-{operands[0]}" if node.operation == "negate" else node.operation.join(operands)
        else:
            value = f"{functions[node.operation]}({', '.join(operands)})"
        lines.append(f" {names[node]} = {value}")
    exec("\n".join([*lines, f" return [{', '.join(names[node] for node in outputs)}]"]), scope)
    return cast("Callable[..., list[float]]", scope["program"])
