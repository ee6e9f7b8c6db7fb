"""The Analysis of a file that gives a Lagrangian or differential equations."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from msgspec import structs

from stabcalc.dynamics import equilibria, periodic, stability
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.dynamics.stability import Stability
from stabcalc.expr.graph import other_symbols
from stabcalc.inputs.values import Values
from stabcalc.model import outcomes as codes
from stabcalc.model.analysis import Analysis, deferred
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.case import SteadyMotion
from stabcalc.model.generic import adapter, quantities, summary, verdict
from stabcalc.model.generic.summary import SystemCase
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import defined, take
from stabcalc.phrases import figure
from stabcalc.problems.custom import box, breaks, checks
from stabcalc.problems.custom.statement import Statement
from stabcalc.result import Verdict

_MOST_IN_A_TITLE = 6


def read(statement: Statement, values: Values) -> Instance:
    ends = other_symbols([end for pair in statement.box.values() for end in pair], ())
    claims = other_symbols([node for each in statement.identities for node in each.expressions], ())
    names = {*statement.system.parameters, *(each.name for each in (*ends, *claims) if "." in each.name)}
    instance = Instance.of(statement.system, {name: values[name] for name in sorted(names)}, (values.size,))
    checks.check(statement, instance, values)
    instance = breaks.located(instance)
    if statement.has_guess:
        return instance
    # NaN stands for the equilibrium that a search finds nearest the origin, which is too costly to look for here.
    boxed = [state in statement.box for state in statement.system.states]
    return structs.replace(instance, near=np.where(boxed, np.nan, instance.near))


def _judged(statement: Statement, result: Stability) -> Assessment[Stability]:
    return verdict.judge(result, "near", statement.key)


def _undefined(statement: Statement, instance: Instance, assessment: Assessment[Stability]) -> Unsolved:
    """Return the designs for which the solver could not start, because the equations fail at the first guess itself."""
    system, near = instance.system, instance.near
    if system.period is None:
        unknowns, residual, jacobian = equilibria.balance(instance)
        value, derivative = instance.at(unknowns, near[:, : len(unknowns)], residual, jacobian)
    else:
        point = np.hstack([0.37 * periodic.period_of(instance)[:, None], near])
        value, derivative = instance.at((TIME, *system.states), point, system.rates, system.jacobian)
    failed = np.isnan(assessment.detail.state).any(axis=-1) & ~(np.isfinite(value).all(axis=-1) & defined(derivative))
    cause = "the equations have no value or no derivative at the first guess"
    hint = "The first guess is 0 by default. Give one at which every formula is finite and smooth."
    return Unsolved(failed, cause, "near" if statement.key not in ("mass", "state") else statement.key, hint)


def assess(statement: Statement, instance: Instance) -> Assessment[Stability]:
    started = box.with_guess(statement, instance)
    assessment = _judged(statement, stability.solve(started))
    if np.isnan(assessment.detail.state).any():
        assessment = structs.replace(
            assessment, unsolved=(_undefined(statement, started, assessment), *assessment.unsolved)
        )
    if statement.has_guess or not (empty := np.isnan(started.near).any(axis=-1)).any():
        return assessment
    return structs.replace(
        assessment,
        verdict=np.where(empty, codes.NO_EQUILIBRIUM, assessment.verdict),
        criteria=tuple(structs.replace(test, applies=test.applies & ~empty) for test in assessment.criteria),
        unsolved=tuple(structs.replace(each, where=each.where & ~empty) for each in assessment.unsolved),
    )


def _positions(statement: Statement) -> tuple[Quantity, ...]:
    """Return the equilibrium, and then each of its coordinates."""
    names, units = [q.name for q in statement.coordinates], statement.units
    steady, listed = statement.system.period is None, f" ({', '.join(names)})" * (len(names) <= _MOST_IN_A_TITLE)
    title, unit = "Equilibrium" if steady else "State at t = 0", units[0] if len(set(units)) == 1 else ""
    when = "at the equilibrium" if steady else "at t = 0"
    each = (Quantity(name, f"{name} {when}", own) for name, own in zip(names, units, strict=True))
    return structs.replace(quantities.EQUILIBRIUM, title=title + listed, unit=unit), *each


def _position(positions: tuple[Quantity, ...], instance: Instance, assessment: Assessment[Stability]) -> Readings:
    state = assessment.detail.state[..., : len(positions) - 1]
    return {positions[0]: state} | {each: state[..., i] for i, each in enumerate(positions[1:])}


def _measures(statement: Statement) -> tuple[Measure[Instance, Stability], ...]:
    positions = _positions(statement)
    return Measure(positions, partial(_position, positions)), quantities.of_modes(statement.in_seconds)


def steady_motions(statement: Statement, case: SystemCase) -> Iterator[SteadyMotion]:
    """Yield the steady motions in the box. One at which the equations have no linear part is `undecided`."""
    if (result := box.census(statement, case.parameters).stability) is None:
        return
    assessment, size = _judged(statement, result), len(result.state)
    failed = np.any([np.asarray(each.where) for each in assessment.unsolved], axis=0)
    assessment = structs.replace(assessment, verdict=np.where(failed, codes.UNDECIDED, assessment.verdict))
    many = box.repeated(take(case.parameters, adapter.BATCH_OF_ONE), size)
    readings = {q: value for each in _measures(statement) for q, value in each.compute(many, assessment).items()}
    for row in range(size):
        yield SteadyMotion(take(assessment, row), take(readings, row))


def _symmetry_notes(statement: Statement, case: SystemCase) -> list[str]:
    """Return a note on a zero eigenvalue, which often comes from a symmetry that the file has not declared."""
    modes, mechanics = case.assessment.detail.modes, statement.system.mechanics
    if case.assessment.outcome is not Verdict.MARGINAL or not (np.abs(modes.roots) <= modes.radius).any():
        return []
    if mechanics is None:
        return ["If the motion is one of a family, list the quantities that are conserved under `integrals`."]
    formulas = (mechanics.lagrangian, *mechanics.applied)
    absent = [q.name for q in mechanics.positions if not any(q.name in each.symbols for each in formulas)]
    if absent:
        return [f"No formula depends on {', '.join(absent)}. Give the steady rate under `cyclic` if it has no force."]
    return ["If a symmetry makes the motion one of a family, choose coordinates in which it is `cyclic`."]


def _rate_notes(statement: Statement, case: SystemCase) -> list[str]:
    """Return a note on the cyclic rates of a periodic motion, for which the file's values are only a first guess."""
    system, state = statement.system, case.assessment.detail.state
    if system.period is None or not system.mechanics or not system.mechanics.cyclic or np.isnan(state).any():
        return []
    first = 2 * len(system.mechanics.positions)
    rates = ", ".join(
        f"{x.name} = {figure(rate, 5)}" for x, rate in zip(system.states[first:], state[first:], strict=True)
    )
    return [f"With `period`, the rates under `cyclic` are a first guess. This motion has {rates} at t = 0."]


def describe(statement: Statement, case: SystemCase) -> Summary:
    described = summary.describe(case, statement.in_seconds)
    notes = [*described.notes, *(_symmetry_notes(statement, case) if statement.key not in ("mass", "state") else ())]
    notes += _rate_notes(statement, case)
    if statement.box:
        notes += box.notes(statement, box.census(statement, case.parameters))
    return structs.replace(described, notes=notes, featured=(_positions(statement)[0], quantities.FLOQUET_MODULI))


def analysis(statement: Statement) -> Analysis[Instance, Stability]:
    """Build a file's Analysis. It has no remedies, since a file does not say which constants may change."""
    searches = bool(statement.box)
    return structs.replace(
        adapter.analysis(statement.system),
        read=partial(read, statement),
        assess=partial(assess, statement),
        measures=_measures(statement),
        rate_unit="1/s" if statement.in_seconds else "",
        instance=partial(box.with_guess, statement),
        search_box=partial(box.bounds, statement) if searches else None,
        steady_motions=partial(steady_motions, statement) if searches else None,
        describe=partial(describe, statement),
        charts=partial(deferred("stabcalc.problems.custom.charts:charts"), statement) if searches else None,
    )
