"""Bounds by weights: if no independent set weighs more than t, then total / t colors are needed.

Floating point only proposes the weights. They are whole numbers, and an exhaustive search in
whole numbers proves t, so no rounding can make a bound wrong.
"""

import math

import numpy as np

from kcolorlab.kernels.local.pricing import UNIT
from kcolorlab.kernels.primitives.arrays import Array, longs
from kcolorlab.kernels.primitives.bitsets import unpacked
from kcolorlab.proofs.bounds import exact_cover
from kcolorlab.proofs.bounds.columns import CLOSE, KnownSets, classes_of
from kcolorlab.proofs.bounds.heavy_sets import MOST_FOR_SIMPLEX, HeavySets, Weighing, matrix_of
from kcolorlab.proofs.bounds.simplex import CoveringProgram
from kcolorlab.proofs.bounds.symmetry import find_symmetric_cover
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Computation, Scheduler

_PROOF_SHARE = 8  # The work of a proof, to that of the search for weights before it.
_CLOSING_SHARE = 200  # The same, if the proof would show that the best coloring is optimal.
_CLOSING_WORK = 10**11  # For such a proof from the coloring's own classes.
_TIGHT = 0.1  # Room, as a share of a class, in which a cover is likely to be decided.
_LIKELY, _CERTAIN = 20, 200  # The promise of weights that may settle the graph, and of their proof.


