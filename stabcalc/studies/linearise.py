"""The `linearise` study: the state matrix of a steady motion, for use in other programs."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.engine import steady
from stabcalc.engine.evaluate import Solved
from stabcalc.errors import InputError, SolverError
from stabcalc.model import outcomes as codes
from stabcalc.model.state_space import StateSpace
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.tolerances import DOUBLE_ROOT_TOLERANCE, ROUNDING, TRUNCATION_TOLERANCE
from stabcalc.phrases import count
from stabcalc.result import SCHEMA, Verdict

Rows = list[list[float]]


class Linearised(Struct, frozen=True, kw_only=True):
    """x′ = A x + B u and y = C x + D u, in departures from the steady motion. Only a plant has B, C and D."""

    schema: int = SCHEMA
    verdict: Verdict
    states: list[str]
    A: Rows
    B: Rows | None = None
    C: Rows | None = None
    D: Rows | None = None
    inputs: list[str] = []
    outputs: list[str] = []
    time_unit: float | None  # seconds in the matrices' unit of time, where that is known
    notes: list[str]


def _periodic(solved: Solved) -> InputError:
    hint = "A query gives its Floquet exponents."
    return InputError("the motion is periodic, so it has no constant state matrix", file=solved.design.file, hint=hint)


def _from_system(solved: Solved) -> StateSpace | None:
    """Differentiate the model's own System exactly, if it has one."""
    motion = steady.assessed_at(solved.design, {}) if solved.design.analysis.at_steady_motion else None
    if motion is None or (instance := motion.instance) is None:
        return None
    from stabcalc.dynamics import equilibria
    from stabcalc.numerics.newton import Root

    system = instance.system
    if system.period is not None:
        raise _periodic(solved)
    names = [state.name.replace("'", "_rate") for state in system.states]
    if system.mechanics and (linear := equilibria.matrices(instance, Root(instance.near, 0 * instance.near))):
        matrix = linear.state_matrix.value[0]
        notes = ["The cyclic coordinates are eliminated, and their momenta are held fixed."]
        return StateSpace(A=matrix, states=names[: len(matrix)], notes=notes if system.mechanics.cyclic else [])
    return StateSpace(A=instance.at(system.states, instance.near, system.jacobian)[0][0], states=names)


def _by_differences(solved: Solved) -> StateSpace:
    """Difference the equations that `simulate` integrates. An entry within its own error is zero."""
    from stabcalc.studies import differences

    motion = solved.motion()
    if motion.period:
        raise _periodic(solved)
    drift = np.abs(np.asarray(motion.rates(0.0, motion.steady.tolist())) / motion.scale)
    estimates = differences.jacobians(motion)
    matrix, error = estimates.mean(axis=0), np.ptp(estimates, axis=0)
    matrix = np.where(np.abs(matrix) <= error + ROUNDING * np.abs(matrix).max(axis=0), 0.0, matrix)
    # A variable that drifts, such as an angle of spin, leaves the matrix constant only if no rate depends on it.
    if (
        np.abs(matrix[:, drift > TRUNCATION_TOLERANCE * motion.fastest]).max(initial=0.0)
        > DOUBLE_ROOT_TOLERANCE * motion.fastest
    ):
        raise _periodic(solved)
    accuracy = max(error.max() / (np.abs(matrix).max() or 1.0), ROUNDING)
    notes = [f"The matrix is found by differences, and is good to about {accuracy:.0e} of its largest scaled entry."]
    matrix = matrix * motion.scale[:, None] / motion.scale
    return StateSpace(A=matrix, states=motion.columns, notes=[*notes, *filter(None, [motion.omitted])])


def _spectrum_notes(solved: Solved, matrix: Array) -> list[str]:
    """Say how the matrix's eigenvalues differ from those that a query reports."""
    roots, reported = np.linalg.eigvals(matrix), np.array([complex(each) for each in solved.result.eigenvalues])
    if not len(reported) or not len(roots):
        return []
    distance = np.abs(reported[:, None] - roots).min(axis=-1)
    if missing := int((distance > 1e-2 * np.abs(reported) + 1e-4 * np.abs(reported).max()).sum()):
        return [f"The matrix is of a simpler model than the verdict's, and lacks {missing} of a query's eigenvalues."]
    if (extra := len(roots) - len(reported)) > 0:
        return [f"The matrix has {count(extra, 'eigenvalue')} that a query omits: of integrals, or of high modes."]
    return []


@np.errstate(all="ignore")
def linearise(solved: Solved) -> StateSpace:
    """Take the matrices from the model, or else from its System, or else from differences of its nonlinear motion."""
    design, assessment = solved.design, solved.case.assessment
    if solved.result.verdict is Verdict.NO_EQUILIBRIUM:
        raise InputError("has no steady motion, so there is nothing to linearise", file=design.file)
    own = design.analysis.state_space(solved.case) if design.analysis.state_space else None
    model = own or _from_system(solved) or _by_differences(solved)
    if not np.isfinite(model.A).all():
        raise SolverError("the equations have no derivative at the steady motion", file=design.file)
    if model.B is not None or not codes.has_margin(assessment.verdict):
        return model
    return structs.replace(model, notes=[*model.notes, *_spectrum_notes(solved, model.A)])


def matrices(model: StateSpace) -> dict[str, Array]:
    """Return the matrices that the model has, by name."""
    named = {"A": model.A, "B": model.B, "C": model.C, "D": model.D}
    return {name: np.asarray(matrix, dtype=float) + 0.0 for name, matrix in named.items() if matrix is not None}


def as_answer(solved: Solved, model: StateSpace) -> Linearised:
    return Linearised(
        verdict=solved.result.verdict,
        states=list(model.states),
        **{name: matrix.tolist() for name, matrix in matrices(model).items()},
        inputs=list(model.inputs),
        outputs=list(model.outputs),
        time_unit=solved.result.time_unit,
        notes=list(model.notes),
    )
