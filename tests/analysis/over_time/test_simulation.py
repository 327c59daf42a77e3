"""Networks over time, against closed forms."""

import csv
import math

import numpy as np
import pytest

import netpump

WEIGHT = 998.2061 * 9.80665
# A pump of 4 L/s fills a tank of 2 m², from which 1 L/s is drawn.
SWITCHED = """
    site: {tariff: 0.2}
    time: {duration: 4 h, step: 30 min}
    tanks:
      sump: {}
      roof: {elevation: 20 m, level: 0.5 m, area: 2 m2, max_level: 3 m}
    outlets: {tap: {flow: 1 L/s}}
    valves: {down: {from: roof, to: tap, type: check}}
    pumps: {P: {from: sump, to: roof, design_flow: 4 L/s, efficiency: 50 %}}
    controls:
      - {when: roof.level < 0.5 m, then: {P.status: open}}
      - {when: roof.level > 1.4 m, then: {P.status: closed}}
"""
BREAK_TANK = """
    mains: {town: {pressure: 2 bar}}
    tanks: {break: {level: 1 m}}
    outlets: {tap: {elevation: -5 m, flow: 1 L/s}}
    valves:
      float: {from: town, to: break, type: float, kv: 7.2}
      out: {from: break, to: tap, type: check}
"""


def test_level_switches_give_the_starts_hours_and_energy_of_the_cycle(network):
    """1.8 m³ fills in 600 s and drains in 1800 s: six cycles in four hours."""
    run = netpump.simulate(network(SWITCHED), "235 min")
    pump = run.pumps["P"]
    assert (pump.starts, pump.most_starts_in_an_hour, pump.run_time.m_as("s")) == (5, 2, 3600)
    assert pump.volume.m_as("m**3") == pytest.approx(14.4)
    finer = netpump.simulate(network(SWITCHED, changes={"time.step": "20 s"}), "235 min")
    assert finer.energy.m_as("J") == pytest.approx(WEIGHT * 14.4 * 20.95 / 0.5, rel=1e-3)
    assert finer.cost == pytest.approx(0.2 * finer.energy.m_as("kWh"))
    assert finer.pumps["P"].efficiency == pytest.approx(0.5)


def test_a_tariff_pattern_a_motor_and_a_demand_charge_enter_the_cost(network):
    run = netpump.simulate(
        network("""
            site: {tariff: 0.1, tariff_pattern: peak, demand_charge: 3}
            patterns: {peak: 1 4}
            tanks: {low: {}, high: 10 m}
            pumps: {P: {from: low, to: high, design_flow: 5 L/s, efficiency: 50 %, motor_efficiency: 80 %}}
        """),
        "2 h",
    )
    kilowatts = WEIGHT * 0.005 * 10 / 0.4 / 1000
    assert run.cost == pytest.approx(kilowatts * (0.1 + 0.4 + 3))


def test_a_tank_drains_through_a_nozzle_as_torricelli_says(network):
    net = network("""
        time: {step: 5 s, report_step: 10 min}
        tanks: {T: {level: 4 m, area: 1 m2}}
        outlets: {N: {k_factor: 1 L/s/m^0.5}}
        valves: {V: {from: T, to: N, type: check}}
    """)
    levels = netpump.simulate(net, "20 min").nodes["T"].level.m_as("m")
    assert levels == pytest.approx([(2 - 0.0005 * t) ** 2 for t in (0, 600, 1200)], rel=1e-3)


def test_an_empty_tank_stops_its_supply_at_the_second_and_fails_a_check(network):
    run = netpump.simulate(network(SWITCHED, changes={"controls": None, "P.status": "closed"}), "1 h")
    [check] = [check for check in run.checks if not check.ok]
    assert (check.kind, check.id) == ("unsupplied", "tap")
    assert "at 00:16:40, and for 0.72 h" in check.message
    assert run.to_dict()["nodes"]["tap"]["head_m"] == [pytest.approx(20.5), None, None]


