import itertools
import math

import pytest
from epanet import toolkit

import netpump
from netpump.design.fire.hydrants import study_hydrants
from netpump.model.resolve import resolve
from netpump.views.fire.hydrants import hydrant_marks
from tests.benchmarks.samples import grid

# With 1000 kg/m³, every loss below is its `loss` × (Q / 10 L/s)².
WEIGHT = 9806.65
LINE = """
    fluid: {density: 1000 kg/m3, viscosity: 1 cSt}
    tanks: {T: 60 m}
    junctions: {hill: 30 m}
    outlets:
      near: {fixture: outdoor-hydrant, flow: 10 L/s}
      far: {elevation: 10 m, fixture: outdoor-hydrant, flow: 10 L/s, status: closed}
    equipment:
      a: {from: T, to: near, loss: 4 m, at_flow: 10 L/s}
      b: {from: near, to: far, loss: 6 m, at_flow: 10 L/s}
      c: {from: near, to: hill, loss: 1 m, at_flow: 10 L/s}
"""


def metres(pressure):
    return pressure.m_as("Pa") / WEIGHT


def test_each_hydrant_opens_with_the_others_shut_and_the_worst_comes_first(network):
    study = netpump.hydrants(network(LINE))
    assert list(study.hydrants) == ["far", "near"]
    figures = [(metres(h.static_pressure), metres(h.pressure), h.flow.m_as("L/s")) for h in study.hydrants.values()]
    assert figures == [pytest.approx((50, 40, 10)), pytest.approx((60, 56, 10))]
    assert study.ok and study.hydrants["far"].available_flow is None


def test_a_given_flow_replaces_the_hydrants_own(network):
    far = netpump.hydrants(network(LINE), flow="20 L/s").hydrants["far"]
    assert metres(far.pressure) == pytest.approx(10, abs=1e-4)
    assert [check.kind for check in far.failed] == ["min-pressure"] and not far.ok


def test_available_flow_holds_the_residual_and_then_a_minimum_elsewhere(network):
    alone = netpump.hydrants(network(LINE), residual="14 m").hydrants
    assert alone["far"].available_flow.m_as("L/s") == pytest.approx(10 * math.sqrt(36 / 10), rel=1e-5)
    held = netpump.hydrants(network(LINE), residual="14 m", min_pressure="14 m").hydrants
    assert (held["near"].available_flow.m_as("L/s"), held["near"].limited_by) == (pytest.approx(20, rel=1e-5), "hill")
    assert held["far"].limited_by == "far"
    assert netpump.hydrants(network(LINE), residual="55 m").hydrants["far"].available_flow.magnitude == 0


def test_a_minimum_elsewhere_can_fail_a_hydrant(network):
    near = netpump.hydrants(network(LINE), min_pressure="28 m").hydrants["near"]
    assert (near.ok, near.lowest_node, metres(near.lowest_pressure)) == (False, "hill", pytest.approx(26))


def test_a_flow_that_would_break_the_column_fails(network):
    near = netpump.hydrants(network(LINE, changes={"hill.elevation": "59 m"}), flow="20 L/s").hydrants["near"]
    assert [(check.kind, check.id) for check in near.failed] == [("vapour-pressure", "hill")]


def test_a_nozzle_draws_what_its_pressure_gives(network):
    nozzle = {"far.flow": None, "far.k_factor": "2 L/s/m^0.5"}
    far = netpump.hydrants(network(LINE, changes=nozzle)).hydrants["far"]
    assert far.flow.m_as("L/s") == pytest.approx(math.sqrt(50 / (0.1 + 0.25)), rel=1e-6)


def test_a_cut_off_hydrant_comes_first_with_no_figures(network):
    far = netpump.hydrants(network(LINE, changes={"b.status": "closed"}), residual="1 bar").to_dict()["hydrants"]["far"]
    assert [far[key] for key in ("static_pressure_pa", "pressure_pa", "flow_m3s", "available_flow_m3s", "ok")] == [
        *(None, None, 0, 0, False)
    ]


