"""Each friction method through a whole solve, against the `fluids` library or the formula as it is published."""

import math

import numpy as np
import pytest
from fluids.friction import Colebrook, Swamee_Jain_1976
from pytest import approx
from scipy.interpolate import CubicHermiteSpline

from netpump.physics.friction import darcy_factor

PIPE = """
    tanks: {t: 100 m}
    outlets: {o: {flow: 10 L/s}}
    pipes: {p: {from: t, to: o, length: 200 m, diameter: 100 mm, c: 110, roughness: 0.2 mm, manning: 0.011}}
"""
SPEED = 0.01 / (math.pi * 0.05**2)
PER_FACTOR = 2000 * SPEED**2 / (2 * 9.80665)


@pytest.mark.parametrize(
    ("method", "loss", "tolerance"),
    [
        ("darcy-weisbach", Colebrook(SPEED * 1e5, 0.002) * PER_FACTOR, 1e-7),
        ("darcy-swamee-jain", Swamee_Jain_1976(SPEED * 1e5, 0.002) * PER_FACTOR, 1e-5),
        ("darcy-simple", 0.025 * PER_FACTOR, 1e-7),
        ("hazen-williams", 10.667 * 200 * (0.01 / 110) ** 1.852 / 0.1**4.871, 1e-7),
        ("hazen-williams-nfpa", 10 * 6.05e5 * 200 * (600 / 110) ** 1.85 / 100**4.87, 1e-7),
        ("chezy-manning", 200 * (0.011 * SPEED) ** 2 / 0.025 ** (4 / 3), 0.007),  # EPANET rounds 1.486 to 1.49
    ],
)
def test_a_pipe_loses_what_its_formula_gives(answer, method, loss, tolerance):
    assert answer(PIPE, method__friction=method)["links"]["p"]["headloss_m"] == approx(loss, rel=tolerance)


def test_laminar_flow_follows_hagen_and_poiseuille(answer):
    loss = answer(PIPE, fluid__viscosity="500 cSt")["links"]["p"]["headloss_m"]
    assert loss == approx(32 * 500e-6 * 200 * SPEED / (9.80665 * 0.1**2))


def test_the_loss_factor_multiplies_length_fittings_and_k_alike(answer):
    got = answer(PIPE, p__friction_factor=0.02, p__equivalent_length="50 m", p__k=4, method__loss_factor=1.5)
    assert got["links"]["p"]["headloss_m"] == approx(1.5 * (50 + 4) * SPEED**2 / (2 * 9.80665))


@pytest.mark.parametrize("roughness", [0, 1e-6, 1e-4, 1e-2, 0.05])
def test_colebrook_over_the_whole_moody_chart(roughness):
    reynolds = np.geomspace(4000, 1e8, 30)
    expected = [Colebrook(float(number), roughness, tol=1e-14) for number in reynolds]
    assert darcy_factor(reynolds, np.full(30, roughness))[0] == approx(expected, rel=1e-10)


@pytest.mark.parametrize("roughness", [0, 1e-3, 0.05])
def test_loss_rises_with_flow_through_the_transition_without_a_jump(roughness):
    reynolds = np.linspace(1900, 4100, 2201)
    rise = np.diff(np.log(darcy_factor(reynolds, np.full(2201, roughness))[0] * reynolds**2))
    assert 0 < rise.min() < rise.max() < 0.003


@pytest.mark.parametrize("roughness", [0, 1e-3, 0.05])
def test_the_transition_is_the_cubic_with_the_value_and_slope_of_each_regime(roughness):
    turbulent = [Colebrook(reynolds, roughness, tol=1e-14) for reynolds in (3999, 4000, 4001)]
    slopes = [-64 / 2000**2, (turbulent[2] - turbulent[0]) / 2]
    cubic, reynolds = CubicHermiteSpline([2000, 4000], [64 / 2000, turbulent[1]], slopes), np.linspace(2000, 4000, 9)
    assert darcy_factor(reynolds, np.full(9, roughness))[0] == approx(cubic(reynolds))


@pytest.mark.parametrize(("coefficient", "flow", "pascals"), [("kv", "40 m3/h", 1e5), ("cv", "40 gpm", 6894.757)])
def test_kv_drops_a_bar_and_cv_a_psi(answer, coefficient, flow, pascals):
    got = answer(f"""
        tanks: {{t: 100 m}}
        outlets: {{o: {{flow: {flow}}}}}
        valves: {{v: {{from: t, to: o, type: check, {coefficient}: 40}}}}
    """)
    assert got["links"]["v"]["headloss_m"] == approx(pascals / 9806.65)
