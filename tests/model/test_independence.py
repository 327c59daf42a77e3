"""Networks share nothing that can be changed, and they and their errors can be sent to another process."""

import copy
import gc
import pickle
import threading
from pathlib import Path

import numpy as np
import pint
import pytest

import netpump
from netpump import Q_
from netpump.errors import Origin
from netpump.model.collector import without_collection
from netpump.model.document import to_document
from netpump.model.resolve import resolve
from netpump.units.values import Absolute

EVERY_KEY = Path(__file__).parents[1] / "formats" / "every-key.yaml"
FLOORS = """
defaults: {pipes: {length: 3 m, size: DN25, fittings: {elbow-90: 1}}, outlets: {min_pressure: 2 bar abs}}
tanks: {F0: {elevation: 30 m}}
repeat:
  n: 1..3
  outlets: {F<n>: {elevation: 3 m, flow: 1 L/s}}
  pipes: {P<n>: {from: F<n-1>, to: F<n>}}
scenarios: {long: {P1.length: 30 m}}
"""


def mutable_parts(value):
    if isinstance(value, dict | list | np.ndarray | pint.Quantity):
        yield value
    if isinstance(value, pint.Quantity):
        yield from mutable_parts(value.magnitude)
    elif isinstance(value, Absolute):
        yield from mutable_parts(value.pressure)
    elif isinstance(value, dict | list | tuple):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from mutable_parts(inner)


def held_by(network):
    graph = network.graph
    return [graph.graph, *graph.nodes.values(), *(data for *_, data in graph.edges(data=True))]


def shared(*values):
    seen, twice = {}, []
    for part in mutable_parts(values):
        if id(part) in seen:
            twice.append(part)
        seen[id(part)] = part
    return twice


def by_pickle(value):
    return pickle.loads(pickle.dumps(value))


@pytest.fixture
def floors(tmp_path):
    (path := tmp_path / "floors.yaml").write_text(FLOORS)
    return path


def test_changing_a_unit_in_place_reaches_no_other_element_or_load(floors):
    network = netpump.load(floors)
    network.graph.edges["F0", "F1", "P1"]["length"].ito("ft")
    assert to_document(network)["pipes"]["P2"]["length"] == "3 m"
    assert to_document(netpump.load(floors))["pipes"]["P1"]["length"] == "3 m"


@pytest.mark.parametrize("ending", [".yaml", ".inp", ".graphml", ".xlsx", ""])
def test_two_loads_share_nothing(ending, floors, tmp_path):
    netpump.save(netpump.load(floors if ending == ".inp" else EVERY_KEY), path := tmp_path / f"out{ending}")
    assert not shared(held_by(netpump.load(path)), held_by(netpump.load(path)))


def test_copies_defaults_repeats_and_scenarios_share_nothing(floors):
    first, every = netpump.load(floors), netpump.load(EVERY_KEY)
    copies = [first.with_scenario("long"), first.copy(), every.copy(), netpump.Network.from_networkx(every.graph)]
    assert not shared(*map(held_by, [first, every, *copies]))


def test_a_network_keeps_its_own_copy_of_what_it_is_given():
    length, flows = Q_(3.0, "m"), Q_(np.array([0.0, 1.0, 2.0]), "L/s")
    settings = {"defaults": {"pipes": {"length": length}}, "scenarios": {"same": {"a.length": length}}}
    network = netpump.Network(site={"altitude": length}, **settings)
    network.add_pipe("a", "1", "2")
    network.add_pipe("b", "2", "3", length=length)
    network.add_pump("p", "3", "4", curve={"flow": flows, "head": "9 8 5 m"})
    changed = network.with_changes({"a.length": length})
    assert not shared(settings["defaults"], flows, held_by(network), held_by(changed))
    assert not shared(settings["scenarios"], held_by(network))


def test_a_model_does_not_follow_a_quantity_that_is_changed_in_place():
    network = netpump.Network()
    network.add_tank("a")
    network.add_tank("b")
    network.add_valve("v", "a", "b", type="flow-control", setting="1 L/s")
    model = resolve(network)
    network.graph.edges["a", "b", "v"]["setting"].ito("gpm")
    assert model.links["v"].setting.magnitude == 1


@pytest.mark.parametrize("duplicate", [by_pickle, copy.deepcopy])
def test_a_network_is_pickled_and_copied_with_the_places_of_its_values(duplicate, floors):
    every = netpump.load(EVERY_KEY)
    twin = duplicate(every)
    assert to_document(twin) == to_document(every)
    assert not shared(held_by(twin), held_by(every))
    twin = duplicate(netpump.load(floors))
    twin.graph.nodes["F0"]["level"] = "1 kg"
    with pytest.raises(netpump.InputError, match=r"floors\.yaml:3: tank 'F0': level"):
        netpump.solve(twin)


@pytest.mark.parametrize("duplicate", [by_pickle, copy.deepcopy])
def test_errors_are_pickled_and_copied_whole(duplicate):
    wrong = duplicate(netpump.InputError("too long", Origin("a.yaml", 4)))
    assert (str(wrong), wrong.problems[0].origin.place) == ("a.yaml:4: too long", 4)
    stuck = duplicate(netpump.NoSolutionError("cut off", iter(["a", "b"])))
    assert (type(stuck), str(stuck), stuck.elements) == (netpump.NoSolutionError, "cut off", ("a", "b"))


def test_the_collector_is_left_as_it_was():
    with pytest.raises(ZeroDivisionError), without_collection():
        assert not gc.isenabled()
        raise ZeroDivisionError
    assert gc.isenabled()
    gc.disable()
    try:
        with without_collection():
            pass
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_the_collector_runs_again_when_a_pause_ends_just_as_another_thread_starts_one(monkeypatch):
    has_looked, first_has_ended, is_enabled = threading.Event(), threading.Event(), gc.isenabled

    def slow_look():
        enabled = is_enabled()
        has_looked.set()
        first_has_ended.wait()
        return enabled

    second = threading.Thread(target=without_collection()(lambda: None))
    with without_collection():
        monkeypatch.setattr(gc, "isenabled", slow_look)
        second.start()
        has_looked.wait()
    first_has_ended.set()
    second.join()
    assert is_enabled()
