"""The fixed-centre model's functions, for the engine."""

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.problems.satellite_spin.fixed_centre import analysis, parameters, quantities, remedies, summary
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre

ANALYSIS: Analysis[FixedCentre, None] = Analysis(
    read=lambda values: parameters.read(values, judge=analysis.assess),
    assess=analysis.assess,
    complete=analysis.complete,
    measures=quantities.MEASURES,
    describe=summary.describe,
    propose=remedies.propose,
    leans=("misalignment",),
    at_steady_motion=deferred("stabcalc.problems.satellite_spin.fixed_centre.motion:at_steady_motion"),
    motion=deferred("stabcalc.problems.satellite_spin.fixed_centre.motion:motion"),
    derive=deferred("stabcalc.problems.satellite_spin.fixed_centre.derivation:derive"),
)
