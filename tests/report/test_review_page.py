"""The page of a design review. A top's least spin is sqrt(4 A m g l)/C, which is sqrt(800 m) for this one."""

import json
import math
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import jsonschema
import pytest
from markdown_it import MarkdownIt

import stabcalc
from tests.examples import EXAMPLES

TOP = {
    "problem": "lagrange-top",
    "name": "Top",
    "inertia": [0.02, 0.02, 0.01],
    "mass": 1,
    "centre_of_mass": 0.1,
    "gravity": 10,
    "spin": 50,
    "limits": {"critical_spin": {"max": 45}},
    "tolerances": {"mass": "+-0.125"},
    "phases": {"light": {}, "heavy": {"mass": 1.875}},
}
MARKUP = "<script>x</script> <img src=x> &amp; *a* _b_ `c` [d](e) | $x^$ # http://a.b"


class Page(HTMLParser):
    """What a browser would make of it."""

    def __init__(self, source):
        super().__init__()
        self.tags, self.text, self.rows, self.in_a_cell = [], "", [], False
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self.in_a_cell = True

    def handle_endtag(self, tag):
        self.in_a_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self.in_a_cell:
            self.rows[-1][-1] += data


def from_markdown(text):
    return Page(MarkdownIt("commonmark").enable("table").render(text))


def test_every_phase_stands_against_every_requirement_nominal_and_worst(cli):
    outcome = cli("report", "-", stdin=TOP)
    rows = [row[2:] for row in from_markdown(outcome.out).rows if "critical_spin" in row[1] and len(row) == 7]
    assert outcome.code == 0
    assert rows == [
        ["≤ 45 rad/s", "28.3 rad/s", "30 rad/s", "+33.3%", "Pass"],
        ["≤ 45 rad/s", "38.7 rad/s", "40 rad/s", "+11.1%", "Pass"],
    ]
    assert f"stabcalc {stabcalc.__version__}" in outcome.out
    assert re.findall("^## (.*)", outcome.out, re.M) == [
        "Requirements",
        "Warnings",
        "Phase light: Pass",
        "Phase heavy: Pass",
        "Assumptions",
        "Inputs",
    ]


def test_against_lists_what_changed_and_the_margin_gained_or_lost(cli):
    earlier = TOP | {"mass": "500 g", "centre_of_mass": "10 cm", "phases": TOP["phases"] | {"gone": {}}}
    review = stabcalc.report(TOP, against=earlier)
    light, heavy = (phase.compared["limits.critical_spin"].gained for phase in review.phases)
    assert (light, heavy) == pytest.approx(((math.sqrt(800 * 0.625) - 30) / 45, 0))
    assert [(each.key, each.before, each.after, each.phases) for each in review.changes] == [
        ("mass", "500 g", "1 kg", ["light"])
    ]
    text = review.markdown(figures=False)
    assert "lost 17 points" in text and "no longer in the design: gone" in text


def test_a_failing_design_and_a_bad_phase_are_on_the_page_and_in_the_exit_code(cli):
    failing = TOP | {"limits": {"critical_spin": {"max": 39}}}
    outcome = cli("report", "-", stdin=failing)
    assert outcome.code == 1 and "NOT PASSED" in outcome.out and "fails in heavy" in outcome.out
    outcome = cli("report", "-", "--set", "phases.odd.mas=1", stdin=TOP)
    assert outcome.code == 2 and "NOT PASSED" in outcome.out and "Phase heavy: Pass" in outcome.out
    assert "phases.odd.mas: unknown key" in outcome.out


def test_a_warning_is_in_the_finding_and_fails_a_strict_review(cli):
    design = {
        "problem": "flexible-spacecraft",
        "model": "orbit",
        "rate": 1,
        "hub": {"mass": 1, "inertia": [40, 50, 30]},
    }
    outcome = cli("report", "-", stdin=design)
    assert outcome.code == 0 and "PASSED, WITH WARNINGS" in outcome.out and "unit-slip" in outcome.out
    assert cli("report", "-", "--strict", stdin=design).code == 1


def test_the_page_loads_nothing_and_a_users_text_stays_text(cli, tmp_path):
    design = TOP | {"name": MARKUP, "phases": {MARKUP: {}}}
    assert cli("report", "-", "--output", tmp_path / "review.html", stdin=design).code == 0
    source = (tmp_path / "review.html").read_text("utf-8")
    for page in Page(source), from_markdown(cli("report", "-", stdin=design).out):
        assert f"Stability review: {MARKUP}" in page.text and f"Phase {MARKUP}" in page.text
        assert [MARKUP, "Verdict"] in [row[:2] for row in page.rows]
        assert not {tag for tag, _ in page.tags} & {"script", "a", "link", "em", "iframe"}
    sources = [attributes["src"] for _, attributes in Page(source).tags if "src" in attributes]
    assert len(sources) == 3 and all(each.startswith("data:image/svg+xml;base64,") for each in sources)
    assert not re.search(r"url\(|@import|href=", source)


def test_the_json_keeps_to_its_schema(cli, tmp_path):
    (tmp_path / "old.json").write_text(json.dumps(TOP | {"mass": 2, "phases": None}))
    answer = cli("report", "-", "--json", "--against", tmp_path / "old.json", stdin=TOP).json
    jsonschema.validate(answer, cli("schema", "--result", "report").json)
    assert [
        phase["compared"]["limits.critical_spin"]["before"]["nominal"] for phase in answer["phases"]
    ] == pytest.approx([40, 40])


def test_bad_input_is_refused_and_leaves_an_earlier_page_alone(cli, tmp_path):
    (page := tmp_path / "review.html").write_text("earlier")
    assert cli("report", "-", "--output", page, stdin=TOP | {"mass": "heavy", "phases": None}).refuses("mass")
    assert cli("report", "-", "--output", page, "--against", tmp_path / "absent.yaml", stdin=TOP).refuses("absent.yaml")
    assert cli("report", "-", "--output", tmp_path / "review.pdf", stdin=TOP).refuses("must end in .html")
    assert (page.read_text(), os.listdir(tmp_path)) == ("earlier", ["review.html"])


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_has_a_page_that_agrees_with_check(cli, tmp_path, example):
    outcome = cli("report", EXAMPLES[example], "--output", tmp_path / "review.md", "--against", EXAMPLES[example])
    text = (tmp_path / "review.md").read_text("utf-8")
    assert outcome.code == cli("check", EXAMPLES[example]).code
    assert "No input has changed" in text and "data:image/png" in text and "Node(" not in text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_browser_prints_it(tmp_path):
    stabcalc.report(TOP, tmp_path / "review.html")
    quiet = [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    files = [f"--user-data-dir={tmp_path / 'profile'}", f"--print-to-pdf={tmp_path / 'review.pdf'}"]
    subprocess.run(
        ["chromium", "--headless", *quiet, *as_root, *files, (tmp_path / "review.html").as_uri()],
        check=True,
        capture_output=True,
        timeout=120,
    )
    assert 2 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "review.pdf").read_bytes())) <= 5


def test_a_pasted_inertia_is_shown_as_it_was_read_and_as_it_was_pasted(cli):
    pasted = "Ixx = 100e9 g mm^2\nIyy = 110e9 g mm^2\nIzz = 160e9 g mm^2"
    design = {"problem": "satellite-spin", "inertia": pasted, "spin": 1, "tolerances": {"inertia.izz": "+-5%"}}
    text = cli("report", "-", stdin=design).out
    assert f"```\n{pasted}\n```" in text and "| inertia.izz | kg m^2 | 152 | 160 | 168 |" in text
