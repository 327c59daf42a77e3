"""The cases of a verdict, each against a closed form. The liquid weighs 10 kPa a metre."""

import math

import pytest
from pytest import approx

import netpump

# The BL formula for under ten dwellings: 42·N^0.33 L/min.
ONE, TWO = 42.0, 42 * 2**0.33

RING = """
    outlets: {A: {dwellings: 1, min_pressure: 10 m}, B: {dwellings: 1, min_pressure: 10 m}}
    equipment:
      left: {from: S, to: A, loss: 4 m, at_flow: 42 L/min}
      right: {from: S, to: B, loss: 4 m, at_flow: 42 L/min}
      far: {from: A, to: B, loss: 396 m, at_flow: 42 L/min}
"""
ON_A_MAIN = RING + "    mains: {S: {pressure: 13 m}}\n"
ON_A_PUMP = RING + "    tanks: {t: 0 m}\n    junctions: {S: 0 m}\n    pumps: {P: {from: t, to: S}}\n"
# At the peak each side carries half. Alone, the ways are 1 : 100 in resistance, so the flow divides 10 : 1.
LOSS_AT_PEAK, LOSS_ALONE = 4 * (TWO / 2 / ONE) ** 2, 4 * (10 / 11) ** 2


def check(got, kind, id):
    return next(each for each in got["checks"] if (each["kind"], each["id"]) == (kind, id))


def test_an_outlet_on_a_ring_fails_alone_though_it_passes_at_the_peak(answer):
    got = answer(ON_A_MAIN)
    assert got["nodes"]["A"]["pressure_pa"] == approx(1e4 * (13 - LOSS_AT_PEAK))
    assert got["nodes"]["A"]["pressure_pa"] > 1e5
    failed = got["failed"]["min-pressure", "A"]
    assert (failed["case"], failed["value"]) == ("alone:A", approx(1e4 * (13 - LOSS_ALONE)))
    assert (got["verdict"], got["cases"]) == ("fail", ["peak", "alone:A", "alone:B"])


@pytest.mark.parametrize("duty", [False, True])
def test_a_duty_has_the_flow_of_the_peak_and_the_head_of_the_outlet_alone(answer, duty):
    got = answer(ON_A_PUMP, duty=duty)
    pump = got["pumps"]["P"]
    assert (pump["flow_m3s"], pump["head_m"]) == approx((TWO / 6e4, 10 + LOSS_ALONE), rel=1e-5)
    assert (got["verdict"], pump["case"]) == ("pass", "alone:A")
    assert pump["discharge_loss_m"] + pump["residual_head_m"] == approx(pump["head_m"])
    assert "the head that A needs when it draws alone" in got["warned"]


def test_a_design_head_is_not_raised_for_an_outlet_alone(answer):
    got = answer(ON_A_PUMP, duty=True, P__design_head="13 m")
    assert got["pumps"]["P"]["head_m"] == approx(13)
    assert got["failed"]["min-pressure", "B"]["value"] == approx(1e4 * (13 - LOSS_ALONE))


def test_an_inverter_holds_its_set_point_when_an_outlet_draws_alone(answer):
    got = answer(ON_A_PUMP, P__control={"node": "B", "pressure": "11 m"})
    # B is then beyond the right side, which carries 1/11 of the flow.
    assert got["failed"]["min-pressure", "A"]["value"] == approx(1e4 * (11 + 4 / 11**2 - LOSS_ALONE), rel=1e-5)


def test_a_tree_has_no_case_of_an_outlet_alone(answer):
    assert answer(ON_A_MAIN, far__status="closed")["cases"] == ["peak"]


def ring_of_branches(count):
    """A ring main with a branch of two unlike outlets at each tee."""
    return f"""
        limits: {{max_velocity: 2 m/s, min_pressure: 10 m}}
        defaults: {{pipes: {{diameter: 20 mm, length: 6 m}}}}
        mains: {{R0: {{pressure: 90 m}}}}
        pipes: {{close: {{from: R{count}, to: R0}}}}
        repeat:
          - n: 1..{count}
            junctions: {{R<n>: 0 m}}
            outlets: {{big<n>: {{fixture_units: 6}}, high<n>: {{fixture_units: 1, elevation: <n> m}}}}
            pipes:
              p<n>: {{from: R<n-1>, to: R<n>}}
              a<n>: {{from: R<n>, to: big<n>}}
              b<n>: {{from: R<n>, to: high<n>}}
    """


