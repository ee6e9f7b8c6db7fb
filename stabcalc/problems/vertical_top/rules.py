"""The heavy body's criteria. A symmetric one also meets those of `common.sleeping`."""

from stabcalc.model.criteria import Rule

ENERGY_MINIMUM = Rule(
    id="energy-minimum",
    title="the energy is least at this angular momentum",
    source="amended potential",
    kind="sufficient",
    unit="N m",
    scope="damping",
)
NOT_A_SADDLE = Rule(
    id="not-a-saddle",
    title="the energy curves the same way in every direction",
    source="reduced spectrum",
    kind="necessary",
    unit="N m",
)
GYROSCOPIC = Rule(
    id="gyroscopic",
    title="the spin holds it on a crest of the energy",
    source="reduced spectrum",
    kind="necessary",
    unit="rad/s",
)
NO_CIRCULATION = Rule(
    id="no-circulation",
    title="the paper's h12 f12 is zero",
    source="Koshlyakov (32)",
    kind="necessary",
    scope="as-printed",
)
