"""A periodic orbit from a guess at its state and period: a limit cycle, or a conservative orbit of that period."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.instance import Instance, right_hand_side
from stabcalc.dynamics.orbits import arcs, families
from stabcalc.dynamics.orbits.arcs import Arc
from stabcalc.dynamics.orbits.corrector import correct, problem_for
from stabcalc.dynamics.orbits.multipliers import Orbits, refined
from stabcalc.expr.derivatives import jacobian
from stabcalc.expr.graph import Node, substituted, symbol
from stabcalc.numerics import runge_kutta
from stabcalc.numerics.arrays import Array, norm, ratio, take
from stabcalc.numerics.runge_kutta import Path
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE, ROUNDING

STATED_PERIOD = symbol("orbit.period")  # a parameter of the instance. Its `near` is the stated state
_PERIOD = symbol("the orbit's period")
_MOST_STEPS = 40_000  # of Runge and Kutta's method, over all the runs in one direction
_STEPS_IN_ONE = 12  # that a step of collocation can replace
_NEAR = 0.2  # an orbit that starts this close to the guess, relative to its size, is the one that was meant
_RUNS = (4, 8, 16, 64, 256)  # the lengths of the runs towards a limit cycle, in periods
_ESCAPED = 1e8
_MOST_COVERS = 12
_SAME_STATE = _UNIT_MULTIPLIER = 1e-6


def _without_unit_multiplier(orbits: Orbits) -> Orbits:
    """Where the system has an integral that it does not state, the multiplier along the family is trivial too."""
    nearest = np.nan_to_num(np.abs(orbits.exponents), nan=np.inf).argmin(axis=-1)
    trivial = np.arange(orbits.exponents.shape[-1]) == nearest[:, None]
    return structs.replace(orbits, exponents=np.where(trivial, complex(np.nan, np.nan), orbits.exponents))


class Definition(Struct, frozen=True):
    """What singles out an orbit among its neighbours."""

    held: tuple[Node, ...]  # expressions in its start, its period and the parameters that must vanish
    integrals: tuple[Node, ...]  # the system's independent ones
    mirror: tuple[float, ...] = ()
    in_family: bool = False  # whether it belongs to a family, as the orbits of a conservative system do

    @property
    def has_unstated_integral(self) -> bool:
        return self.in_family and not self.integrals

    def residuals(self, instance: Instance, rows: Array, arc: Arc) -> Array:
        point = np.column_stack([arc.start, arc.duration * (2 if self.mirror else 1)])
        return take(instance, rows).at((*instance.system.states, _PERIOD), point, self.held)[0]

    def solved(self, instance: Instance, guess: Arc) -> Orbits:
        problem = problem_for(instance, guess, self.mirror)
        orbits = refined(problem, guess, partial(self.residuals, instance), self.integrals)
        return _without_unit_multiplier(orbits) if self.has_unstated_integral else orbits


class Corrected(Struct, frozen=True):
    """A batch of one orbit. Where there is none, the `cause` is a clause that says why."""

    orbits: Orbits
    definition: Definition
    cause: str = ""


def _arc_of(path: Path, start: float, end: float) -> Arc:
    """A stretch of a path, on a mesh that is fine where the integrator's steps were."""
    times = np.concatenate([[start], path.times[(path.times > start) & (path.times < end)], [end]])
    steps = 2 ** int(np.ceil(np.log2(max(len(times) / _STEPS_IN_ONE, 4))))
    widths = arcs.equidistributed(np.diff(times)[None] / (end - start), np.ones((1, len(times) - 1)), steps)
    return Arc(path.at(start + (end - start) * arcs.phases(widths)), widths, np.array([end - start]))


def _run(instance: Instance, start: Array, duration: float, most_steps: int = _MOST_STEPS) -> Path | None:
    parameters = {name: float(value[0]) for name, value in instance.parameters.items()}
    return runge_kutta.integrate(right_hand_side(instance.system, dict(parameters)), start, duration, most_steps)


def _first_arcs(instance: Instance, period: float, mirror: tuple[float, ...], both_ways: bool) -> Iterator[Arc]:
    """The motion from the stated state. Half a period each way strays far less from an unstable orbit."""
    state = instance.near[0]
    if (mirror or both_ways) and (ahead := _run(instance, state, period / 2)):
        first = _arc_of(ahead, 0.0, period / 2)
        if mirror:
            yield first
        elif behind := _run(instance, state, -period / 2):
            second = _arc_of(behind, -period / 2, 0.0)
            a, b = (half.subdivided(max(first.steps, second.steps)) for half in (first, second))
            yield Arc(np.hstack([a.values, b.values]), np.hstack([a.widths, b.widths]) / 2, np.array([period]))
    if not mirror and (whole := _run(instance, state, period)):
        yield _arc_of(whole, 0.0, period)


