"""The problem that docs/architecture.md writes out gets every command from one line in the registry."""

import math
import re
import sys

import pytest

import stabcalc.problems
from stabcalc.engine import registry
from tests.examples import ROOT

PAGE = (ROOT / "docs/architecture.md").read_text("utf-8")
FILES = re.findall(r"^```py\n# stabcalc/problems/(\S+)\n(.*?)^```", PAGE, re.M | re.S)
BEAD = {"problem": "bead", "radius": 2, "gravity": 8, "spin": 1}  # so the limit is 2 rad/s


@pytest.fixture(autouse=True)
def bead(tmp_path, monkeypatch):
    (tmp_path / "bead").mkdir()
    for name, text in FILES:
        (tmp_path / name).write_text(text, "utf-8")
    monkeypatch.setattr(stabcalc.problems, "__path__", [*stabcalc.problems.__path__, str(tmp_path)])
    monkeypatch.setitem(registry.PROBLEMS, "bead", "A bead on a spinning hoop.")
    yield
    for module in [name for name in sys.modules if name.startswith("stabcalc.problems.bead")]:
        del sys.modules[module]
    registry.analysis.cache_clear()


def test_it_gets_a_command_with_tried_advice(cli):
    assert cli("bead", "-", "--require", "stable", stdin=cli("init", "bead").out).code == 0
    found = cli("bead", "-", "--json", "--set", "spin=3", stdin=BEAD).json
    assert (found["verdict"], found["growth_rate"]) == ("unstable", pytest.approx(math.sqrt(5)))
    assert [(each["set"], each["verdict"]) for each in found["remedies"]] == [({"spin": 1.9}, "stable")]


def test_it_gets_the_gates(cli):
    [edge] = cli("critical", "-", "--json", "--vary", "spin=0:9", stdin=BEAD).json["boundaries"]
    assert edge["at"] == pytest.approx(2)
    assert [cli("tolerance", "-", "--vary", f"spin=0:{most}", stdin=BEAD).code for most in (1.9, 2.1)] == [0, 1]
    assert cli("check", "-", stdin=BEAD | {"limits": {"most_spin": {"min": 3}}}).code == 1


def test_it_gets_maps_of_its_quantities(cli):
    rows = cli(
        "sweep", "-", "--vary", "radius=2:32:2", "--quantity", "most_spin", "--format", "jsonl", stdin=BEAD
    ).lines
    assert [(row["verdict"], row["most_spin"]) for row in rows] == [("stable", 2), ("unstable", 0.5)]


@pytest.mark.parametrize("spin", [1, 3])
def test_it_gets_a_simulation_and_its_working(cli, spin):
    assert cli("simulate", "-", "--json", stdin=BEAD | {"spin": spin}).json["agrees"] is True
    assert cli("explain", "-", "--json", stdin=BEAD | {"spin": spin}).json["coefficients"] == [1, 0, 4 - spin**2]
