"""The assembly against a System whose Lagrangian is stated independently: a hub, a spring mass and a hinged arm."""

from functools import cache, reduce

import numpy as np
import pytest

from stabcalc.dynamics import equilibria
from stabcalc.dynamics.instance import Instance
from stabcalc.dynamics.lagrangian import Lagrangian, coordinate
from stabcalc.dynamics.system import System
from stabcalc.expr.derivatives import along
from stabcalc.expr.elementary import cos, sin
from stabcalc.expr.graph import symbols
from stabcalc.physics.torques import gravity_gradient
from stabcalc.physics.vectors import NULL, InertiaTensor, Vector, X, Y, Z
from tests.problems.flexible_spacecraft.crafts import craft

NAMES = "rate hub ball tip length spring hinge dashpot friction"
VECTORS = ("moment", "wheel", "slack", "tube", "joint", "out", "aside")


def turned(vector, axis, angle):
    """Return a vector's components after the frame turns about one of its axes."""
    return vector * cos(angle) - axis.cross(vector) * sin(angle) + axis * (axis.dot(vector) * (1 - cos(angle)))


@cache
def system(model):
    """The hub turns from the orbit frame, or from inertial space, by angles about z, then y, then x."""
    rate, hub, ball, tip, length, spring, hinge, dashpot, friction = symbols(NAMES)
    moments, wheel, slack, tube, joint, out, aside = map(Vector.named, VECTORS)
    (a, da), (b, db), (c, dc), (s, ds), (u, du) = map(coordinate, "abcsu")

    def in_hub(vector):
        return turned(turned(turned(vector, Z, c), Y, b), X, a)

    w = X * da + turned(Y * db + turned(Z * dc, Y, b), X, a) + (in_hub(Y) * rate if model == "orbit" else NULL)
    points = [(hub, NULL), (ball, slack + tube * s), (tip, joint + (out * cos(u) + aside * sin(u)) * length)]
    centre = reduce(Vector.__add__, (place * (mass / (hub + ball + tip)) for mass, place in points))
    lagrangian = w.dot(moments.times_each(w)) / 2 + w.dot(wheel) - spring * s**2 / 2 - hinge * u**2 / 2
    if model == "orbit":
        lagrangian -= gravity_gradient(InertiaTensor(moments), in_hub(Z), 3 * rate**2).potential
    for mass, place in points:
        offset = place - centre
        velocity = Vector(*along(tuple(offset), {s: ds, u: du})) + w.cross(offset)
        tide = rate**2 * (3 * offset.dot(in_hub(Z)) ** 2 - offset.dot(offset)) if model == "orbit" else 0
        lagrangian += mass * (velocity.dot(velocity) + tide) / 2
    dissipation = (dashpot * ds**2 + friction * du**2) / 2
    return System(Lagrangian([a, b, c, s, u], lagrangian, dissipation, cyclic={c: rate} if model == "spin" else {}))


@pytest.mark.parametrize("model", ["spin", "orbit"])
@pytest.mark.parametrize("seed", range(5))
def test_an_unbalanced_craft_has_the_steady_motion_and_the_spectrum_of_its_lagrangian(model, seed):
    dice = np.random.default_rng(seed)
    out, aside, axis = np.linalg.qr(dice.normal(size=(3, 3)))[0]
    numbers = np.array([1, 20, 0.5, 0.2, 1, 6, 3, 0.3, 0.1]) * dice.uniform(0.7, 1.3, 9)
    rate, hub, ball, tip, length, spring, hinge, dashpot, friction = numbers
    moments, wheel, (slack, joint) = dice.permutation([10, 14, 19]), dice.normal(0, 0.2, 3), dice.normal(0, 0.5, (2, 3))
    damper = {"mass": ball, "at": slack, "axis": axis, "stiffness": spring, "damping": dashpot}
    arm = {"at": joint, "direction": out, "hinge": axis, "length": length, "tip_mass": tip, "stiffness": hinge}
    parts = [
        {"kind": "spring-damper", **damper},
        {"kind": "arm", "damping": friction, **arm},
        {"kind": "rotor", "axis": wheel, "momentum": np.linalg.norm(wheel)},
    ]
    result = craft(model=model, rate=rate, hub={"mass": hub, "inertia": moments}, parts=parts)

    vectors = zip(VECTORS, (moments, wheel, slack, axis, joint, out, aside), strict=True)
    values = dict(zip(NAMES.split(), numbers, strict=True))
    values |= {f"{name}_{letter}": vector[i] for name, vector in vectors for i, letter in enumerate("xyz")}
    instance = Instance.of(system(model), {name: np.array([value], float) for name, value in values.items()}, (1,))
    state = equilibria.find(instance).x
    roots = np.linalg.eigvals(instance.at(instance.system.states, state, instance.system.jacobian)[0][0])

    a, b = state[0, :2]
    third_axis = [-np.sin(b), np.sin(a) * np.cos(b), np.cos(a) * np.cos(b)]
    assert result.quantities["spin_axis" if model == "spin" else "vertical"] == pytest.approx(third_axis, abs=1e-9)
    # The angles of a spinning craft add three roots: a change of the momentum's size, and of its direction.
    assert len(roots) == len(result.eigenvalues) + 3 * (model == "spin")
    assert max(np.abs(roots - complex(root.re, root.im)).min() for root in result.eigenvalues) < 1e-8
