"""An assignment of k colors that may have conflicts or gaps, with the counts that moves go by.

The counts are kept twice. `counts` has a row for each color, so that a move updates it with vector
additions. `rows` has a row for each unsettled vertex, so that the best move is a vector minimum.
Counts stay below half of their type's range.
"""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives import arrays, bitsets, simd
from kcolorlab.kernels.primitives.adjacency import Adjacency, list_in_class, neighbors_of, row_of
from kcolorlab.kernels.primitives.arrays import NEVER, UNCOLORED, Array, copy, ints, ix, signed
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, log_progress
from kcolorlab.kernels.primitives.state import Scalars

_NO_SLOT = -1


class Totals(Scalars):
    k: int  # The colors that the assignment may use.
    conflicts: int = 0  # The edges whose ends have the same color.
    fewest_conflicts: int = NEVER  # Those of `ConflictTable.best_colors`.
    uncolored: int = 0  # The vertices without a color.
    unsettled: int = 0  # The vertices without a color or in conflict.
    count_limit: int  # Half the range of the counts' type. No count reaches it.
    size_limit: int  # A class of this size could make a count reach its limit.
    outgrown: bool = False  # Whether a class has that size, so that wider counts are needed.
    patience: int = NEVER  # The iterations without progress after which the search gives up.
    improved_at: int = 0  # The iteration at which `fewest_conflicts` last fell.
    keeps_latest: bool = False  # Whether a tie with the best assignment replaces it.


class ConflictTable(NamedTuple):
    """An assignment of colors, with each vertex's neighbors counted by color.

    Make it with `new_table`, and change it only with `assign`.

    Attributes:
        graph: the graph, for `neighbors_of`.
        totals: the numbers `k`, `conflicts` (edges), `uncolored` and `unsettled` (vertices).
        colors: the color of each vertex, or UNCOLORED.
        unsettled: its first `totals.unsettled` items are the vertices uncolored or in conflict.
        listed: the answer of the latest `list_neighbors` or `list_colors`.
    """

    graph: Adjacency
    totals: Totals
    colors: Array
    unsettled: Array  # By slot.
    listed: Array
    slots: Array  # By vertex: its place in `unsettled`, or -1.
    counts: Array  # By color and vertex: the vertex's neighbors of that color.
    rows: Array  # The same by slot and color.
    own: Array  # By slot: the vertex's neighbors of its own color.
    sizes: Array  # By color: the vertices that have it.
    classes: Array  # By color: its vertices as a bitset, if the graph has bitset rows.
    best_colors: Array  # The assignment with the fewest conflicts that `count_move` has seen.
    scratch: Array


