"""The heavy body's functions, as the engine takes them."""

from stabcalc.model.analysis import Analysis, Deriver, Equations
from stabcalc.problems.vertical_top.analysis import Headline, assess
from stabcalc.problems.vertical_top.parameters import HeavyBody, read
from stabcalc.problems.vertical_top.quantities import MEASURES, oscillations, steady_motions
from stabcalc.problems.vertical_top.remedies import propose
from stabcalc.problems.vertical_top.summary import describe


def _motion() -> Equations[HeavyBody, Headline]:
    from stabcalc.problems.vertical_top.motion import motion

    return motion


def _working() -> Deriver[HeavyBody, Headline]:
    from stabcalc.problems.vertical_top.derivation import working

    return working


ANALYSIS = Analysis(
    read=read,
    assess=assess,
    measures=MEASURES,
    describe=describe,
    propose=propose,
    steady_motions=steady_motions,
    oscillations=oscillations,
    chunk=1 << 12,
    load_motion=_motion,
    load_derivation=_working,
)
