"""What a verdict does not cover is said in a warning."""

import pytest

import netpump


@pytest.mark.parametrize(("minimum", "is_named"), [("19.5 m", True), ("15 m", False)])
def test_a_tank_that_can_fall_by_more_than_the_margin_is_named(answer, minimum, is_named):
    got = answer(f"""
        tanks: {{T: {{elevation: 20 m, level: 3 m, min_level: 0 m, diameter: 2 m}}}}
        outlets: {{V: {{flow: 1 L/s, min_pressure: {minimum}}}}}
        equipment: {{e: {{from: T, to: V, loss: 1 m, at_flow: 1 L/s}}}}
    """)
    assert ("With T at min_level, V would fail min-pressure" in got["warned"]) == is_named


def test_fixtures_that_draw_nothing_beside_a_flow_are_named(answer):
    got = answer("""
        mains: {m: {pressure: 20 m}}
        outlets: {W: {fixtures: {basin: 4}, flow: 0.1 L/s}}
        equipment: {e: {from: m, to: W, loss: 1 m}}
    """)
    assert "'fixtures' set the limits and draw nothing, at W" in got["warned"]


@pytest.mark.parametrize(("held", "is_named"), [("30 m", True), ("20 m", False)])
def test_a_duty_says_when_a_set_point_asks_for_more(answer, held, is_named):
    plant = f"""
        tanks: {{S: 0 m}}
        outlets: {{V: {{flow: 1 L/s, min_pressure: 20 m}}}}
        pumps: {{P: {{from: S, to: V, control: {{pressure: {held}}}}}}}
    """
    assert ("leaves V 10.00 m under its control's set point" in answer(plant, duty=True)["warned"]) == is_named


def test_a_lake_that_can_fall_until_its_pump_lacks_npsh_is_named(answer):
    got = answer("""
        tanks: {lake: {level: 3 m, min_level: 0 m}, top: 30 m}
        junctions: {i: 8 m}
        pumps: {P: {from: i, to: top, npshr: 3 m, design_flow: 5 L/s}}
        equipment: {suction: {from: lake, to: i, loss: 0.3 m}}
    """)
    assert got["verdict"] == "pass"
    assert "With lake at min_level, P would fail npsh, P would need 3.00 m more" in got["warned"].replace(" and ", ", ")


def test_tanks_on_both_sides_of_a_pump_are_moved_one_by_one(answer):
    warned = answer("""
        tanks:
          low: {level: 3 m, min_level: 0 m}
          high: {elevation: 20 m, level: 3 m, min_level: 0 m, max_level: 4 m}
        pumps: {P: {from: low, to: high, design_flow: 1 L/s}}
    """)["warned"]
    assert "With low at min_level, P would need 3.00 m more" in warned
    assert "With high at max_level, P would need 1.00 m more" in warned


TWO_DWELLINGS = """
    time: {duration: 1 h}
    mains: {m: {pressure: 30 m}}
    junctions: {tee: 0 m}
    outlets: {A: {dwellings: 1}, B: {dwellings: 1}}
    equipment: {feed: {from: m, to: tee, loss: 1 m}, a: {from: tee, to: A, loss: 1 m}, b: {from: tee, to: B, loss: 1 m}}
"""


def test_a_simulation_gives_the_volume_that_design_flows_do_not_balance(network):
    """Each draws 42 L/min, and both together 42 × 2^0.33: 1.87 m³ less in an hour."""
    assert any("draw 1.9 m³ more" in warning for warning in netpump.simulate(network(TWO_DWELLINGS)).warnings)


@pytest.mark.parametrize(("factors", "is_named"), [("0.5 1.5", True), ("0.5 1", False)])
def test_a_pattern_that_takes_dwellings_over_their_design_flow_is_named(answer, factors, is_named):
    patterned = TWO_DWELLINGS + f"    patterns: {{day: {factors}}}\n    demand: {{pattern: day}}\n"
    assert ("rise over 1: day (1.5)" in answer(patterned, duty=True)["warned"]) == is_named


COIL = """
    tanks: {R: {pressure: 5 m}}
    junctions: {a: 0 m, b: 0 m}
    pumps: {P: {from: b, to: a}}
    equipment:
      coil: {from: a, to: R, loss: 4 m, design_flow: 1 L/s}
      strainer: {from: R, to: b, loss: 3 m, at_flow: 1 L/s}
"""


