import csv

import numpy as np
import pytest
from pytest import approx

import netpump
from netpump import plot_pump, schedule


def lines(axes):
    return {line.get_label(): np.array(line.get_data()) for line in axes.get_lines()}


def test_the_chart_has_each_count_of_pumps_the_system_and_both_points(networks):
    changes = {"P1.count": 2, "units": "si", "P1.design_flow": "9 L/s"}
    result = netpump.solve(netpump.load(networks / "suction-lift.yaml", changes=changes))
    axes = plot_pump(result).axes
    assert [each.get_ylabel() for each in axes] == ["Head (m)", "Efficiency (%)", "Shaft power (kW)", "NPSH (m)"]
    drawn = lines(axes[0])
    assert drawn["Fewer pumps running"][:, -1] == approx([48 / 3.6, 20])
    assert drawn["2 pumps in parallel (2900 rpm)"][:, -1] == approx([96 / 3.6, 20])
    assert drawn["System curve"][1, 0] == approx(19, abs=1e-3)
    for name in ("Operating point", "Duty"):
        ((flow,), (head,)) = next(data for label, data in drawn.items() if label.startswith(name))
        assert np.interp(flow, *drawn["System curve"]) == approx(head, abs=0.05)
    assert lines(axes[3])["Required"][:, -1] == approx([96 / 3.6, 5.2])


def test_the_slowed_curve_passes_through_the_duty(cases):
    drawn = lines(plot_pump(netpump.duty(netpump.load(cases / "operating-point.yaml"))).axes[0])
    assert np.interp(60, *drawn["Pump at 89.4 % speed (644 rpm)"]) == approx(3.0646, abs=0.002)


@pytest.mark.parametrize(("command", "name"), [("duty", "cascade.svg"), ("solve", "zoned-tower.png")])
def test_plot_writes_a_picture(run, cases, tmp_path, command, name):
    done = run(command, (cases / name).with_suffix(".yaml"), "--plot", tmp_path / name)
    assert done.exit_code == 0 and (b"<svg" if command == "duty" else b"PNG") in (tmp_path / name).read_bytes()[:400]


def test_with_no_pump_there_is_nothing_to_plot(run, cases, tmp_path):
    done = run("solve", cases / "ring-main.yaml", "--plot", tmp_path / "out.svg")
    assert done.exit_code == 2 and "no pump" in done.stderr


def test_a_schedule_is_for_each_pump_of_a_set(networks):
    changes = {"booster.poles": 2, "site.frequency": "60 Hz", "site.voltage": "190 V"}
    result = netpump.duty(netpump.load(networks / "booster-tower.yaml", changes=changes))
    (pump,), whole = schedule(result).pumps, result.pumps["booster"]
    assert (pump.count, pump.standby, pump.flow, pump.shaft_power) == (2, 1, whole.flow / 2, whole.shaft_power / 2)
    assert (pump.motor.m_as("kW"), pump.motor_speed.m_as("rpm")) == approx((3.7, 3600 * 0.96))
    assert 2 * 6.6 < pump.current.m_as("A") < 2 * 8.5


def test_the_schedules_as_text_and_csv(run, networks, tmp_path):
    out = tmp_path / "schedule.csv"
    done = run(
        "pump", "schedule", networks / "suction-lift.yaml", "--set", "P1.type==1+1", "--set", "P1.standby=1", "-o", out
    )
    assert "Connected load 11 kW" in done.stdout and max(map(len, done.stdout.splitlines())) <= 80
    rows = list(csv.reader(out.read_text(encoding="utf-8-sig").splitlines()))
    electrical = rows[rows.index(["Electrical schedule"]) + 1 :]
    assert rows[2][:2] == ["P1", "'=1+1"]
    assert dict(zip(*electrical[:2], strict=True)).items() >= {
        ("Poles", "2"),
        ("Slip (%)", "3.3"),
        ("Motor (kW)", "5.5"),
    }


def test_duty_shows_an_oversized_pumps_three_ways(run, networks):
    assert "Throttle" in run("duty", networks / "suction-lift.yaml").stdout
    assert "Throttle" not in run("solve", networks / "suction-lift.yaml").stdout


@pytest.mark.parametrize(
    ("change", "point"), [({"P1.status": "closed"}, "If it were started"), ({"P1.speed": "10 %"}, "Delivers nothing")]
)
def test_a_pump_that_moves_nothing_has_no_operating_point(networks, change, point):
    axes = plot_pump(netpump.solve(netpump.load(networks / "suction-lift.yaml", changes=change))).axes[0]
    assert {label.partition(":")[0] for label in lines(axes)} & {point, "Operating point"} == {point}
    assert ("not running" in axes.get_title("left")) == ("P1.status" in change)


def test_a_long_title_stays_on_the_chart(networks):
    figure = plot_pump(netpump.solve(netpump.load(networks / "suction-lift.yaml", changes={"title": "AHU_01 " * 30})))
    figure.draw_without_rendering()
    assert figure.get_tightbbox().x1 <= figure.get_figwidth()
