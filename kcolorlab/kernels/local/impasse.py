"""S-Impasse: keep the classes proper, and anneal the total degree of the vertices left out."""

import math
from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives import adjacency
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_of, list_in_class
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, aligned, ix, padded, signed
from kcolorlab.kernels.primitives.bitsets import drop, new_sets, put
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, log_progress, may_continue
from kcolorlab.kernels.primitives.rng import below, uniform
from kcolorlab.kernels.primitives.state import Ints, Longs, Scalars, Uncolored, allocate

_IN, _OUT = 1, -1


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
    colors: Uncolored  # By vertex: its color, or UNCOLORED.
    impasse: Ints  # The uncolored vertices.
    sizes: Longs  # By color: the vertices that have it.
    classes: Array  # By color: its vertices as a bitset, if the graph has bitset rows.
    table: Array  # By color and vertex: the total degree of the vertex's neighbors there.
    listed: Ints  # Scratch space for a list of vertices or colors.
    chain: Ints  # The members of the s-chain at hand.
    in_chain: Ints  # By vertex: whether it is one of them.
    successor: Ints  # By color: where an s-chain sends it.


def new_state(graph: Adjacency, colors: Array, rng: Array, phase: int = 0) -> AnnealState:
    """Start from a proper coloring, with an empty impasse."""
    n, k = len(colors), int(colors.max()) + 1
    annealing, classes = Cooling(k=k, phase=phase), new_sets(len(graph.bits), k)
    table = aligned(np.uint32, k, padded(n, 16) | 16)
    state = allocate(AnnealState, n, annealing=annealing, rng=rng, classes=classes, table=table)
    _take_on(graph, state, colors.astype(np.int32))
    return state


def drop_smallest_class(graph: Adjacency, state: AnnealState) -> None:
    """Move the smallest class to the impasse, and give its color to the last class."""
    smallest = int(state.sizes[: state.annealing.k].argmin())
    state.annealing.k -= 1
    colors = np.where(state.colors == state.annealing.k, smallest, state.colors)
    _take_on(graph, state, np.where(state.colors == smallest, UNCOLORED, colors))


@kernel
def _take_on(graph: Adjacency, state: AnnealState, colors: Array) -> None:
    for vertex, color in enumerate(colors):
        if color != state.colors[vertex]:
            if state.colors[vertex] != UNCOLORED:
                _shift(graph, state, vertex, state.colors[vertex], _OUT)
            if color == UNCOLORED:
                _leave_out(graph, state, vertex)
            else:
                _shift(graph, state, vertex, color, _IN)
    state.annealing.least_cost = state.annealing.cost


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
                    log_progress(ledger, score=annealing.cost, trying=annealing.k)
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
    for neighbor in state.listed[: list_in_class(graph, state, vertex, color)]:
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
        for neighbor in state.listed[: list_in_class(graph, state, vertex, color)]:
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
    adjacency.add_to_neighbors(graph, vertex, table, color, sign * degree)
    return 20 + (n // 10 if len(graph.bits) and 6 * degree > n else degree)
