"""The thread behind a widget, and what may go wrong on it."""

import ctypes
import math
import queue
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, NamedTuple

from kcolorlab.core import error_in_words
from kcolorlab.jit import is_compiling

Job = Iterator[float]  # After each short slice of work, it yields the seconds until the next.

SLICE_SECONDS = 0.02
THREAD_NAME = "kcolorlab-widget"
_WATCH_SECONDS = 0.2


class Failure(NamedTuple):
    error: BaseException
    text: str


def failure_of(error: BaseException, context: str = "") -> Failure:
    return Failure(error, context + error_in_words(error))


class StuckError(TimeoutError):
    def __str__(self) -> str:
        return "it stopped yielding; a search must yield as it goes, if only None"


class Worker:
    """Takes orders in turn, and between them does the slices of its `job`.

    Only this thread touches a widget's state, so that needs no lock. The thread exists only
    while there is something to do. A slice that takes longer than `patience`, or goes on after
    the worker is `stopped`, gets a `StuckError`.
    """

    def __init__(self) -> None:
        self.job: Job | None = None
        self.failure: Failure | None = None  # What ended the latest job.
        self.due, self.patience, self.stopped = 0.0, math.inf, False
        self.thread: threading.Thread | None = None
        self._orders: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._slice_seconds = -math.inf

    def post(self, order: Callable[[], Any]) -> Future[Any]:
        """Queue an order, and return at once."""
        answer: Future[Any] = Future()
        with self._lock:
            self._orders.put((order, answer))
            if self.thread is None:
                self.thread = threading.Thread(target=self._serve, name=THREAD_NAME, daemon=True)
                self.thread.start()
                threading.Thread(target=self._watch, args=[self.thread], daemon=True).start()
        return answer

    def wait(self, seconds: float) -> bool:
        """Wait until there is nothing left to do, and return whether that came in time."""
        if thread := self.thread:
            thread.join(seconds)
        return self.thread is None

    def _serve(self) -> None:
        while True:
            with self._lock:
                self.job = None if self.stopped else self.job
                if self._orders.empty() and self.job is None:
                    self.thread = None
                    return
            if self._orders.empty() and time.monotonic() >= self.due:
                self._slice()
                continue
            with suppress(queue.Empty):
                order, answer = self._orders.get(timeout=max(self.due - time.monotonic(), 0))
                try:
                    answer.set_result(order())
                except BaseException as error:
                    answer.set_exception(error)

    def _slice(self) -> None:
        self._slice_seconds = 0.0
        try:
            self.due = time.monotonic() + next(self.job or iter(()))
        except StopIteration:
            self.job = None
        except BaseException as error:  # Even an exit in a user's algorithm must be reported.
            self.job, self.failure = None, failure_of(error)
        self._slice_seconds = -math.inf

    def _watch(self, thread: Any) -> None:
        while thread.is_alive():
            if not is_compiling(thread.ident):
                self._slice_seconds += _WATCH_SECONDS
            if self._slice_seconds > (1 if self.stopped else self.patience):
                self._slice_seconds = 0.0
                stuck = ctypes.c_ulong(thread.ident), ctypes.py_object(StuckError)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(*stuck)
            thread.join(_WATCH_SECONDS)
