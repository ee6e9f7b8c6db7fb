"""A whole Analysis from a System."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import cast

import numpy as np
from msgspec import structs

from stabcalc.dynamics import simulation
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.motion import Motion
from stabcalc.dynamics.resonances import Oscillations
from stabcalc.dynamics.stability import Stability
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import hessian
from stabcalc.inputs.values import Values
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.case import Case
from stabcalc.model.generic import quantities, summary, verdict
from stabcalc.model.generic.summary import SystemCase
from stabcalc.model.remedies import Proposal, among
from stabcalc.numerics.arrays import Array, Index

BATCH_OF_ONE = cast("Index", np.newaxis)  # gives a single design its batch axis back, through `take`
_MOST_MODES = 12  # among which resonances are sought
_FACTORS = (0.95, 1.05, 0.9, 1.1, 0.8, 1.25, 0.7, 1.4, 0.6, 1.7, 0.5, 2.0)


def read(system: System, values: Values) -> Instance:
    """Give each parameter of the system the value of the key that it is named after."""
    return Instance.of(system, {name: values[name] for name in system.parameters}, (values.size,))


def started_from(instance: Instance, state: Array) -> Instance:
    """Return the designs with another first guess. Cyclic rates are not guesses, so they stay."""
    mechanics = instance.system.mechanics
    count = len(mechanics.positions) * 2 if mechanics and instance.system.period is None else state.shape[-1]
    return structs.replace(instance, near=np.concatenate([state[..., :count], instance.near[..., count:]], axis=-1))


def propose(keys: Sequence[str], case: SystemCase) -> Iterator[Proposal]:
    """Propose changes of each of these keys, the smallest first."""
    return (among(key, [factor * case.number(key) for factor in _FACTORS]) for key in keys if case.number(key))


def with_instance(case: Case[object, Stability], instance: Instance) -> SystemCase:
    """Return the case of a model that has its own parameters, in the form that the generic functions take."""
    return cast("SystemCase", structs.replace(case, parameters=instance))


def motion(case: SystemCase, damped: bool) -> Motion:
    return simulation.motion(case.parameters, case.assessment.detail, damped)


def oscillations(case: SystemCase) -> Oscillations | None:
    """Return the modes of a steady conservative system, unless its equations are linear and so have no resonance."""
    system, result = case.parameters.system, case.assessment.detail
    roots, mechanics = result.modes.roots, system.mechanics
    if mechanics is None or not np.isfinite(result.energy) or roots.real.any() or len(roots) > 2 * _MOST_MODES:
        return None
    states, second = {x.name for x in system.states}, hessian(mechanics.lagrangian, system.states)
    if all(states.isdisjoint(entry.symbols) for row in second for entry in row):
        return None
    return Oscillations((roots.imag * np.sign(result.modes.energy))[roots.imag > 0])


def chunk(system: System) -> int:
    """Return the most designs to assess at once, so that their matrices fit in memory."""
    return max(16, min(1 << 13, (1 << 19) // len(system.states) ** 2))


def analysis(system: System, adjustable: Sequence[str] = ()) -> Analysis[Instance, Stability]:
    """Build the Analysis of a System. `adjustable` names the keys that a remedy may change."""
    return Analysis(
        read=partial(read, system),
        assess=verdict.assess,
        measures=quantities.MEASURES,
        at_steady_motion=lambda instance, assessment: started_from(instance, assessment.detail.state),
        instance=lambda instance: instance,
        started_from=started_from,
        describe=summary.describe,
        propose=partial(propose, adjustable),
        oscillations=oscillations,
        chunk=chunk(system),
        motion=motion,
        derive=deferred("stabcalc.model.generic.derivation:derive"),
    )
