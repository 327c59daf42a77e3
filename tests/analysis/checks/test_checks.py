"""Each check, passing and failing. 1 bar is 10 m."""

import math

import pytest
from pytest import approx

RISER = """
    tanks: {t: 40 m}
    outlets: {tap: {elevation: 10 m, flow: 2 L/s, min_pressure: 1 bar, max_pressure: 3.5 bar}}
    pipes: {p: {from: t, to: tap, length: 100 m, diameter: 40 mm, gradient: 8 m/100m, at_flow: 2 L/s}}
"""
SPEED = 0.002 / (math.pi * 0.02**2)


@pytest.mark.parametrize(
    ("changes", "kind", "id", "value", "limit", "words"),
    [
        ({"tap__min_pressure": "2.5 bar"}, "min-pressure", "tap", 2.2e5, 2.5e5, "2.20 bar, 0.30 bar short of the 2.50"),
        (
            {"tap__max_pressure": "2.5 bar"},
            "max-pressure",
            "tap",
            3e5,
            2.5e5,
            "0.50 bar over its limit of 2.50 bar (with",
        ),
        ({"limits__max_velocity": "1 m/s"}, "velocity", "p", SPEED, 1, "1.59 m/s, 0.59 m/s over its limit of 1.00"),
        ({"limits__min_velocity": "2 m/s"}, "velocity", "p", SPEED, 2, "0.41 m/s short of the 2.00 m/s"),
        ({"limits__service": "city-water"}, "velocity", "p", SPEED, 1.5, "0.09 m/s over"),
        ({"limits__max_gradient": "50 mm/m"}, "gradient", "p", 0.08, 0.05, "30.0 mm/m over its limit of 50.0"),
        ({"tap__max_pressure": None, "limits__building": "house"}, "max-pressure", "tap", 3e5, 196133, "1.04 bar over"),
    ],
)
def test_a_failed_check_gives_value_limit_and_shortfall(answer, changes, kind, id, value, limit, words):
    assert answer(RISER)["ok"]
    failed = answer(RISER, **changes)["failed"]
    assert list(failed) == [(kind, id)]
    assert (failed[kind, id]["value"], failed[kind, id]["limit"]) == approx((value, limit))
    assert words in failed[kind, id]["message"]


def test_a_fire_outlet_is_not_judged_at_rest(answer):
    assert answer(RISER, tap__max_pressure="2.5 bar", tap__fixture="indoor-hydrant")["ok"]


def test_an_outlet_that_draws_needs_zero_gauge(answer):
    failed = answer(RISER, tap__min_pressure=None, tap__elevation="33 m")["failed"]
    assert failed["min-pressure", "tap"]["value"] == approx(-1e4)


@pytest.mark.parametrize(("crest", "ok"), [("14.9 m", True), ("15 m", False)])
def test_a_siphon_breaks_at_the_vapour_pressure(answer, crest, ok):
    text = """
        tanks: {high: 10 m, low: 0 m}
        junctions: {crest: {}}
        equipment: {up: {from: high, to: crest, kv: 10}, down: {from: crest, to: low, kv: 10}}
    """
    assert answer(text, crest__elevation=crest)["ok"] == ok  # 5 m of grade, and 9.93 m of atmosphere over vapour


PUMPED = """
    tanks: {t: 0 m}
    junctions: {header: 0 m}
    outlets: {tap: {flow: 3 L/s, max_pressure: 3.5 bar}}
    pumps: {P: {from: t, to: header}}
    equipment: {line: {from: header, to: tap, loss: 8 m, at_flow: 3 L/s}}
"""
CURVE = {"flow": "3 L/s", "head": "30 m"}


@pytest.mark.parametrize(
    ("changes", "at_rest"),
    [
        ({"P__curve": CURVE}, 4e5),
        ({"P__curve": CURVE, "P__control": {"node": "header", "pressure": "2.5 bar"}}, 2.5e5),
        ({"tap__min_pressure": "3 bar"}, 3.8e5),
    ],
)
def test_at_rest_a_pump_is_at_shut_off_its_set_point_or_its_duty_pressure(answer, changes, at_rest):
    (check,) = (check for check in answer(PUMPED, **changes)["checks"] if check["kind"] == "max-pressure")
    assert (check["value"], check["ok"]) == (approx(at_rest), at_rest < 3.5e5)


def test_a_set_point_out_of_reach_fails_with_the_pump_at_top_speed(answer):
    got = answer(PUMPED, P__curve=CURVE, P__control={"pressure": "3.2 bar"})
    assert got["failed"]["set-point", "P"]["value"] == approx(3e5)
    assert got["pumps"]["P"]["speed_ratio"] == 1


def test_running_past_the_last_point_fails(answer):
    got = answer(PUMPED, P__curve={"flow": "1 2 L/s", "head": "30 27 m"})
    assert got["failed"]["curve-range", "P"]["limit"] == approx(0.002)
    assert got["pumps"]["P"]["head_m"] == approx(22)


def test_demand_that_the_pressure_cannot_drive_is_warned_of(answer):
    got = answer(RISER, demand__required_pressure="112 m")  # Q² = 4·p/112 and p = 30 − 2·Q² give 1 L/s
    assert got["nodes"]["tap"]["demand_m3s"] == approx(0.001)
    assert "60.0 L/min of the demand is not drawn" in got["warned"]
