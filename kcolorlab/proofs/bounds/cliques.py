"""Cliques, each of whose vertices needs a color of its own."""

import numpy as np

from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.kernels.constructive.smallest_last import smallest_last
from kcolorlab.kernels.exact import clique_tree
from kcolorlab.kernels.local.cliques import new_state, search_clique
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.kernels.primitives.rng import new_rng

MOST_FOR_TREE = 3000  # Vertices.


class CliqueSearch:
    """A tabu search for a large clique, which each call of `run` continues."""

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self._graph, self._state = graph, new_state(graph.n, new_rng(rng))

    def run(self, work: int, *, enough: int) -> Array:
        """Search for about `work` nanoseconds, and return the largest clique so far."""
        state, known = self._state, self._state.walk.best_size
        search_clique(adjacency(self._graph), state, work, enough)
        clique = np.sort(state.best[: state.walk.best_size])
        return _verified(self._graph, clique) if len(clique) > known else clique


class CliqueTree:
    """An exhaustive search that can be continued. It suits geometric and sparse graphs."""

    exhausted = False

    def __init__(self, graph: Graph) -> None:
        self._graph, self._order = graph, smallest_last(adjacency(graph))
        joined, places = np.zeros((graph.n, graph.n), bool), np.argsort(self._order)
        for vertex, place in enumerate(places):
            joined[place, places[graph.neighbors(vertex)]] = True
        self._state = clique_tree.new_state(joined, int(graph.degrees.max()) + 1)

    def run(self, work: int, known: Array) -> Array:
        """Search for about `work` nanoseconds. Return a larger clique than `known`, or that one."""
        path = self._state.path
        path.to_beat = max(path.to_beat, len(known))
        self.exhausted = clique_tree.search_tree(self._state, work)
        if path.best_size <= len(known):
            return known
        return _verified(self._graph, np.sort(self._order[self._state.best[: path.best_size]]))


def _verified(graph: Graph, vertices: Array) -> Array:
    inside = np.zeros(graph.n, bool)
    inside[vertices] = True
    if any(inside[graph.neighbors(v)].sum() != len(vertices) - 1 for v in vertices):
        raise RuntimeError("the clique search returned vertices that are not a clique")
    return vertices
