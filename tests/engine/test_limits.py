"""Limits on quantities. The toy's period is 2π/√(seen − 1)."""

import json
import math
from xml.etree import ElementTree

import pytest

import stabcalc


def design(limits, **keys):
    return {"problem": "springs", "seen": 2, "limits": limits, **keys}


@pytest.mark.parametrize(
    ("limit", "holds"),
    [({"max": 7}, True), ({"max": "0.1 min"}, False), ({"min": 6, "max": 7}, True), ({"min": 6.3, "max": 7}, False)],
)
def test_a_limit_takes_units_and_gates_the_design(cli, limit, holds):
    outcome = cli("check", "-", "--json", stdin=design({"period": limit}))
    [row] = outcome.lines
    assert (outcome.code, row["limits"][0]["holds"]) == (int(not holds), holds)
    assert row["limits"][0]["value"] == pytest.approx(2 * math.pi)


def test_a_query_enforces_limits_with_no_require(cli):
    top = {"inertia": [2, 2, 1], "mass": 1, "centre_of_mass": 0.5, "gravity": 1, "spin": 3}
    assert cli("lagrange-top", "-", "--set", "limits.critical_spin.max=2.1", stdin=top).code == 0
    failed = cli("lagrange-top", "-", "--set", "limits={critical_spin: {max: 1.9}}", stdin=top)
    assert (failed.code, "requires critical_spin at most 1.9 rad/s, and has 2" in failed.err) == (1, True)


def test_with_require_none_limits_alone_decide(cli):
    slow = design({"growth_rate": {"max": "0.6 1/s"}}, seen=0.75)
    assert cli("check", "-", stdin=slow).code == 1
    assert cli("check", "-", stdin=slow | {"require": "none"}).code == 0
    assert cli("check", "-", "--require", "none", "--set", "seen=0.5", stdin=slow).code == 1


def test_null_fails_and_junit_says_why(cli, tmp_path):
    unstable = design({"period": {"max": 100}}, seen=0.5, require="none")
    assert cli("check", "-", "--junit", tmp_path / "out.xml", stdin=unstable).code == 1
    assert (
        "requires period at most 100 s, and has none" in ElementTree.parse(tmp_path / "out.xml").find(".//failure").text
    )


def test_an_end_of_zero_is_included():
    assert stabcalc.analyse(design({"growth_rate": {"max": 0}})).limits[0].holds


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"perod": {"max": 1}}, ["limits.perod", "period"]),
        ({"period": 60}, ["limits.period", "`min` or a `max`"]),
        ({"period": {}}, ["limits.period", "`min` or a `max`"]),
        ({"period": {"most": 1}}, ["limits.period.most"]),
        ({"period": {"max": "3 kg"}}, ["limits.period.max", "kg"]),
        ({"period": {"min": 2, "max": 1}}, ["limits.period", "above its max"]),
        ([1], ["limits", "mapping"]),
    ],
)
def test_a_bad_limit_is_refused(cli, limits, words):
    assert cli("explain", "-", stdin=json.dumps(design(limits))).refuses("<stdin>", *words)


def test_a_list_of_numbers_takes_no_limit(cli):
    top = {"inertia": [2, 2, 1], "mass": 1, "centre_of_mass": 0.5, "spin": 3, "limits": {"inertia": {"max": 1}}}
    assert cli("lagrange-top", "-", stdin=top).refuses("limits.inertia", "list of numbers")


def test_the_worst_case_of_a_box_allows_for_its_limits(cli):
    reply = cli("tolerance", "-", "--json", "--vary", "seen=2:5", stdin=design({"period": {"min": 3.2}}, seen=3))
    assert (reply.code, reply.json["worst"]["values"], reply.json["worst"]["verdict"]) == (1, {"seen": 5}, "stable")
    [spread] = reply.json["limits"]
    assert (spread["least"], spread["most"], spread["holds"]) == (
        pytest.approx(math.pi),
        pytest.approx(2 * math.pi),
        False,
    )
    assert cli("tolerance", "-", "--vary", "seen=2:5", stdin=design({"period": {"min": 3.1}}, seen=3)).code == 0
