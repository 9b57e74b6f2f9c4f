"""Coloring the edges of a graph."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from kcolorlab import ColoringError, Evidence, Graph
from kcolorlab.core import (
    counted,
    from_lists,
    is_networkx,
    numbered,
    require_memory,
    whole,
    with_given_edges,
)
from kcolorlab.kit import Array, longs
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError
from kcolorlab.problems.inputs import EdgeLabels, EdgeView, check_no_repeats
from kcolorlab.problems.kernels.edge_colors import (
    color_by_fans,
    color_by_sums,
    drop_last_color,
    new_edge_colors,
    walk_edges,
)
from kcolorlab.problems.limits import Limits
from kcolorlab.problems.stages import (
    complete,
    portfolio,
    rounds,
)
from kcolorlab.problems.variant import Variant
from kcolorlab.problems.variants.demand import Words, unsolved
from kcolorlab.proofs import Forest
from kcolorlab.search import Job, Steps, vouch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PAIRS_TO_PROVE = 20_000


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EdgeColoring(Assignment):
    """A color for each edge, which may be named either way round."""

    def plot(self, *, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the graph with its edges in color. The options are those of `kc.plot.draw`."""
        from kcolorlab.plot.edges import draw_edges

        problem: Any = self.result.problem
        return draw_edges(problem.whole, problem.ends, self.colors, ax, options)


class _FewestEdgeColors(Variant):
    """Its graph has the line graph's labels, and not its many edges."""

    measure = "colors"

    def __init__(self, given: Any, k: int | None) -> None:
        self.whole, self.ends, labels = _edges_of(given)
        self.graph = from_lists(longs(len(self.ends) + 1), np.zeros(0, np.int32), labels=labels)
        self.bound, cause = _bound(self.whole, self.ends)
        self.goal = self.bound if k is None else whole("k", k, 1)
        if self.goal < self.bound:
            raise ImpossibleError(
                f"the edges need more than {counted(self.goal, 'color')}: {cause}"
            )

    def check(self, colors: Array) -> None:
        super().check(colors)
        k = int(self.cost(colors))
        places: Array = self.ends.astype(np.int32 if self.whole.n * k < 2**31 else np.int64).ravel()
        places *= k
        places[0::2] += colors
        places[1::2] += colors
        places.sort()
        if (places[1:] == places[:-1]).any():
            raise ColoringError("two edges that meet have the same color")

    def cost(self, colors: Array) -> float:
        return int(colors.max(initial=-1)) + 1

    def lower_bound(self) -> float:
        return self.bound

    def _search(self, job: Job) -> Steps:
        graph, ends = self.whole, self.ends
        if len(ends) > graph.m:  # Vizing's theorem does not hold with parallel edges.
            return (yield from self._as_vertices(job, target=self.goal))
        degrees, degree = graph.degrees, int(graph.degrees.max())
        state = new_edge_colors(ends, degrees)
        color_by_sums(state, min(self.goal, degree + 1))
        complete(job, color_by_fans, state)
        job.offer(numbered(state.colors))
        if job.cost <= self.goal:
            return None
        drop_last_color(state)
        if (degrees**2).sum() <= 2 * _MOST_PAIRS_TO_PROVE:
            with job.within(0.2):
                if (yield from rounds(job, walk_edges, state, size=graph.m * degree, brief=True)):
                    return state.colors
            with job.within(0.7):
                job.offer((yield from self._as_vertices(job, k=degree)))
            if job.cost <= job.lower_bound:
                return None
        is_done = yield from rounds(job, walk_edges, state, size=graph.m * degree)
        return state.colors if is_done else None

    def _as_vertices(self, job: Job, **goal: Any) -> Steps:
        lines = _line_graph(self.whole.n, self.ends)
        result = yield from portfolio(job, lines, read=np.asarray, **goal)
        vouch(job, result.lower_bound, Evidence("problem", f"{result.evidence} in the line graph"))
        return result.coloring.colors


def line_graph(graph: Any) -> Graph:
    """Return the graph of the edges, joined where they meet, for any variant to color.

    Its labels are pairs, or a multigraph's triples, which the variants take either way round.

    >>> import networkx as nx
    >>> line_graph(nx.path_graph("abc")).labels
    (('a', 'b'), ('b', 'c'))
    """
    plain, ends, labels = _edges_of(graph)
    return _line_graph(plain.n, ends, EdgeLabels(labels))


def edge_coloring(
    graph: Any,
    k: int | None = None,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> EdgeColoring:
    """Color the edges so that those that meet differ, with as few colors as can be found.

    Without parallel edges, that is the highest degree or one more, whatever the limits.
    Parallel edges and opposite arcs of networkx each get a color. Given `k`, any coloring
    with that many colors or fewer will do.

    >>> import networkx as nx
    >>> edge_coloring(nx.complete_graph(6), seed=1)
    <EdgeColoring: 5 colors (optimal)>
    """
    limits = Limits(seconds, iterations, seed)
    problem = _FewestEdgeColors(graph, k)
    result = limits.solve(problem, target=k)
    if k is not None and k < result.lower_bound:
        raise ImpossibleError(f"an exhaustive search shows that the edges need over {k} colors")
    if k is not None and k < result.cost:
        words, shortfall = Words(answer="edge coloring"), f"has {result.cost}"
        raise unsolved(words, k, result.reason == "interrupted", shortfall)
    return EdgeColoring._of(result)


def _bound(graph: Graph, ends: Array) -> tuple[int, str]:
    """Return a number of colors that the edges need, and why."""
    if not len(ends):
        return 0, ""
    degrees = graph.degrees if len(ends) == graph.m else np.bincount(ends.ravel(), None, graph.n)
    parts = Forest(graph).component_of()
    orders, sizes = np.bincount(parts), np.bincount(parts, degrees).astype(np.int64) // 2
    needs = -(-sizes // np.maximum(orders // 2, 1))
    if needs.max() <= degrees.max():
        busiest = graph.labels[int(degrees.argmax())]
        return int(degrees.max()), f"{degrees.max()} edges meet at vertex {busiest!r}"
    part = needs.argmax()
    return int(needs[part]), (
        f"the {orders[part]} vertices connected with {graph.labels[(parts == part).argmax()]!r} "
        f"have {sizes[part]} edges, of which one color can take only {orders[part] // 2}"
    )


def _edges_of(given: Any) -> tuple[Graph, Array, EdgeLabels | EdgeView]:
    """Return the simple graph, and the ends and the label of each edge, parallel ones too."""
    graph, edges = with_given_edges(given)
    if not is_networkx(given):
        check_no_repeats(graph, edges)
        return graph, graph.edges, EdgeView(graph)
    is_kept = edges.pairs[:, 0] != edges.pairs[:, 1]
    labels = EdgeLabels(itertools.compress(given.edges, is_kept))
    return graph, edges.pairs[is_kept].astype(np.int64), labels


def _line_graph(n: int, ends: Array, labels: EdgeLabels | None = None) -> Graph:
    m, pairs = len(ends), int((np.bincount(ends.ravel()) ** 2).sum())
    require_memory(50 * pairs, f"a line graph of about {pairs // 2:,} edges")
    entries = np.ones(2 * m, bool), ends.ravel(), np.arange(0, 2 * m + 1, 2)
    incidence = scipy.sparse.csr_array(entries, (m, n))
    meeting = scipy.sparse.triu(incidence @ incidence.T, 1)
    lists = Graph.from_edges(np.column_stack([meeting.row, meeting.col]), m)
    return from_lists(*lists.csr, labels=labels)
