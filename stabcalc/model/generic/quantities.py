"""The quantities that every System has."""

import numpy as np

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.stability import Stability
from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import ratio

EQUILIBRIUM = Quantity("equilibrium", "Equilibrium", shape="vector")
FREQUENCIES = Quantity("frequencies", "Frequencies of the modes, slowest first", "rad/s", "list")
DAMPING_RATIOS = Quantity("damping_ratios", "Damping ratios of those modes", shape="list")
FLOQUET_MODULI = Quantity("floquet_moduli", "Moduli of the Floquet multipliers", shape="list")


def _readings(instance: Instance, assessment: Assessment[Stability]) -> Readings:
    result, mechanics = assessment.detail, instance.system.mechanics
    state = result.state[..., : len(mechanics.positions)] if mechanics else result.state
    roots = np.where(result.decay == 0, 0.0, result.modes.roots.real) + 1j * result.modes.roots.imag
    if result.motion is not None:
        return {EQUILIBRIUM: state, FLOQUET_MODULI: -np.sort(-np.exp(roots.real * result.motion.period[..., None]))}
    roots = np.where(roots.imag > result.modes.radius, roots, complex(np.nan, np.nan))
    roots = np.take_along_axis(roots, np.argsort(roots.imag), axis=-1)[..., : roots.shape[-1] // 2]
    return {EQUILIBRIUM: state, FREQUENCIES: roots.imag, DAMPING_RATIOS: -ratio(roots.real, np.abs(roots))}


MEASURES = (Measure((EQUILIBRIUM, FREQUENCIES, DAMPING_RATIOS, FLOQUET_MODULI), _readings),)
