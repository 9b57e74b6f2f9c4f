"""An assignment of k colors that may have conflicts, with the counts that moves are judged by.

The counts are kept twice. `table` has a row for each color, so that a move updates it with two
vector additions. `rows` has a row for each vertex in conflict, so that the best move is a
vector minimum. Counts stay below half of their type's range.
"""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import (
    NEVER,
    Adjacency,
    Array,
    Record,
    aligned,
    copy,
    ints,
    ix,
    neighbors_of,
    padded,
    record,
    signed,
)
from kcolorlab.kernels.bitsets import adjacent, drop, list_neighbors_within, new_sets, put
from kcolorlab.kernels.jit import inline, kernel, routine
from kcolorlab.kernels.ledger import ABSENT, Ledger, log_progress, may_continue
from kcolorlab.kernels.simd import VECTOR_BYTES, add, lanes_of, load, splat, spread, store, subtract

_NO_SLOT = -1


class Conflicts(NamedTuple):
    at: Record
    colors: Array
    fewest: Array  # The assignment with fewest conflicts so far.
    sizes: Array
    classes: Array  # As bitsets, if the graph has bitset rows.
    table: Array
    conflicting: Array  # The vertices in conflict, by slot.
    slots: Array
    own: Array  # By slot: the vertex's neighbors of its own color.
    rows: Array
    listed: Array


def count_type(colors: Array, max_degree: int) -> type[np.unsignedinteger[Any]]:
    """Return the narrowest type for counts, which neither a degree nor a class can exceed."""
    bound = min(max_degree, int(np.bincount(colors).max()) + 16)
    return np.uint8 if bound < 127 else np.uint16 if bound < 32767 else np.uint32


