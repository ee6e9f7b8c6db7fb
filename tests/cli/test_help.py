import shlex

import pytest

from stabcalc.engine import registry

STUDIES = [
    "check",
    "critical",
    "sweep",
    "branches",
    "tolerance",
    "optimise",
    "simulate",
    "linearise",
    "explain",
    "prove",
    "report",
]


def listed(text, title):
    section = text.partition(f"\n{title}")[2].partition("\n\n")[0]
    return [line.split()[0] for line in section.splitlines()[1:] if line[2] != " "]


def test_the_problems_are_listed_apart_from_the_studies(cli):
    text = cli("--help").out
    assert listed(text, "Problems") == list(registry.PROBLEMS)
    assert listed(text, "Studies") == STUDIES
    assert listed(text, "Writing a file") == ["init", "schema"]


@pytest.mark.parametrize("command", ["", *registry.PROBLEMS, *STUDIES, "init", "schema"])
def test_each_help_ends_with_an_example_that_runs(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    text = cli(*command.split(), "--help").out
    assert max(map(len, text.splitlines())) <= 80
    example = text.rpartition("\nExample:\n")[2]
    assert f"stabcalc {command}" in example
    for line in example.splitlines():
        call, _, file = line.partition(" > ")
        program, *arguments = shlex.split(call)
        outcome = cli(*arguments)
        assert (program, outcome.code) == ("stabcalc", 0), outcome.err
        if file:
            (tmp_path / file).write_text(outcome.out, encoding="utf-8")


@pytest.mark.parametrize("problem", registry.PROBLEMS)
def test_each_problems_help_shows_a_file_that_runs(cli, problem):
    file = cli(problem, "--help").out.partition("A file to start from:")[2].rpartition("\nExample:")[0]
    assert cli(problem, "-", stdin=file).code == 0
