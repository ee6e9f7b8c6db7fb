"""How the answer for a periodic motion is tied to that for the steady motion from which it departs."""

import numpy as np

from stabcalc.model.assessment import Assessment, D_co, capped
from stabcalc.model.criteria import Rule
from stabcalc.numerics.arrays import Array, Numbers

_SLIGHT = 0.03  # an eccentricity, or a relative difference of the transverse moments

CIRCULAR_MARGIN = Rule(
    id="circular-margin",
    title="it is clear of the boundaries that it has on a circular orbit",
    source="the circular orbit",
    kind="necessary",
    measure="the margin on a circular orbit, or (e / 0.03)^2 if that is greater",
)
ROUND_MARGIN = Rule(
    id="round-margin",
    title="it is clear of the boundaries that it would have if it were axisymmetric",
    source="the axisymmetric body",
    kind="necessary",
    measure="the margin of the axisymmetric body, or (asymmetry / 0.03)^2 if that is greater",
)


def held_to_steady(periodic: Assessment[D_co], rule: Rule, steady_margin: Numbers, size: Numbers) -> Assessment[D_co]:
    """Cap a Floquet margin by the margin of the steady motion, so that a slight forcing never raises it.

    The forcing moves the steady motion's boundaries by a multiple of the square of its `size`, and only the Floquet
    margin can say where they then lie. So the cap is never below that square, on a scale that lifts it altogether
    once the forcing is no longer slight.
    """
    return capped(periodic, rule, np.where(size > 0, np.maximum(steady_margin, (size / _SLIGHT) ** 2), np.inf))


def unaliased(exponents: Array, rate: float, references: Array) -> list[float]:
    """The frequency of each Floquet exponent of one design, given the modes' frequencies without the forcing.

    An exponent fixes its frequency only to within a sign and a multiple of the forcing `rate`. The exponents come in
    pairs, and each pair takes the alias nearest to a reference of its own.
    """
    reduced, wanted = np.abs(exponents.imag[::2])[:, None, None], references[None, :, None]
    signed = reduced * [1, -1]
    aliases = np.abs(signed + rate * np.round((wanted - signed) / rate))
    nearest = np.take_along_axis(aliases, np.nan_to_num(np.abs(aliases - wanted)).argmin(axis=-1)[..., None], -1)
    misses, chosen = np.nan_to_num(np.abs(nearest - wanted)[..., 0], nan=np.finfo(float).max), np.empty(len(reduced))
    for _ in range(len(reduced)):
        mode, reference = np.unravel_index(misses.argmin(), misses.shape)
        chosen[mode], misses[mode], misses[:, reference] = nearest[mode, reference, 0], np.inf, np.inf
    return list(np.repeat(chosen, 2).tolist())