def test_a_case_with_no_solution_costs_the_others_nothing(network):
    limited = LINE.replace("      b: {from: near, to: far, loss: 6 m, at_flow: 10 L/s}\n", "")
    limited += "    valves: {b: {from: near, to: far, type: flow-control, setting: 5 L/s}}\n"
    study = netpump.hydrants(network(limited), residual="2 bar")
    assert "limited to" in study.hydrants["far"].error and not study.ok
    assert study.hydrants["far"].available_flow.m_as("L/s") == pytest.approx(5, rel=1e-3)
    assert metres(study.hydrants["near"].pressure) == pytest.approx(56)


def pumped(pump):
    return LINE.replace("{T: 60 m}", "{T: 0 m}").replace("hill: 30 m", "hill: 0 m, out: 0 m").replace(
        "from: T", "from: out"
    ) + (f"    pumps: {{P: {{from: T, to: out, {pump}}}}}\n")


def test_a_pump_with_no_curve_is_held_at_the_head_of_the_worst_case(network):
    least, net = 0.25e6 / WEIGHT, network(pumped("design_flow: 50 L/s"))
    assert metres(netpump.hydrants(net).hydrants["near"].static_pressure) == pytest.approx(least + 20, abs=1e-4)
    study = netpump.hydrants(net, together=2)
    assert metres(study.hydrants["near"].static_pressure) == pytest.approx(least + 10 + 16 + 6, abs=1e-4)
    assert study.ok and study.worst_case().pumps["P"].flow.m_as("L/s") == pytest.approx(20)


def test_an_inverter_holds_its_pressure_until_it_runs_out_of_speed(network):
    net = network(pumped("curve: {flow: 20 L/s, head: 45 m}, control: {pressure: 50 m}"))
    near = netpump.hydrants(net, residual="12 m").hydrants["near"]
    assert (metres(near.static_pressure), metres(near.pressure)) == pytest.approx((50, 46), abs=1e-4)
    assert near.available_flow.m_as("L/s") == pytest.approx(math.sqrt(48 / (15 / 400 + 0.04)), rel=1e-4)


def test_a_pump_past_the_end_of_its_curve_fails_the_hydrant(network):
    study = netpump.hydrants(network(pumped("curve: {flow: 0 4 8 L/s, head: 60 59 56 m}")))
    assert [check.kind for check in study.hydrants["near"].failed] == ["curve-range"]


def test_the_worst_group_is_that_of_solving_each_by_hand(networks):
    net, ids = netpump.load(networks / "yard-ring-main.yaml"), ("H-NW", "H-NE", "H-SE")
    margins = {}
    for pair in itertools.combinations(ids, 2):
        opened = net.with_changes({f"{id}.status": "open" if id in pair else "closed" for id in ids})
        margins[pair] = netpump.solve(opened).index_run.margin.magnitude
    study = netpump.hydrants(net, together=2)
    assert [tuple(group.outlets) for group in study.groups] == sorted(margins, key=margins.get)
    assert [group.margin.magnitude for group in study.groups] == pytest.approx(sorted(margins.values()), abs=1)
    assert study.search.exhaustive


def test_of_a_failing_group_only_the_hydrant_that_is_short_is_marked(network):
    study = netpump.hydrants(network(LINE), flow="12 L/s", together=2)
    assert metres(study.groups[0].outlets["far"].pressure) == pytest.approx(50 - 4 * 2.4**2 - 6 * 1.2**2, abs=1e-4)
    marks = hydrant_marks(study_hydrants(resolve(network(LINE)), flow="12 L/s", together=2))
    assert {id: ok for id, (_, ok) in marks.items()} == {"far": False, "near": True}


