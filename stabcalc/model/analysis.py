"""A model's functions. P is the struct of its parameters, and D the detail of its assessment."""

from collections.abc import Callable, Iterable, Sequence
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Generic

from msgspec import Struct

from stabcalc.inputs.values import Values
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case, SteadyMotion
from stabcalc.model.quantities import D, Measure, P
from stabcalc.model.remedies import Proposal
from stabcalc.model.summary import Summary

if TYPE_CHECKING:
    from stabcalc.dynamics.instance import Instance
    from stabcalc.dynamics.motion import Motion
    from stabcalc.dynamics.resonances import Oscillations
    from stabcalc.model.charts import Panel
    from stabcalc.model.derivation import Derivation
    from stabcalc.model.sketch import Sketch
    from stabcalc.model.state_space import StateSpace
    from stabcalc.numerics.arrays import Array

Equations = Callable[[Case[P, D], bool], "Motion"]  # the flag asks for an internal damper
Deriver = Callable[["Derivation", Case[P, D]], None]


def deferred(name: str) -> Callable[..., Any]:
    """The function `module:name`, whose module is imported when it is first called."""
    return lambda *arguments: resolve_name(name)(*arguments)


class Analysis(Struct, Generic[P, D], frozen=True, kw_only=True):
    # Numbers, for a batch.
    read: Callable[[Values], P]  # sees invalid values and NaN too, and must not raise on them
    assess: Callable[[P], Assessment[D]]
    measures: Sequence[Measure[P, D]]
    # Adds what the verdict did not need, such as the rest of a spectrum. It runs before any measure.
    complete: Callable[[P, Assessment[D]], Assessment[D]] | None = None
    # Adds eigenvalues that a result lists and that no quantity needs, so a study does not pay for them.
    whole_spectrum: Callable[[P, Assessment[D]], Assessment[D]] | None = None
    # Whether `assess`, `complete` and the measures must get this batch one design at a time, with no batch axis.
    pointwise: Callable[[P], bool] | None = None
    # A label for each design, where its numbers choose the method: a circle or an ellipse. Those same functions then
    # get each label's designs apart, so each may have its own criteria, detail and quantities.
    regime: Callable[[P], "Array"] | None = None
    # Whether a point costs a millisecond or so, so that a study should spend fewer. A pointwise one always does.
    costly: Callable[[P], bool] | None = None
    chunk: int = 1 << 13  # the most designs to assess at once
    catalogue: Sequence[str] = ()  # the quantities that the rows of a sweep always have, such as "initial_state.0"
    rate_unit: str = "1/s"  # of the eigenvalues

    # The model's equations as a System, for the studies that work on them. Each takes a batch, with a batch axis.
    # This one gives an Instance whose `near` is the steady motion that was assessed, or None if the design has none.
    at_steady_motion: Callable[[P, Assessment[D]], "Instance | None"] | None = None
    # The same motion in coordinates that lose fewer digits in a normal form, or None. A coordinate plane that is
    # invariant in one set of coordinates must be the same plane in the other.
    well_conditioned: Callable[[P, Assessment[D]], "Instance | None"] | None = None
    # Where every equilibrium of the System is a steady motion of the model: an Instance whose `near` is a first guess.
    instance: Callable[[P], "Instance | None"] | None = None
    # The bounds of each unknown of that Instance within which to search for equilibria, if the file gives any.
    search_box: Callable[[P], "tuple[Array, Array] | None"] | None = None
    # The same designs with these states as their first guess, so that a study can follow one equilibrium.
    started_from: Callable[[P, "Array"], P] | None = None

    # For one design.
    describe: Callable[[Case[P, D]], Summary]
    propose: Callable[[Case[P, D]], Iterable[Proposal]]  # asked only of a design that is not stable
    leans: Sequence[str] = ()  # the angles from the attitude as drawn, by name, which a remedy must keep small
    steady_motions: Callable[[Case[P, D]], Iterable[SteadyMotion]] | None = None  # where there can be several
    oscillations: Callable[[Case[P, D]], "Oscillations | None"] | None = None  # asked only if linearly-stable
    sketch: Callable[[Case[P, D]], "Sketch | None"] | None = None
    charts: Callable[[Case[P, D]], "Sequence[Panel]"] | None = None  # which `--plot` draws beside the spectrum
    # The matrices for `linearise`, where they are not those of `at_steady_motion`. None leaves them to the engine.
    state_space: Callable[[Case[P, D]], "StateSpace | None"] | None = None

    # A query needs neither of these, so give them as `deferred` functions.
    motion: Equations[P, D]
    derive: Deriver[P, D]
    # Where a run from the file's `release` needs fuller equations than `motion`, and no steady motion: those.
    released: Callable[[Case[P, D], bool], "Motion | None"] | None = None
