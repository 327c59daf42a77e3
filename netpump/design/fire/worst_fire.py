"""The fire with the least margin, solved twice: on the supply as it is, and at its demand. Figures are in SI."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.design.fire.flow_model import FireFlowModel, hold_pumps
from netpump.design.fire.groups import least_margin_first
from netpump.design.fire.pump_duties import PumpDuties
from netpump.design.fire.results import Discharge, Supply
from netpump.design.fire.setup import Group, PumpHeads
from netpump.design.fire.supply_node import find_supply_node, serving_pumps, solve_at_demand, total_outflow
from netpump.design.fire.trials import FireTrial, discharges

# The supply curve is drawn to this many times the greater of the demand's flow and the operating flow.
_CURVE_EXTENT = 1.3


class WorstFire:
    """The worst of some trials. Its demand is the least supply that gives each of its outlets their minimum.

    Attributes:
        group: The outlets that flow.
        in_operation: The network on the supply as it is.
        at_demand: The network at the demand, with the pumps at their duty if it has any.
        supply_node: Where supply and demand are compared; None if no one node carries all the fire flow.
        outlets: What each outlet gets at the demand.
        outlet_flow: The total of those flows.
        total_flow: That, with the hoses and all else that is drawn past the supply node.
    """

    def __init__(
        self,
        flow_model: FireFlowModel,
        heads: PumpHeads,
        trials: Mapping[Group, FireTrial],
        pump_duties: PumpDuties,
        supply_node_id: str | None,
    ) -> None:
        self._setup = setup = flow_model.setup
        self.group = group = least_margin_first(trials)[0]
        # In a single zone, a pump with no curve finds its own duty. With several, each must be held at its head.
        self.in_operation = flow_model.assess(group, heads if len(flow_model.zones) > 1 else {})

        plant, conditions = flow_model.plant_with(group)
        self._system = system = plant.system
        self._pumps = serving_pumps(system, conditions, group)
        hold_pumps(plant, conditions, heads)
        self.supply_node = find_supply_node(plant, conditions, group, supply_node_id)
        downstream = self.supply_node.downstream if self.supply_node else np.ones(system.node_count, dtype=bool)

        zone = pump_duties.zone_of(group)
        pumps_at_duty = pump_duties.at_duty(zone, group) if zone else None
        if pumps_at_duty and not self.supply_node:
            self._demand, self._demand_is_met = pumps_at_duty.findings.operation, False
        else:
            self._demand, self._demand_is_met = solve_at_demand(plant, conditions, group, downstream)
        self.at_demand = pumps_at_duty or Assessment(self._demand)

        flows = flow_model.fire_flows_in(group, self._demand)
        pressures = system.pressures(self._demand.state.head)[[system.node_at[id] for id in group]].tolist()
        self.outlets: dict[str, Discharge[float]] = discharges(group, pressures, flows)
        self.outlet_flow = sum(flows)
        upstream_hoses = sum(flow for id, flow in setup.hose_flows.items() if not downstream[system.node_at[id]])
        self.total_flow = total_outflow(self._demand, downstream) + upstream_hoses

    def total_flow_with(self, outlet_flow: float) -> float:
        """All that is drawn in another fire, whose outlets give `outlet_flow` in all."""
        return self.total_flow - self.outlet_flow + outlet_flow

    @cached_property
    def supply(self) -> Supply[float] | None:
        """Supply against demand at the supply node."""
        node, model = self.supply_node, self._setup.model
        if node is None:
            return None
        height = max(model.nodes[id].elevation for id in self.group) - float(self._system.elevation[node.node])
        demand = node.point(self._demand)
        supply = Supply(
            node=node.id,
            demand=demand,
            elevation_pressure=height * model.ambient.weight,
            hose_flow=self._setup.hose_flows.get(node.id, 0.0),
        )
        if any(model.pumps[self._system.link_ids[pump]].performance is None for pump in self._pumps):
            return supply
        operating = node.point(self.in_operation.findings.operation)
        available = node.supply_pressure(demand.flow)
        return replace(
            supply,
            available=available,
            margin=available - demand.pressure if available is not None and self._demand_is_met else None,
            operating=operating,
            curve=node.supply_curve(_CURVE_EXTENT * max(operating.flow, demand.flow)),
        )