@pytest.mark.parametrize("seed", [1, 2])
def test_the_search_finds_the_worst_pair_and_says_that_it_searched(write, seed):
    net = netpump.load(write(grid(100, seed).inp(), "grid.inp"))
    every, some = (netpump.hydrants(net, flow="60 L/s", together=2, most_groups=most) for most in (5000, 1000))
    assert list(some.groups[0].outlets) == list(every.groups[0].outlets)
    assert (every.search.tried, some.search.possible, some.search.exhaustive) == (4950, 4950, False)
    assert some.search.tried < 1000 and "A worse group may exist" in some.search.method


@pytest.mark.parametrize("formula", ["H-W", "D-W"])
def test_pressures_and_available_flows_match_epanets(write, tmp_path, formula):
    path, project = write(grid(150).inp(formula), "grid.inp"), toolkit.createproject()
    study = netpump.hydrants(netpump.load(path), flow="40 L/s", residual="70 m")
    weight = netpump.solve(netpump.load(path)).nodes["J0"]
    weight = weight.pressure.magnitude / (weight.head.magnitude - grid(150).junctions[0][1])
    toolkit.open(project, str(path), str(tmp_path / "grid.rpt"), "")
    toolkit.openH(project)

    def pressure(id, flow):
        node = toolkit.getnodeindex(project, id)
        demand = toolkit.getnodevalue(project, node, toolkit.BASEDEMAND)
        toolkit.setnodevalue(project, node, toolkit.BASEDEMAND, demand + flow)
        toolkit.initH(project, 0)
        toolkit.runH(project)
        toolkit.setnodevalue(project, node, toolkit.BASEDEMAND, demand)
        return toolkit.getnodevalue(project, node, toolkit.HEAD) - toolkit.getnodevalue(
            project, node, toolkit.ELEVATION
        )

    assert len(study.hydrants) == 150
    for id, each in study.hydrants.items():
        assert each.static_pressure.magnitude / weight == pytest.approx(pressure(id, 0), abs=0.005)
        assert each.pressure.magnitude / weight == pytest.approx(pressure(id, 40), abs=0.01)
        assert pressure(id, each.available_flow.m_as("L/s")) == pytest.approx(70, abs=0.05)
    toolkit.deleteproject(project)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"flow": "10"}, "flow: 10 needs a unit"),
        ({"flow": "-1 L/s"}, "more than zero"),
        ({"residual": "3 L/s"}, "residual: "),
        ({"together": 3}, "from 1 to 2"),
        ({"executor": "cluster"}, "Executor"),
    ],
)
def test_bad_options_are_named(network, options, message):
    with pytest.raises(netpump.InputError, match=message):
        netpump.hydrants(network(LINE), **options)


def test_velocity_head_counts_in_the_margin_and_the_verdict_but_not_in_the_pressure(network):
    text = """
        fluid: {density: 1000 kg/m3, viscosity: 1 cSt}
        method: {velocity_head: true}
        tanks: {T: 40 m}
        outlets: {H: {fixture: outdoor-hydrant, flow: 10 L/s, min_pressure: 34 m}}
        pipes: {p: {from: T, to: H, length: 10 m, diameter: 50 mm, friction_factor: 0.02}}
    """
    velocity_head = (0.01 / (math.pi * 0.025**2)) ** 2 / (2 * 9.80665)
    gauge = 40 - 0.02 * 10 / 0.05 * velocity_head
    hydrant = netpump.hydrants(network(text), residual="34 m").hydrants["H"]
    assert metres(hydrant.pressure) == pytest.approx(gauge) and gauge > 34
    assert metres(netpump.solve(network(text)).nodes["H"].pressure) == pytest.approx(gauge)
    assert metres(hydrant.margin) == pytest.approx(gauge - velocity_head - 34, abs=1e-4)
    assert [check.kind for check in hydrant.failed] == ["min-pressure"]
    assert hydrant.available_flow.m_as("L/s") == pytest.approx(10 * math.sqrt(6 / (5 * velocity_head)), rel=1e-4)
