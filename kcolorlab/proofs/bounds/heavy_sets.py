"""Exhaustive searches for heavy independent sets, in whole numbers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.exact.heavy_sets import SetWalk, new_state, search_sets
from kcolorlab.kernels.primitives.arrays import NEVER, Array, longs, padded
from kcolorlab.kernels.primitives.bitsets import assign_flags, unpacked
from kcolorlab.proofs.work import STEP_WORK, Computation

MOST_FOR_SIMPLEX = 1200  # Vertices. HiGHS cannot pause while it factors a basis.
_SPARSE = 0.3  # A density.
_PARTS = 16  # Of a proof. The first tells how long the others will take.


class Weighing(NamedTuple):
    """Whole weights for the vertices, and the most that an independent set weighs."""

    weights: Array
    heaviest: int

    @property
    def total(self) -> int:
        return int(self.weights.sum())

    @property
    def ratio(self) -> float:
        return self.total / self.heaviest

    @property
    def bound(self) -> int:
        """The fewest color classes that can hold the total weight."""
        return -(-self.total // self.heaviest)


def packed(members: Array, multiple: int = 1) -> Array:
    """Turn rows of booleans into rows of bits, in a multiple of so many words."""
    words = padded(members.shape[1], 64 * multiple) // 64
    return assign_flags(np.zeros((len(members), words), np.uint64), members)


def matrix_of(graph: Graph) -> Array:
    return unpacked(as_held(graph, bits=True).bits, graph.n)


def complement(matrix: Array) -> Array:
    """Return the matrix whose independent sets are this one's cliques."""
    return ~(matrix | np.eye(len(matrix), dtype=bool))


class HeavySets:
    """The searches on one graph. Sets are given back as rows of booleans."""

    def __init__(self, matrix: Array) -> None:
        self.matrix, self.sparse = matrix, bool(matrix.mean() < _SPARSE)
        # The order among equal weights. Taking the least connected vertex again and again keeps
        # the cliques of a sparse graph together; a dense one is best searched smallest-last.
        n, sign = len(matrix), 1 if self.sparse else -1
        scores, self._ranks = sign * matrix.sum(axis=1), longs(n)
        for place in range(n):
            vertex = scores.argmin()
            scores[matrix[vertex]] -= sign
            scores[vertex], self._ranks[vertex] = NEVER, sign * place

    def search(self, weights: Array, threshold: int, *, rising: bool) -> "SetSearch":
        return SetSearch(self._arranged(weights, np.arange(len(weights))), threshold, rising=rising)

    def above(self, weights: Array, threshold: int) -> Iterator[tuple[int, Array]]:
        """Yield the work of each step, and the maximal sets above the threshold that it found."""
        part = self.search(weights, threshold, rising=False)
        part.work = 2 * self.matrix.size
        while not part.walk.done:
            part.run(STEP_WORK)
            yield part.take()

    def heaviest(
        self, weights: Array, floor: int, found: list[Array], *, ceiling: int, work: int = NEVER
    ) -> Computation[int | None]:
        """Return the weight of the heaviest set, or `floor` if that is more.

        Sets above the floor are added to `found`. The search gives up with None at a set above
        the ceiling, or when it seems to need more than `work`.
        """
        if not weights.any():
            return floor
        arranged = self._arranged(weights, np.flatnonzero(weights))
        yield 2 * self.matrix.size
        waiting, spent, first_floor = list(range(_PARTS))[::-1], 0, floor
        running: list[SetSearch] = []
        while waiting or running:
            sampling = len(waiting) + len(running) == _PARTS
            alone = sampling or spent < 10 * STEP_WORK
            while waiting and len(running) < (1 if alone else 2):
                running.append(SetSearch(arranged, first_floor, rising=True, part=waiting.pop()))
            for part in running:
                part.walk.threshold = floor
            if alone:
                running[0].run(STEP_WORK)
                yield running[0].work
            else:
                yield [part.run for part in running]
            for part in running:
                done, sets = part.take()
                floor, spent = max(floor, int(part.walk.threshold)), spent + done
                if len(sets):
                    found.append(sets)
            running = [part for part in running if not part.walk.done]
            if floor > ceiling or spent > (work // _PARTS if sampling else 2 * work):
                return None
        return floor

    def _arranged(self, weights: Array, vertices: Array) -> "_Arranged":
        order = vertices[np.lexsort((self._ranks[vertices], weights[vertices]))]
        bits, ordered = packed(self.matrix[order].take(order, axis=1), 4), weights[order]
        splits = self.sparse and ordered[0] < ordered[-1]
        return _Arranged(len(weights), order, bits, ordered.astype(np.int64), splits)


class _Arranged(NamedTuple):
    """Some of a graph's n vertices, numbered from the lightest up."""

    n: int
    order: Array
    bits: Array
    weights: Array
    splits: bool


class SetSearch:
    """One of the parts of a search, or with no `part` the whole.

    The root's branches depend on the threshold. The parts share them out, so all must be made
    with the same one. The branches are fixed at once, and from then on the threshold may rise.
    """

    def __init__(
        self, graph: _Arranged, threshold: int, *, rising: bool, part: int | None = None
    ) -> None:
        self.walk = SetWalk(
            threshold=threshold,
            rising=rising,
            splits=graph.splits,
            part=part or 0,
            parts=1 if part is None else _PARTS,
        )
        self._graph, self._state = graph, new_state(graph.bits, graph.weights, self.walk)
        self.work = 1 - search_sets(self._state, 1)

    def run(self, work: int) -> None:
        self.work += work - search_sets(self._state, work) + 50_000

    def take(self) -> tuple[int, Array]:
        """Return the last run's work, and the sets that it found."""
        n, order = self._graph.n, self._graph.order
        sets = np.zeros((self.walk.found, n), bool)
        sets[:, order] = unpacked(self._state.found[: len(sets)], len(order))
        work, self.work, self.walk.found = self.work, 0, 0
        return work + 3 * sets.size, sets
