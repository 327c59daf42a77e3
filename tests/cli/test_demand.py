"""Each calculator against a case worked by hand, and the methods side by side."""

import shlex

import pytest

from netpump import Q_, InputError, calculate_demand
from netpump.design.demand.calculators import CALCULATORS

LPM, LPH, GPM = 1e-3 / 60, 1e-3 / 3600, 3.785411784e-3 / 60
WORKED = {
    "dwellings 100": {"peak_flow_m3s": 415.7 * LPM},
    "fixtures wc-flush-tank=10 basin=10 --use private": {
        "hunter_flow_m3s": 26.3 * GPM,  # 40 units
        "hunter_ipc_flow_m3s": 22.94 * GPM,  # 29 units
        "simultaneous_flow_m3s": 210 * 0.435 * LPM,
        "din_1988_flow_m3s": (1.48 * 2**0.19 - 0.94) / 1000,
        "sum_flow_m3s": 210 * LPM,
    },
    "fixtures --fixture-units 100 --flush-valves 1": {"hunter_flow_m3s": 67.5 * GPM},
    "fixtures basin=4 wc-flush-valve --fixture-loads ipc-hot": {"hunter_ipc_hot_flow_m3s": 10.7 * GPM},
    "fixtures bathroom-flush-tank=3": {"sum_flow_m3s": 18.8 * GPM, "hunter_ipc_flow_m3s": 15.24 * GPM},
    "occupancy office --floor-area '6000 m2'": {
        "people": 720,
        "daily_use_m3": 86.4,
        "mean_flow_m3s": 10800 * LPH,
        "peak_hour_flow_m3s": 16200 * LPH,
        "peak_flow_m3s": 540 * LPM,
    },
    "occupancy primary-school --people 600": {"peak_hour_flow_m3s": 12000 * LPH, "peak_flow_m3s": 24000 * LPH},
    "occupancy hospital --floor-area '1000 m2' --usable 50% --area-per-person '5 m2' --k2 4": {
        "peak_flow_m3s": 100 * 250 / 10 * 4 * LPH
    },
    "peak-coefficient --households 40 --kp 3 --daily-use '250 L' --people 4 --hours '16 h'": {
        "peak_flow_m3s": 7500 * LPH
    },
    "fixture-use wc-flush-valve=8 basin=4": {"flow_m3s": (16.5 * 12 * 8 * 0.4 + 10 * 12 * 4 * 0.7) * LPH},
    "fixture-use shower=10 --share 100%": {"flow_m3s": 1800 * LPH},
    "small-supply inn --people 30": {"daily_use_m3": 4.2, "min_pressure_pa": 147100},
    "cooling-tower --tons 300": {"flow_m3s": 78 * LPM},
    "cooling-tower --tons 300 --chiller absorption": {"flow_m3s": 108 * LPM},
    "generator --kva 500 --hours '10 h'": {"flow_m3s": 20000 * LPH, "volume_m3": 200},
    "bathhouse --showers 24": {"flow_m3s": 360 * LPM},
    "town --people 8000": {"conveyance_flow_m3s": 100 / 3600, "intake_flow_m3s": 150 / 3600, "pumps": 2},
    "town --people 10000": {"daily_use_m3": 3500, "pumps": 3},
    "town --people 50000": {"daily_use_m3": 17500, "pumps": 4, "flow_each_m3s": 17500 / 86400 / 3},
    "drainage --daily-use '2400 m3' --city large": {"peak_flow_m3s": 130 / 3600},
    "drainage --daily-use '2400 m3'": {"peak_flow_m3s": 150 / 3600},
    "booster-pumps '300 L/min'": {"fewest_pumps": 2, "most_pumps": 3},
    "booster-pumps '1500 L/min'": {"fewest_pumps": 3, "most_pumps": 5},
    "main-size DN15=6 '3/4 in=2' --material sgp": {"branches": 6 + 2 * 2.166, "size": 40, "bore_m": 0.0416},
    "main-size '1-1/4 in=1' --material sgp": {"size": 32},
    "equivalence DN50 --material sgp": {"branches_15": 22.84, "branches_40": 1.8813},
}


@pytest.mark.parametrize("command", WORKED)
def test_worked_cases(run, command):
    done = run("demand", *shlex.split(command), "--json")
    assert {key: done.json[key] for key in WORKED[command]} == pytest.approx(WORKED[command], rel=3e-4)
    for units in ("metric", "us"):
        text = run("demand", *shlex.split(command), "--units", units)
        assert text.exit_code == 0 and max(map(len, text.stdout.splitlines())) <= 80 and "`" not in text.stdout


def test_every_calculator_has_a_worked_case_and_help(run):
    assert {command.split()[0] for command in WORKED} == set(CALCULATORS)
    assert all("--json" in run("demand", name, "--help").stdout for name in CALCULATORS)


