"""What comes between a pump's duty and its bill: a thick liquid, the drive, the motor and the tariff."""

from pytest import approx

import netpump

LIFT = """
    fluid: {density: 900 kg/m3, viscosity: 1 cSt}
    site: {tariff: 0.1, tariff_pattern: flat}
    patterns: {flat: 1 1, peak: 1 4}
    tanks: {low: 0 m, high: 70 m}
    pumps: {P: {from: low, to: high, design_flow: 100 m3/h, efficiency: 50 %}}
"""
SHAFT_KW = 900 * 9.80665 * (100 / 3600) * 70 / 0.5 / 1000


def test_the_viscosity_correction_of_a_duty_goes_by_the_head_of_one_stage(network):
    """B = 2.80·ν^0.5 / (Q^0.25·H^0.125), in cSt, m³/h and m."""
    oil = network(LIFT, changes={"fluid.viscosity": "120 cSt", "P.stages": 5})
    assert netpump.duty(oil).pumps["P"].viscosity_b == approx(2.80 * 120**0.5 / (100**0.25 * 14**0.125))


def test_the_energy_includes_what_the_drive_and_the_motor_lose(network):
    belted = network(LIFT, changes={"P.drive_efficiency": "95 %", "P.motor_efficiency": "90 %"})
    assert netpump.simulate(belted, "2 h").energy.m_as("kWh") == approx(2 * SHAFT_KW / 0.95 / 0.9)


def test_a_pumps_own_tariff_and_pattern_replace_those_of_the_site(network):
    own = network(LIFT, changes={"P.tariff": 0.3, "P.tariff_pattern": "peak"})
    assert netpump.simulate(own, "2 h").cost == approx(SHAFT_KW * 0.3 * (1 + 4))


def test_a_trickle_takes_the_power_of_its_own_small_efficiency(answer):
    """On straight lines η = 42 % × 0.005/0.8, and the head is 16 m less 2 m × 0.005/0.8."""
    got = answer("""
        tanks: {t: 0 m}
        outlets: {o: {flow: 0.005 L/s}}
        pumps:
          B: {from: t, to: o, curve: {flow: 0 0.8 2 L/s, head: 16 14 6 m, efficiency: 0 42 45 %, fit: linear}}
    """)
    assert got["pumps"]["B"]["shaft_power_w"] == approx(1e4 * 5e-6 * 15.9875 / 0.002625, rel=1e-6)
