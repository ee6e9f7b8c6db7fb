"""The trim or the once-per-orbit motion that the disturbances force, and its stability."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics import equilibria, periodic, stability
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import TIME
from stabcalc.dynamics.stability import Stability
from stabcalc.expr.derivatives import derivative, jacobian
from stabcalc.expr.graph import Node
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment, Unsolved, capped
from stabcalc.model.case import Case
from stabcalc.model.criteria import Rule, exceeds, under
from stabcalc.model.generic import verdict
from stabcalc.numerics import continuation, newton
from stabcalc.numerics.arrays import Array, diagonal, dot, finite, norm, put, take
from stabcalc.numerics.peaks import greatest
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, ROUNDING
from stabcalc.physics.attitude import in_time
from stabcalc.problems.satellite_spin.environment import equations
from stabcalc.problems.satellite_spin.environment.equations import SHARE, SPRING, Form
from stabcalc.problems.satellite_spin.environment.parameters import Environment, quarter_turns

EXISTS = Rule(
    id="forced-motion",
    title="the motion that is followed from the nominal attitude lasts until the disturbances are whole",
    source="continuation",
    kind="necessary",
    measure="the whole of the disturbances, against the share of them at which the motion ends",
)
NO_DRIFT = Rule(
    id="no-drift",
    title="some torque holds the body about every axis that matters",
    source="the symmetry of the body and its torques",
    kind="necessary",
    measure="the stiffness about the axis of symmetry",
)
NOMINAL_CLEAR = Rule(
    id="nominal-resonance",
    title="the undisturbed body is clear of zero stiffness and of resonance, where the motion would jump",
    source="the nominal attitude",
    kind="necessary",
    measure="twice the distance of its nearest frequency from a harmonic, over the orbit rate",
)
HARMONICS = 128  # of the motion that are kept
_DEGENERATE = 1e-4  # a detuning, over the orbit rate, at which the homotopy cannot start without a spring
_SPRING_FREQUENCY = 0.1  # over the orbit rate
NEARLY_THERE = 0.99  # a share beyond which a path that ends may only have met a symmetry of the whole design
_STEP_PHASE, _MOST_STEPS = 5.0, 64  # radians of the fastest mode in a step along the homotopy, and steps in a stretch
_SAME_SHAPE = 0.9  # the least cosine between two motions that are on one branch
_OUTLINE = 16  # samples round the orbit by which two motions are compared
_TURNED_OVER = np.pi / 2


class Excursion(Struct, frozen=True):
    """How far a motion strays from the nominal attitude over the orbit. It is that of the path's end, if it folds."""

    pointing: Array  # of the vertical axis, of the axis of a free roll, or of the magnet
    attitude: Array  # the greatest angle of the whole turn
    by_axis: Array  # the greatest component of that turn about each nominal axis
    harmonics: Array  # the amplitudes of the coordinates at 1 to HARMONICS times the orbit rate, summed in squares


class Response(Struct, frozen=True, kw_only=True):
    stability: Stability
    excursion: Excursion
    reached: Array  # the share of the disturbances up to which the motion exists
    turns: Array  # quarter turns about the free axis, from the attitude as drawn to the one that is judged


EnvironmentCase = Case[Environment, Response]


def angles_of(form: Form, states: Array) -> Array:
    """All three coordinates, from states of the System."""
    omitted = equations.body(form).omitted
    return states[..., :3] if omitted is None else np.insert(states[..., :2], omitted, 0.0, axis=-1)


def errors(angles: Array, axis: int) -> tuple[Array, Array]:
    """The angle by which a turn moves one axis, and its rotation vector, from twice its Rodrigues parameters."""
    size, across = norm(angles), norm(np.delete(angles, axis, axis=-1))
    whole = 2 * np.arctan(size / 2)
    return 2 * np.arctan2(across, np.hypot(2, angles[..., axis])), angles * (whole / np.where(size > 0, size, 1.0))[
        ..., None
    ]


