"""The second variation of the energy, (3.3) or (8.2): tested sharply, and with the paper's bounds.

In the booms' own modes it is diagonal, apart from one row for each tilt of the hub and one for the drift of the
centre of mass. Eliminating the modes leaves one inequality for each row. The paper's conditions have the same
form, with all of a boom's inertia put into a single mode at its lowest frequency.
"""

import numpy as np
from msgspec import Struct

from stabcalc.problems import analysis as an
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.parameters import Boom
from stabcalc.problems.flexible_spacecraft.structure import Pair, Structure
from stabcalc.result import Kind, Scope

# For each tilt: its name, and the axes whose moments must be the greater and the lesser.
TILTS = {
    "orbit": {0: ("roll", 1, 2), 1: ("pitch", 0, 2), 2: ("yaw", 1, 0)},
    "spin": {0: ("tilt-x1", 2, 1), 1: ("tilt-x2", 2, 0)},
}
# The booms that the field can buckle, and the squared frequency that each must exceed.
BUCKLING = {"orbit": {0: 3.0, 1: 3.0}, "spin": {2: 1.0}}
_PAPER_CASES = {(1,): "5.1", (0,): "5.2", (2,): "5.3", (0, 2): "5.4", (0, 1): "5.5", (1, 2): "5.6", (0, 1, 2): "3.13"}


class Row(Struct, frozen=True):
    """greater > lesser + liquid + booms."""

    greater: float
    lesser: float
    liquid: float
    booms: float

    @property
    def gap(self) -> an.Gap:
        limit = self.lesser + self.liquid + self.booms
        # The drift's limit can be zero, so it is measured against the whole mass.
        margin = self.greater / limit - 1 if self.lesser else max(1 - limit / self.greater, -1.0)
        return an.Gap(self.greater, limit, margin, 1)


class Form(Struct, frozen=True):
    rows: dict[str, Row]
    buckling: dict[str, an.Gap]

    @property
    def gaps(self) -> dict[str, an.Gap]:
        return self.buckling | {name: row.gap for name, row in self.rows.items()}

    @property
    def weakest(self) -> tuple[str, an.Gap]:
        return min(self.gaps.items(), key=lambda item: float(item[1].margin))


def _compliance(pair: Pair, sideways: float, opposed: bool, bounded: bool) -> float:
    """Σ load² / stiffness over the modes. A buckled boom has no stiffness left."""
    if bounded:  # Schwarz's inequality, as in (3.10)
        squares, weights = (
            np.array([pair.norm_bound]),
            np.array([2 * (pair.boom.moment if opposed else pair.boom.mass)]),
        )
    else:
        squares, weights = pair.squares, (pair.moment if opposed else pair.force) ** 2
    return float((weights / (squares + sideways)).sum()) if squares[0] + sideways > 0 else np.inf


def second_variation(structure: Structure, bounded: bool) -> Form:
    craft, pairs, liquid = structure.craft, structure.pairs, structure.liquid
    S, rows = craft.field, {}
    for axis, (name, i, j) in TILTS[craft.model].items():
        booms = sum(_compliance(pairs[a], S[b], True, bounded) for a, b in ((i, j), (j, i)) if a in pairs)
        contrast = S[i] - S[j]
        rows[name] = Row(
            structure.moments[i], structure.moments[j], contrast * liquid.added_moments[axis], contrast * booms
        )
    drifting = [pairs[axis] for axis in (0, 2) if axis in pairs]
    if craft.model == "orbit" and (drifting or liquid.added_mass[1]):
        booms = sum(_compliance(pair, S[1], False, bounded) for pair in drifting)
        rows["drift"] = Row(structure.mass, 0.0, liquid.added_mass[1], booms)
    buckling = {}
    for axis, needed in BUCKLING[craft.model].items():
        if axis in pairs:
            square = pairs[axis].norm_bound if bounded else pairs[axis].squares[0]
            frequency = np.sign(square) * np.sqrt(abs(square))
            buckling[f"buckling-{AXES[axis]}"] = an.exceeds(craft.rate * frequency, craft.rate * np.sqrt(needed))
    return Form(rows, buckling)


def _meaning(name: str) -> tuple[str, str]:
    if name == "drift":
        return "the mass outweighs what can shift along the orbit normal", "kg"
    if name.startswith("buckling"):
        return f"the {name[-2:]} booms' first frequency is above the field's", "rad/s"
    return f"{name} keeps its stiffness, after the booms and the liquid give way", "kg m^2"


def criteria(structure: Structure, sharp: Form, paper: Form) -> list[an.Test]:
    on_orbit = structure.craft.model == "orbit"
    case = _PAPER_CASES.get(tuple(structure.pairs), "3.9") if on_orbit else "8.11" if structure.pairs else "8.5"
    kind: Kind = "sufficient"
    forms: list[tuple[Form, str, str, Scope, str]] = [
        (sharp, "", f"Rubanovskii ({'3.3' if on_orbit else '8.2'})", "damping", "energy"),
        (paper, "paper-", f"Rubanovskii ({case})", "stability", "paper"),
    ]
    return [
        an.Test(prefix + name, source, kind, _meaning(name)[0], gap, _meaning(name)[1], True, scope, group)
        for form, prefix, source, scope, group in forms
        for name, gap in form.gaps.items()
    ] + _meirovitch(structure)


def bare_square(boom: Boom) -> float:
    """The squared first frequency of a cantilever with no tension and no tip mass."""
    return float(1.8751040687119611**4 * boom.stiffness / (boom.line_density * boom.length**4))


def _meirovitch(structure: Structure) -> list[an.Test]:
    """The earlier conditions that section 6 compares with, for one bare pair on the orbit normal."""
    craft = structure.craft
    if craft.model != "orbit" or tuple(craft.booms) != (1,) or structure.liquid.mass or craft.booms[1].tip_mass:
        return []
    boom, (B, C, A) = craft.booms[1], structure.moments
    tips = 2 * boom.mass * (boom.root + boom.length) ** 2
    square = bare_square(boom) / craft.rate**2
    gap = an.tightest(
        an.exceeds(C, B + tips / square),
        an.exceeds(B, A),
        an.exceeds(A, tips),
        an.exceeds(C, A + 4 * tips / (square - 3)) if square > 3 else an.Gap(C, np.inf, -1.0, 1),
    )
    meaning = "Meirovitch's conditions, which leave out the booms' shortening"
    return [an.Test("meirovitch", "Rubanovskii (6.1)", "sufficient", meaning, gap, "kg m^2", True, "as-printed")]
