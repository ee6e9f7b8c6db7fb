"""Small motions about the steady one, in the turning frame's axes.

The parts obey Lagrange's equations, with ω₀ the steady angular velocity and B = (∂I/∂q) ω₀:

    Aᵀ δω̇ + M v̇ + (G + D) v − Bᵀ δω + K q = 0,      G = 2 Σ m (∂ρ/∂q)ᵀ [ω₀] (∂ρ/∂q).

On orbit the hub's angles θ join q as coordinates. In spin they do not enter, and the hub's state is the tilt α of the
angular momentum, whose size H is fixed. That leaves out the zeros that belong to H and to the turning of the whole.
"""

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.damped import Pencil
from stabcalc.numerics.arrays import Array, diagonal, times
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.physics.rotations import skew
from stabcalc.problems.flexible_spacecraft import potential
from stabcalc.problems.flexible_spacecraft.assembly import Assembly, body, mass_and_damping, padded, slow_rate
from stabcalc.problems.flexible_spacecraft.parameters import TURNING_AXES
from stabcalc.problems.flexible_spacecraft.steady import Steady

_EYE = np.eye(3)


class Linearised(Struct, frozen=True, kw_only=True):
    model: str
    rate: Array
    slow_rate: Array
    momentum: Array  # h
    mass: Array  # [[I, A], [Aᵀ, M]]
    stiffness: Array  # U″, over θ and q
    circulatory: Array  # the skew part of the attitude's stiffness, where a controller holds a steady torque
    field: Array  # its share over q, less the springs
    B: Array
    G: Array
    D: Array

    @property
    def count(self) -> int:
        return int(self.B.shape[-1])

    @property
    def inertia(self) -> Array:
        return self.mass[..., :3, :3]

    @property
    def A(self) -> Array:
        return self.mass[..., :3, 3:]

    @property
    def K(self) -> Array:
        return self.stiffness[..., 3:, 3:]

    @property
    def H(self) -> Array:
        """The whole angular momentum of a spinning craft, along its spin axis."""
        return np.asarray(self.rate * self.inertia[..., 2, 2] + self.momentum[..., 2])


def linearise(assembly: Assembly, steady: Steady) -> Linearised:
    frame, at, rate = steady.frame, body(assembly, steady.q), assembly.rate[..., None, None]
    turning = rate[..., 0] * frame[..., TURNING_AXES[assembly.model], :]
    mass, damping = mass_and_damping(assembly, at)
    mass[..., :3, :] = frame @ mass[..., :3, :]
    mass[..., :, :3] = mass[..., :, :3] @ frame.mT
    derivatives = at.inertia_derivatives()
    attitude = rate * frame @ potential.attitude_derivatives(assembly, frame, at.inertia)[1] @ frame.mT
    mixed = rate * frame @ potential.mixed(assembly, frame, derivatives)
    field = potential.coordinate_derivatives(assembly, frame, at, steady.q)[1]
    stiffness = np.block([[attitude, mixed], [mixed.mT, assembly.stiffness + field]])
    G = padded(at.form(2 * skew(turning)), damping.shape[-1])
    for span, ring in assembly.rings:
        G[..., span, span] = ring.inertia[..., None, None] * skew(turning) if ring.count == 3 else 0.0
    return Linearised(
        model=assembly.model,
        rate=assembly.rate,
        slow_rate=slow_rate(assembly, at.inertia),
        momentum=times(frame, assembly.momentum),
        mass=mass,
        stiffness=(stiffness + stiffness.mT) / 2,
        circulatory=(attitude - attitude.mT) / 2,
        field=field,
        B=frame @ times(derivatives, turning[..., None, :]).mT,
        G=G,
        D=damping,
    )


class Dynamics(Struct, frozen=True, kw_only=True):
    """The first-order equations, with the matrices that give the physical variables from their state."""

    pencil: Pencil
    angles: Array  # θ, or α
    turning: Array  # θ̇, or δω
    q: Array
    v: Array


