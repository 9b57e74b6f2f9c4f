"""A conflict table and a tabu list that suit any search at a fixed k, partial or not.

They are the kit's. `conflicts.py` has faster ones, which serve complete assignments alone.
"""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import (
    UNCOLORED,
    Adjacency,
    Array,
    Scalars,
    ix,
    neighbors_of,
    signed,
)
from kcolorlab.kernels.primitives.bitsets import bit, list_neighbors_within, without_lowest
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.simd import (
    add,
    equal_lanes,
    lanes_of,
    load,
    lowest_one,
    splat,
    spread,
    store,
    subtract,
)


class Totals(Scalars):
    k: int  # The colors that may be used.
    uncolored: int = 0  # The vertices without a color.
    unsettled: int = 0  # The vertices without a color or in conflict.
    conflicts: int = 0  # The edges whose ends have the same color.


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
    colors: Array  # By vertex: its color, or UNCOLORED.
    unsettled: Array  # The first `totals.unsettled` are the vertices uncolored or in conflict.
    listed: Array  # The answer of the latest `list_neighbors` or `list_colors`.
    places: Array  # By vertex: its place in `unsettled`, or -1.
    counts: Array  # By color and vertex, so that a move updates a row with vector additions.
    rows: Array  # The same by place and color, so that `list_colors` compares vectors.
    classes: Array  # By color: its vertices as a bitset, if the graph has bitset rows.
    scratch: Array


class TabuList(NamedTuple):
    """The moves that are forbidden for now. Use `forbid` and `is_tabu`."""

    until: Array  # By color and vertex: the first iteration at which the move is allowed.


@kernel
def assign_all(table: ConflictTable, colors: Array) -> None:
    """Fill an empty table."""
    for vertex, color in enumerate(colors):
        table.colors[vertex] = color
        if color != UNCOLORED:
            _count(table, vertex, color, True)
    ends = 0
    for vertex, color in enumerate(colors):
        own = 0 if color == UNCOLORED else clashes(table, vertex, color)
        ends, table.totals.uncolored = ends + own, table.totals.uncolored + (color == UNCOLORED)
        _mark(table, vertex, (color == UNCOLORED) | (own > 0))
    table.totals.conflicts = ends // 2


@inline
def clashes(table: ConflictTable, vertex: int, color: int) -> int:
    """Return the number of the vertex's neighbors that have this color."""
    return signed(table.counts[ix(color), ix(vertex)])


@inline
def list_neighbors(table: ConflictTable, vertex: int, color: int) -> int:
    """Put the vertex's neighbors of this color in `table.listed`, and return their number."""
    return _neighbors_in(table, vertex, color, table.listed)


@inline
def list_colors(table: ConflictTable, place: int, wanted: int) -> int:
    """List the colors in which `table.unsettled[place]` has just `wanted` neighbors.

    They are put in `table.listed`, and their number is returned.
    """
    rows, count = table.rows, 0
    width, lanes = rows.shape[1], lanes_of(rows)
    for first in range(0, width, 64):
        equal = np.uint64(0)
        for i in range(0, min(64, width - first), lanes):
            counts = load(rows, place * width + first + i)
            equal |= equal_lanes(counts, splat(rows, wanted)) << np.uint64(i)
        while equal:
            table.listed[ix(count)] = color = first + lowest_one(equal)
            count, equal = count + (color < table.totals.k), without_lowest(equal)
    return count