def pointing_axis(environment: Environment) -> int:
    return 0 if environment.free_axis == 0 else 2


def _excursion(angles: Array, axis: int) -> Excursion:
    """From the coordinates (batch, samples, 3) at equal steps round the orbit."""
    pointing, turn = errors(angles, axis)
    squares = np.concatenate([np.stack([pointing, norm(turn)], axis=1), turn.mT], axis=1) ** 2
    peaks = np.sqrt(greatest(np.concatenate([squares[..., -1:], squares, squares[..., :1]], axis=-1)))
    peaks[peaks < ROUNDING] = 0.0
    amplitudes = norm(np.abs(np.fft.rfft(turn, axis=1)))[:, 1 : HARMONICS + 1] * 2 / angles.shape[1]
    return Excursion(
        peaks[:, 0], peaks[:, 1], peaks[:, 2:], np.pad(amplitudes, ((0, 0), (0, HARMONICS - amplitudes.shape[1])))
    )


def _with(instance: Instance, **parameters: Array) -> Instance:
    return structs.replace(instance, parameters=instance.parameters | parameters)


def nominal_roots(form: Form, instance: Instance, share: float, samples: int = 1) -> Array:
    """The frozen eigenvalues (batch, samples, n) in the nominal attitude round the orbit, over the orbit rate."""
    rate, system = instance.parameters["orbit_rate"], instance.system
    there = _with(instance, share=np.full(len(rate), share))
    if form.steady:
        linear = equilibria.matrices(there, newton.Root(instance.near, 0 * instance.near))
        assert linear is not None
        matrix = linear.state_matrix.value[:, None]
    else:
        time = (2 * np.pi / rate[:, None] * np.arange(samples) / samples)[..., None]
        [states] = there.at((TIME,), time, equations.nominal_state(form))
        [matrix] = there.at((TIME, *system.states), np.concatenate([time, states], axis=-1), system.jacobian)
    return np.asarray(np.linalg.eigvals(finite(matrix)) / rate[:, None, None])


def _has_jumped(before: Array, after: Array) -> Array:
    """Whether Newton's method, started just short of a fold, has gone to a motion of another shape."""
    return np.asarray(dot(before, after) < _SAME_SHAPE * norm(before) * norm(after) - ROUNDING)


def _trim(form: Form, instance: Instance, axis: int) -> tuple[Stability, Excursion, Array, Array]:
    unknowns, forces, stiffness = equilibria.balance(instance)
    tensors = forces, stiffness, tuple(derivative(force, SHARE) for force in forces)

    def homotopy(rows: Array, x: Array, shares: Array) -> tuple[Array, Array, Array]:
        force, matrix, drive = _with(take(instance, rows), share=shares).at(unknowns, x, *tensors)
        return force, matrix, drive

    start = instance.near[:, : len(unknowns)]
    last, reached, status = continuation.follow(homotopy, start, np.ones(len(start)))
    near = np.where((reached >= NEARLY_THERE)[:, None], np.hstack([last, start]), np.nan)
    root = equilibria.find(structs.replace(instance, near=near))
    root.x[_has_jumped(last, root.x[:, : len(unknowns)])] = np.nan
    angles = angles_of(form, np.where(root.converged[:, None], root.x[:, : len(unknowns)], last))
    return stability.of_equilibrium(instance, root), _excursion(angles[:, None], axis), reached, status


def _symplectic_form(form: Form, instance: Instance, state: Array) -> Array:
    """Σ dp ∧ dq at the start of the orbit, as a matrix on the states."""
    own, states = equations.body(form), instance.system.states
    tensors = jacobian(own.coordinates, states), jacobian(in_time(*own.momenta), states)
    dq, dp = instance.at((TIME, *states), np.pad(state, ((0, 0), (1, 0))), *tensors)
    return np.asarray(dp.mT @ dq - dq.mT @ dp)


