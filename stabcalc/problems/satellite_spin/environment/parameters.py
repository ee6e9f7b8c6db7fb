"""A satellite's environment, from a file's values."""

import math

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, diagonal, norm, stack, times, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING
from stabcalc.physics import atmosphere
from stabcalc.physics.bodies import BODIES, EARTH_FIELD_MOMENT
from stabcalc.problems.common.axes import Axes

# The keys of the vectors that are fixed in the body. Each but the wheel belongs to one source of torque.
VECTORS = ("wheel", "air.pressure_centre", "sunlight.pressure_centre", "dipole", "torque")
MAGNETIC = ("dipole", "b_dot", "rods")
_DETUMBLED = math.radians(0.5)  # a second. A magnetically damped body keeps about two orbit rates, or 0.13 deg/s
# The axis along which one number stands for a vector, in the orbit's frame.
_ALONG = {"wheel": np.array([0.0, 1.0, 0.0]), "air.pressure_centre": np.array([-1.0, 0.0, 0.0])}


class TipOff(Struct, frozen=True):
    angles: Array  # roll, pitch and yaw
    rates: Array  # about the body's axes, relative to the orbit's frame
    detumbled_below: Array


class Rod(Struct, frozen=True):
    axis: Array
    volume: Array
    coercivity: Array
    remanence: Array
    saturation: Array


class Environment(Struct, frozen=True, kw_only=True):
    """A body and all that acts on it. The tensor, the vectors and the gains are in the user's body axes."""

    tensor: Array
    vectors: dict[str, Array]  # those of VECTORS that the file has
    gains: Array | None = None  # of `b_dot`
    numbers: dict[str, Array]  # every other parameter of the equations, by the name of its symbol
    # Its rows are the nominal x, y and z: along track, on the normal and up, or else with z along the magnet.
    basis: Array
    follows_field: bool = False
    free_axis: int | None = None  # the nominal axis about which the attitude does not matter
    controlled: bool = False  # whether a loop holds pitch
    rods: tuple[Rod, ...] = ()
    release: TipOff | None = None

    @property
    def rate(self) -> Array:
        return self.numbers["orbit_rate"]

    @property
    def eccentricity(self) -> Array:
        return self.numbers["eccentricity"]

    def in_nominal_axes(self) -> "Environment":
        """The same design, written in its nominal axes. Only the diagonal of a turned set of gains is kept."""
        basis = self.basis
        return structs.replace(
            self,
            tensor=basis @ self.tensor @ basis.mT,
            vectors={key: times(basis, vector) for key, vector in self.vectors.items()},
            gains=None if self.gains is None else times(basis**2, self.gains),
            basis=np.broadcast_to(np.eye(3), basis.shape),
        )

    def averaged(self, axis: int) -> "Environment":
        """A design that is written in its nominal axes, averaged over a turn about one of them."""
        along = np.arange(3) == axis

        def mean(entries: Array) -> Array:
            return np.where(along, entries, entries[..., ~along].mean(axis=-1, keepdims=True))

        return structs.replace(
            self,
            tensor=mean(diagonal(self.tensor))[..., None] * np.eye(3),
            vectors={key: vector * along for key, vector in self.vectors.items()},
            gains=None if self.gains is None else mean(self.gains),
        )

    def asymmetries(self, axis: int) -> dict[str, Array]:
        """By key, the share that averaging about a nominal axis would change."""
        own = self.in_nominal_axes()
        mean = own.averaged(axis)
        pairs = {key: (vector, mean.vectors[key]) for key, vector in own.vectors.items()}
        pairs["inertia"] = own.tensor.reshape(*self.rate.shape, 9), mean.tensor.reshape(*self.rate.shape, 9)
        if own.gains is not None and mean.gains is not None:
            pairs["b_dot"] = own.gains, mean.gains
        return {key: norm(a - b) / np.where(norm(a) > 0, norm(a), 1.0) for key, (a, b) in pairs.items()}

    def has(self, key: str) -> Array:
        """Whether each design has this vector, or `b_dot`, at a size other than zero."""
        vector = self.gains if key == "b_dot" else self.vectors.get(key)
        return np.zeros(np.shape(self.rate), dtype=bool) if vector is None else np.asarray((vector != 0).any(axis=-1))

    @property
    def is_steady(self) -> Array:
        """Whether the torques are the same all round the orbit, and do not depend on the rates."""
        inclined = np.abs(np.sin(self.numbers.get("orbit.inclination", 0.0))) > ROUNDING
        varying = self.has("sunlight.pressure_centre") | self.has("b_dot") | (self.has("dipole") & inclined)
        return np.asarray(~varying & (self.eccentricity == 0) & (not self.follows_field))

    @property
    def symmetry_axis(self) -> Array:
        """The nominal axis about which the body and its torques are symmetric, or -1.

        A constant torque about that axis spins the body up, unless `b_dot` resists it, so it counts as no symmetry.
        """
        symmetry = np.full(np.shape(self.rate), 2 if self.follows_field else -1)
        if self.follows_field or self.controlled:
            return symmetry
        for axis in range(3) if self.free_axis is None else [self.free_axis]:
            symmetric = np.max(list(self.asymmetries(axis).values()), axis=0) <= MARGIN_TOLERANCE
            symmetry = np.where(symmetric & (self.has("b_dot") | ~self.has("torque")), axis, symmetry)
        return symmetry

    @property
    def regimes(self) -> Array:
        """A label below REGIMES for each design. Those that share one have the same equations."""
        return np.asarray(
            self.is_steady + 2 * self.has("torque") + 4 * self.has("b_dot") + 8 * (self.symmetry_axis + 1)
        )


