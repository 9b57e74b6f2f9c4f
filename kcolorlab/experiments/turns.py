"""Keeping a user's Python off the clocks of the runs in other threads."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Turns:
    """Slices of compiled searches go side by side, and wait while one thread has a turn alone."""

    def __init__(self, *, kept: bool) -> None:
        self._kept, self._gate = kept, threading.Lock()
        self._change, self._slices = threading.Condition(), 0

    @contextmanager
    def beside(self) -> Iterator[None]:
        with self._gate, self._change:
            self._slices += 1
        try:
            yield
        finally:
            with self._change:
                self._slices -= 1
                self._change.notify_all()

    @contextmanager
    def alone(self, needed: bool = True) -> Iterator[None]:
        if not (needed and self._kept):
            yield
            return
        with self._gate:
            with self._change:
                self._change.wait_for(lambda: not self._slices)
            yield
