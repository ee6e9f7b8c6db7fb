"""The `tolerance` study, which searches a box of designs for one that fails the requirement."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np
from msgspec import Struct, structs

from stabcalc import caveats
from stabcalc.caveats import Caveat, Code, Note
from stabcalc.engine import evaluate, surveys
from stabcalc.engine.boxes import MOST_KEYS
from stabcalc.engine.design import Design
from stabcalc.engine.results import number
from stabcalc.engine.surveys import Survey
from stabcalc.errors import InputError
from stabcalc.inputs.ranges import Range
from stabcalc.model import outcomes as codes
from stabcalc.numerics.arrays import Array, take
from stabcalc.result import SCHEMA, Level, Limit, Requirement
from stabcalc.studies import box_warnings, line

MOST_SAMPLES = 10_000_000
MOST_SOLVED_SAMPLES = 100_000
NOT_A_PROOF = "This is a search, not a proof: a small failing region can lie between the points that were tried."
FEW_EIGENVALUES = 8  # a design with more costs ten times as much a point, or more
WATCHED = "objective"  # its name in `worst_for`

# From worst to best. A point that says nothing about the design ranks after one that fails, and never passes.
_FAILS = 0
_FAILS_WITH_NO_MARGIN = 1
_UNSOLVED = 2
_IMPOSSIBLE = 3
_PASSES = 4


class _Effort(Struct, frozen=True):
    corners: int  # the most
    cloud: int  # random points
    line: line.Effort
    radii: int  # of a descent
    steps: int  # at each radius


_CHEAP = _Effort(4096, 4096, line.ROUGH, 19, 256)
_MANY_MODES = _Effort(256, 256, structs.replace(line.ROUGH, first=33), 12, 48)
_VERY_MANY_MODES = _Effort(256, 64, structs.replace(line.ROUGH, first=13, parts=4), 8, 16)
_COSTLY = _Effort(64, 64, line.ROUGH_AND_COSTLY, 5, 8)


class Point(Struct, frozen=True, kw_only=True):
    values: dict[str, float]
    verdict: str  # or invalid, or failed
    margin: float | None
    damping_margin: float | None
    quantities: dict[str, float | None]  # those that have limits
    shortfall: str | None
    unbounded: list[str] = []  # the quantities that are null because they are infinite


class Watched(Struct, frozen=True):
    """A figure that the requirement does not test, and whose least value over the box is wanted too."""

    merit: Callable[[Survey], Array]
    quantities: tuple[str, ...]  # that it needs


class Influence(Struct, frozen=True):
    """The range of the least margin, over the tested margin and the limits, as one key crosses its band alone."""

    key: str
    low: float
    high: float
    least_margin: float | None
    swing: float | None


class Spread(Limit, frozen=True, kw_only=True):
    """The range that a quantity with a limit takes over the box."""

    name: str
    least: float | None
    most: float | None
    holds: bool


class MonteCarlo(Struct, frozen=True):
    samples: int
    seed: int
    passed: int
    share: float


class Tolerance(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    passed: bool
    requirement: Requirement
    worst: Point
    # The point that is worst for each of `verdict`, `margin`, `damping_margin` and `limits.NAME`.
    worst_for: dict[str, Point]
    nominal: Point
    limits: list[Spread]
    sensitivity: list[Influence]  # the key that matters most first
    points: int
    monte_carlo: MonteCarlo | None
    nominal_is_the_files: bool  # false where a band leaves out the file's value, and its middle stands in
    notes: list[str]
    warnings: list[Caveat]  # those of the notes that put the outcome in doubt
    phase: str | None = None
    # For a file with phases, each one's own answer. The other fields then repeat that of the worst phase.
    phases: "list[Tolerance]" = []


class _Extremes:
    """The least and the greatest that each named figure has been, and where."""

    def __init__(self) -> None:
        self.least: dict[str, tuple[float, Array]] = {}
        self.most: dict[str, tuple[float, Array]] = {}

    def add(self, points: Array, figures: dict[str, Array]) -> None:
        for name, values in figures.items():
            if not np.isnan(values).all():
                low, high = np.nanargmin(values), np.nanargmax(values)
                if name not in self.least or values[low] < self.least[name][0]:
                    self.least[name] = values[low], points[low]
                if name not in self.most or values[high] > self.most[name][0]:
                    self.most[name] = values[high], points[high]


class _Search:
    """Every point is assessed through `evaluate`, so that each one counts and the worst is never lost."""

    def __init__(
        self, design: Design, bands: Sequence[Range], requirement: Requirement, watched: Watched | None
    ) -> None:
        self.design, self.requirement, self.costly = design, requirement, surveys.check_fixed_keys(design)
        self.follower, self.watched = surveys.follower_for(design, bands) if bands else None, watched
        self.measured = list(dict.fromkeys([*requirement.limits, *(watched.quantities if watched else ())]))
        self.keys = [band.key for band in bands]
        self.low, self.high = np.sort(np.reshape([[band.low, band.high] for band in bands], (-1, 2)), axis=1).T
        middle = dict(zip(self.keys, (self.low + self.high) / 2, strict=True))
        # A file's own tolerances are searched for every phase and in every round of `optimise`, so they get less.
        repeated = "tolerances" in design.fields.deferred
        size = surveys.spectrum_size(design, middle) if bands and repeated and not self.costly else 0
        by_size = _VERY_MANY_MODES if size > 3 * FEW_EIGENVALUES else _MANY_MODES if size > FEW_EIGENVALUES else _CHEAP
        self.effort = _COSTLY if self.costly else by_size
        self.tally = np.zeros(_PASSES + 1, dtype=int)
        self.worst: tuple[tuple[int, bool, float], Point] | None = None
        self.worst_for: dict[str, tuple[tuple[float, ...], Point]] = {}
        self.margins, self.quantities, self.traces, self.windings = (_Extremes() for _ in range(4))
        self.broken: set[str] = set()  # the clauses that some point with a verdict fails
        self.lines: list[line.Samples] = []

    def clause_margins(self, survey: Survey) -> dict[str, Array]:
        """Return each point's margin on each clause of the requirement."""
        requirement = self.requirement
        margins = {name: np.asarray(limit.room(survey.quantities[name])) for name, limit in requirement.limits.items()}
        if requirement.level is not Level.NONE or requirement.min_margin is not None or not margins:
            margins[""] = np.asarray(requirement.tested(survey.standing()))
        return margins

    def least_margin(self, survey: Survey) -> Array:
        return np.asarray(np.fmin.reduce(list(self.clause_margins(survey).values())))

    def point(self, values: Array, survey: Survey, row: int) -> Point:
        one, verdict = take(survey, row), codes.OUTCOMES[survey.outcome[row]]
        return Point(
            values=dict(zip(self.keys, values.tolist(), strict=True)),
            verdict=verdict,
            margin=number(one.margin),
            damping_margin=number(one.damping_margin),
            quantities={name: number(value) for name, value in one.quantities.items()},
            shortfall=self.requirement.complaint(verdict, one.standing()),
            unbounded=[name for name, value in one.quantities.items() if value == np.inf],
        )

    def evaluate(self, points: Array, traced: bool = True) -> Survey:
        if columns := dict(zip(self.keys, points.T, strict=True)):
            survey = surveys.survey(self.design, columns, traced, self.measured, self.follower)
        else:
            survey = surveys.survey_each([self.design], self.measured)
        clauses, least = self.requirement.clauses(survey.standing()), self.least_margin(survey)
        passes = np.all(np.array(list(clauses.values())), axis=0)
        cases = [passes, survey.outcome == codes.INVALID, survey.outcome == codes.FAILED, np.isnan(least)]
        rank = np.select(cases, [_PASSES, _IMPOSSIBLE, _UNSOLVED, _FAILS_WITH_NO_MARGIN], _FAILS)
        self.tally += np.bincount(rank, minlength=len(self.tally))
        self.broken |= {
            name for name, met in clauses.items() if np.any(codes.is_verdict(survey.outcome) & ~np.asarray(met))
        }
        least = np.nan_to_num(least, nan=np.inf)
        # A point whose verdict falls short is worse than any that only breaks a limit, however far.
        level = np.asarray(clauses["level"])
        row = int(np.lexsort((least, level, rank))[0])
        if self.worst is None or (rank[row], level[row], least[row]) < self.worst[0]:
            self.worst = (rank[row], level[row], least[row]), self.point(points[row], survey, row)
        watched = {WATCHED: self.watched.merit(survey)} if self.watched else {}
        self.margins.add(points, self.clause_margins(survey) | watched)
        self._keep_the_worst(points, survey, watched)
        self.quantities.add(points, survey.quantities)
        self.traces.add(points, {name: trace for name, trace in survey.traces.items() if not name.endswith(" excess")})
        self.windings.add(points, {str(i): winding for i, winding in survey.windings.items()})
        return survey

    def _keep_the_worst(self, points: Array, survey: Survey, watched: dict[str, Array]) -> None:
        """Keep the worst point for each figure, among those with a verdict. To have no value is worst of all."""
        rows = np.flatnonzero(codes.is_verdict(survey.outcome))
        limited = {
            f"limits.{name}": each.room(survey.quantities[name]) for name, each in self.requirement.limits.items()
        }
        figures = {"margin": survey.margin, "damping_margin": survey.damping_margin, **limited, **watched}
        orders = {name: np.asarray(values)[None] for name, values in figures.items()}
        orders["verdict"] = np.stack([np.asarray(survey.standing().strength), survey.margin])
        for name, order in orders.items() if len(rows) else ():
            order = np.where(np.isnan(order), -np.inf, order)
            row = int(rows[np.lexsort(order[::-1, rows])[0]])
            if name not in self.worst_for or tuple(order[:, row]) < self.worst_for[name][0]:
                self.worst_for[name] = tuple(order[:, row]), self.point(points[row], survey, row)

    def at(self, fractions: Array) -> Array:
        return np.asarray(np.where(fractions == 1, self.high, self.low + fractions * (self.high - self.low)))

    def along(self, through: Array, index: int) -> Array:
        """Return the least margins along one key through a point, sampled so as to find any narrow band."""
        varied = np.arange(len(through)) == index
        effort = self.effort.line
        ends = self.low[index], self.high[index]
        self.lines.append(line.sample(lambda x: self.evaluate(np.where(varied, x[:, None], through)), *ends, effort))
        return self.least_margin(self.lines[-1].survey)

    def across(self) -> None:
        """Join points that lie on either side of a resonance or of a margin's zero, as lines along keys may not."""
        traces, windings = self.traces, self.windings
        pairs = [(low, traces.most[name]) for name, low in traces.least.items() if low[0] < 0 < traces.most[name][0]]
        pairs += [
            (low, windings.most[i]) for i, low in windings.least.items() if np.ceil(low[0]) <= windings.most[i][0]
        ]
        for start, end in {(tuple(low[1]), tuple(high[1])) for low, high in pairs}:
            if not self.tally[_FAILS]:
                self._between(np.array(start), np.array(end))

    def _between(self, start: Array, end: Array) -> None:
        def evaluate(share: Array) -> Survey:
            return self.evaluate(np.clip(start + (share[:, None] - 1) * (end - start), self.low, self.high))

        # From 1 to 2, for a line that reaches zero is sampled geometrically towards it.
        self.lines.append(line.sample(evaluate, 1, 2, self.effort.line))

    def descend(self, clause: str, generator: np.random.Generator) -> None:
        """Minimise the margin on one clause of the requirement, by random search with a shrinking radius."""
        start = self.margins.least[clause][1]
        at_a_corner = bool(((start == self.low) | (start == self.high)).all())
        for step, radius in enumerate(0.4 ** np.arange(1, self.effort.radii + 1)):
            # A corner that holds against the wider steps needs only a few of the narrower ones to confirm it.
            if at_a_corner and step > 2 and step % 5 and self.margins.least[clause][1] is start:
                continue
            steps = generator.uniform(-radius, radius, (self.effort.steps, len(self.keys)))
            centre = self.margins.least[clause][1]
            self.evaluate(np.clip(centre + steps * (self.high - self.low), self.low, self.high), traced=False)


