"""The stability of a System's steady or periodic motion: its modes, their margins, and a proof from an energy.

Every margin is a pure number that passes through zero at a stability boundary, and does not depend on the units.
"""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import equilibria, integrals, modes, periodic
from stabcalc.dynamics.equilibria import Matrices
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.integrals import LevelSet
from stabcalc.dynamics.lagrangian import TIME, Lagrangian
from stabcalc.dynamics.modes import Modes
from stabcalc.expr.derivatives import hessian, jacobian
from stabcalc.expr.graph import ZERO, total
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, diagonal, finite, outer, ratio
from stabcalc.numerics.inexact import Inexact, balancing, definiteness
from stabcalc.numerics.tolerances import CONVERGED, DOUBLE_ROOT_TOLERANCE, ROUNDING

_SAMPLES = 24  # states near an equilibrium, at which the dissipation must not feed the motion


class Stability(Struct, frozen=True, kw_only=True):
    state: Array  # of the equilibrium, or of the periodic motion at t = 0. It is NaN where none was found
    matrix: Array  # the state matrix, or the monodromy matrix. A steady mechanical system's omits the cyclic rates
    modes: Modes  # the roots of a periodic motion are its Floquet exponents
    decay: Array  # of each mode: −Re λ over the mode's size, and zero within its error bound
    from_zero: Array  # the slowest mode's distance from zero
    from_collision: Array  # the distance between the nearest two modes that could meet and leave the imaginary axis
    energy: Array  # the definiteness of a Lyapunov function, or NaN where the system offers none
    level: LevelSet | None = None  # where the integrals remove some modes
    matrices: Matrices | None = None  # of a steady mechanical system
    motion: periodic.PeriodicMotion | None = None

    @property
    def roots(self) -> Array:
        """The modes' roots, with zero for each real part that is within its error bound."""
        return np.asarray(np.where(self.decay == 0, 0.0, self.modes.roots.real) + 1j * self.modes.roots.imag)


def _sizes(spectrum: Modes) -> Array:
    """What each root is small against: its modulus, plus half the terms that cancel in it.

    A mode that may pass through zero is also measured against the next slowest, so that its margin vanishes there.
    """
    modulus, own = np.abs(spectrum.roots), np.abs(spectrum.roots)[..., None]
    others = np.where(np.abs(modulus[..., None, :] - own) > DOUBLE_ROOT_TOLERANCE * own, modulus[..., None, :], np.inf)
    nearest = others.min(axis=-1)
    return np.asarray(np.maximum(modulus, np.where(np.isfinite(nearest), nearest, 0.0)) + spectrum.cancelled / 2)


def _from_collision(spectrum: Modes, distance: Array) -> Array:
    """Two modes can leave the axis together only if they share a variable, and differ in the sign of their energy."""
    coupled = spectrum.participation.mT @ spectrum.participation > ROUNDING
    rivals = coupled & ~(outer(spectrum.energy, spectrum.energy) > 0) & ~np.eye(distance.shape[-1], dtype=bool)
    least = np.where(rivals & ~spectrum.coincident & np.isfinite(distance), distance, 1.0).min(axis=(-2, -1))
    return np.where(spectrum.defective.any(axis=-1), 0.0, least)


def _of_spectrum(state: Array, matrix: Array, spectrum: Modes, energy: Array) -> Stability:
    roots, size = spectrum.roots, _sizes(spectrum)
    modulus = np.abs(roots)
    own = np.where(roots.imag == 0, size, modulus + spectrum.cancelled / 2)
    # As a pair becomes real, the measure of its size changes smoothly from its own modulus to the next mode's.
    own = own + (size - own) * ratio(roots.real, modulus) ** 4
    return Stability(
        state=state,
        matrix=matrix,
        modes=spectrum,
        decay=np.where(np.abs(roots.real) <= spectrum.error_bound, 0.0, -ratio(roots.real, own)),
        from_zero=np.fmin.reduce(np.where(modulus <= spectrum.radius, 0.0, modulus / size), axis=-1, initial=1.0),
        from_collision=_from_collision(spectrum, ratio(spectrum.gaps, modulus[..., :, None] + modulus[..., None, :])),
        energy=energy,
    )


