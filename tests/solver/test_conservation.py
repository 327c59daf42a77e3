"""Over any simulation, what is supplied equals what is drawn, stored and knowingly spilt."""

import math
import re
from random import Random

import numpy as np
import pytest
from pytest import approx

import netpump
from netpump.analysis.operation import Plant
from netpump.analysis.over_time.timeline import steps
from netpump.model.resolve import resolve

TWO_TANKS = """
    tanks:
      sump: {elevation: 0 m}
      A: {elevation: 20 m, level: 1 m, max_level: 2 m, diameter: 3 m}
      B: {elevation: 20 m, level: 1 m, max_level: 2 m, diameter: 3 m}
    junctions: {d: 0 m}
    outlets: {a: {flow: 2 L/s}, b: {flow: 1 L/s}}
    defaults: {pipes: {length: 30 m, size: DN50}}
    pipes: {fa: {from: d, to: A}, fb: {from: d, to: B}, oa: {from: A, to: a}, ob: {from: B, to: b}}
    pumps: {P: {from: sump, to: d, curve: {flow: 8 L/s, head: 25 m}}}
    time: {duration: 6 h}
"""


def surplus_of_two_tanks(simulation):
    """What the pump passed, less what was drawn and stored, in m³."""
    stored = sum(math.pi / 4 * 3**2 * (simulation.nodes[id].level[-1].m_as("m") - 1) for id in "AB")
    return simulation.to_dict()["pumps"]["P"]["volume_m3"] - 0.003 * 6 * 3600 - stored


def test_two_tanks_that_fill_together_spill_nothing(network):
    simulation = netpump.simulate(network(TWO_TANKS))
    assert surplus_of_two_tanks(simulation) == approx(0, abs=0.02)
    assert not any("A (" in warning or "B (" in warning for warning in simulation.warnings)


def test_stepping_as_epanet_does_reports_the_water_that_it_loses(network):
    simulation = netpump.simulate(network(TWO_TANKS, changes={"time.stepping": "epanet"}))
    reported = sum(
        (-1 if warning.startswith("gave more") else 1) * float(volume)
        for warning in simulation.warnings
        for volume in re.findall(r"\(([\d.]+) m³\)", warning)
    )
    assert reported == approx(surplus_of_two_tanks(simulation), rel=0.01)
    assert reported > 10
    assert not any(warning.startswith("overflowed") for warning in simulation.warnings)


def test_a_terminal_at_its_design_flow_puts_nothing_into_a_full_tank(network):
    text = """
        tanks: {sump: {level: 1 m}, B: {elevation: 10 m, level: 0 m, max_level: 1 m, area: 1 m2}}
        junctions: {d: 0 m}
        equipment: {coil: {from: d, to: B, loss: 1 m, design_flow: 1 L/s}}
        pumps: {P: {from: sump, to: d}}
        time: {duration: 2 h}
    """
    assert netpump.simulate(network(text)).to_dict()["pumps"]["P"]["volume_m3"] == approx(1, abs=1e-3)


def tank_farm(seed, stepping):
    """A pump that fills two to four small tanks in every way there is. Also each tank's volume against its level."""
    rng, shapes = Random(seed), {}
    settings = {"time": {"duration": "3 h", "step": rng.choice(["1 h", "10 min"]), "stepping": stepping}}
    low, high = {"P.status": "open"}, {"P.status": "closed"}
    if (logic := rng.choice(["none", "controls", "rules"])) == "controls":
        settings["controls"] = [{"when": "T0.level < 0.6 m", "then": low}, {"when": "T0.level > 1.9 m", "then": high}]
    elif logic == "rules":
        settings["rules"] = {"stop": {"when": "time > 2 h", "then": high}}
        settings["time"]["rule_step"] = rng.choice(["7 s", "1 min"])
    network = netpump.Network(**settings)
    network.add_tank("sump")
    network.add_junction("header")
    network.add_pump("P", "sump", "header", curve={"flow": f"{rng.uniform(4, 15)} L/s", "head": "25 m"})

    def pipe(start, end, **keys):
        network.add_pipe(f"{start}-{end}", start, end, length=f"{rng.uniform(20, 60)} m", size="DN50", **keys)

    for i in range(rng.randint(2, 4)):
        id, area = f"T{i}", rng.uniform(1, 6)
        bottom, top = rng.choice([(0, 2), (0, 2), (0.5, 2), (0.5, 2), (0.3, 1.5), (1, 1)])
        keys = {"level": f"{rng.choice([bottom, top, rng.uniform(bottom, top)])} m", "overflow": rng.random() < 0.2}
        if rng.random() < 0.3:
            shapes[id] = [0, 0.8, 2], [0, 0.2 * area, 2 * area]
            keys["volume_curve"] = {"level": ["0 m", "0.8 m", "2 m"], "volume": [f"{v} m3" for v in shapes[id][1]]}
        else:
            shapes[id], keys["area"] = ([-1, 2], [-area, 2 * area]), f"{area} m2"
        elevation = rng.choice([20, 20, rng.uniform(12, 24)])
        network.add_tank(id, elevation=f"{elevation} m", min_level=f"{bottom} m", max_level=f"{top} m", **keys)
        if (inlet := rng.choice(["pipe", "one-way", "float", "float"])) == "float":
            setting = f"{rng.choice([top, (bottom + top) / 2])} m"
            network.add_valve(f"V{i}", "header", id, type="float", kv=rng.uniform(10, 40), setting=setting)
        else:
            pipe("header", id, one_way=inlet == "one-way")
        if i and rng.random() < 0.3:
            pipe(f"T{i - 1}", id)
        draw = {"flow": f"{rng.uniform(0.2, 3)} L/s"} if rng.random() < 0.7 else {"k_factor": "60 L/min/bar^0.5"}
        network.add_outlet(f"tap{i}", **draw)
        pipe(id, f"tap{i}")
    return network, shapes


def water_balance(seed, stepping):
    """For each tank: what its flows leave unexplained, what was reported of that, and its greatest flow."""
    network, shapes = tank_farm(seed, stepping)
    model = resolve(network)
    plant = Plant(model)
    signs = np.array([[(link.end == id) - (link.start == id) for link in model.links.values()] for id in shapes])
    received, greatest, first = np.zeros(len(shapes)), np.zeros(len(shapes)), None
    for step in steps(plant):
        state = step.operation.state
        levels = [state.head[plant.system.node_at[id]] - model.nodes[id].elevation for id in shapes]
        stored = np.array([np.interp(level, *shape) for level, shape in zip(levels, shapes.values(), strict=True)])
        first = stored if first is None else first
        inflow = signs @ state.flow[: len(model.links)]
        received += inflow * step.seconds
        greatest = np.maximum(greatest, abs(inflow))
    overflows = np.array([model.nodes[id].overflow for id in shapes])
    return received - (stored - first), step.water, overflows, greatest


@pytest.mark.parametrize("seed", range(30))
def test_every_tank_holds_what_it_was_given_less_what_it_gave_and_spilt(seed):
    missing, water, overflows, greatest = water_balance(seed, "exact")
    assert (abs(missing - water.spilled) <= 2 * greatest + 1e-6).all(), "at most two seconds of flow"
    assert not water.spilled[~overflows].any()
    assert not water.gained.any()
    assert not water.lost.any()


@pytest.mark.parametrize("seed", range(5))
def test_whatever_stepping_as_epanet_gains_or_loses_is_reported(seed):
    missing, water, _, greatest = water_balance(seed, "epanet")
    assert (abs(missing - water.spilled - water.lost + water.gained) <= 2 * greatest + 1e-6).all()
