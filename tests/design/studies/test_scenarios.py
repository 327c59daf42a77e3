import numpy as np
import pytest

import netpump

LIFT = """
    tanks: {T: 0 m}
    junctions: {out: 0 m}
    outlets: {A: {elevation: 10 m, flow: 10 L/s, min_pressure: 5 m}}
    equipment: {line: {from: out, to: A, loss: 4 m, at_flow: 10 L/s}}
    pumps: {P: {from: T, to: out}}
    scenarios:
      busy: {A.flow: 20 L/s}
      shut: {line.status: closed}
"""


def heads(comparison):
    return [case.pumps["P"].head.m_as("m") for case in comparison.cases.values()]


def test_scenarios_stand_beside_the_file_as_written(network):
    comparison = netpump.compare_scenarios(network(LIFT), show=["out", "line"])
    assert list(comparison.cases) == ["as written", "busy", "shut"]
    assert heads(comparison)[:2] == pytest.approx([19, 31])
    assert [case.ok for case in comparison.cases.values()] == [True, True, False]
    assert comparison.cases["busy"].links["line"].headloss.m_as("m") == pytest.approx(16)
    assert comparison.result("busy").nodes["out"].head.m_as("m") == pytest.approx(31)


@pytest.mark.parametrize(
    "values", [["10 L/s", "20 L/s"], "10 20 L/s", "10, 20 L/s", netpump.Q_(np.array([10, 20]), "L/s")]
)
def test_a_sweep_takes_any_list_of_values(network, values):
    assert heads(netpump.sweep(network(LIFT), {"A.flow": values})) == pytest.approx([19, 31])


def test_several_keys_give_every_combination(network):
    swept = netpump.sweep(network(LIFT), {"A.flow": "10 20 L/s", "A.elevation": "0 10 m"})
    assert list(swept.cases)[1] == "10 L/s, 10 m" and heads(swept) == pytest.approx([9, 19, 21, 31])


def test_a_case_that_is_refused_leaves_the_others(network):
    first, second = netpump.sweep(network(LIFT), {"line.to": ["nowhere", "A"]}).cases.values()
    assert "nowhere" in first.error and second.ok


@pytest.mark.parametrize(
    ("values", "message"),
    [({"A.flwo": ["1 L/s"]}, "did you mean 'flow'"), ({"A.flow": [1, 2]}, "needs a unit"), ({"A.flow": []}, "a list")],
)
def test_a_slip_stops_the_sweep_before_it_starts(network, values, message):
    with pytest.raises(netpump.InputError, match=message):
        netpump.sweep(network(LIFT), values)
