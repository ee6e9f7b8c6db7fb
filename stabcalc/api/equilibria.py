"""`branches` and `linearise`: the equilibria of a system, and its linear equations at one of them."""

from typing import TYPE_CHECKING

from msgspec import Struct, structs

from stabcalc.api import frames
from stabcalc.api.arguments import Amount, Overrides, Source, called, load, span_of
from stabcalc.engine import evaluate
from stabcalc.errors import about
from stabcalc.inputs.ranges import Range
from stabcalc.inputs.spelling import choose
from stabcalc.model.state_space import StateSpace
from stabcalc.numerics.arrays import Array
from stabcalc.result import Verdict
from stabcalc.studies import branches as along_a_key
from stabcalc.studies import linearise as linear

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Display(Struct, frozen=True):
    columns: dict[str, Array]  # with the verdicts as codes
    heading: tuple[str | None, str, str]  # the design's name, problem and model
    rate_unit: str


class BranchesResult(along_a_key.Branches, frozen=True, kw_only=True):
    """The fields of `branches --json`, the range that was searched, and the columns of its rows."""

    span: Range
    _display: _Display

    @property
    def columns(self) -> dict[str, Array]:
        return frames.with_verdict_names(self._display.columns)

    def to_dataframe(self) -> frames.DataFrame:
        """Return the rows as a pandas DataFrame. They go along each branch in turn."""
        return frames.dataframe(self.columns)

    def plot(self, ax: "Axes | None" = None, coordinate: str | None = None) -> "Axes":
        """Draw the bifurcation diagram of one coordinate on these axes, or of the first few in a new figure."""
        from stabcalc.report.figures import branches, canvas

        if coordinate is not None and coordinate not in self.coordinates:
            with about("coordinate"):
                coordinate = choose(coordinate, self.coordinates, "coordinates")
        diagram = branches.Diagram(self, self._display.columns, self.span, canvas.title(*self._display.heading))
        return branches.plot(diagram, ax, coordinate)

    def __repr__(self) -> str:
        return f"BranchesResult(key={self.key!r}, branches={len(self.branches)}, points={self.points})"

    def _repr_html_(self) -> str:
        from stabcalc.report import branch_table, html

        return html.page(*branch_table.branches_parts(self, self.span, self._display.rate_unit))


def branches(
    source: Source,
    key: str,
    low: Amount,
    high: Amount,
    *,
    problem: str | None = None,
    overrides: Overrides = None,
    phase: str | None = None,
) -> BranchesResult:
    """Trace every branch of equilibria in the file's `search` box as `key` goes from `low` to `high`, in SI."""
    with called(source):
        design = load(source, problem, overrides, phase, [key])
        span = structs.replace(span_of(design, design.varied[0], low, high), written=key)
        answer, columns = along_a_key.branches(design, span)
    display = _Display(columns, (design.name, design.problem, design.model), design.analysis.rate_unit)
    return BranchesResult(**structs.asdict(answer), span=span, _display=display)


class LinearisedResult(StateSpace, frozen=True, kw_only=True):
    """The fields of `linearise --json`, with each matrix as an array."""

    verdict: Verdict
    time_unit: float | None


def linearise(
    source: Source, *, problem: str | None = None, overrides: Overrides = None, phase: str | None = None
) -> LinearisedResult:
    """Return the state matrix `A` of the steady motion and the names of its `states`, with a plant's B, C and D."""
    with called(source):
        solved = evaluate.solve(load(source, problem, overrides, phase))
        model = linear.linearise(solved)
    result = LinearisedResult(**structs.asdict(model), verdict=solved.result.verdict, time_unit=solved.result.time_unit)
    return structs.replace(result, states=list(model.states), **linear.matrices(model))


linearize = linearise
