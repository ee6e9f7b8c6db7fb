"""The top's functions, as the engine takes them."""

from stabcalc.model.analysis import Analysis, Equations, Working
from stabcalc.problems.lagrange_top.analysis import Upright, assess
from stabcalc.problems.lagrange_top.parameters import Top, read
from stabcalc.problems.lagrange_top.quantities import MEASURES
from stabcalc.problems.lagrange_top.remedies import propose
from stabcalc.problems.lagrange_top.words import describe


def _motion() -> Equations[Top, Upright]:
    from stabcalc.problems.lagrange_top.motion import motion

    return motion


def _working() -> Working[Top, Upright]:
    from stabcalc.problems.lagrange_top.working import working

    return working


ANALYSIS = Analysis(
    read=read,
    assess=assess,
    measures=MEASURES,
    describe=describe,
    propose=propose,
    load_motion=_motion,
    load_working=_working,
)
