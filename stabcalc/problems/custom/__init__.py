"""The user's own system: a Lagrangian, differential equations, or the matrices of linear ones."""

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model, Problem

MOST_COORDINATES = 24
MOST_EQUATIONS = 60
MOST_ROWS = 200

_RATE = rf"{k.NAME} ?['′’″]{{0,9}}"
_AMOUNT = k.Number("a number, or a formula in the constants", unit="any", formula=True)
_SHARED: dict[str, k.Key] = {
    "constants": k.CONSTANTS,
    "define": k.DEFINE,
    "period": k.Number("of the equations, where the time t appears in them", optional=True, unit="any", formula=True),
}
_NONLINEAR: dict[str, k.Key] = _SHARED | {
    "near": k.Table(
        "a first guess at the equilibrium, 0 by default: {NAME: value}",
        optional=True,
        item=_AMOUNT,
        names=_RATE,
        example="{theta: pi}",
    ),
    "search": k.search_box(_RATE, "any"),
    "orbit": k.Group(
        "a guess at a limit cycle, or at a periodic orbit of a conservative system",
        optional=True,
        keys={
            "state": k.Table(
                "a point near it, 0 by default: {NAME: value}", item=_AMOUNT, names=_RATE, example="{x: 2}"
            ),
            "period": k.Number(
                "a guess for a limit cycle, and exact for a conservative system", unit="any", formula=True
            ),
        },
    ),
}
_LAGRANGIAN = k.Group(
    "a mechanical system, from its Lagrangian",
    keys={
        "coordinates": k.Variables("their names; the rate of x is x' or x_dot", most=MOST_COORDINATES),
        "lagrangian": k.Expression("in the coordinates and their rates"),
        "kinetic": k.Expression("the kinetic energy"),
        "potential": k.Expression("the potential energy", optional=True),
        "dissipation": k.Expression("Rayleigh's function, such as c/2*x'^2", optional=True),
        "forces": k.Table(
            "generalised forces: {COORDINATE: formula}",
            optional=True,
            item=k.Expression("a generalised force"),
            names=k.NAME,
            example="{x: -c*x'}",
        ),
        "cyclic": k.Table(
            "the steady rates of ignorable coordinates: {COORDINATE: rate}",
            optional=True,
            item=_AMOUNT,
            names=k.NAME,
            example="{phi: 5 rad/s}",
        ),
        **_NONLINEAR,
    },
    one_of=(("lagrangian",), ("kinetic", "potential")),
)
_EQUATIONS = k.Group(
    "differential equations of first or second order",
    keys={
        "equations": k.Table(
            "the highest derivative of each variable, as x' or x''",
            item=k.Expression("the right-hand side"),
            names=_RATE,
            example="{x': y - x, y'': -sin(y)}",
            most=MOST_EQUATIONS,
            declares=True,
        ),
        "integrals": k.Items(
            "a list of conserved quantities, for a proof of stability",
            optional=True,
            item=k.Expression("a conserved quantity"),
            fewest=0,
            most=20,
        ),
        **_NONLINEAR,
    },
)
_MATRICES = k.Group(
    "linear equations M q'' + C q' + K q = 0, or x' = A x",
    keys={
        "mass": k.Matrix("M, as rows, or as a sum {FACTOR: rows}", most=MOST_ROWS),
        "damping": k.Matrix("C, with any gyroscopic terms", optional=True, most=MOST_ROWS),
        "stiffness": k.Matrix("K, with any circulatory terms", most=MOST_ROWS),
        "state": k.Matrix("A, in place of the three others", most=2 * MOST_ROWS),
        **_SHARED,
    },
    one_of=(("mass", "damping", "stiffness"), ("state",)),
)
_HERE = "stabcalc.problems.custom"
_QUESTIONS = {"orbit": f"{_HERE}.orbit:analysis"}

PROBLEM = Problem(
    models={
        "lagrangian": Model(
            _LAGRANGIAN,
            "coordinates: [theta]\nkinetic: m*R^2/2*(theta'^2 + Omega^2*sin(theta)^2)\npotential: -m*g*R*cos(theta)\n"
            "constants: {m: 20 gram, R: 10 cm, g: 9.81, Omega: 60 rpm}\nsearch: {theta: [-2, 4]}",
            analysis=f"{_HERE}.nonlinear:analysis",
            structure=f"{_HERE}.statement:of_lagrangian",
            questions=_QUESTIONS,
        ),
        "equations": Model(
            _EQUATIONS,
            "equations:\n  x': sigma*(y - x)\n  y': x*(rho - z) - y\n  z': x*y - beta*z\n"
            "constants: {sigma: 10, rho: 20, beta: 8/3}\nnear: {x: 7, y: 7, z: 19}",
            analysis=f"{_HERE}.nonlinear:analysis",
            structure=f"{_HERE}.statement:of_equations",
            questions=_QUESTIONS,
        ),
        "matrices": Model(
            _MATRICES,
            "mass: [[m, 0], [0, m]]\ndamping: [[c + d, 0], [0, c + d]]\nstiffness: [[k, d*W], [-d*W, k]]\n"
            "constants: {m: 10 kg, k: 1e6 N/m, c: 60, d: 120, W: 400}",
            analysis=f"{_HERE}.linear:analysis",
            structure=f"{_HERE}.linear:structure",
        ),
    }
)
