import os
import re
import subprocess
import sys

import jsonschema
import pytest
import yaml

from stabcalc import __version__
from stabcalc.engine import evaluate, registry
from tests.examples import EXAMPLES, ONE_A_PROBLEM, UNTUNED, problem_of

MODELS = [(name, model) for name in registry.PROBLEMS for model in registry.load(name).models]
WITH_FORMULA = {name for name, path in EXAMPLES.items() if re.search(r"^potential:", path.read_text("utf-8"), re.M)}


def process(*arguments, **options):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, **options)


def modules_loaded(*calls):
    script = f"import sys; from stabcalc.cli.main import run; print([*map(run, {calls!r})], *sys.modules)"
    last = process("-c", script).stdout.splitlines()[-1]
    assert last.startswith(str([0] * len(calls)))
    return set(last.split())


@pytest.mark.parametrize(
    ("example", "options", "code"),
    [
        ("twin-stars", [], 0),
        ("twin-stars", ["--min-margin", "-10"], 1),
        ("explorer-1", ["--require", "linearly-stable"], 0),
        ("explorer-1", ["--require", "damping-proof"], 1),
        ("explorer-1", ["--require", "asymptotically-stable"], 1),
        ("explorer-1", ["--min-margin", "98%"], 0),
        ("explorer-1", ["--min-margin", "0.99"], 1),
        ("explorer-1", ["--set", "require=damping-proof"], 1),
        ("explorer-1", ["--set", "require=damping-proof", "--require", "stable"], 0),
        ("explorer-1", ["--set", "min_margin=2", "--min-margin", "0"], 0),
        ("explorer-1", ["--set", "inertia.2=4.9", "--require", "linearly-stable"], 1),
        ("beletskii-earth", ["--min-margin", "0.01"], 0),
        ("beletskii-earth", ["--min-margin", "0.01", "--require", "damping-proof"], 1),
        ("earth-moon-l4", ["--require", "stable"], 1),
        ("l4-with-drag", ["--require", "stable"], 0),
        ("l4-with-drag", ["--require", "damping-proof"], 1),
        ("explorer-1", ["--require", "good"], 2),
        ("explorer-1", ["--min-margin", "nan"], 2),
        ("explorer-1", ["--no-such-option"], 2),
    ],
)
def test_the_exit_code_follows_the_requirement(cli, example, options, code):
    outcome = cli(problem_of(example), EXAMPLES[example], *options)
    assert (outcome.code, bool(outcome.out), bool(outcome.err)) == (code, code != 2, code != 0)


def test_a_crash_exits_3_with_no_traceback(cli, monkeypatch):
    monkeypatch.delenv("STABCALC_DEBUG")
    monkeypatch.setattr(evaluate, "solve", lambda design: 1 / 0)
    outcome = cli("satellite-spin", EXAMPLES["explorer-1"])
    assert (outcome.code, outcome.out, len(outcome.err.splitlines())) == (3, "", 1)


