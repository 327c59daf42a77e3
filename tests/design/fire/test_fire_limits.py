"""The limits of a fire study, just inside and just outside each. One hydrant takes 10 L/s, which needs 44 m."""

import pytest
from pytest import approx

import netpump

HYDRANT = """
    fluid: {density: 1000 kg/m3, viscosity: 1 cSt, vapour_pressure: 2 kPa}
    tanks: {T: {elevation: -2 m, level: 2 m, area: 10 m2}}
    junctions: {out: 0 m, riser: 0 m}
    outlets: {H: {elevation: 20 m, fixture: indoor-hydrant, flow: 10 L/s, min_pressure: 20 m, max_pressure: 99 m}}
    equipment:
      main: {from: out, to: riser, loss: 1 m, at_flow: 10 L/s}
      up: {from: riser, to: H, loss: 3 m, at_flow: 10 L/s}
    pumps: {P: {from: T, to: out, curve: {flow: 0 10 15 L/s, head: 60 50 40 m}}}
"""


def failed(study):
    return [(check.kind, check.value, check.limit) for check in study.checks if not check.ok]


def test_nfpa_20s_three_ratios(network):
    duty = netpump.fire_duty(network(HYDRANT), rated_flow="10 L/s")
    ratios = [(check.value, check.limit) for check in duty.checks if check.kind == "nfpa-20"]
    assert ratios == [(approx(1), 1.5), (approx(60 / 50), 1.4), (approx(40 / 50), 0.65)]


def test_a_slowed_pumps_curve_ends_short_of_150_percent_of_its_rating(network):
    duty = netpump.fire_duty(network(HYDRANT, changes={"P.speed": "98 %"}), rated_flow="10 L/s")
    assert failed(duty) == [("nfpa-20", approx(0.98 * 0.015), approx(0.015))]


def test_the_water_under_a_tanks_lowest_level_is_not_counted(network):
    assert netpump.fire_duty(network(HYDRANT), duration="30 min").ok
    duty = netpump.fire_duty(network(HYDRANT, changes={"T.min_level": "0.3 m"}), duration="30 min")
    assert failed(duty) == [("tank-volume", approx(17), approx(18))]


def test_a_hose_upstream_of_the_supply_node_still_draws_on_the_tank(network):
    duty = netpump.fire_duty(network(HYDRANT), at="riser", hose="2 L/s", hose_at="out", duration="30 min")
    assert duty.supply.demand.flow.m_as("L/s") == approx(10)
    assert failed(duty) == [("tank-volume", approx(20), approx(0.012 * 1800))]


@pytest.mark.parametrize(("maximum", "ok"), [("26.01 m", True), ("25.99 m", False)])
def test_a_flowing_hydrant_is_held_to_its_maximum(network, maximum, ok):
    """It has 50 − 4 − 20 = 26 m."""
    assert netpump.hydrants(network(HYDRANT, changes={"H.max_pressure": maximum})).ok == ok
