"""Every link loses 1 m at one hydrant's 2 L/s, and so 4 m at two. Each hydrant needs 20 m."""

import pytest

import netpump
from netpump.design.fire.duty import study_fire
from netpump.errors import InputError
from netpump.model.resolve import resolve
from netpump.views.fire.duty import fire_text

WEIGHT = 9806.65
CASCADE = """
    fluid: {density: 1000 kg/m3, viscosity: 1 cSt, vapour_pressure: 2 kPa}
    defaults: {outlets: {fixture: indoor-hydrant, flow: 2 L/s, min_pressure: 20 m, max_pressure: 300 m}}
    tanks: {A: {elevation: -2 m, level: 2 m, area: 5 m2}}
    junctions: {h1: 0 m, s2: 50 m, h2: 50 m}
    outlets: {H0: {elevation: 20 m}, H1: {elevation: 50 m}, H2: {elevation: 80 m}, H3: {elevation: 110 m}}
    equipment:
      r0: {from: h1, to: H0, loss: 1 m, at_flow: 2 L/s}
      r1: {from: H0, to: H1, loss: 1 m, at_flow: 2 L/s}
      su: {from: H1, to: s2, loss: 1 m, at_flow: 2 L/s}
      r2: {from: h2, to: H2, loss: 1 m, at_flow: 2 L/s}
      r3: {from: H2, to: H3, loss: 1 m, at_flow: 2 L/s}
    pumps: {P1: {from: A, to: h1}, P2: {from: s2, to: h2}}
"""
OFF_ONE_TANK = CASCADE.replace("su: {from: H1", "su: {from: A").replace("s2: 50 m, h2: 50 m", "s2: -3 m, h2: -3 m")
CURVES = {"P1.curve": {"flow": "4 L/s", "head": "85 m"}, "P2.curve": {"flow": "4 L/s", "head": "150 m"}}


def point(duty, id):
    return duty.pumps[id].flow.m_as("L/s"), duty.pumps[id].head.m_as("m")


def held(study):
    """The head of each pump, from the pressures at rest on either side of it."""
    low, high = (study.hydrants[id].static_pressure.magnitude / WEIGHT for id in ("H0", "H2"))
    return low + 20, high + 80 - (low + 20)


@pytest.mark.parametrize("most_groups", [5000, 1])
def test_each_pump_of_a_cascade_has_the_duty_of_its_own_worst_case(network, most_groups):
    duty = netpump.fire_duty(network(CASCADE), together=2, most_groups=most_groups)
    assert duty.ok and not any("another case" in warning for warning in duty.warnings)
    assert point(duty, "P1") == pytest.approx((4, 50 + 8 + 20))
    assert point(duty, "P2") == pytest.approx((4, 110 + 17 + 20 - 78))
    assert duty.pump_cases["P2"] == ["H2", "H3"] and "H1" in duty.pump_cases["P1"]
    assert duty.pump_case("P2").nodes["H3"].pressure.magnitude / WEIGHT == pytest.approx(20)
    text = fire_text(study_fire(resolve(network(CASCADE)), together=2, most_groups=most_groups), everything=False)
    assert "its worst case is H2, H3" in text and "Index run of P2, from A to H3" in text
    with pytest.raises(InputError, match="no fire pump is named 'P3'"):
        duty.pump_case("P3")


@pytest.mark.parametrize("changes", [{}, CURVES, CURVES | {"P2.control": "index-run"}])
def test_a_zone_that_is_idle_fails_nothing_and_still_gets_its_duty(network, changes):
    duty = netpump.fire_duty(network(OFF_ONE_TANK, changes=changes), together=2)
    assert duty.ok and not any("delivers nothing" in warning for warning in duty.warnings)
    assert point(duty, "P1") == pytest.approx((4, 50 + 5 + 20))
    assert point(duty, "P2") == pytest.approx((4, 110 + 9 + 20))


def test_nfpa_20_judges_each_pump_on_its_own_demand(network):
    changes = CURVES | {"P2.curve": {"flow": "2.3 L/s", "head": "260 m"}, "P2.design_flow": "2.3 L/s"}
    duty = netpump.fire_duty(network(CASCADE, changes=changes), together=2)
    assert [(c.kind, c.id, c.value) for c in duty.checks if not c.ok] == [("nfpa-20", "P2", pytest.approx(4 / 2.3))]
    assert point(duty, "P2") == pytest.approx((4, 147 - 85))


def test_nfpa_20_takes_the_case_with_most_flow_where_another_needs_most_head(network):
    changes = {"P1.curve": {"flow": "6 L/s", "head": "85 m"}, "H0.flow": "5 L/s", "P1.design_flow": "3 L/s"}
    duty = netpump.fire_duty(network(OFF_ONE_TANK, changes=changes), together=1)
    assert point(duty, "P1") == pytest.approx((2, 72))
    assert [(c.id, c.value) for c in duty.checks if not c.ok] == [("P1", pytest.approx(5 / 3))]
    assert any("with H0 flowing, P1 must pass more" in warning and "46.25 m" in warning for warning in duty.warnings)


