"""The criteria of a spin about a principal axis."""

from stabcalc.model.criteria import Rule

NOT_MIDDLE_AXIS = Rule(
    id="not-middle-axis",
    title="the spin axis is not the middle one",
    source="Beletskii (4.7)",
    kind="necessary",
    unit="kg m^2",
)
LEAST_MOMENT = Rule(
    id="least-moment",
    title="the spin axis has the least moment",
    source="Beletskii (4.8)",
    kind="sufficient",
    unit="kg m^2",
)
FAST_ENOUGH = Rule(
    id="critical-spin",
    title="the spin overcomes the gravity gradient",
    source="Beletskii (4.11)",
    kind="necessary-and-sufficient",
    unit="rad/s",
)
MAJOR_AXIS = Rule(
    id="major-axis",
    title="the spin axis has the greatest moment",
    source="energy minimum",
    kind="sufficient",
    unit="kg m^2",
    scope="damping",
)
DAMPING_SPIN = Rule(
    id="damping-spin",
    title="the spin is on the safe side of √3 orbit rates",
    source="energy minimum",
    kind="sufficient",
    unit="rad/s",
    scope="damping",
)
DUAL_SPIN = Rule(
    id="dual-spin",
    title="the whole momentum is outside the unstable band",
    source="Euler's equations with a rotor",
    kind="necessary-and-sufficient",
    unit="N m s",
)
DUAL_SPIN_DAMPING = Rule(
    id="dual-spin-damping",
    title="the whole momentum makes the energy a minimum",
    source="energy minimum",
    kind="sufficient",
    unit="N m s",
    scope="damping",
)
NO_FLIP = Rule(
    id="no-flip",
    title="after the release the spin axis never turns over",
    source="Poinsot's construction",
    kind="necessary-and-sufficient",
    unit="kg m^2",
    scope="release",
)
