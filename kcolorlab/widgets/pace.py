"""Slowing a search to a speed that one can watch."""

import math
import time

from kcolorlab.core import one_of, real
from kcolorlab.kit import NEVER

Speed = str | float

_FIRST_RATE = 5.0
_GROWTH = 0.5  # A tenfold gain in under five seconds: a steady advance along a log axis.


def checked_speed(speed: Speed) -> Speed:
    if isinstance(speed, str):
        return one_of("speed", "setting", speed, ("accelerating", "full"))
    return real("speed", speed, 0.1, 1e9)


class Pace:
    """Hands out iterations: so many a second, ever more ("accelerating"), or all ("full")."""

    def __init__(self, speed: Speed) -> None:
        self.speed = checked_speed(speed)
        self._since = 0
        self.resume()

    def resume(self) -> None:
        """Forget the time spent paused."""
        self._asked_at, self._credit = time.monotonic(), 1.0

    def slow_down(self, iteration: int) -> None:
        """Accelerate anew from this iteration, so that the effect of a change can be seen."""
        self._since = iteration

    def linger(self, seconds: float) -> None:
        """Hand out nothing for a moment, if accelerating."""
        if self.speed == "accelerating":
            self._asked_at = time.monotonic() + seconds

    def allowance(self, iteration: int) -> int:
        """Return the iterations that have fallen due since the last call."""
        if self.speed == "full":
            return NEVER
        rate = self.speed
        if isinstance(rate, str):
            rate = max(_FIRST_RATE, _GROWTH * (iteration - self._since))
        now = time.monotonic()
        if now < self._asked_at:
            return 0
        # Time lost to compiling is not made up for.
        self._credit += rate * min(now - self._asked_at, 0.25)
        self._asked_at, due = now, math.floor(self._credit)
        self._credit -= due
        return due
