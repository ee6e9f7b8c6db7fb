"""A unit with one meaning is read, and one with several is refused."""

import math
import subprocess
import sys

import numpy as np
import pint
import pytest

from stabcalc import InputError, analyse
from stabcalc.inputs import numbers, unit_names, units

UNITS = pint.UnitRegistry()
OURS_ALONE = {
    "º",
    "r",
    "rev",
    "revs",
    "lbm",
    "lbmass",
    "ozm",
    "MM",
    "dps",
    "mins",
    "rads",
    "Hz",
    "kt",
    "kgs",
    "kms",
    "cms",
    "mms",
    "ins",
    "secs",
    "hrs",
    "degs",
    "rpms",
}


@pytest.mark.parametrize("table", [unit_names.EVERYDAY, unit_names._PREFIXED], ids=["plain", "prefixed"])
def test_the_listed_units_are_pints(table):
    for name in set(table) - OURS_ALONE - {"Pa"}:
        ours, theirs = table[name], unit_names.from_pint({"°": "degree", "%": "percent"}.get(name, name))
        assert ours.factor == pytest.approx(theirs.factor, rel=1e-10), name
        assert (ours.kg, ours.m, ours.s, ours.angle) == (theirs.kg, theirs.m, theirs.s, theirs.angle), name


ONE_MEANING = {
    "kg": "mg Mg oz ounces stone grain grains carat slinch short_ton long_ton metric_ton kilogram milligrams Gt amu",
    "m": "mi miles nmi yd yards um µm micron dm Mm Gm furlong fathom thou angstrom nanometer micrometers lightyear",
    "s": "ms us ns ks Ms msec week weeks fortnight sidereal_day century millennia milliseconds sidereal_month a",
    "rad": "mrad urad arcsec arcmin mas turn turns cycle revolutions grad milliradian mdeg arcseconds",
    "N": "kN mN uN daN kgf gf ozf dyn dyne kip kips pdl poundal newtons kilonewton pound_force",
    "J": "kJ mJ erg eV cal kWh joules foot_pound",
    "Pa": "kPa MPa GPa psi ksi bar mbar millibar atm torr",
    "m/s": "mph kph knot knots fps c",
    "m/s^2": "g0 g_0 Gal mGal gravity standard_gravity",
    "m^3": "L l mL cc litre liters",
}


@pytest.mark.parametrize("si", ONE_MEANING)
def test_a_unit_with_one_meaning_is_read(si):
    for name in ONE_MEANING[si].split():
        assert numbers.read(f"1 {name}", si) == pytest.approx(UNITS.Quantity(1, name).to(si).m, rel=1e-10), name


@pytest.mark.parametrize(
    ("text", "si", "value"),
    [
        ("90 mins", "s", 5400),
        ("2 Weeks", "s", 14 * 86400),
        ("2 rads/s", "rad/s", 2),
        ("2 rads^-1", "rad/s", 2),
        ("180 dps", "rad/s", math.pi),
        ("9.8 ms⁻²", "m/s^2", 9.8),
        ("220 kms^-1", units.ANY, 2.2e5),
        ("5 g cm^2", units.ANY, 5e-7),
        ("1 gram", units.ANY, 1e-3),
        ("1 g0", units.ANY, 9.80665),
        ("2 nautical miles", "m", 3704),
        ("3 [kg*m**2]", "kg m^2", 3),
        ("3 KG*M^2", "kg m^2", 3),
        ("3 kgxm2", "kg m^2", 3),
        ("3 gmm2", "kg m^2", 3e-9),
        ("3 ( grams * square millimeters )", "kg m^2", 3e-9),
        ("3 kilogram metres squared", "kg m^2", 3),
        ("1 pounds * square inches", "kg m^2", 2.926396534292e-4),
        ("1 slug-ft2", "kg m^2", 1.3558179483314004),
        ("3 Ns/m", "N s/m", 3),
        ("3 mN m", "N m/rad", 3e-3),
        ("1 N m/deg", "N m/rad", 180 / math.pi),
        ("3 Nms/rad", "N m s", 3),
    ],
)
def test_a_unit_is_read_as_people_spell_it(text, si, value):
    assert numbers.read(text, si) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "si", "spelling"),
    [
        ("1 g", units.ANY, "g0"),
        ("50 G", units.ANY, "g0"),
        ("3 mg", units.ANY, "milligram"),
        ("5 lb/in", units.ANY, "lbf"),
        ("1 m^3/kg s^2", units.ANY, "brackets"),
        ("1 Hz", units.ANY, "rev/s"),
        ("500 gr", "kg", "gram"),
        ("1 mt", "kg", "tonne"),
        ("2 tons", "kg", "short_ton"),
        ("2 kiloton", "kg", "short_ton"),
        ("270 nm", "m", "nmi"),
        ("3 mil", "rad", "mrad"),
        ("1 month", "s", "sidereal_month"),
        ("2 ys", "s", "yoctosecond"),
        ("2 hs", "s", "in full"),
        ("2 ct", "kg", "carat"),
        ("2 mft", "m", "in full"),
    ],
)
def test_an_ambiguous_unit_is_refused_with_a_spelling_that_is_not(text, si, spelling):
    with pytest.raises(InputError, match="ambiguous") as refusal:
        numbers.read(text, si)
    assert spelling in refusal.value.hint