@pytest.mark.parametrize(("rating", "is_named"), [({}, True), ({"coil__at_flow": "1 L/s"}, False)])
def test_a_change_of_design_flow_that_moves_a_rating_is_named(answer, rating, is_named):
    assert ("coil has no at_flow" in answer(COIL, coil__design_flow="1.2 L/s", **rating)["warned"]) == is_named


@pytest.mark.parametrize(("loss", "is_named"), [("7 m", True), ("3 m", False)])
def test_a_sealed_circuit_that_runs_under_zero_gauge_is_named(answer, loss, is_named):
    assert ("up to 0.20 bar under 0 gauge" in answer(COIL, strainer__loss=loss)["warned"]) == is_named


def test_a_stopped_pump_is_not_scheduled_as_running(run, write):
    plant = write(COIL.replace("{P: {from: b, to: a}}", "{P: {from: b, to: a}, Q: {from: b, to: a, status: closed}}"))
    lines = [line.split() for line in run("pump", "schedule", plant).output.splitlines()]
    assert ["Running", "1", "0"] in lines


def test_solve_names_a_pump_that_a_control_has_off(answer):
    got = answer("""
        tanks: {low: 0 m, top: {elevation: 20 m, level: 2 m, diameter: 4 m}}
        outlets: {V: {flow: 1 L/s}}
        pumps: {P: {from: low, to: top, curve: {flow: 2 L/s, head: 5 m}}}
        equipment: {e: {from: top, to: V, loss: 1 m}}
        controls: [{when: top.level > 1 m, then: {P.status: closed}}]
    """)
    assert "nothing shows that they deliver: P" in got["warned"]


@pytest.mark.parametrize(("factors", "is_named"), [("0.1 1", True), ("1 0.1", False)])
def test_size_says_when_it_sizes_for_less_than_a_patterns_peak(network, factors, is_named):
    plant = network(f"""
        patterns: {{day: {factors}}}
        mains: {{m: {{pressure: 30 m}}}}
        outlets: {{V: {{flow: 1 L/s, pattern: day}}}}
        pipes: {{p: {{from: m, to: V, length: 10 m, size: auto}}}}
    """)
    assert any("the sizes are for time 0" in note for note in netpump.size(plant).notes) == is_named


PATTERNED = """
    patterns: {day: 0.2 1}
    tanks: {t: 0 m}
    junctions: {d: 0 m}
    outlets: {V: {flow: 5 L/s, pattern: day, min_pressure: 20 m}}
    pumps: {P: {from: t, to: d}}
    equipment: {e: {from: d, to: V, loss: 10 m, at_flow: 5 L/s}}
"""


@pytest.mark.parametrize("control", ["", "    controls: [{when: t.level < 1 m, then: {P.status: closed}}]\n"])
def test_select_chooses_for_the_peak_of_a_pattern_even_if_the_pump_is_off_at_time_0(network, control):
    chosen = netpump.select(network(PATTERNED + control), count=1)
    assert (chosen.flow.m_as("L/s"), chosen.head.m_as("m")) == pytest.approx((5, 30))


@pytest.mark.parametrize("study", ["schedule", "system-curve", "series-parallel"])
def test_a_pump_study_says_when_it_is_for_a_quiet_hour(run, write, study):
    plant = write(PATTERNED.replace("to: d}}", "to: d, curve: {flow: 5 L/s, head: 35 m}}}"))
    assert "this is time 0" in " ".join(run("pump", study, plant).output.split())


def test_select_keeps_a_motors_efficiency_and_names_the_keys_that_it_removes(network):
    plant = network(PATTERNED, changes={"P.motor_efficiency": "78 %", "P.npshr": "3 m"})
    chosen = netpump.select(plant, {"made-up": {"curve": {"flow": "5 L/s", "head": "32 m"}}}, count=1)
    assert "pumps.P.motor_efficiency" not in chosen.changes()
    assert any(note.endswith("is removed, with its check: npshr.") for note in chosen.notes)


@pytest.mark.parametrize(("inlet", "is_named"), [("10.5 m", True), ("9 m", False)])
def test_a_float_valve_that_draws_on_the_fall_to_its_tank_is_named(answer, inlet, is_named):
    got = answer(f"""
        mains: {{town: {{pressure: 10 m}}}}
        tanks: {{T: {{elevation: 8 m, level: 1 m, max_level: 2 m}}}}
        junctions: {{v: {inlet}}}
        valves: {{float: {{from: v, to: T, type: float, kv: 10}}}}
        equipment: {{service: {{from: town, to: v, loss: 0.1 m, at_flow: 1 L/s}}}}
    """)
    assert ("1.50 m below its inlet" in got["warned"]) == is_named
