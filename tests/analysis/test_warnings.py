"""What a verdict does not cover is said in a warning."""

import pytest


@pytest.mark.parametrize(("minimum", "is_named"), [("19.5 m", True), ("15 m", False)])
def test_a_tank_that_can_fall_by_more_than_the_margin_is_named(answer, minimum, is_named):
    got = answer(f"""
        tanks: {{T: {{elevation: 20 m, level: 3 m, min_level: 0 m, diameter: 2 m}}}}
        outlets: {{V: {{flow: 1 L/s, min_pressure: {minimum}}}}}
        equipment: {{e: {{from: T, to: V, loss: 1 m, at_flow: 1 L/s}}}}
    """)
    assert ("With T at min_level, V would fail min-pressure" in got["warned"]) == is_named


def test_fixtures_that_draw_nothing_beside_a_flow_are_named(answer):
    got = answer("""
        mains: {m: {pressure: 20 m}}
        outlets: {W: {fixtures: {basin: 4}, flow: 0.1 L/s}}
        equipment: {e: {from: m, to: W, loss: 1 m}}
    """)
    assert "'fixtures' set the limits and draw nothing, at W" in got["warned"]


@pytest.mark.parametrize(("held", "is_named"), [("30 m", True), ("20 m", False)])
def test_a_duty_says_when_a_set_point_asks_for_more(answer, held, is_named):
    plant = f"""
        tanks: {{S: 0 m}}
        outlets: {{V: {{flow: 1 L/s, min_pressure: 20 m}}}}
        pumps: {{P: {{from: S, to: V, control: {{pressure: {held}}}}}}}
    """
    assert ("leaves V 10.00 m under its control's set point" in answer(plant, duty=True)["warned"]) == is_named


def test_a_lake_that_can_fall_until_its_pump_lacks_npsh_is_named(answer):
    got = answer("""
        tanks: {lake: {level: 3 m, min_level: 0 m}, top: 30 m}
        junctions: {i: 8 m}
        pumps: {P: {from: i, to: top, npshr: 3 m, design_flow: 5 L/s}}
        equipment: {suction: {from: lake, to: i, loss: 0.3 m}}
    """)
    assert got["verdict"] == "pass"
    assert "With lake at min_level, P would fail npsh, P would need 3.00 m more" in got["warned"].replace(" and ", ", ")
