"""What is drawn: the chosen part of a network, with its figures where it has been solved."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import assert_never

import networkx as nx
import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.checks import PRESSURE_SLACK, Check
from netpump.analysis.checks.table import is_on_node
from netpump.errors import InputError, NoSolutionError, nearest, quoted
from netpump.model.elements import AnyLink, AnyNode, Equipment, Junction, Link, Main, Node, Tank
from netpump.model.resolve import Model
from netpump.solver.state import CLOSED
from netpump.units.display import Display
from netpump.views.diagram.options import Options

_STILL = 1e-9  # m³/s; a smaller flow is drawn as none


@dataclass(frozen=True, slots=True)
class Unsolved:
    """A network with no figures. `error` is why it has none, where solving it was tried."""

    model: Model
    error: NoSolutionError | None = None


def is_source(node: AnyNode) -> bool:
    """Whether a drawing may start from it."""
    match node:
        case Tank() | Main():
            return True
        case Junction():
            return False
        case _:
            assert_never(node)


class Subject:
    """`findings` is None where there are no figures. `left_out` counts, at each node, the links that are not drawn."""

    def __init__(self, source: Assessment | Unsolved, options: Options) -> None:
        self.options = options
        self.result = source if isinstance(source, Assessment) else None
        self.error = source.error if isinstance(source, Unsolved) else None
        self.findings = source.findings if isinstance(source, Assessment) else None
        self.model = source.model if isinstance(source, Unsolved) else source.findings.model
        self.display = Display(self.model.settings.units)
        self.index_run = self.findings.index_run if self.findings else None
        self.on_index_run = set(self.index_run.links if self.index_run else ())
        node_ids, link_ids = self._chosen()
        self.nodes = [node for node in self.model.nodes.values() if node.id in node_ids]
        self.links = [link for link in self.model.links.values() if link.id in link_ids]
        self.link_count = Counter(end for link in self.model.links.values() for end in (link.start, link.end))
        others = (link for link in self.model.links.values() if link.id not in link_ids)
        self.left_out = Counter(end for link in others for end in (link.start, link.end))

    @cached_property
    def usual_level(self) -> float | None:
        """The elevation that most nodes share, if there is one."""
        [(level, count)] = Counter(node.elevation for node in self.nodes).most_common(1)
        return level if count > len(self.nodes) / 2 else None

    def failures(self, element: AnyNode | AnyLink) -> list[Check]:
        return self._failures.get((isinstance(element, Node), element.id), [])

    def fails(self, element: AnyNode | AnyLink) -> bool:
        if isinstance(element, Node) and (mark := (self.options.marks or {}).get(element.id)):
            return not mark[1]
        return bool(self.failures(element)) or self.is_at_fault(element)

    def is_at_fault(self, element: AnyNode | AnyLink) -> bool:
        """Whether it is named as a cause of there being no solution."""
        return element.id in self._at_fault

    def is_index(self, element: AnyNode | AnyLink) -> bool:
        if self.index_run is None or element.id != self.index_run.index:
            return False
        is_terminal = element.id in self.on_index_run and isinstance(self.model.links[element.id], Equipment)
        return is_terminal == isinstance(element, Link)

    def is_shut(self, link: AnyLink) -> bool:
        if self.findings is None:
            return link.status == "closed"
        return bool(self.findings.state.status[self.findings.system.link_at[link.id]] == CLOSED)

    def flow(self, link: AnyLink) -> float:
        """From its start to its end; zero where nothing flows or nothing is solved."""
        flow = float(self.findings.state.flow[self.findings.system.link_at[link.id]]) if self.findings else 0.0
        return flow if abs(flow) > _STILL else 0.0

    def node_figure(self, node: AnyNode, name: str) -> float:
        """Its pressure, head, margin or demand in SI; NaN where it has none."""
        if (findings := self.findings) is None:
            return np.nan
        if name == "margin":
            return self._margins.get(node.id, np.nan)
        figures = {"pressure": findings.pressure, "head": findings.state.head, "demand": findings.demand}[name]
        return float(figures[findings.system.node_at[node.id]])

    def link_figure(self, link: AnyLink, name: str) -> float:
        """Its velocity or loss in SI; NaN where it has none."""
        if (findings := self.findings) is None:
            return np.nan
        figures = findings.velocity if name == "velocity" else findings.headloss
        return abs(float(figures[findings.system.link_at[link.id]]))

    @cached_property
    def _at_fault(self) -> set[str]:
        return set(self.error.elements if self.error else ())

    @cached_property
    def _margins(self) -> dict[str, float]:
        assert self.findings
        runs, weight = self.findings.runs, self.model.ambient.weight
        # What passes its check by the slack alone must not take the colour of a shortfall.
        margins = np.where(np.abs(runs.margins * weight) <= PRESSURE_SLACK, 0.0, runs.margins * weight).tolist()
        return {need.id: margin for need, margin in zip(runs.needs.each, margins, strict=True) if need.terminal is None}

    @cached_property
    def _failures(self) -> dict[tuple[bool, str], list[Check]]:
        """By whether the id is a node's, and the id: a node and a link may share one."""
        failures = defaultdict(list)
        for check in self.result.checks if self.result else ():
            if not check.ok:
                failures[is_on_node(check, self.model), check.id].append(check)
        return failures

    def _chosen(self) -> tuple[set[str], set[str]]:
        model, centre = self.model, self.options.around
        if self.options.index_run:
            if not self.on_index_run:
                cause = "nothing in it needs a pressure or a flow" if self.findings else "it is not solved"
                raise InputError(f"the network has no index run to draw: {cause}")
            links = [model.links[id] for id in self.on_index_run]
            return {end for link in links for end in (link.start, link.end)}, self.on_index_run
        if centre is None:
            return set(model.nodes), set(model.links)
        if centre not in model.nodes and centre not in model.links:
            raise InputError(
                f"no element is named {quoted(centre)}{nearest(str(centre), [*model.nodes, *model.links])}"
            )
        graph = nx.Graph((link.start, link.end) for link in model.links.values())
        seeds = [centre] if centre in model.nodes else [model.links[centre].start, model.links[centre].end]
        graph.add_nodes_from(seeds)
        near = {id for seed in seeds for id in nx.single_source_shortest_path_length(graph, seed, self.options.reach)}
        return near, {link.id for link in model.links.values() if link.start in near and link.end in near}
