"""What might hold the rotation: another spin, or a lower centre of mass."""

import math
from collections.abc import Iterator

import numpy as np

from stabcalc.model.remedies import Change, Proposal, among, past, rounded
from stabcalc.numerics.arrays import norm
from stabcalc.problems.vertical_top.analysis import BodyCase, about_principal_axis
from stabcalc.problems.vertical_top.spin_range import OnAxis, on_axis

_FACTORS = (1.2, 1 / 1.2, 1.5, 1 / 1.5, 2, 1 / 2, 3, 1 / 3, 5, 1 / 5, 10, 1 / 10)  # for where no formula guides


def _other_spins(case: BodyCase, axis: OnAxis) -> Iterator[Change]:
    """Just across each spin at which the verdict can change, the nearest first, and then further afield."""
    body = case.parameters
    spin, sense = abs(float(body.spin)), math.copysign(1, body.spin)
    edges = sorted(axis.turning_spins, key=lambda edge: abs(edge - spin))
    across = [past("spin", sense * edge, sense * (edge - spin or 1)) for edge in edges]
    yield from (variants[0] for variants in across)
    usual = spin or math.sqrt(norm(body.lever) / axis.A) or 1.0
    yield from among("spin", (sense * usual * factor for factor in _FACTORS))
    yield from (change for variants in across for change in variants[1:])


def _depths(case: BodyCase, axis: OnAxis) -> Iterator[float]:
    """Heights along body z: the highest that gives the least energy, and then ever lower."""
    body = case.parameters
    weight, gyration = float(body.mass * body.gravity), math.sqrt(axis.C / body.mass)
    highest = (axis.C - axis.A) * float(body.spin) ** 2 / weight
    for room in (0.05, 0.2, 0.5, 1, 2):
        yield highest - room * (abs(highest) or gyration)
    yield from (-gyration * share for share in (0.1, 0.3, 1, 3))


def _lower(case: BodyCase, axis: OnAxis) -> list[Change]:
    """As far as the body's inertia allows. About the pivot, it bounds M z² by ∫ z² dm."""
    body = case.parameters
    second_moment = body.moments.sum() / 2 - body.moments @ body.axes[2] ** 2
    height = float(body.axes[2] @ body.offset)
    reach = math.inf if body.about_centre else max(float(np.sqrt(second_moment / body.mass)), abs(height))
    return among("centre_of_mass.2", (z for z in _depths(case, axis) if z < height and abs(rounded(z)) <= reach))


def propose(case: BodyCase) -> Iterator[Proposal]:
    axis = on_axis(case)
    if not (about_principal_axis(case) and axis.hopeless):
        yield _other_spins(case, axis)
    if case.parameters.gravity > 0:
        yield _lower(case, axis)
