"""A nadir-pointing satellite from a file's values: x along track, y on the orbit normal, z radial."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Values
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, Numbers, stack, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics import atmosphere
from stabcalc.physics.bodies import BODIES
from stabcalc.problems.common.axes import ORBIT_FRAME, Axes, read_axes
from stabcalc.problems.satellite_spin.parameters import Satellite, merit, read_satellite


class Regime(IntEnum):
    CIRCLE = 0
    ELLIPSE = 1


class Air(Struct, frozen=True, kw_only=True):
    density: Array
    standard: bool  # whether that is the standard atmosphere's
    area: Array
    drag_coefficient: Array
    pressure_centre: Array  # behind the centre of mass, at the heading that is judged
    radius: Array  # of the orbit

    @property
    def aero_stiffness(self) -> Array:
        """The drag times its arm, over n²: in kg m², like the stiffnesses from gravity. The speed is n r."""
        return np.asarray(self.density * self.radius**2 * self.drag_coefficient * self.area * self.pressure_centre / 2)


class TipOff(Struct, frozen=True):
    angles: Array  # roll, pitch and yaw
    rates: Array  # about the body's axes, relative to the orbit's frame


class Nadir(Satellite, frozen=True, kw_only=True):
    """A nadir-pointing satellite. With free yaw, its moments, wheel and air are those of the best heading."""

    free_yaw: bool
    turns: Array | int = 0  # quarter turns in yaw, from the heading as drawn to that one
    air: Air | None
    release: TipOff | None

    @property
    def regimes(self) -> Array:
        return np.where(self.eccentricity == 0, Regime.CIRCLE, Regime.ELLIPSE)

    @property
    def regime(self) -> Regime:
        """The regime of one design, or of a batch that the engine has sorted."""
        return Regime(np.ravel(self.regimes)[0])

    @property
    def bias(self) -> Array:
        """The wheel's momentum over n, in kg m²."""
        return np.asarray(self.wheel / self.rate)

    @property
    def aero_stiffness(self) -> Numbers:
        return 0.0 if self.air is None else self.air.aero_stiffness

    @property
    def keeps_heading(self) -> bool:
        return not self.free_yaw or bool(np.any(self.wheel) or np.any(self.aero_stiffness))

    @property
    def judged_axes(self) -> Axes:
        """One design's axes, at the heading that is judged."""
        (x, y, z), (a, b, c) = self.axes.order, self.axes.signs
        return (self.axes, Axes((y, x, z), (b, -a, c)), Axes((x, y, z), (-a, -b, c)))[int(self.turns)]


Judge = Callable[[Nadir], Assessment[object]]


def _air(values: Values) -> Air | None:
    if "air" not in values:
        return None
    altitude, body = values.get("orbit.altitude", np.nan), values.text("orbit.body", "earth")
    values.refuse(
        "orbit.altitude" not in values.fields,
        "air",
        "needs a circular orbit that is given by its altitude",
        "Give `orbit.altitude`.",
    )
    standard = "air.density" not in values.fields
    if standard:
        values.refuse(body != "earth", "air.density", "is missing, and has a default only for the Earth", "Give it.")
        outside = (altitude < atmosphere.LOWEST) | (altitude > atmosphere.HIGHEST)
        cause = "is missing, and the standard atmosphere gives it only at altitudes from 100 to 1000 km"
        values.refuse(outside, "air.density", cause, "Check `orbit.altitude`, give the density, or remove `air`.")
    return Air(
        density=atmosphere.density(altitude) if standard else values["air.density"],
        standard=standard,
        area=values["air.area"],
        drag_coefficient=values["air.drag_coefficient"],
        pressure_centre=values["air.pressure_centre"],
        radius=BODIES[body].radius + altitude,
    )


def turned(satellite: Nadir, turns: Array) -> Nadir:
    """A quarter turn exchanges two moments, and a half turn reverses the wheel and the centre of pressure."""
    Ix, Iy, Iz = unstack(satellite.moments)
    sense, air = np.where(turns == 2, -1.0, 1.0), satellite.air
    return structs.replace(
        satellite,
        turns=turns,
        moments=stack(np.where(turns == 1, Iy, Ix), np.where(turns == 1, Ix, Iy), Iz),
        wheel=sense * satellite.wheel,
        air=None if air is None else structs.replace(air, pressure_centre=sense * air.pressure_centre),
    )


def best_heading(satellite: Nadir, judge: Judge) -> Nadir:
    """A wheel or the air would turn a body that lay across the track, so with either only a half turn is tried."""
    alternative = np.where((satellite.wheel != 0) | (satellite.aero_stiffness != 0), 2, 1)
    better = merit(judge(turned(satellite, alternative))) > merit(judge(satellite)) + MARGIN_TOLERANCE
    return turned(satellite, np.where(better, alternative, 0))


def has_skew_heading(satellite: Nadir) -> Array:
    """The energy in yaw is −½(Ix sin²ψ + Iy cos²ψ) − c cos ψ, which is least at cos ψ = c / (Ix − Iy) if it can be."""
    Ix, Iy, _ = unstack(satellite.moments)
    c = np.abs(satellite.bias + satellite.aero_stiffness)
    return np.asarray(
        ((np.abs(satellite.wheel) > 0) | (np.abs(satellite.aero_stiffness) > 0)) & (Ix - Iy - c > MARGIN_TOLERANCE * Ix)
    )


def read(values: Values, judge: Judge) -> Nadir:
    """Read a satellite. `judge` assesses a circular orbit, to choose between attitudes that the file leaves open."""
    free_yaw, air = values.text("yaw") == "free", _air(values)
    release = TipOff(values.vector("release.angles"), values.vector("release.rates")) if "release" in values else None

    def as_nadir(bare: Satellite) -> Nadir:
        satellite = Nadir(**structs.asdict(bare), free_yaw=free_yaw, air=air, release=release)
        return best_heading(satellite, judge) if free_yaw else satellite

    axes = read_axes(values, ORBIT_FRAME, z_suffices=free_yaw)
    satellite = as_nadir(read_satellite(values, axes, lambda bare: judge(as_nadir(bare))))
    for key in ("air", "release"):
        if key in values:
            values.refuse(satellite.eccentricity > 0, key, "needs a circular orbit", "Remove it, or the eccentricity.")
    if free_yaw:
        cause = "the wheel or the air is too weak to hold an axis along track, and a skew heading cannot be judged"
        values.refuse(
            has_skew_heading(satellite), "yaw", cause, "Remove `yaw: free`, and give the heading with `axes`."
        )
    return satellite
