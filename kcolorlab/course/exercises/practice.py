"""Notebooks 8 to 14 and 21: experiments, and putting the algorithms to use."""

import itertools
import math
import statistics
from collections.abc import Hashable, Iterator
from random import Random
from typing import Any

import networkx
import numpy as np
import pandas

import kcolorlab as kc
from kcolorlab.core import real, whole
from kcolorlab.course.exercises import answers, cases
from kcolorlab.course.exercises.cases import proper, small_graphs, up_to, weighted
from kcolorlab.course.exercises.trials import is_blank, judge, reference, run
from kcolorlab.course.feedback import NoAnswer, WrongAnswer, require
from kcolorlab.search import Steps, as_algorithm
from kcolorlab.textbook import greedy, last
from kcolorlab.textbook.step import Colors, Neighbors

Classes = list[set[int]]
Weights = dict[Hashable, float]
_ENROLLMENTS = list(itertools.product(("Ann", "Bo", "Cy"), ("Art", "Bio", "Law", "Math")))
_NO_COLORING = "your search yields no coloring"


def _colorings(n: int, rng: Random) -> list[Colors]:
    """These have more vertices than colors, so some pair shares a class."""
    return [{v: rng.randrange(min(n - 1, 3)) for v in range(n)} for _ in range(5)]


@reference(n=range(2, 11), colors=_colorings, hidden=_colorings)
def proximity(colors: Colors, hidden: Colors) -> int:
    pairs = itertools.combinations(colors, 2)
    return sum(colors[u] == colors[v] and hidden[u] == hidden[v] for u, v in pairs)


@judge()
def on_the_ridge(answer: Any) -> str:
    k = whole("k", answer, 2, 300)
    graphs = [kc.generators.equipartite(300, 0.3, k, seed=seed) for seed in range(5)]
    found = [run(graph, kc.IteratedGreedy(), target=k, iterations=10_000).k for graph in graphs]
    solved, hint = sum(used <= k for used in found), "Where are the classes of size I(n)?"
    require(not solved, f"iterated greedy reached {k} colors on {solved} of 5 graphs. {hint}")
    return f"Iterated greedy missed all 5 graphs: its best was {min(found)} colors."


def _capped_runs(rows: int, rng: Random) -> Iterator[pandas.DataFrame]:
    for _ in range(10):
        costs = [min(rng.randrange(1, 150), 100) for _ in range(rows)]
        early = ["target", "target", "target", "seconds", "stall"]
        reasons = ["iterations" if cost == 100 else rng.choice(early) for cost in costs]
        yield pandas.DataFrame({"iterations": costs, "reason": reasons})


@reference(rows=range(1, 8), table=_capped_runs)
def capped_median(table: pandas.DataFrame) -> float:
    return statistics.median(table.iterations.where(table.reason == "target", math.inf))


def _paired_runs(graphs: int, rng: Random) -> Iterator[pandas.DataFrame]:
    for _ in range(5):
        rows = [(f"g{g}", name, rng.randrange(3, 6)) for g in range(graphs) for name in "xyz"]
        yield pandas.DataFrame(rng.sample(rows, len(rows)), columns=["graph", "algorithm", "k"])


@reference(graphs=range(1, 6), table=_paired_runs, a=["x", "z"], b=["y"])
def paired_wins(table: pandas.DataFrame, a: str, b: str) -> tuple[int, int, int]:
    colors = table.pivot(index="graph", columns="algorithm", values="k")
    lead = colors[b] - colors[a]
    return int((lead > 0).sum()), int((lead == 0).sum()), int((lead < 0).sum())


@judge()
def beat_dsatur(answer: Any) -> str:
    algorithm = _their_algorithm(answer)
    for small in up_to(5)():
        run(small, algorithm, iterations=3)
    graphs = [kc.generators.gnp(100, 0.5, seed=seed) for seed in range(5)]
    runs = [_colored(graph, algorithm) for graph in graphs]
    repeats = _colored(graphs[0], algorithm).coloring == runs[0].coloring
    require(repeats, "two runs with one seed differed. Draw random numbers from job.rng")
    yours = [result.k for result in runs]
    dsatur = [kc.solve(graph, kc.DSatur()).k for graph in graphs]
    verdict = f"On five graphs your algorithm uses {yours} colors, and DSATUR {dsatur}."
    require(sum(yours) < sum(dsatur), f"{verdict} Your total must be lower")
    return verdict


