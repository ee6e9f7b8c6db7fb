"""Changes of inertia, in the user's own keys and axis names."""

from collections.abc import Iterable, Sequence

from stabcalc.model.case import Case
from stabcalc.model.remedies import Change, rounded
from stabcalc.problems.common.axes import Axes
from stabcalc.problems.satellite_spin.parameters import Satellite

_SMALLEST_WHEEL = 1e-3  # N m s, about that of the smallest wheels for CubeSats


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def more_inertia(case: Case[Satellite, object], axes: Axes, added: Sequence[float]) -> Change:
    """Raise the moments about the model's x, y and z by these amounts."""
    satellite = case.parameters
    settings, names = {}, []
    for axis, moment, more in sorted(zip(axes.order, satellite.moments.tolist(), added, strict=True)):
        if more > 0:
            drawn = moment if satellite.tensor is None else float(satellite.tensor.entries[axis, axis])
            key, letters = (f"inertia.{axis}", 1) if satellite.tensor is None else (f"inertia.{axis}.{axis}", 2)
            settings[key] = rounded(drawn + more, 4)
            names.append(f"I{'xyz'[axis] * letters} to <{key}>")
    return Change(settings, f"raise {_listed(names)}")


def buildable(wheels: Iterable[Change]) -> list[Change]:
    """Keep the proposed wheels that are large enough to be bought."""
    return [each for each in wheels if isinstance(h := each.settings["wheel"], float) and abs(h) >= _SMALLEST_WHEEL]


def together(first: Change, second: Change) -> Change:
    """Join two changes, and their phrases, into one."""
    return Change({**first.settings, **second.settings}, f"{first.phrase}, and {second.phrase}")
