"""Systems on which a verdict is easy to get wrong: degenerate, symmetric, faintly damped, stiff, tiny or large."""

import numpy as np
import pytest

import stabcalc
from benchmarks.rows.custom import chain
from tests.problems.custom.systems import analysed, distance, roots

PLANE = "coordinates: [x, y], kinetic: (x'^2 + y'^2)/2, "
SPRING = "coordinates: [x], lagrangian: x'^2/2 - x^2, "
ORBIT = "coordinates: [r, p], kinetic: (r'^2 + r^2*p'^2)/2, cyclic: {p: 1}, near: {r: 1.3}, "
UNIT = "mass: [[1, 0], [0, 1]], "
VERDICTS = {
    "asymptotically-stable": [
        PLANE + "potential: x^2 + 1e12*y^2 - x*y, dissipation: 1e-3*x'^2",
        "equations: {x': -1e-30*x, y': -1e10*y}",
        "equations: {x'': -x - 2*x'}",
        "equations: {x'': -x - 1e-9*x', y'': x - y - 1e-9*y'}",
        "equations: {a': b - a, b': a - b}, integrals: [a + b], near: {a: 1}",
        "equations: {x': y' - x, y': -y}",
        "equations: {x'': -(0.5 + 0.1*cos(2*t))*x - 1e-10*x'}, period: pi",
        "equations: {x': cos(t) - 1000*x}, period: 2*pi",
    ],
    "stable": [
        PLANE + "potential: x^2 + y^2",
        PLANE + "potential: x^2 + 1e20*y^2",
        SPRING + "dissipation: abs(x')^3",
        ORBIT + "potential: -1/r",
        "coordinates: [r, p], define: {x: r*cos(p), y: r*sin(p)}, kinetic: (x'^2 + y'^2)/2,"
        "potential: -1/sqrt(x^2 + y^2), cyclic: {p: 1}, near: {r: 1.3}",
        "coordinates: [a], define: {x: sin(a)*cos(2*t), y: sin(a)*sin(2*t), z: -cos(a)},"
        "lagrangian: (x'^2 + y'^2 + z'^2)/2 - 9*z",
        "equations: {x': x*(1 - y), y': y*(x - 1)}, integrals: [x - log(x) + y - log(y)], near: {x: 2, y: 0.7}",
        "equations: {x'': -sin(x)}, integrals: [x_dot^2/2 - cos(x)]",
        UNIT + "damping: [[1, -1], [-1, 1]], stiffness: [[1, 0], [0, 1]]",
        "mass: -2, stiffness: -3",
    ],
    "linearly-stable": [
        SPRING + "dissipation: -x'^4",
        SPRING + "forces: {x: x'*abs(x')}",
        "equations: {x'': -x, y'': -y}",
        "equations: {x'': -sin(x)}, integrals: [1]",
        "coordinates: [a, p], kinetic: (a'^2 + sin(a)^2*p'^2)/2, potential: -(2 + 0.1*cos(5*t))*cos(a),"
        "period: 2*pi/5, cyclic: {p: 2}, near: {a: 1}",
        "mass: [[0, 1], [1, 0]], stiffness: [[0, 1], [2, 0.1]]",
        "mass: [[0, 1], [1, 0]], stiffness: [[0, 0.3 + 0.1*cos(2*t)], [2, 0]], period: pi",
    ],
    "marginal": [
        "coordinates: [x], lagrangian: x'^2/2 - (x^4 - 4*x^3 + 6*x^2 - 4*x), near: {x: 0.3}",
        PLANE + "potential: (x^2 + y^2 - 1)^2, near: {x: 0.7, y: 0.4}",
        PLANE + "potential: (x - y - 1)^4 + (x + y)^2",
        PLANE + "potential: (x - y)^2, dissipation: x'^2",
        ORBIT + "potential: -1/r^2",
        "equations: {x': -x^3}, near: {x: 1}",
        "equations: {x': y, y': 0}",
        "equations: {x'': -x, y'': x - y}",
        UNIT + "stiffness: [[1, -1], [-1, 1]]",
    ],
    "unstable": [
        PLANE + "potential: 1e12*y^2 - 1e-12*x^2",
        SPRING + "dissipation: -1e-15*x'^2",
        "coordinates: [x, y], lagrangian: (x'^2 + y'^2)/2 + 3*(x*y' - y*x') + x^2 + y^2, dissipation: 1e-14*x'^2",
        ORBIT + "potential: -1/r^3",
        "equations: {x': 1e-6*x + y, y': 1e-6*y + z, z': 1e-6*z}",
        "equations: {S': -2*S*I, I': 2*S*I - I, R': I}, integrals: [S + I + R], near: {S: 1}",
        "equations: {x': (300 + cos(t))*x}, period: 2*pi",
        UNIT + "damping: [[1e-15, 5], [-5, 1e-15]], stiffness: [[-1, 0], [0, -2]]",
    ],
    "no-equilibrium": ["equations: {x': 1 + x^2}, search: {x: [-1, 1]}"],
}


@pytest.mark.parametrize(("verdict", "text"), [(verdict, text) for verdict in VERDICTS for text in VERDICTS[verdict]])
def test_the_verdict(verdict, text):
    assert analysed(text).verdict == verdict


