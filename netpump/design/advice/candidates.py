"""The changes worth a solve for one failed check, the likeliest first.

One solve of the linear response gives what a metre of loss in every link does to the check, which ranks all the pipes.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, zip_longest

import numpy as np

from netpump.analysis.checks import NODE_CHECK_KINDS
from netpump.analysis.figures import Check
from netpump.analysis.findings import Findings
from netpump.catalogue.pumps import motor_for
from netpump.catalogue.size_names import size_name
from netpump.design.advice.changes import Change, Dial
from netpump.design.advice.dials import link_dials, node_dials
from netpump.design.rounding import setting_between
from netpump.design.sensitivity.margins import Margins
from netpump.model.elements import Link, Pipe, Pump, Tank, Valve
from netpump.model.elements.conduits import Conduits
from netpump.physics import Floats
from netpump.solver.state import CLOSED
from netpump.solver.steady.topology import components
from netpump.units.sizes import INCH_BY_DN

_PIPES, _DIALS, _SHUT = 3, 3, 3
# Loss goes about as this power of the bore.
_BORE_POWER = -4.9


class Candidates:
    """For one solved network."""

    def __init__(self, findings: Findings) -> None:
        self.findings, self.system, self.model = findings, findings.system, findings.model
        self._links, self._conduits = list(findings.model.links.values()), Conduits(findings.model.settings)

    def of(self, check: Check) -> Iterator[Change | list[Change] | Dial]:
        """A list holds ever larger sizes of one pipe."""
        on_node = check.kind in NODE_CHECK_KINDS and check.id in self.model.nodes
        if not on_node and check.id not in self.model.links:
            return
        link = None if on_node else self.system.link_at[check.id]
        node = self.system.node_at[check.id] if link is None else int(self.system.start[link])
        if np.isnan(self.findings.state.head[node]) or (link is not None and np.isnan(self.findings.headloss[link])):
            yield from self._ways_in([node] if link is None else [node, int(self.system.end[link])])
            return
        if link is not None:
            yield from self._own(check, self._links[link])
        influence = self._influence(check, link)
        sorts = self._dials(check, node, link, influence), self._pipes(influence), self._switches(check, influence)
        yield from filter(None, chain.from_iterable(zip_longest(*sorts)))
        yield from self._heights(check, node)

    @cached_property
    def _margins(self) -> Margins:
        return Margins(self.findings)

    def _influence(self, check: Check, link: int | None) -> Floats:
        """What a metre more loss in each link does for the check, and then more inflow at each node."""
        weights, on_flows = np.zeros(len(self._margins.values)), np.zeros(self.system.link_count)
        if (row := self._margins.row(check.kind, check.id)) is not None:
            weights[row] = 1.0
        elif link is not None:
            on_flows[link] = np.sign(self.findings.state.flow[link]) * (-1 if _too_high(check) else 1) * 1e3
        return self._margins.influence(weights, on_flows)

    def _own(self, check: Check, link: Link) -> Iterator[Change]:
        """The size that a pipe's own limit asks for, or the motor that a pump's does."""
        if isinstance(link, Pipe) and check.kind in ("velocity", "gradient") and check.value and check.limit:
            ratio = (check.value / check.limit) ** (0.5 if check.kind == "velocity" else -1 / _BORE_POWER)
            step, wanted = 1 if _too_high(check) else -1, ratio * self.model.conduits[link.id].bore
            sizes = self._sizes(link, step)
            enough = next((i for i, (bore, _) in enumerate(sizes) if step * (bore - wanted) >= 0), len(sizes) - 1)
            yield from (change for _, change in sizes[enough : enough + 1])
        elif isinstance(link, Pump) and check.kind == "motor" and check.limit:
            series = self.model.settings.method.motors
            if rating := motor_for(check.limit, series):
                text = setting_between(rating, rating * 1.001, rating, "power", "us" if series == "nema" else "si")[1]
                yield Change.of(link, f"{link.id} with a {text} motor", motor=text)

    def _pipes(self, influence: Floats) -> Iterator[list[Change]]:
        is_pipe = np.array([isinstance(link, Pipe) and not link.gradient for link in self._links])
        # A step up takes away about two thirds of a pipe's loss, and a step down about trebles it.
        effect = influence[: len(self._links)] * self._margins.response.loss[: len(self._links)] * is_pipe
        rough = np.where(effect < 0, -effect, effect / 3)
        ranked = []
        for i in np.argsort(-rough, kind="stable")[: 8 * _PIPES].tolist():
            link = self._links[i]
            larger = effect[i] < 0
            if rough[i] > 1e-9 and isinstance(link, Pipe) and (sizes := self._sizes(link, 1 if larger else -1)):
                gain = effect[i] * ((sizes[0][0] / self.model.conduits[link.id].bore) ** _BORE_POWER - 1)
                # Throttling a neighbour seldom does as much as its loss suggests, since it sheds flow.
                ranked.append(
                    (-gain * (1 if larger else 0.2), i, [change for _, change in sizes[: 3 if larger else 1]])
                )
        yield from (changes for *_, changes in sorted(ranked)[:_PIPES])

    def _sizes(self, pipe: Pipe, step: int) -> list[tuple[float, Change]]:
        """The bore and the change of each larger or smaller size, the nearest first."""
        now, units = self.model.conduits[pipe.id].bore, self.findings.display.system
        sizes = sorted(self._conduits.material(pipe.material).sizes, key=lambda size: step * size.bore)
        findings = []
        for size in sizes:
            if pipe.diameter is None and step * (size.bore - now) > 0:
                name = size_name(size, units)
                findings.append((size.bore, Change.of(pipe, f"{pipe.id} at {name}", size=name)))
            elif pipe.diameter:
                # A pipe known by its bore alone moves through the nominal sizes, as plain figures.
                inches = INCH_BY_DN.get(size.dn) if units == "us" else None
                bore, text = (inches * 0.0254, f"{inches:g} in") if inches else (size.dn / 1000, f"{size.dn:g} mm")
                if step * (bore / now - 1) > 0.08:
                    findings.append((bore, Change.of(pipe, f"{pipe.id} with a bore of {text}", diameter=text)))
        return findings

    def _dials(self, check: Check, node: int, link: int | None, influence: Floats) -> Iterator[Dial]:
        """Those on the way to the check, the nearest first; then those elsewhere that reach it most."""
        run, lack = self.findings.runs.to_node(node), self._lack(check)
        on_way = [*([] if link is None else [link]), *(run.links[::-1] if run else ())]
        adjustable = [i for i, each in enumerate(self._links) if isinstance(each, Pump | Valve)]
        flow = self.findings.state.flow
        elsewhere = sorted((i for i in adjustable if abs(influence[i]) > 1e-6), key=lambda i: -abs(influence[i]))
        dials = (
            dial
            for i in dict.fromkeys([*on_way, *elsewhere])
            for dial in link_dials(
                self.findings, self._links[i], lack if i in on_way else -abs(lack) * np.sign(influence[i] * flow[i])
            )
        )
        yield from (dial for _, dial in zip(range(_DIALS), dials, strict=False))

    def _lack(self, check: Check) -> float:
        """About the head that would mend a check."""
        short = (check.limit or 0.0) - (check.value or 0.0)
        if check.kind in NODE_CHECK_KINDS or (check.kind == "set-point" and abs(check.limit or 0.0) > 100):
            return short / self.findings.model.ambient.weight
        return short if check.kind == "npsh" else -2.0 if _too_high(check) or check.kind == "motor" else 2.0

    def _switches(self, check: Check, influence: Floats) -> Iterator[Change]:
        """Shut links opened, those whose flow would help most first; and one pump more or fewer."""
        shut = [i for i, link in enumerate(self._links) if link.status == "closed"]
        at_nodes, drop = influence[self.system.link_count :], np.nan_to_num(self.findings.headloss)
        drop[self.system.pumps] = np.abs(drop[self.system.pumps]) + 1
        worth = (at_nodes[self.system.end] - at_nodes[self.system.start]) * np.sign(drop) * np.sqrt(np.abs(drop))
        for i in sorted((i for i in shut if worth[i] >= 0), key=lambda i: -worth[i])[:_SHUT]:
            yield _opened(self._links[i])
        pumps = sorted(self.system.pumps, key=lambda i: (self._links[i].id != check.id, -abs(influence[i])))
        for pump in (self.model.pump(self._links[i].id) for i in pumps[:2]):
            fewer = check.kind in ("max-pressure", "velocity", "gradient")
            if (pump.curve or check.id == pump.id) and (count := pump.count + (-1 if fewer else 1)):
                words = f"{pump.id} with {count} duty pump{'s' * (count > 1)}"
                yield Change.of(pump, words, count=str(count))

    def _heights(self, check: Check, node: int) -> Iterator[Dial]:
        """For a pressure that no pump makes: the source raised, or the pump lowered."""
        run = self.findings.runs.to_node(node)
        if run is None or check.kind not in (*NODE_CHECK_KINDS, "npsh", "design-flow"):
            return
        source = self.model.nodes[self.system.node_ids[run.first]]
        if check.kind == "npsh":
            yield from node_dials(self.findings, self.model.nodes[self.system.node_ids[node]], self._lack(check))
        if (
            isinstance(source, Tank)
            and run.steps
            and (source.pressure > 0 or set(self.system.pumps).isdisjoint(run.links))
        ):
            yield from node_dials(self.findings, source, self._lack(check))

    def _ways_in(self, nodes: list[int]) -> Iterator[Change]:
        """For a part that is cut off: each link at its edge opened, started or turned round."""
        system, closed, head = self.system, self.findings.state.status == CLOSED, self.findings.state.head
        parts = components(system.node_count, system.start[~closed], system.end[~closed])
        dry = np.isin(parts, parts[nodes]) & np.isnan(head)
        edge = (dry[system.start] & ~np.isnan(head[system.end])) | (dry[system.end] & ~np.isnan(head[system.start]))
        for i in np.flatnonzero(edge[: len(self._links)])[: 2 * _SHUT].tolist():
            link = self._links[i]
            if link.status == "closed":
                yield _opened(link)
            elif isinstance(link, Pump) and not self.model.pumps[link.id].speed:
                yield Change.of(link, f"{link.id} at full speed", speed="100 %")
            elif dry[system.start[i]]:
                yield Change.of(link, f"{link.id} turned round", **{"from": link.end, "to": link.start})


def _opened(link: Link) -> Change:
    return Change.of(link, f"{'starting' if isinstance(link, Pump) else 'opening'} {link.id}", status="open")


def _too_high(check: Check) -> bool:
    return (check.value or 0.0) > (check.limit or 0.0)
