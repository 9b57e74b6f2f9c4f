"""Precoloring and list coloring."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np
import scipy.sparse

from kcolorlab import ByNumber, ColoringError, Evidence, Graph
from kcolorlab.core import as_graph, check_spellings, fits_in_memory, is_missing
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.problems.arrays import as_matrix, blank, first_clash, greedily
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError, listing
from kcolorlab.problems.inputs import (
    Palette,
    by_vertex,
    colors_only,
    extended,
    in_order,
    is_list,
    is_whole,
    palette_of,
)
from kcolorlab.problems.variant import Allowance, Limits, can_begin, portfolio, propose, searching
from kcolorlab.problems.variants.demand import Demand
from kcolorlab.problems.variants.feasibility import Decider, Demanding, meet
from kcolorlab.search import Job, Steps, vouch

_MANY_COLORS = 100


class ListColoring(Demanding):
    """The problem of `list_coloring`. The cost is the vertices left out.

    Attributes:
        choices: by vertex number, the places in `palette` that a vertex with a list may have.
    """

    _decide: Decider | None = None

    def __init__(self, graph: Any, allowed: Mapping[Any, Iterable[Hashable]]) -> None:
        graph = as_graph(graph)
        lists = by_vertex(graph, allowed, "allowed")
        for vertex, colors in lists.items():
            if not is_list(colors):
                label = graph.labels[vertex]
                raise TypeError(f"allowed must give {label!r} a list, not {colors!r}")
            lists[vertex] = list(colors)
        palette = in_order(color for colors in lists.values() for color in colors)
        for color in filter(is_missing, palette):
            raise ValueError(f"{color!r} cannot be a color: it marks a vertex without one")
        check_spellings(palette, "color")
        number = {color: i for i, color in enumerate(palette)}
        super().__init__(graph, palette)
        self.choices = {v: sorted(number[color] for color in colors) for v, colors in lists.items()}

    def check(self, colors: Array) -> None:
        super().check(colors)
        given = colors.tolist()
        for vertex, choices in self.choices.items():
            if given[vertex] != UNCOLORED and given[vertex] not in choices:
                label = self.graph.labels[vertex]
                raise ColoringError(f"vertex {label!r} may not have color {given[vertex]}")

    def _greedy(self, k: int) -> Array:
        """Give each vertex its first free color, if it has one, the shortest lists first."""
        colors = blank(self.graph)
        if k > _MANY_COLORS:  # With fewer, the search's own start is quicker.
            lists = [self.choices.get(vertex, range(k)) for vertex in range(self.graph.n)]
            for vertex in np.argsort(list(map(len, lists)), kind="stable").tolist():
                taken = set(colors[self.graph.neighbors(vertex)].tolist())
                colors[vertex] = next((c for c in lists[vertex] if c not in taken), UNCOLORED)
        return colors

    def _tangled(self, greedy: Array) -> list[int]:
        """Return the uncolored vertices with lists, and all that a common color leads to."""
        found = [vertex for vertex in self.choices if greedy[vertex] == UNCOLORED]
        seen, lists = set(found), self.choices
        for vertex in found:  # The list grows on the way.
            own, others = set(lists[vertex]), self.graph.neighbors(vertex).tolist()
            rivals = {v for v in others if v not in seen and own.intersection(lists.get(v, ()))}
            found += rivals
            seen |= rivals
        return sorted(found)

    def _meet(self, job: Job, palette: Sequence[Hashable]) -> Steps:
        graph, greedy = self.graph, self._greedy(len(palette))
        if greedy.min() >= 0 and greedy.max() < len(palette):
            return greedy
        # Short lists from many colors seldom meet, so only a small part needs a table.
        if len(palette) > _MANY_COLORS and 0 < len(part := self._tangled(greedy)) < graph.n:
            propose(job, greedy)
            lists = {graph.labels[vertex]: self.choices[vertex] for vertex in part}
            rest: Any = ListColoring(graph.subgraph(ByNumber(part)), lists)
            found = yield from rest._meet(job, [palette[color] for color in rest.palette])
            greedy[part] = np.take(rest.palette, found)
            greedy[unlisted := np.setdiff1d(np.arange(graph.n), list(self.choices))] = UNCOLORED
            if (greedy := greedily(graph, greedy, unlisted)).max() < len(palette):
                return greedy
        demand = Demand.free(graph, palette, self._words)
        for vertex, colors in self.choices.items():
            demand.allowed[vertex] = False
            demand.allowed[vertex, colors] = True
        return (yield from meet(demand, job, decide=self._decide))


class Precoloring(ListColoring):
    """The problem of `precoloring`. The cost is the colors or, with `k`, the vertices left out.

    Attributes:
        fixed: the color that each vertex must have, or -1. Without `k`, the colors that were
            given are numbered in sorted order.
    """

    def __init__(self, graph: Any, fixed: Mapping[Any, Hashable], k: Palette | None = None) -> None:
        graph = as_graph(graph)
        palette = [] if k is None else palette_of(k)
        given = colors_only(by_vertex(graph, fixed, "fixed"), palette)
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
        if edge := first_clash(graph, colors):
            names = f"{graph.labels[edge[0]]!r} and {graph.labels[edge[1]]!r}"
            raise ImpossibleError(f"the neighbors {names} are both fixed to {given[edge[0]]!r}")
        Demanding.__init__(self, graph, None if k is None else palette)
        self.choices = {vertex: [number[color]] for vertex, color in given.items()}
        self.fixed, self._named = colors, named

    def lower_bound(self) -> float:
        if self.palette is not None or not self.graph.n:
            return 0
        members = np.flatnonzero(self.fixed != UNCOLORED).astype(np.int32)
        entries = np.ones(len(members), bool), (members, self.fixed[members])
        has = scipy.sparse.csr_array(entries, (self.graph.n, len(self._named)))
        colors_beside = (as_matrix(self.graph) @ has).sum(axis=1)
        return max(len(self._named), int(colors_beside.max()) + 1)

    def complete(self, colors: Array) -> Array:
        return super().complete(np.where(colors == UNCOLORED, self.fixed, colors))

    def _greedy(self, k: int) -> Array:
        return greedily(self.graph, self.fixed, np.argsort(-self.graph.degrees, kind="stable"))

    def _fewest(self, job: Job) -> Steps:
        fixed, count = self.fixed, len(self._named)
        job.offer(self._greedy(count))
        # The vertices fixed to each color become one, and each two of those are joined.
        is_cheap = fits_in_memory(50 * count**2) and can_begin(job, count**2)
        if job.cost == job.lower_bound or not is_cheap:
            return None
        merged = np.where(fixed == UNCOLORED, count + np.cumsum(fixed == UNCOLORED) - 1, fixed)

        def read(found: Array) -> Array:
            named_first = np.concatenate([found[:count], np.setdiff1d(found, found[:count])])
            return np.argsort(named_first)[found[merged]]

        edges = merged.astype(np.int32)[self.graph.edges], np.transpose(np.triu_indices(count, 1))
        graph = Graph.from_edges(np.concatenate(edges, dtype=np.int32), int(merged.max()) + 1)
        result = yield from portfolio(job, graph, target=job.lower_bound, read=read)
        cause = f"{result.evidence}, once the vertices fixed to each color are merged"
        vouch(job, result.lower_bound, Evidence("problem", cause))
        return read(result.coloring.colors)


@searching
def precoloring(
    graph: Any, fixed: Mapping[Any, Hashable], k: Palette | None = None, **limits: Unpack[Limits]
) -> Assignment:
    """Extend the colors of some vertices to all, with as few colors as can be found.

    Given `k`, a count or a list of colors, any extension within those will do. Colors may
    have any names; new ones are the lowest numbers not taken.

    >>> import networkx as nx
    >>> precoloring(nx.path_graph(3), {0: "red", 2: "blue"}).to_dict()
    {0: 'red', 1: 0, 2: 'blue'}
    """
    allowance = Allowance(**limits)
    problem = Precoloring(graph, fixed, k)
    result = problem._met(allowance)
    return Assignment._of(result, problem.palette or extended(problem._named, result.k))


@searching
def list_coloring(
    graph: Any, allowed: Mapping[Any, Iterable[Hashable]], **limits: Unpack[Limits]
) -> Assignment:
    """Give each vertex a color from its own list. One without a list may have any in the others.

    >>> import networkx as nx
    >>> list_coloring(nx.path_graph("abc"), {"a": [1, 2], "b": [1], "c": [1, 3]}).to_dict()
    {'a': 2, 'b': 1, 'c': 3}
    """
    allowance = Allowance(**limits)
    return Assignment._of(ListColoring(graph, allowed)._met(allowance))
