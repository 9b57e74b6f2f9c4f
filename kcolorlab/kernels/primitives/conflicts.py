"""An assignment of k colors that may have conflicts, with the counts that moves are judged by.

The counts are kept twice. `table` has a row for each color, so that a move updates it with two
vector additions. `rows` has a row for each vertex in conflict, so that the best move is a
vector minimum. Counts stay below half of their type's range.
"""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.arrays import (
    NEVER,
    Adjacency,
    Array,
    Scalars,
    aligned,
    copy,
    ints,
    ix,
    neighbors_of,
    padded,
    signed,
)
from kcolorlab.kernels.primitives.bitsets import (
    adjacent,
    drop,
    list_neighbors_within,
    new_sets,
    put,
)
from kcolorlab.kernels.primitives.ledger import ABSENT, Ledger, log_progress, may_continue
from kcolorlab.kernels.primitives.simd import (
    VECTOR_BYTES,
    add,
    lanes_of,
    load,
    splat,
    spread,
    store,
    subtract,
)

_NO_SLOT = -1


class Tally(Scalars):
    k: int  # The colors that the assignment may use.
    conflicts: int = 0  # The edges whose ends have the same color.
    fewest_conflicts: int = NEVER  # Those of `Conflicts.best_colors`.
    slots_used: int = 0  # The vertices in conflict.
    count_limit: int  # Half the range of the counts' type. No count reaches it.
    size_limit: int  # A class of this size could make a count reach its limit.
    outgrown: bool = False  # Whether a class has that size, so that wider counts are needed.
    pause_at: int = NEVER  # The iteration at which a phase of the search ends.
    patience: int = NEVER  # The iterations without progress after which the search gives up.
    improved_at: int = 0  # The iteration at which `fewest_conflicts` last fell.
    keeps_latest: bool = False  # Whether a tie with the best assignment replaces it.


class Conflicts(NamedTuple):
    """The conflict table. Read any field, and change colors only with `recolor`."""

    tally: Tally  # The totals, and the limits of the search.
    colors: Array  # By vertex: its color.
    best_colors: Array  # The assignment with the fewest conflicts so far.
    sizes: Array  # By color: the vertices that have it.
    classes: Array  # By color: its vertices as a bitset, if the graph has bitset rows.
    table: Array  # By color and vertex: the vertex's neighbors of that color.
    conflicting: Array  # By slot: a vertex in conflict.
    slots: Array  # By vertex: its slot, or -1 if it has no conflict.
    own: Array  # By slot: the vertex's neighbors of its own color.
    rows: Array  # By slot and color: the vertex's neighbors of that color.
    listed: Array  # Scratch space for a list of vertices.


def count_type(colors: Array, max_degree: int) -> type[np.unsignedinteger[Any]]:
    """Return the narrowest type for counts, which neither a degree nor a class can exceed."""
    bound = min(max_degree, int(np.bincount(colors).max()) + 16)
    return np.uint8 if bound < 127 else np.uint16 if bound < 32767 else np.uint32


