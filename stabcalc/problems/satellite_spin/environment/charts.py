"""The attitude and the torques round the orbit, for `--plot`."""

import numpy as np

from stabcalc.dynamics import periodic
from stabcalc.dynamics.instance import evaluator
from stabcalc.model.charts import Curve, Panel
from stabcalc.numerics.arrays import Array, norm, take
from stabcalc.physics.attitude import ANOMALY, Situation
from stabcalc.problems.satellite_spin.environment import analysis, budget, equations
from stabcalc.problems.satellite_spin.environment.analysis import EnvironmentCase
from stabcalc.problems.satellite_spin.environment.equations import Form
from stabcalc.problems.satellite_spin.environment.motion import attitude_series
from stabcalc.problems.satellite_spin.environment.parameters import Environment, as_batch
from stabcalc.problems.satellite_spin.environment.summary import TITLES
from stabcalc.result import Verdict

_SAMPLES = 1440
_ANOMALY = 2 * np.pi * np.arange(_SAMPLES) / _SAMPLES


def _states(case: EnvironmentCase, form: Form, own: Environment) -> Array:
    """The motion round the orbit. A result keeps only its extremes, so it is found again."""
    if form.steady:
        return np.tile(case.assessment.detail.stability.state, (_SAMPLES, 1))
    seen: list[Array] = []
    form, instance, _ = analysis.homotopy(form, own)
    analysis.follow(form, instance, lambda rows, grid, values: seen.append(periodic.sampled(grid, values, _SAMPLES)[0]))
    return seen[-1]


def _eclipses(environment: Environment) -> list[tuple[float, float]]:
    start, end = (float(np.degrees(environment.numbers.get(f"eclipse_{edge}", 0.0))) for edge in ("start", "end"))
    start, end = start % 360, start % 360 + end - start
    return [(low, high) for low, high in ((start, min(end, 360)), (0, end - 360)) if high > low]


def _along_the_motion(form: Form, own: Environment, states: Array) -> dict[str, Array]:
    body = equations.body(form)
    torques = budget.torques_in(form, Situation(body.frame, body.w, body.eccentricity))
    function = evaluator((ANOMALY, *body.periodic.states), *map(tuple, torques.values()))
    return dict(
        zip(torques, function(np.column_stack([_ANOMALY, states]), take(equations.parameters(own), 0)), strict=True)
    )


def charts(case: EnvironmentCase) -> list[Panel]:
    environment, x = case.parameters, np.degrees(_ANOMALY)
    form, own = equations.in_own_axes(as_batch(analysis.judged_axes(environment, case.assessment.detail)))
    exists = case.assessment.outcome is not Verdict.NO_EQUILIBRIUM
    states, shaded = _states(case, form, own) if exists else None, _eclipses(environment)

    def panel(title: str, y_label: str, curves: list[Curve]) -> Panel:
        x_label = "Angle from periapsis [deg]" + (", with the eclipse shaded" if shaded else "")
        return Panel(title=title, x_label=x_label, y_label=y_label, curves=curves, shaded=shaded, x_range=(0, 360))

    def sizes(torques: dict[str, Array]) -> list[Curve]:
        shown = ((name, norm(torque)) for name, torque in torques.items() if torque.any())
        return [Curve(x, size, TITLES[name], "dashed" if name == budget.TOTAL else "solid") for name, size in shown]

    panels = []
    if states is not None:
        series = attitude_series(environment, form, states)
        curves = [
            Curve(x, np.degrees(each.values), each.title, "dashed" if "error" in each.name else "solid")
            for each in series
        ]
        panels.append(panel("Attitude round the orbit", "Angle [deg]", curves))
    if not form.follows_field:
        panels.append(
            panel("Torques in the nominal attitude", "Size [N m]", sizes(budget.torques(environment, _ANOMALY)[0]))
        )
    elif states is not None:
        panels.append(panel("Torques along the motion", "Size [N m]", sizes(_along_the_motion(form, own, states))))
    return [each for each in panels if each.curves]
