"""The case `rest`, against closed forms. The liquid weighs 10 kPa a metre."""

import pytest
from pytest import approx


def check(got, id):
    return next(each for each in got["checks"] if (each["kind"], each["id"]) == ("max-pressure", id))


def test_at_rest_a_tank_has_risen_to_its_max_level(answer):
    got = answer("""
        tanks: {T: {elevation: 20 m, level: 1 m, max_level: 4 m, diameter: 2 m}}
        outlets: {V: {flow: 1 L/s, max_pressure: 23 m}}
        equipment: {e: {from: T, to: V, loss: 1 m, at_flow: 1 L/s}}
    """)
    assert got["failed"]["max-pressure", "V"]["value"] == approx(24e4)


@pytest.mark.parametrize("size", ["", ", diameter: 2 m"])
def test_at_rest_a_float_valve_has_shut_and_its_pump_is_at_shut_off(answer, size):
    got = answer(f"""
        tanks: {{S: 0 m, T: {{elevation: 20 m, level: 1 m, max_level: 2 m{size}}}}}
        outlets: {{V: {{flow: 1 L/s, max_pressure: 35 m}}}}
        pumps: {{P: {{from: S, to: V, curve: {{flow: 0 5 10 L/s, head: 40 33 12 m}}}}}}
        valves: {{F: {{from: V, to: T, type: float, kv: 50}}}}
    """)
    failed = got["failed"]["max-pressure", "V"]
    assert (failed["case"], failed["value"]) == ("rest", approx(40e4))


def test_a_nozzle_is_not_judged_at_rest_beside_a_tap_that_is(answer):
    got = answer("""
        mains: {S: {pressure: 50 m}}
        outlets: {N: {k_factor: 80 L/min/bar^0.5, max_pressure: 40 m}, V: {flow: 1 L/s, max_pressure: 60 m}}
        equipment: {n: {from: S, to: N, loss: 20 m, at_flow: 80 L/min}, v: {from: S, to: V, loss: 1 m}}
    """)
    assert (check(got, "N")["case"], got["verdict"]) == ("peak", "pass")


FILLING = """
    tanks: {S: 0 m, T: {elevation: 20 m, level: 1 m, max_level: 2 m, diameter: 2 m}}
    outlets: {V: {flow: 1 L/s, max_pressure: 35 m}}
    pumps: {P: {from: S, to: V, curve: {flow: 0 5 10 L/s, head: 40 33 12 m}}}
    equipment: {inlet: {from: V, to: T, loss: 11 m, at_flow: 5 L/s}}
"""


@pytest.mark.parametrize("switch", ["", "    controls: [{when: T.level > 0.5 m, then: {P.status: closed}}]\n"])
def test_at_rest_a_full_tank_takes_no_more_and_its_pump_may_be_running(answer, switch):
    assert answer(FILLING + switch)["failed"]["max-pressure", "V"]["value"] == approx(40e4)


def test_at_rest_a_pump_runs_on_into_a_tank_that_overflows(answer):
    assert check(answer(FILLING, T__overflow=True), "V")["value"] == approx(33e4)


def test_at_rest_inverter_sets_in_cascade_each_hold_their_own_outlets(answer):
    got = answer("""
        mains: {town: {pressure: 45 m}}
        outlets:
          M: {elevation: 40 m, flow: 2 L/s, min_pressure: 15 m, max_pressure: 16 m}
          H: {elevation: 70 m, flow: 2 L/s, min_pressure: 15 m}
        pumps:
          mid: {from: town, to: M, control: index-run, curve: {flow: 0 4 8 L/s, head: 25 22 12 m}}
          high: {from: M, to: H, control: index-run, curve: {flow: 0 2 4 L/s, head: 48 43 28 m}}
    """)
    assert check(got, "M")["value"] == approx(15e4, rel=1e-4)


def test_at_rest_a_circuits_terminals_are_shut_and_its_pump_is_at_shut_off(answer):
    got = answer("""
        tanks: {R: {pressure: 20 m}}
        junctions: {a: 0 m, F: {max_pressure: 42 m}}
        pumps: {P: {from: R, to: a, curve: {flow: 0 2 4 L/s, head: 24 20 8 m}}}
        equipment:
          boiler: {from: a, to: F, loss: 5 m, design_flow: 2 L/s}
          one: {from: F, to: R, loss: 15 m, design_flow: 1 L/s}
          two: {from: F, to: R, loss: 15 m, design_flow: 1 L/s}
    """)
    assert got["failed"]["max-pressure", "F"]["value"] == approx(44e4)


def test_at_rest_a_pump_that_only_a_rule_starts_may_be_running(answer):
    rule = "    rules: {fill: {when: [T.level < 0.5 m], then: {P.status: open}}}\n"
    assert answer(FILLING + rule, P__status="closed")["failed"]["max-pressure", "V"]["value"] == approx(40e4)


