"""`prove` as a command and as a function."""

import jsonschema
import pytest

import stabcalc
from tests.examples import EXAMPLES, problem_of
from tests.proofs.systems import DETUNED, TOP, deprit, equations, l4, lagrangian

ZIEGLER = lagrangian("(3*a'^2 + 2*a'*b'*cos(a - b) + b'^2 - a^2 - (b - a)^2)/2", "ab", forces={"a": "1.8*sin(a - b)"})


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_gets_a_theorem_with_its_hypotheses_or_keeps_its_verdict(example):
    proof = stabcalc.prove(EXAMPLES[example])
    if proof.theorem:
        assert proof.hypotheses and all(each.holds for each in proof.hypotheses) and proof.source and proof.scope
    else:
        assert proof.verdict == proof.query_verdict and proof.verdict not in ("stable", "asymptotically-stable")
    assert proof.verdict == proof.query_verdict or proof.query_verdict in ("linearly-stable", "marginal")


def test_the_json_meets_its_schema(cli):
    schema = cli("schema", "--result", "prove").json
    for example in "earth-moon-l4", "resonant-l4", "koshlyakov", "mercury":
        jsonschema.validate(cli("prove", EXAMPLES[example], "--json").json, schema)
    ranged = cli("critical", EXAMPLES["earth-moon-l4"], "--vary", "mass_ratio=0.01:0.03", "--prove", "--json").json
    jsonschema.validate(ranged, cli("schema", "--result", "critical").json)
    assert len(ranged["nonlinear"]["points"]) == 3


@pytest.mark.parametrize(
    ("design", "options", "code"),
    [
        (TOP, ["--require", "stable"], 0),
        (l4(0.0121), ["--require", "stable"], 1),
        (l4(0.0242939), [], 0),
        (l4(0.0242939, require="linearly-stable"), [], 1),
        (l4(0.0243), ["--strict"], 1),
        (l4(0.0243, accept=["resonance"]), ["--strict"], 0),
        (l4(0.005, limits={"arnold_determinant": {"min": 0.1}}), [], 0),
        (l4(0.011, limits={"arnold_determinant": {"min": 0.1}}), [], 1),
        (l4(2), [], 2),
        (TOP, ["--format", "word"], 2),
    ],
)
def test_a_requirement_applies_to_the_proved_verdict(cli, design, options, code):
    assert cli("prove", "-", *options, stdin=design).code == code


def test_the_argument_is_set_in_each_format_with_the_users_text_kept_as_text(cli):
    design = l4(0.0121505856, name="50% of *x* <b>")
    text, markdown, latex = (
        cli("prove", "-", "--format", each, stdin=design).out for each in ("text", "markdown", "latex")
    )
    assert all(f"{deprit(0.0121505856):.7f}" in each and "Moser" in each for each in (text, markdown, latex))
    assert max(map(len, text.splitlines())) <= 80
    assert r"50% of \*x\* &lt;b&gt;" in markdown and r"50\% of" in latex and latex.isascii() and "U+" not in latex
    proof = stabcalc.prove(design)
    assert (proof.document("markdown"), "&lt;b&gt;" in proof._repr_html_()) == (markdown, True)


@pytest.mark.parametrize(
    ("design", "suggested"),
    [
        (l4(0.0121), True),
        (TOP, True),
        (lagrangian("x'^2/2 - x^4", "x"), True),
        (lagrangian(f"{DETUNED} - x^4"), True),
        (equations({"x'": "-x^3"}), True),
        (equations({"x'": "-y - x^3", "y'": "x"}), True),
        (equations({"x'": "-y", "y'": "x"}), False),
        (ZIEGLER, False),
        (l4(0.04), False),
        (l4(0.01, eccentricity=0.05), False),
        (TOP | {"centre_of_mass": [0, 0, -0.5], "spin": 0.1}, False),
    ],
)
def test_a_query_mentions_prove_where_that_strengthens_it(cli, design, suggested):
    proof = stabcalc.prove(design)
    assert (proof.verdict != proof.query_verdict or proof.in_plane is not None) == suggested
    assert ("stabcalc prove" in cli(design["problem"], "-", stdin=design).out) == suggested


def test_a_query_does_not_compute_the_normal_form(cli):
    answer = cli(problem_of("earth-moon-l4"), EXAMPLES["earth-moon-l4"], "--json").json
    assert (answer["verdict"], "arnold_determinant" in answer["quantities"]) == ("linearly-stable", False)
