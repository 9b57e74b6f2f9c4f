"""Long computations as generators, which yield the work of each short step."""

from collections.abc import Callable, Generator, Sequence
from typing import TypeVar

Outcome = TypeVar("Outcome")

# A step is the work just done, in rough nanoseconds, or else tasks that the caller must run,
# side by side if it can, before it goes on. Each task is given the work that it may do.
Step = int | Sequence[Callable[[int], None]]
Effort = Generator[Step, None, Outcome]

STEP_WORK = 2_000_000
MOST_FOR_SIMPLEX = 1200  # Vertices. HiGHS cannot pause while it factors a basis.
