"""Notebooks 8 to 10 and 14: the landscape, tables, new algorithms, and open questions."""

import itertools
import math
import random
import statistics
from collections.abc import Iterator
from typing import Any

import pandas

from kcolorlab import (
    Algorithm,
    Coloring,
    DSatur,
    Graph,
    IteratedGreedy,
    Job,
    Result,
    generators,
    solve,
)
from kcolorlab.core import whole
from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import Case, equal_to, try_on
from kcolorlab.course.feedback import NoAnswer, WrongAnswer
from kcolorlab.search import Steps, as_algorithm
from kcolorlab.textbook.step import Colors

_NO_COLORING = "Your search yields no coloring."


def proximity(answer: Any) -> str:
    def expected(colors: Colors, hidden: Colors) -> int:
        pairs = itertools.combinations(colors, 2)
        return sum(colors[u] == colors[v] and hidden[u] == hidden[v] for u, v in pairs)

    rng = random.Random(0)
    cases = (
        {name: {v: rng.randrange(3) for v in range(n)} for name in ("colors", "hidden")}
        for n in range(1, 11)
        for _ in range(30)
    )
    return try_on(answer, cases, equal_to(expected))


def on_the_ridge(answer: Any) -> str:
    try:
        k = whole("k", answer, 2, 300)
    except (TypeError, ValueError) as error:
        raise WrongAnswer(f"{error}.") from None
    graphs = [generators.equipartite(300, 0.3, k, seed=seed) for seed in range(5)]
    runs = [trials.run(g, IteratedGreedy(), target=k, iterations=10_000) for g in graphs]
    if solved := [run.iterations for run in runs if run.k <= k]:
        raise WrongAnswer(
            f"Iterated greedy reached {k} colors on {len(solved)} of 5 graphs, the soonest at "
            f"iteration {min(solved):,}. Where are the classes of size I(n)?"
        )
    return f"Iterated greedy missed all 5 graphs: its best was {min(r.k for r in runs)} colors."


def capped_median(answer: Any) -> str:
    def expected(table: pandas.DataFrame) -> float:
        return statistics.median(table.iterations.where(table.reason == "target", math.inf))

    rng = random.Random(0)

    def cases() -> Iterator[Case]:
        for rows, _ in itertools.product(range(1, 8), range(10)):
            costs = [min(rng.randrange(1, 150), 100) for _ in range(rows)]
            early = ["target", "target", "target", "seconds", "stall"]
            reasons = ["iterations" if cost == 100 else rng.choice(early) for cost in costs]
            yield {"table": pandas.DataFrame({"iterations": costs, "reason": reasons})}

    return try_on(answer, cases(), equal_to(expected))


def paired_wins(answer: Any) -> str:
    def expected(table: pandas.DataFrame, a: str, b: str) -> tuple[int, int, int]:
        colors = table.pivot(index="graph", columns="algorithm", values="k")
        lead = colors[b] - colors[a]
        return int((lead > 0).sum()), int((lead == 0).sum()), int((lead < 0).sum())

    rng = random.Random(0)

    def cases() -> Iterator[Case]:
        for graphs, _ in itertools.product(range(1, 6), range(10)):
            names = rng.sample("xyz", 2 if graphs == 1 else 3)
            rows = [(f"g{g}", name, rng.randrange(3, 6)) for g in range(graphs) for name in names]
            rng.shuffle(rows)
            table = pandas.DataFrame(rows, columns=["graph", "algorithm", "k"])
            yield {"table": table, "a": names[0], "b": names[1]}

    return try_on(answer, cases(), equal_to(expected))


def beat_dsatur(answer: Any) -> str:
    algorithm = _their_algorithm(answer)
    for neighbors in trials.small_graphs()[:52]:  # Those of up to five vertices.
        trials.run(neighbors, algorithm, iterations=3)
    graphs = [generators.gnp(100, 0.5, seed=seed) for seed in range(5)]
    runs = [_colored(graph, algorithm) for graph in graphs]
    if _colored(graphs[0], algorithm).coloring != runs[0].coloring:
        raise WrongAnswer("Two runs with one seed differed. Draw random numbers from job.rng.")
    yours, dsatur = [run.k for run in runs], [solve(graph, DSatur()).k for graph in graphs]
    verdict = f"On five graphs your algorithm uses {yours} colors, and DSATUR {dsatur}."
    if sum(yours) >= sum(dsatur):
        raise WrongAnswer(f"{verdict} Your total must be lower.")
    return verdict


def warm_start(answer: Any) -> str:
    algorithm = _their_algorithm(answer)
    used: list[int] = []

    class Watched(Algorithm):
        """The run keeps the initial coloring as its best, so its result shows nothing."""

        def search(self, job: Job) -> Steps:
            offer, delegate = job.offer, job.delegate

            def offered(found: Any, *source: Any, **measures: Any) -> None:
                offer(found, *source, **measures)  # All that is yielded comes here too.
                used.append(Coloring(job.graph, getattr(found, "coloring", found)).k)

            def delegated(other: Any, *stop: Any, initial: Any = None, **options: Any) -> Any:
                offered(solve(job.graph, other, initial=initial, iterations=1, seed=1))
                return delegate(other, *stop, initial=initial, **options)

            vars(job).update(offer=offered, delegate=delegated, algorithm=algorithm)
            yield from itertools.takewhile(lambda _: len(used) < 3, algorithm.search(job))

    graph = generators.equipartite(200, 0.5, 20, seed=1)  # Its classes are hard to find anew.
    _colored(graph, algorithm, target=graph.n)
    trials.run(graph, Watched(), iterations=200, initial=graph.hidden)
    if not used:
        raise WrongAnswer("Given a coloring in job.initial, your search yields none.")
    if used[0] > 20:
        raise WrongAnswer(
            f"Given a 20-coloring in job.initial, your first coloring has {used[0]} colors."
        )
    return "Your algorithm goes on from job.initial, and works without one too."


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


def _their_algorithm(answer: Any) -> Algorithm:
    try:
        algorithm = as_algorithm(answer)
    except (TypeError, ValueError) as error:
        raise WrongAnswer(f"That is no algorithm: {error}") from None
    if algorithm.search.__module__.startswith("kcolorlab."):
        raise WrongAnswer(f"{algorithm.name} comes with kcolorlab. Write a search of your own.")
    if trials.is_blank(algorithm.search):
        raise NoAnswer(_NO_COLORING)
    return algorithm


def _colored(graph: Graph, algorithm: Algorithm, **options: Any) -> Result:
    result = trials.run(graph, algorithm, iterations=200, **options)
    if (result.trace.source == "greedy completion").all():
        raise WrongAnswer(_NO_COLORING)
    return result
