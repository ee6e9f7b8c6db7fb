"""The second variation of the energy, (3.3) or (8.2): tested sharply, and with the paper's bounds.

In the booms' own modes it is diagonal, apart from one row for each tilt of the hub and one for the drift of the
centre of mass. Eliminating the modes leaves one inequality for each row. The paper's conditions have the same
form, with all of a boom's inertia put into a single mode at its lowest frequency.
"""

import math
from functools import cache

import numpy as np
from msgspec import Struct, structs

from stabcalc.model.criteria import Inequality, Rule, Test, exceeds, tightest
from stabcalc.problems.common.axes import Axes
from stabcalc.problems.flexible_spacecraft import AXES
from stabcalc.problems.flexible_spacecraft.axes import renamed
from stabcalc.problems.flexible_spacecraft.energy import BUCKLING, TILTS, buckling_rule, energy_rule, tilt_rule
from stabcalc.problems.flexible_spacecraft.paired.structure import PairModes, Structure
from stabcalc.problems.flexible_spacecraft.parts.boom import Boom

_PAPER_CASES = {(1,): "5.1", (0,): "5.2", (2,): "5.3", (0, 2): "5.4", (0, 1): "5.5", (1, 2): "5.6", (0, 1, 2): "3.13"}
_FIRST_ROOT = 1.8751040687119611  # of cos x cosh x = −1
MEIROVITCH = Rule(
    id="meirovitch",
    title="Meirovitch's conditions, which leave out the booms' shortening",
    source="Rubanovskii (6.1)",
    kind="sufficient",
    unit="kg m^2",
    scope="as-printed",
)


class Row(Struct, frozen=True):
    """The terms of the inequality greater > lesser + liquid + booms."""

    greater: float
    lesser: float
    liquid: float
    booms: float

    @property
    def inequality(self) -> Inequality:
        limit = self.lesser + self.liquid + self.booms
        # The drift's limit can be zero, so it is measured against the whole mass.
        margin = self.greater / limit - 1 if self.lesser else max(1 - limit / self.greater, -1.0)
        return Inequality(value=self.greater, limit=limit, margin=np.asarray(margin), sense=1)


class SecondVariation(Struct, frozen=True):
    rows: dict[str, Row]
    tests: list[Test]

    @property
    def margin(self) -> float:
        return min(float(test.inequality.margin) for test in self.tests)


def _compliance(pair_modes: PairModes, sideways: float, *, opposed: bool, bounded: bool) -> float:
    """Return Σ load² / stiffness over the modes, which is infinite for a buckled boom."""
    if bounded:  # Schwarz's inequality, as in (3.10)
        stiffness = pair_modes.norm_bound + sideways
        return (
            float(2 * (pair_modes.pair.moment if opposed else pair_modes.pair.boom.mass) / stiffness)
            if stiffness > 0
            else np.inf
        )
    loads = pair_modes.moment if opposed else pair_modes.force
    return float(loads @ (loads / (pair_modes.squares + sideways))) if pair_modes.squares[0] + sideways > 0 else np.inf


def _rows(structure: Structure, bounded: bool) -> dict[str, Row]:
    craft, pairs, liquid, J = structure.craft, structure.pairs, structure.liquid, structure.moments.tolist()
    S, rows = craft.field.tolist(), {}
    for axis, (name, i, j) in TILTS[craft.model].items():
        bending = ((pairs[a], S[b]) for a, b in ((i, j), (j, i)) if a in pairs)
        booms = sum(_compliance(*each, opposed=True, bounded=bounded) for each in bending)
        rows[name] = Row(J[i], J[j], (S[i] - S[j]) * liquid.added_moments[axis], (S[i] - S[j]) * booms)
    drifting = [pairs[axis] for axis in (0, 2) if axis in pairs]
    if craft.model == "orbit" and (drifting or liquid.added_mass[1]):
        booms = sum(_compliance(pair_modes, S[1], opposed=False, bounded=bounded) for pair_modes in drifting)
        rows["drift"] = Row(structure.mass, 0.0, liquid.added_mass[1], booms)
    return rows


def papers_version(rule: Rule, source: str) -> Rule:
    return structs.replace(rule, id=f"paper-{rule.id}", source=source, scope="stability", group="paper")


@cache
def _rules(model: str, axes: tuple[int, ...], named: Axes, bounded: bool) -> dict[str | int, Rule]:
    """Return the rules, by the name of a row or by the axis of a pair that can buckle."""
    source = f"Rubanovskii ({'3.3' if model == 'orbit' else '8.2'})"
    sharp: dict[str | int, Rule] = {
        name: tilt_rule(renamed(named, name), source=source) for name, _, _ in TILTS[model].values()
    }
    sharp["drift"] = energy_rule("drift", "the mass outweighs what can shift along the orbit normal", "kg", source)
    sharp.update((axis, buckling_rule(renamed(named, AXES[axis]), source)) for axis in axes)
    if not bounded:
        return sharp
    case = _PAPER_CASES.get(axes, "3.9") if model == "orbit" else "8.11" if axes else "8.5"
    return {name: papers_version(rule, f"Rubanovskii ({case})") for name, rule in sharp.items()}


def second_variation(structure: Structure, *, bounded: bool) -> SecondVariation:
    craft, pairs, rows = structure.craft, structure.pairs, _rows(structure, bounded)
    rule, tests = _rules(craft.model, tuple(pairs), craft.axes, bounded), []
    for axis, needed in BUCKLING[craft.model].items():
        if axis in pairs:
            square = pairs[axis].norm_bound if bounded else pairs[axis].squares[0]
            frequency = math.copysign(math.sqrt(abs(square)), square)
            tests.append(rule[axis].on(exceeds(craft.rate * frequency, craft.rate * needed**0.5)))
    return SecondVariation(rows, tests + [rule[name].on(row.inequality) for name, row in rows.items()])


def bare_square(boom: Boom) -> float:
    """Return the squared first frequency of a cantilever with no tension and no tip mass."""
    return float(_FIRST_ROOT**4 * boom.rigidity / (boom.line_density * boom.length**4))


def meirovitch(structure: Structure) -> list[Test]:
    """Test the earlier conditions that section 6 compares with, for one bare pair on the orbit normal."""
    craft = structure.craft
    if craft.model != "orbit" or tuple(craft.pairs) != (1,) or structure.liquid.mass or craft.pairs[1].boom.tip_mass:
        return []
    pair, (B, C, A) = craft.pairs[1], structure.moments
    tips, square = 2 * pair.boom.mass * (pair.root + pair.boom.length) ** 2, bare_square(pair.boom) / craft.rate**2
    buckled = Inequality(value=C, limit=np.inf, margin=np.array(-1.0), sense=1, branches=("buckled",))
    inequality = tightest(
        exceeds(C, B + tips / square, branch="yaw"),
        exceeds(B, A, branch="pitch"),
        exceeds(A, tips, branch="tips"),
        exceeds(C, A + 4 * tips / (square - 3), branch="roll") if square > 3 else buckled,
    )
    return [MEIROVITCH.on(inequality)]
