"""Whole tables of fittings and materials, against the `fluids` library and the published charts."""

import pytest
from fluids import fittings as crane
from pytest import approx

from netpump.catalogue.fittings import fitting_loss
from netpump.catalogue.materials import material, material_names

BORE = 0.0525
# NFPA 13's chart of equivalent lengths, in feet, from DN25 to DN300. It has no butterfly or gate valve under DN50.
NFPA_13 = {
    "elbow-45": (1, 1, 2, 2, 3, 3, 4, 5, 7, 9, 11, 13),
    "elbow-90": (2, 3, 4, 5, 6, 7, 10, 12, 14, 18, 22, 27),
    "elbow-90-long": (2, 2, 2, 3, 4, 5, 6, 8, 9, 13, 16, 18),
    "tee-branch": (5, 6, 8, 10, 12, 15, 20, 25, 30, 35, 50, 60),
    "butterfly-valve": (0, 0, 0, 6, 7, 10, 12, 9, 10, 12, 19, 21),
    "gate-valve": (0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 6),
    "check-valve": (5, 7, 9, 11, 14, 16, 22, 27, 32, 45, 55, 65),
}
SIZES = (25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300)


@pytest.mark.parametrize(
    ("name", "k"),
    [
        ("entrance", crane.entrance_sharp("Crane")),
        ("exit", crane.exit_normal()),
        ("elbow-90-long", crane.bend_rounded_Crane(BORE, 90, bend_diameters=1.5)),
        ("globe-valve", crane.K_globe_valve_Crane(BORE, BORE)),
        ("angle-valve", crane.K_angle_valve_Crane(BORE, BORE, style=1)),
        ("ball-valve", crane.K_ball_valve_Crane(BORE, BORE, 0)),
        ("plug-valve", crane.K_plug_valve_Crane(BORE, BORE, 0)),
        ("check-valve", crane.K_swing_check_valve_Crane(BORE)),
        ("foot-valve", crane.K_foot_valve_Crane(BORE)),
    ],
)
def test_cranes_k_factors(name, k):
    assert fitting_loss(name, 1, "crane", 50, BORE, None).k == approx(k, rel=0.005)


@pytest.mark.parametrize("name", NFPA_13)
def test_every_length_of_nfpa_13s_chart(name):
    bores = {size.dn: size.bore for size in material("steel").sizes}
    feet = [fitting_loss(name, 1, "nfpa-13", dn, bores[dn], 120).length / 0.3048 for dn in SIZES]
    assert feet == approx(NFPA_13[name])


@pytest.mark.parametrize(
    ("family", "feet"), [("steel", 0.00015), ("sgp", 0.00015), ("cast-iron", 0.00085), ("copper", 0.000005)]
)
def test_roughness_is_that_of_moodys_chart(family, feet):
    roughnesses = [material(name).roughness for name in material_names() if name.startswith(family)]
    assert (min(roughnesses), max(roughnesses)) == approx((0.3048 * feet,) * 2, rel=0.02)
