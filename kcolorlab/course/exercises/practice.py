"""Notebooks 11 and 12: the portfolio's parts, and applications."""

import itertools
import random
from collections.abc import Hashable, Iterator
from typing import Any

import networkx

from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import Case, equal_to, try_on, vertex_list_fault
from kcolorlab.textbook.step import Colors, Neighbors


def odd_cycle_proof(answer: Any) -> str:
    def fault(cycle: Any, graph: Neighbors) -> str:
        if problem := vertex_list_fault(cycle, graph):
            return problem
        if not (cycle := list(cycle)):
            return "" if networkx.is_bipartite(networkx.Graph(graph)) else "it has an odd cycle"
        for u, v in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            if v not in graph[u]:
                return f"{u} and {v} are not neighbors"
        return "" if len(cycle) % 2 else "that has an even length"

    return try_on(answer, trials.each_graph(), fault)


def what_is_left(answer: Any) -> str:
    def expected(graph: Neighbors, bound: int) -> set[Hashable]:
        return set(graph) - set(_peeled(graph, bound))

    cases = ({"graph": g, "bound": bound} for g in trials.small_graphs() for bound in (2, 3, 4))
    return try_on(answer, cases, equal_to(expected))


def put_them_back(answer: Any) -> str:
    def cases() -> Iterator[Case]:
        for graph, colors in trials.colored_graphs():
            for k in (2, 3, 4):
                removed = _peeled(graph, k)
                left = {v: colors[v] for v in graph if v not in removed}
                if removed and max(left.values(), default=0) < k:
                    yield {"graph": graph, "colors": left, "removed": removed, "k": k}

    def fault(result: Any, graph: Neighbors, colors: Colors, removed: Any, k: int) -> str:
        for v in graph:
            if v not in result or result[v] not in range(k):
                return f"{v} should have a color from 0 to {k - 1}"
            if result[v] != colors.get(v, result[v]):
                return f"{v} should keep its color"
        clashes = [(u, v) for u in graph for v in graph[u] if result[u] == result[v]]
        return "the neighbors {} and {} have one color".format(*clashes[0]) if clashes else ""

    return try_on(answer, cases(), fault)


def _peeled(graph: Neighbors, bound: int) -> list[Hashable]:
    removed: list[Hashable] = []
    while low := [v for v in graph if v not in removed and len({*graph[v]} - {*removed}) < bound]:
        removed.append(low[0])
    return removed


def child_of_two(answer: Any) -> str:
    def fault(child: Any, first: list[set[int]], second: list[set[int]]) -> str:
        if len(child) != len(first):
            return f"it should be a list of {len(first)} classes"
        placed: set[int] = set()
        for i, members in enumerate(map(set, child)):
            name, parent = ("second", second) if i % 2 else ("first", first)
            offers = [each - placed for each in parent]
            if members not in offers or len(members) < max(map(len, offers)):
                return f"class {i} should be a largest of what is left of `{name}`: {offers}"
            placed |= members
        return ""

    def parent(n: int, k: int) -> list[set[int]]:
        colors = [rng.randrange(k) for _ in range(n)]
        return [{v for v in range(n) if colors[v] == color} for color in range(k)]

    rng = random.Random(0)
    sizes = [(n, k) for n in range(3, 13) for k in (2, 3, 4) if k < n] * 10
    cases = ({"first": parent(*size), "second": parent(*size)} for size in sorted(sizes))
    return try_on(answer, cases, fault)


def clash_graph(answer: Any) -> str:
    def expected(rows: list[tuple[str, str]]) -> dict[str, set[str]]:
        return {
            course: {other for s, other in rows if (s, course) in rows} - {course}
            for _, course in rows
        }

    rng = random.Random(0)
    pairs = list(itertools.product(("Ann", "Bo", "Cy"), ("Art", "Bio", "Law", "Math")))
    cases = ({"rows": rng.choices(pairs, k=size)} for size in range(1, 11) for _ in range(20))
    return try_on(answer, cases, equal_to(expected))


def registers_needed(answer: Any) -> str:
    def expected(live: dict[str, tuple[int, int]]) -> int:
        return max(sum(start <= t < end for start, end in live.values()) for t in range(5))

    spans = list(itertools.combinations(range(5), 2))
    cases = (
        {"live": dict(zip("abcd", chosen, strict=False))}
        for count in range(1, 5)
        for chosen in itertools.combinations_with_replacement(spans, count)
    )
    return try_on(answer, cases, equal_to(expected))


def band_groups(answer: Any) -> str:
    def fault(groups: Any, n: int, w: int) -> str:
        if not isinstance(groups, list | tuple) or len(groups) != n:
            return f"it should be a list with a group for each column from 0 to {n - 1}"
        for i, j in itertools.combinations(range(n), 2):
            if j - i <= 2 * w and groups[i] == groups[j]:
                return f"the columns {i} and {j} both have an entry in row {(i + j) // 2}"
        fewest = min(n, 2 * w + 1)
        return "" if len(set(groups)) == fewest else f"the fewest groups are {fewest}"

    return try_on(answer, ({"n": n, "w": w} for n in range(1, 21) for w in range(n)), fault)


def equitable_star(answer: Any) -> str:
    cases = ({"leaves": leaves} for leaves in range(1, 31))
    return try_on(answer, cases, equal_to(lambda leaves: 1 + (leaves + 1) // 2))
