"""The sentence, the notes and the warnings for one spacecraft."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.model.case import Case
from stabcalc.model.criteria import Test
from stabcalc.model.quantities import Quantity
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import Array, norm
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, REPORTED_PRECISION
from stabcalc.phrases import degrees, figure, span
from stabcalc.problems.common.low_orbits import air_warnings
from stabcalc.problems.flexible_spacecraft import energy, steady
from stabcalc.problems.flexible_spacecraft import quantities as qs
from stabcalc.problems.flexible_spacecraft.analysis import Detail
from stabcalc.problems.flexible_spacecraft.axes import renamed, to_file
from stabcalc.problems.flexible_spacecraft.parameters import Craft
from stabcalc.problems.flexible_spacecraft.parts import tank
from stabcalc.problems.flexible_spacecraft.parts.spring import Sliders
from stabcalc.result import Verdict

_Case = Case[Craft, Detail]
_SHARED = 0.5  # of the greatest share in a mode: whatever has more is named too
_MOST_NAMED = 6
_LARGE_BEND = 0.1  # of a boom's length, where the terms that the model drops reach a percent
_LARGE_LEAN = math.radians(5)
_LARGE_NUTATION = math.radians(20)
_RELEASED = qs.RELEASE_NUTATION, qs.NUTATION_ANGLE
_LARGE_SHIFT = 0.1  # of the centred tank's half width


def listed(names: Iterable[str], most: int = 3) -> str:
    *rest, last = every = list(dict.fromkeys(names))
    if len(every) > most:
        return f"{', '.join(every[: most - 1])} and {len(every) - most + 1} more"
    return f"{', '.join(rest)} and {last}" if rest else last


def _mode_names(case: _Case) -> list[str]:
    participation, nutation = case.assessment.detail.participation, complex(case.assessment.detail.nutation)
    if participation is None:
        return []
    spinning = case.parameters.model == "spin"
    names = np.array([*(("tilt", "tilt", "spin") if spinning else ("roll", "pitch", "yaw")), *participation.names])
    labels = []
    for root, energies in zip(case.assessment.eigenvalues, participation.energies, strict=True):
        shares = np.concatenate([[energies[:2].sum(), 0], energies[2:]]) if spinning else energies
        # In the file's order, for equal parts differ only by rounding.
        moving = names[shares >= _SHARED * (1 - REPORTED_PRECISION) * np.nanmax(shares, initial=0)].tolist()
        is_nutation = spinning and abs(complex(root.real, abs(root.imag)) - nutation) <= MARGIN_TOLERANCE * abs(
            nutation
        )
        labels.append("nutation" if is_nutation else listed((name.removeprefix("the ") for name in moving or [""]), 2))
    return labels


def weakest(case: _Case) -> Test:
    """Return the energy criterion with the smallest margin, or that of a part whose divergence fails the others."""
    tests = [test for test in case.assessment.criteria if test.rule.group == "energy" and test.applies]
    failed = [
        test for test in tests if test.rule.id not in energy.ATTITUDE and test.inequality.margin < -MARGIN_TOLERANCE
    ]
    return min(
        failed or [test for test in tests if np.isfinite(test.inequality.limit)] or tests,
        key=lambda t: float(t.inequality.margin),
    )


def _part_tested(case: _Case, test: Test) -> str | None:
    """Name the part that a criterion is about."""
    named = (part.label for part in case.parameters.parts if energy.part_rule(part.key, "").id == test.rule.id)
    if test.rule.id.startswith("buckling-"):
        return f"the {test.rule.id[-2:]} booms"
    return next(named, "the centred liquid" if test.rule.id == "tank" else None)


def _place(case: _Case, test: Test) -> str:
    """Name what an energy criterion tests, with its figures."""
    rule, inequality = test.rule, test.inequality
    if rule.unit == "1/s^2":
        return f"the stiffness of {_part_tested(case, test)}"
    if rule is energy.TOGETHER:
        return "the parts' shifting together"
    figures = (
        case.versus(inequality.value, inequality.limit, rule.unit)
        if np.isfinite(inequality.limit)
        else "a part has diverged"
    )
    if part := _part_tested(case, test):
        return f"{part}' first frequency ({figures})"
    return f"{'the whole mass' if rule.id == 'drift' else rule.id} ({figures})"


def _failure(case: _Case) -> str:
    test = weakest(case)
    if part := _part_tested(case, test):
        return f"{'centrifugal' if case.parameters.model == 'spin' else 'tidal'} force overcomes {part}"
    return f"the energy test fails in {_place(case, test)}"


def _nutation(case: _Case) -> str:
    """Describe the nutation, if it decays or grows."""
    root, time = complex(case.assessment.detail.nutation), case.readings.get(qs.NUTATION_TIME_CONSTANT, np.nan)
    if not math.isfinite(time):
        return ""
    return f"The nutation {'grows' if root.real > 0 else 'decays'} with a time constant of {span(time)}"


def _extreme(case: _Case, names: list[str]) -> tuple[str, float]:
    """Return the name and the time constant of the mode with the greatest real part."""
    index = int(np.nanargmax(case.assessment.eigenvalues.real))
    return names[index], 1 / abs(case.assessment.eigenvalues[index].real)


def _decaying(case: _Case, names: list[str]) -> str:
    (last, time), nutation = _extreme(case, names), _nutation(case)
    if not nutation:
        return f"Every mode decays. The slowest ({last}) has a time constant of {span(time)}."
    rest = "the slowest of any mode" if last == "nutation" else f"and the slowest mode ({last}) with {span(time)}"
    return f"{nutation}, {rest}."


def _growing(case: _Case, names: list[str]) -> str:
    if case.assessment.detail.liquid:
        how_fast = _nutation(case) or "No spectrum says how fast"
        return f"The viscous liquid will destabilise it, because {_failure(case)}. {how_fast}."
    first, time = _extreme(case, names)
    grows = _nutation(case) if first == "nutation" else f"A mode ({first}) grows with a time constant of {span(time)}"
    return f"{grows}: {_failure(case)}."


def _vector(direction: Array) -> str:
    return f"[{', '.join(figure(round(part, 3)) for part in direction.tolist())}]"


def no_steady_motion(case: _Case) -> str:
    solution = case.assessment.detail.solution
    assert solution
    end, assembly = solution.steady, solution.assembly
    sized, frame = np.abs(end.q / assembly.sizes), steady.least_energy(assembly)
    if end.arrived:
        lead = f"The steady motion next to the one drawn leans by {degrees(end.lean)}, which is too far to count."
    elif sized.max(initial=0) > end.lean:
        part = next(part for part, span in assembly.owners() if span.start <= sized.argmax() < span.stop)
        lead = f"No steady motion lies next to the one drawn: under its imbalance it gives way, {part.label} the most."
    else:
        lead = "No steady motion lies next to the one drawn: under its imbalance it turns over."
    lean, frame = degrees(round(float(steady.lean(assembly.model, frame)), 6)), to_file(assembly.axes, frame)
    if assembly.model == "spin":
        where = f"to a spin about {_vector(frame[2])}, {lean} from {renamed(assembly.axes, 'x3')}"
    else:
        where = f"with the vertical along {_vector(frame[2])} and the normal along {_vector(frame[1])}"
    return f"{lead} If it were rigid, it would settle {where}."


def _undecided(case: _Case) -> str:
    craft, liquid = case.parameters, case.assessment.detail.liquid
    if liquid and liquid.crossed:
        return "At this fill the liquid's surface crosses itself, and the energy test does not apply."
    return f"With a centred liquid there is no spectrum, and {_failure(case)}." + (
        " That does not turn the hub, so the liquid's viscosity does not decide it."
        if craft.tank and craft.tank.viscous
        else ""
    )


def _marginal(case: _Case) -> str:
    tests = [test for test in case.assessment.criteria if test.rule.group == "energy" and test.applies]
    flat = min(tests, key=lambda test: abs(float(test.inequality.margin)))
    if abs(flat.inequality.margin) <= MARGIN_TOLERANCE:
        return (
            f"No stiffness is left in {_place(case, flat).removeprefix('the stiffness of ')}, so higher terms decide."
        )
    return "Two modes meet, or one has no frequency left, so the linear equations do not decide."


def _summary(case: _Case, names: list[str]) -> str:
    match case.assessment.outcome:
        case Verdict.ASYMPTOTICALLY_STABLE:
            return _decaying(case, names)
        case Verdict.STABLE:
            least = f"The energy is a minimum; the smallest margin is in {_place(case, weakest(case))}."
            return f"{nutation}. {least}" if (nutation := _nutation(case)) else least
        case Verdict.LINEARLY_STABLE:
            return f"It is stabilised only gyroscopically: {_failure(case)}."
        case Verdict.UNSTABLE:
            return _growing(case, names)
        case Verdict.MARGINAL:
            return _marginal(case)
        case Verdict.NO_EQUILIBRIUM:
            return no_steady_motion(case)
    return _undecided(case)


def _on_damping(case: _Case, names: list[str]) -> Iterator[str]:
    craft, assessment, detail = case.parameters, case.assessment, case.assessment.detail
    failed = [
        test
        for test in assessment.criteria
        if test.rule.id in energy.ATTITUDE and test.inequality.margin < -MARGIN_TOLERANCE
    ]
    if assessment.outcome is Verdict.UNDECIDED and failed and detail.liquid and not detail.liquid.crossed:
        yield "A real, viscous liquid will destabilise this motion. `tank.viscous: true` makes that the verdict."
    elif assessment.outcome is Verdict.LINEARLY_STABLE:
        if detail.dissipates:
            yield "Its dampers do not reach the modes of negative energy. Any damping that does will destabilise it."
        else:
            yield "Damping that reaches its modes of negative energy, as real damping does, will destabilise it."
    elif assessment.outcome is Verdict.STABLE and detail.dissipates:
        still = [name for name, root in zip(names, assessment.eigenvalues, strict=True) if abs(root.real) <= 0]
        bare = [part.label for part in craft.parts if getattr(part.moving, "damping_ratio", None) == 0]
        if still:
            unreached = "; ".join(list(dict.fromkeys(still))[:_MOST_NAMED])
            yield f"The dampers do not reach every mode. These are undamped: {unreached}."
        elif bare:
            yield f"Without a `damping_ratio`, the higher modes of {listed(bare)} are undamped."


def _on_the_model(case: _Case) -> Iterator[str]:
    """Say where the design strains the model's assumptions."""
    craft, solution = case.parameters, case.assessment.detail.solution
    if solution and case.assessment.outcome is not Verdict.NO_EQUILIBRIUM:
        moved = qs.travels(solution)
        if bent := [p.label for p in craft.parts if p.kind == "boom" and moved[p.key] > _LARGE_BEND * p.extent]:
            yield f"The steady bend of {listed(bent)} is over a tenth of the length, too large for the beam model."
        balls = [
            (p, p.moving.sizes) for p in craft.parts if p.kind == "spring-damper" and isinstance(p.moving, Sliders)
        ]
        if far := {p.label: float(moved[p.key]) for p, size in balls if moved[p.key] > size.max()}:
            travel = figure(max(far.values()), 3)
            yield f"The steady travel of {listed(far)} reaches {travel} m. The model's tube has no ends to stop it."
    tanks = [(part, case.given[f"{part.key}.fill"]) for part in craft.listed if part.kind == "tank"]
    if near := [p.label for p, fill in tanks if fill and norm(p.at[:2]) < tank.NEAR_THE_AXIS * p.extent]:
        yield f"The slosh pendulum is rough for {listed(near)}: it assumes a centre over two radii from the spin axis."
    if case.assessment.detail.liquid and craft.tank and qs.CENTRE_OF_MASS in case.readings:
        shift = np.abs(craft.axes.arranged(np.asarray(case.readings[qs.CENTRE_OF_MASS]))) / craft.tank.half_size
        if (shift[craft.field != 0] > _LARGE_SHIFT).any():
            yield "The centre of mass is well off the centred tank's, so the liquid's shape is only roughly known."


