"""Bounds by weights: if no independent set weighs more than t, then total / t colors are needed.

Floating point only proposes the weights. They are whole numbers, and an exhaustive search in
whole numbers proves t, so no rounding can make a bound wrong.
"""

import math

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.local.pricing import UNIT
from kcolorlab.kernels.primitives.arrays import NEVER, Array, longs
from kcolorlab.proofs.bounds.columns import CLOSE, KnownSets, classes_of
from kcolorlab.proofs.bounds.exact_cover import find_cover, find_symmetric_cover, list_candidates
from kcolorlab.proofs.bounds.heavy_sets import (
    MOST_FOR_SIMPLEX,
    HeavySets,
    Weighing,
    matrix_of,
    unpacked,
)
from kcolorlab.proofs.bounds.integer_program import MAX_SETS, solve_integer_program
from kcolorlab.proofs.bounds.simplex import CoveringProgram
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.incumbent import Incumbent
from kcolorlab.proofs.work import Computation, Scheduler

_PROOF_SHARE = 8  # The work of a proof, to that of the search for weights before it.
_CLOSING_SHARE = 200  # The same, if the proof would show that the best coloring is optimal.
_CLOSING_WORK = 10**11  # For such a proof from the coloring's own classes.
_TIGHT = 0.1  # Room, as a share of a class, in which a cover is likely to be decided.
_LIKELY, _CERTAIN = 20, 200  # The promise of weights that may settle the graph, and of their proof.