def _dissipates(instance: Instance, mechanics: Lagrangian, state: Array, linear: Matrices) -> Array:
    """Whether q′·∂R/∂q′ ≥ 0 near the equilibrium, as the damping matrix and a sample of states show."""
    count, damping = len(mechanics.positions), linear.damping
    padded = damping + Inexact.exact(
        np.eye(count) * (2 * diagonal(damping.error) + (diagonal(damping.terms) == 0))[..., None]
    )
    power = -total(v * force for v, force in zip(mechanics.velocities, mechanics.applied, strict=False))
    index = np.arange(_SAMPLES)[:, None]
    pattern = np.sin(1 + 2.4 * (index + 1) * np.arange(1, 2 * count + 1) ** 1.5) * 10.0 ** -(2 + 3 * (index % 3))
    size = np.where(instance.scales > 0, instance.scales, np.maximum(np.abs(state), 1.0))
    points = state[:, None] + size[:, None] * np.pad(pattern, ((0, 0), (0, len(mechanics.cyclic))))
    # A weak term can feed only the motions that the damping matrix misses, so sample the rates in its null space too.
    strengths, directions = np.linalg.eigh(finite(damping.value + damping.value.mT))
    undamped = directions * (strengths <= ROUNDING * strengths[:, -1:])[:, None]
    projected = points.copy()
    projected[..., count : 2 * count] = points[..., count : 2 * count] @ undamped @ undamped.mT
    points = np.concatenate([points, projected], axis=1) if undamped.any() else points
    [value], [terms] = instance.with_terms(instance.system.states, points, power)
    return np.asarray((definiteness(padded) >= 0) & ~(value < -ROUNDING * terms).any(axis=-1))


def of_matrices(state: Array, linear: Matrices, has_energy: Array | bool, matrix: Inexact | None = None) -> Stability:
    """The stability of M q″ + (G + D) q′ + (K + N) q = 0. With `has_energy`, a definite K is a proof (Routh).

    `matrix` is the state matrix, for a caller that has it more exactly than the sums of these parts would give it.
    """
    matrix, zero = matrix or linear.state_matrix, linear.mass.map(np.zeros_like)
    half = linear.positional.map(lambda each: each / 2)
    energy = Inexact.block([[linear.stiffness, zero], [zero, linear.mass]])
    loss = Inexact.block(
        [[zero, half.transposed], [half, (linear.damping + linear.damping.transposed).map(lambda each: each / 2)]]
    )
    spectrum = modes.with_energy(modes.solve(matrix), energy, loss)
    # Forces that do work can join any two modes, whatever the signs of their energies.
    spectrum = structs.replace(spectrum, energy=np.where(np.asarray(has_energy)[..., None], spectrum.energy, np.nan))
    margin = np.where(has_energy & (definiteness(linear.mass) > 0), definiteness(linear.stiffness), np.nan)
    result = _of_spectrum(state, matrix.value, spectrum, margin)
    # A fine mesh makes K ill-conditioned far from any boundary. The ratio of the slowest modes does not depend on it.
    margin = np.where(margin > 0, np.fmax(margin, result.from_zero**2 / 4), margin)
    return structs.replace(result, energy=margin, matrices=linear)


def of_state_matrix(state: Array, matrix: Inexact) -> Stability:
    """The stability of z′ = A z, of which nothing more is known."""
    return _of_spectrum(state, matrix.value, modes.solve(matrix), np.full(len(state), np.nan))


def of_equilibrium(instance: Instance, root: newton.Root) -> Stability:
    system, mechanics, state = instance.system, instance.system.mechanics, root.x
    if mechanics and (linear := equilibria.matrices(instance, root)):
        passive = mechanics.dissipation is ZERO or _dissipates(instance, mechanics, state, linear)
        return of_matrices(state, linear, passive & (not mechanics.has_forces))
    [matrix] = equilibria.evaluate(instance, root, system.jacobian)
    if not (conserved := tuple(system.constraints.values())):
        return of_state_matrix(state, matrix)
    second = tuple(hessian(each, system.states) for each in conserved)
    gradients, hessians = equilibria.evaluate(instance, root, jacobian(conserved, system.states), second)
    level = integrals.level_set(gradients, balancing(matrix.terms))
    spectrum = modes.solve(level.restricted(matrix), level.free)
    energy = integrals.chetaev_margin(level, hessians, np.where(np.isnan(spectrum.roots)[:, None], 0, spectrum.shapes))
    return structs.replace(_of_spectrum(state, matrix.value, spectrum, energy), level=level)


