"""Tabu searches that look at a random sample of the moves: TABU, and min-conflicts."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.arrays import NEVER, Array, ix, signed
from kcolorlab.kernels.primitives.conflicts import ConflictTable, count_move, is_over, recolor
from kcolorlab.kernels.primitives.ledger import Ledger, may_continue
from kcolorlab.kernels.primitives.rng import below, random_word
from kcolorlab.kernels.primitives.tabu_list import TabuWheel, move


class Sampling(NamedTuple):
    neighbors: int  # The most moves drawn at a step.
    min_neighbors: int  # The moves drawn even if one gains.
    list_size: int  # The tenure.
    brute_force: bool  # Whether to search two moves deep near the end.


@kernel
def sampled_tabu(
    ledger: Ledger, state: ConflictTable, tabu: TabuWheel, rules: Sampling, rng: Array
) -> bool:
    """Culberson and Luo's TABU: the best of the sample, and a brute-force finish."""
    totals = state.totals
    while may_continue(ledger) and not is_over(ledger, state):
        slot, color, draws = _best_of_sample(state, tabu, rules, rng)
        vertex = state.unsettled[slot]
        work = 3 * draws + move(state, tabu, vertex, color, rules.list_size)
        if rules.brute_force and totals.conflicts and totals.unsettled == totals.conflicts + 1 <= 3:
            work += _finish(state)
        count_move(ledger, state, work)
    return is_over(ledger, state)


@inline
def _best_of_sample(
    state: ConflictTable, tabu: TabuWheel, rules: Sampling, rng: Array
) -> tuple[int, int, int]:
    """Draw moves, and return the best that is not tabu, or the last drawn if all are."""
    count, others = np.uint64(state.totals.unsettled), np.uint64(state.totals.k - 1)
    best, best_slot, best_color, draws = NEVER, 0, 0, 0
    while draws < rules.neighbors and (best >= 0 or draws < rules.min_neighbors):
        draws += 1
        word = random_word(rng)
        slot = signed((word >> np.uint64(32)) * count >> np.uint64(32))
        color = signed((word & np.uint64(2**32 - 1)) * others >> np.uint64(32))
        vertex = ix(state.unsettled[ix(slot)])
        color += color >= state.colors[vertex]
        change = signed(state.rows[ix(slot), ix(color)]) - signed(state.own[ix(slot)])
        change = NEVER if tabu.blocked[vertex, ix(color)] else change
        if change < best or best == NEVER:
            best, best_slot, best_color = change, slot, color
    return best_slot, best_color, draws


@routine
def _finish(state: ConflictTable) -> int:
    """Try all pairs of moves that could end the last conflicts. Undo each that does not."""
    work, count = 0, state.totals.unsettled
    suspects = (state.unsettled[0], state.unsettled[1], state.unsettled[count - 1])
    for i in range(count):
        vertex = signed(suspects[i])
        old = signed(state.colors[vertex])
        for color in range(state.totals.k):
            # With two neighbors in the new class, no single second move can do.
            if color == old or state.counts[color, vertex] > 1:
                continue
            work += recolor(state, vertex, color)
            if state.totals.conflicts == 0 or _last_move(state):
                return work
            work += recolor(state, vertex, old)
    return work


@inline
def _last_move(state: ConflictTable) -> bool:
    for slot in range(state.totals.unsettled):
        if state.own[slot] == state.totals.conflicts:
            for color in range(state.totals.k):
                if state.rows[slot, color] == 0:
                    recolor(state, signed(state.unsettled[slot]), color)
                    return True
    return False


@kernel
def min_conflicts(
    ledger: Ledger, state: ConflictTable, tabu: TabuWheel, tenure: int, rng: Array
) -> bool:
    """Give a random vertex in conflict its best other color."""
    totals = state.totals
    while may_continue(ledger) and not is_over(ledger, state):
        slot = ix(below(rng, totals.unsettled))
        vertex = state.unsettled[slot]
        aspiring = totals.fewest_conflicts - totals.conflicts + signed(state.own[slot])
        least, ties = NEVER, 0
        for color in range(totals.k):
            count = signed(state.rows[slot, ix(color)])
            barred = (tabu.blocked[ix(vertex), ix(color)] != 0) & (count >= aspiring)
            count = NEVER if barred else count
            ties = 0 if count < least else ties
            least = min(least, count)
            state.listed[ix(ties)] = color
            ties += count == least
        color = state.listed[below(rng, ties)]
        if least == NEVER:  # Every other color is tabu.
            color = (state.colors[vertex] + 1 + below(rng, totals.k - 1)) % totals.k
        count_move(ledger, state, 2 * totals.k + move(state, tabu, vertex, color, tenure))
    return is_over(ledger, state)