def test_a_full_tank_shuts_its_inlet_or_spills(network):
    changes = {"controls": None, "roof.level": "3 m"}
    assert netpump.solve(network(SWITCHED, changes=changes)).links["P"].flow.magnitude == 0
    spilling = netpump.simulate(network(SWITCHED, changes=changes | {"roof.overflow": "true"}), "1 h")
    assert "overflowed: roof (10.8 m³)" in spilling.warnings


def test_without_a_time_section_a_tank_at_its_limit_is_only_a_design_level(network):
    net = network(SWITCHED, changes={"controls": None, "time": None, "roof.level": "3 m"})
    assert netpump.solve(net).links["P"].flow.m_as("L/s") == pytest.approx(4)


@pytest.mark.parametrize(
    ("changes", "flow", "status"),
    [
        ({}, 1.0, "active"),
        ({"float.setting": "0.8 m"}, 0.0, "closed"),
        ({"float.setting": "1.5 m"}, 2 * math.sqrt((2e5 / WEIGHT - 1) * 0.0980665), "open"),
        ({"tap.flow": "9 L/s"}, 2 * math.sqrt((2e5 / WEIGHT - 1) * 0.0980665), "open"),
    ],
)
def test_a_float_valve_makes_up_what_its_tank_gives_out(changes, flow, status, network):
    valve = netpump.solve(network(BREAK_TANK, changes=changes)).links["float"]
    assert (valve.flow.m_as("L/s"), valve.status) == (pytest.approx(flow, abs=1e-5), status)


def test_break_tanks_in_cascade_pass_the_demand_up_to_the_pump(network):
    result = netpump.solve(
        network("""
            tanks: {sump: {}, upper: 20 m, lower: 10 m}
            junctions: {top: {elevation: 21 m, min_pressure: 5 m}}
            outlets: {tap: {flow: 1 L/s}}
            pumps: {P: {from: sump, to: top}}
            valves:
              F1: {from: top, to: upper, type: float, kv: 10}
              F2: {from: upper, to: lower, type: float, kv: 10}
              out: {from: lower, to: tap, type: check}
        """)
    )
    assert (result.pumps["P"].flow.m_as("L/s"), result.pumps["P"].head.m_as("m")) == pytest.approx((1, 26))


def test_two_float_valves_on_one_tank_share_its_outflow(network):
    net = network(BREAK_TANK, changes={"tap.flow": "4 L/s"})
    net.add_valve("second", "town", "break", type="float", kv=7.2)
    assert sum(netpump.solve(net).links[id].flow.m_as("L/s") for id in ("float", "second")) == pytest.approx(4)


def test_a_float_valve_fills_its_tank_and_then_holds_it(network):
    changes = {"break.area": "6 m2", "break.max_level": "2 m", "tap.pattern": "day", "patterns": {"day": "1 1 2 0 5 0"}}
    run = netpump.simulate(network(BREAK_TANK, changes=changes), "7 h")
    assert run.links["float"].flow.m_as("L/s")[1:4] == pytest.approx([1, 2, 0], abs=1e-6)
    levels = run.nodes["break"].level.m_as("m")
    assert levels[[1, 2, 3, 4, 7]] == pytest.approx(2)
    assert levels[5] < 0.8


def test_a_pattern_scales_design_flows_over_time_but_not_in_solve(network):
    net = network("""
        demand: {pattern: day}
        patterns: {day: 0.1 0.5}
        tanks: {roof: 30 m}
        junctions: {tee: 0 m}
        outlets: {a: {fixture_units: 40}, b: {fixture_units: 90}}
        defaults: {pipes: {length: 30 m, size: DN65}}
        pipes: {main: {from: roof, to: tee}, pa: {from: tee, to: a}, pb: {from: tee, to: b}}
    """)
    design, run = netpump.solve(net), netpump.simulate(net, "1 h")
    for id, link in design.links.items():
        assert run.links[id].flow.magnitude == pytest.approx(np.array([0.1, 0.5]) * link.flow.magnitude)


