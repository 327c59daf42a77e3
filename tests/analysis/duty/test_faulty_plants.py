"""Plants that cannot work as they are written fail, and the pumps are sized for the rest. Every loss goes as Q²."""

import pytest
from pytest import approx

HEADER = """
    tanks: {R: {pressure: 20 m}}
    junctions: {F: 0 m, b: 0 m, SF: 0 m, SR: 0 m, z: 0 m}
    pumps: {PB: {from: R, to: b}, PZ: {from: SF, to: z}}
    equipment:
      boiler: {from: b, to: F, loss: 2 m, design_flow: 2 L/s}
      header: {from: F, to: R, loss: 0.004 m, at_flow: 1 L/s}
      flow: {from: F, to: SF, loss: 0.5 m, at_flow: 1 L/s}
      back: {from: SR, to: R, loss: 0.5 m, at_flow: 1 L/s}
      rads: {from: z, to: SR, loss: 3 m, design_flow: 1 L/s}
      coil: {from: SF, to: SR, loss: 1 m, design_flow: 1 L/s, status: closed}
"""


def duty_of(got, pump):
    return 1e3 * got["pumps"][pump]["flow_m3s"], got["pumps"][pump]["head_m"]


def test_a_coil_with_no_pump_beyond_a_header_fails_and_overfeeds_nothing(answer):
    """The zone's pump pulls return water back through it: Q² = (1 − Q)², less the header's small loss."""
    got = answer(HEADER, duty=True, coil__status="open")
    assert list(got["failed"]) == [("design-flow", "coil")]
    assert got["failed"]["design-flow", "coil"]["value"] == approx(-0.5e-3, rel=0.01)
    assert "it runs backwards, from SR to SF" in got["failed"]["design-flow", "coil"]["message"]
    assert (*duty_of(got, "PB"), *duty_of(got, "PZ")) == approx((2, 2.009, 1, 3.2455), rel=1e-3)
    assert len(set(got["index_run"]["links"])) == len(got["index_run"]["links"])


def test_a_terminal_that_runs_backwards_on_the_pumps_curves_fails(answer):
    curves = {f"{pump}__curve": {"flow": "2 L/s", "head": "8 m"} for pump in ("PB", "PZ")}
    assert answer(HEADER, coil__status="open", **curves)["failed"]["design-flow", "coil"]["value"] < 0


def test_a_terminal_that_is_only_written_backwards_passes_with_a_warning(answer):
    got = answer(HEADER.replace("rads: {from: z, to: SR", "rads: {from: SR, to: z"), duty=True)
    assert (got["verdict"], duty_of(got, "PZ")) == ("pass", approx((1, 4 - 0.004)))
    assert "against the way that they are written: rads" in got["warned"]


def test_a_stopped_zone_fails_and_leaves_the_other_duties_alone(answer):
    two_radiators = HEADER + "      more: {from: z, to: SR, loss: 2 m, design_flow: 1 L/s}\n"
    got = answer(two_radiators, duty=True, PZ__status="closed")
    assert set(got["failed"]) == {("design-flow", "rads"), ("design-flow", "more")}
    assert "leave no way for a flow" in got["failed"]["design-flow", "rads"]["message"]
    assert duty_of(got, "PB") == approx((2, 2 + 0.004 * 2**2))


BYPASSED = """
    tanks: {R: {pressure: 20 m}}
    junctions: {F: 0 m, b: 0 m}
    pumps: {P: {from: R, to: b}}
    equipment:
      chiller: {from: b, to: F, loss: 1 m, design_flow: 1 L/s}
      coil: {from: F, to: R, loss: 9 m, design_flow: 1 L/s}
      bypass: {from: F, to: R, loss: 9 m, at_flow: 2 L/s}
"""


def test_a_terminal_is_overfed_for_another_up_to_four_times_its_flow(answer):
    assert duty_of(answer(BYPASSED, duty=True), "P") == approx((3, 9 + 3**2))
    wide_open = answer(BYPASSED, duty=True, bypass__at_flow="4 L/s")
    assert (list(wide_open["failed"]), duty_of(wide_open, "P")[0]) == ([("design-flow", "coil")], approx(1))


TOWER = """
    tanks: {basin: 20 m}
    junctions: {d: 0 m, spray: 24 m}
    pumps: {P: {from: basin, to: d}}
    equipment:
      condenser: {from: d, to: spray, loss: 6 m, design_flow: 40 L/s}
      fall: {from: spray, to: basin, loss: 0.1 m, at_flow: 40 L/s}
"""


def test_a_circuit_through_a_vented_basin_is_lifted_to_its_spray(answer):
    assert duty_of(answer(TOWER, duty=True, spray__min_pressure="0 m"), "P") == approx((40, 6 + 4))


def test_with_no_minimum_at_the_spray_the_siphon_is_named(answer):
    got = answer(TOWER, duty=True)
    assert (got["pumps"]["P"]["head_m"], got["pumps"]["P"]["priming_head_m"]) == approx((6.1, 4))
    assert "counts on a siphon over spray" in got["warned"]


