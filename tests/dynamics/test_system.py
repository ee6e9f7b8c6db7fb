"""The generic core, against published values, closed forms and scipy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from stabcalc.dynamics import floquet, modes, search
from stabcalc.dynamics.instance import Instance, right_hand_side
from stabcalc.dynamics.lagrangian import TIME, Lagrangian, coordinate
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import along
from stabcalc.expr.elementary import cos, sin, where
from stabcalc.expr.graph import ONE, symbols
from stabcalc.model.generic import verdict
from stabcalc.model.outcomes import OUTCOMES
from stabcalc.numerics.inexact import Inexact

(x, u), (y, v), (z, w) = map(coordinate, "xyz")
a, b, c, k = symbols("a b c k")


@np.errstate(all="ignore")
def assess(system, **parameters):
    columns = np.broadcast_arrays(*(np.array(each, dtype=float, ndmin=1) for each in (0, *parameters.values())))
    return verdict.assess(Instance.of(system, dict(zip(parameters, columns[1:], strict=True)), columns[0].shape))


def verdicts(assessment):
    failed = np.any([each.where for each in assessment.unsolved], axis=0)
    return ["failed" if bad else OUTCOMES[code] for code, bad in zip(assessment.verdict, failed, strict=True)]


def frequencies(assessment, row=0):
    roots = assessment.eigenvalues[row]
    return np.sort(roots.imag[roots.imag > 0])


ZIEGLER = System(
    Lagrangian(
        [x, y],
        (3 * u * u + 2 * u * v * cos(x - y) + v * v - x * x - (y - x) ** 2) / 2,
        dissipation=c / 2 * (u * u + (v - u) ** 2),
        forces={x: k * sin(x - y)},
    )
)


@pytest.mark.parametrize(
    ("damping", "limit", "below"),
    [
        (0, 3.5 - 2**0.5, "linearly-stable"),
        (1e-7, 41 / 28, "asymptotically-stable"),
        (1e-16, 41 / 28, "asymptotically-stable"),
    ],
)
def test_zieglers_column_flutters_sooner_with_the_faintest_damper(damping, limit, below):
    assessment = assess(ZIEGLER, c=damping, k=limit * np.array([1 - 1e-6, 1 + 1e-6]))
    assert verdicts(assessment) == [below, "unstable"]
    assert np.abs(assessment.margin).max() < 3e-3


@pytest.mark.parametrize("damping", [1e-3, 1e-12, 1e-20])
def test_faint_damping_keeps_its_digits(damping):
    oscillator = assess(System({x: u, u: -k * x - c * u}), k=[1e-6, 1e6], c=damping)
    assert oscillator.eigenvalues.real.ravel() == pytest.approx([-damping / 2] * 4, rel=1e-9, abs=0)
    assert verdicts(oscillator) == ["asymptotically-stable"] * 2
    trap = Lagrangian([x, y], (u * u + v * v + 5 * (x * v - y * u) + x * x + y * y) / 2, c / 2 * (u * u + v * v))
    assessment, slow = assess(System(trap), c=damping), (5 - 21**0.5) / 2
    assert verdicts(assessment) == ["unstable"]  # Kelvin: damping destroys gyroscopic stabilisation
    assert assessment.eigenvalues.real.max() == pytest.approx(damping * slow / 21**0.5, rel=1e-5, abs=0)


@pytest.mark.parametrize(("mass", "length"), [(1, 1), (1e-15, 1e-6), (1e9, 1e7)])
def test_the_margin_does_not_depend_on_the_units(mass, length):
    hoop = Lagrangian([x], a * (u * u / 2 + (k * b * sin(x / b)) ** 2 / 2 + b * b * cos(x / b)))
    assessment = assess(System(hoop, near={x: 0.1 * b}), a=mass, b=length, k=[0.5, 1, 2])
    assert verdicts(assessment) == ["stable", "marginal", "unstable"]
    assert assessment.margin[0] == pytest.approx(0.6)


@pytest.mark.parametrize("potential", [x**3, -(x**4), x**4, (x - 1) * (x * x - 2 * x + 1), sin(x + np.pi) * x * x])
def test_a_degenerate_equilibrium_is_marginal_from_any_start(potential):
    system = System(Lagrangian([x], u * u / 2 - potential), near={x: k})
    assert verdicts(assess(system, k=[0, 0.3, -0.4])) == ["marginal"] * 3


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ({x: y, y: 0}, "marginal"),
        ({x: u, u: -x, y: v, v: -y}, "linearly-stable"),
        ({x: u, u: y - x, y: v, v: -y}, "marginal"),
        ({x: u, u: -x - 2 * u}, "asymptotically-stable"),
        ({x: y - x, y: z - y, z: -z}, "asymptotically-stable"),
        ({x: x + y, y: y}, "unstable"),
        ({x: u, u: -x, y: -y}, "marginal"),
        ({x: 1e-6 * x + y, y: -1e9 * y}, "unstable"),
        ({x: 1 + x * x}, "failed"),
        ({x: -abs(x)}, "failed"),
    ],
)
def test_repeated_stiff_and_missing_modes(equations, expected):
    assert verdicts(assess(System(equations))) == [expected]


def test_cyclic_momenta_give_the_frequency_of_a_conical_pendulum():
    pendulum = Lagrangian([x, y], (u * u + (sin(x) * v) ** 2) / 2 + k * cos(x), cyclic={y: c})
    assessment = assess(System(pendulum, near={x: 1}), k=9.81 / 0.8, c=5)
    cosine = 9.81 / 0.8 / 25
    assert (verdicts(assessment), assessment.detail.state[0, 0]) == (["stable"], pytest.approx(np.arccos(cosine)))
    assert frequencies(assessment) == pytest.approx([5 * (1 + 3 * cosine**2) ** 0.5])


def test_chetaevs_bundle_proves_the_sleeping_top_exactly_where_it_sleeps():
    p, q, r = symbols("p q r")
    rates = {p: (1 - c) * q * r + y, q: (c - 1) * r * p - x, r: 0, x: r * y - q * z, y: p * z - r * x, z: q * x - p * y}
    integrals = {
        "E": p * p + q * q + c * r * r + 2 * z,
        "H": p * x + q * y + c * r * z,
        "1": x * x + y * y + z * z,
        "r": r,
    }
    assessment = assess(System(rates, near={r: k, z: 1}, integrals=integrals), c=0.4, k=[4.99, 5.01, 80])
    assert verdicts(assessment) == ["unstable", "stable", "stable"]  # Maievskii: C r > 2


def test_eulers_equations_are_stable_about_the_extreme_axes():
    rates = {x: -y * z / 2, y: 2 * z * x / 3, z: -x * y / 4}
    integrals = {"E": 2 * x * x + 3 * y * y + 4 * z * z, "H": 4 * x * x + 9 * y * y + 16 * z * z}
    assessment = assess(
        System(rates, near={x: a, y: b, z: c}, integrals=integrals), a=[5, 0, 0], b=[0, 5, 0], c=[0, 0, 5]
    )
    assert verdicts(assessment) == ["stable", "unstable", "stable"]
    assert frequencies(assessment, 2) == pytest.approx([5 / 3**0.5])


def test_dissipation_that_can_feed_the_motion_proves_nothing():
    system = System(Lagrangian([x], (u * u - x * x) / 2, dissipation=k * x * x * u * u))
    assert verdicts(assess(system, k=[1, -1])) == ["stable", "linearly-stable"]


@pytest.mark.parametrize("seed", range(5))
def test_the_error_bound_covers_the_true_error(seed):
    rng = np.random.default_rng(seed)
    roots = rng.integers(-3, 4, (200, 5)).astype(float)  # often repeated, and then in a Jordan block
    triangle = np.triu(rng.integers(-2, 3, (200, 5, 5)), 1) + roots[..., None] * np.eye(5)
    basis = np.linalg.qr(rng.normal(size=(200, 5, 5)))[0]
    scales = 10 ** rng.uniform(-6, 6, (200, 5, 1))
    with np.errstate(all="ignore"):
        product = Inexact.exact(scales * basis) @ Inexact.exact(triangle) @ Inexact.exact((basis / scales).mT)
        spectrum = modes.solve(product)
    assert (np.abs(spectrum.roots.real[..., None] - roots[:, None]).min(axis=-1) <= spectrum.error_bound).all()
    assert np.median(spectrum.error_bound) < 1e-4


MATHIEU = System({x: u, u: -(a - 2 * k * cos(2 * TIME)) * x - c * u}, period=np.pi)


def monodromy(system, start, period, **parameters):
    rates = right_hand_side(system, parameters)

    def flow(state):
        return solve_ivp(lambda t, s: rates(t, s.tolist()), (0, period), state, "DOP853", rtol=1e-12, atol=1e-14).y[
            :, -1
        ]

    assert flow(start) == pytest.approx(start, abs=1e-9)
    return np.array([flow(start + step) - flow(start - step) for step in 1e-5 * np.eye(len(start))]).T / 2e-5


def test_the_paul_trap_loses_its_ion_at_the_published_value():
    assert verdicts(assess(MATHIEU, a=0, c=0, k=[0.7, 0.908046, 0.908047])) == [*["linearly-stable"] * 2, "unstable"]


@pytest.mark.parametrize("damping", [0.4, 1e-18, 60])
def test_a_damped_mathieu_equation_keeps_liouvilles_formula(damping):
    assessment = assess(MATHIEU, a=0.5, c=damping, k=0.1)
    assert verdicts(assessment) == ["asymptotically-stable"]
    assert assessment.eigenvalues.real.sum() == pytest.approx(-damping, rel=1e-9, abs=0)


def test_the_reversible_solver_refuses_a_damped_system():
    with pytest.raises(ValueError, match="reversible"):
        floquet.solve(lambda t, c: floquet.matrices((0, 1), (-1 - np.cos(t), -c)), 0.2, freedoms=1, fastest=1)


def test_the_forced_duffing_oscillator_has_three_motions_and_the_middle_one_is_unstable():
    system = System(
        {x: u, u: 0.3 * cos(1.4 * TIME) - 0.05 * u - x - 0.2 * x**3}, near={x: a, u: b}, period=2 * np.pi / 1.4
    )
    assessment = assess(system, a=[-0.3, -2.0, 2.1], b=[0, 1.8, 2.3])
    assert verdicts(assessment) == ["asymptotically-stable", "unstable", "asymptotically-stable"]
    for start, matrix in zip(assessment.detail.state, assessment.detail.matrix, strict=True):
        assert matrix == pytest.approx(monodromy(system, start, 2 * np.pi / 1.4), abs=1e-6)


def test_a_resonant_force_has_no_periodic_motion():
    assert verdicts(assess(System({x: u, u: cos(TIME) - k * x}, period=2 * np.pi), k=[1, 2])) == [
        "failed",
        "linearly-stable",
    ]


def test_meissners_equation_is_exact_across_its_jump():
    system = System({x: u, u: -where(k - TIME, a * a, b * b) * x}, period=2, breaks=[k])
    share = np.array([0.3, 1.234567])
    first, second = 1.3 * share, 7.7 * (2 - share)
    trace = 2 * np.cos(first) * np.cos(second) - (1.3 / 7.7 + 7.7 / 1.3) * np.sin(first) * np.sin(second)
    assert np.trace(assess(system, a=1.3, b=7.7, k=share).detail.matrix, axis1=1, axis2=2) == pytest.approx(
        trace, abs=1e-11
    )


def test_kapitzas_pendulum_stands_up_when_it_is_shaken_fast_enough():
    position = (0.2 * sin(x), 0.02 * cos(k * TIME) - 0.2 * cos(x))
    across, up = along(position, {x: u, TIME: ONE})
    pendulum = Lagrangian([x], (across**2 + up**2) / 2 - 9.81 * position[1])
    assessment = assess(System(pendulum, near={x: np.pi}, period=2 * np.pi / k), k=[97, 101])
    assert verdicts(assessment) == ["unstable", "linearly-stable"]  # averaging gives √(2 g l)/h = 99


@pytest.mark.parametrize("ratio", [0.003, 1e-5])
def test_a_search_finds_the_five_libration_points(ratio):
    gravity = (1 - k) / ((x + k) ** 2 + y * y) ** 0.5 + k / ((x - 1 + k) ** 2 + y * y) ** 0.5
    system = System(Lagrangian([x, y], ((u - y) ** 2 + (v + x) ** 2) / 2 + gravity))
    with np.errstate(all="ignore"):
        points = search.search(Instance.of(system, {"k": np.array([ratio])}, (1,)), np.full(2, -1.6), np.full(2, 1.6)).x
    assert sorted(points[:, 1]) == pytest.approx([-(0.75**0.5), 0, 0, 0, 0.75**0.5])


def test_a_decay_that_underflows_over_one_period_is_still_measured():
    assessment = assess(System({x: sin(TIME) - k * x}, period=2 * np.pi), k=300)
    assert (verdicts(assessment), assessment.eigenvalues[0, 0]) == (["asymptotically-stable"], pytest.approx(-300))
    assert assessment.detail.state[0, 0] == pytest.approx(-1 / (1 + 300**2))
