"""Changes that might stabilise the particle in an apparatus: another rate, or a weaker drag.

Nothing in the three-body problem is a designer's choice, and nor are a formula's constants or the law of a drag.
"""

from collections.abc import Iterator
from typing import cast

import numpy as np

from stabcalc.model.case import Case
from stabcalc.model.remedies import Proposal, among, past
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, TRUNCATION_TOLERANCE
from stabcalc.problems.libration_drag.analysis import Libration
from stabcalc.problems.libration_drag.drag_free import DragFreeEquilibrium
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.result import Verdict

ParticleCase = Case[Particle, Libration]


def _weaker_drag(case: ParticleCase) -> Proposal:
    strength = float(case.parameters.strength)
    if case.assessment.outcome is Verdict.NO_EQUILIBRIUM:
        strength *= float(case.assessment.detail.exact.reached)
    return among("drag.strength", (share * strength for share in (0.9, 0.7, 0.5, 0.1)))


def _critical_rates(rate: float, drag_free: DragFreeEquilibrium) -> list[float]:
    """The rates at which stability would change if the point stayed put, as it does on the axis.

    With h a stiffness less its centrifugal part, the stiffness vanishes at ω² = h. Two planar modes meet where
    (h₁ − h₂)² + 8ω²(h₁ + h₂) = 0.
    """
    in_plane = ((drag_free.place.tangent @ drag_free.terms.basis)[:2] ** 2).sum(axis=0)
    h = drag_free.terms.stiffness + rate**2 * in_plane
    squares = [*(h / in_plane), *([-((h[0] - h[1]) ** 2) / (8 * (h[0] + h[1]))] if len(h) > 1 else [])]
    return sorted({float(square) ** 0.5 for square in squares if 0 < square < np.inf})


def _other_rates(rate: float, drag_free: DragFreeEquilibrium) -> Iterator[Proposal]:
    edges, size, sign = _critical_rates(rate, drag_free), abs(rate), -1 if rate < 0 else 1
    slower = [edge for edge in reversed(edges) if edge <= size * (1 + TRUNCATION_TOLERANCE)]
    faster = [edge for edge in edges if edge >= size * (1 - TRUNCATION_TOLERANCE)]
    # Off the axis the point moves with the rate, and the boundaries move with it.
    factors = () if drag_free.on_axis else (1.03, 1.1, 1.3)
    for sense, reached in ((-1, slower), (1, faster)):
        near = [change for edge in reached for change in past("rate", sign * edge, sign * sense)[:2]]
        yield [*near, *among("rate", (rate * step**sense for step in factors))]


def propose(case: ParticleCase) -> Iterator[Proposal]:
    particle, drag_free = case.parameters, case.assessment.detail.drag_free
    # Where a search chooses the equilibrium, a change might only make it choose another.
    if particle.primaries or np.isnan(particle.near).any():
        return
    if drag_free.margin > MARGIN_TOLERANCE:
        yield _weaker_drag(case)
    elif isinstance(case.given.get("rate"), float):  # one that is a formula is tied to the constants
        yield from _other_rates(float(particle.rate), drag_free)
    elif isinstance(case.given.get("period"), float):
        for proposal in _other_rates(float(particle.rate), drag_free):
            yield among("period", (2 * np.pi / cast(float, change.settings["rate"]) for change in proposal), 4)
