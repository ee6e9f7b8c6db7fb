"""`optimise`, against optima that are known in closed form."""

import math
import shlex

import jsonschema
import pytest

import stabcalc
from tests.examples import EXAMPLES

TOP = {
    "problem": "lagrange-top",
    "inertia": [0.02, 0.02, 0.01],
    "mass": 1,
    "centre_of_mass": 0.1,
    "gravity": 10,
    "spin": 50,
}
OSCILLATOR = {
    "problem": "custom",
    "model": "matrices",
    "mass": [[1]],
    "damping": [["c"]],
    "stiffness": [["k"]],
    "constants": {"c": 1, "k": 1},
}
DAMPER = {"parts.ball.stiffness": (0.5, 12), "parts.ball.damping": (0.05, 4)}


def critical_spin(mass):
    return math.sqrt(4 * 0.02 * mass * 10 * 0.1) / 0.01


def test_an_absorber_is_tuned_to_its_double_eigenvalue():
    """Krenk, J. Applied Mechanics 72 (2005), 936: the frequency ratio is 1/(1 + mu), and zeta^2 = mu/(1 + mu)."""
    mu = 0.05
    absorber = OSCILLATOR | {
        "mass": [[1, 0], [0, mu]],
        "damping": [["c", "-c"], ["-c", "c"]],
        "stiffness": [["1 + k", "-k"], ["-k", "k"]],
    }
    answer = stabcalc.optimise(absorber, {"constants.k": (0.001, 1), "constants.c": (0.001, 1)}, "growth_rate")
    frequency, ratio = 1 / (1 + mu), math.sqrt(mu / (1 + mu))
    assert list(answer.best.values.values()) == pytest.approx([mu * frequency**2, 2 * ratio * mu * frequency], rel=1e-3)
    assert answer.objective == pytest.approx(-ratio / 2, rel=2e-3)
    assert any("sharp" in note for note in answer.notes)


def test_with_a_tolerance_it_finds_the_robust_design_and_not_the_sharp_one():
    """The decay is equal at the underdamped and overdamped ends of the band where c^2 (1 - p)(1 + 3p) = 4."""
    p, design = 0.2, OSCILLATOR | {"tolerances": {"constants.c": "+-20%"}}
    best = 2 / math.sqrt((1 - p) * (1 + 3 * p))
    robust = stabcalc.optimise(design, {"constants.c": (0, 10)}, "growth_rate")
    assert (robust.best.values["constants.c"], robust.objective) == pytest.approx((best, -best * (1 - p) / 2), rel=1e-4)
    assert robust.objective_before == pytest.approx(-0.4)
    assert stabcalc.optimise(design, {"constants.c": (0, 10)}, "growth_rate", nominal=True).best.values == {
        "constants.c": 2
    }


def test_an_entry_of_a_matrix_can_be_tuned():
    design = OSCILLATOR | {"damping": [[1]], "constants": {"k": 9}, "tolerances": {"constants.k": "+-1e-6"}}
    assert stabcalc.optimise(design, {"damping.0.0": (1, 20)}, "growth_rate").best.values[
        "damping.0.0"
    ] == pytest.approx(6, rel=1e-3)


def test_the_readmes_damper_beats_its_map_and_the_printed_options_give_that_design(cli):
    vary = [word for key, (low, high) in DAMPER.items() for word in ("--vary", f"{key}={low}:{high}")]
    printed = cli("optimize", EXAMPLES["nutation-damper"], *vary, "--minimize", "settling_time").out
    query = cli(
        "flexible-spacecraft", EXAMPLES["nutation-damper"], *shlex.split(printed.splitlines()[-1]), "--json"
    ).json
    answer = stabcalc.optimize(EXAMPLES["nutation-damper"], DAMPER, minimize="settling_time")
    assert query["quantities"]["settling_time"] == answer.objective == answer.best.quantities["settling_time"] < 8.49
    assert (query["verdict"], query["margin"]) == (answer.best.verdict, answer.best.margin)
    assert "8.3" in answer._repr_html_()


