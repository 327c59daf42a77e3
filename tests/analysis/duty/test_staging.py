"""Inverter sets against closed forms. One pump gives H = 80·s² − 20·(Q/300)², in m and L/min, up to Q = 300·s."""

import pytest

import netpump

CURVE = "curve: {flow: 0 300 L/min, head: 80 60 m}"
SET = f"""
    tanks: {{tank: 0 m}}
    junctions: {{inlet: 0 m, header: 0 m, top: 30 m}}
    outlets: {{flat: {{elevation: 30 m, flow: 400 L/min, min_pressure: 15 m, max_pressure: 45 m}}}}
    equipment:
      suction: {{from: tank, to: inlet, loss: 1 m, at_flow: 400 L/min}}
      riser: {{from: header, to: top, loss: 8 m, at_flow: 400 L/min}}
      branch: {{from: top, to: flat, loss: 2 m, at_flow: 400 L/min}}
    pumps:
      P: {{from: inlet, to: header, count: 2, standby: 1, control: {{pressure: 60 m}}, {CURVE}}}
"""
CASCADE = f"""
    mains: {{town: {{pressure: 30 m, residual_pressure: 20 m, at_flow: 800 L/min}}}}
    junctions: {{h1: 0 m, h2: 40 m}}
    outlets:
      low: {{elevation: 40 m, flow: 300 L/min, min_pressure: 15 m}}
      high: {{elevation: 80 m, flow: 100 L/min, min_pressure: 15 m}}
    equipment:
      r1: {{from: h1, to: low, loss: 8 m, at_flow: 400 L/min}}
      r2: {{from: h2, to: high, loss: 4 m, at_flow: 100 L/min}}
    pumps:
      P1: {{from: town, to: h1, count: 2, control: index-run, {CURVE}}}
      P2: {{from: low, to: h2, count: 2, control: index-run, {CURVE}}}
"""
MAIN = 30 - 10 * 0.5**1.85


def speed(flow_each, head):
    return ((head + 20 * (flow_each / 300) ** 2) / 80) ** 0.5


def point(result, id="P"):
    pump = result.pumps[id]
    return pump.head.m_as("m"), pump.running, pump.speed_ratio


def failed(result):
    return {(check.kind, check.id) for check in result.checks if not check.ok}


@pytest.mark.parametrize(
    ("changes", "head", "running", "flow_each"),
    [
        ({}, 61, 2, 200),
        ({"flat.flow": "200 L/min"}, 60.25, 1, 200),
        ({"flat.flow": "0 L/min"}, 60, 1, 0),
        ({"P.control": {"node": "top", "pressure": "20 m"}}, 59, 2, 200),
        ({"P.control": "index-run"}, 56, 2, 200),
        ({"P.speed": "110 %", "flat.flow": "300 L/min", "P.control.pressure": "70 m"}, 70.5625, 1, 300),
        # One pump has the speed for this, but would run off the end of its curve.
        ({"flat.flow": "280 L/min", "P.control": "index-run"}, 45 + 11 * 0.49, 2, 140),
    ],
)
def test_the_fewest_pumps_hold_the_control(network, changes, head, running, flow_each):
    result = netpump.solve(network(SET, changes=changes))
    assert point(result) == pytest.approx((head, running, speed(flow_each, head)))
    assert result.ok


def test_the_standby_does_not_help_a_set_that_is_short(network):
    result = netpump.solve(network(SET, changes={"flat.flow": "600 L/min", "flat.elevation": "10 m"}))
    assert point(result) == pytest.approx((60, 2, 1))
    assert ("set-point", "P") in failed(result)


def test_pumps_in_series_share_the_head(network):
    changes = {"P.arrangement": "series", "P.control.pressure": "99.75 m", "flat.flow": "200 L/min"}
    assert point(netpump.solve(network(SET, changes=changes))) == pytest.approx((100, 2, speed(200, 50)))


def test_a_flow_is_held_into_a_nozzle(network):
    changes = {"flat.flow": None, "flat.k_factor": "50 L/min/m^0.5", "P.control": {"flow": "200 L/min"}}
    head = 30 + 16 + 11 / 4
    assert point(netpump.solve(network(SET, changes=changes))) == pytest.approx((head, 1, speed(200, head)))


@pytest.mark.parametrize(
    ("control", "at_rest"), [({"pressure": "60 m"}, 30), ({"node": "top", "pressure": "20 m"}, 20)]
)
def test_at_rest_the_set_point_is_the_highest_pressure(network, control, at_rest):
    checks = netpump.solve(network(SET, changes={"P.control": control})).checks
    assert [c.value for c in checks if c.kind == "max-pressure"] == pytest.approx([at_rest * 998.206 * 9.80665], 1e-5)


def test_a_cascade_on_a_tested_main(network):
    result = netpump.solve(network(CASCADE))
    assert point(result, "P1") == pytest.approx((63 - MAIN, 2, speed(200, 63 - MAIN)))
    assert point(result, "P2") == pytest.approx((44, 1, speed(100, 44)))


def test_a_set_serves_the_suction_of_the_next_and_is_checked_on_its_own(network):
    changes = {"P2.min_suction_pressure": "25 m", "P1.min_suction_pressure": "28 m"}
    result = netpump.solve(network(CASCADE, changes=changes))
    assert (point(result, "P1")[0], point(result, "P2")[0]) == pytest.approx((73 - MAIN, 34))
    assert failed(result) == {("min-pressure", "P1")}


def test_no_pump_runs_where_the_main_is_enough(network):
    result = netpump.solve(network(CASCADE, changes={"town.pressure": "80 m", "town.residual_pressure": "70 m"}))
    assert point(result, "P1")[:2] == (0, 0)
    assert point(result, "P2")[0] == pytest.approx(99 - (MAIN + 50 - 8))
