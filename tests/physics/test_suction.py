import pytest
from fluids.atmosphere import ATMOSPHERE_1976
from pytest import approx

from netpump import calculate_pump
from netpump.physics.suction import atmosphere_at

WEIGHT = 998.206 * 9.80665  # water at 20 °C, whose vapour pressure is 2339 Pa


@pytest.mark.parametrize("altitude", [-400, 0, 1500, 5000])
def test_the_atmosphere_is_that_of_fluids(altitude):
    assert atmosphere_at(altitude) == approx(ATMOSPHERE_1976(altitude).P, rel=1e-5)


def test_a_small_pumps_practical_lift_falls_by_the_head_that_the_atmosphere_lacks():
    found = calculate_pump("npsh", atmosphere="80 kPa").to_dict()
    assert found["practical_lift_m"] == approx(6.5 - (101325 - 80000) / WEIGHT, abs=1e-4)


@pytest.mark.parametrize("pascals", [-40000, 40000])
def test_a_vacuum_over_the_surface_takes_from_the_npsh_and_a_pressure_adds_to_it(pascals):
    found = calculate_pump("npsh", pressure=f"{pascals} Pa", lift="2 m", loss="1 m").to_dict()
    assert found["npsha_m"] == approx((101325 + pascals - 2339) / WEIGHT - 3, abs=1e-4)
