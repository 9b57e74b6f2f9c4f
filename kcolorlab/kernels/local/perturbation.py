"""Iterated local search: spells of TabuCol, with a perturbation after each."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.constructive.squeeze import Room, new_scratch, squeeze
from kcolorlab.kernels.local.tabucol import TabuRules, Tools, move_to, tabucol
from kcolorlab.kernels.primitives.arrays import Array, copy, ints
from kcolorlab.kernels.primitives.conflicts import ConflictTable
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.rng import below, shuffle, uniform
from kcolorlab.kernels.primitives.state import Scalars

KINDS = ("dsat", "random", "directed")
DSAT, RANDOM, DIRECTED = range(len(KINDS))


class Spells(Scalars):
    kind: int  # The perturbation's place in KINDS.
    spell: int  # The moves between perturbations.
    accept: float  # The chance to perturb the latest assignment, and not the best.
    emptied: int  # The classes that a perturbation empties.
    redraw_after: int  # The moves without progress after which other classes are emptied.
    directed_moves: int  # The length of a directed perturbation.
    ends_at: int = 0  # The iteration at which this spell or directed perturbation ends.
    directing: bool = False  # Whether this is a directed perturbation.
    perturbations: int = 0  # The number begun so far.
    drawn_at: int = 0  # The iteration at which the ranks were last shuffled.


class Perturbing(NamedTuple):
    plan: Spells  # The settings, what the search is doing, and until when.
    directed: TabuRules  # TabuCol's rules during a directed perturbation.
    ranks: Array  # By color. The classes of the lowest ranks are emptied.
    colors: Array  # The perturbed assignment.
    vertices: Array  # Those of the emptied classes.
    room: Room  # Scratch space for recoloring them by saturation.


def new_perturbing(n: int, k: int, plan: Spells, directed: TabuRules) -> Perturbing:
    ranks = np.arange(k, dtype=np.int32)[::-1].copy()
    return Perturbing(plan, directed, ranks, ints(n), ints(n), new_scratch(n, k, n))


@kernel
def iterated_tabucol(
    ledger: Ledger, state: ConflictTable, tools: Tools, rules: TabuRules, perturbing: Perturbing
) -> bool:
    plan, meter, rng = perturbing.plan, ledger.meter, tools.rng
    while True:
        limit, meter.max_iteration = meter.max_iteration, min(meter.max_iteration, plan.ends_at)
        done = tabucol(ledger, state, tools, perturbing.directed if plan.directing else rules)
        meter.max_iteration = limit
        if done or meter.iteration < plan.ends_at:
            return done
        if not plan.directing:
            plan.perturbations += 1
            if uniform(rng) >= plan.accept:
                no_tenure = TabuRules(0, 0.0, 0.0)  # Going back to the best is no perturbation.
                meter.work -= move_to(state, tools, no_tenure, state.best_colors)
            idle = meter.iteration - max(plan.drawn_at, state.totals.improved_at)
            if idle >= plan.redraw_after:
                plan.drawn_at = meter.iteration
                shuffle(rng, perturbing.ranks, state.totals.k)
            if plan.kind != DIRECTED:
                meter.work -= _recolor_classes(state, plan, perturbing, rng)
                meter.work -= move_to(state, tools, rules, perturbing.colors)
        plan.directing = plan.kind == DIRECTED and not plan.directing
        plan.ends_at = meter.iteration + (plan.directed_moves if plan.directing else plan.spell)


@inline
def _recolor_classes(state: ConflictTable, plan: Spells, perturbing: Perturbing, rng: Array) -> int:
    """Write the perturbed assignment to `perturbing.colors`, and return the work done."""
    colors, vertices, k, count = perturbing.colors, perturbing.vertices, state.totals.k, 0
    copy(colors, state.colors, len(colors))
    for vertex, color in enumerate(colors):
        if perturbing.ranks[color] < plan.emptied:
            vertices[count] = vertex
            count += 1
    if plan.kind == DSAT:
        shuffle(rng, vertices, count)
        squeeze(state.graph, colors, vertices[:count], perturbing.room, rng)
        return len(colors) + count * (count + 4 * state.graph.starts[-1] // len(colors))
    for vertex in vertices[:count]:
        colors[vertex] = (colors[vertex] + 1 + below(rng, k - 1)) % k
    return len(colors)
