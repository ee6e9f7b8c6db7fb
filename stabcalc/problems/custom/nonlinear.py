"""The Analysis of a file that gives a Lagrangian or differential equations."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from msgspec import structs

from stabcalc.dynamics import equilibria, search, stability
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.stability import Stability
from stabcalc.expr.graph import other_symbols
from stabcalc.inputs.values import Values
from stabcalc.model import outcomes as codes
from stabcalc.model.analysis import Analysis
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.case import SteadyMotion
from stabcalc.model.generic import adapter, quantities, summary, verdict
from stabcalc.model.generic.summary import SystemCase
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.model.summary import Summary
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, norm, take
from stabcalc.phrases import count
from stabcalc.problems.custom import breaks, checks
from stabcalc.problems.custom.statement import Statement


def _box(statement: Statement, instance: Instance) -> tuple[Array, Array]:
    """The bounds of each unknown, which are NaN where the file gives none."""
    system, unbounded = instance.system, (np.nan, np.nan)
    unknowns = equilibria.balance(instance)[0] if system.period is None else system.states
    low, high = (instance.constants([statement.box.get(x, unbounded)[end] for x in unknowns]) for end in range(2))
    return low, high


def read(statement: Statement, values: Values) -> Instance:
    ends = other_symbols([end for pair in statement.box.values() for end in pair], ())
    claims = other_symbols([node for each in statement.identities for node in each.expressions], ())
    names = {*statement.system.parameters, *(each.name for each in (*ends, *claims) if "." in each.name)}
    instance = Instance.of(statement.system, {name: values[name] for name in sorted(names)}, (values.size,))
    for state, (low, high) in statement.box.items():
        width = instance.constants([high - low])[:, 0]
        values.refuse(width <= 0, f"search.{state.name}", "must give its low end first, and then a higher one")
    checks.check(statement, instance, values)
    instance = breaks.located(instance)
    if statement.has_guess:
        return instance
    # NaN stands for the equilibrium that a search finds nearest the origin, which is too costly to look for here.
    boxed = [state in statement.box for state in statement.system.states]
    return structs.replace(instance, near=np.where(boxed, np.nan, instance.near))


def _searched(statement: Statement, instance: Instance) -> newton.Root:
    """Every equilibrium that the search finds for a batch of one."""
    instance = structs.replace(instance, near=np.nan_to_num(instance.near))
    low, high = _box(statement, instance)
    return search.search(instance, low[0], high[0])


def with_guess(statement: Statement, instance: Instance) -> Instance:
    """Where the file gives no `near`, start from the equilibrium in the box that is nearest the origin."""
    near = instance.near.copy()
    for row in np.flatnonzero(np.isnan(near).any(axis=-1)) if statement.box else ():
        states = _searched(statement, take(instance, slice(row, row + 1))).x
        if len(states):
            distance = norm(states[:, : len(statement.coordinates)])
            near[row] = states[np.flatnonzero(distance <= distance.min() * (1 + 1e-9))[-1]]
    return structs.replace(instance, near=near)


def _judged(statement: Statement, result: Stability) -> Assessment[Stability]:
    assessment = verdict.judge(result, "near")
    hint = "Give every coordinate some inertia there, or choose other coordinates."
    unsolved = tuple(
        structs.replace(each, key=statement.key, hint=hint) if "mass matrix" in each.cause else each
        for each in assessment.unsolved
    )
    return structs.replace(assessment, unsolved=unsolved)


def assess(statement: Statement, instance: Instance) -> Assessment[Stability]:
    started = with_guess(statement, instance)
    assessment = _judged(statement, stability.solve(started))
    if statement.has_guess or not (empty := np.isnan(started.near).any(axis=-1)).any():
        return assessment
    return structs.replace(
        assessment,
        verdict=np.where(empty, codes.NO_EQUILIBRIUM, assessment.verdict),
        criteria=tuple(structs.replace(test, applies=test.applies & ~empty) for test in assessment.criteria),
        unsolved=tuple(Unsolved(each.where & ~empty, each.cause, each.key, each.hint) for each in assessment.unsolved),
    )


def _coordinates(statement: Statement) -> tuple[Quantity, ...]:
    title = "{} at t = 0" if statement.system.period is not None else "{} at the equilibrium"
    return tuple(
        Quantity(q.name, title.format(q.name), unit)
        for q, unit in zip(statement.coordinates, statement.units, strict=True)
    )


def _position(statement: Statement, instance: Instance, assessment: Assessment[Stability]) -> Readings:
    state = assessment.detail.state[..., : len(statement.coordinates)]
    return {quantities.EQUILIBRIUM: state} | {each: state[..., i] for i, each in enumerate(_coordinates(statement))}


def _measures(statement: Statement) -> tuple[Measure[Instance, Stability], ...]:
    position = Measure((quantities.EQUILIBRIUM, *_coordinates(statement)), partial(_position, statement))
    return position, quantities.of_modes(statement.in_seconds)


def steady_motions(statement: Statement, case: SystemCase) -> Iterator[SteadyMotion]:
    instance = take(case.parameters, adapter.BATCH_OF_ONE)
    root = _searched(statement, instance)
    if not len(root.x):
        return
    many = take(instance, np.zeros(len(root.x), dtype=int))
    assessment = _judged(statement, stability.of_equilibrium(many, root))
    failed = np.any([np.asarray(each.where) for each in assessment.unsolved], axis=0)
    assessment = structs.replace(assessment, verdict=np.where(failed, codes.UNDECIDED, assessment.verdict))
    readings = {q: value for each in _measures(statement) for q, value in each.compute(many, assessment).items()}
    for row in range(len(root.x)):
        yield SteadyMotion(take(assessment, row), take(readings, row))


def describe(statement: Statement, case: SystemCase) -> Summary:
    described = summary.describe(case, statement.in_seconds)
    if not statement.box:
        return described
    note = f"The search ran Newton's method from {count(search.STARTS, 'start')}."
    return structs.replace(described, notes=[*described.notes, note])


def analysis(statement: Statement) -> Analysis[Instance, Stability]:
    constants = [name for name in statement.system.parameters if name.startswith(("constants.", "cyclic."))]
    return structs.replace(
        adapter.analysis(statement.system, constants[:0]),
        read=partial(read, statement),
        assess=partial(assess, statement),
        measures=_measures(statement),
        rate_unit="1/s" if statement.in_seconds else "",
        instance=partial(with_guess, statement),
        search_box=partial(_box, statement) if statement.box else None,
        steady_motions=partial(steady_motions, statement) if statement.box else None,
        describe=partial(describe, statement),
    )
