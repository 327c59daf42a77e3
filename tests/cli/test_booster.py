"""One pump gives H = 80·s² − 20·(Q/300)², in m and L/min. The network asks 50 + 10·(Q/600)² of the set."""

import pytest

from netpump import InputError, booster

SET = """
    title: A $set$
    tanks: {tank: 0 m}
    junctions: {header: 0 m}
    outlets: {flats: {elevation: 35 m, flow: 600 L/min, min_pressure: 15 m}}
    equipment:
      riser: {from: header, to: flats, loss: 10 m, at_flow: 600 L/min}
    pumps:
      P: {from: tank, to: header, count: 3, efficiency: 60 %, control: {pressure: 65 m},
          curve: {flow: 0 300 L/min, head: 80 60 m}}
"""
LPM, WEIGHT = 1e-3 / 60, 998.206 * 9.80665
ONE_PUMP = 300 * (15 / 20) ** 0.5


def test_from_no_demand_to_peak(run, write):
    done = run("booster", write(SET), "--steps", 4, "--json")
    found = done.json["pumps"]["P"]
    assert done.exit_code == 0
    for point, flow, running in zip(found["points"], (0, 150, 300, 450, 600), (1, 1, 2, 2, 3), strict=True):
        speed = ((65 + 20 * (flow / running / 300) ** 2) / 80) ** 0.5
        assert (point["flow_m3s"], point["running"], point["speed_ratio"]) == pytest.approx(
            (flow * LPM, running, speed)
        )
        assert point["shaft_power_w"] == (pytest.approx(WEIGHT * flow * LPM * 65 / 0.6, 1e-5) if flow else None)
    assert [change["flow_m3s"] / LPM for change in found["changeovers"]] == pytest.approx(
        [ONE_PUMP, 2 * ONE_PUMP], 1e-4
    )


def test_changeovers_are_found_inside_one_step(network):
    changes = booster(network(SET), steps=1).pumps["P"].changeovers
    assert [(round(change.flow.m_as("L/min")), change.running) for change in changes] == [(260, 2), (520, 3)]


def test_index_run_control_follows_the_system_curve(network):
    points = booster(network(SET, changes={"P.control": "index-run"}), steps=2).pumps["P"].points
    assert [point.head.m_as("m") for point in points] == pytest.approx([50, 52.5, 60])


def test_loads_are_scaled_after_diversity_and_nozzles_by_their_area(network):
    flats = booster(network(SET, changes={"flats.flow": None, "flats.dwellings": 100}), steps=2).pumps["P"].points
    assert flats[1].flow.m_as("L/min") == pytest.approx(19 * 100**0.67 / 2)
    nozzle = booster(network(SET, changes={"flats.flow": None, "flats.k_factor": "100 L/min/m^0.5"}), steps=2)
    expected = [0, *((30 / (k**-2 + 10 / 600**2)) ** 0.5 for k in (50, 100))]
    assert [point.flow.m_as("L/min") for point in nozzle.pumps["P"].points] == pytest.approx(expected)


def test_the_peak_of_a_patterned_flow_is_its_highest_factor(network):
    changes = {"patterns": {"day": "0.1 0.9 0.5"}, "flats.pattern": "day"}
    assert booster(network(SET, changes=changes), steps=1).pumps["P"].points[-1].flow.m_as("L/min") == pytest.approx(
        540
    )


def test_a_set_that_is_short_is_told_how_many_pumps_it_needs(run, write):
    done = run("booster", write(SET), "--set", "P.count=2", "--json")
    found = done.json["pumps"]["P"]
    assert done.exit_code == 1 and {check["demand_ratio"] for check in done.json["failed"]} == {0.9, 1.0}
    assert (found["changeovers"][-1]["flow_m3s"], found["changeovers"][-1]["holds"]) == (
        pytest.approx(2 * ONE_PUMP * LPM, 1e-4),
        False,
    )
    assert found["suggestion"] == {
        "flow_m3s": pytest.approx(600 * LPM),
        "head_m": pytest.approx(65),
        "count": 3,
        "standby": 1,
        "usual": [2, 4],
    }
    text = run("booster", write(SET), "--set", "P.count=2").stdout
    assert "Suggested: 3 duty and 1 standby" in text and "set-point, at 100 %" in text
    assert max(map(len, text.splitlines())) <= 80


def test_no_number_of_pumps_passes_their_shut_off_head(run, write):
    assert "No set of up to 20" in run("booster", write(SET), "--set", "P.control.pressure=85 m").stdout


@pytest.mark.parametrize(("flow", "count"), [(250, 1), (600, 2), (1500, 3), (3000, 4)])
def test_with_no_curve_the_count_is_the_middle_of_the_usual_range(network, flow, count):
    changes = {"P.curve": None, "P.control": None, "flats.flow": f"{flow} L/min"}
    assert booster(network(SET, changes=changes), steps=1).pumps["P"].suggestion.count == count


def test_a_main_that_serves_the_low_flows_needs_a_bypass(network):
    study = booster(network(SET, changes={"tank.level": "52.5 m", "P.control": "index-run"}))
    assert study.pumps["P"].changeovers[0].flow.m_as("L/min") == pytest.approx(300, 1e-4)
    assert any("bypass" in warning for warning in study.warnings)


def test_slow_pipes_at_low_demand_are_no_failure(run, networks):
    assert run("booster", networks / "booster-tower.yaml", "--set", "limits.min_velocity=0.2 m/s").exit_code == 0


def test_the_plot(run, write, tmp_path):
    run("booster", write(SET), "--plot", tmp_path / "set.svg", "--units", "us")
    svg = (tmp_path / "set.svg").read_text(encoding="utf-8")
    assert all(words in svg for words in ("A $set$", "Flow, gpm", "Pumps running", f"{ONE_PUMP / 3.785411784:.1f}"))


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({}, {"pump": "Q"}, "no pump is named 'Q'"),
        ({}, {"steps": 0}, "steps: must be at least 1"),
        ({"P.status": "closed"}, {}, "no pump that runs"),
        ({"flats.status": "closed"}, {}, "no demand to vary"),
    ],
)
def test_bad_input(network, changes, options, words):
    with pytest.raises(InputError, match=words):
        booster(network(SET, changes=changes), **options)
