"""The limits of a call to one of the functions, which count from that call."""

import math
from typing import Any

from kcolorlab import ColoringError, Result, Run, Stop
from kcolorlab.core import as_problem
from kcolorlab.jit import now
from kcolorlab.problems.errors import unsolved
from kcolorlab.problems.stages import MOST_ROUNDS


class Limits:
    def __init__(self, seconds: float | None, iterations: int | None, seed: int | None) -> None:
        self._stop, self._seed = Stop(seconds=seconds, iterations=iterations), seed
        self._iterations, self._began = self._stop.iterations, now()

    def solve(self, given: Any, part: float = 1, **options: Any) -> Result:
        """Solve a problem or a graph with a part of what is left, and take off what that used."""
        problem: Any = as_problem(given)
        seconds = self._stop.seconds and max(self._stop.seconds - (now() - self._began), 0)
        run = Run(
            problem,
            seconds=seconds and part * seconds,
            iterations=self._iterations and math.ceil(part * self._iterations),
            stall=MOST_ROUNDS if problem.is_plain and not self._stop.is_finite else None,
            seed=self._seed,
            **options,
        )
        try:
            result = run.finish()
        except ColoringError:
            if run.cost is not None or getattr(problem, "palette", None) is None:
                raise
            was_interrupted = run.details.get("interrupted", False)
            raise unsolved(problem._words, len(problem.palette), was_interrupted) from None
        left = self._iterations and self._iterations - result.iterations
        self._iterations, self._seed = 0 if result.reason == "interrupted" else left, result.seed
        return result
