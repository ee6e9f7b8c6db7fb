"""The derivation that `explain` shows for any System: its equations, linearised and solved. It loads sympy."""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp

from stabcalc.dynamics.equilibria import Matrices
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME, Lagrangian, rate_of
from stabcalc.dynamics.stability import Stability
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import along, derivative
from stabcalc.expr.graph import ONE, ZERO, Node, as_node, other_symbols
from stabcalc.model.derivation import EQUATIONS, LINEARISED, Derivation, Equation, Expr, Item, Matrix
from stabcalc.model.generic import polynomial
from stabcalc.model.generic.summary import SystemCase
from stabcalc.model.generic.symbolic import Translator, are_short, exact, simplified
from stabcalc.numerics.arrays import Array
from stabcalc.phrases import figure
from stabcalc.result import Verdict

_REASONING = {
    Verdict.ASYMPTOTICALLY_STABLE: "Every mode decays, so by Lyapunov's first approximation the full motion does too.",
    Verdict.STABLE: "A definite function that cannot increase is a Lyapunov function for the full motion.",
    Verdict.LINEARLY_STABLE: "The linear motion is bounded, but no definite integral extends that to the full motion.",
    Verdict.MARGINAL: "This is a critical case, in which the nonlinear terms decide.",
    Verdict.UNSTABLE: "A mode grows, so by Lyapunov's first approximation the full motion is unstable.",
    Verdict.NO_EQUILIBRIUM: "There is no steady motion to be stable or unstable.",
}
# The symbol and the meaning of each of the `Matrices`.
_MATRICES = {
    "mass": ("M", "the mass matrix"),
    "damping": ("D", "the damping matrix"),
    "gyroscopic": ("G", "the gyroscopic matrix"),
    "stiffness": ("K", "the stiffness matrix"),
    "positional": ("N", "the stiffness of the non-conservative forces"),
}
_LONGEST_EQUATION = 500  # operations
_MOST_STATES_IN_SYMBOLS = 12


def _lagrange(mechanics: Lagrangian) -> list[tuple[Node, Node, Node]]:
    """Return each coordinate with the two sides of its equation: d/dt ∂L/∂q′ − ∂L/∂q + ∂R/∂q′, and Q."""
    motion = {x: rate_of(x) for x in (*mechanics.positions, *mechanics.velocities)} | {TIME: ONE}
    pairs = zip((*mechanics.positions, *mechanics.cyclic), along(mechanics.momenta, motion), strict=True)
    return [
        (
            q,
            inertial - derivative(mechanics.lagrangian, q) + derivative(mechanics.dissipation, rate_of(q)),
            as_node(mechanics.forces.get(q, ZERO)),
        )
        for q, inertial in pairs
    ]


def _collected(formula: Expr, rates: Sequence[Expr]) -> Expr:
    """Write a formula as a sum over products of the rates, each with its coefficient simplified."""
    whole, terms = simplified(formula, factor=False), dict[Expr, Expr]()
    for term in sp.Add.make_args(whole):
        coefficient, product = term.as_independent(*rates, as_Add=False)
        terms[product] = terms.get(product, 0) + coefficient
    # sympy prints a symbol that does not commute after its coefficient, which is where a reader expects a rate.
    last = {each: sp.Symbol(each.name, commutative=False) for each in rates} if whole.is_polynomial(*rates) else {}
    return sp.Add(*(simplified(coefficient) * product.xreplace(last) for product, coefficient in terms.items()))


def _equations(system: System, translate: Translator) -> list[Item]:
    items: list[Item] = []
    if mechanics := system.mechanics:
        items.append("These are Lagrange's equations, one for each coordinate. A prime is a derivative by the time.")
        rates = [translate.symbols[x.name] for v in mechanics.velocities for x in (v, rate_of(v))]
        sides = _lagrange(mechanics)
    else:
        pairs = zip(system.states, system.rates, strict=True)
        sides = [(x, rate_of(x), rate) for x, rate in pairs if rate is not rate_of(x)]
        names = [x.name for x in system.states]
        sides.sort(key=lambda side: names.index(stem) if (stem := side[0].name.rstrip("'")) in names else len(names))
    unprinted = []
    for variable, left, right in sides:
        if (formulas := translate([left, right])) and mechanics:
            formulas[0] = _collected(formulas[0], rates)
        if formulas and are_short(formulas, _LONGEST_EQUATION):
            items.append(Equation(*formulas))
        else:
            unprinted.append(variable.name.rstrip("'"))
    if unprinted:
        items.append(f"The equations for {', '.join(unprinted)} are too long to print.")
    return items


def _steady_values(derivation: Derivation, states: Sequence[Node], values: Array) -> dict[Node, Expr]:
    """Return each state at the equilibrium: a simple number such as 0 or π, or else a symbol among the values."""
    at = {x: exact(value) for x, value in zip(states, values.tolist(), strict=False)}
    for x, value in at.items():
        if value.is_Float or (value.is_Rational and value != 0):
            name = x.name.replace("'", "_dot")
            at[x] = derivation.given(f"{name}_0", float(value), "", f"{x.name} in the steady motion")
    return at


