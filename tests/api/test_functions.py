"""The Python functions give what the commands give."""

import subprocess
import sys

import msgspec
import numpy as np
import pytest
from matplotlib.figure import Figure

import stabcalc
from tests.examples import EXAMPLES

TOP = EXAMPLES["lecture-gyroscope"]
CRITICAL_SPIN = 2 * (12e-4 * 0.5 * 9.807 * 0.05) ** 0.5 / 4.5e-4
HOSTILE = {"name": "<script>alert(1)</script> & $x$"}


def same_fields(outcome, printed):
    return {name: msgspec.to_builtins(getattr(outcome, name)) for name in printed} == printed


def test_critical_takes_units_and_is_the_command(cli):
    outcome = stabcalc.critical(TOP, "spin", 1, "5000 rpm")
    assert outcome.boundaries[0].at == pytest.approx(CRITICAL_SPIN)
    assert same_fields(outcome, cli("critical", TOP, "--vary", f"spin=1:{outcome.span.high!r}", "--json").json)


def test_a_sweep_has_an_axis_for_each_key_and_its_quantities():
    spins = np.linspace(1, 500, 200)
    grid = stabcalc.sweep(TOP, {"spin": spins, "mass": [0.4, "500 g"]}, quantities=["critical_spin"])
    assert grid.verdict.shape == grid.margin.shape == (200, 2)
    assert grid.quantities["critical_spin"][7] == pytest.approx(CRITICAL_SPIN * np.sqrt([0.8, 1]))
    assert np.array_equal(grid.verdict[:, 1] == "stable", spins > CRITICAL_SPIN)


def test_tolerance_is_the_command(cli):
    outcome = stabcalc.tolerance(TOP, {"spin": "+-5%"})
    assert outcome.passed
    assert same_fields(outcome, cli("tolerance", TOP, "--vary", "spin=+-5%", "--json").json)
    assert not stabcalc.tolerance(TOP, {"spin": (50, "1000 rpm")}).passed


def test_a_simulation_has_the_commands_rows(cli):
    run, rows = stabcalc.simulate(TOP), cli("simulate", TOP, "--format", "jsonl").lines
    assert run.agrees
    assert run.columns["tilt"] == pytest.approx([row["tilt"] for row in rows])
    assert run.time == pytest.approx([row["time"] for row in rows])


def test_explain_is_the_commands_text(cli):
    assert stabcalc.explain(TOP, format="markdown").strip() == cli("explain", TOP, "--format", "markdown").out.strip()


def answers():
    yield stabcalc.analyse(TOP, overrides=HOSTILE)
    yield stabcalc.sweep(TOP, {"spin": "1:200:20", "mass": [0.4, 0.5]}, ["critical_spin"], overrides=HOSTILE)
    yield stabcalc.simulate(TOP, overrides=HOSTILE)


def test_a_notebook_gets_a_table_with_the_users_text_escaped():
    for answer in answers():
        page = answer._repr_html_()
        assert ("<table" in page, "<script>" in page, "&lt;script&gt;" in page) == (True, False, True)
    assert "76.2" in stabcalc.critical(TOP, "spin", 1, 500)._repr_html_()
    assert "PASSED" in stabcalc.tolerance(TOP, {"spin": "+-5%"})._repr_html_()


def test_plot_draws_on_the_users_axes():
    for answer in answers():
        axes = Figure().subplots()
        assert answer.plot(ax=axes) is axes
        assert axes.has_data()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: stabcalc.critical(TOP, "spun", 1, 2), "spun"),
        (lambda: stabcalc.sweep(TOP, {"spin": []}), "at least one"),
        (lambda: stabcalc.sweep(TOP, {"spin": [1, 2]}, ["nothing"]), "quantities"),
        (lambda: stabcalc.tolerance(TOP, {"spin": 5}), "spin"),
        (lambda: stabcalc.simulate(TOP, kick="1 kg"), "kick"),
        (lambda: stabcalc.explain(TOP, format="pdf"), "format"),
    ],
)
def test_a_bad_argument_is_named(call, words):
    with pytest.raises(stabcalc.InputError, match=words):
        call()


_UNTOUCHED = """
import os, signal, sys
before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM), dict(os.environ)
import stabcalc
assert not {"numpy", "scipy", "matplotlib", "sympy", "pint", "typer"} & set(sys.modules)
import matplotlib, numpy
matplotlib.use("svg")
settings = dict(matplotlib.rcParams), numpy.geterr()
stabcalc.simulate(sys.argv[1]).plot()
stabcalc.sweep(sys.argv[1], {"spin": [1, 2]}).plot()
assert settings == (dict(matplotlib.rcParams), numpy.geterr())
assert before == (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM), dict(os.environ))
"""


def test_importing_is_light_and_nothing_changes_global_state():
    assert subprocess.run([sys.executable, "-c", _UNTOUCHED, TOP], capture_output=True, text=True).stderr == ""