def test_the_tank_holds_the_demand_of_every_zone(network):
    changes = CURVES | {"P1.curve": {"flow": "2 L/s", "head": "73 m"}, "H2.flow": "3 L/s", "H3.flow": "3 L/s"}
    duty = netpump.fire_duty(network(OFF_ONE_TANK, changes=changes), together=1, duration="1 h")
    assert list(duty.outlets) == ["H1"] and duty.volume.m_as("m**3") == pytest.approx(10.8)
    assert [check.kind for check in duty.checks if not check.ok] == ["tank-volume"]


def test_a_fault_in_the_worst_case_of_another_zone_fails_the_study(network):
    changes = CURVES | {"P1.curve": {"flow": "4 L/s", "head": "76 m"}, "P2.npshr": "9.5 m"}
    duty = netpump.fire_duty(network(OFF_ONE_TANK, changes=changes), together=2)
    assert list(duty.outlets) == ["H0", "H1"]
    assert [(check.kind, check.id) for check in duty.checks if not check.ok] == [("npsh", "P2")]


@pytest.mark.parametrize(
    ("changes", "together", "heads"),
    [
        ({}, 1, (50 + 2 + 20, 135 - 72)),
        ({}, 2, (78, 147 - 78)),
        ({"s2.elevation": "90 m", "h2.elevation": "90 m"}, 1, (90 + 3, 135 - 93)),
        ({"P2.min_suction_pressure": "30 m", "H2.flow": "4 L/s"}, 1, (50 + 12 + 30, 135 - 92)),
        ({"P2.curve": {"flow": "2 L/s", "head": "45 m"}}, 1, (135 - 45, 60)),
        ({"P1.curve": {"flow": "2 L/s", "head": "90 m"}}, 1, (120, 135 - 90)),
    ],
)
def test_hydrants_holds_each_pump_at_its_least_head_from_upstream(network, changes, together, heads):
    study = netpump.hydrants(network(CASCADE, changes=changes), together=together)
    assert study.ok and held(study) == pytest.approx(heads, abs=1e-3)


def test_a_pump_with_a_control_takes_no_share_of_the_pump_before_it(network):
    net = network(CASCADE, changes={"P2.control": "index-run", "H3.elevation": "200 m"})
    study, duty = netpump.hydrants(net), netpump.fire_duty(net, together=2)
    assert study.ok and study.hydrants["H0"].static_pressure.magnitude / WEIGHT == pytest.approx(72 - 20)
    assert duty.ok and point(duty, "P2") == pytest.approx((4, 200 + 17 + 20 - 78))


def test_pumps_that_follow_their_index_run_are_sized_for_the_case_with_most_head(network):
    net = network(OFF_ONE_TANK, changes={"P1.control": "index-run", "P2.control": "index-run"})
    duty = netpump.fire_duty(net, together=2)
    assert duty.ok and (*point(duty, "P1"), *point(duty, "P2")) == pytest.approx((4, 75, 4, 139))


@pytest.mark.parametrize(
    ("text", "valve", "heads"),
    [
        (CASCADE, "{from: s2, to: h2, type: check}", (78, 69)),
        (OFF_ONE_TANK, "{from: H1, to: h2, type: check}", (75, 139)),
        (OFF_ONE_TANK, "{from: H2, to: H1, type: pressure-reducing, setting: 5 m}", (75, 139)),
    ],
    ids=["bypass", "low to high", "high to low"],
)
def test_a_bypass_or_a_cross_connection_leaves_each_pump_its_zone(network, text, valve, heads):
    duty = netpump.fire_duty(network(f"{text}    valves: {{v: {valve}}}\n"), together=2)
    assert duty.ok and (point(duty, "P1")[1], point(duty, "P2")[1]) == pytest.approx(heads)


def test_nozzles_in_the_upper_zone_draw_on_the_lower_at_the_head_that_is_held(network):
    """H2 is a nozzle that passes 2 L/s at 20 m. With H3 beside it, the two need 80 + 16 + 20 = 116 m in all."""
    nozzle = {"H2.flow": "0 L/s", "H2.k_factor": f"{120 / (20 * WEIGHT / 1e5) ** 0.5} L/min/bar^0.5"}
    changes = nozzle | {"H3.elevation": "80 m", "r3.loss": "1e-9 m"}
    study = netpump.hydrants(network(CASCADE, changes=changes), together=2)
    # With H1 open too, H2 draws x times 2 L/s: 116 - 2 (1 + x)² - 2 x² - 80 = 20 x².
    x = (-4 + (16 + 4 * 24 * 34) ** 0.5) / 48
    low = 70 + 2 * (1 + x) ** 2
    assert study.ok and held(study) == pytest.approx((low, 116 - low), abs=1e-3)


@pytest.mark.parametrize(
    "study", [netpump.fire_duty, lambda net: netpump.hydrants(net, flow="1 L/s")], ids=["fire", "hydrants"]
)
def test_a_network_with_no_source_is_refused(network, study):
    text = """
        junctions: {t: 0 m}
        outlets: {o: {flow: 1 L/s}}
        pipes: {p: {from: t, to: o, length: 10 m, size: DN25}}
    """
    with pytest.raises(InputError, match="no tank or main"):
        study(network(text))
