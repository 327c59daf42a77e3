"""Duties worked by hand. Equipment of h = R·Q² stands for pipes, and 1 bar is 10 m."""

import math

import pytest
from pytest import approx

import netpump

PARTS = ("static_head_m", "suction_loss_m", "discharge_loss_m", "residual_head_m", "upstream_head_m")

BUILDING = """
    tanks: {sump: {elevation: -3 m, level: 1 m}}
    junctions: {inlet: 0 m, header: 0 m}
    outlets:
      high: {elevation: 30 m, flow: 1 L/s, min_pressure: 1 bar}
      far: {elevation: 5 m, flow: 1 L/s, min_pressure: 1 bar}
      fussy: {elevation: 10 m, flow: 2 L/s, min_pressure: 3 bar}
    pumps: {P: {from: inlet, to: header}}
    defaults: {equipment: {at_flow: 1 L/s}}
    equipment:
      suction: {from: sump, to: inlet, loss: 0.125 m}
      up: {from: header, to: high, loss: 2 m}
      along: {from: header, to: far, loss: 20 m}
      across: {from: header, to: fussy, loss: 1 m}
"""


def breakdown(pump):
    return [pump[part] for part in PARTS]


def test_the_index_is_neither_the_highest_nor_the_farthest(answer):
    pump = answer(BUILDING, duty=True)["pumps"]["P"]
    assert (pump["index"], pump["suction_path"], pump["discharge_path"]) == ("fussy", ["suction"], ["across"])
    assert breakdown(pump) == approx([12, 2, 4, 30, 0])
    assert (pump["flow_m3s"], pump["head_m"]) == approx((0.004, 48))


def test_npsh_power_and_motor(answer):
    pump = answer(BUILDING, duty=True, P__efficiency="60 %", P__npshr="2 m")["pumps"]["P"]
    assert pump["npsha_m"] == approx(10.1325 - 0.2 - 2 - 2)
    assert pump["max_suction_lift_m"] == approx(10.1325 - 0.2 - 2 - 2.5)
    assert (pump["shaft_power_w"], pump["motor_w"]) == approx((3200, 3700))


def test_a_source_that_suffices_needs_no_pump(answer):
    got = answer(BUILDING, duty=True, sump__pressure="6 bar")
    assert got["pumps"]["P"]["head_m"] == 0
    assert got["index_run"]["margin_pa"] == approx(1.2e5)
    assert "P is not needed" in got["warned"]


def test_an_outlet_that_no_head_can_meet_fails_and_the_pump_is_sized_for_the_rest(answer):
    valve = "valves: {prv: {from: header, to: zone, type: pressure-reducing, setting: 2 bar}}\n    pumps:"
    text = BUILDING.replace("pumps:", valve).replace("inlet: 0 m", "inlet: 0 m, zone: 0 m")
    got = answer(text, duty=True, across__from="zone")
    assert (got["pumps"]["P"]["index"], got["pumps"]["P"]["head_m"]) == ("high", approx(46))
    assert "prv holds the pressure down" in got["failed"]["min-pressure", "fussy"]["message"]


def test_nozzles_near_the_pump_draw_more_than_their_minimum(answer):
    got = answer(
        """
        tanks: {t: 0 m}
        outlets:
          near: {k_factor: 1 L/s/m^0.5, min_pressure: 9 m}
          last: {k_factor: 1 L/s/m^0.5, min_pressure: 9 m}
        pumps: {P: {from: t, to: near}}
        equipment: {range: {from: near, to: last, loss: 7 m, at_flow: 3 L/s}}
        """,
        duty=True,
    )
    assert (got["pumps"]["P"]["flow_m3s"], got["pumps"]["P"]["head_m"]) == approx((0.007, 16))