def warnings(case: _Case) -> Iterator[Caveat]:
    craft = case.parameters
    if (lean := case.readings.get(qs.WOBBLE if craft.model == "spin" else qs.LEAN, 0.0)) > _LARGE_LEAN:
        text = f"It does not rest as it is drawn: the verdict is for a motion that leans by {degrees(lean)}."
        yield Caveat(Code.LARGE_LEAN, text)
    moments = craft.axes.arranged(np.asarray(case.readings[qs.INERTIA]))
    if craft.model == "orbit" and not craft.control and np.isfinite(moments).all():
        yield from air_warnings(float(craft.rate), moments.tolist(), body=str(case.given.get("orbit.body", "")))
    if (angle := np.fmax.reduce([float(case.readings.get(each, 0.0)) for each in _RELEASED])) > _LARGE_NUTATION:
        text = f"After its release the nutation reaches {degrees(angle)}, where the linear time constant is only rough."
        yield Caveat(Code.RELEASE, f"{text} `simulate --release` follows the full motion.")
    yield from (Caveat(Code.OUTSIDE_MODEL, text) for text in _on_the_model(case))
    if (error := case.readings.get(qs.EXPANSION_ERROR, 0.0)) > REPORTED_PRECISION:
        yield Caveat(Code.NOT_CONVERGED, f"The expansion of the booms has converged only to {figure(error, 2)}.")


