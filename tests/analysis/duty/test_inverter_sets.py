"""Inverter sets that work beside or behind one another. At speed s each pump gives 80·s² − 5·Q² m, with Q in L/s."""

import pytest
from pytest import approx

import netpump

CURVE = "defaults: {pumps: {curve: {flow: 0 2 L/s, head: 80 60 m}}}\n"
BESIDE = (
    CURVE
    + """
tanks: {t: 0 m}
outlets: {o: {flow: 1.5 L/s}}
pumps: {P: {from: t, to: o, control: {pressure: 60 m}}, Q: {from: t, to: o}}
"""
)


def points(got):
    return [(1000 * pump["flow_m3s"], pump["head_m"], pump["running"]) for pump in got["pumps"].values()]


def test_sets_in_line_each_hold_their_own_pressure(answer):
    got = answer(
        CURVE + "tanks: {t: 0 m}\njunctions: {a: 0 m}\noutlets: {o: {flow: 1 L/s}}\n"
        "pumps: {P: {from: t, to: a, control: {pressure: 60 m}}, Q: {from: a, to: o, control: {pressure: 90 m}}}"
    )
    assert points(got) == [approx((1, 60, 1)), approx((1, 30, 1))]
    assert got["pumps"]["Q"]["speed_ratio"] == approx((35 / 80) ** 0.5)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"Q__control": {"pressure": "60 m"}}, [(0.75, 60, 1), (0.75, 60, 1)]),
        ({"Q__control": {"flow": "0.5 L/s"}}, [(1, 60, 1), (0.5, 60, 1)]),
        ({"Q__control": {"pressure": "55 m"}}, [(1.5, 60, 1), (0, 0, 0)]),
        ({"Q__control": {"pressure": "55 m"}, "o__flow": "3 L/s"}, [(5**0.5, 55, 1), (3 - 5**0.5, 55, 1)]),
        ({"Q__control": {"flow": "2 L/s"}}, [(0, 0, 0), (1.5, 68.75, 1)]),
        ({}, [(0, 0, 0), (1.5, 68.75, 1)]),
        ({"o__flow": "3 L/s"}, [(1, 60, 1), (2, 60, 1)]),
    ],
)
def test_sets_side_by_side_share_only_a_set_point_that_they_have_in_common(answer, changes, expected):
    assert points(answer(BESIDE, **changes)) == [approx(point, abs=1e-5) for point in expected]


def test_an_inverter_cannot_hold_back_a_flow_that_gravity_drives(answer):
    got = answer(
        CURVE + "tanks: {t: 20 m, low: 0 m}\njunctions: {h: 0 m}\n"
        "equipment: {line: {from: h, to: low, loss: 5 m, at_flow: 1 L/s}}\n"
        "pumps: {P: {from: t, to: h, control: {flow: 1 L/s}}}"
    )
    assert points(got) == [approx((2, 0, 0))]
    assert ("set-point", "P") in got["failed"]


ZONED = (
    CURVE
    + """
tanks: {t: 0 m}
junctions: {inlet: 0 m, h: 0 m}
outlets: {o: {flow: 1 L/s, min_pressure: 20 m}}
valves: {foot: {from: t, to: inlet, type: check}, v: {from: h, to: o, type: pressure-reducing, setting: 30 m}}
pumps: {P: {from: inlet, to: h, control: {node: o, pressure: 35 m}}}
"""
)


def test_a_set_point_that_no_head_reaches_drives_the_set_to_top_speed(answer):
    got = answer(ZONED)
    assert points(got) == [approx((1, 75, 1))]
    assert got["failed"]["set-point", "P"]["value"] == approx(3e5)


@pytest.mark.parametrize(("node", "words"), [("t", "is given"), ("inlet", "not downstream")])
def test_a_sensor_that_the_pump_cannot_affect_is_refused(answer, node, words):
    with pytest.raises(netpump.InputError, match=words):
        answer(ZONED, P__control={"node": node, "pressure": "1 bar"})


def test_on_the_index_run_with_every_outlet_shut_the_set_stands_still(answer):
    assert points(answer(ZONED, P__control="index-run", o__status="closed")) == [(0, 0, 0)]


def test_with_no_curve_and_a_flow_that_the_outlets_fix_the_pump_runs_at_its_duty(answer):
    assert points(answer(ZONED, P__control={"flow": "1 L/s"}, P__curve=None)) == [approx((1, 20, 1))]