REGIMES = 32


def basis_of(axes: Axes) -> Array:
    """The model's x, y and z in the user's axes, a row each."""
    return np.asarray(np.eye(3)[list(axes.order)] * np.array(axes.signs)[:, None])


def vector(values: Values, key: str, basis: Array) -> Array:
    """A key that may be a vector or one number, as a vector in the user's axes."""
    return values.vector(key) if values.is_vector(key) else values[key][..., None] * (_ALONG[key] @ basis)


def tip_off(values: Values) -> TipOff | None:
    if "release" not in values:
        return None
    threshold = values.get("release.detumbled_below", _DETUMBLED)
    return TipOff(values.vector("release.angles"), values.vector("release.rates"), threshold)


def _require_altitude(values: Values, key: str) -> None:
    cause = "needs an orbit that is given by its altitude, or by its perigee and apogee"
    values.refuse(
        "orbit.body" not in values.fields, key, cause, "Give `orbit.altitude` in place of the rate or period."
    )


def density(values: Values, altitude: Array, periapsis: Array) -> Array:
    """The density of the air at the semi-major axis, which is at this altitude."""
    _require_altitude(values, "air")
    if "air.density" in values.fields:
        return values["air.density"]
    earth = values.text("orbit.body", "earth") == "earth"
    values.refuse(not earth, "air.density", "is missing, and has a default only for the Earth", "Give it.")
    cause = "is missing, and the standard atmosphere gives it only at altitudes from 100 to 1000 km"
    outside = (periapsis < atmosphere.LOWEST) | (periapsis > atmosphere.HIGHEST)
    values.refuse(outside, "air.density", cause, "Check `orbit.altitude`, give the density, or remove `air`.")
    return np.where(altitude > atmosphere.HIGHEST, atmosphere.smooth_density(altitude), atmosphere.density(altitude))


def _air(values: Values, altitude: Array, periapsis: Array) -> dict[str, Array]:
    standard = "air.scale_height" not in values.fields
    if standard:
        elsewhere = (values.text("orbit.body", "earth") != "earth") | (periapsis < atmosphere.LOWEST)
        cause = "is missing, and on an ellipse it has a default only for the Earth above 100 km"
        values.refuse(elsewhere & (periapsis < altitude), "air.scale_height", cause, "Give it.")
    return {
        "air.density": density(values, altitude, periapsis),
        "air.area": values["air.area"],
        "air.drag_coefficient": values["air.drag_coefficient"],
        "air.falloff": 1 / values.get("air.scale_height", np.inf),
        "air.is_standard": standard & (periapsis < altitude) & np.ones(values.size, dtype=bool),
    }


def _sunlight(values: Values, numbers: dict[str, Array]) -> dict[str, Array]:
    from stabcalc.physics.surroundings import eclipse

    _require_altitude(values, "sunlight")
    values.refuse(values.text("orbit.body") == "sun", "sunlight", "cannot be given for an orbit about the Sun")
    own = {f"sunlight.{name}": values[f"sunlight.{name}"] for name in ("area", "reflectivity", "beta", "noon", "flux")}
    midnight = own["sunlight.noon"] + np.pi - numbers["orbit.periapsis_argument"]
    radii = numbers["semi_major_axis"] / numbers["planet_radius"]
    start, end = eclipse(radii, numbers["eccentricity"], own["sunlight.beta"], midnight)
    return own | {"eclipse_start": start, "eclipse_end": end}


