import pickle

import numpy as np
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netpump import Q_, InputError
from netpump.units import kinds
from netpump.units.display import Display
from netpump.units.values import Ambient, read_column, read_value, to_si, write_value

# By definition.
INCH, FOOT, GALLON, POUND, G = 0.0254, 0.3048, 231 * 0.0254**3, 0.45359237, 9.80665
PSI = POUND * G / INCH**2
BRINE = Ambient(density=1200.0, atmosphere=100_000.0)

READINGS = {
    kinds.LENGTH: {
        1.5: "1,5 m|1.5m|1 500 mm|1'500 mm|1\xa0500\u202fmm|150 CM|1 m 50 cm|1.5e3 mm|1.5×10^3 mm|1.5×10³ mm"
        "|1.5 Metres",
        1.5005: "1.500,5 mm|1,500.5 mm|1 500,5 mm",
        0.0015: "1.500 mm|0,0015 m",
        1500: "1,500,000 mm|1.500.000 mm|1.5 km",
        1.5 * INCH: '1 1/2 in|1-1/2 in|1½ in|1.1/2"|3/2 inches|1.5″|1.5”|1.5 in.',
        5.5 * FOOT: "5 ft 6 in|5'6\"|5'-6\"|5′6″|5’ 6”|5 feet 6 inches|5 ft 6",
        -0.5 * FOOT: "-0 ft 6 in",
        12: "012 m|12m|12 M|１２ｍ|+12 m|12. m|12米|12 メートル|\u200b12 m",
        -3: "−3 m|–3 m|- 3 m",
        0: "±0 m|±0.00 m",
    },
    kinds.FLOW: {
        1 / 300: "12 m3/h|12 m³/hr|12 CMH|12 ㎥/h|12 cubic metres per hour|12 cu.m/hr|12 m^3/h|12 m³·h⁻¹|200 LPM"
        "|200 ℓ/min|200 l/m|200 litres a minute|200 L/分|0.2 m3/min|0.288 ML/d|288 KLD"
        "|4 kg/s|4000 g/s|14.4 t/h|14.4 tph",
        100 * GALLON / 60: "100 gpm|100 G.P.M.|100 US gpm|100 gallons per minute|6000 gph|0.144 MGD",
        4.54609e-3: "60 igpm|1 imp gal/s",
        FOOT**3: "1 cfs|60 cfm|1 cubic feet per second",
        1e-6: "60 mL/min|60 ml/min",
    },
    kinds.PRESSURE: {
        3e5: "3 barg|3 bar(g)|3 Bar G|3 barü|4 bara|4 bar (abs)|400 kPa abs|0.3 Mpa|0.3 mpa|0.3 ㎫|300 kN/m²|3000 mbar",
        40 * PSI: "40 psig|40 PSI|40 lb/sq in|40 pounds per square inch",
        2e4 * G: "2 kg/cm2|2 kgf/cm²|2 kg/cm²G|20 mAq|20 mca|20 mH₂O|20 m w.c.|20000 mmAq|20 metres of water",
        1200 * G * 10: "10 m|10 m head|10 metres of head",
    },
    kinds.HEAD: {10: "10 m|12 mAq|117.6798 kPa"},
    kinds.ROTATION: {1450 / 60: "1450 rpm|1450 min^-1|1450 min⁻¹|1450/min|1450 1/min|1450 U/min", 12: "12 rev/s"},
    kinds.SPEED: {0.8: "80%|80 ％|80 per cent"},
    kinds.TEMPERATURE: {293.15: "20 C|20 °C|20 ℃|20ºC|20 deg C|20 Celsius|68 F|68 ℉|293.15 K"},
    kinds.POWER: {5 * 75 * G: "5 PS|5 CV", 5 * 550 * FOOT * POUND * G: "5 HP|5 h.p.|5 bhp", 5000: "5 KW|5 kilowatts"},
    kinds.VISCOSITY: {1e-6: "1 cSt|1 mm²/s|1.2 cP|1.2 mPa·s|0.0012 Pa.s|0.0012 kg/(m·s)"},
    kinds.DENSITY: {900: "0.9 g/cm3|0.9 kg/L|900 kg m-3", POUND / FOOT**3: "1 pcf"},
    kinds.VELOCITY: {FOOT: "1 fps|60 fpm|1 ft/sec", 2: "2 metres per second|2 mps"},
    kinds.GRADIENT: {0.04: "4 ft per 100 ft|4 m/100 m|4 %|40 ‰|48 mmAq/m"},
    kinds.K_FACTOR: {
        80 / 60000 / 1e5**0.5: "80 L/min/bar^0.5|80 lpm/√bar|80 L/(min·bar^0.5)|K80 L/min/sqrt(bar)|8 L/min/kPa^0,5",
        5.6 * GALLON / 60 / PSI**0.5: "5.6 gpm/psi½|5.6 gpm/psi^(1/2)",
    },
    kinds.TIME: {5400: "1:30|1 h 30 min|1h30|90 mins|1.5 hrs", 5415: "1:30:15", 604800: "1 week"},
    kinds.VOLUME: {3000: "3 ML|3000 kL", 3e-6: "3 mL|3 cc"},
}


