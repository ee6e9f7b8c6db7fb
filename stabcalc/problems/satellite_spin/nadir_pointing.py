"""The nadir-pointing model, which joins its regimes: the circle in `nadir`, and the ellipse."""

import numpy as np
from msgspec import structs

from stabcalc.model.regimes import by_regime
from stabcalc.problems.satellite_spin.ellipse import quantities as on_ellipse
from stabcalc.problems.satellite_spin.nadir.model import CIRCLE
from stabcalc.problems.satellite_spin.nadir.parameters import Regime

ANALYSIS = by_regime(
    structs.replace(
        CIRCLE,
        measures=(*CIRCLE.measures, *on_ellipse.MEASURES),
        regime=lambda satellite: satellite.regimes,
        # A study passes NaN for the eccentricity when it varies it, and that counts as an ellipse.
        costly=lambda satellite: bool(np.any(satellite.regimes != Regime.CIRCLE)),
    ),
    {Regime.ELLIPSE: "stabcalc.problems.satellite_spin.ellipse.model:ELLIPSE"},
)
