"""A file's formulas, assembled into a System, with the claims about it that must still be checked on numbers."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from stabcalc.dynamics.lagrangian import TIME, Lagrangian, rate_of
from stabcalc.dynamics.system import System
from stabcalc.errors import InputError
from stabcalc.expr.derivatives import along, derivative
from stabcalc.expr.graph import ONE, ZERO, Node, ordered, substituted, symbol
from stabcalc.inputs import units
from stabcalc.inputs.fields import Fields
from stabcalc.inputs.formula import Formula, primed, variables_in
from stabcalc.inputs.spelling import nearest
from stabcalc.numerics.tolerances import ROUNDING

# A coordinate is reported under its own name, beside these.
_QUANTITIES = "equilibrium frequencies damping_ratios floquet_moduli growth_rate margin damping_margin verdict period"
PERIOD_TOLERANCE = 1e-4  # of the variation over a period, so that a period may be given to six digits
_ANY_ANGLE = 0.0  # the value at which a cyclic coordinate, or a time that cancels, is held


@dataclass(frozen=True)
class Identity:
    """Expressions that must vanish at every state and time, and what to tell the user if they do not."""

    expressions: tuple[Node, ...]
    key: str
    cause: str
    hint: str = ""
    tolerance: float = 10 * ROUNDING  # relative to the terms that cancel


@dataclass(frozen=True)
class Statement:
    """A file's equations. Files that differ only in their numbers have equal statements, and share an Analysis."""

    signature: tuple[object, ...]
    system: System = field(compare=False)
    coordinates: tuple[Node, ...] = field(compare=False)  # the first states: those that an equilibrium reports
    key: str = field(compare=False)  # that holds the equations
    identities: tuple[Identity, ...] = field(compare=False, default=())
    box: Mapping[Node, tuple[Node, Node]] = field(compare=False, default_factory=dict)
    has_guess: bool = True  # false where the file gives `search` and no `near`
    stated: tuple[tuple[str, float], ...] = ()  # with `orbit`, the numbers from which a study follows it
    in_seconds: bool = False  # whether the file gives units, which makes every number SI
    units: tuple[str, ...] = ()  # of each coordinate, where `near` or `search` shows it


def signature(fields: Fields) -> tuple[object, ...]:
    """Return everything that the file says but its numbers."""
    shown = ((key, value) for key, value in fields.values.items() if key not in ("name", "require", "min_margin"))
    return tuple((key, None if isinstance(value, float) else value) for key, value in shown)


def in_seconds(fields: Fields) -> bool:
    """Return whether any number has a unit other than an angle's."""
    return any(units.si_name(unit) not in ("", "rad") for unit in fields.typed.values())


def expression(fields: Fields, key: str) -> Node:
    """Return a formula's graph, or the symbol that stands for a number. It is zero where the file has neither."""
    value = fields.values.get(key)
    return ZERO if value is None else value.node if isinstance(value, Formula) else symbol(key)


def _under(fields: Fields, key: str) -> list[str]:
    names = (path.split(".")[key.count(".") + 1] for path in fields.values if path.startswith(f"{key}."))
    return list(dict.fromkeys(names))


def keys_by_state(fields: Fields, key: str, states: Sequence[Node], noun: str = "variables") -> dict[Node, str]:
    """Return the dotted key of each entry of a table whose names must be among these `states`."""
    known, paths = {state.name: state for state in states}, dict[Node, str]()
    for name in _under(fields, key):
        if primed(name) not in known:
            raise InputError(f"is not one of the {noun}", f"{key}.{name}", hint=nearest(name, known, noun))
        if known[primed(name)] in paths:
            raise InputError("is given twice", f"{key}.{name}")
        paths[known[primed(name)]] = f"{key}.{name}"
    return paths


def period_of(fields: Fields, has_time: bool) -> Node | None:
    """Return the file's period. One that no formula needs is left out, with a note."""
    if "period" not in fields.values:
        return None
    if "period" in fields.typed and fields.si_unit("period") not in ("s", "rad"):
        raise InputError(f"has the wrong unit: {fields.typed['period']} is not a time", "period")
    if not has_time:
        fields.notes.append("No formula has the time t, so `period` is not used.")
    return expression(fields, "period") if has_time else None


def missing_period(key: str) -> InputError:
    return InputError(f"is missing, and `{key}` depends on the time t", "period", hint="Give it, as in 2*pi/w.")


def _has_time(nodes: Iterable[Node]) -> bool:
    return any(TIME.name in node.symbols for node in nodes)


def _is_steady(nodes: Iterable[Node], key: str) -> Identity:
    """Return the claim that the time cancels, as it does in a turning frame. A file with no `period` needs it."""
    error, nodes = missing_period(key), tuple(nodes)
    later = substituted(nodes, {TIME: _ANY_ANGLE})
    return Identity(tuple(a - b for a, b in zip(nodes, later, strict=True)), error.key, error.cause, error.hint)


