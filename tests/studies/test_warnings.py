"""Whatever puts a verdict in doubt has a code, and reaches every gate."""

import csv
import io
import re
from xml.etree import ElementTree as xml

import numpy as np
import pytest

import stabcalc
from stabcalc.caveats import Code
from tests.examples import EXAMPLES, ROOT

NADIR = {"problem": "satellite-spin", "model": "nadir-pointing"}
CUBE = NADIR | {"inertia": [0.0419, 0.0425, 0.0067], "orbit": {"altitude": "900 km"}}
LARGE = CUBE | {"inertia": [419, 425, 67]}  # a typical dipole does not outweigh its gravity gradient, as it does CUBE's
TOP = {
    "problem": "lagrange-top",
    "parts": [{"shape": "ring", "mass": "10 g", "radius": "10 cm", "height": "2 cm"}],
    "spin": "300 rpm",
    "release": {"tilt": "2 deg"},
    "limits": {"tilt_max": {"max": "5 deg"}},
}
DOUBTFUL = {
    "unit-slip": CUBE | {"orbit": {"altitude": 500}},
    "products-sign": {"problem": "satellite-spin", "spin": 1, "inertia": [[20, -3, -4], [-3, 27, -4], [-4, -4, 21]]},
    "release": CUBE | {"release": {"rates": "[2, 2, 2] deg/s"}},
    "resonance": {"problem": "libration-drag", "mass_ratio": 0.0242939},
    "air-neglected": CUBE | {"orbit": {"altitude": "250 km"}},
    "wheel-sign": CUBE | {"axes": {"along_track": "+x", "nadir": "+z"}, "wheel": -1e-7},
    "inside-body": {"problem": "two-centre-orbit", "model": "zonal", "body": "earth", "radius": "6000 km"},
}


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


@pytest.mark.parametrize("code", DOUBTFUL)
def test_a_warning_is_in_the_table_the_json_and_the_junit_file_and_fails_a_strict_gate(cli, tmp_path, code):
    design = DOUBTFUL[code] | {"require": "none"}
    [row] = cli("check", "-", "--json", stdin=design).lines
    assert code in codes(row)
    assert all(warning["text"] in row["notes"] for warning in row["warnings"])
    lenient = cli("check", "-", "--junit", tmp_path / "out.xml", stdin=design)
    assert (lenient.code, f"[{code}]" in lenient.out) == (0, True)
    assert f"[{code}]" in xml.parse(tmp_path / "out.xml").find(".//system-out").text
    for command in ("check", design["problem"]):
        assert cli(command, "-", "--strict", stdin=design).code == 1
        assert cli(command, "-", "--strict", stdin=design | {"accept": codes(row)}).code == 0


def test_a_design_with_no_warning_passes_a_strict_gate(cli):
    assert cli("check", "-", "--strict", stdin=LARGE).code == 0
    assert codes(cli("satellite-spin", "-", "--json", stdin=CUBE).json) == ["torques-neglected"]


def test_an_unknown_code_cannot_be_accepted(cli):
    assert cli("satellite-spin", "-", stdin=CUBE | {"accept": ["resonanse"]}).refuses("accept", "resonance")


def test_the_manual_explains_every_code():
    assert set(re.findall(r"^\| `([a-z-]+)` \|", (ROOT / "docs/gates.md").read_text("utf-8"), re.M)) >= set(Code)


def test_a_box_is_warned_of_a_tumble_that_only_a_part_of_it_has(cli, tmp_path):
    design, band = LARGE | {"release": {"rates": [0, 1e-4, 0]}}, ("--vary", "release.rates.1=0:2 deg/s")
    assert stabcalc.analyse(design).warnings == []
    outcome = cli("tolerance", "-", *band, "--json", stdin=design)
    assert (outcome.code, codes(outcome.json)) == (0, ["release"])
    assert "limits.tilt_bound" in outcome.json["warnings"][0]["text"]
    assert cli("tolerance", "-", *band, "--strict", "--junit", tmp_path / "out.xml", stdin=design).code == 1
    assert "[release]" in xml.parse(tmp_path / "out.xml").find(".//failure").text


