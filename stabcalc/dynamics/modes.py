"""The modes of z′ = A z for any real matrix, with a bound on the error of each eigenvalue.

With right and left eigenvectors x and y, and y x = 1, an error E in A moves an eigenvalue by y E x to first order
(Wilkinson, The Algebraic Eigenvalue Problem, 1965, ch. 2). The bound is taken entry by entry, so it does not depend
on the units of the variables. It is taken for the real part alone, so a faint damping keeps its digits beside a
large stiffness.
"""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.damped import dissipation_identity
from stabcalc.numerics.arrays import Array, defined, diagonal, finite, outer, put, ratio, take
from stabcalc.numerics.inexact import Inexact, balancing
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, EPSILON, REPORTED_PRECISION, ROUNDING


class Modes(Struct, frozen=True, kw_only=True):
    """Arrays have the shape (batch, n), or (batch, n, n) with a column for each mode."""

    roots: Array  # NaN for a mode that an integral removes
    error_bound: Array  # of each real part
    radius: Array  # the error bound of each root in the complex plane
    shapes: Array
    participation: Array  # |yᵢ xᵢ|, the share of each variable in each mode, scaled to a sum of one
    cancelled: Array  # the size of the terms that cancel in each root
    mixing: Array  # [k, j] bounds the error of shape j along shape k
    defective: Array  # whether a root is repeated and lacks an eigenvector: a Jordan block
    energy: Array  # on a scale of -1 to 1, and NaN where the system has none

    @property
    def gaps(self) -> Array:
        return np.asarray(np.abs(self.roots[..., :, None] - self.roots[..., None, :]))

    @property
    def coincident(self) -> Array:
        """Which pairs of different modes have roots that cannot be told apart."""
        near = self.gaps <= self.radius[..., :, None] + self.radius[..., None, :]
        return np.asarray(near & ~np.eye(self.roots.shape[-1], dtype=bool))


def _left(shapes: Array) -> Array:
    """The inverse of the matrix of eigenvectors. It is NaN where they are not independent."""
    weight = 1 / np.maximum(np.abs(shapes).max(axis=-1, keepdims=True), np.finfo(float).tiny)
    regular = (np.linalg.slogdet(weight * shapes)[0] != 0)[..., None, None]
    inverse = np.linalg.inv(np.where(regular, weight * shapes, np.eye(shapes.shape[-1])))
    return np.where(regular, inverse * weight.mT, np.nan)


def _cluster_radius(gaps: Array, matrix: Inexact) -> Array:
    """A bound for roots so close that first-order theory fails. An error ε moves m of them by up to ε^(1/m)."""
    size = np.abs(matrix.value).sum(axis=-1).max(axis=-1)[..., None]
    error = np.maximum(ratio(matrix.error.sum(axis=-1).max(axis=-1)[..., None], size), ROUNDING)
    radii = size[..., None] * np.where(size > 0, error, 0.0)[..., None] ** (1 / np.arange(1, gaps.shape[-1] + 1))
    nearest = np.sort(gaps, axis=-1)
    # A cluster is what lies within the radius for its size, if a gap in the spectrum then sets it apart.
    apart = np.concatenate([nearest[..., 1:], np.full_like(nearest[..., :1], np.inf)], axis=-1) > 4 * nearest
    fits = ((nearest <= 4 * radii) & apart)[..., 1:]
    least = np.where(fits, radii[..., 1:], np.inf).min(axis=-1, initial=np.inf)
    return np.asarray(least)


def _bilinear(left: Array, matrix: Array, right: Array) -> Array:
    """The diagonal of left · matrix · right."""
    return np.asarray((left.mT * (matrix @ right)).sum(axis=-2))


def _irreducible(matrix: Inexact) -> Array:
    """Which entries join two variables that each affect the other, directly or not. The rest move no eigenvalue."""
    count = matrix.value.shape[-1]
    reach = ((matrix.terms != 0) | (matrix.error != 0) | np.eye(count, dtype=bool)).astype(float)
    for _ in range(count.bit_length()):
        reach = np.sign(reach @ reach)
    return np.asarray(reach * reach.mT > 0)


def solve(matrix: Inexact, active: Array | None = None) -> Modes:
    """The modes of each matrix. Variables that are not `active` are left out, and their roots are NaN.

    A cascade of equal parts has Jordan blocks, whose roots rounding scatters widely. So where there is one, the roots
    are taken from the diagonal blocks of the triangular form, and the shapes are then those of the blocks alone.
    """
    whole = _solve(matrix, active)
    scattered = whole.defective | (whole.radius > DOUBLE_ROOT_TOLERANCE * np.abs(whole.roots))
    rows = np.flatnonzero(scattered.any(axis=-1))
    if len(rows) and matrix.value.ndim == 3:
        within = _irreducible(some := take(matrix, rows))
        if (cascade := (~within & (some.value != 0)).any(axis=(-2, -1))).any():
            rows, blocks = rows[cascade], take(some.map(lambda each: each * within), cascade)
            parts, rough = _solve(blocks, None if active is None else active[rows]), take(whole, rows)
            nearest = np.nan_to_num(np.abs(parts.roots[..., None] - rough.roots[..., None, :]), nan=np.inf)
            joined = ((nearest <= 4 * rough.radius[..., None, :]) & scattered[rows, None, :]).any(axis=-1)
            defective = parts.defective | (joined & parts.coincident.any(axis=-1))
            unknown = np.full_like(parts.mixing, np.nan)
            put(whole, rows, structs.replace(parts, defective=defective, mixing=unknown))
    return whole


