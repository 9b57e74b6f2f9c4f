"""TabuCol: always make the best move that is not tabu."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.arrays import Array, aligned, ix, longs, signed
from kcolorlab.kernels.primitives.bitsets import nth_one
from kcolorlab.kernels.primitives.conflicts import ConflictTable, count_move, is_over, may_move
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.rng import below, uniform
from kcolorlab.kernels.primitives.simd import (
    VECTOR_BYTES,
    add,
    both,
    capped_sum,
    count_ones,
    either,
    equal_lanes,
    lanes_of,
    load,
    minimum,
    smallest_lane,
    splat,
    store,
    subtract,
)
from kcolorlab.kernels.primitives.tabu_list import TabuWheel, move, move_at_once


class TabuRules(NamedTuple):
    spread: int  # The range of the tenure's random part.
    delta: float  # The tenure for each vertex in conflict.
    walk: float  # The chance of a random move.


class Ties(NamedTuple):
    scores: Array  # A vector for each slot, whose lowest lane is its best move's score.
    slots: Array  # The slots that have a best move.
    places: Array  # For each vector of `rows` with a best move: its slot and its first color,
    masks: Array  # the lanes of those moves,
    before: Array  # and the number of best moves in the vectors before it.


def new_scratch(state: ConflictTable) -> Ties:
    n, vectors = len(state.colors), state.rows.nbytes // VECTOR_BYTES + 1
    scores = aligned(state.rows.dtype, n, VECTOR_BYTES // state.rows.itemsize)
    return Ties(scores, longs(n + 1), longs(vectors), np.zeros(vectors, np.uint64), longs(vectors))


@kernel
def tabucol(
    ledger: Ledger,
    state: ConflictTable,
    tabu: TabuWheel,
    rules: TabuRules,
    scratch: Ties,
    rng: Array,
) -> bool:
    while may_move(ledger, state):
        slot = color = -1
        if not (rules.walk and uniform(rng) < rules.walk):
            slot, color = _best_move(state, tabu, scratch, rng)
        if slot < 0:
            slot, color = below(rng, state.totals.unsettled), below(rng, state.totals.k - 1)
            color += color >= state.colors[state.unsettled[slot]]
        scanning = state.totals.unsettled * state.rows.shape[1] // lanes_of(state.rows)
        work = move(state, tabu, state.unsettled[ix(slot)], color, _tenure(state, rules, rng))
        count_move(ledger, state, work + scanning + 2 * state.totals.unsettled)
    return is_over(ledger, state)


@routine
def move_to(
    ledger: Ledger,
    state: ConflictTable,
    tabu: TabuWheel,
    rules: TabuRules,
    colors: Array,
    rng: Array,
) -> None:
    """Take on other colors at once, which is tabu to undo. Stop if the counts outgrow.

    The tenures follow the conflicts before the change, so that no vertex's depends on its number.
    """
    fixed_part = signed(rules.delta * state.totals.unsettled)
    for vertex, color in enumerate(colors):
        if color != state.colors[vertex] and not state.totals.outgrown:
            tenure = below(rng, rules.spread) + fixed_part
            ledger.meter.work -= move_at_once(state, tabu, vertex, color, tenure)


@inline
def _tenure(state: ConflictTable, rules: TabuRules, rng: Array) -> int:
    return below(rng, rules.spread) + signed(rules.delta * state.totals.unsettled)


@inline
def _best_move(state: ConflictTable, tabu: TabuWheel, scratch: Ties, rng: Array) -> tuple[int, int]:
    """Return a slot and a color, drawn evenly among the best moves; -1 if all are tabu.

    A score is a move's change in conflicts, plus the limit of the counts to keep it above zero.
    """
    totals, rows, blocked = state.totals, state.rows, tabu.blocked
    half, count, width, lanes = totals.count_limit, totals.unsettled, rows.shape[1], lanes_of(rows)
    lowest = lowest_allowed = splat(rows, -1)
    halves = splat(rows, half)
    for slot in range(count):
        row, barred = slot * width, state.unsettled[ix(slot)] * width
        least = load(rows, row)
        least_allowed = either(least, load(blocked, barred))
        i = lanes
        while i < width:
            counts = load(rows, row + i)
            least = minimum(least, counts)
            least_allowed = minimum(least_allowed, either(counts, load(blocked, barred + i)))
            i += lanes
        offset = subtract(halves, splat(rows, state.own[ix(slot)]))
        scores = capped_sum(least_allowed, offset)
        store(scratch.scores, slot * lanes, scores)
        lowest, lowest_allowed = (
            minimum(lowest, add(least, offset)),
            minimum(lowest_allowed, scores),
        )
    best = smallest_lane(lowest)
    # Aspiration: a move to fewer conflicts than ever is allowed even if it is tabu.
    if totals.conflicts + best - half < totals.fewest_conflicts:
        for slot in range(count):
            scratch.slots[ix(slot)] = slot
        return _draw_tie(state, tabu, scratch, count, best, 0, rng)
    best = smallest_lane(lowest_allowed)
    if best > 2 * half:
        return -1, -1
    wanted, tied = splat(rows, best), 0
    for slot in range(count):
        scratch.slots[ix(tied)] = slot
        tied += equal_lanes(load(scratch.scores, slot * lanes), wanted) != 0
    return _draw_tie(state, tabu, scratch, tied, best, -1, rng)


@inline
def _draw_tie(
    state: ConflictTable,
    tabu: TabuWheel,
    scratch: Ties,
    tied: int,
    best: int,
    heed: int,
    rng: Array,
) -> tuple[int, int]:
    """Draw among the listed slots' moves that score `best`. `heed` masks the tabu marks."""
    rows, masks = state.rows, scratch.masks
    width, lanes, heeded = rows.shape[1], lanes_of(rows), splat(rows, heed)
    found = total = 0
    for tie in range(tied):
        slot = scratch.slots[ix(tie)]
        row, barred = slot * width, state.unsettled[ix(slot)] * width
        needed = best - state.totals.count_limit + signed(state.own[ix(slot)])
        wanted = splat(rows, needed if needed >= 0 else state.totals.count_limit + 1)
        i = 0
        while i < width:
            counts = either(load(rows, row + i), both(heeded, load(tabu.blocked, barred + i)))
            masks[ix(found)] = equal = equal_lanes(counts, wanted)
            scratch.places[ix(found)] = slot << 32 | i
            scratch.before[ix(found)] = total
            found += equal != 0
            total += count_ones(equal)
            i += lanes
    ticket, tie = below(rng, total), -1
    for i in range(found):
        tie += scratch.before[ix(i)] <= ticket
    place = scratch.places[ix(tie)]
    color = (place & (2**32 - 1)) + nth_one(masks[ix(tie)], ticket - scratch.before[ix(tie)])
    return place >> 32, color
