"""Rows of the speed table: satellites in their environment."""

import importlib.util
import json
import sys
from pathlib import Path

from benchmarks.rows.row import FLOOR, STABCALC, Row, call, map_row, query_row


def _against_basilisk(folder):
    path = Path(folder) / "settling.json"

    def prepare():
        from benchmarks.peers.basilisk_environment import DESIGN, SETTLING_GAIN

        path.write_text(json.dumps(DESIGN | {"b_dot": SETTLING_GAIN}))

    script = [sys.executable, "-m", "benchmarks.peers.basilisk_environment", "--settle"]
    query = [STABCALC, "satellite-spin", str(path)]
    return Row(
        "Pointing error under every torque", query, "Basilisk, until it settles", script, repeats=1, prepare=prepare
    )


def rows(folder):
    yield query_row("cubesat-budget", 3)
    yield query_row("magnet-and-rods", 3)
    yield map_row("cubesat-budget", "dipole.2=0:0.005", "orbit.altitude=500km:800km", side=30, limit=30)
    for example in ("b-dot-detumble", "magnet-and-rods"):
        week = call("simulate", example, "--release", "--duration", "7 days")
        yield Row(f"A week of detumbling, `{example}`", week, "the imports", FLOOR, 100, repeats=1)
    if importlib.util.find_spec("Basilisk"):
        yield _against_basilisk(folder)
