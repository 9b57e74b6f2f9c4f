"""Culberson and Luo's TABU: the best of a sample of moves, and a brute-force finish."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.arrays import NEVER, Adjacency, Array, ix, signed
from kcolorlab.kernels.primitives.conflicts import Conflicts, count_move, is_over, may_move, recolor
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.rng import random_word
from kcolorlab.kernels.primitives.tabu_list import TabuList, move


class Rules(NamedTuple):
    neighbors: int  # The most moves drawn at a step.
    min_neighbors: int  # The moves drawn even if one gains.
    list_size: int  # The tenure.
    brute_force: bool  # Whether to search two moves deep near the end.


@kernel
def sampled_tabu(
    ledger: Ledger, graph: Adjacency, state: Conflicts, tabu: TabuList, rules: Rules, rng: Array
) -> bool:
    tally = state.tally
    while may_move(ledger, state):
        slot, color, draws = _best_of_sample(state, tabu, rules, rng)
        vertex = state.conflicting[slot]
        work = 3 * draws + move(graph, state, tabu, vertex, color, rules.list_size)
        if rules.brute_force and tally.conflicts and tally.slots_used == tally.conflicts + 1 <= 3:
            work += _finish(graph, state)
        count_move(ledger, state, work)
    return is_over(ledger, state)


@inline
def _best_of_sample(
    state: Conflicts, tabu: TabuList, rules: Rules, rng: Array
) -> tuple[int, int, int]:
    """Draw moves, and return the best that is not tabu, or the last drawn if all are."""
    count, others = np.uint64(state.tally.slots_used), np.uint64(state.tally.k - 1)
    best, best_slot, best_color, draws = NEVER, 0, 0, 0
    while draws < rules.neighbors and (best >= 0 or draws < rules.min_neighbors):
        draws += 1
        word = random_word(rng)
        slot = signed((word >> np.uint64(32)) * count >> np.uint64(32))
        color = signed((word & np.uint64(2**32 - 1)) * others >> np.uint64(32))
        vertex = ix(state.conflicting[ix(slot)])
        color += color >= state.colors[vertex]
        change = signed(state.rows[ix(slot), ix(color)]) - signed(state.own[ix(slot)])
        change = NEVER if tabu.blocked[vertex, ix(color)] else change
        if change < best or best == NEVER:
            best, best_slot, best_color = change, slot, color
    return best_slot, best_color, draws


@routine
def _finish(graph: Adjacency, state: Conflicts) -> int:
    """Try all pairs of moves that could end the last conflicts. Undo each that does not."""
    work, count = 0, state.tally.slots_used
    suspects = (state.conflicting[0], state.conflicting[1], state.conflicting[count - 1])
    for i in range(count):
        vertex = signed(suspects[i])
        old = signed(state.colors[vertex])
        for color in range(state.tally.k):
            # With two neighbors in the new class, no single second move can do.
            if color == old or state.table[color, vertex] > 1:
                continue
            work += recolor(graph, state, vertex, color)
            if state.tally.conflicts == 0 or _last_move(graph, state):
                return work
            work += recolor(graph, state, vertex, old)
    return work


@inline
def _last_move(graph: Adjacency, state: Conflicts) -> bool:
    for slot in range(state.tally.slots_used):
        if state.own[slot] == state.tally.conflicts:
            for color in range(state.tally.k):
                if state.rows[slot, color] == 0:
                    recolor(graph, state, signed(state.conflicting[slot]), color)
                    return True
    return False
