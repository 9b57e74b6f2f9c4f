"""The limits of one call, shared out among the searches that it makes."""

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from kcolorlab import Graph, Portfolio, Result, Run, Stop
from kcolorlab.core import seed_or_new
from kcolorlab.kit import new_ledger, new_rng
from kcolorlab.search import Budget, Clock, now

_ROUND = 10**7  # Of work: about 10 ms.
_LEAST_PATIENCE, _MOST_PATIENCE, _MOST_ROUNDS = 2, 60, 300
_SIZE_PER_ROUND = 50
_SECONDS_TO_ANSWER, _GRACE_SECONDS = 0.05, 0.5
_SIZE_A_SECOND = 2 * 10**7  # How fast a search fills its tables, which cannot be cut short.


class Effort(Budget):
    """A budget whose iterations are rounds of work. With no limit, a search ends on a stall."""

    def __init__(self, stop: Stop, clock: Clock, seed: int | None) -> None:
        super().__init__(stop, clock)
        self.seed = seed_or_new(seed)
        self.source = np.random.default_rng(self.seed)
        self.rng = new_rng(self.source)
        self.reason = "finished"
        self._rounds = 0

    @property
    def is_limited(self) -> bool:
        return self.stop.is_finite

    @property
    def seconds_left(self) -> float:
        left = self.left(self._rounds).seconds
        return math.inf if left is None else left

    @property
    def is_spent(self) -> bool:
        """Whether a limit is met. If so, `reason` names it."""
        reason = "interrupted" if self.interrupted else self.limit_met(self._rounds)
        self.reason = reason or self.reason
        return reason is not None

    def can_begin(self, size: int) -> bool:
        """Whether there is the time to set up a search of that size. If not, `reason` says why."""
        if size > _SIZE_A_SECOND * (self.seconds_left + _GRACE_SECONDS / 2):
            self.reason = "seconds"
            return False
        return not self.is_spent

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """Let the block use only a part of what is left. What it does not use is kept."""
        whole, left = self.stop, self.left(self._rounds)
        if left.seconds:
            self.stop = replace(self.stop, seconds=self.seconds + part * left.seconds)
        if left.iterations:
            rounds = self._rounds + math.ceil(part * left.iterations)
            self.stop = replace(self.stop, iterations=rounds)
        try:
            yield
        finally:
            self.stop = whole

    def run(self, kernel: Callable[..., bool], *args: Any, size: int, brief: bool = False) -> bool:
        """Run a kernel, and return whether it finished. A brief run always ends if it stalls.

        `size` is that of the problem, to which the patience is in proportion.
        """
        ledger = new_ledger(0)
        patience = min(max(size // _SIZE_PER_ROUND, _LEAST_PATIENCE), _MOST_PATIENCE)
        if brief:
            patience = max(patience // 6, 1)
        rounds = gained_in = 0
        done = kernel(ledger, *args, self.rng)  # With no work to spend, this only asks.
        while not done and not self.is_spent:
            stalled = rounds - gained_in >= max(patience, gained_in) or rounds >= _MOST_ROUNDS
            if stalled and (brief or not self.is_limited):
                self.reason = "stall"
                break
            improved_at, ledger.meter.work = ledger.meter.improved_at, _ROUND
            done = kernel(ledger, *args, self.rng)
            rounds += 1
            self._rounds += not done
            self.show(self._rounds)
            if ledger.meter.improved_at != improved_at:
                gained_in = rounds
        return done

    def complete(self, kernel: Callable[..., bool], *args: Any) -> None:
        """Run a kernel without which there is no answer. After Ctrl-C it gets half a second."""
        ledger, calm_at = new_ledger(0), self.seconds
        while not kernel(ledger, *args, self.rng):
            ledger.meter.work = _ROUND
            self.show(self._rounds)
            if not self.interrupted:
                calm_at = self.seconds
            elif self.seconds > calm_at + _GRACE_SECONDS:
                raise KeyboardInterrupt

    def waiting_for(self, solver: Callable[..., Any], *args: Any, **options: Any) -> Any:
        """Return a library's answer, or None on Ctrl-C. The library ends in the background."""
        answer: Future[Any] = Future()

        def call() -> None:
            try:
                answer.set_result(solver(*args, **options))
            except Exception as error:
                answer.set_exception(error)

        threading.Thread(target=call, daemon=True).start()
        while not self.interrupted:
            if wait([answer], _SECONDS_TO_ANSWER).done:
                return answer.result()
            self.show(self._rounds)
        return None

    def solve(self, graph: Graph, *, target: int | None = None, k: int | None = None) -> Result:
        """Color a graph with few colors, down to `target`; or decide whether `k` are enough."""
        left = self.left(self._rounds)
        run = Run(
            graph,
            Portfolio(k=k),
            seconds=left.seconds,
            iterations=0 if self.interrupted else left.iterations,
            stall=None if self.is_limited else _MOST_ROUNDS,
            target=target or None,
            seed=int(self.source.integers(10**9)),
        )
        with suppress(KeyboardInterrupt):  # While compiling, or pressed twice.
            run.step(0)
            while not (run.done or self.interrupted):
                run.step(seconds=_SECONDS_TO_ANSWER)
                self.show(self._rounds + run.iterations, lambda: f"{run.k} colors")
        result = run.result()
        self._rounds += result.iterations
        self.reason = "finished" if result.reason in ("target", "optimal") else result.reason
        if self.interrupted:
            self.reason = "interrupted"
        return result


@contextmanager
def spending(
    seconds: float | None, iterations: int | None, seed: int | None, began: float | None = None
) -> Iterator[Effort]:
    """Yield an effort with a running clock and a progress bar. Ctrl-C ends it.

    `began` is the `now()` of the call, if reading its input took time that must count.
    """
    clock = Clock()
    effort = Effort(Stop(seconds=seconds, iterations=iterations), clock, seed)
    clock.total = 0 if began is None else now() - began
    with clock, effort.watched("searching"):
        yield effort
