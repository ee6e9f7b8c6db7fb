"""The closed forms of the fields and of the spectrum, against the System."""

import numpy as np
import pytest

from benchmarks import designs
from stabcalc.api.arguments import load
from stabcalc.dynamics import equilibria, stability
from stabcalc.engine import batches
from stabcalc.model.generic.verdict import judge
from stabcalc.model.outcomes import NO_EQUILIBRIUM
from stabcalc.numerics.newton import Root


@np.errstate(all="ignore")
def assessed(mapping):
    design = load(mapping, None, None)
    [part] = batches.assess(design, *batches.read(design, {}, 1), ())
    return design.analysis, part.parameters, part.assessment


@np.errstate(all="ignore")
def agrees_with_its_system(mapping):
    """Return the verdict's code, after checking the steady motion, the spectrum and the verdict."""
    analysis, parameters, assessment = assessed(mapping)
    if assessment.verdict[0] != NO_EQUILIBRIUM:
        instance = analysis.at_steady_motion(parameters, assessment)
        unknowns, residual, _ = equilibria.balance(instance)
        [force], [terms] = instance.with_terms(unknowns, instance.near[:, : len(unknowns)], residual)
        assert np.abs(force).max() <= 1e-9 * terms.max()
        root = Root(instance.near, np.zeros_like(instance.near))
        generic = judge(stability.of_equilibrium(instance, root))
        size = np.abs(assessment.eigenvalues).max()
        assert np.poly(generic.eigenvalues[0] / size) == pytest.approx(
            np.poly(assessment.eigenvalues[0] / size), abs=1e-8
        )
        assert (generic.damping_margin > 0) == (assessment.damping_margin > 0)
    return int(assessment.verdict[0])


@pytest.mark.parametrize("label", ["two-centres", "zonal", "vinti", "orbit-potential", "galaxy"])
def test_the_closed_forms_agree_with_the_system(label):
    verdicts = [agrees_with_its_system(designs.draw(label, seed).mapping) for seed in range(12)]
    assert sum(verdict != NO_EQUILIBRIUM for verdict in verdicts) > 6


@pytest.mark.parametrize("harmonics", [{"J2": -0.02, "J3": 0.003}, {"J2": 0.05, "J3": 0.004}])
def test_vintis_centres_agree_with_the_system_whether_they_are_real_or_complex(harmonics):
    body = {"model": "vinti", "gm": 1, "body_radius": 1, "radius": 1.2, "harmonics": harmonics}
    assert agrees_with_its_system({"problem": "two-centre-orbit", **body}) != NO_EQUILIBRIUM
