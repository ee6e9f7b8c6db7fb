"""The Analysis of the heavy body."""

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.problems.vertical_top.analysis import assess
from stabcalc.problems.vertical_top.parameters import read
from stabcalc.problems.vertical_top.quantities import MEASURES, oscillations, steady_motions
from stabcalc.problems.vertical_top.remedies import propose
from stabcalc.problems.vertical_top.summary import describe

ANALYSIS = Analysis(
    read=read,
    assess=assess,
    measures=MEASURES,
    describe=describe,
    propose=propose,
    steady_motions=steady_motions,
    oscillations=oscillations,
    chunk=1 << 12,
    at_steady_motion=deferred("stabcalc.problems.vertical_top.equations:at_steady_motion"),
    instance=deferred("stabcalc.problems.vertical_top.equations:instance"),
    search_box=deferred("stabcalc.problems.vertical_top.equations:search_box"),
    motion=deferred("stabcalc.problems.vertical_top.equations:motion"),
    derive=deferred("stabcalc.problems.vertical_top.derivation:derive"),
)
