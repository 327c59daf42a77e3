"""A check is defined once, so the commands agree on it."""

import copy
import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import netpump
from netpump import CheckKind
from netpump.analysis.assessment import Assessment
from netpump.analysis.cases.peak import Peak
from netpump.analysis.checks import gradient
from netpump.analysis.checks.requirement import Readings, Requirement, Target
from netpump.analysis.checks.table import definition
from netpump.analysis.findings import Findings
from netpump.analysis.operation import Plant
from netpump.design.sensitivity.margins import Margins
from netpump.model.resolve import resolve

BOOSTER = """
    tanks: {well: 0 m}
    junctions: {inlet: 1 m, header: 1 m}
    outlets: {tap: {elevation: 10 m, flow: 2 L/s, min_pressure: 1 bar}}
    pipes:
      suction: {from: well, to: inlet, length: 5 m, diameter: 50 mm, roughness: 0.05 mm}
      riser: {from: header, to: tap, length: 50 m, diameter: 40 mm, roughness: 0.05 mm}
    pumps:
      P1: {from: inlet, to: header, curve: {flow: [0 L/s, 2 L/s, 3 L/s], head: [40 m, 32 m, 22 m]}, npshr: 2 m}
"""
FAULTS = [
    ("unsupplied", "tap", {"riser.status": "closed"}),
    ("npsh", "P1", {"P1.npshr": "9.5 m"}),
    ("min-pressure", "tap", {"tap.min_pressure": "3 bar"}),
    ("min-pressure", "P1", {"P1.min_suction_pressure": "0 bar"}),
    ("max-pressure", "header", {"header.max_pressure": "2 bar"}),
    ("vapour-pressure", "inlet", {"inlet.elevation": "11 m"}),
    ("design-flow", "P1", {"P1.design_flow": "2.5 L/s"}),
    ("curve-range", "P1", {"tap.flow": "3.1 L/s"}),
    ("set-point", "P1", {"P1.control": {"pressure": "5 bar"}}),
    ("velocity", "riser", {"limits.max_velocity": "1.2 m/s"}),
    ("velocity", "suction", {"limits.min_velocity": "1.2 m/s"}),
    ("gradient", "riser", {"limits.max_gradient": "50 mm/m"}),
    ("motor", "P1", {"P1.motor": "0.4 kW"}),
]
MADE_BY_STUDIES = {"supply", "nfpa-20", "tank-volume", "solution"}


@pytest.fixture(autouse=True)
def margins_of_every_kind(monkeypatch):
    monkeypatch.setattr("netpump.design.sensitivity.margins._SET_BY_BORE", ())


def failures(result):
    return {(check.kind, check.id): check for check in result.checks if not check.ok}


def test_every_kind_has_its_definition():
    for kind in CheckKind:
        assert definition(kind).kind is kind
        assert bool(definition(kind).requirements) == (kind not in MADE_BY_STUDIES)
        assert all(each.kind is kind for each in definition(kind).requirements)


@pytest.mark.parametrize(("kind", "id", "changes"), FAULTS)
def test_solve_simulate_and_a_search_fail_the_same_checks(network, kind, id, changes):
    assert netpump.solve(network(BOOSTER)).ok
    steady = network(BOOSTER, changes=changes)
    solved, simulated = failures(netpump.solve(steady)), failures(netpump.simulate(steady, "2 h"))
    assert (kind, id) in solved and list(simulated) == list(solved)
    assert "at 00:00" in simulated[kind, id].message
    plant = Plant(resolve(steady))
    margins = Margins(Peak(Findings(plant.at_design(at_duty=False))))
    assert {margins.name(row) for row in np.flatnonzero(margins.values < 0)} == set(solved)


def test_a_simulation_gives_the_worst_step_and_its_time(network):
    day = {"patterns": {"day": "0.1 1 1.25 0.5"}, "tap.pattern": "day", "limits.min_velocity": "1 m/s"}
    run = netpump.simulate(network(BOOSTER, changes=day | {"limits.max_velocity": "1.8 m/s"}), "3 h")
    assert list(failures(run)) == [("velocity", "riser")]  # the suction pipe is slow at night, but reaches 1.27 m/s
    check = failures(run)["velocity", "riser"]
    assert check.value == approx(0.0025 / (np.pi * 0.02**2))
    assert check.message.startswith("at 02:00 riser runs at 1.99 m/s")