def _exponents(multipliers: Modes, motion: periodic.PeriodicMotion) -> tuple[Array, Array]:
    """ln ρ and the error bound of its real part. A multiplier that is lost in a larger one's rounding error is NaN."""
    rho, excess = multipliers.roots, motion.excess[:, None]
    error, exponent = multipliers.radius / np.abs(rho), np.log(rho) + excess
    exponent = np.where(error < 0.1, exponent, np.nan)
    total, bound = motion.contraction.value[:, None], motion.contraction.error[:, None]
    if rho.shape[-1] <= 2:  # Liouville's formula gives the product of the multipliers to its own precision
        pair = (rho.shape[-1] == 1) | (np.abs(rho.imag) > multipliers.radius).all(axis=-1, keepdims=True)
        lesser = (np.abs(rho) < np.abs(rho[:, ::-1])) & (error > 10 * error[:, ::-1])
        real = np.where(pair, total / rho.shape[-1], np.where(lesser, total - exponent.real[:, ::-1], exponent.real))
        angle = np.where(pair, np.angle(rho), np.where(lesser, exponent.imag[:, ::-1], exponent.imag))
        return real + 1j * angle, np.where(pair, bound, np.where(lesser, bound + error[:, ::-1], error))
    return exponent, error


def of_periodic_motion(
    instance: Instance, motion: periodic.PeriodicMotion, symplectic: Array | None = None
) -> Stability:
    """By Floquet's theorem. A margin is −ln|ρ|/π off the unit circle, and a distance in turns on it.

    Given the `symplectic` form of a Hamiltonian system at t = 0, multipliers of one Krein signature may pass freely.
    """
    system, monodromy, level = instance.system, motion.monodromy, None
    monodromy = Inexact(monodromy.value, np.abs(monodromy.value), monodromy.error)
    if conserved := tuple(system.constraints.values()):
        point = np.hstack([np.zeros((len(motion.start), 1)), motion.start])
        [value], [terms] = instance.with_terms((TIME, *system.states), point, jacobian(conserved, system.states))
        level = integrals.level_set(Inexact(value, terms, CONVERGED * terms), balancing(motion.monodromy.terms))
    multipliers = modes.solve(level.restricted(monodromy), level.free) if level else modes.solve(monodromy)
    if symplectic is not None:
        shapes = multipliers.shapes
        signature = (shapes.conj() * (symplectic @ shapes)).sum(axis=-2).imag
        signature = ratio(signature, (np.abs(shapes) * (np.abs(symplectic) @ np.abs(shapes))).sum(axis=-2))
        multipliers = structs.replace(
            multipliers, energy=np.where(np.abs(signature) > DOUBLE_ROOT_TOLERANCE, signature, 0)
        )
    return structs.replace(of_multipliers(motion, multipliers, *_exponents(multipliers, motion)), level=level)


def of_multipliers(motion: periodic.PeriodicMotion, multipliers: Modes, exponents: Array, error: Array) -> Stability:
    """Judge a motion by its multipliers, given their logarithms and the error bounds of the real parts of those."""
    decay = np.where(np.abs(exponents.real) <= error, 0.0, np.clip(-exponents.real / np.pi, -1, 1))
    # A multiplier too small to resolve has decayed, unless it is the largest one's error that hides it.
    lost = np.isnan(exponents) & ~np.isnan(multipliers.roots)
    decay = np.where(lost, np.where(np.log(11 * multipliers.radius) + motion.excess[:, None] < 0, 1.0, 0.0), decay)
    turns = np.abs(np.angle(multipliers.roots[..., :, None] / multipliers.roots[..., None, :])) / (2 * np.pi)
    on_axis = (np.abs(multipliers.roots.imag) <= multipliers.radius) & ~np.isnan(multipliers.roots)
    off_axis = np.where(on_axis, 0.0, np.abs(np.angle(multipliers.roots**2)))
    period = motion.period[:, None]
    return Stability(
        state=motion.start,
        matrix=motion.monodromy.value * np.exp(motion.excess)[:, None, None],
        modes=structs.replace(multipliers, roots=exponents / period, error_bound=error / period, radius=error / period),
        decay=decay,
        from_zero=np.fmin.reduce(off_axis / (2 * np.pi), axis=-1, initial=1.0),
        from_collision=_from_collision(multipliers, turns),
        energy=np.full(len(decay), np.nan),
        motion=motion,
    )


def solve(instance: Instance) -> Stability:
    """Find the steady or periodic motion from `near`, and judge it."""
    if instance.system.period is None:
        return of_equilibrium(instance, equilibria.find(instance))
    return of_periodic_motion(instance, periodic.find(instance))
