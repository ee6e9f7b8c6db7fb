"""The nutation with which a spinning craft starts, from its `release`."""

import numpy as np

from stabcalc.numerics.arrays import Array, dot, times
from stabcalc.numerics.tolerances import MARGIN_TOLERANCE
from stabcalc.problems.flexible_spacecraft.parameters import Release


def released(release: Release, rate: Array, H: Array, inertia: Array, frame: Array) -> tuple[Array, Array, Array]:
    """Return the angular momentum at release, the greatest that its transverse part becomes, and its axial part.

    H is the steady momentum, and the vector and the `inertia` are in the steady motion's `frame`. In a rigid craft the
    transverse momentum p keeps p · (H I⁻¹ − Ω) p, so it goes round an ellipse. A stated angle is at its widest point.
    """
    weights, directions = np.linalg.eigh(
        np.nan_to_num(H[..., None, None] * np.linalg.inv(inertia[..., :2, :2]) - rate[..., None, None] * np.eye(2))
    )
    weights = np.abs(weights) + MARGIN_TOLERANCE * np.abs(rate)[..., None]
    if release.nutation is not None:
        widest = np.where(weights[..., :1] <= weights[..., 1:], directions[..., 0], directions[..., 1])
        across, along = np.abs(H) * np.sin(release.nutation), H * np.cos(release.nutation)
        return np.concatenate([across[..., None] * widest, along[..., None]], axis=-1), across, np.abs(along)
    assert release.rates is not None
    momentum = times(inertia, times(frame, release.rates)) + H[..., None] * np.eye(3)[2]
    square = dot(weights, times(directions.mT, momentum[..., :2]) ** 2) / weights.min(axis=-1)
    square = np.minimum(square, dot(momentum, momentum))
    return momentum, np.sqrt(square), np.sqrt(dot(momentum, momentum) - square)
