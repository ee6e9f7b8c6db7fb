"""The modes that might resonate, and the symmetries that forbid some of their resonances."""

import numpy as np

from stabcalc.dynamics.motion import uneven
from stabcalc.dynamics.resonances import Oscillations
from stabcalc.model.case import Case
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.libration_drag.analysis import Libration
from stabcalc.problems.libration_drag.drag_free import DragFreeEquilibrium
from stabcalc.problems.libration_drag.linear import place_at
from stabcalc.problems.libration_drag.parameters import Particle

_PROBE = 0.1  # how far from the point a symmetry is tried, over the size of the system


def _is_symmetry(particle: Particle, drag_free: DragFreeEquilibrium, signs: Array) -> bool:
    """Whether the force and the mass matrix are the same with these coordinates reversed about the point."""
    away = _PROBE * drag_free.length_scale * uneven(len(signs))
    here, there = place_at(particle, drag_free.q + away), place_at(particle, drag_free.q + signs * away)
    mass, mirrored = (tangent.mT @ tangent for tangent in (here.tangent, there.tangent * signs))
    tolerance = MARGIN_TOLERANCE * np.abs(here.hessian) @ np.abs(away)
    same_force = np.abs(here.gradient - signs * there.gradient) <= tolerance
    return bool(same_force.all() and np.allclose(mass, mirrored, rtol=MARGIN_TOLERANCE, atol=MARGIN_TOLERANCE))


def oscillations(case: Case[Particle, Libration]) -> Oscillations | None:
    """List the modes and their symmetries. The Coriolis force allows a reflection in z, a half turn, or both."""
    particle, drag_free = case.parameters, case.assessment.detail.drag_free
    if particle.eccentricity:
        return None
    rising = drag_free.modes.roots.imag > 0
    frequencies = (drag_free.modes.roots.imag * np.sign(drag_free.modes.energy))[rising]
    vertical, free = drag_free.modes.along_last[rising], len(drag_free.q)
    if particle.primaries:
        flips = [vertical]
    else:
        candidates = (([1, 1, -1], vertical), ([-1, -1, 1], ~vertical), ([-1, -1, -1], vertical | ~vertical))
        flips = [modes for signs, modes in candidates if _is_symmetry(particle, drag_free, np.array(signs[:free]))]
    return Oscillations(frequencies, tuple(tuple(np.flatnonzero(modes).tolist()) for modes in flips))
