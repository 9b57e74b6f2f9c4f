"""Long computations as generators that yield the work of each step, and whose turn it is."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any, TypeVar

Value = TypeVar("Value")
Worker = TypeVar("Worker")

Turn = Callable[[int], None]  # Does that much work, in rough nanoseconds.
Serial = Generator[int, None, Value]  # Yields the work just done.
# It may also yield turns that the caller must run, side by side if it can, before it goes on.
Computation = Generator[int | Sequence[Turn], None, Value]

STEP_WORK = 2_000_000


def finished(steps: Serial[Value], after_each: Callable[[], None] = lambda: None) -> Value:
    """Take all the steps, and return what they return."""
    with closing(steps):
        try:
            while True:
                next(steps)
                after_each()
        except StopIteration as end:
            return end.value


class Scheduler(dict[Worker, float]):
    """The work that each worker has been charged. The one with the least goes next."""

    def queue(self) -> list[Worker]:
        return sorted(self, key=self.__getitem__)

    def step(self, share: Callable[[Worker], int] = lambda _: 1) -> Serial[tuple[Any, Any] | None]:
        """Advance the next generator. If it ends, drop it, and return it with its value."""
        worker: Any = self.queue()[0]
        try:
            work = next(worker)
        except StopIteration as end:
            del self[worker]
            return worker, end.value
        self[worker] += work / share(worker)
        yield work
        return None
