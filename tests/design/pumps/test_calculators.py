import math

import pytest
from pytest import approx

from netpump import calculate_pump
from netpump.design.pumps.calculators import CALCULATORS

WEIGHT = 998.2061 * 9.80665
NAMEPLATE = {"curve_flow": "0.63 1.25 m3/min", "curve_head": "16 11.2 m"}


def figures(calculator, **keys):
    return calculate_pump(calculator, **keys).to_dict()


def test_power_and_motor():
    found = figures(
        "power", flow="1 m3/min", head="20 m", efficiency="60 %", drive_efficiency="95 %", motor_margin=1.15
    )
    water = WEIGHT * 20 / 60
    assert (found["water_power_w"], found["shaft_power_w"]) == approx((water, water / 0.6), rel=1e-6)
    assert (found["motor_needed_w"], found["motor_w"]) == approx((water / 0.6 * 1.15 / 0.95, 7500), rel=1e-6)
    assert figures("power", flow="1 m3/min", head="20 m")["efficiency"] == approx(0.535)


def test_a_kilowatt_in_horsepowers(run):
    done = run(
        "pump", "power", "--flow", "5 L/s", "--head", "100 kPa", "--efficiency", "50 %", "--density", "800 kg/m3"
    )
    assert "= 1 kW = 1.36 PS = 1.341 hp" in done.stdout


def test_motor_speeds():
    assert 60 * figures("motor", poles=4, frequency="60 Hz", slip="3 %")["speed_rps"] == approx(1746)
    found = figures("motor", speed="1440 rpm")
    assert (found["poles"], found["slip"]) == approx((4, 0.04))


@pytest.mark.parametrize(
    ("keys", "ratio", "powers"),
    [
        ({"new_speed": "80 %"}, 0.8, (1, 2, 3, 2)),
        ({"speed": "1500 rpm", "new_speed": "1200 rpm"}, 0.8, (1, 2, 3, 2)),
        ({"new_flow": "8 L/s"}, 0.8, (1, 2, 3, 2)),
        ({"new_head": "12.8 m"}, 0.8, (1, 2, 3, 2)),
        ({"frequency": "50 Hz", "new_frequency": "60 Hz"}, 1.2, (1, 2, 3, 2)),
        ({"impeller": "200 mm", "new_impeller": "180 mm"}, 0.9, (1, 2, 3, 0)),
        ({"impeller": "200 mm", "new_impeller": "180 mm", "trim_law": "constant-width"}, 0.9, (2, 2, 4, 0)),
        ({"impeller": "200 mm", "new_impeller": "180 mm", "trim_law": "similar"}, 0.9, (3, 2, 5, 2)),
        ({"stages": 2, "new_stages": 3}, 1.5, (0, 1, 1, 0)),
        ({"series": 2}, 2, (0, 1, 1, 0)),
        ({"suction": "double"}, 2, (1, 0, 1, 0)),
        ({"parallel": 3}, 3, (1, 0, 1, 0)),
        ({"specific_gravity": 0.72}, 0.72, (0, 0, 1, 0)),
    ],
)
def test_the_laws(keys, ratio, powers):
    found = figures("laws", flow="10 L/s", head="20 m", power="4 kW", npshr="3 m", **keys)
    expected = [before * ratio**power for before, power in zip((0.01, 20, 4000, 3), powers, strict=True)]
    assert [found[key] for key in ("flow_m3s", "head_m", "shaft_power_w", "npshr_m")] == approx(expected)


def test_the_viscosity_example():
    found = figures(
        "viscosity", viscosity="108 cP", specific_gravity=0.9, flow="110 m3/h", head="77 m", speed="2950 rpm"
    )
    assert (round(found["b"], 2), round(found["flow_factor"], 3), round(found["efficiency_factor"], 3)) == (
        5.52,
        0.938,
        0.738,
    )


def greatest_lift(**keys):
    return figures("npsh", npshr="3 m", loss="1 m", **keys)["max_suction_lift_m"]


def test_the_quick_form_leaves_out_the_vapour_pressure_of_cold_water():
    found = figures("npsh", npshr="3 m", loss="1 m", lift="2 m")
    assert round(found["vapour_head_m"], 2) == 0.24
    assert found["max_suction_lift_m"] == approx(10.33 - 3.5 - 1 - 0.24, abs=0.03)
    assert found["npsha_m"] == approx((101325 - 2339.2) / WEIGHT - 3, abs=1e-4)


@pytest.mark.parametrize(("celsius", "kt"), [(30, 0.4), (40, 0.8), (50, 1.3), (60, 2), (70, 3.2), (80, 4.8), (90, 7.1)])
def test_kt(celsius, kt):
    assert greatest_lift(temperature=f"{celsius} degC") == approx(10.33 - 3.5 - 1 - kt, abs=0.3)


