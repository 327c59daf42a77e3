import pytest

import netpump
from netpump import size
from tests.design.sizing import layouts

RISER = """
    limits: {max_velocity: 2 m/s, min_pressure: 20 m, max_pressure: 40 m}
    defaults: {pipes: {size: auto, length: 3 m}}
    tanks: {sump: {level: 2 m}}
    junctions: {F0: 0 m}
    pumps: {P: {from: sump, to: F0}}
    repeat:
      - n: 1..12
        rise: 3 m
        junctions: {F<n>: 3 m}
        outlets: {flat-<n>: {elevation: 3 m, dwellings: 1}}
        pipes: {riser-<n>: {from: F<n-1>, to: F<n>}, branch-<n>: {from: F<n>, to: flat-<n>, length: 1 m}}
"""
CIRCUIT = """
    limits: {max_velocity: 1.5 m/s}
    defaults: {pipes: {size: auto, length: 20 m}}
    tanks: {R0: {pressure: 3 bar}}
    junctions: {S0: 0 m}
    pumps: {P: {from: R0, to: S0}}
    repeat:
      - n: 1..3
        junctions: {S<n>: 0 m, R<n>: 0 m}
        pipes: {s<n>: {from: S<n-1>, to: S<n>}, r<n>: {from: R<n>, to: R<n-1>}}
        equipment: {coil-<n>: {from: S<n>, to: R<n>, loss: 30 kPa, design_flow: 1 L/s}}
"""


def test_the_tower(networks):
    design = size(netpump.load(networks / "tower-30.yaml"))
    # A window of 20.4 m holds seven storeys of 3 m, so 30 storeys are five zones, and the top one needs no valve.
    assert len(design.valves) == 4
    assert design.pipes["express"].governed_by == "velocity"
    pressures = [c.value for c in design.result.checks if c.kind in ("min-pressure", "max-pressure")]
    assert len(pressures) == 60
    assert 0.2e6 - 1 <= min(pressures) < max(pressures) <= 0.4e6
    assert layouts.could_be_smaller(design) == []


def test_an_up_feed_riser_gets_a_valve_at_each_low_floors_take_off(network):
    design = size(network(RISER))
    # The top flat stands at 36 m and needs 20 m, so those below 16 m are over 40 m whatever the pipes.
    assert [valve.link for valve in design.valves.values()] == [f"branch-{n}" for n in range(1, 6)]
    assert design.network.graph.has_edge("F1", "PRV-1-out", "PRV-1")
    assert design.valves["PRV-1"].setting.m_as("bar") == pytest.approx(2.95, abs=0.1)


def test_a_gravity_feed_has_its_valve_at_the_foot_of_the_drop(network):
    design = size(
        network("""
            limits: {max_pressure: 4 bar}
            defaults: {pipes: {size: auto, length: 50 m}}
            tanks: {roof: 90 m}
            junctions: {half: 45 m, low: 0 m}
            outlets: {a: {flow: 50 L/min}, b: {flow: 50 L/min}}
            pipes: {p: {from: roof, to: half}, q: {from: half, to: low}, r: {from: low, to: a}, s: {from: low, to: b}}
        """)
    )
    assert [(valve.link, valve.serves) for valve in design.valves.values()] == [("q", ["a", "b"])]


def test_a_ring_fed_from_two_sides_has_a_valve_on_each(network):
    design = size(
        network("""
            limits: {min_pressure: 1 bar, max_pressure: 4 bar}
            defaults: {pipes: {size: auto, length: 50 m}, outlets: {flow: 100 L/min}}
            mains: {east: {pressure: 7 bar}, west: {pressure: 7 bar}}
            outlets: {a: {}, b: {}, c: {}}
            pipes: {e: {from: east, to: a}, w: {from: west, to: c}, ab: {from: a, to: b}, bc: {from: b, to: c}}
        """)
    )
    assert {valve.link for valve in design.valves.values()} == {"e", "w"}


