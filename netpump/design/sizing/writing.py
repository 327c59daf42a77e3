"""Writing a design: into the user's own text where that can be done, and only once that very text has passed."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from netpump.analysis.assessment import Assessment
from netpump.analysis.export import in_epanet_terms
from netpump.analysis.operation import Plant
from netpump.errors import InputError, NoSolutionError, Problem, listing
from netpump.files.atomic import write_file
from netpump.files.text import read_bytes, read_text
from netpump.files.yaml_tree import parse_yaml
from netpump.formats.dispatch import load_resolved, write_network
from netpump.formats.yaml_edit import GONE, Change, edit_yaml
from netpump.model.collector import without_collection
from netpump.model.document import build_network, to_document
from netpump.model.elements import BY_SECTION
from netpump.model.network import Network, source_of
from netpump.model.resolve import resolve

# An edit may reach other elements by an alias, and a new element takes the file's defaults. Later rounds undo that.
_MAX_EDIT_ROUNDS = 4


def assess(network: Network) -> Assessment:
    """Solve a network from the start, as `solve` would."""
    with without_collection():
        plant = Plant(resolve(network))
    return Assessment.of(plant, at_duty=False)


def require_pass(network: Network, subject: str = "the design") -> Assessment:
    """`assess`, but raises `NoSolutionError` if any check fails. `subject` starts its message."""
    assessment = assess(network)
    if failed := [check for check in assessment.checks if not check.ok]:
        messages = listing((check.message for check in failed), 3)
        raise NoSolutionError(f"{subject} does not pass when it is solved: {messages}", [check.id for check in failed])
    return assessment


def write_design(network: Network, path: Path) -> list[str]:
    """Write a sized network, if it passes as it will be read back. Returns notes on whatever is lost."""
    origin, notes = source_of(network), []
    source = Path(origin.source) if origin else None
    if source and _is_yaml(source) and _is_yaml(path) and not path.is_dir():
        if edited := _edited_source(source, network, path):
            text, read_back = edited
            require_pass(read_back, str(path))
            has_windows_line_ends = b"\r\n" in read_bytes(source)
            write_file(path, text.replace("\n", "\r\n") if has_windows_line_ends else text)
            return []
        notes.append(f"{source} could not be edited in place, so {path} is written afresh, without its comments")
    _require_draft_to_pass(network, path)
    return notes + write_network(network, path, in_epanet_terms)


def _is_yaml(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def _require_draft_to_pass(network: Network, path: Path) -> None:
    """Write the network to a temporary place in the format of `path`, read it back and solve it."""
    with TemporaryDirectory() as folder:
        draft = Path(folder, "design" if path.is_dir() else path.name)
        try:
            write_network(network, draft, in_epanet_terms)
            read_back, _ = load_resolved(draft, None, None)
            require_pass(read_back, f"{path}, whose format cannot hold all of the design,")
        except InputError as error:
            renamed = (str(problem).replace(str(draft), str(path)) for problem in error.problems)
            raise InputError(Problem(message) for message in renamed) from None


def _edited_source(source: Path, network: Network, path: Path) -> tuple[str, Network] | None:
    """The source's text, edited until it reads as `network` does, and what it reads as. None if that cannot be done."""
    wanted = to_document(network)
    try:
        text = read_text(source)
        tree = parse_yaml(text, str(source), [])
        if source.parent.resolve() != path.parent.resolve():
            text = edit_yaml(text, list(_moved_curve_files(tree, source.parent, path.parent)))
        for _ in range(_MAX_EDIT_ROUNDS):
            problems: list[Problem] = []
            read_back = build_network(parse_yaml(text, str(path), problems), problems, path.parent)
            changes = list(_differences(to_document(read_back), wanted))
            if not changes:
                return None if problems else (text, read_back)
            text = edit_yaml(text, changes)
    except (InputError, AttributeError):
        pass  # the source has changed or gone since it was read
    return None


def _differences(
    current: Mapping[str, object], wanted: Mapping[str, object], parents: tuple[str, ...] = ()
) -> Iterator[Change]:
    """The changes that turn one document into another.

    An element's key is replaced whole, since it may come whole from `defaults` or `repeat`. For the same reason it is
    left empty, and not removed, where it is not wanted.
    """
    for name in {**current, **wanted}:
        old, new, place = current.get(name), wanted.get(name), (*parents, name)
        if old == new:
            continue
        is_element_key = len(place) == 3 and place[0] in BY_SECTION
        if is_element_key:
            yield place, new
        elif isinstance(new, Mapping) and isinstance(old, Mapping):
            yield from _differences(old, new, place)
        elif isinstance(new, Mapping) and not parents:
            yield from _differences({}, new, place)
        else:
            yield place, GONE if new is None else new


def _moved_curve_files(
    tree: object, old_folder: Path, new_folder: Path, place: tuple[str | int, ...] = ()
) -> Iterator[Change]:
    """New names for the curve files in a YAML tree, which are relative to the folder of the file that names them."""
    if isinstance(tree, Mapping | list):
        for name, value in tree.items() if isinstance(tree, Mapping) else enumerate(tree):
            yield from _moved_curve_files(value, old_folder, new_folder, (*place, name))
    elif isinstance(tree, str) and place and str(place[-1]).rpartition(".")[2] == "curve":
        if Path(tree).is_absolute() or not (old_folder / tree).is_file():
            return
        file = (old_folder / tree).resolve()
        try:
            yield place, Path(os.path.relpath(file, new_folder.resolve())).as_posix()
        except ValueError:  # on another drive
            yield place, file.as_posix()