def new_conflicts(graph: Adjacency, colors: Array, k: int) -> Conflicts:
    n, max_degree = len(colors), int(np.diff(graph.starts).max())
    lane = count_type(colors, max_degree)
    half = int(np.iinfo(lane).max) // 2
    width = padded(k, VECTOR_BYTES // np.dtype(lane).itemsize)
    state = Conflicts(
        at=record(
            k=k,
            conflicts=0,
            fewest=NEVER,
            count=0,
            half=half,
            size_limit=NEVER if max_degree < half else half - 3,
            outgrown=False,
            pause_at=NEVER,
            patience=NEVER,
            improved_at=0,
            keeps_latest=False,  # Of the assignments with fewest conflicts.
        ),
        colors=colors.astype(np.int32),
        fewest=colors.astype(np.int32),
        sizes=np.bincount(colors, minlength=k),
        classes=new_sets(n if len(graph.bits) else 0, k),
        # An odd number of cache lines a row, or a column would fall into few cache sets.
        table=aligned(lane, k, padded(n, 64) | 64),
        conflicting=ints(n),
        slots=ints(n) + _NO_SLOT,
        own=np.zeros(n, lane),
        rows=aligned(lane, n, width),
        listed=ints(n),
    )
    _count(graph, state)
    return state


@kernel
def _count(graph: Adjacency, state: Conflicts) -> None:
    for vertex, color in enumerate(state.colors):
        counts = state.table[color]
        for neighbor in neighbors_of(graph, vertex):
            counts[neighbor] += 1
        if len(graph.bits):
            put(state.classes[color], vertex)
    ends = 0
    for vertex, color in enumerate(state.colors):
        ends += signed(state.table[color, vertex])
        _refresh(state, vertex)
    state.at.conflicts = state.at.fewest = ends // 2


@inline
def may_move(ledger: Ledger, state: Conflicts) -> bool:
    return may_continue(ledger) & (not is_over(ledger, state))


@inline
def is_over(ledger: Ledger, state: Conflicts) -> bool:
    """Whether the caller has something to decide: success, a phase's end, or wider counts."""
    at, iteration = state.at, ledger.meter.iteration
    return (
        (at.conflicts == 0)
        | (at.outgrown != 0)
        | (iteration >= at.pause_at)
        | (iteration - at.improved_at >= at.patience)
    )


@inline
def count_move(ledger: Ledger, state: Conflicts, work: int) -> None:
    at = state.at
    ledger.meter.iteration += 1
    ledger.meter.work -= work
    if at.conflicts < at.fewest:
        at.fewest, at.improved_at = at.conflicts, ledger.meter.iteration
        if at.conflicts:  # A success is logged as the coloring that it is.
            copy(state.fewest, state.colors, len(state.colors))
            log_progress(ledger, 0, ABSENT, at.conflicts, at.k)
            ledger.meter.work -= len(state.colors) // 4
    elif at.conflicts == at.fewest and at.keeps_latest:
        copy(state.fewest, state.colors, len(state.colors))


@routine
def recolor(graph: Adjacency, state: Conflicts, vertex: int, new: int) -> int:
    """Move a vertex to another class, and return the work done."""
    at, table, old = state.at, state.table, state.colors[ix(vertex)]
    at.conflicts += signed(table[ix(new), ix(vertex)]) - signed(table[ix(old), ix(vertex)])
    state.colors[ix(vertex)] = new
    state.sizes[ix(old)] -= 1
    state.sizes[ix(new)] += 1
    at.outgrown |= state.sizes[ix(new)] >= at.size_limit
    if len(graph.bits):
        work = _update_by_bits(graph.bits, state, vertex, old, new)
    else:
        work = _update_by_list(graph, state, vertex, old, new)
    _refresh(state, vertex)
    return work


@inline
def _update_by_bits(bits: Array, state: Conflicts, vertex: int, old: int, new: int) -> int:
    table, stride, first_bit = state.table, state.table.shape[1], 64 * vertex * bits.shape[1]
    for i in range(0, len(state.colors), lanes_of(table)):
        minus_one = spread(table, bits, first_bit + i)
        store(table, old * stride + i, add(load(table, old * stride + i), minus_one))
        store(table, new * stride + i, subtract(load(table, new * stride + i), minus_one))
    for slot in range(state.at.count):
        change = adjacent(bits, vertex, state.conflicting[ix(slot)])
        state.rows[ix(slot), ix(old)] -= change
        state.rows[ix(slot), ix(new)] += change
    drop(state.classes[ix(old)], vertex)
    put(state.classes[ix(new)], vertex)
    for color in (signed(old), signed(new)):
        for i in range(list_neighbors_within(state.classes[ix(color)], bits, vertex, state.listed)):
            _refresh(state, state.listed[ix(i)])
    return 80 + len(state.colors) // lanes_of(table) + state.at.count + state.at.k


@inline
def _update_by_list(graph: Adjacency, state: Conflicts, vertex: int, old: int, new: int) -> int:
    neighbors = neighbors_of(graph, vertex)
    for neighbor in neighbors:
        state.table[ix(old), neighbor] -= 1
        state.table[ix(new), neighbor] += 1
        slot, color = state.slots[neighbor], state.colors[neighbor]
        if slot != _NO_SLOT:
            state.rows[ix(slot), ix(old)] -= 1
            state.rows[ix(slot), ix(new)] += 1
        if (color == old) | (color == new):
            _refresh(state, neighbor)
    return 50 + 8 * len(neighbors) + state.at.k


@inline
def _refresh(state: Conflicts, vertex: int) -> None:
    """Give a vertex a slot if it is in conflict, and take its slot if it is not."""
    at, rows, width = state.at, state.rows, state.rows.shape[1]
    own = state.table[ix(state.colors[ix(vertex)]), ix(vertex)]
    slot = signed(state.slots[ix(vertex)])
    if own:
        if slot == _NO_SLOT:
            slot = at.count
            at.count += 1
            state.slots[ix(vertex)], state.conflicting[ix(slot)] = slot, vertex
            # The padding past k holds a count too high to be chosen.
            store(rows, (slot + 1) * width - lanes_of(rows), splat(rows, at.half))
            for color in range(at.k):
                rows[ix(slot), ix(color)] = state.table[ix(color), ix(vertex)]
        state.own[ix(slot)] = own
    elif slot != _NO_SLOT:
        at.count -= 1
        last = state.conflicting[ix(at.count)]
        state.conflicting[ix(slot)], state.own[ix(slot)] = last, state.own[ix(at.count)]
        state.slots[ix(last)] = slot
        state.slots[ix(vertex)] = _NO_SLOT
        for i in range(0, width, lanes_of(rows)):
            store(rows, slot * width + i, load(rows, at.count * width + i))
