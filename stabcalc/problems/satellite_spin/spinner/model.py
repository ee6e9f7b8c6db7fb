"""The spinner's functions, for the engine."""

from stabcalc.model.analysis import Analysis, Equations, Working
from stabcalc.problems.satellite_spin.spinner import analysis, parameters, quantities, remedies, words
from stabcalc.problems.satellite_spin.spinner.analysis import SpinnerDetail
from stabcalc.problems.satellite_spin.spinner.parameters import Spinner


def _motion() -> Equations[Spinner, SpinnerDetail]:
    from stabcalc.problems.satellite_spin.spinner.motion import motion

    return motion


def _working() -> Working[Spinner, SpinnerDetail]:
    from stabcalc.problems.satellite_spin.spinner.working import working

    return working


ANALYSIS: Analysis[Spinner, SpinnerDetail] = Analysis(
    read=parameters.read,
    assess=analysis.assess,
    measures=quantities.MEASURES,
    regime=lambda spinner: spinner.regimes,
    costly=parameters.is_costly,
    describe=words.describe,
    propose=remedies.propose,
    oscillations=analysis.oscillations,
    leans=("misalignment",),
    load_motion=_motion,
    load_working=_working,
)
