"""The energy test of a craft of any parts: whether W, the energy at a fixed angular momentum, has a strict minimum.

Its second variation is tested in three steps, which together are necessary and sufficient:

1. each part alone, with the hub's attitude held and the other parts locked;
2. all the parts together, since each moves the common centre of mass;
3. the attitude, with the parts giving way as far as they will.

On orbit W is the potential U. In spin it has the same signs as the form, in the change δω of the hub's rate and in q,

    (H / Ω) |δω⊥|² − δω·I δω − 2 δω·B q + q·K q,

taken at its greatest over δω₃. For a hub that spins against its rotors, H / Ω < 0, it is taken at its greatest over
all of δω, and no tilt can then fail.
"""

from functools import reduce

import numpy as np
from msgspec import Struct, structs

from stabcalc.model.criteria import Inequality, Rule, Test, exceeds
from stabcalc.numerics import modal
from stabcalc.numerics.arrays import Array, Numbers, diagonal, norm, outer
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING
from stabcalc.physics import inertia
from stabcalc.problems.common.axes import Axes
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.assembly import Assembly
from stabcalc.problems.flexible_spacecraft.axes import renamed
from stabcalc.problems.flexible_spacecraft.linear import Linearised
from stabcalc.problems.flexible_spacecraft.parts.boom import Boom
from stabcalc.problems.flexible_spacecraft.parts.part import Part

_CONTRASTS = np.array([4.0, 3.0, 1.0])  # the stiffness in roll, pitch and yaw, over Ω² and a difference of moments
# For a turn about each axis: its name, and the axes whose moments must be the greater and the lesser.
TILTS = {
    "orbit": {0: ("roll", 1, 2), 1: ("pitch", 0, 2), 2: ("yaw", 1, 0)},
    "spin": {0: ("tilt-x1", 2, 1), 1: ("tilt-x2", 2, 0)},
}
ATTITUDE = frozenset(("roll", "pitch", "yaw", *(f"tilt-{axis}" for axis in AXES)))
# The pairs that the field can buckle, and the squared frequency that each must exceed, over Ω².
BUCKLING = {"orbit": {0: 3.0, 1: 3.0}, "spin": {2: 1.0}}
OF_ANY_PARTS = "the energy's second variation"


def tilts(model: str, axes: Axes) -> dict[int, tuple[str, int, int]]:
    """Return a model's TILTS, named after the file's axes."""
    return {axis: (renamed(axes, name), greater, lesser) for axis, (name, greater, lesser) in TILTS[model].items()}


def energy_rule(id: str, title: str, unit: str, source: str = OF_ANY_PARTS) -> Rule:
    return Rule(id=id, title=title, source=source, kind="sufficient", unit=unit, scope="damping", group="energy")


def tilt_rule(name: str, unit: str = "kg m^2", source: str = OF_ANY_PARTS) -> Rule:
    what = f"a tilt about {name[-2:]}" if name.startswith("tilt") else name
    return energy_rule(name, f"{what} keeps its stiffness", unit, source)


def buckling_rule(name: str, source: str = OF_ANY_PARTS) -> Rule:
    title = f"the {name} booms' first frequency is above the field's"
    return energy_rule(f"buckling-{name}", title, "rad/s", source)


def part_rule(key: str, label: str) -> Rule:
    id = key.replace("parts.", "part-").replace("booms.", "buckling-")
    return energy_rule(id, f"the field does not overcome {label}", "1/s^2")


TOGETHER = energy_rule("drift", "the parts do not give way together", "")


def moment_inequality(value: Numbers, limit: Numbers, least_scale: Numbers) -> Inequality:
    """value > limit, as a share of the limit. A limit is infinite once a part that turns the hub has given way."""
    margin = np.where(np.isinf(limit), -1.0, (value - limit) / np.maximum(np.abs(limit), least_scale))
    return Inequality(value=value, limit=limit, margin=margin, sense=1)


