"""A spacecraft from a file's values."""

from collections.abc import Iterable

import numpy as np
from msgspec import Struct, structs

from stabcalc.inputs.values import Values
from stabcalc.numerics.arrays import Array, defined, finite, norm, stack
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, MARGIN_TOLERANCE
from stabcalc.problems.common import readers
from stabcalc.problems.common.axes import Axes
from stabcalc.problems.flexible_spacecraft import AXES, MOST_MODES, MOST_PARTS
from stabcalc.problems.flexible_spacecraft.axes import TurnedValues, renamed
from stabcalc.problems.flexible_spacecraft.control import parameters as control
from stabcalc.problems.flexible_spacecraft.liquid import Tank
from stabcalc.problems.flexible_spacecraft.parts import arm, boom, mass, mode, ring, rotor, spring, tank
from stabcalc.problems.flexible_spacecraft.parts.boom import Boom
from stabcalc.problems.flexible_spacecraft.parts.part import Part

# A unit mass at r has the energy ½ Ω² Σ field[i] r[i]².
FIELDS = {"orbit": np.array([0.0, 1.0, -3.0]), "spin": np.array([-1.0, -1.0, 0.0]), "inertial": np.zeros(3)}
TURNING_AXES = {"orbit": 1, "spin": 2, "inertial": 1}
_READERS = {
    "mass": mass.read,
    "rotor": rotor.read,
    "ring-damper": ring.read,
    "sphere-damper": ring.read,
    "spring-damper": spring.read,
    "arm": arm.read,
    "boom": boom.read,
    "tank": tank.read,
}
_LONGEST_NAME = 40


class Pair(Struct, frozen=True):
    """Two opposed booms, of which this is the one along the positive axis."""

    name: str  # of its axis in the file
    boom: Boom
    root: Array  # its distance from the centre
    area: Array

    @property
    def moment(self) -> Array:
        """The moment of inertia of one boom about the centre, which is Rubanovskii's J."""
        a, l = self.root, self.boom.length
        moment: Array = self.boom.own_mass * (a * a + a * l + l * l / 3) + self.boom.tip_mass * (a + l) ** 2
        return moment


class Release(Struct, frozen=True):
    """A spinning craft's start: either its nutation angle or its tip-off rates."""

    nutation: Array | None
    rates: Array | None
    time: Array


class Craft(Struct, frozen=True, kw_only=True):
    model: str
    rate: Array  # Ω. It is negative only for a hub that spins backwards beside a rotor
    hub_mass: Array
    hub_inertia: Array
    listed: tuple[Part, ...]  # the file's `parts`
    pairs: dict[int, Pair]  # by axis
    tank: Tank | None
    axes: Axes  # which of the file's axes are the model's, in which every vector here is given
    control: control.Control | None
    release: Release | None

    @property
    def field(self) -> Array:
        return FIELDS[self.model]

    @property
    def turning_axis(self) -> int:
        return TURNING_AXES[self.model]

    @property
    def parts(self) -> tuple[Part, ...]:
        """Every part, with each pair as two booms."""
        halves = (_half(each, sign) for each in self.pairs.values() for sign in (1, -1))
        return (*halves, *self.listed)

    @property
    def booms(self) -> list[Boom]:
        listed = (part.moving for part in self.listed if isinstance(part.moving, Boom))
        return [*(pair.boom for pair in self.pairs.values()), *listed]

    @property
    def momentum(self) -> Array:
        """The total momentum h of the rotors."""
        return np.asarray(sum((part.momentum for part in self.listed), np.zeros((*np.shape(self.rate), 3))))

    @property
    def has_rotors(self) -> bool:
        return any(part.kind == "rotor" for part in self.listed)

    @property
    def has_papers_form(self) -> bool:
        """Whether one design has Rubanovskii's form. A limp wire from the very centre swings freely, and has not."""
        wires = (pair for pair in self.pairs.values() if pair.boom.rigidity == 0)
        free = self.model == "spin" and any(pair.root < DOUBLE_ROOT_TOLERANCE * pair.boom.length for pair in wires)
        return not (self.listed or self.control or free or np.count_nonzero(self.hub_inertia) > 3)


def _pair_part(name: str, at: Array) -> Part:
    return Part(key=f"booms.{name}", kind="boom", label=f"the {name} booms", at=at)


def _half(pair: Pair, sign: int) -> Part:
    one = structs.replace(pair.boom, root=sign * pair.boom.root, direction=sign * pair.boom.direction)
    return structs.replace(_pair_part(pair.name, one.root), axis=one.direction, extent=one.length, moving=one)


def _pair(values: Values, axis: int, name: str) -> Pair:
    key, direction = f"booms.{name}", np.tile(np.eye(3)[axis], (values.size, 1))
    part = _pair_part(name, values[f"{key}.root"][:, None] * direction)
    return Pair(name, boom.drawn(values, part, direction), values[f"{key}.root"], values[f"{key}.area"])


def _parts(values: TurnedValues, position: str) -> Iterable[Part]:
    key = f"parts.{position}"
    kind, name = values.text(f"{key}.kind"), " ".join(values.text(f"{key}.name").split())
    at = values.vector(f"{key}.at") if f"{key}.at" in values else np.zeros((values.size, 3))
    label = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
    part = Part(key=key, kind=kind, label=label or f"{kind} {position}", at=at)
    return mode.read(values, part) if kind == "mode" else [_READERS[kind](values, part)]


