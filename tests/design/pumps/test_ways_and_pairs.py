import pytest
from pytest import approx

import netpump
from netpump import series_or_parallel, ways_to_duty

WEIGHT = 998.2061 * 9.80665


def test_speed_trim_and_throttle_side_by_side(lift, parabola):
    network = lift(
        settings={"site": {"tariff": 0.25}},
        curve=parabola(speed="2900 rpm", impeller="200 mm"),
        design_flow="10 L/s",
        motor_efficiency="90 %",
        yearly_hours=4000,
    )
    speed, trim, throttle = ways_to_duty(network).ways
    ratio = 0.75**0.5  # 40·r² − 10 = 20
    assert (speed.speed.m_as("rpm"), trim.impeller.m_as("mm")) == approx((2900 * ratio, 200 * ratio))
    assert (throttle.head.m_as("m"), throttle.valve_loss.m_as("m")) == approx((30, 10))
    assert throttle.valve_kv == approx(36 / 0.980665**0.5)
    shaft = [WEIGHT * 0.01 * head / 0.7 for head in (20, 20, 30)]
    assert [way.shaft_power.m_as("W") for way in (speed, trim, throttle)] == approx(shaft, rel=1e-6)
    energy = [4 * shaft[0] / 0.9 / 0.96, 4 * shaft[1] / 0.9, 4 * shaft[2] / 0.9]
    assert [way.yearly_energy.m_as("kWh") for way in (speed, trim, throttle)] == approx(energy, rel=1e-6)
    assert throttle.yearly_cost == approx(0.25 * energy[2], rel=1e-6)


@pytest.mark.parametrize(
    "keys", [{}, {"count": 2}, {"count": 2, "arrangement": "series", "trim_law": "constant-width"}]
)
def test_each_way_put_on_the_network_gives_the_duty_and_its_power(networks, keys):
    changes = {"P1.design_flow": "24 m3/h"} | {f"P1.{key}": value for key, value in keys.items()}
    network = netpump.load(networks / "suction-lift.yaml", changes=changes)
    speed, trim, throttle = ways_to_duty(network).ways
    throttled = network.copy()
    throttled.add_junction("past")
    throttled.add_valve("valve", "outlet", "past", type="throttle", kv=throttle.valve_kv)
    built = (
        (speed, network.with_changes({"P1.speed": speed.speed})),
        (trim, network.with_changes({"P1.impeller": trim.impeller})),
        (throttle, throttled.with_changes({"delivery.from": "past"})),
    )
    for way, changed in built:
        pump = netpump.solve(changed).pumps["P1"]
        assert (pump.flow.m_as("m**3/h"), pump.shaft_power.m, pump.npshr.m) == approx(
            (24, way.shaft_power.m, way.npshr.m), rel=1e-5
        )


def test_a_deep_cut_is_cautioned_against(lift, parabola):
    ways = ways_to_duty(lift(5, 5, curve=parabola(), design_flow="8 L/s")).ways
    assert [bool(way.caution) for way in ways] == [False, True, False] and ways[0].yearly_cost is None


def test_a_pump_that_is_too_small_has_no_way(run, networks):
    done = run("pump", "ways", networks / "suction-lift.yaml", "--set", "P1.design_flow=40 m3/h")
    assert done.exit_code == 1 and "too small" in done.stdout


@pytest.mark.parametrize(
    ("name", "words"), [("roof-tank", "needs its 'curve'"), ("series-and-parallel", "design_flow")]
)
def test_the_ways_need_a_curve_and_a_duty(run, networks, name, words):
    done = run("pump", "ways", networks / f"{name}.yaml")
    assert done.exit_code == 2 and words in done.stderr


@pytest.mark.parametrize(("loss", "winner"), [(1, "parallel"), (30, "series"), (6.25, None)])
def test_parallel_wins_on_a_flat_system_and_series_on_a_steep_one(lift, parabola, loss, winner):
    # The combined curves 40 − 0.025·Q² and 80 − 0.2·Q² cross at Q² = 1600/7, where 20 + 0.0625·Q² passes too.
    study = series_or_parallel(lift(20, loss, curve=parabola()))
    single, parallel, series = (each.flow.m_as("L/s") for each in study.arrangements)
    resistance = loss / 100
    assert (parallel, series) == approx(((20 / (0.025 + resistance)) ** 0.5, (60 / (0.2 + resistance)) ** 0.5))
    assert single < parallel < 2 * single and study.winner == winner
    assert (study.crossing_flow.m_as("L/s") ** 2, study.crossing_head.m_as("m")) == approx((1600 / 7, 240 / 7))
    assert study.asked_head.m_as("m") == approx(20 + resistance * 1600 / 7)


def test_at_a_fixed_flow_the_greater_head_wins(run, cases):
    done = run("pump", "series-parallel", cases / "flat-curve.yaml")
    assert "series wins, with more head at the same flow" in done.stdout
    heads = [
        each["head_m"]
        for each in run("pump", "series-parallel", cases / "flat-curve.yaml", "--json").json["arrangements"]
    ]
    assert heads == approx([28, 30, 56])