@pytest.mark.parametrize("count", [3, 14])
def test_each_check_is_the_worst_of_the_peak_and_of_every_outlet_and_branch_opened_by_itself(answer, count):
    """Many cases are solved in a batch, and an outlet in a branch has none. Shutting the others does neither."""
    text, outlets = ring_of_branches(count), [f"{name}{n}" for name in ("big", "high") for n in range(1, count + 1)]
    got = answer(text)
    groups = [(id,) for id in outlets] + [(f"big{n}", f"high{n}") for n in range(1, count + 1)]
    singly = {ids: answer(text, **{f"{id}__status": "closed" for id in outlets if id not in ids}) for ids in groups}
    for id in outlets:
        least = min(each["nodes"][id]["pressure_pa"] for each in (got, *(singly[ids] for ids in groups if id in ids)))
        assert check(got, "min-pressure", id)["value"] == approx(least, abs=2)
    for id in got["links"]:
        fastest = max(each["links"][id]["velocity_ms"] for each in (got, *singly.values()))
        assert check(got, "velocity", id)["value"] == approx(fastest, rel=1e-4)
    assert any(each["case"].startswith("alone:") for each in got["checks"])


RISERS_ON_A_RING = """
    tanks: {t: 0 m}
    junctions: {S: 0 m, A: 0 m, B: 0 m}
    pumps: {P: {from: t, to: S}}
    equipment:
      left: {from: S, to: A, loss: 4 m, at_flow: 42 L/min}
      right: {from: S, to: B, loss: 4 m, at_flow: 42 L/min}
      far: {from: A, to: B, loss: 396 m, at_flow: 42 L/min}
    repeat:
      - n: 1..2
        outlets: {A<n>: {dwellings: 1, min_pressure: 10 m}, B<n>: {dwellings: 1, min_pressure: 10 m}}
        equipment: {a<n>: {from: A, to: A<n>, loss: 1 m}, b<n>: {from: B, to: B<n>, loss: 1 m}}
"""


def test_a_duty_covers_each_riser_of_a_ring_at_its_own_design_flow(answer):
    got = answer(RISERS_ON_A_RING, duty=True)
    assert got["pumps"]["P"]["head_m"] == approx(11 + LOSS_ALONE * (TWO / ONE) ** 2, rel=1e-5)
    assert (got["pumps"]["P"]["case"], got["cases"]) == ("alone:A", ["peak", "alone:A", "alone:B"])
    assert "needs when the branch at A draws alone" in got["warned"]


def test_a_ring_is_sized_for_a_whole_riser(network):
    ring = network("""
        limits: {max_velocity: 1.5 m/s}
        defaults: {pipes: {material: copper, size: auto, length: 5 m}}
        mains: {R0: {pressure: 5 bar}}
        pipes: {close: {from: R5, to: R0}}
        repeat:
          - n: 1..5
            junctions: {R<n>: 0 m}
            outlets: {a<n>: {dwellings: 4}, b<n>: {dwellings: 4}}
            pipes: {p<n>: {from: R<n-1>, to: R<n>}, q<n>: {from: R<n>, to: a<n>}, r<n>: {from: a<n>, to: b<n>}}
    """)
    sized = netpump.size(ring).network
    for n in range(1, 6):
        others = {f"{name}{m}.status": "closed" for name in "ab" for m in range(1, 6) if m != n}
        assert netpump.solve(sized.with_changes(others)).ok


def test_a_sized_ring_passes_with_any_one_outlet_open(network):
    ring = network("""
        limits: {max_velocity: 8 ft/s}
        defaults: {pipes: {material: copper, size: auto, length: 20 ft}}
        mains: {R0: {pressure: 55 psi}}
        pipes: {close: {from: R6, to: R0}}
        repeat: [{n: 1..6, outlets: {R<n>: {fixture: wc-flush-valve}}, pipes: {p<n>: {from: R<n-1>, to: R<n>}}}]
    """)
    design = netpump.size(ring)
    for n in range(1, 7):
        assert netpump.solve(design.network.with_changes({f"R{m}.status": "closed" for m in range(1, 7) if m != n})).ok
    assert any("[case alone:" in pipe.reason for pipe in design.pipes.values())


