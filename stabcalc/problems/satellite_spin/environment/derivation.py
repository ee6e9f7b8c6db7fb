"""The derivation for a satellite in its environment."""

import numpy as np

from stabcalc.model.derivation import EQUATIONS, LINEARISED, Derivation, Matrix
from stabcalc.model.generic.derivation import conclude, second_order
from stabcalc.problems.satellite_spin.derivation import RIGID
from stabcalc.problems.satellite_spin.environment import analysis, equations
from stabcalc.problems.satellite_spin.environment.analysis import EnvironmentCase
from stabcalc.problems.satellite_spin.environment.parameters import as_batch
from stabcalc.result import Verdict

_TORQUES = {
    "air.pressure_centre": "Air: c_a × (-ρ C_d S_a |v| v/2), where v is the orbital velocity and the air is at rest.",
    "sunlight.pressure_centre": (
        "Sunlight: c_s × (-(W/c)(1 + q) S_s s), and none in the planet's cylindrical shadow. Here c is the speed of "
        "light, and s = (-cos β sin(u - u_s), sin β, cos β cos(u - u_s))."
    ),
    "dipole": "A dipole: m × B.",
    "torque": "A torque T that is constant in the body.",
    "b_dot": "Magnetic damping: m × B, where each component of m is -k times the rate of that of B in the body.",
}
_FIELD = "The field is B = (M/r³)(sin i cos u, cos i, -2 sin i sin u), where u is the angle from the ascending node."
# The symbol, the unit and the meaning of each number, and then of each vector.
_NUMBERS = {
    "orbit_rate": ("n", "rad/s", "mean orbit rate"),
    "eccentricity": ("e", "", "eccentricity"),
    "semi_major_axis": ("a", "m", "semi-major axis"),
    "orbit.inclination": ("i", "rad", "inclination"),
    "orbit.periapsis_argument": ("u_p", "rad", "argument of periapsis"),
    "field_moment": ("M", "T m^3", "the planet's magnetic moment"),
    "max_dipole": ("m_max", "A m^2", "saturation of each coil, in a release only"),
    "air.density": ("rho", "kg/m^3", "density of the air at the semi-major axis"),
    "air.scale_height": ("H", "m", "scale height of the air"),
    "air.drag_coefficient": ("C_d", "", "drag coefficient"),
    "air.area": ("S_a", "m^2", "area that faces the flow"),
    "sunlight.flux": ("W", "W/m^2", "flux of sunlight"),
    "sunlight.reflectivity": ("q", "", "reflectivity"),
    "sunlight.area": ("S_s", "m^2", "area that faces the Sun"),
    "sunlight.beta": ("beta", "rad", "angle of the Sun above the orbit's plane"),
    "sunlight.noon": ("u_s", "rad", "angle from the node to the point under the Sun"),
}
_VECTORS = {
    "wheel": ("h", "N m s", "wheel momentum"),
    "air.pressure_centre": ("c_a", "m", "the air's centre of pressure"),
    "sunlight.pressure_centre": ("c_s", "m", "the sunlight's centre of pressure"),
    "dipole": ("m", "A m^2", "dipole"),
    "torque": ("T", "N m", "constant torque"),
    "b_dot": ("k", "A m^2 s/T", "gain of the damping"),
}


def _givens(derivation: Derivation, case: EnvironmentCase) -> None:
    environment = case.parameters
    for i, j in zip(*np.nonzero(np.triu(environment.tensor)), strict=True):
        derivation.given(f"I_{'xyz'[i]}{'xyz'[j]}", environment.tensor[i, j], "kg m^2", "entry of the inertia tensor")
    for key, (name, unit, meaning) in _NUMBERS.items():
        if np.isfinite(value := environment.numbers.get(key, case.number(key) or np.nan)):
            derivation.given(name, value, unit, meaning)
    vectors = environment.vectors | ({} if environment.gains is None else {"b_dot": environment.gains})
    for key, vector in vectors.items():
        name, unit, meaning = _VECTORS[key]
        for axis, value in zip("xyz", vector, strict=True):
            derivation.given(f"{name}{'' if '_' in name else '_'}{axis}", value, unit, f"{meaning}, along body {axis}")


def derive(derivation: Derivation, case: EnvironmentCase) -> None:
    environment, response, outcome = case.parameters, case.assessment.detail, case.assessment.outcome
    form, _ = equations.in_own_axes(as_batch(analysis.judged_axes(environment, response)))
    derivation.assumptions = [RIGID, "The orbit is fixed, and the areas do not change as the body turns."]
    if form.symmetry_axis is not None:
        derivation.assumptions.append("The body is symmetric about one axis, and the angle about that is left out.")
    if form.controlled:
        derivation.assumptions.append("An ideal loop holds pitch at zero, and does no work.")
    _givens(derivation, case)
    with derivation.section(EQUATIONS) as items:
        items.append("In the orbit's frame x is along track, y on the normal and z up.")
        items.append("The body obeys I ω' + ω × (I ω + h) = the sum of these torques. Gravity: 3 n² (a/r)³ z × I z.")
        items += [*(_TORQUES[key] for key in form.keys), *[_FIELD] * bool({"dipole", "b_dot"} & set(form.keys))]
    motion, result = "steady trim" if form.steady else "motion that repeats once an orbit", response.stability
    derivation.steady_motion = f"The {motion}, followed from " + (
        "the field line."
        if form.follows_field
        else "the nominal attitude as the products of inertia, the eccentricity and the disturbances grow from zero."
    )
    if outcome is Verdict.NO_EQUILIBRIUM:
        derivation.reasoning = "That motion ends before the disturbances are whole, so there is nothing to be stable."
    elif result.matrices:
        second_order(derivation, result.matrices, ", ".join(q.name for q in equations.body(form).coordinates), {})
        conclude(derivation, result, outcome, {"M": None})
    else:
        with derivation.section(LINEARISED) as items:
            items.append(
                f"A small departure z of ({', '.join(x.name for x in equations.system(form).states)}) obeys z' = A z."
            )
            items.append(Matrix("Phi", "the monodromy matrix, which carries z through one orbit", result.matrix))
        derivation.spectrum = (
            "Each eigenvalue is the logarithm of an eigenvalue of the monodromy matrix, over the period."
        )
        derivation.reasoning = (
            "By Floquet's theorem the motion is asymptotically stable if every multiplier is inside the unit circle, "
            "and unstable if one is outside. With all of them on the circle, and apart, it is linearly stable."
        )
