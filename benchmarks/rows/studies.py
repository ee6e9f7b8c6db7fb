"""Rows of the speed table: simulations and sweeps."""

import sys

from benchmarks.rows.row import CONFIGS, Row, call, sweep

_FROM_PYTHON = """
import sys, stabcalc
print(stabcalc.sweep(sys.argv[1], {"inertia.0": "61:179:1000", "inertia.2": "61:179:1000"}, jobs=1).counts)
"""


def rows(folder):
    nadir = ("gravity-gradient", "inertia.0=61:179", "inertia.2=61:179", (1000, 1000), "--jobs", "1")
    alone, python = sweep(*nadir), [sys.executable, "-c", _FROM_PYTHON, str(CONFIGS / "gravity-gradient.yaml")]
    yield Row(
        "That nadir map with a quantity", sweep(*nadir, "--quantity", "pitch_period"), "the map", alone, 2, repeats=7
    )
    saved = sweep(*nadir, "--output", f"{folder}/map.npz")
    yield Row("That nadir map from Python, as arrays", python, "the command, to NPZ", saved, 1, repeats=7)
    yield Row("That nadir map from Python, as arrays", python, "the command, counts only", alone, 1.25, repeats=21)
    for example in sorted(path.stem for path in CONFIGS.glob("*.yaml")):
        command, query = call("simulate", example), call(None, example)
        yield Row(
            f"`simulate`, the slowest example (`{example}`)",
            command,
            "its query",
            query,
            60,
            repeats=1,
            slowest_of="examples",
        )
    for what, example, options in (
        ("`--damping`", "explorer-1", ["--damping"]),
        ("at its whole budget", "l4-with-drag", ["--set", "drag.strength=4e-4"]),
    ):
        yield Row(
            f"`simulate`, {what}", call("simulate", example, *options), "its query", call(None, example), 30, repeats=2
        )
