"""What `prove` concludes, against the integrated motion."""

import numpy as np
import pytest

from stabcalc import prove, simulate
from tests.proofs.systems import AT_THREE, AT_TWO, DETUNED, THREE_TO_ONE, TWO_TO_ONE, equations, lagrangian, planar_l4

NAMES = ("x", "y", "x_rate", "y_rate")


def modes(coupling, stiffness):
    """Return the matrix from the amplitudes of the fast and the slow mode, and their conjugates, to the state.

    The system is x″ − g y′ + K x = 0 with the gyroscopic `coupling` g, and each squared amplitude is an action.
    """
    matrix = np.block([[np.zeros((2, 2)), np.eye(2)], [-stiffness, coupling * np.array([[0, 1], [-1, 0]])]])
    roots, vectors = np.linalg.eig(matrix)
    order = np.argsort(-roots.imag)[:2]
    roots, vectors = roots[order], vectors[:, order]
    energy = (vectors[:2].conj() * (stiffness @ vectors[:2])).real.sum(axis=0) + (abs(vectors[2:]) ** 2).sum(axis=0)
    vectors = vectors * np.sqrt(roots.imag / abs(energy))
    return np.hstack([vectors, vectors.conj()])


def amplitudes(design, shapes, start, duration, origin=(0, 0, 0, 0)):
    state = origin + 2 * (shapes[:, :2] @ start).real
    run = simulate(design, state=state, duration=duration)
    return run.time, np.linalg.solve(shapes, (np.array([run.columns[name] for name in NAMES]).T - origin).T)[:2]


@pytest.mark.parametrize("actions", [(1e-4, 1e-6), (1e-6, 1e-4)])
def test_each_frequency_shifts_with_the_actions_as_the_normal_form_says(actions):
    design = lagrangian(f"{DETUNED} - x^3/2 + x*y^2/3 - y^4/2")
    form = prove(design).quantities
    time, amplitude = amplitudes(design, modes(3.4, -np.diag([2, 2.8])), np.sqrt(actions), 300)
    window = np.sin(np.pi * time / time[-1]) ** 2
    frequencies = np.array([np.polyfit(time, np.unwrap(np.angle(each)), 1, w=window)[0] for each in amplitude])
    linear = np.array([form["omega_1"], form["omega_2"]])
    hessian = np.array([[2 * form["c20"], form["c11"]], [form["c11"], 2 * form["c02"]]])
    measured = np.average(abs(amplitude), axis=1, weights=window) ** 2
    assert np.sign(linear) * frequencies - linear == pytest.approx(hessian @ measured, rel=0.04)


def test_the_cycle_after_a_hopf_point_has_the_size_that_the_coefficient_gives():
    def brusselator(B):
        rates = {"x'": "A + x^2*y - (B + 1)*x", "y'": "B*x - x^2*y"}
        return equations(rates, constants={"A": 1.5, "B": B}, near={"x": "A", "y": "B/A"})

    coefficient, excess = prove(brusselator(3.25)).quantities["lyapunov_coefficient"], 0.004
    run = simulate(brusselator(3.25 + excess), state={"x": 1.56}, duration=1500)
    late = run.time > 1300
    # On the cycle |z|² = −Re λ over the coefficient, and the mean square of z q + z̄ q̄ is 2|z|².
    mean_square = run.columns["x"][late].var() + run.columns["y"][late].var()
    assert mean_square == pytest.approx(2 * (excess / 2) / -coefficient, rel=0.03)


def growth(design, shapes, size, duration, origin=(0, 0, 0, 0), ratio=2):
    """Return the factor by which the slow mode grows from a start with no energy, at the worse of two phases."""
    starts = (size * np.array([phase / ratio**0.5, 1]) for phase in (1, 1j))
    return max(abs(amplitudes(design, shapes, each, duration, origin)[1][1]).max() for each in starts) / size


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "ratio", "size", "verdict"),
    [
        (f"{AT_TWO} - x^3 - x^4", 2, 0.003, "unstable"),
        (f"{AT_TWO} - x^4", 2, 0.003, "stable"),
        (f"{AT_THREE} - x^4 + y^4", 3, 0.1, "unstable"),
        (f"{AT_THREE} - (x^2 + y^2)^2 - x^4/5", 3, 0.1, "stable"),
    ],
)
def test_a_resonance_grows_exactly_where_it_is_called_unstable(text, ratio, size, verdict):
    design, shapes = lagrangian(text), modes(ratio + 1, -ratio * np.eye(2))
    factor = growth(design, shapes, size, 600, ratio=ratio)
    assert (prove(design).verdict, factor > 5, factor < 1.2) == (verdict, verdict == "unstable", verdict == "stable")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mu", "ratio", "size", "duration"), [(TWO_TO_ONE, 2, 3e-4, 8000), (THREE_TO_ONE, 3, 3e-3, 20_000)]
)
def test_l4_grows_at_markeevs_mass_ratios_and_not_beside_them(mu, ratio, size, duration):
    def factor(mu):
        mixed = 27**0.5 / 4 * (1 - 2 * mu)
        shapes = modes(2, -np.array([[3 / 4, mixed], [mixed, 9 / 4]]))
        return growth(planar_l4(mu), shapes, size, duration, (0.5 - mu, 0.75**0.5, 0, 0), ratio)

    assert factor(mu) > 5 and factor(1.1 * mu) < 1.5


@pytest.mark.parametrize(
    ("design", "theorem"),
    [
        (lagrangian("x'^2/2 + x^4", "x"), "higher-order-energy"),
        (lagrangian("x'^2/2 - x^3", "x"), "higher-order-energy"),
        (lagrangian("(x'^2 + y'^2)/2 - (y - x^2)*(y - 2*x^2) - x^6/2"), "higher-order-energy"),
        (lagrangian("x'^2/2 - x^4", "x"), "higher-order-energy"),
        (equations({"x'": "x*y - x^3/2 - x^5", "y'": "-y + x^2"}), "centre-manifold"),
        (equations({"x'": "x*y", "y'": "-y - x^2"}), "centre-manifold"),
        (equations({"x'": "-y + 3*x^3", "y'": "x + y^2"}), "lyapunov-coefficient"),
        (equations({"x'": "-y - 3*x^3", "y'": "x + y^2"}), "lyapunov-coefficient"),
    ],
)
def test_a_critical_case_grows_decays_or_stays_as_it_is_said_to(design, theorem):
    proof, size = prove(design), 0.05
    distance = abs(simulate(design, state={"x": -size}, duration=1000).columns["x"]) / size
    late = distance[-len(distance) // 10 :].max()
    seen = "unstable" if distance.max() > 5 else "asymptotically-stable" if late < 0.6 else "stable"
    assert (proof.theorem, proof.verdict) == (theorem, seen)
