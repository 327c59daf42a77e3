"""The referee gives the duties that can be worked out on paper, and its checks catch a wrong one."""

import math
from pathlib import Path

import pytest
import yaml

import netpump
from tests.plants.generator import FAMILIES, large_plant, plant
from tests.plants.properties import CHECKS, Trial, agrees_with_the_referee, by_referee, no_head_to_spare
from tests.plants.referee import NoDuty, Referee

WORKED = yaml.safe_load(Path(__file__).with_name("worked.yaml").read_text(encoding="utf-8"))


def referee(text):
    return Referee(yaml.safe_load("fluid: {density: 1000 kg/m3}\n" + text))


@pytest.mark.parametrize("name", WORKED)
def test_a_worked_duty(name):
    case = WORKED[name]
    duty = Referee(case["file"], case.get("beside", ())).duty
    assert duty.unique
    for pump, expected in case["expect"].items():
        found = {"flow_m3s": duty.pumps[pump][0] / 1e3, "head_m": duty.pumps[pump][1]}
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=3e-4, abs=1e-7)


def test_pipes_follow_hazen_williams_or_their_own_factor():
    duty = referee("""
method: {friction: hazen-williams}
tanks: {low: {}, high: {elevation: 10 m}}
junctions: {a: 0 m, b: 0 m}
pipes:
  one: {from: a, to: b, length: 100 m, diameter: 100 mm, c: 120}
  two: {from: b, to: high, length: 50 m, diameter: 100 mm, friction_factor: 0.02, k: 2}
pumps: {P: {from: low, to: a, design_flow: 10 L/s}}
""").duty
    hazen_williams = 10.667 * 100 * 0.01**1.852 / (120**1.852 * 0.1**4.871)
    darcy = (0.02 * 50 / 0.1 + 2) * (0.01 / (math.pi * 0.05**2)) ** 2 / (2 * 9.80665)
    assert duty.pumps["P"] == pytest.approx((10, 10 + hazen_williams + darcy))


def test_pumps_in_line_share_the_head():
    duty = referee("""
tanks: {sump: {}}
junctions: {a: 0 m}
outlets: {tap: {elevation: 30 m, flow: 2 L/s, min_pressure: 10 mH2O}}
pumps: {A: {from: sump, to: a}, B: {from: a, to: tap}}
""").duty
    assert (duty.unique, duty.tied) == (True, ("A", "B"))
    assert [head for _, head in duty.pumps.values()] == pytest.approx([20, 20], abs=1e-3)


def test_a_main_pump_in_line_with_two_zone_pumps_is_a_tie_that_no_rule_settles():
    duty = referee("""
tanks: {back: {pressure: 2 bar}}
junctions: {out: 0 m, a: 0 m, b: 0 m}
equipment:
  one: {from: a, to: back, loss: 6 m, design_flow: 2 L/s}
  two: {from: b, to: back, loss: 9 m, design_flow: 3 L/s}
pumps: {main: {from: back, to: out}, A: {from: out, to: a}, B: {from: out, to: b}}
""").duty
    assert not duty.unique
    assert duty.power == pytest.approx(2 * 6 + 3 * 9)


def test_a_reducing_valve_set_too_low_leaves_no_duty():
    with pytest.raises(NoDuty):
        referee("""
tanks: {sump: {}}
junctions: {a: 0 m}
outlets: {tap: {flow: 2 L/s, min_pressure: 20 mH2O}}
valves: {prv: {from: a, to: tap, type: pressure-reducing, setting: 15 mH2O}}
pumps: {P: {from: sump, to: a}}
""")


@pytest.mark.parametrize("seed", range(len(FAMILIES)))
def test_the_referee_has_the_properties_that_it_asks_for(seed):
    trial = Trial(seed, by_referee)
    assert [line for check in CHECKS for line in trial.faults(check)] == []


@pytest.mark.parametrize("check", [agrees_with_the_referee, no_head_to_spare])
@pytest.mark.parametrize("factor", [0.98, 1.02])
@pytest.mark.parametrize("seed", [0, 6, 10])
def test_a_head_that_is_two_percent_out_is_caught(seed, factor, check):
    def wrong(file, beside):
        duty = by_referee(file, beside)
        duty.pumps = {name: (flow, head * factor) for name, (flow, head) in duty.pumps.items()}
        return duty

    assert Trial(seed, wrong).faults(check)


def test_a_seed_gives_one_plant_and_netpump_reads_it(write):
    for seed in range(len(FAMILIES)):
        assert plant(seed) == plant(seed)
        assert netpump.load(write(plant(seed).yaml())).graph.number_of_edges() > 1
    assert {len(plant(seed).file["pumps"]) for seed in range(100)} == {1, 2, 3, 4, 5, 6}


@pytest.mark.parametrize("sealed", [True, False])
@pytest.mark.parametrize("pumps", [1, 10])
def test_the_size_of_a_large_plant(pumps, sealed):
    file = large_plant(pumps, sealed).file
    assert len(file["pumps"]) == pumps
    assert 2000 <= len(file["pipes"]) <= 2020
