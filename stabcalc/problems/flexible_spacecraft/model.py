"""The spacecraft's functions, as the engine takes them."""

import numpy as np

from stabcalc.dynamics.resonances import Oscillations
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.case import Case
from stabcalc.problems.flexible_spacecraft import modes
from stabcalc.problems.flexible_spacecraft.analysis import Detail, assess, complete, is_pointwise, regime
from stabcalc.problems.flexible_spacecraft.parameters import Craft, read
from stabcalc.problems.flexible_spacecraft.quantities import MEASURES
from stabcalc.problems.flexible_spacecraft.remedies import propose
from stabcalc.problems.flexible_spacecraft.summary import describe


def _oscillations(case: Case[Craft, Detail]) -> Oscillations | None:
    roots, participation = case.assessment.eigenvalues, case.assessment.detail.participation
    level = np.where(np.abs(roots.real) <= case.assessment.error_bound, 1j * roots.imag, roots)
    return modes.oscillations(level, participation, case.parameters.turning_axis) if participation else None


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
    sketch=deferred("stabcalc.problems.flexible_spacecraft.sketch:sketch"),
    leans=("wobble", "lean"),
    motion=deferred("stabcalc.problems.flexible_spacecraft.motion:motion"),
    derive=deferred("stabcalc.problems.flexible_spacecraft.derivation:derive"),
)
