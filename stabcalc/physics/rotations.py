"""Finite rotations, for a batch."""

import numpy as np

from stabcalc.numerics.arrays import Array, dot, stack, times

_EYE = np.eye(3)
_SKEW = -np.cross(_EYE[:, None], _EYE).reshape(3, 9)


def skew(vector: Array) -> Array:
    """[v]: the matrix of the cross product, so that [v] x = v × x."""
    return np.asarray((vector @ _SKEW).reshape(*vector.shape[:-1], 3, 3))


def cross(a: Array, b: Array) -> Array:
    """The cross product. numpy's own takes ten times as long on one pair."""
    return times(skew(a), b)


def axial(matrix: Array) -> Array:
    """The v for which [v] = M − Mᵀ. For M = a bᵀ it is b × a."""
    return stack(*(matrix[..., j, i] - matrix[..., i, j] for i, j in ((1, 2), (2, 0), (0, 1))))


def from_gibbs(g: Array) -> Array:
    """The rotation R about g by 2 atan |g|. Its rows are the fixed axes, seen from the turned body."""
    G = skew(g)
    return np.asarray(_EYE + 2 * (G + G @ G) / (1 + dot(g, g))[..., None, None])


def to_gibbs(rotation: Array) -> Array:
    return np.asarray(axial(rotation) / (1 + np.trace(rotation, axis1=-2, axis2=-1))[..., None])


def gibbs_rates(g: Array) -> Array:
    """The matrix that takes a small change of g to the turn that it makes, about the body's own axes."""
    return np.asarray(2 * (_EYE - skew(g)) / (1 + dot(g, g))[..., None, None])


def from_quaternion(w: float, x: float, y: float, z: float) -> Array:
    """The rotation matrix of a quaternion of any length, by the Euler-Rodrigues formula."""
    turn = skew(np.array([x, y, z]))
    return np.asarray(np.eye(3) + 2 * (w * turn + turn @ turn) / (w * w + x * x + y * y + z * z))


def from_roll_pitch_yaw(roll: float, pitch: float, yaw: float) -> Array:
    """The matrix of a roll about x, then a pitch about y, and then a yaw about z, all three axes being fixed."""
    halves = zip((yaw / 2, pitch / 2, roll / 2), np.eye(3)[::-1], strict=True)
    about_z, about_y, about_x = (from_quaternion(np.cos(half), *np.sin(half) * axis) for half, axis in halves)
    return np.asarray(about_z @ about_y @ about_x)