def test_a_picogram_on_a_hoop_of_a_micron_is_like_a_large_bead():
    def bead(mass, radius):
        constants = {"m": mass, "R": radius, "g": 9.81, "W": (2 * 9.81 / radius) ** 0.5}
        formula = "m*R^2/2*(a'^2 + W^2*sin(a)^2) + m*g*R*cos(a)"
        return analysed(coordinates=["a"], lagrangian=formula, constants=constants, near={"a": 1})

    small, large = bead(1e-15, 1e-6), bead(1, 1)
    assert (small.verdict, small.quantities["a"]) == ("stable", pytest.approx(np.pi / 3))
    assert small.margin == pytest.approx(large.margin)


@pytest.mark.parametrize(("damping", "verdict"), [(0.2, "asymptotically-stable"), (0, "marginal")])
def test_a_long_cascade_of_equal_oscillators_has_the_roots_of_one(damping, verdict):
    unit = np.eye(30)
    result = analysed(mass=unit, damping=damping * unit, stiffness=unit - np.eye(30, k=-1))
    assert (result.verdict, result.growth_rate) == (verdict, pytest.approx(-damping / 2))


@pytest.mark.parametrize("count", [10, 30])
def test_roots_that_rounding_scatters_give_a_warning_and_no_verdict(count):
    unit = np.eye(count)
    cascade = np.block([[0 * unit, unit], [np.eye(count, k=-1) - unit, -0.2 * unit]])
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=cascade.shape))[0]
    result = analysed(state=turn @ cascade @ turn.T)
    assert (result.verdict, [each.code for each in result.warnings]) == ("marginal", ["not-converged"])


def cantilever(elements):
    """The consistent mass and stiffness matrices of a uniform beam (Przemieniecki, 1968, sec. 11.5)."""
    h, matrices = 1 / elements, np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    mass = h / 420 * np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]])
    stiffness = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
    for i in range(0, 2 * elements, 2):
        matrices[:, i : i + 4, i : i + 4] += np.array([mass, stiffness]) * np.outer([1, h, 1, h], [1, h, 1, h])
    return matrices[:, 2:, 2:]


def test_a_beam_of_two_hundred_freedoms_is_stable_close_to_divergence():
    mass, stiffness = cantilever(100)
    result = analysed(mass=mass, stiffness=stiffness - 12 * mass)
    assert result.verdict == "stable"
    assert result.quantities["frequencies"][0] ** 2 == pytest.approx(1.87510407**4 - 12, rel=1e-4)


def test_twenty_pendulums_have_the_frequencies_of_laguerres_polynomial():
    frequencies = stabcalc.analyse(chain(20)).quantities["frequencies"]
    assert np.square(frequencies) == pytest.approx(9.81 / 0.5 * np.polynomial.laguerre.laggauss(20)[0])


def test_forty_equations_have_the_spectrum_of_their_circulant_matrix():
    equations = {f"x{i}'": f"(x{(i + 1) % 40} - x{(i - 2) % 40})*x{(i - 1) % 40} - x{i} + 8" for i in range(40)}
    turn = np.exp(2j * np.pi * np.arange(40) / 40)
    result = analysed(equations=equations, near={f"x{i}": 7.9 for i in range(40)})
    assert distance(roots(result), 8 * (turn - turn**-2) - 1) < 1e-10


def test_a_search_finds_the_five_libration_points_between_the_poles():
    result = analysed(
        "coordinates: [x, y], define: {r1: sqrt((x + mu)^2 + y^2), r2: sqrt((x - 1 + mu)^2 + y^2)},"
        "kinetic: ((x' - y)^2 + (y' + x)^2)/2, potential: -(1 - mu)/r1 - mu/r2, constants: {mu: 0.003},"
        "search: {x: [-2, 2], y: [-2, 2]}"
    )
    assert sorted(each.verdict for each in result.equilibria) == ["linearly-stable"] * 2 + ["unstable"] * 3
    assert result.quantities["x"] == pytest.approx(0.9, abs=0.01)  # L1 is the nearest to the origin
    assert any("no proof" in note for note in result.notes)


def test_a_search_lists_a_few_members_of_a_family_beside_the_isolated_equilibria():
    result = analysed(PLANE + "potential: (x^2 + y^2 - 1)^2, search: {x: [-2, 2], y: [-2, 2]}")
    verdicts = [each.verdict for each in result.equilibria]
    assert (verdicts.count("unstable"), set(verdicts)) == (1, {"unstable", "marginal"})
    assert len(verdicts) < 20


def test_a_crowded_box_gets_more_starts():
    result = analysed(PLANE + "potential: cos(x) + cos(y), search: {x: [-20, 20], y: [-20, 20]}")
    assert (len(result.equilibria), result.warnings) == (13**2, [])


def test_a_search_finds_the_three_responses_of_duffings_oscillator():
    result = analysed(
        "equations: {x'': 0.3*cos(1.4*t) - 0.1*x' - x - x^3}, period: 2*pi/1.4, search: {x: [-2, 2], x': [-2, 2]}"
    )
    assert sorted(each.verdict for each in result.equilibria) == ["asymptotically-stable"] * 2 + ["unstable"]


def test_a_resonance_between_modes_of_opposite_energy_is_a_warning_unless_the_equations_are_linear():
    penning = "(x'^2 + y'^2)/2 + 1.5*(x*y' - y*x') + x^2 + y^2"  # the frequencies are 1 and 2
    assert analysed(coordinates=["x", "y"], lagrangian=penning).warnings == []
    [warning] = analysed(coordinates=["x", "y"], lagrangian=penning + " + x^3").warnings
    assert warning.code == "resonance"
