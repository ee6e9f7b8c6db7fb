"""What the installed stabcalc answers, reduced to what a release promises: no sentence, and ten digits.

Each release has a folder here, with the example files that it shipped. With that release installed,
`python tests/release/record.py` writes the folder's two JSON files. They are not to be written again by a later
version. A result that is corrected on purpose is changed by hand, and goes in the changelog.
"""

import inspect
import io
import json
import re
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np

import stabcalc
from stabcalc.cli.main import run

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/examples"))
LEVELS = ("linearly-stable", "stable", "asymptotically-stable", "damping-proof")
PROBLEMS = "satellite-spin lagrange-top vertical-top libration-drag two-centre-orbit flexible-spacecraft"
STUDIES = "check critical sweep tolerance simulate explain init schema"
SATELLITE, TOP, DAMPER = (
    HERE / name
    for name in (
        "0.1.0/examples/beletskii-earth.yaml",
        "0.1.0/examples/toy-top.yaml",
        "0.2.0/examples/nutation-damper.yaml",
    )
)
LIMITED = (DAMPER, "--set", "limits.settling_time.max=20 min")
# The calls that each release made possible.
STUDY_CALLS = {
    "0.1.0": {
        "query": ("satellite-spin", SATELLITE),
        "check": ("check", SATELLITE),
        "check refused": ("check", HERE / "absent.yaml"),
        "critical": ("critical", TOP, "--vary", "spin=0:500"),
        "sweep": ("sweep", SATELLITE, "--vary", "spin=0:9:9"),
        "tolerance": ("tolerance", SATELLITE, "--vary", "spin=+-1%", "--samples", "5"),
        "simulate": ("simulate", SATELLITE),
        "explain": ("explain", HERE / "0.1.0/examples/koshlyakov.yaml"),
    },
    "0.2.0": {
        "query with limits": ("flexible-spacecraft", *LIMITED),
        "query with remedies": ("lagrange-top", TOP, "--set", "spin=100"),
        "query with resonances": ("libration-drag", HERE / "0.2.0/examples/resonant-l4.yaml"),
        "check with limits": ("check", *LIMITED),
        "sweep of a quantity": ("sweep", DAMPER, "--vary", "parts.0.stiffness=1:9:3", "--quantity", "settling_time"),
        "tolerance with limits": ("tolerance", *LIMITED, "--vary", "rate=+-1%"),
        "simulate a release": ("simulate", HERE / "0.2.0/examples/tip-off.yaml", "--release"),
    },
}
WORDS = ("summary", "notes", "display", "meaning", "source", "shortfall", "file", "line", "passed", "name")


def examples(release):
    return {path.stem: path for path in sorted((HERE / release / "examples").glob("*.yaml"))}


def command(*arguments):
    """The exit code and standard output."""
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with redirect_stdout(out), redirect_stderr(io.TextIOWrapper(io.BytesIO(), encoding="utf-8")):
        code = run(list(map(str, arguments)))
    out.flush()
    return code, out.buffer.getvalue().decode()


