"""Full nonlinear equations of motion, in the form that `simulate` integrates."""

from collections.abc import Callable, Sequence

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array


class Series(Struct, frozen=True):
    """Something that a dynamicist would watch in a run: a named column of its rows, and a curve of its figure."""

    name: str
    title: str
    unit: str  # SI. Curves of one unit share a panel
    values: Array


class Motion(Struct, frozen=True, kw_only=True):
    """Equations in the frame where the motion is steady. States over time have the state's variables last."""

    # The state's derivative, from the time and the state.
    rates: Callable[[float, list[float]], Array | Sequence[float]]
    steady: Array
    scale: Array  # the size of each variable in a disturbance of one radian, or of one orbit radius
    columns: tuple[str, ...]
    disturb: Callable[[float], Array]  # the state that a kick of this size, and of either sign, starts from
    release: Array | None = None  # the state that the file's `release` starts from
    invariants: Callable[[Array], dict[str, Array]]  # each over its natural size
    # From the times and the states, what to watch. The first unit's curves show the disturbance itself. One that
    # has the name of a state's column must be that column.
    watch: Callable[[Array, Array], Sequence[Series]] | None = None
    path: tuple[str, str] | None = None  # two of those, to draw one against the other
    fastest: float  # about the highest frequency, in radians a unit of time
    # The departure from the steady motion, where (state - steady) / scale would count a harmless drift.
    offset: Callable[[Array], Array] | None = None
    period: float | None = None  # of the forcing, where the motion is periodic and not steady
    effort: float = 1.0  # what `rates` costs, in units of a rigid body's
    # Where `rates` is costly and does not depend on the time: the same for many states at once, a row each.
    batch_rates: Callable[[Array], Array] | None = None
    batch_effort: float = 1.0  # what that costs for each state
    stiff: bool = False  # whether there are modes far above `fastest`, which a kick does not excite
    omitted: str = ""  # what is not simulated, where that leaves the verdict untested
    notes: tuple[str, ...] = ()
    ending: Callable[[Array], str] | None = None  # a sentence on where a state has got to
    # For a release that a damper should detumble: the watched `tumble_rate` below which it has done so.
    detumbled_below: float | None = None

    @property
    def is_costly(self) -> bool:
        """Whether `rates` outweighs the work of a solver that is written in Python."""
        return self.stiff or self.effort > 10


def uneven(count: int) -> Array:
    """A fixed unit vector with no symmetry, so that a kick along it excites every mode."""
    direction = np.cos(2.4 * np.arange(count) + 0.7) + 0.3
    unit: Array = direction / np.linalg.norm(direction)
    return unit
