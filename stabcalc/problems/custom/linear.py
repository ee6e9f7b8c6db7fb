"""The Analysis of a file that gives matrices.

Constant matrices go straight to the eigenvalue solver, since a graph of a large one would be slow. Periodic ones
become a System.
"""

from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np
from msgspec import structs

from stabcalc.dynamics import stability
from stabcalc.dynamics.equilibria import Matrices
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME, solved
from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.simulation import DAMPER_NOTE
from stabcalc.dynamics.stability import Stability
from stabcalc.dynamics.system import System
from stabcalc.errors import InputError
from stabcalc.expr.graph import ZERO, Node, symbol
from stabcalc.inputs.fields import Fields
from stabcalc.inputs.matrices import MatrixSum
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.generic import adapter, quantities, summary, verdict
from stabcalc.model.state_space import StateSpace
from stabcalc.model.summary import Summary
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, defined, diagonal, dot
from stabcalc.numerics.inexact import Inexact, balancing, definiteness
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE
from stabcalc.problems.custom import MOST_COORDINATES, nonlinear, statement
from stabcalc.problems.custom.coefficients import Coefficients, ConstantMatrices, LinearCase, evaluated, read, states_of
from stabcalc.problems.custom.statement import Statement

_DAMPER_RATE = 0.1  # of the slowest frequency
_KEYS = ("mass", "damping", "stiffness", "state")
_ENTRIES_AT_ONCE = 1 << 19