@pytest.mark.parametrize("steps", range(1, 7))
def test_kh(steps):
    assert greatest_lift() - greatest_lift(altitude=f"{500 * steps} m") == approx(0.55 * steps, abs=0.3)


@pytest.mark.parametrize(
    ("celsius", "lift"), [(0, 7), (20, 6.5), (50, 4), (60, 2.5), (70, 0.5), (80, 0), (90, -3), (100, -7)]
)
def test_a_small_pumps_practical_lift(celsius, lift):
    assert figures("npsh", temperature=f"{celsius} degC")["practical_lift_m"] == approx(lift)


def test_a_closed_tank_of_boiling_liquid_gives_only_its_height(run):
    keys = ("--specific-gravity", 0.6, "--vapour-pressure", "3 bar", "--pressure", "3 bara", "--altitude", "900 m")
    done = run("pump", "npsh", *keys, "--lift", "-3 m", "--npshr", "2.8 m", "--json")
    assert (done.json["npsha_m"], done.json["ok"], done.exit_code) == (approx(3), False, 1)


def test_a_tonne_of_water_at_90_degrees():
    assert round(figures("liquid", temperature="90 degC")["tonne_volume_m3"], 3) == 1.036


def test_head_and_pressure(run):
    assert figures("pressure", value="30 m", specific_gravity=0.72)["pressure_pa"] == approx(720 * 9.80665 * 30)
    assert run("pump", "pressure", "-1 kgf/cm2", "--specific-gravity", 0.8, "--json").json["head_m"] == approx(-12.5)


def test_a_site_test_counts_a_vacuum_the_height_and_the_velocity_head():
    keys = {"discharge": "2 bar", "suction": "-0.3 bar", "height": "0.4 m", "flow": "20 L/s"}
    gain = ((0.02 / (math.pi * 0.04**2)) ** 2 - (0.02 / (math.pi * 0.05**2)) ** 2) / (2 * 9.80665)
    found = figures("site-test", **keys, discharge_bore="80 mm", suction_bore="100 mm")
    assert found["head_m"] == approx(2.3e5 / WEIGHT + 0.4 + gain, rel=1e-6)


def test_beside_the_curve_a_head_gives_the_flow_or_the_wear():
    assert 60 * figures("site-test", discharge="9.2 m", suction="-2 m", **NAMEPLATE)["flow_m3s"] == approx(1.25)
    worn = figures("site-test", discharge="14.4 m", suction="0 m", flow="0.63 m3/min", **NAMEPLATE)
    assert worn["wear"] == approx(0.1)
    assert figures("site-test", discharge="20 m", suction="0 m", **NAMEPLATE).get("flow_m3s") is None


def test_the_implied_flow_carries_its_own_velocity_head():
    gain = ((0.63 / 60 / (math.pi * 0.025**2)) ** 2 - (0.63 / 60 / (math.pi * 0.05**2)) ** 2) / (2 * 9.80665)
    bores = {"discharge_bore": "50 mm", "suction_bore": "100 mm"}
    found = figures("site-test", discharge=f"{16 - gain} m", suction="0 m", **bores, **NAMEPLATE)
    assert (60 * found["flow_m3s"], found["head_m"]) == approx((0.63, 16))


def test_the_nameplate_curve_passes_through_both_points():
    assert [figures("curve", flow=f"{q} m3/min", **NAMEPLATE)["head_m"] for q in (0.63, 1.25)] == approx([16, 11.2])


def test_the_suction_bore():
    assert figures("suction-bore", flow="0.85 m3/min")["suction_bore_m"] == 0.1
    assert figures("suction-bore", flow="0.85 m3/min", frequency="60 Hz")["suction_bore_m"] == 0.08


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("power --flow 200 --head 9m", "--flow: 200 needs a unit"),
        ("laws --flow 2L/s --new-speed 900rpm", "--new-speed needs --speed"),
        ("laws --flow 2L/s", "give a change"),
        ("motor --speed 2900rpm --frequency 60Hz", "no motor on 60 Hz"),
        ("npsh --specific-gravity 0.7", "--vapour-pressure"),
        ("suction-bore 20m3/min", "the table ends"),
        ("curve missing.csv", "missing.csv"),
        ("pwer", "did you mean 'power'"),
    ],
)
def test_bad_input(run, arguments, words):
    done = run("pump", *arguments.split())
    assert done.exit_code == 2 and words in done.stderr


def test_help_lists_every_calculator(run):
    assert all(f"\n  {name} " in run("pump", "--help").stdout for name in CALCULATORS)
