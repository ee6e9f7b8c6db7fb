"""The Analysis of a file that asks about a limit cycle, or about a periodic orbit of a conservative system."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.motion import Motion
from stabcalc.dynamics.orbits import following, simulation
from stabcalc.dynamics.orbits.guesses import STATED_PERIOD, keeps_volume
from stabcalc.inputs.values import Values
from stabcalc.model.analysis import Analysis
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.case import Case
from stabcalc.model.charts import Curve, Panel
from stabcalc.model.generic import orbits as generic
from stabcalc.model.generic.orbits import OrbitDetail
from stabcalc.model.generic.quantities import FLOQUET_MODULI
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import Array, dot, stack
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE
from stabcalc.phrases import figure, span
from stabcalc.problems.custom import nonlinear
from stabcalc.problems.custom.statement import Statement

if TYPE_CHECKING:
    from stabcalc.model.derivation import Derivation

AMPLITUDES = Quantity("amplitudes", "Half the range of each coordinate", shape="vector")
_NO_ORBIT = Unsolved(
    True,
    "no periodic orbit was found from this guess: the correction diverged, or collapsed to an equilibrium",
    "orbit",
    "Give a state and a period that are closer to the orbit's. An angle must return to its own value.",
)
_MOST_DRAWN = 6  # coordinates against time


class Guess(Struct, frozen=True):
    instance: Instance  # its `near` is the stated state
    anchors: dict[str, Array]  # the file's own parameters, from which a study follows the orbit


OrbitCase = Case[Guess, OrbitDetail]


def _instance(statement: Statement, values: Values) -> Instance:
    instance, period = nonlinear.read(statement, values), values[STATED_PERIOD.name]
    values.refuse(period <= 0, STATED_PERIOD.name, "must be above 0")
    return structs.replace(instance, parameters=instance.parameters | {STATED_PERIOD.name: period})


def read(statement: Statement, values: Values) -> Guess:
    instance, stated = _instance(statement, values), Values({**values.fields, **dict(statement.stated)}, values.size)
    return Guess(instance, {name: stated[name] for name in instance.parameters})


def assess(guess: Guess) -> Assessment[OrbitDetail]:
    return generic.judge(guess.instance, following.follow(guess.instance, guess.anchors), _NO_ORBIT)


def _period(statement: Statement) -> Quantity:
    return structs.replace(generic.PERIOD, unit="s" if statement.in_seconds else "")


def _readings(statement: Statement, guess: Guess, assessment: Assessment[OrbitDetail]) -> Readings:
    readings, arc = dict(generic.readings(assessment.detail)), assessment.detail.orbits.arc
    axes = np.eye(arc.start.shape[-1])[: len(statement.coordinates)]
    ranges = (sum(arc.greatest(partial(dot, b=sign * axis)) for sign in (1, -1)) for axis in axes)
    return {_period(statement): readings.pop(generic.PERIOD), **readings, AMPLITUDES: stack(*ranges) / 2}


def describe(statement: Statement, case: OrbitCase) -> Summary:
    guess, detail = case.parameters, case.assessment.detail
    time, own = generic.doubling_time(detail), guess.instance.parameters
    doubling = span(time) if statement.in_seconds else f"{figure(time)} units of time"
    is_anchor = all(np.isclose(value, own[name], DOUBLE_ROOT_TOLERANCE, 0) for name, value in guess.anchors.items())
    index = generic.STABILITY_INDEX if detail.in_family else FLOQUET_MODULI
    return Summary(
        summary=generic.sentence(
            "The orbit" if keeps_volume(detail.orbits) else "The limit cycle", case.assessment, doubling
        ),
        notes=generic.guess_notes(guess.instance, detail, is_anchor),
        featured=(_period(statement), index, AMPLITUDES),
        time_unit=1.0 if statement.in_seconds else None,
    )


def charts(statement: Statement, case: OrbitCase) -> list[Panel]:
    orbits, names = case.assessment.detail.orbits, [state.name for state in statement.system.states]
    if not orbits.exists:
        return []
    times, states = generic.drawn(orbits)
    portrait = [Curve(states[:, 0], states[:, 1]), Curve(states[:1, 0], states[:1, 1], "start", "hollow", 0)]
    history = [Curve(times, states[:, i], q.name) for i, q in enumerate(statement.coordinates[:_MOST_DRAWN])]
    return [
        Panel(title="The orbit", x_label=names[0], y_label=names[1], curves=portrait),
        Panel(title="One period", x_label="Time (s)" if statement.in_seconds else "Time", y_label="", curves=history),
        generic.multiplier_panel(orbits),
    ]


def motion(case: OrbitCase, damped: bool) -> Motion:
    orbits = case.assessment.detail.orbits
    return simulation.motion(case.parameters.instance, orbits.arc, orbits.scales)


def derive(statement: Statement, derivation: "Derivation", case: OrbitCase) -> None:
    from stabcalc.model.generic.derivation import state_equations  # loads sympy

    start = zip(statement.system.states, np.ravel(case.readings[generic.INITIAL_STATE]), strict=True)
    state_equations(derivation, case.parameters.instance)
    state = ", ".join(f"{x.name} = {figure(value, 7)}" for x, value in start)
    generic.derive(derivation, case.assessment, state, _period(statement).unit)


def analysis(statement: Statement) -> Analysis[Guess, OrbitDetail]:
    quantities = (_period(statement), *(each for each in generic.QUANTITIES if each != generic.PERIOD), AMPLITUDES)
    return Analysis(
        read=partial(read, statement),
        assess=assess,
        measures=(Measure(quantities, partial(_readings, statement)),),
        costly=lambda guess: True,
        chunk=64,
        catalogue=("period", *(f"initial_state.{i}" for i in range(len(statement.system.states)))),
        rate_unit="1/s" if statement.in_seconds else "",
        describe=partial(describe, statement),
        propose=lambda case: (),
        charts=partial(charts, statement),
        motion=motion,
        derive=partial(derive, statement),
    )
