import math
import pickle

import numpy as np
import pytest
import sympy as sp

from stabcalc.expr import taylor
from stabcalc.expr.derivatives import along, derivative
from stabcalc.expr.elementary import cos, sin, where
from stabcalc.expr.evaluation import Evaluator
from stabcalc.expr.graph import symbols
from stabcalc.inputs import formula

x, y, k = symbols("x y k")


def test_equal_expressions_are_one_node_and_a_deep_one_can_be_pickled():
    assert sin(x * y) + 1 is sin(x * y) + 1
    deep = x
    for _ in range(5000):
        deep = sin(deep)
    assert pickle.loads(pickle.dumps(deep)) is deep
    assert Evaluator([x], derivative(deep, x))(np.zeros(1), {}) == [1]


def test_a_traced_function_cannot_branch_in_silence():
    with pytest.raises(TypeError, match="where"):
        bool(x)


def test_one_function_gives_the_same_traced_on_arrays_and_on_floats():
    def torque(angle, gain):
        return where(angle, gain * sin(2 * angle), -(cos(angle) ** 3) / gain)

    angles, evaluator = np.array([-0.4, 0.9]), Evaluator([x], torque(x, k))
    assert evaluator(angles[:, None], {"k": 3.0})[0] == pytest.approx(torque(angles, 3.0))
    assert [evaluator.bound({"k": 3.0})(angle)[0] for angle in angles.tolist()] == pytest.approx(torque(angles, 3.0))


def test_the_terms_do_not_depend_on_whether_a_product_is_multiplied_out():
    forms = ((x - y) * (x + k), x * x + x * k - y * x - y * k)
    [values], [terms] = Evaluator([x, y], forms).with_terms(np.array([2.0, 2.0]), {"k": -5.0})
    assert (values.tolist(), terms.tolist()) == ([0, 0], [28, 28])


def test_a_rate_of_change_follows_the_chain_rule():
    [rate] = along([x * x + k * y * y], {x: k * y, y: -x})
    assert Evaluator([x, y], rate)(np.array([0.3, 0.8]), {"k": 1.7})[0] == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize(
    "text",
    ["exp(x*y)/(1 + x)", "sqrt(x + y^3) - cos(x)", "atan2(y, x)", "x^y", "log(x)*asin(y)", "2^x + tanh(y) + x^-2.5"],
)
def test_derivatives_to_sixth_order_are_sympys(text):
    point = np.array([[0.3, 0.7], [0.6, 0.2]])
    variables = dict(zip((x, y), taylor.linear(point, np.eye(2), 6), strict=True))
    [series] = taylor.expand([formula.parse(text, ("x", "y"), ()).node], variables, {})
    X, Y = sp.symbols("x y")
    for i, j in [(0, 0), (1, 0), (1, 2), (6, 0), (3, 3), (0, 6)]:
        exact = sp.lambdify([X, Y], sp.diff(sp.sympify(text), X, i, Y, j), "math")
        wanted = [exact(*each) / math.factorial(i) / math.factorial(j) for each in point]
        assert series[i, j] == pytest.approx(wanted, rel=1e-9, abs=1e-11)


def test_a_series_along_complex_directions_has_whole_powers_at_zero():
    [position] = taylor.linear(np.zeros(1), np.array([[1, 1j]]), 4)
    [series] = taylor.expand([x**k + where(x + 1, x, y)], {x: position}, {"k": 3.0, "y": 0.0})
    assert [series[powers] for powers in [(1, 0), (3, 0), (2, 1), (1, 2), (4, 0)]] == [1, 1, 3j, -3, 0]