def test_a_hot_water_return_has_its_valve_in_the_feed_and_not_in_the_loop(network):
    design = size(
        network("""
            limits: {max_pressure: 4 bar}
            defaults: {pipes: {size: auto, length: 10 m}}
            mains: {town: {pressure: 7 bar}}
            junctions: {heater: 0 m, top: 3 m, back: 0 m}
            outlets: {showers: {fixture: shower, count: 4}}
            pumps: {P: {from: back, to: heater, design_flow: 5 L/min}}
            pipes:
              cold: {from: town, to: heater}
              flow: {from: heater, to: top}
              return: {from: top, to: back}
              branch: {from: top, to: showers}
        """).with_changes({"top.max_pressure": "4 bar"})
    )
    assert [valve.link for valve in design.valves.values()] == ["cold"]


def test_a_riser_that_runs_through_its_outlets_needs_another_booster(network):
    text = RISER.replace("junctions: {F<n>: 3 m}", "").replace("flat-<n>: {", "F<n>: {").split(", branch")[0] + "}"
    # With 40 m at F1, which stands at 3 m, F7 at 21 m is the last to have its 20 m.
    with pytest.raises(netpump.NoSolutionError, match=r"No reducing valve can do it(?s:.*)another booster.* after F7;"):
        size(network(text))


def test_a_taller_one_needs_a_booster_every_seven_storeys(network):
    text = RISER.replace("junctions: {F<n>: 3 m}", "").replace("flat-<n>: {", "F<n>: {").split(", branch")[0] + "}"
    with pytest.raises(netpump.NoSolutionError, match="after each of F7, F14, F21;"):
        size(network(text.replace("1..12", "1..24")))


def test_a_main_that_is_too_low_needs_its_booster_before_the_first_floor_that_is_short(network):
    text = RISER.replace("pumps: {P: {from: sump, to: F0}}", "mains: {F0: {pressure: 40 m}}")
    # 40 m serves floors to 20 m: the sixth, and not the seventh.
    with pytest.raises(netpump.NoSolutionError, match=r"booster that adds 16\.\d+ m, in riser-7 or nearer"):
        size(network(text.replace("junctions: {F0: 0 m}", "")))


def test_no_reducing_valve_goes_into_a_closed_circuit(network):
    with pytest.raises(netpump.NoSolutionError, match="closed circuit"):
        size(network(CIRCUIT, changes={"S1.max_pressure": "2 bar"}))


def test_with_a_pump_on_its_curve_every_terminal_gets_its_design_flow(network):
    design = size(network(CIRCUIT, changes={"P.curve": {"flow": "3 L/s", "head": "9 m"}}))
    flows = [design.result.links[f"coil-{n}"].flow.m_as("L/s") for n in (1, 2, 3)]
    assert flows == pytest.approx([1, 1, 1], rel=2e-3)
    for valve in design.valves.values():
        assert valve.kv == pytest.approx(3.6 / (valve.headloss.m * 0.0980665) ** 0.5, rel=3e-3)


def test_at_its_duty_the_index_terminal_needs_no_valve_and_a_second_sizing_adds_none(network):
    design = size(network(CIRCUIT))
    assert list(design.valves) == ["BV-coil-1", "BV-coil-2"]
    again = size(design.network.with_changes({"s3.length": "200 m", "s3.size": "auto"}))
    assert again.network.graph.size() == design.network.graph.size()
    assert again.valves["BV-coil-1"].kv < design.valves["BV-coil-1"].kv


def test_a_minimum_over_the_maximum_is_named_as_the_conflict(network):
    text = """
        tanks: {sump: 0 m}
        junctions: {header: 0 m}
        outlets: {H1: {elevation: 24 m, fixture: indoor-hydrant, flow: 150 L/min, min_pressure: 8 bar}}
        pipes: {riser: {from: header, to: H1, length: 40 m, size: auto}}
        pumps: {P: {from: sump, to: header}}
    """
    with pytest.raises(netpump.NoSolutionError, match="minimum of H1 is over its maximum; give it a max_pressure"):
        size(network(text))
