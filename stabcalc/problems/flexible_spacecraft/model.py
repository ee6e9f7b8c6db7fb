"""The spacecraft's functions, as the engine takes them. A craft under control has its own for most of them."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from stabcalc.dynamics.resonances import Oscillations
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.case import Case
from stabcalc.model.state_space import StateSpace
from stabcalc.problems.flexible_spacecraft import analysis, modes, quantities, remedies, summary
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.control import analysis as control_analysis
from stabcalc.problems.flexible_spacecraft.control import plant
from stabcalc.problems.flexible_spacecraft.control import quantities as control_quantities
from stabcalc.problems.flexible_spacecraft.parameters import Craft, read

_Case = Case[Craft, Detail]
T = TypeVar("T")


def _oscillations(case: _Case) -> Oscillations | None:
    roots, participation = case.assessment.eigenvalues, case.assessment.detail.participation
    level = np.where(np.abs(roots.real) <= case.assessment.error_bound, 1j * roots.imag, roots)
    return modes.oscillations(level, participation, case.parameters.turning_axis) if participation else None


def _state_space(case: _Case) -> StateSpace | None:
    solution = case.assessment.detail.solution
    return plant.state_space(case.parameters, solution) if solution and solution.controller else None


def _either(passive: Callable[..., T], controlled: Callable[..., T]) -> Callable[..., T]:
    return lambda case, *more: (controlled if case.parameters.control else passive)(case, *more)


ANALYSIS = Analysis(
    read=read,
    assess=lambda craft: (control_analysis if craft.control else analysis).assess(craft),
    complete=analysis.complete,
    whole_spectrum=control_analysis.whole_spectrum,
    measures=(*control_quantities.MEASURES, *quantities.MEASURES),
    pointwise=analysis.is_pointwise,
    regime=analysis.regime,
    chunk=1 << 10,
    describe=_either(summary.describe, deferred("stabcalc.problems.flexible_spacecraft.control.summary:describe")),
    propose=_either(remedies.propose, deferred("stabcalc.problems.flexible_spacecraft.control.remedies:propose")),
    oscillations=_oscillations,
    sketch=deferred("stabcalc.problems.flexible_spacecraft.sketch:sketch"),
    charts=deferred("stabcalc.problems.flexible_spacecraft.control.charts:charts"),
    state_space=_state_space,
    leans=("wobble", "lean"),
    motion=_either(
        deferred("stabcalc.problems.flexible_spacecraft.motion:motion"),
        deferred("stabcalc.problems.flexible_spacecraft.control.motion:motion"),
    ),
    derive=deferred("stabcalc.problems.flexible_spacecraft.derivation:derive"),
)
