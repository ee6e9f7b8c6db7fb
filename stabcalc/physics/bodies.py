"""Central bodies and pairs of primaries, in SI units."""

import math

from msgspec import Struct

GRAVITATION = 6.67430e-11  # CODATA 2018
LIGHT_SPEED = 299_792_458.0
AU = 149_597_870_700.0  # IAU 2012
PARSEC = AU * 648_000 / math.pi  # IAU 2015
VACUUM_PERMEABILITY = 1.25663706212e-6  # CODATA 2018
SOLAR_FLUX = 1361.0  # W/m² at 1 au: the nominal value of IAU 2015
# In T m³: the size of the three dipole coefficients of IGRF-13 for 2020, times the cube of its reference radius.
EARTH_FIELD_MOMENT = math.hypot(29404.8, 1450.9, 4652.5) * 1e-9 * 6371.2e3**3
DAY = 86400.0
YEAR = 365.25 * DAY


class CentralBody(Struct, frozen=True):
    gm: float
    radius: float  # equatorial: the one that the harmonics refer to
    harmonics: tuple[float, ...]  # J2, J3, ...


BODIES = {
    # JPL's DE440 ephemeris
    "earth": CentralBody(398600.435507e9, 6378136.6, (1.08262539e-3, -2.53241e-6, -1.619898e-6)),
    # GRAIL, as in NASA's JEOD
    "moon": CentralBody(4902.79980693e9, 1738.0e3, (2.0322040e-4, 8.4595356e-6, -9.7043774e-6)),
    # MRO110B2, as in NASA's JEOD
    "mars": CentralBody(42828.374527e9, 3396.0e3, (1.9566086e-3, 3.1474955e-5, -1.5386842e-5)),
    # Durante et al. 2020
    "jupiter": CentralBody(126686534.1e9, 71492e3, (1.46965735e-2, -4.5e-8, -5.866085e-4)),
    # DE440
    "sun": CentralBody(132712440041.279e9, 696000e3, (2.19613915e-7,)),
}


class Primaries(Struct, frozen=True):
    """Two bodies that circle each other."""

    mass_ratio: float
    period: float  # sidereal
    distance: float  # the semi-major axis


def _share(lighter: float, heavier: float) -> float:
    return lighter / (lighter + heavier)


def _planet(gm: float, degrees_a_century: float, au: float) -> Primaries:
    return Primaries(_share(gm, BODIES["sun"].gm), 360 / degrees_a_century * 100 * YEAR, au * AU)


def _moon(gm: float, planet_gm: float, degrees_a_day: float, km: float) -> Primaries:
    return Primaries(_share(gm, planet_gm), 360 / degrees_a_day * DAY, km * 1e3)


_SATURN = 37931206.159e9

# A GM that is not in BODIES is from JPL's gm_Horizons.pck of 2021, as REBOUND quotes it; about the Sun, it includes
# the planet's moons. The planets' orbits are JPL's approximate elements for 1800 to 2050, and the moons' are JPL's
# mean elements, both as programs quote them.
PAIRS = {
    # The ratio of JPL's periodic-orbit database
    "earth-moon": Primaries(0.01215058560962404, 27.321661 * DAY, 384400e3),
    # The Earth and the Moon together
    "sun-earth": Primaries(
        _share(BODIES["earth"].gm + BODIES["moon"].gm, BODIES["sun"].gm), 365.256363 * DAY, 1.00000261 * AU
    ),
    "sun-mars": _planet(42828.375816e9, 19140.30268499, 1.52371034),
    "sun-jupiter": Primaries(_share(126712764.1e9, BODIES["sun"].gm), 4332.589 * DAY, 5.202887 * AU),
    "sun-saturn": _planet(37940584.8418e9, 1222.49362201, 9.53667594),
    "sun-neptune": _planet(6836527.10058e9, 218.45945325, 30.06992276),
    "mars-phobos": _moon(7.087546e5, 42828.373621e9, 1128.8447569, 9376),
    "jupiter-europa": _moon(3202.7121e9, 126686531.9e9, 101.3747242, 671100),
    "saturn-titan": _moon(8978.13737e9, _SATURN, 22.5769756, 1221865),
    "saturn-tethys": _moon(41.214053e9, _SATURN, 190.6979109, 294672),
    "saturn-dione": _moon(73.116178e9, _SATURN, 131.5349307, 377415),
    # The period of Buie, Tholen and Grundy (2012)
    "pluto-charon": Primaries(_share(106.174423e9, 869.963376e9), 6.3872273 * DAY, 19596e3),
}
