"""TabuCol: always make the best move that is not tabu."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives import simd
from kcolorlab.kernels.primitives.arrays import Array, aligned, ix, longs, signed
from kcolorlab.kernels.primitives.bitsets import nth_one
from kcolorlab.kernels.primitives.conflicts import ConflictTable, count_move, is_over
from kcolorlab.kernels.primitives.ledger import Ledger, may_continue
from kcolorlab.kernels.primitives.rng import below, uniform
from kcolorlab.kernels.primitives.tabu_list import TabuWheel, move

_Move = tuple[int, int]  # A slot and a color.


class TabuRules(NamedTuple):
    spread: int  # The range of the tenure's random part.
    delta: float  # The tenure for each vertex in conflict.
    walk: float = 0.0  # The chance of a random move.


class Tools(NamedTuple):
    tabu: TabuWheel
    rng: Array
    scores: Array  # A vector for each slot, whose lowest lane is its best move's score.
    slots: Array  # The slots that have a best move.
    places: Array  # For each vector of `rows` with a best move: its slot and its first color,
    masks: Array  # the lanes of those moves,
    before: Array  # and the number of best moves in the vectors before it.


def new_tools(state: ConflictTable, tabu: TabuWheel, rng: Array) -> Tools:
    n, vectors = len(state.colors), state.rows.nbytes // simd.VECTOR_BYTES + 1
    scores = aligned(state.rows.dtype, n, simd.VECTOR_BYTES // state.rows.itemsize)
    masks = np.zeros(vectors, np.uint64)
    return Tools(tabu, rng, scores, longs(n + 1), longs(vectors), masks, longs(vectors))


@kernel
def tabucol(ledger: Ledger, state: ConflictTable, tools: Tools, rules: TabuRules) -> bool:
    rng = tools.rng
    while may_continue(ledger) and not is_over(ledger, state):
        slot = color = -1
        if not (rules.walk and uniform(rng) < rules.walk):
            slot, color = _best_move(state, tools)
        if slot < 0:
            slot, color = below(rng, state.totals.unsettled), below(rng, state.totals.k - 1)
            color += color >= state.colors[state.unsettled[slot]]
        scanning = state.totals.unsettled * state.rows.shape[1] // simd.lanes_of(state.rows)
        tenure = below(rng, rules.spread) + signed(rules.delta * state.totals.unsettled)
        work = move(state, tools.tabu, state.unsettled[ix(slot)], color, tenure)
        count_move(ledger, state, work + scanning + 2 * state.totals.unsettled)
    return is_over(ledger, state)


@routine
def move_to(state: ConflictTable, tools: Tools, rules: TabuRules, colors: Array) -> int:
    """Take on other colors at once, which is tabu to undo. Stop if the counts outgrow.

    The tenures follow the conflicts before the change, so that no vertex's depends on its number.
    """
    fixed_part, work = signed(rules.delta * state.totals.unsettled), 0
    for vertex, color in enumerate(colors):
        if color != state.colors[vertex] and not state.totals.outgrown:
            tenure = below(tools.rng, rules.spread) + fixed_part
            work += move(state, tools.tabu, vertex, color, tenure, takes=0)
    return work


@inline
def _best_move(state: ConflictTable, tools: Tools) -> _Move:
    """Draw evenly among the best moves. The slot is -1 if all are tabu.

    A score is a move's change in conflicts, plus the limit of the counts to keep it above zero.
    """
    totals, rows, blocked = state.totals, state.rows, tools.tabu.blocked
    half, count = totals.count_limit, totals.unsettled
    width, lanes = rows.shape[1], simd.lanes_of(rows)
    lowest = lowest_allowed = simd.splat(rows, -1)
    halves = simd.splat(rows, half)
    for slot in range(count):
        row, barred = slot * width, state.unsettled[ix(slot)] * width
        least = simd.load(rows, row)
        least_allowed = least | simd.load(blocked, barred)
        i = lanes
        while i < width:
            counts = simd.load(rows, row + i)
            least = simd.minimum(least, counts)
            least_allowed = simd.minimum(least_allowed, counts | simd.load(blocked, barred + i))
            i += lanes
        offset = halves - simd.splat(rows, state.own[ix(slot)])
        scores = simd.capped_sum(least_allowed, offset)
        simd.store(tools.scores, slot * lanes, scores)
        lowest = simd.minimum(lowest, least + offset)
        lowest_allowed = simd.minimum(lowest_allowed, scores)
    best = simd.smallest_lane(lowest)
    # Aspiration: a move to fewer conflicts than ever is allowed even if it is tabu.
    if totals.conflicts + best - half < totals.fewest_conflicts:
        for slot in range(count):
            tools.slots[ix(slot)] = slot
        return _draw_tie(state, tools, count, best, 0)
    best = simd.smallest_lane(lowest_allowed)
    if best > 2 * half:
        return -1, -1
    wanted, tied = simd.splat(rows, best), 0
    for slot in range(count):
        tools.slots[ix(tied)] = slot
        tied += simd.equal_lanes(simd.load(tools.scores, slot * lanes), wanted) != 0
    return _draw_tie(state, tools, tied, best, -1)


@inline
def _draw_tie(state: ConflictTable, tools: Tools, tied: int, best: int, heed: int) -> _Move:
    """Draw among the listed slots' moves that score `best`. `heed` masks the tabu marks."""
    rows, blocked, masks = state.rows, tools.tabu.blocked, tools.masks
    width, lanes, heeded = rows.shape[1], simd.lanes_of(rows), simd.splat(rows, heed)
    found = total = 0
    for tie in range(tied):
        slot = tools.slots[ix(tie)]
        row, barred = slot * width, state.unsettled[ix(slot)] * width
        needed = best - state.totals.count_limit + signed(state.own[ix(slot)])
        wanted = simd.splat(rows, needed if needed >= 0 else state.totals.count_limit + 1)
        i = 0
        while i < width:
            counts = simd.load(rows, row + i) | (heeded & simd.load(blocked, barred + i))
            masks[ix(found)] = equal = simd.equal_lanes(counts, wanted)
            tools.places[ix(found)] = slot << 32 | i
            tools.before[ix(found)] = total
            found += equal != 0
            total += simd.count_ones(equal)
            i += lanes
    ticket, tie = below(tools.rng, total), -1
    for i in range(found):
        tie += tools.before[ix(i)] <= ticket
    place = tools.places[ix(tie)]
    color = (place & (2**32 - 1)) + nth_one(masks[ix(tie)], ticket - tools.before[ix(tie)])
    return place >> 32, color
