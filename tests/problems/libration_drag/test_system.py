"""The fast paths agree with the general solvers on the model's own System."""

import numpy as np
import pytest

from benchmarks import designs
from stabcalc.dynamics import stability
from stabcalc.dynamics.instance import evaluator
from stabcalc.engine import batches
from stabcalc.model import outcomes as codes
from stabcalc.model.generic import verdict
from stabcalc.problems.libration_drag import equations
from stabcalc.problems.libration_drag.three_body import ThreeBody


def assessed(mapping):
    design = designs.load(mapping)
    _, particle = batches.read(design, {}, 1)
    with np.errstate(all="ignore"):
        assessment = design.analysis.assess(particle)
    return assessment, design.analysis.at_steady_motion(particle, assessment)


@pytest.mark.parametrize("label", ["three-body", "radiation", "drag-potential", "drag-surface", "drag-curve"])
def test_the_equilibrium_and_the_spectrum_are_those_of_the_system(label):
    compared = 0
    for seed in range(16):
        mapping = designs.draw(label, seed).mapping
        fast, instance = assessed(mapping)
        if not codes.has_margin(fast.verdict[0]) or mapping.get("mass_ratio", 1) < 1e-6:
            continue
        with np.errstate(all="ignore"):
            general = stability.solve(instance)
        assert general.state == pytest.approx(instance.near, abs=1e-8 * np.abs(instance.near).max())
        roots, distance = general.modes.roots[0], np.abs(fast.eigenvalues[0][:, None] - general.modes.roots[0])
        assert distance.min(axis=0).max() < 1e-6 * np.abs(roots).max()
        if (np.abs(roots.real) > 1e3 * general.modes.error_bound[0]).all():
            assert np.sort(fast.eigenvalues[0].real) == pytest.approx(np.sort(roots.real), rel=2e-3)
        if (judged := verdict.judge(general).verdict[0]) != codes.MARGINAL and abs(fast.margin[0]) > 1e-6:
            assert codes.is_stable(judged) == codes.is_stable(fast.verdict[0])
            compared += 1
    assert compared >= 8


def test_the_reversible_floquet_solver_gives_the_growth_of_the_pulsating_system():
    verdicts = set()
    for seed in range(8):
        fast, instance = assessed(designs.draw("three-body-ellipse", seed).mapping)
        with np.errstate(all="ignore"):
            general = stability.solve(instance)
        assert general.motion.at_rest[0]
        assert np.nanmax(fast.eigenvalues.real) == pytest.approx(np.nanmax(general.modes.roots.real), abs=2e-6)
        verdicts.add(int(fast.verdict[0]))
    assert verdicts == {codes.UNSTABLE, codes.LINEARLY_STABLE}


def force_function(particle, point, parameters):
    position, value = evaluator(particle.coordinates, particle.position, particle.force_function)(point, parameters)
    plain = equations.barycentric()
    return value, evaluator(plain.coordinates, plain.force_function)(position, parameters)[0]


@pytest.mark.parametrize("point", ["L1", "L2", "L3", "L4"])
def test_the_three_sets_of_coordinates_have_one_force_function(point):
    random = np.random.default_rng(3)
    mu, beta, q = random.uniform(0, 1, 50), random.uniform(0, 0.9, 50), random.uniform(-0.5, 0.5, (50, 3))
    primaries = ThreeBody(mass_ratio=mu, point=point, beta=beta, eccentricity=0 * mu, distance=None)
    polar, plain = force_function(equations.polar(), q, primaries.parameters)
    assert primaries.jacobi(polar) == pytest.approx(2 * plain, rel=1e-12)
    centred, plain = force_function(equations.centred_on_m2(), q, {"mass_ratio": mu, "radiation.beta": 0 * mu})
    assert 2 * centred + (1 - mu) * (3 - mu) == pytest.approx(2 * plain, rel=1e-12)


@pytest.mark.parametrize("point", ["L1", "L2", "L3", "L4"])
def test_the_closed_form_in_the_plane_is_the_polar_system(point):
    random = np.random.default_rng(4)
    mu, beta, q = random.uniform(0, 1, 50), random.uniform(0, 0.9, 50), random.uniform(-0.5, 0.5, (50, 3)) * [1, 1, 0]
    primaries = ThreeBody(mass_ratio=mu, point=point, beta=beta, eccentricity=0 * mu, distance=None)
    polar = equations.polar()
    field = polar.force_function, polar.drag_free.steady_forces, polar.drag_free.steady_stiffness
    traced = evaluator(polar.coordinates, polar.position, polar.tangent, *field)(q, primaries.parameters)
    for closed, expected in zip(primaries.in_the_plane(q), traced, strict=True):
        assert closed == pytest.approx(expected, rel=1e-10, abs=1e-12)
