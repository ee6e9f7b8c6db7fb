"""Random Lagrangians, against a linearisation that shares no code with stabcalc."""

import numpy as np
import pytest
import sympy as sp
from scipy.linalg import eigvals
from sympy.physics.mechanics import LagrangesMethod, dynamicsymbols

from tests.problems.custom.systems import analysed, distance, roots

SHAPES = (sp.sin, sp.cos, sp.tanh, lambda x: x, lambda x: x**2, lambda x: sp.exp(x / 2), lambda x: 1 / (2 + x**2))


class RandomSystem:
    """Particles whose places depend on the coordinates, with magnetic terms, and perhaps dampers, forces and a
    cyclic coordinate. A uniform load puts an equilibrium at a known place."""

    def __init__(self, seed):
        self.generator = generator = np.random.default_rng(seed)
        size, cyclic = generator.integers(1, 4), generator.integers(2)
        self.q = dynamicsymbols(f"q:{size + cyclic}")
        self.free, rates = self.q[:size], [q.diff() for q in self.q]
        velocities = [sum(self.function() * v for v in rates) for _ in range(2)]
        kinetic = sum(v**2 for v in (*rates, *velocities)) / 2 + sum(3 * self.function() * v for v in rates)
        potential = 4 * self.function() + generator.choice([-1, 0.3, 2, 5]) * sum(q**2 for q in self.free)
        self.lagrangian = kinetic - potential
        self.dissipation = generator.choice([0, 0, 1e-3, 1]) * sum(self.function() * v for v in rates[:size]) ** 2
        self.forces = [generator.choice([0, 0, 0, 1]) * self.function() for _ in self.free]
        self.place = generator.uniform(-1, 1, size).round(3)
        self.spin = generator.uniform(-2, 2, cyclic).round(3)

    def function(self):
        first, second = (SHAPES[self.generator.integers(len(SHAPES))](self.generator.choice(self.free)) for _ in "ab")
        return round(self.generator.uniform(-1, 1), 2) * first * second

    def linearised(self):
        """The load, and the matrices of M q'' + C q' + K q = 0 in all the coordinates."""
        equations = LagrangesMethod(self.lagrangian, self.q).form_lagranges_equations()
        for i, (q, force) in enumerate(zip(self.free, self.forces, strict=True)):
            equations[i] += sp.diff(self.dissipation, q.diff()) - force
        levels = [[q.diff(dynamicsymbols._t, order) for q in self.q] for order in (2, 1, 0)]
        plain = {each: sp.Dummy() for level in levels for each in level}
        steady = dict.fromkeys(plain.values(), 0.0) | {plain[q]: x for q, x in zip(self.free, self.place, strict=True)}
        steady |= {plain[q.diff()]: rate for q, rate in zip(self.q[len(self.free) :], self.spin, strict=True)}
        equations = equations.xreplace(plain)
        parts = [equations, *(equations.jacobian([plain[each] for each in level]) for level in levels)]
        return [np.array(part.xreplace(steady), dtype=float) for part in parts]

    def keys(self, load):
        def text(formula):
            rates = {q.diff(): sp.Symbol(f"{q.name}_dot") for q in self.q}
            return str(sp.S(formula).xreplace(rates | {q: sp.Symbol(q.name) for q in self.q}))

        names = [q.name for q in self.q]
        loads = " + ".join(
            f"({float(force)!r})*{name}" for name, force in zip(names, load[: len(self.free)], strict=False)
        )
        return {
            "coordinates": names,
            "lagrangian": f"{text(self.lagrangian)} + {loads}",
            "dissipation": text(self.dissipation),
            "forces": dict(zip(names, map(text, self.forces), strict=False)),
            "cyclic": dict(zip(names[len(self.free) :], self.spin, strict=True)),
            "near": dict(zip(names, self.place + 1e-4, strict=False)),
        }


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 31))])
def test_a_random_lagrangian_has_the_spectrum_that_sympy_gives(seed):
    system = RandomSystem(seed)
    load, mass, damping, stiffness = system.linearised()
    result, unit = analysed(**system.keys(load[:, 0])), np.eye(len(mass))
    theirs = eigvals(
        np.block([[0 * unit, unit], [-stiffness, -damping]]), np.block([[unit, 0 * unit], [0 * unit, mass]])
    )
    theirs = theirs[np.argsort(np.abs(theirs))][2 * len(system.spin) :]  # a cyclic coordinate adds a double zero
    assert result.quantities["equilibrium"] == pytest.approx(system.place, abs=1e-8)
    assert distance(roots(result), theirs) < 1e-7 * np.abs(theirs).max()
    if abs(growth := theirs.real.max()) > 1e-9:
        assert result.verdict == ("unstable" if growth > 0 else "asymptotically-stable")
    elif result.growth_rate == 0:
        assert result.verdict in ("stable", "linearly-stable")
