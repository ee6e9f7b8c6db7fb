"""The sentences that all periodic rotations share."""

import numpy as np

from stabcalc.dynamics.floquet import Floquet


def undecided(motion: str) -> str:
    return f"Two {motion} multipliers meet on the unit circle, or too nearly to tell, so higher terms decide."


def unresolved_notes(tilts: Floquet) -> list[str]:
    if not np.isnan(tilts.exponents).any() or not (tilts.exponents.real > 0).any():
        return []
    return ["One pair of eigenvalues is left out: it is lost in the rounding of the pair that grows."]
