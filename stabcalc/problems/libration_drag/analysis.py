"""The verdict, from the exact spectrum at the given drag, beside the paper's first-order criteria."""

import numpy as np
from msgspec import Struct, structs

from stabcalc.dynamics.instance import Instance
from stabcalc.model import outcomes as codes
from stabcalc.model.assessment import Assessment, Unsolved
from stabcalc.model.criteria import Rule, Test, exceeds, tightest, under
from stabcalc.numerics import continuation
from stabcalc.numerics.arrays import Array, stack, take
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.common.eccentric import CIRCULAR_MARGIN, held_to_steady
from stabcalc.problems.libration_drag import drag_free as without_drag
from stabcalc.problems.libration_drag import dragged, ellipse, equations, search, theorems
from stabcalc.problems.libration_drag.parameters import Particle
from stabcalc.problems.libration_drag.three_body import ThreeBody

PRESSURE = Rule(
    id="pressure",
    title="m1's gravity outweighs its light",
    source="the balance of forces",
    kind="necessary",
)
RADIATION_DRAG = Rule(
    id="radiation-drag",
    title="every mode decays under the light's drag",
    source="the spectrum",
    kind="necessary-and-sufficient",
)
DECAY = Rule(
    id="decay",
    title="every mode decays under this drag",
    source="the spectrum",
    kind="necessary-and-sufficient",
    measure="the slowest decay rate, divided by the drag's strength",
)
HALF_TURN = Rule(
    id="half-turn",
    title="the slow mode's period is not two orbits",
    source="Floquet multipliers",
    kind="necessary",
)
MODES_APART = Rule(
    id="modes-apart",
    title="the slow mode and the fast one have not merged",
    source="Floquet multipliers",
    kind="necessary",
)
NO_SADDLE = Rule(
    id="no-saddle",
    title="no mode grows from one orbit to the next",
    source="Floquet multipliers",
    kind="necessary",
)


class Libration(Struct, frozen=True, kw_only=True):
    drag_free: without_drag.DragFreeEquilibrium
    exact: dragged.Dragged
    elliptic_modes: ellipse.EllipticModes | None = None  # where the batch has an ellipse


def _unsolved(
    particle: Particle, drag_free: without_drag.DragFreeEquilibrium, exact: dragged.Dragged
) -> tuple[Unsolved, ...]:
    stalled, medium = exact.status == continuation.STALLED, particle.strength > 0
    return (
        Unsolved(
            np.isnan(drag_free.q).any(axis=-1),
            "no equilibrium could be found from this first guess",
            "near",
            "Try a guess closer to where the forces balance, where the formulas are smooth. Check that the "
            "potential is an energy, which is lowest where the particle is attracted.",
        ),
        Unsolved(
            medium & drag_free.on_axis & (particle.gamma != 0),
            "only linear drag is defined at rest in the medium, on the axis or with no rate",
            particle.law_key,
            "Use gamma: 0.",
        ),
        Unsolved(
            stalled & medium,
            "the equilibrium could not be followed up to this strength",
            "drag.strength",
            "Try a weaker drag. `stabcalc sweep` shows how far the equilibrium lasts.",
        ),
        Unsolved(
            stalled & ~medium,
            "the point could not be followed under this much Poynting-Robertson drag",
            "radiation.beta",
            "Try a smaller beta. `stabcalc sweep` shows how far the point lasts.",
        ),
    )


def _radiation_criteria(particle: Particle, detail: Libration, exists: Array) -> list[Test]:
    primaries = particle.primaries
    if primaries is None or not primaries.beta.any():
        return []
    decays = under(detail.exact.roots.real.max(axis=-1), 0.0, dragged.strength(particle, detail.drag_free))
    return [
        PRESSURE.on(under(primaries.beta, 1.0), applies=(primaries.beta > 0) & (primaries.point != "L2")),
        RADIATION_DRAG.on(decays, applies=exists & (particle.light_drag > 0)),
    ]


def _shared_drag_free(particle: Particle) -> without_drag.DragFreeEquilibrium:
    """Solve the drag-free problem. For three bodies that is done once for each pair of μ and β in the batch."""
    primaries = particle.primaries
    if primaries is None or primaries.mass_ratio.size < 2:
        return without_drag.solve(particle)
    _, first, each = np.unique(primaries.mass_ratio + 1j * primaries.beta, return_index=True, return_inverse=True)
    return take(without_drag.solve(take(particle, first)), each)


