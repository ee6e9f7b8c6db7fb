"""The Analysis of a nadir-pointing satellite in its environment."""

from collections.abc import Iterator
from typing import cast

from msgspec import structs

from stabcalc.caveats import Caveat, Code
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.case import Case
from stabcalc.model.remedies import Proposal
from stabcalc.model.summary import Summary
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import figure
from stabcalc.problems.satellite_spin.environment import analysis, remedies, summary
from stabcalc.problems.satellite_spin.environment.analysis import EnvironmentCase, Response
from stabcalc.problems.satellite_spin.environment.parameters import Environment
from stabcalc.problems.satellite_spin.nadir import analysis as on_circle
from stabcalc.problems.satellite_spin.nadir import remedies as circle_remedies
from stabcalc.problems.satellite_spin.nadir import summary as circle_summary
from stabcalc.problems.satellite_spin.nadir.air import in_density
from stabcalc.problems.satellite_spin.nadir.model import CIRCLE
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir

_Case = Case[Nadir, Response]


def _environment(satellite: Nadir) -> Environment:
    return cast("Environment", satellite.environment)


def _inner(case: _Case) -> EnvironmentCase:
    return cast("EnvironmentCase", structs.replace(case, parameters=case.parameters.environment))


def _thin_air_warnings(case: _Case) -> list[Caveat]:
    """Warn if the stiffness of the nominal attitude rests on the standard density, which the Sun can change tenfold."""
    satellite, air = case.parameters, case.parameters.air
    if air is None or not air.standard or not case.assessment.outcome.strength:
        return []
    for factor, word in ((0.1, "a tenth of"), (10.0, "ten times")):
        margins = [on_circle.assess(in_density(satellite, each * air.density)).margin for each in (1.0, factor)]
        if margins[1] < -MARGIN_TOLERANCE <= margins[0]:
            text = f"At {word} the standard density of {figure(air.density)} kg/m^3, the nominal attitude is unstable."
            return [Caveat(Code.AIR_DENSITY, text)]
    return []


def _describe(case: _Case) -> Summary:
    general, satellite = summary.describe(_inner(case)), case.parameters
    warnings = [*_thin_air_warnings(case), *circle_summary.neglected_torques(case)]
    if "wheel" in case.given:
        warnings += circle_summary.wheel_warnings(satellite)
    return structs.replace(general, notes=[*warnings, *general.notes])


def _propose(case: _Case) -> Iterator[Proposal]:
    """Where the nominal attitude fails even without the disturbances, the remedies are those of that failure."""
    nominal = on_circle.assess(case.parameters)
    if nominal.margin < -MARGIN_TOLERANCE:
        yield from circle_remedies.of_nominal_attitude(
            cast("circle_remedies.NadirCase", structs.replace(case, assessment=nominal))
        )
    else:
        yield from remedies.propose(_inner(case))


DISTURBED: Analysis[Nadir, Response] = Analysis(
    read=CIRCLE.read,
    assess=lambda satellite: analysis.assess(_environment(satellite)),
    measures=(),
    describe=_describe,
    propose=_propose,
    at_steady_motion=lambda satellite, assessment: analysis.at_steady_motion(_environment(satellite), assessment),
    charts=lambda case: deferred("stabcalc.problems.satellite_spin.environment.charts:charts")(_inner(case)),
    motion=lambda case, damped: deferred("stabcalc.problems.satellite_spin.environment.motion:motion")(
        _inner(case), damped
    ),
    released=lambda case, damped: deferred("stabcalc.problems.satellite_spin.environment.motion:released")(
        _inner(case), damped
    ),
    derive=lambda into, case: deferred("stabcalc.problems.satellite_spin.environment.derivation:derive")(
        into, _inner(case)
    ),
)
