"""A satellite in its environment, in words."""

import math
from collections.abc import Iterator

import numpy as np
from msgspec import structs

from stabcalc.caveats import Caveat, Code, Note
from stabcalc.model.summary import Summary
from stabcalc.numerics.arrays import Array, diagonal
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE, REPORTED_PRECISION
from stabcalc.phrases import degrees, figure, span
from stabcalc.physics import atmosphere
from stabcalc.physics.bodies import SOLAR_FLUX
from stabcalc.problems.common.low_orbits import orbit_warnings
from stabcalc.problems.satellite_spin.environment import analysis, budget, equations
from stabcalc.problems.satellite_spin.environment import quantities as q
from stabcalc.problems.satellite_spin.environment.analysis import EnvironmentCase
from stabcalc.problems.satellite_spin.environment.budget import TOTAL, Budget
from stabcalc.problems.satellite_spin.environment.equations import Form
from stabcalc.problems.satellite_spin.environment.parameters import Environment, as_batch
from stabcalc.result import TextTable, Verdict

AXIS_NAMES = ("roll", "pitch", "yaw")
LARGE_ERROR = math.radians(10)
_NEAR_RESONANCE = 0.05  # the distance of a frequency from a harmonic, over the orbit rate
_NOTABLE = 0.1  # the share of the motion that a harmonic must make up for its resonance to matter
TITLES = {
    "gravity": "Gravity",
    "air": "Air",
    "sunlight": "Sunlight",
    "magnetic": "Dipole",
    "constant": "Constant",
    "b_dot": "Damping",
    TOTAL: "Total",
}
_CAUSES = {
    "gravity": "the gravity gradient on the products of inertia",
    "air": "the air's torque",
    "sunlight": "the torque of sunlight",
    "magnetic": "the dipole's torque",
    "constant": "the constant torque",
    "b_dot": "the drag of the magnetic damping",
    "wheel": "the wheel's misalignment",
    "ellipse": "the orbit's eccentricity",
}
_FIELD = "The field is a dipole on the planet's axis, so that everything repeats with the orbit."
_RODS = (
    "The rods do not affect the verdict or the errors, since their loss vanishes for small librations. They act in "
    "`simulate --release`."
)


def letter(direction: Array) -> str:
    """The user's name for the body axis that is nearest to a direction, with its sign."""
    axis = int(np.abs(direction).argmax())
    return f"{'+' if direction[axis] > 0 else '-'}{'xyz'[axis]}"


def _judged(case: EnvironmentCase) -> Environment:
    return analysis.judged_axes(case.parameters, case.assessment.detail)


def _worst_axis(case: EnvironmentCase) -> int:
    return int(case.assessment.detail.excursion.by_axis.argmax())


def main_cause(case: EnvironmentCase, axis: int) -> str:
    """The name of the greatest torque about a nominal axis, or of the greatest of all if that one is slight."""
    judged = _judged(case)
    own, n = judged.in_nominal_axes(), float(judged.rate)
    torques = {name: peaks[:3] for name, peaks in budget.budget(judged).peaks.items() if name != TOTAL}
    torques["wheel"] = n * np.abs(np.cross([0, 1, 0], own.vectors.get("wheel", np.zeros(3))))
    torques["ellipse"] = 2 * n * n * own.eccentricity * diagonal(own.tensor) * [0, 1, 0]
    # A torque in roll also moves yaw, and the reverse.
    weights = np.array([[1, 0.01, 0.3], [0.01, 1, 0.01], [0.3, 0.01, 1]])[axis]
    return max(torques, key=lambda name: float(torques[name] @ weights))


def _mode_names(case: EnvironmentCase, form: Form) -> list[str]:
    """Each mode is named for the axes about which it has the most participation."""
    states = equations.system(form).states
    axes = np.array(
        [
            AXIS_NAMES.index(stem) if (stem := x.name.rstrip("'")) in AXIS_NAMES else "xyz".index(stem[-1])
            for x in states
        ]
    )
    shares = np.array(
        [case.assessment.detail.stability.modes.participation[axes == axis].sum(axis=0) for axis in range(3)]
    ).T
    if form.follows_field:
        return ["spin about the magnet" if each[2] > 0.5 else "libration about the field line" for each in shares]
    leading = (
        [name for name, share in zip(AXIS_NAMES, each, strict=True) if not share < each.max() / 2] for each in shares
    )
    return ["all three axes" if len(names) == 3 else " and ".join(names) for names in leading]


