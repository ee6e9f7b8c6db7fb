"""An orbit from a file's values, and its verdict."""

from functools import partial

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.orbits import following
from stabcalc.dynamics.orbits.arcs import Arc
from stabcalc.dynamics.orbits.corrector import problem_for
from stabcalc.dynamics.orbits.families import Located, by_mesh, locate
from stabcalc.dynamics.orbits.guesses import STATED_PERIOD
from stabcalc.dynamics.orbits.multipliers import Orbits, gathered, refined
from stabcalc.inputs.values import Values
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.generic import orbits as generic
from stabcalc.model.generic.orbits import OrbitDetail
from stabcalc.numerics.arrays import Array, put, take
from stabcalc.phrases import digits_apart, figure, span
from stabcalc.problems.libration_drag import SELECTORS, equations
from stabcalc.problems.libration_drag.orbits import families
from stabcalc.problems.libration_drag.orbits.families import MIRROR, SYSTEM
from stabcalc.problems.libration_drag.orbits.request import Request
from stabcalc.problems.libration_drag.parameters import mass_ratio, real_units

_NAMES = {"halo": "{} halo", "lyapunov": "{} Lyapunov", "dro": "distant retrograde", "": "periodic"}
_STRAYED = 0.1  # of its size: a member that is corrected by more than this is not the one that was sought
_LEAST_SIZE = 1e-3  # of its distance from m2: the scale of a smaller orbit round a point
_NO_ORBIT = Unsolved(
    True,
    "no periodic orbit was found from this guess: the correction diverged, or collapsed to an equilibrium",
    "orbit",
    "Give more digits of the state and the whole period, in the rotating frame with the origin at the barycentre.",
)


class OrbitQuery(Struct, frozen=True, kw_only=True):
    """The orbit that each design asks about."""

    instance: Instance  # its `near` is the stated state, if there is one
    family: str  # empty for an orbit from a state
    point: str
    south: bool
    selector: str
    target: Array  # the selector's value, as `families.measure` gives it
    guesses: Array | None  # of objects: for each member of a family, its half orbit as a batch of one
    anchors: dict[str, Array]  # for an orbit from a state, the parameters from which it is followed
    distance: Array | None  # the units of length and time in SI, where they are known
    time_unit: Array | None

    @property
    def mass_ratio(self) -> Array:
        return self.instance.parameters[equations.MASS_RATIO.name]

    @property
    def name(self) -> str:
        return _NAMES[self.family].format(self.point)


def _refuse_what_has_no_model(values: Values, family: str, selector: str) -> None:
    cause = "cannot be given with `orbit`, which is for primaries on a circle with no drag and no radiation"
    values.refuse(values["eccentricity"] > 0, "eccentricity", cause, "Remove one of them.")
    for key, size in (("drag", "drag.strength"), ("radiation", "radiation.beta")):
        values.refuse(values.get(size, 0.0) > 0, key, cause, "Remove one of them.")
    values.refuse("jacobi" in values, "jacobi", "cannot be given beside `orbit`", "Write it as orbit.jacobi.")
    collinear = family not in ("halo", "lyapunov") or values.text("point") in ("L1", "L2", "L3")
    values.refuse(not collinear, "point", f"must be L1, L2 or L3 for a {family} orbit", "The default is L4.")
    hint = "Pick the member by period, jacobi or periapsis."
    if family in ("lyapunov", "dro"):
        values.refuse(selector == "height", "orbit.height", f"is zero for the whole {family} family", hint)
        values.refuse("orbit.branch" in values, "orbit.branch", "is only for a halo, which leaves the plane")
    if not family:
        values.refuse(selector != "period", f"orbit.{selector}", "cannot go with a state, which needs its `period`")


def _range(query: OrbitQuery, row: int, located: Located) -> str:
    """The values of the selector that the family covers, with real units where those are known."""
    ends = np.array([located.low, located.high])
    if query.selector == "jacobi":
        ends = ends + families.jacobi_at_m2(query.mass_ratio[row])
    digits = digits_apart(ends[0], ends[1]) + 2
    text = f"from {figure(ends[0], digits)} to {figure(ends[1], digits)}"
    if query.selector == "period" and query.time_unit is not None:
        return f"{text} ({' to '.join(span(end * query.time_unit[row], 4) for end in ends)})"
    if query.selector in ("height", "periapsis") and query.distance is not None:
        return f"{text} ({' to '.join(figure(end * query.distance[row] / 1e3, 4) for end in ends)} km)"
    return text


