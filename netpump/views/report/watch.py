"""A report that is rebuilt as its input is edited.

There is no server. The open page loads a one-line script, the beacon, twice a second, and reloads when that changes.
"""

import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from netpump.errors import InputError, NetpumpError, Origin
from netpump.files.atomic import write_file
from netpump.files.text import read_bytes, read_text
from netpump.views.report.content import Report
from netpump.views.report.page import Page, document

_MOST_FAULTS, _LONGEST_LINE = 20, 300
_POLL_SECONDS = 0.3


class LivePage:
    """The page at a path: the last calculation that solved, under the faults of any later attempt."""

    def __init__(self, path: Path) -> None:
        self._path, self._beacon = path, path.with_name(f".{path.name}.js")
        self._page: Page | None = None
        self._heading = ""
        self._faults: list[tuple[str, str]] = []

    def display(self, report: Report) -> list[str]:
        self._page, self._faults = Page(report), []
        self._write()
        return self._page.notes

    def show_error(self, error: NetpumpError) -> None:
        self._heading = "The input has errors" if isinstance(error, InputError) else "The network has no solution"
        self._faults = list(_faults(error))
        self._write()

    def close(self) -> None:
        """Leave a page that stands alone."""
        if self._beacon.exists():
            write_file(self._path, document(self._page, self._heading, self._faults))
            self._beacon.unlink(missing_ok=True)

    def _write(self) -> None:
        build = uuid.uuid4().hex
        write_file(self._path, document(self._page, self._heading, self._faults, quote(self._beacon.name), build))
        write_file(self._beacon, f'window.netpumpBuild = "{build}";\n')


def wait_for_change(files: Mapping[Path, bytes | None], source: Path) -> None:
    """Return once a file differs from what was read and has stopped changing; an editor may save in several steps."""
    listing, stamps, changed = _tables_in(source), None, False
    while True:
        before, stamps = stamps, [_stamp(path) for path in files]
        if stamps != before:
            changed = any(_content(path) != data for path, data in files.items())
        elif changed or _tables_in(source) != listing:
            return
        time.sleep(_POLL_SECONDS)


def _tables_in(source: Path) -> set[Path]:
    """A folder of CSV files also changes by gaining one."""
    return set(source.glob("*.[cC][sS][vV]")) if source.is_dir() else set()


def _stamp(path: Path) -> tuple[int, int, int] | None:
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size, status.st_ino
    return None


def _content(path: Path) -> bytes | None:
    with suppress(InputError):
        return read_bytes(path)
    return None


def _faults(error: NetpumpError) -> Iterator[tuple[str, str]]:
    """Each message, with the line that it points to."""
    if not isinstance(error, InputError):
        yield str(error), ""
        return
    for problem in error.problems[:_MOST_FAULTS]:
        yield str(problem), _line_at(problem.origin)
    if len(error.problems) > _MOST_FAULTS:
        yield f"... and {len(error.problems) - _MOST_FAULTS} more", ""


def _line_at(origin: Origin | None) -> str:
    if origin and isinstance(origin.place, int):
        with suppress(InputError, IndexError):
            line = read_text(Path(origin.source)).split("\n")[origin.place - 1]
            return f"{origin.place} | {line[:_LONGEST_LINE]}"
    return ""