IN_LINE = """
    tanks: {R: {pressure: 40 m}}
    junctions: {b: 0 m, F: 0 m, t: 0 m}
    pumps: {P: {from: R, to: b}, booster: {from: F, to: t}}
    equipment:
      main: {from: b, to: F, loss: 1 m, at_flow: 2 L/s}
      near: {from: F, to: R, loss: 9 m, design_flow: 1 L/s}
      far: {from: t, to: R, loss: 5 m, design_flow: 1 L/s}
"""


@pytest.mark.parametrize("changes", [{}, {"booster__design_head": "3 m"}])
def test_the_run_of_a_pump_that_is_not_needed_goes_once_round_by_its_own_terminal(answer, changes):
    got = answer(IN_LINE, duty=True, **changes)
    booster = got["pumps"]["booster"]
    assert (booster["index"], booster["suction_path"], booster["discharge_path"]) == ("far", ["P", "main"], ["far"])
    assert ("7.00 m more at its design_head" in got["warned"]) == bool(changes)


TRANSFER = """
    tanks:
      sump: {level: 1 m, min_level: 1 m, area: 9 m^2}
      roof: {elevation: 20 m, level: 2 m, max_level: 2 m, area: 4 m^2}
    junctions: {out: 0 m, crest: 30 m}
    outlets: {flats: {flow: 2 L/s}}
    pumps: {P: {from: sump, to: out}}
    equipment:
      up: {from: out, to: crest, loss: 1 m, at_flow: 2 L/s}
      down: {from: crest, to: roof, loss: 1 m, at_flow: 2 L/s}
      feed: {from: roof, to: flats, loss: 1 m}
"""


def test_an_air_valve_sets_the_head_and_never_the_flow(answer):
    """The fall from the crest could carry 2·√8 L/s running full. The tank asks for 2."""
    got = answer(TRANSFER, duty=True, crest__min_pressure="0 m")
    assert duty_of(got, "P") == approx((2, 30 - 1 + 1), rel=1e-5)
    assert "may run part full: down has" in got["warned"]


def test_a_duty_is_found_though_its_tanks_are_written_full_and_empty(answer):
    changes = {"time__duration": "24 h", "P__design_flow": "4 L/s", "crest__elevation": "10 m"}
    assert duty_of(answer(TRANSFER, duty=True, **changes), "P") == approx((4, 22 - 1 + 8))
    assert "these tanks are full, and take in nothing: roof" in answer(TRANSFER, **changes)["warned"]


def test_a_pump_that_its_level_switch_has_stopped_is_said_to_have_no_duty(answer):
    text = TRANSFER + "    controls: [{when: roof.level > 1.8 m, then: {P.status: closed}}]\n"
    assert "off at time 0, so they have no duty: P" in answer(text, duty=True, P__design_flow="4 L/s")["warned"]


@pytest.mark.parametrize(("bleed", "head"), [("0.009 L/s", 5), ("0.011 L/s", 22)])
def test_a_circuit_is_sealed_while_it_loses_a_hundredth_of_its_flow(answer, bleed, head):
    """Sealed, the 30 m at the top is only a check. Open, the pump must add it to the vessel's 10 m and the 2 m lost."""
    got = answer(
        f"""
        tanks: {{R: {{pressure: 10 m}}}}
        junctions: {{a: 0 m, top: {{min_pressure: 30 m}}}}
        outlets: {{drain: {{flow: {bleed}}}}}
        pumps: {{P: {{from: R, to: a}}}}
        equipment:
          riser: {{from: a, to: top, loss: 2 m}}
          coil: {{from: top, to: R, loss: 3 m, design_flow: 1 L/s}}
          bleed: {{from: R, to: drain, loss: 1 m}}
        """,
        duty=True,
    )
    assert got["pumps"]["P"]["head_m"] == approx(head, rel=1e-3)


@pytest.mark.parametrize("head", ["39.95", "35"])
def test_an_inverter_does_not_chase_a_coil_that_another_pump_leaves_short(answer, head):
    got = answer(f"""
        tanks: {{R: {{pressure: 30 m}}}}
        junctions: {{S: 0 m, a: 0 m, b: 0 m, t: 0 m}}
        pumps:
          P: {{from: R, to: S, control: index-run, curve: {{flow: 0 5 10 L/s, head: 120 110 80 m}}}}
          TP: {{from: a, to: t, curve: {{flow: 0 6 9 L/s, head: 50 {head} 20 m}}}}
        equipment:
          main: {{from: S, to: a, loss: 39 m, design_flow: 5 L/s}}
          back: {{from: b, to: R, loss: 1 m, at_flow: 5 L/s}}
          bridge: {{from: a, to: b, loss: 0.01 m, at_flow: 5 L/s}}
          coil: {{from: t, to: b, loss: 40 m, design_flow: 6 L/s}}
    """)
    assert duty_of(got, "P") == approx((5, 40), rel=1e-3)
    assert list(got["failed"]) == ([] if head == "39.95" else [("design-flow", "coil")])