def _solve(matrix: Inexact, active: Array | None) -> Modes:
    count, scales = matrix.value.shape[-1], balancing(matrix.terms)
    identity, known = np.eye(count), defined(matrix.value)
    kept = np.ones((1, count), dtype=bool) if active is None else active
    counted = outer(kept, kept) & known[..., None, None]
    scaled = matrix.map(lambda each: np.where(counted, each * outer(1 / scales, scales), 0.0))
    # Each variable that is left out becomes a block of its own, with a root that is far from all the others.
    far = 1 + 4 * np.abs(scaled.value).sum(axis=(-2, -1), keepdims=True)
    A, E = finite(scaled.value - far * identity * ~kept[..., None]), scaled.error
    rough, X = np.linalg.eig(A)
    rough, X = rough + 0j, X + 0j
    Y = _left(X)
    gaps = np.abs(rough[..., :, None] - rough[..., None, :])

    # The two-sided Rayleigh quotient corrects each root to first order, and what remains is of second order.
    residual = Y @ (A @ X - X * rough[..., None, :])
    coupling = np.abs(Y) @ E @ np.abs(X) + np.abs(residual)
    product = np.where(identity > 0, 0.0, coupling * coupling.mT)
    strength = ratio(mutual := np.sqrt(product), np.maximum(gaps, mutual))
    # Where the couplings are comparable with the gaps that series diverges, and only Gershgorin's discs are a bound.
    diverges = strength.sum(axis=-1, keepdims=True) > 0.25
    second = (mutual * np.where(diverges & (strength > REPORTED_PRECISION), 2.0, strength)).sum(axis=-1)
    refined = _bilinear(Y, A, X) / (Y.mT * X).sum(axis=-2)
    (yr, yi), (xr, xi) = ((np.abs(each.real), np.abs(each.imag)) for each in (Y, X))
    phase = (yr.mT * xi + yi.mT * xr).sum(axis=-2) * np.abs(rough.imag)
    first = _bilinear(yr, E, xr) + _bilinear(yi, E, xi) + 16 * EPSILON * phase
    radius, cluster = diagonal(coupling) + second, _cluster_radius(gaps, scaled)
    simple = radius <= cluster
    roots = np.where(simple, refined.real + 1j * np.where(rough.imag == 0, 0.0, refined.imag), rough)
    radius = np.where(simple, radius, cluster)

    near = gaps <= np.maximum(4 * radius, DOUBLE_ROOT_TOLERANCE * np.abs(rough))[..., None]
    parallel = np.abs(X.conj().mT @ X) > 1 - REPORTED_PRECISION**2
    share = np.where(np.isnan(Y.mT), np.abs(X), np.abs(Y.mT * X))
    cancelled = _bilinear(np.abs(Y), scaled.terms - np.abs(scaled.value), np.abs(X)) / share.sum(axis=-2)
    exists = known[..., None] & ((np.abs(X) ** 2 * kept[..., None]).sum(axis=-2) > 0.5)
    defective = exists & (near & parallel & (identity == 0)).any(axis=-1)
    return Modes(
        roots=np.where(exists, roots, np.nan),
        error_bound=np.where(simple & ~defective, first + second, radius),  # a Jordan block may split in any direction
        radius=radius,
        shapes=scales[..., None] * X,
        participation=share / share.sum(axis=-2, keepdims=True),
        cancelled=np.fmax(cancelled, 0.0),
        mixing=np.where(identity > 0, 0.0, np.fmin(ratio(coupling, gaps), 1.0)),
        defective=defective,
        energy=np.full(roots.shape, np.nan),
    )


def with_energy(modes: Modes, energy: Inexact, loss: Inexact) -> Modes:
    """Where ½ zᵀQz falls at the rate zᵀDz, take each real part from that identity if its error bound is smaller.

    So the modes of a conservative system lie exactly on the imaginary axis, however they are coupled.
    """
    Z, size = modes.shapes, np.abs(modes.shapes)

    def error(form: Inexact) -> Array:
        between = np.abs(Z.conj().mT @ form.value @ Z)
        mixed = (modes.mixing * (2 * between + between @ modes.mixing)).sum(axis=-2)
        return np.asarray(mixed + _bilinear(size.mT, form.error, size))

    rate, held, _ = dissipation_identity(energy.value, loss.value, Z)
    bound = ratio(error(loss) + np.abs(rate) * error(energy), np.abs(held))
    signed = np.abs(held) > 2 * error(energy)
    better = signed & (2 * bound < modes.error_bound)
    return structs.replace(
        modes,
        roots=np.where(better, rate, modes.roots.real) + 1j * modes.roots.imag,
        error_bound=np.where(better, 2 * bound, modes.error_bound),
        energy=np.where(signed, ratio(held, _bilinear(size.mT, np.abs(energy.value), size)), 0.0),
    )
