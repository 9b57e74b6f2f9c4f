"""When a search stops."""

import math
from dataclasses import dataclass, replace
from typing import Any

from kcolorlab.core.checks import real, whole
from kcolorlab.kernels.primitives.arrays import NEVER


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
