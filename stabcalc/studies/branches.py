"""The `branches` study: every branch of equilibria along one key, with its stability and its bifurcations."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import branches as tracing
from stabcalc.dynamics import equilibria, stability
from stabcalc.dynamics.branches import SAME_POINT, Changes, Diagram, Space
from stabcalc.dynamics.instance import Instance
from stabcalc.engine import batches, checks, evaluate, following, steady, surveys
from stabcalc.engine.batches import Assessed
from stabcalc.engine.design import Design
from stabcalc.engine.results import number
from stabcalc.errors import InputError
from stabcalc.inputs.ranges import Range
from stabcalc.model import outcomes as codes
from stabcalc.model.generic.verdict import judge
from stabcalc.numerics import arclength, newton
from stabcalc.numerics.arrays import Array, norm, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING, TRUNCATION_TOLERANCE
from stabcalc.result import SCHEMA
from stabcalc.studies import bifurcations
from stabcalc.studies.critical import Stretch

_BESIDE = TRUNCATION_TOLERANCE  # the distance along a branch from a bifurcation, at which each side is assessed
_FIXED_COLUMNS = ("branch", "verdict", "margin", "growth_rate", "passed")


class BifurcationPoint(bifurcations.Bifurcation, frozen=True, kw_only=True):
    at: float
    equilibrium: list[float | None]
    branches: list[int]  # the indices of those that pass through it


class Branch(Struct, frozen=True):
    ranges: list[Stretch]  # in order along the branch, so the key falls in those beyond a fold
    closed: bool


class Branches(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    key: str
    coordinates: list[str]  # the names of the entries of each `equilibrium`
    points: list[BifurcationPoint]
    branches: list[Branch]
    notes: list[str]


class _Judged(Struct, frozen=True):
    """The stability of some equilibria, a row each."""

    outcome: Array
    margin: Array
    growth_rate: Array
    roots: Array  # padded with NaN
    error_bound: Array
    equilibrium: Array  # as a query reports it

    @property
    def growing(self) -> Array:
        """The number of growing modes, or NaN where there is no verdict."""
        return np.where(codes.has_margin(self.outcome), (self.roots.real > self.error_bound).sum(axis=-1), np.nan)


def _parts(design: Design, key: str, space: Space, u: Array) -> Iterator[Assessed]:
    """Assess these equilibria by the model itself if it can start from them, and otherwise by their System."""
    instance = space.instance(u)
    values, parameters = batches.read(design, {key: space.key(u)}, len(u), instance.near)
    if design.analysis.started_from:
        parts = batches.assess(design, values, parameters, {"equilibrium"})
        yield from (part for part in parts if isinstance(part, Assessed))
    elif len(rows := np.flatnonzero(~values.invalid)):
        instance = take(instance, rows)
        uncertainty = np.zeros_like(instance.near)
        uncertainty[:, : len(space.unit)] = ROUNDING * space.unit / 100
        assessment = judge(stability.of_equilibrium(instance, newton.Root(instance.near, uncertainty)))
        yield Assessed(rows, instance, checks.held_to_spectrum(assessment), {})


def _judged(design: Design, key: str, space: Space, u: Array) -> _Judged:
    parts, size = list(_parts(design, key, space, u)), len(u)
    readings = [value for part in parts for each, value in part.readings.items() if each.name == "equilibrium"]
    modes = max((part.assessment.eigenvalues.shape[-1] for part in parts), default=0)
    result = _Judged(
        np.full(size, codes.INVALID, dtype=np.int8),
        np.full(size, np.nan),
        np.full(size, np.nan),
        np.full((size, modes), complex(np.nan, np.nan)),
        np.zeros((size, modes)),
        np.full((size, np.shape(readings[0])[-1]), np.nan) if readings else space.unknowns(u),
    )
    for part in parts:
        rows, assessment, count = part.rows, part.assessment, part.assessment.eigenvalues.shape[-1]
        result.outcome[rows] = part.outcome
        decided = codes.has_margin(part.outcome)
        result.margin[rows] = np.where(decided, assessment.margin, np.nan)
        result.growth_rate[rows] = np.where(decided, checks.growth_rate(assessment), np.nan)
        result.roots[rows, :count], result.error_bound[rows, :count] = assessment.eigenvalues, assessment.error_bound
        for quantity, value in part.readings.items():
            if quantity.name == "equilibrium":
                result.equilibrium[rows] = value
    return result


class _Event(Struct, frozen=True):
    """A bifurcation on one curve."""

    curve: int
    interval: int
    u: Array
    kind: bifurcations.Bifurcation
    equilibrium: Array
    outcome: int
    turns: bool  # whether the key turns back there


def _spectral(design: Design, space: Space, u: Array, here: _Judged, sides: _Judged) -> bifurcations.Bifurcation:
    """Name a change in the number of growing modes at which the branch neither turns nor crosses another."""
    calm, unstable = (take(sides, int(i)) for i in np.argsort(sides.growing))
    root = unstable.roots[np.where(unstable.roots.real > unstable.error_bound, unstable.roots.real, np.inf).argmin()]
    root = complex(root.real, abs(root.imag))
    nearest = here.roots[np.nan_to_num(np.abs(here.roots - root), nan=np.inf).argmin()]
    if not abs(nearest.real) < root.real / 2:  # the spectrum jumps
        return bifurcations.Bifurcation()
    if root.imag <= root.real:
        return bifurcations.Bifurcation("branch")
    name, frequency = bifurcations.oscillatory(root, calm.roots, calm.error_bound), abs(float(nearest.imag))
    if name != "hopf":
        return bifurcations.Bifurcation(name, frequency if name else None)
    instance: Instance | None = space.instance(u[None])
    if instance and design.analysis.started_from:  # the model may add forces, such as a drag, to those that are traced
        start = tuple(instance.near[0].tolist())
        motion = steady.assessed_at(structs.replace(design, start=start), {design.varied[0]: float(space.key(u))})
        instance = motion.instance if motion else None
    coefficient = bifurcations.lyapunov_coefficient(instance, frequency) if instance else None
    return bifurcations.Bifurcation(name, frequency, coefficient)


def _events(design: Design, key: str, space: Space, diagram: Diagram, judged: Sequence[_Judged]) -> list[_Event]:
    """Return each curve's bifurcations once: its branch points, then its folds, and then the other changes."""
    curves, judge_at = diagram.curves, partial(_judged, design, key, space)
    folds = tracing.folds(space, curves)
    others = tracing.changes(space, curves, [each.growing for each in judged], lambda u, _: judge_at(u).growing)
    places: list[tuple[bifurcations.Name | None, Changes]] = []
    groups: dict[bifurcations.Name | None, Changes] = {"branch": diagram.crossings, "fold": folds, None: others}
    for name, group in groups.items():
        for place in (take(group, i) for i in range(len(group.u))):
            if not any(_coincide(place, other) for _, other in places) and space.inside(place.u):
                places.append((name, place))
    if not places:
        return []
    u, tangent = (np.array([getattr(place, name) for _, place in places]) for name in ("u", "tangent"))
    chord = np.vstack([u - _BESIDE * tangent, u + _BESIDE * tangent])
    beside = space.corrected(chord, np.vstack([tangent] * 2))
    around = judge_at(np.vstack([u, np.where((norm(beside - chord) < _BESIDE)[:, None], beside, chord)]))
    events = []
    for i, (name, place) in enumerate(places):
        here, sides = take(around, i), take(around, np.array([1, 2]) * len(u) + i)
        if name is None and not np.ptp(sides.growing) > 0:
            continue
        kind = bifurcations.Bifurcation(name) if name else _spectral(design, space, place.u, here, sides)
        outcome = codes.UNSTABLE if (sides.outcome == codes.UNSTABLE).all() else codes.MARGINAL
        equilibrium = sides.equilibrium.mean(axis=0) if name or np.isnan(here.equilibrium).any() else here.equilibrium
        equilibrium = np.where(np.abs(equilibrium) < 100 * MARGIN_TOLERANCE * space.unit.min(), 0.0, equilibrium)
        turns = any(_coincide(place, take(folds, j)) for j in range(len(folds.u)))
        events.append(_Event(int(place.curve), int(place.interval), place.u, kind, equilibrium, outcome, turns))
    return events


