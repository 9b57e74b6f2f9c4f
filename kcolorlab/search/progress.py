"""A progress bar that appears only on long work."""

import os
import sys
import threading
from collections.abc import Callable
from typing import Any

from kcolorlab.search.stop import Stop

_DELAY = 1.0
_INTERVAL = 0.2


def someone_is_watching() -> bool:
    """Whether this is the main thread of a terminal or a notebook."""
    if (
        os.environ.get("KCOLORLAB_QUIET")
        or threading.current_thread() is not threading.main_thread()
    ):
        return False
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class ProgressBar:
    """Shows the share of the limit used, or only the counts if no limit tells how long is left."""

    def __init__(self, name: str, stop: Stop, *, shown: bool) -> None:
        self._name, self._stop = name, stop
        self._due = _DELAY if shown else float("inf")
        self._bar: Any = None

    def update(self, seconds: float, iterations: int, best: Callable[[], str]) -> None:
        if seconds < self._due:
            return
        self._due = seconds + _INTERVAL
        limits = ((seconds, self._stop.seconds), (iterations, self._stop.iterations))
        shares = [min(used / limit, 1.0) for used, limit in limits if limit]
        parts = best(), f"{iterations:,} iterations", f"{seconds:.0f} s"
        text = f"{self._name}: {', '.join(filter(None, parts))}"
        if self._bar is None:
            from tqdm.auto import tqdm

            layout = "{desc} {bar} {percentage:3.0f}%" if shares else "{desc}"
            self._bar = tqdm(desc=text, total=1 if shares else None, bar_format=layout, leave=False)
        self._bar.n = max(shares, default=0)
        self._bar.set_description_str(text)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.n = self._bar.total or 0  # A notebook keeps an unfinished bar, in red.
            self._bar.close()
