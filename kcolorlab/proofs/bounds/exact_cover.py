"""Deciding k-colorability where weights leave little room.

If no independent set weighs more than t, then k classes can hold k·t. The room is what that
exceeds the total weight by. A class that is lighter than t uses up room, and so only the sets
that weigh nearly t can be classes. They are listed, and searched for a cover.
"""

import itertools
from typing import NamedTuple

import numpy as np
from scipy import sparse

from kcolorlab.kernels.exact.exact_cover import new_state, search_cover
from kcolorlab.kernels.primitives.arrays import Array, longs
from kcolorlab.kernels.primitives.bitsets import unpacked
from kcolorlab.proofs.bounds.heavy_sets import HeavySets, Weighing, complement, packed
from kcolorlab.proofs.bounds.simplex import FINE_UNIT, CoveringProgram
from kcolorlab.proofs.work import STEP_WORK, Computation

_MOST_WORDS = 2_000_000  # Of all sets together.
_MOST_WHEN_LOOSE = 5000  # Sets, if the room is a whole class or more.
MAX_SETS = 20_000  # For the integer program.


class Candidates(NamedTuple):
    """Every maximal independent set that can hold a class of a k-coloring, as rows of bits."""

    k: int
    weighing: Weighing
    sets: Array
    losses: Array  # What each set weighs less than the heaviest.

    @property
    def room(self) -> int:
        return self.k * self.weighing.heaviest - self.weighing.total


def list_candidates(search: HeavySets, guess: Weighing, k: int) -> Computation[Candidates | None]:
    """Return the candidates, or None if there are too many. The list proves its `heaviest`."""
    weights, heaviest = guess.weights, max(guess.heaviest, -(-guess.total // k))
    cliques, lightest = (yield from _cliques(search.matrix, k)), guess.total - (k - 1) * heaviest
    sets, losses, count = [packed(search.matrix[:0])], [longs(0)], 0
    most = _MOST_WORDS // sets[0].shape[1] if lightest > 0 else _MOST_WHEN_LOOSE
    for work, found in search.above(weights, max(lightest, 0) - 1):
        yield work + found.size * (2 + len(cliques) // 16)
        totals = found @ weights
        if totals.max(initial=0) > heaviest:
            return (yield from list_candidates(search, Weighing(weights, int(totals.max())), k))
        # Each class has a vertex of each clique of k.
        fit = np.all(found[:, cliques].any(axis=2), axis=1)
        sets.append(packed(found[fit]))
        losses.append(heaviest - totals[fit])
        if (count := count + len(losses[-1])) > most:
            return None
    return Candidates(k, Weighing(weights, heaviest), np.concatenate(sets), np.concatenate(losses))


def _cliques(matrix: Array, k: int) -> Computation[Array]:
    """Return the cliques of k vertices that a short search finds, one a row."""
    n, cliques = len(matrix), []
    search = HeavySets(complement(matrix))
    for work, found in itertools.islice(search.above(longs(n) + 1, k - 1), 3):
        cliques += [np.flatnonzero(row)[:k] for row in found]
        yield work + 2 * n * n
    return np.array(cliques[:100], np.int64).reshape(-1, k)


def find_cover(candidates: Candidates) -> Computation[Array | None]:
    """Return the sets of a cover within the room, or None: then there is no such cover."""
    sets, losses = candidates.sets.copy(), candidates.losses.copy()
    state = new_state(sets, losses, candidates.weighing.weights, candidates.room)
    while state.search.depth >= 0 and not state.search.covered:
        yield STEP_WORK - search_cover(state, STEP_WORK) + 20_000
    return sets[state.live[: state.search.depth]] if state.search.covered else None


def solve_integer_program(candidates: Candidates) -> Computation[Array | None]:
    """Do as `find_cover` does, by branch and bound with new weights from HiGHS at each node.

    A node is cut off only by a sum of whole numbers, so HiGHS's tolerances cannot lose a coloring.
    """
    members = unpacked(candidates.sets, len(candidates.weighing.weights))
    sets, sizes = sparse.csr_array(members, dtype=np.int64), members.sum(axis=1)
    program = CoveringProgram(sets, cutoff=candidates.k + 1e-4)
    nodes: list[tuple[list[int], Array]] = [([], np.ones(len(members), bool))]
    while nodes:
        taken, allowed = nodes.pop()
        uncovered, left = ~members[taken].any(axis=0), candidates.k - len(taken)
        if not uncovered.any():
            return candidates.sets[taken]
        yield 200_000 + 5 * sets.nnz
        if not left or not (allowed @ sets)[uncovered].all():
            continue
        program.restrict(taken, allowed)
        yield from program.solve()
        weights = (program.weights * FINE_UNIT).astype(np.int64) * uncovered
        totals = sets @ weights
        heaviest = int(totals[allowed].max())
        room = left * heaviest - int(weights.sum())
        allowed = allowed & (heaviest - totals <= room)
        if allowed.any():
            amounts = program.amounts
            doubts = np.minimum(amounts, 1 - amounts) * sizes + 1e-6 * amounts
            chosen = int(np.flatnonzero(allowed)[doubts[allowed].argmax()])
            allowed[chosen] = False
            nodes += [(taken, allowed), ([*taken, chosen], allowed)]
    return None
