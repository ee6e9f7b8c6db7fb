"""The answer of `simulate`, for a person."""

from stabcalc.phrases import figure
from stabcalc.report.amounts import duration
from stabcalc.report.result_table import heading
from stabcalc.report.terminal import Parts, bullets, styled, table
from stabcalc.report.text_plots import log_curve
from stabcalc.result import Result
from stabcalc.studies.integrate import Trajectory
from stabcalc.studies.simulate import Simulation

_LEADS = {True: ("AGREES", "green"), False: ("DISAGREES", "red"), None: ("CANNOT TELL", "yellow")}


def _lead(run: Simulation, result: Result) -> Parts:
    word, style = _LEADS[run.agrees]
    claim = f"the verdict is {run.verdict}"
    if run.resonance:
        word, style = "GROWS AT A RESONANCE", "yellow"
    elif run.kick is None and run.duration is not None:
        word, style = "RELEASED", "default"
    elif run.damping:
        claim = "it should survive damping" if result.survives_damping else "damping should destabilise it"
    return [styled(word, f"bold {style}") + styled(f"  {claim}", "not bold default"), styled(run.summary)]


def _facts(run: Simulation, result: Result) -> Parts:
    facts, per_time = table(), " 1/s" if result.time_unit == 1 else ""
    figures = {
        "Kick": (run.kick, 3, ""),
        "Largest deviation": (run.max_deviation, 3, ""),
        f"Growth rate, {run.method.replace('watched', 'measured')}": (run.growth_rate, 5, per_time),
        "Growth rate, predicted": (run.predicted_growth_rate, 5, per_time),
        **{f"Drift of {name}": (drift, 2, "") for name, drift in run.invariants.items()},
    }
    if run.duration:
        facts.add_row("Duration", duration(run.duration, result.time_unit))
    if run.detumble_time is not None:
        facts.add_row("Time to detumble", duration(run.detumble_time, result.time_unit))
    for label, (value, digits, unit) in figures.items():
        if value is not None:
            facts.add_row(styled(label), figure(value, digits) + unit)
    return [facts] if facts.rows else []


def _deviation(path: Trajectory, time_unit: float | None) -> Parts:
    drawn = log_curve(path.deviation, "deviation", ("0", duration(path.duration, time_unit)), "time")
    return ["", *drawn] if drawn else []


def simulation_parts(run: Simulation, result: Result, path: Trajectory | None = None) -> Parts:
    """The report of a run. Given its `path`, the deviation is drawn too."""
    return [
        *_lead(run, result),
        "",
        heading(result.name, result.problem, result.model),
        *_facts(run, result),
        *(_deviation(path, result.time_unit) if path else []),
        *bullets(run.notes),
    ]
