"""`check` and `tolerance`."""

import json
from xml.etree import ElementTree

import pytest

import stabcalc
from stabcalc.engine import evaluate
from tests.examples import EXAMPLES

GOOD = {"problem": "satellite-spin", "inertia": [2, 3, 4], "spin": 1}
BAD_DESIGN = GOOD | {"inertia": [2, 4, 3]}


def test_check_takes_files_folders_and_streams_of_mixed_problems(cli, tmp_path):
    (tmp_path / "inner").mkdir()
    (tmp_path / "inner" / "two.yml").write_text(
        "---\n".join(EXAMPLES[name].read_text() for name in ("toy-top", "themis"))
    )
    (tmp_path / "notes.txt").write_text("not a design")
    outcome = cli(
        "check",
        EXAMPLES["explorer-1"],
        tmp_path,
        "-",
        "--json",
        stdin=f"{json.dumps(GOOD)}\n\n{json.dumps(BAD_DESIGN)}\n",
    )
    assert [row["problem"][:4] for row in outcome.lines] == ["sate", "lagr", "flex", "sate", "sate"]
    assert [(row["file"], row["line"], row["passed"]) for row in outcome.lines[3:]] == [
        ("<stdin>", 1, True),
        ("<stdin>", 3, False),
    ]
    assert outcome.code == 1


@pytest.mark.parametrize(
    "bad", ['{"problem": "satellite-spin", "spin": ', "spin: 3", "[1]", '{"problem": "x"}', "garbage"]
)
@pytest.mark.parametrize("place", [0, 1, 2])
def test_one_bad_line_does_not_hide_the_others(cli, bad, place):
    lines = [json.dumps(GOOD)] * 2
    lines.insert(place, bad)
    outcome = cli("check", "-", "--json", stdin="\n".join(lines))
    assert [row["passed"] for row in outcome.lines] == [i != place for i in range(3)]
    assert (outcome.code, f"<stdin>:{place + 1}" in outcome.lines[place]["error"]) == (2, True)


def test_one_bad_document_does_not_hide_the_others(cli):
    outcome = cli("check", "-", "--json", stdin=f"a: [\n---\n{EXAMPLES['toy-top'].read_text()}")
    assert [row["passed"] for row in outcome.lines] == [False, True]


def test_a_crash_hides_no_other_design_and_is_not_a_failed_one(cli, monkeypatch):
    def fragile(batch, solve=evaluate.solve_all):
        return 1 / 0 if any(design.name == "Toy top" for design in batch) else solve(batch)

    monkeypatch.setattr(evaluate, "solve_all", fragile)
    outcome = cli("check", EXAMPLES["toy-top"], EXAMPLES["explorer-1"], "--json")
    assert (outcome.code, [row["passed"] for row in outcome.lines]) == (3, [False, True])


def test_finding_no_designs_is_an_error(cli, tmp_path):
    assert (cli("check", tmp_path).code, cli("check", "-", stdin="\n").code) == (2, 2)


def test_junit_counts_failures_and_errors_apart(cli, tmp_path):
    files = [EXAMPLES["explorer-1"], EXAMPLES["twin-stars"], tmp_path / "absent.yaml"]
    assert cli("check", *files, "--junit", tmp_path / "out.xml").code == 2
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [case[0].tag for case in suite] == ["system-out", "failure", "error"]


def test_a_report_never_replaces_a_design(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(json.dumps(GOOD))
    assert cli("check", tmp_path / "a.yaml", "--junit", tmp_path / "a.yaml").refuses("overwritten")
    assert cli("check", "--junit", tmp_path / "a.yaml", EXAMPLES["toy-top"]).refuses("overwritten")
    assert json.loads((tmp_path / "a.yaml").read_text()) == GOOD


def tolerance(cli, example, *options):
    return cli("tolerance", EXAMPLES[example], "--json", *options)


def test_the_worst_corner_and_the_key_that_matters_most(cli):
    outcome = tolerance(cli, "lecture-gyroscope", "--vary", "mass=±10 g", "--vary", "spin=+-5%")
    assert (outcome.code, outcome.json["passed"], outcome.json["sensitivity"][0]["key"]) == (0, True, "spin")
    assert outcome.json["worst"]["values"] == pytest.approx({"mass": 0.51, "spin": 0.95 * 104.719755})
    assert outcome.json["worst"]["margin"] == pytest.approx(1.37367002 * 0.95 / 1.02**0.5 - 1)
    assert "not a proof" in outcome.json["notes"][0]


def test_a_narrow_band_inside_the_box_fails_it_although_every_corner_passes(cli):
    outcome = tolerance(
        cli, "explorer-1", "--set", "inertia=[4.9, 4.90001, 5]", "--vary", "inertia.2=+-10%", "--vary", "spin=+-1%"
    )
    assert (outcome.code, outcome.json["worst"]["verdict"]) == (1, "unstable")


def test_the_least_margin_is_found_inside_the_box(cli):
    sets = (
        "--set",
        "potential=(0.01 - (weight - 0.3)^2/10 - (magnet - 0.6)^2/10)*u",
        "--set",
        "constants={weight: 0.4, magnet: 0.5}",
    )
    reply = tolerance(
        cli, "magnetic-top", *sets, "--vary", "constants.weight=+-0.12", "--vary", "constants.magnet=+-0.12"
    )
    assert reply.json["worst"]["verdict"] == "stable"
    assert reply.json["worst"]["margin"] <= 400 * 3.14159266 / 30 * 3e-5 / (2 * (2e-5 * 0.01) ** 0.5) - 1


def test_the_monte_carlo_share_is_seeded_and_is_the_share_of_the_band(cli):
    options = ("--vary", "spin=50:150", "--samples", 20_000)
    first, again, other = (
        tolerance(cli, "lecture-gyroscope", *options, "--seed", seed).json["monte_carlo"] for seed in (1, 1, 2)
    )
    assert first == again != other
    assert first["share"] == pytest.approx(1.5 - 0.762336, abs=0.01)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ([], 0),
        (["--min-margin", "0.15"], 1),
        (["--require", "asymptotically-stable"], 1),
        (["--require", "damping-proof"], 0),
    ],
)
def test_tolerance_holds_the_box_to_the_requirement(cli, options, code):
    assert tolerance(cli, "gravity-gradient", "--vary", "inertia.0=+-5%", *options).code == code


def test_points_that_are_impossible_or_unsolved_never_pass(cli):
    impossible = tolerance(cli, "explorer-1", "--vary", "inertia.0=+-5%")
    assert (impossible.code, impossible.json["worst"]["verdict"]) == (1, "invalid")
    unsolved = tolerance(cli, "magnetic-top", "--set", "potential=-sqrt(weight)*u", "--vary", "constants.weight=+-0.02")
    assert (unsolved.code, unsolved.json["passed"], unsolved.json["worst"]["verdict"]) == (3, False, "failed")


def test_a_band_needs_a_value_to_stand_about(cli):
    assert tolerance(cli, "gravity-gradient", "--vary", "wheel=+-5%").refuses("wheel", "zero")
    assert tolerance(cli, "gravity-gradient", "--vary", "orbit.rate=+-5%").refuses("orbit.rate", "no value")


def test_an_unstable_point_is_worse_than_one_that_only_breaks_a_limit():
    oscillator = {"problem": "custom", "model": "equations", "equations": {"x''": "-k*x - c*x'"}}
    oscillator |= {"constants": {"k": 1, "c": 0.1}, "limits": {"damping_ratios.0": {"max": 0.01}}}
    assert stabcalc.tolerance(oscillator, {"constants.c": (-0.001, 0.2)}).worst.verdict == "unstable"
