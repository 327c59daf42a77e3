"""Writing a design: into the user's own text where that can be done, and only once the very file has passed."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from netpump.analysis.assessment import Assessment
from netpump.api.result import solve
from netpump.errors import InputError, NoSolutionError, Problem, listing
from netpump.files.atomic import write_file
from netpump.files.text import read_bytes, read_text
from netpump.files.yaml_tree import parse_yaml
from netpump.formats.dispatch import load, save
from netpump.formats.yaml_edit import GONE, Change, edit_yaml
from netpump.model.document import build_network, to_document
from netpump.model.elements import BY_SECTION
from netpump.model.network import Network, source_of

_YAML = (".yaml", ".yml")
# An edit may reach other elements by an alias, and a new element takes the file's defaults; later rounds undo that.
_MOST_ROUNDS = 4


def proven(network: Network, what: str = "the design") -> Assessment:
    result = solve(network)
    if failed := [check for check in result.checks if not check.ok]:
        messages = listing((check.message for check in failed), 3)
        raise NoSolutionError(f"{what} does not pass when it is solved: {messages}", [check.id for check in failed])
    return result


def write_design(network: Network, path: Path) -> list[str]:
    origin, notes = source_of(network), []
    source = Path(origin.source) if origin else None
    if source and source.suffix.lower() in _YAML and path.suffix.lower() in _YAML and not path.is_dir():
        if edited := _edited(source, network, path):
            proven(edited[1], str(path))
            write_file(path, edited[0].replace("\n", "\r\n") if b"\r\n" in read_bytes(source) else edited[0])
            return []
        notes.append(f"{source} could not be edited in place, so {path} is written afresh, without its comments")
    with TemporaryDirectory() as folder:
        draft = Path(folder, "design" if path.is_dir() else path.name)
        try:
            save(network, draft)
            proven(load(draft), f"{path}, whose format cannot hold all of the design,")
        except InputError as error:
            raise InputError(Problem(str(p).replace(str(draft), str(path))) for p in error.problems) from None
    return notes + save(network, path)


def _edited(source: Path, network: Network, path: Path) -> tuple[str, Network] | None:
    """The source's text, changed until it reads as the network does, and the network that it reads as."""
    wanted = to_document(network)
    try:
        text = read_text(source)
        text = edit_yaml(text, list(_moved_curves(parse_yaml(text, str(source), []), source.parent, path.parent)))
        for _ in range(_MOST_ROUNDS):
            problems: list[Problem] = []
            read = build_network(parse_yaml(text, str(path), problems), problems, path.parent)
            if not (changes := list(_differences(to_document(read), wanted))):
                return None if problems else (text, read)
            text = edit_yaml(text, changes)
    except (InputError, AttributeError):
        pass  # the source has changed or gone since it was read
    return None


def _differences(found: Mapping[str, Any], wanted: Mapping[str, Any], path: tuple[str, ...] = ()) -> Iterator[Change]:
    """An element's key is replaced whole, since it may come whole from `defaults` or `repeat`."""
    for name in {**found, **wanted}:
        old, new, here = found.get(name), wanted.get(name), (*path, name)
        if old == new:
            continue
        is_key = len(here) == 3 and here[0] in BY_SECTION
        if isinstance(new, Mapping) and not is_key and (isinstance(old, Mapping) or not path):
            yield from _differences(old or {}, new, here)
        else:
            yield here, GONE if new is None and not is_key else new


def _moved_curves(tree: Any, old: Path, new: Path, path: tuple[str | int, ...] = ()) -> Iterator[Change]:
    """Curve files are named from the folder of the file that names them."""
    entries = tree.items() if isinstance(tree, Mapping) else enumerate(tree) if isinstance(tree, list) else ()
    for name, value in entries if old.resolve() != new.resolve() else ():
        if not isinstance(value, str):
            yield from _moved_curves(value, old, new, (*path, name))
        elif str(name).rpartition(".")[2] == "curve" and not Path(value).is_absolute() and (old / value).is_file():
            try:
                moved = Path(os.path.relpath((old / value).resolve(), new.resolve()))
            except ValueError:  # on another drive
                moved = (old / value).resolve()
            yield (*path, name), moved.as_posix()