def _sum(terms: Sequence[Node]) -> Node:
    """Return a sum as a balanced tree, whose derivatives cost the logarithm of its length."""
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    return _sum(terms[: len(terms) // 2]) + _sum(terms[len(terms) // 2 :])


def _times(rows: Sequence[Sequence[Node]], vector: Sequence[Node]) -> list[Node]:
    return [_sum([a * x for a, x in zip(row, vector, strict=True) if a is not ZERO]) for row in rows]


def _periodic_system(matrices: dict[str, MatrixSum], period: Node) -> System:
    rows, states = {key: each.as_graph() for key, each in matrices.items()}, states_of(matrices)
    if "state" in rows:
        return System(dict(zip(states, _times(rows["state"], states), strict=True)), period=period)
    mass, size = rows["mass"], len(rows["mass"])
    forces = _times(rows["stiffness"], states[:size])
    if "damping" in rows:
        forces = [a + b for a, b in zip(forces, _times(rows["damping"], states[size:]), strict=True)]
    if (columns := tuple(zip(*mass, strict=True))) != mass or any(mass[i][i] is ZERO for i in range(size)):
        # The elimination has no pivots, so it solves the normal equations, whose matrix is positive definite.
        mass, forces = tuple(tuple(_times(columns, column)) for column in columns), _times(columns, forces)
    rates = (*states[size:], *solved(mass, [-force for force in forces]))
    return System(dict(zip(states, rates, strict=True)), period=period)


def structure(fields: Fields) -> ConstantMatrices | Statement:
    matrices = {key: value for key in _KEYS if isinstance(value := fields.values.get(key), MatrixSum)}
    first, size = next(iter(matrices)), next(iter(matrices.values())).size
    for key, matrix in matrices.items():
        if matrix.size != size:
            raise InputError(f"is {matrix.size} x {matrix.size}, and `{first}` is {size} x {size}", key)
    timed = [key for key, each in matrices.items() if any(TIME.name in node.symbols for node in each.expressions)]
    signature, in_seconds = statement.signature(fields), statement.in_seconds(fields)
    if (period := statement.period_of(fields, bool(timed))) is None:
        if timed:
            raise statement.missing_period(timed[0])
        return ConstantMatrices(signature, matrices, in_seconds)
    if size > (most := MOST_COORDINATES * (2 if first == "state" else 1)):
        raise InputError(f"has {size} rows, more than the limit of {most} for periodic matrices", first)
    system = _periodic_system(matrices, period)
    return Statement(signature, system, system.states[:size], first, in_seconds=in_seconds, units=("",) * size)


def _parts(matrix: Inexact) -> tuple[Inexact, Inexact]:
    """Return the symmetric and the skew part. A part that is no more than the rounding error of the entries is zero."""
    symmetric = (matrix + matrix.transposed).map(lambda each: each / 2)
    parts = []
    for value in (symmetric.value, (matrix.value - matrix.value.mT) / 2):
        # Where entries mirror each other in their terms too, they cancel exactly.
        exact = (np.abs(value) <= symmetric.error) & (np.abs(matrix.value) > matrix.error)
        exact |= np.eye(value.shape[-1], dtype=bool) & (value is not symmetric.value)
        parts.append(Inexact(value, symmetric.terms, symmetric.error).map(partial(np.multiply, ~exact)))
    return parts[0], parts[1]


def _is_zero(matrix: Inexact) -> Array:
    return np.asarray((matrix.value == 0).all(axis=(-2, -1)))


def _chosen(first: Array, a: Inexact, b: Inexact) -> Inexact:
    pairs = zip(structs.astuple(a), structs.astuple(b), strict=True)
    return Inexact(*(np.where(first[:, None, None], x, y) for x, y in pairs))


def _second_order(mass: Inexact, damping: Inexact, stiffness: Inexact) -> Stability:
    """Judge M q″ + C q′ + K q = 0. Its energy is used if M is symmetric and positive, and otherwise that of M⁻¹K."""
    size, zero = mass.value.shape[-1], mass.map(np.zeros_like)
    symmetric, skew = _parts(mass)
    usual = _is_zero(skew) & (definiteness(symmetric) > 0)
    matrix = Matrices(mass, zero, damping, stiffness, zero).state_matrix
    if not usual.all():
        lower = matrix.map(lambda each: each[:, size:])
        lower = structs.replace(lower, value=-lower.value)
        stiffness = _chosen(usual, stiffness, lower.map(lambda each: each[..., :size]))
        damping = _chosen(usual, damping, lower.map(lambda each: each[..., size:]))
        symmetric = _chosen(usual, symmetric, Inexact.exact(zero.value + np.eye(size)))
    (dissipative, gyroscopic), (conservative, circulatory) = _parts(damping), _parts(stiffness)
    slack = 2 * dissipative.error.sum(axis=-1) + (dissipative.terms.sum(axis=-1) == 0)
    passive = definiteness(dissipative + Inexact.exact(np.eye(size) * slack[..., None])) >= 0
    linear = Matrices(symmetric, gyroscopic, dissipative, conservative, circulatory)
    return stability.of_matrices(np.zeros((len(usual), 2 * size)), linear, passive & _is_zero(circulatory), matrix)


def _is_singular(mass: Array) -> Array:
    inverse = newton.pseudo_inverse(mass)[0]
    return np.asarray(np.abs(diagonal(inverse @ mass) - 1).max(axis=-1) > MARGIN_TOLERANCE**0.5)


def assess(stated: ConstantMatrices, coefficients: Coefficients) -> Assessment[Stability]:
    matrices = evaluated(stated, coefficients)
    cause = "has an entry that is not a finite number"
    failures = [Unsolved(~defined(matrix.value), cause, key) for key, matrix in matrices.items()]
    if state := matrices.get("state"):
        origin = np.zeros(state.value.shape[:-1])
        result = stability.of_state_matrix(origin, state)
    else:
        result = _second_order(matrices["mass"], matrices["damping"], matrices["stiffness"])
        hint = "Eliminate the coordinates that have no inertia, or give the equations as `state`."
        failures.append(Unsolved(_is_singular(matrices["mass"].value), "the mass matrix is singular", "mass", hint))
    return structs.replace(verdict.judge(result), unsolved=tuple(failures))


@lru_cache(maxsize=8)
def _linear_system(states: tuple[Node, ...], pattern: bytes) -> System:
    """Return the System x′ = A x, with a parameter for each entry of A that is not zero."""
    size = len(states)
    rows = [[symbol(f"A.{i}.{j}") if pattern[i * size + j] else ZERO for j in range(size)] for i in range(size)]
    return System(dict(zip(states, _times(rows, states), strict=True)))


def as_instance(stated: ConstantMatrices, coefficients: Coefficients, assessment: Assessment[Stability]) -> Instance:
    matrix = assessment.detail.matrix
    pattern = (matrix != 0).any(axis=0)
    parameters = {f"A.{i}.{j}": matrix[:, i, j] for i, j in np.argwhere(pattern).tolist()}
    return Instance(_linear_system(stated.states, pattern.tobytes()), parameters, assessment.detail.state)


def motion(stated: ConstantMatrices, case: LinearCase, damped: bool) -> Motion:
    """Return the motion z′ = A z. Its equations are linear, so only the ratios of its scales have a meaning."""
    result, names = case.assessment.detail, [x.name.replace("'", "_rate") for x in stated.states]
    matrix, sizes, linear = result.matrix.copy(), np.abs(result.modes.roots), result.matrices
    fastest, shown = float(sizes.max()) or 1.0, len(names) // 2 if linear else len(names)
    slowest = float(sizes[sizes > DOUBLE_ROOT_TOLERANCE * fastest].min(initial=fastest))
    scale, energy = balancing(matrix), None
    if linear:
        size = np.diagonal(linear.mass.value) ** -0.5
        scale = np.concatenate([size, (slowest * fastest) ** 0.5 * size]) / size.max()
        if not (damped or linear.damping.value.any() or linear.positional.value.any()):
            energy = np.kron([[1, 0], [0, 0]], linear.stiffness.value) + np.kron([[0, 0], [0, 1]], linear.mass.value)
    matrix[shown:, shown:] -= damped * _DAMPER_RATE * slowest * np.eye(len(names) - shown)

    def invariants(states: Array) -> dict[str, Array]:
        return {} if energy is None else {"energy": dot(states, states @ energy) / (scale @ np.abs(energy) @ scale)}

    return Motion(
        rates=lambda time, state: matrix @ state,
        steady=result.state,
        scale=scale,
        columns=tuple(names),
        disturb=lambda kick: kick * scale * uneven(len(names)),
        invariants=invariants,
        watch=lambda times, states: [Series(name, name, "", states[:, i]) for i, name in enumerate(names[:shown])],
        path=(names[0], names[1]) if shown > 1 else None,
        fastest=fastest,
        effort=max(1.0, len(names) / 20),
        notes=(DAMPER_NOTE,) if damped else (),
    )


def describe(stated: ConstantMatrices, case: LinearCase) -> Summary:
    named = Instance(System(dict.fromkeys(stated.states, ZERO)), {}, case.assessment.detail.state)
    return summary.describe(adapter.with_instance(case, named), stated.in_seconds)


def analysis(stated: ConstantMatrices | Statement) -> Analysis[Coefficients, Stability] | Analysis[Instance, Stability]:
    if isinstance(stated, Statement):
        return nonlinear.analysis(stated)
    return Analysis(
        read=partial(read, stated),
        assess=partial(assess, stated),
        measures=(quantities.of_modes(stated.in_seconds),),
        chunk=max(1, min(1 << 13, _ENTRIES_AT_ONCE // len(stated.states) ** 2)),
        rate_unit="1/s" if stated.in_seconds else "",
        at_steady_motion=partial(as_instance, stated),
        state_space=lambda case: StateSpace(A=case.assessment.detail.matrix, states=[x.name for x in stated.states]),
        describe=partial(describe, stated),
        propose=lambda case: (),
        motion=partial(motion, stated),
        derive=partial(deferred("stabcalc.problems.custom.derivation:derive"), stated),
    )
