"""`explain`, `simulate` and the figure of a search, on each model."""

import pytest
import sympy as sp

import stabcalc
from stabcalc.engine import design, evaluate
from stabcalc.inputs import tree
from tests.examples import EXAMPLES
from tests.problems.custom.systems import stated


def formula(text):
    names = {name: sp.Symbol(name) for name in ("beta", "lambda_", "N", "S")}
    return sp.sympify(text.replace("''", "_2").replace("'", "_1").replace("lambda", "lambda_"), names)


def test_the_double_pendulum_has_lagranges_equations_and_the_textbook_matrices(cli):
    answer = cli("explain", EXAMPLES["double-pendulum"], "--json").json
    left, right = answer["equations"][1].split(" = ")
    expected = "m*l^2*(b'' + a''*cos(a - b) - a'^2*sin(a - b)) + m*g*l*sin(b)"
    assert sp.expand(formula(left) - formula(right) - formula(expected)) == 0
    matrices = {each["symbol"]: each for each in answer["matrices"]}
    assert matrices["M"]["formulas"] == [["2*l^2*m", "l^2*m"], ["l^2*m", "l^2*m"]]
    assert matrices["K"]["values"] == [[pytest.approx(9.81), 0], [0, pytest.approx(4.905)]]


def test_hurwitzs_conditions_give_zieglers_load_in_symbols(cli):
    conditions = cli("explain", EXAMPLES["ziegler"], "--json", "--set", "constants.c=0.1").json["conditions"]
    [last] = [formula(each.split(" = ")[1]) for each in conditions if each.startswith("Delta_3 =")]
    assert sp.solve(last, "P") == [formula("41/28 + c^2/2")]
    assert "Delta_3 > 0" in conditions


def test_a_users_names_are_never_taken_for_those_of_the_derivation(cli):
    mapping = stated("equations: {θ'': -a_1*θ' - lambda*m_1*θ}, constants: {a_1: 3, lambda: 5, m_1: 7}")
    answer = cli("explain", "-", "--json", stdin=mapping).json
    assert answer["coefficients"] == pytest.approx([1, 3, 35])
    symbols = [step["symbol"] for step in answer["steps"]]
    assert len(set(symbols)) == len(symbols)
    assert cli("explain", "-", "--format", "latex", stdin=mapping).out.isascii()


@pytest.mark.parametrize(
    ("example", "overrides"),
    [
        ("ziegler", {"constants.P": 2.2}),
        ("watt-governor", {"constants.b": 1}),
        ("bicycle", {"constants.v": 3}),
        ("kapitza", {"constants.w": 90}),
        ("levitron", {"cyclic.psi": 80}),
    ],
)
def test_a_simulation_grows_at_the_rate_of_the_verdict(cli, example, overrides):
    options = [f"--set={key}={value}" for key, value in overrides.items()]
    run = cli("simulate", EXAMPLES[example], "--json", *options).json
    expected = stabcalc.analyse(EXAMPLES[example], overrides=overrides).growth_rate
    assert (run["agrees"], run["growth_rate"]) == (True, pytest.approx(expected, rel=0.05))


@pytest.mark.parametrize("stiffness", [1, -1])
def test_a_damper_in_a_simulation_of_matrices_obeys_the_theorem_of_kelvin_and_tait(cli, stiffness):
    mapping = stated(mass=[[1, 0], [0, 1]], damping=[[0, 3], [-3, 0]], stiffness=[[stiffness, 0], [0, stiffness]])
    free, damped = (cli("simulate", "-", "--json", *option, stdin=mapping).json for option in ([], ["--damping"]))
    assert (free["agrees"], damped["agrees"]) == (True, True)
    assert free["invariants"]["energy"] < 1e-8
    assert ("decays" in damped["summary"]) == (stiffness > 0)


def test_a_planar_search_is_drawn_over_the_effective_potential(cli, tmp_path):
    solved = evaluate.solve(design.load(tree.read_one(str(EXAMPLES["asteroid"]))))
    [panel] = solved.design.analysis.charts(solved.case)
    assert {curve.label: len(curve.x) for curve in panel.curves} == {"stable": 2, "unstable": 2}
    assert panel.contours.z[0, 0] == pytest.approx(-(1.6**2) - 1 / (1.6 * 2**0.5), abs=1e-3)
    assert cli("custom", EXAMPLES["asteroid"], "--plot", tmp_path / "a.png").code == 0
