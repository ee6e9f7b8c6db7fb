"""`sweep`: the verdict, and any quantity, over a grid."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from msgspec import structs

from stabcalc.api import frames
from stabcalc.api.arguments import Amount, Overrides, Source, called, load, shown_in, text, varied_keys, warn, whole
from stabcalc.engine.spans import declaration
from stabcalc.errors import InputError, about
from stabcalc.inputs import ranges
from stabcalc.inputs.keys import Number
from stabcalc.inputs.ranges import Range
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import REPORTED_PRECISION
from stabcalc.studies.grid import Axis
from stabcalc.studies.sweep import Chunk, Tally, plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Steps = str | Iterable[Amount]


class SweepResult:
    """Each array has an axis for each key, in the order given. Numbers are SI, and NaN stands where there is none."""

    def __init__(self, tally: Tally) -> None:
        sweep, kept, counts = tally.sweep, tally.kept, tally.counts()
        self._tally = tally
        self.axes: dict[str, Array] = {axis.span.key: axis.values for axis in sweep.grid.axes}
        self.margin: Array = kept["margin"]
        self.growth_rate: Array = kept["growth_rate"]
        self.quantities: dict[str, Array] = {name: kept[name] for name in sweep.measured}
        self.passed: Array | None = kept.get("passed")  # where the file's requirement is met, if it has one
        self.keys, self.shape, self.points = counts.keys, sweep.grid.shape, counts.points
        self.counts, self.best = counts.counts, counts.best

    @cached_property
    def verdict(self) -> Array:
        """The verdict at each point as text, or `invalid` or `failed` where there is none."""
        names = np.array([name if name in self.counts else "" for name in codes.OUTCOMES])
        return np.asarray(names[self._tally.kept["verdict"]])

    @cached_property
    def stable(self) -> Array:
        """Whether the verdict at each point is `linearly-stable` or better."""
        return codes.is_stable(self._tally.kept["verdict"])

    def to_dataframe(self) -> frames.DataFrame:
        """Return a pandas DataFrame with a row for each point, as `sweep --output` writes them."""
        sweep, kept = self._tally.sweep, self._tally.kept
        names = ("verdict", "margin", "growth_rate", *self.quantities, *(["passed"] if sweep.requirement else []))
        rows = sweep.rows(Chunk(0, {name: kept[name].ravel() for name in names}))
        return frames.dataframe(frames.with_verdict_names(rows))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the first quantity, or else the verdict, on these axes or in a new figure."""
        from stabcalc.report.figures import maps

        return maps.plot(maps.Chart(self._tally), ax)

    def __repr__(self) -> str:
        return f"SweepResult(keys={self.keys}, shape={self.shape}, counts={self.counts})"

    def _repr_html_(self) -> str:
        from stabcalc.report import html, sweep_table

        return html.page(*sweep_table.grid_parts(self._tally.sweep), *sweep_table.count_parts(self._tally))


def _is_geometric(values: Array) -> bool:
    """Whether a log axis would space them evenly, and a linear one would not."""
    if len(values) < 3 or not (np.all(values > 0) or np.all(values < 0)):
        return False
    sizes = np.sort(np.abs(values))
    return bool(np.ptp(np.diff(np.log(sizes))) < REPORTED_PRECISION < np.ptp(np.diff(sizes)) / sizes[-1])


def _typed(key: str, steps: Steps) -> list[str]:
    try:
        return [text(each, key) for each in steps]
    except TypeError:
        raise InputError("needs a list or an array of values, or a range such as '1:500:200'") from None


def _axis(key: str, declared: Number, steps: Steps) -> Axis:
    if isinstance(steps, str):
        return Axis(ranges.axis(key, declared, steps))
    with about(key):
        plain = type(steps) is np.ndarray and steps.ndim == 1 and steps.dtype.kind in "iuf"
        typed = [] if plain else _typed(key, steps)
        values = np.array(steps if plain else [ranges.amount(each, declared) for each in typed], dtype=float)
        if not len(values) or not np.isfinite(values).all():
            raise InputError("needs at least one value, and each must be finite")
        unit = shown_in(typed, declared)
    return Axis(Range(key, values[0], values[-1], unit.name, unit.size, len(values), _is_geometric(values)), values)


def sweep(
    source: Source,
    vary: Mapping[str, Steps],
    quantities: Sequence[str] = (),
    *,
    jobs: int | None = None,
    problem: str | None = None,
    overrides: Overrides = None,
    phase: str | None = None,
) -> SweepResult:
    """Assess every combination of the values of one to three keys, with the named `quantities`.

    A key's values are an array, a list that may have units, or a range as `--vary` takes it. A long sweep uses
    `jobs` processes, and by default every core.
    """
    with called(source):
        design = load(source, problem, overrides, phase, varied_keys(vary, "vary"))
        axes = []
        for path, (key, steps) in zip(design.varied, vary.items(), strict=True):
            axis = _axis(path, declaration(design, path), steps)
            axes.append(Axis(structs.replace(axis.span, written=key), axis.listed))
        study = plan(design, axes, [quantities] if isinstance(quantities, str) else quantities)
        kept = {"verdict", "margin", "growth_rate", *study.measured}
        tally = Tally(study, kept | {"passed"} if study.requirement else kept)
        with closing(study.chunks(None if jobs is None else whole(jobs, "jobs", 1))) as chunks:
            for chunk in chunks:
                tally.add(chunk)
    warn(tally.warnings())
    return SweepResult(tally)
