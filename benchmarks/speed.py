"""Speed and memory: whole processes, side by side in one run, as ratios.

python -m benchmarks.speed [queries] [maps] [check] [simulate] [limits]
"""

import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import stabcalc

CONFIGS = Path(__file__).parent.parent / "configs"
STABCALC = str(Path(sys.executable).with_name("stabcalc"))
FLOOR = [sys.executable, "-c", "import numpy, typer, yaml, rich.console, rich.table"]

EIGVALS = """
import numpy as np
Ix, Iz = (a.ravel() for a in np.meshgrid(np.linspace(61, 179, 1000), np.linspace(61, 179, 1000)))
Iy, A = 120.0, np.zeros((10**6, 6, 6))
A[:, :3, 3:] = np.eye(3)
A[:, 3, 0], A[:, 4, 1], A[:, 5, 2] = -4 * (Iy - Iz) / Ix, -3 * (Ix - Iz) / Iy, -(Iy - Ix) / Iz
A[:, 3, 5], A[:, 5, 3] = (Ix + Iz - Iy) / Ix, -(Ix + Iz - Iy) / Iz
print((np.linalg.eigvals(A).real.max(axis=1) > 1e-6).sum())
"""


def once(command, one_core=False):
    """Seconds and peak megabytes."""
    pin = (lambda: os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})) if one_core else None
    began = time.perf_counter()
    run = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=pin)
    _, status, usage = os.wait4(run.pid, 0)
    run.returncode = os.waitstatus_to_exitcode(status)
    if run.returncode not in (0, 1, 2):
        sys.exit(f"failed: {command}")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def ratio(command, baseline, repeats, one_core=False):
    """Over alternating runs: the median ratio, the command's median seconds, and its megabytes."""
    runs = [(once(command, one_core), once(baseline, one_core)) for _ in range(repeats)]
    seconds, megabytes = median(ours[0] for ours, _ in runs), max(ours[1] for ours, _ in runs)
    return median(ours[0] / theirs[0] for ours, theirs in runs), seconds, megabytes


def call(command, example, *options):
    path = CONFIGS / f"{example}.yaml"
    problem = next(line.split()[1] for line in path.read_text().splitlines() if line.startswith("problem:"))
    return [STABCALC, command or problem, str(path), *options]


def row(what, against, measured, limit):
    print(f"| {what} | {against} | {measured[0]:.2f} | {limit} | {measured[1]:.2f} | {measured[2]:.0f} |", flush=True)
    return limit == "none" or measured[0] <= limit


def queries():
    closed = ["explorer-1", "gravity-gradient", "lecture-gyroscope", "ring-near-centre", "l4-with-drag", "koshlyakov"]
    limits = dict.fromkeys([*closed, "degtyarev-earth", "low-earth-orbit"], 1.3)
    limits |= {"six-booms-and-tank": 4, "themis": 4, "locked-moon": 6, "centrifuge": 6, "galaxy-disc": 6}
    for example, limit in limits.items():
        yield row(f"Query, `{example}`", "the imports", ratio(call(None, example), FLOOR, 15), limit)


def _map(example, first, second, side, *options):
    return call("sweep", example, "--vary", f"{first}:{side[0]}", "--vary", f"{second}:{side[1]}", "--json", *options)


