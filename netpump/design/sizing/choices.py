"""What a sizing chose, and why."""

from dataclasses import dataclass
from typing import Generic

import networkx as nx
import numpy as np

from netpump.analysis.assessment import Assessment
from netpump.analysis.cases.peak import PEAK
from netpump.analysis.checks import CheckKind
from netpump.analysis.checks.table import definition
from netpump.analysis.figures import Figure, figure, plain
from netpump.analysis.findings import Findings
from netpump.catalogue.size_names import size_name
from netpump.design.sizing.candidates import catalogue_size
from netpump.design.sizing.forecast import GoverningCheck
from netpump.design.sizing.head_budget import HeadBudget
from netpump.design.sizing.search import SizingSearch
from netpump.design.sizing.valves import reducing_setting
from netpump.errors import listing
from netpump.model.elements import Valve


@dataclass(frozen=True, slots=True, kw_only=True)
class PipeChoice(Generic[Figure]):
    """The `size` of one link that was `auto`, with its `flow` and `velocity` in the design.

    `governed_by` is the kind of check that one size smaller would fail, and `at` is that check's id. Where no check
    governs, it is `smallest-size`, `no-flow` or, for a fitting or valve, `pipe-beside`. `reason` says it in words.
    """

    size: str
    flow: Figure = figure("m3s")
    velocity: Figure = figure("ms")
    governed_by: str
    at: str | None = None
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class ValveChoice(Generic[Figure]):
    """A reducing valve with its `setting`, or a balancing valve with its `kv` in m³/h, in line with `link`.

    A reducing valve `serves` the nodes with a maximum pressure that lie behind it and behind no other new valve. A
    balancing valve serves its terminal. `headloss` is None where the valve is cut off.
    """

    type: str
    link: str
    setting: Figure | None = figure("pa")
    kv: float | None = None
    flow: Figure = figure("m3s")
    headloss: Figure | None = figure("m")
    serves: list[str]
    reason: str


def chosen_sizes(search: SizingSearch, units: str) -> dict[str, str]:
    """The name of each chosen size in a system of units, by the link's id."""
    sizes = zip(search.candidates.items(), search.trial.size_index.tolist(), strict=True)
    return {id: size_name(catalogue_size(candidates[index]), units) for (id, candidates), index in sizes}


def pipe_choices(search: SizingSearch, findings: Findings) -> dict[str, PipeChoice[float]]:
    """`findings` are those of the finished design."""
    choices = {}
    for position, (id, size) in enumerate(chosen_sizes(search, findings.display.system).items()):
        link = findings.system.link_at[id]
        governed_by, at, reason = _why_this_size(search, findings, position)
        choices[id] = PipeChoice(
            size=size,
            flow=abs(float(findings.state.flow[link])),
            velocity=plain(findings.velocity[link]),
            governed_by=governed_by,
            at=at,
            reason=reason,
        )
    return choices


def valve_choices(search: SizingSearch, design: Assessment) -> dict[str, ValveChoice[float]]:
    """The reducing valves at the peak, then the balancing valves, each in the case that balances its terminal."""
    system, choices = design.findings.system, {}
    zones = _nodes_served(design.findings, list(search.reducing_valves))
    for id, in_line_with in (search.reducing_valves | search.balancing_valves).items():
        findings = design.findings if id in zones else design.findings_of(in_line_with)
        link, valve = system.link_at[id], findings.model.links[id]
        assert isinstance(valve, Valve)
        headloss = plain(findings.headloss[link])
        if id in zones:
            setting = round(reducing_setting(findings, id), 3)
            serves, reason = [system.node_ids[node] for node in zones[id]], _zone_in_words(findings, zones[id])
        else:
            setting = None
            serves, reason = [in_line_with], f"{in_line_with} has {findings.display.text(headloss, 'head')} to spare"
        choices[id] = ValveChoice(
            type=valve.type,
            link=in_line_with,
            setting=setting,
            kv=None if id in zones else valve.kv,
            flow=abs(float(findings.state.flow[link])),
            headloss=headloss,
            serves=serves,
            reason=reason,
        )
    return choices


