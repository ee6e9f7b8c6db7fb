"""What a file says, as flat, dotted keys with SI values, and how it said it."""

from typing import TYPE_CHECKING, TypeAlias

from msgspec import Struct, field

from stabcalc.caveats import Note
from stabcalc.inputs import keys as k
from stabcalc.inputs import units
from stabcalc.inputs.formula import Formula
from stabcalc.inputs.tree import Node

if TYPE_CHECKING:
    from stabcalc.inputs.matrices import MatrixSum

Value: TypeAlias = "float | bool | str | Formula | MatrixSum"


class TypedUnit(Struct, frozen=True):
    text: str  # as the user wrote it
    factor: float  # from it to SI


class Fields(Struct):
    values: dict[str, Value] = field(default_factory=dict)
    numbers: dict[str, k.Number] = field(default_factory=dict)  # the declaration of each numeric value
    lines: dict[str, int] = field(default_factory=dict)  # of every key that the file gives, at any depth
    typed: dict[str, str] = field(default_factory=dict)  # the unit of each number that was written with one
    deferred: dict[str, Node] = field(default_factory=dict)
    pasted: list[str] = field(default_factory=list)  # the keys of the inertias that were pasted
    notes: list[Note] = field(default_factory=list)  # on how pasted text was understood

    def line(self, key: str) -> int:
        """Return the line of a key, or of the nearest one above it."""
        while key and key not in self.lines:
            key = key.rpartition(".")[0]
        return self.lines.get(key, 0)

    def number(self, key: str) -> float:
        value = self.values[key]
        if not isinstance(value, float | int):
            raise TypeError(f"{key} is not a number")
        return value

    def si_unit(self, key: str) -> str:
        """Return the SI unit of a number. A formula's constant has that of the unit it was written in, or none."""
        declared = self.numbers[key].unit
        return units.si_name(self.typed.get(key, "")) if declared == units.ANY else declared

    def typed_unit(self, key: str) -> TypedUnit | None:
        """Return the unit that a number was written in, or None if it was bare or in decibels."""
        text = self.typed.get(key)
        return (
            TypedUnit(text, units.to_si(text, self.numbers[key].unit)) if text and not units.is_decibels(text) else None
        )

    def typed_units(self) -> dict[str, TypedUnit]:
        """Map each SI unit, such as `rad/s`, to the first unit that the file wrote in its place, such as `rpm`."""
        first: dict[str, TypedUnit] = {}
        for key in self.typed:
            if key in self.numbers and (si := self.si_unit(key)) and (typed := self.typed_unit(key)):
                first.setdefault(si, typed)
        return first


def join(path: str, name: object) -> str:
    return f"{path}.{name}" if path else str(name)


def beside(path: str, name: str) -> str:
    """Return the key `name` in the mapping that holds `path`."""
    return join(path.rpartition(".")[0], name)
