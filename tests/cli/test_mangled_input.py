"""Whatever goes in, out comes an answer or exit 2: no traceback, no warning from numpy, no invalid JSON."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import designs
from stabcalc.engine import design
from stabcalc.inputs import tree
from stabcalc.studies import runs
from tests.examples import EXAMPLES, problem_of

SLOW = {"locked-moon", "themis", "gravity-boom", "six-booms-and-tank"}
KEYS = {name: sorted(design.load(tree.read_one(str(path))).fields.numbers) for name, path in EXAMPLES.items()}
KEYS["earth-moon-l4"] = ["mass_ratio", "drag.strength"]  # it has no number of its own
SCRAPS = [
    *"[]{}:,-#&*!|>'\"%@`\t\n .e^()/=\\\x1b\x85°−²",
    "1e300",
    "nan",
    "null",
    "<<: ",
    "---\n",
    "? ",
    "*a",
    "&a ",
    "\\ud800",
    "0",
]
EXTREMES = [
    "0",
    "-1",
    "1",
    "1e-300",
    "1e300",
    "1e-50",
    "1e50",
    "-1e50",
    "1e-20",
    "1e20",
    "1e-9",
    "1e9",
    "0.999999999999",
]

examples = st.sampled_from(sorted(EXAMPLES))
scraps = st.lists(st.sampled_from(SCRAPS + EXTREMES), max_size=4).map("".join)


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr(runs, "BUDGET", 20_000)


def assert_answered_or_refused(outcome, as_json=True):
    assert outcome.code in (0, 1, 2), outcome.err
    assert "Traceback" not in outcome.err
    assert outcome.out or outcome.err
    if as_json and outcome.out:
        assert outcome.json["schema"] == 1


@st.composite
def mangled(draw, text):
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(scraps) + text[at + draw(st.integers(0, 6)) :]
    return text


@given(examples, st.data())
def test_a_mangled_file(cli, example, data):
    text = data.draw(mangled(re.sub("#.*\n", "", EXAMPLES[example].read_text())))
    assert_answered_or_refused(cli(problem_of(example), "-", "--json", stdin=text))
    assert_answered_or_refused(cli("check", "-", stdin=text), as_json=False)


@given(st.binary(max_size=200))
def test_any_bytes(cli, data):
    assert cli("satellite-spin", "-", stdin=data).refuses("<stdin>")


@given(examples, st.data())
def test_a_mangled_option(cli, example, data):
    key = data.draw(
        st.sampled_from([*KEYS[example], "name", "model", "inertia", "inertia.axial", "inertia.0.1", "constants"])
    )
    assert_answered_or_refused(
        cli(problem_of(example), EXAMPLES[example], "--json", f"--set={data.draw(mangled(f'{key}=[1.5, 2]'))}")
    )
    assert_answered_or_refused(
        cli(problem_of(example), EXAMPLES[example], "--json", f"--set={key}={data.draw(scraps)}")
    )


@pytest.mark.slow
@given(st.sampled_from(sorted(set(EXAMPLES) - SLOW)), st.sampled_from(["critical", "sweep", "tolerance"]), st.data())
def test_a_mangled_or_extreme_range(cli, example, command, data):
    key, low, high = (data.draw(st.sampled_from(options)) for options in (KEYS[example], EXTREMES, EXTREMES))
    vary = f"{key}={low}:{high}" + ":5" * (command == "sweep")
    vary = data.draw(
        st.one_of(st.just(vary), mangled(vary)).filter(lambda text: not re.search(r":\d+e[3-8]$|:\d{4,}$", text))
    )
    as_json = data.draw(st.booleans())
    outcome = cli(command, EXAMPLES[example], f"--vary={vary}", *["--json"] * as_json)
    if not (command == "tolerance" and outcome.code == 3 and "could not be solved" in outcome.err):
        assert_answered_or_refused(outcome, as_json)


@pytest.mark.slow
@given(examples, st.sampled_from(["query", "explain", "simulate"]), st.data())
def test_extreme_numbers(cli, example, command, data):
    sets = data.draw(
        st.lists(st.tuples(st.sampled_from(KEYS[example]), st.sampled_from(EXTREMES)), min_size=1, max_size=3)
    )
    call = [
        problem_of(example) if command == "query" else command,
        EXAMPLES[example],
        *(f"--set={k}={v}" for k, v in sets),
    ]
    assert_answered_or_refused(cli(*call, "--json"))
    assert_answered_or_refused(cli(*call), as_json=False)


@pytest.mark.parametrize("label", designs.MODELS)
def test_a_design_scaled_to_the_limits_of_the_numbers(cli, label):
    problem, choice, make = designs.MODELS[label]
    rate = 1e15 if "control" in label else 1e22  # an integral gain goes as its cube, and must stay within 1e50
    for kg, m, hz in ((1e-19, 1e-7, 1e-4), (1e15, 1e9, 1e3), (1, 1, 1 / rate), (1, 1, rate)):
        dice = designs.Dice(1)
        dice.kg, dice.m, dice.hz, dice.inertia = kg, m, hz, kg * m**2
        assert cli(problem, "-", "--json", stdin=choice | make(dice).mapping).json["schema"] == 1


@given(examples, st.sampled_from(["--kick", "--duration"]), st.sampled_from([*EXTREMES, "1e-13", "3"]), st.booleans())
def test_an_extreme_kick_or_duration(cli, monkeypatch, example, option, value, damped):
    monkeypatch.setattr(runs, "MOST_BUDGETS", 1)
    assert_answered_or_refused(
        cli("simulate", EXAMPLES[example], "--json", f"{option}={value}", *["--damping"] * damped)
    )
