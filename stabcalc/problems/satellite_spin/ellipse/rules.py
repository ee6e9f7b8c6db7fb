"""The criteria on an ellipse."""

from stabcalc.model.criteria import Rule

FORCED_PITCH = Rule(
    id="forced-pitch", title="the small once-per-orbit pitch swing exists", source="pitch equation", kind="necessary"
)
BELOW_RESONANCE = Rule(
    id="pitch-resonance",
    title="the pitch frequency is clear of the orbit rate, just above which the small swing ends",
    source="pitch equation",
    kind="necessary",
    measure="one less the square of the pitch frequency over the orbit rate",
)
PITCH_MULTIPLIERS = Rule(
    id="pitch-multipliers",
    title="the pitch multipliers stay on the unit circle",
    source="Floquet theory",
    kind="necessary",
)
ROLL_YAW_MULTIPLIERS = Rule(
    id="roll-yaw-multipliers",
    title="the roll-yaw multipliers stay on the unit circle",
    source="Floquet theory",
    kind="necessary",
)
