"""A valve that a duty assumes is the same valve in every command. Every loss goes as Q²."""

import openpyxl
import pytest
from pytest import approx

import netpump

# The spray needs 4 + 3 m of head and loses 3 m, so a valve after it takes the 4 m of fall. The pump gives 7 + 6 m.
TOWER = """
    units: si
    tanks: {basin: 0 m}
    junctions: {a: 0 m, top: {elevation: 4 m, min_pressure: 3 m}}
    pumps: {P: {from: basin, to: a}}
    equipment:
      condenser: {from: a, to: top, loss: 6 m, design_flow: 10 L/s}
      tower: {from: top, to: basin, loss: 3 m, design_flow: 10 L/s}
"""
TWO_TANKS = """
    tanks: {well: 0 m, high: 50 m, low: 20 m}
    junctions: {t: 0 m}
    outlets: {A: {flow: 1 L/s}, B: {flow: 2 L/s}}
    pumps: {P: {from: well, to: t}}
    equipment:
      up: {from: t, to: high, loss: 1 m, at_flow: 1 L/s}
      down: {from: t, to: low, loss: 1 m, at_flow: 1 L/s}
      a: {from: high, to: A, loss: 1 m, at_flow: 1 L/s}
      b: {from: low, to: B, loss: 1 m, at_flow: 1 L/s}
"""


def curve(head):
    return {"flow": "0 10 15 L/s", "head": f"{head + 3} {head} {head - 4} m"}


def kv_for(head):
    return 36 / (head / 10.197) ** 0.5


def total_heads(network, path):
    netpump.write_report(network, path)
    sheets = openpyxl.load_workbook(path, data_only=True)
    rows = (row for sheet in sheets for row in sheet.iter_rows(values_only=True))
    return [row[2] for row in rows if row[0] == "Total head" and row[2] is not None]


@pytest.mark.parametrize("duty", [False, True])
def test_the_second_of_two_terminals_in_line_can_take_the_valve(answer, duty):
    got = answer(TOWER, duty=duty)
    assert (got["pumps"]["P"]["head_m"], got["links"]["tower"]["balancing_head_m"]) == approx((13, 4))


@pytest.mark.parametrize(("changes", "spare"), [({}, 4), ({"P.curve": curve(14)}, 5)])
def test_size_writes_that_valve(network, changes, spare):
    valves = netpump.size(network(TOWER, changes=changes)).to_dict()["valves"]
    assert list(valves) == ["BV-tower"]
    assert valves["BV-tower"]["kv"] == approx(kv_for(spare), rel=1e-3)


def test_select_and_outages_keep_that_valve(network):
    chosen = netpump.select(network(TOWER), {"right": {"curve": curve(13.001)}}, count=1, adjust="none").to_dict()
    assert chosen["candidates"][0]["flow_m3s"] == approx(0.010, rel=1e-3)
    assert netpump.outages(network(TOWER)).in_service.ok


def test_an_epanet_file_keeps_that_valve(network, tmp_path):
    netpump.save(network(TOWER), tmp_path / "tower.inp")
    assert netpump.solve(netpump.load(tmp_path / "tower.inp")).links["tower"].flow.m_as("L/s") == approx(10, rel=2e-3)


@pytest.mark.parametrize("stronger", ["P", "Q"])
def test_of_two_pumps_on_their_curves_the_stronger_has_its_condenser_throttled(network, stronger):
    plant = network(TOWER, changes={"tower.design_flow": "20 L/s"})
    plant.add_junction("b", elevation="0 m")
    plant.add_pump("Q", "basin", "b")
    plant.add_equipment("second", "b", "top", loss="6 m", design_flow="10 L/s")
    curves = {f"{pump}.curve": curve(16 if pump == stronger else 14) for pump in "PQ"}
    valves = netpump.size(plant.with_changes(curves)).to_dict()["valves"]
    throttled = "BV-condenser" if stronger == "P" else "BV-second"
    assert {id: each["kv"] for id, each in valves.items()} == approx(
        {"BV-tower": 2 * kv_for(5), throttled: kv_for(2)}, rel=2e-3
    )