def _coincide(first: Changes, second: Changes) -> bool:
    return bool(first.curve == second.curve and norm(first.u - second.u) < SAME_POINT)


def _points(space: Space, events: Sequence[_Event]) -> list[BifurcationPoint]:
    """List each bifurcation once. Where branches meet, the one that does not turn there locates it best."""
    groups: list[list[_Event]] = []
    for event in sorted(events, key=lambda each: (each.kind.bifurcation != "branch", each.turns)):
        group = next(
            (each for each in groups if norm(each[0].u - event.u) < 10 * SAME_POINT and each[0].curve != event.curve),
            None,
        )
        if group is None or group[0].kind.bifurcation != "branch" or event.kind.bifurcation not in ("branch", "fold"):
            groups.append(group := [])
        group.append(event)
    width = abs(space.ends[1] - space.ends[0]) if space.ends[0] * space.ends[1] <= 0 else 0.0
    points = [
        BifurcationPoint(
            at=at if abs(at := float(space.key(first.u))) > MARGIN_TOLERANCE * width / 10 else 0.0,
            **structs.asdict(first.kind),
            equilibrium=[number(each) for each in first.equilibrium],
            branches=sorted({each.curve for each in (first, *rest)}),
        )
        for first, *rest in groups
    ]
    return sorted(points, key=lambda point: (float(f"{point.at:.9g}"), [each or 0.0 for each in point.equilibrium]))


