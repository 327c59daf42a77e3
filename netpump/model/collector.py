"""Pausing Python's garbage collector while a large network is built."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collection() -> Iterator[None]:
    """Pause the collection of cycles, and leave the collector as it was found.

    A large network is millions of objects that all stay alive, and the collector would search them again and again.

    The collector serves the whole process. Only a call that finds it running stops it, and that same call starts it
    again. So calls from several threads cannot leave it stopped, nor hold it for longer than one of them lasts.
    """
    if not gc.isenabled():
        yield
        return
    try:
        gc.disable()
        yield
    finally:
        gc.enable()
