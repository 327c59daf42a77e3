"""What netpump offers, one name to a line. `python -m tests.release.surface` prints it."""

import contextlib
import inspect
import json
import re
import shlex
import sys
from pathlib import Path
from typing import is_typeddict

import click
from click.testing import CliRunner

import netpump
from netpump.cli import netpump as command_line
from netpump.formats.schema import file_schema

HERE = Path(__file__).parent
BY_ID = ("pump_cases.", "set_points_pa.")


def python_names():
    todo, seen = [getattr(netpump, name) for name in netpump.__all__], set()
    yield from (f"python {name}" for name in netpump.__all__)
    yield from (line for name in ("Network", "Solver") for line in _arguments(name, getattr(netpump, name)))
    while todo:
        # The keys of a TypedDict are those of the file, which `file_keys` lists.
        if id(thing := todo.pop()) in seen or thing is netpump.Q_ or is_typeddict(thing):
            continue
        seen.add(id(thing))
        if inspect.isfunction(thing):
            yield from _arguments(thing.__name__, thing)
            todo += _classes_in(thing.__annotations__.get("return"), thing.__module__)
            continue
        for name, member, annotation, module in _members(thing):
            yield f"python {thing.__name__}.{name}"
            yield from _arguments(f"{thing.__name__}.{name}", member) if callable(member) else ()
            todo += _classes_in(annotation, module)


def _members(cls):
    """Each public attribute and method that netpump declares on a class, with its type."""
    for owner in (base for base in cls.__mro__ if base.__module__.startswith("netpump")):
        fields = inspect.get_annotations(owner)
        for name in (name for name in {*fields, *vars(owner)} if not name.startswith("_")):
            member = None if name in fields else getattr(cls, name)
            function = getattr(member, "fget", None) or getattr(member, "func", member)
            annotation = fields.get(name) or getattr(function, "__annotations__", {}).get("return")
            yield name, member, annotation, owner.__module__


def _classes_in(annotation, module):
    """netpump's own classes in a type, which may be written as text."""
    found = []
    for path in re.findall(r"[\w.]+", str(annotation)):
        home, _, name = path.rpartition(".")
        cls = getattr(sys.modules.get(home or module), name, None)
        if inspect.isclass(cls) and cls.__module__.startswith("netpump"):
            found.append(cls)
    return found


def _arguments(owner, function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for place, each in enumerate(parameters):
        how = f"at {place}" if each.kind <= each.POSITIONAL_OR_KEYWORD else each.kind.description
        yield f"python {owner}({each.name}, {how}{'' if each.default is each.empty else f', {each.default!r}'})"


def flags(command=command_line, path="netpump"):
    yield f"command {path}"
    for each in command.params:
        names = [*each.opts, *each.secondary_opts] if isinstance(each, click.Option) else [each.name.upper()]
        yield from (f"command {path} {name}" for name in names)
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from flags(command.get_command(None, name), f"{path} {name}")


def json_keys():
    with contextlib.chdir(HERE / "format-1"):
        for line in (HERE / "commands.txt").read_text(encoding="utf-8").splitlines():
            done = CliRunner().invoke(command_line, [*shlex.split(line), "--json"], catch_exceptions=False)
            assert done.exit_code in (0, 1), (line, done.output)
            name = re.match(r"[a-z]+( [a-z-]+(?= |$))?", line)[0] + " --compare-controls" * ("--compare" in line)
            yield from (f"json {name}: {path}" for path in _paths(json.loads(done.stdout), ""))


def _paths(value, prefix):
    if isinstance(value, list):
        yield from (path for each in value for path in _paths(each, prefix))
    elif isinstance(value, dict) and not prefix.endswith(".changes."):
        by_id = prefix.endswith(BY_ID) or (prefix and all(isinstance(each, dict) for each in value.values()))
        for key, each in value.items():
            yield (path := prefix + ("ID" if by_id else key))
            yield from _paths(each, path + ".")


def file_keys():
    schema = file_schema()

    def walk(part, path):
        if isinstance(part, list):
            yield from (line for each in part for line in walk(each, path))
        elif isinstance(part, dict):
            yield from (f"file {path}: {choice}" for choice in part.get("enum", ()) if choice is not None)
            for name, inner in part.get("properties", {}).items():
                yield f"file {path}.{name}".replace(" .", " ")
                yield from walk(inner, f"{path}.{name}".lstrip("."))
            yield from walk([part.get(key) for key in ("anyOf", "allOf", "items", "additionalProperties")], path)

    yield from walk(schema, "")
    for name, part in (schema.get("$defs") or schema["definitions"]).items():
        yield from walk(part, name)


def offered():
    return sorted({*python_names(), *flags(), *json_keys(), *file_keys()})


if __name__ == "__main__":
    print(*offered(), sep="\n")
