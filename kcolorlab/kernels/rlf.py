"""Leighton's Recursive Largest First."""

from typing import NamedTuple

from kcolorlab.kernels.arrays import (
    UNCOLORED,
    Adjacency,
    Array,
    Record,
    ints,
    ix,
    neighbors_of,
    record,
)
from kcolorlab.kernels.jit import inline, kernel
from kcolorlab.kernels.ledger import Ledger, may_continue
from kcolorlab.kernels.peeling import Remainder


class State(NamedTuple):
    at: Record
    members: Array
    candidates: Array
    is_candidate: Array
    to_excluded: Array  # Each candidate's edges to the neighbors of the members.


def new_state(n: int) -> State:
    return State(record(members=0, candidates=0), ints(n), ints(n), ints(n), ints(n))


@kernel
def grow_set(ledger: Ledger, graph: Adjacency, rest: Remainder, state: State) -> bool:
    """Grow the next class, which is `state.members[: state.at.members]` when done."""
    at = state.at
    while may_continue(ledger):
        if at.candidates == 0:
            _begin(rest, state)
        vertex = _choose(rest, state)
        state.members[at.members], state.is_candidate[vertex] = vertex, False
        at.members += 1
        for neighbor in neighbors_of(graph, vertex):
            if state.is_candidate[neighbor]:
                state.is_candidate[neighbor] = False
                others = neighbors_of(graph, neighbor)
                for other in others:
                    state.to_excluded[other] += 1
                ledger.meter.work -= len(others)
        ledger.meter.work -= 50 + 4 * at.candidates
        ledger.meter.iteration += 1
        ledger.meter.improved_at = ledger.meter.iteration
        kept = 0
        for i in range(at.candidates):
            state.candidates[ix(kept)] = candidate = state.candidates[ix(i)]
            kept += state.is_candidate[ix(candidate)]
        at.candidates = kept
        if kept == 0:
            return True
    return False


@inline
def _begin(rest: Remainder, state: State) -> None:
    state.at.members = 0
    for vertex, color in enumerate(rest.colors):
        if color == UNCOLORED:
            state.candidates[state.at.candidates] = vertex
            state.is_candidate[vertex], state.to_excluded[vertex] = True, 0
            state.at.candidates += 1


@inline
def _choose(rest: Remainder, state: State) -> int:
    """Start with the highest degree; then most edges to the excluded, and the lowest degree."""
    sign = 1 if state.at.members == 0 else -1
    chosen, highest = 0, -(2**62)
    for vertex in state.candidates[: state.at.candidates]:
        score = state.to_excluded[ix(vertex)] * 2**32 + sign * rest.degrees[ix(vertex)]
        if score > highest:
            chosen, highest = vertex, score
    return chosen
