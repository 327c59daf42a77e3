"""The demand methods side by side for one network, with the pump duty that each leads to."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from netpump.analysis.demand_notes import demand_warnings, open_outlets
from netpump.analysis.figures import in_json, plain
from netpump.analysis.operation import Plant
from netpump.api.result import Result
from netpump.catalogue.fixtures import Fixture
from netpump.design.boosters.part_load import at_peak
from netpump.design.demand.loads import design_flow, method_name, method_variants
from netpump.design.working import Calculation, Working
from netpump.errors import InputError, NoSolutionError
from netpump.model.elements.draws import Load, combined, drawing_fixtures, fixture_catalogue
from netpump.model.network import Network, source_of
from netpump.model.resolve import Model, resolve
from netpump.model.settings import FORMAT_VERSION, Method
from netpump.units.registry import Q_, Quantity


@dataclass(frozen=True, slots=True)
class MethodResult:
    """`flow` is the design flow of the whole building, and `duty` the network at its duty under this method.

    `duty` is None where pipes are still `auto`. Where the method gives no answer, `reason` says why.
    """

    flow: Quantity = None
    duty: Result | None = None
    reason: str | None = None


@dataclass(frozen=True, slots=True)
class DemandComparison:
    """`methods` by name; `method` is the network's own. `working` leads from the loads to each flow."""

    method: str
    methods: dict[str, MethodResult]
    working: Calculation
    warnings: list[str]
    _model: Model = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        methods = {}
        for name, each in self.methods.items():
            findings = each.duty.findings if each.duty else None
            methods[name] = {
                "flow_m3s": None if each.flow is None else plain(each.flow.m_as("m**3/s")),
                "ok": each.duty.ok if each.duty else None,
                "pumps": {id: in_json(pump) for id, pump in findings.pumps.items()} if findings else {},
                "index_run": in_json(findings.index_run) if findings and findings.index_run else None,
                "reason": each.reason,
            }
        return {"netpump": FORMAT_VERSION, "method": self.method, "methods": methods, "warnings": list(self.warnings)}


def compare_demand(network: Network) -> DemandComparison:
    """A building's design flow by every method, and what each would ask of its pumps."""
    network = at_peak(network)
    model = resolve(network)
    outlets, method = open_outlets(model), model.settings.method
    if not any(model.draws[outlet.id].load for outlet in outlets):
        raise InputError(
            "no open outlet has fixtures, fixture_units or dwellings, so the demand method changes nothing",
            source_of(network),
        )
    variants, warnings = method_variants(method), []
    if not any(fixture.units for fixture in fixture_counts(model)):
        variants = {method_name(method): method}
        warnings.append(
            "dwellings always go by the BL formula, and fixture_units by Hunter's curve; "
            "list the fixtures to compare methods"
        )
    sized = not model.unsized()
    if not sized:
        warnings.append("some pipes are still 'auto', so there is no pump duty yet; `netpump size` chooses sizes")
    if any(model.draws[outlet.id].k_factor for outlet in outlets):
        warnings.append("nozzles draw by their pressure, so they count in the pumps' flow and not in the design flow")
    working = Working("Working, for the whole building")
    methods = {name: _under(network, variant, sized, working, warnings) for name, variant in variants.items()}
    return DemandComparison(method_name(method), methods, working.calculation, list(dict.fromkeys(warnings)), model)


def model_of(comparison: DemandComparison) -> Model:
    return comparison._model


def fixture_counts(model: Model) -> Counter[Fixture]:
    """The fixtures that draw, over all open outlets."""
    counts: Counter[Fixture] = Counter()
    known = fixture_catalogue(model.settings)
    for outlet in open_outlets(model):
        for fixture, count in drawing_fixtures(outlet, known):
            counts[fixture] += count
    return counts


def _under(network: Network, method: Method, sized: bool, working: Working, warnings: list[str]) -> MethodResult:
    model = resolve(
        network.with_changes({"method.demand": method.demand, "method.fixture_loads": method.fixture_loads})
    )
    draws = [model.draws[outlet.id] for outlet in open_outlets(model)]
    load = Load(*combined([draw.load for draw in draws if draw.load]))
    warnings += demand_warnings(model)
    flow, duty, reason = None, None, None
    try:
        in_full = sum(max(draw.flow, 0.0) for draw in draws)
        flow = Q_(design_flow(working, load, in_full, model.settings).value, "m**3/s")
    except InputError as error:
        reason = str(error)
    try:
        duty = Result(Plant(model).at_design(at_duty=True)) if sized else None
    except (InputError, NoSolutionError) as error:
        reason = str(error)
    return MethodResult(flow, duty, reason)
