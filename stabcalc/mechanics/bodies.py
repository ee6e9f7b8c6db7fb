"""Central bodies, in SI units."""

from msgspec import Struct


class Body(Struct, frozen=True):
    gm: float
    radius: float  # equatorial: the one that the harmonics refer to
    harmonics: tuple[float, ...]  # J2, J3, ...


BODIES = {
    # JPL's DE440 ephemeris
    "earth": Body(398600.435507e9, 6378136.6, (1.08262539e-3, -2.53241e-6, -1.619898e-6)),
    # GRAIL, as in NASA's JEOD
    "moon": Body(4902.79980693e9, 1738.0e3, (2.0322040e-4, 8.4595356e-6, -9.7043774e-6)),
    # MRO110B2, as in NASA's JEOD
    "mars": Body(42828.374527e9, 3396.0e3, (1.9566086e-3, 3.1474955e-5, -1.5386842e-5)),
    # Durante et al. 2020
    "jupiter": Body(126686534.1e9, 71492e3, (1.46965735e-2, -4.5e-8, -5.866085e-4)),
    # DE440
    "sun": Body(132712440041.279e9, 696000e3, (2.19613915e-7,)),
}


class Pair(Struct, frozen=True):
    """Two bodies that circle each other."""

    mass_ratio: float
    period: float  # sidereal, in seconds


def _share(lighter: float, heavier: float) -> float:
    return lighter / (lighter + heavier)


PAIRS = {
    # The ratio of JPL's periodic-orbit database
    "earth-moon": Pair(0.01215058560962404, 27.321661 * 86400),
    # The Earth and the Moon together
    "sun-earth": Pair(_share(BODIES["earth"].gm + BODIES["moon"].gm, BODIES["sun"].gm), 365.256363 * 86400),
    "sun-jupiter": Pair(_share(BODIES["jupiter"].gm, BODIES["sun"].gm), 4332.589 * 86400),
}