def _orbit_anchor(fields: Fields, system: System) -> tuple[tuple[str, float], ...]:
    """Refuse what cannot go with `orbit`, and return the file's own numbers, apart from its guess at the state."""
    if system.period is not None:
        hint = "Remove it. `near` is the first guess at a motion that has the period of the equations."
        raise InputError("is for equations that do not depend on the time t", "orbit", hint=hint)
    if len(system.states) < 2:
        raise InputError("needs at least two states: one equation of first order has no periodic orbit", "orbit")
    if key := next((key for key in ("near", "search") if key in fields.lines), None):
        raise InputError("is for equilibria, so it cannot be given with `orbit`", key, hint="Remove one of them.")
    if "orbit.period" in fields.typed and fields.si_unit("orbit.period") not in ("s", "rad"):
        raise InputError(f"has the wrong unit: {fields.typed['orbit.period']} is not a time", "orbit.period")
    numbers = ((key, fields.number(key)) for key in fields.numbers if not key.startswith("orbit.state."))
    return tuple((key, value) for key, value in numbers if math.isfinite(value))


def _finished(
    fields: Fields, system: System, coordinates: Sequence[Node], key: str, identities: Iterable[Identity]
) -> Statement:
    """Complete a statement with the first guess and the box, which the two models share."""
    if clash := next((q.name for q in coordinates if q.name in _QUANTITIES.split()), None):
        where = "coordinates" if system.mechanics else key
        raise InputError(f"{clash} is the name of a quantity, so it cannot be a coordinate", where)
    cyclic = system.mechanics.cyclic if system.mechanics else {}
    for table, q in ((table, q) for table in ("near", "search") for q in cyclic):
        if q.name in (primed(name).rstrip("'") for name in _under(fields, table)):
            hint = "Remove it. `cyclic` gives its steady rate."
            raise InputError(f"{q.name} is cyclic, so it has no steady value", table, hint=hint)
    free = [state for state in system.states if state not in map(rate_of, cyclic)]
    stated = _orbit_anchor(fields, system) if "orbit" in fields.lines else ()
    guesses = keys_by_state(fields, "orbit.state" if "orbit" in fields.lines else "near", free)
    ranges = keys_by_state(fields, "search", free if system.period is not None else coordinates)
    written = ([guesses.get(q), f"{ranges.get(q)}.0", f"{ranges.get(q)}.1"] for q in coordinates)
    return Statement(
        signature=signature(fields),
        system=replace(system, near={state: expression(fields, path) for state, path in guesses.items()}),
        coordinates=tuple(coordinates),
        key=key,
        identities=tuple(each for each in identities if any(node is not ZERO for node in each.expressions)),
        box={q: (expression(fields, f"{path}.0"), expression(fields, f"{path}.1")) for q, path in ranges.items()},
        has_guess="near" in fields.lines or not ranges,
        stated=stated,
        in_seconds=in_seconds(fields),
        units=tuple(next((fields.si_unit(p) for p in paths if p and p in fields.typed), "") for paths in written),
    )


def _ignorable(q: Node, formulas: Mapping[str, Node]) -> Iterable[Identity]:
    """Yield the claims that make a coordinate cyclic. It may appear in a definition and still cancel."""
    key, hint = f"cyclic.{q.name}", "Remove it from `cyclic`, and give it a first guess in `near`."
    for name, node in formulas.items():
        yield Identity((derivative(node, q),), key, f"is not cyclic: `{name}` depends on {q.name}", hint)
    hint = "A cyclic coordinate keeps its momentum. To damp or drive it, use `model: equations`."
    yield Identity((formulas.get(f"forces.{q.name}", ZERO),), key, "is not cyclic: it has a force", hint)
    drag = derivative(formulas.get("dissipation", ZERO), rate_of(q))
    yield Identity((drag,), key, f"is not cyclic: `dissipation` depends on {q.name}'", hint)


