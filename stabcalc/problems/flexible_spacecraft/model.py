"""The spacecraft's functions, as the engine takes them."""

from typing import TYPE_CHECKING

import numpy as np

from stabcalc.dynamics.resonances import Oscillations
from stabcalc.model.analysis import Analysis, Deriver, Equations
from stabcalc.model.case import Case
from stabcalc.problems.flexible_spacecraft import modes
from stabcalc.problems.flexible_spacecraft.analysis import Findings, assess, complete, is_pointwise, regime
from stabcalc.problems.flexible_spacecraft.parameters import Craft, read
from stabcalc.problems.flexible_spacecraft.quantities import MEASURES
from stabcalc.problems.flexible_spacecraft.remedies import propose
from stabcalc.problems.flexible_spacecraft.summary import describe

if TYPE_CHECKING:
    from stabcalc.model.sketch import Sketch


def _sketch(case: Case[Craft, Findings]) -> "Sketch | None":
    from stabcalc.problems.flexible_spacecraft.sketch import sketch

    return sketch(case)


def _oscillations(case: Case[Craft, Findings]) -> Oscillations | None:
    roots, movers = case.assessment.eigenvalues, case.assessment.detail.movers
    level = np.where(np.abs(roots.real) <= case.assessment.error_bound, 1j * roots.imag, roots)
    return modes.oscillations(level, movers, case.parameters.turning_axis) if movers else None


def _motion() -> Equations[Craft, Findings]:
    from stabcalc.problems.flexible_spacecraft.motion import motion

    return motion


def _working() -> Deriver[Craft, Findings]:
    from stabcalc.problems.flexible_spacecraft.derivation import working

    return working


ANALYSIS = Analysis(
    read=read,
    assess=assess,
    complete=complete,
    measures=MEASURES,
    pointwise=is_pointwise,
    regime=regime,
    chunk=1 << 10,
    describe=describe,
    propose=propose,
    oscillations=_oscillations,
    sketch=_sketch,
    leans=("wobble", "lean"),
    load_motion=_motion,
    load_derivation=_working,
)
