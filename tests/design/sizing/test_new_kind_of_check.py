"""Sizing and advice serve a check that they have never heard of.

Each test gives a requirement of its own to a kind that no solve uses. Neither says how it depends on the network.
"""

import numpy as np
import pytest

import netpump
from netpump.analysis.checks import CheckKind, solution
from netpump.analysis.checks.requirement import KindDefinition, Readings, Requirement, Target

LINE = """
    method: {friction: hazen-williams}
    limits: {max_velocity: 2 m/s}
    tanks: {tank: {elevation: 100 m}}
    outlets: {tap: {flow: 200 L/min}}
    pipes: {line: {from: tank, to: tap, length: 100 m, material: sgp, size: auto}}
"""
KIND = CheckKind.SOLUTION


class LeastBore(Requirement):
    """Every link needs a bore of 60 mm. The bores are read once, as the requirement is built."""

    kind, measure, target = KIND, "length", Target.LINK

    def __init__(self, plant):
        super().__init__(plant, range(len(plant.model.links)))
        self.bores = np.array([plant.model.conduits[id].bore for id in plant.model.links])

    def compare(self, case):
        return Readings(self.bores, np.full(len(self.at), 0.060))

    def source(self, case, readings, row):
        return "this test"

    def subject(self, case, row):
        return f"{self.id(row)} has a bore of"


class LeastHead(Requirement):
    """The tap needs a head of 97 m."""

    kind, measure, target = KIND, "head", Target.NODE

    def __init__(self, plant):
        super().__init__(plant, [plant.system.node_at["tap"]])

    def compare(self, case):
        return Readings(case.state.head[self.at], np.array([97.0]))

    def source(self, case, readings, row):
        return "this test"

    def subject(self, case, row):
        return f"{self.id(row)} has a head of"


@pytest.fixture(params=[(LeastBore, "line"), (LeastHead, "tap")], ids=["on a link", "on a node"])
def checked_id(request, monkeypatch):
    """DN50 (52.9 mm, 9.0 m lost by Hazen-Williams) fails both, and DN65 (67.9 mm, 2.7 m) passes both."""
    requirement, id = request.param
    monkeypatch.setattr(solution, "DEFINITION", KindDefinition(KIND, requirement.measure, "upset {}", (requirement,)))
    return id


def test_size_meets_it_and_gives_it_as_the_reason(network, checked_id):
    pipe = netpump.size(network(LINE)).pipes["line"]
    assert (pipe.size, pipe.governed_by, pipe.at) == ("DN65", KIND, checked_id)
    assert pipe.reason == f"DN50 would upset {checked_id}"


def test_size_names_it_where_it_cannot_be_met(network, checked_id):
    with pytest.raises(netpump.NoSolutionError, match=f"{KIND}: {checked_id} has"):
        netpump.size(network(LINE, changes={"line.size": "DN50"}))


def test_it_gets_advice(network, checked_id):
    suggestions = netpump.advise(netpump.solve(network(LINE, changes={"line.size": "DN50"}))).suggestions
    assert (KIND, checked_id, {"line.size": "DN65"}, True) in [(s.kind, s.id, s.changes, s.ok) for s in suggestions]
