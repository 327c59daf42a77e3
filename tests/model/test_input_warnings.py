import pytest

import netpump
from netpump.model.input_warnings import input_warnings
from netpump.model.resolve import resolve

SOUND = """
tanks:
  low: {elevation: 0 m, level: 1 m}
  high: {elevation: 20 m, level: 1 m}
junctions: {inlet: 0 m, header: 0 m, top: 20 m}
pipes:
  suction: {from: low, to: inlet, length: 3 m, size: DN50}
  riser: {from: header, to: top, length: 25 m, size: DN50}
  fill: {from: top, to: high, length: 2 m, size: DN50}
pumps:
  P: {from: inlet, to: header, curve: {flow: 3 L/s, head: 25 m}}
"""
REVERSED = {"P.from": "header", "P.to": "inlet"}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"riser.diameter": "50 m"}, "an unlikely bore; check its unit: riser (50000.0 mm)"),
        ({"riser.diameter": "0.5 mm"}, "an unlikely bore"),
        ({"fill.length": "1.500 mm"}, "an unlikely length"),
        ({"riser.length": "2.5 m"}, "shorter than the height that it climbs: riser (2.50 m for 20.00 m)"),
        ({"riser.c": "0.15", "method.friction": "hazen-williams"}, "an unlikely Hazen-Williams C"),
        ({"riser.c": "120"}, "'c' has no effect under darcy-weisbach"),
        ({"riser.roughness": "1 mm", "method.friction": "hazen-williams"}, "'roughness' has no effect"),
        ({"fluid.temperature": "80 C", "method.friction": "hazen-williams"}, "holds for cold water"),
        ({"fluid.density": "850 kg/m3"}, "its own density but no viscosity"),
        ({"riser.size": "20", "units": "us"}, "in millimetres, not inches: riser (20)"),
        ({"top.min_pressure": "170 MPa"}, "an unlikely pressure"),
        ({"fill.to": "inlet", "fill.length": "30 m"}, "joined to nothing: high"),
        (REVERSED, "P pumps to a tank 20.00 m below its source; does it point the wrong way?"),
        ({"riser.from": "top", "riser.to": "header", "riser.one_way": "true"}, "one may point the wrong way: riser, P"),
    ],
)
def test_a_likely_slip_gets_one_warning(changes, warning, network):
    found = input_warnings(resolve(network(SOUND, changes=changes)))
    assert len(found) == 1 and warning in found[0]


def test_a_check_valve_that_shuts_off_an_outlet_is_named(network):
    text = SOUND + "valves: {V: {from: tap, to: top, type: check}}\noutlets: {tap: {flow: 1 L/s}}"
    assert input_warnings(resolve(network(text))) == [
        "seems to point the wrong way, since only its 'to' side has a supply: V"
    ]


def test_a_pump_that_faces_its_twin_is_named(network):
    (warning,) = input_warnings(resolve(network(SOUND + "  Q: {from: header, to: inlet, design_flow: 1 L/s}")))[:1]
    assert "face each other" in warning and warning.endswith("P, Q")


def test_a_pump_that_draws_against_a_check_valve_is_named_once(network):
    result = netpump.solve(network(SOUND, changes=REVERSED | {"riser.fittings": "check-valve"}))
    (warning,) = [warning for warning in result.warnings if "wrong way" in warning]
    assert warning.startswith("P ")


def test_sound_networks_get_none(network, networks):
    for each in [network(SOUND), *map(netpump.load, networks.glob("*.yaml"))]:
        assert input_warnings(resolve(each)) == [], each