class FractionalSearch(Incumbent):
    """Raises the bound, and may improve the coloring. It can `learn` between any two steps."""

    def __init__(
        self,
        graph: Graph,
        colors: Array,
        bound: int,
        rng: np.random.Generator,
        question: int | None = None,
    ) -> None:
        super().__init__(colors, bound, "fractional")
        self._hope = 0.0  # The bound that it expects.
        self._goal = 0  # The bound that it is proving.
        self._graph, self._rng, self._question = graph, rng, question

    @property
    def promise(self) -> float:
        """How many times its usual share of work the search deserves."""
        if self._goal >= self._enough and not self._search.sparse:
            return _CERTAIN
        return _LIKELY if max(self._hope, self._goal) > self._enough - 1 else 1

    @property
    def _enough(self) -> int:
        return min(self.k, (self._question or NEVER) + 1)

    def steps(self) -> Computation[None]:
        """Go on until the bound meets the coloring, or these methods can do no more."""
        matrix, known = matrix_of(self._graph), self.k
        self._search = HeavySets(matrix)
        self._columns = KnownSets(self._search, self.colors, self._rng)
        yield 5000 * len(matrix) + 3 * matrix.size
        yield from self._try_classes()
        for step in self._stages():
            yield step
            if self.k < known:
                known = self.k
                self._columns.add(classes_of(self.colors))
                yield from self._try_classes()
            if self.bound >= self._enough:
                return

    def _stages(self) -> Computation[None]:
        # Half the bound of equal weights takes almost no time to prove.
        n = self._graph.n
        equal = yield from self._columns.weigh(longs(n) + 1, 10 * n**2)
        if equal.bound // 2 > self.bound:
            yield from self._attempt(equal, equal.bound // 2, 500 * n**2)
        best = yield from self._converge()
        while (yield from self._cover(best, self._question or self.bound)):
            pass

    def _try_classes(self) -> Computation[None]:
        """Let each class of the coloring weigh the same, which often proves a hidden one."""
        columns, sizes = self._columns, np.bincount(self.colors)[self.colors]
        weights = min(math.lcm(*np.unique(sizes).tolist()), UNIT) // sizes
        for work in (0, 1, 20 * len(sizes) ** 2):
            guess = yield from columns.weigh(weights, work)
            if not self.bound < self._enough <= guess.bound:
                return
        yield from self._attempt(guess, self._enough, _CLOSING_WORK)

    def _converge(self) -> Computation[Weighing]:
        """Improve the weights and prove what they promise, in turn, with ever more work."""
        columns, work = self._columns, 100 * self._graph.n**2
        while True:
            yield from columns.improve(work)
            if (colors := columns.coloring()) is not None:
                self.offer(colors, "fractional")
            value = columns.weights.sum()
            self._hope = 0 if self._search.sparse else value  # Sparse graphs are slow to prove.
            best = yield from columns.best_weighing(work // 8, self.bound)
            if value < self.bound - 1.2:
                return best
            if best.bound > self.bound:
                yield from self._climb(best, work)
            elif abs(value - best.ratio) < CLOSE * value:
                break
            work *= 2
        # The simplex method decides a near miss, and leaves an exact cover the least room.
        if best.ratio < self.bound and self._graph.n <= MOST_FOR_SIMPLEX:
            program = CoveringProgram(columns.sets)
            exact = yield from program.generate(columns, self._search, best)
            self._claim(exact)
            return exact
        return best

    def _climb(self, guess: Weighing, work: int) -> Computation[None]:
        """Prove as much of the guess as the work allows. A lower bound is far quicker to prove."""
        goal = min(guess.bound, self._enough)
        while goal > self.bound:
            share = _CLOSING_SHARE if goal >= self._enough else _PROOF_SHARE
            if (yield from self._attempt(guess, goal, share * work)):
                return
            goal = self.bound + (goal - self.bound) * 2 // 3

    def _attempt(self, guess: Weighing, goal: int, work: int) -> Computation[bool]:
        """Try to prove a bound. Return False if the work ran out with nothing learned."""
        found: list[Array] = []
        outer, self._goal = self._goal, goal
        floor, ceiling = (guess.total - 1) // (goal - 1), (guess.total - 1) // self.bound
        heaviest = yield from self._search.heaviest(
            guess.weights, floor, found, ceiling=ceiling, work=work
        )
        self._goal = outer
        if heaviest is not None:
            self._claim(Weighing(guess.weights, heaviest))
        if found:
            self._columns.add(np.concatenate(found))
        return heaviest is not None or bool(found)

    def _cover(self, guess: Weighing, k: int) -> Computation[bool]:
        """Decide whether k colors suffice, and return False if there are too many sets for it."""
        # A cover is unlikely if the searches stay far above k. Under uneven weights, so is a list.
        matrix, hope = self._search.matrix, k + 2 if k - guess.ratio < _TIGHT else 0
        self._hope = hope if guess.weights.max() == 1 else 0
        candidates = yield from list_candidates(self._search, guess, k)
        if candidates is None:
            return False
        self._hope = hope
        plain = find_cover(candidates)
        symmetric = find_symmetric_cover(candidates, matrix, self._rng)
        methods = {plain: "exact cover", symmetric: "symmetric cover"}
        if candidates.room and len(candidates.sets) <= MAX_SETS and len(matrix) <= MOST_FOR_SIMPLEX:
            methods[solve_integer_program(candidates)] = "integer program"
        searches = Scheduler(dict.fromkeys(methods, 0))
        while self.bound <= k < self.k:
            # The plain search wins early or never, so it gets less.
            if ended := (yield from searches.step(lambda search: 3 if search is plain else 1)):
                search, cover = ended
                if cover is not None:
                    self.offer(unpacked(cover, len(matrix)).argmax(axis=0), methods[search])
                elif search is not symmetric:
                    sets = f"{len(candidates.sets):,} independent sets that are heavy enough"
                    text = f"no {k} of the {sets} cover the vertices"
                    self.prove(k + 1, _evidence(methods[search], text, candidates.weighing))
        return True

    def _claim(self, proved: Weighing) -> None:
        total, most = f"{proved.total:,}", f"{proved.heaviest:,}"
        text = f"the vertices weigh {total}, and no independent set more than {most}"
        if proved.weights.min() == proved.weights.max() == 1:
            text = f"no independent set has more than {most} of {total} vertices"
        self.prove(proved.bound, _evidence("fractional", text, proved))


def _evidence(method: str, text: str, weighing: Weighing) -> Evidence:
    weights, heaviest = tuple(weighing.weights.tolist()), int(weighing.heaviest)
    return Evidence(method, text, tuple(range(len(weights))), weights=weights, heaviest=heaviest)
