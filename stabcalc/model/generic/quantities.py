"""The quantities that every System has."""

from functools import partial

import numpy as np
from msgspec import structs

from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.stability import Stability
from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, P, Quantity, Readings
from stabcalc.numerics.arrays import ratio

EQUILIBRIUM = Quantity("equilibrium", "Equilibrium", shape="vector")
FREQUENCIES = Quantity("frequencies", "Frequencies of the modes, slowest first", "rad/s", "list")
DAMPING_RATIOS = Quantity("damping_ratios", "Damping ratios of those modes", shape="list")
FLOQUET_MODULI = Quantity("floquet_moduli", "Moduli of the Floquet multipliers", shape="list")


def _equilibrium(instance: Instance, assessment: Assessment[Stability]) -> Readings:
    state, mechanics = assessment.detail.state, instance.system.mechanics
    return {EQUILIBRIUM: state[..., : len(mechanics.positions)] if mechanics else state}


def _modes(frequencies: Quantity, parameters: object, assessment: Assessment[Stability]) -> Readings:
    result = assessment.detail
    roots = result.roots
    if result.motion is not None:
        return {FLOQUET_MODULI: -np.sort(-np.exp(roots.real * result.motion.period[..., None]))}
    roots = np.where(roots.imag > result.modes.radius, roots, complex(np.nan, np.nan))
    roots = np.take_along_axis(roots, np.argsort(roots.imag), axis=-1)[..., : roots.shape[-1] // 2]
    return {frequencies: roots.imag, DAMPING_RATIOS: -ratio(roots.real, np.abs(roots))}


def of_modes(in_seconds: bool) -> Measure[P, Stability]:
    """Return the measure of the modes. The frequencies have a unit only if the model's time is in seconds."""
    frequencies = FREQUENCIES if in_seconds else structs.replace(FREQUENCIES, unit="")
    return Measure((frequencies, DAMPING_RATIOS, FLOQUET_MODULI), partial(_modes, frequencies))


MEASURES: tuple[Measure[Instance, Stability], ...] = (Measure((EQUILIBRIUM,), _equilibrium), of_modes(True))
