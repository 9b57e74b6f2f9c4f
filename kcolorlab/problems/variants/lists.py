"""Precoloring and list coloring."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import scipy.sparse

from kcolorlab import Coloring, Graph
from kcolorlab.core import as_graph, check_spellings, fits_in_memory, from_lists, is_missing
from kcolorlab.kit import UNCOLORED, Array, adjacency, first_fit, ints
from kcolorlab.problems.assignment import MET, Assignment
from kcolorlab.problems.effort import Effort, spending
from kcolorlab.problems.errors import ImpossibleError
from kcolorlab.problems.inputs import (
    by_vertex,
    colors_only,
    extended,
    in_order,
    is_list,
    is_whole,
    palette_of,
)
from kcolorlab.problems.variants.demand import Demand, blank, in_conflict, listing
from kcolorlab.problems.variants.feasibility import meet
from kcolorlab.proofs import induced
from kcolorlab.search import now

_SPARSE = 100


def precoloring(
    graph: Any,
    fixed: Mapping[Any, Hashable],
    k: int | Iterable[Hashable] | None = None,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Assignment:
    """Extend the colors of some vertices to all, with as few colors as can be found.

    Given `k`, a count or a list of colors, any extension within those will do. Colors may
    have any names; new ones are the lowest numbers not taken.

    >>> import networkx as nx
    >>> precoloring(nx.path_graph(3), {0: "red", 2: "blue"}).to_dict()
    {0: 'red', 1: 0, 2: 'blue'}
    """
    began = now()
    graph = as_graph(graph)
    palette = [] if k is None else palette_of(k)
    given = colors_only(by_vertex(graph, fixed, "fixed").items(), palette)
    named = in_order(given.values())
    palette = palette or named
    if k is not None and not isinstance(k, Iterable) and not all(map(is_whole, named)):
        palette = extended(named, len(palette))[: len(palette)]
    number, colors = {color: i for i, color in enumerate(palette)}, blank(graph)
    for vertex, color in given.items():
        if color not in number:
            raise ImpossibleError(
                f"vertex {graph.labels[vertex]!r} is fixed to {color!r}, "
                f"which is not among the colors {listing(palette)}"
            )
        colors[vertex] = number[color]
    anchors = np.flatnonzero(colors != UNCOLORED)
    among = induced(graph, anchors)
    for u, v in anchors[among.edges[in_conflict(among, colors[anchors])][:1]].tolist():
        raise ImpossibleError(
            f"the neighbors {graph.labels[u]!r} and {graph.labels[v]!r} "
            f"are both fixed to {given[u]!r}"
        )
    with spending(seconds, iterations, seed, began) as effort:
        if k is None:
            return _fewest(graph, colors, named, effort)
        if (greedy := _greedily(graph, colors)).max(initial=0) < len(palette):
            return Assignment._of(graph, greedy, palette, effort, MET)
        demand = Demand.free(graph, palette)
        fix(demand, colors)
        return Assignment._of(graph, meet(demand, effort), palette, effort, MET)


def list_coloring(
    graph: Any,
    allowed: Mapping[Any, Iterable[Hashable]],
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Assignment:
    """Give each vertex a color from its own list. One without a list may have any in the others.

    >>> import networkx as nx
    >>> list_coloring(nx.path_graph("abc"), {"a": [1, 2], "b": [1], "c": [1, 3]}).to_dict()
    {'a': 2, 'b': 1, 'c': 3}
    """
    began = now()
    graph = as_graph(graph)
    lists = by_vertex(graph, allowed, "allowed")
    for vertex, colors in lists.items():
        if not is_list(colors):
            raise TypeError(f"allowed must give {graph.labels[vertex]!r} a list, not {colors!r}")
        lists[vertex] = list(colors)
    palette = in_order(color for colors in lists.values() for color in colors)
    for color in filter(is_missing, palette):
        raise ValueError(f"{color!r} cannot be a color: it marks a vertex without one")
    check_spellings(palette, "color")
    number = {color: i for i, color in enumerate(palette)}
    choices = {v: sorted(number[color] for color in colors) for v, colors in lists.items()}
    with spending(seconds, iterations, seed, began) as effort:
        # Short lists from many colors seldom meet, and their table would be nearly empty.
        is_sparse = graph.n * len(palette) > _SPARSE * (graph.n + graph.m)
        if is_sparse and (greedy := _from_lists(graph, choices, len(palette))) is not None:
            return Assignment._of(graph, greedy, palette, effort, MET)
        demand = Demand.free(graph, palette)
        for vertex, colors in choices.items():
            demand.allowed[vertex] = False
            demand.allowed[vertex, colors] = True
        return Assignment._of(graph, meet(demand, effort), palette, effort, MET)


def _from_lists(graph: Graph, choices: dict[int, list[int]], k: int) -> Array | None:
    """Give each vertex its first free color, the shortest lists first; or None if that fails."""
    colors, lists = blank(graph), [choices.get(vertex, range(k)) for vertex in range(graph.n)]
    for vertex in np.argsort(list(map(len, lists)), kind="stable").tolist():
        taken = set(colors[graph.neighbors(vertex)].tolist())
        if (color := next((c for c in lists[vertex] if c not in taken), None)) is None:
            return None
        colors[vertex] = color
    return _verified(graph, colors)


def _verified(graph: Graph, colors: Array) -> Array:
    Coloring(graph, colors)  # Which raises an error at a conflict.
    return colors


def fix(demand: Demand, colors: Array) -> None:
    """Allow each vertex that has a color no other."""
    given = np.flatnonzero(colors != UNCOLORED)
    demand.allowed[given] &= colors[given, None] == np.arange(demand.k)


def _greedily(graph: Graph, fixed: Array) -> Array:
    """Give each free vertex its first free color, the busiest first."""
    colors, free = fixed.copy(), np.flatnonzero(fixed == UNCOLORED).astype(np.int32)
    order = free[np.argsort(-graph.degrees[free], kind="stable")]
    first_fit(adjacency(graph), order, colors, ints(max(graph.n, fixed.max(initial=0)) + 2))
    return _verified(graph, colors)


def _fewest(graph: Graph, fixed: Array, named: list[Hashable], effort: Effort) -> Assignment:
    count, is_free = len(named), fixed == UNCOLORED
    greedy = _greedily(graph, fixed)
    k = int(greedy.max(initial=-1)) + 1
    bound = count if k == count else max(count, _most_colors_beside(graph, fixed) + 1)
    # The search would join each two of the fixed colors by an edge.
    if k == bound or not (fits_in_memory(50 * count**2) and effort.can_begin(count**2)):
        return Assignment._of(graph, greedy, extended(named, k), effort, ("colors", k, bound))
    merged = np.where(is_free, count + np.cumsum(is_free) - 1, fixed)
    result = effort.solve(_merged(graph, fixed, count), target=bound)
    found = result.coloring.colors
    named_first = np.concatenate([found[:count], np.setdiff1d(np.arange(result.k), found[:count])])
    colors = Coloring(graph, np.argsort(named_first)[found[merged]]).colors
    score = "colors", result.k, max(result.lower_bound, bound)
    return Assignment._of(graph, colors, extended(named, result.k), effort, score)


def _most_colors_beside(graph: Graph, fixed: Array) -> int:
    """Return the most fixed colors that the neighbors of any one vertex have."""
    anchors = np.flatnonzero(fixed != UNCOLORED)
    colors = np.repeat(fixed[anchors], graph.degrees[anchors])
    beside = graph.csr[1][np.repeat(fixed != UNCOLORED, graph.degrees)].astype(np.int64)
    return int(np.bincount(np.unique(beside * graph.n + colors) // graph.n).max(initial=0))


def _merged(graph: Graph, fixed: Array, count: int) -> Graph:
    """Merge the vertices fixed to each color, and put the merged ones first, as a clique."""

    def matrix(of: Graph) -> Any:
        starts, neighbors = of.csr
        starts = starts.astype(np.int32) if len(neighbors) < 2**31 else starts  # Saves a copy.
        return scipy.sparse.csr_array(
            (np.ones(len(neighbors), bool), neighbors, starts), (of.n, of.n)
        )

    free, anchors = np.flatnonzero(fixed == UNCOLORED), np.flatnonzero(fixed != UNCOLORED)
    members = np.ones(len(anchors), bool), (fixed[anchors], anchors.astype(np.int32))
    links = (scipy.sparse.csr_array(members, (count, graph.n)) @ matrix(graph))[:, free]
    clique = scipy.sparse.csr_array(~np.eye(count, dtype=bool))
    blocks = [[clique, links.sorted_indices()], [links.T.tocsr(), matrix(induced(graph, free))]]
    whole = scipy.sparse.block_array(blocks, format="csr")
    return from_lists(whole.indptr.astype(np.int64), whole.indices.astype(np.int32, copy=False))
