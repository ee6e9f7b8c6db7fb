"""The modes that might resonate, and the symmetries that forbid some of their resonances."""

import numpy as np

from stabcalc.dynamics.motion import uneven
from stabcalc.dynamics.resonances import Oscillations
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import TIE
from stabcalc.problems.libration_drag.analysis import Libration
from stabcalc.problems.libration_drag.formula_system import FormulaSystem
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.place import transposed
from stabcalc.problems.libration_drag.three_body import ThreeBody
from stabcalc.problems.libration_drag.vacuum import Vacuum

_PROBE = 0.1  # how far from the point a symmetry is tried, over the size of the system


def _is_symmetry(system: FormulaSystem, still: Vacuum, signs: Array) -> bool:
    """Whether the force and the mass matrix are the same with these coordinates reversed about the point."""
    away = _PROBE * still.reach * uneven(len(signs))
    here, there = system.at(still.q + away), system.at(still.q + signs * away)
    mass, mirrored = (
        transposed(here.tangent) @ here.tangent,
        transposed(there.tangent * signs) @ (there.tangent * signs),
    )
    same_force = np.abs(here.gradient - signs * there.gradient) <= TIE * np.abs(here.hessian) @ np.abs(away)
    return bool(same_force.all() and np.allclose(mass, mirrored, rtol=TIE, atol=TIE))


def oscillations(case: Case[Particle, Libration]) -> Oscillations | None:
    """The Coriolis force is the same after a reflection in z, a half turn in the plane, or both."""
    system, still = case.parameters.system, case.found.detail.still
    if isinstance(system, ThreeBody) and system.eccentricity:
        return None
    rising = still.modes.roots.imag > 0
    frequencies = (still.modes.roots.imag * np.sign(still.modes.energy))[rising]
    vertical = still.modes.along_last[rising]
    if isinstance(system, ThreeBody):
        flips = [vertical]
    else:
        candidates = (([1, 1, -1], vertical), ([-1, -1, 1], ~vertical), ([-1, -1, -1], vertical | ~vertical))
        flips = [modes for signs, modes in candidates if _is_symmetry(system, still, np.array(signs[: len(still.q)]))]
    return Oscillations(frequencies, tuple(tuple(np.flatnonzero(modes).tolist()) for modes in flips))
