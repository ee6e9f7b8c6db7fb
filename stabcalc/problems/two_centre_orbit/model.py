"""The Analysis of a circular orbit."""

from msgspec import structs

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.problems.two_centre_orbit.analysis import assess
from stabcalc.problems.two_centre_orbit.parameters import read
from stabcalc.problems.two_centre_orbit.quantities import MEASURES, steady_motions
from stabcalc.problems.two_centre_orbit.remedies import propose
from stabcalc.problems.two_centre_orbit.summary import describe

ANALYSIS = Analysis(
    read=read,
    assess=assess,
    measures=MEASURES,
    describe=describe,
    propose=propose,
    steady_motions=steady_motions,
    chunk=1 << 10,
    at_steady_motion=deferred("stabcalc.problems.two_centre_orbit.equations:at_steady_motion"),
    motion=deferred("stabcalc.problems.two_centre_orbit.motion:motion"),
    derive=deferred("stabcalc.problems.two_centre_orbit.derivation:derive"),
)
FORMULA_ANALYSIS = structs.replace(ANALYSIS, chunk=1 << 6)  # each design is sampled at 800 heights or more