def maps():
    nadir = ("gravity-gradient", "inertia.0=61:179", "inertia.2=61:179")
    million, ten_million = (_map(*nadir, (side, 1000), "--jobs", "1") for side in (1000, 10_000))
    yield row(
        "1000 x 1000 nadir map, one core",
        "stacked `eigvals`",
        ratio(million, [sys.executable, "-c", EIGVALS], 3, True),
        0.2,
    )
    yield row("Ten times the points, one core", "that map", ratio(ten_million, million, 2, True), 12)
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("csv", "npz"):
            streamed = ratio([*ten_million[:-2], "--output", f"{folder}/map.{suffix}"], million, 1)
            yield row(f"10 million points to {suffix.upper()}", "that map", streamed, "none") and streamed[2] < 400
    others = {
        "lecture-gyroscope": ("spin=0:200", "centre_of_mass=-0.1:0.1"),
        "koshlyakov": ("spin=1:60", "inertia.2=0.005:0.02"),
        "degtyarev-earth": ("radius=0.1:3", "centres.1.gm=-1:1"),
        "l4-with-drag": ("mass_ratio=0.005:0.05", "drag.gamma=-0.5:0.6"),
        "centrifuge": ("rate=1.6:1.8", "constants.beta=1:3"),
    }
    for example, axes in others.items():
        yield row(
            f"300 x 300 map, `{example}`",
            "its query",
            ratio(_map(example, *axes, (300, 300)), call(None, example), 2),
            "none",
        )
    lengths = ("booms.x1.length=20:150", "booms.x3.length=20:150")
    flexible = {
        "six booms and a tank": ("six-booms-and-tank", lengths, []),
        "six booms": ("six-booms-and-tank", lengths, ["--set", "tank=null"]),
        "six booms in spin, mostly buckled": ("themis", ("rate=1:10", "booms.x3.length=3:12"), []),
    }
    for what, (example, axes, options) in flexible.items():
        measured = ratio(_map(example, *axes, (100, 100), *options), call(None, example, *options), 3)
        yield row(f"100 x 100 map, {what}", "its query", measured, 100)


def check():
    from benchmarks import designs  # not sooner: a child's peak memory starts from this process's

    labels = [
        "fixed-centre",
        "nadir-pointing",
        "spinner",
        "top-uniform",
        "three-body",
        "vertical-top",
        "two-centres",
        "zonal",
    ]
    with tempfile.TemporaryDirectory() as folder:
        mappings = [designs.draw(labels[i % len(labels)], i).mapping for i in range(1000)]
        Path(folder, "all.jsonl").write_text("".join(json.dumps(mapping) + "\n" for mapping in mappings))
        measured = ratio([STABCALC, "check", folder, "--json"], call(None, "explorer-1", "--json"), 5)
        yield row("`check --json`, 1,000 mixed designs", "one query", measured, 8)


def simulate():
    runs = {
        path.stem: ratio(call("simulate", path.stem), call(None, path.stem), 2)
        for path in sorted(CONFIGS.glob("*.yaml"))
    }
    slowest = max(runs, key=lambda example: runs[example][0])
    yield row(f"`simulate`, the slowest example (`{slowest}`)", "its query", runs[slowest], 30)
    for what, example, options in (
        ("`--damping`", "explorer-1", ["--damping"]),
        ("at its whole budget", "l4-with-drag", ["--set", "drag.strength=4e-4"]),
    ):
        yield row(
            f"`simulate`, {what}", "its query", ratio(call("simulate", example, *options), call(None, example), 2), 30
        )


def limits():
    head = "problem: two-centre-orbit\nmodel: potential\nradius: 1\n"
    files = {
        "a 5 MB file": "a: 1\n" * 1_000_000,
        "deep nesting": "a: " + "[" * 500_000,
        "an alias bomb": "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(60)),
        "half a million values": "a: [" + "1," * 500_000 + "]",
        "`9^9^9`": head + "potential: 9^9^9",
    }
    with tempfile.TemporaryDirectory() as folder:
        for what, text in files.items():
            Path(folder, "a.yaml").write_text(text)
            measured = ratio([STABCALC, "two-centre-orbit", f"{folder}/a.yaml"], FLOOR, 3)
            yield row(f"Refusing {what}", "the imports", measured, "none") and measured[1] < 2 and measured[2] < 200


def main():
    compileall.compile_dir(Path(stabcalc.__file__).parent, quiet=1)  # as an installer does
    groups = {group.__name__: group for group in (queries, maps, simulate, limits, check)}
    print("| What | Against | Ratio | Limit | Seconds | MB |\n" + "|---" * 6 + "|")
    misses = sum(not within for name in sys.argv[1:] or groups for within in groups[name]())
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
