"""The Analysis of a nadir-pointing satellite on an ellipse, under the gravity gradient alone."""

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.problems.satellite_spin.ellipse import analysis, quantities, remedies, summary
from stabcalc.problems.satellite_spin.nadir.model import CIRCLE

ELLIPSE = Analysis(
    read=CIRCLE.read,
    assess=analysis.assess,
    complete=analysis.complete,
    measures=quantities.MEASURES,
    describe=summary.describe,
    propose=remedies.propose,
    steady_motions=quantities.steady_motions,
    at_steady_motion=deferred("stabcalc.problems.satellite_spin.ellipse.motion:at_steady_motion"),
    motion=deferred("stabcalc.problems.satellite_spin.ellipse.motion:motion"),
    derive=deferred("stabcalc.problems.satellite_spin.ellipse.derivation:derive"),
)