@pytest.mark.parametrize(
    ("main", "branch", "published"), [("DN25", "DN15", 4.1), ("DN100", "DN50", 6.1), ("150A", "15A", 387)]
)
def test_published_pipe_equivalents(main, branch, published):
    figures = calculate_demand("equivalence", main=main, branch=branch, material="sgp").figures
    assert figures["branches"] == pytest.approx(published, abs=0.5 if published > 100 else 0.05)


def test_the_working_can_be_followed_in_either_units(run):
    assert "86400 L / 8 h = 10800 L/h = 180 L/min" in run("demand", "occupancy", "office", "--people", 720).stdout
    us = run("demand", "--units", "us", "occupancy", "office", "--people", 100, "--daily-use", "20 gal")
    assert "2000 gal / 8 h = 250 gal/h = 4.167 gpm" in us.stdout


def test_python_takes_and_gives_quantities():
    figures = calculate_demand("generator", kva=100, hours=Q_(30, "min")).figures
    assert figures["volume"].m_as("L") == pytest.approx(2000)
    with pytest.raises(InputError, match="did you mean 'generator'"):
        calculate_demand("genrator")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("ocupancy", "did you mean 'occupancy'"),
        ("occupancy ofice --people 3", "did you mean 'office'"),
        ("occupancy office", "give either --people, or --floor-area"),
        ("occupancy office --people 3 --floor-area '9 m2'", "give either"),
        ("occupancy office --people 3 --hours 8", "--hours: 8 needs a unit"),
        ("occupancy office --people 3 --hours '25 h'", "at most 24 h"),
        ("occupancy night-club --people 3", "give --hours"),
        ("occupancy cinema --floor-area '9 m2'", "no density"),
        ("dwellings 0", "more than 0"),
        ("fixtures", "give fixtures"),
        ("fixtures basn=2", "did you mean 'basin'"),
        ("fixtures basin=1.5", "whole number"),
        ("fixtures basin=1 basin=2", "twice"),
        ("fixtures tap=2", "no standard flow"),
        ("fixtures --fixture-units 6000", "past the end"),
        ("fixture-use hose-tap=2", "no use for hose-tap"),
        ("town --people 400000", "give --daily-use"),
        ("booster-pumps '2500 L/min'", "table ends"),
        ("equivalence DN55", "no size 55"),
        ("equivalence DN50 --material sgb", "did you mean 'sgp'"),
    ],
)
def test_bad_input(run, command, words):
    done = run("demand", *shlex.split(command))
    assert (done.exit_code, done.stdout) == (2, "") and words in done.stderr


BUILDING = """
    method: {use: private}
    tanks: {sump: 0 m}
    junctions: {header: 0 m}
    outlets:
      flats: {elevation: 20 m, fixtures: {wc-flush-tank: 10, basin: 10}, min_pressure: 10 m}
      tower: {flow: 30 L/min}
    equipment:
      riser: {from: header, to: flats, loss: 5 m, at_flow: 100 L/min}
    pipes:
      make-up: {from: header, to: tower, length: 5 m, size: DN25}
    pumps:
      P: {from: sump, to: header}
"""


def test_the_methods_side_by_side_with_their_duties(run, write):
    methods = run("demand", "--json", write(BUILDING)).json["methods"]
    assert list(methods) == ["hunter", "hunter-ipc", "simultaneous", "din-1988", "sum"]
    for each, flow in zip(methods.values(), next(v for k, v in WORKED.items() if "private" in k).values(), strict=True):
        assert (each["flow_m3s"], each["pumps"]["P"]["flow_m3s"]) == pytest.approx([flow + 30 * LPM] * 2)
        assert each["pumps"]["P"]["head_m"] == pytest.approx(30 + 5 * (flow / (100 * LPM)) ** 2)
    text = run("demand", write(BUILDING), "--set", "method.demand=sum").stdout
    assert "sum *" in text and "210 L/min × 43.5 % = 91.35 L/min" in text and "Duty of P" in text


def test_flows_are_compared_before_the_pipes_are_sized(run, write):
    done = run("demand", write(BUILDING), "--set", "make-up.size=auto", "--json").json
    assert done["methods"]["sum"]["flow_m3s"] == pytest.approx(240 * LPM)
    assert done["methods"]["sum"]["pumps"] == {} and "'auto'" in done["warnings"][0]


def test_a_method_with_no_answer_does_not_stop_the_others(run, write):
    arguments = ("demand", write(BUILDING), "--set", "flats.fixtures={wc-flush-tank: 2000}")
    methods = run(*arguments, "--json").json["methods"]
    assert methods["hunter"]["flow_m3s"] is None and "past the end" in methods["hunter"]["reason"]
    assert methods["hunter-ipc"]["flow_m3s"] == pytest.approx((525 + 0.4 * 68) * GPM + 30 * LPM)
    assert "past the end" in run(*arguments).stdout


def test_dwellings_alone_have_one_method_and_fixed_flows_none(run, networks, write):
    assert "BL formula" in run("demand", networks / "booster-tower.yaml").stdout
    done = run("demand", write(BUILDING), "--set", "flats.flow=50 L/min")
    assert done.exit_code == 2 and "no open outlet draws by fixtures" in done.stderr
