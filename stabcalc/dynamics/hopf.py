"""The first Lyapunov coefficient of an equilibrium with a pair of eigenvalues on the imaginary axis.

With A q = iω q, |q| = 1, p A = iω p and p q = 1, the motion on the centre manifold x = z q + z̄ q̄ + ... obeys
z′ = iω z + c z² z̄ + ... (Kuznetsov, Elements of Applied Bifurcation Theory, 2004, sec. 5.4). The coefficient is Re c
in the system's own state variables. That is MatCont's figure, and ω times Kuznetsov's l₁. A negative one makes the
Hopf bifurcation supercritical.
"""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from stabcalc.dynamics.instance import Instance
from stabcalc.expr import taylor
from stabcalc.expr.derivatives import jacobian
from stabcalc.expr.graph import Node
from stabcalc.numerics import newton
from stabcalc.numerics.arrays import Array, defined, dot, finite, norm, solve, stack, times
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE


class Hopf(Struct, frozen=True):
    """Each array has the shape (batch,). NaN stands where no simple pair oscillates, or the formula fails."""

    frequency: Array
    coefficient: Array  # exactly zero where its terms cancel to within their error, so that it decides nothing


def _critical_pair(matrix: Array, frequency: Array | None) -> tuple[Array, Array, Array]:
    """Return ω, q and p of the pair that is nearest the imaginary axis, or nearest i `frequency` if that is given."""
    roots, right = np.linalg.eig(finite(matrix))
    oscillates = roots.imag > DOUBLE_ROOT_TOLERANCE * np.abs(roots)
    distance = np.abs(roots.real / roots) if frequency is None else np.abs(roots - 1j * frequency[:, None])
    rows, index = np.arange(len(matrix)), np.where(oscillates, distance, np.inf).argmin(axis=-1)
    root, q = roots[rows, index], right[rows, :, index] + 0j
    others, left = np.linalg.eig(finite(matrix).mT)
    p = left[rows, :, np.abs(others - root[:, None]).argmin(axis=-1)]
    simple = (np.abs(roots - root[:, None]) <= DOUBLE_ROOT_TOLERANCE * np.abs(root[:, None])).sum(axis=-1) == 1
    return np.where(oscillates[rows, index] & simple & defined(matrix), root.imag, np.nan), q, p / dot(p, q)[:, None]


def _series(instance: Instance, expressions: Sequence[Node], q: Array, w20: Array, w11: Array) -> tuple[Array, ...]:
    """Return the coefficients of z², z z̄ and z² z̄ in each expression, at x = 2 Re(q z + w20 z²) + w11 z z̄.

    The expansion is in the real and imaginary parts of z, so that functions such as abs and atan2 see real numbers.
    """
    states = taylor.linear(instance.near, stack(2 * q.real, -2 * q.imag), 3)
    for powers, part in ((2, 0), w11 + 2 * w20.real), ((1, 1), -4 * w20.imag), ((0, 2), w11 - 2 * w20.real):
        for state, column in zip(states, part.T, strict=True):
            state.coefficients[state.basis.place[powers]] = column
    series = taylor.expand(expressions, dict(zip(instance.system.states, states, strict=True)), instance.parameters)
    f = {powers: stack(*(each[powers] for each in series)) for powers in states[0].basis.powers}
    cubic = (3 * f[3, 0] + f[1, 2] - 1j * (f[2, 1] + 3 * f[0, 3])) / 8
    return (f[2, 0] - f[0, 2] - 1j * f[1, 1]) / 4, (f[2, 0] + f[0, 2]) / 2, cubic


@np.errstate(all="ignore")
def first_lyapunov_coefficient(instance: Instance, frequency: Array | None = None) -> Hopf:
    """Find the coefficient for a batch of autonomous systems, each of which has its equilibrium in `near` (batch, n).

    The centre manifold is taken within the level set of the system's integrals and cyclic momenta.
    """
    system, count = instance.system, len(instance.system.states)
    expressions = (*system.rates, *system.constraints.values())
    [gradients] = instance.at(system.states, instance.near, jacobian(expressions, system.states))
    matrix = gradients[:, :count]
    omega, q, p = _critical_pair(matrix, frequency)
    zero = np.zeros_like(instance.near)
    square, mixed, cubic = _series(instance, expressions, q, zero, zero)
    w20 = solve(2j * omega[:, None, None] * np.eye(count) - matrix, square[:, :count])
    w11 = -times(newton.pseudo_inverse(gradients)[0], mixed)
    # A zero eigenvalue that no integral accounts for lets the mean of the motion drift, and the formula fails.
    drifts = norm(times(gradients, w11) + mixed) > DOUBLE_ROOT_TOLERANCE * norm(times(np.abs(gradients), np.abs(w11)))
    whole = _series(instance, expressions, q, w20, w11)[2][:, :count]
    coefficient = dot(p, whole).real
    terms = dot(np.abs(p), np.abs(cubic[:, :count]) + np.abs(whole - cubic[:, :count]))
    coefficient = np.where(np.abs(coefficient) <= DOUBLE_ROOT_TOLERANCE * terms, 0.0, coefficient)
    return Hopf(omega, np.where(drifts, np.nan, coefficient))