def test_a_design_flow_is_judged_while_there_is_flow(network):
    def run(pattern):
        changes = {"patterns": {"day": pattern}, "tap.pattern": "day", "P1.design_flow": "2 L/s"}
        return failures(netpump.simulate(network(BOOSTER, changes=changes), "2 h"))

    assert not run("0 1 0")
    assert run("0 1 0.5")["design-flow", "P1"].value == approx(0.001)
    assert run("0 0 0")["design-flow", "P1"].value == 0


def test_each_margin_follows_an_extra_loss_as_it_says(network):
    """Against a second solve, with 1 mm more lost in the suction pipe."""
    changes = {"tap.flow": None, "tap.k_factor": "80 L/min/bar^0.5", "tap.max_pressure": "9 bar"}
    changes |= {"limits.max_velocity": "3 m/s", "limits.max_gradient": "200 mm/m", "P1.design_flow": "1 L/s"}
    plant = Plant(resolve(network(BOOSTER, changes=changes | {"P1.min_suction_pressure": "-0.5 bar"})))
    suction = plant.system.link_at["suction"]
    before = Margins(Peak(Findings(plant.run(plant.conditions()))))
    conditions, minor = plant.conditions(), plant.conditions().laws.minor.copy()
    minor[suction] += 1e-3 / before.findings.state.flow[suction] ** 2
    conditions.laws = replace(conditions.laws, minor=minor)
    after = Margins(Peak(Findings(plant.run(conditions))))
    assert len({before.name(row)[0] for row in range(len(before.values))}) == 8
    foreseen = before.change(1e-3 * before.response.to_loss_in(suction))
    assert foreseen == approx(after.values - before.values, rel=0.01, abs=1e-8)


class GreatestDrop(Requirement):
    """The least that a new check has to give: no link may lose more than 2 m."""

    kind, measure, target = CheckKind.GRADIENT, "head", Target.LINK

    def __init__(self, plant):
        super().__init__(plant, range(len(plant.system.link_ids)))

    def compare(self, case):
        return Readings(case.findings.headloss[self.at], np.full(len(self.at), 2.0), is_maximum=True)

    def source(self, case, readings, row):
        return "this test"

    def subject(self, case, row):
        return f"{self.id(row)} drops"


def test_a_new_requirement_reaches_every_command(network, monkeypatch):
    monkeypatch.setattr(gradient, "DEFINITION", replace(gradient.DEFINITION, requirements=(GreatestDrop,)))
    pipe = "{from: t, to: tap, length: 100 m, diameter: 50 mm, gradient: 4 m/100m, at_flow: 2 L/s}"
    twin = f"""
        tanks: {{t: 40 m}}
        outlets: {{tap: {{elevation: 0 m, flow: 2 L/s}}}}
        pipes: {{a: {pipe}, b: {pipe}}}
    """
    assert netpump.solve(network(twin)).ok
    single = network(twin, changes={"b.status": "closed"})
    for result in (netpump.solve(single), netpump.duty(single), netpump.simulate(single, "1 h")):
        assert failures(result)["gradient", "a"].value == approx(4)
    assert "a drops 4.00 m, 2.00 m over" in netpump.outages(network(twin)).outages["b"].failed[0].message
    assert "a drops" in netpump.hydrants(network(twin), flow="4 L/s").hydrants["tap"].failed[0].message


def test_kinds_are_plain_text_in_json(network):
    checks = Assessment(Plant(resolve(network(BOOSTER))).at_design(at_duty=False)).to_dict()["checks"]
    assert checks and all(type(check["kind"]) is str for check in checks)


@pytest.mark.parametrize(
    "study",
    [netpump.simulate, netpump.outages, netpump.compare_scenarios, lambda n: netpump.sweep(n, {"tap.flow": "1 2 L/s"})],
)
def test_results_pickle_and_copy(network, study):
    result = study(network(BOOSTER))
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert json.dumps(twin.to_dict()) == json.dumps(result.to_dict())
        if isinstance(twin, netpump.Comparison):
            assert twin.result(list(twin.cases)[-1]).links["riser"].flow.m_as("L/s") == approx(2)
