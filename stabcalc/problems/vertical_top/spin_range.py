"""The stable spins of a body whose centre of mass is on a principal axis, with that axis vertical.

Take C for that axis's moment, A ≥ B for the others, and U for the weight times the depth of the centre of mass.
Then H has the eigenvalues (C − A) ω² + U and (C − B) ω² + U, over the masses B and A, and g = (A + B − C) ω/√(AB).
For a tilted rotation the same formulas, on the nearest principal axis, are a first guess.
"""

import math

import numpy as np
from msgspec import Struct

from stabcalc.problems.vertical_top.analysis import BodyCase


class OnAxis(Struct, frozen=True):
    A: float
    B: float
    C: float
    U: float

    @property
    def critical_spins(self) -> list[float]:
        """List every ω > 0 at which the verdict can change, in ascending order.

        There an eigenvalue of H is zero, or the two frequencies meet. Multiplied by (AB)², the discriminant of
        λ⁴ + (k₁ + k₂ + g²) λ² + k₁k₂ is (p ω² + (A + B) U)² − 4AB ((C − A) ω² + U)((C − B) ω² + U).
        """
        A, B, C = self.A / self.C, self.B / self.C, 1.0
        p = A * (C - A) + B * (C - B) + (A + B - C) ** 2
        a, b, c = p**2 - 4 * A * B * (C - A) * (C - B), p * (A + B) - 2 * A * B * (2 * C - A - B), (A - B) ** 2
        root = math.sqrt(max(b * b - a * c, 0.0))
        large = -b - math.copysign(root, b)
        # Each is ω² C/U, as a numerator and a denominator.
        squares = [(1, A - C), (1, B - C), *([(large, a), (c, large)] if b * b >= a * c else [])]
        scaled = (top / bottom * self.U / self.C for top, bottom in squares if bottom)
        return sorted(math.sqrt(square) for square in scaled if square > 0)

    @property
    def unstable_at_every_spin(self) -> bool:
        """The body is top-heavy on its intermediate axis, and g is too weak even where H becomes a saddle.

        Below that spin H is negative, and g/(√−k₁ + √−k₂) rises with ω. At it k₂ = 0, and −k₁ = (A − B) ω²/B.
        """
        A, B, C = self.A, self.B, self.C
        return B < C < A and self.U <= 0 and (self.U == 0 or (A + B - C) ** 2 < A * (A - B))


def on_axis(case: BodyCase) -> OnAxis:
    body, steady = case.parameters, case.assessment.detail.steady
    nearest = int(np.abs(steady.rotation.vertical).argmax())
    B, A = sorted(np.delete(body.moments, nearest).tolist())
    return OnAxis(A, B, float(body.moments[nearest]), float(steady.sleeper.field_slope))
