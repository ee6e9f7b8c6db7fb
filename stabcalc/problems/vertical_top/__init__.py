"""Any heavy body in steady rotation about the vertical: Koshlyakov."""

from stabcalc.inputs import keys as k
from stabcalc.model.declaration import Model, Problem
from stabcalc.problems.common.keys import GRAVITY, INERTIA_ABOUT, MASS

PROBLEM = Problem(
    models={
        "uniform": Model(
            k.Group(
                "a rigid body on a pivot, in uniform gravity",
                keys={
                    "inertia": k.Inertia("principal moments [A, B, C], or a tensor", tensor=True),
                    "products": k.PRODUCTS,
                    "inertia_about": INERTIA_ABOUT,
                    "mass": MASS,
                    "gravity": GRAVITY,
                    "centre_of_mass": k.Vector(
                        "from the pivot, in body axes", item=k.Number("offset of the centre of mass", unit="m"), size=3
                    ),
                    "spin": k.Number("rate about the vertical", unit="rad/s"),
                },
            ),
            "inertia: [0.010, 0.012, 0.018]\nmass: 2 kg\ncentre_of_mass: [5 mm, 7.5 mm, 25 mm]\nspin: 30 rad/s",
            analysis="stabcalc.problems.vertical_top.model:ANALYSIS",
        )
    },
)
