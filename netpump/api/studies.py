"""`compare_scenarios`, `sweep` and `outages`, and what they return."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

from netpump.analysis.progress import Progress
from netpump.api.records import with_units
from netpump.api.result import Result
from netpump.design.studies.outages import OutageStudy, study_outages
from netpump.design.studies.scenarios import ComparisonRecord, study_scenarios, study_sweep
from netpump.model.network import Network
from netpump.model.resolve import resolve
from netpump.units.registry import Quantity


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Comparison(ComparisonRecord[Quantity]):
    """One network solved under several sets of changes.

    Attributes:
        cases: Each case in brief, by name, in the order in which they were given.
        duty: Whether the cases are of the pumps' duty, and not of their operation.
    """

    def result(self, name: str) -> Result:
        """The case of this name in full. It is solved again."""
        return Result(self._cases.assess(name))


def compare_scenarios(
    network: Network,
    *,
    duty: bool = False,
    show: Iterable[str] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Solve the network as it is written, and under each of its scenarios.

    Args:
        network: The network, with its `scenarios`.
        duty: Find the pumps' duty in each case, as `duty` does, in place of what `solve` finds.
        show: The ids of the nodes and links whose figures are kept for each case.
        executor: Where to solve the cases. By default here, and on every core if the study proves long.
        progress: Called with what is running, the cases done and the cases in all.
    """
    record = study_scenarios(network, duty=duty, show=show, executor=executor, progress=progress)
    comparison: Comparison = with_units(record, Comparison)
    return comparison


def sweep(
    network: Network,
    values: Mapping[str, Iterable[object] | Quantity],
    *,
    duty: bool = False,
    show: Iterable[str] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Solve the network with each of some values. A case is named by its values.

    Args:
        network: The network, which is not changed.
        values: The values of each key, as `{"ID.key": [value, ...]}`. They may also be an array quantity, or text such
            as "80 90 100 %". With several keys every combination is solved, and the last key changes fastest.
        duty: Find the pumps' duty in each case, as `duty` does, in place of what `solve` finds.
        show: The ids of the nodes and links whose figures are kept for each case.
        executor: Where to solve the cases. By default here, and on every core if the study proves long.
        progress: Called with what is running, the cases done and the cases in all.
    """
    record = study_sweep(network, values, duty=duty, show=show, executor=executor, progress=progress)
    comparison: Comparison = with_units(record, Comparison)
    return comparison


def outages(
    network: Network,
    *,
    of: Iterable[str] = (),
    min_pressure: Quantity | str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> OutageStudy:
    """Take each open pump, and then each open pipe, out of service in turn, and find who loses pressure.

    Args:
        network: The network in service.
        of: The ids of the links to take out instead, or "pumps" or "pipes" for all of those.
        min_pressure: The least that every outlet that draws must keep, where its own minimum is less.
        executor: Where to solve the cases. By default here, and on every core if the study proves long.
        progress: Called with what is running, the cases done and the cases in all.
    """
    record = study_outages(resolve(network), of=of, min_pressure=min_pressure, executor=executor, progress=progress)
    study: OutageStudy = with_units(record)
    return study
