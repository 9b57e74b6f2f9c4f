"""Turning Ctrl-C into a request to stop between two slices."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from kcolorlab.jit.decorators import is_compiling

_enclosing: list[Callable[[], None]] = []


@contextmanager
def on_interrupt(request_stop: Callable[[], None]) -> Iterator[None]:
    """Call `request_stop` on Ctrl-C, here and in any enclosing block.

    KeyboardInterrupt is still raised where no slice is about to end: while compiling, and on
    a second Ctrl-C. Nothing changes in other threads, or under a handler of the user's own.
    """
    previous = signal.getsignal(signal.SIGINT)
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or not (previous is signal.default_int_handler or _enclosing):
        yield
        return
    presses = 0

    def handle(*_: Any) -> None:
        nonlocal presses
        presses += 1
        for request in _enclosing:
            request()
        if presses > 1 or is_compiling():
            raise KeyboardInterrupt

    _enclosing.append(request_stop)
    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        _enclosing.pop()
