"""The units that suit an orbit's size. A galaxy has its own: kpc, km/s, km/s/kpc and Myr."""

from stabcalc.inputs.units import to_si
from stabcalc.problems.two_centre_orbit.parameters import Orbit
from stabcalc.result import ShownUnit

_KM, _AU, _PC, _KPC = (ShownUnit(name, to_si(name, "m")) for name in ("km", "au", "pc", "kpc"))
_MYR = to_si("Myr", "s")


def length_unit(orbit: Orbit) -> ShownUnit:
    """The unit has no name for a small orbit about no body, whose file may well be in units of its own."""
    for unit, least in ((_KPC, 0.1), (_PC, 0.01), (_AU, 0.05), (_KM, 100)):
        if orbit.radius >= least * unit.size:
            return unit
    return ShownUnit("m" if orbit.body_radius else "", 1.0)


def shown_in(orbit: Orbit) -> dict[str, ShownUnit]:
    length = length_unit(orbit)
    if length not in (_PC, _KPC):
        return {}
    rate = ShownUnit(f"km/s/{length.name}", _KM.size / length.size)
    return {
        "m": length,
        "m/s": ShownUnit("km/s", _KM.size),
        "s": ShownUnit("Myr", _MYR),
        "1/s": ShownUnit("1/Myr", 1 / _MYR),
        "rad/s": rate,
        **{f"1/s^{n}": ShownUnit(f"({rate.name})^{n}", rate.size**n) for n in (2, 4)},
    }
