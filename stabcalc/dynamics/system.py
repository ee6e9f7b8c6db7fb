"""A system's equations, stated once. Equilibria, spectra, periodic motions and simulations are all derived from them.

This module loads no numpy, so a problem's declaration may hold a System.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from stabcalc.dynamics.lagrangian import TIME, Lagrangian, rate_of
from stabcalc.expr.derivatives import Matrix, jacobian
from stabcalc.expr.graph import ZERO, Node, Operand, as_node, other_symbols


@dataclass(frozen=True, eq=False)
class System:
    """x′ = f(x, t). Every symbol that is neither a state nor TIME is a parameter, and is named after its key."""

    equations: Mapping[Node, Operand] | Lagrangian  # the rate of each state, or a mechanical system
    near: Mapping[Node, Operand] = field(default_factory=dict)  # a first guess at the steady state, 0 by default
    period: Operand | None = None  # of the equations, where the time appears in them
    breaks: Sequence[Operand] = ()  # the times in a period at which the equations jump or have a kink
    integrals: Mapping[str, Node] = field(default_factory=dict)  # conserved quantities, by name
    scales: Mapping[Node, Operand] = field(default_factory=dict)  # the size of a state in a large disturbance

    @property
    def mechanics(self) -> Lagrangian | None:
        return self.equations if isinstance(self.equations, Lagrangian) else None

    @cached_property
    def states(self) -> tuple[Node, ...]:
        """A mechanical system's are its positions, their rates, and the rates of its cyclic coordinates."""
        equations = self.equations
        return (*equations.positions, *equations.velocities) if isinstance(equations, Lagrangian) else tuple(equations)

    @cached_property
    def rates(self) -> tuple[Node, ...]:
        if isinstance(self.equations, Lagrangian):
            return *map(rate_of, self.equations.positions), *self.equations.accelerations
        return tuple(map(as_node, self.equations.values()))

    @cached_property
    def jacobian(self) -> Matrix:
        return jacobian(self.rates, self.states)

    @cached_property
    def guess(self) -> tuple[Node, ...]:
        """The first guess at every state."""
        steady = {rate_of(q): rate for q, rate in self.mechanics.cyclic.items()} if self.mechanics else {}
        return tuple(as_node({**self.near, **steady}.get(state, ZERO)) for state in self.states)

    @cached_property
    def constraints(self) -> dict[str, Node]:
        """The integrals whose values a disturbance keeps: the stated ones, and the cyclic momenta."""
        if (mechanics := self.mechanics) is None:
            return dict(self.integrals)
        momenta = zip(mechanics.cyclic, mechanics.momenta[len(mechanics.positions) :], strict=True)
        return {f"{q.name}_momentum": momentum for q, momentum in momenta} | dict(self.integrals)

    @cached_property
    def invariants(self) -> dict[str, Node]:
        """Everything that is known to be conserved, the energy of a conservative system included."""
        mechanics = self.mechanics
        if mechanics is None or mechanics.has_forces or mechanics.dissipation is not ZERO or self.period is not None:
            return self.constraints
        return self.constraints | {"energy": mechanics.energy}

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        if isinstance(equations := self.equations, Lagrangian):
            stated: Iterable[Operand] = (equations.lagrangian, equations.dissipation, *equations.forces.values())
        else:
            stated = equations.values()
        period = ZERO if self.period is None else self.period
        used = (*stated, *self.guess, period, *self.breaks, *self.integrals.values(), *self.scales.values())
        return tuple(each.name for each in other_symbols(map(as_node, used), (*self.states, TIME)))
