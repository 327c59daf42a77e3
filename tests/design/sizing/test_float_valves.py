"""A pipe before a float valve is sized for what leaves the tank."""

import pytest

import netpump


@pytest.mark.parametrize("length", ["10 m", "200 m"])
def test_a_service_pipe_is_sized_for_what_its_float_valve_must_pass(network, length):
    """2 L/s at 2 m/s needs a bore of 35.7 mm. Copper of 35 mm has 32.6, and 42 mm has 39.6."""
    design = netpump.size(
        network(f"""
        mains: {{town: {{pressure: 3 bar}}}}
        tanks: {{T: {{elevation: 5 m, level: 2 m}}}}
        junctions: {{v: 7 m}}
        outlets: {{use: {{flow: 2 L/s}}}}
        valves: {{float: {{from: v, to: T, type: float}}}}
        equipment: {{out: {{from: T, to: use, loss: 1 m}}}}
        pipes: {{service: {{from: town, to: v, length: {length}, material: copper-en, size: auto}}}}
    """)
    )
    service = design.pipes["service"]
    assert "42" in service.size
    assert service.flow.m_as("L/s") == pytest.approx(2)


def test_a_float_valve_that_stands_open_is_named_as_the_cause(network):
    plant = network("""
        mains: {town: {pressure: 3 bar}}
        tanks: {T: {elevation: 5 m, level: 1 m, max_level: 2 m, area: 4 m2}}
        junctions: {v: 7 m}
        valves: {float: {from: v, to: T, type: float, kv: 10}}
        pipes: {service: {from: town, to: v, length: 10 m, size: auto}}
    """)
    with pytest.raises(netpump.InputError, match="give T the 'level' at which its float valve shuts"):
        netpump.size(plant)