CIRCUIT = """
    tanks: {R: {pressure: 30 m}}
    junctions: {a: 0 m, top: {elevation: 25 m, min_pressure: 10 m, max_pressure: 25 m}}
    pumps: {P: {from: R, to: a}}
    equipment:
      riser: {from: a, to: top, loss: 9 m, at_flow: 1 L/s}
      coil: {from: top, to: R, loss: 12 m, design_flow: 1 L/s}
"""


def test_at_rest_a_circulator_with_no_curve_keeps_its_head(answer):
    assert answer(CIRCUIT)["failed"]["max-pressure", "top"]["value"] == approx(1e4 * (30 + 21 - 25))


@pytest.mark.parametrize(("fill", "is_named"), [("30 m", True), ("35 m", False)])
def test_a_fill_pressure_that_is_too_low_with_the_pumps_stopped_is_named(answer, fill, is_named):
    assert ("R leaves top under its minimum" in answer(CIRCUIT, R__pressure=fill)["warned"]) == is_named


def test_at_rest_a_stopped_boiler_behind_its_check_valve_is_no_obstacle(answer):
    got = answer("""
        tanks: {R: {pressure: 20 m}}
        junctions: {a: 0 m, b: 0 m, c: 0 m, F: {max_pressure: 50 m}}
        pumps: {P: {from: R, to: a}, Q: {from: R, to: b, status: closed}}
        equipment:
          one: {from: a, to: F, loss: 2 m, design_flow: 1 L/s}
          two: {from: b, to: c, loss: 2 m, design_flow: 1 L/s}
          load: {from: F, to: R, loss: 5 m, design_flow: 1 L/s}
        valves: {check: {from: c, to: F, type: check}}
    """)
    assert check(got, "F")["ok"]


@pytest.mark.parametrize("booster", ["", ", control: {pressure: 43 m}, curve: {flow: 0 42 84 L/min, head: 60 55 40 m}"])
@pytest.mark.parametrize("returning", ["design_flow", "at_flow"])
def test_at_rest_a_booster_holds_its_pressure_beside_a_circulator(answer, booster, returning):
    """The heater loses 8 m at the peak, so the booster holds 43 m. At rest only the circulation loses anything."""
    got = answer(f"""
        tanks: {{T: 0 m}}
        junctions: {{header: 0 m, back: 0 m, out: 0 m}}
        outlets: {{flat: {{dwellings: 1, min_pressure: 35 m, max_pressure: 40 m}}}}
        pumps:
          set: {{from: T, to: header{booster}}}
          CP: {{from: back, to: out, design_flow: 1 L/min}}
        valves: {{check: {{from: out, to: header, type: check, kv: 10}}}}
        equipment:
          heater: {{from: header, to: flat, loss: 8 m, at_flow: 43 L/min}}
          return: {{from: flat, to: back, loss: 1 m, {returning}: 1 L/min}}
    """)
    assert got["failed"]["max-pressure", "flat"]["value"] == approx(43e4, rel=2e-3)


IN_LINE = """
    tanks: {R: {pressure: 30 m}}
    junctions: {a: 0 m, supply: {max_pressure: 40 m}}
    pumps: {P: {from: R, to: a, curve: {flow: 0 1 2 L/s, head: 20 18 12 m}}}
    equipment:
      chiller: {from: a, to: supply, loss: 10 m, design_flow: 1 L/s}
      load: {from: supply, to: R, loss: 8 m, design_flow: 1 L/s}
"""


@pytest.mark.parametrize("name", ["a-load", "z-load"])
def test_at_rest_the_load_is_shut_and_not_the_chiller_before_it(answer, name):
    assert check(answer(IN_LINE.replace("load:", f"{name}:")), "supply")["value"] == approx(50e4)


def test_at_rest_a_chiller_goes_on_through_its_bypass(answer):
    """At 1 L/s the pump's 18 m are the chiller's 2.5 m and the bypass's 15.5 m."""
    bypass = "      bypass: {from: supply, to: R, loss: 15.5 m, at_flow: 1 L/s}\n"
    assert check(answer(IN_LINE + bypass, chiller__design_flow="2 L/s"), "supply")["value"] == approx(45.5e4)


def test_at_rest_shut_off_heads_add_through_an_open_injection_valve(answer):
    got = answer("""
        tanks: {R: {pressure: 10 m}}
        junctions: {F: 0 m, mix: 0 m, out: {max_pressure: 99 m}}
        pumps:
          P: {from: R, to: F, curve: {flow: 0 1 2 L/s, head: 20 18 12 m}}
          T: {from: mix, to: out, curve: {flow: 0 2 4 L/s, head: 9 8 5 m}}
        valves: {bypass: {from: R, to: mix, type: check, kv: 20}}
        equipment:
          injection: {from: F, to: mix, loss: 18 m, design_flow: 1 L/s}
          beams: {from: out, to: R, loss: 8 m, design_flow: 2 L/s}
    """)
    assert check(got, "out")["value"] == approx(39e4)
