"""The thread behind a widget."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

Value = TypeVar("Value")

_THREAD_NAME = "kcolorlab-widget"
_STOP_SECONDS = 2.0


def in_background() -> bool:
    """Return whether this is the thread of any widget."""
    return threading.current_thread().name == _THREAD_NAME


class Worker:
    """Takes orders in turn, and while `busy` does slices of work between them.

    Only this thread touches a widget's state, so that needs no lock. The thread exists only
    while there is something to do.

    Args:
        work: does a short slice, and returns the seconds to rest before the next.
        fail: takes an error of `work`.
    """

    def __init__(self, work: Callable[[], float], fail: Callable[[BaseException], None]) -> None:
        self.busy = False
        self.stopped = False
        self._work, self._fail = work, fail
        self._orders: deque[tuple[Callable[[], Any], Future[Any]]] = deque()
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None

    def post(self, order: Callable[[], Value]) -> Future[Value]:
        """Queue an order, and return at once."""
        answer: Future[Value] = Future()
        with self._changed:
            self._orders.append((order, answer))
            self._changed.notify_all()
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name=_THREAD_NAME, daemon=True)
                self._thread.start()
        return answer

    def call(self, order: Callable[[], Value]) -> Value:
        """Carry out an order between two slices, and return its value or raise its error."""
        return order() if self.is_calling else self.post(order).result()

    @property
    def is_calling(self) -> bool:
        return threading.current_thread() is self._thread

    def wait(self, seconds: float = math.inf) -> bool:
        """Wait until there is nothing left to do, and return whether that came in time."""
        deadline = time.monotonic() + seconds
        while (thread := self._thread) is not None and not self.is_calling:
            if (left := deadline - time.monotonic()) <= 0:
                return False
            thread.join(min(left, 0.1))  # On Windows, Ctrl-C gets through only between waits.
        return True

    def stop(self) -> None:
        """End the work for good. A slice that is compiling ends later, by itself."""
        with self._changed:
            self.stopped = True
            self._changed.notify_all()
        self.wait(_STOP_SECONDS)

    def _serve(self) -> None:
        rest = 0.0
        while True:
            with self._changed:
                self.busy = self.busy and not self.stopped
                if self.busy and rest and not self._orders:
                    self._changed.wait(rest)
                if not self._orders and not self.busy:
                    self._thread = None
                    return
                order, answer = self._orders.popleft() if self._orders else (self._work, None)
            rest = 0.0
            try:
                if answer is None:
                    rest = order()
                else:
                    answer.set_result(order())
            except BaseException as error:  # Even an exit in a user's algorithm must be reported.
                if answer is None:
                    self._fail(error)
                    self.busy = False
                else:
                    answer.set_exception(error)
