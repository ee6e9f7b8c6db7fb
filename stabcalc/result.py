"""What an analysis says: the verdict, the criteria behind it, and the requirement it is held to."""

import math
import operator
from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import StrEnum
from functools import reduce
from typing import TYPE_CHECKING, Literal

from msgspec import Struct, field

from stabcalc.caveats import Caveat
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import awkwardness, digits_apart, figure

if TYPE_CHECKING:
    from stabcalc.numerics.arrays import Mask, Numbers

SCHEMA = 1

Kind = Literal["necessary", "sufficient", "necessary-and-sufficient"]
Scope = Literal["stability", "damping", "first-order", "as-printed", "release"]
Reading = float | int | list[float | None] | None
Setting = float | str | list[float] | dict[str, str] | None  # None removes the key


class Verdict(StrEnum):
    ASYMPTOTICALLY_STABLE = "asymptotically-stable"
    STABLE = "stable"
    LINEARLY_STABLE = "linearly-stable"
    MARGINAL = "marginal"
    UNSTABLE = "unstable"
    NO_EQUILIBRIUM = "no-equilibrium"
    UNDECIDED = "undecided"

    @property
    def strength(self) -> int:
        """3 to 1 for the stable verdicts, strongest first, and 0 for the rest."""
        return {"asymptotically-stable": 3, "stable": 2, "linearly-stable": 1}.get(self, 0)

    def contradicts(self, truth: "Verdict") -> bool:
        """Whether a paper that concludes this is wrong, and not just weaker or stronger."""
        if self.strength:
            return truth in (Verdict.UNSTABLE, Verdict.NO_EQUILIBRIUM)
        return self is Verdict.UNSTABLE and truth.strength > 0


class Level(StrEnum):
    LINEARLY_STABLE = "linearly-stable"
    STABLE = "stable"
    ASYMPTOTICALLY_STABLE = "asymptotically-stable"
    DAMPING_PROOF = "damping-proof"
    NONE = "none"


class Limit(Struct, frozen=True, kw_only=True):
    """The range that a quantity must keep to, ends included."""

    min: float | None
    max: float | None
    unit: str
    written_in: "ShownUnit | None" = None  # the unit that the file gives the limit in, if it is not SI

    def room(self, value: "Numbers") -> "Numbers":
        """The margin at the nearer end, relative to that end. An end of zero leaves it in the quantity's unit."""
        ends = ((end, sense) for end, sense in ((self.min, 1), (self.max, -1)) if end is not None)
        margins = [sense * (value - end) / (abs(end) or 1.0) for end, sense in ends]
        import numpy as np  # `import stabcalc` must not load it

        return np.asarray(np.minimum(margins[0], margins[-1]))

    def against(self, value: float) -> tuple[str, str]:
        """What the limit needs and what this value is, in the limit's own unit, with digits that tell them apart."""
        unit = self.written_in or (DECIBELS if self.unit == "factor" else ShownUnit(self.unit, 1.0))
        value, sides = unit.of(value), {"at least": self.min, "at most": self.max}
        ends = {word: unit.of(end) for word, end in sides.items() if end is not None}
        needs = " and ".join(f"{word} {figure(end, digits_apart(end, value))}" for word, end in ends.items())
        digits = max(digits_apart(end, value) for end in ends.values())
        has = f"{figure(value, digits)} {unit.name}".rstrip()
        has = "none" if math.isnan(value) else "no bound" if value == math.inf else has
        return f"{needs} {unit.name}".rstrip(), has


class LimitCheck(Limit, frozen=True, kw_only=True):
    name: str
    value: float | None
    holds: bool


class Standing(Struct, frozen=True, kw_only=True):
    """What a requirement looks at, for one design or for a batch. NaN stands for null, and fails."""

    strength: "Numbers"  # of the verdict
    margin: "Numbers"
    damping_margin: "Numbers"
    quantities: "Mapping[str, Numbers]"


class Requirement(Struct, frozen=True):
    level: Level = Level.LINEARLY_STABLE
    min_margin: float | None = None
    limits: dict[str, Limit] = {}
    strict: bool = False  # whether a warning fails the design, unless the file accepts it

    @property
    def on_damping(self) -> bool:
        return self.level is Level.DAMPING_PROOF

    def tested(self, standing: Standing) -> "Numbers":
        """The margin that `min_margin` applies to."""
        return standing.damping_margin if self.on_damping else standing.margin

    def clauses(self, standing: Standing) -> "dict[str, Mask]":
        """Whether each part is met: `level`, `damping`, `min_margin`, and `limits.NAME`."""
        needed = {Level.NONE: 0, Level.DAMPING_PROOF: 1}.get(self.level)
        met: dict[str, Mask] = {
            "level": standing.strength >= (Verdict(self.level).strength if needed is None else needed)
        }
        if self.on_damping:
            met["damping"] = standing.damping_margin > MARGIN_TOLERANCE
        if self.min_margin is not None:
            met["min_margin"] = self.tested(standing) >= self.min_margin
        return met | {
            f"limits.{name}": limit.room(standing.quantities[name]) >= 0 for name, limit in self.limits.items()
        }

    def passes(self, standing: Standing) -> "Mask":
        """Whether every clause is met."""
        return reduce(operator.and_, self.clauses(standing).values())

    def objection(self, warnings: Sequence[Caveat]) -> str | None:
        """Why a strict requirement rejects these warnings, or None if it does not."""
        codes = dict.fromkeys(each.code for each in warnings if self.strict and not each.accepted)
        return f"requires no warnings, and has {', '.join(codes)}" if codes else None

    def complaint(self, verdict: str, standing: Standing, warnings: Sequence[Caveat] = ()) -> str | None:
        """Why one design fails, or None when it passes: the first fault of its verdict, and each broken limit."""
        failed = [clause for clause, met in self.clauses(standing).items() if not met]
        tested, name = float(self.tested(standing)), "damping margin" if self.on_damping else "margin"
        if "level" in failed:
            words = [f"requires {self.level}, and is {verdict}"]
        elif "damping" in failed:
            words = [f"requires damping-proof, which {'has no meaning here' if math.isnan(tested) else 'it is not'}"]
        elif "min_margin" in failed:
            words = [
                f"requires a {name} of {self.min_margin:g}, and has {'none' if math.isnan(tested) else f'{tested:.6g}'}"
            ]
        else:
            words = []
        for quantity, limit in self.limits.items():
            if f"limits.{quantity}" in failed:
                needs, has = limit.against(float(standing.quantities[quantity]))
                words.append(f"requires {quantity} {needs}, and has {has}")
        return "; ".join(filter(None, [*words, self.objection(warnings)])) or None

    def shortfall(self, result: "Result") -> str | None:
        return self.complaint(result.verdict, result.standing(), result.warnings)