def test_a_workbook_takes_a_loss_against_the_flow_as_negative(network, tmp_path):
    """The decoupler passes 2 L/s and loses 2 m, which helps the zone's pump."""
    plant = network("""
        junctions: {flow: 0 m, back: 0 m, b: 0 m, z: 0 m}
        equipment:
          boiler: {from: b, to: flow, loss: 3 m, design_flow: 3 L/s}
          radiators: {from: z, to: back, loss: 4 m, design_flow: 1 L/s}
          decoupler: {from: flow, to: back, loss: 0.5 m, at_flow: 1 L/s}
        pumps: {primary: {from: back, to: b}, zone: {from: flow, to: z}}
    """)
    assert total_heads(plant, tmp_path / "calc.xlsx") == approx([5, 2])


@pytest.mark.parametrize("check_valve", [False, True])
def test_one_pump_fills_a_high_tank_with_the_low_ones_inlet_throttled(answer, check_valve):
    text = TWO_TANKS.replace("to: high, loss", "to: v, loss").replace("{t: 0 m}", "{t: 0 m, v: 0 m}")
    text += f"    valves: {{last: {{from: v, to: high, type: {'check' if check_valve else 'throttle'}, kv: 1e4}}}}\n"
    got = answer(text, duty=True)
    assert (got["pumps"]["P"]["flow_m3s"], got["pumps"]["P"]["head_m"]) == approx((0.003, 51), rel=1e-4)
    assert got["links"]["down"]["balancing_head_m"] == approx(51 - 20 - 4, rel=1e-4)
    assert "down must be throttled by 27.00 m" in got["warned"]


def test_a_design_flow_that_leaves_one_of_two_tanks_unfilled_is_named(answer):
    assert "does not fill high" in answer(TWO_TANKS, duty=True, P__design_flow="4 L/s")["warned"]


def test_no_return_is_throttled_to_lift_an_outlet(answer):
    """By symmetry each riser carries its 42 L/min and half of the 12 L/min, whatever the outlets lack."""
    got = answer("""
        mains: {m: {pressure: 20 m}}
        junctions: {h: 0 m, r: 0 m}
        outlets: {X: {dwellings: 1, min_pressure: 15.5 m}, Y: {dwellings: 1}}
        pumps: {CP: {from: r, to: h, design_flow: 12 L/min}}
        equipment:
          feed: {from: m, to: h, loss: 0.001 m}
          upX: {from: h, to: X, loss: 5 m, at_flow: 48 L/min}
          upY: {from: h, to: Y, loss: 5 m, at_flow: 48 L/min}
          backX: {from: X, to: r, loss: 9 m, at_flow: 6 L/min}
          backY: {from: Y, to: r, loss: 9 m, at_flow: 6 L/min}
    """)
    assert got["failed"]["min-pressure", "X"]["value"] == approx(15e4, rel=1e-3)


RIDGE = """
    tanks: {t: 0 m, reservoir: 25 m}
    junctions: {d: 0 m, ridge: {elevation: 40 m, min_pressure: 0 bar}}
    pumps: {P: {from: t, to: d, design_flow: 6 L/s}}
    equipment:
      up: {from: d, to: ridge, loss: 5 m, at_flow: 6 L/s}
      down: {from: ridge, to: reservoir, loss: 3 m, at_flow: 6 L/s}
"""


def test_a_system_curve_over_an_air_valve_lifts_to_the_crest_until_the_leg_fills(network):
    curve = netpump.system_curve(network(RIDGE), flows="0 3 6 12 18 L/s")
    heads = [max(40 + 5 * (flow / 6) ** 2, 25 + 8 * (flow / 6) ** 2) for flow in (0, 3, 6, 12, 18)]
    assert curve.head.m_as("m").tolist() == approx(heads, abs=1e-3)


def test_select_says_that_it_cannot_try_a_leg_that_runs_part_full(network):
    assert any("beyond ridge runs part full" in note for note in netpump.select(network(RIDGE), count=1).notes)


def test_a_tank_that_its_pumps_design_flow_lets_drain_is_named(answer):
    got = answer(TWO_TANKS, duty=True, P__design_flow="0.5 L/s", down__status="closed")
    assert "high drains by 30.0 L/min" in got["warned"]
