"""The `optimise` study: the best design that meets the file's requirement in every phase, within its tolerances.

The search only proposes. The design that is reported is read again from its `--set` options and gated as `check`
would gate it, and every figure in the answer comes from that gate.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from msgspec import Struct, structs

from stabcalc import caveats
from stabcalc.caveats import Caveat, Code, Note
from stabcalc.engine import design as designs
from stabcalc.engine import evaluate, spans
from stabcalc.engine.boxes import Box, Request
from stabcalc.engine.design import Design
from stabcalc.engine.results import number
from stabcalc.errors import FROM_OPTION, InputError, StabcalcError, about
from stabcalc.inputs import keys as k
from stabcalc.inputs import overrides, phases, units
from stabcalc.inputs.ranges import Range
from stabcalc.inputs.tree import Document
from stabcalc.phrases import figure
from stabcalc.result import SCHEMA, LimitCheck, Reading, Verdict
from stabcalc.studies import gate
from stabcalc.studies.gate import Demands, Gate
from stabcalc.studies.robust import MARGINS, Goal, PhaseScores
from stabcalc.studies.tolerance import WATCHED
from stabcalc.studies.tuning import Key, Progress, Search

MOST_KEYS = 8
NOT_A_PROOF = "This is a search, not a proof: a better design may lie in a region too small for it to find."
_ROUNDS = 5  # the most times that the search resumes after the gate has found a worse point than it knew of
_ACTIVE = 1e-3  # a clause with less margin than this is what holds the design back


class InPhase(Struct, frozen=True, kw_only=True):
    """The design in one phase. All but `nominal_objective` are the worst within the tolerances."""

    phase: str | None
    verdict: Verdict
    margin: float | None
    objective: float | None
    nominal_objective: float | None
    limits: list[LimitCheck]
    shortfall: str | None


class Candidate(Struct, frozen=True, kw_only=True):
    values: dict[str, float]  # SI, under the keys as they were written
    options: list[str]  # the same, as `--set` takes them
    on_bounds: dict[str, Literal["low", "high"]]
    verdict: Verdict  # the weakest over the phases and the tolerances
    margin: float | None  # the least
    quantities: dict[str, Reading]  # where the objective is at its worst
    unbounded: list[str]  # those that are null because they are infinite
    phases: list[InPhase]


class Optimum(Struct, frozen=True, kw_only=True):
    schema: int = SCHEMA
    passed: bool
    sense: Literal["minimise", "maximise"]
    quantity: str
    unit: str
    objective: float | None  # its value for the best design, at its worst over the phases and the tolerances
    objective_before: float | None  # the same for the file's own design
    best: Candidate | None  # null if no design was found that meets the requirement
    closest: Candidate | None  # in that case, the one that comes nearest
    points: int
    notes: list[str]
    warnings: list[Caveat]


class Optimised(Struct, frozen=True):
    """The answer, with what a table needs to show it."""

    optimum: Optimum
    keys: list[Key]
    gates: list[Gate]


def _opened(request: Request, written: str) -> Design:
    """Read the design with this key varied, as the file is written or else in the first phase that can be read so."""
    head, _, rest = written.partition(".")
    wanted: list[str | None] = [request.phase]
    if k.spelling(head) == "phases":
        name, _, written = rest.partition(".")
        wanted = [name]
    elif request.phase is None:
        wanted += phases.listed(designs.amended(request.document, request.problem, request.changes)[1].root)
    errors = []
    for phase in wanted:
        try:
            return designs.load(request.document, request.problem, request.changes, [written], phase)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _keys(request: Request, vary: Sequence[tuple[str, spans.Reader]]) -> list[Key]:
    if not 1 <= len(vary) <= MOST_KEYS:
        raise InputError(f"optimise varies at least 1 and at most {MOST_KEYS} keys", "--vary")
    keys, taken = [], set[tuple[str, str]]()
    for written, read in vary:
        design = _opened(request, written)
        [key] = design.varied
        span = read(design, key)
        scope = written.split(".")[1] if k.spelling(written.partition(".")[0]) == "phases" else ""
        if (fields := {(scope, path) for path in spans.fields_of(design, key)}) & taken:
            raise InputError("is varied twice", written, FROM_OPTION)
        taken |= fields
        low, high = sorted((span.low, span.high))
        bare = span.factor == 1 and spans.declaration(design, key).unit != units.ANY
        span = structs.replace(span, low=low, high=high, written=written)
        keys.append(Key(span, design.nominal(key), "" if bare else span.unit))
    return keys


def _goal(request: Request, box: Box, keys: Sequence[Key], name: str, maximise: bool) -> Goal:
    """A varied key as it is written comes first, then a margin or a quantity, and then another spelling of a key."""

    def key_goal(place: int) -> Goal:
        design = _opened(request, keys[place].span.name)
        unit = design.fields.si_unit(design.path(design.varied[0]))
        return Goal(name=keys[place].span.name, maximise=maximise, unit=unit, key=place)

    def fields(written: str) -> list[str]:
        design = _opened(request, written)
        return spans.fields_of(design, design.varied[0])

    names = [key.span.name for key in keys]
    if name in names:
        return key_goal(names.index(name))
    if k.spelling(name[:100]) in MARGINS:
        return Goal(name=k.spelling(name), maximise=maximise)
    with about("--maximise" if maximise else "--minimise"):
        try:
            quantity = box.design.scalar(name)
        except InputError as unknown:
            try:
                wanted, varied = fields(name), list(map(fields, names))
            except InputError:
                unknown.hint += " It may also be margin, damping_margin, or one of the varied keys."
                raise unknown from None
            if wanted not in varied:
                raise InputError(f"{name} is a key that is not varied", hint=f"Add --vary {name}=LO:HI.") from None
            return key_goal(varied.index(wanted))
    return Goal(name=quantity.name, maximise=maximise, unit=quantity.unit)


def _with_entries(box: Box, keys: Sequence[Key], markers: Sequence[float]) -> Box:
    """Make a field of each varied entry of a matrix, which is otherwise a part of its matrix."""
    design, named = box.design, [band.name for band in box.bands]
    for key, marker in zip(keys, markers, strict=True):
        if marker not in design.fields.values.values():
            try:
                opened = designs.read(Document(design.file, design.root), design.problem, None, [*named, key.span.name])
            except InputError:
                continue  # this phase has removed the key
            if marker in opened.fields.values.values():
                design = structs.replace(design, fields=opened.fields, structure=opened.structure)
                named.append(key.span.name)
    return structs.replace(box, design=design)


def _tuned(box: Box, keys: Sequence[Key], markers: Sequence[float]) -> dict[str, tuple[int, Range, float]]:
    """Find the fields that each key sets in one phase: those that still hold its marker after the phase's changes."""
    fields = box.design.fields
    places = {path: markers.index(value) for path in fields.numbers if (value := fields.number(path)) in markers}
    for band in box.bands:
        if not band.about and places.keys() & set(spans.fields_of(box.design, band.key)):
            cause = "is optimised, so its tolerance must be a band about its value, and not LO:HI"
            raise InputError(cause, band.name, fields.line("tolerances"), "Write it like +-5%.", box.design.file)
    return {path: (place, keys[place].span, keys[place].own) for path, place in places.items()}


