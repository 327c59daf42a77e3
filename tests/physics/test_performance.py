import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.interpolate import PchipInterpolator

from netpump.physics.curves import fit_curve
from netpump.physics.motors import loaded_speed, poles_for, synchronous_speed
from netpump.physics.performance import Performance
from netpump.physics.viscosity import Correction, Viscous, parameter_b

G = 9.80665
PUMP = Performance((0, 0.01, 0.02, 0.03), (40, 38, 32, 22), (0, 0.55, 0.7, 0.6), (1.5, 2, 3, 5))


def test_one_point_gives_four_thirds_at_shut_off_and_nothing_at_twice_the_flow():
    curve = fit_curve([0.01], [30])
    assert [curve.at(q)[0] for q in (0, 0.005, 0.01, 0.02)] == approx([40, 37.5, 30, 0])


def test_a_nameplate_gives_a_parabola_through_both_points():
    curve = fit_curve([0.63 / 60, 1.25 / 60], [16, 11.2])
    droop = 4.8 / (1.25**2 - 0.63**2)
    assert [curve.at(q / 60)[0] for q in (0.63, 1.25, 0, 1)] == approx(
        [16, 11.2, 16 + droop * 0.63**2, 16 - droop * (1 - 0.63**2)]
    )


@given(st.lists(st.tuples(st.floats(0.1, 5), st.floats(0, 5)), min_size=3, max_size=9))
def test_three_or_more_points_follow_scipys_shape_preserving_cubic(steps):
    flows, falls = np.cumsum(np.round(steps, 3), axis=0).T
    curve, between = fit_curve(flows.tolist(), (50 - falls).tolist()), np.linspace(flows[0], flows[-1], 23)
    assert [curve.at(q)[0] for q in between] == approx(PchipInterpolator(flows, 50 - falls)(between))


def test_a_curve_is_extended_to_shut_off_as_a_parabola():
    assert fit_curve([1, 2, 3], [49, 46, 30]).at(0)[0] == approx(50)


def test_past_its_end_a_curve_follows_the_parabola_through_its_last_two_points():
    """H = 58.8 − 3.2·Q² passes through (2, 46) and (3, 30)."""
    assert fit_curve([1, 2, 3], [49, 46, 30]).at(4)[0] == approx(58.8 - 3.2 * 4**2)


def test_epanets_forms():
    assert fit_curve([0, 1, 2], [50, 49, 42], "power").at(1.5)[0] == approx(50 - 1.5**3)
    assert [fit_curve([1, 2, 3], [50, 48, 40], "linear").at(q)[0] for q in (0, 2.5, 4)] == approx([52, 44, 32])
    assert Performance((0.02,), (51,), fit="constant-power").head(0.01, 0.9) == approx(102 * 0.9**3)


def test_speed_moves_flow_head_power_and_npshr_and_carries_the_efficiency():
    assert PUMP.head(0.016, 0.8) == approx(32 * 0.64)
    assert PUMP.efficiency(0.016, 0.8) == approx(0.7)
    assert PUMP.npshr(0.016, 0.8) == approx(3 * 0.64)
    assert PUMP.power(0.016, 1000, 0.8) == approx(1000 * G * 0.02 * 32 / 0.7 * 0.8**3)


@pytest.mark.parametrize(("law", "flow", "power"), [("affinity", 1, 3), ("constant-width", 2, 4), ("similar", 3, 5)])
def test_the_three_impeller_laws(law, flow, power):
    trimmed, at = PUMP.trimmed(0.9, law), 0.02 * 0.9**flow
    assert trimmed.head(at) == approx(32 * 0.81)
    assert trimmed.power(at, 1000) == approx(PUMP.power(0.02, 1000) * 0.9**power)
    assert PUMP.trim_through(at, 32 * 0.81, 1.0, law) == approx(0.9)


def test_a_cut_leaves_npshr_at_each_flow_and_a_smaller_pump_scales_it():
    assert PUMP.trimmed(0.9, "affinity").npshr(0.02) == approx(3)
    assert PUMP.trimmed(0.9, "similar").npshr(0.02 * 0.9**3) == approx(3 * 0.81)


