"""What every study of many cases shares: the reading of its options, and the base of its result."""

from dataclasses import dataclass
from typing import Any

from netpump.analysis.verdict import Verdict
from netpump.design.outcome import Outcome
from netpump.errors import InputError
from netpump.model.resolve import Model
from netpump.model.values.forms import Measured
from netpump.model.values.keys import read_argument
from netpump.units.kinds import Kind
from netpump.units.registry import Quantity


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Study(Outcome):
    """`ok` says whether every case passes, and `verdict` also whether anything flows in any.

    `units` is the system that the network shows its results in.
    """

    ok: bool
    verdict: Verdict
    warnings: list[str]
    title: str | None
    units: str

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: SI numbers, with the unit in each key."""
        return {key: value for key, value in Outcome.to_dict(self).items() if key not in ("title", "units")}

    def __repr__(self) -> str:
        outcome = {Verdict.PASS: "passes", Verdict.FAIL: "fails", Verdict.NOT_CALCULATED: "not calculated"}
        return f"<{type(self).__name__}: {outcome[self.verdict]}>"


def read_option(
    name: str, value: Quantity | str | None, kind: Kind, model: Model, positive: bool = True
) -> float | None:
    """An option in SI. A head or a mass flow is of the network's liquid."""
    if value is None:
        return None
    number = float(read_argument(name, Measured(kind), value, model.ambient))
    if positive and number <= 0:
        raise InputError(f"{name}: must be more than zero")
    return number
