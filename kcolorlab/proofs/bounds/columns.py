"""The independent sets that are known, and weights that none of them exceeds.

The best weights are the duals of a linear program that covers the vertices with sets. A proximal
method comes within a thousandth of them far sooner than the simplex method does.
"""

import itertools

import numpy as np
from scipy import sparse

from kcolorlab.kernels.local.pricing import SWEEPS, UNIT, find_heavy_sets, new_state, relax
from kcolorlab.kernels.primitives.arrays import Array, longs
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.proofs.bounds.heavy_sets import HeavySets, Weighing
from kcolorlab.proofs.work import Computation

CLOSE = 0.002  # Weights within this share of the optimum have converged.
_SETS_PER_VERTEX = 4
_MOST_MEMBERS = 300_000  # Of all sets together.
_STRIDE = 0.1  # Of a proximal step, as a share of the first weights.
_STEPS = 10
_INTERVAL = 6  # Rounds with few new sets, before the exhaustive search is tried.
_OVERHEAD = 500_000  # The work of handling sparse matrices once.


def classes_of(colors: Array) -> Array:
    return colors == np.unique(colors)[:, None]


class KnownSets:
    """`sets` has a row for each known set. `weights` make the heaviest of them weigh about 1."""

    def __init__(self, search: HeavySets, colors: Array, rng: np.random.Generator) -> None:
        n, self._rng, self._tabu = len(colors), rng, new_state(search.matrix, new_rng(rng))
        self._search, self._wait, self._interval = search, _INTERVAL, _INTERVAL
        self.sets = sparse.csr_array(classes_of(colors), dtype=float)
        self.weights = np.full(n, self.sets.shape[0] / n)
        self._uses, self._stride = np.zeros(self.sets.shape[0]), _STRIDE * self.weights[0]
        self._keys = rng.integers(0, 2**40, n).astype(float)  # A set is known by their sum.

    def add(self, sets: Array | sparse.csr_array) -> None:
        self.sets = sparse.vstack([self.sets, sparse.csr_array(sets, dtype=float)], format="csr")
        self._uses = np.append(self._uses, np.zeros(sets.shape[0]))

    def whole_weights(self, weights: Array) -> Array:
        return (np.clip(weights, 0, 1) * UNIT).astype(np.int64)

    def price(self, weights: Array, threshold: int) -> tuple[int, sparse.csr_array]:
        """Search briefly for sets above the threshold. Return the work done, and the sets."""
        tabu, n, calm = self._tabu, len(weights), int(self._rng.choice([6, 30, 200]))
        steps = min(10_000, 40 * n)
        work = find_heavy_sets(tabu, weights.astype(np.int32), threshold, steps, calm)
        starts = tabu.starts[: tabu.counts.sets + 1].copy()
        entries = np.ones(starts[-1]), tabu.found[: starts[-1]].copy(), starts
        sets = sparse.csr_array(entries, shape=(len(starts) - 1, n))
        if len(starts) > 1:
            sets = sets[np.unique(sets @ self._keys, return_index=True)[1]]
        return work + _OVERHEAD // 5, sets

    def weigh(self, weights: Array, work: int) -> Computation[Weighing]:
        """Return the weights with the heaviest set that a search of about that work can find."""
        heaviest = int((self.sets @ weights).max())
        while work > 0:
            done, sets = self.price(weights, heaviest)
            if sets.shape[0]:
                self.add(sets)
                heaviest = int((sets @ weights).max())
            work -= done
            yield done
        return Weighing(weights, max(heaviest, 1))

    def best_weighing(self, work: int, known: float = np.inf) -> Computation[Weighing]:
        """Return the weights at hand, or equal ones if they promise as much above a known bound."""
        equal = yield from self.weigh(longs(len(self.weights)) + 1, work)
        tuned = yield from self.weigh(self.whole_weights(self.weights), work)
        if max(equal.bound, tuned.bound) > known:
            return tuned if tuned.bound > equal.bound else equal
        return tuned if tuned.ratio > equal.ratio * (1 + CLOSE / 2) else equal

    def improve(self, work: int) -> Computation[None]:
        """Find sets that are too heavy and adjust the weights, in turn."""
        while work > 0:
            done, sets = self.price(self.whole_weights(self.weights), UNIT)
            self.add(sets)
            self._wait -= sets.shape[0] < 50
            if not self._wait:
                work -= yield from self._list_briefly()
            # Pruning may have left a vertex in no set, and pricing sees no weight above 1.
            if len(unchecked := np.flatnonzero(self.weights > 1 + CLOSE)):
                self.add(unchecked[:, None] == np.arange(len(self.weights)))
            self._prune()
            levels = self.weights + self._stride - self._uses @ self.sets
            starts, members = self.sets.indptr.astype(np.int32), self.sets.indices.astype(np.int32)
            relax(starts, members, self._uses, levels, self.weights, _STEPS)
            done += _OVERHEAD + _STEPS * SWEEPS * (len(members) + 6 * len(starts))
            work -= done
            yield done

    def _list_briefly(self) -> Computation[int]:
        """Add what the tabu search misses. Where this cannot end, try it ever more rarely."""
        steps, total = self._search.above(self.whole_weights(self.weights), UNIT), 0
        for work, sets in itertools.islice(steps, 10):
            self.add(sets)
            total += work + _OVERHEAD
            yield work + _OVERHEAD
        self._wait = self._interval = 2 * self._interval if next(steps, None) else _INTERVAL
        return total

    def coloring(self) -> Array | None:
        """Return a coloring if the sets that the weights rest on most happen to be one."""
        classes = self.sets[self._uses > self._stride / 2].toarray()
        return classes.argmax(axis=0) if classes.any(axis=0).all() else None

    def _prune(self) -> None:
        """Keep the sets in use and the heaviest others, once each, in a random order."""
        rows = np.unique(self.sets @ self._keys, return_index=True)[1]
        merit = (self.sets @ self.weights + (self._uses > 0))[rows]
        rows = rows[np.argsort(-merit, kind="stable")[: _SETS_PER_VERTEX * len(self.weights)]]
        rows = rows[np.diff(self.sets.indptr)[rows].cumsum() <= _MOST_MEMBERS]
        rows = self._rng.permutation(rows)
        self.sets, self._uses = self.sets[rows], self._uses[rows]
