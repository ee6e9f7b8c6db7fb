"""The problem that docs/architecture.md writes out gets every command from one line in the registry."""

import math
import re
import subprocess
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
    answer = cli("bead", "-", "--json", "--set", "spin=3", stdin=BEAD).json
    assert (answer["verdict"], answer["growth_rate"]) == ("unstable", pytest.approx(math.sqrt(5)))
    assert [(each["set"], each["verdict"]) for each in answer["remedies"]] == [({"spin": 1.8}, "stable")]


def test_it_gets_the_gates(cli):
    [edge] = cli("critical", "-", "--json", "--vary", "spin=0:9", stdin=BEAD).json["boundaries"]
    assert edge["at"] == pytest.approx(2)
    assert [cli("tolerance", "-", "--vary", f"spin=0:{most}", stdin=BEAD).code for most in (1.9, 2.1)] == [0, 1]
    assert [cli("check", "-", stdin=BEAD | {"min_margin": least}).code for least in (0.59, 0.61)] == [0, 1]


def test_it_gets_a_map(cli):
    rows = cli("sweep", "-", "--vary", "radius=2:32:2", "--format", "jsonl", stdin=BEAD).lines
    assert [(row["verdict"], row["growth_rate"]) for row in rows] == [
        ("stable", 0),
        ("unstable", pytest.approx(0.75**0.5)),
    ]


def test_it_finds_the_equilibrium_on_the_side_of_the_hoop(cli):
    result = cli("bead", "-", "--json", stdin=BEAD | {"spin": 4, "near": 1}).json
    assert (result["verdict"], result["quantities"]["equilibrium"]) == ("stable", [pytest.approx(math.acos(1 / 4))])


def test_its_declaration_loads_no_numerics(tmp_path):
    script = f"import runpy, sys; runpy.run_path({str(tmp_path / 'bead.py')!r}); assert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)


def test_a_damper_settles_it(cli):
    assert cli("simulate", "-", "--json", "--damping", stdin=BEAD).json["agrees"] is True


@pytest.mark.parametrize("spin", [1, 3])
def test_it_gets_a_simulation_and_its_derivation(cli, spin):
    assert cli("simulate", "-", "--json", stdin=BEAD | {"spin": spin}).json["agrees"] is True
    assert cli("explain", "-", "--json", stdin=BEAD | {"spin": spin}).json["coefficients"] == pytest.approx(
        [4, 0, 4 * (4 - spin**2)]  # of M λ² + K, where M is the square of the radius
    )
