"""The Analysis of a nadir-pointing satellite on a circular orbit."""

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.problems.satellite_spin.nadir import analysis, parameters, quantities, remedies, summary

CIRCLE: Analysis[parameters.Nadir, analysis.NadirDetail] = Analysis(
    read=lambda values: parameters.read(values, judge=analysis.assess),
    assess=analysis.assess,
    complete=analysis.complete,
    measures=quantities.MEASURES,
    describe=summary.describe,
    propose=remedies.propose,
    oscillations=analysis.oscillations,
    leans=("misalignment",),
    at_steady_motion=deferred("stabcalc.problems.satellite_spin.nadir.motion:at_steady_motion"),
    motion=deferred("stabcalc.problems.satellite_spin.nadir.motion:motion"),
    derive=deferred("stabcalc.problems.satellite_spin.nadir.derivation:derive"),
)
