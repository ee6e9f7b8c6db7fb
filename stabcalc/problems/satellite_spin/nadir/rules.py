"""The criteria on a circular orbit, besides those of roll and yaw."""

from stabcalc.model.criteria import Rule

PITCH = Rule(
    id="pitch", title="the pitch stiffness is positive", source="pitch equation", kind="necessary", unit="kg m^2"
)
LAGRANGE_REGION = Rule(
    id="lagrange-region",
    title="pitch, roll and yaw stiffness are all positive",
    source="energy minimum",
    kind="sufficient",
    unit="kg m^2",
    scope="damping",
)
CAPTURED = Rule(
    id="captured",
    title="the release has too little energy to turn it over",
    source="Jacobi integral",
    kind="sufficient",
    unit="J",
    scope="release",
)