def test_a_box_that_leaves_out_the_files_design_says_so(cli):
    call = ("tolerance", EXAMPLES["lecture-gyroscope"], "--set", "spin=10", "--vary", "spin=100:200")
    assert "outside-band" in codes(cli(*call, "--json").json)
    assert "Nominal" not in cli(*call).out


def test_a_max_on_a_time_constant_is_warned_of_and_the_signed_rate_gates_truly():
    def gated(limits):
        return stabcalc.analyse(EXAMPLES["upper-stage"], overrides={"limits": limits})

    assert "unsigned-limit" in [each.code for each in gated({"nutation_time_constant": {"max": "2 h"}}).warnings]
    signed = gated({"nutation_growth_rate": {"max": -1e-4}})
    assert not signed.limits[0].holds
    assert signed.quantities["nutation_growth_rate"] == pytest.approx(1 / signed.quantities["nutation_time_constant"])


@pytest.mark.parametrize(
    "line", ["require:", "require: null", "min_margin:", "limits:", "limits: {tilt_max: {min: 0, max: }}"]
)
def test_a_gate_with_no_value_is_refused(cli, line):
    text = EXAMPLES["toy-top"].read_text() + line
    assert cli("lagrange-top", "-", stdin=text).refuses(line.partition(":")[0], "has no value")


def test_check_follows_a_link_to_a_folder_once(cli, tmp_path):
    for folder in ("designs", "elsewhere"):
        (tmp_path / folder).mkdir()
    (tmp_path / "elsewhere/top.yaml").write_text(EXAMPLES["toy-top"].read_text())
    for name, target in {"a": "elsewhere", "b": "elsewhere", "loop": "designs"}.items():
        (tmp_path / "designs" / name).symlink_to(tmp_path / target)
    assert [row["passed"] for row in cli("check", tmp_path / "designs", "--json").lines] == [True]


def test_a_junit_class_name_has_no_suffix_for_jenkins_to_cut_at(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    cli("check", "configs/toy-top.yaml", "--junit", tmp_path / "out.xml")
    assert xml.parse(tmp_path / "out.xml").find(".//testcase").get("classname") == "configs.toy-top"


def test_critical_finds_where_a_limit_is_crossed():
    outcome = stabcalc.critical(TOP, "spin", "50 rpm", "600 rpm")
    assert [each.at * 30 / np.pi for each in outcome.boundaries] == pytest.approx([62.155], abs=1e-3)
    [edge] = outcome.limit_boundaries
    assert (edge.name, edge.below, edge.above) == ("tilt_max", False, True)
    assert edge.at * 30 / np.pi == pytest.approx(67.755, abs=1e-3)


def test_a_sweep_of_a_file_with_a_requirement_ends_with_whether_each_point_passed(cli):
    table = cli("sweep", "-", "--vary", "spin=60:70 rpm:3", "--quantity", "tilt_min", "--format", "csv", stdin=TOP).out
    assert [row[-1] for row in csv.reader(io.StringIO(table))] == ["passed", "false", "false", "true"]
    assert stabcalc.sweep(TOP, {"spin": "60:70 rpm:3"}).passed.tolist() == [False, False, True]


def test_a_moment_and_a_product_can_be_varied_in_either_order_and_keep_their_names(cli):
    bands = [("--vary", "hub.inertia.ixx=+-5%"), ("--vary", "hub.inertia.ixz=+-0.5")]
    for first, second in (bands, bands[::-1]):
        outcome = cli("tolerance", EXAMPLES["nutation-damper"], *first, *second)
        assert (outcome.code, "hub.inertia.ixx" in outcome.out, "inertia.0.0" in outcome.out) == (0, True, False)


def test_a_broken_limit_is_reported_in_the_unit_that_it_was_written_in(cli):
    outcome = cli("lagrange-top", "-", "--set", "limits.tilt_max.max=0.25 deg", stdin=TOP)
    assert re.search(r"at most 0\.25 deg, and has 2\.\d+ deg", outcome.err)
