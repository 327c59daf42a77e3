"""A file's bytes as text, whatever it was saved as."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from netpump.errors import InputError, Origin
from netpump.files.code_pages import CODE_PAGES, likeliest_code_page
from netpump.files.inputs import note_input

LARGEST_FILE = 100 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DAMAGED = "UTF-8 with stray bytes"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,40}encoding=["']([\w-]+)""")
_read: ContextVar[dict[Path, bytes | None] | None] = ContextVar("read", default=None)


@contextmanager
def files_read() -> Iterator[dict[Path, bytes | None]]:
    """Collects the bytes of each file that is read meanwhile; None for one that could not be."""
    files: dict[Path, bytes | None] = {}
    token = _read.set(files)
    try:
        yield files
    finally:
        _read.reset(token)


def read_bytes(path: Path) -> bytes:
    """A file's bytes. Every read goes through here, so that it is limited in size and recorded as an input."""
    origin, files = Origin(str(path)), _read.get()
    files = {} if files is None else files
    files[path] = None
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", origin) from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"is larger than the limit of {LARGEST_FILE // 2**20} MB", origin)
    files[path] = data
    note_input(path)
    return data


def read_text(
    path: Path, warnings: list[str] | None = None, code_page: str | None = None, *, stray_return: str = "\n"
) -> str:
    """The text of a file, with "\\n" line ends. Where the encoding had to be inferred, `warnings` is told which.

    `code_page` is tried first for a file that is not Unicode. `stray_return` replaces a lone carriage return in a
    file whose lines end otherwise.
    """
    data = read_bytes(path)
    try:
        text, inferred = decode(data, code_page)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = "holds a byte that does not belong to its encoding; retype this line, and save the file as UTF-8"
        raise InputError(message, Origin(str(path), line)) from None
    if inferred == _DAMAGED and warnings is not None:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        warnings.append(f"{path.name} is UTF-8 but for a stray byte on line {line}, which was read as \ufffd")
    elif inferred and warnings is not None:
        warnings.append(f"{path.name} is not UTF-8 and was read as {inferred}; if names look wrong, save it as UTF-8")
    if "\r" in text:
        text = re.sub(r"\r\r?\n", "\n", text)
        text = text.replace("\r", stray_return if text.count("\n") > text.count("\r") else "\n")
    return text.rstrip("\0\x1a")


def decode(data: bytes, code_page: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of its code page where nothing in the bytes declares one."""
    if encoding := _unicode_form(data):
        return data.decode(encoding).lstrip("\ufeff"), None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        if declared := _DECLARED.match(data):
            with suppress(LookupError, ValueError):
                return data.decode(declared[1].decode()), None
        valid = data.decode("utf-8", "ignore")
        stray = len(data) - len(valid.encode())
        if len(valid) - len(valid.encode("ascii", "ignore")) > 4 * stray:
            return data.decode("utf-8", "replace"), _DAMAGED
    for encoding in filter(None, (code_page, likeliest_code_page(data))):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding), CODE_PAGES[encoding]
    return data.decode("latin-1"), "Latin-1"


def shared_code_page(paths: Iterable[Path]) -> str | None:
    """The likeliest code page of files that were saved together, each of which may hold too few names to tell."""
    legacy = []
    for data in map(read_bytes, paths):
        if not (data.isascii() or _unicode_form(data)):
            try:
                data.decode("utf-8")
            except UnicodeDecodeError:
                legacy.append(data)
    return likeliest_code_page(b"\n".join(legacy)) if legacy else None


def _unicode_form(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 where every other byte is zero."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000].rstrip(b"\0")
    if start.count(0) > len(start) / 5:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None