@pytest.mark.parametrize(
    ("text", "si"), [("3 dB", ""), ("3 octave", ""), ("50 maxwell", units.ANY), ("3 kg deg", "kg")]
)
def test_a_unit_that_is_no_multiple_of_an_si_one_is_refused(text, si):
    with pytest.raises(InputError, match="unit"):
        numbers.read(text, si)


def test_a_hertz_is_one_turn_a_second_wherever_it_is_taken():
    assert numbers.read("0.005 kg m^2 Hz", "N m s") == pytest.approx(0.005 * math.tau)
    assert numbers.read("1 kg m^2 kilohertz", "N m s") == pytest.approx(numbers.read("1 kHz", "rad/s"))
    with pytest.raises(InputError, match="not a rotation"):
        numbers.read("1 Hz", "1/s")


def test_astronomers_units_have_the_iau_values_and_load_no_pint():
    gm = [numbers.read(f"1 {name}", "kg") * 6.6743e-11 for name in ("M☉", "Earth masses", "M_Jup")]
    assert gm == pytest.approx([1.3271244e20, 3.986004e14, 1.2668653e17], rel=1e-12)
    assert numbers.read("1 kpc/Myr", "m/s") == pytest.approx(977_792.2, rel=1e-7)
    names = ["Msun", "Mearth", "Mjup", "AU", "pc", "kpc", "Myr", "Gyr", "yr", "km/s"]
    code = f"import sys; from stabcalc.inputs import units; [*map(units.parse, {names})]; exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_pint_quantity_in_hertz_is_refused_because_pint_means_radians():
    assert (1 * UNITS.Hz).to("rad/s").magnitude == 1
    with pytest.raises(InputError, match="spin: is a pint quantity in hertz") as refusal:
        analyse({"problem": "satellite-spin", "inertia": [2, 4, 3], "spin": 1 * UNITS.Hz})
    assert "rpm or rad/s" in refusal.value.hint


def test_a_pint_quantity_is_converted():
    UNITS.define("smoot = 1.7018 m")
    design = {"problem": "satellite-spin", "inertia": [2, 4, 3], "spin": math.tau}
    rate = analyse(design).growth_rate
    for change in (
        {"spin": 60 * UNITS.rpm},
        {"spin": 360 * UNITS("deg/s")},
        {"spin": math.tau / UNITS.s},
        {"inertia": np.array([2e7, 4e7, 3e7]) * UNITS("g cm^2")},
        {"inertia": [2, 4 / 1.7018**2 * UNITS("kg smoot^2"), 3]},
    ):
        assert analyse(design | change).growth_rate == pytest.approx(rate)
        assert analyse(design, overrides=change).growth_rate == pytest.approx(rate)
    with pytest.raises(InputError, match="wrong unit"):
        analyse(design | {"spin": 3 * UNITS.kg})


def test_a_speed_over_a_length_is_a_rate_in_radians():
    assert numbers.read("40 km/s/kpc", "rad/s") == pytest.approx(40 / 3.0856776e16)


def test_a_list_that_is_merely_too_long_gets_no_hint_about_decimal_commas():
    with pytest.raises(InputError, match="masses: must be a list of 2") as refusal:
        analyse({"problem": "libration-drag", "masses": [1, 2, 3]})
    assert not refusal.value.hint


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("0.3 A m^2", "A m^2", 0.3),
        ("2 Am2", "A m^2", 2),
        ("5 mA-m²", "A m^2", 5e-3),
        ("3 J/T", "A m^2", 3),
        ("30000 nT", "T", 3e-5),
        ("0.3 gauss", "T", 3e-5),
        ("0.3 G", "T", 3e-5),
        ("7.7e15 T m^3", "T m^3", 7.7e15),
        ("7.7e15 Wb m", "T m^3", 7.7e15),
        ("1 Oe", "A/m", 79.57747),
        ("2 A m^2 s/nT", "A m^2 s/T", 2e9),
        ("6.0206 dB", "factor", 2),
        ("-20 dB", "factor", 0.1),
        ("2", "factor", 2),
    ],
)
def test_magnetic_units_and_decibels(text, unit, value):
    assert numbers.read(text, unit) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit"), [("1 T", "kg"), ("1 T", "A/m"), ("1 A m^2", "m^2"), ("3 dB", ""), ("1e9 dB", "factor")]
)
def test_magnetic_units_and_decibels_fit_nothing_else(text, unit):
    with pytest.raises(InputError):
        numbers.read(text, unit)
