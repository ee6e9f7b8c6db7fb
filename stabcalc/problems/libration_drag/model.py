"""The two analyses: of three bodies, and of the three models that are given by formulas."""

from collections.abc import Callable, Sequence

from msgspec import structs

from stabcalc.inputs.values import Values
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.quantities import Measure
from stabcalc.problems.libration_drag.analysis import Libration, assess, at_steady_motion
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
        describe=describe,
        propose=propose,
        oscillations=oscillations,
        motion=deferred("stabcalc.problems.libration_drag.motion:motion"),
        derive=deferred("stabcalc.problems.libration_drag.derivation:derive"),
    )


THREE_BODY = _analysis(read_three_body, THREE_BODY_MEASURES, rate_unit="")
# A study follows the drag-free equilibrium. The assessment of each design then follows it on to the given drag.
FORMULA = structs.replace(
    _analysis(read_formula, FORMULA_MEASURES, rate_unit="1/s"), instance=drag_free_instance, started_from=started_from
)
