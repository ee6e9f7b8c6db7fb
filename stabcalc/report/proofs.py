"""The answers of `prove` and of `critical --prove`, for a person: in a terminal, and as a document."""

from collections.abc import Sequence

from rich.text import Text

from stabcalc.caveats import labelled
from stabcalc.inputs.ranges import Range
from stabcalc.phrases import figure
from stabcalc.report.terminal import Parts, bullets, colour, label, styled, table
from stabcalc.studies.proof import Hypothesis, NonlinearStability, Proof, ProvedRange, SpecialPoint

_TEXT = {"omega_1": " I₁", "omega_2": " I₂", "c20": " I₁²", "c11": " I₁I₂", "c02": " I₂²"}
_LATEX = {"omega_1": r"\,I_1", "omega_2": r"\,I_2", "c20": r"\,I_1^2", "c11": r"\,I_1 I_2", "c02": r"\,I_2^2"}


def _normal_form(proof: Proof, latex: bool) -> str:
    """Write the terms of the normal form that depend on the actions alone, or nothing if the proof has none."""
    if "c20" not in proof.quantities:
        return ""
    terms = []
    for name, monomial in (_LATEX if latex else _TEXT).items():
        value = proof.quantities[name] or 0.0
        mantissa, _, exponent = (size := figure(abs(value), 7)).partition("e")
        size = rf"{mantissa} \times 10^{{{exponent}}}" if latex and exponent else size
        terms.append(f"{'-' if value < 0 else '+'} {size}{monomial}")
    return f"H = {' '.join(terms).removeprefix('+ ')} + " + (r"\dots" if latex else "...")


def _checked(hypothesis: Hypothesis) -> str:
    if hypothesis.holds:
        return f"{hypothesis.statement}: {hypothesis.evidence}."
    return f"{hypothesis.statement}. This FAILS: {hypothesis.evidence}."


def _conclusion(proof: Proof) -> str:
    if proof.theorem is None:
        return f"No theorem applies, so the verdict remains {proof.verdict}."
    if proof.in_plane:
        return f"The verdict is {proof.in_plane} in the plane, and {proof.verdict} as a whole. {proof.scope}"
    before = "" if proof.verdict is proof.query_verdict else f", where a query says {proof.query_verdict}"
    return f"The verdict is {proof.verdict}{before}. {proof.scope}"


def _subject(proof: Proof) -> str:
    return f"{label(proof.name)} ({proof.problem}, {proof.model})".strip()


def proof_parts(proof: Proof) -> Parts:
    qualifier = f", {proof.in_plane} in the plane" if proof.in_plane else "" if proof.theorem else ", no proof"
    verdict = styled(f"{proof.verdict.upper()}{qualifier}", f"bold {colour(proof.verdict)}")
    rows = [("Theorem", f"{proof.theorem}: {proof.source}. {proof.statement}")] if proof.theorem else []
    rows += [(f"Hypothesis {i}", _checked(each)) for i, each in enumerate(proof.hypotheses, 1)]
    rows += [("Normal form", form)] if (form := _normal_form(proof, latex=False)) else []
    steps = table()
    for heading, text in [*rows, ("Conclusion", _conclusion(proof))]:
        steps.add_row(heading, styled(text))
    steps.columns[0].no_wrap = True
    heading_line = Text.assemble(verdict, styled(f"  {_subject(proof)}"))
    return [heading_line, styled(proof.summary), "", steps, *bullets(labelled(proof.notes, proof.warnings))]


def document(proof: Proof, format: str) -> str:
    """Set the argument in one of `typeset.FORMATS`."""
    from stabcalc.report import typeset  # loads sympy
    from stabcalc.report.explanation import Math, Paragraph, Writeup

    form = _normal_form(proof, latex=format != "text")
    sections: dict[str, Sequence[str | Math]] = {
        "Theorem": [proof.statement, f"Source: {proof.source}."] if proof.theorem else [],
        "Hypotheses": [_checked(each) for each in proof.hypotheses],
        "Normal form": [Math(form)] if form else [],
        "Conclusion": [proof.summary, _conclusion(proof), *labelled(proof.notes, proof.warnings)],
    }
    title = f"{proof.name or 'Nonlinear stability'}: {proof.verdict} ({proof.problem}, {proof.model})"
    filled = {name: [Paragraph([[each]]) for each in items] for name, items in sections.items() if items}
    return typeset.FORMATS[format](Writeup(title, filled))


def _outcome(row: SpecialPoint | ProvedRange) -> Text:
    return styled(f"{row.in_plane} in the plane" if row.in_plane else row.verdict, colour(row.verdict))


def nonlinear_parts(result: NonlinearStability, span: Range) -> Parts:
    """Tabulate the resonances, the zeros of Arnold's determinant, and the ranges between them."""

    def shown(value: float) -> str:
        return figure(value / span.factor, 6)

    rows: list[tuple[float, Sequence[str | Text]]] = [
        ((each.start + each.end) / 2, (f"{shown(each.start)} to {shown(each.end)}", "", _outcome(each), "arnold-moser"))
        for each in result.ranges
    ]
    for each in result.points:
        outcome = _outcome(each) if each.theorem else styled("not decided", "yellow")
        rows.append((each.at, (shown(each.at), each.kind, outcome, each.theorem or "none")))
    grid = table(span.label, "Kind", "Nonlinear motion", "Theorem")
    for _, cells in sorted(rows, key=lambda row: row[0]):
        grid.add_row(*cells)
    return ["", grid, *bullets(result.notes)] if rows else bullets(result.notes)
