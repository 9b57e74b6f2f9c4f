"""A lower bound from Mycielski's construction, found by undoing it.

Let a subgraph H need k colors. Suppose that each vertex v of H has a stand-in, joined to all
of v's neighbors in H, and that one apex is joined to all the stand-ins. With k colors, each v
of the apex's color could take its stand-in's, leaving H with k - 1. So k + 1 are needed.
"""

import itertools
from collections.abc import Generator, Iterator

import numpy as np

from kcolorlab.graph import Graph, adjacency

MAX_VERTICES = 5000
_APEXES = 8  # Tried at each level.

Layer = tuple[int, dict[int, int]]  # An apex, and the stand-in of each vertex of H.


class MycielskiSearch:
    """Take off one layer after another, and look for a clique in what is left.

    Sets of vertices are Python integers. `edges` is a subgraph that needs `bound` colors.
    """

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        bits = adjacency(graph, bits=True).bits
        self._rows = [int.from_bytes(row.tobytes(), "little") for row in bits]
        self._rng, self._steps = rng, self._search()
        self.bound = 1
        self.edges: set[tuple[int, int]] = set()

    def run(self, operations: int) -> None:
        while operations > 0:
            operations -= next(self._steps)

    def _search(self) -> Iterator[int]:
        noise = 0.0
        while True:
            left, layers = (1 << len(self._rows)) - 1, list[Layer]()
            while left:
                degrees = {v: (self._rows[v] & left).bit_count() for v in _members(left)}
                scores = np.array([*degrees.values()]) * self._rng.lognormal(0, noise, len(degrees))
                ranked = np.array([*degrees])[np.argsort(-scores, kind="stable")].tolist()
                self._note(self._clique(ranked), layers)
                yield 100 + 5 * len(ranked)
                best: tuple[int, int, Layer] = (0, 0, (0, {}))
                for apex in ranked[:_APEXES]:
                    option = yield from self._under(apex, left)
                    best = max(best, option, key=lambda found: found[0])
                _, left, layer = best
                layers.append(layer)
            noise = self._rng.uniform(0, 2)

    def _under(self, apex: int, left: int) -> Generator[int, None, tuple[int, int, Layer]]:
        """Return the degree sum and the vertices of an H under this apex, with its layer."""
        rows, stand_ins = self._rows, {}
        around = rows[apex] & left
        inner = left & ~around & ~(1 << apex)
        for v in _members(inner):
            options, operations = around, 3
            for neighbor in _members(rows[v] & inner):
                operations += 1
                if not (options := options & rows[neighbor]):
                    break
            if options:
                stand_ins[v] = options.bit_length() - 1
            else:
                inner ^= 1 << v  # A smaller H leaves the earlier stand-ins valid.
            yield operations
        return sum((rows[v] & inner).bit_count() for v in stand_ins), inner, (apex, stand_ins)

    def _clique(self, ranked: list[int]) -> list[int]:
        clique, candidates = [], -1
        for v in ranked:
            if candidates >> v & 1:
                clique.append(v)
                candidates &= self._rows[v]
        return clique

    def _note(self, clique: list[int], layers: list[Layer]) -> None:
        if len(clique) < 2 or len(clique) + len(layers) <= self.bound:
            return
        edges = set(itertools.combinations(clique, 2))
        for apex, stand_ins in reversed(layers):
            arcs = edges | {(v, u) for u, v in edges}
            edges |= {(stand_ins[u], end) for u, v in arcs for end in (v, apex)}
        self.bound = len(clique) + len(layers)
        self.edges = {(min(edge), max(edge)) for edge in edges}


def _members(vertices: int) -> Iterator[int]:
    while vertices:
        yield (highest := vertices.bit_length() - 1)
        vertices ^= 1 << highest
