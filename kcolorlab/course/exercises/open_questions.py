"""Notebook 14: the measures behind the open questions. A checker returns its praise."""

import itertools
import math
import random
import statistics
from collections.abc import Iterator
from typing import Any

from kcolorlab.course.exercises.trials import Case, equal_to, try_on
from kcolorlab.textbook.step import Colors


def turnover(answer: Any) -> str:
    def expected(before: Colors, after: Colors) -> float:
        pairs = [(u, v) for u, v in itertools.combinations(before, 2) if before[u] == before[v]]
        return sum(after[u] != after[v] for u, v in pairs) / len(pairs)

    rng = random.Random(0)
    cases = (  # With more vertices than colors, some pair shares a class.
        {name: {v: rng.randrange(min(n - 1, 3)) for v in range(n)} for name in ("before", "after")}
        for n in range(2, 11)
        for _ in range(20)
    )
    return try_on(answer, cases, equal_to(expected))


def growth_exponent(answer: Any) -> str:
    def fault(result: Any, sizes: list[int], costs: list[int]) -> str:
        logs = [[math.log(value) for value in values] for values in (sizes, costs)]
        slope = statistics.linear_regression(*logs).slope
        return "" if abs(result - slope) < 1e-6 else f"the slope is {slope:.6f}"

    def cases() -> Iterator[Case]:
        yield {"sizes": [10, 100], "costs": [3, 300]}
        rng = random.Random(0)
        for count, _ in itertools.product(range(3, 8), range(10)):
            sizes = sorted(rng.sample(range(10, 1000, 10), count))
            yield {"sizes": sizes, "costs": [round(n * rng.uniform(1, 3)) for n in sizes]}

    return try_on(answer, cases(), fault)


CHECKERS = (turnover, growth_exponent)
