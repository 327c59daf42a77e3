import math

import pytest

import netpump
from netpump.design.fire.duty import study_fire
from netpump.model.resolve import resolve
from netpump.views.fire.supply_graph import supply_figure

WEIGHT = 9806.65
RISER = """
    fluid: {density: 1000 kg/m3, viscosity: 1 cSt, vapour_pressure: 2 kPa}
    defaults: {outlets: {fixture: indoor-hydrant, flow: 5 L/s, min_pressure: 20 m, max_pressure: 99 m, status: closed}}
    tanks: {T: {elevation: -2 m, level: 2 m, area: 10 m2}}
    junctions: {out: 0 m}
    outlets: {H1: {elevation: 5 m}, H2: {elevation: 10 m}, H3: {elevation: 15 m}}
    equipment:
      r1: {from: out, to: H1, loss: 4 m, at_flow: 10 L/s}
      r2: {from: H1, to: H2, loss: 4 m, at_flow: 10 L/s}
      r3: {from: H2, to: H3, loss: 4 m, at_flow: 10 L/s}
    pumps: {P: {from: T, to: out}}
"""


def failing(duty):
    return [check.kind for check in duty.checks if not check.ok]


def test_the_pump_and_the_tank_are_sized_for_the_worst_group(network):
    duty = netpump.fire_duty(network(RISER), together=2, duration="30 min")
    assert list(duty.outlets) == ["H2", "H3"] and duty.ok
    assert (duty.pumps["P"].flow.m_as("L/s"), duty.pumps["P"].head.m_as("m")) == pytest.approx((10, 15 + 9 + 20))
    assert duty.volume.m_as("m**3") == pytest.approx(18) and duty.supply.margin is None


def test_a_hose_allowance_adds_to_the_pumps_flow_and_can_drain_the_tank(network):
    duty = netpump.fire_duty(network(RISER), together=2, hose="2 L/s", duration="30 min")
    assert (duty.pumps["P"].flow.m_as("L/s"), duty.pumps["P"].head.m_as("m")) == pytest.approx((12, 44))
    assert duty.volume.m_as("m**3") == pytest.approx(21.6) and failing(duty) == ["tank-volume"]
    inside = netpump.fire_duty(network(RISER), together=2, hose="10 L/s", hose_at="H1")
    assert inside.pumps["P"].head.m_as("m") == pytest.approx(44 + 12)


@pytest.mark.parametrize(
    ("heads", "rated", "fails"),
    [
        ("60 50 40", "10 L/s", []),
        ("71 50 40", "10 L/s", ["shut-off head"]),
        ("60 50 32", "10 L/s", ["at 150 % of rated flow"]),
        ("60 50 40", "6 L/s", ["the demand on"]),
        ("60 50 40", "11 L/s", ["the curve of P ends"]),
    ],
)
def test_nfpa_20_judges_the_curve(network, heads, rated, fails):
    net = network(RISER, changes={"P.curve": {"flow": "0 10 15 L/s", "head": f"{heads} m"}})
    duty = netpump.fire_duty(net, together=2, rated_flow=rated)
    failed = [check.message for check in duty.checks if not check.ok]
    assert len(failed) == len(fails) and all(words in message for words, message in zip(fails, failed, strict=True))
    assert duty.supply.margin.magnitude / WEIGHT == pytest.approx(50 - 44, abs=1e-4)


def test_a_weak_pump_has_a_negative_margin(network):
    duty = netpump.fire_duty(network(RISER, changes={"P.curve": {"flow": "10 L/s", "head": "40 m"}}), together=2)
    assert duty.supply.margin.magnitude / WEIGHT == pytest.approx(-4, abs=1e-4)
    assert failing(duty)[0] == "supply" and any("NFPA 20" in warning for warning in duty.warnings)


def by_hand():
    """The example's demand, worked from its last sprinkler back to the street as NFPA 13's sheets do: L/min and bar."""

    def loss(flow, length, bore):
        return 6.05e5 * length * flow**1.85 / (120**1.85 * bore**4.87)

    def line(pressure, pipes):
        flow = 0
        for length, bore in pipes:
            flow += 80 * math.sqrt(pressure)
            pressure += loss(flow, length, bore)
        return flow, pressure

    def fed_at(tee, pipes):
        low, high = 0.1, tee
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if line(middle, pipes)[1] < tee else (low, middle)
        return line(low, pipes)[0]

    pipes = [(3, 26.64), (3, 26.64), (3, 35.08), (3, 40.94), (1.5 + 3.048, 52.48)]
    flow, pressure = line((6.1 * 12 / 80) ** 2, pipes)
    for taken in (pipes, pipes[-2:]):
        pressure += loss(flow, 4, 77.92)
        flow += fed_at(pressure, taken)
    pressure += loss(flow, 12 + 5 + 7.01, 77.92) + loss(flow, 30 + 6.706, 102.26)
    return flow, pressure + 6 * 998.2 * 9.80665e-5


