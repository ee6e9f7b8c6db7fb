"""Birkhoff's normal form to fourth order, for two degrees of freedom whose modes have energies of opposite sign.

With ω₁ > ω₂ and the actions I₁ and I₂, it is H = ±(ω₁I₁ − ω₂I₂) + c₂₀I₁² + c₁₁I₁I₂ + c₀₂I₂².

In the complex amplitudes y = (a₁, a₂, ā₁, ā₂) of the modes, H₂ = Σ νₖ |aₖ|², where νₖ is the frequency with the sign
of the mode's energy, and {F, G} = i Σ (∂F/∂aₖ ∂G/∂āₖ − ∂F/∂āₖ ∂G/∂aₖ). One Lie transform removes the cubic terms:
with {W, H₂} = H₃, the quartic terms become H₄ + ½ {H₃, W} (Deprit, Celestial Mechanics 1, 1969).
"""

from itertools import permutations

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import hamiltonian, rounding
from stabcalc.dynamics.instance import Instance
from stabcalc.expr.taylor import Taylor
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, Mask, defined, finite, put, solve, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, REPORTED_PRECISION

RESONANCE_TOLERANCE = 1e-6  # the relative detuning that counts as a resonance, since people type seven digits


class Coefficients(Struct, frozen=True, kw_only=True):
    """Each array has the shape (batch,), and is NaN where the system has no such normal form."""

    fast: Array  # ν₁
    slow: Array  # ν₂
    c20: Array
    c11: Array
    c02: Array
    cubic: Array  # A of the term A √I₁ I₂ cos(φ₁ + 2φ₂), which stays in the normal form if ω₁ = 2ω₂
    quartic: Array  # B of the term B √(I₁I₂³) cos(φ₁ + 3φ₂), which stays if ω₁ = 3ω₂
    determinant: Array  # Arnold's: c₂₀ω₂² + c₁₁ω₁ω₂ + c₀₂ω₁²
    terms: Array  # the sum of the magnitudes of the determinant's terms

    @classmethod
    def blank(cls, size: int) -> "Coefficients":
        return cls(**{name: np.full(size, np.nan) for name in cls.__struct_fields__})

    @property
    def ratio(self) -> Array:
        return np.asarray(-self.fast / self.slow)

    def is_resonant(self, ratio: int, tolerance: float = RESONANCE_TOLERANCE) -> Array:
        return np.asarray(np.abs(self.ratio - ratio) <= tolerance * ratio)

    @property
    def markeev_ratio(self) -> Array:
        return np.asarray(np.abs(self.c20 + 3 * self.c11 + 9 * self.c02) / (3 * 3**0.5 * self.quartic))


class NormalForm(Struct, frozen=True):
    value: Coefficients
    error: Coefficients  # NaN where it was not measured
    plane: Array  # (batch, states): which states of the whole system the normal form describes

    @property
    def has_cubic_term(self) -> Array:
        return np.asarray(~(self.value.cubic <= rounding.zero_tolerance(self.error.cubic)))

    @property
    def has_quartic_term(self) -> Array:
        return np.asarray(~(self.value.quartic <= rounding.zero_tolerance(self.error.quartic)))

    @property
    def determinant_bound(self) -> Array:
        """A determinant that is no larger than this counts as zero."""
        return np.asarray(self.error.determinant + MARGIN_TOLERANCE * self.value.terms)


def _normal_modes(second: Array, poisson: Array) -> tuple[Array, Array]:
    """Return ν (batch, 2) and the matrix (batch, 4, 4) from y to the states, or NaN unless ν₁ν₂ < 0 and |ν₁| > |ν₂|."""
    matrix = poisson @ second
    roots, vectors = np.linalg.eig(finite(matrix))
    order = np.argsort(-roots.imag, axis=-1)[:, :2]
    roots, vectors = np.take_along_axis(roots, order, -1), np.take_along_axis(vectors + 0j, order[:, None], -1)
    # A slow mode's energy v̄ᵀQv is a small difference of large terms. It equals λ v̄ᵀJ⁻¹v, which keeps its digits.
    area = (vectors.conj() * (newton.pseudo_inverse(poisson.reshape(-1, 4, 4))[0] @ vectors)).imag.sum(axis=-2)
    energy, (fast, slow) = -roots.imag * area, roots.imag.T
    # The spectrum is symmetric about both axes, so two distinct frequencies can only be on the imaginary one.
    elliptic = np.abs(roots.real).max(axis=-1) < REPORTED_PRECISION * np.minimum(slow, fast - slow)
    valid = defined(matrix) & elliptic & (energy.prod(axis=-1) < 0) & (fast - slow > RESONANCE_TOLERANCE * fast)
    nu = np.where(valid[:, None], np.sign(energy) * roots.imag, np.nan)
    vectors = np.where(energy[:, None] > 0, vectors, vectors.conj()) * np.sqrt(nu / energy)[:, None]
    return nu, np.concatenate([vectors, vectors.conj()], axis=-1)