def without_words(value):
    if isinstance(value, dict):
        return {key: without_words(each) for key, each in value.items() if key not in WORDS}
    if isinstance(value, list):
        return [without_words(each) for each in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value


def answer(path):
    problem = re.search(r"^problem: (\S+)", path.read_text("utf-8"), re.M)[1]
    code, out = command(problem, path, "--json")
    result = without_words(json.loads(out))
    if "expansion_error" in result["quantities"]:  # a solver's estimate of its own error, which may be mere rounding
        result["quantities"]["expansion_error"] = "small" if result["quantities"]["expansion_error"] < 1e-4 else "large"
    result["criteria"] = {criterion.pop("id"): criterion for criterion in result["criteria"]}
    gates = {level: command(problem, path, "--json", "--require", level)[0] for level in LEVELS}
    return result | {"exit": {"query": code, "check": command("check", path, "--json")[0], **gates}}


def fields(value, path=""):
    """The dotted path of every field. A list's items share one."""
    if isinstance(value, list):
        return {field for item in value for field in fields(item, path)}
    if isinstance(value, dict):
        return {field for key, item in value.items() for field in {path + key, *fields(item, f"{path}{key}.")}}
    return set()


def json_fields(release):
    calls = {name: call for since, added in STUDY_CALLS.items() if since <= release for name, call in added.items()}
    answers = {name: command(*call, "--json") for name, call in calls.items()}
    return {name: [f"exit {code}", *sorted(fields(json.loads(out)))] for name, (code, out) in answers.items()}


def options(release):
    helps = {name: command(*name.split(), "--help")[1] for name in ("", *PROBLEMS.split(), *STUDIES.split())}
    listed = {name: " ".join(re.findall(r"^  (-\S+(?: -\S+)*)", text, re.M)) for name, text in helps.items()}
    return {name: sorted(re.findall(r"-[\w-]+", text)) for name, text in listed.items()}


def columns(release):
    """Of the rows, in their order."""
    sweep = ("sweep", SATELLITE, "--vary", "spin=0:9:2", "--vary", "inertia.0=90:100:2")
    with tempfile.TemporaryDirectory() as folder:
        command(*sweep, "--output", f"{folder}/rows.npz")
        with np.load(f"{folder}/rows.npz") as archive:
            found = {"sweep npz": list(archive)}
    found["sweep jsonl"] = list(json.loads(command(*sweep, "--format", "jsonl")[1].splitlines()[0]))
    runs = {f"simulate {name}": ("simulate", path, "--duration", "0.001") for name, path in examples(release).items()}
    for name, call in {"sweep csv": sweep, **runs}.items():
        if header := command(*call, "--format", "csv")[1].partition("\n")[0]:
            found[name] = header.split(",")
    return found


def python_answers():
    """What each study returns in Python."""
    return {
        "analyse": stabcalc.analyse(DAMPER),
        "critical": stabcalc.critical(TOP, "spin", 0, 500),
        "sweep": stabcalc.sweep(TOP, {"spin": [1, 2]}),
        "tolerance": stabcalc.tolerance(TOP, {"spin": "+-1%"}),
        "simulate": stabcalc.simulate(TOP, duration=0.001),
    }


def python_names(release):
    structs = {kind.__name__: sorted(kind.__struct_fields__) for kind in (stabcalc.Result, stabcalc.Criterion)}
    verdicts = sorted(f"{verdict.name}={verdict}" for verdict in stabcalc.Verdict)
    answers = python_answers() if release >= "0.2.0" else {}
    public = {f"{study}()": [name for name in dir(each) if name[0] != "_"] for study, each in answers.items()}
    return {"stabcalc": sorted(stabcalc.__all__), "Verdict": verdicts, **structs, **public}


def signatures(release):
    """The arguments that may be given by position, in their order."""
    return {
        name: [each.name for each in found if each.kind != each.KEYWORD_ONLY] for name, found in _arguments().items()
    }


def keywords(release):
    return {name: sorted(each.name for each in found) for name, found in _arguments().items()}


def _arguments():
    public = {name: getattr(stabcalc, name) for name in stabcalc.__all__}
    return {
        name: inspect.signature(each).parameters.values() for name, each in public.items() if inspect.isfunction(each)
    }


UNORDERED = {"options": options, "fields": json_fields, "python": python_names, "keywords": keywords}
ORDERED = {"columns": columns, "signatures": signatures}


def write(path, entries):
    lines = (f"{json.dumps(key)}:{json.dumps(value, separators=(',', ':'))}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    release = stabcalc.__version__
    write(HERE / release / "answers.json", {name: answer(path) for name, path in examples(release).items()})
    write(HERE / release / "interface.json", {part: find(release) for part, find in (UNORDERED | ORDERED).items()})
