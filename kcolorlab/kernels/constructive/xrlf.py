"""XRLF's trials: grow a set by sampling, and finish it exactly among the last candidates."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.constructive.peeling import Remainder
from kcolorlab.kernels.primitives.arrays import Adjacency, Array, Scalars, copy, ints, ix, longs
from kcolorlab.kernels.primitives.bitsets import (
    bit,
    compress,
    copy_set,
    drop,
    drop_neighbors,
    first_ones,
    list_members,
    neighbors_within,
    new_sets,
    without_lowest,
)
from kcolorlab.kernels.primitives.ledger import Ledger, may_continue
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.simd import lowest_one

_BEGIN, _SAMPLE, _EXACT = range(3)


class XrlfRules(NamedTuple):
    trials: int  # The sets grown for each class.
    candidates: int  # The vertices sampled for each member.
    set_limit: int  # With this few free vertices, the exact search takes over.


class XrlfWalk(Scalars):
    phase: int = _BEGIN  # What the trial at hand does next.
    trial: int = 0  # The trials done for this class.
    sampled: int = 0  # The members chosen by sampling.
    sampled_degree: int = 0  # Their total degree.
    depth: int = 0  # The members that the exact search has added.
    best_size: int = 0  # The vertices in `XrlfState.best`.
    best_weight: int = -1  # What `_weigh` gives that set.


class XrlfState(NamedTuple):
    search: XrlfWalk  # How far the trials are.
    rng: Array  # The random state.
    members: Array  # The set that is being grown.
    best: Array  # The best set of all trials.
    free: Array  # The vertices that could join, as a bitset.
    listed: Array  # The same, as a list.
    rows: Array  # The last candidates, heaviest first, as one word a row.
    open: Array  # By depth of the exact search: the candidates not yet tried.
    totals: Array  # By depth: the weight of the set.


def new_state(n: int, rng: Array) -> XrlfState:
    words = np.zeros((2, 66), np.uint64)
    return XrlfState(
        XrlfWalk(), rng, ints(n), ints(n), new_sets(n), ints(n), words[0], words[1], longs(66)
    )


@kernel
def find_set(
    ledger: Ledger, graph: Adjacency, rest: Remainder, rules: XrlfRules, state: XrlfState
) -> bool:
    """Run one class's trials. When done, the set is `state.best[: state.search.best_size]`."""
    search = state.search
    while may_continue(ledger):
        if search.phase == _BEGIN:
            if search.trial == 0:
                search.best_weight = -1
            copy_set(state.free, rest.uncolored)
            search.phase, search.sampled, search.sampled_degree = _SAMPLE, 0, 0
        if search.phase == _SAMPLE:
            ledger.meter.work -= _sample(graph.bits, rest, rules, state)
            continue
        ledger.meter.work -= 100
        _exact_step(rest, state)
        if search.depth < 0:
            ledger.meter.iteration += 1
            search.phase, search.trial = _BEGIN, search.trial + 1
            if search.trial == rules.trials or rest.counts.vertices <= rules.set_limit:
                search.trial = 0
                return True
    return False


@routine
def _sample(bits: Array, rest: Remainder, rules: XrlfRules, state: XrlfState) -> int:
    search, listed = state.search, state.listed
    count = list_members(state.free, listed)
    if count <= rules.set_limit:
        _begin_exact(bits, rest, state, count)
        return 100 + 2 * count * count
    chosen = listed[below(state.rng, count)]
    if search.sampled == 0 and rules.trials == 1:
        for vertex in listed[:count]:
            if rest.degrees[vertex] > rest.degrees[chosen]:
                chosen = vertex
    elif search.sampled > 0:
        most = -1
        for i in range(min(rules.candidates, count)):
            j = i + below(state.rng, count - i)
            vertex, listed[j] = listed[j], listed[i]
            to_excluded = rest.degrees[vertex] - neighbors_within(state.free, bits, vertex)
            if to_excluded > most:
                chosen, most = vertex, to_excluded
    state.members[search.sampled] = chosen
    search.sampled += 1
    search.sampled_degree += rest.degrees[chosen]
    drop(state.free, chosen)
    drop_neighbors(state.free, bits, chosen)
    return 2 * count + min(rules.candidates, count) * len(state.free)


@inline
def _begin_exact(bits: Array, rest: Remainder, state: XrlfState, count: int) -> None:
    listed = state.listed
    for i in range(1, count):
        vertex, j = listed[i], i
        while j and rest.degrees[listed[j - 1]] < rest.degrees[vertex]:
            listed[j] = listed[j - 1]
            j -= 1
        listed[j] = vertex
    compress(bits, listed, count, state.rows)
    state.search.phase, state.search.depth = _EXACT, 0
    state.open[0], state.totals[0] = (
        first_ones(count),
        _weigh(state.search.sampled_degree, state.search.sampled),
    )
    _keep_if_best(state)


@inline
def _weigh(total_degree: int, size: int) -> int:
    """Rank sets by total degree, and then by size, so that isolated vertices join too."""
    return (total_degree << 26) + size


@inline
def _exact_step(rest: Remainder, state: XrlfState) -> None:
    search, depth = state.search, state.search.depth
    candidates = state.open[depth]
    if (
        not candidates
        or state.totals[depth] + _bound(rest, state, candidates) <= search.best_weight
    ):
        search.depth -= 1
        return
    place = lowest_one(candidates)
    state.open[depth] = without_lowest(candidates)
    state.open[depth + 1] = state.open[depth] & ~state.rows[place]
    state.members[search.sampled + depth] = vertex = state.listed[place]
    state.totals[depth + 1] = state.totals[depth] + _weigh(rest.degrees[vertex], 1)
    search.depth += 1
    _keep_if_best(state)


@inline
def _bound(rest: Remainder, state: XrlfState, candidates: np.uint64) -> int:
    """Cover the candidates with cliques: a set has at most the heaviest vertex of each."""
    bound = 0
    while candidates:
        bound += _weigh(rest.degrees[ix(state.listed[ix(lowest_one(candidates))])], 1)
        clique = candidates
        while clique:
            place = lowest_one(clique)
            candidates &= ~bit(place)
            clique &= state.rows[ix(place)]
    return bound


@inline
def _keep_if_best(state: XrlfState) -> None:
    search = state.search
    if state.totals[search.depth] > search.best_weight:
        search.best_weight, search.best_size = (
            state.totals[search.depth],
            search.sampled + search.depth,
        )
        copy(state.best, state.members, search.best_size)
