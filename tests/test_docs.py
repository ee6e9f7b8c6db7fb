"""The manual is true: its commands run and print what it shows, and it names everything."""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import designs
from stabcalc.engine import evaluate, registry
from stabcalc.inputs import keys as k
from stabcalc.model.declaration import COMMON_KEYS
from tests.examples import EXAMPLES, ROOT

PAGES = {path.stem: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
GENERAL_PAGES = (
    "architecture",
    "branches",
    "design-review",
    "errata",
    "proofs",
    "files",
    "gates",
    "papers",
    "python",
    "studies",
    "tutorial",
    "validation",
    "verdicts",
)


def blocks(language):
    found = ((name, re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)) for name, text in TEXTS.items())
    return [pytest.param(block, id=f"{name}-{i}") for name, texts in found for i, block in enumerate(texts)]


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    (tmp_path / "configs").symlink_to(ROOT / "configs")
    monkeypatch.chdir(tmp_path)


def assert_it_prints_what_is_shown(block):
    """`...` stands for anything up to a later line. A command with nothing under it has only to succeed."""
    environment = {name: value for name, value in os.environ.items() if "COLOR" not in name}
    environment |= {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", "PYTHONUTF8": "1"}
    for entry in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, _, shown = entry.partition("\n")
        run = subprocess.run(command, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        printed = re.sub(r"(?m)^.* s left\n", "", run.stdout.decode())  # progress depends on the machine
        assert run.returncode == 0, printed
        pattern = r"(?:.*\n)*".join(map(re.escape, shown.split("...\n")))
        if shown and not re.fullmatch(pattern, printed):
            assert printed == shown


@pytest.mark.slow  # each command is a process of its own
@pytest.mark.usefixtures("elsewhere")
@pytest.mark.parametrize("block", [each for each in blocks("console") if not each.id.startswith("tutorial")])
def test_a_command_runs_and_prints_what_is_shown(block):
    assert_it_prints_what_is_shown(block)


@pytest.mark.slow  # each command is a process of its own
@pytest.mark.usefixtures("elsewhere")
def test_the_tutorial_runs_from_first_to_last():
    for language, block in re.findall(r"^```(yaml|console)\n(.*?)^```", TEXTS["tutorial"], re.M | re.S):
        if language == "yaml":
            Path(block.split()[1]).write_text(block, encoding="utf-8")
        else:
            assert_it_prints_what_is_shown(block)
    assert 'failures="0"' in Path("stability.xml").read_text()


@pytest.mark.slow  # each command is a process of its own
@pytest.mark.usefixtures("elsewhere")
@pytest.mark.parametrize("block", blocks("python"))
def test_a_script_runs(block):
    run = subprocess.run([sys.executable, "-c", block], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert len(run.stdout.splitlines()) >= len(re.findall(r"^ *print\(", block, re.M))
    assert all(Path(name).stat().st_size for name in re.findall(r'savefig\("(.*?)"', block))


@pytest.mark.parametrize(
    ("command", "names"), re.findall(r"^\| .* \| `(\S+ \S+\.yaml.*)` \| (.*) \|$", TEXTS["papers"], re.M)
)
def test_each_result_of_the_papers_is_in_the_answer_of_its_command(cli, command, names):
    verb, file, *options = shlex.split(command)
    answer = json.dumps(cli(verb, ROOT / "configs" / file, *options, "--json").json)
    assert [name for name in re.findall("`(.*?)`", names) if f'"{name}"' not in answer] == []


def key_names(key):
    if isinstance(key, k.Variants):
        return {name for group in key.options.values() for name in key_names(group)}
    if isinstance(key, k.Group):
        return {*key.keys, *(name for child in key.keys.values() for name in key_names(child))}
    return key_names(key.item) if isinstance(key, k.Items) else set()


def manual_of(problem):
    """Its page, and those that carry it on: named after it, or linked from it and linking back."""
    linked = set(re.findall(r"\]\(([\w-]+)\.md", TEXTS[problem])) - {*registry.PROBLEMS, *GENERAL_PAGES}
    more = (
        name
        for name in TEXTS
        if name.startswith(f"{problem}-") or (name in linked and f"]({problem}.md" in TEXTS[name])
    )
    return "\n".join(TEXTS[name] for name in (problem, *more))


@pytest.mark.parametrize("problem", registry.PROBLEMS)
def test_a_problems_manual_names_every_key_quantity_and_criterion(problem):
    declared, labels = registry.load(problem), [label for label, model in designs.MODELS.items() if model[0] == problem]
    results = [
        evaluate.solve(designs.load(designs.draw(label, seed).mapping)).result for label in labels for seed in range(8)
    ]
    criteria = {
        re.sub(r"^part-\d+", "part-0", criterion.id.removeprefix("paper-"))
        for result in results
        for criterion in result.criteria
    }
    drawn = (designs.load(designs.draw(label, 0).mapping) for label in labels)
    measures = [measure for design in drawn for measure in design.analysis.measures]
    # A user's own coordinate is a quantity too, and its title starts with its name.
    quantities = {q.name for measure in measures for q in measure.quantities if not q.title.startswith(f"{q.name} at")}
    names = (key_names(declared.keys()) - set(COMMON_KEYS)) | quantities | criteria
    quoted = {word for span in re.findall("`([^`\n]+)`", manual_of(problem)) for word in re.findall(r"[\w-]+", span)}
    assert names - quoted == set()


def test_every_model_has_an_example_and_a_place_in_the_campaign(cli):
    models = {(name, model) for name in registry.PROBLEMS for model in registry.load(name).models}
    assert {(row["problem"], row["model"]) for row in cli("check", *EXAMPLES.values(), "--json").lines} == models
    drawn = [designs.load(designs.draw(label, 0).mapping) for label in designs.MODELS]
    assert {(design.problem, design.model) for design in drawn} == models


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)(?:#([^)]+))?\)", TEXTS[page]):
        path = PAGES[page].parent / target
        assert path.exists()
        headings = re.findall("^#+ (.*)", path.read_text(encoding="utf-8"), re.M) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_ci_runs_the_readmes_test_command():
    [command] = [line for line in TEXTS["README"].splitlines() if "pip install" in line and "pytest" in line]
    assert command in (ROOT / ".ci" / "run").read_text()
