"""A particle, its frame and its drags from a file's values."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.instance import Instance
from stabcalc.expr.graph import ZERO
from stabcalc.inputs.formula import Formula
from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, norm, stack, unstack
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.phrases import figure
from stabcalc.physics.bodies import GRAVITATION, LIGHT_SPEED, PAIRS
from stabcalc.problems.libration_drag import LEAST_MASS_RATIO
from stabcalc.problems.libration_drag.equations import (
    GAMMA,
    LIGHT_DRAG,
    RATE,
    REFERENCE_SPEED,
    STRENGTH,
    ParticleEquations,
    from_formulas,
    polar,
    system,
)
from stabcalc.problems.libration_drag.three_body import ThreeBody

_CONSTRAINTS = {"potential": (), "surface": ("surface",), "curve": ("curve.y", "curve.z")}
_MOST_QUOTED = 50  # of a batch's refused mass ratios, those that get a hint of their own


class Particle(Struct, frozen=True, kw_only=True):
    model: str
    equations: ParticleEquations
    constants: dict[str, Array]  # the parameters of the equations with no drag
    primaries: ThreeBody | None = None
    # A first guess at the coordinates of the drag-free equilibrium. Three bodies need none. NaN stands for the
    # equilibrium in the `box` that is nearest the origin.
    near: Array
    box: tuple[Array, Array] | None = None  # the low and high ends of each coordinate, for a search
    size: Array  # the length that the file's own guess suggests, or zero
    rate: Array
    strength: Array  # of the medium's drag
    gamma: Array
    law_key: str  # the key that gave gamma
    light_drag: Array  # β(1 − μ)/c, the coefficient of Poynting-Robertson drag
    light_speed: Array | None = None  # where that drag acts
    time_unit: Array | None  # in seconds

    @property
    def resisted(self) -> Array:
        return (self.strength > 0) | (self.light_drag > 0)

    @property
    def drags(self) -> tuple[bool, bool]:
        """Whether any design of the batch has the medium's drag, and whether any has the light's."""
        return bool(self.strength.any()), bool(self.light_drag.any())

    @property
    def blown_out(self) -> Array:
        """Whether radiation pressure has removed the point."""
        return self.primaries.blown_out if self.primaries else np.zeros_like(self.rate, dtype=bool)

    @property
    def eccentricity(self) -> Array:
        return self.primaries.eccentricity if self.primaries else np.zeros_like(self.rate)

    @property
    def as_in_paper(self) -> Array:
        """Whether the design has only what Ivanov treats: no radiation, and no ellipse."""
        return np.asarray((self.eccentricity == 0) & (self.primaries is None or self.primaries.beta == 0))

    def parameters(self, reference_speed: Array) -> dict[str, Array]:
        """The parameters of the equations with both drags. The medium's has its stated strength at this speed."""
        gamma = np.where((self.strength > 0) & (reference_speed > 0), self.gamma, 0.0)
        drags = {STRENGTH: self.strength, GAMMA: gamma, REFERENCE_SPEED: reference_speed, LIGHT_DRAG: self.light_drag}
        return self.constants | {symbol.name: value for symbol, value in drags.items()}


def drag_free_instance(particle: Particle) -> Instance:
    """The equations with no drag, to be solved from the first guess."""
    near = np.concatenate([particle.near, np.zeros_like(particle.near)], axis=-1)
    return Instance(system(particle.equations), particle.constants, near)


def started_from(particle: Particle, state: Array) -> Particle:
    """The same designs, with a state of the drag-free equations as their first guess."""
    return structs.replace(particle, near=state[..., : particle.near.shape[-1]])


def _law(values: Values) -> tuple[Array, str]:
    if "drag.exponent" in values:
        return (values["drag.exponent"] - 1) / 2, "drag.exponent"
    return values.get("drag.gamma", 0.0), "drag.gamma"


def _rate(values: Values) -> Array:
    key = "period" if "period" in values else "rate"
    value = values[key]
    if isinstance(formula := values.fields[key], Formula):
        known = np.isfinite([values.constant(0.0), *(values[f"constants.{name}"] for name in formula.constants)])
        values.refuse(known.all(axis=0) & ~np.isfinite(value), key, "is not a finite real number with these constants")
    if key == "rate":
        return value
    values.refuse(value <= 0, key, "must be above 0", "For a frame that turns the other way, give a negative `rate`.")
    return np.asarray(2 * np.pi / value)


def _box(values: Values, names: str) -> tuple[Array, Array] | None:
    """The low and high ends of each free coordinate, which are NaN for one that `search` leaves out."""
    if "search" not in values:
        return None
    values.refuse("z" not in names and "search.z" in values, "search.z", "cannot be given with `planar: true`")
    low, high = (stack(*(values.get(f"search.{name}.{end}", np.nan) for name in names)) for end in range(2))
    for name, width in zip(names, unstack(high - low), strict=True):
        values.refuse(width <= 0, f"search.{name}", "must give its low end first, and then a higher one")
    return low, high


def _guess(values: Values, free: int) -> Array:
    near = values.vector("near") if "near" in values else np.zeros((values.size, free))
    values.refuse(near.shape[-1] < free, "near", "must be a list of 3 numbers, and has 2", "Add z, or `planar: true`.")
    values.refuse(norm(near[:, free:]) > 0, "near", "must have z = 0 with `planar: true`")
    return np.pad(near, ((0, 0), (0, 1)))[:, :free]


