"""lmXRLF's search: a random walk among maximal independent sets, then a climb from the best."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.constructive.peeling import Remainder
from kcolorlab.kernels.primitives import bitsets
from kcolorlab.kernels.primitives.adjacency import Adjacency, add_to_neighbors, row_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, copy, ints, ix, longs, signed
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, may_continue
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.state import Bitset, Ints, Longs, Scalars, allocate

# Rows of `LmState.sets`. The list of the best sets starts at LISTED.
_WALK, _TRIAL, _SUMMIT, LISTED = range(4)
_EMPTY = -1


class LmWalk(Scalars):
    tries_a_climb: int  # The neighbors of a set to try before moving to the best.
    patience: int = 0  # The idle steps after which the walk ends. Set it for each class.
    idle: int = 0  # The steps since the walk last listed a set.
    climber: int = 0  # The row of the listed set that is being improved.
    tries: int = 0  # The neighbors of that set tried so far.
    worst: int = LISTED  # The row of the listed set of lowest value.


class LmState(NamedTuple):
    search: LmWalk  # How far the walk and the climbs are.
    rng: Array  # The random state.
    order: Array  # Of the vertices, for each walk's first set.
    sets: Array  # By row: the members of an independent set.
    sizes: Array  # By row: their number.
    blockers: Array  # By row and vertex: its neighbors in the set. Empty if the graph has bits.
    values: Array  # By row: their total weight, or _EMPTY.
    weights: Longs  # By vertex: the paper's objective, as a whole number.
    cubes: Array  # Two scratch rows, from which the weights are made.
    free: Bitset  # The vertices that could join a set, as a bitset.
    listed: Ints  # The same as a list, if the graph has no bits.


def new_state(order: Array, kept: int, tries_a_climb: int, rng: Array, by_lists: bool) -> LmState:
    n, rows, search = len(order), LISTED + kept, LmWalk(tries_a_climb=tries_a_climb)
    by_row = {"sets": ints(rows, n), "sizes": longs(rows), "values": longs(rows) + _EMPTY}
    by_row |= {"blockers": ints(rows, n * by_lists), "cubes": np.zeros((2, n))}
    return allocate(LmState, n, search=search, rng=rng, order=order, **by_row)


@kernel
def begin_class(ledger: Ledger, graph: Adjacency, rest: Remainder, state: LmState) -> None:
    """Weigh the uncolored vertices, and keep the listed sets that the last class left whole."""
    cubes, objectives = state.cubes[0], state.cubes[1]
    for vertex, color in enumerate(rest.colors):
        cubes[vertex] = float(rest.degrees[vertex]) ** 3 if color == UNCOLORED else 0.0
    highest = 1.0
    for vertex, color in enumerate(rest.colors):
        around = 0.0
        if color == UNCOLORED:
            for neighbor in row_of(graph, vertex):
                around += cubes[neighbor]
        objectives[vertex] = float(rest.degrees[vertex]) ** 2 * around
        highest = max(highest, objectives[vertex])
    # Scaled to whole numbers, sums neither overflow nor depend on the order of the members.
    for vertex in range(len(objectives)):
        state.weights[vertex] = signed(objectives[vertex] / highest * 2.0**36) + 1
    for row in range(LISTED, len(state.sizes)):
        for vertex in state.sets[row, : state.sizes[row]]:
            if rest.colors[vertex] != UNCOLORED:
                state.sizes[row] = 0
        state.values[row] = _value(state, row) if state.sizes[row] else _EMPTY
    state.search.idle, state.search.climber, state.search.tries = 0, LISTED, 0
    _find_worst(state)
    _first_set(graph, rest, state)
    _enlist(state)
    ledger.meter.work -= 10 * len(cubes) + graph.starts[-1]


@kernel
def find_set(ledger: Ledger, graph: Adjacency, rest: Remainder, state: LmState) -> bool:
    """Search globally, then locally. When done, the listed set of highest value is the class."""
    search = state.search
    while may_continue(ledger):
        if search.idle < search.patience:
            _neighbor(graph, rest, state, _WALK)
            search.idle = 0 if _enlist(state) else search.idle + 1
        else:
            _climb(graph, rest, state)
        count_step(ledger, 100 + state.sizes[_WALK] * (4 + graph.bits.shape[1]))
        while search.climber < len(state.sizes) and search.idle >= search.patience:
            if state.sizes[search.climber]:
                break
            search.climber += 1
        if search.climber == len(state.sizes):
            return True
    return False


@inline
def _first_set(graph: Adjacency, rest: Remainder, state: LmState) -> None:
    """Start the walk with the uncolored vertices that fit, taken in `order`."""
    bitsets.copy_set(state.free, rest.uncolored)
    state.blockers[_WALK] = 0
    size = 0
    for vertex in state.order:
        if bitsets.has(state.free, vertex):
            state.sets[_WALK, ix(size)], size = vertex, size + 1
            for neighbor in row_of(graph, vertex):
                bitsets.drop(state.free, neighbor)
                if not len(graph.bits):
                    state.blockers[_WALK, neighbor] += 1
    state.sizes[_WALK] = size
    state.values[_WALK] = _value(state, _WALK)


@inline
def _climb(graph: Adjacency, rest: Remainder, state: LmState) -> None:
    """Try one neighbor of a listed set. After enough of them, move to the best or go on."""
    search = state.search
    if search.tries == 0:
        _copy_row(state, _SUMMIT, search.climber)
    _copy_row(state, _TRIAL, search.climber)
    _neighbor(graph, rest, state, _TRIAL)
    if state.values[_TRIAL] > state.values[_SUMMIT]:
        _copy_row(state, _SUMMIT, _TRIAL)
    search.tries += 1
    if search.tries == search.tries_a_climb:
        search.tries = 0
        if state.values[_SUMMIT] > state.values[search.climber]:
            _copy_row(state, search.climber, _SUMMIT)
        else:
            search.climber += 1


@routine
def _neighbor(graph: Adjacency, rest: Remainder, state: LmState, row: int) -> None:
    """Delete random members until another vertex is free, then add random free vertices."""
    if state.sizes[row] < rest.counts.vertices:
        if len(graph.bits):
            state.sizes[row] = _exchange_by_bits(graph.bits, rest, state, row)
        else:
            state.sizes[row] = _exchange_by_lists(graph, rest, state, row)
        state.values[row] = _value(state, row)


@inline
def _exchange_by_lists(graph: Adjacency, rest: Remainder, state: LmState, row: int) -> int:
    members, size, listed = state.sets[row], state.sizes[row], state.listed
    kept, count = size, 0
    while count == 0:
        j, kept = below(state.rng, kept), kept - 1
        members[kept], members[j] = members[j], members[kept]
        for neighbor in row_of(graph, members[kept]):
            state.blockers[row, neighbor] -= 1
            listed[count] = neighbor
            count += state.blockers[row, neighbor] == 0 and rest.colors[neighbor] == UNCOLORED
    j = below(state.rng, count)
    copy(listed[count:], members[kept:], size - kept)
    for last in range(count + size - kept - 1, -1, -1):
        vertex, listed[j], j = listed[j], listed[last], below(state.rng, last)
        if state.blockers[row, vertex] == 0:
            members[kept], kept = vertex, kept + 1
            add_to_neighbors(graph, vertex, state.blockers, row, 1)
    return kept


@inline
def _exchange_by_bits(bits: Array, rest: Remainder, state: LmState, row: int) -> int:
    """Go backward: keep members, in random order, while some outsider stays free."""
    members, size, free = state.sets[row], state.sizes[row], state.free
    bitsets.copy_set(free, rest.uncolored)
    for i in range(size):
        bitsets.drop(free, members[ix(i)])
    kept, count = 0, rest.counts.vertices - size
    while kept < size:
        j = ix(kept + below(state.rng, size - kept))
        members[ix(kept)], members[j] = members[j], members[ix(kept)]
        lost = bitsets.neighbors_within(free, bits, members[ix(kept)])
        if lost == count:
            break
        bitsets.drop_neighbors(free, bits, members[ix(kept)])
        kept, count = kept + 1, count - lost
    newcomer = bitsets.nth_member(free, below(state.rng, count))
    for i in range(kept, size):
        bitsets.put(free, members[ix(i)])
    while True:
        members[ix(kept)], kept = newcomer, kept + 1
        bitsets.drop(free, newcomer)
        bitsets.drop_neighbors(free, bits, newcomer)
        count = bitsets.size_of(free)
        if count == 0:
            return kept
        newcomer = bitsets.nth_member(free, below(state.rng, count))


@inline
def _value(state: LmState, row: int) -> int:
    value = 0
    for i in range(state.sizes[row]):
        value += state.weights[ix(state.sets[ix(row), ix(i)])]
    return value


@inline
def _enlist(state: LmState) -> bool:
    """Put the walk's set in place of the worst listed, if it is better and its value is new.

    Return whether it is better than all that are listed.
    """
    value, is_best = state.values[_WALK], True
    if value <= state.values[state.search.worst]:
        return False
    for row in range(LISTED, len(state.values)):
        if state.values[row] == value:
            return False
        is_best &= value > state.values[row]
    _copy_row(state, state.search.worst, _WALK)
    _find_worst(state)
    return is_best


@inline
def _find_worst(state: LmState) -> None:
    for row in range(LISTED, len(state.values)):
        if state.values[row] < state.values[state.search.worst]:
            state.search.worst = row


@inline
def _copy_row(state: LmState, target: int, source: int) -> None:
    copy(state.sets[target], state.sets[source], state.sizes[source])
    copy(state.blockers[target], state.blockers[source], state.blockers.shape[1])
    state.sizes[target], state.values[target] = state.sizes[source], state.values[source]
