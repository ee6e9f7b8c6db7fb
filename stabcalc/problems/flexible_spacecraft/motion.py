"""Hamilton's equations for the assembly. The rotation is finite, and so is each part's motion.

The state is the angular momentum H; on orbit the vertical and the normal; any added damper's momentum; and the parts'
coordinates q and momenta p. With u the velocity of a point about the centre of mass,

    Ḣ = H × ω + torque,      ṗ = Σ m u · ∂u/∂q + Σ f · ∂ρ/∂q − K q − D v.
"""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.motion import Motion, Series, uneven
from stabcalc.dynamics.relaxation import without_ringing
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array, dot, norm, outer, times
from stabcalc.numerics.tolerances import TRUNCATION_TOLERANCE
from stabcalc.physics import rigid
from stabcalc.physics.rotations import cross, skew
from stabcalc.problems.flexible_spacecraft import AXES, nutation, steady
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.assembly import (
    Assembly,
    Body,
    assemble,
    body,
    coordinate_names,
    mass_and_damping,
)
from stabcalc.problems.flexible_spacecraft.axes import to_file
from stabcalc.problems.flexible_spacecraft.linear import Linearised, linearise
from stabcalc.problems.flexible_spacecraft.parameters import TURNING_AXES, Craft, Release
from stabcalc.problems.flexible_spacecraft.parts.boom import Bending

KEPT_MODES = 1  # of each boom in each plane, with the residual vectors for the rest
_DEGREE = 4  # of the elements, which is enough for so few modes
_STIFF = 30  # times the slow rate: a faster mode is stepped over
_FASTEST_KICKED = 3  # times the slow rate: in a stiff craft a faster mode is not kicked, because it would only ring
_FROZEN = "The centred tank's liquid is not simulated. The rest is, with that liquid frozen where it settles."
_CHUNK = 1 << 20  # numbers in the largest array of one call, past which the cache misses
_EYE = np.eye(3)


class _Velocities(Struct, frozen=True):
    at: Body
    w: Array
    v: Array
    damping: Array


