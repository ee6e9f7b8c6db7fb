"""Lagrange's equations, d/dt ∂L/∂q′ − ∂L/∂q = Q − ∂R/∂q′, derived on the expression graph. It loads no numpy."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from stabcalc.expr.derivatives import Matrix, along, derivative, gradient, hessian, jacobian
from stabcalc.expr.graph import ONE, ZERO, Node, Operand, as_node, ordered, substituted, symbol, total

TIME = symbol("t")
_ODD = ("negate", "abs", "sin", "tan", "asin", "atan", "sinh", "tanh")  # each is of first order in a small argument


def rate_of(coordinate: Node) -> Node:
    return symbol(f"{coordinate.name}'")


def coordinate(name: str) -> tuple[Node, Node]:
    """The symbols of a coordinate and of its rate."""
    return symbol(name), rate_of(symbol(name))


def _eliminated(matrix: Sequence[Sequence[Node]], count: int) -> list[list[Node]]:
    """Gaussian elimination of the first `count` columns. Their block is positive definite, so it needs no pivots."""
    rows = [list(row) for row in matrix]
    for k in range(count):
        for row in rows[k + 1 :]:
            factor = row[k] / rows[k][k]
            row[k:] = [
                ZERO,
                *(entry - factor * above for entry, above in zip(row[k + 1 :], rows[k][k + 1 :], strict=True)),
            ]
    return rows


def solved(matrix: Matrix, vector: Sequence[Node]) -> tuple[Node, ...]:
    """The solution of a positive definite linear system, as expressions."""
    rows = _eliminated([(*row, entry) for row, entry in zip(matrix, vector, strict=True)], len(vector))
    solution: list[Node] = []
    for k in reversed(range(len(vector))):
        known = total(entry * x for entry, x in zip(rows[k][k + 1 : -1], solution, strict=True))
        solution.insert(0, (rows[k][-1] - known) / rows[k][k])
    return tuple(solution)


def _vanishing(nodes: Sequence[Node], small: Collection[Node]) -> dict[Node, Operand]:
    """The parts of these expressions that tend to zero with the `small` symbols, found from their orders in them.

    Some are 0/0 at that point, as is v³/|v|, which comes from a quadratic drag.
    """
    names, order = {each.name for each in small}, dict.fromkeys(small, 1.0)
    for node in ordered(nodes, lambda node: bool(node.operands) and not names.isdisjoint(node.symbols)):
        a, b = (order.get(each, 0.0) for each in (node.operands[0], node.operands[-1]))
        if node.operation == "/" and b == 0 and not names.isdisjoint(node.operands[-1].symbols):
            continue  # the divisor may vanish by cancellation, as exp(v) − 1 does
        power = {"sqrt": 0.5, "^": node.operands[-1].value}.get(node.operation, float(node.operation in _ODD))
        order[node] = {"*": a + b, "/": a - b, "+": min(a, b), "-": min(a, b), "hypot": min(a, b)}.get(
            node.operation, a * power
        )
    return {node: ZERO for node, each in order.items() if each > 0}


@dataclass(frozen=True, eq=False)
class SmallMotions:
    """M q″ + (G + D) q′ + (K + N) q = 0 about a steady motion, as functions of its coordinates.

    M, G and K come from the Lagrangian, and D and N from the dissipation and the forces.
    """

    mass: Matrix
    gyroscopic: Matrix
    damping: Matrix
    stiffness: Matrix
    positional: Matrix


@dataclass(frozen=True, eq=False)
class Lagrangian:
    """A mechanical system. A rate is the symbol `rate_of(coordinate)`, and the time is TIME."""

    coordinates: Sequence[Node]
    lagrangian: Node
    dissipation: Node = ZERO  # Rayleigh's function
    forces: Mapping[Node, Operand] = field(default_factory=dict)  # generalised, by coordinate
    cyclic: Mapping[Node, Operand] = field(default_factory=dict)  # the steady rate of each ignorable coordinate

    @cached_property
    def positions(self) -> tuple[Node, ...]:
        """The coordinates that are not cyclic."""
        return tuple(each for each in self.coordinates if each not in self.cyclic)

    @cached_property
    def velocities(self) -> tuple[Node, ...]:
        """The rates of the positions, and then those of the cyclic coordinates."""
        return tuple(map(rate_of, (*self.positions, *self.cyclic)))

    @cached_property
    def momenta(self) -> tuple[Node, ...]:
        return gradient(self.lagrangian, self.velocities)

    @cached_property
    def applied(self) -> tuple[Node, ...]:
        """Q − ∂R/∂q′ for each position."""
        return tuple(self.forces.get(q, ZERO) - derivative(self.dissipation, rate_of(q)) for q in self.positions)

    @property
    def has_forces(self) -> bool:
        return any(as_node(force) is not ZERO for force in self.forces.values())

    @cached_property
    def energy(self) -> Node:
        """Jacobi's integral, Σ q′ ∂L/∂q′ − L."""
        return total(v * p for v, p in zip(self.velocities, self.momenta, strict=True)) - self.lagrangian

    @cached_property
    def mass(self) -> Matrix:
        """∂²L/∂q′², in the order of `velocities`."""
        return hessian(self.lagrangian, self.velocities)

    @cached_property
    def accelerations(self) -> tuple[Node, ...]:
        """The rates of `velocities`."""
        drift = along(self.momenta, {q: rate_of(q) for q in self.positions} | {TIME: ONE})
        forces = [derivative(self.lagrangian, q) + Q for q, Q in zip(self.positions, self.applied, strict=True)]
        forces += [ZERO] * len(self.cyclic)
        return solved(self.mass, [force - each for force, each in zip(forces, drift, strict=True)])

    def _at_rest(self, nodes: Sequence[Node]) -> tuple[Node, ...]:
        """With the positions at rest, and the cyclic coordinates at their steady rates."""
        rest = _vanishing(nodes, self.velocities[: len(self.positions)])
        return substituted(nodes, rest | {rate_of(q): rate for q, rate in self.cyclic.items()})

    @cached_property
    def steady_forces(self) -> tuple[Node, ...]:
        """The force on each position in a steady motion, which is zero at an equilibrium."""
        [lagrangian], applied = self._at_rest([self.lagrangian]), self._at_rest(self.applied)
        return tuple(derivative(lagrangian, q) + Q for q, Q in zip(self.positions, applied, strict=True))

    @cached_property
    def small_motions(self) -> SmallMotions:
        """The linear equations for disturbances that keep the cyclic momenta.

        The Hessian of Routh's function is the Schur complement of the cyclic rates in the Hessian of L (Routh, A
        Treatise on the Stability of a Given State of Motion, 1877, ch. 4).
        """
        n, c = len(self.positions), len(self.cyclic)
        velocities = (*self.velocities[n:], *self.velocities[:n])

        def row(expression: Node) -> list[Node]:
            [steady] = self._at_rest([expression])
            return [*self._at_rest(gradient(expression, velocities)), *gradient(steady, self.positions)]

        by_rate = [row(derivative(self.lagrangian, v)) for v in velocities]
        second = hessian(self._at_rest([self.lagrangian])[0], self.positions)
        by_position = [[*(each[c + n + i] for each in by_rate), *second[i]] for i in range(n)]
        reduced = [each[c:] for each in _eliminated([*by_rate, *by_position, *map(row, self.applied)], c)[c:]]
        span = range(n)
        return SmallMotions(
            mass=tuple(tuple(reduced[min(i, j)][max(i, j)] for j in span) for i in span),
            gyroscopic=tuple(tuple(reduced[i][n + j] - reduced[j][n + i] for j in span) for i in span),
            damping=tuple(tuple(-entry for entry in each[:n]) for each in reduced[2 * n :]),
            stiffness=tuple(tuple(-reduced[n + min(i, j)][n + max(i, j)] for j in span) for i in span),
            positional=tuple(tuple(-entry for entry in each[n:]) for each in reduced[2 * n :]),
        )

    @cached_property
    def steady_stiffness(self) -> Matrix:
        """The Jacobian of `steady_forces`, which holds the cyclic rates and not their momenta."""
        return jacobian(self.steady_forces, self.positions)
