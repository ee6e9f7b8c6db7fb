"""The figure of several equilibria over the contours of the amended potential."""

import numpy as np
from msgspec import structs

from stabcalc.dynamics.instance import Instance
from stabcalc.expr.graph import ZERO, substituted
from stabcalc.model.case import Case
from stabcalc.model.charts import Curve, Label, Panel
from stabcalc.model.generic import equilibria_chart
from stabcalc.problems.libration_drag import equations, several
from stabcalc.problems.libration_drag.analysis import Libration
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.quantities import POINT, dimensioned

_THREE_BODY_BOX = np.array([[-1.6, -1.4], [1.6, 1.4]])


def _in_the_plane(whole: equations.ParticleEquations) -> equations.ParticleEquations:
    """A free particle's equations with z = 0."""
    force_function, *position = substituted([whole.force_function, *whole.position], {equations.Z: ZERO})
    return equations.ParticleEquations(whole.coordinates[:2], tuple(position), force_function, whole.rate)


def charts(case: Case[Particle, Libration]) -> list[Panel]:
    particle, primaries = case.parameters, case.parameters.primaries
    motions = several.steady_motions(case)
    if primaries and "jacobi" in case.given and not motions:
        motions = several.existing(several.libration_points(particle).values())
    if not motions:
        return []
    plane = _in_the_plane(equations.barycentric() if primaries else particle.equations)
    count, position = len(plane.coordinates), dimensioned(particle.model).equilibrium
    points = np.array([motion.readings[position] for motion in motions])
    verdicts = np.array([motion.assessment.verdict for motion in motions])
    ends = _THREE_BODY_BOX if particle.box is None else np.array(particle.box)[:, :count]
    if np.isnan(ends).any() or (len(particle.near) == 3 and np.nan_to_num(points[:, 2]).any()):
        return []
    instance = Instance(equations.system(plane), particle.constants, np.zeros(2 * count))
    labels = [name if primaries else f"{name} (m)" for name in "xy"]
    [panel] = equilibria_chart.panels(instance, plane.coordinates, labels, ends, points[:, :count], verdicts)
    if primaries is None or panel.contours is None:
        return [panel]
    mu, contours = float(primaries.mass_ratio), panel.contours
    names = [Label(x, y, f"L{motion.readings[POINT]}") for (x, y, _), motion in zip(points, motions, strict=True)]
    bodies = Curve([-mu, 1 - mu], [0.0, 0.0], "primaries", "points", 3)
    if "jacobi" in case.given:
        contours = structs.replace(contours, levels=[-case.number("jacobi") / 2])
        panel = structs.replace(panel, title="Equilibria and the curve of zero velocity")
    return [structs.replace(panel, curves=[*panel.curves, bodies], labels=names, contours=contours)]
