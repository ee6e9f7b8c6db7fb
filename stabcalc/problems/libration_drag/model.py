"""The analyses of a libration point, and of the three models that are given by formulas."""

from collections.abc import Callable, Sequence

from msgspec import structs

from stabcalc.inputs.values import Values
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.quantities import Measure
from stabcalc.problems.libration_drag.analysis import Libration, assess, at_steady_motion, well_conditioned
from stabcalc.problems.libration_drag.oscillations import oscillations
from stabcalc.problems.libration_drag.parameters import (
    Particle,
    drag_free_instance,
    read_formula,
    read_three_body,
    started_from,
)
from stabcalc.problems.libration_drag.quantities import FORMULA_MEASURES, THREE_BODY_MEASURES
from stabcalc.problems.libration_drag.remedies import propose
from stabcalc.problems.libration_drag.search import with_guess
from stabcalc.problems.libration_drag.several import steady_motions
from stabcalc.problems.libration_drag.summary import describe


def _analysis(
    read: Callable[[Values], Particle], measures: Sequence[Measure[Particle, Libration]], rate_unit: str
) -> Analysis[Particle, Libration]:
    return Analysis(
        read=read,
        assess=assess,
        measures=measures,
        chunk=1 << 12,
        rate_unit=rate_unit,
        at_steady_motion=at_steady_motion,
        steady_motions=steady_motions,
        charts=deferred("stabcalc.problems.libration_drag.charts:charts"),
        well_conditioned=well_conditioned,
        describe=describe,
        propose=propose,
        oscillations=oscillations,
        motion=deferred("stabcalc.problems.libration_drag.motion:motion"),
        derive=deferred("stabcalc.problems.libration_drag.derivation:derive"),
    )


def three_body(request: None) -> Analysis[Particle, Libration]:
    """The analysis of a libration point. A file that has a `request` for an orbit gets another."""
    return _analysis(read_three_body, THREE_BODY_MEASURES, rate_unit="")


# A study follows the drag-free equilibrium. The assessment of each design then follows it on to the given drag.
FORMULA = structs.replace(
    _analysis(read_formula, FORMULA_MEASURES, rate_unit="1/s"),
    instance=lambda particle: drag_free_instance(with_guess(particle)),
    search_box=lambda particle: particle.box,
    started_from=started_from,
)
