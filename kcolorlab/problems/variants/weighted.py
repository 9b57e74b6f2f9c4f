"""Weighted coloring: a class costs as much as its heaviest vertex.

Outside the class `Weighted`, the vertices are numbered from the heaviest.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from kcolorlab import PAUSE, Evidence, FlatSearch, Graph, Job, Problem, Run
from kcolorlab.algorithms import heavy_set
from kcolorlab.core import counted, induced, require_memory
from kcolorlab.kit import UNCOLORED, Array, adjacency, longs, new_rng
from kcolorlab.problems.arrays import as_matrix, blank, greedily
from kcolorlab.problems.errors import listing
from kcolorlab.problems.kernels.weighted import Rules, fill_classes, lower_cost, new_state
from kcolorlab.problems.variants.impasse import ImpasseSearch, side_by_side
from kcolorlab.problems.weights import as_integers, rounded, total, with_vertex_weights
from kcolorlab.proofs import CliqueSearch
from kcolorlab.search import Steps, vouch

# Small graphs gain if the classes' costs change often, and large ones if they change seldom.
_RULES = (Rules(period=15, caution=2.3), Rules(period=30, caution=4.0))
_FLAT_ITERATIONS = 1_000_000
_MOST_SWEEPS = 200  # Of the reduction. Only long chains of vertices would take more.


class Weighted(Problem):
    """Weighted coloring: each class costs as much as its heaviest vertex, and the costs add up.

    Args:
        graph: any kind of graph.
        weights: numbers that are not negative: a dict by label, in which a vertex that is left out
            weighs 1, the name of a networkx attribute, or a list by vertex.

    Attributes:
        weights: an array by vertex number. If all are whole numbers, so is the cost.

    >>> import kcolorlab as kc
    >>> path = [("a", "b"), ("b", "c"), ("c", "d")]
    >>> print(kc.solve(Weighted(path, {"a": 10, "d": 10}), seed=1))
    cost 12 (at least 11), with 3 colors
    """

    default_algorithm = ImpasseSearch()

    def __init__(self, graph: Any, weights: Any) -> None:
        self.graph, self.weights = with_vertex_weights(graph, weights)
        self._levels = np.unique(self.weights, return_inverse=True)[1]
        self._order = np.lexsort((-self.graph.degrees, -self._levels))

    def cost(self, colors: Array) -> float:
        return total(self._tops(colors))

    def lower_bound(self) -> float:
        return self._bound(self.weights[self._order[:1]])

    def complete(self, colors: Array) -> Array:
        """Give each vertex that has -1 its first free color, the heaviest vertex first."""
        return greedily(self.graph, colors, self._order)

    def class_keys(self, colors: Array) -> Array:
        """Put the costliest class first. A greedy pass in that order cannot raise the cost."""
        keys = longs(colors.max(initial=-1) + 1)
        np.minimum.at(keys, colors, -self._levels)
        return keys

    def _tops(self, colors: Array) -> Array:
        return self.weights[self._order[_firsts(np.asarray(colors)[self._order])]]

    def _bound(self, floors: Array) -> float:
        """Add up floors. With fractions, a higher cost might round to the same float."""
        are_whole = not (self.weights % 1).any()
        return total(floors) if are_whole else math.nextafter(total(floors), 0)

    def _search_by_impasse(self, job: Job) -> Steps:
        order, places = self._order, np.argsort(self._order)
        graph, levels = Graph.from_edges(places[job.graph.edges], job.graph.n), self._levels[order]
        used = longs(0)
        for floors, clique in rising_floors(graph, levels, job.rng):
            least, used = self.weights[order[floors]], np.union1d(used, clique)
            vouch(job, self._bound(least), _evidence(least, order[used]))
            yield PAUSE

        kept, extend = reduced(graph, levels, floors)
        units = as_integers(self.weights[order])
        units //= max(np.gcd.reduce(units), 1)
        core, weights = induced(graph, kept), units[kept]
        assert job.best is not None
        starts = [job.best.colors[order[kept]]]
        if 200 <= core.n <= 4096 and core.density > 0.2:  # It needs better, and can afford it.
            starts.append((yield from _by_heavy_sets(core, weights, job.rng)))
            starts.append((yield from _by_hidden_classes(core, job.rng)))
        start = _ranked(min(starts, key=lambda colors: weights[_firsts(colors)].sum()))
        job.offer(extend(start)[places])
        yield PAUSE

        k = max(int(start.max(initial=0)) * 9 // 8, len(floors)) + 3
        require_memory(25 * core.n * k, f"a search on {core.n:,} vertices and {k:,} colors")
        # A row of bits is added eight vertices at a time.
        arrays = adjacency(core, bits=core.density > 1 / 16)
        states = [new_state(weights, units[floors], k, rules, new_rng(job.rng)) for rules in _RULES]
        for state in states:
            fill_classes(arrays, state, start)
        yield from side_by_side(job, lower_cost, arrays, states, lambda best: extend(best)[places])
        if sum(map(Fraction, self._tops(job.best.colors))) == sum(map(Fraction, least)):
            vouch(job, job.cost, _evidence(least, order[used]))


def rising_floors(
    graph: Graph, weights: Array, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """Yield the floors so far, and the latest of some large cliques of ever heavier vertices.

    The i heaviest vertices of a clique are in i classes, each as heavy as the i-th of them. The
    i-th floor is the heaviest vertex for which that is known.
    """
    count, size, floors = graph.n, graph.n, longs(0)
    while count:
        graph = induced(graph, np.arange(count))
        work = min(10_000 * count, 2_000_000) + 5 * graph.m
        clique = CliqueSearch(graph, rng).run(work, enough=size)
        shorter, longer = sorted((floors, clique), key=len)
        floors = np.append(np.minimum(shorter, longer[: len(shorter)]), longer[len(shorter) :])
        yield floors, clique
        size = min(len(clique), size)
        size -= size // 64  # A huge clique would take a search for each of its vertices.
        count = int(np.count_nonzero(weights > weights[clique[size - 1]]))


def reduced(graph: Graph, weights: Array, floors: Array) -> tuple[Array, Callable[[Array], Array]]:
    """Return the vertices that can raise the cost, and what extends their colors to the others.

    If d floors are as heavy as a vertex, any coloring pays for d classes that heavy. With fewer
    than d neighbors, the vertex can join one of them for nothing. This is the clique rule of Wang,
    Cai, Pan, Li and Yin (2020), with the floors in place of a single clique.
    """
    surplus = graph.degrees - np.searchsorted(-weights[floors], -weights, side="right")
    matrix, kept, last_first = as_matrix(graph), np.arange(graph.n), longs(0)
    for _ in range(_MOST_SWEEPS):
        if not (is_easy := surplus[kept] < 0).any():
            break
        np.subtract.at(surplus, matrix[kept[is_easy]].indices, 1)
        kept, last_first = kept[~is_easy], np.append(kept[is_easy], last_first)

    def extend(colors: Array) -> Array:
        whole = blank(graph)
        whole[kept] = _ranked(colors)
        return greedily(graph, whole, last_first)

    return kept, extend


def _by_heavy_sets(graph: Graph, weights: Array, rng: np.random.Generator) -> Steps:
    """Return a coloring that is made class by class, each around the heaviest vertex left."""
    joined, colors, degrees = as_matrix(graph).toarray(), blank(graph), graph.degrees + 1.0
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


def _by_hidden_classes(graph: Graph, rng: np.random.Generator) -> Steps:
    """Return the coloring that `FlatSearch` finds. On a graph that is not flat, that is quick."""
    run = Run(graph, FlatSearch(), iterations=_FLAT_ITERATIONS, seed=int(rng.integers(10**9)))
    while not run.done:
        run.step(seconds=0.01)
        yield PAUSE
    colors = _ranked(run.result().coloring.colors)
    return greedily(graph, blank(graph), np.argsort(colors, kind="stable"))


def _firsts(colors: Array) -> Array:
    return np.unique(colors, return_index=True)[1]


def _ranked(colors: Array) -> Array:
    """Renumber classes from the costliest, which is the one with the first vertex."""
    _, firsts, classes = np.unique(colors, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[classes]


def _evidence(floors: Array, vertices: Array) -> Evidence:
    classes, weights = counted(len(floors), "class", "classes"), listing([*map(rounded, floors)])
    text = f"cliques that force {classes}, which weigh at least {weights}"
    return Evidence("cliques", text, tuple(vertices.tolist()))
