"""The circular orbit's criteria, with a = Φ_rr + 3Φ_r/r, b = Φ_rz and c = Φ_zz."""

from msgspec import structs

from stabcalc.model.criteria import Rule

RADIAL = Rule(
    id="radial", title="a radial push is resisted: a > 0", source="Degtyarev (1.5)", kind="necessary", unit="1/s^2"
)
VERTICAL = Rule(
    id="vertical",
    title="the energy has no saddle at the orbit: ac > b^2",
    source="Degtyarev (1.5)",
    kind="necessary",
    unit="1/s^4",
)
VERTICAL_OF_CENTRES = structs.replace(VERTICAL, source="Degtyarev (2.4)")
ATTRACTS = Rule(
    id="attracts",
    title="the field still pulls towards the axis",
    source="the balance of forces",
    kind="necessary",
    measure="16 over the margin of the stiffnesses, which vanishes with the orbit rate",
)
# It follows from the other two, and is needed only where a = 0 leaves them both silent.
AXIAL = Rule(
    id="axial",
    title="a push along the axis is resisted: c > 0",
    source="Degtyarev (1.7)",
    kind="necessary",
    unit="1/s^2",
)
