"""The vocabulary in which a problem declares its keys.

Validation, unit conversion, the schema, `init`, the help and the axis labels all come from these declarations.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING

from msgspec import Struct, structs

if TYPE_CHECKING:
    from stabcalc.numerics.arrays import Array


class Key(Struct, frozen=True):
    meaning: str
    optional: bool = False


class Slip(Struct, frozen=True):
    """A range of legal values that more often comes from a mistaken unit than from a design."""

    low: float
    high: float
    advice: str
    bare: bool = False  # whether it applies only to a number that was written without a unit


class Number(Key, frozen=True, kw_only=True):
    unit: str = ""
    default: float | None = None
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    slips: tuple[Slip, ...] = ()
    # Where a bare number is in a unit of the model's own, the size of that unit in SI. It is declared as NaN, and the
    # model's `structure` function supplies it and converts what the file wrote with a unit.
    own_unit: float | None = None
    formula: bool = False  # whether it may also be a formula in the file's constants, such as 2*pi/w

    def out_of_bounds(self, value: "Array | float") -> "Array | bool":
        """Return whether a value, or each of an array of them, breaks a bound. NaN breaks none."""
        bad = value < -float("inf")
        if self.above is not None:
            bad = bad | (value <= self.above)
        if self.at_least is not None:
            bad = bad | (value < self.at_least)
        if self.below is not None:
            bad = bad | (value >= self.below)
        if self.at_most is not None:
            bad = bad | (value > self.at_most)
        return bad

    @property
    def bounds(self) -> str:
        named = {"above": self.above, "at least": self.at_least, "below": self.below, "at most": self.at_most}
        return " and ".join(f"{word} {limit:.6g}" for word, limit in named.items() if limit is not None)


class Choice(Key, frozen=True, kw_only=True):
    options: tuple[str, ...]
    default: str | None = None
    nullable: bool = True  # false where null could be taken for one of the options


class Flag(Key, frozen=True, kw_only=True):
    """A key that is true or false."""

    default: bool | None = False


class Deferred(Key, frozen=True, kw_only=True):
    """A key that is left unread, in `Fields.deferred`, for the engine. `--set` reaches into it at any depth."""

    schema: Mapping[str, object]
    dotted_from: int | None = None  # the depth at which its entries are the design's own dotted keys, kept as written


class Text(Key, frozen=True):
    pass


class Expression(Key, frozen=True, kw_only=True):
    """A formula in these variables, the file's `constants` and its definitions."""

    variables: tuple[str, ...] | None = None  # None stands for the file's own variables, their rates, and the time


class Variables(Key, frozen=True, kw_only=True):
    """A list of names, which become the file's own variables."""

    most: int


class Matrix(Key, frozen=True, kw_only=True):
    """A square matrix: rows of numbers and formulas, pasted rows, or a mapping from factors to rows, which is a sum."""

    most: int  # rows


class Vector(Key, frozen=True, kw_only=True):
    item: Number
    size: int
    default: tuple[float, ...] | None = None
    or_number: Number | None = None  # what one number means, where it may stand in place of the vector
    uniform: bool = False  # whether one number may stand for every entry. It is then read as a Number
    last_optional: bool = False  # whether the last number may be left out


class Direction(Key, frozen=True, kw_only=True):
    """An axis by name, such as `x1` or `-x3`, or a vector of any length. Either is read as three numbers."""

    default: tuple[float, float, float] | None = None


class Inertia(Key, frozen=True, kw_only=True):
    """Three moments, `{transverse, axial}`, or where `tensor` is set a 3 x 3 tensor; written out, or pasted.

    Pasted text that states its sign convention, or that it is about the centre of mass, sets the keys `products` and
    `inertia_about` beside it.
    """

    tensor: bool = False
    slender: bool = False  # whether a moment may be zero, as a thin rod's is

    @property
    def moment(self) -> Number:
        return structs.replace(MOMENT, above=None, at_least=0) if self.slender else MOMENT

    @property
    def axisymmetric(self) -> "Group":
        moments = {name: structs.replace(self.moment, meaning=key.meaning) for name, key in AXISYMMETRIC.keys.items()}
        return structs.replace(AXISYMMETRIC, keys=moments)


class Table(Key, frozen=True, kw_only=True):
    """Entries under names that the user picks."""

    item: Key
    names: str  # a regular expression
    example: str
    capitals: bool = False  # whether letter case is ignored
    most: int = 10_000
    declares: bool = False  # whether each name, such as x', is the rate of one of the file's own variables