def _influence(key: str, low: float, high: float, margins: Array) -> Influence:
    least, most = np.fmin.reduce(margins), np.fmax.reduce(margins)
    return Influence(key, float(low), float(high), number(least), number(most - least))


def _explore(search: _Search, centre: Array) -> list[Influence]:
    """Try the corners, random points, lines through the nominal and worst designs, diagonals, and a descent."""
    count, generator, cloud = len(search.keys), np.random.default_rng(0), search.effort.cloud
    most = search.effort.corners
    corners = (
        np.array(list(product((0, 1), repeat=count))) if 2**count <= most else generator.integers(0, 2, (most, count))
    )
    search.evaluate(search.at(corners))
    search.evaluate(search.at(generator.random((cloud, count))))
    sides = zip(search.keys, search.low, search.high, strict=True)
    sensitivity = [_influence(*side, search.along(centre, i)) for i, side in enumerate(sides)]
    if count > 1:
        search.across()
    searched = {(i, *np.delete(centre, i)) for i in range(count)}  # each line, by its key and where it crosses
    for clause in list(search.margins.least):
        for i in range(count):
            through = search.margins.least[clause][1]
            if (place := (i, *np.delete(through, i))) not in searched:
                searched.add(place)
                search.along(through, i)
        search.descend(clause, generator)
    return sorted(sensitivity, key=lambda influence: -(influence.swing or 0))