def _why_this_size(search: SizingSearch, findings: Findings, position: int) -> tuple[str, str | None, str]:
    """The `governed_by`, `at` and `reason` of a link."""
    index, display = int(search.trial.size_index[position]), findings.display
    if index > search.smallest[position]:
        check = search.governing[position]
        smaller = size_name(
            catalogue_size(search.candidates[search.trial.base.ids[position]][index - 1]), display.system
        )
        model = search.trial.models[check.case]
        reason = f"{smaller} would {_consequence(search, findings, position, check)}"
        reason += f" in {model.scenario}" * bool(model.scenario) + f" [case {model.case}]" * (model.case != PEAK)
        return check.kind.value, check.id or None, reason
    if search.standby_flow[position]:
        return "no-flow", None, f"no flow now; sized for {display.text(search.standby_flow[position], 'flow')}"
    if index > 0 and search.filling_flow[position]:
        flow = display.text(search.filling_flow[position], "flow")
        return CheckKind.VELOCITY.value, search.trial.base.ids[position], f"sized for the float valve's {flow}"
    if index > 0:
        return "pipe-beside", None, "as the pipe beside it"
    if search.is_idle[position]:
        return "no-flow", None, "no flow; the smallest allowed"
    return "smallest-size", None, "the smallest allowed"


def _consequence(search: SizingSearch, findings: Findings, position: int, check: GoverningCheck) -> str:
    """What one size smaller would do, to follow "would". A link's own velocity or gradient is given as a figure."""
    model = search.trial.models[check.case]
    if check.too_slow:
        return f"make {check.id} too slow"
    if check.kind not in (CheckKind.VELOCITY, CheckKind.GRADIENT) or check.id != model.ids[position]:
        return definition(check.kind).consequence.format(check.id)
    if check.flow is None:
        return f"be over its {check.kind} limit"
    smaller, link = search.trial.size_index[position] - 1, model.links[position]
    if check.kind == CheckKind.VELOCITY:
        return f"run at {findings.display.text(check.flow / model.area[smaller, link], 'velocity')}"
    loss, _ = model.laws.pick(np.array([smaller]), np.array([link])).friction_only().at(np.array([check.flow]))
    return f"lose {findings.display.text(loss[0] / model.limits.friction_length[smaller, link], 'gradient')}"


def _nodes_served(findings: Findings, valve_ids: list[str]) -> dict[str, list[int]]:
    """The nodes with a maximum pressure downstream of each reducing valve, up to a pump or another of them."""
    if not valve_ids:
        return {}
    system, graph = findings.system, HeadBudget(findings).graph
    valves = {system.link_at[id] for id in valve_ids}
    edges = graph.edges(keys=True, data="pump")
    graph.remove_edges_from([(start, end, link) for start, end, link, is_pump in edges if is_pump or link in valves])
    outlets = {id: int(system.end[system.link_at[id]]) for id in valve_ids}
    with_maximum = {system.node_at[id] for id, draw in findings.model.draws.items() if draw.max_pressure is not None}
    return {id: sorted(({node} | nx.descendants(graph, node)) & with_maximum) for id, node in outlets.items()}


def _zone_in_words(findings: Findings, nodes: list[int]) -> str:
    """The range of pressure in a valve's zone, flowing and at rest."""
    pressures, display = np.append(findings.pressure[nodes], findings.pressure_at_rest[nodes]), findings.display
    if not np.isfinite(pressures).any():
        return "shuts a way round another valve"
    names = listing((findings.system.node_ids[node] for node in nodes), 3)
    lowest, highest = display.number(np.nanmin(pressures), "pressure"), display.text(np.nanmax(pressures), "pressure")
    return f"keeps {names} from {lowest} to {highest}"
