"""What the name of one unit means: a table of the everyday ones, and pint for any that is spelt out.

pint alone would take every prefix on every symbol, so that `mt` is a millitonne and `ys` a yoctosecond. Here a
symbol counts only if it is listed, and a word only if it has one meaning.
"""

import math
import re
from functools import cache
from typing import TYPE_CHECKING

from msgspec import Struct

from stabcalc.errors import InputError, excerpt

if TYPE_CHECKING:
    from pint import UnitRegistry


class Unit(Struct, frozen=True):
    factor: float
    kg: float = 0
    m: float = 0
    s: float = 0
    angle: float = 0
    ampere: float = 0
    hertz: float = 0  # how much of the angle comes from Hz, which is a whole turn a second

    def times(self, other: "Unit", power: float) -> "Unit":
        powers = (getattr(self, name) + power * getattr(other, name) for name in self.__struct_fields__[1:])
        return Unit(self.factor * other.factor**power, *powers)


def _table(units: dict[str, Unit]) -> dict[str, Unit]:
    return {name: unit for names, unit in units.items() for name in names.split()}


STANDARD_GRAVITY = 9.80665
_POUND, _FOOT, _AU, _YEAR = 0.45359237, 0.3048, 149_597_870_700.0, 365.25 * 86400
_PARSEC = _AU * 648_000 / math.pi
# The nominal GM of IAU 2015 Resolution B3, and the G of CODATA 2018.
_GM_SUN, _GM_EARTH, _GM_JUPITER, _G = 1.3271244e20, 3.986004e14, 1.2668653e17, 6.67430e-11