def _is_damped_magnet(form: Form) -> bool:
    """Its path can fold in the slow spin alone, and Newton's method then looks for the spin at which it settles."""
    return form.follows_field and "b_dot" in form.keys


def follow(
    form: Form, instance: Instance, observe: periodic.Observer, share: Node = SHARE
) -> tuple[periodic.PeriodicMotion, Array, Array]:
    """Follow the periodic motion on a mesh that suits each design's frequencies, its eccentricity and its eclipse."""
    values = instance.parameters
    fastest = np.abs(nominal_roots(form, instance, 1.0, 8)).max(axis=(1, 2)) + 1 + 10 * values["eccentricity"]
    longest = periodic.mesh(instance, 1).widths.max(axis=-1) * values["orbit_rate"]
    counts = 2 ** np.ceil(np.log2(np.clip(np.nan_to_num(fastest * longest / _STEP_PHASE), 1, _MOST_STEPS)))
    insist = 0.0 if _is_damped_magnet(form) else NEARLY_THERE
    return periodic.follow(instance, share, equations.nominal_state(form), counts.astype(int), insist, observe)


def _once_per_orbit(form: Form, instance: Instance, axis: int) -> tuple[Stability, Excursion, Array, Array]:
    excursion = _excursion(np.full((len(instance.near), 1, 3), np.nan), axis)
    path_end, jumped = np.zeros((len(instance.near), 3 * _OUTLINE)), np.zeros(len(instance.near), dtype=bool)

    def observe(rows: Array, grid: periodic.Mesh, values: Array) -> None:
        states = periodic.sampled(grid, values, min(max(16 * grid.widths.shape[-1], 256), 4096))
        angles = angles_of(form, states)
        outline = angles[:, :: angles.shape[1] // _OUTLINE][:, :_OUTLINE].reshape(len(rows), -1)
        jumped[rows], path_end[rows] = _has_jumped(path_end[rows], outline) & (not _is_damped_magnet(form)), outline
        put(excursion, rows[~jumped[rows]], take(_excursion(angles, axis), ~jumped[rows]))

    motion, reached, status = follow(form, instance, observe)
    motion.start[jumped] = np.nan
    hamiltonian = not {"torque", "b_dot"} & set(form.keys)
    symplectic = _symplectic_form(form, instance, motion.start) if hamiltonian else None
    return stability.of_periodic_motion(instance, motion, symplectic), excursion, reached, status


def _detuning(form: Form, instance: Instance) -> tuple[Array, Array]:
    """How far the undisturbed modes are from zero, and from every harmonic of the orbit that can force them."""
    roots = nominal_roots(form, instance, 0.0)[:, 0]
    static = np.abs(roots).min(axis=-1)
    return static, static if form.steady else np.abs(roots - 1j * np.round(roots.imag)).min(axis=-1)


def homotopy(form: Form, own: Environment) -> tuple[Form, Instance, Array]:
    """The equations to follow, and the distance of each design from one whose path would jump to another motion."""
    instance = equations.instance(form, own)
    if form.follows_field:
        # The equations do not hold the spring, so a homotopy in it gives the motion on the field line itself.
        start = follow(form, _with(instance, share=0 * own.rate), lambda rows, grid, values: None, SPRING)[0]
        distance = np.abs(np.log(np.linalg.eigvals(finite(start.monodromy.value)) + 0j) + start.excess[:, None])
        return form, instance, np.nan_to_num(distance.min(axis=-1) / np.pi, nan=np.inf)
    static, detuning = _detuning(form, instance)
    if (degenerate := detuning < _DEGENERATE).any():
        spring = degenerate * (_SPRING_FREQUENCY * own.rate) ** 2 * diagonal(own.tensor).min(axis=-1)
        form = form._replace(spring=True)
        instance = _with(equations.instance(form, own), **{SPRING.name: spring})
    cannot_jump = degenerate | (own.free_axis is not None)
    return form, instance, np.where(cannot_jump, np.inf, 2 * (static if "b_dot" in form.keys else detuning))


def _at_one_heading(environment: Environment, turns: Array) -> Assessment[Response]:
    form, own = equations.in_own_axes(environment)
    form, instance, cap = homotopy(form, own)
    result, excursion, reached, status = (_trim if form.steady else _once_per_orbit)(form, instance, pointing_axis(own))
    exists = np.isfinite(result.state).all(axis=-1) & (
        (status == continuation.ARRIVED) | (excursion.attitude < _TURNED_OVER)
    )
    ended = ~exists & (
        (status == continuation.FOLDED) | (excursion.attitude >= _TURNED_OVER) | (reached >= NEARLY_THERE)
    )
    ended &= status != continuation.ARRIVED
    judged = verdict.judge(result)
    drifts = (
        codes.is_stable(judged.verdict) & (form.symmetry_axis not in (None, own.free_axis)) & (not own.follows_field)
    )
    assessment = Assessment(
        verdict=np.select([~exists, drifts], [codes.NO_EQUILIBRIUM, codes.MARGINAL], judged.verdict),
        margin=np.select([~exists, drifts], [np.nan, 0.0], judged.margin),
        damping_margin=np.where(drifts, np.minimum(judged.damping_margin, 0.0), judged.damping_margin),
        eigenvalues=np.where(exists[:, None], judged.eigenvalues, np.nan),
        error_bound=judged.error_bound,
        criteria=(
            EXISTS.on(under(np.ones_like(reached), reached, 1.0), applies=~exists),
            *(structs.replace(test, applies=test.applies & exists & ~drifts) for test in judged.criteria),
            NO_DRIFT.on(exceeds(0 * reached, 0.0, 1.0), applies=drifts & exists),
        ),
        unsolved=(
            Unsolved(
                ~exists & (status == continuation.ARRIVED),
                "the motion is too fast or too abrupt to resolve round an orbit",
                "wheel" if form.wheel else "orbit",
                "Judge it on a circular orbit, with only `air` and `torque`.",
            ),
            Unsolved(~exists & ~ended, "the motion could not be followed from the nominal attitude", "inertia"),
        ),
        detail=Response(stability=result, excursion=excursion, reached=reached, turns=turns),
    )
    return capped(assessment, NOMINAL_CLEAR, cap)


def assess(environment: Environment) -> Assessment[Response]:
    """Where a turn about one axis does not matter, but the torques prefer some, judge the best of the quarter turns."""
    count = len(environment.rate)
    if environment.free_axis is None or environment.symmetry_axis[0] >= 0:
        return _at_one_heading(environment, np.zeros(count, dtype=int))
    turns = np.tile([0, 2, 1, 3], count)
    tried = _at_one_heading(quarter_turns(take(environment, np.repeat(np.arange(count), 4)), turns), turns)
    failed = np.any([np.asarray(each.where) for each in tried.unsolved], axis=0)
    merit = (
        np.tanh(np.nan_to_num(tried.margin, nan=-np.inf)) + 2 * (tried.damping_margin > MARGIN_TOLERANCE) - 4 * failed
    )
    merit = merit.reshape(count, 4) - 10 * MARGIN_TOLERANCE * np.arange(4)
    return take(tried, 4 * np.arange(count) + merit.argmax(axis=-1))


def judged_axes(environment: Environment, response: Response) -> Environment:
    """The design with the nominal attitude that is judged."""
    return environment if environment.free_axis is None else quarter_turns(environment, response.turns)


def at_steady_motion(environment: Environment, assessment: Assessment[Response]) -> Instance:
    form, own = equations.in_own_axes(judged_axes(environment, assessment.detail))
    return Instance(equations.whole_system(form), equations.parameters(own), assessment.detail.stability.state)