def _guesses(query: OrbitQuery, values: Values) -> Array:
    """Go along each family to the members that are asked for, and refuse those that it never reaches."""
    guesses, valid = np.full(values.size, None), ~values.invalid & np.isfinite(query.target + query.mass_ratio)
    for mu in np.unique(query.mass_ratio[valid]).tolist():
        rows, instance = np.flatnonzero(valid & (query.mass_ratio == mu)), families.instance_for(np.array([mu]))
        family = families.family(mu, query.family, query.point)
        located = locate(family, partial(families.measure, query.selector, instance), query.target[rows])
        missed = valid & (query.mass_ratio == mu)
        for some, arc in located.guesses:
            missed[rows[some]] = False
            guesses[rows[some]] = [take(arc, slice(i, i + 1)) for i in range(len(some))]
        if not np.isfinite(located.low):
            values.refuse(missed, "orbit.family", f"no {query.name} family was found at this mass ratio")
        elif missed.any():
            cause = f"is outside the {query.name} family, whose {query.selector} runs {_range(query, rows[0], located)}"
            values.refuse(missed, f"orbit.{query.selector}", cause, "A bare number is in the model's own units.")
    return guesses


def _parameters(request: Request, values: Values, selector: str) -> tuple[Array, Array]:
    """The mass ratio and the selector. One that was written with a unit keeps its real size as the masses vary."""
    distance, time_unit = real_units(values)
    unit, target = time_unit if selector == "period" else distance, values[f"orbit.{selector}"]
    return mass_ratio(values), target if unit is None or np.isnan(request.real_unit) else target * (
        request.real_unit / unit
    )


def read(request: Request, values: Values) -> OrbitQuery:
    family, selector = values.text("orbit.family"), next(name for name in SELECTORS if f"orbit.{name}" in values)
    _refuse_what_has_no_model(values, family, selector)
    (mu, target), (distance, time_unit) = _parameters(request, values, selector), real_units(values)
    instance, anchors = families.instance_for(mu), {}
    if not family:
        names = (equations.MASS_RATIO.name, STATED_PERIOD.name)
        state = {key: values[key] for key in SYSTEM.parameters if key.startswith("orbit.state")}
        instance = Instance.of(SYSTEM, state | dict(zip(names, (mu, target), strict=True)), (values.size,))
        stated = Values({**values.fields, **dict(request.stated)}, values.size)
        anchors = dict(zip(names, _parameters(request, stated, selector), strict=True))
    query = OrbitQuery(
        instance=instance,
        family=family,
        point=values.text("point"),
        south=values.text("orbit.branch") == "south",
        selector=selector,
        target=target - families.jacobi_at_m2(mu) if selector == "jacobi" else target,
        guesses=None,
        anchors=anchors,
        distance=distance,
        time_unit=time_unit,
    )
    return structs.replace(query, guesses=_guesses(query, values)) if family else query


def _members(query: OrbitQuery, guess: Arc) -> Orbits:
    """Correct some members of a family. A halo is first mirrored, if need be, onto the side that was asked for."""
    z = guess.values[..., 2]
    flipped = (z.max(axis=(1, 2)) < -z.min(axis=(1, 2))) != query.south
    signs = np.where(flipped[:, None] & (np.arange(6) % 3 == 2), -1.0, 1.0)
    guess = structs.replace(guess, values=guess.values * signs[:, None, None] + 0.0)

    def conditions(rows: Array, arc: Arc) -> Array:
        return np.asarray(families.measure(query.selector, take(query.instance, rows), arc) - query.target[rows])[
            :, None
        ]

    problem = problem_for(query.instance, guess, MIRROR, _LEAST_SIZE * np.abs(guess.start[:, :1]))
    orbits = refined(problem, guess, conditions, tuple(SYSTEM.invariants.values()))
    strayed = (np.abs(orbits.arc.start - guess.start) > _STRAYED * problem.scales).any(axis=-1)
    put(orbits, strayed, Orbits.missing(int(strayed.sum()), 6, orbits.arc.steps))
    return orbits


def assess(query: OrbitQuery) -> Assessment[OrbitDetail]:
    if query.guesses is None:
        return generic.judge(query.instance, following.follow(query.instance, query.anchors, MIRROR), _NO_ORBIT)
    size, guesses = len(query.guesses), [(np.array([row]), arc) for row, arc in enumerate(query.guesses) if arc]
    orbits = gathered(((rows, _members(take(query, rows), guess)) for rows, guess in by_mesh(guesses)), size, 6)
    failure = Unsolved(
        True,
        f"this member of the {query.name} family could not be found accurately",
        f"orbit.{query.selector}",
        "Try a value that is farther from where the family ends or turns back.",
    )
    followed = following.Followed(orbits, np.ones(size, dtype=bool), np.zeros(size, dtype=bool), [])
    return generic.judge(query.instance, followed, failure)