def read_formula(values: Values) -> Particle:
    model, rate, (gamma, law_key) = values.text("model"), _rate(values), _law(values)
    potential, *others = functions = [values.function(key) for key in ("potential", *_CONSTRAINTS[model])]
    constraints = (ZERO,) if values.flag("planar") else tuple(each.formula.node for each in others)
    free = 3 - len(constraints)
    near, box = _guess(values, free), _box(values, "xyz"[:free])
    return Particle(
        model=model,
        equations=from_formulas(potential.formula.node, constraints),
        constants={RATE.name: rate} | {name: value for each in functions for name, value in each.parameters.items()},
        near=near if box is None or "near" in values else np.where(np.isnan(box[0]), near, np.nan),
        size=norm(near),
        box=box,
        rate=rate,
        strength=values.get("drag.strength", 0.0),
        gamma=gamma,
        law_key=law_key,
        light_drag=values.constant(0.0),
        time_unit=values.constant(1.0),
    )


def _refuse_inverted(values: Values) -> None:
    """A mass ratio above 1 is probably m1/m2. That says more than the key's own bound, so it is put first."""
    ratio = values["mass_ratio"]
    for wrong in ratio[ratio >= 1][:_MOST_QUOTED]:
        hint = f"If {figure(wrong, 10)} is m1/m2, write {figure(1 / (1 + wrong), 6)}."
        values.refuse(ratio == wrong, "mass_ratio", "is m2/(m1 + m2), so it must be below 1", hint)
        values.refusals.insert(0, values.refusals.pop())


def mass_ratio(values: Values) -> Array:
    if "system" in values:
        return values.constant(PAIRS[values.text("system")].mass_ratio)
    if "mass_ratio" in values:
        _refuse_inverted(values)
        return values["mass_ratio"]
    ratio = values["masses.1"] / (values["masses.0"] + values["masses.1"])
    values.refuse(ratio < LEAST_MASS_RATIO, "masses", f"m2 must be at least {LEAST_MASS_RATIO:g} of the whole")
    values.refuse(ratio > 1 - MARGIN_TOLERANCE, "masses", "m1 is too small beside m2", "Give the heavier mass first.")
    return np.asarray(ratio)


def real_units(values: Values) -> tuple[Array | None, Array | None]:
    """Return the units of length and time, in metres and seconds, where they are known."""
    if "system" in values:
        hint = "Remove it, or give masses in place of system."
        values.refuse("distance" in values, "distance", "cannot be given with system, which has its own", hint)
        pair = PAIRS[values.text("system")]
        return values.constant(pair.distance), values.constant(pair.period / (2 * np.pi))
    if "distance" not in values:
        return None, None
    distance = values["distance"]
    if "masses" not in values:
        return distance, None
    speed = np.sqrt(GRAVITATION * (values["masses.0"] + values["masses.1"]) / distance)
    cause, hint = "is so small that these masses would orbit faster than light", "A bare distance is in metres."
    values.refuse(speed >= LIGHT_SPEED, "distance", cause, hint)
    return distance, distance / speed


def _light_speed(values: Values, distance: Array | None, time_unit: Array | None) -> Array | None:
    """Return the speed of light over the primaries' relative speed, or None if there is no Poynting-Robertson drag."""
    if "radiation" not in values or not values.flag("radiation.drag", default=True):
        return None
    if "radiation.light_speed" in values:
        return values["radiation.light_speed"]
    if distance is not None and time_unit is not None:
        return np.asarray(LIGHT_SPEED * time_unit / distance)
    hint = "Give radiation.light_speed, a system, or masses with distance."
    values.refuse(values.flag("radiation.drag"), "radiation.drag", "needs the speed of light", hint)
    return None


def read_three_body(values: Values) -> Particle:
    mu, beta, e = mass_ratio(values), values.get("radiation.beta", 0.0), values["eccentricity"]
    distance, time_unit = real_units(values)
    light_speed, strength = _light_speed(values, distance, time_unit), values.get("drag.strength", 0.0)
    light_drag = values.constant(0.0) if light_speed is None else beta * (1 - mu) / light_speed
    cause = "has no model with {}, which varies round the orbit, so that no point stays at rest"
    values.refuse((e > 0) & (strength > 0), "eccentricity", cause.format("a drag"), "Remove drag, or eccentricity.")
    hint = "Write radiation.drag: false for the pressure alone, or remove eccentricity."
    values.refuse((e > 0) & (light_drag > 0), "eccentricity", cause.format("Poynting-Robertson drag"), hint)
    gamma, law_key = _law(values)
    if "jacobi" in values:
        varies = (e > 0) | (strength > 0) | (light_drag > 0)
        values.refuse(varies, "jacobi", "is not constant on an ellipse or under a drag", "Remove it.")
    point = values.text("point").replace("all", "L4")  # the one that can be stable stands for all five
    primaries = ThreeBody(mass_ratio=mu, point=point, beta=beta, eccentricity=e, distance=distance)
    return Particle(
        model="three-body",
        equations=polar(),
        constants=primaries.parameters,
        primaries=primaries,
        near=np.zeros((values.size, 3)),
        size=values.constant(0.0),
        rate=values.constant(1.0),
        strength=strength,
        gamma=gamma,
        law_key=law_key,
        light_drag=light_drag,
        light_speed=light_speed,
        time_unit=time_unit,
    )
