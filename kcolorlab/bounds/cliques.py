"""Cliques, each of whose vertices needs a color of its own."""

import numpy as np

from kcolorlab.graph import Graph, adjacency
from kcolorlab.kernels.arrays import Array
from kcolorlab.kernels.cliques import new_state, search_clique
from kcolorlab.kernels.rng import new_rng


class CliqueSearch:
    """A local search that can be continued."""

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self._graph, self._state = graph, new_state(graph.n, new_rng(rng))

    def run(self, work: int, *, enough: int) -> Array:
        """Search for about `work` nanoseconds, and return the largest clique so far."""
        state, known = self._state, self._state.walk.best_size
        search_clique(adjacency(self._graph), state, work, enough)
        clique = np.sort(state.best[: state.walk.best_size])
        if len(clique) > known and not _is_clique(self._graph, clique):
            raise RuntimeError("the clique search returned vertices that are not a clique")
        return clique


def _is_clique(graph: Graph, vertices: Array) -> bool:
    inside = np.zeros(graph.n, bool)
    inside[vertices] = True
    return all(inside[graph.neighbors(v)].sum() == len(vertices) - 1 for v in vertices)