def test_version_and_the_other_spelling(cli):
    assert cli("--version").out == f"stabcalc {__version__}\n"
    assert cli("Two-Center-Orbit", EXAMPLES["twin-stars"]).code == 0


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["satellite-spin", EXAMPLES["explorer-1"]], 0),
        (["satellite-spin", EXAMPLES["explorer-1"], "--json"], 0),
        (["sweep", EXAMPLES["explorer-1"], "--vary", "spin=1:2:1e6", "--format", "csv"], 0),
        (["check", EXAMPLES["explorer-1"], EXAMPLES["twin-stars"], "--json"], 1),
        (["--help"], 0),
    ],
)
def test_a_pipe_that_closes_early_is_met_in_silence(arguments, code):
    reading, writing = os.pipe()
    os.close(reading)
    run = subprocess.run([sys.executable, "-m", "stabcalc", *arguments], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (run.returncode, run.stderr) == (code, b"")


@pytest.mark.parametrize(
    ("variables", "coloured"),
    [
        ({"FORCE_COLOR": "1"}, True),
        ({"FORCE_COLOR": "1", "NO_COLOR": "1"}, False),
        ({"PYTHONIOENCODING": "ascii"}, False),
    ],
)
def test_colour_and_encoding_follow_the_environment(variables, coloured):
    clean = {name: value for name, value in os.environ.items() if "COLOR" not in name} | {"TERM": "xterm"}
    run = process("-m", "stabcalc", "vertical-top", EXAMPLES["koshlyakov"], env=clean | variables)
    assert (run.returncode, "\x1b" in run.stdout) == (0, coloured)


def test_help_version_init_and_schema_load_no_numerics():
    calls = [
        ["--help"],
        ["--version"],
        ["sweep", "--help"],
        ["init", "vertical-top"],
        ["schema"],
        *([name, "--help"] for name in registry.PROBLEMS),
    ]
    assert not modules_loaded(*calls) & {"numpy", "scipy", "sympy", "pint", "matplotlib"}


def test_a_query_without_a_formula_loads_neither_scipy_nor_sympy():
    calls = [[problem_of(name), str(path)] for name, path in EXAMPLES.items() if name not in {*WITH_FORMULA, *UNTUNED}]
    assert not modules_loaded(*calls) & {"scipy", "sympy", "pint", "matplotlib"}


@pytest.mark.parametrize(("problem", "model"), MODELS)
def test_init_prints_a_commented_file_that_passes_as_it_is(cli, problem, model):
    text = cli("init", problem, "--model", model).out
    outcome = cli("check", "-", "--json", stdin=text)
    assert (outcome.code, outcome.json["model"], "illustrative" in text) == (0, model, True)
    jsonschema.validate(yaml.safe_load(text), cli("schema", problem).json)


def test_init_never_overwrites_a_file(cli, tmp_path):
    assert cli("init", "vertical-top", "--output", tmp_path / "a.yaml").code == 0
    assert cli("init", "lagrange-top", "--output", tmp_path / "a.yaml").refuses("never overwrites")
    assert "vertical-top" in (tmp_path / "a.yaml").read_text()


def test_the_schema_accepts_every_example_and_rejects_slips(cli):
    schema = cli("schema").json
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in EXAMPLES.values():
        validator.validate(yaml.safe_load(path.read_text()))
    good = yaml.safe_load(EXAMPLES["explorer-1"].read_text())
    for slip in (
        {"spinn": 1},
        {"yaw": "free"},
        {"inertia": [1, 2]},
        {"inertia": [-1, 2, 2]},
        {"orbit": {"rate": 1, "period": 1}},
    ):
        assert not validator.is_valid(good | slip)


def test_every_command_keeps_to_its_result_schema(cli):
    def holds(command, *values):
        validator = jsonschema.Draft202012Validator(cli("schema", "--result", command).json)
        return all(value["schema"] == 1 and validator.is_valid(value) for value in values) and not validator.is_valid(
            {}
        )

    assert holds("query", *(cli(problem_of(name), EXAMPLES[name], "--json").json for name in ONE_A_PROBLEM))
    assert holds("check", *cli("check", *EXAMPLES.values(), "absent.yaml", "--json").lines)
    studies = {
        "critical": "spin=0:9",
        "sweep": "spin=0:9:9",
        "tolerance": "spin=+-1%",
        "simulate": None,
        "explain": None,
    }
    for command, vary in studies.items():
        assert holds(
            command, cli(command, EXAMPLES["beletskii-earth"], "--json", *(["--vary", vary] if vary else [])).json
        )


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("sat", "satellite-spin"),
        ("init lag", "lagrange-top"),
        ("init satellite-spin --model nad", "nadir-pointing"),
        ("check --require dam", "damping-proof"),
    ],
)
def test_the_shell_completes_commands_and_values(words, offered):
    asked = {
        "_STABCALC_COMPLETE": "complete_bash",
        "COMP_WORDS": f"stabcalc {words}",
        "COMP_CWORD": str(len(words.split())),
    }
    assert process("-m", "stabcalc", env=os.environ | asked).stdout.split() == [offered]
