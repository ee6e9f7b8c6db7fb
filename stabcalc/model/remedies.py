"""Changes that might make a design stable. A model proposes them, and the engine tries them."""

import math
from collections.abc import Iterable, Mapping

from msgspec import Struct

from stabcalc.result import Setting

OVERSHOOTS = (0.05, 0.2, 0.02, 0.5)  # how far past a boundary to go, as shares of it, in the order that they are tried


class Change(Struct, frozen=True):
    settings: Mapping[str, Setting]  # dotted keys to SI values, as `--set` takes them
    # Where "set KEY to VALUE" would be obscure. <KEY> stands for its value: "raise Izz to <inertia.2>".
    phrase: str = ""


Proposal = Iterable[Change]  # variants of one idea, best first. The first that works is kept


def rounded(value: float, digits: int = 3) -> float:
    """A value as a designer would write it, so that the sentence gives the very number that was tried."""
    return float(f"{value:.{digits}g}")


def among(key: str, values: Iterable[float], digits: int = 3) -> list[Change]:
    """Each of these values in turn."""
    return [Change({key: value}) for value in dict.fromkeys(rounded(v, digits) for v in values) if math.isfinite(value)]


def past(key: str, boundary: float, direction: float, scale: float | None = None) -> list[Change]:
    """Values a little above a boundary, or for a negative `direction` below it. Give a `scale` if it can be zero."""
    step = math.copysign(boundary if scale is None else scale, direction)
    changes = (among(key, [boundary + overshoot * step], 3 if overshoot >= 0.05 else 5) for overshoot in OVERSHOOTS)
    return [change for each in changes for change in each]
