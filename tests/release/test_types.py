"""A user can name every type that netpump hands over, and a type checker knows what each one holds."""

import inspect
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, Unpack, get_args, get_origin

import matplotlib.figure
import pandas

import netpump

# These are imported only for type checkers, so an annotation cannot find them by itself.
LAZY_IMPORTS = {"pandas": pandas, "matplotlib": matplotlib}
# JSON, and changes to keys of the file, hold values of every type.
MAY_HOLD_ANY = ("to_dict", "changes", "scenarios")


def annotations(thing):
    """Each (place, type) that a function or a class hands to its caller, and the types of its `**keys`."""
    if inspect.isfunction(thing):
        hints = typing.get_type_hints(thing, localns=LAZY_IMPORTS)
        yield thing.__qualname__, hints.pop("return", Any)
        yield from (
            (f"{thing.__qualname__}({name})", hint) for name, hint in hints.items() if get_origin(hint) is Unpack
        )
        return
    for name, hint in typing.get_type_hints(thing).items():
        if not name.startswith("_"):
            yield f"{thing.__name__}.{name}", hint
    for owner in filter(is_ours, thing.__mro__):
        for name, member in vars(owner).items():
            if isinstance(member, property | cached_property | classmethod | staticmethod):
                member = getattr(member, "fget", None) or getattr(member, "func", None) or member.__func__
            if inspect.isfunction(member) and (not name.startswith("_") or name in ("__getitem__", "__iter__")):
                yield from annotations(member)
    if thing is netpump.Network:
        yield from annotations(thing.__init__)


def type_arguments(thing):
    """What a class puts in place of the type variables of its generic bases."""
    bases = [base for base in getattr(thing, "__orig_bases__", ()) if is_ours(get_origin(base))]
    return {
        name: type for base in bases for name, type in zip(get_origin(base).__parameters__, get_args(base), strict=True)
    }


def types_in(hint, arguments):
    """A type and all that it is made of. What a pint quantity or a NumPy array holds is left to them."""
    origin = get_origin(hint) or hint
    if isinstance(hint, list):  # the arguments of a Callable
        yield from (part for each in hint for part in types_in(each, arguments))
    elif isinstance(hint, TypeVar):
        yield from types_in(arguments.get(hint, getattr(hint, "__default__", Any)), {})
    else:
        yield origin
        if getattr(origin, "__module__", "").partition(".")[0] not in ("pint", "numpy"):
            yield from types_in(list(get_args(hint)), arguments)


def is_ours(thing):
    return inspect.isclass(thing) and thing.__module__.startswith(("netpump", __name__))


def reachable(things):
    """Each (place, type) that can be reached from these functions and classes."""
    todo, seen = list(things), set()
    while todo:
        if (thing := todo.pop()) not in seen:
            seen.add(thing)
            arguments = type_arguments(thing)
            for place, hint in annotations(thing):
                parts = list(types_in(hint, arguments))
                yield from ((place, part) for part in parts)
                todo += filter(is_ours, parts)


def public():
    things = [getattr(netpump, name) for name in netpump.__all__]
    return [each for each in things if inspect.isfunction(each) or is_ours(each)]


def not_exported(things):
    return {part.__name__: place for place, part in reachable(things) if is_ours(part) and part not in things}


def typed_any(things):
    places = {place for place, part in reachable(things) if part is Any or part is object}
    return sorted(place for place in places if not place.endswith(MAY_HOLD_ANY))


def test_every_type_that_is_handed_over_is_exported():
    assert not_exported(public()) == {}


def test_nothing_that_is_handed_over_is_typed_any():
    assert typed_any(public()) == []


def test_the_walk_finds_both_faults_at_depth():
    @dataclass
    class Hidden:
        flow: Any

    class Shown:
        @property
        def parts(self) -> Mapping[str, list[Hidden | None]]: ...

    def study() -> Shown: ...

    assert list(not_exported([study, Shown])) == ["Hidden"]
    assert typed_any([study, Shown]) == ["Hidden.flow"]