def second_order(
    derivation: Derivation, linear: Matrices, names: str, formulas: Mapping[str, list[list[Expr]] | None]
) -> None:
    """Add the five matrices of a mechanical system whose coordinates have these `names`."""
    with derivation.section(LINEARISED) as items:
        items.append(f"A small departure q of ({names}) obeys M q'' + (D + G) q' + (K + N) q = 0.")
        for field, (symbol, meaning) in _MATRICES.items():
            matrix = getattr(linear, field)
            values = np.where(np.abs(matrix.value) > matrix.error, matrix.value, 0.0)
            items.append(Matrix(symbol, meaning, values, formulas.get(symbol)))


def conclude(
    derivation: Derivation, result: Stability, verdict: Verdict, formulas: Mapping[str, list[list[Expr]] | None]
) -> None:
    """Add the characteristic polynomial, in symbols if all the matrices are, and the step to the verdict."""
    roots = result.roots
    short = {name: rows for name, rows in formulas.items() if rows is not None}
    usable = len(short) == len(formulas) and len(roots) <= polynomial.MOST_IN_SYMBOLS
    polynomial.derive(derivation, roots[~np.isnan(result.decay)], short if usable else None)
    derivation.reasoning = _REASONING[verdict]
    if removed := int(np.isnan(result.decay).sum()):
        derivation.spectrum = f"The integrals account for {removed} of the roots, which are zero and are left out."


def _steady(derivation: Derivation, case: SystemCase, translate: Translator) -> None:
    system, result = case.parameters.system, case.assessment.detail
    small = len(system.states) <= _MOST_STATES_IN_SYMBOLS
    if (mechanics := system.mechanics) and result.matrices:
        at = _steady_values(derivation, mechanics.positions, result.state) if small else {}
        formulas = {
            symbol: translate.matrix(getattr(mechanics.small_motions, field), at) if small else None
            for field, (symbol, _) in _MATRICES.items()
        }
        second_order(derivation, result.matrices, ", ".join(q.name for q in mechanics.positions), formulas)
    else:
        at = _steady_values(derivation, system.states, result.state) if small else {}
        formulas = {"A": translate.matrix(system.jacobian, at) if small else None}
        with derivation.section(LINEARISED) as items:
            items.append(f"A small departure z of ({', '.join(x.name for x in system.states)}) obeys z' = A z.")
            items.append(Matrix("A", "the Jacobian at the equilibrium", result.matrix, formulas["A"]))
    conclude(derivation, result, case.assessment.outcome, formulas)


def _periodic(derivation: Derivation, case: SystemCase, translate: Translator, at_rest: bool) -> None:
    system, result = case.parameters.system, case.assessment.detail
    at = _steady_values(derivation, system.states, result.state) if at_rest else {}
    formulas = translate.matrix(system.jacobian, at) if len(system.states) <= _MOST_STATES_IN_SYMBOLS else None
    with derivation.section(LINEARISED) as items:
        items.append(f"A small departure z of ({', '.join(x.name for x in system.states)}) obeys z' = A(t) z.")
        if formulas:
            items.append(Matrix("A", "the Jacobian along the motion", None, formulas))
        items.append(Matrix("Phi", "the monodromy matrix, which carries z through one period", result.matrix))
    derivation.spectrum = (
        "The Floquet multipliers are the eigenvalues of the monodromy matrix. Each eigenvalue below is the logarithm "
        "of one of them, divided by the period."
    )
    derivation.reasoning = _REASONING[case.assessment.outcome]


def _translator(derivation: Derivation, instance: Instance) -> Translator:
    """Return a translator that lists the parameters of the equations, and not those of a first guess."""
    system, mechanics = instance.system, instance.system.mechanics
    variables = (TIME, *system.states, *map(rate_of, system.states))
    stated = (
        [mechanics.lagrangian, *mechanics.applied, *map(as_node, mechanics.cyclic.values())]
        if mechanics
        else system.rates
    )
    used = other_symbols(stated, variables)
    return Translator(derivation, variables, {each.name: instance.parameters[each.name] for each in used})


def state_equations(derivation: Derivation, instance: Instance) -> Translator:
    """Give the assumptions and the equations of motion, and return the translator that wrote them."""
    system, translate = instance.system, _translator(derivation, instance)
    derivation.assumptions.append("The equations of motion are differentiated exactly, and the disturbance is small.")
    if system.constraints:
        kept = "the momenta of the cyclic coordinates" if system.mechanics else "the values of the integrals"
        derivation.assumptions.append(f"A disturbance keeps {kept}.")
    with derivation.section(EQUATIONS) as items:
        items += _equations(system, translate)
    return translate


def derive(derivation: Derivation, case: SystemCase) -> None:
    system, result = case.parameters.system, case.assessment.detail
    translate = state_equations(derivation, case.parameters)
    if case.assessment.outcome is Verdict.NO_EQUILIBRIUM:
        derivation.steady_motion, derivation.reasoning = "None was found.", _REASONING[Verdict.NO_EQUILIBRIUM]
        return
    pairs = zip(system.states, result.state, strict=True)
    shown = [(x, value) for x, value in pairs if value or not x.name.endswith("'")]
    state = ", ".join(f"{x.name} = {figure(value, 7)}" for x, value in shown)
    if result.motion is None:
        derivation.steady_motion = f"The equilibrium is {state}."
        _steady(derivation, case, translate)
        return
    kind = "is a state of rest" if result.motion.at_rest else "repeats with the equations"
    derivation.steady_motion = (
        f"The period is {figure(result.motion.period, 7)}, and the motion {kind}. At t = 0, {state}."
    )
    _periodic(derivation, case, translate, bool(result.motion.at_rest))
