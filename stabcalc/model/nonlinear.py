"""The quantities of the nonlinear motion, which any model with a System has. They are computed only on request."""

from collections.abc import Collection
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from msgspec import structs

from stabcalc.model import outcomes as codes
from stabcalc.model.analysis import Analysis
from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import take

if TYPE_CHECKING:
    from stabcalc.dynamics.instance import Instance
    from stabcalc.dynamics.normal_form import NormalForm

_Analysis = Analysis[object, object]
FREQUENCY_RATIO = Quantity("frequency_ratio", "Ratio of the two frequencies")
C20, C11, C02 = (Quantity(name, f"Normal form coefficient {name}") for name in ("c20", "c11", "c02"))
ARNOLD_DETERMINANT = Quantity("arnold_determinant", "Arnold's determinant")
MARKEEV_RATIO = Quantity("markeev_ratio", "Markeev's ratio")
LYAPUNOV_COEFFICIENT = Quantity("lyapunov_coefficient", "First Lyapunov coefficient")
_OF_NORMAL_FORM = (FREQUENCY_RATIO, C20, C11, C02, ARNOLD_DETERMINANT, MARKEEV_RATIO)
QUANTITIES = (*_OF_NORMAL_FORM, LYAPUNOV_COEFFICIENT)


def steady_instance(analysis: _Analysis, parameters: object, assessment: Assessment[object]) -> "Instance | None":
    """Return the System at the steady motion of a batch, or None if the model gives none or its motion is periodic."""
    if analysis.at_steady_motion is None or assessment.period is not None or not np.ndim(assessment.margin):
        return None
    instance = analysis.at_steady_motion(parameters, assessment)
    return instance if instance and instance.system.period is None else None


def best_conditioned(analysis: _Analysis, parameters: object, assessment: Assessment[object]) -> "Instance | None":
    """Return that System in the coordinates that suit a normal form best."""
    instance, other = steady_instance(analysis, parameters, assessment), analysis.well_conditioned
    return instance and ((other and other(parameters, assessment)) or instance)


def of_normal_form(form: "NormalForm") -> Readings:
    """At the 2:1 resonance the cubic term cannot be removed, so there are no quartic coefficients unless it is zero."""
    value = form.value
    quartic = {C20: value.c20, C11: value.c11, C02: value.c02, ARNOLD_DETERMINANT: value.determinant}
    cubic = value.is_resonant(2) & form.has_cubic_term
    return {
        FREQUENCY_RATIO: value.ratio,
        **{quantity: np.where(cubic, np.nan, each) for quantity, each in quartic.items()},
        MARKEEV_RATIO: np.where(value.is_resonant(3) & form.has_quartic_term, value.markeev_ratio, np.nan),
    }


def _normal_form(analysis: _Analysis, parameters: object, assessment: Assessment[object]) -> Readings:
    from stabcalc.dynamics.normal_form import normal_form

    instance = best_conditioned(analysis, parameters, assessment)
    undecided = np.isin(assessment.verdict, (codes.LINEARLY_STABLE, codes.MARGINAL))
    return of_normal_form(normal_form(instance, undecided)) if instance else {}


def _lyapunov_coefficient(analysis: _Analysis, parameters: object, assessment: Assessment[object]) -> Readings:
    from stabcalc.dynamics import critical_cases

    if (instance := steady_instance(analysis, parameters, assessment)) is None:
        return {}
    coefficient = critical_cases.spectrum(instance).frequency
    if len(rows := np.flatnonzero(np.isfinite(coefficient))):
        coefficient[rows] = critical_cases.lyapunov_coefficient(take(instance, rows), coefficient[rows])
    return {LYAPUNOV_COEFFICIENT: coefficient}


def measuring(analysis: _Analysis, names: Collection[str]) -> _Analysis:
    """Return the analysis with the further measures that these names ask for. Its own quantities keep their names."""
    asked = set(names) - {quantity.name for measure in analysis.measures for quantity in measure.quantities}
    further = [
        Measure(quantities, partial(compute, analysis))
        for quantities, compute in ((_OF_NORMAL_FORM, _normal_form), ((LYAPUNOV_COEFFICIENT,), _lyapunov_coefficient))
        if any(each.name in asked for each in quantities)
    ]
    return structs.replace(analysis, measures=(*further, *analysis.measures)) if further else analysis