def test_a_bypass_at_its_limit_leaves_the_coil_to_pass_the_rest_of_a_chillers_flow(answer):
    got = answer(
        """
        tanks: {v: {pressure: 30 m}}
        junctions: {d: 0 m, S: 0 m}
        pumps: {P: {from: v, to: d}}
        equipment:
          chiller: {from: d, to: S, loss: 5 m, design_flow: 9 L/s}
          coil: {from: S, to: v, loss: 10 m, design_flow: 5 L/s}
        valves: {bypass: {from: S, to: v, type: flow-control, setting: 2 L/s}}
        """,
        duty=True,
    )
    assert duty_of(got, "P") == approx((9, 5 + 10 * (7 / 5) ** 2), rel=1e-4)
    assert "coil (140%)" in got["warned"]


@pytest.mark.parametrize(
    "told", [{}, {"P__design_flow": "7 L/s"}, {"P__design_flow": "7 L/s", "S__design_flow": "7 L/s"}]
)
def test_a_check_valve_in_a_decoupler_makes_the_chiller_pass_the_whole_load(answer, told):
    got = answer(
        """
        tanks: {R: {pressure: 30 m}}
        junctions: {a: 0 m, F: 0 m, z: 0 m}
        pumps: {P: {from: R, to: a}, S: {from: F, to: z}}
        equipment:
          chiller: {from: a, to: F, loss: 6 m, design_flow: 6 L/s}
          load: {from: z, to: R, loss: 15 m, design_flow: 7 L/s}
        valves: {decoupler: {from: F, to: R, type: check, kv: 100}}
        """,
        duty=True,
        **told,
    )
    (primary, primary_head), (secondary, secondary_head) = duty_of(got, "P"), duty_of(got, "S")
    assert (primary, secondary, primary_head + secondary_head) == approx((7, 7, 15 + 6 * 49 / 36), rel=1e-3)
    assert got["verdict"] == "pass" and "chiller (117%)" in got["warned"]


def test_a_flow_control_valve_that_a_duty_leaves_under_its_setting_is_named(answer):
    """The coil with a design flow needs 4 m, which drives 2 L/s through the other."""
    got = answer(
        """
        tanks: {R: {pressure: 30 m}}
        junctions: {F: 0 m, v: 0 m}
        pumps: {P: {from: R, to: F}}
        equipment:
          A: {from: F, to: R, loss: 4 m, design_flow: 1 L/s}
          B: {from: F, to: v, loss: 9 m, at_flow: 3 L/s}
        valves: {limiter: {from: v, to: R, type: flow-control, setting: 3 L/s}}
        """,
        duty=True,
    )
    assert "limiter (120.0 L/min of 180.0 L/min)" in got["warned"]


@pytest.mark.parametrize(("head", "verdict"), [("9.97", "pass"), ("9.9", "fail")])
def test_an_inverter_at_top_speed_holds_its_index_while_that_meets_its_design_flow(answer, head, verdict):
    got = answer(f"""
        tanks: {{R: {{pressure: 30 m}}}}
        junctions: {{F: 0 m}}
        pumps: {{P: {{from: R, to: F, control: index-run, curve: {{flow: 0 1 2 L/s, head: 12 {head} 4 m}}}}}}
        equipment: {{coil: {{from: F, to: R, loss: 10 m, design_flow: 1 L/s}}}}
    """)
    assert got["verdict"] == verdict


@pytest.mark.parametrize("told", [False, True])
def test_an_injection_pump_that_nothing_asks_for_a_flow_is_named(answer, told):
    got = answer(
        f"""
        tanks: {{R: {{pressure: 20 m}}}}
        junctions: {{F: 0 m, i: 0 m, mix: 0 m, a: 0 m, back: 0 m}}
        pumps: {{PI: {{from: F, to: i}}, PA: {{from: mix, to: a}}}}
        equipment:
          header: {{from: R, to: F, loss: 0.01 m, at_flow: 1 L/s}}
          inject: {{from: i, to: mix, loss: 0.5 m{", design_flow: 1 L/s" * told}}}
          coil: {{from: a, to: back, loss: 4 m, design_flow: 2 L/s}}
          bypass: {{from: back, to: mix, loss: 1 m, at_flow: 1 L/s}}
          return: {{from: back, to: R, loss: 0.01 m, at_flow: 1 L/s}}
        """,
        duty=True,
    )
    assert ("nothing sets the flow of PI" in got["warned"]) != told


def test_with_nothing_drawn_each_zone_stands_at_its_own_set_point(answer):
    got = answer("""
        tanks: {T: 0 m}
        junctions: {low: 0 m, high: 0 m}
        pumps:
          L: {from: T, to: low, control: {pressure: 20 m}, curve: {flow: 0 1 2 L/s, head: 40 35 20 m}}
          H: {from: T, to: high, control: {pressure: 80 m}, curve: {flow: 0 1 2 L/s, head: 99 90 60 m}}
        valves: {tie: {from: low, to: high, type: check, kv: 10}}
    """)
    assert (got["nodes"]["low"]["pressure_pa"], got["nodes"]["high"]["pressure_pa"]) == approx((20e4, 80e4))
