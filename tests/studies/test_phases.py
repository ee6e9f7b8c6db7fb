"""Phases and tolerances in a file. A top sleeps while (C w)^2 > 4 A m g l, which gives each expected value."""

import math
from xml.etree import ElementTree as xml

import jsonschema
import pytest
import yaml

import stabcalc

TOP = """\
problem: lagrange-top
name: Top
inertia: [0.02, 0.02, 0.01]
mass: 1
centre_of_mass: 0.1
gravity: 10
spin: 50
limits: {critical_spin: {max: 45}}
tolerances:
  spin: +-10%
  mass: +-0.2 kg
phases:
  fresh: {}
  tired: {spin: 32}
  loaded: {mass: 2, spin: 90, limits.critical_spin.max: 60}
"""
CRAFT = """\
problem: flexible-spacecraft
model: spin
rate: 20 rpm
hub: {mass: 200, inertia: [100, 110, 160]}
parts:
  - {kind: mass, name: motor, mass: 5, at: [0, 0, 0.3]}
  - {kind: ring-damper, name: ring, axis: x1, inertia: 1, damping: 0.5}
phases:
  burn: {}
  coast: {parts.motor: null}
"""


def critical_spin(mass):
    return math.sqrt(4 * 0.02 * mass * 10 * 0.1) / 0.01


def test_each_phase_is_gated_at_its_worst_point(cli):
    outcome = cli("check", "-", "--json", stdin=TOP)
    fresh, tired, loaded = outcome.lines
    assert outcome.code == 1
    assert [(row["phase"], row["passed"]) for row in outcome.lines] == [
        ("fresh", True),
        ("tired", False),
        ("loaded", True),
    ]
    assert tired["verdict"] == "unstable" != tired["tolerance"]["nominal"]["verdict"]
    assert tired["tolerance"]["worst"]["values"] == pytest.approx({"spin": 28.8, "mass": 1.2})
    assert [row["limits"][0]["value"] for row in (fresh, loaded)] == pytest.approx(
        [critical_spin(1.2), critical_spin(2.2)]
    )
    assert loaded["limits"][0]["max"] == 60
    assert fresh["margin"] == pytest.approx(
        stabcalc.analyse(yaml.safe_load(TOP), overrides={"spin": 45, "mass": 1.2}).margin
    )


def test_nominal_leaves_out_the_tolerances(cli):
    outcome = cli("check", "-", "--json", "--nominal", stdin=TOP)
    assert outcome.code == 0
    assert [row["limits"][0]["value"] for row in outcome.lines] == pytest.approx([*[critical_spin(1)] * 2, 40])


def test_every_broken_clause_is_named_at_its_own_worst_point(cli):
    sets = "--set", "limits.critical_spin.min=26", "--set", "limits.critical_spin.max=null"
    shortfall = cli("check", "-", "--json", "--phase", "tired", *sets, stdin=TOP).json["shortfall"]
    assert "is unstable" in shortfall and f"has {critical_spin(0.8):.3g}" in shortfall


def test_junit_has_a_case_for_each_phase_with_its_limited_values(cli, tmp_path):
    for command in "check", "tolerance":
        assert cli(command, "-", "--junit", tmp_path / "out.xml", stdin=TOP).code == 1
        cases = xml.parse(tmp_path / "out.xml").findall(".//testcase")
        assert [case.get("name") for case in cases] == ["Top [fresh]", "Top [tired]", "Top [loaded]"]
        assert [case.find("failure") is None for case in cases] == [True, False, True]
        assert float(cases[0].find(".//*[@name='critical_spin']").get("value")) == pytest.approx(critical_spin(1.2))
        assert f"critical_spin {critical_spin(1.2):.3g} rad/s" in cases[0].find("system-out").text


def test_tolerance_needs_no_options_and_answers_for_the_worst_phase(cli):
    answer = cli("tolerance", "-", "--json", stdin=TOP).json
    assert (answer["phase"], answer["passed"]) == ("tired", False)
    assert [each["passed"] for each in answer["phases"]] == [True, False, True]
    jsonschema.validate(answer, cli("schema", "--result", "tolerance").json)
    assert stabcalc.tolerance(yaml.safe_load(TOP)).worst.values == answer["worst"]["values"]
    assert "Not passed: tired." in cli("tolerance", "-", stdin=TOP).out
    assert cli("tolerance", "-", "--set", "tolerances=null", stdin=TOP).refuses("has no tolerances")


def test_a_band_from_an_option_or_a_phase_replaces_the_files_and_joins_the_rest(cli):
    def bands(*options):
        answer = cli("tolerance", "-", "--json", "--phase", "fresh", *options, stdin=TOP).json
        return {each["key"]: round(each["high"], 9) for each in answer["sensitivity"]}

    assert bands("--vary", "Spin=+-2%", "--vary", "gravity=9:11") == {"spin": 51, "mass": 1.2, "gravity": 11}
    assert bands("--set", "phases.fresh.tolerances.spin=+-4%") == {"spin": 52, "mass": 1.2}
    assert bands("--set", "tolerances.mass=null") == {"spin": 55}


def test_other_commands_take_the_file_as_written_or_one_phase(cli):
    def quantity(*options):
        return cli("lagrange-top", "-", "--json", *options, stdin=TOP).json["quantities"]["critical_spin"]

    assert quantity() == pytest.approx(critical_spin(1))
    assert quantity("--phase", "loaded") == pytest.approx(critical_spin(2))
    assert quantity("--phase", "loaded", "--set", "mass=0.5") == pytest.approx(critical_spin(0.5))
    [boundary] = stabcalc.critical(yaml.safe_load(TOP), "spin", 1, 90, phase="loaded").boundaries
    assert boundary.at == pytest.approx(critical_spin(2))
    for command in "explain", "prove", "simulate", "linearise", "report":
        assert cli(command, "-", "--phase", "lodaed", stdin=TOP).refuses("not one of the phases", "Did you mean loaded")


