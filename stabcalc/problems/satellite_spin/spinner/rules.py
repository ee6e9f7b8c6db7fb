"""The spinner's own criteria. Where its motion is steady it shares those of roll and yaw."""

from stabcalc.model.criteria import Rule

STIFF_SPIN = Rule(
    id="stiff-spin",
    title="the spin makes roll and yaw both stiff",
    source="Jacobi integral, at a fixed spin",
    kind="sufficient",
    unit="rad/s",
)
TILT_MULTIPLIERS = Rule(
    id="tilt-multipliers",
    title="the multipliers of the tilts stay on the unit circle",
    source="Floquet theory",
    kind="necessary",
)
RESONANT_MOTION = Rule(
    id="resonant-motion",
    title="the resonant motion exists at this asymmetry",
    source="pitch equation",
    kind="necessary",
)