def of_lagrangian(fields: Fields) -> Statement:
    coordinates = [symbol(str(fields.values[f"coordinates.{i}"])) for i in _under(fields, "coordinates")]
    forces = keys_by_state(fields, "forces", coordinates, "coordinates")
    cyclic = keys_by_state(fields, "cyclic", coordinates, "coordinates")
    key = "lagrangian" if "lagrangian" in fields.values else "kinetic"
    stated = {name: expression(fields, name) for name in (key, "potential", "dissipation", *forces.values())}
    for name, node in stated.items():
        if second := next((each for each in variables_in(node) if each.endswith("''")), None):
            hint = "It may hold the coordinates and their rates, and the rates of definitions that hold no rate."
            raise InputError(f"depends on the acceleration {second}", name, hint=hint)
    whole = {key: stated[key] - stated["potential"]} | {
        name: stated[name] for name in ("dissipation", *forces.values())
    }
    for q in coordinates:
        if derivative(derivative(whole[key], rate_of(q)), rate_of(q)) is ZERO:
            cause = f"the mass matrix is singular: there is no term in {q.name}'^2"
            raise InputError(cause, key, hint="Give every coordinate some inertia, or use `model: equations`.")
    if len(cyclic) == len(coordinates):
        raise InputError("lists every coordinate, so no motion is left to be stable or unstable", "cyclic")
    period = period_of(fields, _has_time(whole.values()))
    identities = [each for q in cyclic for each in _ignorable(q, stated)]
    held = dict.fromkeys(cyclic, _ANY_ANGLE)
    if period is None:
        identities += [_is_steady([node], name) for name, node in stated.items()]
        held[TIME] = _ANY_ANGLE
    whole = dict(zip(whole, substituted(whole.values(), held), strict=True))
    mechanics = Lagrangian(
        coordinates,
        whole[key],
        whole["dissipation"],
        {q: whole[path] for q, path in forces.items() if q not in cyclic},
        {q: expression(fields, path) for q, path in cyclic.items()},
    )
    if period is None and any(math.isnan(node.value) for node in ordered(mechanics.steady_forces)):
        name = next((name for name in whole if name != key and "'" in "".join(whole[name].symbols)), key)
        hint = "Dry friction has no linear part. Write a power of a rate with a number for its exponent."
        raise InputError("has no value or no derivative when the rates are zero", name, hint=hint)
    return _finished(fields, System(mechanics, period=period), mechanics.positions, key, identities)


def _explicit(highest: Mapping[Node, Node], keys: Mapping[Node, str]) -> dict[Node, Node]:
    """Return the equations with no highest derivative on their right.

    One equation may use another's, but not in a circle.
    """
    solved: dict[Node, Node] = {}
    while waiting := [left for left in highest if left not in solved]:
        ready = [left for left in waiting if not any(other.name in highest[left].symbols for other in waiting)]
        if not ready:
            left = next(left for left in waiting if any(left.name in highest[other].symbols for other in waiting))
            cause = f"is implicit: {left.name} appears on the right-hand side"
            raise InputError(cause, keys[left], hint="Solve the equations for the highest derivatives.")
        solved |= zip(ready, substituted([highest[left] for left in ready], solved), strict=True)
    return solved


def of_equations(fields: Fields) -> Statement:
    keys = {symbol(primed(name)): f"equations.{name}" for name in _under(fields, "equations")}
    for left, path in keys.items():
        if left.name.count("'") not in (1, 2):
            name = left.name.rstrip("'")
            raise InputError("is not a first or second derivative", path, hint=f"Write {name}' or {name}''.")
    solved = _explicit({left: expression(fields, path) for left, path in keys.items()}, keys)
    coordinates = [symbol(left.name.rstrip("'")) for left in keys]
    states = [*coordinates, *(symbol(left.name[:-1]) for left in keys if left.name.endswith("''"))]
    stated = {path: solved[left] for left, path in keys.items()}
    names = [f"integrals.{i}" for i in _under(fields, "integrals")]
    integrals = dict(zip(names, substituted([expression(fields, name) for name in names], solved), strict=True))
    for path, node in (stated | integrals).items():
        if unknown := set(variables_in(node)) - {TIME.name, *(state.name for state in states)}:
            raise InputError(f"depends on {min(unknown)}, which no equation gives", path)
    period = period_of(fields, _has_time(stated.values()))
    equations = {state: solved.get(rate_of(state), rate_of(state)) for state in states}
    identities = [_is_steady([node], path) for path, node in stated.items() if period is None]
    for path, node in integrals.items():
        hint = "Its rate of change along the equations is not zero. Correct it, or remove it."
        identities.append(Identity(along([node], equations | {TIME: ONE}), path, "is not conserved", hint))
        shifted = substituted([node], {TIME: _ANY_ANGLE if period is None else TIME + period})[0]
        cause = "depends on the time t" if period is None else "does not repeat with `period`"
        hint = "Such an integral proves nothing, so remove it."
        identities.append(Identity((node - shifted,), path, cause, hint, PERIOD_TOLERANCE))
    if period is None:
        equations = dict(zip(states, substituted(equations.values(), {TIME: _ANY_ANGLE}), strict=True))
        integrals = dict(zip(names, substituted(integrals.values(), {TIME: _ANY_ANGLE}), strict=True))
    named = {name.replace("s.", "_"): node for name, node in integrals.items()}
    return _finished(fields, System(equations, period=period, integrals=named), coordinates, "equations", identities)
