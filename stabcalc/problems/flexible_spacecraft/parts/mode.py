"""A mass-normalised mode of a clamped appendage, given by its frequency and its participation factors.

With a the hub's acceleration at the attachment, and t and r the factors in translation and rotation,

    η″ + 2ζω η′ + ω² η + t · a + r · θ″ = 0

(Hughes, J. Appl. Mech. 47, 1980). The appendage's rigid mass belongs to another part. So the translation is carried by
a point of mass μ that moves by t η / μ, beside a fixed mass of −μ. The rotation and the rest of the unit modal mass are
constant terms of the mass matrix.
"""

from collections.abc import Iterator

import numpy as np
from msgspec import structs

from stabcalc.errors import InputError
from stabcalc.inputs.pasted import modal_table
from stabcalc.numerics.arrays import Array, dot, finite, outer
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics.rotations import cross, skew
from stabcalc.problems.flexible_spacecraft.axes import TurnedValues
from stabcalc.problems.flexible_spacecraft.parts.part import Modal, Part, matrix
from stabcalc.problems.flexible_spacecraft.parts.spring import Sliders


def _mode(values: TurnedValues, part: Part, frequency: Array, damping_ratio: Array, t: Array, r: Array) -> Part:
    carrier = values["hub.mass"]
    point = Sliders(
        mass=carrier[:, None],
        slack=part.at[:, None],
        motion=(t / carrier[:, None])[:, None, :, None],
        stiffness=matrix(frequency**2),
        damping=matrix(2 * damping_ratio * frequency),
        sizes=np.sqrt(np.trace(values.tensor("hub.inertia"), axis1=-2, axis2=-1) / 3)[:, None],
    )
    modal = Modal(translation=t, rotation=r, own_mass=1 - dot(t, t) / carrier, frequency=frequency)
    return structs.replace(part, mass=-carrier, moving=point, modal=modal)


def read(values: TurnedValues, part: Part) -> Iterator[Part]:
    """Yield the part's one mode, or a part for each row of its table."""
    key, damping_ratio = part.key, values[f"{part.key}.damping_ratio"]
    cause = "a mode cannot be on a spinning craft, because the spin changes its frequency and its shape"
    values.refuse(values.text("model") == "spin", f"{key}.kind", cause, "Use an `arm` or a `boom`.")
    if f"{key}.table" not in values:
        factors = (values.vector(f"{key}.{name}") for name in ("translation", "rotation"))
        yield _mode(values, part, values[f"{key}.frequency"], damping_ratio, *factors)
        return
    try:
        rows = modal_table.read(values.text(f"{key}.table"))
    except InputError as error:
        values.refuse(True, f"{key}.table", error.cause, error.hint)
        return
    twice = (damping_ratio > 0) & (rows[0].damping_ratio is not None)
    values.refuse(twice, f"{key}.damping_ratio", "is given in the table too", "Remove one of the two.")
    for i, row in enumerate(rows, 1):
        name = f"{part.label} mode {row.name}" if f"{key}.name" in values else f"{key} mode {row.name}"
        t, r = (values.turned(np.tile(each, (values.size, 1))) for each in (row.translation, row.rotation))
        frequency = row.frequency * values[f"{key}.frequency_scale"]
        own = structs.replace(part, key=f"{key}.table.{i}", label=name)
        yield _mode(values, own, frequency, damping_ratio + (row.damping_ratio or 0.0), t, r)


def _rigid_motion(place: Array) -> Array:
    """Return the 3 x 6 matrix that gives a point's velocity from the hub's translation and rotation."""
    return np.concatenate([np.broadcast_to(np.eye(3), (*place.shape, 3)), -skew(place)], axis=-1)


def _carried(part: Part) -> Array:
    """Return what a part adds to the hub's 6 x 6 mass matrix at high frequency, when its own coordinates are free."""
    if part.modal:
        factors = np.concatenate(
            [part.modal.translation, part.modal.rotation + cross(part.at, part.modal.translation)], axis=-1
        )
        return -outer(factors, factors)
    rigid = _rigid_motion(part.at)
    whole = np.asarray(part.mass)[..., None, None] * rigid.mT @ rigid
    whole[:, 3:, 3:] += part.inertia - (part.ring.tensor if part.ring else 0.0)
    if part.moving and (count := part.moving.sizes.shape[-1]):
        points = part.moving.elements(np.zeros((len(whole), count)))
        motion = np.concatenate([_rigid_motion(points.place), points.motion], axis=-1)
        mass = np.einsum("...p,...pik,...pil->...kl", points.mass, motion, motion)
        whole += mass[:, :6, :6] - mass[:, :6, 6:] @ np.linalg.pinv(finite(mass[:, 6:, 6:])) @ mass[:, 6:, :6]
    return np.asarray(whole)


def check_inertia(values: TurnedValues, parts: tuple[Part, ...]) -> None:
    """Refuse the first mode with which the craft's mass matrix is not positive definite."""
    if not (modes := [part for part in parts if part.modal]):
        return
    whole = np.zeros((values.size, 6, 6))
    whole[:, :3, :3], whole[:, 3:, 3:] = matrix(values["hub.mass"], 3), values.tensor("hub.inertia")
    whole += sum(_carried(part) for part in parts if not part.modal)
    size = np.sqrt(whole.diagonal(0, -2, -1))
    remaining = (whole + np.cumsum([_carried(part) for part in modes], axis=0)) / outer(size, size)
    indefinite = np.linalg.eigvalsh(finite(remaining))[..., 0] <= MARGIN_TOLERANCE
    hint = "The hub or a `mass` part must include the appendage's own mass and inertia. Check the factors' units too."
    for i in np.flatnonzero(indefinite.any(axis=-1)):
        key, _, row = modes[i].key.partition(".table.")
        subject = f"row {row} of its table" if row else "this mode"
        cause = f"{subject}{', with the modes before it,' if i else ''} claims more mass or inertia than the craft has"
        values.refuse(indefinite[i], key, cause, hint)
