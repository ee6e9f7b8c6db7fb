"""Rows of the speed table: spacecraft under attitude control."""

import json
from dataclasses import replace

from benchmarks.rows.row import map_row, query_row


def _modes(count):
    """Return the option that gives the bus this many modes, whose coupling falls as their frequency rises."""
    modes = [
        {
            "kind": "mode",
            "frequency": f"{0.5 * n**1.1:.4f} Hz",
            "damping_ratio": 0.005,
            "at": [0, 1, 0],
            "translation": [3 / n * (n % 3 == axis) for axis in (2, 0, 1)],
            "rotation": [12 / n * (n % 3 == axis) + 1 / n for axis in (1, 2, 0)],
        }
        for n in range(1, count + 1)
    ]
    return "--set", f"parts={json.dumps(modes)}"


def rows(folder):
    for example in ("cubesat-wheels", "solar-array", "solar-array-notched", "momentum-bias-delay"):
        yield query_row(example, 2)
    free = "--set", "limits=null"
    yield query_row("solar-array-notched", 5, *_modes(50), *free, what="a loop around 50 modes")
    yield query_row("solar-array-notched", None, *_modes(200), *free, what="a loop around 200 modes")
    gains = [*free, "--set", "control.kp=50", "--set", "control.kd=300"]
    row = map_row(
        "solar-array-notched", "control.kp=5:100", "control.kd=100:800", 100, 30, gains, "two gains, `phase_margin`"
    )
    yield replace(row, command=[*row.command, "--quantity", "phase_margin"])
