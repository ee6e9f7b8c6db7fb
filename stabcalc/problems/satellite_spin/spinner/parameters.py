"""A spinner from a file's values. Its z is the orbit normal, and its moments are A, B, C."""

import re
from enum import IntEnum

import numpy as np
from msgspec import structs

from stabcalc.errors import excerpt
from stabcalc.inputs.values import Values
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics import inertia
from stabcalc.problems.common.axes import Axes, Roles, read_axes
from stabcalc.problems.satellite_spin.nadir import analysis as nadir
from stabcalc.problems.satellite_spin.nadir.parameters import Nadir
from stabcalc.problems.satellite_spin.parameters import Satellite, read_satellite
from stabcalc.problems.satellite_spin.periodic.modes import equal

MOST_TURNS = 20  # an orbit, in a resonance
_ROLES: Roles = {"spin": (2, 1), "normal": (2, 1), "radial": (0, 1), "nadir": (0, -1), "along_track": (1, 1)}
_RATIO = re.compile(r"\s*([-+]?[0-9]{1,6})\s*[:/]\s*([0-9]{1,6})\s*")


class Regime(IntEnum):
    STEADY = 0  # A = B on a circle
    PULSED = 1  # A = B on an ellipse
    UNEVEN = 2  # three moments on a circle
    LOCKED = 3  # in a resonance
    RESTING = 4  # 1:1 on a circle, which is rest in the orbit's frame


class Spinner(Satellite, frozen=True, kw_only=True):
    turns: Array  # an orbit: the spin over the orbit rate
    resonant: bool  # whether the file gives a resonance, and not a spin
    axisymmetric: bool  # whether it is so whatever a study varies

    @property
    def regimes(self) -> Array:
        A, B, _ = unstack(self.moments)
        circle, symmetric, once = self.eccentricity == 0, equal(A, B), self.turns == 1
        locked = self.resonant | (once & ~symmetric)
        return np.select(
            [locked & once & circle, locked, ~symmetric, ~circle],
            [Regime.RESTING, Regime.LOCKED, Regime.UNEVEN, Regime.PULSED],
            Regime.STEADY,
        )

    @property
    def regime(self) -> Regime:
        """Of one design, or of a batch that the engine has sorted."""
        return Regime(np.ravel(self.regimes)[0])

    @property
    def ratio(self) -> str:
        """One design's resonance, in its lowest terms."""
        return "{}:{}".format(*float(self.turns).as_integer_ratio())


def as_nadir(satellite: Satellite) -> Nadir:
    """The same body in the axes of the nadir-pointing model, with its x radial."""
    (x, y, z), (a, b, c) = satellite.axes.order, satellite.axes.signs
    shared = {name: getattr(satellite, name) for name in Satellite.__struct_fields__}
    shared |= {"moments": satellite.moments[..., [1, 2, 0]], "axes": Axes((y, z, x), (b, c, a))}
    return Nadir(**shared, free_yaw=False, air=None, release=None)


def _resonance(values: Values) -> float:
    """The number of turns an orbit, or NaN if the key is refused."""
    text = values.text("resonance")
    match = _RATIO.fullmatch(text)
    turns, orbits = map(int, match.groups()) if match else (0, 0)
    if not orbits:
        cause = f"must be turns to orbits, in whole numbers, and not {excerpt(text)}"
        hint = 'Write it in quotes, as "3:2": bare, some YAML tools turn 3:2 into 182.'
    elif 2 * turns % orbits:
        cause = f"{turns}:{orbits} does not bring the body back to the same attitude after each orbit"
        hint = 'Give whole or half turns an orbit: "1:1", "3:2", "2:1" and so on.'
    elif abs(turns) > MOST_TURNS * orbits:
        cause, hint = f"is past the limit of {MOST_TURNS} turns an orbit", "Give `spin`, on a circular orbit."
    else:
        return turns / orbits
    values.refuse(True, "resonance", cause, hint)
    return np.nan


def _locked_merit(satellite: Satellite) -> Assessment[object]:
    return nadir.assess(as_nadir(satellite))


def _spin_merit(satellite: Satellite) -> Assessment[object]:
    """Rank attitudes by the margin of a free spin, which is stable about the greatest or the least moment."""
    A, B, C = unstack(satellite.moments)
    margin = (C - A) * (C - B) / (A * B)
    return structs.replace(_locked_merit(satellite), margin=margin, damping_margin=np.minimum(C - A, C - B) / C)


def read(values: Values) -> Spinner:
    resonant = "resonance" in values.fields
    axes = read_axes(values, _ROLES, z_suffices=True)
    satellite = read_satellite(values, axes, _locked_merit if resonant else _spin_merit)
    if resonant:
        turns = values.constant(_resonance(values))
        satellite = structs.replace(satellite, spin=turns * satellite.rate)
    else:
        turns = satellite.spin / satellite.rate
        turns = np.where(np.abs(turns - 1) <= MARGIN_TOLERANCE, 1.0, turns)
        A, B, _ = unstack(satellite.moments)
        x, y, _ = axes.names
        values.refuse(
            inertia.differ(A, B) & (satellite.eccentricity > 0) & (np.abs(turns - 1) > 0),
            "spin",
            f"with I{x} and I{y} unequal, the turning on an ellipse repeats only in a resonance",
            'Give `resonance`, such as "3:2", in place of `spin`, or a circular orbit.',
        )
    axisymmetric = "inertia.axial" in values.fields and axes.order[2] == 2
    return Spinner(**structs.asdict(satellite), turns=turns, resonant=resonant, axisymmetric=axisymmetric)


def is_costly(spinner: Spinner) -> bool:
    """A study passes NaN for what it varies, which may then need Floquet's method."""
    A, B, _ = unstack(spinner.moments)
    steady = (spinner.axisymmetric | equal(A, B)) & (spinner.eccentricity == 0)
    return spinner.resonant or not steady.all()
