"""Coloring the edges of a graph."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from kcolorlab import ColoringError, Graph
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
from kcolorlab.problems.effort import Effort, spending
from kcolorlab.problems.errors import ImpossibleError, UnsolvedError
from kcolorlab.problems.inputs import EdgeLabels, EdgeView, check_no_repeats
from kcolorlab.problems.kernels.edge_colors import (
    color_by_fans,
    color_by_sums,
    drop_last_color,
    new_edge_colors,
    walk_edges,
)
from kcolorlab.proofs import Forest
from kcolorlab.search import now

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PAIRS_TO_PROVE = 20_000


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class EdgeColoring(Assignment):
    """A color for each edge, which may be named either way round."""

    _whole: Graph
    _ends: Array

    def plot(self, *, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the graph with its edges in color. The options are those of `kc.plot.draw`."""
        from kcolorlab.plot.edges import draw_edges

        return draw_edges(self._whole, self._ends, self._colors, ax, options)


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
    began = now()
    plain, ends, labels = _edges_of(graph)
    bound, cause = _bound(plain, ends)
    if k is not None and (k := whole("k", k, 1)) < bound:
        raise ImpossibleError(f"the edges need more than {counted(k, 'color')}: {cause}")
    with spending(seconds, iterations, seed, began) as effort:
        colors, bound = _color(plain, ends, bound, k or bound, effort)
        colors = _verified(plain.n, ends, numbered(colors))
        used = range(int(colors.max(initial=-1)) + 1)
        if k is not None and k < bound:
            raise ImpossibleError(f"an exhaustive search shows that the edges need over {k} colors")
        if k is not None and k < len(used):
            raise UnsolvedError(
                f"no edge coloring with {k} colors was found in time, though one may exist: "
                f"the best has {len(used)}; more seconds may settle it"
            )
        score = "colors", len(used), bound
        # The answer needs only the line graph's labels, and not its many edges.
        edges = from_lists(longs(len(ends) + 1), np.zeros(0, np.int32), labels=labels)
        return EdgeColoring._of(edges, colors, used, effort, score, _whole=plain, _ends=ends)


def _verified(n: int, ends: Array, colors: Array) -> Array:
    k = int(colors.max(initial=0)) + 1
    places: Array = ends.astype(np.int32 if n * k < 2**31 else np.int64).ravel()
    places *= k
    places[0::2] += colors
    places[1::2] += colors
    places.sort()
    if (places[1:] == places[:-1]).any():
        raise ColoringError("the edge coloring that was found has a conflict")
    return colors


def _color(graph: Graph, ends: Array, bound: int, goal: int, effort: Effort) -> tuple[Array, int]:
    if len(ends) > graph.m:  # Vizing's theorem does not hold with parallel edges.
        result = effort.solve(_line_graph(graph.n, ends), target=goal)
        return result.coloring.colors, max(bound, result.lower_bound)
    degrees = graph.degrees
    degree = int(degrees.max(initial=0))
    state = new_edge_colors(ends, degrees)
    color_by_sums(state, min(max(goal, 1), degree + 1))
    effort.complete(color_by_fans, state)
    colors = state.colors.copy()
    if goal > degree:
        return colors, bound
    drop_last_color(state)
    if (degrees**2).sum() <= 2 * _MOST_PAIRS_TO_PROVE:
        with effort.share(0.2):
            if effort.run(walk_edges, state, size=graph.m * degree, brief=True):
                return state.colors, bound
        with effort.share(0.7):
            result = effort.solve(_line_graph(graph.n, ends), k=degree)
        if result.k <= degree or result.lower_bound > degree:
            return min(result.coloring.colors, colors, key=np.max), max(bound, result.lower_bound)
    return state.colors if effort.run(walk_edges, state, size=graph.m * degree) else colors, bound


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