HOT_WATER = """
    mains: {town: {pressure: 40 m}}
    junctions: {cold: 0 m, hot: 0 m, back: 0 m}
    outlets: {A: {dwellings: 1}, B: {dwellings: 1}}
    equipment:
      meter: {from: town, to: cold, loss: 2 m, at_flow: 42 L/min}
      heater: {from: cold, to: hot, loss: 1 m, at_flow: 20 L/min}
      upA: {from: hot, to: A, loss: 2 m, at_flow: 20 L/min}
      upB: {from: hot, to: B, loss: 1 m, at_flow: 20 L/min}
      backA: {from: A, to: back, loss: 1 m, design_flow: 5 L/min}
      backB: {from: B, to: back, loss: 1 m, design_flow: 5 L/min}
    pumps: {CP: {from: back, to: cold}}
"""
# Round by A with no draw-off: the heater at 10 L/min, the riser at 5, and the return.
ROUND_BY_A = 1 * (10 / 20) ** 2 + 2 * (5 / 20) ** 2 + 1
FED_BY = {
    "a main": HOT_WATER,
    "a booster": HOT_WATER.replace("mains: {town: {pressure: 40 m}}", "tanks: {t: 0 m}")
    .replace("junctions: {", "junctions: {town: 0 m, ")
    .replace("pumps: {", "pumps: {BP: {from: t, to: town}, "),
}


@pytest.mark.parametrize("duty", [False, True])
@pytest.mark.parametrize("text", FED_BY.values(), ids=FED_BY)
def test_a_circulator_and_its_balancing_are_found_with_no_draw_off(answer, text, duty):
    got = answer(text, duty=duty)
    pump = got["pumps"]["CP"]
    assert (pump["case"], pump["flow_m3s"], pump["head_m"]) == ("circulation", approx(10 / 6e4), approx(ROUND_BY_A))
    assert got["links"]["backB"]["balancing_head_m"] == approx((2 - 1) * (5 / 20) ** 2, abs=1e-5)
    assert (got["verdict"], check(got, "design-flow", "backA")["case"]) == ("pass", "circulation")


def test_the_booster_of_a_hot_water_system_is_sized_at_the_peak_and_returns_close_no_loop(answer):
    got = answer(FED_BY["a booster"], duty=True)
    head = 2 * (TWO / 42) ** 2 + ((TWO + 10) / 20) ** 2 + 2 * ((ONE + 5) / 20) ** 2
    head += 1  # the return from A, which must bring 0 gauge to the circulator
    assert (got["pumps"]["BP"]["case"], got["pumps"]["BP"]["head_m"]) == ("peak", approx(head))
    assert got["cases"] == ["peak", "circulation"]


def test_a_circulator_that_is_stalled_by_the_peak_passes_on_its_curve_with_no_draw_off(answer):
    got = answer(HOT_WATER, CP__curve={"flow": "0 12 24 L/min", "head": "3 2.5 1 m"})
    # With Q in L/min the curve is 3 − Q²/288. The two risers are in parallel, behind the heater.
    risers = sum((loss / 400 + 1 / 25) ** -0.5 for loss in (2, 1)) ** -2
    flow = math.sqrt(3 / (1 / 288 + 1 / 400 + risers))
    assert got["pumps"]["CP"]["flow_m3s"] == approx(flow / 6e4, rel=5e-3)
    assert (got["verdict"], got["links"]["CP"]["flow_m3s"]) == ("pass", approx(0, abs=1e-9))
    assert "delivers nothing" not in got["warned"]
    assert got["index_run"]["index"] == "A"


def test_select_and_size_take_a_circulators_duty_with_no_draw_off(network):
    loaded = network(HOT_WATER)
    assert netpump.select(loaded).head.m == approx(ROUND_BY_A, rel=1e-4)
    with_curve = loaded.with_changes({"CP.curve": {"flow": "0 12 24 L/min", "head": "3 2.5 1 m"}})
    balanced = netpump.size(with_curve).result
    assert balanced.pumps["CP"].flow.m == approx(10 / 6e4, rel=2e-3)