def _clear_of_zero(key: Key, place: int, scorers: Sequence[PhaseScores]) -> Key:
    """Move an end of the range off zero, if the key has a band in percent, which would have no width there."""
    shared = (zip(each.box.bands, each.moved, strict=True) for each in scorers)
    paths = {path for pairs in shared for band, fields in pairs if band.about == "share" for path in fields}
    if not any(each.tuned.get(path) == place for each in scorers for path in paths):
        return key
    least = 10.0 ** math.floor(math.log10((key.span.high - key.span.low) / key.span.factor) - 6) * key.span.factor
    return structs.replace(key, span=structs.replace(key.span, low=key.span.low or least, high=key.span.high or -least))


def _gates(request: Request, demands: Demands, goal: Goal) -> list[Gate]:
    return [gate.judge(box, evaluate.solve(box.nominal), demands, goal.watched) for box in request.every_box()]


def _worst_objective(each: Gate, goal: Goal) -> float:
    point = each.search.worst_for[WATCHED]
    value = getattr(point, goal.name) if goal.name in MARGINS else gate.reading(point, goal.name)
    return math.nan if value is None else value


def _nominal_objective(each: Gate, goal: Goal) -> float:
    standing = each.nominal.result.standing()
    return float(getattr(standing, goal.name) if goal.name in MARGINS else standing.quantities[goal.name])


