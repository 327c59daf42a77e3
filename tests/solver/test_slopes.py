"""Newton's method needs each link's slope to be the derivative of its loss."""

import numpy as np
import pytest

from netpump.model.resolve import resolve
from netpump.model.settings import FRICTION_METHODS
from netpump.solver.laws import losses
from netpump.solver.system import System

EVERY_LINK = """
    method: {friction: FRICTION, velocity_head: true}
    tanks: {t: {}}
    mains: {m: {pressure: 4 bar, residual_pressure: 3 bar, at_flow: 10 L/s}}
    outlets: {o: {k_factor: 80 L/min/bar^0.5}}
    defaults:
      pipes: {from: o, to: t, length: 30 m, size: DN50}
      pumps: {from: t, to: o}
    pipes:
      plain: {from: m}
      fitted: {fittings: {elbow-90: 3, entrance: 1}, k: 2, loss_factor: 1.5}
      fixed: {friction_factor: 0.03}
      charted: {gradient: 5 m/100m, at_flow: 3 L/s}
    fittings: {bend: {from: t, to: o, type: elbow-45, size: DN25}}
    equipment:
      coil: {from: t, to: o, loss: 3 m, at_flow: 1 L/s}
      meter: {from: t, to: o, loss: 3 m}
    valves: {throttle: {from: t, to: o, type: throttle, cv: 30}}
    pumps:
      one-point: {curve: {flow: 3 L/s, head: 30 m}, count: 2}
      nameplate: {curve: {flow: 2 5 L/s, head: 30 20 m}, count: 2, arrangement: series}
      humped: {curve: {flow: 0.5 2 4 6 L/s, head: 30 32 28 20 m}, speed: 80 %}
      power: {curve: {flow: 0 2 4 L/s, head: 30 27 20 m, fit: power}}
      linear: {curve: {flow: 0 2 4 5 L/s, head: 30 27 20 10 m, fit: linear}}
"""


@pytest.mark.parametrize("friction", FRICTION_METHODS)
def test_each_slope_matches_the_numerical_derivative(network, friction):
    system = System(resolve(network(EVERY_LINK.replace("FRICTION", friction))))
    conditions = system.conditions()
    # From creeping flow, through the laminar transition, to past the end of every curve.
    for size in np.geomspace(1.1e-7, 0.021, 80):
        for flow in (np.full(system.link_count, size), np.full(system.link_count, -size)):
            step = 1e-4 * size
            above, below = (losses(conditions.laws, conditions.curves, flow + change)[0] for change in (step, -step))
            slope = losses(conditions.laws, conditions.curves, flow)[1]
            assert slope == pytest.approx((above - below) / (2 * step), rel=1e-3, abs=1e-13 / step), size


@pytest.mark.parametrize("friction", FRICTION_METHODS)
def test_at_rest_a_passive_link_loses_nothing_and_keeps_a_slope(network, friction):
    system = System(resolve(network(EVERY_LINK.replace("FRICTION", friction))))
    passive = np.delete(np.arange(system.link_count), system.pumps)
    loss, slope = system.conditions().laws.at(np.zeros(system.link_count))
    assert (loss[passive] == 0).all()
    assert (slope[passive] > 0).all()
