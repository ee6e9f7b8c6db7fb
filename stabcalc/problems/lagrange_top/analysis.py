"""Whether the top sleeps: Beletskii (5.2) to (5.4)."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.spectra import margin_scale
from stabcalc.inputs.values import Function
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.case import Case
from stabcalc.model.criteria import Inequality, Rule, exceeds
from stabcalc.model.outcomes import decide
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.common import sleeping
from stabcalc.problems.common.formula_terms import UNSEEN, terms_of
from stabcalc.problems.common.sleeping import Sleeper
from stabcalc.problems.lagrange_top.parameters import Top
from stabcalc.problems.lagrange_top.potentials import FormulaPotential, Potential

_EQUATIONS = {"uniform": "5.3", "newtonian": "5.4", "exact": "5.2", "formula": "5.2"}
SLEEPING_SPIN = {
    field: structs.replace(sleeping.SLEEPING_SPIN, source=f"Beletskii ({number})")
    for field, number in _EQUATIONS.items()
}
DAMPING = Rule(
    id="damping",
    title="the field's restoring torque exceeds the centrifugal one",
    source="energy minimum",
    kind="sufficient",
    unit="N m",
    scope="damping",
)


class Upright(Struct, frozen=True):
    sleeper: Sleeper
    potential: Potential

    @property
    def field_size(self) -> Array:
        """The field's torque per radian somewhere between upright and level, where it is greatest."""
        return _steepest(self.potential, self.sleeper.spin, 0.0)


TopCase = Case[Top, Upright]


def _steepest(potential: Potential, like: Array, lowest: float) -> Array:
    """The largest |Π′| at five points from u = `lowest` to 1."""
    derivatives = np.abs(potential(np.zeros_like(like)[..., None] + np.linspace(lowest, 1, 5))[1])
    return np.asarray(np.where(np.isfinite(derivatives), derivatives, 0).max(axis=-1))


def _formula_scale(function: Function, derivative: Array) -> Array:
    """A field that is steep far from the vertical does not make the derivative there count as zero."""
    potential = FormulaPotential(function)
    terms = terms_of(lambda nudged: FormulaPotential(nudged)(np.ones_like(derivative))[1], function)
    return margin_scale(
        derivative, _steepest(potential, derivative, 0.0), terms + UNSEEN * _steepest(potential, derivative, 0.9)
    )


def _torque_scale(top: Top, derivative: Array) -> Array:
    """A torque of the field's own size, which does not vanish along with U′(1)."""
    if top.formula is not None:
        return _formula_scale(top.formula, derivative)
    if top.field == "uniform":
        return np.asarray(top.gravity * np.sqrt(top.mass * top.transverse))
    gravity_gradient = 3 * np.maximum(top.transverse, top.axial) / top.distance
    return np.asarray(top.gravity * (top.mass * np.abs(top.height) + gravity_gradient))


def _least_energy(top: Sleeper) -> Inequality:
    """(C − A) r₀² + U′(1) > 0. With no centrifugal torque it is marginal wherever U′(1) is."""
    centrifugal = (top.transverse - top.axial) * top.spin**2
    field_alone = (top.spin == 0) | ((centrifugal == 0) & (np.abs(top.hangs.margin) <= MARGIN_TOLERANCE))
    larger = np.maximum(np.abs(centrifugal), np.abs(top.field_slope))
    return exceeds(top.field_slope, centrifugal, np.where(field_alone, top.torque_scale, larger))


def assess(top: Top) -> Assessment[Upright]:
    potential = top.potential()
    derivative = -potential(np.ones_like(top.spin))[1]
    sleeper = Sleeper(top.transverse, top.axial, top.spin, derivative, _torque_scale(top, derivative))
    margin, damping = sleeper.margin, _least_energy(sleeper)
    kinked = Unsolved(
        ~np.isfinite(derivative) & (top.field == "formula"),
        "has no finite derivative at u = 1, the vertical",
        "potential",
        "Write it as a smooth function of u, the cosine of the tilt.",
    )
    return Assessment(
        verdict=decide(margin),
        margin=margin,
        damping_margin=damping.margin,
        eigenvalues=sleeper.eigenvalues,
        error_bound=sleeper.error_bound,
        criteria=(*sleeper.criteria(SLEEPING_SPIN[top.field]), DAMPING.on(damping)),
        unsolved=(kinked,),
        detail=Upright(sleeper, potential),
    )
