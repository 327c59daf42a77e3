"""One pump gives H = 80·s² − 20·(Q/300)², in m and L/min, at 60 %. The outlet asks 50 + 10·(Q/400)² of the set."""

import pytest

import netpump
from netpump import compare_controls

SET = """
    time: {duration: 3 h}
    patterns: {day: 0.25 1 0}
    demand: {pattern: day}
    tanks: {tank: 0 m}
    junctions: {header: 0 m, top: 35 m}
    outlets: {flats: {elevation: 35 m, flow: 400 L/min, min_pressure: 15 m}}
    equipment:
      riser: {from: header, to: top, loss: 8 m, at_flow: 400 L/min}
      branch: {from: top, to: flats, loss: 2 m, at_flow: 400 L/min}
    pumps:
      P: {from: tank, to: header, count: 3, efficiency: 60 %, control: {pressure: 65 m},
          curve: {flow: 0 300 L/min, head: 80 60 m}}
"""
WEIGHT = 998.206 * 9.80665


def joules(head_at_100, head_at_400):
    """An hour at 100 L/min is 6 m³, and one at 400 L/min 24 m³."""
    return WEIGHT * (6 * head_at_100 + 24 * head_at_400) / 0.6


def energies(network):
    return {name: each.energy.m_as("J") for name, each in compare_controls(network).controls.items()}


def test_the_energy_under_each_control(run, write):
    done = run("simulate", write(SET), "--compare-controls", "--json")
    controls = done.json["controls"]
    fixed = joules(80 - 20 / 9, 80 - 80 / 9)  # one pump, then two of the three
    expected = {"fixed-speed": fixed, "constant-pressure": joules(65, 65), "index-run": joules(50.625, 60)}
    assert {name: each["energy_j"] for name, each in controls.items()} == pytest.approx(expected, 1e-5)
    assert controls["index-run"]["saving"] == pytest.approx(1 - expected["index-run"] / fixed, 1e-5)
    assert [each["volume_m3"] for each in controls.values()] == pytest.approx([30] * 3)
    assert [each["max_pressure_pa"] / WEIGHT for each in controls.values()] == pytest.approx([80, 65, 60], 1e-5)
    assert controls["constant-pressure"]["margin_pa"] == pytest.approx(5 * WEIGHT, 1e-5)
    assert done.exit_code == 0


@pytest.mark.parametrize("control", [None, "index-run"])
def test_with_no_set_point_constant_pressure_holds_the_duty(network, control):
    assert energies(network(SET, changes={"P.control": control}))["constant-pressure"] == pytest.approx(
        joules(60, 60), 1e-5
    )


def test_a_remote_sensor_is_compared_too(network):
    found = energies(network(SET, changes={"P.control": {"node": "top", "pressure": "20 m"}}))
    assert (found["constant-pressure"], found["remote-sensor"]) == pytest.approx(
        (joules(63, 63), joules(55.5, 63)), 1e-5
    )


def test_a_control_that_leaves_an_outlet_short_fails(run, write):
    arguments = ("simulate", write(SET), "--compare-controls", "--set", "P.control.pressure=55 m", "--duration", "5 h")
    assert run(*arguments, "--json").json["controls"]["constant-pressure"]["time_short_s"] == 7200
    done = run(*arguments, "--set", "site.tariff=0.2")
    assert done.exit_code == 1 and "Cost" in done.stdout and max(map(len, done.stdout.splitlines())) <= 80


def test_in_a_cascade_at_fixed_speed_the_surplus_of_one_set_spares_the_next_a_pump(network):
    cascade = network("""
        time: {duration: 1 h}
        defaults:
          pumps: {count: 2, efficiency: 60 %, curve: {flow: 0 300 L/min, head: 80 60 m}}
        tanks: {tank: 0 m}
        outlets:
          low: {flow: 20 L/min, min_pressure: 50 m}
          high: {flow: 180 L/min, min_pressure: 125 m}
        pumps:
          B: {from: low, to: high}
          A: {from: tank, to: low}
    """)
    assert energies(cascade)["fixed-speed"] == pytest.approx(WEIGHT * (12 * (80 - 80 / 9) + 10.8 * 72.8) / 0.6, 1e-5)


def test_the_break_tank_gives_what_the_main_cannot(networks):
    network = netpump.load(networks / "break-tank.yaml")
    day, peak = netpump.simulate(network), netpump.solve(network)
    short = (peak.pumps["set"].flow - peak.links["float"].flow).m_as("m**3/h")
    level = day.nodes["break-tank"].level.m_as("m")
    assert (level[7], level[8], level[24]) == pytest.approx((2, 2 - short / 12, 2), abs=1e-3)
    constant = compare_controls(network).controls["constant-pressure"]
    assert constant.energy.m_as("J") == pytest.approx(day.energy.m_as("J"))
    assert constant.volume.m_as("m**3") == pytest.approx(10.2 * 19 * 90**0.67 * 0.06)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"P.curve": None}, "needs a 'curve'"),
        ({"P.status": "closed"}, "no pump serves"),
        ({"time.duration": "0 h"}, "zero"),
    ],
)
def test_bad_input(network, changes, words):
    with pytest.raises(netpump.InputError, match=words):
        compare_controls(network(SET, changes=changes))
