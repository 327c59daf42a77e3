"""What the commands that solve many cases share: their options, where the cases run, and their output."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypedDict, TypeVar

import click

from netpump.cli.options import FILE_PATH, Command, emit_outcome, exit_with, json_option, takes_network, tell
from netpump.cli.progress import progress_shown
from netpump.errors import InputError, Origin, quoted
from netpump.files.atomic import is_device, write_file

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from netpump.analysis.progress import Progress

_SECONDS_TO_CONNECT = 10.0


class RunOptions(TypedDict):
    """The arguments that tell a study where to solve its cases, and how to show its progress."""

    executor: "Executor | None"
    progress: "Progress | None"


class _HasVerdict(Protocol):
    @property
    def ok(self) -> bool: ...

    def to_dict(self) -> dict[str, Any]: ...


Finished = TypeVar("Finished", bound=_HasVerdict)


def only_csv(context: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    """A device or a pipe, such as /dev/stdout, has no ending to judge."""
    if path and path.suffix.lower() != ".csv" and not is_device(path):
        raise InputError("--csv writes a .csv file", Origin(str(path)))
    return path


csv_option = click.option("--csv", type=FILE_PATH, metavar="OUT", callback=only_csv, help="Write the table as CSV.")
most_groups_option = click.option(
    "--most-groups",
    type=click.IntRange(min=1),
    default=5000,
    show_default=True,
    metavar="N",
    help="Flow every group where there are no more than this; else search.",
)


def study_options(command: Command) -> Command:
    for option in (
        click.option("--scheduler", metavar="ADDRESS", help="Run the cases on a Dask cluster."),
        click.option("--all", "everything", is_flag=True, help="List every row, however many."),
        json_option,
        takes_network,
    ):
        command = option(command)
    return command


@contextmanager
def running(scheduler: str | None) -> Iterator[RunOptions]:
    """Shows progress, and stays connected to any Dask scheduler, while a study runs."""
    with ExitStack() as stack:
        executor = None if scheduler is None else _dask_executor(scheduler, stack)
        yield {"executor": executor, "progress": stack.enter_context(progress_shown())}


def finish(
    study: Finished, as_json: bool, text: Callable[[], str], csv: Path | None, rows: Callable[[Finished], str]
) -> None:
    """Write the CSV file, print the study, and exit with its verdict."""
    if csv:
        write_file(csv, rows(study))
    emit_outcome(study, as_json, text)
    exit_with(study.ok)


def _dask_executor(address: str, stack: ExitStack) -> "Executor":
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'netpump[cluster]'") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler: needs an address, such as tcp://HOST:8786")
    try:
        client = stack.enter_context(Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False))
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {quoted(address)}: {error}") from None
    if not client.nthreads():
        tell(f"The scheduler at {address} has no workers yet; waiting for one.")
    return client.get_executor(pure=False)
