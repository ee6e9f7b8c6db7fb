"""A particle at rest in a turning frame, in a resisting medium: Ivanov (1994)."""

from math import nan

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model, Problem
from stabcalc.physics.bodies import PAIRS
from stabcalc.problems.common.keys import MASS

LEAST_MASS_RATIO = 1e-20
POINTS = ("L1", "L2", "L3", "L4", "L5")
SELECTORS = ("period", "jacobi", "height", "periapsis")  # of the member of a family of orbits


def _drag(unit: str) -> dict[str, k.Key]:
    keys: dict[str, k.Key] = {
        "strength": k.Number("drag per unit mass and speed", unit=unit, at_least=0),
        "gamma": k.Number("the law: 0 is linear, 1/2 quadratic", default=0.0),
        "exponent": k.Number("the power of the speed, 2 gamma + 1"),
    }
    return {"drag": k.Group("drag from a medium at rest", optional=True, keys=keys, one_of=(("gamma",), ("exponent",)))}


def _written(meaning: str, free: int, own: dict[str, k.Key]) -> k.Group:
    guess = f"a first guess at {', '.join('xyz'[:free])}; the origin if left out"
    length = k.Number("first guess", unit="m", formula=True)
    keys: dict[str, k.Key] = {
        "rate": k.Number("the frame's rate about z", unit="rad/s", formula=True),
        "period": k.Number("the time in which the frame turns once", unit="s", above=0, formula=True),
        "potential": k.Expression("energy per unit mass in x, y, z", variables=("x", "y", "z")),
        **own,
        "constants": k.CONSTANTS,
        "define": k.DEFINE,
        "near": k.Vector(guess, optional=True, item=length, size=free, last_optional="planar" in own),
        "search": k.search_box(f"[{'xyz'[:free]}]", "m"),
    }
    return k.Group(meaning, keys=keys | _drag("1/s"), one_of=(("rate",), ("period",)))


_PLANAR = k.Flag("whether the particle stays in the plane z = 0", optional=True, default=None)
_CURVE = k.Group("the wire", keys={name: k.Expression(f"{name} as a formula in x", variables=("x",)) for name in "yz"})
_QUADRATIC = "drag:\n  strength: 0.01\n  exponent: 2"

_RADIATION = k.Group(
    "light from m1",
    optional=True,
    keys={
        "beta": k.Number("radiation pressure over m1's gravity", at_least=0, at_most=1e6),
        "light_speed": k.Number(
            "over the primaries' relative speed; real masses or a system supply it",
            optional=True,
            above=1,
            slips=(
                k.Slip(2.99e8, 3.01e8, "that is the speed of light in m/s, and this key is a ratio"),
                k.Slip(2.99e5, 3.01e5, "that is the speed of light in km/s, and this key is a ratio"),
            ),
        ),
        "drag": k.Flag("false leaves out Poynting-Robertson drag", optional=True, default=None),
    },
)
_ORBIT = k.Group(
    "a periodic orbit, to judge in place of the point",
    optional=True,
    keys={
        "family": k.Choice("halo or lyapunov, about `point`, or dro", options=("halo", "lyapunov", "dro")),
        "branch": k.Choice("the side on which a halo is highest", optional=True, options=("north", "south")),
        "state": k.Vector("a guess at [x, y, z, vx, vy, vz], to be corrected", item=k.Number("a state"), size=6),
        "period": k.Number("of the orbit; a bare number is in the model's units", unit="s", own_unit=nan, above=0),
        "jacobi": k.Number("its Jacobi constant"),
        "height": k.Number("its greatest distance from the plane", unit="m", own_unit=nan, above=0),
        "periapsis": k.Number("its least distance from the centre of m2", unit="m", own_unit=nan, above=0),
    },
    one_of=(("family", "branch"), ("state",)),
    and_one_of=tuple((name,) for name in SELECTORS),
)
_THREE_BODY = k.Group(
    "a libration point, in units of the primaries' distance, mass and rate",
    keys={
        "mass_ratio": k.Number("m2 / (m1 + m2)", at_least=LEAST_MASS_RATIO, below=1),
        "masses": k.Vector("[m1, m2]", item=MASS, size=2),
        "system": k.Choice("a built-in pair", options=tuple(PAIRS)),
        "point": k.Choice("which point", options=(*POINTS, "all"), default="L4"),
        "jacobi": k.Number("a particle's Jacobi constant, to find the points that it can reach", optional=True),
        "distance": k.Number("the primaries' semi-major axis", optional=True, unit="m", above=0),
        "eccentricity": k.Number("of the primaries' orbit", default=0.0, at_least=0, below=1),
        "radiation": _RADIATION,
        **_drag(""),
        "orbit": _ORBIT,
    },
    one_of=(("mass_ratio",), ("masses",), ("system",)),
)
_SURFACE = k.Expression("z as a formula in x and y", variables=("x", "y"))

PROBLEM = Problem(
    models={
        "three-body": Model(
            _THREE_BODY,
            "system: earth-moon\npoint: L4\ndrag:\n  strength: 1e-3\n  gamma: 0",
            analysis="stabcalc.problems.libration_drag.model:three_body",
            structure="stabcalc.problems.libration_drag.orbits.request:of_fields",
            questions={"orbit": "stabcalc.problems.libration_drag.orbits.model:analysis"},
        ),
        "potential": Model(
            _written("a free particle in any potential", 3, {"planar": _PLANAR}),
            "rate: 0.3\npotential: (a*(x - 1)^2 + b*y^2 + z^2)/2\nconstants: {a: 1.09, b: 9.09}\nnear: [1, 0, 0]\n"
            + _QUADRATIC,
            analysis="stabcalc.problems.libration_drag.model:FORMULA",
        ),
        "surface": Model(
            _written("a particle on a turning surface", 2, {"surface": _SURFACE}),
            "rate: 1.7\npotential: z\nsurface: x^2 + alpha*x^3 + beta*y^2\nconstants: {alpha: 1, beta: 2}\n"
            "near: [0.3, 0]\n" + _QUADRATIC,
            analysis="stabcalc.problems.libration_drag.model:FORMULA",
        ),
        "curve": Model(
            _written("a bead on a turning wire", 1, {"curve": _CURVE}),
            "rate: 1.7\npotential: z\ncurve:\n  y: 0.3*x + 0.2\n  z: x^4\nnear: [0.9]\n" + _QUADRATIC,
            analysis="stabcalc.problems.libration_drag.model:FORMULA",
        ),
    }
)
