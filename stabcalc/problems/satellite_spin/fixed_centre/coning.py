"""The free motion of a rigid body, by Jacobi's elliptic functions (Landau and Lifshitz, Mechanics, §37).

The angular velocity circles the axis of the greatest or of the least moment, its pole. The rates about the pole, the
middle axis and the other go as dn, sn and cn, so the square of each is a mean of its values at sn = 0 and at sn = 1,
with the weights cn² and sn². Those two states give everything here.
"""

import numpy as np
from msgspec import Struct

from stabcalc.model.criteria import Inequality, exceeds, loosest, under
from stabcalc.numerics import elliptic
from stabcalc.numerics.arrays import Array, dot, norm, stack, unstack
from stabcalc.numerics.tolerances import EPSILON, MARGIN_TOLERANCE


class Coning(Struct, frozen=True, kw_only=True):
    """The motion of body z. A time is NaN where the rates never repeat, or never change."""

    least_nutation: Array
    greatest_nutation: Array
    period: Array  # of the body rates
    flip_time: Array  # NaN too where z never turns over
    precession_rate: Array  # the mean


def released_rates(cross_rates: Array, spin: Array) -> Array:
    """The angular velocity at release, with z taken in the sense of the spin."""
    return stack(*unstack(cross_rates), np.abs(spin))


def never_flips(moments: Array, w: Array) -> tuple[Inequality, Array]:
    """Body z is the pole if H²/2T is beyond both of the other moments, which it can be only on z's own side.

    The second result says where that test applies: of the steady rotations, only to one about z that passes it.
    """
    mean, cross = dot(moments**2, w**2) / dot(moments, w**2), moments[..., :2]
    inequality = loosest(
        under(mean, cross.min(axis=-1), branch="least"), exceeds(mean, cross.max(axis=-1), branch="greatest")
    )
    return inequality, ~_is_steady(moments, w) | (inequality.margin > MARGIN_TOLERANCE)


def _is_steady(moments: Array, w: Array) -> Array:
    return np.asarray(
        ((moments == np.roll(moments, 1, axis=-1)) | (w == 0) | (np.roll(w, 1, axis=-1) == 0)).all(axis=-1)
    )


def _unsteady(moments: Array, w: Array) -> Coning:
    """The general motion, for moments and rates that are scaled to order one."""
    # H² − 2T I for each axis's I, as a sum in which only the middle axis's terms can cancel.
    excesses = ((moments * w**2)[..., None, :] * (moments[..., None, :] - moments[..., :, None])).sum(axis=-1)
    rising = np.argsort(moments, axis=-1)
    about_greatest = np.take_along_axis(excesses, rising[..., 1:2], axis=-1) > 0
    order = np.where(about_greatest, rising[..., ::-1], rising)  # pole, middle, other
    inertia, is_z = np.take_along_axis(moments, order, axis=-1), order == 2
    (Ip, Im, Io), (Ep, Em, Eo) = unstack(inertia), unstack(np.take_along_axis(excesses, order, axis=-1))

    # Twice the kinetic energy about each axis, at sn = 0 and at sn = 1.
    states = stack(Eo / (Ip - Io), 0.0, Ep / (Io - Ip)), stack(Em / (Ip - Im), Ep / (Im - Ip), 0.0)
    across = [dot(~is_z * 1.0, each) for each in states]
    momentum_across = [dot(np.where(is_z, 0.0, inertia), each) for each in states]
    momentum_along = [dot(np.where(is_z, inertia, 0.0), each) for each in states]
    angles = np.arctan2(np.sqrt(np.abs(momentum_across)), np.sqrt(np.abs(momentum_along)))
    least, flips = angles.min(axis=0), ~is_z[..., 0]

    kc = np.sqrt((Ip - Io) * Em / ((Ip - Im) * Eo))
    quarter = np.where(kc > 0, elliptic.complete(kc), np.nan)
    period = 4 * quarter / np.sqrt((Ip - Im) * Eo / (Ip * Im * Io))
    # Body z goes round the momentum at H (A p² + B q²) / (A²p² + B²q²).
    start, end = momentum_across
    mean = elliptic.complete(kc, end / start, across[0] / start, across[1] / start) / quarter
    return Coning(
        least_nutation=least,
        greatest_nutation=np.where(flips & ((kc > 0) | is_z[..., 1]), np.pi - least, angles.max(axis=0)),
        period=period,
        flip_time=np.where(flips, period / 2, np.nan),
        precession_rate=norm(moments * w) * mean,
    )


def coning(moments: Array, w: Array) -> Coning:
    speed = norm(w)
    moments, w = moments / moments.max(axis=-1, keepdims=True), w / speed[..., None]
    A, B, C = unstack(moments)
    # A pure spin about the least or the greatest moment has the period and the precession of a slight coning.
    slight = ((C - A) * (C - B) > 0) & (np.hypot(w[..., 0], w[..., 1]) < EPSILON)
    general = _unsteady(moments, np.where(slight[..., None], [EPSILON, 0, 1], w))
    steady = _is_steady(moments, w)
    angle = np.where(speed > 0, np.arctan2(np.hypot(A * w[..., 0], B * w[..., 1]), C * w[..., 2]), np.nan)
    return Coning(
        least_nutation=np.where(steady, angle, general.least_nutation),
        greatest_nutation=np.where(steady, angle, general.greatest_nutation),
        period=np.where(steady & ~slight, np.nan, general.period / speed),
        flip_time=np.where(steady, np.nan, general.flip_time / speed),
        precession_rate=speed * np.where(steady & ~slight, 1.0, general.precession_rate),
    )