def _stacked(*blocks: Array) -> Array:
    batch = np.broadcast_shapes(*(block.shape[:-2] for block in blocks))
    return np.concatenate([np.broadcast_to(block, (*batch, *block.shape[-2:])) for block in blocks], axis=-2)


def _displacement_energies(linear: Linearised) -> Array:
    """Estimate twice the energy in a unit of each of θ and q, which is positive however soft the coordinate is."""
    return np.asarray(
        np.abs(diagonal(linear.stiffness))
        + linear.slow_rate[..., None] ** 2 * diagonal(linear.mass)[..., : 3 + linear.count]
    )


def _in_spin(linear: Linearised) -> Dynamics:
    """H α = I δω + A v + B q, and α̇ = n × (δω − Ω α). Twice the energy is the kinetic one, plus q·Kq − Ω H α²."""
    n, m = linear.count, linear.D.shape[-1]
    tilt, q, v = np.split(np.eye(2 + n + m), [2, 2 + n])
    alpha, rate, H = _EYE[:, :2] @ tilt, linear.rate[..., None, None], linear.H[..., None, None]
    spin = np.linalg.solve(linear.inertia, H * alpha - linear.A @ v - linear.B @ q)
    speeds, springs = _stacked(spin, v), np.eye(m, n) @ (linear.B.mT @ spin - linear.K @ q)
    moments = diagonal(linear.inertia)[..., :2]
    tilting = (
        H[..., 0] ** 2 / moments
        + np.abs(rate * H)[..., 0]
        + MARGIN_TOLERANCE * linear.slow_rate[..., None] ** 2 * moments
    )
    pencil = Pencil(
        B=_stacked(tilt, q, linear.mass[..., 3:, :] @ speeds),
        A=_stacked(skew(_EYE[2])[:2] @ (spin - rate * alpha), v[:n], springs - (linear.G + linear.D) @ v),
        Q=speeds.mT @ linear.mass @ speeds + q.T @ linear.K @ q - rate * H * (alpha.T @ alpha),
        D=v.T @ linear.D @ v,
        size=np.concatenate([tilting, _displacement_energies(linear)[..., 3:], diagonal(linear.mass)[..., 3:]], axis=-1)
        ** -0.5,
        rate=linear.slow_rate,
    )
    return Dynamics(pencil=pencil, angles=alpha, turning=spin, q=q, v=v)


def velocity_matrix(linear: Linearised) -> Array:
    """Return the gyroscopic and damping matrix over (θ̇, v). Its hub rows are Euler's, with δω = θ̇ + ω₀ × θ."""
    n, m = linear.count, linear.D.shape[-1]
    turning, inertia = linear.rate[..., None] * _EYE[1], linear.inertia
    hub = skew(
        np.trace(inertia, axis1=-2, axis2=-1)[..., None] * turning - 2 * times(inertia, turning) - linear.momentum
    )
    joint = skew(turning) @ linear.A + linear.B @ np.eye(n, m)
    return np.block([[hub, joint], [-joint.mT, linear.G + linear.D]])


def _on_orbit(linear: Linearised) -> Dynamics:
    n, m, gyroscopic = linear.count, linear.D.shape[-1], velocity_matrix(linear)
    places, speeds = np.split(np.eye(6 + n + m), [3 + n])
    pencil = Pencil(
        B=_stacked(places, linear.mass @ speeds),
        A=_stacked(speeds[: 3 + n], -np.eye(3 + m, 3 + n) @ linear.stiffness @ places - gyroscopic @ speeds),
        Q=speeds.T @ linear.mass @ speeds + places.T @ linear.stiffness @ places,
        D=speeds[3:].T @ linear.D @ speeds[3:],
        size=np.concatenate([_displacement_energies(linear), diagonal(linear.mass)], axis=-1) ** -0.5,
        rate=linear.slow_rate,
    )
    return Dynamics(pencil=pencil, angles=places[:3], turning=speeds[:3], q=places[3:], v=speeds[3:])


def dynamics(linear: Linearised) -> Dynamics:
    return _in_spin(linear) if linear.model == "spin" else _on_orbit(linear)