def _monte_carlo(search: _Search, samples: int, seed: int) -> MonteCarlo:
    draws, before = np.random.default_rng(seed), search.tally[_PASSES]
    for size in np.diff([*range(0, samples, 1 << 16), samples]):
        search.evaluate(search.at(draws.random((size, len(search.keys)))), traced=False)
    passed = int(search.tally[_PASSES] - before)
    return MonteCarlo(samples, seed, passed, passed / samples)


def _spread(search: _Search, name: str, limit: Limit) -> Spread:
    least, most = (number(side.get(name, [np.nan])[0]) for side in (search.quantities.least, search.quantities.most))
    return Spread(
        **structs.asdict(limit), name=name, least=least, most=most, holds=f"limits.{name}" not in search.broken
    )


def _notes(search: _Search) -> Iterator[Note]:
    if search.keys:
        yield NOT_A_PROOF
    if search.follower and search.worst:
        yield from search.follower.notes(search.worst[1].verdict == codes.OUTCOMES[codes.NO_EQUILIBRIUM])
    if search.tally[_IMPOSSIBLE]:
        yield "Part of the box holds values that no body can have. Those points do not pass: narrow the bands."
    if search.tally[_UNSOLVED]:
        yield f"{search.tally[_UNSOLVED]:,} points could not be solved, and do not count as passed."
    if any(each.thin for each in search.lines):
        yield f"The box crosses resonances at which no band was found. {line.TOO_THIN}"
    if any(each.skipped for each in search.lines):
        text = "The box crosses too many resonances to search them all, so those of highest order were left out."
        yield Caveat(Code.NOT_CONVERGED, text)
    if not all(each.finished for each in search.lines):
        text = "A line through the box ran out of steps, so a narrow band on it may have been missed."
        yield Caveat(Code.NOT_CONVERGED, text)


