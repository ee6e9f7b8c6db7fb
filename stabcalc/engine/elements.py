"""One element of a list or a vector as a quantity of its own, such as `frequencies.0`."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from msgspec import structs

from stabcalc.errors import InputError
from stabcalc.inputs.spelling import choose
from stabcalc.model.quantities import Quantity, Readings
from stabcalc.numerics.arrays import Numbers

_MOST_DIGITS = 4


def element(name: str, declared: Sequence[Quantity]) -> Quantity:
    """Return the scalar quantity that `LIST.INDEX` names. The index counts from 0."""
    whole, _, index = name.rpartition(".")
    lists = {each.name: each for each in declared if each.shape in ("vector", "list")}
    if not lists:
        raise InputError("names an element, but no quantity of this model is a list")
    quantity = lists[whole if whole in lists else choose(whole, lists, "lists")]
    if not (index.isascii() and index.isdecimal() and len(index) <= _MOST_DIGITS):
        raise InputError(f"needs a position in {quantity.name}", hint=f"The first is {quantity.name}.0.")
    title = f"{quantity.title} [{int(index)}]"
    return structs.replace(quantity, name=f"{quantity.name}.{int(index)}", title=title, shape="scalar")


def wholes(names: Collection[str]) -> set[str]:
    """Name the quantities that a model must compute to give these, some of which may be elements."""
    return {name.partition(".")[0] for name in names}


def scalars(readings: Readings, names: Collection[str]) -> Iterator[tuple[str, Quantity, Numbers]]:
    """Yield each of these names that the readings hold, with its declaration and its values over the batch."""
    by_name = {quantity.name: (quantity, values) for quantity, values in readings.items()}
    for name in names:
        whole, _, index = name.partition(".")
        if whole not in by_name:
            continue
        quantity, values = by_name[whole]
        if not index:
            yield name, quantity, values
        elif int(index) < np.shape(values)[-1]:
            if quantity.shape == "list":  # a result drops a list's padding, so positions here must skip it too
                values = np.take_along_axis(np.asarray(values), np.argsort(np.isnan(values), stable=True), axis=-1)
            yield name, quantity, np.asarray(values)[..., int(index)]
