"""The closed forms of the steady rotations and of their small motions, against the System."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from benchmarks import designs
from stabcalc import analyse
from stabcalc.api.arguments import load
from stabcalc.dynamics import search, stability
from stabcalc.dynamics.instance import right_hand_side
from stabcalc.engine import evaluate
from stabcalc.model.generic.verdict import judge
from stabcalc.model.outcomes import VERDICTS
from stabcalc.numerics.arrays import take
from stabcalc.problems.vertical_top.reduction import tangents
from tests.problems.two_centre_orbit.test_equations import agrees_with_its_system, assessed

TOP = {"problem": "vertical-top", "inertia": [5, 4, 2], "mass": 1, "centre_of_mass": [0.1, 0.2, 0.5], "spin": 6}


def test_the_closed_forms_agree_with_the_system():
    assert len({agrees_with_its_system(designs.draw("vertical-top", seed).mapping) for seed in range(30)}) >= 3


@pytest.mark.slow
@pytest.mark.parametrize("offset", [[0.1, 0.2, 0.5], [0, 0, 0.5], [0.4, 0, 0]])
@np.errstate(all="ignore")
def test_a_search_of_the_system_finds_every_rotation_with_its_verdict(offset):
    top = TOP | {"centre_of_mass": offset, "inertia_about": "centre-of-mass"}
    analysis, body, _ = assessed(top)
    instance, (low, high) = analysis.instance(body), analysis.search_box(body)
    roots = search.search(instance, low[0], high[0], starts=200)
    verdicts = judge(stability.of_equilibrium(take(instance, np.zeros(len(roots.x), int)), roots)).verdict
    by_search = {(*np.round(x[:3], 7), VERDICTS[code]) for x, code in zip(roots.x, verdicts, strict=True)}
    assert by_search == {(*np.round(each.quantities["axis"], 7), each.verdict) for each in analyse(top).equilibria}


def test_the_lagrangian_gives_the_large_motions_of_the_euler_poisson_equations():
    analysis, body, assessment = assessed(TOP)
    instance = take(analysis.at_steady_motion(body, assessment), 0)
    motion = evaluate.solve(load(TOP, None, None)).motion()
    axis = motion.steady[3:]
    frame = np.array([*tangents(axis), axis])
    vertical = np.array([0.2, -0.1, 0.95**0.5]) @ frame
    options = {"t_span": (0, 2), "rtol": 1e-10, "atol": 1e-12, "method": "DOP853"}
    reduced = solve_ivp(right_hand_side(instance.system, instance.parameters), y0=[0.2, -0.1, 0, 0, 6], **options)
    full = solve_ivp(lambda t, x: motion.rates(t, list(x)), y0=[*6 * vertical, *vertical], **options)
    assert reduced.y[:2, -1] == pytest.approx((frame @ full.y[3:, -1])[:2], abs=1e-8)