def _own_modes(stiffness: Array, mass: Array, slow_rate: Array) -> tuple[Array, Array]:
    """Return a part's least squared frequency, and its modes scaled to a stiffness of ±1 where they have any."""
    estimate = modal.eigenpairs(stiffness, mass)[0]
    shift = slow_rate**2 + 2 * np.maximum(-estimate[..., 0], 0) + ROUNDING * estimate[..., -1].clip(0)
    compliances, shapes = modal.compliances(stiffness, mass, shift)
    return 1 / compliances[..., 0] - shift, shapes / np.sqrt(
        np.maximum(np.abs(1 - shift[..., None] * compliances), MARGIN_TOLERANCE)
    )[..., None, :]


def _part_test(part: Part, axis: int, square: Array, field_only: Array, linear: Linearised, axes: Axes) -> Test:
    """Test one part with the attitude held. A part that the field alone holds in place cannot diverge.

    `field_only` is its squared frequency with no spring. `axis` is that of a pair of booms, or else -1.
    """
    if needed := BUCKLING[linear.model].get(axis):
        straight = square + needed * linear.rate**2
        frequency = np.sign(straight) * np.sqrt(np.abs(straight))
        return buckling_rule(renamed(axes, AXES[axis])).on(
            exceeds(frequency, np.abs(linear.rate) * needed**0.5, linear.slow_rate * needed**0.5)
        )
    # The centred liquid's frequencies mean nothing, so only their sign is used.
    at_risk = (square if part.key == "tank" else field_only) <= MARGIN_TOLERANCE * linear.slow_rate**2
    return part_rule(part.key, part.label).on(exceeds(square, 0.0, linear.slow_rate**2), applies=at_risk)


class _PartModes(Struct, frozen=True):
    """The coupled modes of all the parts, with the attitude held."""

    tests: list[Test]
    stiffness: Array  # of each: 1 if the parts did not feel one another
    shapes: Array

    def softening(self, coupling: Array, least: Array) -> tuple[Array, Array]:
        """Return C K⁻¹ Cᵀ over the stable modes, and whether an unstable one loads each row of C by over `least`."""
        loads, holds = coupling @ self.shapes, self.stiffness[..., None, :] > MARGIN_TOLERANCE
        lost = np.where(holds, 0.0, loads**2).sum(axis=-1) > least
        return np.where(holds, loads / self.stiffness[..., None, :], 0.0) @ loads.mT, lost


def _along_axis(part: Part) -> int:
    """Return the hub axis that a boom lies on, or -1."""
    if not isinstance(boom := part.moving, Boom):
        return -1
    axes = np.flatnonzero(np.abs(boom.direction) + np.abs(boom.root))
    return int(axes[0]) if len(axes) == 1 else -1


def _mirror_images(a: Part, b: Part) -> bool:
    if not (isinstance(a.moving, Boom) and isinstance(b.moving, Boom)):
        return False
    mirrored = structs.replace(b.moving, root=-b.moving.root, direction=-b.moving.direction)
    drawn = ("root", "direction", "length", "line_density", "rigidity", "tip_mass")
    return all(
        np.allclose(getattr(a.moving, name), getattr(mirrored, name), rtol=MARGIN_TOLERANCE, atol=0) for name in drawn
    )


def _tested_together(assembly: Assembly) -> list[tuple[Part, int, Array]]:
    """List each moving part with its axis and coordinates. A pair of booms is one part, however it is written."""
    owners = [(part, np.arange(span.start, span.stop)) for part, span in assembly.owners() if part.moving]
    owners = [(part, own) for part, own in owners if len(own)]
    paired = {part.key: _along_axis(part) for part, _ in owners if part.key.startswith("booms")}
    groups = []
    while owners:
        part, own = owners.pop(0)
        axis = paired.get(part.key, -1)
        if _along_axis(part) in set(BUCKLING[assembly.model]) - set(paired.values()):
            for i in [i for i, (other, _) in enumerate(owners) if _mirror_images(part, other)][:1]:
                axis = paired[part.key] = _along_axis(part)
                own = np.concatenate([own, owners.pop(i)[1]])
        groups.append((part, axis, own))
    return groups


