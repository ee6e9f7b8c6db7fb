"""The nadir-pointing model's functions, for the engine: each is the circle's or the ellipse's."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from stabcalc.model.analysis import Analysis, Deriver, Equations
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case
from stabcalc.model.remedies import Proposal
from stabcalc.model.summary import Summary
from stabcalc.problems.satellite_spin.ellipse import quantities as on_ellipse
from stabcalc.problems.satellite_spin.nadir import analysis, parameters, quantities, remedies, summary
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir

if TYPE_CHECKING:
    from stabcalc.dynamics.motion import Motion
    from stabcalc.dynamics.resonances import Oscillations
    from stabcalc.model.derivation import Derivation

_Case = Case[Nadir, NadirDetail]


def _elliptic(satellite: Nadir) -> bool:
    """A study passes NaN for the eccentricity when it varies it, and that counts as an ellipse."""
    return bool(np.any(satellite.eccentricity))


def _assess(satellite: Nadir) -> Assessment[NadirDetail]:
    if not _elliptic(satellite):
        return analysis.assess(satellite)
    from stabcalc.problems.satellite_spin.ellipse.analysis import assess

    return assess(satellite)


def _complete(satellite: Nadir, assessment: Assessment[NadirDetail]) -> Assessment[NadirDetail]:
    if not _elliptic(satellite):
        return analysis.complete(satellite, assessment)
    from stabcalc.problems.satellite_spin.ellipse.analysis import complete

    return complete(satellite, assessment)


def _propose(case: _Case) -> Iterator[Proposal]:
    if not _elliptic(case.parameters):
        return remedies.propose(case)
    from stabcalc.problems.satellite_spin.ellipse.remedies import propose

    return propose(case)


def _describe(case: _Case) -> Summary:
    if not _elliptic(case.parameters):
        return summary.describe(case)
    from stabcalc.problems.satellite_spin.ellipse.summary import describe

    return describe(case)


def _oscillations(case: _Case) -> "Oscillations | None":
    return None if _elliptic(case.parameters) else analysis.oscillations(case)


def _motion() -> Equations[Nadir, NadirDetail]:
    from stabcalc.problems.satellite_spin.nadir.motion import attitude_motion
    from stabcalc.problems.satellite_spin.periodic.libration import pitch_slope

    def motion(case: _Case, damped: bool) -> "Motion":
        forced, e = case.assessment.detail.forced, float(case.parameters.eccentricity)
        slope = pitch_slope(forced.motion.libration, e, 1.0) if forced else 0.0
        return attitude_motion(case.parameters, damped=damped, pitch_slope=slope)

    return motion


def _working() -> Deriver[Nadir, NadirDetail]:
    from stabcalc.problems.satellite_spin.ellipse.derivation import working as on_an_ellipse
    from stabcalc.problems.satellite_spin.nadir.derivation import working as on_a_circle

    def working(derivation: "Derivation", case: _Case) -> None:
        (on_an_ellipse if _elliptic(case.parameters) else on_a_circle)(derivation, case)

    return working


ANALYSIS: Analysis[Nadir, NadirDetail] = Analysis(
    read=lambda values: parameters.read(values, judge=analysis.assess),
    assess=_assess,
    complete=_complete,
    measures=(*quantities.MEASURES, *on_ellipse.MEASURES),
    regime=lambda satellite: satellite.eccentricity > 0,
    costly=_elliptic,
    describe=_describe,
    propose=_propose,
    steady_motions=on_ellipse.steady_motions,
    oscillations=_oscillations,
    leans=("misalignment",),
    load_motion=_motion,
    load_derivation=_working,
)
