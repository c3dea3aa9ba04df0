"""A pool of threads for work that releases the interpreter's lock.

The caller works too, and can finish alone, so a busy pool delays nobody and an interrupt waits
only for what has begun. `ARMILLARY_THREADS` caps the number of threads; no answer depends on it.
"""

import atexit
import contextvars
import itertools
import os
import threading
from array import array
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from typing import TypeVar

from armillary.core.errors import InputError

T = TypeVar("T")
R = TypeVar("R")

_in_worker = contextvars.ContextVar("in_worker", default=False)
_bell, _tickets = array("q", [0]), itertools.count(1)


def bell_and_ticket() -> tuple[int, int]:
    """A helper that has done its part of a compiled job polls the word at this address, until a
    later job's ticket appears there."""
    return _bell.buffer_info()[0], next(_tickets)


@atexit.register
def _ring() -> None:
    _bell[0] = next(_tickets)


def thread_count() -> int:
    """The processors that this process may use, or `ARMILLARY_THREADS` if that is fewer."""
    processors = _processors()
    cap = os.environ.get("ARMILLARY_THREADS", "").strip()
    if not cap:
        return processors
    if not (cap.isdecimal() and len(cap) < 10 and int(cap) > 0):
        raise InputError(
            f"ARMILLARY_THREADS must be a whole number of at least 1, not {cap!r:.40}. "
            "Correct it, or unset it to use every processor."
        )
    return min(int(cap), processors)


def available(wanted: int) -> int:
    """How many of the threads wanted may work now: one, within work that is already shared."""
    return 1 if wanted < 2 or _in_worker.get() else min(thread_count(), wanted)


class Task:
    """Work that a thread may take up, until it is withdrawn."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._work: Callable[[], object] | None = work
        self._lock = threading.Lock()

    def run(self) -> None:
        with self._lock:
            work, self._work = self._work, None
            if work:
                work()

    def finish(self, wait: bool) -> None:
        self._work = None
        if wait:
            with self._lock:
                pass


def start(works: Iterable[Callable[[], object]]) -> list[Task]:
    """Offer each to a thread. The caller must be able to do without any, and none may raise."""
    tasks = list(map(Task, works))
    if tasks:
        _pool(os.getpid()).offer(tasks)
    return tasks


def finish(tasks: Iterable[Task], *, wait: bool = True) -> None:
    """Withdraw the tasks that have not begun, and wait for the others."""
    if wait:
        _ring()
    for task in tasks:
        task.finish(wait)


def each(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """`work` of every item, in order. If several items fail, the first one's error is raised."""
    queue = deque(enumerate(items))
    if (threads := available(len(queue))) < 2:
        return [work(item) for _, item in queue]
    results: dict[int, R] = {}
    errors: dict[int, BaseException] = {}

    def drain() -> None:
        _in_worker.set(True)
        while not errors:
            try:
                index, item = queue.popleft()
            except IndexError:
                return
            try:
                results[index] = work(item)
            except BaseException as error:
                errors[index] = error

    helpers = start(partial(contextvars.copy_context().run, drain) for _ in range(threads - 1))
    _ring()
    try:
        contextvars.copy_context().run(drain)
    finally:
        queue.clear()
        finish(helpers)
    if errors:
        interrupts = [k for k, error in errors.items() if not isinstance(error, Exception)]
        raise errors[min(interrupts or errors)]
    return [results[index] for index in range(len(results))]


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Pool:
    """Leaner than an executor, whose bookkeeping a job of a few milliseconds would feel."""

    def __init__(self) -> None:
        from queue import SimpleQueue  # Most processes never need a pool.

        self._tasks: SimpleQueue[Task] = SimpleQueue()
        self._threads = 0

    def offer(self, tasks: list[Task]) -> None:
        with suppress(RuntimeError):  # No thread can start, as at exit.
            while self._threads < len(tasks):
                threading.Thread(target=self._serve, name="armillary", daemon=True).start()
                self._threads += 1
        for task in tasks[: self._threads]:
            self._tasks.put(task)

    def _serve(self) -> None:
        while True:
            self._tasks.get().run()


@cache
def _pool(process: int) -> _Pool:
    """One pool for each process, since a forked child inherits none of its parent's threads."""
    return _Pool()
