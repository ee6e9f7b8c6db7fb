"""`simulate`: the full nonlinear motion."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from msgspec import structs

from stabcalc.api import frames
from stabcalc.api.arguments import Amount, Overrides, Source, called, load, text
from stabcalc.api.results import Result
from stabcalc.dynamics.motion import Motion
from stabcalc.engine import evaluate
from stabcalc.errors import InputError, about
from stabcalc.inputs import numbers, units
from stabcalc.inputs.spelling import choose
from stabcalc.numerics.arrays import Array
from stabcalc.studies import simulate as study
from stabcalc.studies.integrate import Trajectory

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class SimulationResult(study.Simulation, frozen=True, kw_only=True):
    """The fields of `simulate --json`, and the columns of its rows. There are none where there is no steady motion."""

    columns: dict[str, Array]
    result: Result  # of the design that was run
    _path: Trajectory | None

    @property
    def time(self) -> Array:
        return self.columns.get("time", np.empty(0))

    def to_dataframe(self) -> frames.DataFrame:
        """Return the columns as a pandas DataFrame."""
        return frames.dataframe(self.columns)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the disturbance on these axes, or the whole motion in a new figure."""
        if self._path is None:
            raise InputError("has no steady motion, so there is no trajectory to draw", "the design")
        from stabcalc.report.figures import runs

        return runs.plot(runs.Portrait(self, self.result, self._path), ax)

    def __repr__(self) -> str:
        return f"SimulationResult(agrees={self.agrees}, summary={self.summary!r}, columns={list(self.columns)})"

    def _repr_html_(self) -> str:
        from stabcalc.report import html, simulation_table

        return html.page(*simulation_table.simulation_parts(self, self.result))


State = Mapping[str, Amount] | Iterable[Amount]


def _start(state: State, motion: Motion) -> Array:
    """Read a state by its variables' names, or whole. A variable that is left out keeps its steady value."""
    start = motion.steady.astype(float)
    names = [name for name in motion.columns if not name.startswith("undisturbed_")]
    with about("state"):
        if not isinstance(state, Mapping):
            values = list(state) if isinstance(state, Iterable) and not isinstance(state, str) else []
            if len(values) != len(names):
                raise InputError(f"needs {len(names)} values, or a mapping", hint=f"They are {', '.join(names)}.")
            state = dict(zip(names, values, strict=True))
        for written, value in state.items():
            name = str(written).replace("'", "_rate")
            name = name if name in names else choose(name, names, "variables")
            start[motion.columns.index(name)] = numbers.read(text(value, "state"), units.ANY)
    return start


def simulate(
    source: Source,
    *,
    kick: Amount = None,
    duration: Amount = None,
    damping: bool = False,
    release: bool = False,
    state: State | None = None,
    problem: str | None = None,
    overrides: Overrides = None,
    phase: str | None = None,
) -> SimulationResult:
    """Disturb the motion, integrate the full equations, and compare with the verdict.

    The `kick` and the `duration` suit the design unless they are given. `damping` adds an internal damper, and
    `release` starts from the file's own. `state` starts from any state: a value for each of the run's state
    columns, or a mapping from some of their names.
    """
    with called(source):
        if state is not None and (release or kick is not None):
            raise InputError("gives the start of the run, so it cannot go with `kick` or `release`", "state")
        start = None if state is None else partial(_start, state)
        size = None if kick is None else study.read_kick(text(kick, "kick"))
        solved = evaluate.solve(load(source, problem, overrides, phase))
        span = None if duration is None else study.read_duration(text(duration, "duration"), solved.result.time_unit)
        simulation, path = study.simulate(solved, size, span, damping, release=release, start=start)
    columns = path.columns() if path else {}
    return SimulationResult(**structs.asdict(simulation), columns=columns, result=Result.of(solved.result), _path=path)
