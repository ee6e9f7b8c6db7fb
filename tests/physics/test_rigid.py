"""A rigid body's equations, against numpy's own vector algebra and their integrals."""

import numpy as np
import pytest

from stabcalc.dynamics.instance import evaluator
from stabcalc.expr.derivatives import along
from stabcalc.physics import rigid, torques
from stabcalc.physics.vectors import InertiaTensor, Vector

RNG = np.random.default_rng(0)


def test_eulers_equations_with_products_of_inertia_and_a_wheel():
    (yz, zx, xy), w, h, torque = RNG.uniform(-1, 1, (4, 3))
    tensor = np.array([[3, xy, zx], [xy, 4, yz], [zx, yz, 5]])
    inertia = InertiaTensor(Vector.of(3, 4, 5), Vector.of(yz, zx, xy))
    rates = rigid.euler_equations(Vector.of(*torque), inertia, Vector.of(*h))
    [values] = evaluator(tuple(rates), tuple(rates.values()))(w, {})
    assert tensor @ values + np.cross(w, tensor @ w + h) == pytest.approx(torque)


@pytest.mark.parametrize("damped", [False, True])
@pytest.mark.parametrize(
    "load",
    [
        torques.weight(Vector.of(0.3, -0.2, 0.5), rigid.UP),
        torques.gravity_gradient(rigid.PRINCIPAL, rigid.UP, 0.7),
        torques.potential_field(rigid.UP.x * rigid.UP.z**3, rigid.UP),
    ],
)
def test_a_pivoted_body_conserves_its_integrals(load, damped):
    system = rigid.pivoted_system(load, damped)
    changes = along(system.integrals.values(), dict(zip(system.states, system.rates, strict=True)))
    states = RNG.normal(size=(20, len(system.states)))
    [values] = evaluator(system.states, changes)(states, rigid.body_parameters(np.array([2.0, 3, 4]), 0.6))
    assert values.shape == (20, 2 if damped else 3)
    assert np.abs(values).max() < 1e-12
