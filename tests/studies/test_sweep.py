import csv
import errno
import io
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from stabcalc import analyse
from stabcalc.inputs.function import jet_of
from stabcalc.studies import sweep
from tests.examples import EXAMPLES

FILE = EXAMPLES["gravity-gradient"]
MAP = ("sweep", FILE, "--vary", "inertia.0=10:230:12", "--vary", "orbit.altitude=300 km:30000 km:3:log")


def test_the_lagrange_region_has_its_area(cli):
    reply = cli("sweep", FILE, "--json", "--vary", "inertia.0=0.1:239.9:700", "--vary", "inertia.2=0.13:239.9:700").json
    assert reply["points"] == sum(reply["counts"].values()) == 490_000
    assert [reply["counts"][name] / 490_000 for name in ("stable", "invalid")] == pytest.approx(
        [1 / 16, 3 / 8], rel=1e-2
    )


def test_every_format_holds_the_same_rows_and_they_are_single_queries(cli, tmp_path):
    rows = cli(*MAP, "--format", "jsonl").lines
    assert list(rows[0]) == ["inertia.0", "orbit.altitude", "verdict", "margin", "growth_rate"]
    assert [row["orbit.altitude"] for row in rows[:3]] == pytest.approx([3e5, 3e6, 3e7])
    assert (rows[0]["verdict"], rows[0]["margin"]) == ("invalid", None)
    for row in rows[12:24]:
        result = analyse(FILE, overrides={key: row[key] for key in ("inertia.0", "orbit.altitude")})
        assert (row["verdict"], row["margin"], row["growth_rate"]) == (
            result.verdict,
            result.margin,
            result.growth_rate,
        )
    for name in ("a.csv", "a.jsonl", "a.npz"):
        assert cli(*MAP, "--output", tmp_path / name).code == 0
    assert (tmp_path / "a.jsonl").read_text() == cli(*MAP, "--format", "jsonl").out
    assert (tmp_path / "a.csv").read_text() == cli(*MAP, "--format", "csv").out
    table, arrays = list(csv.DictReader(io.StringIO((tmp_path / "a.csv").read_text()))), np.load(tmp_path / "a.npz")
    assert [row["verdict"] for row in table] == arrays["verdict"].tolist() == [row["verdict"] for row in rows]
    assert [float(row["margin"]) if row["margin"] else None for row in table] == [row["margin"] for row in rows]
    np.testing.assert_array_equal(arrays["margin"], np.array([row["margin"] for row in rows], dtype=float))


@pytest.mark.parametrize(("name", "magic"), [("map.png", b"\x89PNG"), ("map.svg", b"<?xml"), ("map.PDF", b"%PDF")])
@pytest.mark.parametrize("keys", [1, 2, 3])
def test_a_figure_is_written_for_one_to_three_keys(cli, tmp_path, name, magic, keys):
    axes = [*MAP[2:], "--vary", "wheel=-0.01:0.01:3"][: 2 * keys]
    assert cli("sweep", FILE, *axes, "--output", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(magic)
    if name.endswith("svg"):
        assert all(
            words in (tmp_path / name).read_text() for words in ("inertia.0 (kg m^2)", "this design", "unstable")
        )


def test_the_terminal_map_keeps_a_thin_unstable_band(cli):
    out = cli("sweep", EXAMPLES["explorer-1"], "--set", "inertia.1=4.91", "--vary", "inertia.2=1:9:5000").out
    assert "#.#" in out
    assert max(map(len, out.splitlines())) <= 80


def test_a_swept_value_replaces_the_files_before_anything_is_derived(cli):
    sets = ("--set", "inertia_about=centre-of-mass", "--set", "mass=-1")
    rows = cli("sweep", EXAMPLES["lecture-gyroscope"], *sets, "--vary", "mass=0.1:1:2", "--format", "jsonl").lines
    single = analyse(EXAMPLES["lecture-gyroscope"], overrides={"inertia_about": "centre-of-mass", "mass": 1})
    assert rows[1]["margin"] == single.margin


def test_a_cell_that_cannot_be_solved_does_not_lose_the_run(cli):
    sets = ("--set", "potential=a*x^2 + x + y^2 + z^2", "--set", "rate=0", "--set", "drag=null")
    outcome = cli("sweep", EXAMPLES["spring-in-wind"], *sets, "--vary", "constants.a=-1:1:3", "--json")
    assert (outcome.code, outcome.json["counts"]) == (0, {"stable": 1, "unstable": 1, "failed": 1})
    assert "could not be solved" in outcome.err


def test_a_formula_is_compiled_once_a_sweep(cli):
    jet_of.cache_clear()
    assert (
        cli("sweep", EXAMPLES["magnetic-top"], "--vary", "constants.weight=0:1:50000", "--json", "--jobs", 1).code == 0
    )
    assert jet_of.cache_info().misses == 1


def test_several_processes_give_the_rows_of_one(cli, monkeypatch):
    monkeypatch.setattr(sweep, "_WORTH_SHARING", 0)
    call = ("sweep", EXAMPLES["themis"], "--vary", "booms.x3.length=1:8:70", "--format", "csv")
    assert cli(*call, "--jobs", 3).out == cli(*call, "--jobs", 1).out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--vary", "inertia.0=1:2"], "LO:HI:N"),
        (["--vary", "inertia.0=1:2:0"], "whole number"),
        (["--vary", "inertia.0=1 m:2 m:3"], "wrong unit"),
        (["--vary", "wheel=-1:1:3:log"], "log range"),
        (["--vary", "model=1:2:3"], "not one number"),
        (["--vary", "inertia=1:2:3"], "not one number"),
        (["--vary", "spin=1:2:3"], "not used by model"),
        (["--vary", "wheel=1:2:3", "--vary", "Wheel=1:2:3"], "twice"),
        (["--vary", "orbit.rate=1:2:3", "--vary", "orbit.period=1:2:3"], "cannot be varied"),
        (["--vary", "inertia.0=1:2:1e6", "--vary", "wheel=1:2:1e6"], "limit"),
        (["--vary", "wheel=1:2:3", "--set", "inertia.0=1"], "no body"),
        (["--vary", "wheel=1:2:3", "--output", "map.xls"], ".csv"),
        (["--vary", "wheel=1:2:3", "--output", "no/such/folder/map.csv"], "cannot be written"),
    ],
)
def test_a_bad_request_is_refused_at_once(cli, options, cause):
    assert cli("sweep", FILE, *options).refuses(cause)


