"""A tabu search for a large clique: add a vertex, else swap one in, else drop one.

In a graph of bits, whose cliques are large, a vertex may displace several: ever fewer as it cools.
"""

import math
from typing import NamedTuple

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives import adjacency
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_of, lacks_lists, order_of
from kcolorlab.kernels.primitives.arrays import NEVER, Array, copy, ints, padded, signed
from kcolorlab.kernels.primitives.bitsets import adjacent
from kcolorlab.kernels.primitives.rng import below, uniform
from kcolorlab.kernels.primitives.state import Ints, Longs, Scalars, allocate

_HOTTEST = 0.05  # The share of a clique that a vertex may displace, on average.


class Walk(Scalars):
    step: int = 0  # The steps taken.
    clique_size: int = 0  # The vertices in `CliqueState.members`.
    member_sum: int = 0  # The sum of their numbers, which names the one that a vertex misses.
    best_size: int = 0  # The vertices in `CliqueState.best`.
    restart_at: int = 0  # The step at which this attempt ends.
    by_degree: bool = False  # Whether this attempt prefers vertices of high degree.
    heat: float = 0  # The further members that a vertex may displace, on average, per step left.


class CliqueState(NamedTuple):
    walk: Walk  # The sizes, and the attempt at hand.
    rng: Array  # The random state.
    members: Ints  # The clique at hand.
    best: Ints  # The largest clique so far.
    links: Array  # One row. By vertex: its neighbors in the clique.
    free_at: Longs  # By vertex: the step from which it may join.


def new_state(n: int, rng: Array) -> CliqueState:
    return allocate(CliqueState, n, rng=rng, links=ints(1, padded(n, 64)))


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
    cools = lacks_lists(graph) and not walk.by_degree
    steps = (walk.best_size + 8) << (below(state.rng, 6) + 4 * cools)
    walk.restart_at = walk.step + steps
    walk.heat = _HOTTEST * walk.best_size * uniform(state.rng) / steps if cools else 0
    return work + _join(graph, state, first)


@inline
def _step(graph: Adjacency, state: CliqueState) -> int:
    walk, count, work = state.walk, state.walk.clique_size, 40
    chosen, highest, links, least = -1, -1, state.links[0], count - 1
    if lacks_lists(graph):
        slack = -math.log(1 - uniform(state.rng)) * walk.heat * (walk.restart_at - walk.step)
        least -= int(slack)
    # A vertex that misses at most one member is a neighbor of one of any two. Of bits, one will do.
    for member in state.members[max(count - 2 + lacks_lists(graph), 0) : count]:
        neighbors = adjacency.row_of(graph, member)
        work += len(neighbors) * (1 if lacks_lists(graph) else 2)
        for vertex in neighbors:
            if links[vertex] >= least and state.free_at[vertex] <= walk.step:
                fits = links[vertex] == count
                degree = degree_of(graph, vertex) if fits and walk.by_degree else 0
                score = fits << 60 | degree << 20 | below(state.rng, 2**20)
                if score > highest:
                    chosen, highest = vertex, score
                work += 5
    if chosen < 0:
        return work + _leave(graph, state, state.members[below(state.rng, count)], 7)
    while links[chosen] < walk.clique_size:
        work += _leave(graph, state, _missed(graph, state, chosen), 7 + below(state.rng, 10))
    return work + _join(graph, state, chosen)


@inline
def _missed(graph: Adjacency, state: CliqueState, vertex: int) -> int:
    """Return a member that is not the vertex's neighbor. With lists, there is only one."""
    if not lacks_lists(graph):
        missing = state.walk.member_sum
        for neighbor in adjacency.row_of(graph, vertex):
            missing -= signed(neighbor) * (state.free_at[neighbor] == NEVER)
        return missing
    place = 0
    while adjacent(graph.bits, vertex, state.members[place]):
        place += 1
    return state.members[place]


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
    return adjacency.add_to_neighbors(graph, vertex, state.links, 0, sign) - 10
