"""The steady or periodic motions in a file's `search` box, and what to say of how they were found."""

from functools import lru_cache

import numpy as np
from msgspec import Struct, structs

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.dynamics import equilibria, periodic, search, stability
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.stability import Stability
from stabcalc.dynamics.system import System
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, norm, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, TRUNCATION_TOLERANCE
from stabcalc.phrases import count
from stabcalc.problems.custom.statement import Statement

_STARTS_FOR_EACH = 16  # a search with fewer starts than this for each equilibrium that it finds is repeated with more
_MOST_WORK = 1 << 18  # starts, times the square of the number of unknowns
_PERIODIC_STARTS = 48
_MOST_OF_FAMILIES = 12
_PUSH = 1e-3  # of the box: the step along a null vector by which a family is told from an isolated equilibrium


class Census(Struct, frozen=True):
    """The result of a search of one design."""

    stability: Stability | None  # a row for each motion, or None if there is none
    starts: int
    families: bool = False  # whether some equilibria are not isolated, so that only a few of them are listed
    crowded: bool = False  # whether it found too many for its number of starts

    @property
    def size(self) -> int:
        return 0 if self.stability is None else len(self.stability.state)


def bounds(statement: Statement, instance: Instance) -> tuple[Array, Array]:
    """Return the low and high end of each unknown, which are NaN where the file gives none."""
    system, unbounded = instance.system, (np.nan, np.nan)
    unknowns = equilibria.balance(instance)[0] if system.period is None else system.states
    low, high = (instance.constants([statement.box.get(x, unbounded)[end] for x in unknowns]) for end in range(2))
    return low, high


def repeated(instance: Instance, times: int) -> Instance:
    return take(instance, np.zeros(times, dtype=int))


def _in_a_family(instance: Instance, root: newton.Root, width: Array) -> Array:
    """Return whether each equilibrium has others arbitrarily near it.

    Newton's method then does not undo a small push.
    """
    many, size = repeated(instance, len(root.x)), len(width)
    unit = np.where(np.isnan(width), np.maximum(np.abs(root.x[:, :size]), 1.0), width)
    near = root.x.copy()
    near[:, :size] += _PUSH * unit * (search.spread_points(2, size)[1] - 0.4)
    other = equilibria.find(structs.replace(many, near=near))
    allowed = _PUSH**2 * unit + 16 * (root.uncertainty + other.uncertainty)[:, :size]
    distance = np.abs(other.x - root.x)[:, :size]
    return np.asarray((distance > allowed).any(axis=-1) & (distance < 10 * _PUSH * unit).all(axis=-1))


def _thinned(result: Stability, size: int) -> Stability:
    """Keep only a few of the equilibria that have a zero eigenvalue, among them the one nearest the origin."""
    members = np.flatnonzero((~(np.abs(result.modes.roots) > result.modes.radius)).any(axis=-1))
    if len(members) <= _MOST_OF_FAMILIES:
        return result
    shown = members[np.linspace(0, len(members) - 1, _MOST_OF_FAMILIES - 1).astype(int)]
    hidden = np.setdiff1d(members, [*shown, members[norm(result.state[members, :size]).argmin()]])
    return take(result, np.setdiff1d(np.arange(len(result.state)), hidden))


def _equilibria(instance: Instance, low: Array, high: Array) -> Census:
    starts = search.STARTS
    while total := len((root := search.search(instance, low, high, starts)).x):
        crowded = total * _STARTS_FOR_EACH > starts
        families = total > _MOST_OF_FAMILIES and _in_a_family(instance, root, high - low).sum() > _MOST_OF_FAMILIES
        if families or not crowded or 4 * starts * len(low) ** 2 > _MOST_WORK or total > search.STARTS:
            result = stability.of_equilibrium(repeated(instance, total), root)
            if families:
                return Census(_thinned(result, len(low)), starts, families=True)
            return Census(result, starts, crowded=crowded)
        starts *= 4
    return Census(None, starts)


def _periodic_motions(instance: Instance, low: Array, high: Array) -> Census:
    many, width = repeated(instance, _PERIODIC_STARTS), high - low
    near = np.where(np.isnan(width), many.near, low + width * search.spread_points(_PERIODIC_STARTS, len(low)))
    motion = periodic.find(structs.replace(many, near=near))
    slack = MARGIN_TOLERANCE * width
    inside = ~(np.isnan(motion.start) | (motion.start < low - slack) | (motion.start > high + slack)).any(axis=-1)
    tolerance = TRUNCATION_TOLERANCE * np.fmax(width, np.fmax.reduce(motion.extent[inside], axis=0, initial=0.0))
    kept: list[int] = []
    for row in np.flatnonzero(inside)[np.lexsort(motion.start[inside].T[::-1])]:
        if (np.abs(motion.start[kept] - motion.start[row]) > tolerance).any(axis=-1).all():
            kept.append(row)
    if not kept:
        return Census(None, _PERIODIC_STARTS)
    result = stability.of_periodic_motion(repeated(instance, len(kept)), take(motion, np.array(kept)))
    return Census(result, _PERIODIC_STARTS, crowded=4 * len(kept) > _PERIODIC_STARTS)


@lru_cache(maxsize=16)
def _census(
    statement: Statement, system: System, parameters: tuple[tuple[str, float], ...], near: tuple[float, ...]
) -> Census:
    instance = Instance(system, {name: np.array([value]) for name, value in parameters}, np.array([near]))
    [low], [high] = bounds(statement, instance)
    return (_equilibria if system.period is None else _periodic_motions)(instance, low, high)


def census(statement: Statement, instance: Instance) -> Census:
    """Return the search for one design, which has no batch axis.

    It is made once, though a query asks for it several times.
    """
    parameters = tuple((name, float(value)) for name, value in instance.parameters.items())
    return _census(statement, instance.system, parameters, tuple(np.nan_to_num(instance.near).tolist()))


def with_guess(statement: Statement, instance: Instance) -> Instance:
    """Where the file gives no `near`, start from the motion in the box that is nearest the origin."""
    near = instance.near.copy()
    for row in np.flatnonzero(np.isnan(near).any(axis=-1)) if statement.box else ():
        if result := census(statement, take(instance, row)).stability:
            distance = norm(result.state[:, : len(statement.coordinates)])
            near[row] = result.state[np.flatnonzero(distance <= distance.min() * (1 + MARGIN_TOLERANCE))[-1]]
    return structs.replace(instance, near=near)


def notes(statement: Statement, searched: Census) -> list[Note]:
    steady = statement.system.period is None
    many = "equilibria" if steady else "periodic motions"
    noun = many if searched.size != 1 else "equilibrium" if steady else "periodic motion"
    result = "equilibria that are not isolated" if searched.families else f"{searched.size or 'no'} {noun}"
    again = " and from more around each equilibrium" if steady and searched.size else ""
    said: list[Note] = [
        f"The search ran Newton's method from {count(searched.starts, 'start')} spread over the box{again}, and found "
        f"{result}. That is no proof that there are no others."
    ]
    if free := [q.name for q in statement.coordinates if q not in statement.box]:
        said.append(f"`search` gives no range for {', '.join(free)}, so every start took the first guess there.")
    if searched.families:
        said.append(
            f"Those equilibria form a continuous family, and only {_MOST_OF_FAMILIES} of them or so are listed."
        )
    if searched.crowded:
        text = f"The box holds so many {many} that the search has probably missed some. Search a smaller box."
        said.append(Caveat(Code.NOT_CONVERGED, text))
    return said
