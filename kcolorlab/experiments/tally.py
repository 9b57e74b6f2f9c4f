"""Counting a sweep's runs, for its progress bar."""

import threading
import time


class Tally:
    """Runs that are found in the store do not count toward the pace."""

    def __init__(self) -> None:
        self._done = self._stored = self._failed = 0
        self._working_since, self._lock = time.monotonic(), threading.Lock()

    def count(self, *, stored: bool, failed: bool) -> None:
        with self._lock:
            self._done += 1
            self._stored += stored
            self._failed += failed
            if self._stored == self._done:
                self._working_since = time.monotonic()

    def progress(self, total: int) -> tuple[str, float]:
        parts = [f"{self._done:,} of {total:,} runs"]
        if self._stored:
            parts.append(f"{self._stored:,} from the store")
        if self._failed:
            parts.append(f"{self._failed:,} failed")
        if ran := self._done - self._stored:
            left = (time.monotonic() - self._working_since) / ran * (total - self._done)
            unit, size = ("s", 1) if left < 90 else ("min", 60) if left < 5400 else ("h", 3600)
            parts.append(f"about {left / size:,.0f} {unit} left")
        return ", ".join(parts), self._done / total
