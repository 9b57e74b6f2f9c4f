"""A tabu search for a large clique: add a vertex, else swap one in, else drop one."""

from typing import NamedTuple

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_of, neighbors_of, order_of
from kcolorlab.kernels.primitives.arrays import NEVER, Array, copy, ix, signed
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.state import Ints, Longs, Scalars, allocate


class Walk(Scalars):
    step: int = 0  # The steps taken.
    clique_size: int = 0  # The vertices in `CliqueState.members`.
    member_sum: int = 0  # The sum of their numbers.
    best_size: int = 0  # The vertices in `CliqueState.best`.
    restart_at: int = 0  # The step at which this attempt ends.
    by_degree: bool = False  # Whether this attempt prefers vertices of high degree.


class CliqueState(NamedTuple):
    walk: Walk  # The sizes, and the attempt at hand.
    rng: Array  # The random state.
    members: Ints  # The clique at hand.
    best: Ints  # The largest clique so far.
    links: Ints  # By vertex: its neighbors in the clique.
    link_sums: Longs  # The sum of their numbers, which names the one member that is missing.
    free_at: Longs  # By vertex: the step from which it may join.


def new_state(n: int, rng: Array) -> CliqueState:
    return allocate(CliqueState, n, rng=rng)


@kernel
def search_clique(graph: Adjacency, state: CliqueState, work: int, enough: int) -> int:
    """Search until the work is done or a clique has `enough` vertices. Return the work left."""
    walk = state.walk
    while work > 0 and walk.best_size < enough:
        walk.step += 1
        if walk.clique_size == 0 or walk.step >= walk.restart_at:
            work -= _restart(graph, state)
        else:
            work -= _step(graph, state)
        if walk.clique_size > walk.best_size:
            walk.best_size = walk.clique_size
            copy(state.best, state.members, walk.clique_size)
    return work


@inline
def _restart(graph: Adjacency, state: CliqueState) -> int:
    """Start from a random vertex. Short and long, greedy and blind attempts suit other graphs."""
    walk, work = state.walk, 50
    while walk.clique_size:
        work += _leave(graph, state, state.members[walk.clique_size - 1], 0)
    first = below(state.rng, order_of(graph))
    for _ in range(below(state.rng, 8)):
        other = below(state.rng, order_of(graph))
        first = other if degree_of(graph, other) > degree_of(graph, first) else first
    walk.by_degree = walk.step == 1 or below(state.rng, 2) == 0
    walk.restart_at = walk.step + ((walk.best_size + 8) << below(state.rng, 6))
    return work + _join(graph, state, first)


@inline
def _step(graph: Adjacency, state: CliqueState) -> int:
    walk, count, work = state.walk, state.walk.clique_size, 40
    chosen, highest = -1, -1
    # A vertex that misses at most one member is a neighbor of one of any two.
    for member in state.members[max(count - 2, 0) : count]:
        neighbors = neighbors_of(graph, member)
        work += 2 * len(neighbors)
        for vertex in neighbors:
            if state.links[vertex] >= count - 1 and state.free_at[vertex] <= walk.step:
                fits = state.links[vertex] == count
                degree = degree_of(graph, vertex) if fits and walk.by_degree else 0
                score = fits << 60 | degree << 20 | below(state.rng, 2**20)
                if score > highest:
                    chosen, highest = vertex, score
                work += 5
    if chosen < 0:
        return work + _leave(graph, state, state.members[below(state.rng, count)], 7)
    if state.links[chosen] < count:
        missing = walk.member_sum - state.link_sums[chosen]
        work += _leave(graph, state, missing, 7 + below(state.rng, 10))
    return work + _join(graph, state, chosen)


@inline
def _join(graph: Adjacency, state: CliqueState, vertex: int) -> int:
    state.members[state.walk.clique_size], state.free_at[vertex] = vertex, NEVER
    return _count(graph, state, signed(vertex), signed(1))


@inline
def _leave(graph: Adjacency, state: CliqueState, vertex: int, tenure: int) -> int:
    place = state.walk.clique_size - 1
    while state.members[place] != vertex:
        place -= 1
    state.members[place] = state.members[state.walk.clique_size - 1]
    state.free_at[vertex] = state.walk.step + tenure
    return _count(graph, state, signed(vertex), signed(-1))


@routine
def _count(graph: Adjacency, state: CliqueState, vertex: int, sign: int) -> int:
    state.walk.clique_size += sign
    state.walk.member_sum += sign * vertex
    neighbors = neighbors_of(graph, vertex)
    for neighbor in neighbors:
        state.links[ix(neighbor)] += sign
        state.link_sums[ix(neighbor)] += sign * vertex
    return 10 + len(neighbors) * (1 if len(state.links) < 50_000 else 10)
