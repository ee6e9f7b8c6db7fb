"""The changes that might stabilise the rotation: another spin, or a lower centre of mass."""

import math
from collections.abc import Iterator

import numpy as np

from stabcalc.model.remedies import Change, Proposal, among, past, rounded
from stabcalc.numerics.arrays import norm
from stabcalc.problems.vertical_top.analysis import BodyCase, about_principal_axis
from stabcalc.problems.vertical_top.spin_range import OnAxis, on_axis

_FACTORS = (1.2, 1 / 1.2, 1.5, 1 / 1.5, 2, 1 / 2, 3, 1 / 3, 5, 1 / 5, 10, 1 / 10)  # where no formula gives the boundary


def _other_spins(case: BodyCase, axis: OnAxis) -> Iterator[Change]:
    """Propose a spin just past each critical one, the nearest first, and then more distant ones."""
    body = case.parameters
    spin, sense = abs(float(body.spin)), math.copysign(1, body.spin)
    boundaries = sorted(axis.critical_spins, key=lambda boundary: abs(boundary - spin))
    across = [past("spin", sense * boundary, sense * (boundary - spin or 1)) for boundary in boundaries]
    yield from (variants[0] for variants in across)
    usual = spin or math.sqrt(norm(body.lever) / axis.A) or 1.0
    yield from among("spin", (sense * usual * factor for factor in _FACTORS))
    yield from (change for variants in across for change in variants[1:])


def _depths(case: BodyCase, axis: OnAxis) -> Iterator[float]:
    """Yield heights along body z, downwards from the highest at which the energy has a minimum."""
    body = case.parameters
    weight, gyration = float(body.mass * body.gravity), math.sqrt(axis.C / body.mass)
    highest = (axis.C - axis.A) * float(body.spin) ** 2 / weight
    for allowance in (0.05, 0.2, 0.5, 1, 2):
        yield highest - allowance * (abs(highest) or gyration)
    yield from (-gyration * share for share in (0.1, 0.3, 1, 3))


def _lower_centre(case: BodyCase, axis: OnAxis) -> list[Change]:
    """Lower the centre of mass as far as the inertia allows. An inertia about the pivot bounds M z² by ∫ z² dm."""
    body = case.parameters
    second_moment = body.moments.sum() / 2 - body.moments @ body.axes[2] ** 2
    height = float(body.axes[2] @ body.offset)
    reach = math.inf if body.about_centre else max(float(np.sqrt(second_moment / body.mass)), abs(height))
    return among("centre_of_mass.2", (z for z in _depths(case, axis) if z < height and abs(rounded(z)) <= reach))


def propose(case: BodyCase) -> Iterator[Proposal]:
    axis = on_axis(case)
    if not (about_principal_axis(case) and axis.unstable_at_every_spin):
        yield _other_spins(case, axis)
    if case.parameters.gravity > 0:
        yield _lower_centre(case, axis)