def _settled_arcs(instance: Instance, period: float) -> Iterator[Arc]:
    """The last turns of ever longer runs, which go backwards if `period` is negative."""
    state, budget, first_size = instance.near[0], _MOST_STEPS, 0.0
    for periods in _RUNS:
        if (path := _run(instance, state, periods * period, budget)) is None:
            return
        end, budget = -1 if period > 0 else 0, budget - len(path.times)
        state, delay = path.states[end], np.abs(path.times - path.times[end])
        size = np.ptp(path.states[delay <= 3 * abs(period)], axis=0)
        first_size = first_size or float(norm(np.ptp(path.states, axis=0)))
        if not 1 / _ESCAPED < norm(size) / first_size < _ESCAPED:  # it has come to rest, or left for good
            return
        size = size + MARGIN_TOLERANCE * np.abs(path.states).max(axis=0)
        offset = ratio(path.states - state, size)
        ahead = offset @ ratio(path.rates[end], size)
        returns = np.flatnonzero((ahead[:-1] < 0) & (ahead[1:] > 0) & (norm(offset[1:]) < 2 * _NEAR))
        times = path.times[returns] - ahead[returns] * np.diff(path.times)[returns] / np.diff(ahead)[returns]
        if len(times):
            time = times[np.abs(np.log(np.abs((times - path.times[end]) / period))).argmin()]
            yield _arc_of(path, *sorted((time, path.times[end])))


def _independent(instance: Instance, arc: Arc) -> tuple[Node, ...]:
    """The integrals whose gradients are independent along the arc. A mechanical system's energy is the last."""
    system, scales, kept = instance.system, problem_for(instance, arc).scales[0], list[Node]()
    for integral in system.invariants.values():
        [gradients] = instance.at(system.states, arc.values[:, :, 0], jacobian((*kept, integral), system.states))
        units = np.nan_to_num(ratio(gradients * scales, norm(gradients * scales)[..., None]))
        if (
            len(kept) + 1 < len(scales)
            and np.linalg.svd(units, compute_uv=False)[..., -1].max() > DOUBLE_ROOT_TOLERANCE
        ):
            kept.append(integral)
    return tuple(kept)


def _definitions(instance: Instance, arc: Arc, mirror: tuple[float, ...]) -> tuple[Definition, Definition]:
    """Hold every integral at its value in the stated state; or hold the period in place of the last of them."""
    system, integrals = instance.system, _independent(instance, arc)
    stated = substituted(integrals, dict(zip(system.states, system.guess, strict=True)))
    levels = tuple(integral - value for integral, value in zip(integrals, stated, strict=True))
    at_period = (*levels[:-1], _PERIOD - STATED_PERIOD)
    return Definition(levels, integrals, mirror), Definition(at_period, integrals, mirror, in_family=True)


def departure(instance: Instance, orbits: Orbits) -> Array:
    """How far each orbit passes from the stated state, relative to its size."""
    state, scales = instance.near[..., None, None, :], orbits.scales[..., None, None, :]
    return np.asarray(np.sqrt(np.abs(orbits.arc.greatest(lambda x: -(norm((x - state) / scales) ** 2)))))


def covers(orbits: Orbits) -> int:
    """The number of times that a batch of one orbit goes round in its period."""
    counts = np.arange(1, _MOST_COVERS + 1)
    gaps = norm((orbits.arc.at(1 / counts[None]) - orbits.arc.start) / orbits.scales)[0]
    return int(counts[gaps < _SAME_STATE].max(initial=1))


