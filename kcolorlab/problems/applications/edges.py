"""Coloring the edges of a graph."""

import itertools
from typing import Any, Unpack

import numpy as np
import scipy.sparse

from kcolorlab import Graph
from kcolorlab.core import counted, from_lists, is_networkx, numbered, whole, with_given_edges
from kcolorlab.io import column_graph
from kcolorlab.kit import Array, new_ledger, new_rng
from kcolorlab.problems.applications.matrices import ColumnsApart
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError, Words, unsolved
from kcolorlab.problems.inputs import EdgeLabels, EdgeView, check_no_repeats
from kcolorlab.problems.kernels.column_groups import first_fit_groups
from kcolorlab.problems.kernels.edge_colors import new_edge_colors, walk_edges
from kcolorlab.problems.variant import Allowance, Limits, rounds, searching
from kcolorlab.proofs import Forest
from kcolorlab.search import Job, Steps

_MOST_PAIRS_TO_PROVE = 20_000
_WORK = 10**6  # About a millisecond, in which most small graphs reach their bound.


class EdgeColoring(Assignment, picture="edges"):
    """A color for each edge, which may be named either way round.

    `plot` draws the graph with its edges in color.
    """


class _FewestEdgeColors(ColumnsApart):
    """`whole` is the simple graph, and `ends` has each edge, the parallel ones too."""

    def __init__(self, given: Any) -> None:
        self.whole, edges = with_given_edges(given)
        if is_networkx(given):
            is_kept = edges.pairs[:, 0] != edges.pairs[:, 1]
            self.ends = edges.pairs[is_kept]
        else:
            check_no_repeats(self.whole, edges)
            self.ends = self.whole.edges
        labels: EdgeLabels | EdgeView = EdgeView(self.whole, self.ends)
        if is_networkx(given) and given.is_multigraph():  # Its edges have keys too.
            labels = EdgeLabels(itertools.compress(given.edges, is_kept.tolist()))
        m = len(self.ends)
        entries = np.ones(2 * m, bool), self.ends.ravel(), 2 * np.arange(m + 1, dtype=np.int32)
        super().__init__(scipy.sparse.csc_array(entries, (self.whole.n, m)), labels)

    def _search(self, job: Job) -> Steps:
        if is_simple := len(self.ends) == self.whole.m:
            self._vizing(job)
        else:  # Vizing's theorem does not hold with parallel edges.
            job.offer(first_fit_groups(self.matrix, self.lengths))
        if not is_simple or self.pairs <= 2 * _MOST_PAIRS_TO_PROVE:
            with job.within(0.3):
                yield from self._descend(job, brief=True)
            with job.within(0.7):
                yield from self._search_graph(job)
        yield from self._descend(job)

    def _vizing(self, job: Job) -> None:
        """Try briefly for the goal, and then allow the colors that are sure to be enough."""
        ends, enough = self.ends, int(self.lengths.max()) + 1
        goal, ledger, rng = min(self._goal(job), enough), new_ledger(0), new_rng(job.rng)
        sums = (ends[:, 0] + ends[:, 1]) % goal  # Suits a dense graph.
        state = new_edge_colors(ends, self.lengths, sums, enough)
        state.counts.k, ledger.meter.work = goal, _WORK
        while not walk_edges(ledger, state, rng):
            state.counts.k, ledger.meter.work = enough, _WORK
        job.offer(numbered(state.colors))

    def _descend(self, job: Job, *, brief: bool = False) -> Steps:
        while job.cost > self._goal(job) and not job.spent and (best := job.best):
            state = new_edge_colors(self.ends, self.lengths, best.colors, int(job.cost) - 1)
            if not (yield from rounds(job, walk_edges, state, size=int(self.pairs), brief=brief)):
                break
            job.offer(numbered(state.colors))


def line_graph(graph: Any) -> Graph:
    """Return the graph of the edges, joined where they meet, for any variant to color.

    Its labels are pairs, or a multigraph's triples, which the variants take either way round.

    >>> import networkx as nx
    >>> line_graph(nx.path_graph("abc")).labels
    (('a', 'b'), ('b', 'c'))
    """
    problem = _FewestEdgeColors(graph)
    return from_lists(*column_graph(problem.matrix).csr, labels=EdgeLabels(problem.graph.labels))


@searching
def edge_coloring(graph: Any, k: int | None = None, **limits: Unpack[Limits]) -> EdgeColoring:
    """Color the edges so that those that meet differ, with as few colors as can be found.

    Without parallel edges, that is the highest degree or one more, whatever the limits.
    Parallel edges and opposite arcs of networkx each get a color. Given `k`, any coloring
    with that many colors or fewer will do.

    >>> import networkx as nx
    >>> edge_coloring(nx.complete_graph(6), seed=1)
    <EdgeColoring: 5 colors (optimal)>
    """
    allowance = Allowance(**limits)
    problem = _FewestEdgeColors(graph)
    problem.bound, cause = _bound(problem.whole, problem.lengths)
    if k is not None and whole("k", k, 1) < problem.bound:
        raise ImpossibleError(f"the edges need more than {counted(k, 'color')}: {cause}")
    result = allowance.solve(problem, target=k)
    if k is not None and k < result.lower_bound:
        raise ImpossibleError(f"an exhaustive search shows that the edges need over {k} colors")
    if k is not None and k < result.cost:
        words, shortfall = Words(answer="edge coloring"), f"has {result.cost}"
        raise unsolved(words, k, result.reason == "interrupted", shortfall)
    return EdgeColoring._of(result)


def _bound(graph: Graph, degrees: Array) -> tuple[int, str]:
    """Return a number of colors that the edges need, and why."""
    if not graph.m:
        return 0, ""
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
