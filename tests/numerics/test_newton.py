import numpy as np
import pytest

from stabcalc.expr.derivatives import jacobian
from stabcalc.expr.evaluation import Evaluator
from stabcalc.expr.graph import symbols
from stabcalc.inputs import formula
from stabcalc.numerics import arclength, newton

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def equations(names, *texts):
    variables = symbols(names)
    residual = [formula.parse(text, tuple(names.split()), ()).node for text in texts]
    evaluator = Evaluator(variables, residual, jacobian(residual, variables))

    def evaluate(rows, x):
        values, terms = evaluator.with_terms(x, {})
        return *values, terms[0]

    return evaluate


@pytest.mark.parametrize(
    ("text", "start", "root", "tolerance"),
    [
        ("atan(x)", 30, 0, 0),
        ("x^2 - 2e-30", 1e-14, 2e-30**0.5, 1e-29),
        ("sin(x)", 3, np.pi, 1e-15),
        ("x^5", 0.3, 0, 0),
        ("x^2 - 2*x + 1", 3, 1, 1e-6),
        ("log(x) + 9", 1, np.exp(-9), 1e-17),
    ],
)
def test_a_root_is_found_within_its_uncertainty(text, start, root, tolerance):
    solution = newton.solve(equations("x", text), np.array([[start]], dtype=float))
    assert abs(solution.x[0, 0] - root) <= min(tolerance, 8 * solution.uncertainty[0, 0])


@pytest.mark.parametrize("text", ["x^2 + 1", "x^2 + 1e-9", "exp(-x)", "1/x^2", "tanh(x) - 1", "1", "sqrt(x - 5)"])
def test_it_never_returns_its_last_guess(text):
    assert not newton.solve(equations("x", text), np.array([[0.0], [0.7], [2.0]])).converged.any()


def test_a_family_of_roots_keeps_a_start_that_lies_on_it():
    solution = newton.solve(equations("x y", "x^2 + y^2 - 25", "0"), np.array([[3.0, 4.0], [6.0, 6.0]]))
    assert solution.x[0].tolist() == [3, 4]
    assert solution.x[1] == pytest.approx([12.5**0.5] * 2)


def test_units_do_not_matter():
    system = equations("x y", "1e20*(x*1e9 + y*1e-9 - 3)", "1e-20*((x*1e9)^2 - y*1e-9 - 3)")
    assert newton.solve(system, np.array([[3e-9, 0.0]])).x[0] == pytest.approx([2e-9, 1e9], rel=1e-14)


def test_continuation_goes_round_both_folds_of_an_s_curve():
    system = equations("x p", "x^3 - x - p")
    [curve] = arclength.trace(system, np.array([[-2.0, -6.0]]), np.array([[0.0, 1.0]]), lambda x: x[:, 1] < 6, 0.2)
    turns = np.flatnonzero(np.diff(np.sign(curve.tangents[:, -1])))
    assert (curve.ending, len(turns), len(set(curve.orientation))) == (arclength.LEFT, 2, 1)

    def is_past(x):
        return arclength.tangent(system(turns, x)[1], curve.tangents[turns])[0][:, -1] * curve.tangents[turns, -1] < 0

    folds = arclength.locate(system, turns, curve.points[turns], curve.points[turns + 1], is_past)
    assert folds[:, 1] == pytest.approx([2 / 27**0.5, -2 / 27**0.5], rel=1e-12)


def test_a_closed_curve_ends_and_a_branch_point_shows():
    system = equations("x p", "x*(x^2 + p^2 - 1)")
    start, direction = np.array([[1.0, 0.0], [0.0, 0.0]]), np.array([[0.0, 1.0]] * 2)
    circle, line = arclength.trace(system, start, direction, lambda x: x[:, 1] < 2, 0.07)
    assert (circle.ending, line.ending) == (arclength.CLOSED, arclength.LEFT)
    assert np.hypot(*circle.points.T) == pytest.approx(1)
    [change] = np.flatnonzero(np.diff(line.orientation))
    assert line.points[change, 1] < 1 < line.points[change + 1, 1]
