"""`linearise`, data frames, and a run from a given state."""

import json
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.io import loadmat

import stabcalc
from tests.studies.systems import LORENZ, equations, scalar

OSCILLATOR = {"problem": "custom", "coordinates": ["x"], "lagrangian": "x'^2 - 4*x^2", "dissipation": "x'^2/2"}


def test_lorenz_has_its_jacobian():
    model, x = stabcalc.linearise(LORENZ), (8 / 3 * 19) ** 0.5
    assert model.states == ["x", "y", "z"]
    np.testing.assert_allclose(model.A, [[-10, 10, 0], [1, -1, -x], [x, x, -8 / 3]])


@pytest.mark.parametrize(
    "example", ["toy-top", "gravity-gradient", "l4-with-drag", "koshlyakov", "galaxy-disc", "nutation-damper"]
)
def test_every_problem_gives_a_matrix_with_the_eigenvalues_of_its_query(example):
    roots = np.linalg.eigvals(stabcalc.linearise(f"configs/{example}.yaml").A)
    reported = np.array([complex(each) for each in stabcalc.analyse(f"configs/{example}.yaml").eigenvalues])
    assert np.abs(reported[:, None] - roots).min(axis=-1).max() < 1e-8 * np.abs(reported).max()


def test_each_format_holds_the_matrix_and_the_names(cli, tmp_path):
    (file := tmp_path / "spring.yaml").write_text(json.dumps(OSCILLATOR))
    for suffix in "json", "npz", "mat":
        assert cli("linearize", file, "--output", tmp_path / f"out.{suffix}").code == 0
    matlab = loadmat(tmp_path / "out.mat", simplify_cells=True)
    for saved in json.loads((tmp_path / "out.json").read_text()), np.load(tmp_path / "out.npz"), matlab:
        assert list(saved["states"]) == ["x", "x_rate"]
        np.testing.assert_allclose(saved["A"], [[0, 1], [-4, -0.5]])


def test_a_periodic_motion_has_no_state_matrix():
    with pytest.raises(stabcalc.InputError, match="periodic"):
        stabcalc.linearise("configs/elliptic-orbit.yaml")


def test_a_run_starts_from_a_given_state():
    logistic = scalar("a*x*(1 - x)", 1, 1)
    for state in {"x": 0.1}, [0.1]:
        run = stabcalc.simulate(logistic, state=state, duration=5)
        assert run.columns["x"] == pytest.approx(1 / (1 + 9 * np.exp(-run.time)), rel=1e-5) and run.agrees is None
    for state in {"y": 1}, [1, 2], {"x": "many"}:
        with pytest.raises(stabcalc.InputError, match="state"):
            stabcalc.simulate(logistic, state=state)


def test_a_data_frame_has_the_columns_of_the_rows(monkeypatch):
    source = equations({"x'": "a - x^2"}, {"a": 1}, near={"x": 1})
    grid = stabcalc.sweep(source, {"constants.a": [-1, 4]}, ["x"])
    monkeypatch.setitem(sys.modules, "pandas", SimpleNamespace(DataFrame=dict))
    frame = grid.to_dataframe()
    assert list(frame) == ["constants.a", "verdict", "margin", "growth_rate", "x"]
    assert frame["verdict"].tolist() == ["no-equilibrium", "asymptotically-stable"] and frame["x"][1] == pytest.approx(
        2
    )
    assert "time" in stabcalc.simulate(source).to_dataframe()
    assert "branch" in stabcalc.branches(source, "constants.a", 1, 2).to_dataframe()
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        grid.to_dataframe()