def test_pumps_side_by_side_share_the_flow_through_their_own_pipes(answer):
    got = answer(
        """
        tanks: {t: 0 m}
        junctions: {a: 0 m, b: 0 m}
        outlets: {o: {flow: 4 L/s, min_pressure: 20 m}}
        pumps: {A: {from: t, to: a}, B: {from: t, to: b}}
        equipment:
          short: {from: a, to: o, loss: 1 m, at_flow: 2 L/s}
          long: {from: b, to: o, loss: 5 m, at_flow: 2 L/s}
        """,
        duty=True,
    )
    assert [pump[key] for pump in got["pumps"].values() for key in ("flow_m3s", "head_m")] == approx(
        [0.002, 21, 0.002, 25]
    )


IN_LINE = """
    tanks: {t: 0 m}
    outlets: {between: {}, top: {elevation: 40 m, flow: 1 L/s, min_pressure: 20 m}}
    pumps: {A: {from: t, to: between}, B: {from: between, to: top}}
"""


@pytest.mark.parametrize(
    ("changes", "heads"),
    [
        ({}, [30, 30]),
        ({"A__design_head": "10 m"}, [10, 50]),
        ({"between__flow": "1 L/s", "between__min_pressure": "15 m"}, [15, 45]),
        ({"between__flow": "1 L/s", "between__min_pressure": "15 m", "B__min_suction_pressure": "25 m"}, [25, 35]),
    ],
)
def test_pumps_in_line_share_the_head_unless_an_outlet_between_makes_a_cascade(answer, changes, heads):
    got = answer(IN_LINE, duty=True, **changes)
    pumps = got["pumps"]
    assert ("share the head equally" in got["warned"]) == (not changes)
    assert [pump["head_m"] for pump in pumps.values()] == approx(heads)
    assert pumps["B"]["upstream_head_m"] == approx(heads[0])


def test_a_lift_into_a_pressurised_tank(answer):
    text = """
        tanks: {low: {elevation: 4 m}, high: {elevation: 10 m, level: 2 m, pressure: 1.5 bar}}
        junctions: {j: 0 m}
        pumps: {P: {from: low, to: j, design_flow: 2 L/s}}
        equipment: {line: {from: j, to: high, loss: 1 m, at_flow: 1 L/s}}
    """
    pump = answer(text, duty=True)["pumps"]["P"]
    assert (pump["index"], breakdown(pump)) == ("high", approx([23, 0, 4, 0, 0]))
    with pytest.raises(netpump.InputError, match="needs a 'design_flow' or a 'curve'"):
        answer(text, duty=True, P__design_flow=None)


CIRCUIT = """
    junctions: {supply: 0 m, back: 0 m, inlet: 0 m}
    pumps: {P: {from: inlet, to: supply}}
    equipment:
      easy: {from: supply, to: back, loss: 2 m, design_flow: 1 L/s}
      hard: {from: supply, to: back, loss: 6 m, design_flow: 2 L/s}
      chiller: {from: back, to: inlet, loss: 5 m, design_flow: 3 L/s}
"""


def test_a_circuit_balances_its_terminals_against_the_index(answer):
    got = answer(CIRCUIT, duty=True)
    pump, easy = got["pumps"]["P"], got["links"]["easy"]
    assert (pump["index"], pump["discharge_path"], pump["suction_path"]) == ("hard", ["hard"], ["chiller"])
    assert breakdown(pump) == approx([0, 5, 6, 0, 0])
    assert (easy["balancing_head_m"], easy["balancing_kv"]) == approx((4, 3.6 / (4 * 0.0980665) ** 0.5))
    assert got["ok"]
    assert "inlet is taken as zero gauge" in got["warned"]


def test_coils_pass_more_where_the_chiller_in_line_with_them_needs_more(answer):
    """Both coils stand wide open at the least head: Q = √(Δh/2) + 2·√(Δh/6) = 4 L/s."""
    got, drop = answer(CIRCUIT, duty=True, chiller__design_flow="4 L/s"), (4 / (0.5**0.5 + 2 / 6**0.5)) ** 2
    assert (got["pumps"]["P"]["flow_m3s"], got["pumps"]["P"]["head_m"], got["ok"]) == approx((0.004, 5 + drop, True))
    assert "pass more than their design_flow" in got["warned"] and "easy (186%)" in got["warned"]