def _field(values: Values, needed_by: str) -> dict[str, Array]:
    _require_altitude(values, needed_by)
    hint = "Give it, as in `inclination: 97.8 deg`."
    values.refuse(
        "orbit.inclination" not in values.fields, "orbit.inclination", f"is missing, and `{needed_by}` needs it", hint
    )
    unknown = "field_moment" not in values.fields and values.text("orbit.body", "earth") != "earth"
    cause = f"is missing, and `{needed_by}` needs it: it has a default only for the Earth"
    values.refuse(unknown, "field_moment", cause, "Give the field at the equator times the cube of the radius.")
    return {
        "orbit.inclination": values.get("orbit.inclination", 0.0),
        "field_moment": values.get("field_moment", EARTH_FIELD_MOMENT),
        "max_dipole": values.get("max_dipole", np.inf),
    }


def _rod(values: Values, key: str) -> Rod:
    rod = Rod(values.direction(f"{key}.axis"), *(values[f"{key}.{name}"] for name in Rod.__struct_fields__[1:]))
    values.refuse(rod.remanence >= rod.saturation, f"{key}.remanence", "must be less than the saturation")
    return rod


def refuse_unused(values: Values) -> None:
    """Refuse the keys that would have no effect, since the user expects one."""
    given, magnetic = values.fields, any(key in values for key in MAGNETIC)
    for key, unused, needs in (
        ("field_moment", not magnetic, "`dipole`, `b_dot` or `rods`"),
        ("max_dipole", "b_dot" not in values, "`b_dot`"),
        ("release.detumbled_below", "b_dot" not in values and "rods" not in values, "`b_dot` or `rods`"),
    ):
        values.refuse(key in given and unused, key, f"is not used without {needs}", "Remove it.")


def read(values: Values, rate: Array, eccentricity: Array, periapsis: Array, basis: Array) -> Environment:
    """`periapsis` is the height above the surface, and `basis` (3, 3) gives the orbit's axes in the user's."""
    radius = BODIES[values.text("orbit.body", "earth")].radius
    axis = (radius + periapsis) / (1 - eccentricity)
    altitude = np.where(eccentricity == 0, periapsis, axis - radius)
    numbers = {"orbit_rate": rate, "eccentricity": eccentricity, "semi_major_axis": axis}
    numbers |= {"planet_radius": values.constant(radius)}
    numbers |= {"orbit.periapsis_argument": values.get("orbit.periapsis_argument", 0.0)}
    if "air" in values:
        numbers |= _air(values, altitude, periapsis)
    if "sunlight" in values:
        numbers |= _sunlight(values, numbers)
    if needed_by := next((key for key in MAGNETIC if key in values), ""):
        numbers |= _field(values, needed_by)
    gains = None
    if "b_dot" in values:
        gains = values.vector("b_dot") if values.is_vector("b_dot") else stack(*[values["b_dot"]] * 3)
    return Environment(
        tensor=values.tensor("inertia"),
        vectors={key: vector(values, key, basis) for key in VECTORS if key in values},
        gains=gains,
        numbers={name: value.astype(float) for name, value in numbers.items()},
        basis=np.broadcast_to(basis, (values.size, 3, 3)),
        rods=tuple(_rod(values, f"rods.{i}") for i in values.names("rods")),
        release=tip_off(values),
    )


def quarter_turns(environment: Environment, turns: Array) -> Environment:
    """With the nominal attitude turned about the free axis by a number of quarter turns for each design."""
    assert environment.free_axis is not None
    rows, c, s = (
        list(unstack(environment.basis.mT)),
        *(np.round(f(turns * np.pi / 2))[..., None] for f in (np.cos, np.sin)),
    )
    i, j = (environment.free_axis + 1) % 3, (environment.free_axis + 2) % 3
    rows[i], rows[j] = c * rows[i] + s * rows[j], c * rows[j] - s * rows[i]
    return structs.replace(environment, basis=np.stack(rows, axis=-2))


def as_batch(environment: Environment) -> Environment:
    """One design as a batch of one, without what only a release uses."""
    return structs.replace(
        environment,
        tensor=environment.tensor[None],
        vectors={key: vector[None] for key, vector in environment.vectors.items()},
        gains=None if environment.gains is None else environment.gains[None],
        numbers={name: np.reshape(value, 1) for name, value in environment.numbers.items()},
        basis=environment.basis[None],
        rods=(),
        release=None,
    )
