"""A nadir-pointing satellite from a file's values: x along track, y on the orbit normal, z radial."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Values
from stabcalc.model.assessment import Assessment
from stabcalc.numerics.arrays import Array, Numbers, stack, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics.bodies import BODIES
from stabcalc.problems.common import readers
from stabcalc.problems.common.axes import ORBIT_FRAME, Axes, read_axes
from stabcalc.problems.satellite_spin.environment import parameters as environment
from stabcalc.problems.satellite_spin.environment.parameters import Environment, TipOff
from stabcalc.problems.satellite_spin.parameters import Satellite, merit, read_satellite

ROLLED = 3  # among the `turns` of a satellite, a quarter turn in roll


class Regime(IntEnum):
    CIRCLE = 0
    ELLIPSE = 1
    DISTURBED = 2  # and the labels above it, which are those of the environment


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


class Nadir(Satellite, frozen=True, kw_only=True):
    """A nadir-pointing satellite. With free yaw, its moments, wheel and air are those of the best heading."""

    free_yaw: bool
    free_roll: bool = False
    controlled: bool = False  # whether a loop holds pitch
    turns: Array | int = 0  # quarter turns in yaw, from the heading as drawn to that one, or ROLLED
    air: Air | None
    release: TipOff | None
    environment: Environment | None = None
    disturbed_regimes: Array | int = 0  # the label of each design that needs the environment, and otherwise zero

    @property
    def regimes(self) -> Array:
        return np.asarray(np.maximum(self.eccentricity != 0, self.disturbed_regimes))

    @property
    def regime(self) -> Regime:
        """The regime of one design, or of a batch that the engine has sorted."""
        return Regime(min(np.ravel(self.regimes)[0], Regime.DISTURBED))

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
        yawed = self.axes, Axes((y, x, z), (b, -a, c)), Axes((x, y, z), (-a, -b, c))
        return (*yawed, Axes((x, z, y), (a, c, -b)))[int(self.turns)]


Judge = Callable[[Nadir], Assessment[object]]


def _air(values: Values, axes: Axes) -> Air | None:
    """The part of the air that acts along track, at the mean distance."""
    if "air" not in values:
        return None
    orbit, radius = readers.orbit(values), BODIES[values.text("orbit.body", "earth")].radius
    altitude = values.get("orbit.altitude", (radius + orbit.periapsis) / (1 - orbit.eccentricity) - radius)
    vector = values.is_vector(key := "air.pressure_centre")
    return Air(
        density=environment.density(values, altitude, orbit.periapsis),
        standard="air.density" not in values.fields,
        area=values["air.area"],
        drag_coefficient=values["air.drag_coefficient"],
        pressure_centre=-axes.signs[0] * values[f"{key}.{axes.order[0]}"] if vector else values[key],
        radius=radius + altitude,
    )


def turned(satellite: Nadir, turns: Array) -> Nadir:
    """A quarter turn exchanges two moments, and a half turn in yaw reverses the wheel and the centre of pressure."""
    Ix, Iy, Iz = unstack(satellite.moments)
    sense, air, yawed, rolled = np.where(turns == 2, -1.0, 1.0), satellite.air, turns == 1, turns == ROLLED
    return structs.replace(
        satellite,
        turns=turns,
        moments=stack(np.where(yawed, Iy, Ix), np.where(yawed, Ix, np.where(rolled, Iz, Iy)), np.where(rolled, Iy, Iz)),
        wheel=sense * satellite.wheel,
        air=None if air is None else structs.replace(air, pressure_centre=sense * air.pressure_centre),
    )


def best_attitude(satellite: Nadir, judge: Judge) -> Nadir:
    """The better of the attitudes that a free axis allows.

    A wheel or the air would turn a body that lay across the track, so with either only a half turn in yaw is tried.
    """
    if satellite.free_yaw:
        alternative = np.where((satellite.wheel != 0) | (satellite.aero_stiffness != 0), 2, 1)
    elif satellite.free_roll:
        alternative = np.where(satellite.wheel == 0, ROLLED, 0)
    else:
        return satellite
    better = merit(judge(turned(satellite, alternative))) > merit(judge(satellite)) + MARGIN_TOLERANCE
    return turned(satellite, np.where(better, alternative, 0))


def has_skew_heading(satellite: Nadir) -> Array:
    """The energy in yaw is −½(Ix sin²ψ + Iy cos²ψ) − c cos ψ, which is least at cos ψ = c / (Ix − Iy) if it can be."""
    Ix, Iy, _ = unstack(satellite.moments)
    c = np.abs(satellite.bias + satellite.aero_stiffness)
    return np.asarray(
        ((np.abs(satellite.wheel) > 0) | (np.abs(satellite.aero_stiffness) > 0)) & (Ix - Iy - c > MARGIN_TOLERANCE * Ix)
    )


def _environment(values: Values, satellite: Nadir) -> Nadir:
    """Add the environment, and mark the designs that need it because no closed form covers them."""
    vectors = any(map(values.is_vector, environment.VECTORS))
    elliptic = (satellite.eccentricity != 0) & (
        satellite.air is not None or satellite.free_roll or satellite.controlled
    )
    disturbed = (
        elliptic | (satellite.free_roll & (satellite.wheel != 0)) | (vectors or "b_dot" in values or "rods" in values)
    )
    if not disturbed.any():
        return satellite
    basis = environment.basis_of(satellite.axes)
    whole = environment.read(values, satellite.rate, satellite.eccentricity, satellite.periapsis, basis)
    free_axis = 2 if satellite.free_yaw else 0 if satellite.free_roll else None
    whole = structs.replace(whole, free_axis=free_axis, controlled=satellite.controlled)
    labels = np.where(disturbed, Regime.DISTURBED + whole.regimes, Regime.CIRCLE)
    return structs.replace(satellite, environment=whole, disturbed_regimes=labels)


def read(values: Values, judge: Judge) -> Nadir:
    """Read a satellite. `judge` assesses a circular orbit, to choose between attitudes that the file leaves open."""
    free_yaw, free_roll = values.text("yaw") == "free", values.text("roll") == "free"
    values.refuse(free_yaw and free_roll, "roll", "cannot be free as well as yaw", "Remove one of them.")
    environment.refuse_unused(values)
    axes = read_axes(values, ORBIT_FRAME, suffices=2 if free_yaw else 0 if free_roll else None)
    air, release = _air(values, axes), environment.tip_off(values)

    def as_nadir(bare: Satellite) -> Nadir:
        satellite = Nadir(**structs.asdict(bare), free_yaw=free_yaw, air=air, release=release)
        controlled = values.text("pitch") == "controlled"
        return best_attitude(structs.replace(satellite, free_roll=free_roll, controlled=controlled), judge)

    satellite = _environment(values, as_nadir(read_satellite(values, axes, lambda bare: judge(as_nadir(bare)))))
    if free_yaw:
        cause = "the wheel or the air is too weak to hold an axis along track, and a skew heading cannot be judged"
        skew = has_skew_heading(satellite) & (satellite.regimes < Regime.DISTURBED)
        values.refuse(skew, "yaw", cause, "Remove `yaw: free`, and give the heading with `axes`.")
    return satellite