def _frequencies(case: EnvironmentCase, form: Form, own: Environment) -> Array:
    """The alias of each exponent that is nearest to a mean frequency of the frozen equations, over the orbit rate."""
    instance = equations.instance(form, own)
    frozen = np.sort(np.abs(analysis.nominal_roots(form, instance, 1.0, 32)[0].imag), axis=-1).mean(axis=0)
    reduced = np.abs(case.assessment.eigenvalues.imag / own.rate)[:, None] * [1, -1]
    aliases = np.abs(reduced[..., None] + np.round(frozen - reduced[..., None]))
    nearest = np.abs(aliases - frozen).reshape(len(reduced), -1).argmin(axis=-1)
    return np.asarray(aliases.reshape(len(reduced), -1)[np.arange(len(reduced)), nearest])


def _ended(case: EnvironmentCase, form: Form, own: Environment) -> str:
    reached = f"{figure(min(100 * float(case.assessment.detail.reached), 99), 2)}%"
    if form.follows_field:
        return "The small motion about the field line folds: the magnet is too weak, or too near a resonance."
    axis, motion = _worst_axis(case), "trim" if form.steady else "once-per-orbit motion"
    cause = _CAUSES[main_cause(case, axis)].capitalize()
    if case.assessment.detail.reached >= analysis.NEARLY_THERE and analysis.homotopy(form, own)[0].spring:
        return f"{cause} turns it in {AXIS_NAMES[axis]}, where it has no stiffness, so there is no {motion}."
    return f"{cause} overpowers {AXIS_NAMES[axis]}: the {motion} ends at about {reached} of the disturbances."


def _pointing(case: EnvironmentCase, form: Form) -> str:
    excursion = case.assessment.detail.excursion
    pointing, up_to = degrees(excursion.pointing), "" if form.steady else "up to "
    if form.follows_field:
        return f"The magnet points up to {pointing} off the field line."
    if excursion.attitude <= MARGIN_TOLERANCE:
        return "It keeps the nominal attitude."
    axis, reference = _worst_axis(case), "the track" if case.parameters.free_axis == 0 else "the vertical"
    cause = _CAUSES[main_cause(case, axis)]
    if excursion.pointing <= REPORTED_PRECISION * excursion.attitude:
        return f"It turns {up_to}{degrees(excursion.attitude)} in {AXIS_NAMES[axis]}, under {cause}."
    whole = "" if degrees(excursion.attitude) == pointing else f" and turns {up_to}{degrees(excursion.attitude)} in all"
    return f"It points {up_to}{pointing} off {reference}{whole}, mostly in {AXIS_NAMES[axis]}, under {cause}."


def _stability(case: EnvironmentCase, form: Form, names: list[str]) -> str:
    assessment, motion = case.assessment, "trim" if form.steady else "motion"
    roots = assessment.eigenvalues
    worst = int(np.nan_to_num(roots.real, nan=-np.inf).argmax())
    rate, mode = abs(float(roots[worst].real)), names[worst]
    mode = f"the {mode}" if form.follows_field else f"a mode in {mode}"
    match assessment.outcome:
        case Verdict.UNSTABLE:
            return f"That {motion} is unstable: {mode} doubles in {span(math.log(2) / rate)}."
        case Verdict.ASYMPTOTICALLY_STABLE:
            return f"Every mode decays; the slowest, {mode}, has a time constant of {span(1 / rate)}."
        case Verdict.STABLE:
            return "The energy is a minimum there."
        case Verdict.LINEARLY_STABLE if assessment.damping_margin < -MARGIN_TOLERANCE:
            return "It is stabilised only gyroscopically, and damping destabilises it."
        case Verdict.LINEARLY_STABLE:
            return "Librations about it neither grow nor decay."
    if assessment.test(analysis.NO_DRIFT).applies and form.symmetry_axis is not None:
        return f"It is free to drift in {AXIS_NAMES[form.symmetry_axis]}: the body and its torques are symmetric."
    if (assessment.detail.stability.decay > 0).any():
        return f"The damping does not reach {mode}, which neither grows nor decays."
    return "A mode has no stiffness, or two modes meet, so higher terms decide."


def _resonance_warnings(case: EnvironmentCase, frequencies: Array, names: list[str]) -> list[Caveat]:
    excursion, harmonics = case.assessment.detail.excursion, np.round(frequencies)
    amplitudes = np.pad(excursion.harmonics, 1)[
        np.clip(np.nan_to_num(harmonics), 0, analysis.HARMONICS + 1).astype(int)
    ]
    near = (np.abs(frequencies - harmonics) < _NEAR_RESONANCE) & (
        amplitudes > _NOTABLE * excursion.attitude + MARGIN_TOLERANCE
    )
    if not near.any():
        return []
    i = int(np.where(near, amplitudes, 0).argmax())
    mode = "The compass frequency" if case.parameters.follows_field else f"The frequency of the mode in {names[i]}"
    text = (
        f"{mode} is {figure(frequencies[i], 4)} times the orbit rate, and harmonic {harmonics[i]:.0f} of the "
        "disturbances drives it near resonance. A small change of the design can change the error greatly."
    )
    return [Caveat(Code.RESONANCE, text)]


