"""`prove`: what a theorem says about the nonlinear motion."""

from typing import Literal

from msgspec import structs

from stabcalc.api.arguments import Overrides, Source, called, load
from stabcalc.errors import about
from stabcalc.inputs.spelling import choose
from stabcalc.studies import prove as study
from stabcalc.studies.proof import Proof


class ProofResult(Proof, frozen=True, kw_only=True):
    """The fields of `prove --json`."""

    def document(self, format: Literal["text", "markdown", "latex"] = "text") -> str:
        """Return the argument as a document, as `explain` does for a query."""
        from stabcalc.report import proofs, typeset

        with about("format"):
            return proofs.document(self, choose(format, typeset.FORMATS))

    def _repr_html_(self) -> str:
        from stabcalc.report import html, proofs

        return html.page(*proofs.proof_parts(self))


def prove(
    source: Source, *, problem: str | None = None, overrides: Overrides = None, phase: str | None = None
) -> ProofResult:
    """Give the strongest statement that a theorem supports about the nonlinear motion of a design.

    Where no theorem applies, `theorem` is None and `verdict` is that of `analyse`.
    """
    with called(source):
        return ProofResult(**structs.asdict(study.prove(load(source, problem, overrides, phase)).proof))