def _rows(space: Space, u: Array, judged: _Judged, events: Sequence[_Event]) -> tuple[Array, ...]:
    """Return one curve's key, equilibrium, verdict, margin and growth rate, with a row at each bifurcation too."""
    order = np.append(np.arange(len(u)), [e.interval + 0.1 + norm(e.u - u[e.interval]) for e in events])
    zero = [0.0 if event.outcome == codes.MARGINAL else np.nan for event in events]
    columns = (
        np.append(space.key(u), [space.key(event.u) for event in events]),
        np.vstack([judged.equilibrium, *(event.equilibrium for event in events)]),
        np.append(judged.outcome, np.array([event.outcome for event in events], dtype=np.int8)),
        np.append(judged.margin, zero),
        np.append(judged.growth_rate, zero),
    )
    # A point that rounding cannot tell from a bifurcation, or from the point before it, adds nothing.
    kept = norm(np.diff(u, axis=0, prepend=np.inf)) > 0
    for event in events:
        kept &= norm(u - event.u) > SAME_POINT
    rows = np.flatnonzero(np.append(kept, np.ones(len(events), dtype=bool)))
    return take(columns, rows[np.argsort(order[rows], stable=True)])


def _ranges(key: Array, outcome: Array) -> list[Stretch]:
    """Divide a branch where its verdict changes or its key turns back."""
    between = np.where(outcome[:-1] == codes.MARGINAL, outcome[1:], outcome[:-1])
    steps = np.diff(key)
    falling = steps < -MARGIN_TOLERANCE * np.ptp(key)
    groups = (list(group) for _, group in groupby(range(len(steps)), lambda i: (between[i], falling[i])))
    return [Stretch(float(key[g[0]]), float(key[g[-1] + 1]), codes.OUTCOMES[between[g[0]]]) for g in groups]


def _names(space: Space, key: str, count: int) -> list[str]:
    names = [each.name for each in equilibria.balance(space.family(np.array([space.ends[:1]])))[0]]
    if count > len(names):
        names = ["x", "y", "z"] if count == 3 and set(names) <= {"x", "y", "z"} else []
    names = names[:count] or [f"equilibrium.{i}" for i in range(count)]
    return [f"equilibrium.{i}" if name in (key, *_FIXED_COLUMNS) else name for i, name in enumerate(names)]


