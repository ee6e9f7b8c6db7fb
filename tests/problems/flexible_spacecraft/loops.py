"""A controlled craft's loop by brute force, from its exported plant, with none of the solver's methods."""

import numpy as np

from benchmarks import designs
from stabcalc.engine import evaluate


def plant_of(mapping):
    design = designs.load(mapping)
    [solved] = evaluate.solve_all([design], advise=False)
    return design.analysis.state_space(solved.case), solved.result


def polynomials(control, axis):
    """Return the numerator and the denominator of one axis's controller, without its delay."""
    kp, kd, ki = (control[name][axis] for name in ("kp", "kd", "ki"))
    top, bottom = ([kd, kp, ki], [1, 0]) if ki else ([kd, kp], [1])
    for each in control["filters"]:
        w, z = each["frequency"], each.get("damping_ratio")
        low = [w] if z is None else [w * w]
        top = np.polymul(top, [1, 2 * z * each["depth"] * w, w * w] if "depth" in each else low)
        bottom = np.polymul(bottom, [1, w] if z is None else [1, 2 * z * w, w * w])
    return top, bottom


def open_loop(plant, control, s):
    """Return the 3 x 3 loop gain at each of the points s."""
    gains = np.stack([np.polyval(a, s) / np.polyval(b, s) for a, b in (polynomials(control, i) for i in range(3))], -1)
    response = plant.C @ np.linalg.solve(s[:, None, None] * np.eye(len(plant.A)) - plant.A, plant.B + 0j)
    return (gains * np.exp(-s * control["delay"])[:, None])[..., None] * response


def loop_gains(plant, control, frequencies):
    """Return each axis's loop gain, (points, 3), with the other two closed."""
    L, gains = open_loop(plant, control, 1j * frequencies), []
    for i, others in enumerate(([1, 2], [0, 2], [0, 1])):
        closed = np.linalg.solve(np.eye(2) + L[:, others][:, :, others], L[:, others, i, None])[..., 0]
        gains.append(L[:, i, i] - (L[:, i, others] * closed).sum(axis=-1))
    return np.stack(gains, axis=-1)


def delay_roots(plant, control, nodes=40):
    """Return the closed loop's roots by Chebyshev collocation of the delay line (Breda, Maset and Vermiglio, 2005)."""
    from scipy.linalg import block_diag
    from scipy.signal import tf2ss

    stages = []
    for axis in range(3):  # each is the controller over s + 1, which is proper, acting on the angle plus its rate
        top, bottom = polynomials(control, axis)
        stages.append(tf2ss(top, np.polymul(bottom, [1, 1])))
    a, b, c, d = (block_diag(*each) for each in zip(*stages, strict=True))
    sensed = plant.C + plant.C @ plant.A
    A = np.block([[plant.A, np.zeros((len(plant.A), len(a)))], [b @ sensed, a]])
    B, C = np.vstack([plant.B, np.zeros((len(a), 3))]), -np.hstack([d @ sensed, c])
    if not control["delay"]:
        return np.linalg.eigvals(A + B @ C)
    x = np.cos(np.pi * np.arange(nodes + 1) / nodes)
    weights = np.r_[2, np.ones(nodes - 1), 2] * (-1.0) ** np.arange(nodes + 1)
    D = np.outer(weights, 1 / weights) / (x[:, None] - x + np.eye(nodes + 1))
    D = np.kron((D - np.diag(D.sum(axis=1))) * 2 / control["delay"], np.eye(3))
    last = np.eye(3, 3 * nodes, k=3 * nodes - 3)
    return np.linalg.eigvals(np.block([[A, B @ last], [D[3:, :3] @ C, D[3:, 3:]]]))


def margins_on_a_grid(plant, control, frequencies):
    """Return each margin by axis, by linear interpolation between samples."""
    margins = {name: [] for name in ("gain_margins", "gain_reduction_margins", "phase_margins", "delay_margins")}
    gains = loop_gains(plant, control, frequencies)
    for L in gains.T:

        def at_zeros(f, L=L):
            i = np.flatnonzero(f[:-1] * f[1:] < 0)
            share = f[i] / (f[i] - f[i + 1])
            return (each[i] + share * (each[i + 1] - each[i]) for each in (frequencies, 1 / (1 + L)))

        w, S = at_zeros((1 / (1 + L)).real - 0.5)
        margins["phase_margins"].append((np.pi - np.abs(np.angle(1 / S - 1))).min(initial=np.inf))
        margins["delay_margins"].append(((np.pi + np.angle(1 / S - 1)) / w).min(initial=np.inf))
        S = list(at_zeros((1 / (1 + L)).imag))[1].real
        S = np.append(S, (1 / (1 + L[0])).real) if abs(L[0] / L[1] - 1) < 1e-4 else S  # a finite L(0)
        factors = S[S != 1] / (S[S != 1] - 1)
        margins["gain_margins"].append(factors[factors > 1].min(initial=np.inf))
        margins["gain_reduction_margins"].append((1 / factors[(factors > 0) & (factors < 1)]).min(initial=np.inf))
    return margins | {"peak_sensitivities": np.maximum(np.abs(1 / (1 + gains)).max(axis=0), 1)}


def unit_design(label, seed, awkward=False):
    """Return a random design in units where its bandwidth is about one."""
    problem, choice, make = designs.MODELS[label]
    dice = designs.Dice(seed)
    dice.kg = dice.m = dice.hz = dice.inertia = 1
    kinds = designs.AWKWARD[label] if awkward else [make]
    return {"problem": problem, **choice, **kinds[seed % len(kinds)](dice).mapping}
