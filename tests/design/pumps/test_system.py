import numpy as np
import pytest
from pytest import approx

import netpump
from netpump import system_curve


def heads(network, flows, pump=None, **options):
    return system_curve(network, pump, flows=flows, **options).head.m_as("m")


def test_between_tanks_it_is_static_and_a_square(lift, parabola):
    curve = system_curve(lift(12, 8, curve=parabola()), flows="0 5 10 30 L/s")
    assert curve.head.m_as("m") == approx([12, 14, 20, 84], abs=1e-6)
    assert curve.pump_head.m_as("m") == approx([40, 37.5, 30, np.nan], nan_ok=True)
    assert curve.to_dict()["pump_head_m"][-1] is None and not curve.flow_is_fixed


def test_a_loop_asks_what_its_two_ways_do_together(lift):
    network = lift(5, 36, design_flow="10 L/s")
    network.add_equipment("other", "header", "high", loss="9 m", at_flow="10 L/s")
    assert heads(network, "10 20 L/s") == approx([5 + 4, 5 + 16])


def test_a_closed_circuit_is_a_square_through_its_duty_once_balanced(networks):
    network = netpump.load(networks / "chilled-water.yaml")
    network = network.with_changes(
        {
            f"{id}.friction_factor": 0.02
            for *_, id, kind in network.graph.edges(keys=True, data="kind")
            if kind == "pipe"
        }
    )
    duty = netpump.duty(network).pumps["CHWP"].head.m_as("m")
    assert heads(network, "0 2.5 5 10 L/s", duty=True) == approx([0, duty / 4, duty, 4 * duty], abs=1e-4)


def test_fixed_demands_draw_in_proportion_and_keep_their_minimum(network):
    tower = network("""
        tanks: {low: 0 m}
        junctions: {header: 0 m}
        outlets:
          top: {elevation: 30 m, flow: 1 L/s, min_pressure: 10 m}
          far: {elevation: 10 m, flow: 3 L/s, min_pressure: 10 m}
        equipment:
          up: {from: header, to: top, loss: 1 m, at_flow: 1 L/s}
          along: {from: header, to: far, loss: 12 m, at_flow: 3 L/s}
        pumps: {P1: {from: low, to: header}}
        """)
    assert system_curve(tower).flow_is_fixed
    assert heads(tower, "0 4 8 L/s") == approx([40, 41, 20 + 48], abs=1e-4)


def test_a_nozzle_beside_a_fixed_flow_has_no_curve_below_that_flow(network):
    sprinkler = network("""
        tanks: {low: 0 m}
        outlets:
          hose: {elevation: 0 m, flow: 2 L/s}
          head: {elevation: 5 m, k_factor: 1 L/s/m^0.5, min_pressure: 9 m}
        equipment: {riser: {from: hose, to: head, loss: 1 m, at_flow: 1 L/s}}
        pumps: {P1: {from: low, to: hose}}
        """)
    assert heads(sprinkler, "1 3 5 L/s") == approx([np.nan, 7, 23], nan_ok=True, abs=1e-4)


def test_pumps_that_share_a_duty_keep_their_shares(lift):
    beside = lift(design_flow="5 L/s")
    beside.add_pump("P2", "low", "header")
    assert heads(beside, "5 10 L/s", "P2") == approx([20, 50])
    in_line = lift(design_flow="10 L/s")
    in_line.add_junction("between")
    in_line.add_pump("P2", "between", "header")
    in_line = in_line.with_changes({"P1.to": "between"})
    assert [*heads(in_line, "10 20 L/s", "P1"), *heads(in_line, "10 20 L/s", "P2")] == approx([10, 25] * 2)


def test_a_stopped_pump_has_a_system_curve(lift, parabola):
    assert heads(lift(curve=parabola(), status="closed"), "0 10 L/s") == approx([10, 20], abs=1e-6)


@pytest.mark.parametrize("name", ["yard-ring-main", "indoor-hydrants", "suction-lift", "booster-tower"])
def test_it_passes_through_the_point_that_was_solved(networks, name):
    network = netpump.load(networks / f"{name}.yaml")
    curve = system_curve(network)
    assert curve.head[10].m_as("m") == approx(netpump.solve(network).pumps[curve.pump].head.m_as("m"), abs=1e-4)
    assert (np.diff(curve.head.m) > 0).all()


def test_the_command(run, networks):
    done = run("pump", "system-curve", networks / "roof-tank.yaml", "--flows", "0 L/s", "--json")
    assert done.json["head_m"] == approx([29.5], abs=1e-4)
    assert "Network asks" in run("pump", "system-curve", networks / "suction-lift.yaml").stdout
    wrong = run("pump", "system-curve", networks / "roof-tank.yaml", "--pump", "lift-pmp")
    assert wrong.exit_code == 2 and "did you mean 'lift-pump'" in wrong.stderr
