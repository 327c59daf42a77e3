"""Several pumps, returns and bypasses, worked by hand. 1 bar is 10 m."""

import pytest
from pytest import approx

HOT_WATER = """
    tanks: {t: 0 m}
    junctions: {h: 0 m, r: 0 m}
    outlets: {o: {elevation: 20 m, flow: 1.5 L/s, min_pressure: 10 m}}
    equipment:
      riser: {from: h, to: o, loss: 1 m, at_flow: 1 L/s}
      return: {from: o, to: r, loss: 3 m, at_flow: 0.5 L/s}
    pumps: {booster: {from: t, to: h}, circulator: {from: r, to: h}}
"""


def points(got):
    return [figure for pump in got["pumps"].values() for figure in (1000 * pump["flow_m3s"], pump["head_m"])]


@pytest.mark.parametrize("duty", [True, False])
@pytest.mark.parametrize("told", ["return__design_flow", "circulator__design_flow"])
def test_a_circulator_beside_a_booster_only_drives_its_circuit(answer, duty, told):
    got = answer(HOT_WATER, duty=duty, **{told: "0.5 L/s"})
    assert points(got) == approx([1.5, 34, 0.5, 7])
    assert got["pumps"]["circulator"]["discharge_path"] == ["riser", "return"]


RELIEVED = """
    mains: {town: {pressure: 20 m}}
    junctions: {inlet: 0 m}
    outlets: {o: {elevation: 30 m, flow: 1 L/s, min_pressure: 10 m}, garden: {flow: 1 L/s, min_pressure: 15 m}}
    equipment: {s: {from: town, to: inlet, loss: 1 m, at_flow: 1 L/s}, g: {from: inlet, to: garden, loss: 0.5 m}}
    valves: {relief: {from: o, to: inlet, type: pressure-sustaining, setting: 30 m}}
    pumps: {P: {from: inlet, to: o}}
"""


def test_a_pump_does_not_serve_its_own_suction_side_through_a_relief_valve(answer):
    got = answer(RELIEVED, duty=True)
    assert (points(got), got["links"]["relief"]["status"]) == (approx([1, 24]), "closed")
    running = answer(RELIEVED, P__curve={"flow": "2 L/s", "head": "44 m"})
    assert (points(running), running["pumps"]["P"]["index"]) == (approx([2, 44]), "o")


def test_a_relief_valve_set_under_the_duty_is_named(answer):
    failed = answer(RELIEVED, duty=True, relief__setting="5 m")["failed"]
    assert "relief opens below the head that it needs" in failed["min-pressure", "o"]["message"]


def test_beside_a_pump_that_is_told_its_flow_the_other_takes_the_rest(answer):
    text = """
        tanks: {t: 0 m}
        outlets: {o: {k_factor: 1 L/s/m^0.5, min_pressure: 25 m}}
        pumps: {A: {from: t, to: o, design_flow: 4 L/s}, B: {from: t, to: o}}
    """
    assert points(answer(text, duty=True)) == approx([4, 25, 1, 25])


CHILLERS = """
    junctions: {back: 0 m, a: 0 m, b: 0 m, supply: 0 m}
    equipment:
      ch1: {from: back, to: a, loss: 4 m, design_flow: 4 L/s}
      ch2: {from: back, to: b, loss: 7 m, design_flow: 2 L/s}
      c1: {from: supply, to: back, loss: 10 m, design_flow: 5 L/s}
      c2: {from: supply, to: back, loss: 6 m, design_flow: 1 L/s}
    pumps: {P1: {from: a, to: supply}, P2: {from: b, to: supply}}
"""


def test_chillers_side_by_side_each_set_their_own_pump(answer):
    got = answer(CHILLERS, duty=True)
    assert points(got) == approx([4, 14, 2, 17])
    assert [(pump["discharge_path"], pump["suction_path"]) for pump in got["pumps"].values()] == [
        (["c1"], ["ch1"]),
        (["c1"], ["ch2"]),
    ]
    assert "equally" not in got["warned"]


def test_chillers_behind_a_decoupler_each_set_their_own_pump(answer):
    got = answer(CHILLERS, duty=True, c1__design_flow=None, c1__at_flow="6 L/s", c2__status="closed")
    assert points(got) == approx([4, 14, 2, 17])