def _deciding(gates: Sequence[Gate], goal: Goal) -> Gate:
    """Return the phase in which the objective is worst, or for a key, the phase with the least margin."""
    if goal.key is not None:
        return min(gates, key=lambda each: gate.tightest(each.search))
    return max(gates, key=lambda each: float(goal.cost(np.array(_worst_objective(each, goal)))))


def _objective(gates: Sequence[Gate], goal: Goal, values: Sequence[float]) -> float:
    return _worst_objective(_deciding(gates, goal), goal) if goal.key is None else values[goal.key]


def _in_phase(each: Gate, goal: Goal, values: Sequence[float]) -> InPhase:
    worst = each.search.worst_for
    return InPhase(
        phase=each.box.phase,
        verdict=Verdict(worst["verdict"].verdict),
        margin=worst["margin"].margin,
        objective=number(_objective([each], goal, values)),
        nominal_objective=number(_nominal_objective(each, goal) if goal.key is None else values[goal.key]),
        limits=gate.worst_limits(each.search),
        shortfall=each.shortfall,
    )


def _candidate(keys: Sequence[Key], values: Sequence[float], gates: Sequence[Gate], goal: Goal) -> Candidate:
    deciding, pairs = _deciding(gates, goal), list(zip(keys, values, strict=True))
    result = deciding.at(deciding.search.worst_for.get(WATCHED, deciding.search.worst))
    in_phases = [_in_phase(each, goal, values) for each in gates]
    return Candidate(
        values={key.span.name: value for key, value in pairs},
        options=[key.option(value) for key, value in pairs],
        on_bounds={
            key.span.name: "low" if value == key.span.low else "high"
            for key, value in pairs
            if value in (key.span.low, key.span.high)
        },
        verdict=min(in_phases, key=lambda each: (each.verdict.strength, each.margin or 0.0)).verdict,
        margin=min((each.margin for each in in_phases), key=lambda margin: -math.inf if margin is None else margin),
        quantities=result.quantities if result else {},
        unbounded=result.unbounded if result else [],
        phases=in_phases,
    )


def _in(each: Gate) -> str:
    return f" in phase {each.box.phase}" if each.box.phase else ""


def _active(gates: Sequence[Gate]) -> Iterator[str]:
    """Name the clauses of the requirement that the design only just meets."""
    for each in gates:
        for clause, margin in gate.clause_margins(each.search).items():
            if margin < _ACTIVE and clause.startswith("limits."):
                yield f"The design only just meets the limit on {clause.removeprefix('limits.')}{_in(each)}."
            elif margin < _ACTIVE and each.search.requirement.min_margin is not None:
                yield f"The design only just meets `min_margin`{_in(each)}."
            elif margin < _ACTIVE:
                place = f"close to a stability boundary{_in(each)}, with a margin of {figure(margin, 2)}"
                yield f"The design is {place}. Use `min_margin` to ask for more."


def _remarks(search: Search, candidate: Candidate, gates: Sequence[Gate], goal: Goal) -> Iterator[Note]:
    """Yield what a reader should know of a design that meets the requirement."""
    for name, side in candidate.on_bounds.items():
        end = "lower" if side == "low" else "upper"
        yield f"The best value of {name} lies on the {end} bound of its range. A wider range may give a better design."
    yield from _active(gates)
    for scorer, each in zip(search.scorers, gates, strict=True):
        if scorer.follower and not scorer.leads_to(each.box.nominal):
            text = f"With these options `near` leads to another steady motion{_in(each)} than the file's own."
            yield Caveat(Code.NOT_CONVERGED, f"{text} The figures are that one's. `stabcalc branches` shows both.")
    yield from search.neighbours(np.array(list(candidate.values.values())))
    rate = gates[0].box.design.scalar(goal.name).signed_form if goal.quantities else ""
    if rate and not goal.maximise and not candidate.verdict.strength:
        text = f"The design is {candidate.verdict}, and a quick growth makes {goal.name} small too."
        yield Caveat(Code.UNSIGNED_LIMIT, f"{text} Minimise {rate}, which is negative for decay.")


