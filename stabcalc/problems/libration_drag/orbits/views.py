"""The figure, the simulation and the derivation of a three-body orbit, none of which a query needs."""

from typing import TYPE_CHECKING

import numpy as np
from msgspec import structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.motion import Motion
from stabcalc.dynamics.orbits import simulation
from stabcalc.model.charts import Curve, Label, Panel
from stabcalc.model.generic import orbits as generic
from stabcalc.numerics.arrays import Array, norm
from stabcalc.phrases import figure
from stabcalc.problems.libration_drag import equations
from stabcalc.problems.libration_drag.orbits import families
from stabcalc.problems.libration_drag.orbits.quantities import barycentric
from stabcalc.problems.libration_drag.orbits.summary import RADII, OrbitCase, bodies
from stabcalc.problems.libration_drag.quantities import JACOBI

if TYPE_CHECKING:
    from stabcalc.model.derivation import Derivation

_VIEWS = {(0, 1): "From above", (0, 2): "From the side", (1, 2): "Along the line of the primaries"}
_IN_SIGHT = 1.5  # sizes of the orbit: a farther landmark would make it too small to see


def _landmarks(case: OrbitCase, path: Array) -> dict[str, float]:
    """The x of the nearer primary, of the other if it is in sight, and of the point that the orbit goes round."""
    query, named = case.parameters, {name.capitalize(): x for name, x in bodies(case).items()}
    places = named or {"m1": -1.0, "m2": 0.0}
    distances = {name: norm(path - [x, 0, 0]).min() for name, x in places.items()}
    reach = max(min(distances.values()), _IN_SIGHT * np.ptp(path, axis=0).max())
    places = {name: x for name, x in places.items() if distances[name] <= reach}
    if query.family in ("halo", "lyapunov"):
        places[query.point] = families.collinear_point(float(query.mass_ratio), query.point)[0]
    return places


def charts(case: OrbitCase) -> list[Panel]:
    query, orbits = case.parameters, case.assessment.detail.orbits
    if not orbits.exists:
        return []
    path, panels = generic.drawn(orbits)[1][:, :3], []
    landmarks, angle = _landmarks(case, path), np.linspace(0, 2 * np.pi, 61)
    # In real units x is measured from m2, as a mission's plots have it. Otherwise it is the catalogue's x.
    size, origin = (1.0, 1 - query.mass_ratio) if query.distance is None else (query.distance / 1e6, 0.0)
    labels = list("xyz") if query.distance is None else [f"{name} (1000 km)" for name in ("x from m2", "y", "z")]
    path = size * (path + origin * np.eye(3)[0])
    for (i, j), title in _VIEWS.items():
        shown = {name: float(size * (x + origin)) * (i == 0) for name, x in landmarks.items() if i == 0 or x == 0}
        curves = [Curve(path[:, i], path[:, j], colour=0), Curve(path[:1, i], path[:1, j], "start", "hollow", 0)]
        for name, x in shown.items():
            radius = RADII.get(name.lower(), 0.0) / 1e6
            curves.append(Curve(x + radius * np.cos(angle), radius * np.sin(angle), style="guide"))
            curves.append(Curve([x], [0.0], style="crosses" if name == query.point else "points", colour=2))
        names = [Label(x, 0.0, name) for name, x in shown.items()]
        panels.append(Panel(title=title, x_label=labels[i], y_label=labels[j], curves=curves, labels=names, equal=True))
    return [*panels, generic.multiplier_panel(orbits)]


def motion(case: OrbitCase, damped: bool) -> Motion:
    mu, orbits = case.parameters.mass_ratio, case.assessment.detail.orbits
    arc = structs.replace(orbits.arc, values=barycentric(orbits.arc.values, mu))
    parameters = {equations.MASS_RATIO.name: mu, equations.BETA.name: 0 * mu}
    run = simulation.motion(
        Instance(equations.system(equations.barycentric()), parameters, arc.start), arc, orbits.scales
    )
    return structs.replace(run, invariants=lambda states: {"jacobi": run.invariants(states)["energy"]})


def derive(derivation: "Derivation", case: OrbitCase) -> None:
    query = case.parameters
    derivation.assumptions = [
        "Two primaries circle each other at unit distance and rate, and the particle does not disturb them.",
        "The frame turns with them, and its origin is their barycentre. There is no drag and no radiation.",
    ]
    derivation.given("mu", query.mass_ratio, "", "the share of the mass in m2")
    if case.assessment.detail.orbits.exists:
        derivation.given("C", case.readings[JACOBI], "", "Jacobi's constant, x² + y² + 2(1 - μ)/r1 + 2μ/r2 - v²")
    state = ", ".join(figure(value, 10) for value in np.ravel(case.readings[generic.INITIAL_STATE]))
    generic.derive(derivation, case.assessment, f"[x, y, z, vx, vy, vz] = [{state}]")