@given(st.floats(0.001, 0.03), st.floats(0.2, 1.6))
def test_the_speed_through_a_point_is_found_again(flow, speed):
    assert PUMP.ratio_through(flow * speed, PUMP.head(flow * speed, speed)) == approx(speed, rel=1e-10)


def test_the_greatest_power_may_be_at_shut_off():
    axial = Performance((0, 0.1, 0.2), (12, 7, 3), powers=(20, 14, 9))
    assert axial.greatest_power(1000) == approx(20000)
    assert axial.efficiency(0.1) == approx(G * 0.7 / 14)


def test_a_published_power_goes_as_the_cube_of_speed_and_of_the_impeller():
    axial = Performance((0, 0.1, 0.2), (12, 7, 3), powers=(20, 14, 9))
    assert axial.power(0, 1000, speed=0.8) == approx(20000 * 0.8**3)
    trimmed = axial.trimmed(0.9, "affinity")
    assert [trimmed.power(flow, 1000) for flow in (0, 0.09)] == approx([20000 * 0.9**3, 14000 * 0.9**3])


def test_the_viscosity_example():
    correction = Correction(parameter_b(120e-6, 110 / 3600, 77, 2950 / 60))
    assert correction.b == approx(5.52, abs=0.005)
    assert (correction.flow, correction.efficiency) == approx((0.938, 0.738), abs=0.0005)
    assert [correction.head(x) for x in (0, 0.6, 1)] == approx([1, 1 - 0.062 * 0.6**0.75, 0.938], abs=0.0005)


def test_on_a_viscous_liquid_npshr_and_the_greatest_power_are_those_of_the_matching_flow_on_water():
    """B = 5.52 gives C_Q = 0.938 and C_η = 0.738. This pump takes most power at its last point, 1.5 times its best."""
    viscous = Viscous.of(PUMP, 0.02, 5.52, 1.0)
    assert viscous.npshr(0.938 * 0.02) == approx(3, rel=2e-3)
    flow, head = 0.938 * 0.03, (1 - 0.062 * 1.5**0.75) * 22
    assert viscous.greatest_power(900) == approx(900 * G * flow * head / (0.738 * 0.6), rel=2e-3)


def test_there_is_no_correction_up_to_a_b_of_one():
    assert (Correction(0.7).flow, Correction(1).efficiency, Correction(1).head(1.2)) == (1, 1, 1)


def test_a_slower_pump_is_corrected_as_one_measured_at_that_speed():
    slow = PUMP.scaled(0.6, 0.36)
    direct = Viscous.of(slow, 0.012, parameter_b(2e-4, 0.012, 32 * 0.36, 30), 1.0)
    scaled = Viscous.of(PUMP, 0.02, parameter_b(2e-4, 0.02, 32, 50), 1.0)
    assert scaled.head(0.009, 0.6) == approx(direct.head(0.009))
    assert scaled.efficiency(0.009, 0.6) == approx(direct.efficiency(0.009))


@given(st.floats(1e-4, 0.04), st.floats(1.5, 60))
def test_a_corrected_curve_has_its_own_slope(flow, b):
    curve = Viscous.of(PUMP, 0.02, b, 1.0).curve
    assert curve.at(flow)[1] == approx((curve.at(flow + 1e-10)[0] - curve.at(flow)[0]) / 1e-10, rel=1e-3, abs=1e-2)


@pytest.mark.parametrize(("hertz", "poles", "rpm"), [(50, 2, 3000), (50, 4, 1500), (60, 4, 1800), (60, 6, 1200)])
def test_poles_and_slip(hertz, poles, rpm):
    assert 60 * synchronous_speed(hertz, poles) == approx(rpm)
    assert 0.95 * rpm <= 60 * loaded_speed(hertz, poles) <= 0.97 * rpm
    assert [poles_for(share * rpm / 60, hertz) for share in (1, 0.97, 0.95, 0.85)] == [poles, poles, poles, None]