@inline
def assign(table: ConflictTable, vertex: int, color: int) -> int:
    """Give a vertex a color, or UNCOLORED. Return the work done, in rough nanoseconds."""
    old, totals, work = signed(table.colors[ix(vertex)]), table.totals, 20
    left = made = 0
    table.colors[ix(vertex)] = color
    if old != UNCOLORED:
        left, work = clashes(table, vertex, old), work + _count(table, vertex, old, False)
    if color != UNCOLORED:
        made, work = clashes(table, vertex, color), work + _count(table, vertex, color, True)
    totals.conflicts += made - left
    totals.uncolored += (color == UNCOLORED) - (old == UNCOLORED)
    _mark(table, vertex, (color == UNCOLORED) | (made > 0))
    for changed, count in ((old, left), (color, made)):
        if count:
            for neighbor in table.scratch[: _neighbors_in(table, vertex, changed, table.scratch)]:
                _mark(table, neighbor, clashes(table, neighbor, changed) > 0)
    return work + totals.k + totals.unsettled


@inline
def _neighbors_in(table: ConflictTable, vertex: int, color: int, out: Array) -> int:
    if len(table.graph.bits):
        return list_neighbors_within(table.classes[ix(color)], table.graph.bits, vertex, out)
    count = 0
    for neighbor in neighbors_of(table.graph, vertex):
        out[ix(count)] = neighbor
        count += table.colors[neighbor] == color
    return count


@inline
def _count(table: ConflictTable, vertex: int, color: int, joins: Any) -> int:
    counts, bits, n = table.counts, table.graph.bits, len(table.colors)
    if not len(bits):
        neighbors, change = neighbors_of(table.graph, vertex), 2 * signed(joins) - 1
        for neighbor in neighbors:
            counts[ix(color), neighbor] += change
            place = table.places[neighbor]
            if place >= 0:
                table.rows[ix(place), ix(color)] = counts[ix(color), neighbor]
        return 4 * len(neighbors)
    table.classes[ix(color), ix(vertex >> 6)] ^= bit(vertex)
    row, first_bit = color * counts.shape[1], 64 * vertex * bits.shape[1]
    for i in range(0, n, lanes_of(counts)):
        before, minus_one = load(counts, row + i), spread(counts, bits, first_bit + i)
        after = subtract(before, minus_one) if joins else add(before, minus_one)
        store(counts, row + i, after)
    for i in range(table.totals.unsettled):
        table.rows[ix(i), ix(color)] = counts[ix(color), ix(table.unsettled[ix(i)])]
    return n // lanes_of(counts)


@inline
def _mark(table: ConflictTable, vertex: int, is_unsettled: Any) -> None:
    totals, place = table.totals, table.places[ix(vertex)]
    if is_unsettled and place < 0:
        table.places[ix(vertex)], table.unsettled[ix(totals.unsettled)] = totals.unsettled, vertex
        row = table.rows[ix(totals.unsettled)]
        for color in range(totals.k):
            row[ix(color)] = table.counts[ix(color), ix(vertex)]
        totals.unsettled += 1
    elif place >= 0 and not is_unsettled:
        totals.unsettled -= 1
        last = table.unsettled[ix(totals.unsettled)]
        table.unsettled[ix(place)], table.places[ix(last)] = last, place
        table.places[ix(vertex)], rows, width = -1, table.rows, table.rows.shape[1]
        for i in range(0, width, lanes_of(rows)):
            store(rows, place * width + i, load(rows, totals.unsettled * width + i))


@inline
def forbid(tabu: TabuList, ledger: Ledger, vertex: int, color: int, tenure: int) -> None:
    """Forbid giving the vertex this color in the `tenure` iterations after the present one."""
    tabu.until[ix(color), ix(vertex)] = ledger.meter.iteration + tenure + 1


@inline
def forbid_all(tabu: TabuList, ledger: Ledger, vertices: Array, color: int, tenure: int) -> None:
    """Do as `forbid` does for each of the vertices."""
    row, until = tabu.until[ix(color)], ledger.meter.iteration + tenure + 1
    for vertex in vertices:
        row[ix(vertex)] = until


@inline
def is_tabu(tabu: TabuList, ledger: Ledger, vertex: int, color: int) -> bool:
    """Whether giving the vertex this color is forbidden in the present iteration."""
    return tabu.until[ix(color), ix(vertex)] > ledger.meter.iteration
