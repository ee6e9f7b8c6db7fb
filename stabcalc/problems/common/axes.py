"""Which of the user's body axes is which of a model's x, y and z."""

from collections.abc import Mapping

import numpy as np

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, Shared, stack

# For each name under `axes`, the model's axis that it stands for, and its sense.
Roles = Mapping[str, tuple[int, int]]
ORBIT_FRAME: Roles = {"along_track": (0, 1), "normal": (1, 1), "radial": (2, 1), "nadir": (2, -1)}


class Axes(Shared, frozen=True):
    """The model's x, y and z as the user's axes: a right-handed set."""

    order: tuple[int, ...] = (0, 1, 2)
    signs: tuple[int, ...] = (1, 1, 1)

    @property
    def names(self) -> tuple[str, ...]:
        """The user's letter for each of the model's axes, as in `x, y, z = axes.names`."""
        return tuple("xyz"[i] for i in self.order)

    def signed(self, axis: int, sense: int = 1) -> str:
        """The user's name for one end of a model's axis, such as `-y`."""
        return f"{'+' if sense * self.signs[axis] > 0 else '-'}{self.names[axis]}"

    def arranged(self, moments: Array) -> Array:
        """Put the moments from the user's order into the model's."""
        return stack(*(moments[..., i] for i in self.order))


def right_handed(known: Mapping[int, tuple[int, int]]) -> Axes:
    """Complete the user's axis and sign for one or two of the model's axes. The others keep alphabetical order."""
    spare = [i for i in range(3) if i not in {axis for axis, _ in known.values()}]
    order = [known[i][0] if i in known else spare.pop(0) for i in range(3)]
    signs = [known[i][1] if i in known else 1 for i in range(3)]
    cyclic = (order[1] - order[0]) % 3 == 1
    if (np.prod(signs) > 0) != cyclic:
        signs[max(i for i in range(3) if i not in known)] = -1
    return Axes(tuple(order), tuple(signs))


def _clash(stated: Mapping[str, tuple[int, int, int]]) -> str:
    """What is impossible in the model's axis, the user's axis and the sign that each role states."""
    for first, (own, axis, sign) in stated.items():
        for second, (other_own, other_axis, other_sign) in stated.items():
            if own == other_own and (axis, sign) != (other_axis, other_sign):
                return f"{first} and {second} lie along one line here, and these two contradict each other"
            if own != other_own and axis == other_axis:
                return f"{first} and {second} are at right angles, so both cannot be along {'xyz'[axis]}"
    return ""


def read_axes(values: Values, roles: Roles, *, z_suffices: bool = False, suffices: int | None = None) -> Axes:
    """Two axes fix the third. Where the turn about z or about the axis `suffices` is free, that alone will do."""
    stated = {
        role: (own, "xyz".index(text[-1]), -sense if text.startswith("-") else sense)
        for role, (own, sense) in roles.items()
        if (text := values.text(f"axes.{role}"))
    }
    if not stated:
        return Axes()
    known = {own: (axis, sign) for own, axis, sign in stated.values()}
    hint = "Write `axes: {spin: x}`." if "spin" in roles else "Write two, as in `axes: {nadir: +x, along_track: +y}`."
    cause = _clash(stated)
    if not cause and len(known) == 1 and (2 if z_suffices else suffices) not in known:
        cause = f"{next(iter(stated))} alone does not fix the attitude"
    if cause:
        values.refuse(True, "axes", cause, hint)
        return Axes()
    axes = right_handed(dict(list(known.items())[:2]))
    mirrored = any(axes.signs[own] != sign for own, (_, sign) in known.items())
    values.refuse(mirrored, "axes", "these are left-handed: radial is along_track × normal", "Give only two of them.")
    return axes
