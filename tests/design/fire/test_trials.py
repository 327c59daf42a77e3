"""Which checks a fire trial gets. Every loss is its `loss` × (Q / 10 L/s)²."""

from dataclasses import replace

import numpy as np
import pytest

import netpump
from netpump.analysis.checks import CheckKind, gradient
from netpump.analysis.checks.requirement import Readings, Requirement, Target

WEIGHT = 9806.65
# A has the least pressure, so it is the worst fire. B draws more.
FORK = """
    fluid: {density: 1000 kg/m3, viscosity: 1 cSt, vapour_pressure: 2 kPa}
    defaults: {outlets: {fixture: outdoor-hydrant, min_pressure: 10 m, max_pressure: 99 m}}
    tanks: {T: 60 m}
    junctions: {tee: 0 m}
    outlets: {A: {elevation: 30 m, flow: 10 L/s}, B: {elevation: 0 m, flow: 20 L/s}}
    equipment:
      feed: {from: T, to: tee, loss: 4 m, at_flow: 10 L/s}
      a: {from: tee, to: A, loss: 1 m, at_flow: 10 L/s}
      b: {from: tee, to: B, loss: 1 m, at_flow: 10 L/s}
"""


class DrawLimit(Requirement):
    """A check that the fire studies know nothing of: no node may draw over 15 L/s."""

    kind, measure, target = CheckKind.GRADIENT, "flow", Target.NODE

    def __init__(self, plant):
        super().__init__(plant, range(len(plant.system.node_ids)))

    def compare(self, case):
        return Readings(case.conditions.demand[self.at], np.full(len(self.at), 0.015), is_maximum=True)

    def source(self, case, readings, row):
        return "this test"

    def subject(self, case, row):
        return f"{self.id(row)} draws"


def test_a_new_check_applies_to_every_trial_of_both_studies(network, monkeypatch):
    assert netpump.hydrants(network(FORK)).ok and netpump.fire_duty(network(FORK), together=1).ok
    monkeypatch.setattr(gradient, "DEFINITION", replace(gradient.DEFINITION, requirements=(DrawLimit,)))

    hydrants = netpump.hydrants(network(FORK)).hydrants
    assert hydrants["A"].ok and [check.id for check in hydrants["B"].failed] == ["B"]

    duty = netpump.fire_duty(network(FORK), together=1)
    (failure,) = (check for check in duty.checks if not check.ok)
    assert list(duty.outlets) == ["A"] and failure.message.startswith("with B flowing, B draws")


@pytest.mark.parametrize(
    ("limit", "pascals", "failed"),
    [
        ("min_pressure", 0.4, []),
        ("min_pressure", 0.6, ["min-pressure"]),
        ("max_pressure", -0.4, []),
        ("max_pressure", -0.6, ["max-pressure"]),
    ],
)
def test_a_hydrant_meets_its_limits_within_half_a_pascal(network, limit, pascals, failed):
    study = netpump.hydrants(network(FORK, changes={f"A.{limit}": f"{25 * WEIGHT + pascals} Pa"}))
    assert [check.kind for check in study.hydrants["A"].failed] == failed


@pytest.mark.parametrize(
    ("pascals", "failed"), [(-0.2, "vapour-pressure"), (0.2, "vapour-pressure"), (1, "min-pressure")]
)
def test_a_hydrant_that_only_just_has_its_minimum_still_fails_if_the_liquid_boils(network, pascals, failed):
    """With A flowing the tee has a head of 56 m, so at a height of 68 m it is 12 m under the atmosphere."""
    changes = {"tee.elevation": "68 m", "A.min_pressure": f"{25 * WEIGHT + pascals} Pa"}
    study = netpump.hydrants(network(FORK, changes=changes))
    assert [check.kind for check in study.hydrants["A"].failed] == [failed]
