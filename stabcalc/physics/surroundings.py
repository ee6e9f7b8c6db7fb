"""What a satellite meets round its orbit, in the orbit's frame: x along track, y on the normal and z up."""

import numpy as np

from stabcalc.expr.elementary import cos, sin, sqrt
from stabcalc.expr.graph import Node
from stabcalc.numerics.arrays import Array
from stabcalc.numerics.roots import bracketed
from stabcalc.numerics.tolerances import ROUNDING
from stabcalc.physics.vectors import Frame, Vector, Y

_SCAN = np.linspace(-1, 1, 33)


def velocity(anomaly: Node, eccentricity: Node, mean_speed: Node) -> Vector:
    """The orbital velocity at this true anomaly. `mean_speed` is the mean rate times the semi-major axis."""
    e = eccentricity
    return Vector.of(1 + e * cos(anomaly), 0, e * sin(anomaly)) * (mean_speed / sqrt(1 - e * e))


def sun_direction(from_noon: Node, beta: Node) -> Vector:
    """The unit vector to the Sun, which is at the angle `beta` above the orbit's plane."""
    return Vector(-cos(beta) * sin(from_noon), sin(beta), cos(beta) * cos(from_noon))


def dipole_field(from_node: Node, inclination: Node) -> Vector:
    """The field of a dipole on the planet's axis, over its moment and times the cube of the distance."""
    return Vector(sin(inclination) * cos(from_node), cos(inclination), -2 * sin(inclination) * sin(from_node))


def field_line_frame(from_node: Node, inclination: Node) -> Frame:
    """Axes with z along that field and x in the orbit's plane. They are smooth and periodic at every inclination."""
    field, in_plane = dipole_field(from_node, inclination), Vector.of(cos(from_node), 0, -2 * sin(from_node))
    x, z = (each * (1 / sqrt(each.dot(each))) for each in (Y.cross(in_plane), field))
    return Frame(x, z.cross(x), z)


def eclipse(radii: Array, eccentricity: Array, beta: Array, midnight: Array) -> tuple[Array, Array]:
    """The true anomalies at which each orbit of a batch enters and leaves the planet's cylindrical shadow.

    `radii` is the semi-major axis over the planet's radius, and `midnight` the anomaly that is furthest from the Sun.
    The two are equal where there is no eclipse.
    """

    def clearance(angle: Array) -> Array:
        """The squared distance from the shadow's axis, less its squared radius, at these angles from midnight."""
        e = eccentricity[:, None]
        distance = radii[:, None] * (1 - e * e) / (1 + e * np.cos(midnight[:, None] + angle))
        return np.asarray(distance**2 * (1 - (np.cos(beta)[:, None] * np.cos(angle)) ** 2) - 1)

    deepest = np.zeros((len(radii), 1))
    for width in np.pi / 2 / 16.0 ** np.arange(5):
        angles = np.clip(deepest + width * _SCAN, -np.pi / 2, np.pi / 2)
        deepest = np.take_along_axis(angles, clearance(angles).argmin(axis=-1)[:, None], axis=-1)
    limits = np.where(clearance(deepest) < 0, [-np.pi / 2, np.pi / 2], deepest)
    edges = bracketed(lambda angle: (clearance(angle), np.nan), deepest + 0 * limits, limits, ROUNDING)
    return midnight + edges[:, 0], midnight + edges[:, 1]
