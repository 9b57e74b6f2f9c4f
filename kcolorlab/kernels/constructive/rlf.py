"""Leighton's Recursive Largest First."""

from typing import NamedTuple

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.constructive.peeling import Remainder
from kcolorlab.kernels.primitives.adjacency import Adjacency, neighbors_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, ix
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, may_continue
from kcolorlab.kernels.primitives.state import Ints, Scalars


class Lengths(Scalars):
    best_size: int = 0  # The length of `RlfState.best`.
    candidates: int = 0  # The length of `RlfState.candidates`.


class RlfState(NamedTuple):
    search: Lengths  # The lengths of the two lists.
    best: Ints  # The class that is being grown.
    candidates: Ints  # The uncolored vertices that could still join it.
    is_candidate: Ints  # By vertex: whether it is one of those.
    to_excluded: Ints  # By candidate: its edges to the neighbors of the members.


@kernel
def grow_set(ledger: Ledger, graph: Adjacency, rest: Remainder, state: RlfState) -> bool:
    """Grow the next class, which is `state.best[: state.search.best_size]` when done."""
    counts = state.search
    while may_continue(ledger):
        if counts.candidates == 0:
            _begin(rest, state)
        vertex = _choose(rest, state)
        state.best[counts.best_size], state.is_candidate[vertex] = vertex, False
        counts.best_size += 1
        for neighbor in neighbors_of(graph, vertex):
            if state.is_candidate[neighbor]:
                state.is_candidate[neighbor] = False
                others = neighbors_of(graph, neighbor)
                for other in others:
                    state.to_excluded[other] += 1
                ledger.meter.work -= len(others)
        count_step(ledger, 50 + 4 * counts.candidates)
        ledger.meter.improved_at = ledger.meter.iteration
        kept = 0
        for i in range(counts.candidates):
            state.candidates[ix(kept)] = candidate = state.candidates[ix(i)]
            kept += state.is_candidate[ix(candidate)]
        counts.candidates = kept
        if kept == 0:
            return True
    return False


@inline
def _begin(rest: Remainder, state: RlfState) -> None:
    state.search.best_size = 0
    for vertex, color in enumerate(rest.colors):
        if color == UNCOLORED:
            state.candidates[state.search.candidates] = vertex
            state.is_candidate[vertex], state.to_excluded[vertex] = True, 0
            state.search.candidates += 1


@inline
def _choose(rest: Remainder, state: RlfState) -> int:
    """Start with the highest degree; then most edges to the excluded, and the lowest degree."""
    sign = 1 if state.search.best_size == 0 else -1
    chosen, highest = 0, -(2**62)
    for vertex in state.candidates[: state.search.candidates]:
        score = state.to_excluded[ix(vertex)] * 2**32 + sign * rest.degrees[ix(vertex)]
        if score > highest:
            chosen, highest = vertex, score
    return chosen
