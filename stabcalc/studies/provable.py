"""What a query can tell of `prove` without running it. This module loads little, so that the query stays quick."""

from typing import TYPE_CHECKING

import numpy as np

from stabcalc.engine import batches
from stabcalc.engine.design import Design
from stabcalc.engine.evaluate import Solved
from stabcalc.expr.graph import ZERO
from stabcalc.model import nonlinear
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.result import Verdict

if TYPE_CHECKING:
    from stabcalc.dynamics.instance import Instance

OPEN = (Verdict.LINEARLY_STABLE, Verdict.MARGINAL)


def instances(design: Design) -> "tuple[Instance, Instance] | tuple[None, None]":
    """Return the System at the design's steady motion as a batch of one, in its usual and in its best coordinates."""
    if design.analysis.at_steady_motion is None:
        return None, None
    [part] = batches.assess(design, *batches.read(design, {}, 1), ())
    if isinstance(part, batches.Abandoned):
        return None, None
    usual = nonlinear.steady_instance(design.analysis, part.parameters, part.assessment)
    best = nonlinear.best_conditioned(design.analysis, part.parameters, part.assessment)
    return (usual, best) if usual and best else (None, None)


def is_periodic(solved: Solved) -> bool:
    assessment, moduli = solved.case.assessment, solved.result.quantities.get("floquet_moduli")
    return assessment.windings is not None or assessment.period is not None or bool(moduli)


def is_linear(instance: "Instance") -> bool:
    states = {state.name for state in instance.system.states}
    return not any(entry.symbols & states for row in instance.system.jacobian for entry in row)


@np.errstate(all="ignore")
def could_strengthen(solved: Solved) -> bool:
    """Tell whether a theorem for the higher terms fits the spectrum of a query, without finding those terms."""
    result = solved.result
    if result.verdict not in OPEN or is_periodic(solved) or (instance := instances(solved.design)[0]) is None:
        return False
    system, neutral = instance.system, [root.im for root in result.eigenvalues if not root.re]
    if system.mechanics is None and is_linear(instance):
        return False
    if len(neutral) == 1 or (len(neutral) == 2 and all(neutral)):
        return True
    if system.mechanics is None:
        return result.verdict is Verdict.LINEARLY_STABLE and len(system.states) == 4 and len(system.integrals) == 1
    if system.mechanics.has_forces:
        return False
    if result.verdict is Verdict.LINEARLY_STABLE:
        return system.mechanics.dissipation is ZERO
    slowest = min(map(abs, neutral), default=0.0) / (max(map(abs, neutral), default=0.0) or 1.0)
    return abs(slowest**2 if result.damping_margin is None else result.damping_margin) <= MARGIN_TOLERANCE
