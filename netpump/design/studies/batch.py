"""Many cases of one study: in this process, on every core, or on any executor, with the same results each way.

Cases are cut into chunks whose size does not depend on where they run, and no case starts from another's answer.
"""

import hashlib
import multiprocessing
import os
import pickle
import sys
import threading
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor, as_completed
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any, Generic, Self, TypeVar

from netpump.analysis.progress import Progress
from netpump.errors import InputError, NetpumpError

CaseSolver = TypeVar("CaseSolver")
Answer = TypeVar("Answer")

# A worker process takes about two seconds to start, so it pays only where this many seconds of work are left.
WORTH_SHARING = 6.0
_MOST_PROCESSES = 32
_in_worker = threading.local()


@dataclass(frozen=True, slots=True)
class Failure:
    """A case that has no answer."""

    message: str


@dataclass(frozen=True, slots=True)
class _Chunk(Generic[Answer]):
    """Some cases, with the function that answers them and its further arguments."""

    work: Callable[..., Sequence[Answer | Failure]]
    cases: Sequence[object]
    arguments: tuple[object, ...]

    def answers(self, solver: object) -> list[Answer | Failure]:
        """A chunk that fails is taken again case by case, so that one case costs no other its answer."""
        try:
            return list(self.work(solver, self.cases, *self.arguments))
        except Exception as error:
            if len(self.cases) == 1:
                return [Failure(str(error) if isinstance(error, NetpumpError) else f"netpump failed: {error!r}")]
            singles = (_Chunk(self.work, self.cases[i : i + 1], self.arguments) for i in range(len(self.cases)))
            return [single.answers(solver)[0] for single in singles]


class Batch(Generic[CaseSolver]):
    """Runs cases on a `solver`: the object that `build(setup)` makes, once here and once in each worker.

    With no `executor`, it starts processes of its own if a run proves long. `progress` is told what is running, how
    many cases are done and how many there are. A study must pass on the batch's `warnings`.
    """

    def __init__(
        self, build: Callable[[Any], CaseSolver], setup: object, executor: Executor | None, progress: Progress | None
    ) -> None:
        if executor is not None and not callable(getattr(executor, "submit", None)):
            raise InputError(f"executor: expected a concurrent.futures.Executor, not {type(executor).__name__}")
        self.solver = build(setup)
        self._recipe, self._executor, self._progress = (build, setup), executor, progress
        self._own_pool: ProcessPoolExecutor | None = None
        self._cases_sent = self._cases_lost = 0
        self._first_error: BaseException | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._own_pool:
            self._own_pool.shutdown(cancel_futures=True)

    @property
    def warnings(self) -> list[str]:
        """Says so, with the cause, if the caller's executor has lost any cases so far."""
        if self._executor is None or not self._cases_lost:
            return []
        lost = (
            "every case" if self._cases_lost == self._cases_sent else f"{self._cases_lost} of {self._cases_sent} cases"
        )
        cause = ": ".join(filter(None, [type(self._first_error).__name__, str(self._first_error)]))
        return [f"the workers failed on {lost} ({cause}), so they were solved on this machine instead"]

    def run(
        self,
        label: str,
        work: Callable[..., Sequence[Answer | Failure]],
        cases: Sequence[object],
        size: int,
        *arguments: object,
    ) -> list[Answer | Failure]:
        """`work(solver, chunk, *arguments)` for each chunk of `size` cases. The answers are in the cases' order."""
        waiting = {first: _Chunk(work, cases[first : first + size], arguments) for first in range(0, len(cases), size)}
        answers: dict[int, list[Answer | Failure]] = {}
        done = 0
        for first, chunk_answers in self._answer(waiting):
            answers[first], done = chunk_answers, done + len(chunk_answers)
            if self._progress:
                self._progress(label, done, len(cases))
        return [answer for first in sorted(answers) for answer in answers[first]]

    def _answer(self, waiting: dict[int, _Chunk[Answer]]) -> Iterator[tuple[int, list[Answer | Failure]]]:
        """Each chunk's key and answers, as it is finished. This and its helpers take a chunk out of `waiting` then."""
        if self._executor is None:
            yield from self._here_until_long(waiting)
        if waiting and (executor := self._executor or self._own_pool):
            self._cases_sent += sum(len(chunk.cases) for chunk in waiting.values())
            yield from self._on_workers(executor, waiting)
        for key, lost in waiting.items():
            self._cases_lost += len(lost.cases)
            yield key, lost.answers(self.solver)

    def _here_until_long(self, waiting: dict[int, _Chunk[Answer]]) -> Iterator[tuple[int, list[Answer | Failure]]]:
        """The first chunk pays for setting up, so is not timed. Time lost to other programs does not count either."""
        started = 0.0
        for timed, key in enumerate(list(waiting)):
            yield key, waiting.pop(key).answers(self.solver)
            if not timed:
                started = time.process_time()
            elif (spent := time.process_time() - started) > WORTH_SHARING / 12:
                self._start_pool_for(spent / timed * len(waiting))
                if self._own_pool:
                    return

    def _on_workers(
        self, executor: Executor, waiting: dict[int, _Chunk[Answer]]
    ) -> Iterator[tuple[int, list[Answer | Failure]]]:
        futures = self._submit(executor, waiting)
        try:
            # This process is one of the cores: it takes from the far end whatever its own workers have not begun.
            for future in reversed(list(futures)) if self._own_pool else ():
                if future.cancel():
                    key = futures.pop(future)
                    yield key, waiting.pop(key).answers(self.solver)
                for finished in [each for each in futures if each.done() and not each.exception()]:
                    del waiting[key := futures.pop(finished)]
                    yield key, finished.result()
            for future in as_completed(futures):
                if (error := CancelledError() if future.cancelled() else future.exception()) is not None:
                    self._first_error = self._first_error or error
                else:
                    del waiting[futures[future]]
                    yield futures[future], future.result()
        finally:
            for future in futures:
                future.cancel()

    def _start_pool_for(self, seconds_left: float) -> None:
        others = min(_cores() - 1, int(seconds_left / WORTH_SHARING * 2), _MOST_PROCESSES)
        if not self._own_pool and others and seconds_left > WORTH_SHARING and not multiprocessing.parent_process():
            with suppress(OSError, NotImplementedError):  # some sandboxes have no semaphores
                self._own_pool = ProcessPoolExecutor(others, multiprocessing.get_context("spawn"))

    def _submit(
        self, executor: Executor, chunks: dict[int, _Chunk[Answer]]
    ) -> dict[Future[list[Answer | Failure]], int]:
        futures = {}
        with _main_script_hidden() if self._own_pool else nullcontext():
            try:
                for key, chunk in chunks.items():
                    futures[executor.submit(_answer_in_worker, self._packed_recipe, chunk)] = key
            except (RuntimeError, OSError) as error:  # a broken pool takes no more
                self._first_error = self._first_error or error
        return futures

    @cached_property
    def _packed_recipe(self) -> bytes:
        return zlib.compress(pickle.dumps(self._recipe), 1)


def _answer_in_worker(packed_recipe: bytes, chunk: _Chunk[Answer]) -> list[Answer | Failure]:
    """Each thread keeps a solver of its own, since a matrix's factors cannot be shared."""
    digest = hashlib.sha256(packed_recipe).digest()
    if getattr(_in_worker, "digest", None) != digest:
        build, setup = pickle.loads(zlib.decompress(packed_recipe))
        _in_worker.solver, _in_worker.digest = build(setup), digest
    return chunk.answers(_in_worker.solver)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """A spawned process first runs its parent's script, which few users guard. These workers need only netpump."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main