def _once_round(instance: Instance, definition: Definition, arc: Arc) -> Orbits:
    """The orbit near an arc, whatever its period, taken once where the arc goes round it several times."""
    orbits = definition.solved(instance, arc)
    if not orbits.exists[0] or (count := covers(orbits)) == 1:
        return orbits
    share, edges = 1 / count / (2 if definition.mirror else 1), np.cumsum(orbits.arc.widths[0])
    inside = np.diff(np.concatenate([[0.0], edges[edges < share], [share]]))[None]
    part = orbits.arc.on(arcs.equidistributed(inside, np.ones_like(inside), orbits.arc.steps // 2))
    return definition.solved(instance, Arc(part.values, part.widths / share, part.duration * share))


def keeps_volume(orbits: Orbits) -> bool:
    return bool(np.abs(orbits.contraction) < MARGIN_TOLERANCE)


def first_part(orbits: Orbits, definition: Definition) -> Arc:
    """The arcs that the corrector works on, on meshes of the coarser size that was shown to be enough."""
    arc = orbits.arc
    if definition.mirror:
        arc = Arc(arc.values[:, : arc.steps // 2], 2 * arc.widths[:, : arc.steps // 2], arc.duration / 2)
    return arc.on(arc.widths[:, ::2] + arc.widths[:, 1::2])


def _along_the_family(instance: Instance, orbits: Orbits, level: Definition, at_period: Definition) -> Corrected:
    """From the member that has the stated state's integrals, go to the one that has the stated period."""
    start, period = first_part(orbits, level), instance.parameters[STATED_PERIOD.name]
    problem = problem_for(instance, start, level.mirror)
    tangent = correct(problem, start, partial(level.residuals, instance), DOUBLE_ROOT_TOLERANCE, 4).tangent
    if tangent[0, -1] ** 2 <= MARGIN_TOLERANCE**2 * problem.inner(start, tangent, tangent)[0] * start.duration[0] ** 2:
        return Corrected(orbits, structs.replace(level, in_family=True))  # every member has the same period
    sense = np.sign(period[0] - orbits.arc.duration[0]) or 1.0
    held = partial(structs.replace(level, held=level.held[:-1]).residuals, instance)
    pieces = families.trace(instance, start, tangent * sense * np.sign(tangent[0, -1]), level.mirror, held)
    located = families.locate(
        families.Family(pieces), lambda arc: sense * problem.parts * arc.duration, sense * period, True
    )
    for _, guess in located.guesses:
        if (member := at_period.solved(instance, guess)).exists[0]:
            return Corrected(member, at_period)
    own, reach = orbits.arc.duration[0], sense * max(located.high, sense * orbits.arc.duration[0])
    cause = (
        f"the orbit near this state has the period {own:.7g}, and its family was followed only as far as {reach:.7g}"
    )
    return Corrected(Orbits.missing(1, len(instance.system.states)), at_period, cause)


def _from_arc(instance: Instance, arc: Arc, mirror: tuple[float, ...], conservative: bool) -> Corrected:
    level, at_period = _definitions(instance, arc, mirror)
    if not conservative:
        orbits = _once_round(instance, level, arc)
        unit = (np.abs(orbits.exponents) < _UNIT_MULTIPLIER).any()
        if orbits.exists[0] and not (keeps_volume(orbits) and (level.integrals or unit)):
            return Corrected(orbits, level)
    member = at_period.solved(instance, arc)
    direct = member.exists[0] and (conservative or keeps_volume(member))
    if direct and (departure(instance, member)[0] < _NEAR or not level.integrals):
        return Corrected(member, at_period)
    orbits = _once_round(instance, level, arc) if conservative else orbits
    if orbits.exists[0] and level.integrals and departure(instance, orbits)[0] < _NEAR:
        return _along_the_family(instance, orbits, level, at_period)
    if not conservative and orbits.exists[0] and not level.integrals:  # a family with one period, or one far from here
        family = structs.replace(level, in_family=True)
        return Corrected(_without_unit_multiplier(orbits), family)
    return Corrected(Orbits.missing(1, len(instance.system.states)), level)


def corrected(instance: Instance, mirror: tuple[float, ...] = ()) -> Corrected:
    """The orbit near the guess of a batch of one design. A `mirror` is used if the stated state lies on it.

    A limit cycle that does not pass close to the guess is sought by running towards it, forwards and then backwards.
    """
    system, period = instance.system, float(instance.parameters[STATED_PERIOD.name][0])
    failure = Corrected(Orbits.missing(1, len(system.states)), Definition((), ()))
    [rates], [terms] = instance.with_terms(system.states, instance.near, system.rates)
    if not np.isfinite(rates).all():
        return structs.replace(failure, cause="the equations are not defined at this state")
    if (np.abs(rates) <= ROUNDING * terms).all():
        return structs.replace(failure, cause="this state is an equilibrium, so no orbit passes through it")
    conservative = "energy" in system.invariants
    on_mirror = (
        mirror and not (np.abs(instance.near[0]) > MARGIN_TOLERANCE * norm(instance.near))[np.array(mirror) < 0].any()
    )
    results = (
        _from_arc(instance, arc, symmetry, conservative)
        for symmetry in ([mirror, ()] if on_mirror else [()])
        for arc in _first_arcs(instance, period, symmetry, conservative)
    )
    first = next((result for result in results if result.orbits.exists[0] or result.cause), failure)
    is_meant = first.definition.in_family or departure(instance, first.orbits)[0] < _NEAR
    for sense in () if conservative or is_meant else (1, -1):
        for arc in _settled_arcs(instance, sense * period):
            if (settled := _from_arc(instance, arc, (), conservative)).orbits.exists[0]:
                return settled
        if first.orbits.exists[0]:
            break
    return first
