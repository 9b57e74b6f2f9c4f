"""Iterated local search: spells of TabuCol, with a perturbation after each."""

from typing import NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import NEVER, Adjacency, Array, Record, copy, ints, record
from kcolorlab.kernels.conflicts import Conflicts, is_over
from kcolorlab.kernels.jit import inline, kernel
from kcolorlab.kernels.ledger import Ledger
from kcolorlab.kernels.rng import below, shuffle, uniform
from kcolorlab.kernels.squeeze import Scratch as Room
from kcolorlab.kernels.squeeze import new_scratch, squeeze
from kcolorlab.kernels.tabu_list import TabuList
from kcolorlab.kernels.tabucol import Rules, Scratch, move_to, tabucol

KINDS = ("dsat", "random", "directed")
DSAT, RANDOM, DIRECTED = range(len(KINDS))


class Plan(NamedTuple):
    kind: int
    spell: int  # The moves between perturbations.
    accept: float
    emptied: int
    redraw_after: int  # The moves without progress after which other classes are emptied.
    directed_moves: int
    directed_rules: Rules


class Perturbing(NamedTuple):
    at: Record
    ranks: Array  # By color. The classes of the lowest ranks are emptied.
    colors: Array
    vertices: Array
    room: Room


def new_perturbing(n: int, k: int, first_at: int) -> Perturbing:
    at = record(count=0, phase_ends=first_at, directing=False, drawn_at=0)
    ranks = np.arange(k, dtype=np.int32)[::-1].copy()
    return Perturbing(at, ranks, ints(n), ints(n), new_scratch(n, k, n))


@kernel
def iterated_tabucol(
    ledger: Ledger,
    graph: Adjacency,
    state: Conflicts,
    tabu: TabuList,
    rules: Rules,
    scratch: Scratch,
    rng: Array,
    plan: Plan,
    perturbing: Perturbing,
) -> bool:
    at = perturbing.at
    while True:
        state.at.pause_at = at.phase_ends
        present = plan.directed_rules if at.directing else rules
        if not tabucol(ledger, graph, state, tabu, present, scratch, rng):
            return False
        state.at.pause_at = NEVER
        if is_over(ledger, state):
            return True
        if not at.directing:
            at.count += 1
            if uniform(rng) >= plan.accept:
                move_to(ledger, graph, state, tabu, rules, state.fewest, rng)
            if ledger.meter.iteration - max(at.drawn_at, state.at.improved_at) >= plan.redraw_after:
                at.drawn_at = ledger.meter.iteration
                shuffle(rng, perturbing.ranks, state.at.k)
            if plan.kind != DIRECTED:
                ledger.meter.work -= _recolor_classes(graph, state, plan, perturbing, rng)
                move_to(ledger, graph, state, tabu, rules, perturbing.colors, rng)
        at.directing = plan.kind == DIRECTED and not at.directing
        at.phase_ends = ledger.meter.iteration + (
            plan.directed_moves if at.directing else plan.spell
        )


@inline
def _recolor_classes(
    graph: Adjacency, state: Conflicts, plan: Plan, perturbing: Perturbing, rng: Array
) -> int:
    """Write the perturbed assignment to `perturbing.colors`, and return the work done."""
    colors, vertices, k, count = perturbing.colors, perturbing.vertices, state.at.k, 0
    copy(colors, state.colors, len(colors))
    for vertex, color in enumerate(colors):
        if perturbing.ranks[color] < plan.emptied:
            vertices[count] = vertex
            count += 1
    if plan.kind == DSAT:
        shuffle(rng, vertices, count)
        squeeze(graph, colors, vertices[:count], perturbing.room, rng)
        return len(colors) + count * (count + 4 * len(graph.neighbors) // len(colors))
    for vertex in vertices[:count]:
        colors[vertex] = (colors[vertex] + 1 + below(rng, k - 1)) % k
    return len(colors)
