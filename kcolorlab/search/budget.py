"""What a search may spend: limits, the clock that they are read from, and Ctrl-C."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from kcolorlab.jit.decorators import now
from kcolorlab.search.interrupts import on_interrupt
from kcolorlab.search.progress import ProgressBar
from kcolorlab.search.stop import Stop


class Clock:
    """Adds up the time spent inside its `with` blocks, less that of compiling."""

    def __init__(self) -> None:
        self.total = self._zero = 0.0
        self._thread: int | None = None

    def __call__(self) -> float:
        if self._thread != threading.get_ident():  # Compiling is timed for each thread apart.
            return self.total
        return now() - self._zero

    def __enter__(self) -> None:
        self._zero = now() - self.total
        self._thread = threading.get_ident()

    def __exit__(self, *_: object) -> None:
        self.total, self._thread = self(), None


class Budget:
    """Limits that count from now. The budgets of a search and of its parts share one clock."""

    def __init__(self, stop: Stop, clock: Callable[[], float]) -> None:
        self.stop, self._clock, self._began = stop, clock, clock()
        self.interrupted = False
        self._bar: ProgressBar | None = None

    @property
    def seconds(self) -> float:
        return self._clock() - self._began

    def left(self, iterations: int) -> Stop:
        """Return the seconds and iterations that remain."""
        seconds, most = self.stop.seconds, self.stop.iterations
        return Stop(
            seconds=None if seconds is None else max(seconds - self.seconds, 0),
            iterations=None if most is None else max(most - iterations, 0),
        )

    def limit_met(self, iterations: int, stalled: int = 0) -> str | None:
        """Return the name of a limit that is met, if one is."""
        stop = self.stop
        if stop.iterations is not None and iterations >= stop.iterations:
            return "iterations"
        if stop.stall is not None and stalled >= stop.stall:
            return "stall"
        return "seconds" if stop.seconds is not None and self.seconds >= stop.seconds else None

    def interrupt(self) -> None:
        self.interrupted = True

    @contextmanager
    def watched(self, title: str, progress: bool | None = None) -> Iterator[None]:
        """Let Ctrl-C set `interrupted`, and let `show` draw a progress bar."""
        self._title, bar = title, ProgressBar(progress)
        with on_interrupt(self.interrupt), closing(bar):
            self._bar = bar
            try:
                yield
            finally:
                self._bar = None

    def show(self, iterations: int, best: Callable[[], str] = str) -> None:
        def describe() -> tuple[str, float | None]:
            limits = (self.seconds, self.stop.seconds), (iterations, self.stop.iterations)
            share = max((min(used / limit, 1.0) for used, limit in limits if limit), default=None)
            parts = best(), f"{iterations:,} iterations", f"{self.seconds:.0f} s"
            return f"{self._title}: {', '.join(filter(None, parts))}", share

        if self._bar:
            self._bar.update(self.seconds, describe)