class Alternatives(Struct, frozen=True):
    """Sets of keys, of which exactly one is given. Within it, each key is required or not as it declares.

    Sets may share keys, and a set is chosen by a key that is its own.
    """

    options: tuple[tuple[str, ...], ...]
    amendments: tuple[str, ...]

    def chosen_by(self, name: str) -> tuple[str, ...] | None:
        options = [option for option in self.options if name in option]
        return options[0] if len(options) == 1 and name not in self.amendments else None

    def rivals(self, option: tuple[str, ...]) -> list[str]:
        """Return the keys of the other sets."""
        return [name for other in self.options for name in other if name not in option]


class Group(Key, frozen=True, kw_only=True):
    keys: dict[str, Key]
    one_of: tuple[tuple[str, ...], ...] = ()  # see Alternatives
    and_one_of: tuple[tuple[str, ...], ...] = ()  # a second choice, independent of the first
    amendments: tuple[str, ...] = ()  # keys that one set requires, and that may also be given to amend another

    @property
    def choices(self) -> list[Alternatives]:
        return [Alternatives(options, self.amendments) for options in (self.one_of, self.and_one_of) if options]


class Variants(Key, frozen=True, kw_only=True):
    """A mapping whose other keys depend on its `tag`."""

    tag: Choice
    tag_name: str
    options: dict[str, Group]


class Items(Key, frozen=True, kw_only=True):
    item: Key
    fewest: int
    most: int


MOMENT = Number("moment of inertia", unit="kg m^2", above=0)
PRODUCT = Number("product of inertia", unit="kg m^2")
PRODUCTS = Choice(
    "whether the products of inertia are the tensor's own entries, or the integrals of xy dm and so on",
    optional=True,
    options=("tensor", "integral"),
)
COMPONENT = Number("a component of the direction")
AXES = {name: i for i, names in enumerate((("x1", "x"), ("x2", "y"), ("x3", "z"))) for name in names}
AXISYMMETRIC = Group(
    "an axisymmetric body",
    keys={
        "transverse": structs.replace(MOMENT, meaning="moment about each transverse axis"),
        "axial": structs.replace(MOMENT, meaning="moment about the axis of symmetry"),
    },
)
MOST_PHASES = 100
NAME = r"[^\W\d]\w{0,39}"
CONSTANTS = Table(
    "named numbers for the formulas",
    optional=True,
    item=Number("a constant", unit="any"),
    names=NAME,
    example="{a: 1.5}",
)
DEFINE = Table(
    "named formulas, each of which may use the earlier ones",
    optional=True,
    item=Expression("a definition"),
    names=NAME,
    example="{r: sqrt(x^2 + y^2)}",
    most=1000,
)


def search_box(names: str, unit: str) -> Table:
    """Return the key `search`, for coordinates whose names match a regular expression."""
    ends = Vector("the range of one coordinate", item=Number("an end of the range", unit=unit, formula=True), size=2)
    meaning = "list every equilibrium in this box: {NAME: [low, high]}"
    return Table(meaning, optional=True, item=ends, names=names, example="{x: [-2, 2]}")


@cache
def spelling(word: str) -> str:
    """Return the standard spelling of a key or a choice, whatever its case, separators and American forms."""
    word = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", "_", unicodedata.normalize("NFKC", word).strip(" \t“”‘’"))
    return re.sub("[-_ −–‐‑]+", "_", word.lower()).replace("center", "centre").replace("disk", "disc")


def names_within(key: Key) -> set[str]:
    """Return the name of every key that a declaration holds, at any depth."""
    match key:
        case Group():
            return set(key.keys).union(*map(names_within, key.keys.values()))
        case Variants():
            return {key.tag_name}.union(*map(names_within, key.options.values()))
    return names_within(key.item) if isinstance(key, Items) else set()


def default_of(key: Key) -> float | str | tuple[float, ...] | None:
    return key.default if isinstance(key, Number | Choice | Flag | Vector | Direction) else None


def takes_null(key: Key) -> bool:
    """Return whether null stands for leaving the key out."""
    return key.optional and not (isinstance(key, Choice) and not key.nullable)


def is_required(key: Key) -> bool:
    return not key.optional and default_of(key) is None


def describe(key: Key) -> str:
    """Return a key's meaning, with its unit or its choices."""
    inner = key.item if isinstance(key, Vector | Table) else MOMENT if isinstance(key, Inertia) else key
    if isinstance(inner, Number) and inner.unit not in ("", "any") and inner.own_unit is None:
        return f"{key.meaning} [{inner.unit}]"
    if isinstance(key, Flag):
        return f"{key.meaning}: true, false"
    if isinstance(key, Direction):
        return f"{key.meaning}: x1, -x3 and so on, or a vector"
    return f"{key.meaning}: {', '.join(key.options)}" if isinstance(key, Choice) else key.meaning