def _featured(case: _Case) -> list[Quantity]:
    wanted = (
        qs.WOBBLE,
        qs.LEAN,
        qs.NUTATION_PERIOD,
        qs.NUTATION_TIME_CONSTANT,
        qs.SETTLING_TIME,
        *_RELEASED,
        qs.GREATEST_DEFLECTION,
    )
    shown = [each for each in wanted if math.isfinite(case.readings.get(each, np.nan))]
    if (
        case.readings.get(qs.SETTLING_TIME) == case.readings.get(qs.NUTATION_TIME_CONSTANT)
        and qs.SETTLING_TIME in shown
    ):
        shown.remove(qs.SETTLING_TIME)
    return [*shown, qs.INERTIA, qs.BOOM_SOFTENING, qs.ADDED_INERTIA]


def describe(case: _Case) -> Summary:
    paper, liquid, names = case.assessment.detail.paper, case.assessment.detail.liquid, _mode_names(case)
    notes: list[Note] = [*_on_damping(case, names), *warnings(case)]
    published = None
    if paper:
        passes = paper.bounded.margin > MARGIN_TOLERANCE and not (liquid and liquid.crossed)
        published = Verdict.STABLE if passes else Verdict.UNDECIDED
        if case.assessment.damping_margin > MARGIN_TOLERANCE and not passes:
            notes.append("The paper's conditions are only sufficient, and fail here. The sharp energy test passes.")
    return Summary(
        summary=_summary(case, names), notes=notes, published=published, modes=names, featured=_featured(case)
    )