@pytest.mark.parametrize("kind", READINGS, ids=lambda kind: kind.name)
def test_values_are_read_as_people_type_them(kind):
    expected = {typed: si for si, spellings in READINGS[kind].items() for typed in spellings.split("|")}
    assert {typed: to_si(read_value(typed, kind), kind, BRINE) for typed in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("typed", "kind", "first", "second"),
    [
        ("1,500 mm", kinds.LENGTH, "1500", "1.5"),
        ('11/4"', kinds.BORE, "1 1/4", "2.75"),
        ("3 mil", kinds.BORE, "millimetres", "inch"),
        ("45 Hz", kinds.SPEED, "2700 rpm", "90 %"),
        ("45 Hz", kinds.ROTATION, "2700 rpm", "75 %"),
        ("30 G/min", kinds.FLOW, "gallons", "grams"),
        ("3 ton/h", kinds.FLOW, "tonnes", "short tons"),
        ("3 ml/d", kinds.FLOW, "megalitres", "millilitres"),
        ("3 ML/MIN", kinds.FLOW, "megalitres", "millilitres"),
        ("20°", kinds.TEMPERATURE, "degC", "degF"),
        ("K80", kinds.K_FACTOR, "80 L/min/bar^0.5", "80 gpm/psi^0.5"),
    ],
)
def test_an_ambiguous_value_is_shown_both_ways(typed, kind, first, second):
    with pytest.raises(InputError) as refusal:
        read_value(typed, kind)
    assert first in str(refusal.value) and second in str(refusal.value)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("12", "needs a unit, such as '12 m'"),
        (12, "needs a unit"),
        ("3 bar", "is a unit of pressure"),
        ("3 metrs", "did you mean"),
        ("1.2.3 m", "not a number"),
        ("10 3/2 in", "not a number"),
        ("1/0 in", "divides by zero"),
        ("nan m", "does not start with a number"),
        ("1e999 m", "too large"),
        ("9" * 5000 + " m", "too long"),
        ("9**9**9 m", "not one number"),
        ("10³ mm", "not one number"),
        ("2-3 m", "not one number"),
        ("1m5", "not a unit"),
        (True, "expected a length"),
        (Q_(3, "bar"), "needs a length"),
        (Q_(float("nan"), "m"), "not a number"),
        (Q_(np.array([1.0, 2.0]), "m"), "plain number"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_faulty_length_is_refused_with_its_cause(typed, cause):
    with pytest.raises(InputError, match=cause):
        read_value(typed, kinds.LENGTH)


def test_a_gauge_pressure_cannot_stand_for_an_absolute_one():
    with pytest.raises(InputError, match="marked gauge"):
        read_value("2 kPaG", kinds.ABSOLUTE_PRESSURE)


def test_a_fraction_for_a_percentage_is_not_guessed():
    with pytest.raises(InputError, match="did you mean '65 %'"):
        read_value("0.65", kinds.RATIO)


@pytest.mark.parametrize(
    "typed", ["0 1.5 3 L/s", "0, 1.5, 3 L/s", "0; 1,5; 3 l/s", "0,90,180 L/min", ["0 L/s", "90 L/min", "3 L/s"]]
)
def test_a_column_takes_one_unit_or_one_for_each_value(typed):
    assert to_si(read_column(typed, kinds.FLOW), kinds.FLOW) == pytest.approx([0, 0.0015, 0.003])


def test_quantities_of_another_registry_are_adopted_with_their_own_units():
    own = pint.UnitRegistry()
    own.define("storey = 3.2 m")
    assert to_si(read_value(5 * own.storey, kinds.LENGTH), kinds.LENGTH) == pytest.approx(16)
    assert to_si(read_value(own.Quantity(68, "degF"), kinds.TEMPERATURE), kinds.TEMPERATURE) == pytest.approx(293.15)
    # Pint alone takes 1/min for radians a minute.
    assert to_si(read_value(1200 / own.minute, kinds.ROTATION), kinds.ROTATION) == pytest.approx(20)
    with pytest.raises(InputError, match="inverter"):
        read_value(45 * own.hertz, kinds.SPEED)


@pytest.mark.parametrize("kind", kinds.KINDS, ids=lambda kind: kind.name)
def test_every_unit_is_written_so_that_it_reads_back(kind):
    for unit in sorted(set(kind.spellings.values()), key=repr)[:: 1 + len(kind.spellings) // 150]:
        value = Q_(1.25, unit.pint)
        assert to_si(read_value(write_value(value, kind), kind), kind) == pytest.approx(to_si(value, kind)), unit


@given(st.floats(-1e14, 1e14))
def test_a_number_is_written_without_loss(number):
    assert read_value(write_value(Q_(number, "mm"), kinds.LENGTH), kinds.LENGTH).magnitude == number


@given(st.text("0123456789.,/ -+e'\"½²^×mftinh:", max_size=12), st.sampled_from(kinds.KINDS))
def test_any_text_is_a_finite_value_or_a_clean_error(typed, kind):
    try:
        assert np.isfinite(to_si(read_value(typed, kind), kind))
    except InputError as error:
        assert str(error)


def test_a_quantity_unpickles_into_our_registry():
    assert pickle.loads(pickle.dumps(Q_(60, "gpm"))) + Q_(1, "gallon/second") == Q_(120, "gpm")


def test_a_small_figure_is_never_shown_as_zero():
    assert Display("metric").text(300, "pressure") == "0.003 bar"
    assert Display("us").text(273.15, "temperature") == "32.0 °F"
    assert Display("si").text(None, "flow") == Display("si").number(float("nan"), "flow") == "-"