def _tank(values: TurnedValues) -> Tank:
    shape = values.text("tank.shape")
    round_axes = (
        () if shape == "box" else tuple(i for i in range(3) if AXES[values.axes.order[i]] != values.text("tank.axis"))
    )
    if shape == "box":
        half_size = values.by_axis("tank.size") / 2
    else:
        half_size = stack(*(values["tank.radius"] if i in round_axes else values["tank.length"] / 2 for i in range(3)))
    measured = values["tank.time_constant"] if "time_constant" in values.names("tank") else None
    cause = "is that of a nutation, so it needs `model: spin`"
    values.refuse(measured is not None and values.text("model") != "spin", "tank.time_constant", cause)
    viscous = values.flag("tank.viscous") or measured is not None
    return Tank(half_size, round_axes, values["tank.density"], values["tank.fill"], viscous, measured)


def _drawn_centre(craft: Craft) -> Array:
    """Return the centre of mass with nothing deflected, and the centred tank empty."""
    total = craft.hub_mass + sum(2 * pair.boom.mass for pair in craft.pairs.values())
    first = np.zeros((*total.shape, 3))
    for part in craft.listed:
        total, first = total + part.mass, first + np.asarray(part.mass)[..., None] * part.at
        if part.moving:
            points = part.moving.elements(np.zeros((*total.shape, part.moving.sizes.shape[-1])))
            total, first = (
                total + points.mass.sum(axis=-1),
                first + (points.mass[..., None] * points.place).sum(axis=-2),
            )
    return np.asarray(first / total[..., None])


def _with_tension(values: Values, craft: Craft) -> Craft:
    """Each boom's modes depend on how hard the field pulls along it."""
    centre = _drawn_centre(craft) if craft.listed and craft.booms else np.zeros(3)

    def pulled(key: str, one: Boom, origin: Array) -> Boom:
        one = one.in_field(craft.field, origin)
        slack = (one.rigidity == 0) & (one.is_slack() | (craft.rate == 0))
        hint = "A wire is taut across the spin axis, or along the vertical on orbit."
        values.refuse(slack, f"{key}.stiffness", "is zero, and this motion does not keep a limp wire taut there", hint)
        return one

    pairs = {
        axis: structs.replace(pair, boom=pulled(f"booms.{pair.name}", pair.boom, np.zeros(3)))
        for axis, pair in craft.pairs.items()
    }
    listed = (
        structs.replace(part, moving=pulled(part.key, part.moving, centre)) if isinstance(part.moving, Boom) else part
        for part in craft.listed
    )
    return structs.replace(craft, pairs=pairs, listed=tuple(listed))


def _check_rings(values: Values, craft: Craft) -> None:
    rest, whole = craft.hub_inertia, np.trace(craft.hub_inertia, axis1=-2, axis2=-1)
    for part in craft.listed:
        if part.ring:
            rest = rest - part.ring.tensor
            spent = defined(rest) & (
                np.linalg.eigvalsh(finite(rest / whole[..., None, None]))[..., 0] <= MARGIN_TOLERANCE
            )
            cause = "is more than the hub's inertia can contain, with any dampers before it"
            values.refuse(spent, f"{part.key}.inertia", cause, "`hub.inertia` includes the rings and spheres.")


def _check_despun(values: Values, craft: Craft) -> None:
    still = (craft.rate == 0) & (craft.model != "inertial")
    cause = "must not be zero without a rotor's momentum: there is then no steady rotation to test"
    values.refuse(still & (norm(craft.momentum) == 0), "rate", cause)
    if craft.tank or any(part.kind == "tank" for part in craft.listed):
        hint = "Give the liquid as a `mass`."
        values.refuse(still, "rate", "must not be zero with a tank: only a spin settles its liquid", hint)


def _release(values: Values) -> Release:
    if "release.rates" in values:
        return Release(None, values.vector("release.rates"), values["release.time"])
    return Release(values["release.nutation"], None, values["release.time"])


def _check_counts(values: Values, parts: tuple[Part, ...]) -> None:
    modes = sum(part.kind == "mode" for part in parts)
    for count, most, what in ((modes, MOST_MODES, "modes"), (len(parts) - modes, MOST_PARTS, "entries besides modes")):
        values.refuse(count > most, "parts", f"has {count:,} {what}, more than the limit of {most}")


def read(given: Values) -> Craft:
    values = TurnedValues(given)
    names = [renamed(values.axes, axis) for axis in AXES]
    craft = Craft(
        model=values.text("model"),
        rate=readers.orbit_rate(values) if "orbit" in values else values.get("rate", 0.0),
        hub_mass=values["hub.mass"],
        hub_inertia=readers.tensor(values, "hub.inertia"),
        listed=tuple(part for position in values.names("parts") for part in _parts(values, position)),
        pairs={i: _pair(values, i, name) for i, name in enumerate(names) if f"booms.{name}" in values},
        tank=_tank(values) if "tank" in values else None,
        axes=values.axes,
        control=control.read(values),
        release=_release(values) if "release" in values else None,
    )
    _check_counts(values, craft.listed)
    _check_rings(values, craft)
    mode.check_inertia(values, craft.listed)
    _check_despun(values, craft)
    return _with_tension(values, craft if craft.has_rotors else structs.replace(craft, rate=np.abs(craft.rate)))
