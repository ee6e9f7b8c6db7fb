"""Hamilton's equations for the hub with its boom modes: Rubanovskii's model, (1.4) to (1.7).

They are built from the booms' mass points, not from the matrices that give the spectrum. The rotation is finite,
and the inertia is of second order in the bending, as in the paper.
"""

import numpy as np
from msgspec import Struct

from stabcalc.mechanics import rigid
from stabcalc.mechanics.arrays import Array, dot, norm
from stabcalc.mechanics.motion import Motion, uneven
from stabcalc.problems.analysis import Assessment
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.structure import Structure, pair

KEPT_MODES = 1  # and two more that stand in for the rest
_FROZEN = "Moving liquid is not simulated. The hub and its booms are, with the liquid frozen where it settles."
_EYE = np.eye(3)
_CROSS = np.cross(_EYE[:, None], _EYE)  # [a, b, c] is the c part of e_a × e_b


class _Lagrangian(Struct, frozen=True):
    """T = ½ ω·Θω + ω·(A + Bq) q̇ + ½ q̇·M q̇, with Θ = Θ₀ + Θ₁q + q·Θ₂q, and the bending energy ½ q·K q."""

    linear: Array
    quadratic: Array
    A: Array
    B: Array
    M: Array
    K: Array
    sizes: Array  # of each coordinate when its boom bends by about its length
    squares: Array  # of each one's frequency on a fixed hub, over the frame's rate
    names: list[str]


def _lagrangian(structure: Structure) -> _Lagrangian:
    craft = structure.craft
    pairs = {axis: pair(craft, axis, KEPT_MODES, 7) for axis in craft.booms}
    count = sum(4 * len(each.squares) for each in pairs.values())
    first, second = np.zeros((3, 3, count)), np.zeros((3, 3, count, count))
    shift, K, sizes, names = np.zeros((3, count)), np.zeros((count, count)), np.zeros(count), list[str]()
    shortening = np.zeros((3, count, count))
    for axis, each in pairs.items():
        boom, modes = each.boom, each.modes
        own = boom.line_density * boom.length
        masses, shapes = own * modes.masses, modes.shapes / np.sqrt(own)
        for sign in (1, -1):
            bends = {}
            for way in (a for a in range(3) if a != axis):
                span = bends[way] = slice(len(names), len(names) + len(each.squares))
                names += [f"{'+-'[sign < 0]}{AXES[axis]}_along_{AXES[way]}_{n + 1}" for n in range(len(each.squares))]
                first[axis, way, span] = sign * masses * (boom.root + boom.length * modes.points) @ shapes
                shift[way, span], sizes[span] = masses @ shapes, boom.length * np.sqrt(boom.mass)
                shortening[axis, span, span] = modes.shortening
                K[span, span] = craft.rate**2 * (np.diag(each.squares) + craft.field[axis] * modes.shortening)
            for a, rows in bends.items():
                for b, columns in bends.items():
                    second[a, b, rows, columns] = shapes.T * masses @ shapes
    second -= np.einsum("am,bn->abmn", shift, shift) / structure.mass

    squares = np.array([square for each in pairs.values() for square in np.tile(each.squares, 4)])

    def inertia(moments: Array) -> Array:
        tensor: Array = np.multiply.outer(_EYE, np.trace(moments)) - moments
        return tensor

    stretched = (second + second.swapaxes(0, 1)) / 2 - _EYE[..., None, None] * shortening
    A, B = (np.tensordot(_CROSS, part, ([0, 1], [0, 1])) for part in (first, second))
    return _Lagrangian(
        inertia(first + first.swapaxes(0, 1)), inertia(stretched), A, B, np.trace(second), K, sizes, squares, names
    )


def _cross(a: Array, b: Array) -> Array:
    product: Array = b @ (a @ _CROSS.reshape(3, 9)).reshape(3, 3)
    return product


