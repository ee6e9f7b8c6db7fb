"""What every pasted form has: numbers, the names of the terms, and what is said of them."""

import re
from collections.abc import Mapping

from msgspec import Struct

from stabcalc.errors import InputError, excerpt
from stabcalc.inputs import numbers, units

MAX_LENGTH = 20_000
FORMS = (
    "An inertia may be [100, 120, 40], rows such as [20 1 2; 1 26 1.5; 2 1.5 10], np.diag([...]), named terms such "
    "as {Ixx: 100 kg-m2, ...}, a URDF, SDF or MJCF inertial, a CCSDS block or a CAD mass-properties report."
)
NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+|[ ]?[x×·][ ]?10\^[-+]?[0-9]+)?"
BARE_NUMBER = rf"(?<![\w.^])(?<![^\W\d][-/])(?=[.0-9]){NUMBER}(?!\w)"  # not a part of a name, such as CS0 or 3U

# Ixx, I_xx, Lxy, Jz, I11, I1, Pxy; NX's Ixc and CATIA's IoxG say by their last letter where they are taken.
LABEL = re.compile(
    r"(?<![^\W_])(?P<letter>[IJ]|[LP](?=_?[xyz]{2}))_?o?(?P<axes>[xyz]{1,2}|[123]{1,2})_?(?P<at>c[gm]?|[gowap])?\b",
    re.IGNORECASE,
)

Entry = tuple[int, int]  # row and column
DIAGONAL = ((0, 0), (1, 1), (2, 2))


class Signs(Struct, frozen=True):
    """The convention of the products."""

    products: str = ""  # as the key of that name has it; empty if it is not known
    reason: str = ""  # how it is known
    binding: bool = False  # whether the text says so in words, so that the file cannot say otherwise


class Remarks(Struct, frozen=True):
    """What pasted text says besides its numbers."""

    signs: Signs = Signs()
    centred: bool = False  # whether it is known to be about the centre of mass
    turned: bool = False  # whether it was given in other axes, and has been turned into the body's
    keys: tuple[str, ...] = ()  # the words that start a line as a key would, of which none may be the design's


class PastedInertia(Struct, frozen=True):
    terms: dict[Entry, str]  # each a number, with its unit if it has one
    remarks: Remarks = Remarks()


def blank(match: re.Match[str]) -> str:
    """Spaces in place of a match, so that later positions in the text stay true."""
    return re.sub(".", " ", match[0])


def unreadable(cause: str, text: str, at: int, hint: str = FORMS) -> InputError:
    line = text.count("\n", 0, at) + 1
    place = f" on line {line} of the pasted text" if "\n" in text.strip() else f" at character {at + 1}"
    quoted = excerpt(text[at:].partition("\n")[0].strip(), 25)
    return InputError(f"{cause} {quoted}{place}", hint=hint)


def entry_of(label: re.Match[str]) -> Entry:
    axes = ["xyz123".index(axis) % 3 for axis in label["axes"].lower()]
    return axes[0], axes[-1]


def name_of(entry: Entry) -> str:
    return "I" + "".join("xyz"[axis] for axis in entry)


def check_complete(terms: Mapping[Entry, str]) -> None:
    """Every moment is there, and no number is left without a unit that the others have."""
    if missing := [name_of(entry) for entry in DIAGONAL if entry not in terms]:
        raise InputError(f"has no {' or '.join(missing)}", hint=FORMS)
    split = {entry: numbers.split(text) for entry, text in terms.items()}
    bare = [entry for entry, (number, unit) in split.items() if number and not unit]
    if bare and (other := [unit for _, unit in split.values() if unit and units.to_si(unit, "kg m^2") != 1]):
        cause = f"is ambiguous: {name_of(bare[0])} has no unit, and another term is in {other[0]}"
        raise InputError(cause, hint="Give each term its unit.")
