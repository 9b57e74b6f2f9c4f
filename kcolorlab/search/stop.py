"""When a search stops: its limits, and the clock that they are read from."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from kcolorlab.core.checks import real, whole
from kcolorlab.jit.decorators import now
from kcolorlab.kernels.primitives.arrays import NEVER
from kcolorlab.kernels.primitives.ledger import Meter


@dataclass(frozen=True, kw_only=True)
class Stop:
    """Limits on a search, which ends at the first that it meets.

    Attributes:
        seconds: the time spent searching, without that of compiling.
        iterations: a count of the algorithm's own unit, such as passes or moves.
        stall: the iterations since the algorithm's own measure of progress improved.
        target: stop at this cost or less. The cost of a plain graph is its number of colors.
    """

    seconds: float | None = None
    iterations: int | None = None
    stall: int | None = None
    target: Any = None

    def __post_init__(self) -> None:
        if self.seconds is not None:
            object.__setattr__(self, "seconds", real("seconds", self.seconds))
        if self.target is not None:
            is_whole = real("target", self.target, -math.inf).is_integer()
            object.__setattr__(self, "target", (int if is_whole else float)(self.target))
        for name, lowest in (("iterations", 0), ("stall", 1)):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, min(whole(name, value, lowest), NEVER))

    @property
    def is_finite(self) -> bool:
        """Whether these limits end a search that never meets its target."""
        return not (self.seconds is None and self.iterations is None and self.stall is None)

    def _or(self, default: "Stop") -> "Stop":
        return self if self.is_finite else replace(default, target=self.target)


class Clock:
    """Adds up the time inside its `with` blocks, less compiling. A run's parts share its clock."""

    def __init__(self) -> None:
        self.total = self._zero = 0.0
        self.interrupted = False
        self.on_rest: list[Callable[[str | None], None]] = []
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
    """Limits that count from now, by a clock and by a meter of iterations."""

    def __init__(self, stop: Stop, clock: Clock, meter: Meter) -> None:
        self.stop, self._clock, self._meter = stop, clock, meter
        self._began, self._first = clock(), int(meter.iteration)

    @property
    def seconds(self) -> float:
        return self._clock() - self._began

    @property
    def iterations(self) -> int:
        return int(self._meter.iteration) - self._first

    def share(self, part: float) -> Stop:
        """Return limits that allow a part of the seconds and iterations that remain."""
        seconds, most = self.stop.seconds, self.stop.iterations
        return Stop(
            seconds=None if seconds is None else part * max(seconds - self.seconds, 0),
            iterations=None if most is None else math.ceil(part * max(most - self.iterations, 0)),
        )

    def limit_met(self) -> str | None:
        """Return the name of a limit that is met, if one is."""
        stop, meter = self.stop, self._meter
        if stop.iterations is not None and self.iterations >= stop.iterations:
            return "iterations"
        if stop.stall is not None and meter.iteration - meter.improved_at >= stop.stall:
            return "stall"
        return "seconds" if stop.seconds is not None and self.seconds >= stop.seconds else None