def test_a_sprinkler_tree_agrees_with_a_calculation_by_hand(networks):
    design = {"area": "139 m2", "coverage": "12 m2", "density": "6.1 mm/min", "hose": "950 L/min"}
    duty = netpump.fire_duty(netpump.load(networks / "sprinkler-tree.yaml"), **design)
    flow, pressure = by_hand()
    assert sorted(duty.outlets) == ["S3a", "S3b", *(f"S{line}{at}" for line in "45" for at in "abcde")]
    demand = duty.supply.demand
    assert (demand.flow.m_as("L/min"), demand.pressure.m_as("bar")) == pytest.approx((flow + 950, pressure), rel=2e-3)
    assert duty.supply.available.m_as("bar") == pytest.approx(4.5 - ((flow + 950) / 3000) ** 1.85, rel=1e-3)
    axes = supply_figure(study_fire(resolve(netpump.load(networks / "sprinkler-tree.yaml")), **design)).axes[0]
    x = axes.xaxis.get_transform().transform([1000, 2000])
    assert x[1] / x[0] == pytest.approx(2**1.85)


def test_the_margin_is_the_same_at_any_node_of_the_feed(networks):
    net, design = netpump.load(networks / "sprinkler-tree.yaml"), {"area": "1500 ft2", "coverage": "130 ft2"}
    street, riser = (netpump.fire_duty(net, density="0.15 gpm/ft2", at=at, **design).supply for at in (None, "T0"))
    assert riser.margin.magnitude == pytest.approx(street.margin.magnitude, abs=5)
    assert riser.demand.pressure < street.demand.pressure


def test_with_no_option_the_open_outlets_are_the_fire(cases):
    duty = netpump.fire_duty(netpump.load(cases / "sprinklers.yaml"))
    assert (duty.pumps["P1"].head.magnitude, duty.flow.magnitude) == pytest.approx((25.4193, 0.00841224), rel=1e-4)


def test_two_supplies_leave_no_graph_and_say_so(network):
    net = network(RISER)
    net.add_tank("roof", elevation="50 m")
    net.add_equipment("down", "roof", "H3", loss="4 m", at_flow="10 L/s")
    duty = netpump.fire_duty(net, together=2)
    assert duty.supply is None and any("not compared" in warning for warning in duty.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no fire outlet is open"),
        ({"area": "100 m2"}, "coverage"),
        ({"area": "100 m2", "coverage": "10 m2"}, "fixture: sprinkler"),
        ({"together": 2, "at": "T"}, "not a node past the pumps"),
        ({"together": 2, "hose": "1 L/s", "hose_at": "H9"}, "no node is named"),
        ({"together": 0}, "from 1 to 3"),
    ],
)
def test_bad_options_are_named(network, options, message):
    with pytest.raises(netpump.InputError, match=message):
        netpump.fire_duty(network(RISER), **options)


def test_pressure_switches_that_would_hunt_in_the_worst_case_are_reported(network):
    text = """
        tanks: {T: 30 m}
        junctions: {header: 0 m}
        outlets: {H: {fixture: outdoor-hydrant, flow: 10 L/s}}
        equipment: {main: {from: header, to: H, loss: 1 m, at_flow: 10 L/s}}
        valves: {bypass: {from: T, to: header, type: check, kv: 100}}
        pumps: {P: {from: T, to: header, curve: {flow: 10 L/s, head: 40 m}}}
        controls:
          - {when: header.pressure < 4 bar, then: {P.status: open}}
          - {when: header.pressure > 5 bar, then: {P.status: closed}}
    """
    assert any("P would hunt" in warning for warning in netpump.fire_duty(network(text)).warnings)


def test_a_fire_that_no_water_reaches_fails_and_has_no_graph(network):
    duty = study_fire(resolve(network(RISER.replace("from: T, to: out", "from: out, to: T"))), together=1)
    assert set(failing(duty)) == {"unsupplied"}
    with pytest.raises(netpump.InputError, match="no water reaches the fire"):
        supply_figure(duty)
