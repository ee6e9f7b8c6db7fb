"""The fixed-centre model's functions, for the engine."""

from stabcalc.model.analysis import Analysis, Deriver, Equations
from stabcalc.problems.satellite_spin.fixed_centre import analysis, parameters, quantities, remedies, summary
from stabcalc.problems.satellite_spin.fixed_centre.parameters import FixedCentre


def _motion() -> Equations[FixedCentre, None]:
    from stabcalc.problems.satellite_spin.fixed_centre.motion import motion

    return motion


def _working() -> Deriver[FixedCentre, None]:
    from stabcalc.problems.satellite_spin.fixed_centre.derivation import working

    return working


ANALYSIS: Analysis[FixedCentre, None] = Analysis(
    read=lambda values: parameters.read(values, judge=analysis.assess),
    assess=analysis.assess,
    complete=analysis.complete,
    measures=quantities.MEASURES,
    describe=summary.describe,
    propose=remedies.propose,
    leans=("misalignment",),
    load_motion=_motion,
    load_derivation=_working,
)