def _space(design: Design, span: Range) -> Space:
    """Refuse a design that has no branches of equilibria, and scale one that has."""
    analysis, (low, high) = design.analysis, sorted((span.low, span.high))
    surveys.check_fixed_keys(design)
    keys = np.array([design.nominal(span.key), *np.linspace(low, high, 5)[[2, 0, 1, 3, 4]]])
    keys = keys[np.isfinite(keys)]
    valid = ~batches.read(design, {span.key: keys}, len(keys))[0].invalid
    if not valid.any():  # say why, as a query would
        evaluate.solve(design.at({span.key: low}))
    parameters = steady.parameters_at(design, [span.key], keys[valid][:1, None])
    instance = analysis.instance(parameters) if analysis.instance else None
    if instance is None or instance.system.period is not None:
        cause = "this model judges one steady motion, and has no search for others to trace"
        cause = "the motion is periodic, and branches traces only equilibria" if instance else cause
        raise InputError(cause, file=design.file, hint="`stabcalc critical` finds where its verdict changes.")
    if following.is_a_guess(span.key):
        raise InputError("is only a first guess, so no equilibrium depends on it", span.key, file=design.file)
    box, count = analysis.search_box(parameters) if analysis.search_box else None, len(equilibria.balance(instance)[0])
    bounds = [np.reshape(each, -1)[:count] for each in box] if box else np.full((2, count), np.nan)
    started = structs.replace(design, start=following.fixed_start(design, np.nan_to_num(instance.near[0])))
    return tracing.scaled(partial(steady.instance_at, started, [span.key]), (low, high), *bounds)


def _notes(space: Space, diagram: Diagram, span: Range) -> Iterator[str]:
    starts = diagram.starts
    if space.bounded.any():
        yield f"This is a search from {starts:,} starts in the box and the range, and it may miss a branch."
    else:
        yield "The file has no `search` box, so branches were sought only around its first guess."
    system = space.family(np.array([space.ends[:1]])).system
    if system.integrals and not system.mechanics:
        yield "On every branch, the integrals have the values that they have at `near`."
    if diagram.has_families:
        yield "Equilibria that are not isolated, such as a ring of them, were found and are left out."
    if inner := sorted(float(space.key(u)) for u in diagram.stalls if SAME_POINT < u[-1] < 1 - SAME_POINT):
        places = ", ".join(list(dict.fromkeys(map(span.setting, inner)))[:5])
        yield f"A branch could not be continued past {places}. The equations may be singular or have a kink there."
    if not diagram.finished:
        yield f"Only the first {len(diagram.curves)} branches were traced. Narrow the box to see the others."


@np.errstate(all="ignore")
def branches(design: Design, span: Range) -> tuple[Branches, dict[str, Array]]:
    """Return the answer, and the columns of its rows, which go along each branch in turn."""
    space = _space(design, span)
    grid = np.linspace(0, 1, 1001)
    own = np.interp([design.nominal(span.key)], space.key(grid[:, None]), grid, np.nan, np.nan)
    diagram = tracing.diagram(space, own[(own > 0) & (own < 1)])
    curves, notes = diagram.curves, list(_notes(space, diagram, span))
    if not curves and diagram.has_families:
        hint = "Remove the symmetry with `cyclic` or `integrals`, or use `stabcalc critical` to follow one of them."
        raise InputError("its equilibria are not isolated, so they form no branches", file=design.file, hint=hint)
    u = np.vstack([np.empty((0, len(space.unit) + 1)), *(curve.points for curve in curves)])
    everything, ends = _judged(design, span.key, space, u), np.cumsum([0, *(len(curve.points) for curve in curves)])
    judged = [take(everything, slice(*ends[i : i + 2])) for i in range(len(curves))]
    events = _events(design, span.key, space, diagram, judged)
    rows = [_rows(space, c.points, judged[i], [e for e in events if e.curve == i]) for i, c in enumerate(curves)]
    empty = _rows(space, u[:0], take(everything, slice(0)), [])
    key, equilibrium, outcome, margin, growth = (np.concatenate(column) for column in zip(empty, *rows, strict=True))
    names = _names(space, span.key, equilibrium.shape[-1])
    answer = Branches(
        key=span.key,
        coordinates=names,
        points=_points(space, events),
        branches=[Branch(_ranges(r[0], r[2]), c.ending == arclength.CLOSED) for r, c in zip(rows, curves, strict=True)],
        notes=notes,
    )
    columns = {"branch": np.repeat(np.arange(len(rows)), [len(each[0]) for each in rows]), span.key: key}
    columns |= dict(zip(names, equilibrium.T, strict=True))
    return answer, columns | {"verdict": outcome, "margin": margin, "growth_rate": growth}
