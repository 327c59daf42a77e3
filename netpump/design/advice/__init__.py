"""`advise`: under a failed check, the best few single changes, each with its effect confirmed by a solve."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from netpump.analysis.figures import in_json
from netpump.api.result import Result, assessment_of

if TYPE_CHECKING:
    from netpump.design.advice.trials import Key

__all__ = ["Advice", "Suggestion", "advise"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Suggestion:
    """One change for the failed check of this `kind` and `id`. `changes` suits `Network.with_changes` and `--set`.

    With it the check has `value` (plain SI, as in `Check`), and passes if `ok`. `mends` and `breaks` list the other
    checks whose verdict it turns, each as its kind and id.
    """

    kind: str
    id: str
    changes: dict[str, str]
    value: float | None
    ok: bool
    mends: list[tuple[str, str]]
    breaks: list[tuple[str, str]]
    message: str


@dataclass(frozen=True, slots=True)
class Advice(Mapping[tuple[str, str], list[str]]):
    """Lines of advice, by a failed check's kind and id. `suggestions` has them as values, the best first."""

    suggestions: list[Suggestion] = field(default_factory=list)
    _lines: "dict[Key, list[str]]" = field(default_factory=dict, repr=False)

    def __getitem__(self, key: tuple[str, str]) -> list[str]:
        return self._lines[key]

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` adds to a result."""
        return {"advice": [in_json(suggestion) for suggestion in self.suggestions]}


def advise(result: Result) -> Advice:
    """Changes for the worst failed checks of each kind. A check that a change listed before it mends gets none."""
    assessment_of(result)  # refuses anything but a Result
    if result.ok:
        return Advice()
    from netpump.design.advice.trials import Adviser

    return Adviser(result).advice()
