"""The derivation that `explain` prints for a circular orbit."""

import sympy as sp

from stabcalc.model.derivation import LAMBDA, Derivation
from stabcalc.problems.two_centre_orbit import analysis
from stabcalc.problems.two_centre_orbit.analysis import OrbitCase
from stabcalc.problems.two_centre_orbit.fields import Centres
from stabcalc.result import Verdict

_FIELDS = {
    "two-centres": "The field is that of two fixed point masses on the axis: Degtyarev (2.1).",
    "zonal": "The field is the body's series of zonal harmonics, which holds outside it.",
    "vinti": "The field is that of two complex conjugate centres with the body's J2 and J3.",
    "potential": "The field is the file's formula.",
}


def derive(derivation: Derivation, case: OrbitCase) -> None:
    orbit, assessment, plane = case.parameters, case.assessment, case.assessment.detail.plane
    derivation.assumptions = ["A particle moves in a fixed field Φ(r, z), with no drag.", _FIELDS[orbit.model]]
    derivation.steady_motion = "A circle about the axis, in a plane where Φ_z = 0 and Φ_r > 0: Degtyarev (1.4)."
    r = derivation.given("r", orbit.radius, "m", "radius of the orbit")
    if assessment.outcome is Verdict.NO_EQUILIBRIUM:
        derivation.reasoning = "No height meets both conditions at this radius."
        return
    z = derivation.given("z", plane.height, "m", "height of its plane")
    names = {"r": ((r,), "m/s^2"), "rr": ((r, r), "1/s^2"), "rz": ((r, z), "1/s^2"), "zz": ((z, z), "1/s^2")}
    potential = None
    if orbit.model == "two-centres" and isinstance(orbit.field, Centres):
        potential = 0
        for i, (gm, place) in enumerate(zip(orbit.field.gm, orbit.field.place, strict=True), 1):
            m = derivation.given(f"mu_{i}", gm, "m^3/s^2", f"G times mass {i}")
            potential -= m / sp.sqrt(r**2 + (z - derivation.given(f"z_{i}", place, "m", f"place of centre {i}")) ** 2)
    Phi = {}
    for name, (by, unit) in names.items():
        used, meaning = getattr(plane.field, name), f"derivative of the potential by {' and '.join(name)}"
        Phi[name] = (
            derivation.given(f"Phi_{name}", used, unit, meaning)
            if potential is None
            else derivation.derive(f"Phi_{name}", sp.diff(potential, *by, simplify=False), unit, meaning, used)
        )
    derivation.derive("omega", sp.sqrt(Phi["r"] / r), "rad/s", "orbit rate", plane.rate)
    a = derivation.derive("a", Phi["rr"] + 3 * Phi["r"] / r, "1/s^2", "radial stiffness at fixed angular momentum")
    b, c = Phi["rz"], Phi["zz"]
    derivation.criterion(analysis.RADIAL, a, 0)
    derivation.criterion(analysis.VERTICAL, a * c, b**2)
    derivation.criterion(analysis.AXIAL, c, 0)
    derivation.polynomial = LAMBDA**4 + (a + c) * LAMBDA**2 + a * c - b**2
    derivation.spectrum = "Degtyarev (1.7), less the zero of the angular momentum."
    derivation.reasoning = (
        "Where a > 0 and ac > b², the energy at fixed angular momentum has a minimum, and Routh's theorem proves "
        "stability. Where a, c or ac − b² is negative, a root is real and positive."
    )
    derivation.correct(
        "Characteristic equation",
        LAMBDA**4 + (a + c) * LAMBDA**3 + a * c - b**2,
        derivation.polynomial,
        "Equations (1.7) have no first derivatives, so only even powers appear.",
    )
