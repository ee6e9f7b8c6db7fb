"""The quantities of any periodic rotation."""

from typing import TYPE_CHECKING

import numpy as np

from stabcalc.model.quantities import Quantity, Readings
from stabcalc.numerics.arrays import Array

if TYPE_CHECKING:
    from stabcalc.problems.satellite_spin.periodic.locked import Locked

LIBRATION_AMPLITUDE = Quantity("libration_amplitude", "Libration from uniform rotation", "rad")
FLOQUET_MODULI = Quantity("floquet_moduli", "Sizes of the multipliers", "", "vector")
FLOQUET_ANGLES = Quantity("floquet_angles", "Angles of the multipliers", "rad", "vector")
OF_MULTIPLIERS = (FLOQUET_MODULI, FLOQUET_ANGLES)

TILT_ORDER = [2, 0, 3, 1]  # of the two tilts' exponents: the greater angle, the lesser, and their reciprocals


def of_multipliers(exponents: Array) -> Readings:
    angles = np.where(np.isnan(exponents), np.nan, np.angle(np.exp(1j * exponents.imag)))
    return {FLOQUET_MODULI: np.exp(exponents.real), FLOQUET_ANGLES: angles}


def of_locked(motion: "Locked") -> Readings:
    exponents = np.concatenate([motion.pitch.exponents, motion.tilts.exponents[..., TILT_ORDER]], axis=-1)
    return of_multipliers(exponents)
