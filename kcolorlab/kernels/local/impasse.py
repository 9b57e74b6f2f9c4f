"""S-Impasse: keep the classes proper, and anneal the total degree of the vertices left out."""

import math
from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.arrays import (
    UNCOLORED,
    Adjacency,
    Array,
    Scalars,
    aligned,
    degree_of,
    ints,
    ix,
    longs,
    neighbors_of,
    padded,
    signed,
)
from kcolorlab.kernels.primitives.bitsets import drop, list_neighbors_within, new_sets, put
from kcolorlab.kernels.primitives.ledger import (
    ABSENT,
    Ledger,
    count_step,
    log_progress,
    may_continue,
)
from kcolorlab.kernels.primitives.rng import below, uniform
from kcolorlab.kernels.primitives.simd import add, both, lanes_of, load, splat, spread, store

_IN, _OUT = signed(1), signed(-1)


class AnnealRules(NamedTuple):
    temperatures: Array  # In degrees. A search goes round them.
    dwell: int  # The moves at each temperature.
    chain_length: int  # The classes in an s-chain's ring.
    mu: float  # An s-chain is due after μ · k · (vertices left out) rejections.


class Cooling(Scalars):
    k: int  # The colors that may be used.
    left_out: int = 0  # The vertices in `AnnealState.impasse`.
    cost: int = 0  # Their total degree.
    least_cost: int = 0  # The least that it has been at this k.
    rejections: int = 0  # The moves refused since the last s-chain.
    phase: int  # The place in `AnnealRules.temperatures`.
    dwelt: int = 0  # The moves at this temperature.


class AnnealState(NamedTuple):
    annealing: Cooling  # The cost, and the place in the schedule.
    rng: Array  # The random state.
    colors: Array  # By vertex: its color, or UNCOLORED.
    impasse: Array  # The uncolored vertices.
    sizes: Array  # By color: the vertices that have it.
    classes: Array  # By color: its vertices as a bitset, if the graph has bitset rows.
    table: Array  # By color and vertex: the total degree of the vertex's neighbors there.
    listed: Array  # Scratch space for a list of vertices or colors.
    chain: Array  # The members of the s-chain at hand.
    in_chain: Array  # By vertex: whether it is one of them.
    successor: Array  # By color: where an s-chain sends it.


def new_state(graph: Adjacency, colors: Array, k: int, rng: Array, phase: int = 0) -> AnnealState:
    """Start from a partial coloring with colors below k; its uncolored vertices are the impasse."""
    n = len(colors)
    state = AnnealState(
        annealing=Cooling(k=k, phase=phase),
        rng=rng,
        colors=ints(n) + UNCOLORED,
        impasse=ints(n),
        sizes=longs(k),
        classes=new_sets(n if len(graph.bits) else 0, k),
        table=aligned(np.uint32, k, padded(n, 16) | 16),
        listed=ints(n),
        chain=ints(n),
        in_chain=np.zeros(n, np.bool_),
        successor=ints(k),
    )
    _load(graph, state, colors.astype(np.int32))
    return state


@kernel
def _load(graph: Adjacency, state: AnnealState, colors: Array) -> None:
    for vertex, color in enumerate(colors):
        if color == UNCOLORED:
            _leave_out(graph, state, vertex)
        else:
            _shift(graph, state, vertex, signed(color), _IN)
    state.annealing.least_cost = state.annealing.cost


@kernel
def drop_smallest_class(graph: Adjacency, state: AnnealState) -> None:
    """Move the smallest class to the impasse, and give its color to the last class."""
    smallest, last = 0, state.annealing.k - 1
    for color in range(state.annealing.k):
        if state.sizes[color] < state.sizes[smallest]:
            smallest = color
    for vertex, color in enumerate(state.colors):
        if color == smallest:
            _shift(graph, state, vertex, smallest, _OUT)
            _leave_out(graph, state, vertex)
    for vertex, color in enumerate(state.colors):
        if color == last:
            _shift(graph, state, vertex, last, _OUT)
            _shift(graph, state, vertex, smallest, _IN)
    state.annealing.k, state.annealing.least_cost = last, state.annealing.cost


@kernel
def anneal(ledger: Ledger, graph: Adjacency, rules: AnnealRules, state: AnnealState) -> bool:
    """Propose moves until the impasse is empty."""
    annealing, rng = state.annealing, state.rng
    while annealing.left_out and may_continue(ledger):
        place, color = below(rng, annealing.left_out), below(rng, annealing.k)
        vertex = signed(state.impasse[ix(place)])
        change = signed(state.table[ix(color), ix(vertex)]) - degree_of(graph, vertex)
        count_step(ledger, 15)
        annealing.dwelt += 1
        if annealing.dwelt >= rules.dwell:
            annealing.dwelt, annealing.phase = 0, (annealing.phase + 1) % len(rules.temperatures)
        if _accepts(change, rules.temperatures[ix(annealing.phase)], rng):
            ledger.meter.work -= _enter(graph, state, place, color)
            if annealing.cost < annealing.least_cost:
                annealing.least_cost = annealing.cost
                if annealing.left_out:
                    log_progress(ledger, 0, annealing.cost, ABSENT, annealing.k)
        else:
            annealing.rejections += 1
            if annealing.rejections >= rules.mu * annealing.k * annealing.left_out:
                annealing.rejections = 0
                ledger.meter.work -= s_chain(graph, state, rules.chain_length)
    return annealing.left_out == 0


