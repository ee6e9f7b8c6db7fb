"""Output is never lost, and the surroundings do not break a run. Windows and containers are simulated."""

import errno
import io
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from contextlib import redirect_stdout
from xml.etree import ElementTree

import pytest
import rich.console

from stabcalc.cli.main import run
from stabcalc.errors import InputError
from stabcalc.report.files import replacing
from tests.examples import EXAMPLES, UNTUNED, problem_of

posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell and its signals")
COMMAND = [sys.executable, "-m", "stabcalc"]
SPINNER = EXAMPLES["explorer-1"]
SWEEP = ("sweep", SPINNER, "--vary", "spin=1:2:3")
GOOD = {"problem": "satellite-spin", "inertia": [2, 3, 4], "spin": 1}
BAD = GOOD | {"inertia": [2, 4, 3]}


@posix
@pytest.mark.parametrize(
    "ending", ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log", "link >> log", "log >> log"]
)
def test_a_report_sent_to_an_open_stream_is_added_to_what_the_log_held(tmp_path, ending):
    (tmp_path / "log").write_text("earlier\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    line = f"{shlex.join([*COMMAND, 'check', str(SPINNER)])} --junit {ending}"
    subprocess.run(line, shell=True, cwd=tmp_path, check=True, capture_output=True)
    log = (tmp_path / "log").read_text()
    assert log.startswith("earlier\n")
    assert ElementTree.fromstring(log[log.index("<testsuites") :]).get("tests") == "1"
    assert ("1 passed" in log) == ending.endswith(" >> log")


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("a.csv", (*SWEEP, "--output")),
        ("a.npz", ("simulate", SPINNER, "--output")),
        ("a.xml", ("check", SPINNER, "--junit")),
    ],
)
def test_a_read_only_file_is_refused_even_for_the_superuser(cli, tmp_path, name, call):
    (tmp_path / name).write_text("kept")
    (tmp_path / name).chmod(0o444)
    assert cli(*call, tmp_path / name).refuses(name, "read-only")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


def test_an_input_is_known_under_any_name(tmp_path):
    (tmp_path / "design").write_text("kept")
    os.link(tmp_path / "design", tmp_path / "other")
    with pytest.raises(InputError, match="is an input"), replacing(str(tmp_path / "other"), [str(tmp_path / "design")]):
        pass


def _busy(draft, target):
    raise OSError(errno.EBUSY, "Device or resource busy")


