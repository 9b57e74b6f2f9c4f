"""Counting colorings by deletion and contraction."""

from collections import Counter
from collections.abc import Hashable, Iterator

from kcolorlab.core import whole
from kcolorlab.textbook.step import Edge, Neighbors, Step


def deletion_contraction(graph: Neighbors, k: int = 3) -> Iterator[Step]:
    """Count the colorings with k colors, by P(G) = P(G - e) - P(G / e), down to forests."""
    k = whole("k", k)
    group = {vertex: i for i, vertex in enumerate(graph)}  # Merged vertices share a number.
    every = [(u, v) for u in graph for v in graph[u] if group[u] < group[v]]
    waiting = [(every, group, +1, "Start with the whole graph.")]
    forests: Counter[tuple[int, int]] = Counter()  # By their numbers of trees and of edges.
    count = 0
    while waiting:
        edges, group, sign, why = waiting.pop()
        if edge := edge_on_a_cycle(edges, group):
            u, v = edge
            rest = [other for other in edges if other != edge]
            merged = {w: group[u] if group[w] == group[v] else group[w] for w in graph}
            single = {frozenset((merged[a], merged[b])): (a, b) for a, b in rest}
            contract = f"Back to {u}-{v}: contract it, so its ends are alike."
            waiting.append((list(single.values()), merged, -sign, contract))
            waiting.append((rest, group, sign, f"Delete {u}-{v}, so its ends may be alike."))
        else:  # A tree's root has k choices, and each edge leads to a vertex with k - 1.
            trees = len(set(group.values())) - len(edges)
            forests[trees, len(edges)] += sign
            count += sign * k**trees * (k - 1) ** len(edges)
            why += f" A forest: {'add' if sign > 0 else 'subtract'} {term(trees, len(edges))}."
        shared = [number for number, size in Counter(group.values()).items() if size > 1]
        colors = {w: shared.index(group[w]) for w in graph if group[w] in shared}
        state = {"sum": written(forests), f"at k = {k}": count}
        yield Step(colors, why, state=state, removed=[e for e in every if e not in edges])
    yield Step({}, f"P(k) = {written(forests)}, so P({k}) = {count}.", state=state)


def edge_on_a_cycle(edges: list[Edge], group: dict[Hashable, int]) -> Edge | None:
    """Grow a forest from the edges, and return the first that has both ends in one tree."""
    tree = dict(group)
    for u, v in edges:
        if tree[u] == tree[v]:
            return u, v
        tree = {w: tree[u] if number == tree[v] else number for w, number in tree.items()}
    return None


def term(trees: int, edges: int) -> str:
    powers = (("k", trees), ("(k-1)", edges))
    return "".join(base if n == 1 else f"{base}^{n}" for base, n in powers if n) or "1"


def written(forests: Counter[tuple[int, int]]) -> str:
    terms = (
        f"{'+' if times > 0 else '-'} {abs(times) if abs(times) > 1 else ''}{term(*forest)}"
        for forest, times in forests.items()
    )
    return " ".join(terms).removeprefix("+ ") or "0"
