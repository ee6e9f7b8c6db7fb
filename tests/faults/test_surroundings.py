"""Signals, notebooks, containers and Windows do not break a run. Windows and containers are simulated."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from stabcalc.studies import cores, workers
from tests.examples import EXAMPLES

# It signals itself from inside the equations of motion, so that the signal surely arrives during the integration.
_SIGNALLED = """
import os, sys, time
from stabcalc.__main__ import main
from stabcalc.studies.integrate import Trajectory

number, calls = int(sys.argv.pop(1)), iter(range(10**9))

def signalling(rates):
    def wrapped(*arguments):
        if next(calls) == 5:
            os.kill(os.getpid(), number)
            time.sleep(0.3)  # a short run must not end before the main thread wakes
        return rates(*arguments)
    return wrapped

Trajectory._rates, Trajectory._batch_rates = signalling(Trajectory._rates), signalling(Trajectory._batch_rates)
main()
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("example", ["explorer-1", "despun-platform"])
def test_a_signal_ends_a_simulation_with_no_result(number, example):
    command = [sys.executable, "-c", _SIGNALLED, str(int(number)), "simulate", EXAMPLES[example], "--damping"]
    run = subprocess.run(
        command, capture_output=True, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    assert (run.returncode, run.stdout) == (128 + number, "")
    assert "Traceback" not in run.stderr


def test_a_figure_is_drawn_under_jupyters_backend(tmp_path):
    environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    command = [sys.executable, "-m", "stabcalc", "lagrange-top", EXAMPLES["toy-top"], "--plot", tmp_path / "a.png"]
    assert subprocess.run(command, env=environment, capture_output=True).returncode == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("group", "files", "quota"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "200000 100000"}, 2),
        ("4:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 0.5),
        ("4:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, float("inf")),
    ],
)
def test_a_containers_quota_is_read(tmp_path, group, files, quota):
    for name, text in {
        "proc/self/cgroup": group,
        **{f"sys/fs/cgroup/{name}": text for name, text in files.items()},
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cores.quota(tmp_path) == quota


def test_the_quota_sets_the_number_of_workers(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(96), raising=False)
    monkeypatch.setattr(cores, "quota", lambda: 1.5)
    assert cores.usable() == 2


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    asked = []
    monkeypatch.setattr(
        workers, "ProcessPoolExecutor", lambda jobs, *_, **__: asked.append(jobs) or ThreadPoolExecutor(1)
    )
    monkeypatch.setattr(sys, "platform", "win32")
    assert (list(workers.shared(abs, iter([-1, -2]), 96)), asked) == ([1, 2], [61])


UNGUARDED = """
import multiprocessing, stabcalc
from stabcalc.studies import cores, sweep
print("began")
multiprocessing.set_start_method("spawn")
sweep._WORTH_SHARING, cores.usable = 0, lambda: 2
top = {"problem": "satellite-spin", "inertia": [2, 3, 4], "spin": 1}
print(stabcalc.sweep(top, {"spin": "1:2:100000"}).counts)
"""


def test_a_sweep_does_not_run_its_script_again_where_workers_are_spawned(tmp_path):
    (script := tmp_path / "map.py").write_text(UNGUARDED)
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (run.stdout.splitlines(), run.stderr) == (["began", "{'stable': 100000}"], "")


def test_a_script_with_no_main_guard_can_use_workers_that_are_not_forked(tmp_path):
    (tmp_path / "script.py").write_text(
        "import multiprocessing\nfrom stabcalc.studies import workers\nmultiprocessing.set_start_method('forkserver')\n"
        "print(list(workers.shared(abs, iter([-1, -2]), 2)))\n"
    )
    run = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("[1, 2]\n", "")
