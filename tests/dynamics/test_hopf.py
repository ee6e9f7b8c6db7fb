"""The first Lyapunov coefficient, against closed forms."""

import numpy as np
import pytest

from stabcalc.dynamics.hopf import first_lyapunov_coefficient
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.system import System
from stabcalc.expr.graph import symbols

x, y, z, a = symbols("x y z a")


def hopf(equations, state, **more):
    return first_lyapunov_coefficient(Instance(System(equations, **more), {"a": np.array([1.5])}, np.array([state])))


def test_the_normal_form_gives_twice_its_radial_coefficient():
    # r′ = a r³, and r² = 2 |z|² when the eigenvector has unit length.
    result = hopf({x: -3 * y + a * x * (x**2 + y**2), y: 3 * x + a * y * (x**2 + y**2)}, [0.0, 0.0])
    assert (result.frequency[0], result.coefficient[0]) == pytest.approx((3, 3))


def test_the_brusselator_is_supercritical():
    b = 1 + a**2
    result = hopf({x: a + x**2 * y - (b + 1) * x, y: b * x - x**2 * y}, [1.5, 3.25 / 1.5])
    assert result.coefficient[0] == pytest.approx(-(2 + 1.5**2) / (2 * (1 + 2 * 1.5**2)))


def test_a_centre_has_exactly_zero():
    assert hopf({x: x * (a - y), y: y * (x - 1)}, [1.0, 1.5]).coefficient[0] == 0  # Lotka and Volterra


def test_an_integral_fixes_the_mean_of_the_motion():
    # On the level z = x² + y², this is the normal form above.
    equations = {x: -3 * y + a * x * z, y: 3 * x + a * y * z, z: 2 * a * z * (x**2 + y**2)}
    assert hopf(equations, [0.0] * 3, integrals={"level": z - x**2 - y**2}).coefficient[0] == pytest.approx(3)


def test_a_zero_eigenvalue_that_lets_the_mean_drift_gives_none():
    assert np.isnan(hopf({x: -y + x * z, y: x, z: x**2}, [0.0] * 3).coefficient[0])