def test_over_all_phases_an_option_amends_the_file_and_says_where_a_phase_overrules_it(cli):
    fresh, _, loaded = cli("check", "-", "--json", "--set", "mass=0.5", stdin=TOP).lines
    assert [row["limits"][0]["value"] for row in (fresh, loaded)] == pytest.approx(
        [critical_spin(0.7), critical_spin(2.2)]
    )
    assert [any("its own change to mass" in note for note in row["notes"]) for row in (fresh, loaded)] == [False, True]


def test_the_nominal_design_must_pass_even_where_a_band_leaves_it_out(cli):
    row = cli(
        "check", "-", "--json", "--phase", "fresh", "--set", "spin=5", "--set", "tolerances.spin=60:70", stdin=TOP
    ).json
    assert not row["passed"] and "nominal" in row["shortfall"] and row["warnings"][0]["code"] == "outside-band"


def test_a_tolerance_is_passed_over_only_in_a_phase_that_lacks_its_part(cli):
    burn, coast = cli("check", "-", "--json", stdin=CRAFT + "tolerances: {parts.motor.mass: +-5%, rate: +-1%}").lines
    assert [len(row["tolerance"]["sensitivity"]) for row in (burn, coast)] == [2, 1]
    assert any("parts.motor.mass does not apply" in note for note in coast["notes"])
    outcome = cli("check", "-", "--json", stdin=CRAFT + "tolerances: {parts.1.damping: +-5%}")
    assert outcome.lines[0]["passed"] and "moves the positions" in outcome.lines[1]["error"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("{spinn: 32}", ["phases.tired.spinn: unknown key", "Did you mean spin?"]),
        ("{spin: 32 kg}", ["phases.tired.spin:", "kg"]),
        ("{mass: -1}", ["phases.tired.mass: must be above 0"]),
        ("{mass: null}", ["phases.tired.mass: is missing"]),
        ("{spin: }", ["phases.tired.spin: has no value"]),
        ("{parts.rim.mass: 1}", ["phases.tired.parts.rim.mass: none of the parts is named 'rim'"]),
        ("{limits.critical_spinn.max: 1}", ["Did you mean critical_spin?"]),
        ("{tolerances.spinn: +-1%}", ["phases.tired.tolerances.spinn: unknown key"]),
        ("{problem: custom}", ["cannot be changed by a phase"]),
        ("[spin, 32]", ["phases.tired: must be a mapping"]),
    ],
)
def test_a_bad_phase_is_refused_with_its_line_and_hides_no_other(cli, change, words):
    outcome = cli(
        "check",
        "-",
        "--json",
        "--nominal" if "tolerances" not in change else "--json",
        stdin=TOP.replace("{spin: 32}", change),
    )
    assert (outcome.code, [row["passed"] for row in outcome.lines]) == (2, [True, False, True])
    assert outcome.lines[1]["phase"] == "tired"
    assert all(word in outcome.err for word in [":14: ", *words]), outcome.err


@pytest.mark.parametrize(
    ("band", "words"),
    [
        ("spinn: +-10%", ["tolerances.spinn: unknown key", "Did you mean spin?"]),
        ("parts.rim.mass: +-1%", ["tolerances.parts.rim.mass: none of the parts is named 'rim'"]),
        ("spin: 10%", ["tolerances.spin: '10%' is not a band"]),
        ("spin: +-3 kg", ["tolerances.spin:", "kg"]),
        ("spin:", ["tolerances.spin: needs a band"]),
        ("inertia: +-1%", ["tolerances.inertia: is not one number"]),
    ],
)
def test_a_bad_tolerance_is_refused_once_with_its_line(cli, band, words):
    outcome = cli("check", "-", stdin=TOP.replace("spin: +-10%", band))
    assert (outcome.code, len(outcome.err.splitlines())) == (2, 2), outcome.err
    assert all(word in outcome.err for word in [":10: ", *words]), outcome.err


def test_two_bands_on_one_number_are_refused(cli):
    assert "another band" in cli("check", "-", stdin=TOP.replace("mass: +-0.2 kg", "Spin: +-1%")).err


def test_there_are_at_most_a_hundred_phases(cli):
    def design(count):
        return yaml.safe_load(TOP) | {"phases": {f"p{i}": {"spin": 40 + i} for i in range(count)}}

    assert len(cli("check", "-", "--json", "--nominal", stdin=design(100)).lines) == 100
    assert cli("lagrange-top", "-", stdin=design(101)).refuses("phases: has 101 entries", "limit of 100")


def test_the_schema_and_init_know_both_keys(cli):
    validator = jsonschema.Draft202012Validator(cli("schema").json)
    validator.validate(design := yaml.safe_load(TOP))
    assert not validator.is_valid(design | {"tolerances": {"spin": "10%"}})
    assert not validator.is_valid(design | {"phases": {"a": 3}})
    assert all(f"# {key}:" in cli("init", "custom").out for key in ("tolerances", "phases"))


def test_a_phases_own_limits_join_the_files(cli):
    design = TOP.replace("fresh: {}", "fresh: {limits: {growth_rate: {max: 1}}, tolerances: {gravity: +-1%}}")
    row = cli("check", "-", "--json", "--phase", "fresh", stdin=design).json
    assert [limit["name"] for limit in row["limits"]] == ["critical_spin", "growth_rate"]
    assert list(row["tolerance"]["worst"]["values"]) == ["spin", "mass", "gravity"]
