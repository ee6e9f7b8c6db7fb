"""The closed forms and the reversible Floquet solver, each held to the System that it is a fast path for."""

import numpy as np
import pytest

from benchmarks import designs
from stabcalc.dynamics import stability
from stabcalc.engine import batches
from stabcalc.model import outcomes as codes

LABELS = [label for label, (problem, *_) in designs.MODELS.items() if problem in ("satellite-spin", "lagrange-top")]


def both_ways(label, seed):
    """The model's own assessment of a random design, and the generic core's of its System."""
    design = designs.load(designs.draw(label, seed).mapping)
    _, parameters = batches.read(design, {}, 1)
    own = design.analysis.assess(parameters)
    if own.verdict == codes.NO_EQUILIBRIUM:
        return None
    instance = design.analysis.at_steady_motion(parameters, own)
    return own, instance, stability.solve(instance)


@pytest.mark.parametrize("label", [label for label in LABELS if "environment" not in label])
@np.errstate(all="ignore")
def test_a_fast_path_gives_the_modes_of_its_system(label):
    compared = 0
    for own, instance, generic in filter(None, (both_ways(label, seed) for seed in range(6))):
        roots, expected = (each[~np.isnan(each)] for each in (own.eigenvalues[0], generic.modes.roots[0]))
        if generic.motion is not None:
            if roots.real.max() * generic.motion.period[0] > 8:
                continue  # the decaying multipliers are lost in the rounding of the growing ones
            roots, expected = (np.exp(each * generic.motion.period[0]) for each in (roots, expected))
            # After half a turn, axes that turn with the body have reversed both tilts.
            roots, expected = (roots**2, expected**2) if "turns" in instance.system.parameters else (roots, expected)
        assert generic.state[0] / np.abs(instance.near).max(initial=1) == pytest.approx(
            instance.near[0] / np.abs(instance.near).max(initial=1), abs=1e-7
        )
        assert np.abs(roots[:, None] - expected).min(axis=1).max() < 1e-6 * np.abs(expected).max()
        if own.verdict == codes.STABLE and label != "nadir-free-yaw":
            assert generic.energy > 0
        compared += 1
    assert compared >= 2
