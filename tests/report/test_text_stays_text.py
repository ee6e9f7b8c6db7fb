from xml.etree import ElementTree

import pytest

from tests.examples import EXAMPLES

pytestmark = pytest.mark.parametrize(
    "name", ["[/bold]", "[red]x", "=1+1", "<b>&", "$x^$", ":smile:", "\x1b[31mred\x07", "a\nb"]
)


@pytest.fixture
def design(name):
    return {"problem": "satellite-spin", "name": name, "inertia": [2, 3, 4], "spin": 1}


def shown(name):
    return name.encode("unicode_escape").decode()


@pytest.mark.parametrize("command", ["satellite-spin", "simulate", "explain"])
def test_in_the_terminal(cli, design, name, command):
    out = cli(command, "-", stdin=design).out
    assert shown(name) in out
    assert "\x1b" not in out


def test_in_json_and_junit(cli, design, name, tmp_path):
    assert cli("check", "-", "--json", "--junit", tmp_path / "out.xml", stdin=design).json["name"] == name
    assert ElementTree.parse(tmp_path / "out.xml").find(".//testcase").get("name") == shown(name)


def test_in_a_figure_and_not_at_all_in_csv(cli, design, name, tmp_path):
    assert cli("sweep", "-", "--vary", "spin=1:2:3", "--output", tmp_path / "map.svg", stdin=design).code == 0
    assert shown(name) in "".join(ElementTree.parse(tmp_path / "map.svg").getroot().itertext())
    assert name not in cli("sweep", "-", "--vary", "spin=1:2:3", "--format", "csv", stdin=design).out


def test_in_markdown_and_latex(cli, design, name):
    for format in ("markdown", "latex"):
        title = next(
            line
            for line in cli("explain", "-", "--format", format, stdin=design).out.splitlines()
            if "stable (" in line
        )
        assert (
            not any(raw in title for raw in ("<b>", "$x", "[/", "[red]", "\x1b")) or "\\$x" in title or "\\[" in title
        )


def test_in_an_error(cli, design, name):
    assert cli("satellite-spin", EXAMPLES["explorer-1"], "--set", f"spin=x{name}").refuses("spin")
    assert "\x1b" not in cli("satellite-spin", "-", stdin=design | {name: 1}).err
