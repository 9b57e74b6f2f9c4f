"""XRLF's trials: grow a set by sampling, and finish it exactly among the last candidates."""

from typing import Annotated, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.constructive.peeling import Remainder
from kcolorlab.kernels.primitives import bitsets
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_within
from kcolorlab.kernels.primitives.arrays import Array, copy, ix
from kcolorlab.kernels.primitives.ledger import Ledger, may_continue
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.simd import lowest_one
from kcolorlab.kernels.primitives.state import Bitset, ByDepth, Ints, Scalars

Words = Annotated[Array, lambda _: np.zeros(66, np.uint64)]  # For up to 64 candidates.


class Trials(Scalars):
    trials: int  # The sets grown for each class.
    candidates: int  # The vertices sampled for each member.
    set_limit: int  # With this few free vertices, the exact search takes over.
    by_lists: bool = False  # Whether degrees are counted along the lists, not the bits.
    listed: int = 0  # The length of `XrlfState.listed`.
    trial: int = 0  # The trials done for this class.
    sampled: int = 0  # The members chosen by sampling.
    depth: int = -1  # The members that the exact search has added; -1 while sampling.
    best_size: int = 0  # The vertices in `XrlfState.best`.
    best_weight: int = -1  # What `_weigh` gives that set.


class XrlfState(NamedTuple):
    search: Trials  # The settings, and how far the trials are.
    rng: Array  # The random state.
    members: Ints  # The set that is being grown.
    best: Ints  # The best set of all trials.
    free: Bitset  # The vertices that could join, as a bitset.
    listed: Ints  # The same, as a list. With `by_lists`, those that left go when they are drawn.
    rows: Words  # The last candidates, heaviest first, as one word a row.
    open: Words  # By depth of the exact search: the candidates not yet tried.
    totals: ByDepth  # By depth: the weight of the set.


@kernel
def find_set(ledger: Ledger, graph: Adjacency, rest: Remainder, state: XrlfState) -> bool:
    """Run one class's trials. When done, the set is `state.best[: state.search.best_size]`."""
    search = state.search
    while may_continue(ledger):
        if search.depth < 0:
            ledger.meter.work -= _sample(graph, rest, state)
            continue
        ledger.meter.work -= 100
        _exact_step(rest, state)
        if search.depth < 0:
            ledger.meter.iteration += 1
            search.sampled, search.trial = 0, search.trial + 1
            if search.trial == search.trials or rest.counts.vertices <= search.set_limit:
                search.trial, search.best_weight = 0, -1
                return True
    return False


@routine
def _sample(graph: Adjacency, rest: Remainder, state: XrlfState) -> int:
    search, listed, bits = state.search, state.listed, graph.bits
    if search.sampled == 0:
        bitsets.copy_set(state.free, rest.uncolored)
        state.totals[0] = 0
    count = bitsets.size_of(state.free)
    if search.sampled == 0 or count <= search.set_limit or not search.by_lists:
        search.listed = bitsets.list_members(state.free, listed)
    if count <= search.set_limit:
        _begin_exact(bits, rest, state, count)
        return 100 + 2 * count * count
    chosen = listed[below(state.rng, count)]
    if search.sampled == 0 and search.trials == 1:
        for vertex in listed[:count]:
            if rest.degrees[vertex] > rest.degrees[chosen]:
                chosen = vertex
    elif search.sampled > 0:
        most = -1
        for i in range(min(search.candidates, count)):
            j = i + below(state.rng, search.listed - i)
            while not bitsets.has(state.free, listed[j]):
                search.listed -= 1
                listed[j], j = listed[search.listed], i + below(state.rng, search.listed - i)
            vertex, listed[j], listed[i] = listed[j], listed[i], listed[j]
            to_free = degree_within(graph, state.free, vertex, search.by_lists)
            to_excluded = rest.degrees[vertex] - to_free
            if to_excluded > most:
                chosen, most = vertex, to_excluded
    state.members[search.sampled] = chosen
    search.sampled += 1
    state.totals[0] += _weigh(rest.degrees[chosen])
    bitsets.drop(state.free, chosen)
    bitsets.drop_neighbors(state.free, bits, chosen)
    return 2 * count + min(search.candidates, count) * len(state.free)


@inline
def _begin_exact(bits: Array, rest: Remainder, state: XrlfState, count: int) -> None:
    listed = state.listed
    for i in range(1, count):
        vertex, j = listed[i], i
        while j and rest.degrees[listed[j - 1]] < rest.degrees[vertex]:
            listed[j] = listed[j - 1]
            j -= 1
        listed[j] = vertex
    bitsets.compress(bits, listed, count, state.rows)
    state.search.depth, state.open[0] = 0, bitsets.first_ones(count)


@inline
def _weigh(degree: int) -> int:
    """Weigh a vertex so that sets rank by total degree, then by size: isolated ones join too."""
    return (degree << 26) + 1


@inline
def _exact_step(rest: Remainder, state: XrlfState) -> None:
    search, depth = state.search, state.search.depth
    if state.totals[depth] > search.best_weight:
        search.best_weight, search.best_size = state.totals[depth], search.sampled + depth
        copy(state.best, state.members, search.best_size)
    candidates = state.open[depth]
    to_beat = search.best_weight - state.totals[depth]
    if not candidates or _bound(rest, state, candidates) <= to_beat:
        search.depth -= 1
        return
    place = lowest_one(candidates)
    state.open[depth] = bitsets.without_lowest(candidates)
    state.open[depth + 1] = state.open[depth] & ~state.rows[place]
    state.members[search.sampled + depth] = vertex = state.listed[place]
    state.totals[depth + 1] = state.totals[depth] + _weigh(rest.degrees[vertex])
    search.depth += 1


@inline
def _bound(rest: Remainder, state: XrlfState, candidates: np.uint64) -> int:
    """Cover the candidates with cliques: a set has at most the heaviest vertex of each."""
    bound = 0
    while candidates:
        bound += _weigh(rest.degrees[ix(state.listed[ix(lowest_one(candidates))])])
        clique = candidates
        while clique:
            place = lowest_one(clique)
            candidates &= ~bitsets.bit(place)
            clique &= state.rows[ix(place)]
    return bound
