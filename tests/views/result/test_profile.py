import pytest

import netpump
from netpump.api.result import assessment_of
from netpump.views.result.profile import profile_figure

# The pipe loses 10 m in 100 m, by its chart reading, so the pump must add 20 + 10 + 15 − 2 = 43 m.
LIFT = """
    tanks: {tank: {elevation: 0 m, level: 2 m}}
    junctions: {header: 0 m}
    outlets: {tap: {elevation: 20 m, flow: 1 L/s, min_pressure: 15 m}}
    pumps: {P1: {from: tank, to: header}}
    pipes: {main: {from: tap, to: header, length: 100 m, size: DN32, gradient: 10 m/100m, at_flow: 1 L/s}}
"""


def profile_of(result):
    return profile_figure(assessment_of(result))


def lines(result):
    axes = profile_of(result).axes[0]
    return {line.get_label().strip(): line.get_xydata().ravel().tolist() for line in axes.lines}


def test_the_profile_has_elevation_grade_and_required_head(network):
    drawn = lines(netpump.solve(network(LIFT)))
    assert drawn["Pipe elevation"] == [0, 0, 0, 0, 100, 20]
    assert drawn["Hydraulic grade"] == pytest.approx([0, 2, 0, 45, 100, 35], abs=1e-3)
    assert drawn["Required pressure"] == pytest.approx([100, 35])
    assert drawn["P1: +43.00 m"] == pytest.approx([0, 2 + 0.4 * 43], abs=1e-3)


def test_the_profile_follows_the_units(network):
    drawn = lines(netpump.solve(network(LIFT, changes={"units": "us"})))
    assert drawn["Required pressure"] == pytest.approx([100 / 0.3048, 35 / 0.3048])


def test_a_circuit_with_no_pipes_is_plotted_link_by_link(cases):
    drawn = lines(netpump.solve(netpump.load(cases / "closed-circuit.yaml")))
    assert drawn["Hydraulic grade"] == pytest.approx([0, 0, 1, 5, 2, 2, 3, 0], abs=1e-3)


def test_no_index_run_is_an_error(cases):
    with pytest.raises(netpump.InputError, match="no index run"):
        profile_of(netpump.solve(netpump.load(cases / "three-reservoirs.yaml")))


def test_a_pipe_above_its_grade_is_not_shaded_as_pressure(network):
    def shaded(changes):
        axes = profile_of(netpump.solve(network(LIFT, changes=changes))).axes[0]
        return {each.get_label() for each in axes.collections}

    assert "Below atmospheric" not in shaded({})
    assert "Below atmospheric" in shaded({"P1.curve": {"flow": "1 L/s", "head": "15 m"}})