def test_a_full_disk_leaves_the_earlier_file_whole(cli, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    (tmp_path / "map.csv").write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    outcome = cli(*MAP, "--output", tmp_path / "map.csv")
    assert (outcome.code, "No space" in outcome.err) == (3, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process group")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_the_earlier_file_whole(tmp_path, stop):
    (tmp_path / "map.csv").write_text("earlier")
    axes = ["--vary", "inertia.0=90:110:9000", "--vary", "wheel=0:1:9000", "--jobs", "2"]
    run = subprocess.Popen(
        [sys.executable, "-m", "stabcalc", "sweep", FILE, *axes, "--output", tmp_path / "map.csv"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while run.poll() is None and sum(path.stat().st_size for path in tmp_path.iterdir()) < 1e7:
        time.sleep(0.02)
    os.killpg(run.pid, stop)
    assert b"Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == 128 + stop
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_sweep_of_eccentricity_starts_from_the_circular_orbit(cli):
    axes = ("--vary", "orbit.eccentricity=0:0.01:2", "--vary", "inertia.1=44:52:3")
    rows = cli("sweep", FILE, "--set", "inertia=[100, 49, 56]", *axes, "--format", "jsonl").lines
    for row in rows[:3]:
        assert row["growth_rate"] == analyse(FILE, overrides={"inertia": [100, row["inertia.1"], 56]}).growth_rate
    assert rows[3]["growth_rate"] == pytest.approx(rows[0]["growth_rate"], rel=0.01)


def test_a_map_of_nothing_but_invalid_cells_says_why(cli):
    assert "no body has" in cli("sweep", EXAMPLES["spinner"], "--vary", "inertia.0=901:910:3").err


DAMPER = ("sweep", EXAMPLES["nutation-damper"], "--vary", "parts.0.stiffness=0.5:12:24")


def test_a_quantity_is_a_column_and_its_best_stable_point_is_reported(cli):
    asked = (*DAMPER, "--quantity", "settling_time", "--quantity", "nutation_period")
    rows = cli(*asked, "--format", "jsonl").lines
    assert list(rows[0])[-2:] == ["settling_time", "nutation_period"]
    assert (rows[0]["verdict"], rows[0]["settling_time"]) == ("unstable", None)
    best = min(rows[1:], key=lambda row: row["settling_time"])
    query = analyse(EXAMPLES["nutation-damper"], overrides={"parts.0.stiffness": best["parts.0.stiffness"]})
    assert best["settling_time"] == pytest.approx(query.quantities["settling_time"])
    least = cli(*asked, "--json").json["best"]["settling_time"]["least"]
    assert least["values"] == {"parts.0.stiffness": best["parts.0.stiffness"]}


@pytest.mark.parametrize(("second", "mark"), [((), "unstable"), (("--vary", "parts.0.damping=0.1:4:12"), "boundary")])
def test_a_figure_of_a_quantity_has_its_title_and_the_boundary(cli, tmp_path, second, mark):
    assert cli(*DAMPER, *second, "--quantity", "settling_time", "--output", tmp_path / "map.svg").code == 0
    text = (tmp_path / "map.svg").read_text()
    assert ("Settling time" in text, mark in text) == (True, True)


@pytest.mark.parametrize(("name", "cause"), [("settling", "settling_time"), ("spin_axis", "list of numbers")])
def test_a_quantity_that_cannot_be_mapped_is_refused(cli, name, cause):
    assert cli(*DAMPER, "--quantity", name).refuses("--quantity", cause)
