"""Every unit of flow that an .inp file may have, with the units of length and viscosity that go with it."""

import pytest

import netpump
from tests.epanet.referee import answers

# About 30 L/s in each unit.
US_FLOWS = {"CFS": 1, "GPM": 450, "MGD": 0.7, "IMGD": 0.6, "AFD": 2}
METRIC_FLOWS = {"LPS": 30, "LPM": 1800, "MLD": 2.6, "CMH": 110, "CMD": 2600, "CMS": 0.03}


@pytest.mark.parametrize("viscosity", [1, 0.0002], ids=["relative", "absolute"])
@pytest.mark.parametrize(("unit", "flow"), (US_FLOWS | METRIC_FLOWS).items())
def test_a_pipe_carries_and_loses_what_it_does_in_epanet(write, unit, flow, viscosity):
    text = f"""
        [JUNCTIONS]
        J 10 {flow}
        [RESERVOIRS]
        R 100
        [PIPES]
        P R J 500 {6 if unit in US_FLOWS else 150} 0.5
        [OPTIONS]
        Units {unit}
        Headloss D-W
        Viscosity {viscosity}
    """
    path = write(text, "net.inp")
    theirs, pipe = answers(path)[0], netpump.solve(netpump.load(path)).to_dict()["links"]["P"]
    expected = theirs.flows["P"], theirs.heads["R"] - theirs.heads["J"]
    assert (pipe["flow_m3s"], pipe["headloss_m"]) == pytest.approx(expected, rel=5e-4)
