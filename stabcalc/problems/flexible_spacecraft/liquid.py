"""Where the liquid settles, and the added masses and moments of its free surface: Rubanovskii (3.6) and (8.4).

It lies where U = α p² + β q² exceeds a level c. The third coordinate, w, does not enter U, so it is integrated in
closed form. What is left is a quarter of the (p, q) plane, cut into strips wherever the surface meets a wall.
"""

from functools import lru_cache

import numpy as np
from msgspec import Struct

from stabcalc.numerics.arrays import Array
from stabcalc.numerics.quadrature import gauss
from stabcalc.numerics.roots import bracketed
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING


class Tank(Struct, frozen=True):
    half_size: Array  # along x1, x2, x3
    round_axes: tuple[int, ...]  # those across which it is round: none for a box, all three for a sphere
    density: Array
    fill: Array
    viscous: bool
    time_constant: Array | None  # of the nutation, where the file gives a measured one


class Liquid(Struct, frozen=True):
    mass: float
    second_moments: Array  # ∫ xᵢ² dm
    level: float  # c; NaN with no free surface
    added_mass: Array  # 2ρ ∫ xᵢ² δ(U − c) dV
    added_moments: Array  # 2ρ ∫ xᵢ² xⱼ² δ(U − c) dV, under the third axis
    crossed: bool = False  # the surface is the pair of planes c = 0, which the paper excludes


NO_LIQUID = Liquid(0.0, np.zeros(3), np.nan, np.zeros(3), np.zeros(3))


class _Cavity(Struct, frozen=True):
    alpha: float
    beta: float
    half: tuple[float, ...]  # along p, q, w
    round: tuple[bool, ...]

    def strips(self, level: float) -> tuple[Array, Array, Array, Array]:
        """Return the nodes in p, their weights, and the q of the surface and of the wall at each."""
        (P, Q, _), disc = self.half, self.round[0] and self.round[1]
        meets = [level / self.alpha]
        if self.alpha != self.beta * disc:
            meets.append((level - self.beta * Q**2) / (self.alpha - self.beta * disc))
        edges = np.sqrt(sorted({min(max(square, 0), P**2) for square in (0, *meets, P**2)}))
        # The cosine crowds the nodes at each cut, where the integrands have square roots.
        t, weights = gauss(40)
        widths = np.diff(edges)[:, None]
        p = (edges[:-1, None] + widths * np.sin(np.pi * t / 2) ** 2).ravel()
        weights = (widths * weights * np.pi / 2 * np.sin(np.pi * t)).ravel()
        wall = np.sqrt(np.maximum(Q**2 - disc * p**2, 0))
        return p, weights, np.minimum(np.sqrt(np.maximum((level - self.alpha * p**2) / self.beta, 0)), wall), wall

    def depth(self, p: Array, q: Array) -> Array:
        """Return half the extent along w."""
        square = self.half[2] ** 2 - self.round[2] * (self.round[0] * p**2 + self.round[1] * q**2)
        depth: Array = np.sqrt(np.maximum(square, 0))
        return depth

    def bulk(self, level: float) -> tuple[Array, list[Array]]:
        """Return the volume elements of the liquid, and their mean p², q² and w²."""
        p, weights, surface, wall = self.strips(level)
        t, inner = gauss(12)
        start = np.arcsin(np.divide(surface, wall, out=np.ones_like(wall), where=wall > 0))[:, None]
        angle = start + (np.pi / 2 - start) * t
        q, dq = wall[:, None] * np.sin(angle), wall[:, None] * np.cos(angle) * (np.pi / 2 - start) * inner
        depth = self.depth(p[:, None], q)
        return 8 * weights[:, None] * dq * depth, [p[:, None] ** 2, q**2, depth**2 / 3]

    def surface(self, level: float) -> tuple[Array, list[Array]]:
        """Return the elements δ(U − c) dV of the free surface, and their mean p², q² and w²."""
        p, weights, q, wall = self.strips(level)
        free = (q > 0) & (q < wall)
        p, weights, q = p[free], weights[free], q[free]
        depth = self.depth(p, q)
        return 4 * weights * depth / (self.beta * q), [p**2, q**2, depth**2 / 3]


@lru_cache(maxsize=256)
def _settle(cavity: _Cavity, fill: float) -> tuple[float, Array, float, Array, Array]:
    """Return the fields of Liquid at unit density, along p, q and w."""
    P, Q, _ = cavity.half
    lowest = min(cavity.alpha, 0) * P**2
    highest = cavity.beta * Q**2 + max(cavity.alpha, 0) * P**2 * (not (cavity.round[0] and cavity.round[1]))
    level = lowest
    if fill < 1:
        wanted = fill * cavity.bulk(lowest)[0].sum()

        def excess(c: Array) -> tuple[Array, Array]:
            return np.array([cavity.bulk(c[0])[0].sum() - wanted]), np.array([-cavity.surface(c[0])[0].sum()])

        level = float(bracketed(excess, np.array([lowest]), np.array([highest]), ROUNDING * (highest - lowest))[0])
    volumes, squares = cavity.bulk(level)
    areas, on_surface = cavity.surface(level)
    areas = 2 * areas * (fill < 1)
    return (
        float(volumes.sum()),
        np.array([(volumes * square).sum() for square in squares]),
        level if fill < 1 else np.nan,
        np.array([areas @ square for square in on_surface]),
        np.array([areas @ (on_surface[i - 1] * on_surface[i - 2]) for i in range(3)]),
    )


def settle(tank: Tank | None, field: Array) -> Liquid:
    """Settle one design's liquid, where a unit mass at r has the energy ½ Ω² Σ field[i] r[i]²."""
    if tank is None or tank.fill == 0:
        return NO_LIQUID
    size = tuple(tank.half_size.tolist())
    return _in_hub_axes(size, tank.round_axes, tuple(field.tolist()), float(tank.density), float(tank.fill))


@lru_cache(maxsize=256)
def _in_hub_axes(
    size: tuple[float, ...], round_axes: tuple[int, ...], field: tuple[float, ...], rho: float, fill: float
) -> Liquid:
    saddle = max(field) > 0  # on orbit
    order = (1, 2, 0) if saddle else (0, 1, 2)  # the axes of p, q and w
    half, back = tuple(size[i] for i in order), np.argsort(order)
    cavity = _Cavity(-field[order[0]], -field[order[1]], half, tuple(i in round_axes for i in order))
    volume, second, level, masses, moments = _settle(cavity, fill)
    crossed = saddle and abs(level) < MARGIN_TOLERANCE * min(half[:2]) ** 2
    return Liquid(rho * volume, rho * second[back], level, rho * masses[back], rho * moments[back], crossed)
