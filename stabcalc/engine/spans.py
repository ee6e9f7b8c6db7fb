"""The range of a varied key, which may move several parts together."""

import math
from collections.abc import Callable

from msgspec import structs

from stabcalc.engine.design import Design, Tie
from stabcalc.errors import FROM_OPTION, InputError
from stabcalc.inputs import keys as k
from stabcalc.inputs import ranges
from stabcalc.inputs.ranges import Range

_UNWIELDY = 1e6
Reader = Callable[[Design, str], Range]  # reads the range of one of the design's varied keys


def fields_of(design: Design, key: str) -> list[str]:
    """List the numbers that a varied key moves."""
    return [tie.path for tie in design.ties.get(key, [Tie(key)])]


def declaration(design: Design, key: str) -> k.Number:
    """Return the declaration of a varied key. Parts that are to share one value must share its unit."""
    by_unit = {design.fields.numbers[path].unit: path for path in fields_of(design, key)}
    if len(by_unit) > 1:
        listed = " and ".join(f"{path} in {unit or 'no unit'}" for unit, path in by_unit.items())
        hint = "Name each part, or give a band in percent."
        raise InputError(f"names numbers of different kinds: {listed}", key, FROM_OPTION, hint, design.file)
    return design.fields.numbers[design.path(key)]


def interval(text: str) -> Reader:
    """Return the reader of a range `LO:HI`."""
    return lambda design, key: ranges.interval(key, declaration(design, key), text)


def band(design: Design, key: str, text: str) -> tuple[Design, Range]:
    """Read a band, and tie the key's parts so that each moves about its own value. `LO:HI` gives them all one value.

    The range is that of the part with the largest value.
    """
    values = {path: float(design.fields.number(path)) for path in fields_of(design, key)}
    lead = max(values, key=lambda path: math.inf if math.isnan(values[path]) else abs(values[path]))
    declared = design.fields.numbers[lead]
    span = ranges.band(key, declared, text, values[lead], design.fields.typed.get(lead, ""))
    if span.about == "share" and abs(span.high / span.factor) >= _UNWIELDY > abs(span.high):  # as a CAD report's g mm^2
        span = ranges.band(key, declared, text, values[lead])
    if span.about != "share":
        declaration(design, key)
    if not span.about or len(set(values.values())) == 1:
        return design, span
    ties = tuple(
        Tie(path, scale=value / values[lead]) if span.about == "share" else Tie(path, offset=value - values[lead])
        for path, value in sorted(values.items(), key=lambda entry: entry[0] != lead)
    )
    others = "in proportion" if span.about == "share" else "by the same amount"
    note = f"The values of {key} are those of {lead}. The other parts move {others}."
    return structs.replace(design, ties=design.ties | {key: ties}), structs.replace(span, note=note)