def test_the_least_spin_holds_in_the_heaviest_phase_at_the_worst_corner(cli):
    design = TOP | {
        "tolerances": {"spin": "+-10%", "mass": "+-0.2"},
        "phases": {"light": {}, "heavy": {"mass": 2}, "own": {"spin": 99}},
    }
    outcome = cli("optimise", "-", "--vary", "spin=0:1000 rpm", "--minimise", "spin", "--json", stdin=design)
    answer = outcome.json
    assert (outcome.code, answer["objective"]) == (0, pytest.approx(critical_spin(2.2) / 0.9, rel=2e-4))
    assert any("close to a stability boundary in phase heavy" in note for note in answer["notes"])
    assert answer["best"]["options"][0].endswith(" rpm")
    assert cli("check", "-", "--set", answer["best"]["options"][0], stdin=design).code == 0
    jsonschema.validate(answer, cli("schema", "--result", "optimize").json)


def test_one_phases_own_value_can_be_tuned():
    design = TOP | {"phases": {"light": {}, "heavy": {"mass": 4, "spin": 99}}}
    answer = stabcalc.optimise(design, {"phases.heavy.spin": (0, 200)}, "phases.heavy.spin")
    assert answer.objective == pytest.approx(critical_spin(4), rel=2e-4)


def test_a_limit_holds_the_optimum_back():
    answer = stabcalc.optimise(TOP | {"limits": {"critical_spin": {"max": 40}}}, {"mass": (0.1, 3)}, maximise="mass")
    assert answer.objective == pytest.approx(2, rel=2e-4)
    assert any("only just meets the limit on critical_spin" in note for note in answer.notes)


def test_it_says_when_the_best_lies_on_a_bound_and_leaves_an_idle_key_alone():
    answer = stabcalc.optimise(TOP, {"mass": (0.5, 2), "spin": (45, 80)}, "critical_spin")
    assert (answer.best.values, answer.best.on_bounds) == ({"mass": 0.5, "spin": 50}, {"mass": "low"})
    assert "lower bound" in answer.notes[0] and "spin makes no difference" in answer.notes[1]


def test_if_no_design_meets_the_requirement_it_exits_1_with_the_closest(cli):
    arguments = "optimise", "-", "--vary", "spin=1:20", "--maximise", "margin"
    outcome = cli(*arguments, "--json", stdin=TOP)
    assert (outcome.code, outcome.json["best"], outcome.json["objective"]) == (1, None, None)
    assert outcome.json["closest"]["values"] == {"spin": 20}
    assert "--set" not in cli(*arguments, stdin=TOP).out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--vary spin=1:99", ["what to minimise"]),
        ("--vary spin=1:99 --minimise spin --maximise margin", ["not both"]),
        ("--vary spin=1:99 --minimise critical_spinn", ["--minimise", "Did you mean critical_spin?"]),
        ("--vary spin=1:99 --minimise gravity", ["gravity is a key that is not varied"]),
        ("--vary spin=1:99:5 --minimise spin", ["is not a range LO:HI"]),
        ("--vary spinn=1:99 --minimise margin", ["unknown key"]),
        ("--vary spin=1:99 --vary Spin=1:9 --minimise margin", ["varied twice"]),
        ("--vary spin=1:99 " * 9 + "--minimise margin", ["at most 8 keys"]),
        ("--vary mass=-2:-1 --minimise margin", ["mass: must be above 0"]),
        ("--vary spin=1:99 --minimise spin --set tolerances.spin=40:60", ["band about its value"]),
        ("--vary spin=1:99 --minimise spin --set phases.a.spin=60", ["changed by every phase", "phases.a.spin"]),
        ("--vary spin=1:99 --minimise spin --set phases.a.mas=2", ["phases.a.mas: unknown key"]),
    ],
)
def test_bad_input_is_refused(cli, options, words):
    assert cli("optimise", "-", *options.split(), stdin=TOP).refuses(*words)