def test_unbalanced_on_a_real_pump_the_index_terminal_is_starved(answer):
    got = answer(CIRCUIT, P__curve={"flow": "3 L/s", "head": "11 m"})
    both = (1 / 2**0.5 + 2 / 6**0.5) ** -2
    flow = (44 / 3 / (both + 5 / 9 + 11 / 27)) ** 0.5
    assert got["failed"]["design-flow", "hard"]["value"] == approx(2e-3 * flow * (both / 6) ** 0.5)


def test_primary_and_secondary_pumps_each_have_their_own_circuit(answer):
    got = answer(
        """
        junctions: {a: 0 m, b: 0 m, primary-out: 0 m, secondary-out: 0 m}
        pumps: {primary: {from: b, to: primary-out}, secondary: {from: a, to: secondary-out}}
        equipment:
          chiller: {from: primary-out, to: a, loss: 8 m, design_flow: 5 L/s}
          decoupler: {from: a, to: b, loss: 0.1 m, at_flow: 1 L/s}
          coil: {from: secondary-out, to: b, loss: 12 m, design_flow: 4 L/s}
        """,
        duty=True,
    )
    points = [pump[key] for pump in got["pumps"].values() for key in ("flow_m3s", "head_m")]
    assert points == approx([0.005, 8.1, 0.004, 11.9])
    assert got["pumps"]["primary"]["suction_path"] == ["decoupler"]


def test_a_pump_with_a_curve_gets_the_speed_and_trim_that_meet_the_duty(answer):
    pump = answer(BUILDING, duty=True, P__curve={"flow": "4 L/s", "head": "60 m"})["pumps"]["P"]
    assert [pump["speed_ratio"], pump["trim_ratio"]] == approx([(68 / 80) ** 0.5] * 2)  # 80·r² − 20 = 48


def test_the_velocity_head_that_leaves_the_last_pipe(answer):
    text = """
        tanks: {t: 0 m}
        junctions: {j: 0 m}
        outlets: {o: {flow: 4 L/s, min_pressure: 1 bar}}
        pumps: {P: {from: t, to: j}}
        pipes: {p: {from: j, to: o, length: 10 m, diameter: 40 mm, friction_factor: 0.02}}
    """
    velocity_head = (0.004 / (math.pi * 0.02**2)) ** 2 / (2 * 9.80665)
    assert answer(text, duty=True)["pumps"]["P"]["head_m"] == approx(10 + 5 * velocity_head)
    assert answer(text, duty=True, method__velocity_head=True)["pumps"]["P"]["head_m"] == approx(10 + 6 * velocity_head)


def test_a_tank_that_stands_in_a_circuit_does_not_end_the_suction_path(answer):
    text = """
        tanks: {vessel: {elevation: 5 m}}
        junctions: {inlet: 0 m, supply: 0 m, back: 0 m}
        pumps: {P: {from: inlet, to: supply}}
        equipment:
          coil: {from: supply, to: back, loss: 8 m, design_flow: 1 L/s}
          return: {from: back, to: vessel, loss: 3 m, at_flow: 1 L/s}
          suction: {from: vessel, to: inlet, loss: 1 m, at_flow: 1 L/s}
    """
    pump = answer(text, duty=True)["pumps"]["P"]
    assert (pump["suction_path"], pump["discharge_path"]) == (["return", "suction"], ["coil"])
    assert breakdown(pump) == approx([0, 4, 8, 0, 0])


ZONE = """
    tanks: {t: 0 m}
    junctions: {header: 0 m}
    outlets: {o: {flow: 1 L/s, min_pressure: 30 m}}
    pumps: {P: {from: t, to: header}}
    valves: {v: {from: header, to: o, type: pressure-sustaining, setting: 50 m}}
"""


