"""What a spacecraft reports besides its verdict."""

import numpy as np

from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment
from stabcalc.model.quantities import Measure, Quantity, Readings
from stabcalc.numerics.arrays import Array, Numbers, diagonal, norm, stack
from stabcalc.numerics.tolerances import REPORTED_PRECISION, ROUNDING
from stabcalc.problems.flexible_spacecraft import AXES, energy, nutation, steady
from stabcalc.problems.flexible_spacecraft.analysis import Detail, Solution, expansion_error
from stabcalc.problems.flexible_spacecraft.assembly import body
from stabcalc.problems.flexible_spacecraft.axes import in_file_order, to_file
from stabcalc.problems.flexible_spacecraft.control import analysis as control
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts.arm import Arm

INERTIA = Quantity("inertia", "Moments of the whole", "kg m^2", "vector")
MASS = Quantity("mass", "Mass of the whole", "kg")
CENTRE_OF_MASS = Quantity("centre_of_mass", "Centre of mass", "m", "vector")
SPIN_AXIS = Quantity("spin_axis", "Spin axis", "", "vector")
WOBBLE = Quantity("wobble", "Wobble of the spin axis", "rad")
VERTICAL = Quantity("vertical", "Outward vertical", "", "vector")
NORMAL = Quantity("normal", "Orbit normal", "", "vector")
LEAN = Quantity("lean", "Lean from the attitude drawn", "rad")
NUTATION_PERIOD = Quantity("nutation_period", "Nutation period", "s")
NUTATION_GROWTH_RATE = Quantity("nutation_growth_rate", "Nutation growth rate", "1/s")
NUTATION_TIME_CONSTANT = Quantity(
    "nutation_time_constant", "Nutation time constant", "s", signed_form=NUTATION_GROWTH_RATE.name
)
SETTLING_TIME = Quantity("settling_time", "Settling time", "s")
RELEASE_NUTATION = Quantity("release_nutation", "Nutation angle at release", "rad")
NUTATION_ANGLE = Quantity("nutation_angle", "Nutation angle after `release.time`", "rad")
DEFLECTIONS = Quantity("deflections", "Each part's deflection", "m", "vector")
SWINGS = Quantity("swings", "Each arm's and tank's swing", "rad", "vector")
GREATEST_DEFLECTION = Quantity("greatest_deflection", "Greatest deflection", "m")
LIQUID_MASS = Quantity("liquid_mass", "Liquid in the centred tank", "kg")
SURFACE_LEVEL = Quantity("surface_level", "Level of its surface", "m^2")
ADDED_MASS = Quantity("added_mass", "Added mass of the surface", "kg", "vector")
ADDED_INERTIA = Quantity("added_inertia", "Moment lost to the surface", "kg m^2", "vector")
BOOM_SOFTENING = Quantity("boom_softening", "Moment lost to the booms", "kg m^2", "vector")
NORM_BOUNDS = {
    model: [Quantity(f"{name}_{axis}", f"The paper's {name} of the {axis} booms", "1/s^2") for axis in AXES]
    for model, name in (("orbit", "nu"), ("spin", "kappa"))
}
EXPANSION_ERROR = Quantity("expansion_error", "Error left in the booms' expansion")


def _where(known: Array, readings: Readings) -> Readings:
    return {
        quantity: np.where(known if quantity.shape == "scalar" else known[..., None], value, np.nan)
        for quantity, value in readings.items()
    }


def _exists(assessment: Assessment[Detail]) -> Array:
    return np.asarray(assessment.verdict != codes.NO_EQUILIBRIUM)