def survives(damping_margin: float | None) -> bool | None:
    return None if damping_margin is None else damping_margin > MARGIN_TOLERANCE


class Criterion(Struct, frozen=True):
    """One inequality, `value relation limit`. Those that share a `group` have their `kind` only together."""

    id: str
    source: str
    kind: Kind
    value: float | None
    limit: float | None
    unit: str
    margin: float | None
    holds: bool
    relation: Literal[">", "<"]
    meaning: str
    scope: Scope
    group: str | None


class Eigenvalue(Struct, frozen=True):
    re: float
    im: float
    mode: str | None = None  # what moves, where the model can say
    frequency: float | None = None  # the mode's own, where this is a Floquet exponent and `im` is an alias of it

    def __complex__(self) -> complex:
        return complex(self.re, self.im)


class Remedy(Struct, frozen=True):
    """A change that was tried, with the verdict and the margin that it gave."""

    set: dict[str, Setting]
    verdict: Verdict
    margin: float
    modest: bool  # whether every number changes by a factor of two at most, so that the sentence may offer it
    options: list[str]  # the same change as `--set` takes it, in the file's own units


class Resonance(Struct, frozen=True):
    """Modes that can grow together at no cost in energy: the whole multiples of their frequencies, slowest first."""

    ratio: list[int]
    detuning: float


class ShownUnit(Struct, frozen=True):
    name: str
    size: float  # in SI

    def of(self, value: float) -> float:
        """An SI value in this unit."""
        if self.name == "dB":
            return -math.inf if value <= 0 else 20 * math.log10(value)
        return value / self.size

    def or_else(self, plain: "ShownUnit", *values: float) -> "ShownUnit":
        """This unit, unless the plain one suits these SI values far better: a file's `mm` is no unit for an orbit."""
        size = max(map(abs, values), default=0.0)
        return plain if size and awkwardness(size / self.size) > awkwardness(size / plain.size) + 1 else self


DECIBELS = ShownUnit("dB", 1.0)  # in which a quantity whose unit is `factor` is shown


class TextTable(Struct, frozen=True):
    """A table that a model adds to its answer, already in words. The first column names the rows."""

    headings: list[str]
    rows: list[list[str]]


class Display(Struct, frozen=True, kw_only=True):
    """How to show the quantities to a person."""

    titles: dict[str, str] = {}
    featured: list[str] = []  # the few that matter for this design
    units: dict[str, ShownUnit] = {}  # in place of these SI units
    tables: list[TextTable] = []


class Published(Struct, frozen=True):
    verdict: Verdict
    agrees: bool


class Equilibrium(Struct, frozen=True, kw_only=True):
    """One steady motion."""

    verdict: Verdict
    survives_damping: bool | None
    margin: float | None
    damping_margin: float | None
    growth_rate: float | None
    eigenvalues: list[Eigenvalue]
    quantities: dict[str, Reading]
    unbounded: list[str] = []  # the quantities that are null because they are infinite. They meet any `min`

    def standing(self) -> Standing:
        def known(value: Reading) -> float:
            return float(value) if isinstance(value, int | float) else math.nan

        readings = {**self.quantities, "growth_rate": self.growth_rate}
        values = {name: known(value) for name, value in readings.items()} | dict.fromkeys(self.unbounded, math.inf)
        for name, reading in self.quantities.items():
            if isinstance(reading, list):
                absent = math.inf if name in self.unbounded else math.nan
                values |= {f"{name}.{i}": absent if each is None else each for i, each in enumerate(reading)}
        return Standing(
            strength=self.verdict.strength,
            margin=known(self.margin),
            damping_margin=known(self.damping_margin),
            quantities=defaultdict(lambda: math.nan, values),
        )


class Result(Equilibrium, frozen=True, kw_only=True):
    """The answer for one design. Where there are several steady motions it repeats the headline one."""

    schema: int = SCHEMA
    problem: str
    model: str
    name: str | None
    summary: str
    criteria: list[Criterion]
    published: Published | None
    units: dict[str, str]  # of each quantity
    time_unit: float | None  # seconds in the eigenvalues' unit of time, where that is known
    equilibria: list[Equilibrium] = field(default_factory=list)
    remedies: list[Remedy] = field(default_factory=list)
    resonances: list[Resonance] = field(default_factory=list)
    limits: list[LimitCheck] = field(default_factory=list)
    notes: list[str]
    warnings: list[Caveat] = field(default_factory=list)  # those of the notes that put the verdict in doubt
    display: Display = Display()