@inline
def _accepts(change: int, temperature: float, rng: Array) -> bool:
    """The Metropolis rule. A chance under exp(-20) is not worth a draw."""
    if change <= 0:
        return True
    return change < 20 * temperature and uniform(rng) < math.exp(-change / temperature)


@inline
def _enter(graph: Adjacency, state: AnnealState, place: int, color: int) -> int:
    """Put an impasse vertex into a class, and its neighbors there into the impasse."""
    annealing, vertex = state.annealing, signed(state.impasse[ix(place)])
    annealing.left_out -= 1
    annealing.cost -= degree_of(graph, vertex)
    state.impasse[ix(place)] = state.impasse[ix(annealing.left_out)]
    work = 30
    for i in range(_neighbors_in_class(graph, state, vertex, color)):
        neighbor = signed(state.listed[ix(i)])
        work += _shift(graph, state, neighbor, color, _OUT)
        _leave_out(graph, state, neighbor)
    return work + _shift(graph, state, vertex, color, _IN)


@kernel
def s_chain(graph: Adjacency, state: AnnealState, length: int) -> int:
    """Move a random vertex to the next of a ring of classes, with all that must make way."""
    k, rng, ring = state.annealing.k, state.rng, state.listed
    first = below(rng, len(state.colors))
    length = min(length, k)
    if state.colors[first] == UNCOLORED or length < 2:
        return 10
    for color in range(k):
        ring[color] = color
    ring[state.colors[first]], ring[0] = 0, state.colors[first]
    for i in range(1, length):
        j = i + below(rng, k - i)
        ring[i], ring[j] = ring[j], ring[i]
    in_ring = 0
    for i in range(length):
        state.successor[ring[i]] = ring[(i + 1) % length]
        in_ring += state.sizes[ring[i]]
    state.chain[0], state.in_chain[first] = first, True
    size, done = 1, 0
    while done < size < in_ring:
        vertex = signed(state.chain[done])
        color = signed(state.successor[state.colors[vertex]])
        done += 1
        for neighbor in state.listed[: _neighbors_in_class(graph, state, vertex, color)]:
            if not state.in_chain[neighbor]:
                state.chain[size], state.in_chain[neighbor] = neighbor, True
                size += 1
    work = 2 * k + 60 * done
    for vertex in state.chain[:size]:
        state.in_chain[vertex] = False
        if size < in_ring:  # Moving whole classes would only rename them.
            color = signed(state.colors[vertex])
            work += _shift(graph, state, signed(vertex), color, _OUT)
            work += _shift(graph, state, signed(vertex), signed(state.successor[color]), _IN)
    return work


@routine
def _neighbors_in_class(graph: Adjacency, state: AnnealState, vertex: int, color: int) -> int:
    if len(graph.bits):
        return list_neighbors_within(state.classes[ix(color)], graph.bits, vertex, state.listed)
    count = 0
    for neighbor in neighbors_of(graph, vertex):
        state.listed[ix(count)] = neighbor
        count += state.colors[neighbor] == color
    return count


@inline
def _leave_out(graph: Adjacency, state: AnnealState, vertex: int) -> None:
    state.impasse[ix(state.annealing.left_out)] = vertex
    state.annealing.left_out += 1
    state.annealing.cost += degree_of(graph, vertex)


@routine
def _shift(graph: Adjacency, state: AnnealState, vertex: int, color: int, sign: int) -> int:
    """Add a vertex to a class, or take it out. Return the work done."""
    table, degree, n = state.table, degree_of(graph, vertex), len(state.colors)
    state.colors[ix(vertex)] = color if sign > 0 else UNCOLORED
    state.sizes[ix(color)] += sign
    if len(graph.bits):
        if sign > 0:
            put(state.classes[ix(color)], vertex)
        else:
            drop(state.classes[ix(color)], vertex)
        if 6 * degree > n:
            weight, row = splat(table, sign * degree), color * table.shape[1]
            for i in range(0, n, lanes_of(table)):
                mask = spread(table, graph.bits, 64 * vertex * graph.bits.shape[1] + i)
                store(table, row + i, add(load(table, row + i), both(mask, weight)))
            return 20 + n // 10
    for neighbor in neighbors_of(graph, vertex):
        table[ix(color), neighbor] += np.uint32(sign * degree)
    return 20 + degree
