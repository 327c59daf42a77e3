"""Every kind of element, type of valve and demand method is complete. A new one fails here until it is."""

import numpy as np
import pytest

import netpump
from netpump.model.demand.load import Load, Loads
from netpump.model.demand.methods import demand_method
from netpump.model.document import to_document
from netpump.model.elements import LINK_TYPES, NODE_TYPES, VALVE_TYPES
from netpump.model.resolve import resolve
from netpump.model.settings import DEMAND_METHODS, Method, Settings

NODES = {"tank": {"level": "1 m"}, "main": {"pressure": "1 bar"}, "junction": {}, "outlet": {"flow": "1 L/s"}}
LINKS = {
    "pipe": {"length": "100 m", "size": "DN25"},
    "fitting": {"type": "globe-valve", "size": "DN25"},
    "equipment": {"loss": "3 m", "at_flow": "1 L/s"},
    "valve": {"type": "throttle", "k": 20, "size": "DN25"},
    "pump": {"curve": {"flow": "1 L/s", "head": "10 m"}},
}
VALVES = {
    "pressure-reducing": {"setting": "2 bar"},
    "pressure-sustaining": {"setting": "1 bar"},
    "flow-control": {"setting": "2 L/s"},
    "check": {},
    "throttle": {},
    "float": {"setting": "2 m"},
    "pressure-breaker": {"setting": "5 m"},
    "general-purpose": {"loss_curve": {"flow": "0 2 L/s", "loss": "0 8 m"}},
    "positional": {"setting": "50 %"},
}


def supply_through(kind, keys, end="outlet"):
    network = netpump.Network(method={"friction": "hazen-williams"})
    network.add_tank("roof", elevation="50 m")
    network.add_junction("in")
    network.add_pipe("drop", "roof", "in", length="50 m", size="DN25")
    getattr(network, f"add_{end}")("end", **NODES[end])
    getattr(network, f"add_{kind}")("link", "in", "end", **keys)
    return network


def cases():
    """Each is built inside its test, so that a kind with no sample above fails by name."""
    for node in NODE_TYPES:
        yield pytest.param(lambda kind=node.kind: supply_through("pipe", LINKS["pipe"], kind), id=node.kind)
    for link in LINK_TYPES:
        yield pytest.param(lambda kind=link.kind: supply_through(kind, LINKS[kind]), id=link.kind)
    for name in VALVE_TYPES:
        yield pytest.param(lambda name=name: with_valve(name), id=name)


def with_valve(name):
    keys = {"type": name, "size": "DN25", "k": 20} | VALVES[name]
    return supply_through("valve", keys, "tank" if name == "float" else "outlet")


@pytest.mark.parametrize("build", list(cases()))
def test_it_survives_every_format(build, tmp_path):
    network = build()
    for ending in (".yaml", ".graphml", ".xlsx", ""):
        netpump.save(network, tmp_path / f"out{ending}")
        assert to_document(netpump.load(tmp_path / f"out{ending}")) == to_document(network)
    netpump.save(network, tmp_path / "out.inp")
    before, after = netpump.solve(network), netpump.solve(netpump.load(tmp_path / "out.inp"))
    assert after.links["link"].flow.m_as("L/s") == pytest.approx(
        before.links["link"].flow.m_as("L/s"), rel=0.01, abs=1e-6
    )
    assert after.nodes["end"].head.m_as("m") == pytest.approx(before.nodes["end"].head.m_as("m"), abs=0.05)


@pytest.mark.parametrize("kind", [link.kind for link in LINK_TYPES])
def test_a_link_answers_for_itself_and_changes_the_head(kind):
    network = supply_through(kind, LINKS[kind])
    model, nodes = resolve(network), netpump.solve(network).nodes
    link = model.links["link"]
    assert link.title
    assert link.has_bore is ("link" in model.conduits)
    assert link.is_one_way is (kind == "pump")
    assert link.straight_length == (100 if kind == "pipe" else 0)
    assert abs(nodes["in"].head - nodes["end"].head).m_as("m") > 0.5


@pytest.mark.parametrize("name", DEMAND_METHODS)
@pytest.mark.parametrize("valves, others", [(0, 1), (1, 1), (3, 40), (200, 900)])
def test_the_working_of_a_demand_method_adds_up_to_its_flow(name, valves, others):
    method = demand_method(Settings(method=Method(demand=name)))
    load = Load(0, 0, 0, valves, valves * 1.7e-3, others, others * 2e-4, 1.7e-3 if valves else 0, 2e-4)
    (flow,) = method.flow(Loads(*np.array([load]).T))
    assert sum(line.flow for line in method.working(load, flow)) == pytest.approx(flow)
    assert flow <= load.valve_flow + load.other_flow
    assert method.description.endswith(".")