def _part_modes(assembly: Assembly, linear: Linearised, K: Array) -> _PartModes:
    tests, shapes = [], np.zeros_like(K)
    owners = _tested_together(assembly)
    for part, axis, own in owners:
        block = (..., own[:, None], own)
        mass = linear.mass[..., 3:, 3:][block]
        square, shapes[block] = _own_modes(K[block], mass, linear.slow_rate)
        field_only = modal.eigenpairs(linear.field[block], mass)[0][..., 0]
        tests.append(_part_test(part, axis, square, field_only, linear, assembly.axes))
    stiffness, directions = np.linalg.eigh(shapes.mT @ K @ shapes)
    if len(owners) > 1:
        each_holds = np.min([test.inequality.margin for test in tests], axis=0) > MARGIN_TOLERANCE
        least = np.where(each_holds, stiffness[..., 0], 1.0)
        at_risk = reduce(np.logical_or, (test.applies for test in tests), least <= MARGIN_TOLERANCE)
        tests.append(TOGETHER.on(exceeds(least, 0.0, 1.0), applies=each_holds & at_risk))
    return _PartModes(tests, stiffness, shapes @ directions)


def _by_nearest_axis(matrix: Array) -> Array:
    """Return the eigenvalues of a symmetric matrix, each under the axis that its eigenvector is nearest to."""
    if matrix.shape[-1] == 3:
        return inertia.principal(matrix)[0]
    values = np.linalg.eigvalsh(matrix)
    return np.where((matrix[..., 0, 0] <= matrix[..., 1, 1])[..., None], values, values[..., ::-1])


def _on_orbit(assembly: Assembly, linear: Linearised) -> list[Test]:
    part_modes, unit = _part_modes(assembly, linear, linear.K), linear.rate[..., None] * np.sqrt(_CONTRASTS)
    moments = diagonal(linear.inertia)
    softening, lost = part_modes.softening(linear.stiffness[..., :3, 3:] / unit[..., None], MARGIN_TOLERANCE * moments)
    excess = _by_nearest_axis(linear.stiffness[..., :3, :3] / outer(unit, unit) - softening)
    tests = []
    for axis, (name, greater, lesser) in TILTS["orbit"].items():
        wheel = 0.0 if axis == 1 else linear.momentum[..., 1] / (linear.rate * _CONTRASTS[axis])
        value = moments[..., greater] + wheel
        limit = np.where(lost[..., axis], np.inf, value - excess[..., axis])
        tests.append(tilt_rule(name).on(moment_inequality(value, limit, moments[..., lesser])))
    return part_modes.tests + tests


def _with_rotors(linear: Linearised, moment: Array) -> Inequality:
    """Compare |H| with Ω times the moment, which is negative if the hub spins against H. With no H, a tilt is free."""
    H, rotors = linear.H, norm(linear.momentum)
    limit = np.where(np.isinf(moment), np.inf, np.sign(H) * linear.rate * moment)
    return moment_inequality(np.abs(H), np.where(np.abs(H) > MARGIN_TOLERANCE * rotors, limit, np.abs(H)), rotors)


def _in_spin(assembly: Assembly, linear: Linearised) -> list[Test]:
    I, B, rate, H = linear.inertia, linear.B, linear.rate[..., None, None], linear.H[..., None, None]
    share = I[..., :2, 2:] / I[..., 2:, 2:]
    J, coupling = I[..., :2, :2] - share @ I[..., 2:, :2], B[..., :2, :] - share @ B[..., 2:, :]
    against = rate * H < 0
    relief = np.abs(rate) * coupling.mT @ np.linalg.solve(np.abs(rate) * J + np.abs(H) * np.eye(2), coupling)
    K = linear.K + B[..., 2:, :].mT @ B[..., 2:, :] / I[..., 2:, 2:] + np.where(against, relief, 0.0)
    part_modes = _part_modes(assembly, linear, K)
    softening, lost = part_modes.softening(np.where(against, 0.0, coupling), MARGIN_TOLERANCE * diagonal(J))
    moments, tests = np.where(lost, np.inf, _by_nearest_axis(J + softening)), []
    for name, _, across in tilts("spin", assembly.axes).values():
        if assembly.has_rotors:
            tests.append(tilt_rule(name, "N m s").on(_with_rotors(linear, moments[..., across])))
        else:
            tests.append(tilt_rule(name).on(moment_inequality(I[..., 2, 2], moments[..., across], 0.0)))
    return part_modes.tests + tests


def tests(assembly: Assembly, linear: Linearised) -> list[Test]:
    return _in_spin(assembly, linear) if linear.model == "spin" else _on_orbit(assembly, linear)
