"""The circular orbit's functions, as the engine takes them."""

from msgspec import structs

from stabcalc.model.analysis import Analysis, Deriver, Equations
from stabcalc.problems.two_centre_orbit.analysis import NearestPlane, assess
from stabcalc.problems.two_centre_orbit.parameters import Orbit, read
from stabcalc.problems.two_centre_orbit.quantities import MEASURES, steady_motions
from stabcalc.problems.two_centre_orbit.remedies import propose
from stabcalc.problems.two_centre_orbit.summary import describe


def _motion() -> Equations[Orbit, NearestPlane]:
    from stabcalc.problems.two_centre_orbit.motion import motion

    return motion


def _working() -> Deriver[Orbit, NearestPlane]:
    from stabcalc.problems.two_centre_orbit.derivation import working

    return working


ANALYSIS = Analysis(
    read=read,
    assess=assess,
    measures=MEASURES,
    describe=describe,
    propose=propose,
    steady_motions=steady_motions,
    chunk=1 << 10,
    load_motion=_motion,
    load_derivation=_working,
)
FORMULA_ANALYSIS = structs.replace(ANALYSIS, chunk=1 << 6)  # each design is sampled at 800 heights or more
