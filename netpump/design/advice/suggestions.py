"""The records that `advise` returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from netpump.analysis.figures import in_json

# A check's kind and id.
CheckKey = tuple[str, str]


@dataclass(frozen=True, slots=True, kw_only=True)
class Suggestion:
    """One change for the failed check of this `kind` and `id`. `changes` suits `Network.with_changes` and `--set`.

    With the change made, the check has `value` (plain SI, as in `Check`), and passes if `ok`. `mends` lists the other
    checks that then pass, and `breaks` those that then fail, each as its kind and id.
    """

    kind: str
    id: str
    changes: dict[str, str]
    value: float | None
    ok: bool
    mends: list[CheckKey]
    breaks: list[CheckKey]
    message: str


@dataclass(frozen=True, slots=True)
class Advice(Mapping[CheckKey, list[str]]):
    """Lines of advice, by a failed check's kind and id. `suggestions` has the same as records, the best first."""

    suggestions: list[Suggestion] = field(default_factory=list)
    _lines: dict[CheckKey, list[str]] = field(default_factory=dict, repr=False)

    def __getitem__(self, key: CheckKey) -> list[str]:
        return self._lines[key]

    def __iter__(self) -> Iterator[CheckKey]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` adds to a result."""
        return {"advice": [in_json(suggestion) for suggestion in self.suggestions]}
