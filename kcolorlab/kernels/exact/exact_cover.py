"""An exhaustive search for a cover of the vertices by given sets, within a budget.

A set costs its `loss`, and the weight of those of its vertices that are covered already. Each
node keeps the sets that the rest of the budget affords, and branches on the vertex in fewest.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import NEVER, Array, fill, ints, ix, longs
from kcolorlab.kernels.primitives.bitsets import bit, full_set, has, without_lowest
from kcolorlab.kernels.primitives.simd import lowest_one
from kcolorlab.kernels.primitives.state import Scalars


class CoverWalk(Scalars):
    depth: int = 0  # The number of sets taken; -1 when there is no cover.
    covered: bool = False  # Whether the sets taken are a cover.


class CoverState(NamedTuple):
    search: CoverWalk  # How far the search is.
    sets: Array  # Rows of bits, in an order that has the live sets of each depth first.
    losses: Array  # By set.
    weights: Array  # By vertex.
    counts: Array  # By vertex: the live sets that have it.
    open: Array  # By depth: the vertices that are not covered.
    budgets: Array  # By depth: what is left.
    live: Array  # By depth: the number of live sets. The set just after them is the one taken.
    vertices: Array  # By depth: the vertex to branch on, or -1 before it is chosen.


def new_state(sets: Array, losses: Array, weights: Array, budget: int) -> CoverState:
    """The state takes over `sets` and `losses`, and reorders them."""
    n, words = len(weights), sets.shape[1]
    uncovered, budgets, live = np.zeros((n + 2, words), np.uint64), longs(n + 2), longs(n + 2)
    uncovered[0] = full_set(n)[:words]
    budgets[0], live[0] = budget, len(sets)
    walk, vertices = CoverWalk(), longs(n + 2) - 1
    return CoverState(walk, sets, losses, weights, ints(n), uncovered, budgets, live, vertices)


@kernel
def search_cover(state: CoverState, work: int) -> int:
    """Search until the work is done, a cover is found or `depth` is -1. Return the work left."""
    search, sets, words = state.search, state.sets, state.sets.shape[1]
    while work > 0 and search.depth >= 0 and not search.covered:
        depth = search.depth
        if state.vertices[depth] < 0:
            work -= _open_node(state, depth)
            continue
        vertex, live, cheapest, chosen = state.vertices[depth], state.live[depth], NEVER, -1
        for row in range(live):
            if sets[ix(row), ix(vertex >> 6)] & bit(vertex):
                cost = _cost(state, row, depth, cheapest)
                if cost < cheapest:
                    cheapest, chosen = cost, row
        work -= 20 + live
        if chosen < 0:
            search.depth -= 1
            continue
        # The later branches go without this set: the covers that have it are all in this one.
        live -= 1
        _swap(state, chosen, live)
        for w in range(words):
            state.open[depth + 1, w] = state.open[depth, w] & ~sets[live, w]
        state.live[depth] = state.live[depth + 1] = live
        state.budgets[depth + 1], state.vertices[depth + 1] = state.budgets[depth] - cheapest, -1
        search.depth += 1
    return work


@inline
def _open_node(state: CoverState, depth: int) -> int:
    counts, words, budget = state.counts, state.sets.shape[1], state.budgets[depth]
    live, work = 0, 20 + len(counts) + 4 * state.live[depth]
    fill(counts, 0, len(counts))
    for row in range(state.live[depth]):
        if _cost(state, row, depth, budget) <= budget:
            for w in range(words):
                word = state.sets[ix(row), w] & state.open[ix(depth), w]
                while word:
                    counts[ix(64 * w + lowest_one(word))] += 1
                    word, work = without_lowest(word), work + 3
            _swap(state, row, live)
            live += 1
    chosen, fewest = -1, NEVER
    for vertex in range(len(counts)):
        if counts[vertex] < fewest and has(state.open[depth], vertex):
            chosen, fewest = vertex, counts[vertex]
    state.live[depth], state.vertices[depth], state.search.covered = live, chosen, chosen < 0
    return work


@inline
def _cost(state: CoverState, row: int, depth: int, limit: int) -> int:
    """Return a set's cost, or else some number above the limit."""
    cost = state.losses[ix(row)]
    for w in range(state.sets.shape[1]):
        word = state.sets[ix(row), w] & ~state.open[ix(depth), w]
        while word:
            cost += state.weights[ix(64 * w + lowest_one(word))]
            if cost > limit:
                return cost
            word = without_lowest(word)
    return cost


@inline
def _swap(state: CoverState, one: int, other: int) -> None:
    sets, losses = state.sets, state.losses
    losses[ix(one)], losses[ix(other)] = losses[ix(other)], losses[ix(one)]
    for w in range(sets.shape[1]):
        sets[ix(one), w], sets[ix(other), w] = sets[ix(other), w], sets[ix(one), w]
