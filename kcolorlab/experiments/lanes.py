"""Working through a sweep's cells in threads, while the main one stays free for Ctrl-C."""

import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from kcolorlab.experiments.backends import Backend

_TICK_SECONDS = 0.1
_SECONDS_BETWEEN_COUNTS = 2.0
_GRACE_SECONDS = 1.0


def work_through(
    jobs: Iterator[Callable[[], None]],
    backend: Backend,
    stopped: threading.Event,
    tick: Callable[[], Any],
) -> None:
    """Do all the jobs, in their order. If one raises, stop the others and raise that."""
    lock, exhausted = threading.Lock(), threading.Event()
    failures: list[BaseException] = []
    lanes: list[threading.Event] = []

    def work(ended: threading.Event) -> None:
        try:
            while not stopped.is_set():
                with lock:
                    job = next(jobs, None)
                if job is None:
                    exhausted.set()
                    break
                job()
        except BaseException as failure:
            failures.append(failure)
            stopped.set()
        finally:
            ended.set()

    try:
        count_at = 0.0
        while not failures:
            if time.monotonic() >= count_at and not exhausted.is_set():
                count_at = time.monotonic() + _SECONDS_BETWEEN_COUNTS
                for _ in range(backend.lanes() - len(lanes)):
                    lanes.append(threading.Event())
                    # Daemons, because a user's function cannot be interrupted, only left behind.
                    threading.Thread(
                        target=work, args=(lanes[-1],), name="kcolorlab-sweep", daemon=True
                    ).start()
            if (busy := next((lane for lane in lanes if not lane.is_set()), None)) is None:
                break
            busy.wait(_TICK_SECONDS)
            tick()
        if failures:
            raise failures[0]
    except BaseException:
        stopped.set()
        backend.interrupt()
        deadline = time.monotonic() + _GRACE_SECONDS
        for lane in lanes:
            lane.wait(max(deadline - time.monotonic(), 0))
        raise