def new_conflicts(graph: Adjacency, colors: Array, k: int, *, narrow: bool = True) -> ConflictTable:
    """Count the conflicts of an assignment. `narrow` counts are faster, but may outgrow."""
    n, max_degree = len(colors), int(np.diff(graph.starts).max(initial=0))
    sizes = np.bincount(colors + 1, minlength=k + 1)[1:]
    bound = min(max_degree, int(sizes.max()) + 16) if narrow else max(max_degree, 127)
    lane = np.uint8 if bound < 127 else np.uint16 if bound < 32767 else np.uint32
    half, size = int(np.iinfo(lane).max) // 2, np.dtype(lane).itemsize
    table = ConflictTable(
        graph=graph,
        totals=Totals(k=k, count_limit=half, size_limit=NEVER if max_degree < half else half - 3),
        colors=colors.astype(np.int32),
        unsettled=ints(n),
        listed=ints(max(n, k) + 1),
        slots=ints(n) + _NO_SLOT,
        # An odd number of cache lines a row, or a column would fall into few cache sets.
        counts=arrays.aligned(lane, k, arrays.padded(n, 64 // size) | 64 // size),
        rows=arrays.aligned(lane, n, arrays.padded(k, simd.VECTOR_BYTES // size)),
        own=np.zeros(n, lane),
        sizes=sizes,
        classes=bitsets.new_sets(len(graph.bits), k),
        best_colors=colors.astype(np.int32),
        scratch=ints(n),
    )
    _count(table)
    return table


@kernel
def _count(table: ConflictTable) -> None:
    for vertex, color in enumerate(table.colors):
        if color != UNCOLORED:
            counts = table.counts[color]
            for neighbor in row_of(table.graph, vertex):
                counts[neighbor] += 1
            if len(table.graph.bits):
                bitsets.put(table.classes[color], vertex)
    totals, ends = table.totals, 0
    for vertex, color in enumerate(table.colors):
        own = 0 if color == UNCOLORED else clashes(table, vertex, color)
        ends, totals.uncolored = ends + own, totals.uncolored + (color == UNCOLORED)
        _mark(table, vertex, own, (color == UNCOLORED) | (own > 0))
    totals.conflicts = totals.fewest_conflicts = ends // 2


@inline
def clashes(table: ConflictTable, vertex: int, color: int) -> int:
    """Return the number of the vertex's neighbors that have this color."""
    return signed(table.counts[ix(color), ix(vertex)])


@inline
def list_neighbors(table: ConflictTable, vertex: int, color: int) -> int:
    """Put the vertex's neighbors of this color in `table.listed`, and return their number."""
    return list_in_class(table.graph, table, vertex, color)


@inline
def list_colors(table: ConflictTable, place: int, wanted: int) -> int:
    """List the colors in which `table.unsettled[place]` has just `wanted` neighbors.

    They are put in `table.listed`, and their number is returned.
    """
    rows, count = table.rows, 0
    width, lanes = rows.shape[1], simd.lanes_of(rows)
    for first in range(0, width, 64):
        equal = np.uint64(0)
        for i in range(0, min(64, width - first), lanes):
            counts = simd.load(rows, place * width + first + i)
            equal |= simd.equal_lanes(counts, simd.splat(rows, wanted)) << np.uint64(i)
        while equal:
            table.listed[ix(count)] = color = first + simd.lowest_one(equal)
            count, equal = count + (color < table.totals.k), bitsets.without_lowest(equal)
    return count


@inline
def is_over(ledger: Ledger, state: ConflictTable) -> bool:
    """Whether the caller has something to decide: success, giving up, or wider counts."""
    totals = state.totals
    is_stuck = ledger.meter.iteration - totals.improved_at >= totals.patience
    return (totals.conflicts == 0) | (totals.outgrown != 0) | is_stuck


@inline
def count_move(ledger: Ledger, state: ConflictTable, work: int) -> None:
    """Count an iteration, and report the assignment if it has fewer conflicts than ever."""
    totals = state.totals
    count_step(ledger, work)
    if totals.conflicts < totals.fewest_conflicts:
        totals.fewest_conflicts, totals.improved_at = totals.conflicts, ledger.meter.iteration
        if totals.conflicts:  # A success is logged as the coloring that it is.
            copy(state.best_colors, state.colors, len(state.colors))
            log_progress(ledger, conflicts=totals.conflicts, trying=totals.k)
            ledger.meter.work -= len(state.colors) // 4
    elif totals.conflicts == totals.fewest_conflicts and totals.keeps_latest:
        copy(state.best_colors, state.colors, len(state.colors))


@inline
def assign(table: ConflictTable, vertex: int, color: int) -> int:
    """Give a vertex a color, or UNCOLORED. Return the work done, in rough nanoseconds."""
    old, totals = signed(table.colors[ix(vertex)]), table.totals
    left = made = work = 0
    table.colors[ix(vertex)] = color
    if old != UNCOLORED:
        left = clashes(table, vertex, old)
        work += _move(table, vertex, old, old, True, False, left > 0)
    if color != UNCOLORED:
        made = clashes(table, vertex, color)
        work += _move(table, vertex, color, color, False, True, made > 0)
    totals.conflicts += made - left
    totals.uncolored += (color == UNCOLORED) - (old == UNCOLORED)
    _mark(table, vertex, made, (color == UNCOLORED) | (made > 0))
    return 20 + work // 2


@routine
def recolor(table: ConflictTable, vertex: int, new: int) -> int:
    """Do as `assign` does from one class to another, in one pass over the neighbors."""
    totals, old = table.totals, signed(table.colors[ix(vertex)])
    totals.conflicts += clashes(table, vertex, new) - clashes(table, vertex, old)
    table.colors[ix(vertex)] = new
    work = _move(table, vertex, old, new, True, True, True)
    totals.outgrown |= table.sizes[ix(new)] >= totals.size_limit
    _refresh(table, vertex)
    return work


@inline
def _move(
    table: ConflictTable, vertex: int, old: int, new: int, leaves: Any, joins: Any, clash: Any
) -> int:
    """Count a vertex out of `old`, into `new`, or both. The flags are folded where it is inlined.

    Without a `clash` in those classes, no neighbor is settled or unsettled by the move.
    """
    counts, bits, totals = table.counts, table.graph.bits, table.totals
    table.sizes[ix(old)] -= leaves
    table.sizes[ix(new)] += joins
    if not len(bits):
        neighbors = neighbors_of(table.graph, vertex)
        for neighbor in neighbors:
            counts[ix(old), neighbor] -= leaves
            counts[ix(new), neighbor] += joins
            slot, color = signed(table.slots[neighbor]), table.colors[neighbor]
            if slot != _NO_SLOT:
                table.rows[ix(slot), ix(old)] -= leaves
                table.rows[ix(slot), ix(new)] += joins
            if clash & ((color == old) | (color == new)):
                _refresh(table, neighbor)
        return 50 + 8 * len(neighbors) + totals.k
    stride, first_bit = counts.shape[1], 64 * vertex * bits.shape[1]
    for i in range(0, len(table.colors), simd.lanes_of(counts)):
        minus_one = simd.spread(counts, bits, first_bit + i)
        if leaves:
            simd.store(counts, old * stride + i, simd.load(counts, old * stride + i) + minus_one)
        if joins:
            simd.store(counts, new * stride + i, simd.load(counts, new * stride + i) - minus_one)
    for slot in range(totals.unsettled):
        change = bitsets.adjacent(bits, vertex, table.unsettled[ix(slot)])
        table.rows[ix(slot), ix(old)] -= change & leaves
        table.rows[ix(slot), ix(new)] += change & joins
    if leaves:
        bitsets.drop(table.classes[ix(old)], vertex)
    if joins:
        bitsets.put(table.classes[ix(new)], vertex)
    for side in range(clash * (leaves + joins)):
        members = table.classes[ix(new if side else old)]
        for i in range(bitsets.list_common(members, bits, vertex * len(members), table.scratch)):
            _refresh(table, table.scratch[ix(i)])
    return 80 + len(table.colors) // simd.lanes_of(counts) + totals.unsettled + totals.k


@inline
def _refresh(table: ConflictTable, vertex: int) -> None:
    own = clashes(table, vertex, table.colors[ix(vertex)])
    _mark(table, vertex, own, own != 0)


@inline
def _mark(table: ConflictTable, vertex: int, own: int, is_unsettled: Any) -> None:
    """Give a vertex a slot if it is unsettled, and take its slot if it is not."""
    totals, rows, width = table.totals, table.rows, table.rows.shape[1]
    slot = signed(table.slots[ix(vertex)])
    if is_unsettled:
        if slot == _NO_SLOT:
            slot = totals.unsettled
            totals.unsettled += 1
            table.slots[ix(vertex)], table.unsettled[ix(slot)] = slot, vertex
            # The padding past k holds a count too high to be chosen.
            simd.store(
                rows, (slot + 1) * width - simd.lanes_of(rows), simd.splat(rows, totals.count_limit)
            )
            for color in range(totals.k):
                rows[ix(slot), ix(color)] = table.counts[ix(color), ix(vertex)]
        table.own[ix(slot)] = own
    elif slot != _NO_SLOT:
        totals.unsettled -= 1
        last = table.unsettled[ix(totals.unsettled)]
        table.unsettled[ix(slot)], table.own[ix(slot)] = last, table.own[ix(totals.unsettled)]
        table.slots[ix(last)] = slot
        table.slots[ix(vertex)] = _NO_SLOT
        for i in range(0, width, simd.lanes_of(rows)):
            simd.store(rows, slot * width + i, simd.load(rows, totals.unsettled * width + i))
