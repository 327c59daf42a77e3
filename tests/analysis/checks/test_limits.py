"""Where each check turns from a pass to a failure, and what counts towards it. 1 bar is 10 m."""

import math

import pytest
from pytest import approx

# The tap has 2.2 bar flowing, and 3 bar at rest.
RISER = """
    tanks: {t: 40 m}
    outlets: {tap: {elevation: 10 m, flow: 2 L/s}}
    pipes: {p: {from: t, to: tap, length: 100 m, diameter: 40 mm, gradient: 8 m/100m, at_flow: 2 L/s}}
"""
SPEED = 0.002 / (math.pi * 0.02**2)
# At a speed ratio s the pump gives H = 40·s² − 0.1·Q², with Q in L/s, and its curve ends at 10·s L/s.
PUMPED = """
    tanks: {t: 0 m}
    outlets: {tap: {flow: 8.5 L/s}}
    pumps: {P: {from: t, to: tap, efficiency: 50 %, curve: {flow: 0 10 L/s, head: 40 30 m}}}
"""


def only(found, kind):
    (check,) = (check for check in found["checks"] if check["kind"] == kind)
    return check


@pytest.mark.parametrize(
    ("service", "most"),
    [
        ("city-water", 1.5),
        ("water-supply", 2.5),
        ("industrial", 2),
        ("irrigation", 3),
        ("drainage", 3),
        ("condenser-water", 3),
    ],
)
def test_the_greatest_velocity_of_each_service(answer, service, most):
    assert only(answer(RISER, limits__service=service), "velocity")["limit"] == most


@pytest.mark.parametrize(
    ("building", "kgf_cm2"), [("house", 2), ("apartment", 4), ("hotel", 4), ("hospital", 4), ("office", 5)]
)
def test_the_highest_pressure_in_each_building(answer, building, kgf_cm2):
    assert only(answer(RISER, limits__building=building), "max-pressure")["limit"] == approx(kgf_cm2 * 98066.5)


@pytest.mark.parametrize(("beyond", "ok"), [(0.4, True), (0.6, False)])
def test_a_pressure_meets_its_limit_within_half_a_pascal(answer, beyond, ok):
    assert answer(RISER, tap__min_pressure=f"{2.2e5 + beyond} Pa")["ok"] == ok
    assert answer(RISER, tap__max_pressure=f"{3e5 - beyond} Pa")["ok"] == ok


@pytest.mark.parametrize(("share", "ok"), [(0.9985, True), (0.9975, False)])
def test_a_design_flow_is_met_within_a_fifth_of_a_percent(answer, share, ok):
    text = "tanks: {high: {}, low: 0 m}\nequipment: {coil: {from: high, to: low, loss: 10 m, design_flow: 1 L/s}}"
    check = only(answer(text, high__elevation=f"{10 * share**2} m"), "design-flow")
    assert (check["value"], check["ok"]) == (approx(0.001 * share), ok)


def test_a_pipe_that_is_drawn_against_its_flow_is_judged_alike(answer):
    backwards = RISER.replace("from: t, to: tap", "from: tap, to: t")
    failed = answer(backwards, limits__max_velocity="1 m/s", limits__max_gradient="50 mm/m")["failed"]
    assert (failed["velocity", "p"]["value"], failed["gradient", "p"]["value"]) == approx((SPEED, 0.08))


def test_the_gradient_is_that_of_the_pipes_wall_alone(answer):
    found = answer(RISER, p__k=20, p__equivalent_length="25 m", limits__max_gradient="90 mm/m")
    assert only(found, "gradient")["value"] == approx(0.08)


def test_the_velocity_head_comes_off_an_outlets_pressure_where_the_method_counts_it(answer):
    found = answer(RISER, tap__min_pressure="2.19 bar", method__velocity_head=True)
    assert found["failed"]["min-pressure", "tap"]["value"] == approx(2.2e5 - 1e4 * SPEED**2 / (2 * 9.80665))


@pytest.mark.parametrize(("speed", "ok"), [(0.9, True), (0.8, False)])
def test_the_end_of_a_curve_moves_with_the_speed(answer, speed, ok):
    check = only(answer(PUMPED, P__speed=f"{100 * speed} %"), "curve-range")
    assert (check["limit"], check["ok"]) == (approx(0.01 * speed), ok)


def test_a_motor_must_drive_the_worst_point_of_the_curve_through_its_belt(answer):
    """At the end of the curve the shaft takes 10 L/s × 300 kPa / 50 % = 6 kW."""
    found = answer(PUMPED, tap__flow="3 L/s", P__motor="6.2 kW", P__drive_efficiency="90 %")
    assert found["failed"]["motor", "P"]["limit"] == approx(6000 / 0.9)


def test_a_set_that_holds_a_flow_fails_if_more_is_drawn(answer):
    check = answer(PUMPED, P__control={"flow": "5 L/s"})["failed"]["set-point", "P"]
    assert (check["value"], check["limit"]) == approx((0.0085, 0.005))
