"""One change to one element, as `--set` would make it, and the model that it gives."""

import re
from dataclasses import dataclass, replace
from typing import Any

from netpump.model.elements import AnyLink, AnyNode, Link, Node, Pump, SizedLink
from netpump.model.elements.conduits import Conduits
from netpump.model.elements.installed import install
from netpump.model.resolve import Model
from netpump.model.settings import Settings
from netpump.model.values.keys import keys_of

# The attributes that hold a link's `from` and `to`.
_END_ATTRIBUTES = {"from": "start", "to": "end"}
_NEEDS_NO_QUOTES = re.compile(r"[\w.,:+%/=@-]+")
_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`\\!]')


@dataclass(frozen=True, slots=True)
class ElementChange:
    """New `values` for some keys of one element, as text. The `description` is for the user: "riser at DN65"."""

    is_link: bool
    id: str
    values: tuple[tuple[str, str], ...]
    description: str

    @classmethod
    def of(cls, element: Node | Link, description: str, values: dict[str, str]) -> "ElementChange":
        return cls(isinstance(element, Link), element.id, tuple(values.items()), description)

    def paths(self, model: Model) -> dict[str, str]:
        """The change as `Network.with_changes` takes it. An id that could mean something else follows its section."""
        is_node_and_link = self.id in model.nodes and self.id in model.links
        is_also_a_setting = self.id.split(".")[0] in keys_of(Settings)
        owner = f"{self._element(model).section}.{self.id}" if is_node_and_link or is_also_a_setting else self.id
        return {f"{owner}.{key}": value for key, value in self.values}

    def applied_to(self, model: Model) -> Model:
        """A copy of a model with the change made. This is much quicker than resolving the changed network."""
        element = self._element(model)
        element = replace(element, **self._new_attributes(element, model))
        if isinstance(element, Node):
            return replace(model, nodes=model.nodes | {self.id: element})
        model = replace(model, links=model.links | {self.id: element})
        if isinstance(element, Pump):
            return replace(model, pumps=model.pumps | {self.id: install(element, model.settings, model.liquid)})
        if isinstance(element, SizedLink) and self.id in model.conduits:
            return replace(model, conduits=model.conduits | {self.id: Conduits(model.settings).of(element)})
        return model

    def _element(self, model: Model) -> AnyNode | AnyLink:
        return model.links[self.id] if self.is_link else model.nodes[self.id]

    def _new_attributes(self, element: Node | Link, model: Model) -> dict[str, Any]:
        attributes: dict[str, Any] = {}
        for key, text in self.values:
            if key in _END_ATTRIBUTES:
                attributes[_END_ATTRIBUTES[key]] = text
            elif "." in key:  # such as control.pressure
                outer, inner = key.split(".")
                nested = getattr(element, outer)
                attributes[outer] = replace(nested, **{inner: _read_in_si(type(nested), inner, text, model)})
            else:
                attributes[key] = _read_in_si(type(element), key, text, model)
        return attributes


def as_options(paths: dict[str, str]) -> str:
    """Changes as options that can be pasted into a shell.

    >>> print(as_options({"PRV.setting": "2.7 bar", "low zone.size": "DN65"}))
    --set PRV.setting=2.7bar --set "low zone.size=DN65"
    """
    options = []
    for path, value in paths.items():
        # A figure needs no space before its unit, and then no quotes. A node's id must stay as it is.
        is_node_id = path.rpartition(".")[2] in _END_ATTRIBUTES
        compact = value if is_node_id else value.replace(" ", "")
        options.append(f"--set {_quoted(f'{path}={compact}')}")
    return " ".join(options)


def _read_in_si(record_type: type, key: str, text: str, model: Model) -> object:
    form = keys_of(record_type)[key].form
    return form.si(form.read(text), model.ambient)


def _quoted(text: str) -> str:
    """Double quotes where they will do, since Windows shells take those too."""
    if _NEEDS_NO_QUOTES.fullmatch(text):
        return text
    if _SPECIAL_IN_DOUBLE_QUOTES.search(text):
        return "'" + text.replace("'", "'\\''") + "'"
    return f'"{text}"'
