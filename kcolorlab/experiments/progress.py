"""A sweep's progress bar."""

import threading
import time
from typing import Any

_DELAY = 1.0


class Progress:
    """Counts runs. Those found in the store do not count toward the pace."""

    def __init__(self, total: int, *, shown: bool) -> None:
        self._total, self._shown = total, shown
        self._done = self._stored = self._failed = 0
        self._began = self._working_since = time.monotonic()
        self._lock = threading.Lock()
        self._bar: Any = None

    def count(self, *, stored: bool, failed: bool) -> None:
        with self._lock:
            self._done += 1
            self._stored += stored
            self._failed += failed
            if self._stored == self._done:
                self._working_since = time.monotonic()

    def text(self) -> str:
        parts = [f"{self._done:,} of {self._total:,} runs"]
        if self._stored:
            parts.append(f"{self._stored:,} from the store")
        if self._failed:
            parts.append(f"{self._failed:,} failed")
        if ran := self._done - self._stored:
            pace = (time.monotonic() - self._working_since) / ran
            parts.append(f"about {_duration(pace * (self._total - self._done))} left")
        return ", ".join(parts)

    def show(self) -> None:
        if not self._shown or time.monotonic() - self._began < _DELAY:
            return
        if self._bar is None:
            from tqdm.auto import tqdm

            layout = "{desc} {bar} {percentage:3.0f}%"
            self._bar = tqdm(desc=self.text(), total=self._total, bar_format=layout, leave=False)
        self._bar.n = self._done
        self._bar.set_description_str(self.text())

    def close(self) -> None:
        if self._bar is not None:
            self._bar.n = self._total  # A notebook keeps an unfinished bar, in red.
            self._bar.close()


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