def test_an_inverter_set_takes_its_power_from_the_pumps_running_and_their_speed(network):
    """Each pump gives H = 40·s² − 2.5·Q², with Q in L/s."""
    run = netpump.simulate(
        network("""
            patterns: {day: 1 4}
            tanks: {sump: {}}
            outlets: {tap: {flow: 1 L/s, pattern: day}}
            pumps:
              set: {from: sump, to: tap, count: 2, curve: {flow: 2 L/s, head: 30 m},
                    efficiency: 60 %, control: {pressure: 20 m}}
        """),
        "2 h",
    )
    pump = run.pumps["set"]
    assert (pump.running.tolist(), pump.starts) == ([1, 2, 1], 1)
    assert pump.speed_ratio[:2] == pytest.approx([(22.5 / 40) ** 0.5, (30 / 40) ** 0.5])
    assert pump.energy.m_as("J") == pytest.approx(WEIGHT * 0.005 * 20 / 0.6 * 3600, rel=1e-5)
    assert run.ok


def test_a_pump_past_the_end_of_its_curve_is_reported_with_the_hours(network):
    net = network("""
        patterns: {day: 1 3 1}
        tanks: {sump: {}}
        outlets: {tap: {flow: 1 L/s, pattern: day}}
        pumps: {P: {from: sump, to: tap, curve: {flow: 0 1 2 L/s, head: 40 38 32 m}}}
    """)
    assert any(warning.endswith("extrapolated: P (1.00 h)") for warning in netpump.simulate(net, "3 h").warnings)


def test_a_rule_takes_a_clock_an_alternative_and_an_otherwise(network):
    net = network("""
        time: {clock: 8 pm, rule_step: 1 min}
        tanks: {high: 10 m, low: {}}
        valves: {V: {from: high, to: low, type: flow-control, setting: 1 L/s}}
        rules:
          night: {when: "clock >= 22:00 or clock < 1 am", then: {V.setting: 3 L/s}, otherwise: {V.setting: 2 L/s}}
    """)
    assert netpump.simulate(net, "6 h").links["V"].flow.m_as("L/s") == pytest.approx([1, 2, 3, 3, 3, 2, 2])


def test_an_inflow_that_feeds_only_a_nozzle_is_not_cut_off(network):
    result = netpump.solve(
        network("""
            outlets: {in: {flow: -80 L/min}, N: {k_factor: 40 L/min/bar^0.5}}
            valves: {V: {from: in, to: N, type: check}}
        """)
    )
    assert result.nodes["N"].pressure.m_as("bar") == pytest.approx(4)


def test_solve_warns_that_time_0_is_not_the_peak(network):
    net = network(BREAK_TANK, changes={"tap.pattern": "day", "patterns": {"day": "0.2 2"}})
    assert any("below their peak: day (10%)" in warning for warning in netpump.solve(net).warnings)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("roof.level < 0.5 m", "rof.level < 0.5 m", ":10: controls: 1: no node is named 'rof'; did you mean 'roof'?"),
        ("roof.level < 0.5 m", "roof.levl < 0.5 m", "did you mean 'level'?"),
        ("roof.level < 0.5 m", "roof.level < 0.5", "needs a unit"),
        ("roof.level < 0.5 m", "P.flow < 1 L/s", "for more, write a rule"),
        ("P.status: closed", "down.speed: 50 %", ":11: controls: 2: the valve 'down' has no speed"),
        ("{flow: 1 L/s}", "{flow: 1 L/s, pattern: day}", "no pattern is named 'day'"),
        ("type: check", "type: float", "a float valve fills a tank"),
        ("step: 30 min", "step: 0 s", "must be at least"),
        ("duration: 4 h, step: 30 min", "duration: 9000 day, step: 1 s", "reporting times are too many"),
        (
            "duration: 4 h, step: 30 min",
            "duration: 90 day, step: 1 s, report_step: 1 day",
            "over the limit of 1,000,000",
        ),
    ],
)
def test_faulty_time_keys_are_refused_with_their_cause(old, new, cause, write, run):
    done = run("simulate", write(SWITCHED.replace(old, new)))
    assert done.exit_code == 2
    assert cause in done.stderr


