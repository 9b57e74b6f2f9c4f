"""lmXRLF's search: a random walk among maximal independent sets, then a climb from the best."""

from typing import NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import (
    UNCOLORED,
    Adjacency,
    Array,
    Record,
    copy,
    ints,
    ix,
    longs,
    neighbors_of,
    record,
    signed,
)
from kcolorlab.kernels.bitsets import (
    copy_set,
    drop,
    drop_neighbors,
    has,
    new_sets,
    nth_member,
    put,
    size_of,
)
from kcolorlab.kernels.jit import inline, kernel, routine
from kcolorlab.kernels.ledger import Ledger, may_continue
from kcolorlab.kernels.peeling import Remainder
from kcolorlab.kernels.rng import below

# Rows of `State.sets`. The list of the best sets starts at LISTED.
_WALK, _TRIAL, _SUMMIT, LISTED = range(4)
_EMPTY = -1


class State(NamedTuple):
    at: Record
    rng: Array
    order: Array  # Of the vertices, for each walk's first set.
    sets: Array
    sizes: Array
    values: Array
    weights: Array
    cubes: Array
    free: Array
    spare: Array


def new_state(order: Array, kept: int, rng: Array) -> State:
    n = len(order)
    at = record(patience=0, local=0, idle=0, climber=0, tries=0, worst=LISTED)
    rows = LISTED + kept
    return State(
        at,
        rng,
        order,
        ints(rows, n),
        longs(rows),
        longs(rows) + _EMPTY,
        longs(n),
        np.zeros((2, n)),
        new_sets(n),
        new_sets(n),
    )


@kernel
def begin_class(
    ledger: Ledger, graph: Adjacency, rest: Remainder, state: State, patience: int, local: int
) -> None:
    """Weigh the uncolored vertices, and keep the listed sets that the last class left whole."""
    cubes, objectives = state.cubes[0], state.cubes[1]
    for vertex, color in enumerate(rest.colors):
        cubes[vertex] = float(rest.degrees[vertex]) ** 3 if color == UNCOLORED else 0.0
    highest = 1.0
    for vertex, color in enumerate(rest.colors):
        around = 0.0
        if color == UNCOLORED:
            for neighbor in neighbors_of(graph, vertex):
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
    at = state.at
    at.patience, at.local, at.idle, at.climber, at.tries = patience, local, 0, LISTED, 0
    _find_worst(state)
    _first_set(graph.bits, rest, state)
    _enlist(state)
    ledger.meter.work -= 10 * len(cubes) + len(graph.neighbors)


@kernel
def find_set(ledger: Ledger, graph: Adjacency, rest: Remainder, state: State) -> bool:
    """Search globally, then locally. When done, the listed set of highest value is the class."""
    at = state.at
    while may_continue(ledger):
        if at.idle < at.patience:
            _neighbor(graph.bits, rest, state, _WALK)
            at.idle = 0 if _enlist(state) else at.idle + 1
        else:
            _climb(graph.bits, rest, state)
        ledger.meter.iteration += 1
        ledger.meter.work -= 100 + state.sizes[_WALK] * (4 + len(state.free))
        while at.climber < len(state.sizes) and at.idle >= at.patience:
            if state.sizes[at.climber]:
                break
            at.climber += 1
        if at.climber == len(state.sizes):
            return True
    return False


@inline
def _first_set(bits: Array, rest: Remainder, state: State) -> None:
    """Start the walk with the uncolored vertices that fit, taken in `order`."""
    copy_set(state.free, rest.uncolored)
    size = 0
    for vertex in state.order:
        if has(state.free, vertex):
            state.sets[_WALK, ix(size)] = vertex
            size += 1
            drop_neighbors(state.free, bits, vertex)
    state.sizes[_WALK] = size
    state.values[_WALK] = _value(state, _WALK)


@inline
def _climb(bits: Array, rest: Remainder, state: State) -> None:
    """Try one neighbor of a listed set. After `local` of them, move to the best or go on."""
    at = state.at
    if at.tries == 0:
        _copy_row(state, _SUMMIT, at.climber)
    _copy_row(state, _TRIAL, at.climber)
    _neighbor(bits, rest, state, _TRIAL)
    if state.values[_TRIAL] > state.values[_SUMMIT]:
        _copy_row(state, _SUMMIT, _TRIAL)
    at.tries += 1
    if at.tries == at.local:
        at.tries = 0
        if state.values[_SUMMIT] > state.values[at.climber]:
            _copy_row(state, at.climber, _SUMMIT)
        else:
            at.climber += 1


@routine
def _neighbor(bits: Array, rest: Remainder, state: State, row: int) -> None:
    """Delete random members until another vertex is free, then add random free vertices.

    This runs backward: members are kept, in random order, while some outsider stays free.
    """
    members, size, free, spare = state.sets[row], state.sizes[row], state.free, state.spare
    copy_set(free, rest.uncolored)
    for i in range(size):
        drop(free, members[ix(i)])
    count, kept = rest.at.vertices - size, 0
    if count == 0:
        return
    while kept < size:
        j = ix(kept + below(state.rng, size - kept))
        members[ix(kept)], members[j] = members[j], members[ix(kept)]
        copy_set(spare, free)
        drop_neighbors(spare, bits, members[ix(kept)])
        if not _any(spare):
            break
        free, spare = spare, free
        kept += 1
    newcomer = nth_member(free, below(state.rng, size_of(free)))
    for i in range(kept, size):
        put(free, members[ix(i)])
    while True:
        members[ix(kept)] = newcomer
        kept += 1
        drop(free, newcomer)
        drop_neighbors(free, bits, newcomer)
        count = size_of(free)
        if count == 0:
            break
        newcomer = nth_member(free, below(state.rng, count))
    state.sizes[row] = kept
    state.values[row] = _value(state, row)


@inline
def _any(members: Array) -> bool:
    union = np.uint64(0)
    for w in range(len(members)):
        union |= members[ix(w)]
    return union != 0


@inline
def _value(state: State, row: int) -> int:
    value = 0
    for i in range(state.sizes[row]):
        value += state.weights[ix(state.sets[ix(row), ix(i)])]
    return value


@inline
def _enlist(state: State) -> bool:
    """Put the walk's set in place of the worst listed, if it is better and its value is new.

    Return whether it is better than all that are listed.
    """
    value, is_best = state.values[_WALK], True
    if value <= state.values[state.at.worst]:
        return False
    for row in range(LISTED, len(state.values)):
        if state.values[row] == value:
            return False
        is_best &= value > state.values[row]
    _copy_row(state, state.at.worst, _WALK)
    _find_worst(state)
    return is_best


@inline
def _find_worst(state: State) -> None:
    for row in range(LISTED, len(state.values)):
        if state.values[row] < state.values[state.at.worst]:
            state.at.worst = row


@inline
def _copy_row(state: State, target: int, source: int) -> None:
    copy(state.sets[target], state.sets[source], state.sizes[source])
    state.sizes[target], state.values[target] = state.sizes[source], state.values[source]