def _from_gates(gates: Sequence[Gate]) -> Iterator[Note]:
    """Yield the phases' notes and warnings. One that not every phase has says which phase it is of."""
    lists: list[list[Note]] = [[*each.box.notes, *each.search.warnings] for each in gates]
    for each, notes in zip(gates, lists, strict=True):
        for note in notes:
            prefix = "" if all(note in others for others in lists) else f"In phase {each.box.phase}: "
            yield Caveat(note.code, prefix + note.text) if isinstance(note, Caveat) else prefix + note


def _before(request: Request, keys: Sequence[Key], demands: Demands, goal: Goal) -> float | None:
    if goal.key is not None:
        return number(keys[goal.key].own)
    try:
        return number(_objective(_gates(request, demands, goal), goal, ()))
    except StabcalcError:
        return None  # the file need not be complete without the varied keys


def aim(minimise: str | None, maximise: str | None) -> tuple[str, bool]:
    """Return the name of the objective, and whether it is to be maximised."""
    if (minimise is None) == (maximise is None):
        hint = "Name a quantity such as settling_time, or margin, growth_rate or a varied key."
        raise InputError("say what to minimise or what to maximise, and not both", hint=hint)
    return str(maximise if minimise is None else minimise).strip(), minimise is None


@np.errstate(all="ignore")
def optimise(
    request: Request,
    vary: Sequence[tuple[str, spans.Reader]],
    name: str,
    maximise: bool,
    demands: Demands,
    progress: Progress | None = None,
) -> Optimised:
    """Search the ranges of the varied keys for the least, or the greatest, value of the named figure."""
    keys = _keys(request, vary)
    # Each key is first set to a value that nothing else has, which shows where it goes in each phase.
    markers = [float(key.value(np.array(0.4 + math.sqrt(2) * (i + 1) / 100))) for i, key in enumerate(keys)]
    marks = [overrides.from_option(f"{key.span.name}={marker!r}") for key, marker in zip(keys, markers, strict=True)]
    boxes = [_with_entries(box, keys, markers) for box in request.changed(marks).every_box()]
    goal, *_ = (_goal(request, box, keys, name, maximise) for box in boxes)
    scorers = [PhaseScores(box, _tuned(box, keys, markers), demands.on(box.design), goal) for box in boxes]
    for place, key in enumerate(keys):
        if not any(place in each.tuned.values() for each in scorers):
            hint = f"Vary one phase's value instead, as in phases.{boxes[0].phase}.{key.span.name}."
            raise InputError(
                "is changed by every phase, so its own value does not matter", key.span.name, FROM_OPTION, hint
            )
    keys = [_clear_of_zero(key, place, scorers) for place, key in enumerate(keys)]
    search, values = Search(keys, scorers, progress), [key.own for key in keys]
    for _ in range(_ROUNDS):
        values = search.tidied(search.best(values)).tolist()
        options = [overrides.from_option(key.option(value)) for key, value in zip(keys, values, strict=True)]
        gates = _gates(request.changed(options), demands, goal)
        if not (unsettled := search.learn(np.array(values), gates)):
            break
    candidate, objective = _candidate(keys, values, gates, goal), _objective(gates, goal, values)
    met = not any(each.shortfall for each in gates)
    passed = met and not math.isnan(objective)
    notes: list[Note] = list(_remarks(search, candidate, gates, goal)) if passed else []
    if met and not passed:
        notes.append(f"No design that meets the requirement has a value of {goal.name}{_in(_deciding(gates, goal))}.")
    if unsettled or not search.converged:
        notes.append(Caveat(Code.NOT_CONVERGED, "The search had not settled when it stopped. Narrower ranges help."))
    notes = [*dict.fromkeys([*notes, *_from_gates(gates)]), NOT_A_PROOF]
    optimum = Optimum(
        passed=passed,
        sense="maximise" if maximise else "minimise",
        quantity=goal.name,
        unit=goal.unit,
        objective=number(objective) if passed else None,
        objective_before=_before(request, keys, demands, goal),
        best=candidate if passed else None,
        closest=None if passed else candidate,
        points=sum(each.points for each in scorers) + sum(each.search.points for each in gates),
        notes=caveats.texts(notes),
        warnings=caveats.warnings(notes, gates[0].box.design.accepted),
    )
    return Optimised(optimum, keys, gates)
