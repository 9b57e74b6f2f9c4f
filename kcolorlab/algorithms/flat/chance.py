"""Telling the classes of a flat coloring from the independent sets that chance makes."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.local.cheap_sets import LARGEST_SET
from kcolorlab.kernels.primitives.arrays import Array

_STANDS_OUT = 3.0  # The rarity of a class: one random graph in twenty has such a set.


def degree_spread(graph: Graph) -> float:
    """Return the variance of the degrees, as a share of a random graph's of the same density."""
    expected = (graph.n - 1) * graph.density * (1 - graph.density)
    return round(float(graph.degrees.var()) / expected, 6) if expected > 0 else 1.0


def evenness(graph: Graph) -> float:
    """Return by how many standard errors the degrees vary less than a random graph's."""
    return (1 - degree_spread(graph)) * math.sqrt(graph.n / 2)


class Chance:
    """What to expect among the `free` vertices of a random graph as large and dense as `graph`."""

    def __init__(self, graph: Graph, free: Array) -> None:
        self.graph, self.free, self.uncolored = graph, free, int(free.sum())

    def rarity(self, size: ArrayLike, cap: ArrayLike) -> Array:
        """Return minus the logarithm of the expected number of independent sets of this size.

        Only the sets count in which no vertex of the graph has more than `cap` neighbors.
        """
        from scipy.special import bdtr, gammaln  # Slow to import, and few graphs need it.

        size, p, left = np.asarray(size), self.graph.density, self.uncolored
        subsets = gammaln(left + 1) - gammaln(size + 1) - gammaln(left - size + 1)
        independent = size * (size - 1) / 2 * math.log1p(-min(p, 1 - 1e-9))
        within = np.log(np.maximum(bdtr(np.minimum(cap, size), size, p), 1e-300))
        # Rounded, so that no decision rests on the last bits of a library's logarithm.
        return np.round(-subsets - independent - (self.graph.n - size) * within, 3)

    def largest_set(self) -> int:
        """Return the size of the largest independent sets to expect."""
        sizes = np.arange(1, min(self.uncolored, LARGEST_SET) + 1)
        return int(sizes[self.rarity(sizes, sizes) <= 0].max(initial=1))

    def caps(self, rarity: float = _STANDS_OUT, class_size: int = 0) -> Array:
        """Return for each size the highest cap with which a set has that rarity, or -1.

        A set that is well beyond both `class_size` and the largest chance sets needs no cap.
        """
        caps, last = np.arange(self.graph.n + 1), max(self.largest_set(), class_size) + 3
        sizes = np.arange(min(last, self.uncolored, LARGEST_SET) + 1)[:, None]
        caps[: len(sizes)] = (self.rarity(sizes, sizes.T) >= rarity).sum(axis=1) - 1
        return caps

    def without_strangers(self, members: Array, joined: Callable[[Array], Array]) -> Array:
        """Lower the set's cap, one step at a time, while that makes the set rarer.

        A stranger in a class shows because it lifts some of its neighbors over the cap.
        `joined` returns the rows of the adjacency matrix for some vertices.
        """
        cap = int(joined(members).sum(axis=0).max())
        while cap:
            tighter = self._within(cap - 1, members, joined)
            if self.rarity(len(tighter), cap - 1) <= self.rarity(len(members), cap):
                break
            members, cap = tighter, cap - 1
        return members

    def _within(self, cap: int, members: Array, joined: Callable[[Array], Array]) -> Array:
        """Drop the members that most often break `cap`, then add the vertices that keep it."""
        rows = joined(members)
        counts, kept = rows.sum(axis=0), np.ones(len(members), bool)
        while (counts > cap).any():
            worst = (rows[:, counts > cap].sum(axis=1) * kept).argmax()
            counts, kept[worst] = counts - rows[worst], False
        members = members[kept]
        fitting = np.setdiff1d(np.flatnonzero(self.free & (counts == 0)), members)
        for vertex, row in zip(fitting, joined(fitting), strict=True):
            if counts[vertex] == 0 and (counts + row).max() <= cap:
                members, counts = np.append(members, vertex), counts + row
        return members