def _coefficients(energy: Taylor, poisson: Array) -> Coefficients:
    nu, modes = _normal_modes(energy.derivatives(2), poisson)
    third = energy.derivatives(3) + 0j
    for _ in range(3):
        third = (third.reshape(-1, 4, 16).mT @ modes).reshape(-1, 4, 4, 4)
    signed = np.hstack([nu, -nu])
    divisors = signed[:, :, None, None] + signed[:, None, :, None] + signed[:, None, None, :]
    resonant = np.abs(nu[:, 0] + 2 * nu[:, 1]) <= 2 * RESONANCE_TOLERANCE * np.abs(nu[:, 1])
    # The resonant term cannot be removed, so it gets no part in the generating function.
    kept = resonant[:, None, None, None] & (np.abs(divisors) < np.abs(nu[:, 1, None, None, None]) / 2)
    # With the batch last, each entry is contiguous. `generator` is i times the third derivatives of W.
    generator, third = (np.moveaxis(each, 0, -1).copy() for each in (np.where(kept, 0, third / divisors), third))
    fourth = energy.derivatives(4).reshape(-1, 16, 16)

    def quartic_term(*monomial: int) -> tuple[Array, Array]:
        """Return the coefficient of the product of these four entries of y, and the magnitude of its terms."""
        orders = sorted(set(permutations(monomial)))
        left, right = (
            (modes[:, :, None, i] * modes[:, None, :, j]).reshape(-1, 16) for i, j in (monomial[:2], monomial[2:])
        )
        mapped = (fourth @ right.view(float).reshape(-1, 16, 2)).view(complex)[..., 0]
        parts = [len(orders) / 24 * (left * mapped).sum(axis=-1)]
        for a, b, c, d in orders:
            parts += [*third[:2, a, b] * generator[2:, c, d] / 8, *third[2:, a, b] * generator[:2, c, d] / -8]
        return np.sum(parts, axis=0), np.abs(parts).sum(axis=0)

    values, sizes = zip(quartic_term(0, 0, 2, 2), quartic_term(0, 1, 2, 3), quartic_term(1, 1, 3, 3), strict=True)
    weights = np.array([nu[:, 1] ** 2, -nu[:, 0] * nu[:, 1], nu[:, 0] ** 2])
    return Coefficients(
        fast=nu[:, 0],
        slow=nu[:, 1],
        c20=values[0].real,
        c11=values[1].real,
        c02=values[2].real,
        cubic=np.abs(third[0, 1, 1]),
        quartic=2 * np.abs(quartic_term(0, 1, 1, 1)[0]),
        determinant=(weights * np.real(values)).sum(axis=0),
        terms=(weights * sizes).sum(axis=0),
    )


def _errors(instance: Instance) -> Coefficients:
    """Measure the rounding errors. Each copy first moves to the equilibrium that its own errors give it."""
    many, jitter = rounding.copies(instance)
    rough = hamiltonian.series(many, 2, jitter)
    many = structs.replace(many, near=many.near - solve(rough.derivatives(2), rough.derivatives(1)))
    results = _coefficients(hamiltonian.series(many, 4, jitter), hamiltonian.poisson_matrix(many))
    return Coefficients(**{name: rounding.value_and_error(each)[1] for name, each in structs.asdict(results).items()})


@np.errstate(all="ignore")
def normal_form(instance: Instance, wanted: Mask = True, with_errors: bool = False) -> NormalForm:
    """Find the normal form of the `wanted` designs about `near`, in the whole system or else in an invariant plane.

    The errors are always measured at the 2:1 resonance, where they tell whether the resonant term is there.
    """
    size, states = len(instance.near), instance.system.states
    result = NormalForm(Coefficients.blank(size), Coefficients.blank(size), np.zeros((size, len(states)), dtype=bool))
    waiting = np.broadcast_to(wanted, size).copy()
    for part, applies in hamiltonian.two_degrees_of_freedom(instance) if waiting.any() else ():
        if len(rows := np.flatnonzero(waiting & applies)):
            part = take(part, rows)
            value = _coefficients(hamiltonian.series(part, 4), hamiltonian.poisson_matrix(part))
            put(result.value, rows, value)
            exists = np.isfinite(value.fast)
            if (checked := exists & (with_errors | value.is_resonant(2))).any():
                put(result.error, rows[checked], _errors(take(part, checked)))
            result.plane[rows[exists]] = [state in part.system.states for state in states]
            waiting[rows[exists]] = False
        if not waiting.any():
            break
    return result
