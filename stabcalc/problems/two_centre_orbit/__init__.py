"""Circular orbits in an axisymmetric field: Degtyarev (1962)."""

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model, Problem
from stabcalc.physics.bodies import BODIES
from stabcalc.problems.common.keys import BARE_ALTITUDE

_ORBIT: dict[str, k.Key] = {
    "radius": k.Number("the orbit's distance from the axis", unit="m", above=0),
    "near": k.Number("headline the plane nearest this height", optional=True, unit="m"),
}
_CENTRE = k.Group(
    "one centre",
    keys={
        "gm": k.Number("G times its mass; negative repels", unit="m^3/s^2"),
        "z": k.Number("its place on the axis", unit="m"),
    },
)


def _planet(meaning: str, names: str, harmonics: str) -> k.Group:
    keys: dict[str, k.Key] = {
        "body": k.Choice("a built-in body", options=tuple(BODIES)),
        "gm": k.Number("G times the body's mass", unit="m^3/s^2", above=0),
        "body_radius": k.Number("the radius that the harmonics refer to", unit="m", above=0),
        "harmonics": k.Table(
            harmonics, item=k.Number("zonal harmonic"), names=names, example="{J2: 1.08e-3, J3: -2.5e-6}", capitals=True
        ),
    }
    altitude = k.Number("the radius less the body's", unit="m", at_least=0, slips=(BARE_ALTITUDE,))
    return k.Group(
        meaning,
        keys=keys | _ORBIT | {"altitude": altitude},
        one_of=(("gm", "body_radius", "harmonics"), ("body",)),
        and_one_of=(("radius",), ("altitude",)),
        amendments=("harmonics",),
    )


PROBLEM = Problem(
    models={
        "two-centres": Model(
            k.Group(
                "two fixed centres on the axis",
                keys={"centres": k.Items("the two centres", item=_CENTRE, fewest=2, most=2)} | _ORBIT,
            ),
            "centres:\n  - {gm: 1.1, z: 0.09}\n  - {gm: -0.1, z: 1}\nradius: 1.14",
            analysis="stabcalc.problems.two_centre_orbit.model:ANALYSIS",
        ),
        "zonal": Model(
            _planet("a body with zonal harmonics", r"J(?:[2-9]|[1-9][0-9]|[12][0-9][0-9])", "any of J2 to J299"),
            "body: earth\nradius: 7000 km",
            analysis="stabcalc.problems.two_centre_orbit.model:ANALYSIS",
        ),
        "vinti": Model(
            _planet("the complex centres that match a body's J2 and J3", r"J[0-9]{1,3}", "J2, and J3 if wanted"),
            "body: earth\nradius: 7000 km",
            analysis="stabcalc.problems.two_centre_orbit.model:ANALYSIS",
        ),
        "potential": Model(
            k.Group(
                "any axisymmetric potential",
                keys={"potential": k.Expression("energy per unit mass in r and z", variables=("r", "z"))}
                | {"constants": k.CONSTANTS}
                | _ORBIT,
            ),
            "potential: -1/sqrt(r^2 + (a + sqrt(z^2 + b^2))^2)\nconstants: {a: 0.5, b: 0.1}\nradius: 2",
            analysis="stabcalc.problems.two_centre_orbit.model:FORMULA_ANALYSIS",
        ),
    },
)