@pytest.mark.parametrize(("setting", "head"), [("50 m", 50), ("20 m", 30)])
def test_an_outlet_behind_a_sustaining_valve_needs_that_valve_open(answer, setting, head):
    got = answer(ZONE, duty=True, v__setting=setting)
    assert (got["pumps"]["P"]["head_m"], got["pumps"]["P"]["flow_m3s"], got["ok"]) == (approx(head), approx(1e-3), True)


def test_a_reducing_valve_set_too_low_is_named_even_where_nothing_else_is_served(answer):
    failed = answer(ZONE, duty=True, v__type="pressure-reducing", v__setting="10 m")["failed"]
    assert "v holds the pressure down" in failed["min-pressure", "o"]["message"]


@pytest.mark.parametrize(("least", "heads"), [("10 m", [30, 30]), ("45 m", [45, 15])])
def test_pumps_in_line_share_the_head_as_equally_as_the_suction_allows(answer, least, heads):
    pumps = answer(IN_LINE, duty=True, B__min_suction_pressure=least)["pumps"]
    assert [pump["head_m"] for pump in pumps.values()] == approx(heads)


@pytest.mark.parametrize(("least", "flow", "head"), [("4 m", 2, 16), ("0.25 m", 1, 4)])
def test_a_terminal_passes_more_than_its_design_flow_where_a_nozzle_beyond_needs_it(answer, least, flow, head):
    text = """
        tanks: {basin: 0 m}
        junctions: {j: 0 m}
        outlets: {spray: {k_factor: 1 L/s/m^0.5}}
        pumps: {P: {from: basin, to: j}}
        equipment: {condenser: {from: j, to: spray, loss: 3 m, design_flow: 1 L/s}}
    """
    got = answer(text, duty=True, spray__min_pressure=least)
    assert (1000 * got["pumps"]["P"]["flow_m3s"], got["pumps"]["P"]["head_m"]) == approx((flow, head))
    assert got["ok"]


@pytest.mark.parametrize(("design", "flow", "head"), [("3.5 L/s", 4, 6 + 5 * (4 / 3.5) ** 2), ("5 L/s", 5, 24 + 5)])
def test_with_a_bypass_either_the_coils_or_the_chiller_govern(answer, design, flow, head):
    text = CIRCUIT + "      bypass: {from: supply, to: back, loss: 6 m, at_flow: 1 L/s}\n"
    got = answer(text, duty=True, chiller__design_flow=design)
    assert (1000 * got["pumps"]["P"]["flow_m3s"], got["pumps"]["P"]["head_m"]) == approx((flow, head))
    assert got["ok"]


@pytest.mark.parametrize(
    ("changes", "flow", "words"), [({}, 0.0005, "v throttles its flow"), ({"v__status": "closed"}, 0, "v is closed")]
)
def test_a_valve_that_starves_its_terminal_is_named_and_the_pump_is_sized_for_the_rest(answer, changes, flow, words):
    text = CIRCUIT.replace("inlet: 0 m", "inlet: 0 m, tail: 0 m")
    text += "    valves: {v: {from: tail, to: back, type: flow-control, setting: 0.5 L/s}}\n"
    got = answer(text, duty=True, easy__to="tail", chiller__design_flow=None, chiller__at_flow="3 L/s", **changes)
    assert list(got["failed"]) == [("design-flow", "easy")]
    assert words in got["failed"]["design-flow", "easy"]["message"]
    assert got["pumps"]["P"]["head_m"] == approx(6 + 5 * ((0.002 + flow) / 0.003) ** 2)


def test_a_duty_takes_a_pattern_at_its_peak_and_a_solve_at_time_0(answer):
    text = BUILDING + "    patterns: {day: [0.5, 2, 1]}\n"
    at_duty, at_start = (answer(text, duty=duty, far__pattern="day") for duty in (True, False))
    assert (at_duty["links"]["along"]["flow_m3s"], at_start["links"]["along"]["flow_m3s"]) == approx((0.002, 0.0005))
    assert at_duty["pumps"]["P"]["head_m"] == approx(7 + 0.125 * 25 + 80 + 10)
