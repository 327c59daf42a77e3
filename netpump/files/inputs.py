"""A command never writes over a file that it has read: its network, a table of its folder, a curve or a catalogue."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from netpump.errors import InputError, Origin

_inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


@contextmanager
def inputs_protected() -> Iterator[None]:
    """Within this block, a file that has been read cannot be written."""
    token = _inputs.set(set())
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: Path) -> None:
    """Record that a file has been read."""
    if (inputs := _inputs.get()) is not None:
        inputs.add(path)


def refuse_an_input(output: Path, *others: Path) -> None:
    """Refuse to write a file that has been read, or a link to one. `others` are inputs that are yet to be read."""
    for path in (*others, *(_inputs.get() or ())):
        with suppress(OSError):  # one of the two does not exist
            if output.samefile(path):
                raise InputError("is the input; name another file to write", Origin(str(output)))