@pytest.mark.parametrize(
    ("function", "stand_in"), [("replace", _busy), ("access", lambda *_: False)], ids=["mounted", "closed folder"]
)
def test_a_file_that_can_be_written_but_not_replaced_is_still_whole_or_untouched(
    tmp_path, monkeypatch, function, stand_in
):
    target = tmp_path / "map.csv"
    target.write_text("earlier")
    monkeypatch.setattr(os, function, stand_in)
    with pytest.raises(KeyboardInterrupt), replacing(str(target)) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert target.read_text() == "earlier"
    with replacing(str(target)) as file:
        file.write(b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


def _sweeping(folder, hangup):
    """A long sweep, once it has begun to write."""
    axes = ["--vary", "spin=1:2:9000", "--vary", "inertia.2=0.1:1:9000", "--jobs", "1"]
    process = subprocess.Popen(
        [*COMMAND, "sweep", SPINNER, *axes, "--output", folder / "map.csv"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: (signal.signal(signal.SIGHUP, hangup), signal.signal(signal.SIGQUIT, signal.SIG_DFL)),
    )
    while process.poll() is None and not any(path.stat().st_size for path in folder.iterdir()):
        time.sleep(0.01)
    return process


@posix
@pytest.mark.parametrize("name", ["SIGHUP", "SIGQUIT"])
def test_a_closed_terminal_leaves_no_draft(tmp_path, name):
    process, ending = _sweeping(tmp_path, signal.SIG_DFL), getattr(signal, name)
    process.send_signal(ending)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert (process.returncode, list(tmp_path.iterdir())) == (128 + ending, [])


@posix
def test_under_nohup_a_closed_terminal_does_not_stop_the_run(tmp_path):
    process = _sweeping(tmp_path, signal.SIG_IGN)
    [draft] = tmp_path.iterdir()
    process.send_signal(signal.SIGHUP)
    size = draft.stat().st_size
    while process.poll() is None and draft.stat().st_size < size + 2e7:
        time.sleep(0.01)
    process.terminate()
    process.communicate(timeout=60)
    assert process.returncode == 128 + signal.SIGTERM


def _test_cases(cli, tmp_path, text):
    (tmp_path / "fleet.yaml").write_text(text)
    cli("check", tmp_path / "fleet.yaml", "--junit", tmp_path / "out.xml")
    return ElementTree.parse(tmp_path / "out.xml").findall(".//testcase")


def test_junit_gives_the_cause_in_the_body_too(cli, tmp_path):
    failed, refused = _test_cases(cli, tmp_path, f"{json.dumps(BAD)}\n---\n{json.dumps(GOOD | {'spinn': 1})}")
    assert "fleet.yaml:1: requires linearly-stable, and is unstable" in failed.find("failure").text
    assert "fleet.yaml:3: spinn" in refused.find("error").text


def test_junit_names_are_distinct_and_stay_when_lines_move(cli, tmp_path):
    documents = [json.dumps(each) for each in (GOOD, BAD, GOOD | {"name": "A"}, BAD | {"name": "A"}, {"problem": 1})]
    before, after = (
        [(case.get("classname"), case.get("name")) for case in _test_cases(cli, tmp_path, gap.join(documents))]
        for gap in ("\n---\n", "\n\n# a remark\n---\n")
    )
    assert before == after
    assert len(set(before)) == len(documents)


def test_wildcards_that_the_shell_left_are_expanded(cli, tmp_path, monkeypatch):
    folder = tmp_path / "rev[2]"
    folder.mkdir()
    for name, design in {"a.yaml": GOOD, "b.yaml": BAD, "c.txt": GOOD}.items():
        (folder / name).write_text(json.dumps(design))
    monkeypatch.chdir(tmp_path)
    outcome = cli("check", "rev[2]/*.yaml", "--json")
    assert [(os.path.basename(row["file"]), row["passed"]) for row in outcome.lines] == [
        ("a.yaml", True),
        ("b.yaml", False),
    ]
    assert cli("check", "rev[2]/a.yaml", "*.yml").code == 2
    assert cli("satellite-spin", "rev[2]/b*", "--json").json["verdict"] == "unstable"
    assert cli("satellite-spin", "rev[2]/?.yaml").refuses("matches 2 files")


def printed(encoding, *arguments):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    with redirect_stdout(stream):
        assert run(list(map(str, arguments))) == 0
    return stream.buffer.getvalue()


@pytest.mark.parametrize("example", EXAMPLES)
def test_redirected_in_a_code_page_an_answer_is_ascii_and_loses_no_symbol(example):
    for call in ((problem_of(example), "--all"), ("explain",)):
        tuned = ("--set", "limits=null") if example in UNTUNED else ()
        text = printed("cp1252", *call, EXAMPLES[example], "--set", "name=A", *tuned).decode("ascii")
        assert not {"?", "\\"} & set(text)
        assert max(map(len, text.splitlines())) <= 80


def test_redirected_in_a_code_page_a_name_survives():
    call = ("satellite-spin", SPINNER, "--set", "name=Ørsted ω² 卫星 🛰")
    assert r"Ørsted omega^2 \u536b\u661f \U0001f6f0" in printed("cp1252", *call).decode("cp1252")
    assert json.loads(printed("cp1252", *call, "--json").decode("ascii"))["name"] == "Ørsted ω² 卫星 🛰"
    assert "Ørsted ω² 卫星 🛰" in printed("utf-8", *call, "--json").decode()


def test_a_stream_that_takes_only_text_gets_the_answer():
    with redirect_stdout(io.StringIO()) as stream:
        assert run(["satellite-spin", str(SPINNER), "--json"]) == 0
    assert json.loads(stream.getvalue())["verdict"] == "stable"


class _ClosedWindowsPipe(io.RawIOBase):
    def writable(self):
        return True

    def write(self, data):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (("satellite-spin", SPINNER), 0),
        ((*SWEEP, "--format", "csv"), 0),
        (("check", EXAMPLES["twin-stars"], "--json"), 1),
        (("--help",), 0),
        (("sweep", "--help"), 0),
    ],
)
def test_a_pipe_that_windows_closes_is_met_in_silence(cli, arguments, code):
    with redirect_stdout(io.TextIOWrapper(_ClosedWindowsPipe(), encoding="cp1252")):
        outcome = cli(*arguments)
    assert (outcome.code, outcome.err) == (code, "")


class _SlowPipe(io.RawIOBase):
    """It takes a few hundred bytes, and then none until it is asked again."""

    def __init__(self):
        self.taken, self.full = b"", False

    def writable(self):
        return True

    def write(self, data):
        self.full = not self.full
        if self.full:
            return None
        self.taken += bytes(data[:300])
        return len(data[:300])


@pytest.mark.parametrize("buffered", [False, True])
def test_a_pipe_that_does_not_block_still_gets_every_byte(buffered):
    pipe, call = _SlowPipe(), ["satellite-spin", str(SPINNER), "--json"]
    with redirect_stdout(io.TextIOWrapper(io.BufferedWriter(pipe, 64) if buffered else pipe, encoding="utf-8")):
        assert run(call) == 0
    assert pipe.taken == printed("utf-8", *call)


@pytest.mark.parametrize("old", [False, True])
def test_an_old_windows_console_gets_no_escapes(cli, monkeypatch, old):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: old)
    assert ("\x1b" in cli("satellite-spin", SPINNER).out) != old