def new_conflicts(graph: Adjacency, colors: Array, k: int) -> Conflicts:
    """Count the conflicts of an assignment that gives each vertex a color below k."""
    n, max_degree = len(colors), int(np.diff(graph.starts).max())
    lane = count_type(colors, max_degree)
    half = int(np.iinfo(lane).max) // 2
    width = padded(k, VECTOR_BYTES // np.dtype(lane).itemsize)
    state = Conflicts(
        tally=Tally(k=k, count_limit=half, size_limit=NEVER if max_degree < half else half - 3),
        colors=colors.astype(np.int32),
        best_colors=colors.astype(np.int32),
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
    state.tally.conflicts = state.tally.fewest_conflicts = ends // 2


@inline
def may_move(ledger: Ledger, state: Conflicts) -> bool:
    """Whether the budget allows another move, and the search needs one."""
    return may_continue(ledger) & (not is_over(ledger, state))


@inline
def is_over(ledger: Ledger, state: Conflicts) -> bool:
    """Whether the caller has something to decide: success, a phase's end, or wider counts."""
    tally, iteration = state.tally, ledger.meter.iteration
    return (
        (tally.conflicts == 0)
        | (tally.outgrown != 0)
        | (iteration >= tally.pause_at)
        | (iteration - tally.improved_at >= tally.patience)
    )


@inline
def count_move(ledger: Ledger, state: Conflicts, work: int) -> None:
    """Count an iteration, and report the assignment if it has fewer conflicts than ever."""
    tally = state.tally
    ledger.meter.iteration += 1
    ledger.meter.work -= work
    if tally.conflicts < tally.fewest_conflicts:
        tally.fewest_conflicts, tally.improved_at = tally.conflicts, ledger.meter.iteration
        if tally.conflicts:  # A success is logged as the coloring that it is.
            copy(state.best_colors, state.colors, len(state.colors))
            log_progress(ledger, 0, ABSENT, tally.conflicts, tally.k)
            ledger.meter.work -= len(state.colors) // 4
    elif tally.conflicts == tally.fewest_conflicts and tally.keeps_latest:
        copy(state.best_colors, state.colors, len(state.colors))


@routine
def recolor(graph: Adjacency, state: Conflicts, vertex: int, new: int) -> int:
    """Move a vertex to another class, and return the work done."""
    tally, table, old = state.tally, state.table, state.colors[ix(vertex)]
    tally.conflicts += signed(table[ix(new), ix(vertex)]) - signed(table[ix(old), ix(vertex)])
    state.colors[ix(vertex)] = new
    state.sizes[ix(old)] -= 1
    state.sizes[ix(new)] += 1
    tally.outgrown |= state.sizes[ix(new)] >= tally.size_limit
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
    for slot in range(state.tally.slots_used):
        change = adjacent(bits, vertex, state.conflicting[ix(slot)])
        state.rows[ix(slot), ix(old)] -= change
        state.rows[ix(slot), ix(new)] += change
    drop(state.classes[ix(old)], vertex)
    put(state.classes[ix(new)], vertex)
    for color in (signed(old), signed(new)):
        for i in range(list_neighbors_within(state.classes[ix(color)], bits, vertex, state.listed)):
            _refresh(state, state.listed[ix(i)])
    return 80 + len(state.colors) // lanes_of(table) + state.tally.slots_used + state.tally.k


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
    return 50 + 8 * len(neighbors) + state.tally.k


@inline
def _refresh(state: Conflicts, vertex: int) -> None:
    """Give a vertex a slot if it is in conflict, and take its slot if it is not."""
    tally, rows, width = state.tally, state.rows, state.rows.shape[1]
    own = state.table[ix(state.colors[ix(vertex)]), ix(vertex)]
    slot = signed(state.slots[ix(vertex)])
    if own:
        if slot == _NO_SLOT:
            slot = tally.slots_used
            tally.slots_used += 1
            state.slots[ix(vertex)], state.conflicting[ix(slot)] = slot, vertex
            # The padding past k holds a count too high to be chosen.
            store(rows, (slot + 1) * width - lanes_of(rows), splat(rows, tally.count_limit))
            for color in range(tally.k):
                rows[ix(slot), ix(color)] = state.table[ix(color), ix(vertex)]
        state.own[ix(slot)] = own
    elif slot != _NO_SLOT:
        tally.slots_used -= 1
        last = state.conflicting[ix(tally.slots_used)]
        state.conflicting[ix(slot)], state.own[ix(slot)] = last, state.own[ix(tally.slots_used)]
        state.slots[ix(last)] = slot
        state.slots[ix(vertex)] = _NO_SLOT
        for i in range(0, width, lanes_of(rows)):
            store(rows, slot * width + i, load(rows, tally.slots_used * width + i))
