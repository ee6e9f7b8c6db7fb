"""`branches`, against systems whose bifurcations are known in closed form."""

import csv
import json
import math

import numpy as np
import pytest

import stabcalc
from tests.studies.systems import LORENZ, LORENZ_HOPF, WIRE, ZIEGLER, equations, scalar

BOX = {"search": {"x": [-3, 3]}}


def points(result):
    return [(each.bifurcation, each.at) for each in result.points]


def expect(*pairs):
    return [(name, pytest.approx(at, rel=1e-8, abs=1e-9)) for name, at in pairs]


def test_lorenz_has_a_pitchfork_and_two_hopf_points():
    result = stabcalc.branches(LORENZ, "constants.rho", 0.2, 35)
    assert points(result) == expect(("branch", 1), ("hopf", LORENZ_HOPF), ("hopf", LORENZ_HOPF))
    x = math.sqrt(8 / 3 * (LORENZ_HOPF - 1))
    assert result.points[1].equilibrium == pytest.approx([-x, -x, LORENZ_HOPF - 1])
    assert result.points[1].lyapunov_coefficient > 0 and result.points[0].branches == [0, 1]
    rows = result.columns
    rho, away = rows["constants.rho"], rows["x"] != 0
    assert rows["x"][away] ** 2 == pytest.approx(8 / 3 * (rho[away] - 1))
    clear = rows["verdict"] != "marginal"
    assert ((rows["verdict"] == "unstable") == (rho > np.where(away, LORENZ_HOPF, 1)))[clear].all()


@pytest.mark.parametrize(
    ("rate", "count", "expected"),
    [
        ("a + x - x^3", 1, [("fold", -2 / 27**0.5), ("fold", 2 / 27**0.5)]),
        ("1e-4 - (x - 1)^2 - (a - 0.33)^2", 1, [("fold", 0.32), ("fold", 0.34)]),  # a small closed branch
        ("(x - a^2)*(x - 2*a + 0.75)", 2, [("branch", 0.5)]),
        ("a*x - x^3 + 2e-6", 2, [("fold", 3e-4)]),  # an imperfect pitchfork is no branch point
        ("a - x^3", 1, []),
        ("a^2 + x^2 + 1", 0, []),
    ],
)
def test_the_bifurcations_of_one_equation(rate, count, expected):
    result = stabcalc.branches(scalar(rate, 0.5, **BOX), "constants.a", -1, 1)
    assert (len(result.branches), points(result)) == (count, expect(*expected))
    assert any(each.closed for each in result.branches) == rate.startswith("1e-4")


def test_five_branches_through_one_point_list_it_once():
    rates = {"x'": "x*(a - x^2 - 2*y^2)", "y'": "y*(a - 2*x^2 - y^2)"}
    result = stabcalc.branches(equations(rates, {"a": 1}, search={"x": [-2, 2], "y": [-2, 2]}), "constants.a", -1, 1)
    assert (len(result.branches), points(result)) == (5, expect(("branch", 0)))


def test_an_integral_keeps_its_value_so_an_epidemic_has_its_threshold():
    rates = {"s'": "i - a*s*i", "i'": "a*s*i - i"}
    source = equations(
        rates, {"a": 2}, near={"s": 1.5, "i": 0.5}, integrals=["s + i"], search={"s": [0, 3], "i": [-1, 3]}
    )
    assert points(stabcalc.branches(source, "constants.a", 0.4, 3)) == expect(("branch", 0.5))


def test_with_no_box_the_other_branch_is_reached_through_the_branch_point():
    result = stabcalc.branches(WIRE, "rate", 1, 15)
    assert (len(result.branches), points(result)) == (2, expect(("branch", math.sqrt(9.81 / 0.2))))
    assert result.points[0].equilibrium == pytest.approx([0, 0, -0.2])


def test_flutter_is_found_on_a_branch_that_does_not_turn():
    assert points(stabcalc.branches(ZIEGLER, "constants.P", 0.1, 3)) == expect(("flutter", 3.5 - 2**0.5))


@pytest.mark.slow
def test_the_branches_of_a_vertical_top_cross_a_spin_where_a_query_has_its_rotations():
    rows = stabcalc.branches("configs/koshlyakov.yaml", "spin", 5, 20).columns
    for spin in 7, 12.4, 17:
        crosses = (np.diff(np.sign(rows["spin"] - spin)) != 0) & (np.diff(rows["branch"]) == 0)
        query = stabcalc.analyse("configs/koshlyakov.yaml", overrides={"spin": spin})
        assert crosses.sum() == len(query.equilibria)


@pytest.mark.parametrize(
    ("source", "key", "cause"),
    [
        ("configs/lecture-gyroscope.yaml", "spin", "one steady motion"),
        (equations({"x''": "-a*x*cos(t)"}, {"a": 1}, period="2*pi"), "constants.a", "periodic"),
        (equations({"x'": "a*(y - x)", "y'": "x - y"}, {"a": 1}), "constants.a", "not isolated"),
        (scalar("a - x", 1), "near.x", "first guess"),
    ],
)
def test_what_has_no_branches_is_refused(source, key, cause):
    with pytest.raises(stabcalc.InputError, match=cause):
        stabcalc.branches(source, key, 1, 2)


def test_the_command_writes_rows_and_a_diagram(cli, tmp_path):
    file = tmp_path / "cubic.yaml"
    file.write_text(json.dumps(scalar("a + x - x^3", 0.5, **BOX)))
    for suffix in "csv", "npz", "svg":
        assert cli("branches", file, "--vary", "constants.a=-1:1", "--output", tmp_path / f"out.{suffix}").code == 0
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert list(rows[0]) == ["branch", "constants.a", "x", "verdict", "margin", "growth_rate"]
    assert [float(row["x"]) for row in rows] == np.load(tmp_path / "out.npz")["x"].tolist()
    drawing = (tmp_path / "out.svg").read_text()
    assert "fold 0.3849" in drawing and "stroke-dasharray" in drawing
