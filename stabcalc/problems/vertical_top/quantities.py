"""The quantities that are reported for a heavy body."""

from collections.abc import Iterator

import numpy as np

from stabcalc.dynamics.resonances import Oscillations
from stabcalc.model.assessment import Assessment
from stabcalc.model.case import SteadyMotion
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import take, unstack
from stabcalc.problems.vertical_top.analysis import BodyCase, Headline, SteadyRotation, about_principal_axis
from stabcalc.problems.vertical_top.parameters import HeavyBody

AXIS = Quantity("axis", "Vertical in body axes", shape="vector")
TILT = Quantity("tilt", "Vertical's angle from body z", "rad")
SIGMA = Quantity("sigma", "Multiplier of the steady axis", "N m")
HESSIAN = Quantity("hessian", "Eigenvalues of the energy's Hessian", "N m", "vector")
ROTATION_COUNT = Quantity("rotation_count", "Steady rotations", shape="count")
U1 = Quantity("u1", "The paper's u1")
U2 = Quantity("u2", "The paper's u2")
H12 = Quantity("h12", "The paper's gyroscopic coefficient", "kg^3 m^6/s")
F12 = Quantity("f12", "The paper's circulatory coefficient", "kg^3 m^6/s^2")


def _of_rotation(body: HeavyBody, steady: SteadyRotation) -> Readings:
    x, y, z = unstack(steady.axis)
    return {
        AXIS: steady.axis,
        TILT: np.arctan2(np.hypot(x, y), z),
        SIGMA: steady.rotation.excess[..., 0] + body.spin**2 * body.moments[..., 0],
        HESSIAN: steady.linear.hessian,
    }


def _headline(body: HeavyBody, assessment: Assessment[Headline]) -> Readings:
    count = assessment.detail.candidates.detail.rotation.exists.sum(axis=-1)
    return {**_of_rotation(body, assessment.detail.steady), ROTATION_COUNT: count}


def _paper(body: HeavyBody, assessment: Assessment[Headline]) -> Readings:
    paper = assessment.detail.paper
    return {U1: paper.u1, U2: paper.u2, H12: paper.h12, F12: paper.f12}


MEASURES = (Measure((AXIS, TILT, SIGMA, HESSIAN, ROTATION_COUNT), _headline), Measure((U1, U2, H12, F12), _paper))


def steady_motions(case: BodyCase) -> Iterator[SteadyMotion]:
    """List the steady rotations, with the one nearest body z first."""
    candidates = case.assessment.detail.candidates
    for index in np.argsort(-candidates.detail.axis[:, 2], kind="stable"):
        if candidates.detail.rotation.exists[index]:
            candidate = take(candidates, index)
            yield SteadyMotion(candidate, _of_rotation(case.parameters, candidate.detail))


def oscillations(case: BodyCase) -> Oscillations:
    """On a maximum of the amended potential the slower mode has negative energy, and the faster positive.

    About a principal axis, half a turn of the body is a symmetry. It flips both modes, so no term is cubic.
    """
    slow, _, fast, _ = np.sort(np.abs(case.assessment.eigenvalues.imag))
    return Oscillations(np.array([-slow, fast]), odd=((0, 1),) if about_principal_axis(case) else ())
