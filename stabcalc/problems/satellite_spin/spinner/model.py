"""The spinner's functions, for the engine."""

from stabcalc.model.analysis import Analysis, Deriver, Equations
from stabcalc.problems.satellite_spin.spinner import analysis, parameters, quantities, remedies, summary
from stabcalc.problems.satellite_spin.spinner.analysis import SpinnerDetail
from stabcalc.problems.satellite_spin.spinner.parameters import Spinner


def _motion() -> Equations[Spinner, SpinnerDetail]:
    from stabcalc.problems.satellite_spin.spinner.motion import motion

    return motion


def _working() -> Deriver[Spinner, SpinnerDetail]:
    from stabcalc.problems.satellite_spin.spinner.derivation import working

    return working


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
    load_motion=_motion,
    load_derivation=_working,
)
