"""The inputs on which a student's function is tried, and the facts about them."""

import functools
import inspect
import itertools
import string
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from random import Random
from typing import Any

import networkx

from kcolorlab.textbook import backtracking_dsatur, dsatur, greedy, last
from kcolorlab.textbook.step import Colors, Neighbors

Case = dict[str, Any]  # The arguments of one call, by name.
Spans = dict[str, tuple[int, int]]


def nested(loops: Mapping[str, Any], parameters: list[str]) -> Iterator[Case]:
    """Yield the parameters' values in each pass of nested loops, of which the first is outermost.

    A loop goes over a list, or over what a function returns. The function names what it needs:
    the variables of outer loops, and `rng`, which gives the same numbers each time.
    """
    rng = Random(0)

    def inside(outer: Iterable[Case], name: str, values: Any) -> Iterator[Case]:
        needs = inspect.signature(values).parameters if callable(values) else ()
        for case in outer:
            given = [rng if need == "rng" else case[need] for need in needs]
            for value in values(*given) if callable(values) else values:
                yield case | {name: value}

    cases: Iterable[Case] = [{}]
    for name, values in loops.items():
        cases = inside(cases, name, values)
    return ({name: case[name] for name in parameters} for case in cases)


@functools.cache
def small_graphs() -> list[Neighbors]:
    """Every graph of one to seven vertices, up to numbering, by vertices and then edges."""
    return [{v: sorted(graph[v]) for v in graph} for graph in networkx.graph_atlas_g()[1:]]


def up_to(n: int) -> Callable[[], list[Neighbors]]:
    return lambda: [graph for graph in small_graphs() if len(graph) <= n]


@functools.cache
def with_traps() -> list[Neighbors]:
    """The small graphs, and then 40 of 8 to 12 vertices whose 3-colorings DSATUR misses.

    A good heuristic is optimal on all the small graphs, and so passes there for an exact method.
    """
    rng, traps = Random(0), list[Any]()
    while len(traps) < 40:
        n = 8 + len(traps) // 8
        colors = rng.sample([v % 3 for v in range(n)], n)
        pairs = [(u, v) for u, v in itertools.combinations(range(n), 2) if colors[u] != colors[v]]
        edges = sorted(rng.sample(pairs, 2 * n - 3))
        graph = {v: [b if a == v else a for a, b in edges if v in (a, b)] for v in range(n)}
        if last(dsatur(graph)).k > 3:
            traps.append(graph)
    return small_graphs() + traps


def some_vertices(graph: Neighbors, rng: Random) -> list[Hashable]:
    return list(graph) if len(graph) < 6 else [rng.choice(list(graph))]


def shuffled(graph: Neighbors, rng: Random) -> list[list[Hashable]]:
    return [rng.sample(list(graph), len(graph))]


def proper(graph: Neighbors, rng: Random) -> list[Colors]:
    """One proper coloring, often not one that greedy would give."""
    step = last(greedy(graph, *shuffled(graph, rng)))
    renamed = rng.sample(range(step.k), step.k)
    return [{v: renamed[step.colors[v]] for v in graph}]


def weighted(graph: Neighbors, rng: Random) -> list[dict[Hashable, int]]:
    return [{v: rng.randint(1, 9) for v in graph}]


def dealt(graph: Neighbors, k: int, rng: Random) -> list[Colors]:
    return [{v: rng.randrange(k) for v in graph}]


def spans(rng: Random) -> Iterator[Spans]:
    """One to ten named intervals. Most wrong orders for greedy fail only on four or more."""
    for count, _ in itertools.product(range(1, 11), range(200)):
        starts = {name: rng.randrange(count + 1) for name in string.ascii_lowercase[:count]}
        yield {name: (start, start + rng.randint(1, 4)) for name, start in starts.items()}


def most_at_once(times: Spans) -> int:
    return max(sum(now in range(*span) for span in times.values()) for now, _ in times.values())


def best_coloring(graph: Neighbors) -> Colors:
    return _best_coloring(tuple((vertex, tuple(graph[vertex])) for vertex in graph))


@functools.lru_cache(maxsize=2000)  # Checkers ask about the small graphs again and again.
def _best_coloring(graph: tuple[Any, ...]) -> Colors:
    return last(backtracking_dsatur(dict(graph))).colors


def chromatic_number(graph: Neighbors) -> int:
    return len(set(best_coloring(graph).values()))


def conflicts(graph: Neighbors, colors: Colors) -> int:
    return sum(colors[u] == colors[v] for u in graph for v in graph[u]) // 2


def maximal_sets(graph: Neighbors) -> list[list[Any]]:
    """Return the independent sets to which no vertex can be added."""
    return list(networkx.find_cliques(networkx.complement(networkx.Graph(graph))))