@pytest.mark.parametrize("written", ["from: B, to: back", "from: back, to: B"])
def test_returns_with_no_design_flow_close_no_loop(answer, written):
    """Each riser carries its own design flow and half of the circulation, and not half of the flow of both."""
    text = FED_BY["a booster"].replace("design_flow: 5", "at_flow: 5").replace("from: B, to: back", written)
    got = answer(text, duty=True, CP__design_flow="10 L/min", upB__loss="2 m")
    assert [abs(got["links"][id]["flow_m3s"]) for id in ("upA", "upB", "meter")] == approx(
        [(ONE + 5) / 6e4, (ONE + 5) / 6e4, TWO / 6e4]
    )
    assert got["cases"] == ["peak", "circulation"]
    assert "bypass" not in got["warned"]


def test_a_boosters_worksheet_ends_at_an_outlet_or_a_pump_and_not_at_a_return(answer):
    got = answer(FED_BY["a booster"], duty=True, A__min_pressure="10 m", BP__design_head="40 m")
    assert (got["pumps"]["BP"]["index"], got["pumps"]["BP"]["discharge_path"]) == ("A", ["meter", "heater", "upA"])


@pytest.mark.parametrize(("head", "ok"), [("3 2.5 1 m", True), ("1 0.9 0.4 m", False)])
def test_over_time_a_return_is_judged_only_while_no_tap_runs(network, head, ok):
    hot = network(HOT_WATER).with_changes({"CP.curve": {"flow": "0 12 24 L/min", "head": head}})
    daily = hot.with_changes({"patterns": {"day": [0, 0.2, 1]}, "demand.pattern": "day"})
    assert netpump.simulate(daily, duration="3 h").ok == ok
    assert "taps run at every step" in " ".join(netpump.simulate(hot, duration="1 h").warnings)


def test_a_booster_at_part_load_is_not_failed_for_its_returns(network):
    curves = {
        "CP.curve": {"flow": "0 12 24 L/min", "head": "3 2.5 1 m"},
        "BP.curve": {"flow": "0 60 120 L/min", "head": "60 50 20 m"},
        "BP.control": {"pressure": "45 m"},
    }
    assert netpump.booster(network(FED_BY["a booster"]).with_changes(curves)).ok


def test_a_circulator_among_fixed_flows_says_that_they_are_drawn(answer):
    got = answer(HOT_WATER.replace("dwellings: 1", "flow: 15 L/min"), duty=True)
    assert (got["pumps"]["CP"]["case"], got["pumps"]["CP"]["head_m"]) == ("peak", approx(4 + 2 + 1))
    assert "the figures of CP are found while every fixed flow is drawn" in got["warned"]


def test_a_terminal_that_is_the_only_way_to_a_load_carries_its_design_flow(answer):
    got = answer("""
        mains: {town: {pressure: 40 m}}
        junctions: {soft: 0 m}
        outlets: {A: {dwellings: 1}, B: {dwellings: 1}}
        equipment:
          softener: {from: town, to: soft, loss: 5 m, design_flow: 50 L/min}
          a: {from: soft, to: A, loss: 1 m}
          b: {from: soft, to: B, loss: 1 m}
    """)
    assert got["links"]["softener"]["flow_m3s"] == approx(TWO / 6e4)


TAP = """
    tanks: {t: 50 m}
    outlets: {tap: {flow: 1 L/s}}
    equipment: {pipe: {from: t, to: tap, loss: 20 m, at_flow: 1 L/s}}
"""


@pytest.mark.parametrize(
    ("changes", "kind", "case", "source"),
    [
        ({"tap__max_pressure": "40 m"}, "max-pressure", "rest", "its max_pressure"),
        ({"limits__max_pressure": "40 m"}, "max-pressure", "rest", "limits.max_pressure"),
        ({"limits__building": "hotel"}, "max-pressure", "rest", "limits.building: hotel"),
        ({"tap__min_pressure": "35 m", "limits__min_pressure": "36 m"}, "min-pressure", "peak", "its min_pressure"),
        ({"limits__min_pressure": "35 m"}, "min-pressure", "peak", "limits.min_pressure"),
        ({"tap__fixture": "shower", "tap__elevation": "29 m"}, "min-pressure", "peak", "the fixture shower"),
        ({"tap__elevation": "31 m"}, "min-pressure", "peak", "the atmosphere"),
    ],
)
def test_a_failed_check_names_its_case_and_the_source_of_its_limit(answer, changes, kind, case, source):
    failed = answer(TAP, **changes)["failed"][kind, "tap"]
    assert (failed["case"], failed["limit_source"]) == (case, source)
    assert failed["message"].endswith(f"[limit from {source}]")