@judge()
def warm_start(answer: Any) -> str:
    algorithm = _their_algorithm(answer)
    used: list[int] = []

    class Watched(kc.Algorithm):
        """The run keeps the initial coloring as its best, so its result shows nothing."""

        def search(self, job: kc.Job) -> Steps:
            offer, delegate = job.offer, job.delegate

            def offered(found: Any, *source: Any, **measures: Any) -> None:
                offer(found, *source, **measures)  # All that is yielded comes here too.
                used.append(kc.Coloring(job.graph, getattr(found, "coloring", found)).k)

            def delegated(other: Any, *stop: Any, initial: Any = None, **options: Any) -> Any:
                offered(kc.solve(job.graph, other, initial=initial, iterations=1, seed=1))
                return delegate(other, *stop, initial=initial, **options)

            vars(job).update(offer=offered, delegate=delegated, algorithm=algorithm)
            yield from itertools.takewhile(lambda _: len(used) < 3, algorithm.search(job))

    graph = kc.generators.equipartite(200, 0.5, 20, seed=1)  # Its classes are hard to find anew.
    _colored(graph, algorithm, target=graph.n)
    run(graph, Watched(), iterations=200, initial=graph.hidden)
    given = "given a 20-coloring in job.initial"
    require(used, f"{given}, your search yields none")
    require(used[0] <= 20, f"{given}, your first coloring has {used[0]} colors")
    return "Your algorithm goes on from job.initial, and works without one too."


@reference(n=range(2, 11), before=_colorings, after=_colorings)
def turnover(before: Colors, after: Colors) -> float:
    pairs = [(u, v) for u, v in itertools.combinations(before, 2) if before[u] == before[v]]
    return sum(after[u] != after[v] for u, v in pairs) / len(pairs)


@judge(
    sizes=[[10, 100], [10, 20, 100], [30, 50, 200, 900], [20, 40, 80, 500, 600, 700]],
    costs=lambda sizes, rng: [[rng.randint(n, 3 * n) for n in sizes] for _ in range(10)],
)
def growth_exponent(result: Any, sizes: list[int], costs: list[int]) -> None:
    logs = [[math.log(value) for value in values] for values in (sizes, costs)]
    slope = statistics.linear_regression(*logs).slope
    require(abs(answers.as_number(result) - slope) < 1e-6, f"the slope is {slope:.6f}")


def _their_algorithm(answer: Any) -> kc.Algorithm:
    algorithm = as_algorithm(answer)
    is_ours = algorithm.search.__module__.startswith("kcolorlab.")
    require(not is_ours, f"{algorithm.name} comes with kcolorlab. Write a search of your own")
    if is_blank(algorithm.search):
        raise NoAnswer(_NO_COLORING)
    return algorithm


def _colored(graph: Any, algorithm: kc.Algorithm, **options: Any) -> kc.Result:
    result = run(graph, algorithm, iterations=200, **options)
    require((result.trace.source != "greedy completion").any(), _NO_COLORING)
    return result


@judge(graph=small_graphs)
def odd_cycle_proof(result: Any, graph: Neighbors) -> None:
    cycle = answers.as_vertices(result, graph)
    require(cycle or networkx.is_bipartite(networkx.Graph(graph)), "it has an odd cycle")
    for u, v in itertools.pairwise(cycle + cycle[:1]):
        require(v in graph[u], f"{u} and {v} are not neighbors")
    require(not cycle or len(cycle) % 2, "that has an even length")


def _peeled(graph: Neighbors, bound: int) -> list[Hashable]:
    removed: list[Hashable] = []
    while low := [v for v in graph if v not in removed and len({*graph[v]} - {*removed}) < bound]:
        removed.append(low[0])
    return removed


@reference(graph=small_graphs, bound=(2, 3, 4))
def what_is_left(graph: Neighbors, bound: int) -> set[Hashable]:
    return set(graph) - set(_peeled(graph, bound))


def _rest(graph: Neighbors, removed: list[Hashable], k: int) -> list[Colors]:
    left = {v: color for v, color in cases.best_coloring(graph).items() if v not in removed}
    return [left] if removed and max(left.values(), default=0) < k else []


@judge(graph=small_graphs, k=(2, 3, 4), removed=lambda graph, k: [_peeled(graph, k)], colors=_rest)
def put_them_back(result: Any, graph: Neighbors, colors: Colors, removed: Any, k: int) -> None:
    for v, color in answers.as_coloring(result, graph, k).items():
        require(color == colors.get(v, color), f"{v} should keep its color")


def _parents(n: int, k: int, rng: Random) -> Iterator[Classes]:
    for _ in range(3):
        colors = [rng.randrange(k) for _ in range(n)]
        yield [{v for v in range(n) if colors[v] == color} for color in range(k)]


@judge(n=range(3, 13), k=lambda n: range(2, min(n, 5)), first=_parents, second=_parents)
def child_of_two(child: Any, first: Classes, second: Classes) -> None:
    placed: set[int] = set()
    for i, members in enumerate(
        map(set, answers.as_lists(child, f"{len(first)} sets", len(first)))
    ):
        name, parent = ("second", second) if i % 2 else ("first", first)
        offers = [each - placed for each in parent]
        is_largest = members in offers and len(members) == max(map(len, offers))
        require(is_largest, f"class {i} should be a largest of what is left of `{name}`: {offers}")
        placed |= members


@reference(n=range(1, 11), rows=lambda n, rng: [rng.choices(_ENROLLMENTS, k=n) for _ in range(20)])
def clash_graph(rows: list[tuple[str, str]]) -> dict[str, set[str]]:
    return {one: {other for s, other in rows if (s, one) in rows} - {one} for _, one in rows}


@reference(live=cases.spans)
def registers_needed(live: cases.Spans) -> int:
    return cases.most_at_once(live)