class FractionalSearch:
    """Raises a piece's bound, and may improve its coloring."""

    def __init__(self, piece: Piece, rng: np.random.Generator) -> None:
        self._piece, self._rng, self._search = piece, rng, HeavySets(matrix_of(piece.graph))
        self._columns = KnownSets(self._search, piece.colors, rng)
        self._hope = 0.0  # The bound that it expects.
        self._goal = 0  # The bound that it is proving.

    def steps(self) -> Computation[None]:
        """Go on until the bound meets the coloring, or these methods can do no more."""
        piece = self._piece
        yield 5000 * piece.graph.n + 3 * piece.graph.n**2
        for step in self._following_colorings():
            piece.promise = self._promise()
            yield step
            if piece.bound >= piece.enough:
                return

    def _promise(self) -> float:
        piece = self._piece
        if self._goal >= piece.enough and not self._search.sparse:
            return _CERTAIN
        return _LIKELY if max(self._hope, self._goal) > piece.enough - 1 else 1

    def _following_colorings(self) -> Computation[None]:
        """Take the stages' steps, and try the classes of each new coloring at once."""
        known = self._piece.k
        yield from self._try_classes()
        for step in self._stages():
            yield step
            if self._piece.k < known:
                known = self._piece.k
                self._columns.add(classes_of(self._piece.colors))
                yield from self._try_classes()

    def _stages(self) -> Computation[None]:
        piece, n = self._piece, self._piece.graph.n
        # Half the bound of equal weights takes almost no time to prove.
        equal = yield from self._columns.weigh(longs(n) + 1, 10 * n**2)
        if equal.bound // 2 > piece.bound:
            yield from self._attempt(equal, equal.bound // 2, 500 * n**2)
        best = yield from self._converge()
        while (yield from self._cover(best, piece.goal)):
            pass

    def _try_classes(self) -> Computation[None]:
        """Let each class of the coloring weigh the same, which often proves a hidden one."""
        piece = self._piece
        columns, sizes = self._columns, np.bincount(piece.colors)[piece.colors]
        weights = min(math.lcm(*np.unique(sizes).tolist()), UNIT) // sizes
        for work in (0, 1, 20 * len(sizes) ** 2):
            guess = yield from columns.weigh(weights, work)
            if not piece.bound < piece.enough <= guess.bound:
                return
        yield from self._attempt(guess, piece.enough, _CLOSING_WORK)

    def _converge(self) -> Computation[Weighing]:
        """Improve the weights and prove what they promise, in turn, with ever more work."""
        piece = self._piece
        columns, work = self._columns, 100 * piece.graph.n**2
        while True:
            yield from columns.improve(work)
            if (colors := columns.coloring()) is not None:
                piece.offer(colors)
            value = columns.weights.sum()
            self._hope = 0 if self._search.sparse else value  # Sparse graphs are slow to prove.
            best = yield from columns.best_weighing(work // 8, piece.bound)
            if value < piece.bound - 1.2:
                return best
            if best.bound > piece.bound:
                yield from self._climb(best, work)
            elif abs(value - best.ratio) < CLOSE * value:
                break
            work *= 2
        # The simplex method decides a near miss, and leaves an exact cover the least room.
        if best.ratio < piece.bound and piece.graph.n <= MOST_FOR_SIMPLEX:
            program = CoveringProgram(columns.sets)
            exact = yield from program.generate(columns, self._search, best)
            self._claim(exact)
            return exact
        return best

    def _climb(self, guess: Weighing, work: int) -> Computation[None]:
        """Prove as much of the guess as the work allows. A lower bound is far quicker to prove."""
        piece = self._piece
        goal = min(guess.bound, piece.enough)
        while goal > piece.bound:
            share = _CLOSING_SHARE if goal >= piece.enough else _PROOF_SHARE
            if (yield from self._attempt(guess, goal, share * work)):
                return
            goal = piece.bound + (goal - piece.bound) * 2 // 3

    def _attempt(self, guess: Weighing, goal: int, work: int) -> Computation[bool]:
        """Try to prove a bound. Return False if the work ran out with nothing learned."""
        found: list[Array] = []
        outer, self._goal = self._goal, goal
        floor, ceiling = (guess.total - 1) // (goal - 1), (guess.total - 1) // self._piece.bound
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
        piece = self._piece
        # A cover is unlikely if the searches stay far above k. Under uneven weights, so is a list.
        matrix, hope = self._search.matrix, k + 2 if k - guess.ratio < _TIGHT else 0
        self._hope = hope if guess.weights.max() == 1 else 0
        candidates = yield from exact_cover.list_candidates(self._search, guess, k)
        if candidates is None:
            return False
        self._hope = hope
        plain = exact_cover.find_cover(candidates)
        symmetric = find_symmetric_cover(candidates, matrix, self._rng)
        methods = {plain: "exact cover", symmetric: "symmetric cover"}
        are_few = len(candidates.sets) <= exact_cover.MAX_SETS
        if candidates.room and are_few and len(matrix) <= MOST_FOR_SIMPLEX:
            methods[exact_cover.solve_integer_program(candidates)] = "integer program"
        searches = Scheduler(dict.fromkeys(methods, 0))
        while piece.bound <= k < piece.k:
            # The plain search wins early or never, so it gets less.
            if ended := (yield from searches.step(lambda search: 1 if search is plain else 3)):
                search, cover = ended
                if cover is not None:
                    piece.offer(unpacked(cover, len(matrix)).argmax(axis=0), methods[search])
                elif search is not symmetric:
                    sets = f"{len(candidates.sets):,} independent sets that are heavy enough"
                    text = f"no {k} of the {sets} cover the vertices"
                    piece.prove(k + 1, _evidence(methods[search], text, candidates.weighing))
        return True

    def _claim(self, proved: Weighing) -> None:
        total, most = f"{proved.total:,}", f"{proved.heaviest:,}"
        text = f"the vertices weigh {total}, and no independent set more than {most}"
        if proved.weights.min() == proved.weights.max() == 1:
            text = f"no independent set has more than {most} of {total} vertices"
        self._piece.prove(proved.bound, _evidence("fractional", text, proved))


def _evidence(method: str, text: str, weighing: Weighing) -> Evidence:
    weights, heaviest = tuple(weighing.weights.tolist()), int(weighing.heaviest)
    return Evidence(method, text, tuple(range(len(weights))), weights=weights, heaviest=heaviest)
