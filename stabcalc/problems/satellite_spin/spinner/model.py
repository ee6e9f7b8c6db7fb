"""The spinner's functions, for the engine."""

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.problems.satellite_spin.spinner import analysis, parameters, quantities, remedies, summary
from stabcalc.problems.satellite_spin.spinner.analysis import SpinnerDetail
from stabcalc.problems.satellite_spin.spinner.parameters import Spinner

ANALYSIS: Analysis[Spinner, SpinnerDetail] = Analysis(
    read=parameters.read,
    assess=analysis.assess,
    measures=quantities.MEASURES,
    regime=lambda spinner: spinner.regimes,
    costly=parameters.is_costly,
    describe=summary.describe,
    propose=remedies.propose,
    oscillations=analysis.oscillations,
    leans=("misalignment",),
    at_steady_motion=deferred("stabcalc.problems.satellite_spin.spinner.motion:at_steady_motion"),
    motion=deferred("stabcalc.problems.satellite_spin.spinner.motion:motion"),
    derive=deferred("stabcalc.problems.satellite_spin.spinner.derivation:derive"),
)
