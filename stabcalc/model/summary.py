"""The summary of one design, in words."""

from collections.abc import Mapping, Sequence

from msgspec import Struct

from stabcalc.caveats import Note
from stabcalc.model.quantities import Quantity
from stabcalc.result import ShownUnit, TextTable, Verdict


class Summary(Struct, frozen=True, kw_only=True):
    """It states facts, and advises no change: the engine adds the remedies that it has tried."""

    summary: str  # for a marginal design, which motion is free or what is left to decide it
    notes: Sequence[Note] = ()  # one that puts the verdict in doubt is a Caveat
    published: Verdict | None = None
    dispute: str = ""  # why the paper differs, for when it does
    modes: Sequence[str] = ()  # what moves in each of the assessment's eigenvalues, in their order
    frequencies: Sequence[float] = ()  # likewise, where an eigenvalue is a Floquet exponent that aliases its own
    featured: Sequence[Quantity] = ()  # the few that matter for this design, which the short table shows
    tables: Sequence[TextTable] = ()
    shown_in: Mapping[str, ShownUnit] = {}  # by SI unit, where this field has its own: km or au for m
    time_unit: float | None = 1.0  # seconds in the eigenvalues' unit of time, where that is known
