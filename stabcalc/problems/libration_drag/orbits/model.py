"""The Analysis of a three-body file that has an `orbit`."""

from functools import partial

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.generic.orbits import OrbitDetail
from stabcalc.problems.libration_drag import SELECTORS
from stabcalc.problems.libration_drag.orbits.analysis import OrbitQuery, assess, read
from stabcalc.problems.libration_drag.orbits.quantities import MEASURES
from stabcalc.problems.libration_drag.orbits.request import Request
from stabcalc.problems.libration_drag.orbits.summary import describe

_VIEWS = "stabcalc.problems.libration_drag.orbits.views"


def analysis(request: Request) -> Analysis[OrbitQuery, OrbitDetail]:
    """It proposes no remedy, since another orbit is another motion."""
    return Analysis(
        read=partial(read, request),
        assess=assess,
        measures=MEASURES,
        costly=lambda query: True,
        chunk=256,
        catalogue=(*SELECTORS, "apoapsis", "stability_index", *(f"initial_state.{i}" for i in range(6))),
        rate_unit="",
        describe=describe,
        propose=lambda case: (),
        charts=deferred(f"{_VIEWS}:charts"),
        motion=deferred(f"{_VIEWS}:motion"),
        derive=deferred(f"{_VIEWS}:derive"),
    )
