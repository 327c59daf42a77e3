import math

import pytest

from netpump.design.sizing.candidates import AllowedSizes
from netpump.design.sizing.search import SizingSearch
from netpump.model.resolve import resolve

LINE = """
    limits: {max_velocity: 2 m/s}
    tanks: {tank: {elevation: 100 m}}
    outlets: {tap: {flow: 200 L/min}}
    pipes: {line: {from: tank, to: tap, length: 100 m, material: sgp, size: auto}}
"""


def test_a_trial_keeps_its_own_bores_after_a_later_trial(network):
    layout = network(LINE)
    at_dn50 = SizingSearch(layout, resolve(layout), AllowedSizes(), [], alone=()).trial
    at_dn50.with_step([0], -1)
    assert at_dn50.cases[0].findings.velocity[0] == pytest.approx(200 / 6e4 / (math.pi / 4 * 0.0529**2))
