"""What a short table keeps of a result: the criteria that decide or fail, the main modes, a few quantities."""

import math
from collections import Counter
from collections.abc import Sequence

from msgspec import Struct

from stabcalc.phrases import figure
from stabcalc.result import Criterion, Eigenvalue, Reading, Result, Verdict

_SLOWEST = 3
_TWIN = "paper-"  # before the id of a criterion, for the paper's own form of it


class ModeRow(Struct, frozen=True):
    """An eigenvalue, with its conjugate where the spectrum has that."""

    root: Eigenvalue
    paired: bool

    def written(self, digits: int, size: float = 1.0) -> str:
        real, imaginary = figure(self.root.re / size, digits), figure(abs(self.root.im) / size, digits)
        sign = "±" if self.paired else "+" if self.root.im > 0 else "-"
        if not self.root.im:
            return real
        return f"{real} {sign}{imaginary}i" if self.root.re else f"{sign}{imaginary}i"


def modes(eigenvalues: Sequence[Eigenvalue]) -> list[ModeRow]:
    """A row for each real eigenvalue and each conjugate pair, in their order.

    The Floquet exponent of a negative multiplier has no conjugate, and may lie below the real axis.
    """

    def place(root: Eigenvalue) -> tuple[str, str]:
        return figure(root.re, 9), figure(abs(root.im), 9)

    above = Counter(place(root) for root in eigenvalues if root.im > 0)
    pairs = above & Counter(place(root) for root in eigenvalues if root.im < 0)
    unseen = {True: pairs.copy(), False: pairs.copy()}  # by whether they are above the axis
    rows = []
    for root in eigenvalues:
        paired = unseen[root.im > 0][place(root)] > 0
        unseen[root.im > 0][place(root)] -= 1
        if root.im >= 0 or not paired:
            rows.append(ModeRow(root, paired))
    return rows


def telling_modes(every: Sequence[ModeRow]) -> list[ModeRow]:
    """The modes to show: all that grow, the slowest few, and the last to decay."""
    distinct = list({(mode.written(5), mode.root.mode): mode for mode in every if mode.root.re <= 0}.values())
    kept = distinct[:_SLOWEST]
    if distinct and all(mode.root.re < 0 for mode in every):
        kept.append(max(distinct, key=lambda mode: mode.root.re))
    return [mode for mode in every if mode.root.re > 0 or any(mode is each for each in kept)]


def is_the_papers(criterion: Criterion) -> bool:
    return criterion.scope == "as-printed" or criterion.id.startswith(_TWIN)


def _margin_of(criterion: Criterion) -> float:
    if criterion.margin is None:
        return math.inf if criterion.holds else -math.inf
    return criterion.margin


def papers_criterion(result: Result) -> Criterion | None:
    """The paper's own form of a criterion that has the smallest margin."""
    return min((each for each in result.criteria if each.id.startswith(_TWIN)), key=_margin_of, default=None)


def _deciding(result: Result) -> list[Criterion]:
    """The criterion that the margin comes from, or else the nearest to failing. An unstable design has none."""
    bearing = [each for each in result.criteria if not is_the_papers(each) and each.scope != "release"]
    held = [each for each in bearing if each.holds]
    if not held or not (result.verdict.strength or len(held) == len(bearing) or result.verdict is Verdict.MARGINAL):
        return []
    sources = [each for each in bearing if result.margin is not None and math.isclose(_margin_of(each), result.margin)]
    return sources[:1] or [min(held, key=_margin_of)]


def _disputed(result: Result) -> list[Criterion]:
    """The paper's criteria that answer otherwise than the equations do."""
    ours = {each.id: each.holds for each in result.criteria}
    differs = result.published is not None and not result.published.agrees

    def disagrees(criterion: Criterion) -> bool:
        twin = criterion.id.removeprefix(_TWIN).removesuffix("-printed")
        if twin != criterion.id and twin in ours:
            return criterion.holds != ours[twin]
        return differs and criterion.holds != bool(result.verdict.strength)

    return [each for each in result.criteria if is_the_papers(each) and disagrees(each)]


def telling_criteria(result: Result) -> list[Criterion]:
    """The criteria to show, in the result's order. One that repeats another's inequality is left out."""
    ours = [each for each in result.criteria if not is_the_papers(each)]
    kept = [*_deciding(result), *(each for each in ours if not each.holds or each.scope == "release")]
    distinct: dict[object, Criterion] = {}
    for each in kept:
        distinct.setdefault((each.value, each.relation, each.limit, each.unit, each.scope == "release"), each)
    shown = {*distinct.values(), *_disputed(result)}
    return [each for each in result.criteria if each in shown]


def telling_quantities(result: Result) -> dict[str, Reading]:
    """The quantities that the model features, less any that is zero or null, or is shown beside its limit."""
    limited = {limit.name for limit in result.limits}
    readings = {name: result.quantities[name] for name in result.display.featured if name not in limited}
    shown = {name for name, value in readings.items() if (any(value) if isinstance(value, list) else value)}
    return {name: value for name, value in readings.items() if name in shown or name in result.unbounded}