@np.errstate(all="ignore")
def tolerance(
    design: Design,
    bands: Sequence[Range],
    requirement: Requirement,
    samples: int = 0,
    seed: int = 0,
    watched: Watched | None = None,
) -> Tolerance:
    """Search the box. With no bands it holds the nominal design alone."""
    search = _Search(design, bands, requirement, watched)
    if len(bands) > MOST_KEYS:
        raise InputError(f"a tolerance box has at most {MOST_KEYS} keys", "--vary")
    if samples > (most := MOST_SOLVED_SAMPLES if search.costly else MOST_SAMPLES):
        raise InputError(f"is past the limit of {most:,} for this model", "--samples")
    stated = np.array([design.nominal(key) for key in search.keys])
    centre = np.where((stated >= search.low) & (stated <= search.high), stated, (search.low + search.high) / 2)
    survey = search.evaluate(centre[None])
    if not codes.is_verdict(survey.outcome).all():  # a bad nominal design is bad input: say why, as a query would
        evaluate.solve(design.at(dict(zip(search.keys, centre.tolist(), strict=True))))
    sensitivity = _explore(search, centre) if bands else []
    monte_carlo = _monte_carlo(search, samples, seed) if samples and bands else None
    assert search.worst is not None
    worst = np.array(list(search.worst[1].values.values()))
    notes = [*_notes(search), *box_warnings.gather(design, bands, centre, worst, search.follower, costly=search.costly)]
    warnings = caveats.warnings(notes, design.accepted)
    return Tolerance(
        passed=not search.tally[:_PASSES].any() and not requirement.objection(warnings),
        requirement=requirement,
        worst=search.worst[1],
        worst_for={name: point for name, (_, point) in search.worst_for.items()},
        phase=design.phase.name if design.phase else None,
        nominal=search.point(centre, survey, 0),
        limits=[_spread(search, name, limit) for name, limit in requirement.limits.items()],
        sensitivity=sensitivity,
        points=int(search.tally.sum()),
        monte_carlo=monte_carlo,
        nominal_is_the_files=bool((centre == stated).all()),
        notes=caveats.texts(notes),
        warnings=warnings,
    )
