"""Exact first and second derivatives of a formula, compiled once.

sympy differentiates each single step, and the chain rule joins the steps. The work then grows with the
formula's length alone: expanding the whole expression can take minutes, or never end.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.numpy import NumPyPrinter

from stabcalc.inputs.formula import ARITHMETIC, FUNCTIONS, Formula, Operand

_RULES: dict[str, Callable[..., Any]] = {name: getattr(sp, name, abs) for name in FUNCTIONS}
_RULES |= ARITHMETIC | {"^": sp.Pow}
_RULES |= {"log2": lambda a: sp.log(a, 2), "log10": lambda a: sp.log(a, 10)}
_RULES |= {"hypot": lambda a, b: sp.sqrt(a**2 + b**2)}
_ONE = sp.Symbol("one")

Jet = dict[tuple[int, ...], Any]  # derivatives, under the positions of what they are taken by


def _number(value: float) -> Any:
    return sp.Integer(value) if value.is_integer() and abs(value) <= 64 else sp.Float(value, 17)


def _partials(operation: str, operands: list[Any], moving: list[int], order: int) -> Jet:
    """A step's value and its derivatives by the operands that depend on a variable."""
    if operation == "abs":  # a/|a| is not a number at the kink, where there is indeed no derivative
        return {(): sp.Abs(operands[0]), (0,): operands[0] / sp.Abs(operands[0]), (0, 0): sp.S.Zero}
    if operation == "^" and moving == [0]:  # sympy's x**a * a/x is not a number at x = 0
        x, a = operands
        # A term whose factor is zero gets the power 0, in place of one that may be infinite.
        slope, bend = (
            factor * x ** (power * sp.sign(factor) ** 2) for factor, power in ((a, a - 1), (a * (a - 1), a - 2))
        )
        return {(): x**a, (0,): slope, (0, 0): bend}
    value = _RULES[operation](*operands)
    wanted = (by for count in range(order + 1) for by in combinations_with_replacement(moving, count))
    return {by: value.diff(*(operands[i] for i in by)) if by else value for by in wanted}


@cache
def compiled(formula: Formula, order: int) -> Callable[..., list[Any]]:
    """A function of the variables, then the constants, that lists the value, the gradient and the upper Hessian."""
    count = len(formula.variables)
    names = {name: sp.Symbol(f"a{i}") for i, name in enumerate((*formula.variables, *formula.constants))}
    slots = [by for size in range(order + 1) for by in combinations_with_replacement(range(count), size)]
    program: list[tuple[Any, Any]] = []
    jets: list[Jet] = []

    def store(expression: Any, always: bool = False) -> Any:
        if expression.is_Symbol or (expression.is_Number and not always):
            return expression
        # x/x becomes the integer 1, and Python would raise such integers to powers without limit.
        expression = expression.xreplace({sp.zoo: sp.nan}) * (_ONE if expression.is_number else 1)
        program.append((sp.Symbol(f"t{len(program)}"), expression))
        return program[-1][0]

    def jet(operand: Operand) -> Jet:
        if isinstance(operand, int):
            return jets[operand]
        if isinstance(operand, float):
            return {(): _number(operand)}
        slope: Jet = {(formula.variables.index(operand),): sp.S.One} if operand in formula.variables else {}
        return {(): names[operand], **slope}

    for operation, operands in formula.steps:
        inner = [jet(operand) for operand in operands]
        moving = [i for i, parts in enumerate(inner) if len(parts) > 1]
        # Stand-ins keep x*x from being differentiated as one operand, and numbers from meeting symbolically.
        stand_ins = [parts[()] if parts[()].is_Number else sp.Symbol(f"s{i}") for i, parts in enumerate(inner)]
        actual = {name: parts[()] for name, parts in zip(stand_ins, inner, strict=True) if name.is_Symbol}
        partials = _partials(operation, stand_ins, moving, order)
        value = store(partials.pop(()).xreplace(actual), always=True)
        outer = {by: store(rule.xreplace(actual)) for by, rule in partials.items() if len(by) <= order}
        step: Jet = {(): value}
        for slot in slots[1:]:
            terms = [outer[(i,)] * inner[i].get(slot, 0) for i in moving]
            if len(slot) == 2:
                terms += [
                    outer[min(i, j), max(i, j)] * inner[i].get(slot[:1], 0) * inner[j].get(slot[1:], 0)
                    for i in moving
                    for j in moving
                ]
            if (total := sp.Add(*terms)) != 0:
                step[slot] = store(total)
        jets.append(step)

    outputs = [jet(formula.result).get(slot, sp.S.Zero) for slot in slots]
    # Only stabcalc's own symbols and numbers reach the code that lambdify writes. Passing numpy as a module
    # object, not by name, spares `from numpy import *`, which loads every numpy subpackage.
    function: Callable[..., list[Any]] = sp.lambdify(
        list(names.values()),
        outputs,
        modules=[{"numpy": np, str(_ONE): np.float64(1)}],
        printer=NumPyPrinter({"fully_qualified_modules": True}),
        cse=lambda expression: (program, expression),
        docstring_limit=0,
    )
    return function
