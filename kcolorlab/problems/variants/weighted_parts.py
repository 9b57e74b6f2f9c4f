"""The bound, the reduction and the starts of weighted coloring.

Here the vertices are numbered from the heaviest, and `weights` may be any numbers in their order.
"""

from collections.abc import Iterator

import numpy as np

from kcolorlab import PAUSE, FlatSearch, Graph, Run
from kcolorlab.algorithms import heavy_set
from kcolorlab.core import induced
from kcolorlab.kit import UNCOLORED, Array, adjacency, first_fit, ints
from kcolorlab.problems.kernels.easy_vertices import remove_easy
from kcolorlab.proofs import CliqueSearch
from kcolorlab.search import Steps

_FLAT_ITERATIONS = 1_000_000


def heavy_cliques(graph: Graph, weights: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Yield a large clique of the graph, and then one of ever heavier vertices."""
    count = size = graph.n
    while count:
        graph = induced(graph, np.arange(count))
        work = min(10_000 * count, 2_000_000) + 5 * graph.m
        clique = CliqueSearch(graph, rng).run(work, enough=size)
        yield clique
        size = min(len(clique), size)
        size -= size // 64  # A huge clique would take a search for each of its vertices.
        count = int(np.count_nonzero(weights > weights[clique[size - 1]]))


def floors_with(floors: Array, clique: Array) -> Array:
    """Return for each rank a vertex that the class of that rank, by cost, is at least as heavy as.

    The i heaviest vertices of a clique are in i classes, each as heavy as the i-th of them.
    """
    shorter, longer = sorted((floors, clique), key=len)
    return np.append(np.minimum(shorter, longer[: len(shorter)]), longer[len(shorter) :])


def ranked(colors: Array) -> Array:
    """Renumber classes from the costliest, which is the one with the first vertex."""
    _, firsts, classes = np.unique(colors, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[classes]


def greedy_in_order(graph: Graph, order: Array, colors: Array) -> Array:
    """Return a copy of partial colors, in which each vertex of `order` has its first free color."""
    colors = colors.astype(np.int32)
    seen_by = ints(max(graph.n, colors.max(initial=0)) + 2)
    first_fit(adjacency(graph), order.astype(np.int32), colors, seen_by)
    return colors


class Core:
    """What is left without the vertices that cannot raise the cost.

    If d floors are as heavy as a vertex, any coloring pays for d classes that heavy. With fewer
    than d neighbors, the vertex can join one of them for nothing. This is the clique rule of Wang,
    Cai, Pan, Li and Yin (2020), with the floors in place of a single clique.
    """

    def __init__(self, graph: Graph, weights: Array, floors: Array) -> None:
        paid_for = np.searchsorted(-weights[floors], -weights, side="right")
        surplus, removed = graph.degrees.astype(np.int64) - paid_for, ints(graph.n)
        count = remove_easy(adjacency(graph), surplus, removed)
        self._whole, self._last_first = graph, removed[:count][::-1]
        self.vertices = np.flatnonzero(surplus >= 0)
        self.graph = induced(graph, self.vertices)

    def extend(self, colors: Array) -> Array:
        """Color the whole graph. No class costs more than the higher of its cost and its floor."""
        whole = ints(self._whole.n) + UNCOLORED
        whole[self.vertices] = ranked(colors)
        return greedy_in_order(self._whole, self._last_first, whole)


def is_large_and_dense(graph: Graph) -> bool:
    """Whether the search needs a better start than a greedy one, and can afford it."""
    return 200 <= graph.n <= 4096 and graph.density > 0.2


def by_heavy_sets(graph: Graph, weights: Array, rng: np.random.Generator) -> Steps:
    """Return a coloring that is made class by class, each around the heaviest vertex left."""
    joined, colors = np.zeros((graph.n, graph.n), bool), ints(graph.n) + UNCOLORED
    joined[np.repeat(np.arange(graph.n), graph.degrees), graph.csr[1]] = True
    degrees = graph.degrees + 1.0
    while len(left := np.flatnonzero(colors == UNCOLORED)):
        free = left[~joined[left[0], left]]
        # Heavy vertices would raise a later class, and those of high degree fit into few.
        merits = (weights[free] + 1e-9) ** 1.5 * degrees[free] ** 3
        chosen = heavy_set(joined.take(free, 0).take(free, 1), merits, rng)
        members = free[np.union1d(chosen, [0])]
        colors[members] = colors.max() + 1
        degrees -= joined[members].sum(axis=0)
        yield PAUSE
    return colors


def by_hidden_classes(graph: Graph, rng: np.random.Generator) -> Steps:
    """Return the coloring that `FlatSearch` finds. On a graph that is not flat, that is quick."""
    run = Run(graph, FlatSearch(), iterations=_FLAT_ITERATIONS, seed=int(rng.integers(10**9)))
    while not run.done:
        run.step(seconds=0.01)
        yield PAUSE
    colors = ranked(run.result().coloring.colors)
    return greedy_in_order(graph, np.argsort(colors, kind="stable"), ints(graph.n) + UNCOLORED)
