"""The top's functions, as the engine takes them."""

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.problems.lagrange_top.analysis import assess
from stabcalc.problems.lagrange_top.parameters import read
from stabcalc.problems.lagrange_top.quantities import MEASURES
from stabcalc.problems.lagrange_top.remedies import propose
from stabcalc.problems.lagrange_top.summary import describe

ANALYSIS = Analysis(
    read=read,
    assess=assess,
    measures=MEASURES,
    describe=describe,
    propose=propose,
    at_steady_motion=deferred("stabcalc.problems.lagrange_top.motion:at_steady_motion"),
    motion=deferred("stabcalc.problems.lagrange_top.motion:motion"),
    derive=deferred("stabcalc.problems.lagrange_top.derivation:derive"),
)