@judge(n=range(1, 21), w=lambda n: range(n))
def band_groups(result: Any, n: int, w: int) -> None:
    groups = answers.as_list(result, f"groups, one for each column from 0 to {n - 1}", n)
    for i, j in itertools.combinations(range(n), 2):
        if j - i <= 2 * w and groups[i] == groups[j]:
            raise WrongAnswer(f"the columns {i} and {j} both have an entry in row {(i + j) // 2}")
    fewest = min(n, 2 * w + 1)
    require(len(set(groups)) == fewest, f"the fewest groups are {fewest}")


@reference(leaves=range(1, 31))
def equitable_star(leaves: int) -> int:
    return 1 + (leaves + 1) // 2


@reference(graph=small_graphs, size=(1, 2, 4), members=lambda graph, size: [[*graph][-size:]])
def cap_of_a_set(graph: Neighbors, members: list[Hashable]) -> int:
    return max(len(set(graph[vertex]) & set(members)) for vertex in graph)


@reference(graph=cases.up_to(6), repeat=range(2), weights=cases.weighted)
def bound_by_weights(graph: Neighbors, weights: Weights) -> int:
    return math.ceil(sum(weights.values()) / _heaviest(graph, weights)[0])


@judge()
def weigh_the_wheel(answer: Any) -> str:
    given = answers.as_dict(answer, range(8), "a weight for each vertex from 0 to 7")
    weights: Weights = {v: whole("a weight", given[v], 0) for v in given}
    total, (most, members) = sum(weights.values()), _heaviest(networkx.wheel_graph(8), weights)
    verdict = f"The total is {total}, and the heaviest independent set, {members}, weighs {most}."
    if total <= 3 * most:
        kind = NoAnswer if set(weights.values()) == {1} else WrongAnswer  # Those are handed out.
        raise kind(f"{verdict} Three such classes could hold the total")
    return f"{verdict} Three classes hold at most {3 * most}, so four colors are needed."


def _heaviest(graph: Neighbors, weights: Weights) -> tuple[float, list[Any]]:
    sets = cases.maximal_sets(graph)
    return max((sum(weights[v] for v in members), sorted(members)) for members in sets)


@judge(graph=small_graphs, colors=proper, weights=weighted)
def heaviest_first(order: Any, graph: Neighbors, colors: Colors, weights: Weights) -> None:
    cost = _by_class(max, colors, weights)
    for a, b in itertools.pairwise(answers.as_class_order(order, graph, colors)):
        reason = f"class {b} costs {cost[b]}, and follows class {a}, of {cost[a]}"
        require(cost[a] >= cost[b], reason)


@judge()
def total_weight_trap(answer: Any) -> str:
    given, assigned, weighed = answers.as_parts(answer, "graph", "colors", "weights")
    graph = answers.as_small_graph(given, 25)
    colors = answers.as_coloring(assigned, graph, 25)
    weights = answers.as_dict(weighed, graph, "a weight for each vertex")
    total = _by_class(sum, colors, {v: real("a weight", weights[v], 0) for v in graph})
    is_clear = len(set(total.values())) == len(total)
    require(is_clear, f"the classes' totals are {total}. A tie leaves the order open")
    found = last(greedy(graph, sorted(graph, key=lambda v: -total[colors[v]]))).colors
    before, after = (sum(_by_class(max, c, weights).values()) for c in (colors, found))
    verdict = f"The pass takes the cost from {before:g} to {after:g}."
    require(after > before, f"{verdict} It should rise", graph, found)
    return verdict


@judge(graph=small_graphs, colors=proper, weights=weighted)
def _cost_and_keys(result: Any, graph: Neighbors, colors: Colors, weights: Weights) -> None:
    total = _by_class(sum, colors, weights)
    cost, keys = sum((c + 1) * total[c] for c in total), result["class_keys"]
    require(answers.same(result["cost"], cost), f"the cost is {cost}")
    require(np.shape(keys) == (len(total),), "class_keys should have a number for each class")
    for a, b in itertools.permutations(total, 2):
        if total[a] > total[b]:
            require(keys[a] < keys[b], f"the cost is lower with class {a} before class {b}")


@judge()
def weighted_sum(kind: Any) -> str:
    is_problem = isinstance(kind, type) and issubclass(kind, kc.Problem)
    require(is_problem, f"pass your subclass of kc.Problem itself, not {answers.brief(kind)}")
    if is_blank(kind.cost):
        raise NoAnswer("replace the ... in `cost` and `class_keys` with your code")

    def both(graph: Neighbors, colors: Colors, weights: Weights) -> dict[str, Any]:
        problem, array = kind(graph, list(weights.values())), np.array(list(colors.values()))
        calls = {"cost": problem.cost, "class_keys": problem.class_keys}
        return {name: answers.settled(call(array)) for name, call in calls.items()}

    return _cost_and_keys(both).replace("function", "problem")


def _by_class(combine: Any, colors: Colors, weights: Weights) -> dict[int, float]:
    return {c: combine(weights[v] for v in colors if colors[v] == c) for c in colors.values()}
