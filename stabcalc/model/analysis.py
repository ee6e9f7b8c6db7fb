"""A model's functions. P is the struct of its parameters, and D the detail of its assessment."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Generic, cast

from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case, SteadyMotion
from stabcalc.model.quantities import D, Measure, P
from stabcalc.model.remedies import Proposal
from stabcalc.model.summary import Summary

if TYPE_CHECKING:
    from stabcalc.dynamics.motion import Motion
    from stabcalc.dynamics.resonances import Oscillations
    from stabcalc.model.derivation import Derivation
    from stabcalc.model.sketch import Sketch
    from stabcalc.numerics.arrays import Array

Equations = Callable[[Case[P, D], bool], "Motion"]  # the flag asks for an internal damper
Deriver = Callable[["Derivation", Case[P, D]], None]


class Analysis(Struct, Generic[P, D], frozen=True, kw_only=True):
    # Numbers, for a batch.
    read: Callable[[Values], P]  # sees invalid values and NaN too, and must not raise on them
    assess: Callable[[P], Assessment[D]]
    measures: Sequence[Measure[P, D]]
    # Adds what the verdict did not need, such as the rest of a spectrum. It runs before any measure.
    complete: Callable[[P, Assessment[D]], Assessment[D]] | None = None
    # Whether `assess`, `complete` and the measures must get this batch one design at a time, with no batch axis.
    pointwise: Callable[[P], bool] | None = None
    # A label for each design, where its numbers choose the method: a circle or an ellipse. Those same functions then
    # get each label's designs apart, so each may have its own criteria, detail and quantities.
    regime: Callable[[P], "Array"] | None = None
    # Whether a point costs a millisecond or so, so that a study should spend fewer. A pointwise one always does.
    costly: Callable[[P], bool] | None = None
    chunk: int = 1 << 13  # the most designs to assess at once
    rate_unit: str = "1/s"  # of the eigenvalues

    # For one design.
    describe: Callable[[Case[P, D]], Summary]
    propose: Callable[[Case[P, D]], Iterable[Proposal]]  # asked only of a design that is not stable
    leans: Sequence[str] = ()  # the angles from the attitude as drawn, by name, which a remedy must keep small
    steady_motions: Callable[[Case[P, D]], Iterable[SteadyMotion]] | None = None  # where there can be several
    oscillations: Callable[[Case[P, D]], "Oscillations | None"] | None = None  # asked only if linearly-stable
    sketch: Callable[[Case[P, D]], "Sketch | None"] | None = None

    # Each of these imports its function when called, so that a query pays for neither.
    load_motion: Callable[[], Equations[P, D]]
    load_derivation: Callable[[], Deriver[P, D]]

    def erased(self) -> "Analysis[object, object]":
        """As the engine holds it. That is safe, for the engine hands each function only what the others made."""
        return cast("Analysis[object, object]", self)
