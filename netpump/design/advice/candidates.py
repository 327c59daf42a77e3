"""The changes that are worth a solve for one failed check, the likeliest first.

One solve of the linearised network gives the `influence` on the check of a metre more loss in each link, and after the
links, of more inflow at each node. That ranks every pipe, valve and pump, for any kind of check.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice, zip_longest

import numpy as np

from netpump.analysis.cases.peak import Peak
from netpump.analysis.checks import Check, CheckKind
from netpump.analysis.checks.table import is_on_node, measure_of
from netpump.analysis.findings import Findings
from netpump.catalogue.pumps import motor_for
from netpump.catalogue.size_names import size_name
from netpump.design.advice.changes import ElementChange
from netpump.design.advice.setting_changes import AdjustableSetting, link_settings, node_setting
from netpump.design.advice.trials import gap
from netpump.design.rounding import round_setting
from netpump.design.sensitivity.margins import Margins
from netpump.model.elements import Link, Pipe, Pump, Tank
from netpump.model.elements.conduits import Conduits
from netpump.physics import Floats
from netpump.solver.state import CLOSED
from netpump.solver.steady.topology import components
from netpump.units.sizes import INCH_BY_DN

# How many of each sort are proposed for one check.
_MAX_PIPES, _MAX_SETTINGS, _MAX_SHUT_LINKS, _MAX_PUMP_COUNTS, _MAX_SIZES_UP = 3, 3, 3, 2, 3
# At one flow, friction goes about as this power of the bore: −4.87 by Hazen-Williams, and −5 by Darcy-Weisbach.
_LOSS_POWER = -4.9
# The same power, for each check that a pipe's own bore decides.
_POWER_OF_BORE = {CheckKind.VELOCITY: -2.0, CheckKind.GRADIENT: _LOSS_POWER}
# Throttling a neighbour does only about this share of what its loss suggests, since it sheds flow.
_THROTTLING_SHARE = 0.2
# A nominal size within this share of a pipe's bore is the size that it has already.
_SAME_BORE = 0.08
# The first guess, in m, at the head that would mend a check which is not one of pressure or head.
_TRIAL_HEAD = 2.0
# One duty pump fewer may mend these. For any other kind, one more is tried.
_TOO_MUCH_PUMPING = (CheckKind.MAX_PRESSURE, CheckKind.VELOCITY, CheckKind.GRADIENT)

# One change, or ever larger changes of one key, to be tried in turn.
Steps = list[ElementChange]


class CandidateChanges:
    """Proposes changes to one solved network."""

    def __init__(self, findings: Findings) -> None:
        self._findings, self._system, self._model = findings, findings.system, findings.model
        self._links, self._conduits = list(findings.model.links.values()), Conduits(findings.model.settings)

    def for_check(self, check: Check) -> Iterator[Steps | AdjustableSetting]:
        """First the check's own element; then a setting, a pipe and a switch in turn; and last the heights."""
        system, findings = self._system, self._findings
        if is_on_node(check, self._model):
            link, ends = None, [system.node_at[check.id]]
        elif check.id in self._model.links:
            link = system.link_at[check.id]
            ends = [int(system.start[link]), int(system.end[link])]
        else:
            return
        node = ends[0]
        if np.isnan(findings.state.head[node]) or (link is not None and np.isnan(findings.headloss[link])):
            yield from ([change] for change in self._reconnections(ends))
            return
        if link is not None:
            yield from self._own_changes(check, self._links[link])
        influence = self._influence(check, node, link)
        in_turn = zip_longest(
            self._settings(check, node, link, influence), self._pipes(influence), self._switches(check, influence)
        )
        yield from (candidate for candidate in chain.from_iterable(in_turn) if candidate)
        yield from self._heights(check, node, on_node=link is None)

    @cached_property
    def _margins(self) -> Margins:
        return Margins(Peak(self._findings))

    def _influence(self, check: Check, node: int, link: int | None) -> Floats:
        margins = self._margins
        weights, flow_weights = np.zeros(len(margins.values)), np.zeros(self._system.link_count)
        if (row := margins.row(check.kind, check.id)) is not None:
            weights[row] = 1.0
        elif link is not None:
            # Velocity and gradient have no margin, and follow the link's flow. Its weight is 1 for each L/s.
            flow_weights[link] = np.sign(self._findings.state.flow[link]) * (-1e3 if _is_over(check) else 1e3)
        influence = margins.influence(weights, flow_weights)
        if link is None and check.kind != CheckKind.MAX_PRESSURE and not influence.any():
            # A check on a node that gives no dependence is taken to follow its head. A maximum at rest follows no pipe.
            on_head = np.zeros(margins.response.size)
            on_head[self._system.link_count + node] = -1.0 if _is_over(check) else 1.0
            return margins.response.influence(on_head)
        return influence

    def _own_changes(self, check: Check, link: Link) -> Iterator[Steps]:
        """Another size for a pipe that fails a check, or the next motor for a pump."""
        if isinstance(link, Pipe) and check.kind not in _POWER_OF_BORE:
            for larger in (True, False):
                if sizes := self._other_sizes(link, larger):
                    yield [change for _, change in sizes[:_MAX_SIZES_UP]]
        elif isinstance(link, Pipe) and check.value and check.limit:
            bore, larger = self._model.conduits[link.id].bore, _is_over(check)
            needed = bore * (check.limit / check.value) ** (1 / _POWER_OF_BORE[check.kind])
            if sizes := self._other_sizes(link, larger):
                enough = (change for bore, change in sizes if (bore >= needed if larger else bore <= needed))
                yield [next(enough, sizes[-1][1])]
        elif isinstance(link, Pump) and check.kind == CheckKind.MOTOR and check.limit:
            series = self._model.settings.method.motors
            if rating := motor_for(check.limit, series):
                text = round_setting(rating, rating * 1.001, rating, "power", "us" if series == "nema" else "si").text
                yield [ElementChange.of(link, f"{link.id} with a {text} motor", {"motor": text})]

    def _pipes(self, influence: Floats) -> Iterator[Steps]:
        """The pipes whose next size would help most: larger if their loss hurts the check, and smaller if it helps."""
        count = len(self._links)
        can_resize = np.array([isinstance(link, Pipe) and not link.gradient for link in self._links])
        effect_of_loss = influence[:count] * self._margins.response.loss[:count] * can_resize
        # A rough ranking gives a short list, so that only its sizes are looked up.
        rough_gain = np.where(effect_of_loss < 0, -effect_of_loss, effect_of_loss / 3)
        ranked = []
        for number in np.argsort(-rough_gain, kind="stable")[: 8 * _MAX_PIPES].tolist():
            pipe, larger = self._links[number], bool(effect_of_loss[number] < 0)
            if rough_gain[number] > 1e-9 and isinstance(pipe, Pipe) and (sizes := self._other_sizes(pipe, larger)):
                next_bore, _ = sizes[0]
                gain = effect_of_loss[number] * ((next_bore / self._model.conduits[pipe.id].bore) ** _LOSS_POWER - 1)
                steps = [change for _, change in sizes[: _MAX_SIZES_UP if larger else 1]]
                ranked.append((-gain if larger else -gain * _THROTTLING_SHARE, number, steps))
        for _, _, steps in sorted(ranked)[:_MAX_PIPES]:
            yield steps

    def _other_sizes(self, pipe: Pipe, larger: bool) -> list[tuple[float, ElementChange]]:
        """The bore and the change for each larger size, or each smaller one, the nearest first."""
        present, units = self._model.conduits[pipe.id].bore, self._findings.display.system
        direction, sizes = 1 if larger else -1, []
        for size in sorted(self._conduits.material(pipe.material).sizes, key=lambda size: direction * size.bore):
            if pipe.diameter:
                # A pipe that is known by its bore moves through the nominal sizes, taken as bores.
                inches = INCH_BY_DN.get(size.dn) if units == "us" else None
                bore, text = (inches * 0.0254, f"{inches:g} in") if inches else (size.dn / 1000, f"{size.dn:g} mm")
                if direction * (bore / present - 1) > _SAME_BORE:
                    sizes.append((bore, ElementChange.of(pipe, f"{pipe.id} with a bore of {text}", {"diameter": text})))
            elif direction * (size.bore - present) > 0:
                name = size_name(size, units)
                sizes.append((size.bore, ElementChange.of(pipe, f"{pipe.id} at {name}", {"size": name})))
        return sizes

    def _settings(self, check: Check, node: int, link: int | None, influence: Floats) -> Iterator[AdjustableSetting]:
        """The settings on the run to the check, the nearest first; then those elsewhere, by their influence."""
        run, extra_head = self._findings.runs.to_node(node), self._extra_head(check)
        on_run = [] if link is None else [link]
        if run:
            on_run += reversed(run.links)
        head_for = dict.fromkeys(on_run, extra_head)
        strength = np.abs(influence[: len(self._links)])
        for other in np.argsort(-strength, kind="stable")[: np.count_nonzero(strength > 1e-6)].tolist():
            more_loss_helps = np.sign(influence[other] * self._findings.state.flow[other])
            head_for.setdefault(other, -abs(extra_head) * more_loss_helps)
        settings = (link_settings(self._findings, self._links[number], head) for number, head in head_for.items())
        yield from islice(chain.from_iterable(settings), _MAX_SETTINGS)

    def _extra_head(self, check: Check) -> float:
        """About the head, in m, that would mend a check. Negative where there is too much."""
        measure = measure_of(check, self._model)
        if measure == "pressure":
            return gap(check) / self._model.ambient.weight
        if measure == "head":
            return gap(check)
        # A motor that is too small needs less load, although its value is under its limit.
        return -_TRIAL_HEAD if _is_over(check) or check.kind == CheckKind.MOTOR else _TRIAL_HEAD

    def _switches(self, check: Check, influence: Floats) -> Iterator[Steps]:
        """Shut links opened, those whose flow would help most first; then one duty pump more or fewer."""
        system = self._system
        # The flow that an opened link would take goes as the root of the head across it. A pump always drives forward.
        drive = np.nan_to_num(self._findings.headloss)
        drive[system.pumps] = np.abs(drive[system.pumps]) + 1
        of_inflow = influence[system.link_count :]
        gain = (of_inflow[system.end] - of_inflow[system.start]) * np.sign(drive) * np.sqrt(np.abs(drive))
        helpful = [number for number, link in enumerate(self._links) if link.status == "closed" and gain[number] >= 0]
        for number in sorted(helpful, key=lambda number: -gain[number])[:_MAX_SHUT_LINKS]:
            yield [_opening(self._links[number])]

        own_first = sorted(system.pumps, key=lambda link: (system.link_ids[link] != check.id, -abs(influence[link])))
        for pump in map(system.pump, own_first[:_MAX_PUMP_COUNTS]):
            count = pump.count - 1 if check.kind in _TOO_MUCH_PUMPING else pump.count + 1
            if count and (pump.curve or pump.id == check.id):
                pumps = "1 duty pump" if count == 1 else f"{count} duty pumps"
                yield [ElementChange.of(pump, f"{pump.id} with {pumps}", {"count": str(count)})]

    def _heights(self, check: Check, node: int, on_node: bool) -> Iterator[AdjustableSetting]:
        """For a pressure that no pump makes: the pump's inlet lowered, or the tank raised."""
        run, nodes, node_ids = self._findings.runs.to_node(node), self._model.nodes, self._system.node_ids
        if run is None or not (on_node or check.kind in (CheckKind.NPSH, CheckKind.DESIGN_FLOW)):
            return
        if check.kind == CheckKind.NPSH:
            yield node_setting(self._findings, nodes[node_ids[node]], self._extra_head(check))
        source, by_gravity = nodes[node_ids[run.first]], set(self._system.pumps).isdisjoint(run.links)
        if isinstance(source, Tank) and run.steps and (source.pressure > 0 or by_gravity):
            yield node_setting(self._findings, source, self._extra_head(check))

    def _reconnections(self, nodes: list[int]) -> Iterator[ElementChange]:
        """For nodes that are cut off: each link at the edge of their part opened, started or turned round."""
        system, state = self._system, self._findings.state
        is_open, is_supplied = state.status != CLOSED, ~np.isnan(state.head)
        part_of = components(system.node_count, system.start[is_open], system.end[is_open])
        is_cut_off = np.isin(part_of, part_of[nodes]) & ~is_supplied
        leads_out = is_cut_off[system.start] & is_supplied[system.end]
        leads_in = is_cut_off[system.end] & is_supplied[system.start]
        for number in np.flatnonzero((leads_in | leads_out)[: len(self._links)])[: 2 * _MAX_SHUT_LINKS].tolist():
            link = self._links[number]
            if link.status == "closed":
                yield _opening(link)
            elif isinstance(link, Pump) and not self._model.pumps[link.id].speed:
                yield ElementChange.of(link, f"{link.id} at full speed", {"speed": "100 %"})
            elif leads_out[number]:
                yield ElementChange.of(link, f"{link.id} turned round", {"from": link.end, "to": link.start})


def _opening(link: Link) -> ElementChange:
    verb = "starting" if isinstance(link, Pump) else "opening"
    return ElementChange.of(link, f"{verb} {link.id}", {"status": "open"})


def _is_over(check: Check) -> bool:
    """Whether a failed check is over a maximum, and not under a minimum."""
    return gap(check) < 0
