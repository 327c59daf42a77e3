"""The demand methods side by side for one network, with the pump duty that each leads to."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Generic

from netpump.analysis.assessment import Assessment
from netpump.analysis.demand_notes import demand_warnings, open_outlets
from netpump.analysis.figures import Figure, Solved, figure, in_json, plain
from netpump.analysis.operation import Plant
from netpump.catalogue.fixtures import Fixture
from netpump.design.boosters.part_load import at_peak
from netpump.design.demand.loads import design_flow, method_name, method_variants
from netpump.design.working import Calculation, Working
from netpump.errors import InputError, NoSolutionError
from netpump.model.demand.load import Load, combined
from netpump.model.elements.draws import drawing_fixtures, fixture_catalogue
from netpump.model.network import Network, source_of
from netpump.model.resolve import Model, resolve
from netpump.model.settings import FORMAT_VERSION, Method


@dataclass(frozen=True, slots=True)
class MethodResultRecord(Generic[Figure, Solved]):
    """`flow` is the design flow of the whole building, and `duty` the network at its duty under this method.

    `duty` is None where pipes are still `auto`. Where the method gives no answer, `reason` says why.
    """

    flow: Figure | None = figure("m3s")
    duty: Solved | None = None
    reason: str | None = None


@dataclass(frozen=True, slots=True)
class MethodComparison:
    """`methods` by name; `method` is the network's own. `working` leads from the loads to each flow."""

    method: str
    methods: dict[str, MethodResultRecord[float, Assessment]]
    working: Calculation
    warnings: list[str]
    model: Model = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        methods = {}
        for name, each in self.methods.items():
            findings = each.duty.findings if each.duty else None
            methods[name] = {
                "flow_m3s": plain(each.flow),
                "ok": each.duty.ok if each.duty else None,
                "pumps": {id: in_json(pump) for id, pump in each.duty.pumps.items()} if each.duty else {},
                "index_run": in_json(findings.index_run) if findings and findings.index_run else None,
                "reason": each.reason,
            }
        return {"netpump": FORMAT_VERSION, "method": self.method, "methods": methods, "warnings": list(self.warnings)}


def compare_methods(network: Network) -> MethodComparison:
    """A building's design flow by every method, and what each would ask of its pumps."""
    network = at_peak(network)
    model = resolve(network)
    outlets, method = open_outlets(model), model.settings.method
    if not any(model.draws[outlet.id].load for outlet in outlets):
        raise InputError(
            "no open outlet draws by fixtures, fixture_units or dwellings, so the demand method changes nothing",
            source_of(network),
        )
    variants, warnings = method_variants(method), []
    if not any(fixture.units for fixture in fixture_counts(model)):
        variants = {method_name(method): method}
        warnings.append(
            "dwellings always go by the BL formula, and fixture_units by Hunter's curve; "
            "list the fixtures to compare methods"
        )
    is_sized = not model.unsized()
    if not is_sized:
        warnings.append("some pipes are still 'auto', so there is no pump duty yet; `netpump size` chooses sizes")
    if any(model.draws[outlet.id].k_factor for outlet in outlets):
        warnings.append("nozzles draw by their pressure, so they count in the pumps' flow and not in the design flow")
    working = Working("Working, for the whole building")
    methods = {name: _apply_method(network, variant, is_sized, working, warnings) for name, variant in variants.items()}
    return MethodComparison(method_name(method), methods, working.calculation, list(dict.fromkeys(warnings)), model)


def fixture_counts(model: Model) -> Counter[Fixture]:
    """The fixtures that draw, over all open outlets."""
    counts: Counter[Fixture] = Counter()
    known = fixture_catalogue(model.settings)
    for outlet in open_outlets(model):
        for fixture, count in drawing_fixtures(outlet, known):
            counts[fixture] += count
    return counts


def _apply_method(
    network: Network, method: Method, is_sized: bool, working: Working, warnings: list[str]
) -> MethodResultRecord[float, Assessment]:
    """The design flow and the duty under one method. Its steps are added to `working`, and its doubts to `warnings`."""
    model = resolve(
        network.with_changes({"method.demand": method.demand, "method.fixture_loads": method.fixture_loads})
    )
    draws = [model.draws[outlet.id] for outlet in open_outlets(model)]
    load = Load(*combined([draw.load for draw in draws if draw.load]))
    warnings += demand_warnings(model)
    flow, duty, reason = None, None, None
    try:
        fixed_flow = sum(max(draw.flow, 0.0) for draw in draws)
        flow = design_flow(working, load, fixed_flow, model.settings).value
    except InputError as error:
        reason = str(error)
    try:
        duty = Assessment.of(Plant(model), at_duty=True) if is_sized else None
    except (InputError, NoSolutionError) as error:
        reason = str(error)
    return MethodResultRecord(flow, duty, reason)
