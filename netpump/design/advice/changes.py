"""One change to one element, as `--set` would make it, and the model that it gives."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from netpump.model.elements import Link, Node, Pump, SizedLink
from netpump.model.elements.conduits import Conduits
from netpump.model.elements.installed import install
from netpump.model.resolve import Model
from netpump.model.settings import Settings
from netpump.model.values.keys import keys_of

_ENDS = {"from": "start", "to": "end"}
_BARE = re.compile(r"[\w.,:+%/=@-]+")


@dataclass(frozen=True, slots=True)
class Change:
    """New values for keys of one element, as text; `words` say it, as in "riser at DN65"."""

    is_link: bool
    id: str
    values: tuple[tuple[str, str], ...]
    words: str

    @classmethod
    def of(cls, element: Node | Link, words: str, **values: str) -> "Change":
        return cls(isinstance(element, Link), element.id, tuple(values.items()), words)

    def paths(self, model: Model) -> dict[str, str]:
        """For `Network.with_changes`."""
        element = self._element(model)
        shared = (self.id in model.nodes and self.id in model.links) or self.id.split(".")[0] in keys_of(Settings)
        owner = f"{element.section}.{self.id}" if shared else self.id
        return {f"{owner}.{name}": value for name, value in self.values}

    def applied(self, model: Model) -> Model:
        element, keys = self._element(model), dict[str, Any]()
        for name, text in self.values:
            outer, _, inner = name.partition(".")
            if name in _ENDS:
                keys[_ENDS[name]] = text
            elif inner:
                held = getattr(element, outer)
                keys[outer] = replace(held, **{inner: _in_si(held, inner, text, model)})
            else:
                keys[name] = _in_si(element, name, text, model)
        element = replace(element, **keys)
        if isinstance(element, Node):
            return replace(model, nodes=model.nodes | {self.id: element})
        model = replace(model, links=model.links | {self.id: element})
        if isinstance(element, Pump):
            return replace(model, pumps=model.pumps | {self.id: install(element, model.settings, model.liquid)})
        if isinstance(element, SizedLink) and self.id in model.conduits:
            return replace(model, conduits=model.conduits | {self.id: Conduits(model.settings).of(element)})
        return model

    def _element(self, model: Model) -> Node | Link:
        return model.links[self.id] if self.is_link else model.nodes[self.id]


@dataclass(frozen=True, slots=True)
class Dial:
    """A figure that can take any value from `low` to `high`, in SI. `first` is the one to try first.

    `at(value, way)` gives a round figure at or past a value, upwards if `way` is positive, with its change.
    """

    now: float
    first: float
    low: float
    high: float
    at: Callable[[float, float], tuple[float, Change]]


def as_options(paths: dict[str, str]) -> str:
    """
    >>> print(as_options({"PRV.setting": "2.7 bar", "low zone.size": "DN65"}))
    --set PRV.setting=2.7bar --set "low zone.size=DN65"
    """
    settings = (
        f"{path}={value if path.rpartition('.')[2] in _ENDS else value.replace(' ', '')}"
        for path, value in paths.items()
    )
    return " ".join(f"--set {_quoted(setting)}" for setting in settings)


def _in_si(record: Any, name: str, text: str, model: Model) -> Any:
    form = keys_of(record.__class__)[name].form
    return form.si(form.read(text), model.ambient)


def _quoted(text: str) -> str:
    if _BARE.fullmatch(text):
        return text
    return "'" + text.replace("'", "'\\''") + "'" if re.search(r'["$`\\!]', text) else f'"{text}"'