@pytest.mark.parametrize("vessel", ["back", "a", "supply"])
def test_one_tank_anywhere_in_a_circuit_only_sets_its_pressure(answer, vessel):
    text = CHILLERS.replace(f"{vessel}: 0 m, ", "").replace(f", {vessel}: 0 m", "")
    got = answer(text + f"    tanks: {{{vessel}: {{pressure: 3 bar}}}}\n", duty=True)
    assert points(got) == approx([4, 14, 2, 17])
    assert [pump["index"] for pump in got["pumps"].values()] == ["c1", "c1"]


def test_a_design_flow_into_a_full_tank_is_no_flow(answer):
    text = """
        time: {duration: 1 h}
        tanks: {low: 0 m, high: {elevation: 10 m, level: 2 m, max_level: 2 m, area: 5 m2}}
        junctions: {j: 0 m}
        pumps: {P: {from: low, to: j, design_flow: 2 L/s}}
        equipment: {line: {from: j, to: high, kv: 10}}
    """
    assert answer(text)["pumps"]["P"]["flow_m3s"] == 0


def test_past_a_decoupler_a_primary_pump_keeps_the_flow_that_it_is_told(answer):
    text = """
        junctions: {a: 0 m, b: 0 m, s: 0 m, r: 0 m}
        equipment:
          chiller: {from: a, to: b, loss: 6 m, at_flow: 5 L/s}
          decoupler: {from: b, to: r, loss: 0.1 m, at_flow: 1 L/s}
          c1: {from: s, to: r, loss: 15 m, design_flow: 2 L/s}
          c2: {from: s, to: r, loss: 10 m, design_flow: 2 L/s}
        pumps: {primary: {from: r, to: a, design_flow: 5 L/s}, secondary: {from: b, to: s}}
    """
    assert points(answer(text, duty=True)) == approx([5, 6.1, 4, 14.9])


ZONES = """
    tanks: {t: 0 m}
    junctions: {inlet: 30 m, header: 30 m}
    outlets:
      low: {elevation: 30 m, flow: 1 L/s, min_pressure: 10 m}
      high: {elevation: 60 m, flow: 1 L/s, min_pressure: 10 m}
    equipment:
      suction: {from: low, to: inlet, loss: 1 m}
      riser: {from: header, to: high, loss: 3 m, at_flow: 1 L/s}
    pumps: {P1: {from: t, to: low}, P2: {from: inlet, to: header}}
"""


@pytest.mark.parametrize(
    "valve",
    [
        "{from: inlet, to: header, type: check}",
        "{from: header, to: inlet, type: pressure-sustaining, setting: 60 m}",
        "{from: header, to: inlet, type: throttle, kv: 1}",
        "{from: high, to: low, type: pressure-reducing, setting: 5 m}",
    ],
)
def test_a_bypass_or_relief_does_not_change_the_heads_of_a_cascade(answer, valve):
    assert points(answer(ZONES + f"    valves: {{v: {valve}}}\n", duty=True))[1::2] == approx([40, 34])


@pytest.mark.parametrize(
    "valve", ["{from: low, to: high, type: check}", "{from: high, to: low, type: pressure-reducing, setting: 5 m}"]
)
def test_zones_with_a_cross_connection_keep_their_own_pumps(answer, valve):
    got = answer(ZONES + f"    valves: {{v: {valve}}}\n", duty=True, P2__from="t")
    assert points(got) == approx([1, 40, 1, 73])


def test_a_pump_whose_zone_is_shut_is_stopped(answer):
    got = answer(ZONES, duty=True, high__status="closed")
    assert (points(got), got["ok"], got["nodes"]["high"]["head_m"]) == (approx([1, 40, 0, 0]), True, None)


def test_a_relay_pump_is_not_left_to_boil_by_an_equal_share(answer):
    got = answer(ZONES, duty=True, low__status="closed", inlet__elevation="55 m")
    assert points(got) == approx([1, 56, 1, 18])


def test_at_rest_a_lift_pump_is_not_held_to_its_design_flow(answer):
    text = """
        tanks: {low: 0 m, roof: 40 m}
        outlets: {tap: {flow: 1 L/s, max_pressure: 90 m}}
        pumps: {P: {from: low, to: tap, design_flow: 2.5 L/s}}
        valves: {v: {from: tap, to: roof, type: flow-control, setting: 2 L/s, kv: 5.4}}
    """
    assert points(answer(text, duty=True)) == approx([2.5, 40 + 1e5 / 9806.65])
