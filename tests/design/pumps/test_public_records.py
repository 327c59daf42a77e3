"""The results of the pump, booster and demand studies, as a calling program meets them."""

import copy
import pickle

import pytest

import netpump

STUDIES = {
    "system_curve": ("suction-lift", netpump.system_curve, netpump.SystemCurve),
    "ways_to_duty": ("suction-lift", netpump.ways_to_duty, netpump.WaysToDuty),
    "series_or_parallel": ("suction-lift", netpump.series_or_parallel, netpump.SeriesOrParallel),
    "schedule": ("suction-lift", lambda network: netpump.schedule(netpump.solve(network)), netpump.Schedule),
    "select": ("roof-tank", lambda network: netpump.select(network, count=1), netpump.Selection),
    "booster": ("break-tank", lambda network: netpump.booster(network, steps=2), netpump.BoosterStudy),
    "controls": ("break-tank", lambda network: netpump.compare_controls(network, "2 h"), netpump.ControlComparison),
    "compare_demand": ("booster-tower", netpump.compare_demand, netpump.DemandComparison),
    "calculator": ("roof-tank", lambda _: netpump.calculate_pump("pressure", value="30 m"), netpump.Calculation),
}


@pytest.mark.parametrize("name", STUDIES)
def test_a_result_is_of_its_exported_type_and_survives_pickling_and_copying(name, networks):
    file, run, result_type = STUDIES[name]
    result = run(netpump.load(networks / f"{file}.yaml"))
    assert type(result) is result_type
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    assert copy.deepcopy(result).to_dict() == result.to_dict()


def test_each_demand_method_has_a_flow_with_its_unit_and_a_public_result(networks):
    comparison = netpump.compare_demand(netpump.load(networks / "booster-tower.yaml"))
    hunter = comparison.methods["hunter"]
    assert (type(hunter), type(hunter.duty)) == (netpump.MethodResult, netpump.Result)
    assert hunter.flow.m_as("m**3/s") == comparison.to_dict()["methods"]["hunter"]["flow_m3s"]


@pytest.mark.parametrize("function", [netpump.schedule, netpump.plot_pump])
def test_a_network_in_place_of_its_result_is_refused(function, networks):
    with pytest.raises(netpump.InputError, match="expected the Result"):
        function(netpump.load(networks / "suction-lift.yaml"))
