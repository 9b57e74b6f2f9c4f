"""A progress bar that appears only on long work."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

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
    """A bar that appears after a second; by default, only in a terminal or a notebook."""

    def __init__(self, shown: bool | None = None) -> None:
        shown = someone_is_watching() if shown is None else shown
        self._due = _DELAY if shown else float("inf")
        self._bar: Any = None

    def update(self, seconds: float, describe: Callable[[], tuple[str, float | None]]) -> None:
        """Redraw, if that is due. `describe` returns a text, and the share done if it is known."""
        if seconds < self._due:
            return
        self._due = seconds + _INTERVAL
        text, share = describe()
        if self._bar is None:
            from tqdm.auto import tqdm

            layout = "{desc}" if share is None else "{desc} {bar} {percentage:3.0f}%"
            total = None if share is None else 1
            self._bar = tqdm(desc=text, total=total, bar_format=layout, leave=False)
        self._bar.n = share or 0
        self._bar.set_description_str(text)

    def close(self) -> None:
        """Remove the bar."""
        if self._bar is not None:
            self._bar.n = self._bar.total or 0  # A notebook keeps an unfinished bar, in red.
            self._bar.close()


@contextmanager
def bar_of_compiling() -> Iterator[Callable[[float], None]]:
    """Yield a function that shows the share of the kernels that are compiled."""
    began = time.monotonic() - _DELAY
    with closing(ProgressBar()) as bar:
        yield lambda done: bar.update(time.monotonic() - began, lambda: ("compiling kernels", done))