def receiver(temperature):
    return f"""
        fluid: {{temperature: {temperature}}}
        tanks: {{receiver: 3 m, boiler: {{pressure: 5 bar}}}}
        junctions: {{inlet: 0 m}}
        equipment: {{suction: {{from: receiver, to: inlet, loss: 0.25 m, at_flow: 1 L/s}}}}
        pumps: {{P: {{from: inlet, to: boiler, design_flow: 1 L/s, npshr: 1 m}}}}
    """


@pytest.mark.parametrize("temperature", ["100 degC", "100.8 degC"])
def test_a_saturated_liquid_has_its_static_head_less_the_loss_as_npsh(network, temperature):
    result = netpump.duty(network(receiver(temperature)))
    assert (result.verdict, result.pumps["P"].npsha.m) == ("pass", approx(2.75))
    assert "at its boiling point in receiver" in " ".join(result.warnings)


def test_a_liquid_well_over_its_boiling_point_in_a_vented_tank_fails(network):
    result = netpump.duty(network(receiver("105 degC")))
    assert ("vapour-pressure", "receiver") in {(each.kind, each.id) for each in result.checks if not each.ok}


def test_a_circulator_is_given_the_npsh_of_the_peak(answer):
    """One dwelling's 42 L/min loses 8 m in the feed. The liquid's 2 kPa and the return's 1 m come off too."""
    got = answer("""
        mains: {m: {pressure: 20 m}}
        junctions: {h: 0 m, r: 0 m}
        outlets: {X: {dwellings: 1}}
        pumps: {CP: {from: r, to: h}}
        equipment:
          feed: {from: m, to: h, loss: 8 m, at_flow: 42 L/min}
          up: {from: h, to: X, loss: 0.001 m, at_flow: 48 L/min}
          back: {from: X, to: r, loss: 1 m, design_flow: 6 L/min}
    """)
    assert got["pumps"]["CP"]["npsha_m"] == approx(20 - 8 - 1 + 10.1325 - 0.2, abs=2e-3)


def test_size_gives_a_returns_valve_its_figures_with_no_draw_off(network):
    """At 6 L/min the pump gives 5 m. The riser loses 3 × (6/42)² m, and the return 1 m."""
    design = netpump.size(
        network("""
        mains: {h: {pressure: 20 m}}
        junctions: {r: 0 m}
        outlets: {X: {dwellings: 1}}
        pumps: {CP: {from: r, to: h, curve: {flow: 0 6 12 L/min, head: 6 5 2 m}}}
        equipment:
          up: {from: h, to: X, loss: 3 m, at_flow: 42 L/min}
          back: {from: X, to: r, loss: 1 m, design_flow: 6 L/min}
    """)
    )
    valve = design.valves["BV-back"]
    assert (valve.flow.m_as("L/min"), valve.headloss.m_as("m")) == approx((6, 4 - 3 / 49), rel=2e-3)


@pytest.mark.parametrize("changes", [{}, {"CP.curve": {"flow": "0 6 12 L/min", "head": "3 2 1 m"}}])
def test_an_outage_judges_a_return_with_no_draw_off(network, changes):
    loop = """
        mains: {h: {pressure: 20 m}}
        junctions: {r: 0 m}
        outlets: {X: {dwellings: 1}}
        pumps: {CP: {from: r, to: h}}
        equipment:
          up: {from: h, to: X, loss: 5 m, at_flow: 42 L/min}
          back: {from: X, to: r, loss: 1 m, design_flow: 6 L/min}
    """
    study = netpump.outages(network(loop, changes=changes))
    assert study.in_service.ok
    assert study.outages["CP"].short == ["back"]
