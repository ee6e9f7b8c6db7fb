"""Warnings: the notes that put a verdict in doubt. Each has a code that later releases keep."""

from collections.abc import Iterable
from enum import StrEnum

from msgspec import Struct


class Code(StrEnum):
    """The manual's page on gates says what each one means."""

    UNIT_SLIP = "unit-slip"
    PRODUCTS_SIGN = "products-sign"
    INERTIA_POINT = "inertia-point"
    WHEEL_SIGN = "wheel-sign"
    UNSIGNED_LIMIT = "unsigned-limit"
    LARGE_LEAN = "large-lean"
    RELEASE = "release"
    RESONANCE = "resonance"
    AIR_NEGLECTED = "air-neglected"
    AIR_DENSITY = "air-density"
    TORQUES_NEGLECTED = "torques-neglected"
    DRAG_NEGLECTED = "drag-neglected"
    INSIDE_BODY = "inside-body"
    OUTSIDE_MODEL = "outside-model"
    NOT_CONVERGED = "not-converged"
    OUTSIDE_BAND = "outside-band"
    FAR_FROM_GUESS = "far-from-guess"


class Caveat(Struct, frozen=True, omit_defaults=True):
    """One warning."""

    code: Code
    text: str
    accepted: bool = False  # whether the file's `accept` waives it

    def __str__(self) -> str:
        return f"{'Accepted warning' if self.accepted else 'Warning'} [{self.code}]: {self.text}"


Note = str | Caveat


def texts(notes: Iterable[Note]) -> list[str]:
    """Every note as a sentence, warnings included."""
    return [note if isinstance(note, str) else note.text for note in notes]


def warnings(notes: Iterable[Note], accepted: Iterable[Code] = ()) -> list[Caveat]:
    """The warnings among these notes, each marked if its code is `accepted`."""
    return [Caveat(note.code, note.text, note.code in accepted) for note in notes if isinstance(note, Caveat)]


def labelled(notes: Iterable[str], among: Iterable[Caveat]) -> list[str]:
    """The notes for a person to read: the warnings come first, each with its code."""
    coded = {caveat.text: str(caveat) for caveat in among}
    return [*coded.values(), *(note for note in notes if note not in coded)]