def motion(craft: Craft, found: Assessment, damped: bool) -> Motion:
    """The state is the angular momentum, on orbit the vertical and the normal, any damper's momentum, q and p."""
    structure: Structure = found.detail.structure
    model, rate, J = _lagrangian(structure), float(craft.rate), structure.moments
    n, orbiting, axis = len(model.sizes), craft.model == "orbit", _EYE[craft.turning_axis]
    coupling = (rate if orbiting else rate * J[2] / J.max()) if damped else None
    ball, head = rigid.damper_inertia(craft.hub_moments, coupling), 3 + 6 * orbiting + 3 * damped
    inverse, quadratic = np.linalg.inv(model.M), model.quadratic.reshape(9 * n, n)
    friction = np.sqrt(np.abs(np.diag(model.K)) + rate**2)  # about half of critical, in every mode
    linear, rigid_part = model.linear.reshape(9, n), np.diag(J)

    def velocities(state: Array) -> tuple[Array, Array, Array, Array]:
        """ω, q̇, Θ and ∂Θ/∂q."""
        q, p = state[head : head + n], state[head + n :]
        bent = (quadratic @ q).reshape(9, n)
        tensor, carried = rigid_part + ((linear + bent) @ q).reshape(3, 3), model.A + q @ model.B
        reach = carried @ inverse
        body = state[:3] - (state[head - 3 : head] if damped else 0)
        w = np.linalg.solve(tensor - ball * _EYE - reach @ carried.T, body - reach @ p)
        return w, inverse @ p - w @ reach, tensor, linear + 2 * bent

    def rates(t: float, values: list[float]) -> Array:
        state = np.array(values)
        w, speed, tensor, slope = velocities(state)
        spin, weight, rest = _cross(state[:3], w), w[:, None] * w, []
        if orbiting:
            up, normal = state[3:6], state[6:9]
            spin += 3 * rate**2 * _cross(up, tensor @ up)
            weight += rate**2 * (_EYE - 3 * up[:, None] * up)
            rest += [_cross(up, w - rate * normal), _cross(normal, w)]
        force = weight.ravel() @ slope / 2 + w @ (model.B @ speed) - model.K @ state[head : head + n]
        if coupling:
            rest.append(_cross(state[head - 3 : head], w) - coupling * (state[head - 3 : head] - ball * w))
            force -= friction * speed
        return np.concatenate([spin, *rest, speed, force])

    def state_of(w: Array, up: Array, normal: Array, speed: Array) -> Array:
        frame = [up, normal] * orbiting + [ball * w] * damped
        return np.concatenate([J * w + model.A @ speed, *frame, np.zeros(n), w @ model.A + model.M @ speed])

    # Only modes near the frame's rate are kicked: a stiff one would ring for ever, and tell nothing.
    # Kicking one boom of a pair stirs their motion in step and their motion in opposition alike.
    kicked = (model.squares < 9) & np.array([name.startswith("+") for name in model.names], dtype=bool)

    def disturb(kick: float) -> Array:
        up, normal = rigid.tipped_orbit_frame(kick)
        w = rate * (
            (normal if orbiting else axis)
            + kick * uneven(3) * (1 if orbiting else (1 - axis) * np.minimum(J[2] / J, 1))
        )
        return state_of(w, up, normal, kick * rate * model.sizes * kicked * (1 + np.arange(n) / 10) / 4)

    def invariants(states: Array) -> dict[str, Array]:
        momentum, up, normal = states[:, :3], states[:, 3:6], states[:, 6:9]
        if orbiting:
            found = {"unit_vertical": dot(up, up), "unit_normal": dot(normal, normal)}
        else:
            found = {"angular_momentum": norm(momentum) / (rate * J[2])}
        energies = []
        for state in [] if damped else states:
            w, speed, tensor, _ = velocities(state)
            q = state[head : head + n]
            energies.append((w @ state[:3] + speed @ state[head + n :] + q @ model.K @ q) / 2)
            if orbiting:
                tide = 3 * state[3:6] @ tensor @ state[3:6] - np.trace(tensor)
                energies[-1] += rate**2 * tide / 2 - rate * state[:3] @ state[6:9]
        name = "jacobi" if orbiting else "energy"
        return found if damped else found | {name: np.array(energies) / (rate**2 * J.max())}

    steady = state_of(rate * axis, _EYE[2], _EYE[1], np.zeros(n))
    sizes = [rate * J, np.ones(6 * orbiting), np.full(3 * damped, ball * rate), model.sizes, rate * model.sizes]
    vectors = ["momentum", *["up", "normal"] * orbiting, *["damper"] * damped]
    return Motion(
        rates=rates,
        steady=steady,
        scale=np.concatenate(sizes),
        columns=(
            *(f"{name}_{part}" for name in vectors for part in AXES),
            *(f"{kind}{name}" for kind in "qp" for name in model.names),
        ),
        disturb=disturb,
        invariants=invariants,
        fastest=2 * rate,
        effort=20.0 + n / 2,
        stiff=n > 0,
        omitted=_FROZEN if structure.liquid.mass else "",
        notes=(rigid.DAMPER_NOTE + " The booms are damped too." * (n > 0),) if damped else (),
        ending=lambda state: rigid.spin_axis_sentence(velocities(state)[0], axis),
    )
