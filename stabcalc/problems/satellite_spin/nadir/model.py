"""The nadir-pointing model's functions, for the engine: each is the circle's or the ellipse's."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import Case
from stabcalc.model.remedies import Proposal
from stabcalc.model.summary import Summary
from stabcalc.problems.satellite_spin.ellipse import quantities as on_ellipse
from stabcalc.problems.satellite_spin.nadir import analysis, parameters, quantities, remedies, summary
from stabcalc.problems.satellite_spin.nadir.analysis import NadirDetail
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir

if TYPE_CHECKING:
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


def _derive(derivation: "Derivation", case: _Case) -> None:
    orbit = "ellipse" if _elliptic(case.parameters) else "nadir"
    deferred(f"stabcalc.problems.satellite_spin.{orbit}.derivation:derive")(derivation, case)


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
    motion=deferred("stabcalc.problems.satellite_spin.nadir.motion:motion"),
    derive=_derive,
)