EVERYDAY = _table(
    {
        "%": Unit(0.01),
        "kg kgs kilogram kilograms": Unit(1, kg=1),
        "g gram grams": Unit(1e-3, kg=1),
        "t tonne tonnes": Unit(1e3, kg=1),
        "lb lbs lbm lbmass pound pounds": Unit(_POUND, kg=1),
        "oz ozm ounce ounces": Unit(_POUND / 16, kg=1),
        "slug slugs": Unit(_POUND * STANDARD_GRAVITY / _FOOT, kg=1),
        "m meter meters metre metres": Unit(1, m=1),
        "km kms kilometer kilometers kilometre kilometres": Unit(1e3, m=1),
        "cm cms centimeter centimeters centimetre centimetres": Unit(1e-2, m=1),
        "mm MM mms millimeter millimeters millimetre millimetres": Unit(1e-3, m=1),
        "ft foot feet": Unit(_FOOT, m=1),
        "in ins inch inches": Unit(0.0254, m=1),
        "s sec secs second seconds": Unit(1, s=1),
        "min mins minute minutes": Unit(60, s=1),
        "h hr hrs hour hours": Unit(3600, s=1),
        "d day days": Unit(86400, s=1),
        "rad rads radian radians": Unit(1, angle=1),
        "deg degs ° º degree degrees": Unit(math.pi / 180, angle=1),
        "rev r revs": Unit(math.tau, angle=1),
        "rpm rpms": Unit(math.tau / 60, s=-1, angle=1),
        "rps": Unit(math.tau, s=-1, angle=1),
        "dps": Unit(math.pi / 180, s=-1, angle=1),
        "Hz": Unit(math.tau, s=-1, angle=1, hertz=1),
        "N": Unit(1, kg=1, m=1, s=-2),
        "lbf": Unit(_POUND * STANDARD_GRAVITY, kg=1, m=1, s=-2),
        "J": Unit(1, kg=1, m=2, s=-2),
        "Pa": Unit(1, kg=1, m=-1, s=-2),
    }
)
ASTRONOMERS = _table(
    {
        "Msun M_sun Msol M_sol Msolar M☉ M_☉ M⊙ M_⊙ solMass solar_mass solar_masses": Unit(_GM_SUN / _G, kg=1),
        "Mearth M_earth M⊕ M_⊕ earthMass earth_mass earth_masses": Unit(_GM_EARTH / _G, kg=1),
        "Mjup M_jup Mjupiter M_jupiter M♃ M_♃ jupiterMass jupiter_mass jupiter_masses": Unit(_GM_JUPITER / _G, kg=1),
        "au astronomical_unit astronomical_units": Unit(_AU, m=1),
        "pc parsec parsecs": Unit(_PARSEC, m=1),
        "kpc kiloparsec kiloparsecs": Unit(1e3 * _PARSEC, m=1),
        "Mpc megaparsec megaparsecs": Unit(1e6 * _PARSEC, m=1),
        "ly lyr light_year light_years": Unit(299_792_458 * _YEAR, m=1),
        "a yr yrs year years": Unit(_YEAR, s=1),
        "kyr kyrs": Unit(1e3 * _YEAR, s=1),
        "Myr Myrs megayear megayears": Unit(1e6 * _YEAR, s=1),
        "Gyr Gyrs gigayear gigayears": Unit(1e9 * _YEAR, s=1),
    }
)
_TESLA = Unit(1, kg=1, s=-2, ampere=-1)
# Their symbols count only in this letter case, since `a`, `t` and `mt` mean something else.
MAGNETIC = _table(
    {
        "A amp amps ampere amperes": Unit(1, ampere=1),
        "mA": Unit(1e-3, ampere=1),
        "kA": Unit(1e3, ampere=1),
        "T tesla teslas Tesla": _TESLA,
        "mT millitesla": Unit(1e-3).times(_TESLA, 1),
        "µT μT uT microtesla": Unit(1e-6).times(_TESLA, 1),
        "nT nanotesla": Unit(1e-9).times(_TESLA, 1),
        "gauss Gauss": Unit(1e-4).times(_TESLA, 1),
        "Oe oersted Oersted": Unit(250 / math.pi, m=-1, ampere=1),
        "Wb weber": Unit(1, kg=1, m=2, s=-2, ampere=-1),
    }
)
_LISTED = EVERYDAY | ASTRONOMERS
# Letter case matters only where another unit has the same letters (Mm, mpc, T, G, H, S).
_ANY_CASE = {
    name.lower(): unit for name, unit in _LISTED.items() if len(name) > 1 and name.lower() not in ("mm", "mpc", "pa")
}
_PREFIXES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 1e-2, "d": 0.1}
_PREFIXES |= {"da": 10, "h": 100, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
# The prefixes that people do put on each symbol.
_PREFIXED = {
    prefix + name: Unit(_PREFIXES[prefix]).times(_LISTED[name], 1)
    for names, prefixes in {
        "m": "f p µ μ u d da h M G T",
        "g": "p n µ μ u m c da h M G T",
        "t": "k M G",
        "s sec": "f p n µ μ u m k M G",
        "a": "k M G",
        "rad deg": "n µ μ u m k",
        "Hz N J Pa": "p n µ μ u m c da h k M G T",
        "rpm lbf lb": "k",
        "pc": "m G",
    }.items()
    for name in names.split()
    for prefix in prefixes.split()
}
# Symbols with one meaning in mechanics, whose sizes pint supplies.
_SYMBOLS = re.compile(
    r"mi|nmi|yds?|rod|Å|amu|k?Da|u|ozt|mas|[mµμu]arcsec|gon|ppm|kn|mph|MPH|kph|KPH|kps|fps|c|g0|g_0|g_n|[mµμu]?Gal"
    r"|k?gf|tf|ozf|dyn|kips?|pdl|ergs?|[mkMG]?eV|k?cal|Btu|BTU|k?Wh|[µμumkMG]?W|hp|[mk]?bars?|psi|ksi|atm|mmHg"
    r"|[µμum]?[lL]|cc|c?P|c?St|d?tex|sr|ha|[a-zA-Z]_\w"
)
_PREFIX_WORDS = re.compile("^(?:femto|pico|nano|micro|milli|centi|deci|deca|deka|hecto|kilo|mega|giga|tera)(?=...)")
_SHORTEST_WORD = 4  # anything shorter is a symbol

# Names that people use for more than one thing, and their unambiguous spellings.
_AMBIGUOUS = {
    name: spellings
    for names, spellings in {
        "gr grs gm gms": "gram or grain",
        "mt mts MT": "tonne, or m",
        "ton tons Ton Tons TON TONS": "tonne, short_ton or long_ton",
        "ton_force force_ton": "tf, short_ton_force or long_ton_force",
        "cwt hundredweight hundredweights quarter quarters bag bags": "kg or lb",
        "nm NM": "nmi for nautical miles, nanometre, or N m",
        "mil mils": "thou, mm, mrad or mile",
        "month months": "days, sidereal_month or synodic_month",
        "G Gs gs": "g0 for standard gravity, gram, gauss, or the value in SI",
        "gal gallon gallons pint pints quart quarts barrel barrels": "litre, or Gal for cm/s^2",
        "mps": "m/s or mi/s",
        "point points": "m or mm",
        "decade decades": "yr",
    }.items()
    for name in names.split()
}


def ambiguous(name: str, spellings: str) -> InputError:
    return InputError(f"the unit {excerpt(name)} is ambiguous", hint=f"Write {spellings}.")


def meaning(name: str) -> Unit:
    if unit := _LISTED.get(name) or MAGNETIC.get(name):
        return unit
    if name in _AMBIGUOUS:
        raise ambiguous(name, _AMBIGUOUS[name])
    if unit := _PREFIXED.get(name) or _ANY_CASE.get(name.lower()):
        return unit
    if _SYMBOLS.fullmatch(name):
        return from_pint(name)
    for word in dict.fromkeys((name, name.lower())):
        stem = _PREFIX_WORDS.sub("", word)
        if stem in _AMBIGUOUS:
            raise ambiguous(name, _AMBIGUOUS[stem])
        if _is_word(word) or (stem != word and (_is_word(stem) or stem in ("bar", "rad"))):
            return from_pint(word)
    from_pint(name)
    raise ambiguous(name, f"the unit in full, such as {_registry().get_name(name)} if that is what you mean")


@cache
def _registry() -> "UnitRegistry[float]":
    import pint

    return pint.UnitRegistry()


def _is_word(name: str) -> bool:
    """Whether this is a whole name, and not a prefix and a plural around some symbol."""
    readings = _registry().parse_unit_name(name)
    return len(name.removesuffix("s")) >= _SHORTEST_WORD and any(not prefix for prefix, _, _ in readings)


def from_pint(name: str) -> Unit:
    """One name from pint's tables. Only a bare name goes to pint, never an expression."""
    import pint

    try:
        registry = _registry()
        known = registry.get_name(name)
        zero, one = (registry.Quantity(size, known).to_base_units() for size in (0.0, 1.0))
        powers = {base: complex(power).real for base, power in one.unit_items()}
        kg, m, s, angle = (powers.pop(base, 0.0) for base in ("kilogram", "meter", "second", "radian"))
        # Decibels have no zero, and the Gaussian units of magnetism have half powers of mass.
        if not powers and zero.magnitude == 0 and kg.is_integer():
            if known.endswith("hertz"):
                return Unit(float(one.magnitude)).times(EVERYDAY["Hz"], 1)
            return Unit(float(one.magnitude), kg, m, s, angle)
    except (pint.PintError, ValueError, TypeError, AttributeError):
        pass
    raise InputError(f"{excerpt(name)} is not a unit of mechanics or magnetism that stabcalc knows")