class Equations:
    """A craft at rest in space is one on an orbit whose rate is zero."""

    def __init__(self, assembly: Assembly, linear: Linearised, sphere: float) -> None:
        """`sphere` is the inertia of an added Kane damper, or zero."""
        self.assembly, self.sphere, self.orbiting = assembly, sphere, assembly.model != "spin"
        self.head, self.n = 3 + 6 * self.orbiting + 3 * bool(sphere), assembly.count
        moments, masses = linear.inertia.diagonal(), linear.mass.diagonal()[3 : 3 + self.n]
        self.coupling = float(linear.slow_rate * (1 if self.orbiting else moments[2] / moments.max()))
        # With that damper, every part gets about half of critical damping too.
        self.friction = bool(sphere) * np.sqrt(masses * (assembly.stiffness.diagonal() + linear.slow_rate**2 * masses))
        self.size = body(assembly, np.zeros(self.n)).motion.size  # of the largest array that one state needs

    def in_chunks(self, function: Callable[[Array], Array], states: Array) -> Array:
        """Apply a function to many states, some at a time."""
        return np.concatenate(
            [function(some) for some in np.array_split(states, 1 + len(states) * self.size // _CHUNK)]
        )

    def velocities(self, state: Array) -> _Velocities:
        """Return the hub's and the parts' velocities. Here and below, a state may have batch axes."""
        at = body(self.assembly, state[..., self.head : self.head + self.n])
        mass, damping = mass_and_damping(self.assembly, at)
        mass[..., :3, :3] -= self.sphere * _EYE
        held = self.assembly.momentum + (state[..., self.head - 3 : self.head] if self.sphere else 0)
        momenta = np.concatenate([state[..., :3] - held, state[..., self.head + self.n :]], axis=-1)
        speeds = np.linalg.solve(mass, momenta[..., None])[..., 0]
        return _Velocities(at, speeds[..., :3], speeds[..., 3:], damping)

    def rates(self, state: Array) -> Array:
        n, rate, batch, now = self.n, self.assembly.rate, state.shape[:-1], self.velocities(state)
        at, v, turning = now.at, now.v[..., :n], skew(now.w)
        momenta = at.mass[..., None] * ((at.motion @ v[..., None, :, None])[..., 0] - at.offset @ turning)
        force, vectors = momenta @ turning, state[..., : self.head].reshape(*batch, -1, 3) @ turning
        if self.orbiting:
            up, normal = state[..., 3:6], state[..., 6:9]
            vectors[..., 0, :] += 3 * rate**2 * cross(up, times(at.inertia, up))
            vectors[..., 1, :] += rate * cross(normal, up)
            force += rate**2 * at.mass[..., None] * (outer(3 * times(at.offset, up), up) - at.offset)
        if self.sphere:
            vectors[..., -1, :] -= self.coupling * (state[..., self.head - 3 : self.head] - self.sphere * now.w)
        push, springs = -times(now.damping, now.v), state[..., self.head : self.head + n] @ self.assembly.stiffness
        push[..., :n] += at.work(force) + times(at.geometric_stiffness(momenta), v) - springs - self.friction * v
        for span, _ in (each for each in self.assembly.rings if each[1].count == 3):  # a sphere keeps its momentum
            push[..., span] += cross(state[..., self.head + n :][..., span], now.w)
        return np.concatenate([vectors.reshape(*batch, -1), v, push], axis=-1)

    def state(self, frame: Array, q: Array, w: Array, v: Array) -> Array:
        momenta = mass_and_damping(self.assembly, body(self.assembly, q))[0] @ np.concatenate([w, v])
        carried = [frame[2], frame[1]] * self.orbiting + [self.sphere * w] * bool(self.sphere)
        return np.concatenate([momenta[:3] + self.assembly.momentum, *carried, q, momenta[3:]])

    def energy(self, state: Array) -> Array:
        """On orbit this is Jacobi's integral. The rotors' own energy changes only by the work of their motors."""
        now, q, rate = self.velocities(state), state[..., self.head : self.head + self.n], self.assembly.rate
        twice = dot(now.w, state[..., :3] - self.assembly.momentum) + dot(now.v, state[..., self.head + self.n :])
        twice += dot(q, q @ self.assembly.stiffness)
        if self.orbiting:
            up, normal, inertia = state[..., 3:6], state[..., 6:9], now.at.inertia
            twice += rate**2 * (3 * dot(up, times(inertia, up)) - np.trace(inertia, axis1=-2, axis2=-1))
            twice -= 2 * rate * dot(state[..., :3], normal)
        return np.asarray(twice / 2)


def _axis_names(assembly: Assembly) -> list[str]:
    """Name the model's axes as the file does, with a minus sign for one that is reversed."""
    return ["-" * (sign < 0) + AXES[i] for i, sign in zip(assembly.axes.order, assembly.axes.signs, strict=True)]


def _columns(equations: Equations) -> tuple[str, ...]:
    vectors = ["momentum", *["up", "normal"] * equations.orbiting, *["damper"] * bool(equations.sphere)]
    names = [
        name for member in equations.assembly.members for name in coordinate_names(member, equations.assembly.axes)
    ]
    coordinates = (*(f"q{name}" for name in names[: equations.n]), *(f"p{name}" for name in names))
    return (*(f"{vector}_{axis}" for vector in vectors for axis in _axis_names(equations.assembly)), *coordinates)


def _own_rates(linear: Linearised) -> Array:
    """Return each coordinate's frequency on a fixed hub, or its damper's rate if that is greater."""
    masses = linear.mass.diagonal()[3:]
    swinging = np.sqrt(np.abs(linear.K.diagonal()) / masses[: linear.count])
    return np.asarray(np.maximum(np.pad(swinging, (0, len(masses) - linear.count)), linear.D.diagonal() / masses))


def _fastest(case: Case[Craft, Detail], assembly: Assembly, linear: Linearised) -> tuple[float, bool]:
    """Return the highest rate to follow, and whether there are modes far above it."""
    sizes = np.abs(case.assessment.eigenvalues[np.isfinite(case.assessment.eigenvalues)])
    highest = max(sizes.max(initial=0), _own_rates(linear).max(initial=0), 2 * linear.slow_rate)
    stiff = highest > _STIFF * linear.slow_rate or any(isinstance(each.moving, Bending) for each in assembly.members)
    return float(2 * linear.slow_rate if stiff else highest), bool(stiff)


def _kicked(equations: Equations, linear: Linearised, equilibrium: steady.Steady, speeds: Array, kick: float) -> Array:
    """In spin the angular momentum is tipped and keeps its size, so that a damped craft comes back to the same spin."""
    assembly, frame, moments = equations.assembly, equilibrium.frame, linear.inertia.diagonal()
    if equations.orbiting:
        up, normal = rigid.tipped_orbit_frame(kick)
        w = assembly.rate * (normal + kick * uneven(3)) @ frame
        return equations.state(np.stack([cross(normal, up), normal, up]) @ frame, equilibrium.q, w, kick * speeds)
    aside = kick * linear.slow_rate * moments * np.minimum(moments[2] / moments, 1) * uneven(3) * [1, 1, 0]
    H = aside + linear.H * _EYE[2]
    H *= abs(linear.H) / norm(H) if abs(linear.H) > TRUNCATION_TOLERANCE * linear.slow_rate * moments[2] else 1
    w = np.linalg.solve(linear.inertia, H - linear.momentum - linear.A @ (kick * speeds)) @ frame
    return equations.state(frame, equilibrium.q, w, kick * speeds)


def _watch(equations: Equations, equilibrium: steady.Steady, steady_state: Array, states: Array) -> list[Series]:
    if equations.orbiting:
        angles = rigid.orbit_angles(states[:, 3:6] @ equilibrium.frame.T, states[:, 6:9] @ equilibrium.frame.T)
    else:
        angles = [Series("nutation", "Nutation", "rad", rigid.angle_between(states[:, :3], steady_state[:3]))]
    w = equations.in_chunks(lambda some: to_file(equations.assembly.axes, equations.velocities(some).w), states)
    return [*angles, *(Series(f"w_{axis}", f"Rate about {axis}", "rad/s", w[:, i]) for i, axis in enumerate(AXES))]


def _sphere_inertia(craft: Craft, assembly: Assembly) -> float:
    hub = craft.hub_inertia - sum(ring.tensor for _, ring in assembly.rings)
    return rigid.DAMPER_SHARE * float(np.linalg.eigvalsh(hub)[0])


def _released(equations: Equations, linear: Linearised, equilibrium: steady.Steady, release: Release) -> Array:
    H = nutation.released(release, linear.rate, linear.H, linear.inertia, equilibrium.frame)[0]
    w = np.linalg.solve(linear.inertia, H - linear.momentum) @ equilibrium.frame
    return equations.state(equilibrium.frame, equilibrium.q, w, np.zeros(len(linear.D)))


def without_torque(
    case: Case[Craft, Detail], equations: Equations, linear: Linearised, equilibrium: steady.Steady
) -> Motion:
    """Return the motion of these equations, with no control torque."""
    craft, assembly, damped = case.parameters, equations.assembly, bool(equations.sphere)
    slow_rate, moments, masses = float(linear.slow_rate), linear.inertia.diagonal(), linear.mass.diagonal()[3:]
    axis, conserves = equilibrium.frame[TURNING_AXES[craft.model]], not (damped or linear.D.any())
    steady_state = equations.state(equilibrium.frame, equilibrium.q, assembly.rate * axis, np.zeros(len(masses)))
    fastest, stiff = _fastest(case, assembly, linear)
    sizes = np.pad(assembly.sizes, (0, len(masses) - assembly.count), constant_values=1)
    # Unequal, so that a kick stirs like parts both in step and against each other.
    speeds = slow_rate * sizes * (0.2 + 0.1 * np.cos(2.4 * np.arange(len(sizes))))
    speeds = np.where(stiff & (_own_rates(linear) > _FASTEST_KICKED * slow_rate), 0.0, speeds)

    def invariants(states: Array) -> dict[str, Array]:
        if equations.orbiting:
            up, normal = states[:, 3:6], states[:, 6:9]
            conserved = {"unit_vertical": dot(up, up), "unit_normal": dot(normal, normal)}
        else:
            conserved = {"angular_momentum": norm(states[:, :3]) / (slow_rate * moments[2] + norm(assembly.momentum))}
        if conserves:
            unit = slow_rate**2 * moments.max() + slow_rate * norm(assembly.momentum)
            conserved["jacobi" if equations.orbiting else "energy"] = (
                equations.in_chunks(equations.energy, states) / unit
            )
        return conserved

    carried = [np.ones(6)] * equations.orbiting + [np.full(3, equations.sphere * slow_rate)] * damped
    return Motion(
        rates=lambda t, state: equations.rates(np.array(state)),
        batch_rates=lambda states: equations.in_chunks(equations.rates, states),
        batch_effort=1 + equations.size / 100,
        steady=steady_state,
        scale=np.concatenate([slow_rate * moments, *carried, assembly.sizes, slow_rate * masses * sizes]),
        columns=_columns(equations),
        disturb=lambda kick: _kicked(equations, linear, equilibrium, speeds, kick),
        release=_released(equations, linear, equilibrium, craft.release) if craft.release else None,
        invariants=invariants,
        watch=lambda times, states: _watch(equations, equilibrium, steady_state, states),
        path=("roll", "pitch") if equations.orbiting else None,
        fastest=fastest,
        effort=30.0 + 15 * len(assembly.members),
        stiff=stiff,
        omitted=_FROZEN if case.assessment.detail.liquid else "",
        notes=(rigid.DAMPER_NOTE + " Whatever can bend or swing is damped too." * bool(assembly.count),) * damped,
        ending=None
        if equations.orbiting
        else lambda state: rigid.spin_axis_sentence(equations.velocities(state).w, np.copysign(1, craft.rate) * axis),
    )


def motion(case: Case[Craft, Detail], damped: bool) -> Motion:
    assembly = assemble(case.parameters, (KEPT_MODES, _DEGREE), frozen=True)
    equilibrium = steady.find(assembly)
    linear = linearise(assembly, equilibrium)
    equations = Equations(assembly, linear, _sphere_inertia(case.parameters, assembly) if damped else 0.0)
    free = without_torque(case, equations, linear, equilibrium)
    return without_ringing(free, _FASTEST_KICKED * float(linear.slow_rate)) if free.stiff else free
