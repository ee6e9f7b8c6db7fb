import functools
import math
import re
import shutil
import subprocess

import numpy as np
import pytest
import sympy as sp

from benchmarks import designs
from benchmarks.checks import roots
from stabcalc.engine import design, evaluate
from stabcalc.inputs import formula, tree
from stabcalc.model.derivation import Derivation
from stabcalc.report import explanation, formulas, typeset
from tests.examples import EXAMPLES, ROOT


def value_of(printed):
    """The printed text, read back by a parser that knows nothing of sympy. It has no min or max."""
    if printed in ("oo", "infinity") or "infinity" in printed:
        return None
    while (start := max(printed.rfind("min("), printed.rfind("max("))) >= 0:
        depth = np.cumsum([(c == "(") - (c == ")") for c in printed[start + 3 :]])
        end = start + 3 + int(np.argmax(depth == 0))
        chosen = {"min": min, "max": max}[printed[start : start + 3]](
            map(value_of, printed[start + 4 : end].split(", "))
        )
        printed = f"{printed[:start]}({chosen!r}){printed[end + 1 :]}"
    return formula.parse(printed, (), ()).node.value


def assert_the_derivation_is_the_analysis(solved):
    explained = explanation.explanation(solved.derivation(), solved.result)
    assert [each.id for each in explained.criteria] == [each.id for each in solved.result.criteria]
    assert all(side.with_numbers for each in explained.criteria for side in (each.value, each.limit))
    for step in [*explained.steps, *(side for each in explained.criteria for side in (each.value, each.limit))]:
        if step.with_numbers is not None and step.value is not None:
            # Where terms cancel, rounding is left at the size of the other values in that unit.
            rounding = 1e-13 * max(
                [abs(other.value or 0) for other in explained.steps if other.unit == step.unit], default=0
            )
            assert value_of(step.with_numbers) == pytest.approx(step.value, rel=1e-7, abs=rounding), step
    if explained.coefficients and not solved.result.quantities.get("floquet_moduli"):
        ours = np.append(roots(solved.result), [0] * ("its two roots are left out" in explained.reasoning))
        unit = np.abs(ours).max()
        for root in np.roots(np.array(explained.coefficients) / unit ** np.arange(len(explained.coefficients))):
            assert np.abs(ours / unit - root).min() < 1e-6


@pytest.mark.parametrize("label", designs.MODELS)
def test_each_printed_formula_evaluates_to_the_number_that_the_analysis_used(label):
    for seed in range(12):
        assert_the_derivation_is_the_analysis(evaluate.solve(designs.load(designs.draw(label, seed).mapping)))


@pytest.mark.parametrize("stiffness", [1e-3, 0.5, 6])
def test_so_do_meirovitchs_conditions(stiffness):
    booms = {"x2": {"length": 30, "root": 0.5, "line_density": 0.02, "stiffness": stiffness}}
    mapping = {
        "problem": "flexible-spacecraft",
        "rate": 0.0011,
        "hub": {"mass": 900, "inertia": [4e3, 5e3, 3e3]},
        "booms": booms,
    }
    solved = evaluate.solve(designs.load(mapping))
    assert "meirovitch" in [criterion.id for criterion in solved.result.criteria]
    assert_the_derivation_is_the_analysis(solved)


@functools.cache
def solved_example(name):
    return evaluate.solve(design.load(tree.read_one(str(EXAMPLES[name]))))


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_shows_each_criterion_with_its_numbers_within_eighty_columns(example):
    solved = solved_example(example)
    assert_the_derivation_is_the_analysis(solved)
    out = typeset.explained(solved, "text")
    assert max(map(len, out.splitlines())) <= 80
    flat = " ".join(out.split())
    assert re.search(r"Assumptions -+ \w.* Steady motion -+ \w.* Values -+ \w", flat)
    assert f"The verdict is {solved.result.verdict}" in flat
    for criterion in solved.result.criteria:
        pattern = rf" {re.escape(criterion.id)}: .*?Left: (.*?) Right: (.*?) It (holds|fails), with margin"
        *sides, word = re.search(pattern, flat.partition(" Criteria -")[2]).groups()
        assert (word == "holds") == criterion.holds
        for side, used in zip(sides, (criterion.value, criterion.limit), strict=True):
            shown = float(side.rpartition("= ")[2].split()[0])
            assert shown == pytest.approx(math.inf if used is None else used, rel=1e-6, abs=0)


def test_a_correction_shows_both_forms_and_why(cli):
    out = cli("explain", EXAMPLES["koshlyakov"], "--format", "markdown").out
    corrections = out.partition("## Corrections to the paper")[2]
    forms = re.findall(r"Printed: \$(.+)\$\n  - Right: \$(.+)\$\n  - \w", corrections)
    assert forms
    assert all(printed != right for printed, right in forms)
    assert "traceless" in corrections


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_latex_note_has_a_form_for_every_symbol(example):
    note = typeset.explained(solved_example(example), "latex")
    assert note.isascii()
    assert "U+" not in note.replace(r"\allowbreak{}", "")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_examples_latex_note_compiles_and_fits_the_page(tmp_path):
    notes = {name: typeset.explained(solved_example(name), "latex").partition(r"\begin{document}") for name in EXAMPLES}
    bodies = [
        rf"\typeout{{{name}}}" + note[2].replace(r"\end{document}", r"\clearpage") for name, note in notes.items()
    ]
    (tmp_path / "all.tex").write_text("".join([*notes["koshlyakov"][:2], *bodies, r"\end{document}"]))
    run = subprocess.run(["pdflatex", "-halt-on-error", "all.tex"], cwd=tmp_path, capture_output=True, input=b"")
    assert (run.returncode, b"Overfull" in run.stdout) == (0, False), run.stdout.decode(errors="replace")


def test_a_formula_too_wide_for_a_line_is_written_along_it_and_keeps_its_value(monkeypatch):
    derivation = Derivation()
    a, b, c = (derivation.given(name, value, "", "") for name, value in {"a": 1.5, "b": -2.25, "c": 7.0}.items())
    wide = -3 * a * (b - c) / (c * (a + c) ** 2) + sp.sqrt(a + c) / (a - b) - sp.Max(a * b, 1 / (b + c)) * sp.Abs(b - a)
    assert r"\frac" in formulas.Printer(derivation, latex=True).numbers(wide, 7)
    monkeypatch.setattr(formulas, "_WIDEST", 0)
    text = formulas.Printer(derivation, latex=True).numbers(wide, 7)
    assert not re.search(r"\\(frac|sqrt|left)", text)
    text = re.sub(r"\\operatorname{(\w+)}", r"\1", re.sub(r"\\big[lr]?|\\allowbreak", "", text))
    assert value_of(text.replace(r"\cdot", "*").replace("{", "(").replace("}", ")")) == pytest.approx(
        derivation.evaluate(wide)
    )


def test_the_polynomial_keeps_the_tiny_odd_terms_that_decide_a_faint_drag(cli):
    coefficients = cli("explain", ROOT / "tests/release/0.1.0/examples/trojan-dust.yaml", "--json").json["coefficients"]
    assert coefficients[1] == pytest.approx(4e-12, rel=1e-6, abs=0)  # the trace of the damping matrix: ε(3 + 2γ)
    assert all(coefficients)
