"""The top's functions, as the engine takes them."""

from stabcalc.model.analysis import Analysis, Deriver, Equations
from stabcalc.problems.lagrange_top.analysis import Upright, assess
from stabcalc.problems.lagrange_top.parameters import Top, read
from stabcalc.problems.lagrange_top.quantities import MEASURES
from stabcalc.problems.lagrange_top.remedies import propose
from stabcalc.problems.lagrange_top.summary import describe


def _motion() -> Equations[Top, Upright]:
    from stabcalc.problems.lagrange_top.motion import motion

    return motion


def _working() -> Deriver[Top, Upright]:
    from stabcalc.problems.lagrange_top.derivation import working

    return working


ANALYSIS = Analysis(
    read=read,
    assess=assess,
    measures=MEASURES,
    describe=describe,
    propose=propose,
    load_motion=_motion,
    load_derivation=_working,
)
