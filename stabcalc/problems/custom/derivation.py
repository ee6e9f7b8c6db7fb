"""The derivation that `explain` shows for constant matrices. It loads sympy."""

from stabcalc.model.derivation import EQUATIONS, Derivation, Matrix
from stabcalc.model.generic.derivation import conclude
from stabcalc.model.generic.symbolic import Translator
from stabcalc.problems.custom.coefficients import ConstantMatrices, LinearCase, evaluated

_NAMES = {
    "mass": ("M", "the mass matrix"),
    "damping": ("C", "the damping matrix, whose skew part is gyroscopic"),
    "stiffness": ("K", "the stiffness matrix, whose skew part is circulatory"),
    "state": ("A", "the state matrix"),
}
_MOST_ROWS_IN_SYMBOLS = 6


def derive(stated: ConstantMatrices, derivation: Derivation, case: LinearCase) -> None:
    translate, values = Translator(derivation, (), case.parameters.parameters), evaluated(stated, case.parameters)
    derivation.assumptions.append("The equations are linear, with constant coefficients.")
    derivation.steady_motion = "The equilibrium is the origin."
    formulas = {}
    with derivation.section(EQUATIONS) as items:
        items.append(
            "The equations are x' = A x." if "state" in values else "The equations are M q'' + C q' + K q = 0."
        )
        for key in (key for key in _NAMES if key in values):
            (symbol, meaning), matrix = _NAMES[key], stated.matrices.get(key)
            if matrix:
                formulas[symbol] = translate.matrix(matrix.as_graph()) if matrix.size <= _MOST_ROWS_IN_SYMBOLS else None
            items.append(Matrix(symbol, meaning, values[key].value, formulas.get(symbol)))
    conclude(derivation, case.assessment.detail, case.assessment.outcome, formulas)
