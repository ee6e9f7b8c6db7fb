"""The answer of `prove`: a theorem, its hypotheses with their numbers, and its conclusion."""

from typing import Literal

from msgspec import Struct

from stabcalc.caveats import Caveat
from stabcalc.result import SCHEMA, Verdict

Theorem = Literal[
    "energy",
    "first-approximation",
    "higher-order-energy",
    "arnold-moser",
    "markeev",
    "lyapunov-coefficient",
    "centre-manifold",
]
Kind = Literal["2:1 resonance", "3:1 resonance", "degenerate"]


class Hypothesis(Struct, frozen=True):
    statement: str
    evidence: str  # the number that was found, in words
    value: float | None = None  # that number
    holds: bool = True


class Argument(Struct, frozen=True, kw_only=True):
    """Where no theorem applies, `theorem` is None and the hypotheses show which one fails."""

    verdict: Verdict
    theorem: Theorem | None = None
    in_plane: Verdict | None = None  # the verdict within an invariant plane, where that is all that is proved
    summary: str
    source: str = ""  # of the theorem
    statement: str = ""  # of the theorem
    hypotheses: list[Hypothesis] = []
    scope: str = ""  # the motions and disturbances that the conclusion covers
    quantities: dict[str, float | None] = {}
    notes: list[str] = []
    warnings: list[Caveat] = []  # those of the notes that put the verdict in doubt


class Proof(Argument, frozen=True, kw_only=True):
    schema: int = SCHEMA
    problem: str
    model: str
    name: str | None
    query_verdict: Verdict  # what the linear analysis and the energy's quadratic terms say


class SpecialPoint(Struct, frozen=True):
    """A value of a key at which the frequencies are in resonance, or Arnold's determinant is zero."""

    at: float
    kind: Kind
    verdict: Verdict
    theorem: Theorem | None
    in_plane: Verdict | None
    summary: str


class ProvedRange(Struct, frozen=True):
    """A range between such points in which the theorem of Arnold and Moser holds."""

    start: float
    end: float
    verdict: Verdict
    in_plane: Verdict | None


class NonlinearStability(Struct, frozen=True):
    """What `critical --prove` adds about the ranges that are linearly stable."""

    points: list[SpecialPoint]
    ranges: list[ProvedRange]
    notes: list[str]