def _whole(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    paper, solution = assessment.detail.paper, assessment.detail.solution
    if paper:
        return {INERTIA: in_file_order(craft.axes, paper.structure.moments), MASS: paper.structure.mass}
    assert solution
    at = body(solution.assembly, solution.steady.q)
    moments = in_file_order(craft.axes, diagonal(solution.linearised.inertia))
    centre = np.where(np.abs(at.centre) > ROUNDING * norm(at.offset).max(axis=-1, keepdims=True), at.centre, 0.0)
    return {
        MASS: at.mass.sum(axis=-1),
        **_where(_exists(assessment), {INERTIA: moments, CENTRE_OF_MASS: to_file(craft.axes, centre)}),
    }


def _attitude(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    solution = assessment.detail.solution
    frame = solution.steady.frame if solution else np.eye(3)
    frame = np.where(np.abs(frame) > ROUNDING, frame, 0.0)
    lean, frame = steady.lean(craft.model, frame), to_file(craft.axes, frame)
    if craft.model == "inertial":
        return {}
    if craft.model == "spin":
        return _where(_exists(assessment), {SPIN_AXIS: frame[..., 2, :], WOBBLE: lean})
    return _where(_exists(assessment), {VERTICAL: frame[..., 2, :], NORMAL: frame[..., 1, :], LEAN: lean})


def _times(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    if assessment.detail.liquid and not (craft.tank and craft.tank.time_constant is not None):
        return {}
    slowest, root = (
        np.fmax.reduce(assessment.eigenvalues.real, axis=-1, initial=np.nan),
        np.asarray(assessment.detail.nutation),
    )
    times = {SETTLING_TIME: np.where(assessment.verdict == codes.ASYMPTOTICALLY_STABLE, -1 / slowest, np.nan)}
    if craft.model == "spin":
        decays = np.where((assessment.verdict == codes.MARGINAL) & (root.real > 0), 0.0, root.real)
        times = {NUTATION_PERIOD: 2 * np.pi / root.imag, NUTATION_TIME_CONSTANT: 1 / np.abs(decays)} | times
        times[NUTATION_GROWTH_RATE] = decays
    return _where(_exists(assessment), times)


def _release(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    """The tangent of the nutation angle changes exponentially, exactly so for an energy sink in a symmetric body."""
    if not (release := craft.release):
        return {}
    paper, solution = assessment.detail.paper, assessment.detail.solution
    if solution:
        H, tensor, frame = solution.linearised.H, solution.linearised.inertia, solution.steady.frame
    else:
        assert paper
        H, tensor, frame = craft.rate * paper.structure.moments[2], np.diag(paper.structure.moments), np.eye(3)
    across, along = nutation.released(release, craft.rate, H, tensor, frame)[1:]
    rate = np.asarray(assessment.detail.nutation).real
    # Where another mode outgrows the nutation, the craft does not keep to this law.
    rate = np.where(
        np.fmax.reduce(assessment.eigenvalues.real, axis=-1, initial=0)
        > np.maximum(rate, 0) * (1 + REPORTED_PRECISION) + REPORTED_PRECISION / release.time,
        np.nan,
        rate,
    )
    later = np.arctan2(across * np.exp(np.minimum(rate * release.time, 100)), along)
    return _where(_exists(assessment), {RELEASE_NUTATION: np.arctan2(across, along), NUTATION_ANGLE: later})


def travels(solution: Solution) -> dict[str, Array]:
    """Return, by each moving part's key, the greatest displacement of any of its mass."""
    by_key: dict[str, Array] = {}
    for member in solution.assembly.members:
        if member.moving and not member.part.modal:
            q = solution.steady.q[..., member.span]
            moved = norm(member.moving.elements(q).place - member.moving.elements(0 * q).place).max(axis=-1)
            by_key[member.part.key] = np.maximum(by_key.get(member.part.key, 0.0), moved)
    return by_key


def _deflections(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    solution = assessment.detail.solution
    if assessment.detail.paper or not solution or not (moved := travels(solution)):
        return {}
    readings: dict[Quantity, Numbers] = {GREATEST_DEFLECTION: np.max(list(moved.values()), axis=0)}
    keys = dict.fromkeys(part.key.partition(".table")[0] for part in craft.listed)
    if keys:
        readings[DEFLECTIONS] = stack(*(moved.get(key, 0 * craft.rate) for key in keys))
    members = solution.assembly.members
    if arms := {
        each.part.key: norm(solution.steady.q[..., each.span]) for each in members if isinstance(each.moving, Arm)
    }:
        readings[SWINGS] = stack(*(arms.get(key, np.nan) for key in keys))
    return _where(_exists(assessment), readings)


def _liquid(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    if not (liquid := assessment.detail.liquid):
        return {}
    S, tilts = craft.field, energy.TILTS[craft.model]
    return {
        LIQUID_MASS: liquid.mass,
        SURFACE_LEVEL: liquid.level,
        ADDED_MASS: in_file_order(craft.axes, liquid.added_mass * np.abs(S)),
        ADDED_INERTIA: np.array([(S[i] - S[j]) * liquid.added_moments[axis] for axis, (_, i, j) in tilts.items()]),
    }


def _pairs(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    if not (paper := assessment.detail.paper) or not craft.pairs:
        return {}
    softening = np.array([paper.sharp.rows[name].booms for name, _, _ in energy.TILTS[craft.model].values()])
    bounds = {
        NORM_BOUNDS[craft.model][craft.axes.order[i]]: pair_modes.norm_bound * craft.rate**2
        for i, pair_modes in paper.structure.pairs.items()
    }
    return {BOOM_SOFTENING: np.where(np.isfinite(softening).all(), softening, np.nan), **bounds}


def _error(craft: Craft, assessment: Assessment[Detail]) -> Readings:
    error = control.expansion_error if craft.control else expansion_error
    return {EXPANSION_ERROR: error(craft, assessment)} if craft.booms and _exists(assessment) else {}


MEASURES = (
    Measure((INERTIA, MASS, CENTRE_OF_MASS), _whole),
    Measure((SPIN_AXIS, WOBBLE, VERTICAL, NORMAL, LEAN), _attitude),
    Measure((NUTATION_PERIOD, NUTATION_TIME_CONSTANT, SETTLING_TIME, NUTATION_GROWTH_RATE), _times),
    Measure((RELEASE_NUTATION, NUTATION_ANGLE), _release),
    Measure((GREATEST_DEFLECTION, DEFLECTIONS, SWINGS), _deflections),
    Measure((LIQUID_MASS, SURFACE_LEVEL, ADDED_MASS, ADDED_INERTIA), _liquid),
    Measure((BOOM_SOFTENING, *NORM_BOUNDS["orbit"], *NORM_BOUNDS["spin"]), _pairs),
    Measure((EXPANSION_ERROR,), _error),
)