def test_the_command_prints_json_and_writes_csv_and_a_plot(write, run, tmp_path):
    path = write(SWITCHED)
    done = run(
        "simulate", path, "--duration", "1 h", "--json", "--csv", tmp_path / "s.csv", "--plot", tmp_path / "s.svg"
    )
    assert (done.exit_code, done.json["times_s"]) == (0, [0, 1800, 3600])
    assert done.json["nodes"]["roof"]["level_m"] == pytest.approx([0.5, 0.8, 1.1])
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text("utf-8-sig").splitlines()))
    assert [row["time (h)"] for row in rows] == ["0", "0.5", "1"]
    assert [float(row["roof.level (m)"]) for row in rows] == pytest.approx([0.5, 0.8, 1.1])
    assert "roof" in (tmp_path / "s.svg").read_text()
    text = run("simulate", path, "--units", "us").stdout
    assert "gal" in text
    assert max(map(len, text.splitlines())) <= 80
    assert run("simulate", path, "--duration", "3").exit_code == 2
    assert run("simulate", path, "--csv", path).exit_code == 2


def test_a_simulation_has_the_duration_that_was_asked_for(networks):
    simulation = netpump.simulate(netpump.load(networks / "yard-ring-main.yaml"), "90 min")
    assert simulation.duration.m_as("s") == simulation.to_dict()["duration_s"] == 5400


def test_velocity_head_counts_against_a_minimum_as_it_does_in_a_solve(network):
    text = """
        fluid: {density: 1000 kg/m3, viscosity: 1 cSt}
        method: {velocity_head: true}
        tanks: {T: 40 m}
        outlets: {out: {flow: 10 L/s, min_pressure: 34 m}}
        pipes: {p: {from: T, to: out, length: 10 m, diameter: 50 mm, friction_factor: 0.02}}
    """
    velocity_head = (0.01 / (math.pi * 0.025**2)) ** 2 / (2 * 9.80665)
    (check,) = (check for check in netpump.simulate(network(text), "1 h").checks if check.kind == "min-pressure")
    assert check.value == pytest.approx((40 - (0.02 * 10 / 0.05 + 1) * velocity_head) * 9806.65) and not check.ok


@pytest.mark.parametrize(("told", "is_named"), [({}, True), ({"P.design_flow": "2 L/s"}, False)])
def test_a_pump_that_only_follows_the_demand_is_named(network, told, is_named):
    plant = """
        time: {duration: 1 h}
        tanks: {low: 0 m, top: {elevation: 20 m, level: 1 m, diameter: 4 m}}
        outlets: {V: {flow: 1 L/s}}
        pumps: {P: {from: low, to: top}}
        equipment: {e: {from: top, to: V, loss: 1 m}}
    """
    warnings = netpump.simulate(network(plant, changes=told)).warnings
    assert any("gives just what is drawn" in warning for warning in warnings) == is_named


@pytest.mark.parametrize("switched", [False, True])
def test_a_pump_that_only_a_full_tank_stops_is_named(network, switched):
    plant = """
        time: {duration: 2 h}
        tanks: {low: 0 m, top: {elevation: 20 m, level: 1 m, max_level: 2 m, area: 1 m2}}
        outlets: {V: {flow: 0.1 L/s}}
        pumps: {P: {from: low, to: top, design_flow: 2 L/s}}
        equipment: {e: {from: top, to: V, loss: 1 m}}
    """
    switch = "    controls: [{when: top.level > 1.9 m, then: {P.status: closed}}]\n"
    warnings = netpump.simulate(network(plant + switch * switched)).warnings
    assert any("its starts depend on time.step" in warning for warning in warnings) != switched