def _air_notes(case: EnvironmentCase, result: Budget) -> Iterator[Note]:
    """The standard density is a warning where ten times as much air would make the error large."""
    if "air.area" not in case.given or "air.density" in case.given:
        return
    text = (
        f"The density, {figure(case.parameters.numbers['air.density'])} kg/m^3, is from the {atmosphere.NAME}. "
        "The real one can vary tenfold with the Sun, and the air's torque with it."
    )
    share = result.peaks["air"][3] / result.peaks[TOTAL][3] if "air" in result.peaks else 0.0
    matters = 10 * share * case.assessment.detail.excursion.attitude > LARGE_ERROR and not case.parameters.follows_field
    yield Caveat(Code.AIR_DENSITY, text) if matters else text


def _notes(case: EnvironmentCase, form: Form, result: Budget) -> Iterator[Note]:
    environment, response, body = case.parameters, case.assessment.detail, str(case.given.get("orbit.body", ""))
    exists = case.assessment.outcome is not Verdict.NO_EQUILIBRIUM
    if exists and response.excursion.attitude > LARGE_ERROR:
        text = f"The verdict is for a motion that is {degrees(response.excursion.attitude)} from the nominal attitude."
        yield Caveat(Code.LARGE_LEAN, f"{text} To gate on that, set a `max` under `limits.pointing_error`.")
    if "air.area" not in case.given:
        moments, e = np.linalg.eigvalsh(environment.tensor).tolist(), float(environment.eccentricity)
        height = float(environment.numbers["semi_major_axis"] * (1 - e) - environment.numbers["planet_radius"])
        yield from orbit_warnings(float(environment.rate), moments, body, e, height, "To allow for it, give `air`.")
    yield from _air_notes(case, result)
    if case.given.get("sunlight.flux") == SOLAR_FLUX and body not in ("earth", "moon"):
        text = f"The sunlight is taken to be as strong as at the Earth. For {body.title()}, give `sunlight.flux`."
        yield Caveat(Code.OUTSIDE_MODEL, text)
    if response.turns:
        axis = 2 if environment.free_axis == 0 else 0
        role = "up" if axis else "along track"
        yield f"The best attitude has {letter(_judged(case).basis[axis])} {role}, and is judged."
    if "field_moment" in environment.numbers:
        yield _FIELD + (
            " The Earth's is tilted by about 10 deg, which adds a daily variation." if body == "earth" else ""
        )
    if environment.rods:
        yield _RODS
    if "max_dipole" in case.given:
        yield "The verdict is for coils that do not saturate. `max_dipole` acts in `simulate --release`."
    if "torque" in form.keys and case.assessment.outcome is Verdict.UNSTABLE:
        yield "A torque that is fixed in the body is not conservative, so even a small one can make a libration grow."
    if environment.release:
        yield "The verdict concerns small disturbances. `simulate --release` shows what becomes of the release."


def _table(environment: Environment, result: Budget) -> TextTable:
    """The budget, about the user's own axes."""
    order = np.abs(environment.basis).argmax(axis=0)

    def cells(values: Array) -> list[str]:
        """An entry that is only the rounding of the others is zero."""
        return [figure(value if value > MARGIN_TOLERANCE * values[3] else 0) for value in (*values[order], values[3])]

    rows = [
        [title, *cells(result.peaks[name])] for name, title in TITLES.items() if name in result.peaks.keys() - {"b_dot"}
    ]
    headings = [f"{'xyz'[axis]} ({AXIS_NAMES[nominal]})" for axis, nominal in enumerate(order)]
    return TextTable(["Peak torque, N m", *headings, "Size"], rows)


def describe(case: EnvironmentCase) -> Summary:
    environment, result = case.parameters, budget.budget(case.parameters)
    form, own = equations.in_own_axes(as_batch(_judged(case)))
    summary = Summary(
        summary="",
        notes=list(_notes(case, form, result)),
        featured=(q.POINTING_ERROR, q.ATTITUDE_ERROR, q.AXIS_ERRORS, q.PEAK_TORQUE, q.MOMENTUM_PER_ORBIT),
        tables=[] if environment.follows_field or not result.peaks[TOTAL].any() else [_table(environment, result)],
    )
    if case.assessment.outcome is Verdict.NO_EQUILIBRIUM:
        return structs.replace(summary, summary=_ended(case, form, own), featured=summary.featured[3:])
    names = _mode_names(case, form)
    summary = structs.replace(summary, summary=f"{_pointing(case, form)} {_stability(case, form, names)}", modes=names)
    if form.steady:
        return summary
    frequencies = _frequencies(case, form, own)
    notes = [*_resonance_warnings(case, frequencies, names), *summary.notes]
    return structs.replace(summary, notes=notes, frequencies=(frequencies * environment.rate).tolist())