def _steady(particle: Particle, circular: Array) -> Assessment[Libration]:
    """Assess each design as if its primaries were on a circle. The criteria apply only where they are."""
    resisted, drag_free, balanced = particle.resisted, _shared_drag_free(particle), ~particle.blown_out
    exact = dragged.dragged(particle, drag_free, balanced)
    exists, detail = balanced & (exact.status != continuation.FOLDED), Libration(drag_free=drag_free, exact=exact)
    # A margin of MARGIN_TOLERANCE splits a double root by the square root of that.
    margin, error_bound = drag_free.margin, MARGIN_TOLERANCE**0.5 * np.abs(exact.roots)
    if resisted.any():
        decay, error = dragged.decay(particle, drag_free, exact.roots)
        margin, error_bound = np.where(resisted, decay, margin), np.where(resisted[..., None], error, error_bound)
    verdict = codes.decide(
        margin, np.where(resisted, codes.ASYMPTOTICALLY_STABLE, codes.proved(drag_free.minimum.margin))
    )
    verdict = np.where(exact.undetermined & (drag_free.margin >= -MARGIN_TOLERANCE), codes.UNDECIDED, verdict)
    return Assessment(
        verdict=np.where(exists, verdict, codes.NO_EQUILIBRIUM),
        margin=margin,
        eigenvalues=exact.roots,
        error_bound=error_bound,
        criteria=(
            *without_drag.criteria(particle, drag_free, balanced & circular),
            *(theorems.criteria(particle, drag_free, balanced) if particle.strength.any() else ()),
            *_radiation_criteria(particle, detail, exists),
            DECAY.on(
                exceeds(margin, 0.0, 1.0), applies=exists & resisted & (particle.light_drag == 0) & ~exact.undetermined
            ),
        ),
        traces=(drag_free.margin,),
        position=drag_free.place.position / (1.0 if particle.primaries else drag_free.length_scale[..., None]),
        unsolved=_unsolved(particle, drag_free, exact),
        detail=detail,
    )


def _with_ellipses(primaries: ThreeBody, assessment: Assessment[Libration]) -> Assessment[Libration]:
    drag_free, eccentric = assessment.detail.drag_free, (primaries.eccentricity > 0) & ~primaries.blown_out
    modes, windings = ellipse.elliptic_modes(primaries, drag_free), None
    if primaries.triangular:
        inequalities = {
            HALF_TURN: exceeds(modes.half_turn_margin, 0.0, 1.0),
            MODES_APART: exceeds(modes.separation, 0.0, 1.0),
        }
        windings = stack(2 * modes.frequency[..., 0], modes.frequency[..., 1] - modes.frequency[..., 0])
    else:
        inequalities = {NO_SADDLE: under(modes.growth[..., 0], 0.0, drag_free.modes.roots.real.max(axis=-1))}
    margin, rows = tightest(*inequalities.values()).margin, eccentric[..., None]
    not_integrated = Unsolved(
        eccentric & np.isnan(margin),
        "the motion could not be integrated accurately round this orbit",
        "eccentricity",
        "Try a smaller eccentricity.",
    )
    periodic = structs.replace(
        assessment,
        verdict=np.where(eccentric, codes.decide(margin, codes.LINEARLY_STABLE), assessment.verdict),
        margin=np.where(eccentric, margin, assessment.margin),
        eigenvalues=np.where(rows, modes.roots, assessment.eigenvalues),
        error_bound=np.where(rows, np.repeat(modes.error_bound, 2, axis=-1), assessment.error_bound),
        criteria=(
            *assessment.criteria,
            *(rule.on(inequality, applies=eccentric) for rule, inequality in inequalities.items()),
        ),
        windings=windings,
        unsolved=(*assessment.unsolved, not_integrated),
        detail=structs.replace(assessment.detail, elliptic_modes=modes),
    )
    return held_to_steady(periodic, CIRCULAR_MARGIN, drag_free.margin, primaries.eccentricity)


def at_steady_motion(particle: Particle, assessment: Assessment[Libration]) -> Instance:
    """The full equations, in x, y and z or those of them that are free, with the equilibrium as their first guess."""
    cartesian = equations.barycentric() if particle.primaries else particle.equations
    system = equations.system(cartesian, *particle.drags)
    q = assessment.detail.exact.place.position[..., : len(cartesian.coordinates)]
    q = np.where(np.asarray(assessment.verdict == codes.NO_EQUILIBRIUM)[..., None], np.nan, q)
    return Instance(
        equations.pulsating() if particle.eccentricity.any() else system,
        particle.parameters(assessment.detail.drag_free.inertial_speed),
        np.concatenate([q, np.zeros_like(q)], axis=-1),
    )


def well_conditioned(particle: Particle, assessment: Assessment[Libration]) -> Instance:
    """The full equations in the particle's own coordinates, which keep the digits of a tiny mass ratio."""
    system = equations.system(particle.equations, *particle.drags)
    q, parameters = assessment.detail.exact.q, particle.parameters(assessment.detail.drag_free.inertial_speed)
    return Instance(system, parameters, np.concatenate([q, np.zeros_like(q)], axis=-1))


def assess(particle: Particle) -> Assessment[Libration]:
    primaries = particle.primaries
    if primaries and primaries.eccentricity.any():
        return _with_ellipses(primaries, _steady(particle, primaries.eccentricity == 0))
    started = search.with_guess(particle)
    assessment = _steady(started, np.ones_like(particle.resisted))
    if particle.box is None or not (empty := np.isnan(started.near).any(axis=-1)).any():
        return assessment
    return structs.replace(
        assessment,
        verdict=np.where(empty, codes.NO_EQUILIBRIUM, assessment.verdict),
        criteria=tuple(structs.replace(test, applies=test.applies & ~empty) for test in assessment.criteria),
        unsolved=tuple(structs.replace(each, where=each.where & ~empty) for each in assessment.unsolved),
    )
